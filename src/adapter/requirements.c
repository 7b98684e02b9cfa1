#include "adapter/requirements.h"

#include <string.h>

enum { FOR_8 = 1 << ADAPTER_DIRECT3D_8, FOR_11 = 1 << ADAPTER_DIRECT3D_11, FOR_12 = 1 << ADAPTER_DIRECT3D_12 };
enum { FOR_ALL = FOR_8 | FOR_11 | FOR_12 };

/* From `level` on, a field of the capabilities must be at least `minimum`. */
struct requirement {
    uint32_t apis, level;
    const char *name;
    size_t offset, size;
    uint32_t minimum;
};

#define FIELD(field) offsetof(struct gpu_capabilities, field), sizeof(((struct gpu_capabilities *)0)->field)
#define FEATURE(group, name) #name, FIELD(group.name), 1
#define LIMIT(name, minimum) #name " of " #minimum, FIELD(properties.limits.name), minimum

static const struct requirement requirements[] = {
    {FOR_ALL, LEVEL_9_1, "Vulkan 1.3", FIELD(properties.apiVersion), VK_API_VERSION_1_3},
    {FOR_ALL, LEVEL_9_1, "VK_EXT_robustness2", FIELD(extensions[GPU_ROBUSTNESS_2]), 1},
    {FOR_ALL, LEVEL_9_1, FEATURE(robustness2, robustBufferAccess2)},
    {FOR_ALL, LEVEL_9_1, FEATURE(robustness2, nullDescriptor)},
    {FOR_ALL, LEVEL_9_1, FEATURE(features, depthBiasClamp)},
    {FOR_ALL, LEVEL_9_1, FEATURE(features, depthClamp)},
    {FOR_ALL, LEVEL_9_1, FEATURE(features, fillModeNonSolid)},
    {FOR_ALL, LEVEL_9_1, FEATURE(features, independentBlend)},
    {FOR_ALL, LEVEL_9_1, FEATURE(features, samplerAnisotropy)},
    {FOR_ALL, LEVEL_9_1, FEATURE(features, textureCompressionBC)},
    {FOR_ALL, LEVEL_9_1, FEATURE(features11, shaderDrawParameters)},
    {FOR_ALL, LEVEL_9_1, FEATURE(features12, descriptorBindingPartiallyBound)},
    {FOR_ALL, LEVEL_9_1, FEATURE(features12, descriptorBindingSampledImageUpdateAfterBind)},
    {FOR_ALL, LEVEL_9_1, FEATURE(features12, descriptorBindingStorageBufferUpdateAfterBind)},
    {FOR_ALL, LEVEL_9_1, FEATURE(features12, descriptorBindingStorageImageUpdateAfterBind)},
    {FOR_ALL, LEVEL_9_1, FEATURE(features12, descriptorBindingStorageTexelBufferUpdateAfterBind)},
    {FOR_ALL, LEVEL_9_1, FEATURE(features12, descriptorBindingUniformTexelBufferUpdateAfterBind)},
    {FOR_ALL, LEVEL_9_1, FEATURE(features12, descriptorBindingUpdateUnusedWhilePending)},
    {FOR_ALL, LEVEL_9_1, FEATURE(features12, descriptorBindingVariableDescriptorCount)},
    {FOR_ALL, LEVEL_9_1, FEATURE(features12, hostQueryReset)},
    {FOR_ALL, LEVEL_9_1, FEATURE(features12, runtimeDescriptorArray)},
    {FOR_ALL, LEVEL_9_1, FEATURE(features12, samplerMirrorClampToEdge)},
    {FOR_ALL, LEVEL_9_1, FEATURE(features12, separateDepthStencilLayouts)},

    {FOR_8, LEVEL_9_1, FEATURE(features, largePoints)},
    {FOR_8, LEVEL_9_1, FEATURE(features, shaderClipDistance)},

    {FOR_ALL, LEVEL_9_2, FEATURE(features, occlusionQueryPrecise)},

    {FOR_ALL, LEVEL_9_3, FEATURE(vertex_attribute_divisor, vertexAttributeInstanceRateDivisor)},

    {FOR_ALL, LEVEL_10_0, FEATURE(features, dualSrcBlend)},
    {FOR_ALL, LEVEL_10_0, FEATURE(features, fullDrawIndexUint32)},
    {FOR_ALL, LEVEL_10_0, FEATURE(features, geometryShader)},
    {FOR_ALL, LEVEL_10_0, FEATURE(features, multiViewport)},
    {FOR_ALL, LEVEL_10_0, FEATURE(features, pipelineStatisticsQuery)},
    {FOR_ALL, LEVEL_10_0, FEATURE(features, shaderClipDistance)},
    {FOR_ALL, LEVEL_10_0, FEATURE(features, shaderCullDistance)},
    {FOR_ALL, LEVEL_10_0, FEATURE(transform_feedback, transformFeedback)},
    {FOR_ALL, LEVEL_10_0, FEATURE(vertex_attribute_divisor, vertexAttributeInstanceRateZeroDivisor)},
    {FOR_ALL, LEVEL_10_0, LIMIT(maxColorAttachments, 8)},
    {FOR_ALL, LEVEL_10_0, LIMIT(maxImageArrayLayers, 512)},
    {FOR_ALL, LEVEL_10_0, LIMIT(maxImageDimension2D, 8192)},
    {FOR_ALL, LEVEL_10_0, LIMIT(maxImageDimension3D, 2048)},

    {FOR_ALL, LEVEL_10_1, FEATURE(features, imageCubeArray)},
    {FOR_ALL, LEVEL_10_1, FEATURE(features, sampleRateShading)},

    {FOR_ALL, LEVEL_11_0, FEATURE(features, drawIndirectFirstInstance)},
    {FOR_ALL, LEVEL_11_0, FEATURE(features, fragmentStoresAndAtomics)},
    {FOR_ALL, LEVEL_11_0, FEATURE(features, shaderImageGatherExtended)},
    {FOR_ALL, LEVEL_11_0, FEATURE(features, shaderStorageImageExtendedFormats)},
    {FOR_ALL, LEVEL_11_0, FEATURE(features, shaderStorageImageWriteWithoutFormat)},
    {FOR_ALL, LEVEL_11_0, FEATURE(features, tessellationShader)},
    {FOR_ALL, LEVEL_11_0, FEATURE(transform_feedback, geometryStreams)},
    {FOR_ALL, LEVEL_11_0, LIMIT(maxComputeSharedMemorySize, 32768)},
    {FOR_ALL, LEVEL_11_0, LIMIT(maxComputeWorkGroupInvocations, 1024)},
    {FOR_ALL, LEVEL_11_0, LIMIT(maxImageArrayLayers, 2048)},
    {FOR_ALL, LEVEL_11_0, LIMIT(maxImageDimension2D, 16384)},

    {FOR_ALL, LEVEL_11_1, FEATURE(features, logicOp)},
    {FOR_ALL, LEVEL_11_1, FEATURE(features, vertexPipelineStoresAndAtomics)},

    {FOR_ALL, LEVEL_12_0, FEATURE(features, shaderResourceMinLod)},
    {FOR_ALL, LEVEL_12_0, FEATURE(features, shaderResourceResidency)},
    {FOR_ALL, LEVEL_12_0, FEATURE(features, shaderStorageImageReadWithoutFormat)},
    {FOR_ALL, LEVEL_12_0, FEATURE(features, sparseBinding)},
    {FOR_ALL, LEVEL_12_0, FEATURE(features, sparseResidencyAliased)},
    {FOR_ALL, LEVEL_12_0, FEATURE(features, sparseResidencyBuffer)},
    {FOR_ALL, LEVEL_12_0, FEATURE(features, sparseResidencyImage2D)},
    {FOR_ALL, LEVEL_12_0, FEATURE(features12, samplerFilterMinmax)},
    {FOR_ALL, LEVEL_12_0, FEATURE(properties.sparseProperties, residencyNonResidentStrict)},
    {FOR_ALL, LEVEL_12_0, FEATURE(properties.sparseProperties, residencyStandard2DBlockShape)},

    {FOR_ALL, LEVEL_12_1, "VK_EXT_conservative_rasterization", FIELD(extensions[GPU_CONSERVATIVE_RASTERIZATION]), 1},
    {FOR_ALL, LEVEL_12_1, FEATURE(fragment_shader_interlock, fragmentShaderPixelInterlock)},
};

