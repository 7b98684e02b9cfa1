"""Runs the fuzzers of tests/fuzz, and replays their corpora."""
import argparse
import hashlib
import io
import os
import re
import resource
import shutil
import signal
import subprocess
import tarfile
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from .. import meson, process
from ..paths import BUILD, PROJECT, progress, run_quietly
from ..programs import SANITIZERS, SILENCE
from ..results import Result, Selection, Tally, judged
from .seeds import SEEDS

CORPORA = PROJECT / "tests/fuzz/corpus"
LONGEST_INPUT = {"dxbc": 16384, "dxil": 16384, "cache": 6000}
# Arenas may take 512 MB. The time limit is wall time, and so leaves room for a busy machine.
LIMITS = ["-rss_limit_mb=3000", "-malloc_limit_mb=600", "-timeout=120"]
ENVIRONMENT = os.environ | SANITIZERS | {
    "ASAN_OPTIONS": SANITIZERS["ASAN_OPTIONS"] + ":malloc_context_size=4:quarantine_size_mb=32",
    "TRIPTYCH_LOG_LEVEL": "none"}


def program(kind: str, name: str) -> Path:
    path = meson.programs(kind, "fuzz-")["container" if name in ("dxbc", "dxil") else name]
    meson.build(kind, path)
    return path


def unpack(name: str, folder: Path) -> None:
    """Unpack the minimised corpus, and add the inputs that once found bugs."""
    folder.mkdir(parents=True, exist_ok=True)
    if (packed := CORPORA / f"{name}.tar.xz").exists():
        with tarfile.open(packed) as archive:
            archive.extractall(folder, filter="data")
    for finding in CORPORA.glob(f"{name}-*"):
        shutil.copy(finding, folder)


def pack(name: str, fuzzer: Path, corpus: Path) -> None:
    """Keep the fewest inputs that reach the same edges."""
    with tempfile.TemporaryDirectory() as scratch:
        (kept := Path(scratch) / "kept").mkdir()
        run_quietly(fuzzer, "-set_cover_merge=1", "-use_counters=0", kept, corpus, cwd=Path(scratch), env=ENVIRONMENT)
        CORPORA.mkdir(exist_ok=True)
        with tarfile.open(CORPORA / f"{name}.tar.xz", "w:xz") as archive:
            for number, data in enumerate(sorted((path.read_bytes() for path in kept.iterdir()), key=len)):
                entry = tarfile.TarInfo(str(number))
                entry.size = len(data)
                archive.addfile(entry, io.BytesIO(data))


def cpu_seconds(pid: int) -> float:
    fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def run_for(command: list[str | Path], seconds: float, log: Path) -> float:
    """Run a fuzzer for `seconds` of CPU time, so that a busy machine does not shorten it. Return the time used."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    with log.open("w") as output, tempfile.TemporaryDirectory(dir="/dev/shm") as scratch:
        with subprocess.Popen(command, cwd=scratch, env=ENVIRONMENT, stdout=output, stderr=output) as fuzzer:
            try:
                while fuzzer.poll() is None and cpu_seconds(fuzzer.pid) < seconds:
                    time.sleep(1)
            finally:
                fuzzer.send_signal(signal.SIGUSR1)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def fuzz_one(name: str, args: argparse.Namespace) -> Result:
    folder = BUILD / "fuzzing" / name
    corpus, log = folder / "corpus", folder / "log.txt"
    if not corpus.exists():
        seeds = list(SEEDS[name]())
        unpack(name, corpus)
        for seed in seeds:
            (corpus / hashlib.sha1(seed).hexdigest()).write_bytes(seed)
    fuzzer = Path(shutil.copy(program("fuzz", name), folder))
    progress(f"Fuzzing {name}; its output is in {log.relative_to(PROJECT)}")
    spent = run_for([fuzzer, corpus, *LIMITS, f"-max_len={LONGEST_INPUT.get(name, 2048)}", "-print_final_stats=1",
                     f"-artifact_prefix={folder}/{name}-"], args.seconds, log)
    output = log.read_text(errors="replace")
    if spent < args.seconds or "Test unit written" in output or not (edges := re.findall(r"cov: (\d+)", output)):
        return Result(f"fuzz/{name} (after {spent:.0f} s)", "failed", re.sub(r"(?m)^(#\d+\t|INFO|\t).*\n", "", output))
    if args.update:
        pack(name, fuzzer, corpus)
    runs = int(re.findall(r"number_of_executed_units: (\d+)", output)[-1])
    return Result(f"fuzz/{name} ({spent:.0f} s, {runs:,} inputs, {edges[-1]} edges)", "passed")


def fuzz(args: argparse.Namespace) -> int:
    tally = Tally(verbose=False)
    for name in args.names or SEEDS:
        tally.add(fuzz_one(name, args))
    return tally.finish()


def replay(selection: Selection) -> Iterator[Result]:
    for name in SEEDS:
        if selection.includes(f"corpus/{name}"):
            with tempfile.TemporaryDirectory() as scratch:
                unpack(name, corpus := Path(scratch) / "corpus")
                output, status = process.run([program("sanitize", name), corpus], Path(scratch), ENVIRONMENT, SILENCE,
                                             renew_on_output=True)
                last = "".join(output.rpartition("Running: ")[1:])
                yield judged(f"corpus/{name}", f"{last}The status was {status}." if status != 0 else "")


def add_options(command: argparse.ArgumentParser) -> None:
    command.description = "Fuzz the parsers, with libFuzzer and the address and undefined-behaviour sanitizers."
    command.add_argument("names", nargs="*", choices=SEEDS, metavar="PARSER", help=", ".join(SEEDS))
    command.add_argument("--seconds", type=float, default=600, help="of CPU time for each; 600 if not given")
    command.add_argument("--update", action="store_true", help="replace the corpus in tests/fuzz/corpus")
    command.set_defaults(run=fuzz)
