"""Mutation testing of the barriers that the random programs cause, with tests/checker/mutation.c."""
import os
import re
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple
from unittest import mock

from .. import programs
from ..paths import BUILD
from ..results import Result, Selection, judged

PROGRAMS = ["api/random8", "api/random11", "api/random12"]
MASKS = ["source stages", "destination stages", "source access", "destination access"]
TARGET = 0.95
SEEDS = "30"


class Mask(NamedTuple):
    bits: frozenset[str]
    is_emptying_caught: bool
    caught_bits: frozenset[str]  # those whose removal alone is caught


class Barrier(NamedTuple):
    """A barrier command, from a line of report_mutants()."""
    after: str
    before: str
    has_transition: bool
    is_drop_caught: bool
    masks: list[Mask]

    def mutants(self) -> dict[str, bool]:
        """Whether each mutant is caught: the command dropped, and each mask that has bits emptied."""
        emptied = {name: mask.is_emptying_caught for name, mask in zip(MASKS, self.masks) if mask.bits}
        return {"dropped": self.is_drop_caught} | emptied

    def kind(self) -> str:
        survivors = ", ".join(name for name, is_caught in self.mutants().items() if not is_caught)
        stages, later_stages, access, _ = ("|".join(sorted(mask.bits)) or "NONE" for mask in self.masks)
        transition = " with a transition" if self.has_transition else ""
        return f"[{survivors}] from {self.after} to {self.before}{transition}: {stages}, {access} -> {later_stages}"


def parse_bits(text: str) -> frozenset[str]:
    return frozenset(text.split("|")) - {"NONE"}


def parse(line: str) -> Barrier:
    after, before, has_transition, is_drop_caught, *rest = line.split()
    masks = [Mask(parse_bits(bits), emptying == "1", parse_bits(caught))
             for bits, emptying, caught in zip(rest[::3], rest[1::3], rest[2::3])]
    return Barrier(after, before, has_transition == "1", is_drop_caught == "1", masks)


def share(caught: int, count: int) -> str:
    return f"{caught} of {count} ({caught / max(count, 1):.1%})"


def summarise(barriers: list[Barrier]) -> str:
    lines = []
    for name in "dropped", *MASKS:
        verdicts = [barrier.mutants()[name] for barrier in barriers if name in barrier.mutants()]
        lines.append(f"{name}: {share(sum(verdicts), len(verdicts))}")
        if name in MASKS:
            masks = [barrier.masks[MASKS.index(name)] for barrier in barriers]
            bits = share(sum(len(mask.caught_bits) for mask in masks), sum(len(mask.bits) for mask in masks))
            lines[-1] += f"; single bits: {bits}"
    return "\n".join(lines)


def save_survivors(program: str, barriers: list[Barrier]) -> str:
    kinds = Counter(barrier.kind() for barrier in barriers if not all(barrier.mutants().values()))
    path = BUILD / "mutants" / f"{program.removeprefix('api/')}.txt"
    path.parent.mkdir(exist_ok=True)
    path.write_text("".join(f"{count:6} {kind}\n" for kind, count in kinds.most_common()))
    return f"The survivors are in {path.relative_to(BUILD.parent)}."


def mutants(selection: Selection) -> Iterator[Result]:
    caught = count = 0
    for program in PROGRAMS:
        if not selection.includes(program.replace("api/", "mutants/")):
            continue
        with mock.patch.dict(os.environ, {"TEST_MUTATE": "1", "TEST_SEEDS": os.environ.get("TEST_SEEDS", SEEDS)}):
            results = list(programs.api(Selection([program])))
        yield from (result for result in results if result.verdict == "failed")
        barriers = [parse(line) for result in results for line in re.findall(r"^#barrier (.*)$", result.output, re.M)]
        verdicts = [is_caught for barrier in barriers for is_caught in barrier.mutants().values()]
        caught, count = caught + sum(verdicts), count + len(verdicts)
        yield Result(program.replace("api/", "mutants/"), "passed" if barriers else "failed",
                     f"{len(barriers)} barriers. Mutants caught: {share(sum(verdicts), len(verdicts))}\n"
                     f"{summarise(barriers)}\n{save_survivors(program, barriers)}\n")
    yield judged(f"mutants/all: {share(caught, count)}", "" if caught >= TARGET * count > 0 else
                 f"The checker must catch {TARGET:.0%}.")
