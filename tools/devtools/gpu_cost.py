"""Counts what a GPU would be told to do in a frame, from the packets that its driver submits. See docs/performance.md.

tests/gpu_cost has the frames, and the library that turns packets into the events that are counted here.
"""
import argparse
import itertools
import re
import statistics
import textwrap
from collections import Counter
from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import dataclass, field
from pathlib import Path

from . import checker, meson, programs, vulkan
from .paths import BUILD, COMPILERS, PROJECT
from .results import Result, Selection, judged
from .wine import Wine

PROGRAM = "tests/gpu_cost/gpu-cost.exe"
READER = "tests/gpu_cost/libgpu-packets.so"
EXPECTED = PROJECT / "tests/gpu_cost/expected.txt"
CHIPS_IN_TESTS = ["vangogh", "tgl"]
# ANV clears differently in a command buffer that has been used before, so the pools must have filled.
WARM_UP_FRAMES, COUNTED_FRAMES = 10, 9
LARGE_WIDTHS = {644, 1288, 2056}
ENVIRONMENT = {
    "TRIPTYCH_WORKER_THREAD": "on",  # however many cores there are
    "RADV_DEBUG": "img",  # prints each image's layout
    # ANV would have a shader write the commands of long indirect draws, and no shader runs.
    "generated_indirect_threshold": str(2**31 - 1),
    "VKD3D_DEBUG": "none", "VKD3D_SHADER_CACHE_PATH": "0", "DXVK_STATE_CACHE": "0",
    "WINE_D3D_CONFIG": "renderer=vulkan",
}
DMA_RING = {"RADV_PERFTEST": "transfer_queue"}  # Mesa 25 offers it only on request
PLAYED = re.compile(r"^played draws=(\d+) dispatches=(\d+)", re.M)
LOGGED = re.compile(r"^triptych: (warning|error)", re.M)  # a call that was refused would not be counted
FIGURE_OF_EVENT = {"draw": "draws", "dispatch": "dispatches", "copy": "copies", "drain": "drains", "flush": "flushes"}
JUDGED = ["draws", "dispatches", "drains", "flushes", "plain_targets", "plain_draws"]
RINGS = ["graphics", "compute", "dma"]

Figures = Counter[str]  # by name, and for each ring by "RING.name"


@dataclass
class Submission:
    ring: str
    events: list[list[str]] = field(default_factory=list)


@dataclass
class Measurement:
    figures: Figures  # the median of each
    frame: list[Submission]  # the one that is nearest to those
    plain_targets: list[str]
    unsteady: list[str]  # the figures that were not the same in every frame


def read_frames(log: str) -> list[list[Submission]]:
    """A frame ends with the submission that has its marker."""
    frames: list[list[Submission]] = [[]]
    has_ended = False
    for words in map(str.split, log.splitlines()):
        if words[0] != "submit":
            frames[-1][-1].events.append(words)
            has_ended |= words == ["draw", "marker"]
            continue
        if has_ended:
            frames.append([])
        frames[-1].append(Submission(words[1]))
        has_ended = False
    return frames if has_ended else frames[:-1]


def is_large_and_plain(event: list[str]) -> bool:
    return event[0] == "target" and event[4] == "plain" and int(event[2].split("x")[0]) in LARGE_WIDTHS


def count(frame: list[Submission]) -> Figures:
    """Drains with no draw or dispatch between them count once, and so do flushes."""
    figures: Figures = Counter()
    for submission in frame:
        names = ["submissions"]
        since_work: set[str] = set()
        for event in submission.events:
            kind = "plain" if is_large_and_plain(event) else event[0]
            if kind in FIGURE_OF_EVENT and not (kind in ("drain", "flush") and kind in since_work):
                names.append(FIGURE_OF_EVENT[kind])
            if kind == "draw" and "plain" in since_work:
                names.append("plain_draws")
            since_work = set() if kind in ("draw", "dispatch") else since_work | {kind}
        figures.update(names + [f"{submission.ring}.{name}" for name in names])
    return figures


def plain_images(output: str) -> set[str]:
    """The kinds of large image that RADV created with neither DCC nor HTILE. The window's own are linear."""
    images = re.findall(r"Info:.*?width=(\d+).*\n.*vkformat=(?:PIPE_FORMAT_)?(\w+).*\n((?:    .*\n)*)", output)
    return {f"{name} ({width} wide)" for width, name, parts in images
            if int(width) in LARGE_WIDTHS and not re.search(r"DCC:|HTile:|Surf:.*swmode=0,", parts)}


def plain_attachments(frame: list[Submission]) -> set[str]:
    return {f"{event[1]} of format {event[3]} ({event[2]})" for submission in frame for event in submission.events
            if is_large_and_plain(event)}


