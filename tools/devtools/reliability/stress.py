"""The long tests in full, and the core under the thread sanitizer."""
import argparse
import os
import tempfile
from collections.abc import Iterator
from pathlib import Path

from .. import process, programs
from ..paths import PROJECT
from ..results import Result, Selection, Tally
from . import mutate

PARTS = ["api/faults", *mutate.PROGRAMS, "api/adverse8", "api/adverse11", "api/adverse12", "api/endurance",
         "api/surfaces", "api-x86/adverse8", "races", "mutants"]


def races(selection: Selection) -> Iterator[Result]:
    options = f"suppressions={PROJECT}/tests/harness/races.txt:ignore_noninstrumented_modules=1"
    base = os.environ | {"TSAN_OPTIONS": options, "TRIPTYCH_SHADER_CACHE": "off"}
    for program, path in programs.build_programs("races", "threads", "races-", selection).items():
        with tempfile.TemporaryDirectory() as scratch:
            def launch(arguments: list[str], env: dict[str, str]) -> process.Outcome:
                if "LD_PRELOAD" in env:  # the symboliser deadlocks in drm-shim's open()
                    env = env | {"TSAN_OPTIONS": base["TSAN_OPTIONS"] + ":symbolize=0"}
                return process.run([path, *arguments], Path(scratch), base | env, 4 * programs.SILENCE)

            yield from programs.run_program(program, launch, selection)


def stress(args: argparse.Namespace) -> int:
    selection, tally = Selection(args.parts or PARTS, args.only), Tally(verbose=True)
    os.environ.update(TEST_WHOLE="1", TEST_X_OPTIONS="-extension Composite")  # see surfaces.c
    suites = {"api": programs.api, "api-x86": programs.api_x86, "races": races, "mutants": mutate.mutants}
    for name, suite in suites.items():
        for result in suite(selection) if selection.may_include(name) else []:
            tally.add(result)
    return tally.finish()


def add_options(command: argparse.ArgumentParser) -> None:
    command.description = "Run in full the tests of which ./dev test runs a sample. See docs/reliability.md."
    command.add_argument("parts", nargs="*", metavar="PART", help=", ".join(PARTS))
    command.add_argument("--only", default="", metavar="REGEX", help="run the tests whose names match")
    command.set_defaults(run=stress)
