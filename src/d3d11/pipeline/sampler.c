/* Sampler states. */
#include "d3d11/device.h"
#include "d3d11/pipeline/states.h"
#include "dxgi/translate/translate.h"

#include <math.h>
#include <string.h>

static VkResult create_gpu_sampler(struct d3d11_device *device, const union d3d11_state_desc *state, void **gpu)
{
    struct gpu_sampler_desc sampler = dxgi_sampler_desc(&state->sampler);

    return gpu_sampler_create(device->gpu, &sampler, (struct gpu_sampler **)gpu);
}

static void STDMETHODCALLTYPE sampler_GetDesc(struct d3d11_state_object *state, D3D11_SAMPLER_DESC *desc)
{
    *desc = state->desc.sampler;
}

static const ID3D11SamplerStateVtbl vtable = {D3D11_CHILD_METHODS, .GetDesc = COM_METHOD(sampler_GetDesc)};

static const struct d3d11_state_class sampler_class = {
    .base = D3D11_CLASS(KIND_SAMPLER, &vtable, d3d11_state_object_destroy, {&IID_ID3D11SamplerState, 0}),
    .desc_size = sizeof(D3D11_SAMPLER_DESC),
    .create_gpu = create_gpu_sampler,
};

static bool is_valid_filter(const struct d3d11_device *device, D3D11_FILTER filter)
{
    const UINT both_linear = MINIFY_LINEAR | MAGNIFY_LINEAR;

    if (filter & ~(MIP_LINEAR | both_linear | ANISOTROPIC | REDUCTION_BITS))
        return false;
    if (filter & ANISOTROPIC && (filter & both_linear) != both_linear)
        return false;
    return dxgi_filter_reduction(filter) < MINIMUM || d3d11_has_min_max_filters(device);
}

static HRESULT check_sampler(struct d3d11_device *device, const D3D11_SAMPLER_DESC *desc)
{
    if (!desc)
        return reject(device, DESC_MISSING);
    if (!is_valid_filter(device, desc->Filter))
        return reject_with(device, SAMPLER_FILTER_INVALID, "%#x", desc->Filter);
    if (!dxgi_is_address_mode(desc->AddressU) || !dxgi_is_address_mode(desc->AddressV) ||
        !dxgi_is_address_mode(desc->AddressW))
        return reject_with(device, SAMPLER_ADDRESS_INVALID, "%u, %u, %u", desc->AddressU, desc->AddressV,
                           desc->AddressW);
    if (!(desc->MipLODBias >= -16.0f && desc->MipLODBias <= 16.0f))
        return reject_with(device, SAMPLER_BIAS_INVALID, "%g", desc->MipLODBias);
    if (desc->Filter & ANISOTROPIC && desc->MaxAnisotropy > device->limits->anisotropy)
        return reject_with(device, SAMPLER_ANISOTROPY_INVALID, "%u", desc->MaxAnisotropy);
    if (dxgi_filter_reduction(desc->Filter) == COMPARISON && !dxgi_is_comparison(desc->ComparisonFunc))
        return reject_with(device, SAMPLER_COMPARISON_INVALID, "%u", desc->ComparisonFunc);
    if (isnan(desc->MinLOD) || isnan(desc->MaxLOD))
        return reject(device, SAMPLER_LOD_INVALID);
    return S_OK;
}

D3D11_DECLARE_CREATE_STATE(CreateSamplerState, D3D11_SAMPLER_DESC)
{
    d3d11_clear_output(out);
    HRESULT result = check_sampler(device, desc);
    if (FAILED(result))
        return result;

    union d3d11_state_desc state = {.sampler = *desc};
    if (!(desc->Filter & ANISOTROPIC))
        state.sampler.MaxAnisotropy = 0;
    if (dxgi_filter_reduction(desc->Filter) != COMPARISON)
        state.sampler.ComparisonFunc = D3D11_COMPARISON_NEVER;
    if (desc->AddressU != D3D11_TEXTURE_ADDRESS_BORDER && desc->AddressV != D3D11_TEXTURE_ADDRESS_BORDER &&
        desc->AddressW != D3D11_TEXTURE_ADDRESS_BORDER)
        memset(state.sampler.BorderColor, 0, sizeof(state.sampler.BorderColor));
    return d3d11_intern_state(device, &sampler_class, &state, out);
}
