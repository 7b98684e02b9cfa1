"""triptych doctor."""
import re
import shutil

from .. import vulkan
from ..package import version
from ..paths import DXVK
from .installing import REGISTRY, fake_prefix
from .user import User

OVERRIDDEN = {"WINEDLLOVERRIDES": "d3d10core,d3d11=n;dxgi=native,builtin"}


def problem(user: User, *arguments: str, env: dict[str, str]) -> str:
    found = re.findall("PROBLEM +(.*)", user.triptych("doctor", *arguments, status=1, env=env))
    assert len(found) == 1
    return str(found[0])


def test_levels_and_what_they_lack(user: User) -> None:
    for output in user.triptych("doctor"), user.on_windows("doctor", env=vulkan.LAVAPIPE):
        assert re.search("Adapter 0: llvmpipe.*Direct3D 8 +yes.*11 +feature level 11_1\n +12_0 needs .*Direct3D 12 ",
                         output, re.S)
        assert re.search("12_1 needs .*VK_EXT_conservative_rasterization", output)
    output = user.triptych("doctor", env={"TRIPTYCH_HIDE_EXTENSIONS": "VK_EXT_transform_feedback"})
    assert re.search("feature level 9_3\n +10_0 needs transformFeedback\n.*Direct3D 12 +no", output, re.S)


def test_no_device(user: User) -> None:
    assert "no device" in problem(user, env={"VK_DRIVER_FILES": "/nowhere.json"})
    assert "No device can run" in problem(user, env={"TRIPTYCH_HIDE_EXTENSIONS": "VK_EXT_robustness2"})
    assert re.search("Not offered.*llvmpipe.*it needs VK_EXT_robustness2", user.output, re.S)


def test_mistakes_beside_a_game(user: User) -> None:
    game = user.subject().name
    assert "not installed" in problem(user, game, env=OVERRIDDEN)
    user.triptych("install", game)
    assert "No problem found" in user.triptych("doctor", game, env=OVERRIDDEN)
    assert "no override for dxgi.dll" in problem(user, game, env={"WINEDLLOVERRIDES": "d3d10core,d3d11,dxgi=n;dxgi=b"})

    older = (user.release / "x64/d3d11.dll").read_bytes().replace(f"Triptych {version()}".encode(), b"Triptych 0.0.9")
    for name, data, saying in [("d3d11.dll", (user.release / "x86/d3d11.dll").read_bytes(), "wrong architecture"),
                               ("dxgi.dll", b"anything", "another layer's"),
                               ("dxgi.dll", (DXVK / "dxgi.dll").read_bytes(), "not Triptych's"),
                               ("d3d11.dll", older, "of version 0.0.9"),
                               ("triptych.dll", b"", "triptych.dll is missing")]:
        (user.folder / name).unlink()
        if data:
            (user.folder / name).write_bytes(data)
        assert saying in problem(user, game, env=OVERRIDDEN)
        shutil.copy(user.release / "x64" / name, user.folder)

    (user.folder / "triptych.conf.txt").write_text("hud = yes\nvsinc = off\n")
    assert "Take .txt off" in problem(user, game, env=OVERRIDDEN)
    (user.folder / "triptych.conf.txt").rename(user.folder / "Triptych.conf")
    assert 'line 2: there is no setting "vsinc"' in problem(user, game, env=OVERRIDDEN)


def test_an_install_in_the_prefix_counts(user: User) -> None:
    game, prefix = user.subject().name, fake_prefix(user, REGISTRY)
    user.triptych("install", "--prefix", prefix)
    assert "system32" in user.triptych("doctor", game, env={"WINEPREFIX": str(prefix)})
    (user.folder / "dxgi.dll").write_text("another layer")
    assert "do not mix" in problem(user, game, "--prefix", "pfx", env={})
    (user.folder / "dxgi.dll").unlink()
    with (prefix / "user.reg").open("a") as registry:
        registry.write('\n[Software\\\\Wine\\\\AppDefaults\\\\game.exe\\\\DllOverrides] 1\n"d3d11"="builtin"\n')
    assert "no override for d3d11.dll" in problem(user, user.subject("game.exe").name, "--prefix", "pfx", env={})


def test_the_driver_for_32_bits(user: User) -> None:
    game = user.subject(arch="x86")
    user.triptych("install", game)
    assert "There is a Vulkan driver for 32 bits" in user.triptych("doctor", game, env=OVERRIDDEN)
    assert "There is a Vulkan driver for 32 bits" in user.on_windows("doctor", game, env=OVERRIDDEN | vulkan.LAVAPIPE)
    driver = user.folder / "only-64.json"
    driver.write_text('{"file_format_version": "1.0.0", "ICD": {"api_version": "1.4.0",'
                      '"library_path": "/usr/lib/x86_64-linux-gnu/libvulkan_lvp.so"}}')
    only_64 = OVERRIDDEN | {"VK_DRIVER_FILES": str(driver)}
    assert "no 32-bit Vulkan driver" in problem(user, game.name, env=only_64)
    assert "no 32-bit Vulkan driver" in user.on_windows("doctor", game, status=1, env=only_64)
