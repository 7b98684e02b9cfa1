"""Makes the release archive. The same commit gives the same bytes, wherever it is built."""
import argparse
import gzip
import hashlib
import io
import os
import re
import tarfile
import tempfile
from pathlib import Path

from . import meson
from .paths import BUILD, PROJECT, progress, run_quietly

OLDEST_GLIBC = (2, 34)
DATE = 1704067200  # of every file in the archive: 1 January 2024
# What is compiled into the release, by the Debian package whose notice comes with it.
LICENCES = {"directx-headers": "directx-headers-dev", "jsmn": "libjsmn-dev", "mingw-w64": "mingw-w64-common",
            "spirv-headers": "spirv-headers", "stb": "libstb-dev", "volk": "libvulkan-volk-dev",
            "vulkan-headers": "libvulkan-dev", "vulkan-memory-allocator": "libvulkan-memory-allocator-dev",
            "xxhash": "libxxhash-dev"}


def version() -> str:
    return str(re.findall(r" version: '([^']+)'", (PROJECT / "meson.build").read_text())[0])


def check_glibc(program: Path) -> None:
    for major, minor, symbol in re.findall(r"GLIBC_(\d+)\.(\d+)\S* +(\w+)", run_quietly("objdump", "-T", program)):
        if (int(major), int(minor)) > OLDEST_GLIBC:
            raise SystemExit(f"The command needs {symbol} of glibc {major}.{minor}. See src/cli/os/older_glibc.c.")


def contents() -> dict[str, bytes]:
    """The release's files, by their paths in the archive."""
    check_glibc(meson.command("x64", "x86"))
    built = [f"{'bin' if '/cli/' in target else kind}/{Path(target).name}"
             for kind, targets in meson.RELEASED.items() for target in targets]
    written = [PROJECT / "README.md", PROJECT / "LICENSE", *PROJECT.glob("docs/*"), *PROJECT.glob("include/*/*.h")]
    sources = {name: PROJECT / "dist" / name for name in built}
    sources |= {str(path.relative_to(PROJECT)): path for path in written}
    sources |= {f"licences/{name}.txt": Path("/usr/share/doc", debian, "copyright")
                for name, debian in LICENCES.items()}
    sources["licences/Apache-2.0.txt"] = Path("/usr/share/common-licenses/Apache-2.0")
    files = {name: sources[name].read_bytes() for name in sorted(sources)}
    sums = "".join(f"{hashlib.sha256(data).hexdigest()}  {name}\n" for name, data in files.items())
    return files | {"SHA256SUMS": sums.encode()}


def archive() -> Path:
    top, files = f"triptych-{version()}", contents()
    path = BUILD / "package" / f"{top}.tar.gz"
    path.parent.mkdir(exist_ok=True)
    with gzip.GzipFile(path, "wb", mtime=0) as packed, tarfile.open(fileobj=packed, mode="w") as tar:
        for name, data in files.items():
            entry = tarfile.TarInfo(f"{top}/{name}")
            entry.size, entry.mtime = len(data), DATE
            entry.mode = 0o755 if name.startswith(("bin/", "x64/", "x86/")) else 0o644
            tar.addfile(entry, io.BytesIO(data))
    path.with_name(f"{path.name}.sha256").write_text(f"{hashlib.sha256(path.read_bytes()).hexdigest()}  {path.name}\n")
    return path


def checksums(path: Path) -> set[str]:
    with tarfile.open(path) as tar:
        sums = tar.extractfile(tar.getmembers()[-1])
        return set(sums.read().decode().splitlines()) if sums else set()


def reproduce(ours: Path) -> int:
    with tempfile.TemporaryDirectory(prefix="triptych ") as scratch:
        clone = Path(scratch, "another clone")
        progress("Building the last commit again, in a new clone and without ccache")
        run_quietly("git", "clone", "--quiet", PROJECT.as_uri(), clone)
        run_quietly(clone / "dev", "package", cwd=clone, env=os.environ | {"CCACHE_DISABLE": "1"})
        theirs = clone / ours.relative_to(PROJECT)
        if theirs.read_bytes() == ours.read_bytes():
            print("The clone's archive has the same bytes.")
            return 0
        differing = sorted(line.split()[1] for line in checksums(theirs) - checksums(ours))
        print("The clone's archive differs in:", *differing)
        return 1


def package(args: argparse.Namespace) -> int:
    path = archive()
    print(path.relative_to(PROJECT), flush=True)
    return reproduce(path) if args.reproduce else 0


def add_options(parser: argparse.ArgumentParser) -> None:
    parser.description = "Make the release archive in build/package."
    parser.add_argument("--reproduce", action="store_true",
                        help="build it again from a git clone, without ccache, and compare the bytes")
    parser.set_defaults(run=package)
