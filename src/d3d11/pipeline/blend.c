/* Blend states. */
#include "d3d11/device.h"
#include "d3d11/pipeline/states.h"
#include "dxgi/translate/translate.h"

#include <string.h>

static VkResult create_gpu_blend(struct d3d11_device *device, const union d3d11_state_desc *state, void **gpu)
{
    struct gpu_blend_desc blend = dxgi_blend_desc(&state->blend);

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

static HRESULT check_target(struct d3d11_device *device, const D3D11_BLEND_DESC1 *desc, unsigned index)
{
    const D3D11_RENDER_TARGET_BLEND_DESC1 *target = &desc->RenderTarget[index];

    if (target->RenderTargetWriteMask & ~D3D11_COLOR_WRITE_ENABLE_ALL)
        return reject_with(device, BLEND_MASK_INVALID, "target %u", index);
    enum blend_error error = dxgi_validate_blend_target(target);
    if (error == BLEND_ERROR_LOGIC_OP ||
        (target->LogicOpEnable && (desc->IndependentBlendEnable || !d3d11_has_logic_ops(device))))
        return reject(device, BLEND_LOGIC_OP_INVALID);
    if (error == BLEND_ERROR_FACTOR)
        return reject_with(device, BLEND_FACTOR_INVALID, "target %u", index);
    if (error == BLEND_ERROR_ALPHA_FACTOR)
        return reject_with(device, BLEND_ALPHA_FACTOR_INVALID, "target %u", index);
    return error ? reject_with(device, BLEND_OP_INVALID, "target %u", index) : S_OK;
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
        dxgi_normalise_blend_target(&state.blend.RenderTarget[i], &desc->RenderTarget[source]);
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
