"""The barrier checker of tests/checker, a Vulkan layer: see docs/reliability.md."""
import re

from .paths import PROJECT

LAYER = "VK_LAYER_TRIPTYCH_checker", "tests/checker/libchecker-layer.so"
MESSAGE = "Barrier checker:"
# State that no access depends on, and queries, which Vulkan orders by itself.
NEEDS_NO_HOOK = re.compile(r"CmdSet(?!Event)\w+|Cmd(Begin|End)Query\w*|CmdResetQueryPool|CmdWriteTimestamp2")


def beside_validation(variables: dict[str, str]) -> dict[str, str]:
    """Add the checker to a test's variables, unless they turn the layers off."""
    layers = variables.get("VK_INSTANCE_LAYERS", "")
    if not layers:
        return variables
    with_checker = layers if LAYER[0] in layers else f"{layers}:{LAYER[0]}"
    return variables | {"VK_INSTANCE_LAYERS": with_checker, "TRIPTYCH_DECLARE_ACCESSES": "on"}


def unseen_commands() -> str:
    """The commands that the core loads and the checker does not hook, whose accesses would go unchecked."""
    loaded = re.findall(r"F\(vk((?:Cmd|Queue)\w+)\)", (PROJECT / "src/adapter/functions.c").read_text())
    sources = "".join(path.read_text() for path in (PROJECT / "tests/checker").glob("*.c"))
    hooked = re.findall(r"^HOOK\(\w+, (\w+)", sources, re.M)
    return "".join(f"tests/checker has no hook for vk{name}.\n" for name in loaded
                   if name not in hooked and not NEEDS_NO_HOOK.fullmatch(name))
