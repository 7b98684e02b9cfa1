/* Blend states. */
#include "d3d11/device.h"
#include "d3d11/pipeline/states.h"
#include "gpu/pipeline/state.h"

#include <string.h>

static const struct factor {
    VkBlendFactor vulkan;
    bool for_colour, for_alpha;
} factors[] = {
    [D3D11_BLEND_ZERO] = {VK_BLEND_FACTOR_ZERO, true, true},
    [D3D11_BLEND_ONE] = {VK_BLEND_FACTOR_ONE, true, true},
    [D3D11_BLEND_SRC_COLOR] = {VK_BLEND_FACTOR_SRC_COLOR, true, false},
    [D3D11_BLEND_INV_SRC_COLOR] = {VK_BLEND_FACTOR_ONE_MINUS_SRC_COLOR, true, false},
    [D3D11_BLEND_SRC_ALPHA] = {VK_BLEND_FACTOR_SRC_ALPHA, true, true},
    [D3D11_BLEND_INV_SRC_ALPHA] = {VK_BLEND_FACTOR_ONE_MINUS_SRC_ALPHA, true, true},
    [D3D11_BLEND_DEST_ALPHA] = {VK_BLEND_FACTOR_DST_ALPHA, true, true},
    [D3D11_BLEND_INV_DEST_ALPHA] = {VK_BLEND_FACTOR_ONE_MINUS_DST_ALPHA, true, true},
    [D3D11_BLEND_DEST_COLOR] = {VK_BLEND_FACTOR_DST_COLOR, true, false},
    [D3D11_BLEND_INV_DEST_COLOR] = {VK_BLEND_FACTOR_ONE_MINUS_DST_COLOR, true, false},
    [D3D11_BLEND_SRC_ALPHA_SAT] = {VK_BLEND_FACTOR_SRC_ALPHA_SATURATE, true, true},
    [D3D11_BLEND_BLEND_FACTOR] = {VK_BLEND_FACTOR_CONSTANT_COLOR, true, true},
    [D3D11_BLEND_INV_BLEND_FACTOR] = {VK_BLEND_FACTOR_ONE_MINUS_CONSTANT_COLOR, true, true},
    [D3D11_BLEND_SRC1_COLOR] = {VK_BLEND_FACTOR_SRC1_COLOR, true, false},
    [D3D11_BLEND_INV_SRC1_COLOR] = {VK_BLEND_FACTOR_ONE_MINUS_SRC1_COLOR, true, false},
    [D3D11_BLEND_SRC1_ALPHA] = {VK_BLEND_FACTOR_SRC1_ALPHA, true, true},
    [D3D11_BLEND_INV_SRC1_ALPHA] = {VK_BLEND_FACTOR_ONE_MINUS_SRC1_ALPHA, true, true},
};

static const VkLogicOp logic_ops[] = {
    [D3D11_LOGIC_OP_CLEAR] = VK_LOGIC_OP_CLEAR,
    [D3D11_LOGIC_OP_SET] = VK_LOGIC_OP_SET,
    [D3D11_LOGIC_OP_COPY] = VK_LOGIC_OP_COPY,
    [D3D11_LOGIC_OP_COPY_INVERTED] = VK_LOGIC_OP_COPY_INVERTED,
    [D3D11_LOGIC_OP_NOOP] = VK_LOGIC_OP_NO_OP,
    [D3D11_LOGIC_OP_INVERT] = VK_LOGIC_OP_INVERT,
    [D3D11_LOGIC_OP_AND] = VK_LOGIC_OP_AND,
    [D3D11_LOGIC_OP_NAND] = VK_LOGIC_OP_NAND,
    [D3D11_LOGIC_OP_OR] = VK_LOGIC_OP_OR,
    [D3D11_LOGIC_OP_NOR] = VK_LOGIC_OP_NOR,
    [D3D11_LOGIC_OP_XOR] = VK_LOGIC_OP_XOR,
    [D3D11_LOGIC_OP_EQUIV] = VK_LOGIC_OP_EQUIVALENT,
    [D3D11_LOGIC_OP_AND_REVERSE] = VK_LOGIC_OP_AND_REVERSE,
    [D3D11_LOGIC_OP_AND_INVERTED] = VK_LOGIC_OP_AND_INVERTED,
    [D3D11_LOGIC_OP_OR_REVERSE] = VK_LOGIC_OP_OR_REVERSE,
    [D3D11_LOGIC_OP_OR_INVERTED] = VK_LOGIC_OP_OR_INVERTED,
};

