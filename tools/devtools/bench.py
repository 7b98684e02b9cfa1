"""Measure what a Direct3D call costs on our DLLs and, in alternating runs, on a peer's. See docs/performance.md."""
import argparse
import os
import random
import re
import statistics
from collections.abc import Callable
from contextlib import ExitStack
from functools import partial
from pathlib import Path

from . import frames, gpu_cost, meson, vulkan
from .paths import BUILD, COMPILERS, DXVK
from .wine import Wine

PROGRAM = "tests/bench/bench.exe"
NO_CACHES = {"MESA_SHADER_CACHE_DISABLE": "true", "TRIPTYCH_SHADER_CACHE": "off", "DXVK_STATE_CACHE": "0",
             "VKD3D_SHADER_CACHE_PATH": "0",
             "VKD3D_DEBUG": "none", "WINE_D3D_CONFIG": "renderer=vulkan"}
# For each scene, its floor: the plain Vulkan scene that makes the same draws.
FLOORS = {"constants": "constants", "transforms": "constants", "textures": "constants", "shaders": "constants",
          "copies": "constants", "views": "constants", "updates": "constants", "materials": "materials",
          "deferred": "materials", "threads": "materials", "stream": "stream", "user-pointer": "stream"}
BLENDING = {"materials", "deferred", "threads"}  # these blend, so repeating their draws changes the colours
PACED_RATE = "60"
Figures = dict[str, float]


def run_scene(wine: Wine, scene: str, words: list[str], env: dict[str, str]) -> Figures:
    output = wine.run(["bench.exe", scene, str(random.randrange(1 << 30)), *words], 900, NO_CACHES | env).output
    result = re.search(r"^result (.*)", output, re.M)
    figures = {name: float(value) for name, value in re.findall(r"(\w+)=(\S+)", result[1])} if result else {}
    if not figures or figures.get("wrong"):
        raise RuntimeError(output.strip()[-500:] or "it printed nothing")
    return figures


def driver(args: argparse.Namespace) -> dict[str, str]:
    return vulkan.LAVAPIPE if args.gpu == "lavapipe" else vulkan.on_shim(args.gpu)


def run_interleaved(runs: list[Callable[[], Figures]], rounds: int) -> list[Figures]:
    """The median of each figure of each run."""
    results = [[run() for run in runs] for _ in range(rounds)]
    return [{name: statistics.median(result[name] for result in samples) for name in samples[0]}
            for samples in zip(*results)]


def measure(sides: list[Wine], scene: str, args: argparse.Namespace) -> list[Figures]:
    """Return our figures, followed by the peer's or the unscaled ones, if any."""
    def timed(wine: Wine, *words: str) -> Callable[[], Figures]:
        return lambda: run_scene(wine, scene, [str(args.seconds), *words], driver(args))

    if args.programs:
        return run_interleaved([partial(frames.measure, wine, scene, NO_CACHES | driver(args), args.seconds)
                                for wine in sides], args.rounds)
    if args.instructions:
        gpu = vulkan.LAVAPIPE if args.arch == "x86" else driver(args)  # drm-shim is a 64-bit library
        return [run_scene(sides[0], scene, ["instructions"], gpu | {"TRIPTYCH_WORKER_THREAD": "off"})]
    if args.pacing:
        limits = {"TRIPTYCH_FRAME_LIMIT": PACED_RATE, "DXVK_FRAME_RATE": PACED_RATE}
        return [run_scene(wine, scene, ["pacing"], driver(args) | limits) for wine in sides]
    if args.scale:
        accumulates = args.scale == "draws" and scene.split("/")[1] in BLENDING
        run_scene(sides[0], scene, ["verify"] if accumulates else ["verify", args.scale], vulkan.LAVAPIPE)
        return run_interleaved([timed(sides[0], args.scale), timed(sides[0])], args.rounds)
    run_scene(sides[0], scene, ["verify"], vulkan.LAVAPIPE)
    return run_interleaved([timed(wine) for wine in (sides[:1] if scene.startswith("vulkan/") else sides)], args.rounds)


def describe(ours: Figures, other: Figures | None = None) -> str:
    return "  ".join(f"{name} {value:g}" + (f" / {other[name]:g}" if other else "")
                     + (f" = {value / other[name]:.2f}" if other and other[name] else "")
                     for name, value in ours.items())


