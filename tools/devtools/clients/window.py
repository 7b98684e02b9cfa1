"""Runs a program that never ends by itself, and photographs its window."""
import subprocess
import tempfile
import time
from pathlib import Path

from PIL import Image

from .. import pictures, vulkan
from ..paths import BUILD
from ..wine import Wine

PATIENCE = 240  # seconds until a window must show something
SERVED = "triptych: info: Created a Vulkan device"


def photograph(wine: Wine, exe: Path, box: pictures.Box, env: dict[str, str], fewest_colours: int,
               folder: Path | None = None, answers: str = "") -> tuple[Image.Image, str]:
    """The window once it has that many colours and has settled, and what the program has printed."""
    with tempfile.TemporaryFile("a+") as log:
        program = subprocess.Popen(["wine", wine.add(exe)], cwd=folder or wine.folder, text=True,
                                   env=wine.env | vulkan.LAVAPIPE | env, stdin=subprocess.PIPE, stdout=log, stderr=log)
        assert program.stdin
        program.stdin.write(answers)
        program.stdin.close()
        deadline = time.monotonic() + PATIENCE
        picture = pictures.screenshot(wine.env["DISPLAY"], box)
        steady = 0
        while steady < 3 and program.poll() is None and time.monotonic() < deadline:
            time.sleep(1)
            previous, picture = picture, pictures.screenshot(wine.env["DISPLAY"], box)
            settled = pictures.colour_count(picture) >= fewest_colours and \
                pictures.share_differing(picture, previous, 0) < 0.001
            steady = steady + 1 if settled else 0
        wine.restart()
        program.wait()
        log.seek(0)
        return picture, log.read()


def compare(name: str, ours: Image.Image, output: str, reference: Image.Image, tolerance: int, allowed: float) -> str:
    """Return what is wrong. Both pictures are kept in build/pictures."""
    (BUILD / "pictures").mkdir(exist_ok=True)
    ours.save(BUILD / "pictures" / f"{name}.png")
    reference.save(BUILD / "pictures" / f"{name}-reference.png")
    share = pictures.share_differing(ours, reference, tolerance)
    print(f"        {name}: {share:.3%} of the pixels differ by more than {tolerance}; {allowed:.1%} may")
    if SERVED not in output or vulkan.VALIDATION_MESSAGE.search(output):
        return f"{output}\nThe log must show our DLLs, and no message of the validation."
    return f"{output}\nSee build/pictures/{name}.png." if share > allowed else ""
