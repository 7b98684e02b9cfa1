"""Runs Wine's Direct3D tests, which record what Windows does, with one process for each test function.

They are built from Debian's source in the cache. With WINETEST_PLATFORM=windows, nothing is excused as "todo".
"""
import argparse
import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from . import checker, meson, vulkan
from .paths import DXVK, PROJECT, cached, debian_source, run_quietly
from .wine import Wine

# suite -> (test files, import libraries)
SUITES = {
    "d3d8": (["device", "stateblock", "visual"], ["d3d8"]),
    "d3d10core": (["d3d10core"], ["d3d10", "dxgi"]),
    "d3d11": (["d3d11"], ["d3d11", "dxgi", "d3dcompiler"]),
    "d3d12": (["d3d12"], ["d3d12", "dxgi"]),
    "dxgi": (["dxgi"], ["d3d10_1", "dxgi"]),
}
ARCHITECTURES = {"x64": ("x86_64", "x86_64"), "x86": ("i686", "i386")}  # MinGW's name, and Debian's
LISTS = PROJECT / "tests" / "conformance"
WINE_INCLUDE = "/usr/include/wine/wine"
CALL = re.compile(r"^    ((\w+)\(([^;]*)\));", re.M)
SUMMARY = re.compile(r"\d+ tests executed \(\d+ marked as todo, \d+ as flaky, (\d+) failures?\), (\d+) skipped")


def case_name(function: str, arguments: str) -> str | None:
    if function.startswith("test_") or function.endswith("_test"):
        return function if function != "queue_test" else arguments
    if function.startswith("queue_for_"):
        return arguments.split(",")[-1].strip()
    if function.startswith("run_on_"):
        return f"{arguments}.{function.removeprefix('run_on_')}"
    return None


def split_cases(text: str) -> tuple[str, list[str]]:
    """Guard each call in the file's entry point by the CASE variable; line numbers stay."""
    start = text.index("\nSTART_TEST(")
    names: list[str] = []

    def guard(match: re.Match[str]) -> str:
        name = case_name(match[2], match[3])
        if name is None:
            return match[0]
        names.append(name)
        return f'    if (!strcmp(getenv("CASE"), "{name}")) {match[1]};'

    return text[:start] + CALL.sub(guard, text[start:]), names


def build(suite: str, file: str, arch: str) -> tuple[Path, list[str]]:
    source = debian_source("wine")
    text, names = split_cases((source / "dlls" / suite / "tests" / f"{file}.c").read_text())
    mingw, cpu = ARCHITECTURES[arch]

    def compile_in(scratch: Path) -> Path:
        (scratch / f"{file}.c").write_text(text)
        imports = [f"/usr/lib/{cpu}-linux-gnu/wine/{cpu}-windows/lib{name}.a" for name in [*SUITES[suite][1], "ntdll"]]
        run_quietly(f"{mingw}-w64-mingw32-gcc", "-O0", "-w", "-msse2", "-mfpmath=sse", "-DSTANDALONE", "-D__WINESRC__",
                    "-D__WINE_PE_BUILD", "-D_MSVCR_VER=0", f"-I{WINE_INCLUDE}/windows", f"-I{WINE_INCLUDE}/msvcrt",
                    f"-I{source}/include", f"{file}.c", "-o", "test.exe", "-lgdi32", "-lmsvcrt", *imports, cwd=scratch)
        return scratch / "test.exe"

    return cached(f"winetests/{arch}/{suite}_{file}.exe", f"Building Wine's {suite}/{file}.c", compile_in), names


def judge(output: str, status: int | None) -> str:
    summary = SUMMARY.search(output)
    if status is None or not summary:
        return "timeout" if status is None else "crash"
    if int(summary[1]):
        return "fail"
    if vulkan.VALIDATION_MESSAGE.search(output) or checker.MESSAGE in output:
        return "invalid"
    return "partial" if int(summary[2]) else "pass"


def run_suite(wine: Wine, suite: str, args: argparse.Namespace) -> Iterator[tuple[str, str]]:
    env = vulkan.LAVAPIPE | (vulkan.VALIDATION if args.validate else {})
    if args.validate and args.arch == "x64":
        env = checker.beside_validation(env) | vulkan.offer_layer(*checker.LAYER)
    for file in SUITES[suite][0]:
        exe, names = build(suite, file, args.arch)
        for name in dict.fromkeys(names):
            if not re.search(args.only, f"{suite}/{name}") or (args.failing and name in listed(suite)):
                continue
            output, status = wine.run([wine.add(exe).name], args.timeout,
                                      env | {"CASE": name, "WINETEST_PLATFORM": "windows", "WINETEST_NO_MT_D3D": "1"})
            verdict = judge(output, status)
            print(f"{verdict:8}{suite}/{name}", flush=True)
            if verdict != "pass":
                print("".join(f"    {line}\n" for line in output.splitlines()[:args.lines]), end="", flush=True)
            if verdict in ("crash", "timeout"):
                wine.restart()  # it may have left a window or a display mode behind
            yield name, verdict


def listed(suite: str) -> set[str]:
    path = LISTS / f"{suite}.txt"
    return set(path.read_text().split()) if path.exists() else set()


def compare(suite: str, verdicts: dict[str, str], update: bool) -> set[str]:
    """Print the suite's totals, and return the listed cases that no longer pass."""
    passing, known = {name for name, verdict in verdicts.items() if verdict == "pass"}, listed(suite)
    regressed = (known & verdicts.keys()) - passing
    print(f"{suite}: of {len(verdicts)},", ", ".join(f"{n} {v}" for v, n in Counter(verdicts.values()).most_common()))
    if regressed:
        print(f"{suite}: no longer passing:", *sorted(regressed))
    if update:
        (LISTS / f"{suite}.txt").write_text("".join(f"{name}\n" for name in sorted(known | passing)))
    elif passing - known:
        print(f"{suite}: {len(passing - known)} pass and are not listed; --update adds them")
    return regressed


def conformance(args: argparse.Namespace) -> int:
    passed = failed = 0
    dlls = {"dxvk": sorted(DXVK.glob("*.dll")), "wine": []}[args.peer] if args.peer else meson.dlls(args.arch)
    with Wine(dlls, args.arch) as wine:
        for suite in args.suites or SUITES:
            verdicts = dict(run_suite(wine, suite, args))
            failed += len(compare(suite, verdicts, args.update and not args.peer))
            passed += list(verdicts.values()).count("pass")
    print(f"{passed} passed, {failed} failed")
    return 1 if failed else 0


def add_options(command: argparse.ArgumentParser) -> None:
    command.description = "Run Wine's tests. It fails if a case that tests/conformance lists does not pass."
    command.add_argument("suites", nargs="*", choices=SUITES)
    command.add_argument("--only", default="", metavar="REGEX", help="run the cases whose names match")
    command.add_argument("--failing", action="store_true", help="run only the cases that are not listed")
    command.add_argument("--update", action="store_true", help="add the cases that pass to the lists")
    command.add_argument("--validate", action="store_true", help="fail on a message of validation or the checker")
    command.add_argument("--arch", choices=ARCHITECTURES, default="x64")
    command.add_argument("--peer", choices=["dxvk", "wine"], help="run on its DLLs instead of ours")
    command.add_argument("--timeout", type=int, default=120, help="seconds for one case")
    command.add_argument("-v", "--verbose", dest="lines", nargs="?", type=int, const=20, default=0, metavar="LINES",
                         help="show what cases that do not pass print; the line numbers are those of Wine's source")
    command.set_defaults(run=conformance)
