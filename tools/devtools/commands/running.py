"""triptych run, and the virtual clock."""
import re
import shutil

from ..package import version
from .user import User, snapshot, windows_path

AWKWARD = ["two words", "", 'a "quote"', "ends in \\", "日本語", "--", "--help"]


def ran_on_triptych(output: str, bits: int = 64) -> bool:
    return f"runs on {version()} in {bits} bits" in output


def test_arguments_and_the_status_pass_and_nothing_is_left(user: User) -> None:
    game = user.subject()
    (user.folder / "dxgi.dll").write_text("another layer")
    before = snapshot(user.folder)
    output = user.on_wine("run", "--", game.name, "7", *AWKWARD, status=7)
    assert ran_on_triptych(output) and re.findall("argument <(.*)>", output) == AWKWARD
    assert snapshot(user.folder) == before


def test_as_steams_launch_option(user: User) -> None:
    """Mimics Steam's %command%, with a script that stands in for Proton."""
    proton = user.folder / "Proton 9.0"
    proton.write_text('#!/bin/sh\nshift\necho "shares $PRESSURE_VESSEL_FILESYSTEMS_RO"\nexec wine "$@"\n')
    proton.chmod(0o755)
    output = user.on_wine("run", "--", "env", "--", "AppId=1", proton, "waitforexitandrun", user.subject(),
                          "0", "b.exe")
    assert ran_on_triptych(output) and "argument <b.exe>" in output and f"shares {user.release}\n" in output


def test_a_path_that_only_wine_resolves(user: User) -> None:
    assert ran_on_triptych(user.on_wine("run", "wine", windows_path(user.subject(arch="x86")), "0"), 32)


def test_a_launchers_game_gets_our_dlls_and_is_waited_for(user: User) -> None:
    for launcher, game, bits in [("x86", "x64", 64), ("x64", "x86", 32)]:
        line = f'"{windows_path(user.subject("bin/game.exe", game))}" 0 last'
        output = user.on_wine("run", user.subject(arch=launcher), "launch", line)
        assert ran_on_triptych(output, bits) and "argument <last>" in output


def test_the_command_for_windows_runs_a_program(user: User) -> None:
    output = user.on_windows("run", user.subject(), "3", *AWKWARD, status=3,
                             env={"WINEDLLOVERRIDES": "d3d11,dxgi=n"})
    assert re.findall("argument <(.*)>", output) == AWKWARD and ran_on_triptych(output)


def test_every_timer_steps_with_the_frames_and_waits_end(user: User) -> None:
    for arch in "x64", "x86":
        output = user.on_wine("run", "--clock", "0.5", user.subject(arch=arch), "timers")
        rows = [[int(word) for word in line.split()] for line in re.findall("timers (.*)", output)]
        steps = [{now - first for now, first in zip(row, rows[0])} for row in rows]
        assert steps[:3] == [{0}, {2000}, {4000}] and min(steps[3]) >= 11000
    assert user.on_wine("run", "--clock", "0.5", user.subject(arch="x86"), "timers") == output


def test_mistakes(user: User) -> None:
    game = user.subject()
    user.refused("run", saying="%command%")
    user.refused("run", "missing.exe", saying="There is no file")
    user.refused("run", "sh", "start.sh", saying="names no Windows program")
    user.refused("run", "--clock=fast", game, saying="takes a number")
    user.refused("run", game, saying="Install Wine", env={"WINE": "no-such-wine"})
    (user.folder / "bin").mkdir()
    assert "side by side" in user.run(shutil.copy(user.release / "bin/triptych", user.folder / "bin"), "run", game,
                                      status=2)