/* Direct3D counts from one, in Vulkan's order. */
static VkBlendOp blend_op(D3D11_BLEND_OP op)
{
    return (VkBlendOp)(op - D3D11_BLEND_OP_ADD);
}

static VkResult create_gpu_blend(struct d3d11_device *device, const union d3d11_state_desc *state, void **gpu)
{
    const D3D11_BLEND_DESC1 *desc = &state->blend;
    struct gpu_blend_desc blend = {
        .alpha_to_coverage = desc->AlphaToCoverageEnable,
        .uses_logic_op = desc->RenderTarget[0].LogicOpEnable,
        .logic_op = logic_ops[desc->RenderTarget[0].LogicOp],
    };

    for (unsigned i = 0; i < GPU_COLOUR_TARGETS; i++) {
        const D3D11_RENDER_TARGET_BLEND_DESC1 *target = &desc->RenderTarget[i];

        blend.targets[i] = (VkPipelineColorBlendAttachmentState){
            .blendEnable = target->BlendEnable,
            .srcColorBlendFactor = factors[target->SrcBlend].vulkan,
            .dstColorBlendFactor = factors[target->DestBlend].vulkan,
            .colorBlendOp = blend_op(target->BlendOp),
            .srcAlphaBlendFactor = factors[target->SrcBlendAlpha].vulkan,
            .dstAlphaBlendFactor = factors[target->DestBlendAlpha].vulkan,
            .alphaBlendOp = blend_op(target->BlendOpAlpha),
            .colorWriteMask = target->RenderTargetWriteMask,
        };
    }
    *gpu = (void *)gpu_blend(device->gpu, &blend);
    return *gpu ? VK_SUCCESS : VK_ERROR_OUT_OF_HOST_MEMORY;
}

void STDMETHODCALLTYPE d3d11_blend_GetDesc(struct d3d11_state_object *state, D3D11_BLEND_DESC *desc)
{
    desc->AlphaToCoverageEnable = state->desc.blend.AlphaToCoverageEnable;
    desc->IndependentBlendEnable = state->desc.blend.IndependentBlendEnable;
    for (unsigned i = 0; i < GPU_COLOUR_TARGETS; i++) {
        const D3D11_RENDER_TARGET_BLEND_DESC1 *target = &state->desc.blend.RenderTarget[i];

        desc->RenderTarget[i] = (D3D11_RENDER_TARGET_BLEND_DESC){
            target->BlendEnable,   target->SrcBlend,       target->DestBlend,    target->BlendOp,
            target->SrcBlendAlpha, target->DestBlendAlpha, target->BlendOpAlpha, target->RenderTargetWriteMask,
        };
    }
}

static void STDMETHODCALLTYPE blend_GetDesc1(struct d3d11_state_object *state, D3D11_BLEND_DESC1 *desc)
{
    *desc = state->desc.blend;
}

static const ID3D11BlendState1Vtbl vtable = {
    D3D11_CHILD_METHODS,
    .GetDesc = COM_METHOD(d3d11_blend_GetDesc),
    .GetDesc1 = COM_METHOD(blend_GetDesc1),
};

static const struct d3d11_state_class blend_class = {
    .base = D3D11_CLASS(KIND_BLEND_STATE, &vtable, d3d11_state_object_destroy, {&IID_ID3D11BlendState, 0},
                        {&IID_ID3D11BlendState1, 0}),
    .desc_size = sizeof(D3D11_BLEND_DESC1),
    .create_gpu = create_gpu_blend,
};

static bool is_colour_factor(D3D11_BLEND factor)
{
    return (UINT)factor < COUNT_OF(factors) && factors[factor].for_colour;
}

static bool is_alpha_factor(D3D11_BLEND factor)
{
    return is_colour_factor(factor) && factors[factor].for_alpha;
}

static bool is_blend_op(D3D11_BLEND_OP op)
{
    return op >= D3D11_BLEND_OP_ADD && op <= D3D11_BLEND_OP_MAX;
}

