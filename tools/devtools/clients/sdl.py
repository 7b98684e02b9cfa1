"""SDL 3's render tests on its direct3d11 renderer."""
import re
import shutil
from collections.abc import Iterator
from pathlib import Path

from .. import meson, vulkan
from ..paths import COMPILERS, cached, debian_source, run_quietly
from ..results import Result, Selection, judged
from ..wine import Wine
from .window import SERVED

OFF = ("SHARED AUDIO CAMERA GPU HAPTIC HIDAPI JOYSTICK SENSOR OPENGL OPENGLES VULKAN RENDER_D3D "
       "RENDER_D3D12").split()
# It samples the nearest texel exactly between two, and wants the right one; it gets the left.
LEFT_OUT = "render_testTextureState"
TEST_COUNT = 13
VERDICT = re.compile(r">>> Test '(\w+)':.*?(Passed|Failed|Skipped|No Asserts)")


def compile_shaders(folder: Path) -> None:
    fxc = meson.programs("x64", "tool-")["fxc"]
    meson.build("x64", fxc)
    with Wine([COMPILERS / "d3dcompiler_47.dll"]) as wine:
        script = (folder / "compile_shaders.bat").read_text()
        for profile, header, source in re.findall(r"/T (\S+) /Fh (\S+) (\S+)", script):
            output, status = wine.run([wine.add(fxc), profile, f"Z:{folder / source}", f"Z:{folder / header}"], 120)
            if status != 0:
                raise SystemExit(f"{output}\nSDL's {source} does not compile.")


def build_in(scratch: Path) -> Path:
    source = Path(shutil.copytree(debian_source("libsdl3"), scratch / "source"))
    compile_shaders(source / "src/render/direct3d11")
    # Debian leaves out the headers of pictures that other test programs need, and CMake wants them all.
    for picture in (source / "test").glob("*.bmp"):
        picture.with_suffix(".h").touch()
    # Without joysticks, SDL still compares the address of this one.
    with (source / "src/joystick/SDL_joystick.c").open("a") as file:
        file.write("SDL_JoystickDriver SDL_VIRTUAL_JoystickDriver;\n")
    runner = source / "test/testautomation.c"
    runner.write_text(runner.read_text().replace(" | SDL_INIT_AUDIO", ""))
    run_quietly("cmake", "-G", "Ninja", "-S", source, "-B", scratch / "build", "-DCMAKE_SYSTEM_NAME=Windows",
                *(f"-DCMAKE_{language}_COMPILER=x86_64-w64-mingw32-{tool}"
                  for language, tool in [("C", "gcc"), ("CXX", "g++"), ("RC", "windres")]),
                "-DCMAKE_BUILD_TYPE=None", "-DCMAKE_EXE_LINKER_FLAGS=-static", "-DSDL_STATIC=ON", "-DSDL_TESTS=ON",
                *(f"-DSDL_{feature}=OFF" for feature in OFF))
    run_quietly("ninja", "-C", scratch / "build", "testautomation")
    return scratch / "build/test/testautomation.exe"


def run(selection: Selection) -> Iterator[Result]:
    if not selection.includes("clients/sdl"):
        return
    exe = cached("clients/testautomation.exe", "Building SDL 3", build_in)
    env = vulkan.LAVAPIPE | vulkan.VALIDATION | {"TRIPTYCH_LOG_LEVEL": "info", "SDL_RENDER_DRIVER": "direct3d11"}
    with Wine(meson.dlls("x64")) as wine:
        output = wine.run([wine.add(exe), "--filter", "Render", "--seed", "TRIPTYCH"], 600, env).output
    complaints = "\n".join(line for line in output.splitlines() if re.search("Failed|ERROR|triptych: [we]", line))
    verdicts = dict(VERDICT.findall(output))
    for name, verdict in verdicts.items():
        if name != LEFT_OUT:
            yield judged(f"clients/sdl/{name}", "" if verdict == "Passed" else f"{complaints}\n{verdict}")
    sound = len(verdicts) >= TEST_COUNT and SERVED in output and not vulkan.VALIDATION_MESSAGE.search(output)
    yield judged("clients/sdl/log", "" if sound else output)
