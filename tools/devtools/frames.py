"""Time whole frames of real programs, and count their barriers and render passes, through a Vulkan layer."""
import subprocess
import time
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from typing import NamedTuple

from . import vulkan
from .clients import imgui, irrlicht, sdl_build
from .paths import BUILD
from .wine import Wine

LIBRARY = "tests/libbench-layer.so"
LAYER = "VK_LAYER_TRIPTYCH_frames"
TIMEOUT, WARM_UP_FRAMES = 30, 30


class Program(NamedTuple):
    exe: Callable[[], Path]
    arguments: tuple[str, ...] = ()
    folder: Callable[[], Path] | None = None
    answers: str = ""


def irrlicht_example(name: str) -> Program:
    return Program(partial(irrlicht.example, name, "x64"), (), irrlicht.folder, irrlicht.answers(name))


def sprites(renderer: str) -> Program:
    exe = partial(sdl_build.program, "testsprite")
    return Program(exe, ("--renderer", renderer), lambda: exe().parent)


PROGRAMS = {
    **{f"d3d8/{name}": irrlicht_example(name) for name in irrlicht.EXAMPLES},
    "d3d11/passes": Program(lambda: BUILD / "x64/tests/bench/bench.exe", ("d3d11/passes", "1", "100")),
    "d3d11/imgui": Program(partial(imgui.build, "11", "x64")),
    "d3d11/testsprite": sprites("direct3d11"),
    "d3d12/imgui": Program(partial(imgui.build, "12", "x64")),
    "d3d12/testsprite": sprites("direct3d12"),
}


@cache
def layer() -> dict[str, str]:
    return vulkan.offer_layer(LAYER, LIBRARY) | {"VK_INSTANCE_LAYERS": LAYER}


def read_frames(log: Path) -> list[list[float]]:
    lines = log.read_text().split("\n")[:-1] if log.exists() else []
    return [[float(word) for word in line.split()] for line in lines]


def measure(wine: Wine, name: str, env: dict[str, str], seconds: float) -> dict[str, float]:
    """Averages over `seconds`, after as long again for warming up."""
    program, log = PROGRAMS[name], wine.folder / "frames.txt"
    log.unlink(missing_ok=True)
    # From Windows 8 on, SDL sets the swap chain's rotation, and gives up when DXVK's DXGI refuses that.
    wine.run(["reg", "add", r"HKCU\Software\Wine\AppDefaults\testsprite.exe", "/f", "/v", "Version", "/d", "win7"], 60)
    running = subprocess.Popen(["wine", wine.add(program.exe()), *program.arguments], text=True, stdin=subprocess.PIPE,
                               cwd=program.folder() if program.folder else wine.folder, stdout=subprocess.DEVNULL,
                               stderr=subprocess.DEVNULL, env=wine.env | env | layer() | {"BENCH_FRAMES": str(log)})
    assert running.stdin
    running.stdin.write(program.answers)
    running.stdin.close()
    deadline = time.monotonic() + TIMEOUT
    while len(read_frames(log)) < WARM_UP_FRAMES and running.poll() is None and time.monotonic() < deadline:
        time.sleep(0.5)
    time.sleep(seconds)
    skipped = len(read_frames(log))
    time.sleep(seconds)
    frames = read_frames(log)[max(skipped - 1, 0):]
    wine.restart()
    running.wait()
    if len(frames) < 2:
        raise RuntimeError("it presented no frames")
    wall, cpu, barriers, passes = ((last - first) / (len(frames) - 1) for first, last in zip(frames[0], frames[-1]))
    return {"ms": round(wall * 1e3, 3), "cpu_ms": round(cpu * 1e3, 3), "barriers": round(barriers, 1),
            "passes": round(passes, 1)}
