"""Runs the programs that are written with tests/harness/test.h: unit-* on Linux, and api-* under Wine."""
import os
import re
import shutil
import signal
import tempfile
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from pathlib import Path
from typing import NamedTuple

from . import checker, meson, process, vulkan
from .paths import BUILD, COMPILERS, CORES, PROJECT, run_quietly
from .results import Result, Selection, judged
from .wine import Wine

SILENCE = 180  # seconds without output after which a case counts as hung
CASE = re.compile(r"^#begin (\w+)\n(.*?)(?:^#end (\w+)\n|\Z)", re.M | re.S)
PASSED_STEP = re.compile(r"^#progress .*\n(?=#progress |#end |Of )", re.M)  # hides all but the step that failed
COMPLAINT = re.compile(f"{vulkan.VALIDATION_MESSAGE.pattern}|{checker.MESSAGE}")
SANITIZERS = {
    "ASAN_OPTIONS": "verify_asan_link_order=0:allocator_may_return_null=1",
    "UBSAN_OPTIONS": "halt_on_error=1:print_stacktrace=1",
    "LSAN_OPTIONS": f"suppressions={PROJECT}/tests/harness/leaks.txt:print_suppressions=0",
}

Launch = Callable[[list[str], dict[str, str]], process.Outcome]


class Case(NamedTuple):
    """A line of the program's --list; see struct test."""
    name: str
    flags: str
    environment: str
    chip: str
    expected_message: str

    def process_key(self) -> tuple[str, ...]:
        return self.name if "alone" in self.flags else "", self.environment, self.chip

    def variables(self) -> dict[str, str]:
        own = dict(assignment.split("=", 1) for assignment in self.environment.split())
        return (vulkan.on_shim(self.chip) if self.chip else vulkan.LAVAPIPE) | vulkan.VALIDATION | own


def unexpected_validation(output: str, expected: str) -> list[str]:
    """The lines of validation and the barrier checker, except those of the message whose identifier is `expected`."""
    is_identifier = f"[ {expected} ]" in output
    return [line for line in output.splitlines()
            if COMPLAINT.search(line) and not (is_identifier and expected in line)]


def judge(case: Case, verdict: str, output: str) -> str:
    is_clean = case.expected_message in output and not unexpected_validation(output, case.expected_message)
    return verdict if is_clean else "failed"


def ending(outcome: process.Outcome) -> str:
    return "It hung." if outcome.status is None else f"The process ended with status {outcome.status}."


def run_together(program: str, launch: Launch, cases: list[Case]) -> Iterator[Result]:
    """Run the cases in one process. After a crash, run the remaining cases in a new one."""
    waiting = {case.name: case for case in cases}
    while waiting:
        outcome = launch(list(waiting), cases[0].variables())
        found = CASE.findall(outcome.output)
        if not found:
            yield from (Result(f"{program}/{name}", "failed", outcome.output + ending(outcome)) for name in waiting)
            return
        for name, output, verdict in found:
            yield Result(f"{program}/{name}", judge(waiting.pop(name), verdict or "failed", output),
                         output if verdict else output + ending(outcome))
        rest = CASE.sub("", outcome.output)
        if found[-1][2] and (outcome.status not in (0, 2) or COMPLAINT.search(rest)):
            yield Result(f"{program}/(exit after {found[-1][0]})", "failed", rest + ending(outcome))


def run_program(program: str, launch: Launch, selection: Selection, flag: str = "") -> Iterator[Result]:
    listing = launch(["--list"], {})
    if listing.status != 0:
        yield Result(program, "failed", listing.output + ending(listing))
    groups: dict[tuple[str, ...], list[Case]] = {}
    for line in re.findall(r"^#case (.*)$", listing.output, re.M):
        case = Case(*line.split("\t"))
        if selection.only_lavapipe and case.chip:
            continue
        if flag in case.flags and selection.includes(f"{program}/{case.name}"):
            groups.setdefault(case.process_key(), []).append(case)
    for cases in groups.values():
        yield from run_together(program, launch, cases)


def check_second_error(program: str, launch: Launch, selection: Selection) -> Iterator[Result]:
    """The runner's self-test: a case that expects one validation error must fail if it also causes another."""
    name = f"{program}/only_the_expected_validation_error_is_excused"
    if selection.includes(name):
        [result] = run_program(program, lambda arguments, env: launch(arguments, env | {"TEST_SECOND_ERROR": "1"}),
                               Selection(only="/a_missing_barrier_is_reported$"))
        has_both = "SYNC-HAZARD-WRITE-AFTER-WRITE" in result.output and "VUID-vkCmdFillBuffer" in result.output
        yield judged(name, "" if has_both and result.verdict == "failed" else
                     f"{result.output}The case {result.verdict}, but must cause two errors and fail.")


