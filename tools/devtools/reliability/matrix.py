"""The API tests and the clients as on other drivers, and every scene of the benchmark on each Radeon and Intel chip."""
import argparse
import os
import re
from collections.abc import Iterator
from functools import cache
from unittest import mock

from PIL import Image

from .. import bench, clients, meson, pictures, programs, vulkan
from ..paths import BUILD, PROJECT, run_quietly
from ..results import Result, Selection, Tally, judged
from ..vulkan import CHIPS
from ..wine import Wine

TESTS = ["api/d3d8", "api/d3d10", "api/d3d11", "api/d3d12", "api/dxgi", "api/shaders"]
CLIENTS = ["clients/imgui", "clients/sdl", "clients/irrlicht"]
VENDORS = ["nvidia", "intel", "amd"]
QUEUES = {"queues": {"TEST_QUEUE_FAMILIES": "3", "TEST_QUEUE_SEED": "1"},
          "late-compute": {"TEST_QUEUE_FAMILIES": "3", "TEST_LATE_QUEUE": "1"},
          "late-transfer": {"TEST_QUEUE_FAMILIES": "3", "TEST_LATE_QUEUE": "2"}}

NEVER = "-x86|repeats"  # the layer is a 64-bit library, and "repeats" compares a driver with itself
NEED_BUFFERS = "a_million_descriptors|a_raw_view_reads_as_typed"
# The tests to skip without an extension, or on a driver profile that lacks the feature that they test.
NOT_APPLICABLE = {
    "intel": f"{NEED_BUFFERS}|what_lavapipe_lacks|dx(bc|il)_doubles|dxil_llvm|dxil_model6",  # types of 64 bits
    **dict.fromkeys(["nvidia", "amd"], "every_mapped_heap|cpu_writes_and_reads_boxes"),  # GPU upload heaps
    "VK_EXT_calibrated_timestamps": "two_calibrations",
    "VK_EXT_conditional_rendering": "d3d12/.*predicate",
    "VK_EXT_custom_border_color": "samplers_never_run_out",
    "VK_EXT_external_memory_host": "a_watched_buffer|pages_of_the_process",
    "VK_KHR_compute_shader_derivatives": "what_lavapipe_lacks|dxil_model6|dxil_ranges",  # shader model 6.6
    **dict.fromkeys(["VK_EXT_descriptor_buffer", "VK_EXT_mutable_descriptor_type"], NEED_BUFFERS),
    "VK_KHR_swapchain": "reaches_the_screen|ready_to_render_and_present|a_destroyed_window|resizing_follows|"
                        "full_screen_covers|shows_its_buffers_in_turn",  # which look at the window
    **dict.fromkeys(["VK_EXT_transform_feedback", "VK_EXT_vertex_attribute_divisor"], "processed_vertices"),
}
# Without these, Direct3D 11 stops at level 9, and there is no Direct3D 12.
FOR_LEVEL_10 = {"VK_EXT_transform_feedback", "VK_EXT_vertex_attribute_divisor"}
# Irrlicht draws in the order of its textures' addresses, so a pixel where the water meets a wall may go to either.
PIXELS_THAT_MAY_DIFFER = {"irrlicht-special-effects": 4}


def optional_extensions() -> list[str]:
    names = re.findall(r'"(VK_\w+)"', (PROJECT / "src/gpu/capabilities.h").read_text())
    return [name for name in names if name != "VK_EXT_robustness2"]


def absent_extensions() -> set[str]:
    """The optional extensions that lavapipe lacks anyway, so that hiding them tests nothing new."""
    offered = re.findall(r"VK_\w+", run_quietly("vulkaninfo", env=vulkan.LAVAPIPE | {"PATH": os.environ["PATH"]}))
    return set(optional_extensions()) - set(offered)


def drivers() -> dict[str, dict[str, str]]:
    """The test layer's variables for each driver profile, by name."""
    together = [name for name in optional_extensions() if name not in {*FOR_LEVEL_10, "VK_KHR_swapchain"}]
    return ({"all": {"TEST_HIDE": ",".join(together)}} | {name: {"TEST_DRIVER": name} for name in VENDORS}
            | QUEUES | {name: {"TEST_HIDE": name} for name in optional_extensions()})