def measure(wine: Wine, name: str, chip: str) -> Measurement:
    log = wine.folder / "packets.log"
    log.write_text("")
    env = vulkan.on_shim(chip) | ENVIRONMENT | (DMA_RING if name.endswith("/queues") else {})
    env |= {"LD_PRELOAD": f"{BUILD / 'linux' / READER} {env['LD_PRELOAD']}", "GPU_COST_LOG": str(log)}
    total = WARM_UP_FRAMES + COUNTED_FRAMES
    output = wine.run([Path(PROGRAM).name, name, str(total)], 300, env).output
    played = PLAYED.search(output)
    if not played or LOGGED.search(output):
        raise RuntimeError(re.sub(r"(?m)^(Image:|  ).*\n", "", output).strip()[-1000:] or "it printed nothing")
    frames = read_frames(log.read_text())
    if len(frames) != total:
        raise RuntimeError(f"{total} frames were played, and the packets have {len(frames)}")

    frames = frames[WARM_UP_FRAMES:]
    counts = [count(frame) for frame in frames]
    names = dict.fromkeys(itertools.chain(*counts))
    figures = Counter({name: statistics.median_high(each[name] for each in counts) for name in names})
    if figures["draws"] < int(played[1]) or figures["dispatches"] < int(played[2]):
        raise RuntimeError(f"the packets have less work than was {played[0]}: {dict(figures)}")
    typical = min(frames, key=lambda frame: (count(frame) - figures).total() + (figures - count(frame)).total())
    plain = plain_attachments(typical) if chip in vulkan.INTELS else plain_images(output)
    figures["plain_targets"] = len(plain)
    unsteady = [name for name in names if len({each[name] for each in counts}) > 1]
    return Measurement(figures, typical, sorted(plain), unsteady)


def describe_submission(submission: Submission) -> Iterator[str]:
    """Runs of work, such as `40 draws 1288x800:CCd`, and between them in brackets all that waits or flushes."""
    steps: list[tuple[str, str]] = []
    targets: list[list[str]] = []
    for kind, *words in submission.events:
        if kind == "target":
            targets.append(words)
        elif kind == "draw":
            letters = "".join(kind[0].upper() if state == "compressed" else kind[0] for kind, _, _, state in targets)
            steps.append(("work", f"draw {targets[0][1]}:{letters}" if targets else "draw"))
            targets = []
        else:
            steps.append(("sync", f"{'!' if kind == 'drain' else ''}{words[0]}") if words else ("work", kind))
    for kind, group in itertools.groupby(steps, lambda step: step[0]):
        texts = [text for _, text in group]
        if kind == "sync":
            yield f"[{' '.join(dict.fromkeys(texts))}]"
        else:
            yield from (f"{len(list(run))}*{text}".removeprefix("1*") for text, run in itertools.groupby(texts))


def print_trace(title: str, measurement: Measurement) -> None:
    print(f"{title}. Uncompressed: {', '.join(measurement.plain_targets) or 'none'}."
          + (f" These vary between frames: {', '.join(measurement.unsteady)}." if measurement.unsteady else ""))
    for submission in measurement.frame:
        steps = "  ".join(step.replace(" ", "\xa0") for step in describe_submission(submission))
        print(textwrap.fill(f"{submission.ring}:  {steps}", 120, initial_indent="  ", subsequent_indent="      ",
                            break_on_hyphens=False).replace("\xa0", " "))
    print()


def print_table(chip: str, rows: dict[str, list[Figures]]) -> None:
    """In Markdown. A figure that is above the peer's is bold. A frame that uses several rings has a row for each."""
    headings = {"draws": "Draws", "dispatches": "Dispatches", "drains": "Drains",
                "flushes": "Cache flushes" if chip in vulkan.INTELS else "L2 invalidations",
                "plain_targets": "Uncompressed targets", "plain_draws": "Uncompressed draws",
                "copies": "Copies", "submissions": "Submissions"}

    def cell(key: str, sides: list[Figures]) -> str:
        text = ", ".join(str(side[key]) for side in sides)
        return f"**{text}**" if key in JUDGED and sides[0][key] > sides[-1][key] else text

    print(f"| On `{chip}` | {' | '.join(headings.values())} |\n|---|{'--:|' * len(headings)}")
    for name, sides in rows.items():
        print(f"| `{name}` | {' | '.join(cell(key, sides) for key in headings)} |")
        rings = [ring for ring in RINGS if any(side[f"{ring}.submissions"] for side in sides)]
        for ring in rings if len(rings) > 1 else []:
            cells = ["" if key == "plain_targets" else cell(f"{ring}.{key}", sides) for key in headings]
            print(f"| on the {ring} ring | {' | '.join(cells)} |")


