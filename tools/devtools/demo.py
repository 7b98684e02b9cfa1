"""Runs the samples, for ./dev demo and as tests."""
import argparse
import shutil
import signal
from collections.abc import Iterator

from PIL import Image

from . import meson, pictures, vulkan
from .clients.window import SERVED
from .paths import BUILD, COMPILERS, PROJECT
from .results import Result, Selection, judged
from .wine import Wine

FRAMES = BUILD / "demo"
FEWEST_COLOURS = {"d3d8": 1000, "d3d11": 1000, "d3d12": 4}


def run_sample(wine: Wine, name: str, env: dict[str, str]) -> str:
    """Return what went wrong."""
    output, status = wine.run([f"sample-{name}.exe"], 300, vulkan.LAVAPIPE | env | {"TRIPTYCH_LOG_LEVEL": "info"})
    # On a busy machine, Wine kills a process that has ended if the driver's threads take long to follow.
    finished = status in (0, -signal.SIGKILL) and (wine.folder / f"{name}.png").exists()
    if not finished or SERVED not in output or vulkan.VALIDATION_MESSAGE.search(output):
        return f"{output}The sample ended with status {status}."
    frame = Image.open(shutil.copy(wine.folder / f"{name}.png", FRAMES))
    return "" if pictures.colour_count(frame) >= FEWEST_COLOURS[name] else "The frame is nearly blank."


def run_samples(selection: Selection, env: dict[str, str]) -> Iterator[Result]:
    programs = {name: path for name, path in meson.programs("x64", "sample-").items()
                if selection.includes(f"samples/{name}")}
    if not programs:
        return
    meson.build("x64", *programs.values())
    shutil.rmtree(FRAMES, ignore_errors=True)
    FRAMES.mkdir()
    with Wine([*meson.dlls("x64"), COMPILERS / "d3dcompiler_47.dll"]) as wine:
        for name, path in programs.items():
            wine.add(path)
            yield judged(f"samples/{name}", run_sample(wine, name, env))


def samples(selection: Selection) -> Iterator[Result]:
    yield from run_samples(selection, vulkan.VALIDATION)
    if (FRAMES / "d3d8.png").exists() and (FRAMES / "d3d11.png").exists():
        # They draw the same scene, but half a pixel apart.
        share = pictures.share_differing(Image.open(FRAMES / "d3d8.png"), Image.open(FRAMES / "d3d11.png"), 40)
        yield judged("samples/d3d8_and_d3d11_agree", f"{share:.1%} of the pixels differ." if share > 0.05 else "")


def demo(_: argparse.Namespace) -> int:
    results = list(run_samples(Selection(), {}))
    for result in results:
        name = result.name.removeprefix("samples/")
        print(f"{name}: {result.output or (FRAMES / f'{name}.png').relative_to(PROJECT)}")
    return int(any(result.verdict != "passed" for result in results))
