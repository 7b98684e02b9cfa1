"""The formatter's and the linters' checks, and the project's own rules."""
import hashlib
import json
import re
import shlex
import subprocess
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from functools import cache
from pathlib import Path

from . import checker, layers, meson, methods, signatures
from .layers import INCLUDE
from .paths import CACHE, CORES, PROJECT, progress, run_quietly
from .results import Result, Selection, judged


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


def failure_output(*command: str | Path) -> str:
    done = subprocess.run(command, cwd=PROJECT, capture_output=True, text=True, errors="replace", check=False)
    return done.stdout + done.stderr + f"{command[0]} failed.\n" if done.returncode else ""


def format_all() -> None:
    run_quietly("clang-format", "-i", *c_files())


def clang_arguments(command: str) -> list[str]:
    """The arguments of GCC's command line that matter to clang."""
    compiler, *words = shlex.split(re.sub(r"^\S*ccache ", "", command))
    kept = [word for before, word in zip(["", *words], words)
            if re.match(r"-(I|D|U|std=|idirafter|isystem|msse)", word) or before in ("-idirafter", "-isystem")]
    return ["--target=x86_64-w64-mingw32", *kept] if "mingw" in compiler else kept


@cache
def tool_versions() -> str:
    """The versions of clang and of the system headers."""
    packages = ["clang-tidy", "libc6-dev", "mingw-w64-common", "libvulkan-dev", "directx-headers-dev"]
    return run_quietly("dpkg-query", "-W", *packages)


def files_reached(starts: list[Path], folder: Path, arguments: list[str]) -> dict[Path, str]:
    """The texts of those of `starts` that exist, and of the project's headers that they include, however indirectly."""
    roots = [folder / word[2:] for word in arguments if word.startswith("-I")]
    waiting = list(starts)
    texts: dict[Path, str] = {}
    while waiting:
        path = waiting.pop().resolve()
        if path not in texts and path.is_file():
            texts[path] = path.read_text()
            waiting += [root / name for name in INCLUDE.findall(texts[path]) for root in [path.parent, *roots]]
    return texts


def cache_key(arguments: list[str], texts: Iterable[str]) -> str:
    """Covers a check's inputs and the testbed's versions, but not the clone's path."""
    return hashlib.sha256("".join([" ".join([*arguments, tool_versions()]), *texts]).encode()).hexdigest()


@cache
def compile_commands(kind: str) -> dict[Path, tuple[Path, str]]:
    """The build folder and the command for each source file of a build. Generates the headers that they include."""
    folder = meson.configure(kind)
    generated = re.findall(r"^build (\S+\.(?:h|inc)): CUSTOM_COMMAND", (folder / "build.ninja").read_text(), re.M)
    if generated:
        meson.build(kind, *generated)
    return {(folder / entry["file"]).resolve(): (folder, entry["command"])
            for entry in json.loads((folder / "compile_commands.json").read_text())}


def tidy_file(file: Path, folder: Path, command: str) -> str:
    arguments = clang_arguments(command)
    configurations = [parent / ".clang-tidy" for parent in file.parents if parent.is_relative_to(PROJECT)]
    stamp = CACHE / "tidy" / cache_key(arguments, files_reached([file, *configurations], folder, arguments).values())
    if stamp.exists():
        return ""
    # clang finds the headers of MinGW beside its compiler, so that must not be the link to ccache.
    problems = failure_output("env", "PATH=/usr/bin", "clang-tidy", "--quiet", file, "--",
                              f"-working-directory={folder}", *arguments)
    if not problems:
        stamp.touch()
    return "".join(f"{line}\n" for line in problems.splitlines() if "error: " in line) or problems


