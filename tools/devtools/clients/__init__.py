"""Real programs, built from Debian's sources, and run on our DLLs."""
from collections.abc import Iterator

from ..results import Result, Selection
from . import imgui, irrlicht, sdl


def clients(selection: Selection) -> Iterator[Result]:
    yield from imgui.run(selection)
    if selection.parts:  # the engine takes minutes to build
        yield from irrlicht.run(selection)
    yield from sdl.run(selection)
