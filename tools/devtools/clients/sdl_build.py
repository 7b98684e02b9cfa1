"""Builds SDL 3's test programs from Debian's source, which lacks the compiled shaders and Microsoft's headers."""
import re
import shutil
from pathlib import Path

from .. import meson
from ..paths import COMPILERS, cached, debian_source, run_quietly
from ..wine import Wine

OFF = "SHARED AUDIO CAMERA HAPTIC HIDAPI JOYSTICK SENSOR OPENGL OPENGLES RENDER_D3D RENDER_GPU RENDER_VULKAN".split()
PROGRAMS = ["testautomation", "testgpu_spinning_cube", "testsprite"]
LAST_TURN = 10  # the cube stands still from this frame on, so that two runs can be compared


def with_includes(source: Path) -> str:
    return re.sub(r'#include "(.*)"', lambda line: with_includes(source.with_name(line[1])), source.read_text())


class Compilers:
    def __init__(self, wine: Wine) -> None:
        tools = meson.programs("x64", "tool-")
        meson.build("x64", tools["fxc"], tools["dxc"])
        self.wine, self.fxc, self.dxc = wine, wine.add(tools["fxc"]), wine.add(tools["dxc"])

    def run(self, *command: str | Path) -> None:
        output, status = self.wine.run(command, 300)
        if status != 0:
            raise SystemExit(f"{output}\nA shader of SDL does not compile: {command}")

    def dxil_array(self, source: Path, arguments: str, name: str) -> str:
        whole, code = self.wine.folder / "whole.hlsl", self.wine.folder / "code.bin"
        whole.write_text(with_includes(source))
        self.run(self.dxc, whole.name, code.name, arguments)
        return f"const unsigned char {name}[] = {{{','.join(map(str, code.read_bytes()))}}};\n"

    def dxil_headers(self, folder: Path) -> dict[str, str]:
        """The headers that the folder's compile_shaders.bat would generate, by name."""
        script = (folder / "compile_shaders.bat").read_text()
        commands = re.findall(r"^%DXC% (-E (\w+) .*?) +-Fh (\w+)\S* (\S+)", script, re.M)
        return {header: self.dxil_array(folder / source, arguments, f"g_{entry}")
                for arguments, entry, header, source in commands}


def compile_shaders(source: Path) -> None:
    with Wine(COMPILERS.glob("*.dll")) as wine:
        compilers = Compilers(wine)
        folder = source / "src/render/direct3d11"
        script = (folder / "compile_shaders.bat").read_text()
        for profile, header, name in re.findall(r"/T (\S+) /Fh (\S+) (\S+)", script):
            compilers.run(compilers.fxc, profile, f"Z:{folder / name}", f"Z:{folder / header}")
        folder = source / "src/render/direct3d12"
        for header, text in compilers.dxil_headers(folder).items():
            (folder / f"{header}.h").write_text(text)
        folder = source / "src/gpu/d3d12"
        (folder / "D3D12_Blit.h").write_text("".join(compilers.dxil_headers(folder).values()))
        cube = source / "test/testgpu/cube.hlsl"
        cube.with_name("testgpu_dxil.h").write_text(
            compilers.dxil_array(cube, "-E VSMain -T vs_6_0", "D3D12_CubeVert") +
            compilers.dxil_array(cube, "-E PSMain -T ps_6_0", "D3D12_CubeFrag"))
        cube.with_name("testgpu_metallib.h").write_text("".join(
            f"const unsigned char cube_{stage}_metallib[1], cube_{stage}_metallib_len;\n"
            for stage in ["vert", "frag"]))


def adapt(source: Path) -> None:
    for header in ["d3d12.h", "d3d12sdklayers.h"]:
        shutil.copy(Path("/usr/include/directx") / header, source / "src/video/directx")
    # Debian leaves out the headers of pictures that other test programs need, and CMake wants them all.
    for picture in (source / "test").glob("*.bmp"):
        picture.with_suffix(".h").touch()
    # Without joysticks, SDL still compares the address of the virtual joystick driver.
    with (source / "src/joystick/SDL_joystick.c").open("a") as file:
        file.write("SDL_JoystickDriver SDL_VIRTUAL_JoystickDriver;\n")
    runner = source / "test/testautomation.c"
    runner.write_text(runner.read_text().replace(" | SDL_INIT_AUDIO", ""))
    cube = source / "test/testgpu_spinning_cube.c"
    cube.write_text(re.sub(r"(winstate->angle_. \+= \d);", rf"\1 * (frames < {LAST_TURN});", cube.read_text()))


def build_in(scratch: Path) -> Path:
    source = Path(shutil.copytree(debian_source("libsdl3"), scratch / "source"))
    compile_shaders(source)
    adapt(source)
    run_quietly("cmake", "-G", "Ninja", "-S", source, "-B", scratch / "build", "-DCMAKE_SYSTEM_NAME=Windows",
                *(f"-DCMAKE_{language}_COMPILER=x86_64-w64-mingw32-{tool}"
                  for language, tool in [("C", "gcc"), ("CXX", "g++"), ("RC", "windres")]),
                "-DCMAKE_BUILD_TYPE=None", "-DCMAKE_EXE_LINKER_FLAGS=-static", "-DSDL_STATIC=ON", "-DSDL_TESTS=ON",
                *(f"-DSDL_{feature}=OFF" for feature in OFF))
    run_quietly("ninja", "-C", scratch / "build", *PROGRAMS)
    (scratch / "programs").mkdir()
    for name in PROGRAMS:
        shutil.copy(scratch / f"build/test/{name}.exe", scratch / "programs")
    shutil.copy(source / "test/icon.bmp", scratch / "programs")
    return scratch / "programs"


def program(name: str) -> Path:
    return cached("clients/sdl", "Building SDL 3", build_in) / f"{name}.exe"
