"""The long tests and the benchmarks of the shader compiler. See docs/shaders.md."""
import argparse
from collections.abc import Callable

from . import meson, vulkan
from .paths import COMPILERS, PROJECT
from .wine import Wine

BATCH = 100  # programs in one process
RANDOM_TESTS = {"both": "random_programs_agree", "exits": "random_programs_with_free_exits", "graphs": "random_graphs"}


def random_programs(args: argparse.Namespace) -> int:
    runner = meson.programs("x64", "api-")["shaders"]
    meson.build("x64", runner)
    # Most of the time would go to optimising code that runs for eight rows.
    env = vulkan.LAVAPIPE | {"TEST_SOURCE": f"Z:{PROJECT}", "GALLIVM_PERF": "nopt", "MESA_SHADER_CACHE_DISABLE": "true"}
    passed = failed = 0
    with Wine([*meson.dlls("x64"), *COMPILERS.glob("*.dll")]) as wine:
        exe = wine.add(runner)
        for first in range(args.first, args.first + args.count, BATCH):
            count = min(BATCH, args.first + args.count - first)
            seeds = {"SHADER_TEST_FIRST_SEED": str(first), "SHADER_TEST_PROGRAMS": str(count)}
            output, status = wine.run([exe, RANDOM_TESTS[args.kind]], 3600, env | seeds)
            print(f"seeds {first} to {first + count - 1}:", "passed" if status == 0 else f"FAILED\n{output}", flush=True)
            passed, failed = (passed + count, failed) if status == 0 else (passed, failed + count)
    print(f"{passed} programs passed, {failed} were in batches that failed")
    return 1 if failed else 0


def scale(args: argparse.Namespace) -> int:
    program = meson.programs("x64", "tool-")["shader-scale"]
    meson.build("x64", program)
    with Wine(COMPILERS.glob("*.dll")) as wine:
        output, status = wine.run([wine.add(program), *args.shape], 1200)
    print(output, end="")
    return 0 if status == 0 else 1


def add_options(command: argparse.ArgumentParser) -> None:
    command.description = __doc__
    tools = command.add_subparsers(required=True)

    def tool(name: str, run: Callable[[argparse.Namespace], int], summary: str) -> argparse.ArgumentParser:
        parser = tools.add_parser(name, help=summary, description=summary)
        parser.set_defaults(run=run)
        return parser

    parser = tool("random", random_programs, "run random programs, and check them against the CPU")
    parser.add_argument("--kind", choices=RANDOM_TESTS, default="both",
                        help="through both DXBC and DXIL; with exits that only DXIL's compiler takes; or graphs")
    parser.add_argument("--count", type=int, default=2000)
    parser.add_argument("--first", type=int, default=0, metavar="SEED")
    parser = tool("scale", scale, "compare the cost of translating 50,000 instructions with that of 5,000")
    parser.add_argument("shape", nargs="*", help="only this shape of code")