def take_frames() -> dict[str, Image.Image]:
    """Load and delete the frames that the clients have saved since the last call, by name."""
    paths = [path for client in ("imgui", "irrlicht", "sdl") for path in BUILD.glob(f"pictures/{client}-*.png")]
    frames = {path.stem: Image.open(path).copy() for path in paths}
    for path in paths:
        path.unlink()
    return frames


@cache
def plain_frames() -> dict[str, Image.Image]:
    take_frames()
    for result in clients.clients(Selection(CLIENTS, f"^(?!.*({NEVER}|sdl/direct3d))")):
        if result.verdict != "passed":
            raise SystemExit(f"{result.output}\n{result.name} fails on lavapipe as it is.")
    return take_frames()


def same_frames(name: str, expected: dict[str, Image.Image]) -> Iterator[Result]:
    for client, frame in take_frames().items():
        differing = round(pictures.share_differing(frame, expected[client], 0) * frame.width * frame.height)
        problem = ""
        if differing > PIXELS_THAT_MAY_DIFFER.get(client, 0):
            folder = BUILD / "pictures" / name
            folder.mkdir(exist_ok=True)
            frame.save(folder / f"{client}.png")
            expected[client].save(folder / f"{client}-plain.png")
            problem = f"{differing} pixels are not those of plain lavapipe. Both frames are in {folder}."
        yield judged(f"{name}/same-frame/{client}", problem)


def run_on(name: str, variables: dict[str, str], args: argparse.Namespace) -> Iterator[Result]:
    lacks = ",".join(variables.values()).split(",")
    excused = "|".join([*(NOT_APPLICABLE[what] for what in lacks if what in NOT_APPLICABLE), NEVER])
    parts = ["api/d3d8", "clients/irrlicht"] if FOR_LEVEL_10 & {*lacks} else args.part or TESTS + CLIENTS
    selection = Selection(parts, f"^(?!.*({excused})).*(?:{args.only})", only_lavapipe=True)
    expected = plain_frames() if selection.may_include("clients") else {}
    layer = vulkan.offer_layer(*vulkan.TEST_LAYER) | {"VK_LOADER_LAYERS_ENABLE": vulkan.TEST_LAYER[0]}
    with mock.patch.dict(os.environ, layer | variables):
        for suite, run in ("api", programs.api), ("clients", clients.clients):
            for result in run(selection) if selection.may_include(suite) else []:
                yield result._replace(name=f"{name}/{result.name}")
    if expected:
        yield from same_frames(name, expected)


def run_scenes(chip: str) -> Iterator[Result]:
    meson.build("x64", bench.PROGRAM)
    with Wine(meson.dlls("x64")) as wine:
        wine.add(BUILD / "x64" / bench.PROGRAM)
        for scene in re.findall(r"^d3d\w+/\S+$", wine.run(["bench.exe", "list"], 60).output, re.M):
            try:
                bench.run_scene(wine, scene, ["0.05"], vulkan.on_shim(chip))
                yield judged(f"{chip}/{scene}", "")
            except RuntimeError as error:
                yield judged(f"{chip}/{scene}", str(error))


def matrix(args: argparse.Namespace) -> int:
    tally = Tally(verbose=False)
    absent = absent_extensions()
    for name in args.drivers or [name for name in [*drivers(), *CHIPS] if name not in absent]:
        for result in run_scenes(name) if name in CHIPS else run_on(name, drivers()[name], args):
            tally.add(result)
    return tally.finish()


def add_options(command: argparse.ArgumentParser) -> None:
    command.description = __doc__
    command.add_argument("drivers", nargs="*", metavar="DRIVER", choices=[*drivers(), *CHIPS],
                         help=f"an extension to hide, all (of those), {', '.join(VENDORS + CHIPS)}")
    command.add_argument("--part", action="append", help="only this suite or program; it may be given several times")
    command.add_argument("--only", default="", metavar="REGEX", help="run the tests whose names match")
    command.set_defaults(run=matrix)
