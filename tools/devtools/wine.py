"""A private X server and Wine prefix, in which programs run beside a chosen set of DLLs."""
import fcntl
import itertools
import os
import shutil
import subprocess
import tempfile
from collections.abc import Iterable, Sequence
from pathlib import Path

from . import process
from .paths import CACHE, progress


class Wine:
    """A context manager. `dlls` are copied to `folder`, where programs run, and override Wine's own."""

    def __init__(self, dlls: Iterable[Path] = (), arch: str = "x64", has_display: bool = True) -> None:
        self.dlls, self.arch, self.has_display = list(dlls), arch, has_display
        self.prefix = self._claim_prefix(arch if has_display else f"{arch}-plain")
        self.env = dict(os.environ, WINEPREFIX=str(self.prefix), WINEDEBUG=os.environ.get("WINEDEBUG", "-all"),
                        WINEDLLOVERRIDES="mscoree,mshtml,winedbg.exe,winemenubuilder.exe=", DXVK_LOG_LEVEL="none",
                        TRIPTYCH_SHADER_CACHE="off",
                        TESTBED_X86="1" if arch == "x86" else "")

    def __enter__(self) -> "Wine":
        self.x_server: subprocess.Popen[str] | None = None
        self.env.pop("DISPLAY", None)
        if self.has_display:
            self.x_server = subprocess.Popen(
                ["Xvfb", "-displayfd", "1", "-screen", "0", "1920x1200x24", "-nolisten", "tcp",
                 *os.environ.get("TEST_X_OPTIONS", "").split()],
                stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True)
            assert self.x_server.stdout
            self.env["DISPLAY"] = ":" + self.x_server.stdout.readline().strip()
        self.folder = Path(tempfile.mkdtemp(prefix="triptych-"))
        try:
            self.restart()
            for dll in self.dlls:
                self.add(dll)
                self.env["WINEDLLOVERRIDES"] += f";{dll.stem}=n"
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_: object) -> None:
        self._stop_server()
        if self.x_server:
            self.x_server.terminate()
            self.x_server.wait()
        shutil.rmtree(self.folder)
        self.lock.close()

    def restart(self) -> None:
        self._stop_server()
        if not (self.prefix / "ready").exists():
            self._create_prefix()
        self._quietly("wineserver", "-p")
        self._quietly("wine", "cmd", "/c", "exit")

    def add(self, file: Path) -> Path:
        return Path(shutil.copy(file, self.folder))

    def run(self, command: Sequence[str | Path], timeout: float, env: dict[str, str] | None = None,
            renew_on_output: bool = False) -> process.Outcome:
        return process.run(["wine", *command], self.folder, self.env | (env or {}), timeout, renew_on_output)

    def _claim_prefix(self, arch: str) -> Path:
        """Lock the first prefix that no other run is using."""
        (CACHE / "prefixes").mkdir(exist_ok=True)
        for slot in itertools.count():
            self.lock = (CACHE / "prefixes" / f"{arch}-{slot}.lock").open("w")
            try:
                fcntl.flock(self.lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
                break
            except BlockingIOError:
                self.lock.close()
        return CACHE / "prefixes" / f"{arch}-{slot}"

    def _create_prefix(self) -> None:
        progress("Creating a Wine prefix (once)")
        shutil.rmtree(self.prefix, ignore_errors=True)
        self._quietly("wine", "wineboot", "-i")
        if self.has_display:
            # Xvfb has one display mode and no window manager; a virtual desktop supplies modes and focus.
            explorer = r"HKCU\Software\Wine\Explorer"
            self._quietly("wine", "reg", "add", explorer, "/v", "Desktop", "/d", "Default")
            self._quietly("wine", "reg", "add", rf"{explorer}\Desktops", "/v", "Default", "/d", "1600x1200")
        self._quietly("wineserver", "-w")
        (self.prefix / "ready").touch()

    def _stop_server(self) -> None:
        if self.prefix.exists():
            self._quietly("wineserver", "-k")
            self._quietly("wineserver", "-w")

    def _quietly(self, *command: str) -> None:
        subprocess.run(command, env=self.env, cwd=self.folder, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL,
                       stderr=subprocess.DEVNULL, check=False)
