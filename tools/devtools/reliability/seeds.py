"""The seed inputs of each fuzzer. The fuzzers fix up checksums, so checksums are zero here."""
import json
import re
import struct
from collections.abc import Callable, Iterator

from .. import shaders
from ..paths import PROJECT

CODE_PARTS = (b"SHEX", b"SHDR", b"DXIL")
UNREAD_PARTS = (b"STAT", b"RDEF", b"HASH", b"PSV0", b"ILDB", b"ILDN")


def words(*values: int) -> bytes:
    return struct.pack(f"<{len(values)}I", *values)


def container(parts: list[bytes]) -> bytes:
    offsets = [32 + 4 * len(parts) + sum(map(len, parts[:i])) for i in range(len(parts) + 1)]
    return b"DXBC" + bytes(16) + words(1, offsets[-1], len(parts), *offsets[:-1]) + b"".join(parts)


def bytecode(is_dxil: bool) -> Iterator[bytes]:
    """The shader tests, without the parts that are never read, and with their code last."""
    for path in sorted(shaders.bytecode().glob("*.bin")):
        code = path.read_bytes()
        offsets = struct.unpack_from(f"<{struct.unpack_from('<I', code, 28)[0]}I", code, 32)
        parts = [code[at:at + 8 + struct.unpack_from("<I", code, at + 4)[0]] for at in offsets]
        parts = sorted((part for part in parts if part[:4] not in UNREAD_PARTS), key=lambda p: p[:4] in CODE_PARTS)
        if parts[-1].startswith(b"DXIL") == is_dxil:
            yield container(parts)


def sm1() -> Iterator[bytes]:
    """The unit test's shaders, and each opcode in each version."""
    for sample in re.findall(r"0xfff[ef]01.*?END", (PROJECT / "tests/unit/sm1/tokens.c").read_text(), re.S):
        yield words(*(int(token, 0) for token in re.findall(r"(\w+),", re.sub(r"/\*.*?\*/", "", sample))), 0xffff)
    rows = re.findall(r"X\(\w+, (\w+), (\d), (\d), \w+\)", (PROJECT / "src/shader/sm1/tokens.h").read_text())
    for version, target in (0xfffe0101, 0x800f0001), (0xffff0103, 0xb00f0002), (0xffff0104, 0x800f0001):
        for opcode, targets, sources in rows:
            yield words(version, int(opcode, 0), *[target] * int(targets), *[0x90e40000] * int(sources), 0xffff)


def declaration() -> Iterator[bytes]:
    stream, data, constants, extension, end = 1 << 29, 2 << 29, 4 << 29, 5 << 29, 0xffffffff
    yield words(stream, *(data | kind << 16 | 2 * kind for kind in range(8)), end)
    yield words(stream | 1, data | 1 << 28 | 2 << 16, data | 3, constants | 1 << 25 | 5, 1, 2, 3, 4, end)
    yield words(stream | 1 << 28, 3 << 29, extension | 1 << 24, 7, 0, end)
    yield words(0x55551ffe)


def root_signature() -> Iterator[bytes]:
    for version in 1, 2, 3:
        flags = [0] if version > 1 else []
        details = [words(2, 80) + words(0, 4, 0, 0, *flags, 0) + words(1, 0xffffffff, 2, 1, *flags, 0xffffffff),
                   words(0, 0, 4), words(1, 0, *flags), words(7, 3, *flags)]
        offsets = [72 + sum(map(len, details[:i])) for i in range(5)]
        rows = b"".join(words(kind, kind, offset) for kind, offset in zip((0, 1, 2, 4), offsets))
        part = words(version, 4, 24, 2, offsets[4], 1) + rows + b"".join(details)
        part += b"".join(words(0x15, 1, 1, 1, 0, 1, 1, 0, 0, 0, slot, 0, 0, *[0] * (version == 3)) for slot in (0, 1))
        yield container([b"RTS0" + words(len(part)) + part])


def pipeline_library() -> Iterator[bytes]:
    header = b"Triptych D12" + words(1, 0, 0, 2) + bytes(44)
    yield header
    yield header + b"".join(words(len(name), 8) + name + bytes(8) for name in (b"a\0", b"sky\0", b""))


def cache() -> Iterator[bytes]:
    records = [b"Tri1" + words(size, size, 0, 7, 0, 1 + size % 2, 0) + bytes(16 + size) for size in (0, 4, 33, 300)]
    yield b"".join(records)
    yield records[3][:100] + records[1] + b"noise" + records[1]
    yield b"".join(records) * 8


def settings() -> Iterator[bytes]:
    keys = re.findall(r'\b[A-Z]+\(([a-z0-9_]+), "([^"]*)', (PROJECT / "src/base/settings.h").read_text())
    yield "".join(f"{key} = {value}\n" for key, value in keys).encode()
    text = 'version = 1\r\n# note\n[Game.exe]\nlog_file = "é; b" ; c\ncapture_frames=1,5-9\nvendor_id=0x10de\n[other]\n'
    for encoding in "utf-8", "utf-8-sig", "utf-16", "utf-16-be", "latin-1":
        yield text.encode(encoding)


def exe() -> Iterator[bytes]:
    for machine in 0x14c, 0x8664:
        optional = struct.pack("<H90xI", 0x10b, 16) + bytes(14 * 8) + words(0x2000, 72, 0, 0)
        section = b".text\0\0\0" + words(0x100, 0x2000, 0x100, 384) + bytes(16)
        head = b"MZ" + bytes(58) + words(96) + b"Wine builtin DLL".ljust(32, b"\0")
        head += b"PE\0\0" + struct.pack("<HH12xHH", machine, 1, len(optional), 0x2102) + optional + section
        yield head + words(72, 0, 0, 0, 1) + b"d3d11.dll\0@(#)Triptych 0.1.0\0" + "D3D12.dll".encode("utf-16-le")


def manifest() -> Iterator[bytes]:
    frames = [{"frame": 1, "file": "frame-000001.png"}, {"file": "../b.png", "size": [4, 4]}]
    yield json.dumps({"format": 1, "api": "d3d11", "adapter": 'a "é" \\', "driver": "d", "triptych": "0.1.0",
                      "clock": 16.6, "frames": frames}).encode()
    yield b"triptych-install 1\nfile d3d11.dll 0123abcd\noverride d3d11 \"builtin\"\nkey overrides\n"
    yield b'WINE REGISTRY\n\n[Software\\\\Wine\\\\DllOverrides] 1\n#time=1\n"d3d11"="b"\n\n[Z] 1\n@=hex:1,\\\n  2\n'


SEEDS: dict[str, Callable[[], Iterator[bytes]]] = {
    "dxbc": lambda: bytecode(False), "dxil": lambda: bytecode(True), "sm1": sm1, "declaration": declaration,
    "root_signature": root_signature, "cache": cache, "pipeline_library": pipeline_library, "settings": settings,
    "manifest": manifest, "exe": exe,
}
