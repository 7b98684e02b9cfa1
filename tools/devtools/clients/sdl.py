"""SDL 3's render tests on its two Direct3D renderers, its sprites on both, and the cube of its GPU API."""
import re
import shutil
import tempfile
from collections.abc import Iterator
from pathlib import Path

from PIL import Image, ImageOps

from .. import capture, meson, process, vulkan
from ..paths import cached
from ..results import Result, Selection, judged
from ..wine import Wine
from . import repeats, window
from .sdl_build import program

TEST_COUNT = 13
VERDICT = re.compile(r">>> Test '(\w+)':.*?(Passed|Failed|Skipped|No Asserts)")
SERVED = "triptych: info: Created a Vulkan device"
CUBE_AREA = (480, 360, 1120, 840)  # SDL centres the window on the desktop
FEWEST_COLOURS = 1000


def render_tests(renderer: str) -> Iterator[Result]:
    command: list[str | Path] = [meson.command("x64"), "run", "--", program("testautomation"), "--filter", "Render",
                                 "--seed", "TRIPTYCH"]
    env = vulkan.LAVAPIPE | capture.CHECKED | {"TRIPTYCH_LOG_LEVEL": "info", "SDL_RENDER_DRIVER": renderer}
    with Wine() as wine:
        output = process.run(command, wine.folder, wine.env | env, 600).output
    complaints = "\n".join(line for line in output.splitlines() if re.search("Failed|ERROR|triptych: [we]", line))
    verdicts = dict(VERDICT.findall(output))
    for name, verdict in verdicts.items():
        yield judged(f"clients/sdl/{renderer}/{name}", "" if verdict == "Passed" else f"{complaints}\n{verdict}")
    is_clean = len(verdicts) >= TEST_COUNT and SERVED in output and not vulkan.VALIDATION_MESSAGE.search(output)
    yield judged(f"clients/sdl/{renderer}/log", "" if is_clean else output)


def sprites(renderer: str) -> str:
    """The sprites' positions are random with a seed from the clock, so they repeat only on the virtual clock."""
    with tempfile.TemporaryDirectory() as scratch:
        exe, icon = (Path(shutil.copy(program("testsprite").with_name(name), scratch))
                     for name in ["testsprite.exe", "icon.bmp"])
        return repeats.check(f"sdl-{renderer}-repeats", [exe, "--renderer", renderer, "--cyclecolor"], {}, exe.parent,
                             lambda: ImageOps.invert(Image.open(icon).convert("RGB")).save(icon))


def cube() -> str:
    """The cube must look as it does on SDL's own Vulkan back end."""
    client = window.Client(program("testgpu_spinning_cube"), CUBE_AREA, FEWEST_COLOURS)
    with Wine() as wine:
        expected = cached("references/sdl-cube.png", "Running the cube on Vulkan",
                          lambda scratch: window.take_screenshot(wine, client, {"SDL_GPU_DRIVER": "vulkan"},
                                                                 scratch / "reference.png"))
        return window.compare("sdl-cube", wine, client, {"SDL_GPU_DRIVER": "direct3d12"}, expected, "--tolerance=1",
                              "--pixels=0.1")


def run(selection: Selection) -> Iterator[Result]:
    for renderer in ["direct3d11", "direct3d12"]:
        if selection.includes(f"clients/sdl/{renderer}"):
            yield from render_tests(renderer)
        if selection.includes(f"clients/sdl/repeats-{renderer}"):
            yield judged(f"clients/sdl/repeats-{renderer}", sprites(renderer))
    if selection.includes("clients/sdl/cube"):
        yield judged("clients/sdl/cube", cube())
