"""Runs a program under test, which may crash or hang."""
import os
import signal
import subprocess
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple


class Outcome(NamedTuple):
    output: str
    status: int | None  # None: it hung


def run(command: Sequence[str | Path], cwd: Path, env: dict[str, str], timeout: float,
        renew_on_output: bool = False, answers: str = "") -> Outcome:
    """With `renew_on_output`, `timeout` is how long the program may stay silent."""
    with tempfile.TemporaryFile("a+b") as log, tempfile.TemporaryFile() as typed:
        os.pwrite(typed.fileno(), answers.encode(), 0)
        process = subprocess.Popen(command, cwd=cwd, env=env, stdin=typed, stdout=log, stderr=log,
                                   start_new_session=True)
        deadline, size, status = time.monotonic() + timeout, 0, None
        try:
            while status is None and time.monotonic() < deadline:
                try:
                    status = process.wait(1)
                except subprocess.TimeoutExpired:
                    grown = os.fstat(log.fileno()).st_size
                    if renew_on_output and size < grown < 1 << 26:
                        deadline, size = time.monotonic() + timeout, grown
        finally:
            if status is None:
                os.killpg(process.pid, signal.SIGKILL)
                process.wait()
        log.seek(0)
        return Outcome(log.read().decode(errors="replace").replace("\r\n", "\n"), status)
