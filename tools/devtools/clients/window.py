"""Compares a frame that we capture with a screenshot of the same program on another implementation."""
import shutil
import subprocess
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

from PIL import Image

from .. import capture, meson, pictures, vulkan
from ..paths import BUILD
from ..wine import Wine

TIMEOUT = 240  # seconds until a window must show something
SETTLED_FRAME = 30


class Client(NamedTuple):
    """A program that never ends by itself, and whose picture becomes static."""
    exe: Path
    area: pictures.Box  # its client area on the desktop
    fewest_colours: int
    folder: Path | None = None
    answers: str = ""


def take_screenshot(wine: Wine, client: Client, env: dict[str, str], path: Path) -> Path:
    """Save the window once it has enough colours and has settled."""
    with tempfile.TemporaryFile("a+") as log:
        program = subprocess.Popen(["wine", wine.add(client.exe)], cwd=client.folder or wine.folder, text=True,
                                   env=wine.env | vulkan.LAVAPIPE | env, stdin=subprocess.PIPE, stdout=log, stderr=log)
        assert program.stdin
        program.stdin.write(client.answers)
        program.stdin.close()
        deadline = time.monotonic() + TIMEOUT
        picture = pictures.screenshot(wine.env["DISPLAY"], client.area)
        steady = 0
        while steady < 3 and program.poll() is None and time.monotonic() < deadline:
            time.sleep(1)
            previous, picture = picture, pictures.screenshot(wine.env["DISPLAY"], client.area)
            settled = pictures.colour_count(picture) >= client.fewest_colours and \
                pictures.share_differing(picture, previous, 0) < 0.001
            steady = steady + 1 if settled else 0
        wine.restart()
        program.wait()
        log.seek(0)
        if steady < 3:
            raise SystemExit(f"{log.read()}\n{client.exe.name} shows no steady picture to compare with.")
    picture.save(path)
    return path


def compare(name: str, wine: Wine, client: Client, env: dict[str, str], reference: Path, *options: str) -> str:
    """Return what is wrong. The frame and the report are kept in build/pictures."""
    triptych, frame = meson.command(wine.arch), BUILD / "pictures" / f"{name}.png"
    problem = capture.capture(triptych, wine, [wine.add(client.exe)], str(SETTLED_FRAME), wine.folder / "frames",
                              capture.CHECKED | env, client.folder, client.answers)
    if problem:
        return problem
    frame.parent.mkdir(exist_ok=True)
    shutil.copy(wine.folder / f"frames/frame-{SETTLED_FRAME:04}.png", frame)
    if pictures.colour_count(Image.open(frame)) < client.fewest_colours:
        return f"{frame} is nearly blank."
    output, status = capture.compare(triptych, reference, frame, *options)
    if " differ" in output:
        print(f"        {output.splitlines()[0]}")
    return output if status != 0 else ""
