"""Checks each function that COM_METHOD casts into a vtable against the type of its slot.

A file is parsed for x86, where calling conventions differ, and for x64, where SIZE_T and UINT do.
"""
import re
import tempfile
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from .libclang import Cursor, CursorKind, ParseError, Type, TypeKind, parse

TARGETS = {"x86": "i686-w64-mingw32", "x64": "x86_64-w64-mingw32"}
CAST_TYPE = "com_method"  # what COM_METHOD casts to
COMMENT_OR_STRING = re.compile(r'/\*.*?\*/|//[^\n]*|"(?:\\.|[^"\\\n])*"', re.S)
DEFINE = re.compile(r"^#define (\w+)((?:.*\\\n)*.*)", re.M)


def blank(match: re.Match[str]) -> str:
    return "\n" * match[0].count("\n")


@cache
def macro_bodies(text: str) -> dict[str, set[str]]:
    """The words in each macro that `text` defines."""
    return {name: set(re.findall(r"\w+", body)) for name, body in DEFINE.findall(COMMENT_OR_STRING.sub(blank, text))}


def lines_with_casts(text: str, headers: list[str]) -> set[int]:
    """The lines of `text`, outside macro definitions, that use COM_METHOD or a macro that expands to it."""
    code = COMMENT_OR_STRING.sub(blank, text)
    bodies = {name: words for source in [*headers, text] for name, words in macro_bodies(source).items()}
    macros = {"COM_METHOD"}
    while more := {name for name, words in bodies.items() if words & macros} - macros:
        macros |= more
    return {number for number, line in enumerate(DEFINE.sub(blank, code).split("\n"), 1)
            if not line.startswith("#") and macros & set(re.findall(r"\w+", line))}


def is_integer(type_: Type) -> bool:
    return bool(TypeKind.BOOL <= type_.kind <= TypeKind.INT128 or type_.kind == TypeKind.ENUM)


def is_interface(record: Type) -> bool:
    """Microsoft's headers also declare interfaces that they do not define."""
    declaration = record.declaration()
    if record.size() < 0:
        return bool(re.match("I[A-Z]", declaration.name()))
    return any(field.name() == "lpVtbl" for field in declaration.children())


def values_match(ours: Type, slot: Type) -> bool:
    """Whether a parameter or result of type `ours` is passed, and can be read, as one of type `slot`."""
    if is_integer(ours) and is_integer(slot):
        return ours.size() == slot.size()
    if ours.kind != slot.kind:
        return False
    if ours.kind == TypeKind.POINTER:
        return pointees_match(ours.pointee(), slot.pointee())
    if ours.kind == TypeKind.FUNCTION:
        return not any(differences(ours, slot))
    return bool(ours.kind != TypeKind.RECORD or ours.declaration().name() == slot.declaration().name())


def pointees_match(ours: Type, slot: Type) -> bool:
    if TypeKind.VOID in (ours.kind, slot.kind):
        return True
    if ours.kind != TypeKind.RECORD or slot.kind != TypeKind.RECORD:
        return values_match(ours, slot)
    if is_interface(slot):
        return is_interface(ours) or not ours.declaration().is_in_system_header()
    # A method may take another version of a description, if that is no larger than what the caller passes.
    return not is_interface(ours) and ours.size() <= slot.size()


def differences(ours: Type, slot: Type) -> Iterator[str]:
    """Both are canonical function types."""
    parameters, expected = ours.parameters(), slot.parameters()
    if ours.calling_convention() != slot.calling_convention():
        yield "has another calling convention than its slot"
    if not values_match(ours.result(), slot.result()):
        yield f"returns {ours.result()}, and its slot {slot.result()}"
    if len(parameters) != len(expected) or ours.is_variadic() != slot.is_variadic():
        yield f"has {len(parameters)} parameters, and its slot {len(expected)}"
        return
    for number, (own, other) in enumerate(zip(parameters, expected), 1):
        if not values_match(own, other):
            yield f"takes {own} as parameter {number}, and its slot {other}"


def casts(cursor: Cursor, parent: Cursor) -> Iterator[tuple[Cursor, Cursor]]:
    """Each COM_METHOD cast under `cursor`, with the nearest expression around it that is not a parenthesis."""
    if cursor.kind == CursorKind.CAST and str(cursor.value_type()) == CAST_TYPE:
        yield cursor, parent
    for child in cursor.children():
        yield from casts(child, parent if cursor.kind == CursorKind.PARENTHESES else cursor)


def function_behind(type_: Type) -> Type | None:
    canonical = type_.canonical()
    function = canonical.pointee() if canonical.kind == TypeKind.POINTER else canonical
    return function if function.kind == TypeKind.FUNCTION else None


