"""The Vulkan drivers that tests run on, and the validation of our Vulkan calls and SPIR-V."""
import json
import os
import re
import subprocess
from pathlib import Path

from . import meson
from .paths import BUILD, cached, run_quietly, unpack_source

# tools/testbed/enter selects Mesa 26 by the search path, which tests that clear the environment need too.
LAVAPIPE = {"VK_DRIVER_FILES": "/usr/share/vulkan/icd.d/lvp_icd.json",
            **({"LD_LIBRARY_PATH": os.environ["LD_LIBRARY_PATH"]} if os.environ.get("TESTBED_MESA") == "26" else {})}
VALIDATION = {
    "VK_INSTANCE_LAYERS": "VK_LAYER_KHRONOS_validation",
    "VK_KHRONOS_VALIDATION_VALIDATE_SYNC": "true",
    "VK_KHRONOS_VALIDATION_REPORT_FLAGS": "error,warn",
    "VK_KHRONOS_VALIDATION_ENABLE_MESSAGE_LIMIT": "false",
    # A pixel shader may write a slot that has no render target, in Direct3D and in Vulkan.
    "VK_KHRONOS_VALIDATION_MESSAGE_ID_FILTER": "Undefined-Value-ShaderOutputNotConsumed",
}
VALIDATION_MESSAGE = re.compile(r"Validation (Error|Warning)|VUID-|SYNC-HAZARD")

TEST_LAYER = "VK_LAYER_TRIPTYCH_test", "tests/libtest-layer.so"

# Steam Deck, RX 6800, RX 7900, RX 580 and HD 7870; HD 530, Iris Xe and Arc A770.
RADEONS = ["vangogh", "navi21", "navi31", "polaris10", "pitcairn"]
INTELS = ["skl", "tgl", "dg2"]
CHIPS = RADEONS + INTELS
SHIMS = {"radeon": "src/amd/drm-shim/libamdgpu_noop_drm_shim.so", "intel": "src/intel/tools/libintel_noop_drm_shim.so"}
MESA_OPTIONS = ["buildtype=release", "optimization=1", "tools=drm-shim,intel", "vulkan-drivers=amd", "gallium-drivers=",
                "platforms=", "llvm=disabled", "glx=disabled", "opengl=false", "egl=disabled", "gbm=disabled",
                "expat=disabled", "xmlconfig=disabled", "zstd=disabled", "shader-cache=disabled"]
MESA_EDITS = [
    # Without kernel timelines the driver keeps semaphore values itself, so they advance.
    ("src/drm-shim/device.c", "   case DRM_CAP_SYNCOBJ_TIMELINE:\n      gc->value = 1;",
     "      gc->value = 1;\n      return 0;\n"
     "   case DRM_CAP_SYNCOBJ_TIMELINE:\n   case DRM_CAP_ADDFB2_MODIFIERS:\n      gc->value = 0;"),
    # The shim never reuses the addresses of memory that was mapped.
    ("src/drm-shim/device.c", "(4ull * 1024 * 1024 * 1024)", "(1ull << 40)"),
    # A DMA ring, for RADV_PERFTEST=transfer_queue. On these chips its version is that of the graphics ring less five.
    ("src/amd/drm-shim/amdgpu_noop_drm_shim.c", "   case AMDGPU_HW_IP_COMPUTE:\n",
     "   case AMDGPU_HW_IP_DMA:\n      *out = amdgpu_dev->hw_ip_gfx;\n      out->hw_ip_version_major -= 5;\n"
     "      out->hw_ip_version_minor = out->hw_ip_version_major == 5 ? 2 : 0;\n"
     "      out->ip_discovery_version = 0;\n      break;\n   case AMDGPU_HW_IP_COMPUTE:\n"),
    # Intel's shim is built with Intel's other tools, and only they need expat.
    ("meson.build", "if with_intel_tools and not dep_expat.found()", "if false"),
]


def build_shims(scratch: Path) -> Path:
    source = unpack_source("mesa", scratch)
    for file, old, new in MESA_EDITS:
        text = (source / file).read_text()
        if old not in text:
            raise SystemExit(f"Mesa's {file} has changed, and no longer has: {old}")
        (source / file).write_text(text.replace(old, new))
    run_quietly("meson", "setup", "build", source, *(f"-D{option}" for option in MESA_OPTIONS), cwd=scratch)
    run_quietly("ninja", "-C", "build", *SHIMS.values(), cwd=scratch)
    (scratch / "shims").mkdir()
    for driver, shim in SHIMS.items():
        (scratch / "build" / shim).rename(scratch / "shims" / f"{driver}.so")
    return scratch / "shims"


def on_shim(chip: str) -> dict[str, str]:
    """Mesa's real driver for a chip, on drm-shim's fake kernel device: it records and compiles, and runs nothing."""
    driver, variable = ("intel", "INTEL_STUB_GPU_PLATFORM") if chip in INTELS else ("radeon", "AMDGPU_GPU_ID")
    shims = cached("drm-shims", "Building drm-shim from Mesa's source", build_shims)
    return {"LD_PRELOAD": str(shims / f"{driver}.so"), variable: chip, "MESA_VK_WSI_DEBUG": "sw,linear",
            "VK_DRIVER_FILES": f"/usr/share/vulkan/icd.d/{driver}_icd.json"}


def offer_layer(name: str, library: str) -> dict[str, str]:
    """Build a layer of ours, and return the variable with which the loader finds it."""
    meson.build("linux", library)
    folder = BUILD / "layers"
    folder.mkdir(exist_ok=True)
    (folder / f"{name}.json").write_text(json.dumps({"file_format_version": "1.1.2", "layer": {
        "name": name, "type": "GLOBAL", "library_path": str(BUILD / "linux" / library), "api_version": "1.4.0",
        "implementation_version": "1", "description": "For Triptych's tests"}}))
    return {"VK_ADD_LAYER_PATH": str(folder)}


def spirv_problems(shader: Path) -> str:
    done = subprocess.run(["spirv-val", "--target-env", "vulkan1.3", "--scalar-block-layout", shader],
                          capture_output=True, text=True, check=False)
    return f"{shader}: {done.stdout}{done.stderr}" if done.returncode else ""
