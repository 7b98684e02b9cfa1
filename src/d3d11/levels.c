/* The limits of each feature level, and the optional features that CheckFeatureSupport reports. */
#include "d3d11/device.h"
#include "dxgi/translate/translate.h"
#include "gpu/memory/tiles.h"
#include "gpu/pipeline/support.h"

#include <string.h>

static const struct d3d11_limits all_limits[] = {
    /* level; texture, cube and volume size; layers; anisotropy; RTVs; viewports; vertex and UAV slots; model */
    {D3D_FEATURE_LEVEL_9_1, 2048, 512, 256, 1, 2, 1, 1, 16, 0, 0x40},
    {D3D_FEATURE_LEVEL_9_2, 2048, 512, 256, 1, 16, 1, 1, 16, 0, 0x40},
    {D3D_FEATURE_LEVEL_9_3, 4096, 4096, 256, 1, 16, 4, 1, 16, 0, 0x40},
    {D3D_FEATURE_LEVEL_10_0, 8192, 8192, 2048, 512, 16, 8, 16, 16, 1, 0x40},
    {D3D_FEATURE_LEVEL_10_1, 8192, 8192, 2048, 512, 16, 8, 16, 32, 1, 0x41},
    {D3D_FEATURE_LEVEL_11_0, 16384, 16384, 2048, 2048, 16, 8, 16, 32, 8, 0x50},
    {D3D_FEATURE_LEVEL_11_1, 16384, 16384, 2048, 2048, 16, 8, 16, 32, 64, 0x50},
    {D3D_FEATURE_LEVEL_12_0, 16384, 16384, 2048, 2048, 16, 8, 16, 32, 64, 0x50},
    {D3D_FEATURE_LEVEL_12_1, 16384, 16384, 2048, 2048, 16, 8, 16, 32, 64, 0x50},
};

const struct d3d11_limits *d3d11_limits(D3D_FEATURE_LEVEL level)
{
    for (size_t i = 0; i < COUNT_OF(all_limits); i++) {
        if (all_limits[i].level == level)
            return &all_limits[i];
    }
    return NULL;
}

static bool has_level(const struct d3d11_device *device, D3D_FEATURE_LEVEL level)
{
    return device->limits->level >= level;
}

bool d3d11_has_logic_ops(const struct d3d11_device *device)
{
    return has_level(device, D3D_FEATURE_LEVEL_10_0) && device->capabilities->features.logicOp;
}

bool d3d11_has_min_max_filters(const struct d3d11_device *device)
{
    return has_level(device, D3D_FEATURE_LEVEL_11_0) && device->capabilities->features12.samplerFilterMinmax;
}

D3D11_TILED_RESOURCES_TIER d3d11_tile_tier(const struct d3d11_device *device)
{
    return has_level(device, D3D_FEATURE_LEVEL_11_0) ? gpu_tile_tier(device->capabilities) : 0;
}

D3D11_CONSERVATIVE_RASTERIZATION_TIER d3d11_conservative_tier(const struct d3d11_device *device)
{
    if (!has_level(device, D3D_FEATURE_LEVEL_11_0) || !device->capabilities->extensions[GPU_CONSERVATIVE_RASTERIZATION])
        return D3D11_CONSERVATIVE_RASTERIZATION_NOT_SUPPORTED;
    return D3D11_CONSERVATIVE_RASTERIZATION_TIER_1;
}

