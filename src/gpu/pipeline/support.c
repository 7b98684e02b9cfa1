#include "gpu/pipeline/support.h"

#include "gpu/format.h"

enum { MODEL_5_1 = 0x51, MODEL_6_5 = 0x65, MODEL_6_6 = 0x66 };

static bool has_waves(const struct gpu_capabilities *caps)
{
    const VkSubgroupFeatureFlags operations = VK_SUBGROUP_FEATURE_BASIC_BIT | VK_SUBGROUP_FEATURE_VOTE_BIT |
                                              VK_SUBGROUP_FEATURE_ARITHMETIC_BIT | VK_SUBGROUP_FEATURE_BALLOT_BIT |
                                              VK_SUBGROUP_FEATURE_SHUFFLE_BIT | VK_SUBGROUP_FEATURE_QUAD_BIT;
    const VkShaderStageFlags stages = VK_SHADER_STAGE_FRAGMENT_BIT | VK_SHADER_STAGE_COMPUTE_BIT;

    return !(operations & ~caps->properties11.subgroupSupportedOperations) &&
           !(stages & ~caps->properties11.subgroupSupportedStages) && caps->features12.shaderSubgroupExtendedTypes;
}

static bool has_long_atomics(const struct gpu_capabilities *caps)
{
    return caps->features.shaderInt64 && caps->features12.shaderBufferInt64Atomics;
}

/* Shader model 6.6 requires these features unconditionally. */
static bool has_model_6_6(const struct gpu_capabilities *caps)
{
    const VkPhysicalDeviceVulkan13Properties *waves = &caps->properties13;

    return caps->compute_shader_derivatives.computeDerivativeGroupLinear &&
           (has_long_atomics(caps) || !caps->features.shaderInt64) &&
           (waves->minSubgroupSize == waves->maxSubgroupSize ||
            waves->requiredSubgroupSizeStages & VK_SHADER_STAGE_COMPUTE_BIT);
}

struct requirement {
    uint64_t flags;
    bool is_met;
    const char *name;
};

enum { REQUIREMENT_COUNT = 12 };

struct requirements {
    struct requirement rows[REQUIREMENT_COUNT];
};

static struct requirements requirements_on(const struct gpu_capabilities *caps)
{
    return (struct requirements){{
        {SHADER_REQUIRES_DOUBLES | SHADER_REQUIRES_DOUBLE_EXTENSIONS,
         caps->features.shaderFloat64 && caps->features.shaderInt64, "doubles"},
        {SHADER_REQUIRES_STENCIL_REFERENCE, caps->extensions[GPU_SHADER_STENCIL_EXPORT],
         "stencil references from pixel shaders"},
        {SHADER_REQUIRES_INNER_COVERAGE,
         caps->conservative_rasterization_properties.fullyCoveredFragmentShaderInputVariable, "inner coverage"},
        {SHADER_REQUIRES_ROVS, caps->fragment_shader_interlock.fragmentShaderPixelInterlock,
         "rasteriser-ordered views"},
        {SHADER_REQUIRES_LAYER_FROM_ANY_STAGE,
         caps->features12.shaderOutputLayer && caps->features12.shaderOutputViewportIndex,
         "layers and viewports from any stage"},
        {SHADER_REQUIRES_WAVES, has_waves(caps), "wave operations"},
        {SHADER_REQUIRES_INT64, caps->features.shaderInt64, "integers of 64 bits"},
        {SHADER_REQUIRES_BARYCENTRICS, caps->fragment_shader_barycentric.fragmentShaderBarycentric, "barycentrics"},
        {SHADER_REQUIRES_16_BITS,
         caps->features12.shaderFloat16 && caps->features.shaderInt16 && caps->features11.storageBuffer16BitAccess,
         "types of 16 bits"},
        /* Such views are R32G32_UINT. On GPUs that descriptor equals an R64_UINT one; on a CPU driver it does not. */
        {SHADER_REQUIRES_TYPED_ATOMICS_64,
         has_long_atomics(caps) && caps->shader_image_atomic_int64.shaderImageInt64Atomics && !gpu_runs_on_cpu(caps),
         "atomics of 64 bits on typed resources"},
        {SHADER_REQUIRES_SHARED_ATOMICS_64, has_long_atomics(caps) && caps->features12.shaderSharedInt64Atomics,
         "atomics of 64 bits on shared memory"},
        {SHADER_REQUIRES_HEAP_ATOMICS_64, has_long_atomics(caps), "atomics of 64 bits"},
    }};
}

