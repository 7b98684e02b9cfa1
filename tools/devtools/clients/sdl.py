"""SDL 3's render tests on its two Direct3D renderers, and the cube of its GPU API."""
import re
from collections.abc import Iterator

from .. import meson, pictures, vulkan
from ..results import Result, Selection, judged
from ..wine import Wine
from . import window
from .sdl_build import program

TEST_COUNT = 13
VERDICT = re.compile(r">>> Test '(\w+)':.*?(Passed|Failed|Skipped|No Asserts)")
CHECKED = vulkan.VALIDATION | {"TRIPTYCH_LOG_LEVEL": "info"}
CUBE_AREA = (500, 380, 1100, 820)  # within the window, which SDL centres on the desktop
FEWEST_COLOURS = 1000
TOLERANCE, ALLOWED = 1, 0.001


def render_tests(renderer: str) -> Iterator[Result]:
    exe = program("testautomation")
    with Wine(meson.dlls("x64")) as wine:
        output = wine.run([wine.add(exe), "--filter", "Render", "--seed", "TRIPTYCH"], 600,
                          vulkan.LAVAPIPE | CHECKED | {"SDL_RENDER_DRIVER": renderer}).output
    complaints = "\n".join(line for line in output.splitlines() if re.search("Failed|ERROR|triptych: [we]", line))
    verdicts = dict(VERDICT.findall(output))
    for name, verdict in verdicts.items():
        yield judged(f"clients/sdl/{renderer}/{name}", "" if verdict == "Passed" else f"{complaints}\n{verdict}")
    sound = len(verdicts) >= TEST_COUNT and window.SERVED in output and not vulkan.VALIDATION_MESSAGE.search(output)
    yield judged(f"clients/sdl/{renderer}/log", "" if sound else output)


def cube() -> Result:
    """It must look as it does on SDL's own Vulkan back end."""
    exe = program("testgpu_spinning_cube")
    with Wine(meson.dlls("x64")) as wine:
        expected, output = window.photograph(wine, exe, CUBE_AREA, {"SDL_GPU_DRIVER": "vulkan"}, FEWEST_COLOURS)
        if pictures.colour_count(expected) < FEWEST_COLOURS:
            return judged("clients/sdl/cube", f"{output}\nThe cube does not show on Vulkan.")
        picture, output = window.photograph(wine, exe, CUBE_AREA, CHECKED | {"SDL_GPU_DRIVER": "direct3d12"},
                                            FEWEST_COLOURS)
    return judged("clients/sdl/cube", window.compare("sdl-cube", picture, output, expected, TOLERANCE, ALLOWED))


def run(selection: Selection) -> Iterator[Result]:
    for renderer in ["direct3d11", "direct3d12"]:
        if selection.includes(f"clients/sdl/{renderer}"):
            yield from render_tests(renderer)
    if selection.includes("clients/sdl/cube"):
        yield cube()
