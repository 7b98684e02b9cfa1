"""The formatter's and the linters' checks, and the project's own rules."""
import hashlib
import json
import re
import shlex
import subprocess
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from pathlib import Path

from . import meson, methods
from .paths import CACHE, CORES, PROJECT, progress, run_quietly
from .results import Result, Selection, judged

# A folder may include from its own rank's own folder, and from lower ranks.
RANKS = {"base": 0, "shader": 1, "gpu": 2, "adapter": 3, "dxgi": 4, "d3d8": 5, "d3d11": 5, "d3d12": 5, "d3d10": 6,
         "interop": 6, "shim": 7, "start": 7, "cli": 7}
VULKAN_CALL = re.compile(r"\bvk[A-Z]\w+\(")
INCLUDE = re.compile(r'^#include "([^"]+)"', re.M)


@cache
def project_files() -> list[Path]:
    skipped = {".git", "build", "dist"}
    tops = [path for path in PROJECT.iterdir() if path.name not in skipped]
    return sorted(path.relative_to(PROJECT) for top in tops for path in [top, *top.rglob("*")] if path.is_file())


def c_files() -> list[Path]:
    return [path for path in project_files() if path.suffix in (".c", ".h", ".cpp")]


def scripts(interpreter: bytes, suffix: str) -> list[Path]:
    def matches(path: Path) -> bool:
        with (PROJECT / path).open("rb") as file:
            return path.suffix == suffix or bool(re.match(rb"#!.*" + interpreter, file.readline()))

    return [path for path in project_files() if matches(path)]


def complaints(*command: str | Path) -> str:
    done = subprocess.run(command, cwd=PROJECT, capture_output=True, text=True, errors="replace", check=False)
    return done.stdout + done.stderr + f"{command[0]} failed.\n" if done.returncode else ""


def format_all() -> None:
    run_quietly("clang-format", "-i", *c_files())


def tidy_arguments(command: str) -> list[str]:
    """What of GCC's command line matters to clang."""
    compiler, *words = shlex.split(re.sub(r"^\S*ccache ", "", command))
    kept = [word for before, word in zip(["", *words], words)
            if re.match(r"-(I|D|U|std=|idirafter|isystem|msse)", word) or before in ("-idirafter", "-isystem")]
    return ["--target=x86_64-w64-mingw32", *kept] if "mingw" in compiler else kept


@cache
def tool_versions() -> str:
    """Of clang-tidy and of the headers that are not ours."""
    packages = ["clang-tidy", "libc6-dev", "mingw-w64-common", "libvulkan-dev", "directx-headers-dev"]
    return run_quietly("dpkg-query", "-W", *packages)


def tidy_key(file: Path, folder: Path, arguments: list[str]) -> str:
    """Covers the file, the headers of ours that it reaches, the checks and the testbed, but not the clone's path."""
    digest = hashlib.sha256(" ".join([*arguments, tool_versions()]).encode())
    roots = [folder / word[2:] for word in arguments if word.startswith("-I")]
    waiting = [file, *(parent / ".clang-tidy" for parent in file.parents if parent.is_relative_to(PROJECT))]
    seen = set()
    while waiting:
        path = waiting.pop().resolve()
        if path in seen or not path.is_file():
            continue
        seen.add(path)
        text = path.read_text()
        digest.update(text.encode())
        waiting += [root / name for name in INCLUDE.findall(text) for root in [path.parent, *roots]]
    return digest.hexdigest()


def tidy_file(file: Path, folder: Path, command: str) -> str:
    arguments = tidy_arguments(command)
    stamp = CACHE / "tidy" / tidy_key(file, folder, arguments)
    if stamp.exists():
        return ""
    # clang finds the headers of MinGW beside its compiler, so that must not be the link to ccache.
    problems = complaints("env", "PATH=/usr/bin", "clang-tidy", "--quiet", file, "--", f"-working-directory={folder}",
                          *arguments)
    if not problems:
        stamp.touch()
    return "".join(f"{line}\n" for line in problems.splitlines() if "error: " in line) or problems


