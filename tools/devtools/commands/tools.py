"""The archive, the help, triptych config and triptych shader."""
import re
import struct

from .. import meson, vulkan
from ..package import version
from ..paths import COMPILERS, PROJECT
from .user import User

CONF = "# Größe\r\nHUD = 'FPS'\r\nframe_limit = 59,94\r\n[Spiel ü]\r\nadapter = \"Grafik für alle\" ; why\r\n"
HLSL = """Texture2D t; SamplerState s; float4 tint;
float4 main(float2 uv : UV) : SV_Target { return t.Sample(s, uv) * tint; }"""
PS_1_1 = struct.pack("<8I", 0xffff0101, 66, 0xb00f0000, 5, 0x800f0000, 0xb0e40000, 0x90e40000, 0xffff)  # tex, mul


def test_the_archive_is_whole(user: User) -> None:
    output = user.run("sh", "-c", 'cd "$0" && sha256sum -c SHA256SUMS', user.release)
    assert len(output.splitlines()) + 1 == sum(path.is_file() for path in user.release.rglob("*"))
    for page in user.release / "README.md", *user.release.glob("docs/*.md"):
        for link in re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text()):
            assert (page.parent / link).exists(), f"{page.name} links to {link}"
    assert not any(bytes(PROJECT) in path.read_bytes() for path in user.release.glob("[bx]*/*"))


def test_the_headers_compile_as_c_and_cpp(user: User) -> None:
    for language in "c", "c++":
        user.run("x86_64-w64-mingw32-gcc", "-x", language, "-Wall", "-Wextra", "-Werror", "-fsyntax-only",
                 "-idirafter", "/usr/include", user.release / "include/triptych/vulkan.h")


def test_help_and_typos(user: User) -> None:
    commands = re.findall(r"^  (\w+) ", user.triptych("--help"), re.M)
    manual = (PROJECT / "docs/command.md").read_text() + (PROJECT / "docs/ci.md").read_text()
    assert len(commands) == 8 and user.triptych("--version") == f"triptych {version()}\n"
    for command in commands:
        text = user.triptych(command, "--help")
        assert text.startswith(f"Usage: triptych {command} ") and "Exit status" in text
        assert [word for word in [f"triptych {command}", *re.findall(r"--\w+", text)] if word not in manual] == []
    user.refused("instal", saying='Did you mean "install"?')
    user.refused("capture", "--frame", "1", saying="Did you mean --frames?")
    user.refused("compare", "--mask", saying="needs a value")


def test_the_settings_table_in_the_docs_is_current(user: User) -> None:
    assert f"\n\n{user.triptych('config', '--markdown')}\n" in (PROJECT / "docs/settings.md").read_text(), \
        "Replace the table in docs/settings.md."


def test_config_names_each_source_in_any_encoding(user: User) -> None:
    game = user.subject()
    for encoding in "utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252":
        (user.folder / "triptych.conf").write_bytes(CONF.encode(encoding))
        output = re.sub(" +#", " #", user.triptych("config", game, env={"TRIPTYCH_VSYNC": "no"}))
        for line in ("hud = fps # triptych.conf, line 2", "frame_limit = 59.94 # triptych.conf, line 3",
                     'adapter = "Grafik für alle" # triptych.conf, line 5', "vsync = off # TRIPTYCH_VSYNC",
                     "# How much the log says.\nlog_level = warning # default"):
            assert f"{line}\n" in output, f"{encoding}: {line}"
    assert "Grafik für alle" in user.on_windows("config", game) and "Grafik" not in user.triptych("config")


def test_config_warns_and_applies_the_rest(user: User) -> None:
    (user.folder / "triptych.conf").write_text("hud = fsp\nframelimit = 30\nvideo_memory = 4,096\nvsync = on\n")
    output = user.triptych("config", status=1)
    advice = re.findall(r'line (\d): .*Did you mean "(\w+)"', output)
    assert advice == [("1", "fps"), ("2", "frame_limit"), ("3", "4096")]
    assert "vsync = on " in output and "video_memory = 0 " in output


def test_shader_translates_all_three_kinds(user: User) -> None:
    (user.folder / "a.hlsl").write_text(HLSL)
    (user.folder / "é.sm1").write_bytes(PS_1_1)
    for compiler in COMPILERS.glob("*.dll"):
        user.wine.add(compiler)
    user.run("wine", user.wine.add(meson.tool("x64", "dxc")), "a.hlsl", "a.dxil", "-E main -T ps_6_0",
             env=user.wine.env)
    user.run("wine", user.wine.add(meson.tool("x64", "fxc")), "ps_5_0", "a.hlsl", "a.h",
             env=user.wine.env | {"WINEDLLOVERRIDES": "d3dcompiler_47=n"})
    (user.folder / "a.dxbc").write_bytes(bytes(int(word, 0) for word in re.findall(
        r"\w+", (user.folder / "a.h").read_text().rpartition("{")[2])))

    for name in "é.sm1", "a.dxbc", "a.dxil":
        assert "sample" in user.triptych("shader", name).lower()
        assert "After lower_bindings" in user.triptych("shader", name, "--print", "passes")
        assert "OpImageSampleImplicitLod" in user.triptych("shader", name, "--print", "spirv")
        assert "texture(" in user.triptych("shader", name, "--print", "glsl")
        assert user.triptych("shader", name, "--save", "out/a.spv") == ""
        assert vulkan.spirv_problems(user.folder / "out/a.spv") == ""
        (user.folder / "cut").write_bytes((user.folder / name).read_bytes()[:-8])
        user.refused("shader", "cut", saying="no valid shader", status=1)
    user.refused("shader", "a.hlsl", saying="Compile HLSL", status=1)
    user.refused("shader", "a.dxbc", "--print=glsl", saying="spirv-cross is not in PATH", env={"PATH": "/nowhere"})


def test_a_dump_can_be_translated_again(user: User) -> None:
    sample = meson.programs("x64", "sample-")["d3d11"]
    meson.build("x64", sample)
    user.on_wine("capture", "--frames=1", "--out=out", user.wine.add(sample),
                 env={"TRIPTYCH_SHADER_DUMP": f'"{user.folder}/dump"'})
    shaders = list(user.folder.glob("dump/*.cso"))
    assert len(shaders) == 2
    for shader in shaders:
        assert user.triptych("shader", shader) and list(user.folder.glob(f"dump/{shader.stem}-*.spv"))
