"""Dear ImGui's examples. Each must look as it does under Wine's own Direct3D."""
from collections.abc import Iterator
from pathlib import Path

from PIL import Image

from .. import meson, pictures, vulkan
from ..paths import COMPILERS, cached, debian_source, run_quietly
from ..results import Result, Selection, judged
from ..wine import Wine
from . import window

EXAMPLES = [("12", "x64"), ("11", "x64"), ("11", "x86"), ("10", "x64")]
MINGW = {"x64": "x86_64", "x86": "i686"}
CLIENT_AREA = (110, 140, 1370, 890)
FEWEST_COLOURS = 20
TOLERANCE, ALLOWED = 2, 0.002  # the line with the frame rate covers about 0.05%


def build(version: str, arch: str) -> Path:
    source = debian_source("imgui")

    def compile_in(scratch: Path) -> Path:
        # Debian's copy takes stb from the system.
        run_quietly(f"{MINGW[arch]}-w64-mingw32-g++", "-static", "-DUNICODE", f"-I{source}", f"-I{source}/backends",
                    "-idirafter", "/usr/include", "-idirafter", "/usr/include/stb", *source.glob("imgui*.cpp"),
                    source / "backends/imgui_impl_win32.cpp", source / f"backends/imgui_impl_dx{version}.cpp",
                    source / f"examples/example_win32_directx{version}/main.cpp", "-o", scratch / "example.exe",
                    f"-ld3d{version}", "-ldxgi", "-ld3dcompiler_47", "-ldwmapi", "-lgdi32")
        return scratch / "example.exe"

    return cached(f"clients/imgui-{version}-{arch}.exe", f"Building ImGui's example {version} for {arch}", compile_in)


def reference(version: str) -> Image.Image:
    """From the 64-bit build, for both: the testbed has no 32-bit OpenGL."""
    def photograph_in(scratch: Path) -> Path:
        with Wine([COMPILERS / "d3dcompiler_47.dll"]) as wine:
            picture, output = window.photograph(wine, build(version, "x64"), CLIENT_AREA, {}, FEWEST_COLOURS)
        if pictures.colour_count(picture) < FEWEST_COLOURS:
            raise SystemExit(f"{output}\nThe example shows nothing under Wine's own Direct3D.")
        picture.save(scratch / "reference.png")
        return scratch / "reference.png"

    return Image.open(cached(f"clients/imgui-{version}.png", "Running it on Wine's own Direct3D", photograph_in))


def run(selection: Selection) -> Iterator[Result]:
    for version, arch in EXAMPLES:
        name = f"directx{version}-{arch}"
        if not selection.includes(f"clients/imgui/{name}"):
            continue
        exe, expected = build(version, arch), reference(version)
        compiler = [COMPILERS / "d3dcompiler_47.dll"] if arch == "x64" else []
        with Wine([*meson.dlls(arch), *compiler], arch) as wine:
            env = vulkan.VALIDATION | {"TRIPTYCH_LOG_LEVEL": "info"}
            picture, output = window.photograph(wine, exe, CLIENT_AREA, env, FEWEST_COLOURS)
        yield judged(f"clients/imgui/{name}",
                     window.compare(f"imgui-{name}", picture, output, expected, TOLERANCE, ALLOWED))