def cast_problems(cast: Cursor, parent: Cursor) -> Iterator[str]:
    """A cast that initialises or is assigned to a slot sits in an implicit conversion to the slot's type."""
    operand = cast.children()[-1]
    ours = function_behind(operand.value_type())
    slot = function_behind(parent.value_type()) if parent.kind == CursorKind.IMPLICIT_CAST else None
    while not operand.name() and operand.children():
        operand = operand.children()[0]
    if ours is None or slot is None:
        yield f"{operand.name()} cannot be checked: COM_METHOD must put a function straight into a typed slot"
    else:
        yield from (f"{operand.name()} {difference}" for difference in differences(ours, slot))


def file_problems(file: Path, headers: list[str], arguments: list[str]) -> Iterator[str]:
    unreached = lines_with_casts(file.read_text(), headers)
    for architecture, target in TARGETS.items():
        with parse(file, ["-xc", *arguments, f"--target={target}", "--sysroot=/usr", "-w"]) as root:
            for declaration in root.children():
                if declaration.is_in_system_header():
                    continue
                for cast, parent in casts(declaration, root):
                    path, line = cast.location()
                    if path == file:
                        unreached.discard(line)
                    yield from (f"{path}:{line}: {problem} ({architecture}).\n"
                                for problem in cast_problems(cast, parent))
    yield from (f"{file}:{line}: this COM_METHOD cannot be checked: no cast was compiled from it.\n"
                for line in sorted(unreached))


def problems(file: Path, headers: list[str], arguments: list[str]) -> str:
    """`headers` are the texts of the project's headers that `file` includes."""
    try:
        return "".join(file_problems(file, headers, arguments))
    except ParseError as error:
        return f"{error}\n"


SELF_TEST_HEAD = """
#include "base/com.h"
struct ours { int member; };
typedef struct { UINT first; } OLD_DESC;
typedef struct { UINT first, second; } DESC;
typedef struct { UINT first, second, third; } NEW_DESC;
struct vtable { HRESULT (STDMETHODCALLTYPE *Slot)(IUnknown *, UINT, float, SIZE_T *, const DESC *); void *Untyped; };
#define DROP(argument) 0
#define ENTRY(function) .Slot = COM_METHOD(function)
"""
GOOD_METHOD = "HRESULT STDMETHODCALLTYPE method(struct ours *, UINT, float, SIZE_T *, const DESC *);"
INITIALISER = "const struct vtable table = {.Slot = COM_METHOD(method)};"
# A change to GOOD_METHOD, the line that uses the method, and what the check must say. None: it must say nothing.
SELF_TESTS = [
    ("", "", INITIALISER, None),
    ("struct ours *", "void *", INITIALISER, None),
    ("DESC", "OLD_DESC", INITIALISER, None),
    ("STDMETHODCALLTYPE", "", INITIALISER, "calling convention"),
    ("HRESULT", "void", INITIALISER, "returns void"),
    ("UINT, ", "", INITIALISER, "has 4 parameters"),
    ("struct ours *", "GUID *", INITIALISER, "parameter 1"),
    ("UINT", "UINT64", INITIALISER, "parameter 2"),
    ("UINT", "SIZE_T", INITIALISER, "parameter 2"),
    ("UINT", "void *", INITIALISER, "parameter 2"),
    ("float", "UINT", INITIALISER, "parameter 3"),
    ("float", "double", INITIALISER, "parameter 3"),
    ("SIZE_T", "UINT64", INITIALISER, "parameter 4"),
    ("DESC", "NEW_DESC", INITIALISER, "parameter 5"),
    ("UINT, ", "", "const struct vtable table = {ENTRY(method)};", "has 4 parameters"),
    ("UINT, ", "", "void fill(struct vtable *table) { table->Slot = COM_METHOD(method); }", "has 4 parameters"),
    ("", "", "const struct vtable table = {.Untyped = COM_METHOD(method)};", "cannot be checked"),
    ("", "", "int unused = DROP(COM_METHOD(method));", "cannot be checked"),
]


def self_test(arguments: list[str]) -> str:
    """Compiles deliberate mismatches, one to a line, and returns those that the check judges wrongly."""
    lines = [re.sub(r"\b(method|table|fill)\b", rf"\g<1>{index}", f"{GOOD_METHOD.replace(old, new, 1)} {use}")
             for index, (old, new, use, _) in enumerate(SELF_TESTS)]
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "self_test.c"
        file.write_text(SELF_TEST_HEAD + "\n".join(lines))
        report = problems(file, [], arguments)
    failures = ""
    for number, (line, (*_, expected)) in enumerate(zip(lines, SELF_TESTS), SELF_TEST_HEAD.count("\n") + 1):
        said = "".join(re.findall(rf"self_test\.c:{number}: .*", report))
        if (expected not in said) if expected else said:
            failures += f"The check misjudges: {line}\n"
    return failures and failures + report
