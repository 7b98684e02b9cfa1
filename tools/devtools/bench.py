"""Measure what a Direct3D call costs on our DLLs and, turn about, on a peer's. See docs/performance.md."""
import argparse
import random
import re
import statistics
from contextlib import ExitStack
from pathlib import Path

from . import meson, vulkan
from .paths import BUILD, DXVK
from .wine import Wine

PROGRAM = "tests/bench/bench.exe"
NO_CACHES = {"MESA_SHADER_CACHE_DISABLE": "true", "DXVK_STATE_CACHE": "0", "WINE_D3D_CONFIG": "renderer=vulkan"}
Figures = dict[str, float]


def run_scene(wine: Wine, scene: str, mode: str, gpu: dict[str, str]) -> Figures:
    output = wine.run(["bench.exe", scene, str(random.randrange(1 << 30)), mode], 600, NO_CACHES | gpu).output
    result = re.search(r"^result (.*)", output, re.M)
    figures = {name: float(value) for name, value in re.findall(r"(\w+)=(\S+)", result[1])} if result else {}
    if not figures or figures.get("wrong"):
        raise RuntimeError(output.strip()[-500:] or "it printed nothing")
    return figures


def measure(sides: list[Wine], scene: str, args: argparse.Namespace) -> list[Figures]:
    run_scene(sides[0], scene, "verify", vulkan.LAVAPIPE)
    gpu = vulkan.LAVAPIPE if args.gpu == "lavapipe" else vulkan.radeon(args.gpu)
    rounds = [[run_scene(wine, scene, str(args.seconds), gpu) for wine in sides] for _ in range(args.rounds)]
    return [{name: statistics.median(run[name] for run in runs) for name in runs[0]} for runs in zip(*rounds)]


def describe(ours: Figures, peer: Figures | None = None) -> str:
    return "  ".join(f"{name} {value:g}" + (f" / {peer[name]:g} = {value / peer[name]:.2f}" if peer else "")
                     for name, value in ours.items())


def peer_dlls(name: str) -> list[Path]:
    if name == "wine":
        return []
    dlls = sorted((DXVK if name == "dxvk" else Path(name)).glob("*.dll"))
    if not dlls:
        raise SystemExit(f"There are no DLLs in {name}. A peer is dxvk, wine or a folder.")
    return dlls


def bench(args: argparse.Namespace) -> int:
    meson.build("x64", PROGRAM)
    sets = [meson.dlls("x64"), *([peer_dlls(args.peer)] if args.peer else [])]
    measured = failed = 0
    with ExitStack() as stack:
        sides = [stack.enter_context(Wine(dlls)) for dlls in sets]
        for wine in sides:
            wine.add(BUILD / "x64" / PROGRAM)
        scenes = re.findall(r"^d3d\d+/\S+", sides[0].run(["bench.exe", "list"], 60).output, re.M)
        for scene in filter(re.compile(args.only).search, scenes):
            try:
                print(f"{scene:18}", describe(*measure(sides, scene, args)), flush=True)
                measured += 1
            except RuntimeError as error:
                print(f"{scene:18} FAILED: {error}", flush=True)
                failed += 1
    return 1 if failed or not measured else 0


def add_options(command: argparse.ArgumentParser) -> None:
    command.description = __doc__
    command.add_argument("--peer", help="dxvk, wine, or a folder of DLLs to compare with")
    command.add_argument("--only", default="", metavar="REGEX", help="run the scenes whose names match")
    command.add_argument("--gpu", default="vangogh", help="a Radeon chip, or lavapipe")
    command.add_argument("--rounds", type=int, default=3)
    command.add_argument("--seconds", type=float, default=1.5, help="of warming up, and again of measuring")
    command.set_defaults(run=bench)