def clang_tidy() -> str:
    # Linux's headers are quicker to parse, so its command wins for a file that is in both builds.
    commands = compile_commands("x64") | compile_commands("sanitize")
    files = [PROJECT / path for path in c_files() if path.suffix == ".c"]
    (CACHE / "tidy").mkdir(exist_ok=True)
    progress(f"Running clang-tidy on whichever of {len(files)} files have changed")
    with ThreadPoolExecutor(CORES) as pool:
        problems = pool.map(lambda file: tidy_file(file, *commands[file]) if file in commands
                            else f"{file} is in no build, so it cannot be checked.\n", files)
    return "".join(dict.fromkeys("".join(problems).splitlines(keepends=True)))


def sources() -> dict[Path, str]:
    return {path: (PROJECT / path).read_text() for path in c_files() if path.parts[0] == "src"}


def method_signatures_in(file: Path, folder: Path, command: str) -> str:
    arguments = clang_arguments(command)
    texts = files_reached([file], folder, arguments)
    headers = [text for path, text in texts.items() if path != file]
    if not signatures.lines_with_casts(texts[file], headers):
        return ""
    checkers = [Path(__file__).with_name(name).read_text() for name in ("signatures.py", "libclang.py")]
    stamp = CACHE / "signatures" / cache_key(arguments, [*checkers, *texts.values()])
    if stamp.exists():
        return ""
    problems = signatures.problems(file, headers, [f"-working-directory={folder}", *arguments])
    if not problems:
        stamp.touch()
    return problems


def method_signatures() -> str:
    commands = compile_commands("x64")
    folder, command = commands[PROJECT / "src/base/com/com.c"]  # also serves for files that have no command: headers
    if failures := signatures.self_test([f"-working-directory={folder}", *clang_arguments(command)]):
        return failures
    (CACHE / "signatures").mkdir(exist_ok=True)
    with ProcessPoolExecutor(CORES) as pool:
        jobs = [pool.submit(method_signatures_in, file, *commands.get(file, (folder, command)))
                for file in (PROJECT / path for path in c_files())]
    return "".join(dict.fromkeys(job.result() for job in jobs)).replace(f"{PROJECT}/", "")


def loaded() -> str:
    called = [name for text in sources().values() for name in re.findall(r"\bvk(?:\.|->)(vk\w+)", text)]
    return unlisted([f"F({name})" for name in called], "src/adapter/functions.c")


def barriers() -> str:
    """Only gpu/sync may record a barrier."""
    return "".join(f"{path} records a barrier: use gpu/sync.\n" for path, text in sources().items()
                   if re.search(r"\bvk(?:\.|->)vkCmdPipelineBarrier", text) and path.parent.name != "sync")


def unlisted(names: list[str], page: str) -> str:
    path = PROJECT / page
    text = " ".join(path.read_text().split()) if path.exists() else ""
    return "".join(f"{page} does not list: {name}\n" for name in dict.fromkeys(names) if name not in text)


def documented() -> str:
    keys = re.findall(r'\b[A-Z]+\(([a-z0-9_]+), "', (PROJECT / "src/base/settings.h").read_text())
    return unlisted([f"`{key}`" for key in keys], "docs/settings.md")


CHECKS: dict[str, Callable[[], str]] = {
    "clang-format": lambda: failure_output("clang-format", "--dry-run", "--Werror", "--ferror-limit=1", *c_files()),
    "shellcheck": lambda: failure_output("shellcheck", *scripts(rb"sh\b", ".sh")),
    "flake8": lambda: failure_output("flake8", "--max-line-length=120", *scripts(b"python", ".py")),
    "mypy": lambda: failure_output("mypy", "--strict", "--ignore-missing-imports", "--scripts-are-modules",
                                   f"--cache-dir={CACHE}/mypy", *scripts(b"python", ".py")),
    "layering": lambda: layers.problems(sources()),
    "loaded": loaded,
    "barriers": barriers,
    "hooked": checker.unseen_commands,
    "documented": documented,
    "unimplemented": lambda: methods.problems(sources()),
    "com-methods": method_signatures,
    "clang-tidy": clang_tidy,
}


def lint(selection: Selection) -> Iterator[Result]:
    for name, check in CHECKS.items():
        if selection.includes(f"lint/{name}"):
            yield judged(f"lint/{name}", check())
