"""triptych install and uninstall."""
import filecmp
import itertools
import os
import re
import shutil
import struct
import subprocess
import tempfile
from pathlib import Path

from .. import meson
from ..clients import imgui
from ..paths import BUILD, CACHE
from ..wine import Wine
from .user import User, names, snapshot

FOR_11 = {"triptych.dll", "d3d11.dll", "d3d10core.dll", "dxgi.dll"}
BACKUP = "triptych-backup"
INTERRUPTED = 99
REGISTRY = 'WINE REGISTRY Version 2\n\n#arch=win64\n\n[Software\\\\Wine] 17\n#time=1d\n"Version"="win10"\n'
OVERRIDES = '\n[Software\\\\Wine\\\\DllOverrides] 17\n#time=1d\n"D3D11"="builtin"\n"dinput8"="native"\n\n[X] 1\n'


def modded_game(user: User) -> Path:
    """A game with another layer's DXGI.DLL in upper case, a symlink, and the user's own copy of our core."""
    game = user.subject()
    (user.folder / "DXGI.DLL").write_text("another layer")
    (user.folder / "DXGI.DLL").chmod(0o444)
    (user.folder / "d3d11.dll").symlink_to("DXGI.DLL")
    shutil.copy(user.release / "x64/triptych.dll", user.folder)
    return game


def fake_prefix(user: User, registry: str) -> Path:
    for folder in "system32", "syswow64":
        (user.folder / "pfx/drive_c/windows" / folder).mkdir(parents=True)
        (user.folder / "pfx/drive_c/windows" / folder / "d3d11.dll").write_text(f"Wine's in {folder}")
    (user.folder / "pfx/user.reg").write_text(registry)
    return user.folder / "pfx"


def binary_containing(user: User, name: str, text: bytes) -> Path:
    """An exe or DLL that imports no Direct3D, with `text` appended for the API scan to find."""
    path = user.folder / name
    path.parent.mkdir(parents=True, exist_ok=True)
    model = "triptych-start.exe" if name.endswith(".exe") else "triptych-clock.dll"
    path.write_bytes((user.release / "x64" / model).read_bytes() + text)
    return path


def draws_a_frame(user: User, wine: Wine, line: str, env: dict[str, str]) -> bool:
    """Whether ImGui's example, started by a shell command, presents a frame through Triptych."""
    frame = user.top / "seen/frame-0003.png"
    frame.unlink(missing_ok=True)
    program = subprocess.Popen(["sh", "-c", line], cwd=user.top, stderr=subprocess.DEVNULL, env=wine.env | env | {
        "TRIPTYCH_CAPTURE_FRAMES": "3", "TRIPTYCH_CAPTURE_FOLDER": f'"{frame.parent}"'})
    for _ in range(600):
        try:
            program.wait(0.2)
            break
        except subprocess.TimeoutExpired:
            if frame.exists():
                break
    user.run("wineserver", "-k", env=wine.env | env)
    user.run("wineserver", "-w", env=wine.env | env)
    program.wait()
    return frame.exists()


def test_imgui_runs_by_the_printed_line_and_its_folder_is_restored(user: User) -> None:
    game = Path(shutil.copy(imgui.build("11", "x64"), user.folder / "ImGui's example.exe"))
    before = snapshot(user.folder)
    line = re.findall(r"^  (WINEDLLOVERRIDES=.* wine .*)$", user.triptych("install", game), re.M)[0]
    assert names(user.folder) == {game.name, BACKUP, *FOR_11}
    with Wine() as wine:
        assert draws_a_frame(user, wine, line, {})
    user.triptych("uninstall", game)
    assert snapshot(user.folder) == before


def test_imgui_runs_in_a_prefix_and_the_prefix_is_restored(user: User) -> None:
    with Wine() as wine, tempfile.TemporaryDirectory(prefix="Präfix ", dir=CACHE) as scratch:
        def link_dlls(source: str, copy: str) -> None:
            if "/windows/" in source and not source.endswith(".ini"):
                os.link(source, copy)
            else:
                shutil.copy2(source, copy)

        def state() -> object:
            return {path: path.lstat().st_ino for path in prefix.glob("drive_c/windows/sys*/*")}

        user.run("wineserver", "-k", env=wine.env)
        user.run("wineserver", "-w", env=wine.env)
        prefix = Path(shutil.copytree(wine.prefix, Path(scratch, "p"), symlinks=True, copy_function=link_dlls))
        before, registry, env = state(), (prefix / "user.reg").read_bytes(), {"WINEPREFIX": str(prefix)}
        user.triptych("install", "--prefix", prefix)
        user.triptych("uninstall", "--prefix", prefix)
        assert (prefix / "user.reg").read_bytes() == registry

        user.triptych("install", "--prefix", prefix)
        assert draws_a_frame(user, wine, f"wine '{imgui.build('11', 'x64')}'", env)
        user.triptych("uninstall", "--prefix", prefix)
        assert state() == before and b'"d3d11"' not in (prefix / "user.reg").read_bytes()


