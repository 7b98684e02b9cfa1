"""Translates the bytecode of tests/shader on Linux, under the sanitizers. fxc and dxc compile it first."""
import os
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from .. import meson, process, programs
from ..paths import COMPILERS, PROJECT
from ..results import Result, Selection
from ..wine import Wine


@cache
def bytecode() -> Path:
    """A folder with every shader of the tests, compiled."""
    folder = programs.dump_folder("shader")
    compiler = meson.programs("x64", "api-")["shaders"]
    meson.build("x64", compiler)
    with Wine([*meson.dlls("x64"), *COMPILERS.glob("*.dll")], "x64") as wine:
        output, status = wine.run([wine.add(compiler), "every_instruction_is_tested"], programs.SILENCE,
                                  {"TEST_SOURCE": f"Z:{PROJECT}", "SHADER_TEST_BYTECODE": f"Z:{folder}"})
    if status != 0:
        raise SystemExit(output)
    return folder


def translation(selection: Selection) -> Iterator[Result]:
    folder = bytecode()
    base = os.environ | programs.SANITIZERS | {"SHADER_TEST_BYTECODE": str(folder)}
    for program, path in programs.build_programs("shader", "sanitize", "shader-", selection).items():
        def launch(arguments: list[str], env: dict[str, str]) -> process.Outcome:
            return process.run([path, *arguments], folder, base | env, 20 * programs.SILENCE)

        yield from programs.run_program(program, launch, selection)
    yield from programs.check_dumps("shader", folder)