const uint32_t adapter_levels[LEVEL_COUNT] = {LEVEL_9_1,  LEVEL_9_2,  LEVEL_9_3,  LEVEL_10_0, LEVEL_10_1,
                                              LEVEL_11_0, LEVEL_11_1, LEVEL_12_0, LEVEL_12_1};

static const struct {
    uint32_t lowest, highest;
} api_levels[] = {
    [ADAPTER_DIRECT3D_8] = {LEVEL_9_1, LEVEL_9_1},
    [ADAPTER_DIRECT3D_11] = {LEVEL_9_1, LEVEL_12_1},
    [ADAPTER_DIRECT3D_12] = {LEVEL_11_0, LEVEL_12_1},
};

static bool blocks(const struct requirement *requirement, const struct gpu_capabilities *capabilities,
                   enum adapter_api api, uint32_t level)
{
    uint32_t value = 0;

    memcpy(&value, (const char *)capabilities + requirement->offset, requirement->size);
    return (requirement->apis >> api & 1) && requirement->level <= level && value < requirement->minimum;
}

static bool reaches(const struct gpu_capabilities *capabilities, enum adapter_api api, uint32_t level)
{
    for (size_t i = 0; i < COUNT_OF(requirements); i++) {
        if (blocks(&requirements[i], capabilities, api, level))
            return false;
    }
    return level >= api_levels[api].lowest && level <= api_levels[api].highest;
}

uint32_t adapter_highest_level(const struct gpu_capabilities *capabilities, enum adapter_api api)
{
    for (size_t i = LEVEL_COUNT; i--;) {
        if (reaches(capabilities, api, adapter_levels[i]))
            return adapter_levels[i];
    }
    return LEVEL_NONE;
}

void adapter_list_missing(const struct gpu_capabilities *capabilities, enum adapter_api api, uint32_t level,
                          struct text *missing)
{
    const char *separator = "";

    for (size_t i = 0; i < COUNT_OF(requirements); i++) {
        if (blocks(&requirements[i], capabilities, api, MAX(level, api_levels[api].lowest))) {
            text_append(missing, "%s%s", separator, requirements[i].name);
            separator = ", ";
        }
    }
}