def test_a_prefix_in_use_is_left_alone(user: User) -> None:
    before = names(user.wine.prefix / "drive_c/windows/system32")
    user.refused("install", "--prefix", user.wine.prefix, saying="Wine is running")
    assert names(user.wine.prefix / "drive_c/windows/system32") == before


def test_a_prefix_gets_both_architectures_and_keeps_its_overrides(user: User) -> None:
    prefix = fake_prefix(user, REGISTRY + OVERRIDES)
    before = snapshot(prefix)
    for _ in range(2):
        user.triptych("install", "--prefix", user.folder)
    for arch, folder in [("x64", "system32"), ("x86", "syswow64")]:
        for name in *FOR_11, "d3d8.dll", "d3d12.dll", "d3d12core.dll":
            assert filecmp.cmp(prefix / "drive_c/windows" / folder / name, user.release / arch / name, shallow=False)
    assert '"D3D11"="native"\n"dinput8"="native"\n"d3d8"="native"\n' in (prefix / "user.reg").read_text()
    user.triptych("uninstall", "--prefix", prefix)
    assert snapshot(prefix) == before


def test_a_32_bit_prefix_gets_x86(user: User) -> None:
    prefix = fake_prefix(user, REGISTRY.replace("win64", "win32"))
    user.triptych("install", "--prefix", prefix, "--api", "8")
    assert (prefix / "drive_c/windows/system32/d3d8.dll").read_bytes() == (user.release / "x86/d3d8.dll").read_bytes()
    assert "d3d11" not in (prefix / "user.reg").read_text()


def test_the_apis_and_the_architecture_are_found(user: User) -> None:
    user.triptych("install", user.subject("old/game.exe", "x86"))
    assert (user.folder / "old/d3d11.dll").read_bytes() == (user.release / "x86/d3d11.dll").read_bytes()
    user.refused("install", user.subject("old/new.exe"), saying="only one architecture")

    user.triptych("install", binary_containing(user, "wide/game.exe", "D3D8.DLL".encode("utf-16-le")))
    assert names(user.folder / "wide") == {"game.exe", BACKUP, "triptych.dll", "d3d8.dll"}

    for folder, engine in [("beside", "D3DDrv.dll"), ("below", "bin/win64/engine.dll")]:
        binary_containing(user, f"{folder}/{engine}", b"D3D12CreateDevice")
        assert '"d3d10core,d3d11,d3d12,d3d12core,dxgi=n,b" %command%' in user.triptych(
            "install", binary_containing(user, f"{folder}/game.exe", b""))


def test_a_dot_net_program_for_any_processor_gets_x64(user: User) -> None:
    for flags, arch in [(1, "x64"), (3, "x86")]:
        game = user.subject(f"{arch}/game.exe", "x86")
        exe = bytearray(game.read_bytes())
        optional = exe.index(b"PE\0\0") + 24
        address, _, offset = struct.unpack_from("<3I", exe, optional + 224 + 12)  # of the first section
        struct.pack_into("<I", exe, optional + 96 + 14 * 8, address)
        struct.pack_into("<I", exe, offset + 16, flags)
        game.write_bytes(exe)
        assert f"({arch})" in user.triptych("install", game)


def test_mistakes_change_nothing(user: User) -> None:
    launcher, old = binary_containing(user, "a/launcher.exe", b""), binary_containing(user, "b/nine.exe", b"d3d9.dll")
    game, packed = user.subject("a/bin/game.exe"), binary_containing(user, "c/packed.exe", b"")
    (user.folder / "notes.exe").write_text("MZ")
    before = snapshot(user.folder)
    user.refused("install", launcher, saying=f'may only launch "{game}"')
    user.refused("install", old, saying="Direct3D 9")
    user.refused("install", packed, saying="--api all")
    user.refused("install", "notes.exe", saying="no Windows program")
    user.refused("install", "a", saying="is a folder")
    user.refused("install", "My", "Game.exe", saying="in quotes")
    user.refused("install", game, "--api=9", saying="8,10,11,12")
    user.refused("install", "--prefix", "a", saying="no Wine prefix")
    user.refused("uninstall", "nowhere/game.exe", saying="There is no file")
    assert "Nothing to do" in user.triptych("uninstall", game)
    assert snapshot(user.folder) == before


