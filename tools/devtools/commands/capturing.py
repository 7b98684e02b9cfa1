"""triptych capture, with no display."""
import json

from PIL import Image

from ..package import version
from .user import User, names, windows_path


def test_the_frames_and_the_manifest(user: User) -> None:
    out = user.folder / "neu ü/frames"
    user.on_wine("capture", "--frames", "1,60,7-8", "--out", "neu ü/frames", "--", user.subject())
    manifest = json.loads((out / "manifest.json").read_text())
    for frame, number in zip(manifest["frames"], [1, 7, 8, 60], strict=True):
        assert frame["file"] == f"frame-{number:04}.png" and frame["frame"] == number
        assert Image.open(out / frame["file"]).getcolors() == [(64 * 48, (number, 0, 255))]
    assert (manifest["format"], manifest["triptych"], manifest["api"]) == (1, version(), "Direct3D 11")
    assert manifest["program"] == "Spiel ü.exe" and "llvmpipe" in manifest["adapter"] and "Mesa" in manifest["driver"]
    assert "Spiel" not in user.run("wine", "tasklist", env=user.wine.env)

    (out / "mine.png").write_text("the user's")
    user.on_windows("capture", "--frames", "2", "--out", out, user.subject(arch="x86"),
                    env={"WINEDLLOVERRIDES": "d3d11,dxgi=n"})
    assert names(out) == {"frame-0002.png", "manifest.json", "mine.png"}


def test_a_launchers_game_has_the_clock(user: User) -> None:
    user.on_wine("capture", "--frames=3", "--out=out", "--clock=30", user.subject(), "launch",
                 f'"{windows_path(user.subject("bin/game.exe"))}"')
    assert json.loads((user.folder / "out/manifest.json").read_text())["clock"] == 30


def test_a_program_names_its_own_frames(user: User) -> None:
    user.on_wine("capture", "--out", "out", user.subject(), "name", "Menü & <b", "../outside", "Menü & more")
    assert names(user.folder / "out") == {"Menü & more.png", "manifest.json"}
    assert Image.open(user.folder / "out/Menü & more.png").getpixel((0, 0)) == (2, 0, 255)


def test_failures_are_clear(user: User) -> None:
    def fails(mode: str, *options: str) -> str:
        return user.on_wine("capture", "--frames", "1,5", "--out", "out", *options, user.subject(), mode, status=1)

    assert "crashed with exception 0xc0000005" in fails("crash") and "before frame 5" in user.output
    assert "ended with status 0 before frame 5" in fails("0")
    assert "has presented no frame" in fails("nothing") and names(user.folder / "out") == set()
    assert "was stopped after 3 seconds" in fails("hang", "--timeout=3")


def test_mistakes_keep_the_last_capture(user: User) -> None:
    game = user.subject()
    (user.folder / "manifest.json").write_text('{"name": "a web page"}')
    user.refused("capture", "--frames=0", "--out=a", game, saying="numbers from 1 on")
    user.refused("capture", "--frames=1", game, saying="--out DIR")
    user.refused("capture", "--frames=1", "--out=.", "missing.exe", saying="There is no file")
    user.refused("capture", "--frames=1", "--out=.", game, saying="not a manifest")
    user.refused("capture", "--frames=1", "--out", game, game, saying="Nothing can be written")
    user.refused("capture", "--frames=1", '--out=a"b', game, saying="has a quote")
    assert names(user.folder) == {game.name, "manifest.json"}
