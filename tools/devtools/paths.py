"""The project's paths, and the cache that all clones share."""
import fcntl
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

PROJECT = Path(__file__).resolve().parents[2]
BUILD = PROJECT / "build"
CACHE = Path(os.environ["TESTBED_CACHE"])
COMPILERS = CACHE / "compilers"  # Microsoft's d3dcompiler_47.dll and dxcompiler.dll, for x64
DXVK = CACHE / "dxvk"
CORES = len(os.sched_getaffinity(0))


def progress(text: str) -> None:
    print(f"-- {text}", file=sys.stderr, flush=True)


def run_quietly(*command: str | Path, cwd: Path = PROJECT, env: dict[str, str] | None = None) -> str:
    """Return what a command prints. If it fails, show that and stop."""
    done = subprocess.run(command, cwd=cwd, env=env, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                          stderr=subprocess.STDOUT, text=True, errors="replace", check=False)
    if done.returncode:
        raise SystemExit(f"{done.stdout[-8000:]}\nThis failed: {' '.join(map(str, command))}")
    return done.stdout


def cached(name: str, what: str, make: Callable[[Path], Path]) -> Path:
    """CACHE/name. The first run to want it calls `make` with a scratch folder, and keeps the path that it returns."""
    path = CACHE / name
    if not path.exists():
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.with_name(f"{path.name}.lock").open("w") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            if not path.exists():
                progress(f"{what} (once)")
                with tempfile.TemporaryDirectory(dir=CACHE) as scratch:
                    make(Path(scratch)).rename(path)
    return path


def unpack_source(package: str, folder: Path) -> Path:
    try:
        run_quietly("apt-get", "-qq", "source", package, cwd=folder)
    except SystemExit:  # the mirror may have moved on to a newer version
        run_quietly("apt-get", "-qq", "update")
        run_quietly("apt-get", "-qq", "source", package, cwd=folder)
    return next(folder.glob(f"{package}-*/"))


def debian_source(package: str) -> Path:
    return cached(f"sources/{package}", f"Fetching Debian's source of {package}",
                  lambda scratch: unpack_source(package, scratch))
