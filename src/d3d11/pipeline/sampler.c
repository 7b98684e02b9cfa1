/* Sampler states. */
#include "d3d11/device.h"
#include "d3d11/pipeline/states.h"
#include "gpu/resource/sampler.h"

#include <math.h>
#include <string.h>

/* The fields of a D3D11_FILTER. */
enum {
    MIP_LINEAR = 0x01,
    MAGNIFY_LINEAR = 0x04,
    MINIFY_LINEAR = 0x10,
    ANISOTROPIC = 0x40,
    REDUCTION_SHIFT = 7,
    REDUCTION_BITS = 3 << REDUCTION_SHIFT,
};

enum reduction { AVERAGE, COMPARISON, MINIMUM, MAXIMUM };

static enum reduction reduction_of(D3D11_FILTER filter)
{
    return (filter & REDUCTION_BITS) >> REDUCTION_SHIFT;
}

static VkSamplerAddressMode address_mode(D3D11_TEXTURE_ADDRESS_MODE mode)
{
    /* Direct3D counts from one, in Vulkan's order. */
    return (VkSamplerAddressMode)(mode - D3D11_TEXTURE_ADDRESS_WRAP);
}

static VkResult create_gpu_sampler(struct d3d11_device *device, const union d3d11_state_desc *state, void **gpu)
{
    const D3D11_SAMPLER_DESC *desc = &state->sampler;
    enum reduction reduction = reduction_of(desc->Filter);
    struct gpu_sampler_desc sampler = {
        .magnify = desc->Filter & MAGNIFY_LINEAR ? VK_FILTER_LINEAR : VK_FILTER_NEAREST,
        .minify = desc->Filter & MINIFY_LINEAR ? VK_FILTER_LINEAR : VK_FILTER_NEAREST,
        .mip = desc->Filter & MIP_LINEAR ? VK_SAMPLER_MIPMAP_MODE_LINEAR : VK_SAMPLER_MIPMAP_MODE_NEAREST,
        .address = {address_mode(desc->AddressU), address_mode(desc->AddressV), address_mode(desc->AddressW)},
        .compares = reduction == COMPARISON,
        .compare = d3d11_compare_op(desc->ComparisonFunc),
        .anisotropy = desc->MaxAnisotropy,
        .lod_bias = desc->MipLODBias,
        .min_lod = desc->MinLOD,
        .max_lod = MAX(desc->MinLOD, desc->MaxLOD),
    };

    if (reduction >= MINIMUM)
        sampler.reduction = reduction == MINIMUM ? VK_SAMPLER_REDUCTION_MODE_MIN : VK_SAMPLER_REDUCTION_MODE_MAX;
    memcpy(sampler.border, desc->BorderColor, sizeof(sampler.border));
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

static bool is_filter(const struct d3d11_device *device, D3D11_FILTER filter)
{
    const UINT both_linear = MINIFY_LINEAR | MAGNIFY_LINEAR;

    if (filter & ~(MIP_LINEAR | both_linear | ANISOTROPIC | REDUCTION_BITS))
        return false;
    if (filter & ANISOTROPIC && (filter & both_linear) != both_linear)
        return false;
    return reduction_of(filter) < MINIMUM || d3d11_has_min_max_filters(device);
}

static bool is_address_mode(D3D11_TEXTURE_ADDRESS_MODE mode)
{
    return mode >= D3D11_TEXTURE_ADDRESS_WRAP && mode <= D3D11_TEXTURE_ADDRESS_MIRROR_ONCE;
}

static HRESULT check_sampler(struct d3d11_device *device, const D3D11_SAMPLER_DESC *desc)
{
    if (!desc)
        return reject(device, DESC_MISSING);
    if (!is_filter(device, desc->Filter))
        return reject_with(device, SAMPLER_FILTER_INVALID, "%#x", desc->Filter);
    if (!is_address_mode(desc->AddressU) || !is_address_mode(desc->AddressV) || !is_address_mode(desc->AddressW))
        return reject_with(device, SAMPLER_ADDRESS_INVALID, "%u, %u, %u", desc->AddressU, desc->AddressV,
                           desc->AddressW);
    if (!(desc->MipLODBias >= -16.0f && desc->MipLODBias <= 16.0f))
        return reject_with(device, SAMPLER_BIAS_INVALID, "%g", desc->MipLODBias);
    if (desc->Filter & ANISOTROPIC && desc->MaxAnisotropy > device->limits->anisotropy)
        return reject_with(device, SAMPLER_ANISOTROPY_INVALID, "%u", desc->MaxAnisotropy);
    if (reduction_of(desc->Filter) == COMPARISON && !d3d11_is_comparison(desc->ComparisonFunc))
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
    if (reduction_of(desc->Filter) != COMPARISON)
        state.sampler.ComparisonFunc = D3D11_COMPARISON_NEVER;
    if (desc->AddressU != D3D11_TEXTURE_ADDRESS_BORDER && desc->AddressV != D3D11_TEXTURE_ADDRESS_BORDER &&
        desc->AddressW != D3D11_TEXTURE_ADDRESS_BORDER)
        memset(state.sampler.BorderColor, 0, sizeof(state.sampler.BorderColor));
    return d3d11_intern_state(device, &sampler_class, &state, out);
}
