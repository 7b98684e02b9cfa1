"""Tests of the triptych command, as a user meets it: from the unpacked archive, in folders with awkward names."""
import traceback
from collections.abc import Iterator

from ..results import Result, Selection, judged
from . import capturing, comparing, doctor, installing, running, tools
from .user import User


def command_tests(selection: Selection) -> Iterator[Result]:
    cases = {f"commands/{module.__name__.rpartition('.')[2]}/{name.removeprefix('test_')}": function
             for module in (installing, running, doctor, tools, capturing, comparing)
             for name, function in vars(module).items() if name.startswith("test_")}
    if chosen := [name for name in cases if selection.includes(name)]:
        with User() as user:
            for name in chosen:
                try:
                    cases[name](user.in_new_folder())
                    yield judged(name, "")
                except Exception:
                    yield judged(name, f"{traceback.format_exc()}\nThe last command printed:\n{user.output}")
