/* Depth-stencil states. */
#include "d3d11/device.h"
#include "d3d11/pipeline/states.h"
#include "dxgi/translate/translate.h"

#include <string.h>

static VkResult create_gpu_depth(struct d3d11_device *device, const union d3d11_state_desc *state, void **gpu)
{
    struct gpu_depth_desc depth = dxgi_depth_desc(&state->depth);

    *gpu = (void *)gpu_depth(device->gpu, &depth);
    return *gpu ? VK_SUCCESS : VK_ERROR_OUT_OF_HOST_MEMORY;
}

static void STDMETHODCALLTYPE depth_GetDesc(struct d3d11_state_object *state, D3D11_DEPTH_STENCIL_DESC *desc)
{
    *desc = state->desc.depth;
}

static const ID3D11DepthStencilStateVtbl vtable = {D3D11_CHILD_METHODS, .GetDesc = COM_METHOD(depth_GetDesc)};

static const struct d3d11_state_class depth_class = {
    .base = D3D11_CLASS(KIND_DEPTH_STATE, &vtable, d3d11_state_object_destroy, {&IID_ID3D11DepthStencilState, 0}),
    .desc_size = sizeof(D3D11_DEPTH_STENCIL_DESC),
    .create_gpu = create_gpu_depth,
};

static HRESULT check_depth(struct d3d11_device *device, const D3D11_DEPTH_STENCIL_DESC *desc)
{
    if (!desc)
        return reject(device, DESC_MISSING);
    if (desc->DepthEnable && (UINT)desc->DepthWriteMask > D3D11_DEPTH_WRITE_MASK_ALL)
        return reject_with(device, DEPTH_MASK_INVALID, "%u", desc->DepthWriteMask);
    if (desc->DepthEnable && !dxgi_is_comparison(desc->DepthFunc))
        return reject_with(device, DEPTH_COMPARISON_INVALID, "%u", desc->DepthFunc);
    if (desc->StencilEnable &&
        (!dxgi_is_valid_stencil_face(&desc->FrontFace) || !dxgi_is_valid_stencil_face(&desc->BackFace)))
        return reject(device, STENCIL_FACE_INVALID);
    return S_OK;
}

D3D11_DECLARE_CREATE_STATE(CreateDepthStencilState, D3D11_DEPTH_STENCIL_DESC)
{
    static const D3D11_DEPTH_STENCILOP_DESC default_face = {D3D11_STENCIL_OP_KEEP, D3D11_STENCIL_OP_KEEP,
                                                            D3D11_STENCIL_OP_KEEP, D3D11_COMPARISON_ALWAYS};
    union d3d11_state_desc state;

    d3d11_clear_output(out);
    HRESULT result = check_depth(device, desc);
    if (FAILED(result))
        return result;

    bool depth = desc->DepthEnable, stencil = desc->StencilEnable;
    memset(&state, 0, sizeof(state));
    state.depth.DepthEnable = depth;
    state.depth.DepthWriteMask = depth ? desc->DepthWriteMask : D3D11_DEPTH_WRITE_MASK_ALL;
    state.depth.DepthFunc = depth ? desc->DepthFunc : D3D11_COMPARISON_LESS;
    state.depth.StencilEnable = stencil;
    state.depth.StencilReadMask = stencil ? desc->StencilReadMask : D3D11_DEFAULT_STENCIL_READ_MASK;
    state.depth.StencilWriteMask = stencil ? desc->StencilWriteMask : D3D11_DEFAULT_STENCIL_WRITE_MASK;
    state.depth.FrontFace = stencil ? desc->FrontFace : default_face;
    state.depth.BackFace = stencil ? desc->BackFace : default_face;
    return d3d11_intern_state(device, &depth_class, &state, out);
}
