"""The little of libclang's C API (clang-c/Index.h) that the lint needs: a file's syntax tree and its types."""
import ctypes
from collections.abc import Iterator
from contextlib import contextmanager
from ctypes import c_char_p, c_int, c_longlong, c_uint, c_void_p
from enum import IntEnum
from functools import cache
from pathlib import Path
from typing import Any


class CursorKind(IntEnum):
    IMPLICIT_CAST = 100  # CXCursor_UnexposedExpr, which also stands for a designated initialiser
    PARENTHESES = 111
    CAST = 117


class TypeKind(IntEnum):
    VOID = 2
    BOOL = 3  # the first of the integers
    INT128 = 20  # the last of them
    POINTER = 101
    RECORD = 105
    ENUM = 106
    FUNCTION = 111  # with a prototype


class _String(ctypes.Structure):
    _fields_ = [("data", c_void_p), ("flags", c_uint)]


class _Location(ctypes.Structure):
    _fields_ = [("pointers", c_void_p * 2), ("offset", c_uint)]


class Type(ctypes.Structure):
    _fields_ = [("kind", c_int), ("data", c_void_p * 2)]

    def __str__(self) -> str:
        return _text("getTypeSpelling", self)

    def canonical(self) -> "Type":
        return _type("getCanonicalType", self)

    def pointee(self) -> "Type":
        return _type("getPointeeType", self)

    def size(self) -> int:
        """In bytes; negative for an incomplete type."""
        return int(_call("Type_getSizeOf", c_longlong, self))

    def declaration(self) -> "Cursor":
        cursor: Cursor = _call("getTypeDeclaration", Cursor, self)
        return cursor

    def result(self) -> "Type":
        return _type("getResultType", self)

    def parameters(self) -> list["Type"]:
        return [_type("getArgType", self, index) for index in range(_call("getNumArgTypes", c_int, self))]

    def calling_convention(self) -> int:
        return int(_call("getFunctionTypeCallingConv", c_int, self))

    def is_variadic(self) -> bool:
        return bool(_call("isFunctionTypeVariadic", c_uint, self))


class Cursor(ctypes.Structure):
    _fields_ = [("kind", c_int), ("extra", c_int), ("data", c_void_p * 3)]

    def name(self) -> str:
        return _text("getCursorSpelling", self)

    def value_type(self) -> Type:
        return _type("getCursorType", self)

    def location(self) -> tuple[Path, int]:
        """The file and the line; for the result of a macro, those of the outermost macro's use."""
        file, line = c_void_p(), c_uint()
        _call("getExpansionLocation", None, _call("getCursorLocation", _Location, self), ctypes.byref(file),
              ctypes.byref(line), None, None)
        return Path(_text("getFileName", file)), line.value

    def is_in_system_header(self) -> bool:
        return bool(_call("Location_isInSystemHeader", c_int, _call("getCursorLocation", _Location, self)))

    def children(self) -> list["Cursor"]:
        found = []

        def visit(child: Cursor, _parent: Cursor, _data: int) -> int:
            found.append(Cursor.from_buffer_copy(child))
            return 1  # CXChildVisit_Continue

        _call("visitChildren", c_uint, self, _Visitor(visit), None)
        return found


_Visitor = ctypes.CFUNCTYPE(c_int, Cursor, Cursor, c_void_p)


@cache
def _library() -> Path:
    return max(Path("/usr/lib").glob("llvm-*/lib/libclang-[0-9]*.so.1"))


@cache
def _function(name: str, result: Any) -> Any:
    function = ctypes.CDLL(str(_library()))[f"clang_{name}"]
    function.restype = result
    return function


def _call(name: str, result: Any, *arguments: Any) -> Any:
    return _function(name, result)(*arguments)


def _type(name: str, *arguments: Any) -> Type:
    result: Type = _call(name, Type, *arguments)
    return result


def _text(name: str, *arguments: Any) -> str:
    string = _call(name, _String, *arguments)
    text: bytes = _call("getCString", c_char_p, string) or b""
    _call("disposeString", None, string)
    return text.decode()


class ParseError(Exception):
    pass


def _errors(unit: c_void_p) -> Iterator[str]:
    error, with_location = 3, 1  # CXDiagnostic_Error, CXDiagnostic_DisplaySourceLocation
    for index in range(_call("getNumDiagnostics", c_uint, unit)):
        diagnostic = c_void_p(_call("getDiagnostic", c_void_p, unit, index))
        if _call("getDiagnosticSeverity", c_int, diagnostic) >= error:
            yield _text("formatDiagnostic", diagnostic, with_location)


@contextmanager
def parse(file: Path, arguments: list[str]) -> Iterator[Cursor]:
    """Yields the root of the file's syntax tree. Raises ParseError if the file does not compile."""
    index = c_void_p(_call("createIndex", c_void_p, 0, 0))
    arguments = [*arguments, f"-resource-dir={max(_library().parent.glob('clang/*'))}"]  # has stddef.h and the like
    words = (c_char_p * len(arguments))(*(word.encode() for word in arguments))
    unit = c_void_p(_call("parseTranslationUnit", c_void_p, index, bytes(file), words, len(words), None, 0, 0))
    try:
        if errors := list(_errors(unit)) if unit else [f"libclang cannot read {file}."]:
            raise ParseError("\n".join(errors))
        yield _call("getTranslationUnitCursor", Cursor, unit)
    finally:
        _call("disposeTranslationUnit", None, unit)
        _call("disposeIndex", None, index)
