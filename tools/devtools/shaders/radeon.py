"""Compares RADV's shader statistics for our translations and a peer's. See docs/performance.md."""
import argparse
import re
import statistics
from pathlib import Path
from typing import NamedTuple

from .. import meson, vulkan
from ..bench import NO_CACHES, peer_dlls
from ..clients.sdl_build import with_includes
from ..paths import COMPILERS, PROJECT, debian_source
from ..wine import Wine

REALISTIC = PROJECT / "tests/shader/realistic"
# Each side compiles only optimised (monolithic) pipelines, which are what a game ends up running.
OPTIMISED = {"RADV_DEBUG": "shaderstats,nocache", "TRIPTYCH_OPTIMISE_PIPELINES": "always", "VKD3D_DEBUG": "none",
             "DXVK_CONFIG": "dxvk.enableGraphicsPipelineLibrary = False"}
FIGURES = {"instructions": "Instructions", "cycles": "Latency", "throughput": "Inverse Throughput",
           "waves": "Subgroups per SIMD"}
BLOCK = re.compile(r"(Vertex|Pixel|Compute) Shader[^\n]*:\n\*\*\* SHADER STATS \*\*\*\n(.*?)\*{20}", re.S)
Figures = dict[str, int]


class Pipeline(NamedTuple):
    source: str
    first: str  # the entry of a vertex or a compute shader
    pixel: str = "-"


def clients() -> list[Pipeline]:
    """ImGui's and SDL's shaders. A pipeline's two share one source, so their clashing names are changed."""
    def joined(name: str, vertex: str, pixel: str) -> Pipeline:
        vertex = re.sub(r"\b(PS_INPUT|VertexShader\w+)\b", r"\1_", vertex)
        return Pipeline(re.sub(r"\bmain\b", f"{name.split('_')[0]}_vertex", vertex) + "\n" +
                        re.sub(r"\bmain\b", f"{name}_pixel", pixel), f"{name.split('_')[0]}_vertex", f"{name}_pixel")

    backend = (debian_source("imgui") / "backends/imgui_impl_dx12.cpp").read_text()
    imgui = [text.replace("\\\n", "\n") for text in re.findall(r'Shader =\s*"(.*?)";', backend, re.S)]
    sdl = debian_source("libsdl3") / "src/render/direct3d11"
    vertex = with_includes(sdl / "D3D11_VertexShader.hlsl").replace("register(b0)", "register(b1)")
    return [joined("imgui", *imgui),
            *(joined(f"sdl_{kind.lower()}", vertex, with_includes(sdl / f"D3D11_PixelShader_{kind}.hlsl"))
              for kind in ["Colors", "Textures", "Advanced"])]


def pipelines() -> list[Pipeline]:
    return [Pipeline(with_includes(file), *line.split()) for file in sorted(REALISTIC.glob("*.hlsl"))
            for line in re.findall(r"^// pipeline: (.*)", file.read_text(), re.M)] + clients()


def measure(dlls: list[Path], chosen: list[Pipeline], args: argparse.Namespace) -> dict[str, Figures]:
    """The statistics of each entry point. A vertex shader counts once, in the first pipeline that has it."""
    program = meson.tool("x64", "shader-statistics")
    with Wine([*dlls, *COMPILERS.glob("*.dll")]) as wine:
        command: list[str | Path] = [wine.add(program), args.api]
        for index, pipeline in enumerate(chosen):
            (wine.folder / f"{index}.hlsl").write_text(pipeline.source)
            command += [str(index), f"{index}.hlsl", pipeline.first, pipeline.pixel]
        env = vulkan.on_shim(args.gpu) | NO_CACHES | OPTIMISED
        if args.listing:
            env["RADV_DEBUG"] += ",shaders"
        output, status = wine.run(command, 1200, env)
    if args.listing:
        print(output)
    if status != 0:
        raise SystemExit(output[-2000:])
    found: dict[str, Figures] = {}
    for pipeline, part in zip(chosen, output.split("#pipeline ")[1:]):
        blocks = {pipeline.pixel if stage == "Pixel" else pipeline.first: text for stage, text in BLOCK.findall(part)}
        for entry, text in blocks.items():
            lines = dict(re.findall(r"^(.*): (\d+)$", text, re.M))
            found.setdefault(entry, {name: int(lines[label]) for name, label in FIGURES.items()})
    return found


def compare(args: argparse.Namespace) -> int:
    chosen = [pipeline for pipeline in pipelines() if re.search(args.only, f"{pipeline.first} {pipeline.pixel}")]
    ours, theirs = measure(meson.dlls("x64"), chosen, args), measure(peer_dlls(args.peer), chosen, args)
    entries = list(dict.fromkeys(entry for pipeline in chosen for entry in pipeline[1:] if entry != "-"))
    if missing := [entry for entry in entries if entry not in ours or entry not in theirs]:
        raise SystemExit(f"The driver printed no statistics for {', '.join(missing)}.")
    for entry in entries:
        print(f"{entry:20}", "  ".join(f"{name} {ours[entry][name]:5} /{theirs[entry][name]:5}" for name in FIGURES))
    means = {name: statistics.geometric_mean(ours[entry][name] / theirs[entry][name] for entry in entries)
             for name in FIGURES}
    fewer = sum(ours[entry]["waves"] < theirs[entry]["waves"] for entry in entries)
    print(f"{len(entries)} shaders:", ", ".join(f"{name} {mean:.3f}" for name, mean in means.items()),
          f"of the peer's; {fewer} have fewer waves")
    return 0


def add_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--api", choices=["11", "12"], default="11")
    parser.add_argument("--peer", default="dxvk", help="dxvk, or a folder of DLLs")
    parser.add_argument("--only", default="", metavar="REGEX", help="the pipelines with such an entry point")
    parser.add_argument("--gpu", default="vangogh", help="a Radeon chip")
    parser.add_argument("--listing", action="store_true", help="print the driver's code, ours and then the peer's")