def build_programs(suite: str, kind: str, prefix: str, selection: Selection) -> dict[str, Path]:
    chosen = {f"{suite}/{name}": path for name, path in meson.programs(kind, prefix).items()
              if selection.may_include(f"{suite}/{name}")}
    if chosen:
        meson.build(kind, *chosen.values())
    return chosen


def dump_folder(suite: str) -> Path:
    folder = BUILD / "dumped-shaders" / suite
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    return folder


def check_dumps(suite: str, folder: Path) -> Iterator[Result]:
    if shaders := sorted(folder.glob("*.spv")):
        with ThreadPoolExecutor(CORES) as pool:
            problems = "".join(pool.map(vulkan.spirv_problems, shaders))
        yield judged(f"{suite}/spirv-val ({len(shaders)} shaders)", problems)


def unit(selection: Selection) -> Iterator[Result]:
    dumps = dump_folder("unit")
    base = os.environ | SANITIZERS | {"TRIPTYCH_SHADER_DUMP": str(dumps), "TEST_SOURCE": str(PROJECT),
                                      "TRIPTYCH_SHADER_CACHE": "off"}
    for program, path in build_programs("unit", "sanitize", "unit-", selection).items():
        with tempfile.TemporaryDirectory() as scratch:
            def launch(arguments: list[str], env: dict[str, str]) -> process.Outcome:
                if "LD_PRELOAD" in env:  # the symboliser deadlocks in drm-shim's open()
                    env = env | {"ASAN_OPTIONS": base["ASAN_OPTIONS"] + ":symbolize=0"}
                return process.run([path, *arguments], Path(scratch), base | env, SILENCE, renew_on_output=True)

            yield from run_program(program, launch, selection)
    yield from check_dumps("unit", dumps)


@cache
def image_base(module: Path) -> int:
    return int(re.findall(r"^ImageBase\s+(\w+)", run_quietly("x86_64-w64-mingw32-objdump", "-p", module), re.M)[0], 16)


def name_frames(output: str, folder: Path) -> str:
    """Turn the harness's report of a crash into the names of functions."""
    def name(frame: re.Match[str]) -> str:
        module = folder / frame[1]
        if not module.exists():
            return f"  {frame[1]}"
        address = hex(image_base(module) + int(frame[2], 16))
        return f"  {frame[1]} " + run_quietly("x86_64-w64-mingw32-addr2line", "-fpse", module, address).strip()

    return re.sub(r"^#frame (\S+) (\w+)$", name, output, flags=re.M)


def run_under_wine(suite: str, arch: str, selection: Selection) -> Iterator[Result]:
    programs = build_programs(suite, arch, "api-", selection)
    if not programs:
        return
    dumps = dump_folder(suite)
    (BUILD / "pictures").mkdir(exist_ok=True)
    base = {"TRIPTYCH_SHADER_DUMP": f"Z:{dumps}", "TEST_SOURCE": f"Z:{PROJECT}"}
    base |= vulkan.offer_layer(*vulkan.TEST_LAYER) | vulkan.offer_layer(*checker.LAYER)
    compilers = sorted(COMPILERS.glob("*.dll")) if arch == "x64" else []
    with Wine([*meson.dlls(arch), *compilers], arch) as wine:
        for program, path in programs.items():
            exe = wine.add(path)

            def launch(arguments: list[str], env: dict[str, str]) -> process.Outcome:
                env = checker.beside_validation(env) if arch == "x64" else env  # our layers are 64-bit libraries
                output, status = wine.run([exe, *arguments], SILENCE, base | env, renew_on_output=True)
                # Wine kills a process that has ended and whose Linux side needs over a second to follow, as on a busy
                # machine. A case that was cut short still fails, since its #end line is missing.
                status = 0 if status == -signal.SIGKILL else status
                return process.Outcome(name_frames(PASSED_STEP.sub("", output), wine.folder), status)

            yield from run_program(program, launch, selection, "x86" if arch == "x86" else "")
            if program == "api/harness":
                yield from check_second_error(program, launch, selection)
    yield from check_dumps(suite, dumps)


def api(selection: Selection) -> Iterator[Result]:
    return run_under_wine("api", "x64", selection)


def api_x86(selection: Selection) -> Iterator[Result]:
    return run_under_wine("api-x86", "x86", selection)
