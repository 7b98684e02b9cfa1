/* CheckFeatureSupport. */
#include "d3d12/device.h"

#include "d3d12/pipeline/root_desc.h"
#include "d3d12/resource/resource.h"
#include "dxgi/translate/translate.h"
#include "gpu/pipeline/support.h"

#include <string.h>

static BOOL offers(const struct d3d12_device *device, enum shader_requirement requirement)
{
    return !!(gpu_shader_support(device->capabilities).offers & requirement);
}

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
    const struct gpu_capabilities *has = device->capabilities;
    bool has_million =
        gpu_heap_capacity(device->gpu, GPU_HEAP_VIEWS) >= D3D12_MAX_SHADER_VISIBLE_DESCRIPTOR_HEAP_SIZE_TIER_2;

    *(D3D12_FEATURE_DATA_D3D12_OPTIONS *)data = (D3D12_FEATURE_DATA_D3D12_OPTIONS){
        .DoublePrecisionFloatShaderOps = has->features.shaderFloat64 && has->features.shaderInt64,
        .OutputMergerLogicOp = has->features.logicOp,
        .ResourceBindingTier = has_million ? D3D12_RESOURCE_BINDING_TIER_3 : D3D12_RESOURCE_BINDING_TIER_1,
        .PSSpecifiedStencilRefSupported = has->has[GPU_SHADER_STENCIL_EXPORT],
        .TypedUAVLoadAdditionalFormats =
            !!(gpu_format_support(has, DXGI_FORMAT_R8G8B8A8_UNORM) & GPU_SUPPORTS_STORAGE_LOAD),
        .MaxGPUVirtualAddressBitsPerResource = bit_width(has->properties13.maxBufferSize) - 1,
        .VPAndRTArrayIndexFromAnyShaderFeedingRasterizerSupportedWithoutGSEmulation =
            has->features12.shaderOutputLayer && has->features12.shaderOutputViewportIndex,
        .ResourceHeapTier = D3D12_RESOURCE_HEAP_TIER_2,
    };
    return S_OK;
}

static HRESULT answer_options1(struct d3d12_device *device, void *data)
{
    const struct gpu_capabilities *has = device->capabilities;

    /* Vulkan does not say how many lanes there are in all. */
    *(D3D12_FEATURE_DATA_D3D12_OPTIONS1 *)data = (D3D12_FEATURE_DATA_D3D12_OPTIONS1){
        .WaveOps = offers(device, SHADER_NEEDS_WAVES),
        .WaveLaneCountMin = has->properties13.minSubgroupSize,
        .WaveLaneCountMax = has->properties13.maxSubgroupSize,
        .TotalLaneCount = 32 * has->properties11.subgroupSize,
        .Int64ShaderOps = offers(device, SHADER_NEEDS_INT64),
    };
    return S_OK;
}

static HRESULT answer_options4(struct d3d12_device *device, void *data)
{
    *(D3D12_FEATURE_DATA_D3D12_OPTIONS4 *)data =
        (D3D12_FEATURE_DATA_D3D12_OPTIONS4){.Native16BitShaderOpsSupported = offers(device, SHADER_NEEDS_16_BITS)};
    return S_OK;
}

static HRESULT answer_options2(struct d3d12_device *device, void *data)
{
    *(D3D12_FEATURE_DATA_D3D12_OPTIONS2 *)data =
        (D3D12_FEATURE_DATA_D3D12_OPTIONS2){.DepthBoundsTestSupported = device->capabilities->features.depthBounds};
    return S_OK;
}

static HRESULT answer_options3(struct d3d12_device *device, void *data)
{
    *(D3D12_FEATURE_DATA_D3D12_OPTIONS3 *)data = (D3D12_FEATURE_DATA_D3D12_OPTIONS3){
        .CopyQueueTimestampQueriesSupported = TRUE,
        .CastingFullyTypedFormatSupported = TRUE,
        .ViewInstancingTier = offers(device, SHADER_NEEDS_LAYER_FROM_ANY_STAGE) ? D3D12_VIEW_INSTANCING_TIER_1 : 0,
        .BarycentricsSupported = offers(device, SHADER_NEEDS_BARYCENTRICS)};
    return S_OK;
}

static HRESULT answer_options9(struct d3d12_device *device, void *data)
{
    *(D3D12_FEATURE_DATA_D3D12_OPTIONS9 *)data = (D3D12_FEATURE_DATA_D3D12_OPTIONS9){
        .AtomicInt64OnTypedResourceSupported = offers(device, SHADER_NEEDS_TYPED_ATOMICS_64),
        .AtomicInt64OnGroupSharedSupported = offers(device, SHADER_NEEDS_SHARED_ATOMICS_64),
    };
    return S_OK;
}

static HRESULT answer_options11(struct d3d12_device *device, void *data)
{
    *(D3D12_FEATURE_DATA_D3D12_OPTIONS11 *)data = (D3D12_FEATURE_DATA_D3D12_OPTIONS11){
        .AtomicInt64OnDescriptorHeapResourceSupported = offers(device, SHADER_NEEDS_HEAP_ATOMICS_64)};
    return S_OK;
}

