"""Checks that docs/limits.md lists exactly what the code logs as unimplemented, and that no vtable slot is empty."""
import re
import subprocess
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from .paths import PROJECT

HEADERS = [Path("/usr/include/directx"), Path("/usr/share/mingw-w64/include")]  # as the build finds them
LOGGED = re.compile(r'log_unimplemented\(((?:\s*"[^"]*")+)\)')
TABLE = re.compile(r"static (?:const |struct )?(I\w+)Vtbl \w+(?: = \{(.*?)\})?;", re.S)
DEFINITION = re.compile(r"^#define (?:.*\\\n)*.*", re.M)
FILLER = re.compile(r"(I\w+)Vtbl \*vtable(?:\)\n\{| = argument;)(.*?)\n\}", re.S)  # a function that fills slots


@cache
def declarations() -> str:
    names = ["d3d8", "d3d10*", "d3d11*", "d3d12", "d3d12sdklayers", "d3dcommon", "dxgi*", "unknwnbase"]
    return "".join(path.read_text(errors="replace") for folder in HEADERS for name in names
                   for path in sorted(folder.glob(f"{name}.h")))


def methods_of(interface: str) -> list[str]:
    body = re.search(rf"(?:struct {interface}Vtbl\s*|DECLARE_INTERFACE\w*\({interface},.*\)\s*)\{{([^}}]*)\}}",
                     declarations())
    if not body:
        raise SystemExit(f"No header declares {interface}.")
    return re.findall(r"(?:STDMETHODCALLTYPE \*|STDMETHOD\(|STDMETHOD_\([^,]*, *)(\w+)", body[1])


def members_set(table: str, sources: str) -> set[str]:
    """The slots that `table` assigns. The preprocessor gets only the macros, since whole headers would be slow."""
    text = "\n".join([*DEFINITION.findall(sources), table])
    expanded = subprocess.run(["cpp", "-w", "-P"], input=text, capture_output=True, text=True, check=True).stdout
    return set(re.findall(r"(?:\.|->)\s*(\w+)\s*=", expanded))


def empty_slots(sources: dict[Path, str]) -> Iterator[str]:
    """A vtable of designated initialisers still compiles if a method is left out, and that slot is then null."""
    code = {path: re.sub(r"/\*.*?\*/", "", text, flags=re.S) for path, text in sources.items()}

    def filled_by(path: Path, text: str) -> set[str]:
        own_face_last = sorted(code, key=lambda other: other.parts[1] == path.parts[1])
        headers = "".join(code[other] for other in own_face_last if other.suffix == ".h")
        return members_set(text, headers + code[path])

    later: dict[str, set[str]] = {}
    for path, text in code.items():
        for interface, body in FILLER.findall(text):
            later.setdefault(interface, set()).update(filled_by(path, body))
    for path, text in code.items():
        for interface, table in TABLE.findall(text):
            filled = filled_by(path, table) | later.get(interface, set())
            yield from (f"{path} leaves {interface}::{method} empty.\n"
                        for method in dict.fromkeys(methods_of(interface)) if method not in filled)


def problems(sources: dict[Path, str]) -> str:
    if len(list(empty_slots({Path("src/a/b.c"): "static const IUnknownVtbl vtable = {.AddRef = add};"}))) != 2:
        return "The check does not notice a method that is left out."
    page = (PROJECT / "docs/limits.md").read_text()
    logged = {"".join(re.findall(r'"([^"]*)"', call)) for call in LOGGED.findall("".join(sources.values()))}
    listed = {row for table in re.findall(r"\| Not implemented \|.*\n.*\n((?:\|.*\n)+)", page)
              for row in re.findall(r"^\| (.*?) \|", table, re.M)}
    stubs = re.findall(r"X\([A-Z]+, \w+, (\w+)", sources[Path("src/d3d12/missing.h")])
    return "".join([
        *(f"docs/limits.md does not list: {what}\n" for what in sorted(logged - listed)),
        *(f"docs/limits.md lists what the code no longer logs: {what}\n" for what in sorted(listed - logged)),
        *(f"docs/limits.md does not name the method {name}.\n" for name in stubs if f"`{name}`" not in page),
        *(f"{path} returns E_NOTIMPL, and logs nothing as not implemented.\n" for path, text in sources.items()
          if "E_NOTIMPL" in text and path.stem != "missing" and not LOGGED.search(text)),
        *empty_slots(sources),
    ])
