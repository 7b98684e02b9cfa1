"""The Irrlicht engine's examples on its Direct3D 8 driver. Each must look as it does under Wine's own Direct3D."""
import re
import shutil
import tempfile
import zipfile
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

from PIL import Image, ImageOps

from ..paths import CORES, PROJECT, cached, run_quietly
from ..results import Result, Selection, judged
from ..wine import Wine
from . import repeats, window

EXAMPLES = {"quake-3-map": "02.Quake3Map", "special-effects": "08.SpecialFX",
            "per-pixel-lighting": "11.PerPixelLighting", "terrain": "12.TerrainRendering",
            "render-to-texture": "13.RenderToTexture"}
STAND_INS = PROJECT / "tests/clients/irrlicht"
RUNS = [*((name, "x64") for name in EXAMPLES), ("quake-3-map", "x86")]
TARGETS = {"x64": "x86_64-w64-mingw32", "x86": "i686-w64-mingw32"}
WITHOUT = ("DIRECT3D_9 OPENGL SOFTWARE BURNINGSVIDEO CONSOLE_DEVICE JOYSTICK_EVENTS DIRECTINPUT_JOYSTICK LIBJPEG "
           "LIBPNG ZLIB ZIP_ENCRYPTION BZIP2 LZMA").split()
UNUSED_LOADERS = ("B3D MS3D OGRE IRR_MESH HALFLIFE MD3 COLLADA CSM DMF LMTS MY3D OBJ OCT LWO STL PLY SMF JPG PNG PCX "
                  "PPM PSD WAL LMP RGB").split()
UNUSED_WRITERS = "IRR COLLADA STL OBJ PLY BMP JPG PCX PNG PPM PSD TGA".split()
UNUSED_FILES = re.compile(r"CTR|CSoftware|CBurning|IBurning|COpenGL|CD3D9|CZBuffer|CDepthBuffer")
CLIENT_AREA = (480, 373, 1120, 853)
FEWEST_COLOURS = 500
PERCENT_ALLOWED = {"per-pixel-lighting": 2}  # else 1. We clamp a shader's colour before it is fogged, and Wine after.


def fetch_in(scratch: Path) -> Path:
    run_quietly("apt-get", "-qq", "source", "--tar-only", "irrlicht", cwd=scratch)
    shutil.unpack_archive(next(scratch.glob("*.orig.tar.*")), scratch)
    source = next(scratch.glob("irrlicht-*/"))
    shutil.copy(source / "media/earth.x", source / "media/dwarf.x")  # Debian removes the caster of the shadow
    level = source / "media/map-20kdm2.pk3"  # stored again without compression, since the engine is built without zlib
    with zipfile.ZipFile(level) as packed:
        files = {name: packed.read(name) for name in packed.namelist()}
    with zipfile.ZipFile(level, "w") as stored:
        for name, data in files.items():
            stored.writestr(name, data)
    return source


def source() -> Path:
    return cached("sources/irrlicht", "Fetching Debian's source of irrlicht", fetch_in)


def options() -> list[str]:
    off = [*WITHOUT, *(f"{name}_LOADER" for name in UNUSED_LOADERS), *(f"{name}_WRITER" for name in UNUSED_WRITERS)]
    return ["-w", "-fpermissive", "-fno-exceptions", "-D_IRR_STATIC_LIB_", "-D_IRR_COMPILE_WITH_DIRECT3D_8_",
            "-DD3DPRESENT_RATE_DEFAULT=0",
            f"-I{source()}/include", f"-I{STAND_INS}", *(f"-DNO_IRR_COMPILE_WITH_{name}_" for name in off)]


def build_engine(scratch: Path, arch: str) -> Path:
    compiler = f"{TARGETS[arch]}-g++"
    files = [file for file in sorted(source().glob("source/Irrlicht/*.cpp")) if not UNUSED_FILES.match(file.name)]
    (scratch / "all.h").write_text("#include <irrlicht.h>\n")
    run_quietly(compiler, *options(), "-x", "c++-header", "all.h", cwd=scratch)
    with ThreadPoolExecutor(CORES) as pool:
        list(pool.map(lambda file: run_quietly(compiler, *options(), "-include", "all.h", "-c", file, cwd=scratch),
                      files))
    run_quietly(f"{TARGETS[arch]}-ar", "rcs", "engine.a", *scratch.glob("*.o"), cwd=scratch)
    return scratch / "engine.a"


def build_examples(scratch: Path, arch: str) -> Path:
    compiler = f"{TARGETS[arch]}-g++"
    engine = cached(f"clients/irrlicht-{arch}.a", f"Building Irrlicht for {arch}", partial(build_engine, arch=arch))
    (scratch / "bin").mkdir()
    run_quietly(compiler, *options(), "-O1", "-idirafter", "/usr/include", "-c", STAND_INS / "stand_ins.cpp",
                cwd=scratch)
    for name in (name for name, its_arch in RUNS if its_arch == arch):
        run_quietly(compiler, *options(), "-DcreateDevice=create_test_device", "-DcreateDeviceEx=create_test_device_ex",
                    source() / "examples" / EXAMPLES[name] / "main.cpp", "stand_ins.o", engine, "-static", "-s",
                    "-lgdi32", "-lwinmm", "-o", f"bin/{name}.exe", cwd=scratch)
    return scratch / "bin"


def example(name: str, arch: str) -> Path:
    built = cached(f"clients/irrlicht-{arch}", "Building Irrlicht's examples", partial(build_examples, arch=arch))
    return built / f"{name}.exe"


def folder() -> Path:
    """The working directory in which the examples find their media."""
    return source() / "bin/Linux"


def answers(name: str) -> str:
    return "y c " if name == "special-effects" else "c "  # yes to shadows, and Direct3D 8


def client(name: str, arch: str) -> window.Client:
    return window.Client(example(name, arch), CLIENT_AREA, FEWEST_COLOURS, folder(), answers(name))


def reference(name: str) -> Path:
    def screenshot_in(scratch: Path) -> Path:
        program = client(name, "x64")
        with Wine() as wine:
            return window.take_screenshot(wine, program, {}, scratch / "reference.png")

    return cached(f"references/irrlicht-{name}.png", "Running it on Wine's own Direct3D", screenshot_in)


def repeat(name: str, texture: str) -> str:
    """Check that captures repeat on the engine's own timer. One texture is changed, in a copy of the media."""
    with tempfile.TemporaryDirectory() as scratch:
        media, start = shutil.copytree(source() / "media", Path(scratch, "media")), Path(scratch, "bin/Linux")
        start.mkdir(parents=True)
        return repeats.check(f"irrlicht-{name}-repeats", [example(name, "x64")], {"IRRLICHT_OWN_CLOCK": "1"}, start,
                             lambda: ImageOps.invert(Image.open(media / texture)).save(media / texture), answers(name))


def run(selection: Selection) -> Iterator[Result]:
    for name, arch in RUNS:
        label = name if arch == "x64" else f"{name}-{arch}"
        if selection.includes(f"clients/irrlicht/{label}"):
            program, expected = client(name, arch), reference(name)
            with Wine(arch=arch) as wine:
                problem = window.compare(f"irrlicht-{label}", wine, program, {}, expected, "--tolerance=8",
                                         f"--pixels={PERCENT_ALLOWED.get(name, 1)}")
            yield judged(f"clients/irrlicht/{label}", problem)
    if selection.includes("clients/irrlicht/repeats"):
        yield judged("clients/irrlicht/repeats", repeat("special-effects", "water.jpg"))
