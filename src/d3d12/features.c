/* CheckFeatureSupport. */
#include "d3d12/device.h"

#include "d3d12/pipeline/root_desc.h"
#include "d3d12/resource/descriptors.h"
#include "dxgi/translate/translate.h"
#include "gpu/pipeline/support.h"
#include "gpu/memory/tiles.h"

#include <string.h>

static BOOL has_shader_feature(const struct d3d12_device *device, enum shader_requirement requirement)
{
    return !!(gpu_shader_support(device->capabilities).offers & requirement);
}

static HRESULT query_levels(struct d3d12_device *device, void *data)
{
    D3D12_FEATURE_DATA_FEATURE_LEVELS *levels = data;
    uint32_t highest = adapter_offered_level(device->adapter, ADAPTER_DIRECT3D_12);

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

static HRESULT query_architecture(struct d3d12_device *device, void *data)
{
    D3D12_FEATURE_DATA_ARCHITECTURE *architecture = data;

    if (architecture->NodeIndex)
        return reject(device, NODE_NOT_FIRST);
    *architecture = (D3D12_FEATURE_DATA_ARCHITECTURE){.UMA = d3d12_is_uma(device)};
    return S_OK;
}

static HRESULT query_architecture1(struct d3d12_device *device, void *data)
{
    ((D3D12_FEATURE_DATA_ARCHITECTURE1 *)data)->IsolatedMMU = TRUE;
    return query_architecture(device, data);
}

static HRESULT query_format_info(struct d3d12_device *device, void *data)
{
    D3D12_FEATURE_DATA_FORMAT_INFO *info = data;
    const struct gpu_format *format = gpu_format(info->Format);

    /* Windows answers for every known format, even if the device does not support it. */
    if ((UINT)info->Format >= GPU_FORMAT_LIMIT || info->Format == DXGI_FORMAT_R1_UNORM)
        return reject_with(device, TEXTURE_FORMAT_INVALID, "%u", info->Format);
    info->PlaneCount = format ? d3d12_plane_count(format) : 1 + (info->Format == DXGI_FORMAT_NV11);
    return S_OK;
}

static HRESULT query_sample_counts(struct d3d12_device *device, void *data)
{
    D3D12_FEATURE_DATA_MULTISAMPLE_QUALITY_LEVELS *query = data;
    UINT samples = query->SampleCount;

    query->NumQualityLevels =
        !query->Flags && (samples == 1 || dxgi_supports_sample_count(device->capabilities, query->Format, samples));
    return samples ? S_OK : E_FAIL;
}

static HRESULT query_options(struct d3d12_device *device, void *data)
{
    const struct gpu_capabilities *caps = device->capabilities;
    bool has_tier_3_heaps =
        gpu_heap_capacity(device->gpu, GPU_HEAP_VIEWS) >= D3D12_MAX_SHADER_VISIBLE_DESCRIPTOR_HEAP_SIZE_TIER_2;

    *(D3D12_FEATURE_DATA_D3D12_OPTIONS *)data = (D3D12_FEATURE_DATA_D3D12_OPTIONS){
        .DoublePrecisionFloatShaderOps = has_shader_feature(device, SHADER_REQUIRES_DOUBLES),
        .OutputMergerLogicOp = caps->features.logicOp,
        .ResourceBindingTier = has_tier_3_heaps ? D3D12_RESOURCE_BINDING_TIER_3 : D3D12_RESOURCE_BINDING_TIER_1,
        .PSSpecifiedStencilRefSupported = has_shader_feature(device, SHADER_REQUIRES_STENCIL_REFERENCE),
        .TiledResourcesTier = gpu_tile_tier(caps),
        .TypedUAVLoadAdditionalFormats = dxgi_has_typed_uav_load_formats(caps),
        .ROVsSupported = has_shader_feature(device, SHADER_REQUIRES_ROVS),
        .ConservativeRasterizationTier = caps->extensions[GPU_CONSERVATIVE_RASTERIZATION],
        .MaxGPUVirtualAddressBitsPerResource = bit_width(caps->properties13.maxBufferSize) - 1,
        .VPAndRTArrayIndexFromAnyShaderFeedingRasterizerSupportedWithoutGSEmulation =
            has_shader_feature(device, SHADER_REQUIRES_LAYER_FROM_ANY_STAGE),
        .ResourceHeapTier = D3D12_RESOURCE_HEAP_TIER_2,
    };
    return S_OK;
}

static HRESULT query_options1(struct d3d12_device *device, void *data)
{
    const struct gpu_capabilities *caps = device->capabilities;

    /* Vulkan does not report the total lane count, so TotalLaneCount is an estimate. */
    *(D3D12_FEATURE_DATA_D3D12_OPTIONS1 *)data = (D3D12_FEATURE_DATA_D3D12_OPTIONS1){
        .WaveOps = has_shader_feature(device, SHADER_REQUIRES_WAVES),
        .WaveLaneCountMin = caps->properties13.minSubgroupSize,
        .WaveLaneCountMax = caps->properties13.maxSubgroupSize,
        .TotalLaneCount = 32 * caps->properties11.subgroupSize,
        .Int64ShaderOps = has_shader_feature(device, SHADER_REQUIRES_INT64),
    };
    return S_OK;
}

static HRESULT query_options4(struct d3d12_device *device, void *data)
{
    *(D3D12_FEATURE_DATA_D3D12_OPTIONS4 *)data = (D3D12_FEATURE_DATA_D3D12_OPTIONS4){
        .MSAA64KBAlignedTextureSupported = TRUE,
        .SharedResourceCompatibilityTier = D3D12_SHARED_RESOURCE_COMPATIBILITY_TIER_2,
        .Native16BitShaderOpsSupported = has_shader_feature(device, SHADER_REQUIRES_16_BITS),
    };
    return S_OK;
}

static HRESULT query_options2(struct d3d12_device *device, void *data)
{
    *(D3D12_FEATURE_DATA_D3D12_OPTIONS2 *)data =
        (D3D12_FEATURE_DATA_D3D12_OPTIONS2){.DepthBoundsTestSupported = device->capabilities->features.depthBounds};
    return S_OK;
}

static HRESULT query_options3(struct d3d12_device *device, void *data)
{
    *(D3D12_FEATURE_DATA_D3D12_OPTIONS3 *)data = (D3D12_FEATURE_DATA_D3D12_OPTIONS3){
        .CopyQueueTimestampQueriesSupported = TRUE,
        .CastingFullyTypedFormatSupported = TRUE,
        .WriteBufferImmediateSupportFlags =
            D3D12_COMMAND_LIST_SUPPORT_FLAG_DIRECT | D3D12_COMMAND_LIST_SUPPORT_FLAG_BUNDLE |
            D3D12_COMMAND_LIST_SUPPORT_FLAG_COMPUTE | D3D12_COMMAND_LIST_SUPPORT_FLAG_COPY,
        .ViewInstancingTier =
            has_shader_feature(device, SHADER_REQUIRES_LAYER_FROM_ANY_STAGE) ? D3D12_VIEW_INSTANCING_TIER_1 : 0,
        .BarycentricsSupported = has_shader_feature(device, SHADER_REQUIRES_BARYCENTRICS)};
    return S_OK;
}

static HRESULT query_options9(struct d3d12_device *device, void *data)
{
    *(D3D12_FEATURE_DATA_D3D12_OPTIONS9 *)data = (D3D12_FEATURE_DATA_D3D12_OPTIONS9){
        .AtomicInt64OnTypedResourceSupported = has_shader_feature(device, SHADER_REQUIRES_TYPED_ATOMICS_64),
        .AtomicInt64OnGroupSharedSupported = has_shader_feature(device, SHADER_REQUIRES_SHARED_ATOMICS_64),
    };
    return S_OK;
}

static HRESULT query_options11(struct d3d12_device *device, void *data)
{
    *(D3D12_FEATURE_DATA_D3D12_OPTIONS11 *)data = (D3D12_FEATURE_DATA_D3D12_OPTIONS11){
        .AtomicInt64OnDescriptorHeapResourceSupported = has_shader_feature(device, SHADER_REQUIRES_HEAP_ATOMICS_64)};
    return S_OK;
}

static HRESULT query_addresses(struct d3d12_device *device, void *data)
{
    UINT bits = bit_width(device->capabilities->properties13.maxBufferSize) - 1;

    *(D3D12_FEATURE_DATA_GPU_VIRTUAL_ADDRESS_SUPPORT *)data =
        (D3D12_FEATURE_DATA_GPU_VIRTUAL_ADDRESS_SUPPORT){bits, MAX(bits, 40)};
    return S_OK;
}

static HRESULT query_shader_model(struct d3d12_device *device, void *data)
{
    D3D_SHADER_MODEL *model = data;

    if (*model != D3D_SHADER_MODEL_5_1 && (*model < D3D_SHADER_MODEL_6_0 || *model > D3D_HIGHEST_SHADER_MODEL))
        return reject_with(device, FEATURE_UNKNOWN, "shader model %#x", *model);
    *model = MIN(*model, (D3D_SHADER_MODEL)gpu_shader_support(device->capabilities).model);
    return S_OK;
}

static HRESULT query_root_signature(struct d3d12_device *device, void *data)
{
    D3D_ROOT_SIGNATURE_VERSION *version = data;

    return d3d12_is_root_version(*version)
               ? S_OK
               : reject_with(device, FEATURE_UNKNOWN, "root signature version %u", *version);
}

/* D3D12_FORMAT_SUPPORT1 is D3D11_FORMAT_SUPPORT without two bits that Direct3D 12 dropped. */
static HRESULT query_format_support(struct d3d12_device *device, void *data)
{
    const UINT dropped = D3D11_FORMAT_SUPPORT_MIP_AUTOGEN | D3D11_FORMAT_SUPPORT_CPU_LOCKABLE;
    D3D12_FEATURE_DATA_FORMAT_SUPPORT *query = data;
    DXGI_FORMAT id = query->Format;
    UINT support = id == DXGI_FORMAT_UNKNOWN ? D3D11_FORMAT_SUPPORT_BUFFER : 0;

    if (gpu_format(id))
        support = dxgi_format_support(device->capabilities, id) | dxgi_fixed_format_support(id, D3D_FEATURE_LEVEL_11_0);
    query->Support1 = support & ~dropped;
    query->Support2 = dxgi_format_support2(device->capabilities, id, support);
    return query->Support1 ? S_OK : E_FAIL;
}

/* Defines the handler of a query that has no inputs, from its struct's initialisers, in which `caps` is in scope. */
#define SIMPLE_QUERY(function, name, ...) \
    static HRESULT function(struct d3d12_device *device, void *data) \
    { \
        __attribute__((unused)) const struct gpu_capabilities *caps = device->capabilities; \
        *(D3D12_FEATURE_DATA_##name *)data = (D3D12_FEATURE_DATA_##name){__VA_ARGS__}; \
        return S_OK; \
    }

SIMPLE_QUERY(query_options5, D3D12_OPTIONS5, .SRVOnlyTiledResourceTier3 = gpu_tile_tier(caps) >= 3)
SIMPLE_QUERY(query_options8, D3D12_OPTIONS8, .UnalignedBlockTexturesSupported = TRUE)
SIMPLE_QUERY(query_options12, D3D12_OPTIONS12, D3D12_TRI_STATE_UNKNOWN, .EnhancedBarriersSupported = TRUE,
             .RelaxedFormatCastingSupported = TRUE)
SIMPLE_QUERY(query_options13, D3D12_OPTIONS13, .UnrestrictedBufferTextureCopyPitchSupported = TRUE,
             .InvertedViewportHeightFlipsYSupported = TRUE, .InvertedViewportDepthFlipsZSupported = TRUE,
             .TextureCopyBetweenDimensionsSupported = TRUE, .AlphaBlendFactorSupported = TRUE)
SIMPLE_QUERY(query_options14, D3D12_OPTIONS14, .IndependentFrontAndBackStencilRefMaskSupported = TRUE)
SIMPLE_QUERY(query_options15, D3D12_OPTIONS15, .TriangleFanSupported = TRUE,
             .DynamicIndexBufferStripCutSupported = TRUE)
SIMPLE_QUERY(query_options16, D3D12_OPTIONS16, .DynamicDepthBiasSupported = TRUE,
             .GPUUploadHeapSupported = gpu_maps_video_memory(caps))
SIMPLE_QUERY(query_options17, D3D12_OPTIONS17, .NonNormalizedCoordinateSamplersSupported = TRUE)
SIMPLE_QUERY(query_options18, D3D12_OPTIONS18, .RenderPassesValid = TRUE)
SIMPLE_QUERY(query_options19, D3D12_OPTIONS19,
             .SupportedSampleCountsWithNoOutputs = caps->properties.limits.framebufferNoAttachmentsSampleCounts,
             .RasterizerDesc2Supported = TRUE,
             .NarrowQuadrilateralLinesSupported = caps->line_rasterization.rectangularLines,
             .AnisoFilterWithPointMipSupported = TRUE, .MaxSamplerDescriptorHeapSize = STATIC_SAMPLER_BASE,
             .MaxSamplerDescriptorHeapSizeWithStaticSamplers = STATIC_SAMPLER_BASE,
             .MaxViewDescriptorHeapSize = gpu_heap_capacity(device->gpu, GPU_HEAP_VIEWS))
SIMPLE_QUERY(query_options21, D3D12_OPTIONS21, .ExecuteIndirectTier = D3D12_EXECUTE_INDIRECT_TIER_1_1)
SIMPLE_QUERY(query_caches, SHADER_CACHE,
             D3D12_SHADER_CACHE_SUPPORT_SINGLE_PSO | D3D12_SHADER_CACHE_SUPPORT_LIBRARY |
                 D3D12_SHADER_CACHE_SUPPORT_SHADER_SESSION_DELETE)
SIMPLE_QUERY(query_existing_heaps, EXISTING_HEAPS, caps->extensions[GPU_EXTERNAL_MEMORY_HOST])
SIMPLE_QUERY(query_displayable, DISPLAYABLE,
             .SharedResourceCompatibilityTier = D3D12_SHARED_RESOURCE_COMPATIBILITY_TIER_2)
SIMPLE_QUERY(query_predication, PREDICATION, TRUE)
SIMPLE_QUERY(query_hardware_copy, HARDWARE_COPY, TRUE)

/* Handles the queries whose struct is a node index followed by one UINT, for which zero means unsupported. */
static HRESULT query_none_on_node(struct d3d12_device *device, void *data)
{
    UINT *words = data;

    if (words[0])
        return reject(device, NODE_NOT_FIRST);
    words[1] = 0;
    return S_OK;
}

static HRESULT query_session_types(struct d3d12_device *device, void *data)
{
    const D3D12_FEATURE_DATA_PROTECTED_RESOURCE_SESSION_TYPES *types = data;

    return types->NodeIndex || types->Count ? reject_with(device, FEATURE_UNKNOWN, "there are no protected sessions")
                                            : S_OK;
}

static HRESULT query_meta_command(struct d3d12_device *device, void *data)
{
    return reject(device, META_COMMAND_UNKNOWN);
}

static HRESULT query_priority(struct d3d12_device *device, void *data)
{
    D3D12_FEATURE_DATA_COMMAND_QUEUE_PRIORITY *query = data;
    D3D12_COMMAND_LIST_TYPE type = query->CommandListType;

    query->PriorityForTypeIsSupported =
        (type == D3D12_COMMAND_LIST_TYPE_DIRECT || type == D3D12_COMMAND_LIST_TYPE_COMPUTE ||
         type == D3D12_COMMAND_LIST_TYPE_COPY) &&
        (query->Priority == D3D12_COMMAND_QUEUE_PRIORITY_NORMAL ||
         query->Priority == D3D12_COMMAND_QUEUE_PRIORITY_HIGH);
    return S_OK;
}

static HRESULT query_placement(struct d3d12_device *device, void *data)
{
    D3D12_FEATURE_DATA_PLACED_RESOURCE_SUPPORT_INFO *query = data;
    D3D12_HEAP_TYPE type = query->DestHeapProperties.Type;
    HRESULT result = d3d12_validate_heap(device, &query->DestHeapProperties, 0);

    query->Supported = query->Dimension == D3D12_RESOURCE_DIMENSION_BUFFER
                           ? !query->Format
                           : gpu_format_support(device->capabilities, query->Format) & GPU_SUPPORTS_IMAGE &&
                                 type != D3D12_HEAP_TYPE_UPLOAD && type != D3D12_HEAP_TYPE_READBACK;
    return result;
}

/* Older Agility SDKs declare OPTIONS19 without its last member, and games built with them pass that size. */
enum { OLDER_OPTIONS19_SIZE = offsetof(D3D12_FEATURE_DATA_D3D12_OPTIONS19, ComputeOnlyCustomHeapSupported) };

static HRESULT query_older_options19(struct d3d12_device *device, void *data)
{
    D3D12_FEATURE_DATA_D3D12_OPTIONS19 whole;
    HRESULT result = query_options19(device, &whole);

    memcpy(data, &whole, OLDER_OPTIONS19_SIZE);
    return result;
}

#define FEATURE(name, handler) {D3D12_FEATURE_##name, sizeof(D3D12_FEATURE_DATA_##name), handler}

/* A NULL handler zeroes the struct, which reports every feature in it as absent. */
static const struct {
    D3D12_FEATURE feature;
    UINT size;
    HRESULT (*handler)(struct d3d12_device *device, void *data);
} features[] = {
    FEATURE(FEATURE_LEVELS, query_levels),
    FEATURE(ARCHITECTURE, query_architecture),
    FEATURE(ARCHITECTURE1, query_architecture1),
    FEATURE(FORMAT_SUPPORT, query_format_support),
    FEATURE(SHADER_MODEL, query_shader_model),
    FEATURE(ROOT_SIGNATURE, query_root_signature),
    FEATURE(GPU_VIRTUAL_ADDRESS_SUPPORT, query_addresses),
    FEATURE(FORMAT_INFO, query_format_info),
    FEATURE(MULTISAMPLE_QUALITY_LEVELS, query_sample_counts),
    FEATURE(D3D12_OPTIONS, query_options),
    FEATURE(D3D12_OPTIONS1, query_options1),
    FEATURE(D3D12_OPTIONS2, query_options2),
    FEATURE(D3D12_OPTIONS3, query_options3),
    FEATURE(D3D12_OPTIONS4, query_options4),
    FEATURE(D3D12_OPTIONS5, query_options5),
    FEATURE(D3D12_OPTIONS6, NULL),
    FEATURE(D3D12_OPTIONS7, NULL),
    FEATURE(D3D12_OPTIONS8, query_options8),
    FEATURE(D3D12_OPTIONS9, query_options9),
    FEATURE(D3D12_OPTIONS10, NULL),
    FEATURE(D3D12_OPTIONS11, query_options11),
    FEATURE(D3D12_OPTIONS12, query_options12),
    FEATURE(D3D12_OPTIONS13, query_options13),
    FEATURE(D3D12_OPTIONS14, query_options14),
    FEATURE(D3D12_OPTIONS15, query_options15),
    FEATURE(D3D12_OPTIONS16, query_options16),
    FEATURE(D3D12_OPTIONS17, query_options17),
    FEATURE(D3D12_OPTIONS18, query_options18),
    FEATURE(D3D12_OPTIONS19, query_options19),
    {D3D12_FEATURE_D3D12_OPTIONS19, OLDER_OPTIONS19_SIZE, query_older_options19},
    FEATURE(D3D12_OPTIONS20, NULL),
    FEATURE(D3D12_OPTIONS21, query_options21),
    FEATURE(SHADER_CACHE, query_caches),
    FEATURE(EXISTING_HEAPS, query_existing_heaps),
    FEATURE(DISPLAYABLE, query_displayable),
    FEATURE(PREDICATION, query_predication),
    FEATURE(HARDWARE_COPY, query_hardware_copy),
    FEATURE(SERIALIZATION, query_none_on_node),
    FEATURE(PROTECTED_RESOURCE_SESSION_SUPPORT, query_none_on_node),
    FEATURE(PROTECTED_RESOURCE_SESSION_TYPE_COUNT, query_none_on_node),
    FEATURE(PROTECTED_RESOURCE_SESSION_TYPES, query_session_types),
    FEATURE(QUERY_META_COMMAND, query_meta_command),
    FEATURE(COMMAND_QUEUE_PRIORITY, query_priority),
    FEATURE(PLACED_RESOURCE_SUPPORT_INFO, query_placement),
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
        if (features[i].handler)
            return features[i].handler(device, data);
        memset(data, 0, size);
        return S_OK;
    }
    return reject_with(device, FEATURE_UNKNOWN, "feature %u, %u bytes", feature, size);
}
