"""Checks that a layer of src/ depends only on lower layers: in its includes, its declarations and its symbols."""
import json
import re
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path

from . import meson
from .paths import PROJECT, run_quietly

# A folder may depend on itself, and on the folders of lower ranks.
RANKS = {"base": 0, "shader": 1, "gpu": 2, "adapter": 3, "dxgi": 4, "d3d8": 5, "d3d11": 5, "d3d12": 5, "d3d10": 6,
         "interop": 6, "shim": 7, "start": 7, "cli": 7}
VULKAN_CALL = re.compile(r"\bvk[A-Z]\w+\(")
INCLUDE = re.compile(r'^#include "([^"]+)"', re.M)
COMMENT = re.compile(r"/\*.*?\*/", re.S)
PROTOTYPE = re.compile(r"^(?!static\b|typedef\b)\w[\w \n*]*?\b(\w+)\([^;{}]*\);", re.M)
EXTERN = re.compile(r"\bextern\b(?:[^;{}]|\{[^{}]*\})*;")


def may_use(layer: str, other: str) -> bool:
    if layer == "d3d10" and other in ("d3d8", "d3d12"):
        return False
    return other == layer or RANKS[other] < RANKS[layer]


def include_problems(path: Path, text: str) -> Iterator[str]:
    layer = path.parts[1]
    for name in INCLUDE.findall(text):
        other = name.split("/")[0]
        if ".." in name or (other in RANKS and not may_use(layer, other)):
            yield f"{path} includes {name}, which is not below it.\n"
    if layer not in ("adapter", "gpu") and (call := VULKAN_CALL.search(text)):
        yield f"{path} calls {call[0]}); only adapter/ and gpu/ call Vulkan.\n"


def declared_names(text: str) -> set[str]:
    code = COMMENT.sub("", text)
    variables = (name for extern in EXTERN.findall(code) for name in re.findall(r"(\w+)(?:\[[^]]*\])*[,;]", extern))
    return {*PROTOTYPE.findall(code), *variables}


def symbol_problems(sources: dict[Path, str], objects: dict[Path, Path]) -> Iterator[str]:
    """Finds what gets past the includes: a local prototype or extern for something that another layer defines.

    `objects` maps object files to their sources. Their symbols give every definition and every use, even those that
    macros generate. The sources add the declarations that no object of their own layer uses.
    """
    wanted = {path: declared_names(text) for path, text in sources.items()}
    definers: dict[str, set[str]] = {}
    listing = run_quietly("x86_64-w64-mingw32-nm", "--extern-only", "--portability", "--print-file-name", *objects)
    for file, name, kind in re.findall(r"^(.*): (\w+) (\w)", listing, re.M):
        source = objects[Path(file)]
        if kind == "U":
            wanted.setdefault(source, set()).add(name)
        else:
            definers.setdefault(name, set()).add(source.parts[1])
    for path, names in wanted.items():
        for name in sorted(names & definers.keys()):
            if not any(may_use(path.parts[1], layer) for layer in definers[name]):
                yield f"{path} declares or uses {name} of {min(definers[name])}/, which is not below it.\n"


def built_objects() -> dict[Path, Path]:
    folder = meson.configure("x64")
    entries = json.loads((folder / "compile_commands.json").read_text())
    sources = {folder / entry["output"]: (folder / entry["file"]).resolve().relative_to(PROJECT) for entry in entries
               if entry["output"].startswith("src/") and entry["output"].endswith(".obj")}
    objects = {output: source for output, source in sources.items() if source.parts[0] == "src"}
    meson.build("x64", *objects)
    return objects


# Each is wrong in src/d3d11/, where `function` and `variable` belong to a higher layer or to a sibling.
SELF_TESTS = [
    "int function(void);",
    "extern int variable;",
    "int call(void)\n{\n    int function(void);\n    return function();\n}",
    "#define DECLARE(name) int name(void)\nDECLARE(function);\nint call(void) { return function(); }",
]


def self_test() -> Iterator[str]:
    if not list(include_problems(Path("src/base/any.c"), '#include "gpu/device.h"')):
        yield "The check does not notice an include that points up.\n"
    with tempfile.TemporaryDirectory() as folder:
        def compile_object(name: str, text: str) -> Path:
            output = Path(folder) / name
            subprocess.run(["x86_64-w64-mingw32-gcc", "-xc", "-c", "-o", output, "-"], input=text, text=True,
                           check=True)
            return output

        definitions = compile_object("definitions.obj", "int variable = 1; int function(void) { return 1; }")
        user = Path("src/d3d11/user.c")
        for text in SELF_TESTS:
            output = compile_object("user.obj", text)
            for layer, is_wrong in [("d3d10", True), ("d3d12", True), ("gpu", False)]:
                objects = {output: user, definitions: Path(f"src/{layer}/definitions.c")}
                if any(symbol_problems({user: text}, objects)) != is_wrong:
                    yield f"The check misjudges this in d3d11/, with the definition in {layer}/: {text}\n"


def problems(sources: dict[Path, str]) -> str:
    return "".join([*self_test(),
                    *(problem for path, text in sources.items() for problem in include_problems(path, text)),
                    *symbol_problems(sources, built_objects())])
