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
FEWEST_COLOURS = 1000


def run_sample(wine: Wine, name: str, env: dict[str, str]) -> str:
    """Return what went wrong."""
    output, status = wine.run([f"sample-{name}.exe"], 300, vulkan.LAVAPIPE | env | {"TRIPTYCH_LOG_LEVEL": "info"})
    # On a busy machine, Wine kills a process that has ended if the driver's threads take long to follow.
    finished = status in (0, -signal.SIGKILL) and (wine.folder / f"{name}.png").exists()
    if not finished or SERVED not in output or vulkan.VALIDATION_MESSAGE.search(output):
        return f"{output}The sample ended with status {status}."
    frame = Image.open(shutil.copy(wine.folder / f"{name}.png", FRAMES))
    return "" if pictures.colour_count(frame) >= FEWEST_COLOURS else "The frame is nearly blank."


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
    # They draw the same scene, but Direct3D 8 half a pixel apart from the others.
    for name, tolerance, allowed in [("d3d8", 40, 0.05), ("d3d12", 0, 0.0)]:
        if (FRAMES / f"{name}.png").exists() and (FRAMES / "d3d11.png").exists():
            share = pictures.share_differing(Image.open(FRAMES / f"{name}.png"), Image.open(FRAMES / "d3d11.png"),
                                             tolerance)
            yield judged(f"samples/{name}_and_d3d11_agree",
                         f"{share:.2%} of the pixels differ." if share > allowed else "")


def demo(_: argparse.Namespace) -> int:
    results = list(run_samples(Selection(), {}))
    for result in results:
        name = result.name.removeprefix("samples/")
        print(f"{name}: {result.output or (FRAMES / f'{name}.png').relative_to(PROJECT)}")
    return int(any(result.verdict != "passed" for result in results))
