"""The barrier checker of tests/checker, a Vulkan layer: see docs/reliability.md."""
LAYER = "VK_LAYER_TRIPTYCH_checker", "tests/checker/libchecker-layer.so"
MESSAGE = "Barrier checker:"


def beside_validation(variables: dict[str, str]) -> dict[str, str]:
    """Add the checker to a test's variables, unless they turn the layers off."""
    layers = variables.get("VK_INSTANCE_LAYERS", "")
    if not layers:
        return variables
    with_checker = layers if LAYER[0] in layers else f"{layers}:{LAYER[0]}"
    return variables | {"VK_INSTANCE_LAYERS": with_checker, "TRIPTYCH_DECLARE_ACCESSES": "on"}
