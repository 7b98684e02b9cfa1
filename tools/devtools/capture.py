"""Frames of a program, through the triptych command."""
from collections.abc import Sequence
from pathlib import Path

from . import process, vulkan
from .wine import Wine

TIMEOUT = 400  # seconds
# Test the pipelines that players get: by default, triptych capture forces optimise_pipelines to "always".
CHECKED = vulkan.VALIDATION | {"TRIPTYCH_OPTIMISE_PIPELINES": "auto"}


def capture(triptych: Path, wine: Wine, command: Sequence[str | Path], frames: str, out: Path, env: dict[str, str],
            folder: Path | None = None, answers: str = "") -> str:
    """Return what went wrong. The program runs in `folder`, on the virtual clock."""
    output, status = process.run([triptych, "capture", "--frames", frames, "--clock=60", "--out", out, "--", *command],
                                 folder or wine.folder, wine.env | vulkan.LAVAPIPE | env, TIMEOUT, answers=answers)
    is_clean = status == 0 and not vulkan.VALIDATION_MESSAGE.search(output)
    return "" if is_clean else f"{output}The capture ended with status {status}."


def compare(triptych: Path, reference: Path, new: Path, *options: str) -> process.Outcome:
    """The reports go beside `new`, under its name."""
    return process.run([triptych, "compare", reference, new, "--html", new.with_suffix(".html"),
                        "--junit", new.with_suffix(".xml"), *options], new.parent, {}, TIMEOUT)