uint64_t d3d11_shader_features(const struct d3d11_device *device)
{
    const uint64_t optional = SHADER_REQUIRES_DOUBLES | SHADER_REQUIRES_DOUBLE_EXTENSIONS |
                              SHADER_REQUIRES_STENCIL_REFERENCE | SHADER_REQUIRES_ROVS |
                              SHADER_REQUIRES_LAYER_FROM_ANY_STAGE;
    const struct gpu_capabilities *gpu = device->capabilities;
    uint64_t features = D3D_SHADER_FEATURE_MINIMUM_PRECISION | D3D_SHADER_FEATURE_LEVEL_9_COMPARISON_FILTERING;

    if (has_level(device, D3D_FEATURE_LEVEL_10_0))
        features |= D3D_SHADER_FEATURE_COMPUTE_SHADERS_PLUS_RAW_AND_STRUCTURED_BUFFERS_VIA_SHADER_4_X;
    if (!has_level(device, D3D_FEATURE_LEVEL_11_0))
        return features;

    features |= D3D_SHADER_FEATURE_11_1_SHADER_EXTENSIONS;
    if (has_level(device, D3D_FEATURE_LEVEL_11_1))
        features |= D3D_SHADER_FEATURE_UAVS_AT_EVERY_STAGE | D3D_SHADER_FEATURE_64_UAVS;
    features |= gpu_shader_support(gpu).offers & optional;
    if (d3d11_tile_tier(device) >= D3D11_TILED_RESOURCES_TIER_2)
        features |= D3D_SHADER_FEATURE_TILED_RESOURCES;
    if (dxgi_has_typed_uav_load_formats(gpu))
        features |= D3D_SHADER_FEATURE_TYPED_UAV_LOAD_ADDITIONAL_FORMATS;
    return features;
}

static BOOL has_shader_feature(const struct d3d11_device *device, uint64_t feature)
{
    return !!(d3d11_shader_features(device) & feature);
}

static D3D11_FEATURE_DATA_D3D11_OPTIONS options(const struct d3d11_device *device)
{
    return (D3D11_FEATURE_DATA_D3D11_OPTIONS){
        .OutputMergerLogicOp = d3d11_has_logic_ops(device),
        .UAVOnlyRenderingForcedSampleCount = has_level(device, D3D_FEATURE_LEVEL_11_0),
        .DiscardAPIsSeenByDriver = TRUE,
        .FlagsForUpdateAndCopySeenByDriver = FALSE,
        .ClearView = TRUE,
        .CopyWithOverlap = TRUE,
        .ConstantBufferPartialUpdate = TRUE,
        .ConstantBufferOffsetting = TRUE,
        .MapNoOverwriteOnDynamicConstantBuffer = TRUE,
        .MapNoOverwriteOnDynamicBufferSRV = has_level(device, D3D_FEATURE_LEVEL_10_0),
        .MultisampleRTVWithForcedSampleCountOne = FALSE,
        .SAD4ShaderInstructions = has_shader_feature(device, D3D_SHADER_FEATURE_11_1_SHADER_EXTENSIONS),
        .ExtendedDoublesShaderInstructions = has_shader_feature(device, D3D_SHADER_FEATURE_11_1_DOUBLE_EXTENSIONS),
        .ExtendedResourceSharing = has_level(device, D3D_FEATURE_LEVEL_10_0),
    };
}

static D3D11_FEATURE_DATA_D3D11_OPTIONS1 options1(const struct d3d11_device *device)
{
    return (D3D11_FEATURE_DATA_D3D11_OPTIONS1){
        .TiledResourcesTier = MIN(d3d11_tile_tier(device), D3D11_TILED_RESOURCES_TIER_2),
        .MinMaxFiltering = d3d11_has_min_max_filters(device),
        .ClearViewAlsoSupportsDepthOnlyFormats = TRUE,
        .MapOnDefaultBuffers = has_level(device, D3D_FEATURE_LEVEL_11_0),
    };
}

static D3D11_FEATURE_DATA_D3D11_OPTIONS2 options2(const struct d3d11_device *device)
{
    return (D3D11_FEATURE_DATA_D3D11_OPTIONS2){
        .PSSpecifiedStencilRefSupported = has_shader_feature(device, D3D_SHADER_FEATURE_STENCIL_REF),
        .TypedUAVLoadAdditionalFormats =
            has_shader_feature(device, D3D_SHADER_FEATURE_TYPED_UAV_LOAD_ADDITIONAL_FORMATS),
        .ROVsSupported = has_shader_feature(device, D3D_SHADER_FEATURE_ROVS),
        .ConservativeRasterizationTier = d3d11_conservative_tier(device),
        .TiledResourcesTier = d3d11_tile_tier(device),
        .UnifiedMemoryArchitecture =
            device->capabilities->properties.deviceType != VK_PHYSICAL_DEVICE_TYPE_DISCRETE_GPU,
    };
}