static HRESULT check_target(struct d3d11_device *device, const D3D11_BLEND_DESC1 *desc, unsigned index)
{
    const D3D11_RENDER_TARGET_BLEND_DESC1 *target = &desc->RenderTarget[index];

    if (target->RenderTargetWriteMask & ~D3D11_COLOR_WRITE_ENABLE_ALL)
        return reject_with(device, BLEND_MASK_INVALID, "target %u", index);
    if (target->LogicOpEnable && (target->BlendEnable || desc->IndependentBlendEnable ||
                                  (UINT)target->LogicOp >= COUNT_OF(logic_ops) || !d3d11_has_logic_ops(device)))
        return reject(device, BLEND_LOGIC_OP_INVALID);
    if (!target->BlendEnable)
        return S_OK;
    if (!is_colour_factor(target->SrcBlend) || !is_colour_factor(target->DestBlend))
        return reject_with(device, BLEND_FACTOR_INVALID, "target %u", index);
    if (!is_alpha_factor(target->SrcBlendAlpha) || !is_alpha_factor(target->DestBlendAlpha))
        return reject_with(device, BLEND_ALPHA_FACTOR_INVALID, "target %u", index);
    if (!is_blend_op(target->BlendOp) || !is_blend_op(target->BlendOpAlpha))
        return reject_with(device, BLEND_OP_INVALID, "target %u", index);
    return S_OK;
}

/* Field by field, so that the padding stays zero. */
static void normalise_target(D3D11_RENDER_TARGET_BLEND_DESC1 *out, const D3D11_RENDER_TARGET_BLEND_DESC1 *target)
{
    bool blends = target->BlendEnable;

    out->BlendEnable = blends;
    out->SrcBlend = blends ? target->SrcBlend : D3D11_BLEND_ONE;
    out->DestBlend = blends ? target->DestBlend : D3D11_BLEND_ZERO;
    out->BlendOp = blends ? target->BlendOp : D3D11_BLEND_OP_ADD;
    out->SrcBlendAlpha = blends ? target->SrcBlendAlpha : D3D11_BLEND_ONE;
    out->DestBlendAlpha = blends ? target->DestBlendAlpha : D3D11_BLEND_ZERO;
    out->BlendOpAlpha = blends ? target->BlendOpAlpha : D3D11_BLEND_OP_ADD;
    out->LogicOpEnable = !!target->LogicOpEnable;
    out->LogicOp = target->LogicOpEnable ? target->LogicOp : D3D11_LOGIC_OP_NOOP;
    out->RenderTargetWriteMask = target->RenderTargetWriteMask;
}

D3D11_DECLARE_CREATE_STATE(CreateBlendState1, D3D11_BLEND_DESC1)
{
    union d3d11_state_desc state;

    d3d11_clear_output(out);
    if (!desc)
        return reject(device, DESC_MISSING);
    memset(&state, 0, sizeof(state));
    state.blend.AlphaToCoverageEnable = !!desc->AlphaToCoverageEnable;
    state.blend.IndependentBlendEnable = !!desc->IndependentBlendEnable;
    for (unsigned i = 0; i < GPU_COLOUR_TARGETS; i++) {
        unsigned source = desc->IndependentBlendEnable ? i : 0;
        HRESULT result = check_target(device, desc, source);

        if (FAILED(result))
            return result;
        normalise_target(&state.blend.RenderTarget[i], &desc->RenderTarget[source]);
    }
    return d3d11_intern_state(device, &blend_class, &state, out);
}

D3D11_DECLARE_CREATE_STATE(CreateBlendState, D3D11_BLEND_DESC)
{
    if (!desc)
        return d3d11_CreateBlendState1(device, NULL, out);

    D3D11_BLEND_DESC1 newest = {.AlphaToCoverageEnable = desc->AlphaToCoverageEnable,
                                .IndependentBlendEnable = desc->IndependentBlendEnable};
    for (unsigned i = 0; i < GPU_COLOUR_TARGETS; i++) {
        const D3D11_RENDER_TARGET_BLEND_DESC *target = &desc->RenderTarget[i];

        newest.RenderTarget[i] = (D3D11_RENDER_TARGET_BLEND_DESC1){
            .BlendEnable = target->BlendEnable,
            .SrcBlend = target->SrcBlend,
            .DestBlend = target->DestBlend,
            .BlendOp = target->BlendOp,
            .SrcBlendAlpha = target->SrcBlendAlpha,
            .DestBlendAlpha = target->DestBlendAlpha,
            .BlendOpAlpha = target->BlendOpAlpha,
            .RenderTargetWriteMask = target->RenderTargetWriteMask,
        };
    }
    return d3d11_CreateBlendState1(device, &newest, out);
}
