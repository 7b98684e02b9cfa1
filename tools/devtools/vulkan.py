"""The Vulkan drivers that tests run on, and the validation of our Vulkan calls and SPIR-V."""
import json
import re
import subprocess
from pathlib import Path

from . import meson
from .paths import BUILD, cached, run_quietly, unpack_source

LAVAPIPE = {"VK_DRIVER_FILES": "/usr/share/vulkan/icd.d/lvp_icd.json"}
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

RADEON_SHIM = "src/amd/drm-shim/libamdgpu_noop_drm_shim.so"
MESA_OPTIONS = ["buildtype=release", "tools=drm-shim", "vulkan-drivers=amd", "gallium-drivers=", "platforms=",
                "llvm=disabled", "glx=disabled", "opengl=false", "egl=disabled", "gbm=disabled", "expat=disabled",
                "xmlconfig=disabled", "zstd=disabled", "shader-cache=disabled"]
MESA_EDITS = [
    # Without kernel timelines the driver keeps semaphore values itself, so they advance.
    ("   case DRM_CAP_SYNCOBJ_TIMELINE:\n      gc->value = 1;",
     "      gc->value = 1;\n      return 0;\n"
     "   case DRM_CAP_SYNCOBJ_TIMELINE:\n   case DRM_CAP_ADDFB2_MODIFIERS:\n      gc->value = 0;"),
    # The shim never reuses the addresses of memory that was mapped.
    ("(4ull * 1024 * 1024 * 1024)", "(1ull << 40)"),
]


def build_radeon_shim(scratch: Path) -> Path:
    source = unpack_source("mesa", scratch)
    device = source / "src/drm-shim/device.c"
    text = device.read_text()
    for old, new in MESA_EDITS:
        if old not in text:
            raise SystemExit(f"Mesa's shim has changed, and no longer has: {old}")
        text = text.replace(old, new)
    device.write_text(text)
    run_quietly("meson", "setup", "build", source, *(f"-D{option}" for option in MESA_OPTIONS), cwd=scratch)
    run_quietly("ninja", "-C", "build", RADEON_SHIM, cwd=scratch)
    return scratch / "build" / RADEON_SHIM


def radeon(chip: str) -> dict[str, str]:
    """Mesa's real Radeon driver on drm-shim's fake kernel device: it records and compiles everything, and runs nothing.

    `chip` is vangogh (Steam Deck), navi21 (RX 6800), navi31 (RX 7900), polaris10 (RX 580) or pitcairn (HD 7870).
    """
    shim = cached(Path(RADEON_SHIM).name, "Building drm-shim from Mesa's source", build_radeon_shim)
    return {"LD_PRELOAD": str(shim), "AMDGPU_GPU_ID": chip, "MESA_VK_WSI_DEBUG": "sw,linear",
            "VK_DRIVER_FILES": "/usr/share/vulkan/icd.d/radeon_icd.json"}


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