static HRESULT return_feature_data(struct d3d11_device *device, void *data, UINT size, const void *value,
                                   size_t value_size)
{
    if (!data || size != value_size)
        return reject_with(device, FEATURE_SIZE_WRONG, "%u bytes, not %zu", size, value_size);
    memcpy(data, value, size);
    return S_OK;
}

/* The FORMAT_SUPPORT and FORMAT_SUPPORT2 structs have the same layout: a format, then the support bits. */
static HRESULT return_format_support(struct d3d11_device *device, void *data, UINT size,
                                     UINT (*get_support)(const struct d3d11_device *device, DXGI_FORMAT format))
{
    D3D11_FEATURE_DATA_FORMAT_SUPPORT *support = data;

    if (!data || size != sizeof(*support))
        return reject_with(device, FEATURE_SIZE_WRONG, "%u bytes, not %zu", size, sizeof(*support));
    support->OutFormatSupport = get_support(device, support->InFormat);
    return d3d11_format_support(device, support->InFormat) ? S_OK : E_FAIL;
}

#define FEATURE(name, ...) \
    case D3D11_FEATURE_##name: \
        return return_feature_data(device, data, size, (D3D11_FEATURE_DATA_##name[1]){__VA_ARGS__}, \
                                   sizeof(D3D11_FEATURE_DATA_##name))

HRESULT STDMETHODCALLTYPE d3d11_CheckFeatureSupport(struct d3d11_device *device, D3D11_FEATURE feature, void *data,
                                                    UINT size)
{
    const uint64_t any_stage_layers = D3D_SHADER_FEATURE_VIEWPORT_AND_RT_ARRAY_INDEX_FROM_ANY_SHADER_FEEDING_RASTERIZER;

    switch (feature) {
        FEATURE(THREADING, {TRUE, TRUE});
        FEATURE(DOUBLES, {has_shader_feature(device, D3D_SHADER_FEATURE_DOUBLES)});
        FEATURE(D3D10_X_HARDWARE_OPTIONS, {has_level(device, D3D_FEATURE_LEVEL_10_0)});
        FEATURE(D3D11_OPTIONS, options(device));
        FEATURE(D3D11_OPTIONS1, options1(device));
        FEATURE(D3D11_OPTIONS2, options2(device));
        FEATURE(D3D11_OPTIONS3, {has_shader_feature(device, any_stage_layers)});
        FEATURE(D3D11_OPTIONS4, {FALSE});
        FEATURE(D3D11_OPTIONS5, {D3D11_SHARED_RESOURCE_TIER_0});
        FEATURE(ARCHITECTURE_INFO, {FALSE});
        FEATURE(D3D9_OPTIONS, {TRUE});
        FEATURE(D3D9_OPTIONS1, {TRUE, TRUE, TRUE, TRUE});
        FEATURE(D3D9_SHADOW_SUPPORT, {TRUE});
        FEATURE(D3D9_SIMPLE_INSTANCING_SUPPORT, {TRUE});
        FEATURE(SHADER_MIN_PRECISION_SUPPORT, {0, 0});
        FEATURE(MARKER_SUPPORT, {FALSE});
        FEATURE(GPU_VIRTUAL_ADDRESS_SUPPORT, {32, 40});
        FEATURE(SHADER_CACHE, {0});
    case D3D11_FEATURE_FORMAT_SUPPORT:
        return return_format_support(device, data, size, d3d11_format_support);
    case D3D11_FEATURE_FORMAT_SUPPORT2:
        return return_format_support(device, data, size, d3d11_format_support2);
    default:
        return reject_with(device, FEATURE_UNKNOWN, "%u", feature);
    }
}