struct gpu_shader_support gpu_shader_support(const struct gpu_capabilities *caps)
{
    struct requirements requirements = requirements_on(caps);
    struct gpu_shader_support support = {
        .model = MODEL_5_1,
        .min_wave_size = caps->properties13.minSubgroupSize,
        .max_wave_size = caps->properties13.maxSubgroupSize,
    };

    if (has_waves(caps))
        support.model = has_model_6_6(caps) ? MODEL_6_6 : MODEL_6_5;
    for (unsigned i = 0; i < REQUIREMENT_COUNT; i++)
        support.offers |= requirements.rows[i].is_met ? requirements.rows[i].flags : 0;
    return support;
}

const char *gpu_shader_missing_feature(const struct gpu_capabilities *caps, const struct shader_info *info)
{
    struct requirements requirements = requirements_on(caps);
    struct gpu_shader_support support = gpu_shader_support(caps);

    if ((info->major << 4 | info->minor) > support.model)
        return "its shader model";
    if (info->wave_size && (info->wave_size < support.min_wave_size || info->wave_size > support.max_wave_size))
        return "waves of its size";
    for (unsigned i = 0; i < REQUIREMENT_COUNT; i++) {
        if (info->required_features & requirements.rows[i].flags && !requirements.rows[i].is_met)
            return requirements.rows[i].name;
    }
    return NULL;
}

struct shader_features gpu_shader_features(const struct gpu_capabilities *caps)
{
    const VkPhysicalDeviceVulkan12Properties *floats = &caps->properties12;
    bool independent = floats->denormBehaviorIndependence != VK_SHADER_FLOAT_CONTROLS_INDEPENDENCE_NONE;

    return (struct shader_features){
        .preserves_inf_nan_32 = floats->shaderSignedZeroInfNanPreserveFloat32,
        .flushes_denormals_32 = independent && floats->shaderDenormFlushToZeroFloat32,
        .preserves_denormals_16 = independent && floats->shaderDenormPreserveFloat16,
        .preserves_denormals_32 = independent && floats->shaderDenormPreserveFloat32,
        .preserves_denormals_64 = independent && floats->shaderDenormPreserveFloat64,
        .saturates_conversions = caps->properties.vendorID == VENDOR_AMD || caps->properties.vendorID == VENDOR_NVIDIA,
        .packs_toward_zero = floats->driverID == VK_DRIVER_ID_MESA_RADV,
        .reads_without_format =
            caps->formats[DXGI_FORMAT_R32_UINT].image & VK_FORMAT_FEATURE_2_STORAGE_READ_WITHOUT_FORMAT_BIT,
        /*
         * Residency feedback is part of tier 2, which needs both features. lavapipe has only the first, and crashes on
         * untiled images.
         */
        .reports_residency = caps->features.shaderResourceResidency && caps->features.shaderResourceMinLod,
        .maximal_reconvergence = caps->shader_maximal_reconvergence.shaderMaximalReconvergence,
        .scalar_block_layout = caps->features12.scalarBlockLayout,
        .constant_colour_path_overflows = caps->quirks.constant_colour_path_overflows,
        .has_int64 = caps->features.shaderInt64,
        .bounds_checks_shared_memory = caps->properties.vendorID == VENDOR_AMD,
        .truncates_samples = gpu_runs_on_cpu(caps),
    };
}