def over_floor(scene: str, results: dict[str, list[Figures]]) -> str:
    api, name = scene.split("/")
    floor = results.get(f"vulkan/{FLOORS.get(name)}")
    if api == "vulkan" or not floor or "cpu_ns" not in floor[0]:
        return ""
    return f"  floors {results[scene][0]['cpu_ns'] / floor[0]['cpu_ns']:.1f}"


def print_means(results: dict[str, list[Figures]]) -> None:
    ratios: dict[str, dict[str, list[float]]] = {}
    for scene, (ours, *others) in results.items():
        for name in ours if others else []:
            if ours[name] and others[0][name]:
                ratios.setdefault(scene.split("/")[0], {}).setdefault(name, []).append(ours[name] / others[0][name])
    for api, figures in ratios.items():
        print(f"{api + ' mean':18}", describe({name: round(statistics.geometric_mean(values), 2)
                                               for name, values in figures.items()}))


def peer_dlls(name: str) -> list[Path]:
    if name == "wine":
        return []
    dlls = sorted((DXVK if name == "dxvk" else Path(name)).glob("*.dll"))
    if not dlls:
        raise SystemExit(f"There are no DLLs in {name}. A peer is dxvk, wine or a folder.")
    return dlls


def bench(args: argparse.Namespace) -> int:
    if (args.trace or args.update) and not args.gpu_cost:
        raise SystemExit("--trace and --update need --gpu-cost.")
    if args.update:
        return gpu_cost.update(args.only)
    if args.gpu_cost:
        return gpu_cost.compare(args, peer_dlls(args.peer) if args.peer else None)
    meson.build(args.arch, PROGRAM)
    sets = [meson.dlls(args.arch), *([peer_dlls(args.peer)] if args.peer else [])]
    results: dict[str, list[Figures]] = {}
    compilers = [COMPILERS / "d3dcompiler_47.dll"] if args.programs else []
    failed = False
    if args.cores:
        os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:args.cores])
    with ExitStack() as stack:
        sides = [stack.enter_context(Wine([*dlls, *compilers], args.arch)) for dlls in sets]
        for wine in sides:
            wine.add(BUILD / args.arch / PROGRAM)
        scenes = re.findall(r"^\w+/\S+$", sides[0].run(["bench.exe", "list"], 60).output, re.M)
        for scene in filter(re.compile(args.only).search, list(frames.PROGRAMS) if args.programs else scenes):
            try:
                results[scene] = measure(sides, scene, args)
                print(f"{scene:18}", describe(*results[scene]) + over_floor(scene, results), flush=True)
            except RuntimeError as error:
                print(f"{scene:18} FAILED: {error}", flush=True)
                failed = True
    print_means(results)
    return 1 if failed or not results else 0


def add_options(command: argparse.ArgumentParser) -> None:
    command.description = __doc__
    command.add_argument("--peer", help="dxvk, wine, or a folder of DLLs to compare with")
    command.add_argument("--only", default="", metavar="REGEX", help="run the scenes whose names match")
    command.add_argument("--gpu", default="vangogh", choices=[*vulkan.CHIPS, "lavapipe"])
    command.add_argument("--arch", choices=["x64", "x86"], default="x64")
    command.add_argument("--cores", type=int, help="run on only so many")
    command.add_argument("--rounds", type=int, default=3)
    command.add_argument("--seconds", type=float, default=1.5, help="of warming up, and again of measuring")
    instead = command.add_mutually_exclusive_group()
    instead.add_argument("--scale", choices=["draws", "resources", "pipelines"],
                         help="compare ten times as many of these with the usual number")
    instead.add_argument("--programs", action="store_true", help="time whole frames of real programs")
    instead.add_argument("--instructions", action="store_true", help="count the core's instructions in a draw")
    instead.add_argument("--pacing", action="store_true", help=f"time frames under a limit of {PACED_RATE} a second")
    instead.add_argument("--gpu-cost", action="store_true", help="count what the GPU is told to do in whole frames")
    command.add_argument("--trace", action="store_true", help="with --gpu-cost: print each frame's work and waits")
    command.add_argument("--update", action="store_true", help="with --gpu-cost: rewrite the figures that tests expect")
    command.set_defaults(run=bench)
