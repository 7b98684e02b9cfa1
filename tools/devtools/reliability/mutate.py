"""Mutation testing of the barriers that the random programs cause, with tests/checker/mutation.c."""
import os
import re
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple
from unittest import mock

from .. import programs
from ..paths import BUILD
from ..results import Result, Selection

# The share of mutants that must be caught. Direct3D 12's barriers are the program's, and many repeat each other.
PROGRAMS = {"api/random8": 0.9, "api/random11": 0.85, "api/random12": 0.55}
MASKS = ["source stages", "destination stages", "source access", "destination access"]
SEEDS = "30"
REPORT = re.compile(r"^#barrier (.*)\n", re.M)

CAUGHT = "caught"
# Survivors whose barrier has a purpose that the checker has seen.
DOUBLED = "another barrier or a semaphore orders the same conflict"
UNUSED_MASK = "the conflict needs the barrier, but not this mask"
SAME_LAYOUT = "the image has that layout already"
# Survivors whose barrier has none.
CLOSING = "it ends a command buffer, for work that was not known yet"
UNEXPLAINED = "no conflict was seen"


class Mutant(NamedTuple):
    name: str
    is_caught: bool
    is_caught_alone: bool
    bits: frozenset[str] = frozenset()  # of the mask that it empties
    caught_bits: frozenset[str] = frozenset()  # those whose removal is caught, one at a time


class Barrier(NamedTuple):
    """A barrier command."""
    after: str
    before: str
    has_transition: bool
    is_last: bool
    mutants: list[Mutant]

    def verdict(self, mutant: Mutant) -> str:
        if mutant.is_caught or mutant.is_caught_alone:
            return CAUGHT if mutant.is_caught else DOUBLED
        if self.has_transition and mutant.name == "dropped":
            return SAME_LAYOUT
        if any(other.is_caught or other.is_caught_alone for other in self.mutants):
            return UNUSED_MASK
        return CLOSING if self.is_last else UNEXPLAINED

    def describe(self, verdict: str) -> str:
        names = ", ".join(mutant.name for mutant in self.mutants if self.verdict(mutant) == verdict)
        masks = " / ".join("|".join(sorted(mutant.bits)) for mutant in self.mutants if mutant.bits)
        transition = " (transition)" if self.has_transition else ""
        return f"{verdict}: [{names}] from {self.after} to {self.before}{transition}: {masks}"


def parse_bits(text: str) -> frozenset[str]:
    return frozenset(text.split("|")) - {"NONE"}


def parse(line: str) -> Barrier:
    """Read a line of report_mutants(). A mask that is empty already has no mutant."""
    after, before, has_transition, is_last, *rest, is_drop_caught, is_drop_caught_alone = line.split()
    emptied = [Mutant(name, caught == "1", alone == "1", parse_bits(bits), parse_bits(caught_bits))
               for name, caught, alone, bits, caught_bits in zip(MASKS, *(rest[i::4] for i in range(4)))]
    dropped = Mutant("dropped", is_drop_caught == "1", is_drop_caught_alone == "1")
    return Barrier(after, before, has_transition == "1", is_last == "1",
                   [dropped, *(mutant for mutant in emptied if mutant.bits)])


def share(part: int, count: int) -> str:
    return f"{part} of {count} ({part / max(count, 1):.1%})"


def count_verdicts(barriers: list[Barrier]) -> Counter[str]:
    return Counter(barrier.verdict(mutant) for barrier in barriers for mutant in barrier.mutants)


def summarise(barriers: list[Barrier]) -> Iterator[str]:
    verdicts = count_verdicts(barriers)
    yield f"The mutants of {len(barriers)} barrier commands:"
    yield from (f"  {share(count, verdicts.total())}: {verdict}" for verdict, count in verdicts.most_common())
    for name in "dropped", *MASKS:
        chosen = [mutant for barrier in barriers for mutant in barrier.mutants if mutant.name == name]
        bit_count = sum(len(mutant.bits) for mutant in chosen)
        bits = f"; of single bits {share(sum(len(mutant.caught_bits) for mutant in chosen), bit_count)}"
        caught = share(sum(mutant.is_caught for mutant in chosen), len(chosen))
        yield f"Caught, {name}: {caught}{bits if bit_count else ''}"


def save_survivors(name: str, barriers: list[Barrier]) -> str:
    kinds = Counter(barrier.describe(verdict) for barrier in barriers
                    for verdict in {barrier.verdict(mutant) for mutant in barrier.mutants} - {CAUGHT})
    path = BUILD / f"{name}.txt"
    path.parent.mkdir(exist_ok=True)
    path.write_text("".join(f"{count:6} {kind}\n" for kind, count in kinds.most_common()))
    return f"The survivors are in {path.relative_to(BUILD.parent)}."


def mutants(selection: Selection) -> Iterator[Result]:
    for program, least in PROGRAMS.items():
        name = program.replace("api/", "mutants/")
        if not selection.includes(name):
            continue
        with mock.patch.dict(os.environ, {"TEST_MUTATE": "1", "TEST_SEEDS": os.environ.get("TEST_SEEDS", SEEDS)}):
            results = list(programs.api(Selection([program])))
        yield from (result._replace(output=REPORT.sub("", result.output))
                    for result in results if result.verdict == "failed")
        barriers = [parse(line) for result in results for line in REPORT.findall(result.output)]
        verdicts = count_verdicts(barriers)
        yield Result(name, "passed" if verdicts[CAUGHT] >= least * verdicts.total() > 0 else "failed",
                     "\n".join([*summarise(barriers), f"{least:.0%} must be caught.", save_survivors(name, barriers)]))
