"""The files in tests/released, which earlier releases wrote, must open in full with today's triptych command."""
import json
import re
import shutil
import tempfile
from collections.abc import Iterator
from pathlib import Path

from . import meson, process
from .paths import PROJECT
from .results import Result, Selection, judged

SAMPLES = PROJECT / "tests/released/v1"
ASSIGNMENT = re.compile(r"^(\w+) = (.*?) +# ", re.M)
# What the sample prefix held before triptych install changed it.
PREFIX_BEFORE_INSTALL = {
    "user.reg": 'WINE REGISTRY Version 2\n\n#arch=win64\n\n[Software\\\\Wine\\\\DllOverrides] 17\n#time=1d\n'
                '"d3d8"="builtin"\n"dinput8"="native"\n',
    "drive_c/windows/system32/d3d8.dll": "Wine's d3d8.dll in system32\n",
    "drive_c/windows/syswow64/d3d8.dll": "Wine's d3d8.dll in syswow64\n",
}


def triptych(folder: Path, *arguments: str | Path) -> process.Outcome:
    return process.run([meson.command(), *arguments], folder, {}, 60)


def settings(scratch: Path) -> str:
    """No setting of the sample has its default, and each must keep its value."""
    sample = SAMPLES / "triptych.conf"
    written = set(ASSIGNMENT.findall(sample.read_text()))
    output, status = triptych(scratch, "config", "--file", sample)
    lost = written - set(ASSIGNMENT.findall(output))
    return "" if status == 0 and written and not lost else f"{output}Status {status}; lost: {sorted(lost)}"


def install_record(scratch: Path) -> str:
    """Uninstalling by the old record must restore every file and override, and leave nothing behind."""
    prefix = shutil.copytree(SAMPLES / "prefix", scratch / "prefix")
    output, status = triptych(scratch, "uninstall", "--prefix", prefix)
    files = {str(path.relative_to(prefix)): path.read_text() for path in prefix.rglob("*") if path.is_file()}
    return "" if status == 0 and files == PREFIX_BEFORE_INSTALL else f"{output}Status {status}; left: {files}"


def capture(scratch: Path) -> str:
    """Comparing the capture with a copy must decode each frame, and report the manifest's members."""
    manifest = json.loads((SAMPLES / "capture/manifest.json").read_text())
    copy, count = shutil.copytree(SAMPLES / "capture", scratch / "capture"), len(manifest["frames"])
    output, status = triptych(scratch, "compare", SAMPLES / "capture", copy)
    if status != 0 or f"{count} of {count} frames are the same" not in output:
        return f"{output}Status {status}."
    report = (copy / "report.html").read_text()
    lost = [member for member in ("triptych", "api", "adapter", "driver") if manifest[member] not in report]
    return f"The report lacks the manifest's {', '.join(lost)}." if lost else ""


def released(selection: Selection) -> Iterator[Result]:
    for test in settings, install_record, capture:
        if selection.includes(name := f"released/{test.__name__}"):
            with tempfile.TemporaryDirectory() as scratch:
                yield judged(name, test(Path(scratch)))
