/* Rasteriser states. Each version of the description extends the previous one by a field at the end. */
#include "d3d11/device.h"
#include "d3d11/pipeline/states.h"
#include "dxgi/translate/translate.h"

#include <math.h>
#include <string.h>

static VkResult create_gpu_raster(struct d3d11_device *device, const union d3d11_state_desc *state, void **gpu)
{
    struct gpu_raster_desc raster = dxgi_raster_desc(&state->raster);

    *gpu = (void *)gpu_raster(device->gpu, &raster);
    return *gpu ? VK_SUCCESS : VK_ERROR_OUT_OF_HOST_MEMORY;
}

static void STDMETHODCALLTYPE raster_GetDesc(struct d3d11_state_object *state, D3D11_RASTERIZER_DESC *desc)
{
    memcpy(desc, &state->desc.raster, sizeof(*desc));
}

static void STDMETHODCALLTYPE raster_GetDesc1(struct d3d11_state_object *state, D3D11_RASTERIZER_DESC1 *desc)
{
    memcpy(desc, &state->desc.raster, sizeof(*desc));
}

static void STDMETHODCALLTYPE raster_GetDesc2(struct d3d11_state_object *state, D3D11_RASTERIZER_DESC2 *desc)
{
    *desc = state->desc.raster;
}

static const ID3D11RasterizerState2Vtbl vtable = {
    D3D11_CHILD_METHODS,
    .GetDesc = COM_METHOD(raster_GetDesc),
    .GetDesc1 = COM_METHOD(raster_GetDesc1),
    .GetDesc2 = COM_METHOD(raster_GetDesc2),
};

static const struct d3d11_state_class raster_class = {
    .base = D3D11_CLASS(KIND_RASTER_STATE, &vtable, d3d11_state_object_destroy, {&IID_ID3D11RasterizerState, 0},
                        {&IID_ID3D11RasterizerState1, 0}, {&IID_ID3D11RasterizerState2, 0}),
    .desc_size = sizeof(D3D11_RASTERIZER_DESC2),
    .create_gpu = create_gpu_raster,
};

static HRESULT check_raster(struct d3d11_device *device, const D3D11_RASTERIZER_DESC2 *desc)
{
    UINT samples = desc->ForcedSampleCount;

    if (desc->FillMode != D3D11_FILL_SOLID && desc->FillMode != D3D11_FILL_WIREFRAME)
        return reject_with(device, RASTER_FILL_INVALID, "%u", desc->FillMode);
    if (desc->CullMode < D3D11_CULL_NONE || desc->CullMode > D3D11_CULL_BACK)
        return reject_with(device, RASTER_CULL_INVALID, "%u", desc->CullMode);
    if (isnan(desc->DepthBiasClamp) || isnan(desc->SlopeScaledDepthBias))
        return reject(device, RASTER_BIAS_INVALID);
    if (samples > 16 || samples & (samples - 1))
        return reject_with(device, RASTER_SAMPLES_INVALID, "%u", samples);
    if (desc->ConservativeRaster && (desc->ConservativeRaster != D3D11_CONSERVATIVE_RASTERIZATION_MODE_ON ||
                                     desc->FillMode != D3D11_FILL_SOLID || !d3d11_conservative_tier(device)))
        return reject(device, RASTER_CONSERVATIVE_INVALID);
    return S_OK;
}

static HRESULT create(struct d3d11_device *device, const void *desc, size_t size, struct d3d11_state_object **out)
{
    union d3d11_state_desc state = {.raster = {0}};
    D3D11_RASTERIZER_DESC2 *raster = &state.raster;

    d3d11_clear_output(out);
    if (!desc)
        return reject(device, DESC_MISSING);
    memcpy(raster, desc, size);
    raster->FrontCounterClockwise = !!raster->FrontCounterClockwise;
    raster->DepthClipEnable = !!raster->DepthClipEnable;
    raster->ScissorEnable = !!raster->ScissorEnable;
    raster->MultisampleEnable = !!raster->MultisampleEnable;
    raster->AntialiasedLineEnable = !!raster->AntialiasedLineEnable;

    HRESULT result = check_raster(device, raster);
    return FAILED(result) ? result : d3d11_intern_state(device, &raster_class, &state, out);
}

D3D11_DECLARE_CREATE_STATE(CreateRasterizerState, D3D11_RASTERIZER_DESC)
{
    return create(device, desc, sizeof(*desc), out);
}

D3D11_DECLARE_CREATE_STATE(CreateRasterizerState1, D3D11_RASTERIZER_DESC1)
{
    return create(device, desc, sizeof(*desc), out);
}

D3D11_DECLARE_CREATE_STATE(CreateRasterizerState2, D3D11_RASTERIZER_DESC2)
{
    return create(device, desc, sizeof(*desc), out);
}