def clang_tidy() -> str:
    commands: dict[Path, tuple[Path, str]] = {}
    for kind in ("x64", "sanitize"):  # Linux's headers are quicker to read, so it wins where a file is in both
        folder = meson.configure(kind)
        generated = re.findall(r"^build (\S+\.(?:h|inc)): CUSTOM_COMMAND", (folder / "build.ninja").read_text(), re.M)
        if generated:
            meson.build(kind, *generated)
        for entry in json.loads((folder / "compile_commands.json").read_text()):
            commands[(folder / entry["file"]).resolve()] = folder, entry["command"]
    files = [PROJECT / path for path in c_files() if path.suffix == ".c"]
    (CACHE / "tidy").mkdir(exist_ok=True)
    progress(f"Running clang-tidy on whichever of {len(files)} files have changed")
    with ThreadPoolExecutor(CORES) as pool:
        problems = pool.map(lambda file: tidy_file(file, *commands[file]) if file in commands
                            else f"{file} is in no build, so it cannot be checked.\n", files)
    return "".join(dict.fromkeys("".join(problems).splitlines(keepends=True)))


def layering_problems(path: Path, text: str) -> Iterator[str]:
    layer = path.parts[1]
    for name in INCLUDE.findall(text):
        other = name.split("/")[0]
        sideways = layer == "d3d10" and other in ("d3d8", "d3d12")
        if ".." in name or (other in RANKS and other != layer and (RANKS[other] >= RANKS[layer] or sideways)):
            yield f"{path} includes {name}, which is not below it.\n"
    if layer not in ("adapter", "gpu") and (call := VULKAN_CALL.search(text)):
        yield f"{path} calls {call[0]}); only adapter/ and gpu/ call Vulkan.\n"


def sources() -> dict[Path, str]:
    return {path: (PROJECT / path).read_text() for path in c_files() if path.parts[0] == "src"}


def layering() -> str:
    if not list(layering_problems(Path("src/base/any.c"), '#include "gpu/device.h"')):
        return "The check does not notice an include that points up."
    return "".join(problem for path, text in sources().items() for problem in layering_problems(path, text))


def loaded() -> str:
    called = [name for text in sources().values() for name in re.findall(r"\bvk(?:\.|->)(vk\w+)", text)]
    return unlisted([f"F({name})" for name in called], "src/adapter/functions.c")


def unlisted(names: list[str], page: str) -> str:
    path = PROJECT / page
    text = " ".join(path.read_text().split()) if path.exists() else ""
    return "".join(f"{page} does not list: {name}\n" for name in dict.fromkeys(names) if name not in text)


def documented() -> str:
    keys = re.findall(r'\b[A-Z]+\(([a-z0-9_]+), "', (PROJECT / "src/base/settings.h").read_text())
    return unlisted([f"`{key}`" for key in keys], "docs/settings.md")


CHECKS: dict[str, Callable[[], str]] = {
    "clang-format": lambda: complaints("clang-format", "--dry-run", "--Werror", "--ferror-limit=1", *c_files()),
    "shellcheck": lambda: complaints("shellcheck", *scripts(rb"sh\b", ".sh")),
    "flake8": lambda: complaints("flake8", "--max-line-length=120", *scripts(b"python", ".py")),
    "mypy": lambda: complaints("mypy", "--strict", "--ignore-missing-imports", "--scripts-are-modules",
                               f"--cache-dir={CACHE}/mypy", *scripts(b"python", ".py")),
    "layering": layering,
    "loaded": loaded,
    "documented": documented,
    "unimplemented": lambda: methods.problems(sources()),
    "clang-tidy": clang_tidy,
}


def lint(selection: Selection) -> Iterator[Result]:
    for name, check in CHECKS.items():
        if selection.includes(f"lint/{name}"):
            yield judged(f"lint/{name}", check())