def test_repeating_and_updating_keep_the_originals(user: User) -> None:
    game = modded_game(user)
    before = snapshot(user.folder)
    user.triptych("install", game)
    later = Path(shutil.copytree(user.release, user.top / "later"))
    for dll in later.glob("x64/*.dll"):
        dll.write_bytes(dll.read_bytes() + b"later")
    user.run(later / "bin/triptych", "install", game, "--api", "8")
    assert all((user.folder / name).read_bytes().endswith(b"later") for name in [*FOR_11, "d3d8.dll"])
    user.triptych("install", game)
    user.triptych("uninstall", game)
    assert snapshot(user.folder) == before


def test_what_has_replaced_our_dll_is_not_lost(user: User) -> None:
    game = user.subject()
    (user.folder / "dxgi.dll").write_text("first")
    user.triptych("install", game)
    (user.folder / "dxgi.dll").write_text("second")
    user.triptych("install", game)
    (user.folder / "d3d11.dll").write_text("third")
    assert "so it stays" in user.triptych("uninstall", game)
    for _ in range(2):
        left = {name: data for name, (_, data) in snapshot(user.folder).items() if ".dll" in name}
        assert left == {"dxgi.dll": b"second", "d3d11.dll": b"third", f"{BACKUP}/dxgi.dll.old-1": b"first"}
        user.triptych("install", game)
        user.triptych("uninstall", game)


def interrupt_everywhere(user: User, *target: str | Path) -> None:
    meson.build("linux", "tests/commands/libinterrupt.so")
    quick = {"LD_PRELOAD": str(BUILD / "linux/tests/commands/libinterrupt.so")}
    before = snapshot(user.folder)
    for broken, then in itertools.product(["install", "uninstall"], [[], ["install"]]):
        for step in itertools.count(1):
            if broken == "uninstall":
                user.triptych("install", *target, env=quick)
            status = subprocess.run([user.release / "bin/triptych", broken, *target], capture_output=True, check=False,
                                    env=quick | {"INTERRUPT_AT": str(step)}).returncode
            for command in *then, "uninstall":
                user.triptych(command, *target, env=quick)
            assert snapshot(user.folder) == before, f"after step {step} of {broken}, and then {then}"
            if status != INTERRUPTED:
                assert status == 0 and step > 8
                break


def test_an_interruption_at_any_step_loses_nothing(user: User) -> None:
    interrupt_everywhere(user, modded_game(user))


def test_an_interruption_in_a_prefix_loses_nothing(user: User) -> None:
    interrupt_everywhere(user, "--prefix", fake_prefix(user, REGISTRY))


def test_a_record_of_version_1_is_read_and_others_are_refused(user: User) -> None:
    (user.folder / BACKUP).mkdir()
    (user.folder / BACKUP / "dxgi.dll").write_text("theirs")
    (user.folder / "dxgi.dll").write_text("")
    for record, saying in [("triptych-install 2\n", "later release"), ("triptych-install 1\nfile ../x 0\n", "damaged")]:
        (user.folder / BACKUP / "record.txt").write_text(record)
        user.refused("uninstall", user.folder, saying=saying)
    hash_of_nothing = "99aa06d3014798d86001c324468d497f"
    (user.folder / BACKUP / "record.txt").write_text(f"triptych-install 1\nfile dxgi.dll {hash_of_nothing}\n")
    user.triptych("uninstall", user.folder / "deleted.exe")
    assert names(user.folder) == {"dxgi.dll"} and (user.folder / "dxgi.dll").read_text() == "theirs"


def test_the_command_for_windows_does_the_same(user: User) -> None:
    game = user.subject()
    (user.folder / "DXGI.DLL").write_text("another layer")
    before = snapshot(user.folder)
    assert user.folder.name in user.on_windows("install", game)
    assert names(user.folder) == {game.name, BACKUP, *FOR_11}
    user.triptych("install", game)
    user.on_windows("uninstall", game)
    assert snapshot(user.folder) == before
