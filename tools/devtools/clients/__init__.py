"""Real programs, built unmodified from Debian's sources, and run on our DLLs and on a peer's."""
from collections.abc import Iterator

from ..results import Result, Selection
from . import imgui, sdl


def clients(selection: Selection) -> Iterator[Result]:
    yield from imgui.run(selection)
    yield from sdl.run(selection)
