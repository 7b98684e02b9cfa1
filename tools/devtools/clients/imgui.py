"""Dear ImGui's examples. Each must look as it does under Wine's own Direct3D."""
from collections.abc import Iterator
from pathlib import Path

from ..paths import COMPILERS, cached, debian_source, run_quietly
from ..results import Result, Selection, judged
from ..wine import Wine
from . import window

EXAMPLES = [("12", "x64"), ("11", "x64"), ("11", "x86"), ("10", "x64")]
MINGW = {"x64": "x86_64", "x86": "i686"}
CLIENT_AREA = (104, 130, 1376, 896)
FEWEST_COLOURS = 20
# The line with the frame rate is masked, and would also decide how wide its window is.
LAYOUT = "[Window][Hello, world!]\nPos=60,60\nSize=500,180\n"
RULES = ["--tolerance=2", "--mask=60,216,500,20"]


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


def set_up(wine: Wine, version: str) -> window.Client:
    (wine.folder / "imgui.ini").write_text(LAYOUT)
    return window.Client(build(version, wine.arch), CLIENT_AREA, FEWEST_COLOURS)


def reference(version: str) -> Path:
    """The 64-bit build's screenshot serves both architectures: the testbed has no 32-bit OpenGL."""
    def screenshot_in(scratch: Path) -> Path:
        with Wine([COMPILERS / "d3dcompiler_47.dll"]) as wine:
            return window.take_screenshot(wine, set_up(wine, version), {}, scratch / "reference.png")

    return cached(f"references/imgui-{version}.png", "Running it on Wine's own Direct3D", screenshot_in)


def run(selection: Selection) -> Iterator[Result]:
    for version, arch in EXAMPLES:
        name = f"directx{version}-{arch}"
        if not selection.includes(f"clients/imgui/{name}"):
            continue
        expected = reference(version)
        with Wine([COMPILERS / "d3dcompiler_47.dll"] if arch == "x64" else [], arch) as wine:
            problem = window.compare(f"imgui-{name}", wine, set_up(wine, version), {}, expected, *RULES)
        yield judged(f"clients/imgui/{name}", problem)
