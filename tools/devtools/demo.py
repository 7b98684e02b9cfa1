"""Captures a frame of each sample, for ./dev demo and as tests."""
import argparse
import shutil
from collections.abc import Iterator

from PIL import Image

from . import capture, meson, pictures
from .paths import BUILD, COMPILERS, PROJECT
from .results import Result, Selection, judged
from .wine import Wine

FRAMES = BUILD / "demo"
FEWEST_COLOURS = 1000


def run_samples(selection: Selection, env: dict[str, str]) -> Iterator[Result]:
    programs = {name: path for name, path in meson.programs("x64", "sample-").items()
                if selection.includes(f"samples/{name}")}
    if not programs:
        return
    meson.build("x64", *programs.values())
    triptych = meson.command("x64")
    shutil.rmtree(FRAMES, ignore_errors=True)
    FRAMES.mkdir()
    with Wine([COMPILERS / "d3dcompiler_47.dll"], has_display=False) as wine:
        for name, path in programs.items():
            problem = capture.capture(triptych, wine, [wine.add(path)], "1", wine.folder / name, env)
            if not problem:
                frame = Image.open(shutil.copy(wine.folder / name / "frame-0001.png", FRAMES / f"{name}.png"))
                problem = "" if pictures.colour_count(frame) >= FEWEST_COLOURS else "The frame is nearly blank."
            yield judged(f"samples/{name}", problem)


def samples(selection: Selection) -> Iterator[Result]:
    yield from run_samples(selection, capture.CHECKED)
    # They draw the same scene, but Direct3D 8 half a pixel apart from the others.
    for name, options in [("d3d8", ["--tolerance=40", "--pixels=5"]), ("d3d12", [])]:
        if (FRAMES / f"{name}.png").exists() and (FRAMES / "d3d11.png").exists():
            output, status = capture.compare(meson.command(), FRAMES / "d3d11.png", FRAMES / f"{name}.png", *options)
            yield judged(f"samples/{name}_and_d3d11_agree", output if status != 0 else "")


def demo(_: argparse.Namespace) -> int:
    results = list(run_samples(Selection(), {}))
    for result in results:
        name = result.name.removeprefix("samples/")
        print(f"{name}: {result.output or (FRAMES / f'{name}.png').relative_to(PROJECT)}")
    return int(any(result.verdict != "passed" for result in results))