static HRESULT answer_addresses(struct d3d12_device *device, void *data)
{
    UINT bits = bit_width(device->capabilities->properties13.maxBufferSize) - 1;

    *(D3D12_FEATURE_DATA_GPU_VIRTUAL_ADDRESS_SUPPORT *)data =
        (D3D12_FEATURE_DATA_GPU_VIRTUAL_ADDRESS_SUPPORT){bits, MAX(bits, 40)};
    return S_OK;
}

static HRESULT answer_shader_model(struct d3d12_device *device, void *data)
{
    D3D_SHADER_MODEL *model = data;

    if (*model != D3D_SHADER_MODEL_5_1 && (*model < D3D_SHADER_MODEL_6_0 || *model > D3D_HIGHEST_SHADER_MODEL))
        return reject_with(device, FEATURE_UNKNOWN, "shader model %#x", *model);
    *model = MIN(*model, (D3D_SHADER_MODEL)gpu_shader_support(device->capabilities).model);
    return S_OK;
}

static HRESULT answer_root_signature(struct d3d12_device *device, void *data)
{
    D3D_ROOT_SIGNATURE_VERSION *version = data;

    return d3d12_is_root_version(*version)
               ? S_OK
               : reject_with(device, FEATURE_UNKNOWN, "root signature version %u", *version);
}

/* The bits are Direct3D 11's, less a few that Direct3D 12 has dropped. */
static HRESULT answer_format_support(struct d3d12_device *device, void *data)
{
    const UINT dropped = D3D11_FORMAT_SUPPORT_MIP_AUTOGEN | D3D11_FORMAT_SUPPORT_CPU_LOCKABLE;
    const UINT atomics = D3D12_FORMAT_SUPPORT2_UAV_TYPED_LOAD - 1;
    D3D12_FEATURE_DATA_FORMAT_SUPPORT *query = data;
    const struct gpu_format *format = gpu_format(query->Format);
    uint32_t gpu = gpu_format_support(device->capabilities, query->Format);

    query->Support1 = query->Format ? 0 : D3D12_FORMAT_SUPPORT1_BUFFER;
    query->Support2 = query->Format ? 0 : atomics;
    if (format)
        query->Support1 = (dxgi_format_support(device->capabilities, query->Format) |
                           dxgi_fixed_format_support(query->Format, D3D_FEATURE_LEVEL_11_0)) &
                          ~dropped;
    if (format && query->Support1 & D3D12_FORMAT_SUPPORT1_TYPED_UNORDERED_ACCESS_VIEW)
        query->Support2 = D3D12_FORMAT_SUPPORT2_UAV_TYPED_STORE |
                          (gpu & GPU_SUPPORTS_STORAGE_LOAD ? D3D12_FORMAT_SUPPORT2_UAV_TYPED_LOAD : 0) |
                          (gpu & GPU_SUPPORTS_ATOMICS && format->number != GPU_FLOAT ? atomics : 0);
    if (format && gpu & GPU_SUPPORTS_COLOUR_TARGET && format->number == GPU_UINT &&
        device->capabilities->features.logicOp)
        query->Support2 |= D3D12_FORMAT_SUPPORT2_OUTPUT_MERGER_LOGIC_OP;
    return query->Support1 ? S_OK : E_FAIL;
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
    FEATURE(FORMAT_SUPPORT, answer_format_support),
    FEATURE(SHADER_MODEL, answer_shader_model),
    FEATURE(ROOT_SIGNATURE, answer_root_signature),
    FEATURE(GPU_VIRTUAL_ADDRESS_SUPPORT, answer_addresses),
    FEATURE(FORMAT_INFO, answer_format_info),
    FEATURE(MULTISAMPLE_QUALITY_LEVELS, answer_sample_counts),
    FEATURE(D3D12_OPTIONS, answer_options),
    FEATURE(D3D12_OPTIONS1, answer_options1),
    FEATURE(D3D12_OPTIONS2, answer_options2),
    FEATURE(D3D12_OPTIONS3, answer_options3),
    FEATURE(D3D12_OPTIONS4, answer_options4),
    FEATURE(D3D12_OPTIONS5, NULL),
    FEATURE(D3D12_OPTIONS6, NULL),
    FEATURE(D3D12_OPTIONS7, NULL),
    FEATURE(D3D12_OPTIONS8, NULL),
    FEATURE(D3D12_OPTIONS9, answer_options9),
    FEATURE(D3D12_OPTIONS10, NULL),
    FEATURE(D3D12_OPTIONS11, answer_options11),
    FEATURE(D3D12_OPTIONS12, NULL),
    FEATURE(D3D12_OPTIONS13, NULL),
    FEATURE(D3D12_OPTIONS14, NULL),
    FEATURE(D3D12_OPTIONS15, NULL),
    FEATURE(D3D12_OPTIONS16, NULL),
    FEATURE(D3D12_OPTIONS17, NULL),
    FEATURE(D3D12_OPTIONS18, NULL),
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
