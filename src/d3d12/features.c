/* CheckFeatureSupport. */
#include "d3d12/device.h"

#include "d3d12/resource/resource.h"

#include <string.h>

static HRESULT answer_levels(struct d3d12_device *device, void *data)
{
    D3D12_FEATURE_DATA_FEATURE_LEVELS *levels = data;
    uint32_t highest = adapter_highest_level(device->capabilities, ADAPTER_DIRECT3D_12);

    if (!levels->NumFeatureLevels || !levels->pFeatureLevelsRequested)
        return reject(device, ARGUMENT_MISSING);
    levels->MaxSupportedFeatureLevel = 0;
    for (UINT i = 0; i < levels->NumFeatureLevels; i++) {
        if ((uint32_t)levels->pFeatureLevelsRequested[i] <= highest)
            levels->MaxSupportedFeatureLevel =
                MAX(levels->MaxSupportedFeatureLevel, levels->pFeatureLevelsRequested[i]);
    }
    return levels->MaxSupportedFeatureLevel ? S_OK : DXGI_ERROR_UNSUPPORTED;
}

static HRESULT answer_architecture(struct d3d12_device *device, void *data)
{
    D3D12_FEATURE_DATA_ARCHITECTURE *architecture = data;

    if (architecture->NodeIndex)
        return reject(device, NODE_NOT_FIRST);
    *architecture = (D3D12_FEATURE_DATA_ARCHITECTURE){.UMA = d3d12_shares_memory(device)};
    return S_OK;
}

static HRESULT answer_architecture1(struct d3d12_device *device, void *data)
{
    ((D3D12_FEATURE_DATA_ARCHITECTURE1 *)data)->IsolatedMMU = TRUE;
    return answer_architecture(device, data);
}

static HRESULT answer_format_info(struct d3d12_device *device, void *data)
{
    D3D12_FEATURE_DATA_FORMAT_INFO *info = data;

    if (info->Format && !gpu_format_support(device->capabilities, info->Format))
        return reject_with(device, TEXTURE_FORMAT_INVALID, "%u", info->Format);
    info->PlaneCount = info->Format ? d3d12_plane_count(gpu_format(info->Format)) : 1;
    return S_OK;
}

static HRESULT answer_sample_counts(struct d3d12_device *device, void *data)
{
    D3D12_FEATURE_DATA_MULTISAMPLE_QUALITY_LEVELS *query = data;
    UINT samples = query->SampleCount;

    query->NumQualityLevels = !query->Flags && !(samples & (samples - 1)) &&
                              (samples == 1 || gpu_format_sample_counts(device->capabilities, query->Format) & samples);
    return samples ? S_OK : E_FAIL;
}

static HRESULT answer_options(struct d3d12_device *device, void *data)
{
    *(D3D12_FEATURE_DATA_D3D12_OPTIONS *)data = (D3D12_FEATURE_DATA_D3D12_OPTIONS){
        .ResourceBindingTier = D3D12_RESOURCE_BINDING_TIER_1,
        .ResourceHeapTier = D3D12_RESOURCE_HEAP_TIER_1,
        .MaxGPUVirtualAddressBitsPerResource = bit_width(device->capabilities->properties13.maxBufferSize) - 1,
    };
    return S_OK;
}

#define FEATURE(name, answer) {D3D12_FEATURE_##name, sizeof(D3D12_FEATURE_DATA_##name), answer}

/* Without a function, the answer is all zeros: none of it is there. */
static const struct {
    D3D12_FEATURE feature;
    UINT size;
    HRESULT (*answer)(struct d3d12_device *device, void *data);
} features[] = {
    FEATURE(FEATURE_LEVELS, answer_levels),
    FEATURE(ARCHITECTURE, answer_architecture),
    FEATURE(ARCHITECTURE1, answer_architecture1),
    FEATURE(FORMAT_INFO, answer_format_info),
    FEATURE(MULTISAMPLE_QUALITY_LEVELS, answer_sample_counts),
    FEATURE(D3D12_OPTIONS, answer_options),
    FEATURE(D3D12_OPTIONS1, NULL),
    FEATURE(D3D12_OPTIONS2, NULL),
    FEATURE(D3D12_OPTIONS3, NULL),
    FEATURE(D3D12_OPTIONS4, NULL),
    FEATURE(D3D12_OPTIONS5, NULL),
    FEATURE(D3D12_OPTIONS6, NULL),
    FEATURE(D3D12_OPTIONS7, NULL),
    FEATURE(SHADER_CACHE, NULL),
    FEATURE(EXISTING_HEAPS, NULL),
    FEATURE(CROSS_NODE, NULL),
};

HRESULT STDMETHODCALLTYPE d3d12_CheckFeatureSupport(struct d3d12_device *device, D3D12_FEATURE feature, void *data,
                                                    UINT size)
{
    if (!data)
        return reject(device, ARGUMENT_MISSING);
    for (size_t i = 0; i < COUNT_OF(features); i++) {
        if (features[i].feature != feature || features[i].size != size)
            continue;
        if (features[i].answer)
            return features[i].answer(device, data);
        memset(data, 0, size);
        return S_OK;
    }
    return reject_with(device, FEATURE_UNKNOWN, "feature %u, %u bytes", feature, size);
}
