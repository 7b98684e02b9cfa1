"""The selection of tests, and their results."""
import re
from dataclasses import dataclass, field
from typing import NamedTuple


class Result(NamedTuple):
    name: str  # suite/program/case
    verdict: str  # passed, failed or skipped
    output: str = ""


def judged(name: str, problems: str) -> Result:
    return Result(name, "failed" if problems else "passed", problems)


@dataclass
class Selection:
    parts: list[str] = field(default_factory=list)  # prefixes of test names; none means all
    only: str = ""
    only_lavapipe: bool = False  # leave out the cases that choose a driver themselves

    def may_include(self, folder: str) -> bool:
        """Whether a suite or a program is worth building."""
        return not self.parts or any(f"{part}/".startswith(f"{folder}/") or folder.startswith(f"{part}/")
                                     for part in self.parts)

    def includes(self, name: str) -> bool:
        return self.may_include(name) and bool(re.search(self.only, name))


class Tally:
    def __init__(self, verbose: bool) -> None:
        self.verbose = verbose
        self.names: dict[str, list[str]] = {"passed": [], "failed": [], "skipped": []}

    def add(self, result: Result) -> None:
        self.names[result.verdict].append(result.name)
        print(f"{result.verdict.upper() if result.verdict == 'failed' else result.verdict:8}{result.name}", flush=True)
        if self.verbose or result.verdict != "passed":
            lines = result.output.strip().splitlines()
            if len(lines) > 40 and not self.verbose:
                lines = [*lines[:30], f"... {len(lines) - 40} more lines, which --verbose shows ...", *lines[-10:]]
            print("".join(f"    {line}\n" for line in lines), end="", flush=True)

    def finish(self) -> int:
        passed, failed, skipped = self.names.values()
        if failed:
            print("Failed:", *failed)
        if not passed and not failed:
            print("No test ran.")
        print(f"{len(passed)} passed, {len(failed)} failed" + (f", {len(skipped)} skipped" if skipped else ""))
        return 0 if passed and not failed else 1
