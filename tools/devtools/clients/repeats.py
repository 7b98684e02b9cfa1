"""What CI relies on: with no display, an animated program gives the same frames twice, and a changed texture shows."""
from collections.abc import Callable, Sequence
from pathlib import Path

from .. import capture, meson
from ..paths import BUILD
from ..wine import Wine

FRAMES = (1, 20, 40)


def check(name: str, command: Sequence[str | Path], env: dict[str, str], folder: Path, repaint: Callable[[], None],
          answers: str = "") -> str:
    """Return what is wrong. `repaint` changes one texture of the program, which runs in `folder`."""
    triptych, kept = meson.command("x64"), BUILD / "pictures" / name
    first, second, changed = kept / "first", kept / "second", kept / "changed"
    with Wine(has_display=False) as wine:
        for out in first, second, changed:
            if out == changed:
                repaint()
            problem = capture.capture(triptych, wine, command, ",".join(map(str, FRAMES)), out, env, folder, answers)
            if problem:
                return problem
    frames = [[(out / f"frame-{number:04}.png").read_bytes() for number in FRAMES] for out in (first, second)]
    if len(set(frames[0])) < len(FRAMES):
        return f"The frames in {first} do not move."
    if frames[0] != frames[1] or (first / "manifest.json").read_bytes() != (second / "manifest.json").read_bytes():
        return f"{capture.compare(triptych, first, second).output}Two captures differ."
    output, status = capture.compare(triptych, first, changed)
    shown = status == 1 and "within the box" in output and 'class="box"' in changed.with_suffix(".html").read_text()
    return "" if shown else f"{output}The changed texture gives status {status}."
