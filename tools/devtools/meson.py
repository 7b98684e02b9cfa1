"""The builds: x64 and x86 for Windows, and for Linux the command, and all with sanitizers."""
import fcntl
import json
import os
import subprocess
from functools import cache
from pathlib import Path

from .paths import BUILD, PROJECT, progress, run_quietly

SETUPS = {
    "x64": ["--cross-file", "tools/cross/x64.ini"],
    "x86": ["--cross-file", "tools/cross/x86.ini"],
    "linux": [],
    "sanitize": ["-Db_sanitize=address,undefined", "-Db_lundef=false", "-Doptimization=1", "-Ddebug=true",
                 "-Db_lto=false"],
    "threads": ["-Db_sanitize=thread", "-Db_lundef=false", "-Doptimization=0", "-Ddebug=true", "-Db_lto=false"],
    "fuzz": ["--native-file", "tools/cross/fuzz.ini"],
}
DLLS = ["triptych.dll", *(f"src/shim/{name}.dll" for name in "d3d8 d3d10core d3d11 d3d12 d3d12core dxgi".split())]
STARTER = ["src/start/triptych-start.exe", "src/start/triptych-clock.dll", "src/start/triptych-follow.dll"]
RELEASED = {"x64": [*DLLS, *STARTER, "src/cli/triptych.exe"], "x86": [*DLLS, *STARTER], "linux": ["src/cli/triptych"]}


def configure(kind: str) -> Path:
    folder = BUILD / kind
    if not (folder / "build.ninja").exists():
        progress(f"Configuring {folder.relative_to(PROJECT)}")
        run_quietly("meson", "setup", folder, *SETUPS[kind])
    run_quietly("ninja", "-C", folder, "build.ninja")
    return folder


def build(kind: str, *targets: str | Path) -> None:
    folder = configure(kind)
    names = [str((folder / target).relative_to(folder)) for target in targets]
    progress(f"Building for {kind}")
    with (folder / "dev.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if subprocess.run(["ninja", "-C", folder, *names], check=False).returncode:
            raise SystemExit(f"The build for {kind} failed.")


def dlls(arch: str) -> list[Path]:
    build(arch, *DLLS)
    return [BUILD / arch / dll for dll in DLLS]


def programs(kind: str, prefix: str) -> dict[str, Path]:
    """The executables whose names begin with `prefix`, by the rest of their names. They are not built yet."""
    targets = json.loads((configure(kind) / "meson-info" / "intro-targets.json").read_text())
    return {target["name"].removeprefix(prefix): Path(target["filename"][0]) for target in targets
            if target["type"] == "executable" and target["name"].startswith(prefix)}


@cache
def tool(kind: str, name: str) -> Path:
    """The executable tool-NAME, built."""
    path = programs(kind, "tool-")[name]
    build(kind, path)
    return path


@cache
def install(kind: str) -> None:
    """Fill dist/ with what this build adds to a release."""
    build(kind, *RELEASED[kind])
    run_quietly("meson", "install", "-C", BUILD / kind, "--no-rebuild", "--strip", "--tags", "runtime",
                env=os.environ | {"SOURCE_DATE_EPOCH": "0"})  # else strip writes the time into each DLL


def command(*architectures: str) -> Path:
    """The triptych command for Linux, in a dist/ that has those architectures too."""
    for kind in ["linux", *architectures]:
        install(kind)
    return PROJECT / "dist/bin/triptych"
