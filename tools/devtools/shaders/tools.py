"""The long tests and the benchmarks of the shader compiler. See docs/shaders.md."""
import argparse
import itertools
import re
import tempfile
from collections.abc import Callable, Iterator

from .. import frames, meson, vulkan
from ..bench import NO_CACHES, peer_dlls
from ..clients.sdl_build import with_includes
from ..paths import COMPILERS, PROJECT
from ..wine import Wine
from . import radeon

BATCH = 100  # programs in one process
# fxc miscompiles these seeds: from its bytecode, DXVK computes the same wrong results as we do.
MISCOMPILED = {237, 1331, 1669, 1854}
RANDOM_TESTS = {"both": "random_programs_agree", "exits": "random_programs_with_free_exits", "graphs": "random_graphs"}


def batches(args: argparse.Namespace) -> Iterator[tuple[int, int]]:
    """The first seed and the length of each batch. A run of one program may use a miscompiled seed."""
    skipped = MISCOMPILED if args.kind == "both" and args.count > 1 else set()
    seeds = itertools.islice((seed for seed in itertools.count(args.first) if seed not in skipped), args.count)
    for _, run in itertools.groupby(enumerate(seeds), lambda pair: (pair[1] - pair[0], pair[0] // BATCH)):
        batch = [seed for _, seed in run]
        yield batch[0], len(batch)


def random_programs(args: argparse.Namespace) -> int:
    runner = meson.programs("x64", "api-")["shaders"]
    meson.build("x64", runner)
    # Without nopt, LLVM would spend most of the time optimising code that runs for only eight rows.
    env = vulkan.LAVAPIPE | {"TEST_SOURCE": f"Z:{PROJECT}", "GALLIVM_PERF": "nopt", "MESA_SHADER_CACHE_DISABLE": "true"}
    passed = failed = 0
    dlls = [dll for peer in args.peer for dll in peer_dlls(peer)] or meson.dlls("x64")
    with Wine([*dlls, *COMPILERS.glob("*.dll")]) as wine:
        exe = wine.add(runner)
        for first, count in batches(args):
            seeds = {"SHADER_TEST_FIRST_SEED": str(first), "SHADER_TEST_PROGRAMS": str(count)}
            output, status = wine.run([exe, RANDOM_TESTS[args.kind]], 3600, env | seeds)
            verdict = "passed" if status == 0 else f"FAILED\n{output}"
            print(f"seeds {first} to {first + count - 1}: {verdict}", flush=True)
            passed, failed = (passed + count, failed) if status == 0 else (passed, failed + count)
    print(f"{passed} programs passed, {failed} were in batches that failed")
    return 1 if failed else 0


def scale(args: argparse.Namespace) -> int:
    program = meson.tool("x64", "shader-scale")
    with Wine(COMPILERS.glob("*.dll")) as wine:
        output, status = wine.run([wine.add(program), *args.shape], 1200)
    print(output, end="")
    return 0 if status == 0 else 1


def start(args: argparse.Namespace) -> int:
    program = meson.tool("x64", "shader-start")
    with Wine([*meson.dlls("x64"), *COMPILERS.glob("*.dll")]) as wine, tempfile.TemporaryDirectory() as drivers:
        (wine.folder / "scene.hlsl").write_text(with_includes(radeon.REALISTIC / "scene.hlsl"))
        env = vulkan.on_shim("vangogh") | {"TRIPTYCH_LOG_LEVEL": "debug", "TRIPTYCH_LOG_FILE": "test.log",
                                           "TRIPTYCH_SHADER_CACHE_FOLDER": "cache", "MESA_SHADER_CACHE_DIR": drivers}
        for name, ours in [("cold", "on"), ("warm", "on"), ("the driver's cache alone", "off")]:
            output, status = wine.run([wine.add(program), "scene.hlsl"], 1200, env | {"TRIPTYCH_SHADER_CACHE": ours})
            size = sum(file.stat().st_size for file in wine.folder.glob("cache/*"))
            print(f"{name}: {output.strip()}; our cache holds {size / 2**20:.1f} MiB", flush=True)
            if status != 0:
                return 1
    return 0


def waits(args: argparse.Namespace) -> int:
    late = 0
    with Wine([*meson.dlls("x64"), *COMPILERS.glob("*.dll")]) as wine:
        log = wine.folder / "waits.log"
        env = vulkan.on_shim("vangogh") | NO_CACHES | {"TRIPTYCH_LOG_LEVEL": "debug", "TRIPTYCH_LOG_FILE": log.name}
        for name in filter(re.compile(args.only).search, frames.PROGRAMS):
            log.unlink(missing_ok=True)
            frames.measure(wine, name, env, 1)
            first, rest = (part.count("has waited for a compiler")
                           for part in log.read_text().split("The first frame has been presented.", 1))
            print(f"{name:24} {first} in the first frame, {rest} after it", flush=True)
            late += rest
    return 1 if late else 0


def add_options(command: argparse.ArgumentParser) -> None:
    command.description = __doc__
    tools = command.add_subparsers(required=True)

    def tool(name: str, run: Callable[[argparse.Namespace], int], summary: str) -> argparse.ArgumentParser:
        parser = tools.add_parser(name, help=summary, description=summary)
        parser.set_defaults(run=run)
        return parser

    parser = tool("random", random_programs, "run random programs, and check them against the CPU")
    parser.add_argument("--kind", choices=RANDOM_TESTS, default="both",
                        help="through both DXBC and DXIL; with early exits that only dxc compiles; or random CFGs")
    parser.add_argument("--count", type=int, default=2000)
    parser.add_argument("--first", type=int, default=0, metavar="SEED")
    parser.add_argument("--peer", action="append", default=[],
                        help="dxvk or a folder of DLLs, in place of ours: a second opinion on the bytecode")
    parser = tool("scale", scale, "compare the cost of translating 50,000 instructions with that of 5,000")
    parser.add_argument("shape", nargs="*", help="only this shape of code")
    parser = tool("waits", waits, "count the draws of real programs that wait for a compiler, without any cache")
    parser.add_argument("--only", default="^(?!d3d11/passes)", metavar="REGEX")
    tool("start", start, "measure a cold and a warm start with 2,000 shaders")
    radeon.add_options(tool("statistics", radeon.compare, "compare the Radeon compiler's statistics with a peer's"))