def open_side(stack: ExitStack, dlls: list[Path]) -> Wine:
    meson.build("x64", PROGRAM)
    meson.build("linux", READER)
    wine = stack.enter_context(Wine([*dlls, COMPILERS / "d3dcompiler_47.dll"]))
    wine.add(BUILD / "x64" / PROGRAM)
    return wine


def frame_names(wine: Wine) -> list[str]:
    return re.findall(r"^d3d\S+/\S+$", wine.run([Path(PROGRAM).name], 60).output, re.M)


def compare(args: argparse.Namespace, peer: list[Path] | None) -> int:
    """Print the table. It fails if a frame does not run, or if a figure is above the peer's."""
    if args.gpu not in vulkan.CHIPS:
        raise SystemExit(f"The GPU's cost is counted on one of: {', '.join(vulkan.CHIPS)}.")
    rows: dict[str, list[Figures]] = {}
    failed = False
    with ExitStack() as stack:
        sides = {"ours": open_side(stack, meson.dlls("x64"))}
        if peer is not None:
            sides["the peer"] = open_side(stack, peer)
        for name in filter(re.compile(args.only).search, frame_names(sides["ours"])):
            if peer and not any(dll.stem == re.split("[-/]", name)[0] for dll in peer):
                continue  # Wine's own DLL would serve it
            for side, wine in sides.items():
                try:
                    measurement = measure(wine, name, args.gpu)
                except RuntimeError as error:
                    print(f"{name}, {side}, FAILED: {error}\n", flush=True)
                    failed = True
                    break
                rows.setdefault(name, []).append(measurement.figures)
                if args.trace:
                    print_trace(f"{name}, {side}", measurement)
    print_table(args.gpu, rows)
    is_above = any(sides[0][key] > sides[-1][key] for sides in rows.values() for key in JUDGED)
    return 1 if failed or is_above or not rows else 0


def expected_lines() -> dict[str, str]:
    lines = EXPECTED.read_text().splitlines() if EXPECTED.exists() else []
    return dict(line.split(maxsplit=1) for line in lines if not line.startswith("#"))


def measured_lines(wine: Wine, selection: Selection) -> Iterator[tuple[str, str]]:
    """Our figures on the tests' chips, as CHIP/API/FRAME and its line of the checked-in table."""
    for chip, name in itertools.product(CHIPS_IN_TESTS, frame_names(wine)):
        if not selection.includes(f"gpu-cost/{chip}/{name}"):
            continue
        try:
            figures = measure(wine, name, chip).figures
        except RuntimeError as error:
            raise SystemExit(f"{name} does not run on {chip}: {error}") from error
        on_other_rings = [f"{ring}.{key}" for ring in RINGS[1:] for key in ("dispatches", "copies")]
        keys = [*JUDGED, *(key for key in on_other_rings if figures[key])]
        if figures["graphics.submissions"] != figures["submissions"]:
            keys.remove("drains")  # RADV drains before a submission only if its wait is still pending, which is a race
        yield f"{chip}/{name}", " ".join(f"{key}={figures[key]}" for key in keys)


def update(only: str) -> int:
    with ExitStack() as stack:
        measured = dict(measured_lines(open_side(stack, meson.dlls("x64")), Selection(only=only)))
    lines = (expected_lines() if only else {}) | measured
    EXPECTED.write_text("# What ./dev test gpu-cost expects of each frame. ./dev bench --gpu-cost --update writes it.\n"
                        + "".join(f"{name:34} {line}\n" for name, line in lines.items()))
    print(EXPECTED.read_text(), end="")
    return 0


def check_barriers(wine: Wine, selection: Selection) -> Iterator[Result]:
    """A missing barrier would lower the counts too, so each frame also runs under validation and the checker."""
    env = checker.beside_validation(vulkan.LAVAPIPE | vulkan.VALIDATION) | vulkan.offer_layer(*checker.LAYER)
    for name in frame_names(wine):
        if selection.includes(f"gpu-cost/checked/{name}"):
            output = wine.run([Path(PROGRAM).name, name, "3"], 300, env).output
            is_clean = PLAYED.search(output) and not programs.COMPLAINT.search(output) and not LOGGED.search(output)
            yield judged(f"gpu-cost/checked/{name}", "" if is_clean else output or "It printed nothing.")


def suite(selection: Selection) -> Iterator[Result]:
    expected = expected_lines()
    with ExitStack() as stack:
        wine = open_side(stack, meson.dlls("x64"))
        for name, line in measured_lines(wine, selection):
            problem = (f"expected: {expected.get(name, 'nothing')}\ncounted:  {line}\n"
                       "./dev bench --gpu-cost --trace shows the frame, and --update accepts the change.")
            yield judged(f"gpu-cost/{name}", "" if line == expected.get(name) else problem)
        yield from check_barriers(wine, selection)
