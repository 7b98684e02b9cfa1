"""The commands of ./dev."""
import argparse
import signal
import sys
from collections.abc import Callable, Iterator

from . import bench, clients, conformance, demo, gpu_cost, lint, meson, package, programs, released, shaders
from .commands import command_tests
from .paths import progress
from .reliability import fuzz, matrix, stress
from .results import Result, Selection, Tally
from .shaders import tools as shader_tools

SUITES: dict[str, Callable[[Selection], Iterator[Result]]] = {
    "unit": programs.unit,
    "api": programs.api,
    "api-x86": programs.api_x86,
    "samples": demo.samples,
    "clients": clients.clients,
    "commands": command_tests,
    "released": released.released,
    "shader": shaders.translation,
    "gpu-cost": gpu_cost.suite,
    "corpus": fuzz.replay,
    "lint": lint.lint,
}


def test(args: argparse.Namespace) -> int:
    selection = Selection([part.strip("/").removeprefix("tests/") for part in args.parts], args.only)
    tally = Tally(args.verbose)
    for name, suite in SUITES.items():
        if not selection.may_include(name):
            continue
        try:
            for result in suite(selection):
                tally.add(result)
        except SystemExit as stop:
            tally.add(Result(name, "failed", str(stop)))
    return tally.finish()


def build(args: argparse.Namespace) -> int:
    for arch in [args.arch] if args.arch else ["x64", "x86"]:
        meson.install(arch)
        progress(f"The DLLs are in dist/{arch}")
    meson.install("linux")
    progress("The command is in dist/bin")
    return 0


def main() -> int:
    parser = argparse.ArgumentParser(prog="./dev")
    commands = parser.add_subparsers(required=True)

    command = commands.add_parser("build", description="Leave the release DLLs in dist/x64 and dist/x86.")
    command.add_argument("arch", nargs="?", choices=["x64", "x86"], help="only this one")
    command.set_defaults(run=build)

    command = commands.add_parser("test", description="Run the tests. Each is named SUITE/PROGRAM/CASE.")
    command.add_argument("parts", nargs="*", metavar="PART",
                         help=f"a suite ({', '.join(SUITES)}), SUITE/PROGRAM or a whole name; only these are built")
    command.add_argument("--only", default="", metavar="REGEX", help="run the tests whose names match")
    command.add_argument("-v", "--verbose", action="store_true", help="show all that each test prints")
    command.set_defaults(run=test)

    commands.add_parser("demo").set_defaults(run=demo.demo)
    package.add_options(commands.add_parser("package"))
    bench.add_options(commands.add_parser("bench"))
    shader_tools.add_options(commands.add_parser("shaders"))
    fuzz.add_options(commands.add_parser("fuzz"))
    stress.add_options(commands.add_parser("stress"))
    matrix.add_options(commands.add_parser("matrix"))
    conformance.add_options(commands.add_parser("conformance"))
    commands.add_parser("lint").set_defaults(run=test, parts=["lint"], only="", verbose=True)
    commands.add_parser("format").set_defaults(run=lambda _: lint.format_all())

    args = parser.parse_args()
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        return int(args.run(args) or 0)
    except KeyboardInterrupt:
        return 130


sys.exit(main())
