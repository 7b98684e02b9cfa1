"""What the tests share: the release, Wine, and programs to try them on."""
import contextlib
import os
import shutil
import tempfile
from functools import cached_property
from pathlib import Path

from .. import meson, package, process, vulkan
from ..wine import Wine

Snapshot = dict[str, tuple[int, bytes]]


def snapshot(folder: Path) -> Snapshot:
    """Each path under the folder, with its mode and its contents or symlink target."""
    def contents(path: Path) -> bytes:
        return bytes(path.readlink()) if path.is_symlink() else path.read_bytes() if path.is_file() else b""

    return {str(path.relative_to(folder)): (path.lstat().st_mode, contents(path)) for path in folder.rglob("*")}


def names(folder: Path) -> set[str]:
    return {path.name for path in folder.iterdir()}


def windows_path(path: Path) -> str:
    return "Z:" + str(path).replace("/", "\\")


class User(contextlib.ExitStack):
    def __enter__(self) -> "User":
        archive = package.archive()
        self.top = Path(self.enter_context(tempfile.TemporaryDirectory(prefix="Jörg's 游戏 #")))
        shutil.unpack_archive(archive, self.top)
        self.release = self.top / archive.name.removesuffix(".tar.gz")
        self.output = ""
        return self

    def in_new_folder(self) -> "User":
        self.folder = Path(tempfile.mkdtemp(prefix="Été ", dir=self.top))
        return self

    @cached_property
    def wine(self) -> Wine:
        """A Wine prefix with no display, which runs both architectures."""
        return self.enter_context(Wine(arch="x86", has_display=False))

    def subject(self, name: str = "Spiel ü.exe", arch: str = "x64") -> Path:
        """A copy of tests/commands/subject.c's program."""
        (self.folder / name).parent.mkdir(parents=True, exist_ok=True)
        return Path(shutil.copy(meson.tool(arch, "subject"), self.folder / name))

    def run(self, *command: str | Path, status: int = 0, env: dict[str, str] | None = None) -> str:
        plain = {"PATH": os.environ["PATH"], "HOME": str(self.top)} | vulkan.LAVAPIPE
        self.output, ended = process.run(command, self.folder, plain | (env or {}), 300)
        assert ended == status, f"The status is {ended}."
        return self.output

    def triptych(self, *arguments: str | Path, status: int = 0, env: dict[str, str] | None = None) -> str:
        return self.run(self.release / "bin/triptych", *arguments, status=status, env=env)

    def on_wine(self, *arguments: str | Path, status: int = 0, env: dict[str, str] | None = None) -> str:
        """Runs the Linux command with Wine's environment, in the C locale."""
        return self.triptych(*arguments, status=status, env=self.wine.env | {"LC_ALL": "C"} | (env or {}))

    def on_windows(self, *arguments: str | Path, status: int = 0, env: dict[str, str] | None = None) -> str:
        """Runs the Windows command under Wine."""
        words = [windows_path(word) if isinstance(word, Path) else word for word in arguments]
        return self.run("wine", self.release / "bin/triptych.exe", *words, status=status,
                        env=self.wine.env | (env or {}))

    def refused(self, *arguments: str | Path, saying: str, status: int = 2, env: dict[str, str] | None = None) -> None:
        lines = self.triptych(*arguments, status=status, env=env).splitlines()
        assert len(lines) == 1 and lines[0].startswith("triptych: ") and saying in lines[0], f"Not: {saying}"
