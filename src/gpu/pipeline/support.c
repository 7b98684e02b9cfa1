#include "gpu/pipeline/support.h"

#include "gpu/format.h"

enum { VENDOR_AMD = 0x1002, VENDOR_NVIDIA = 0x10de, MODEL_5_1 = 0x51, MODEL_6_5 = 0x65, MODEL_6_6 = 0x66 };

static bool has_waves(const struct gpu_capabilities *has)
{
    const VkSubgroupFeatureFlags operations = VK_SUBGROUP_FEATURE_BASIC_BIT | VK_SUBGROUP_FEATURE_VOTE_BIT |
                                              VK_SUBGROUP_FEATURE_ARITHMETIC_BIT | VK_SUBGROUP_FEATURE_BALLOT_BIT |
                                              VK_SUBGROUP_FEATURE_SHUFFLE_BIT | VK_SUBGROUP_FEATURE_QUAD_BIT;
    const VkShaderStageFlags stages = VK_SHADER_STAGE_FRAGMENT_BIT | VK_SHADER_STAGE_COMPUTE_BIT;

    return !(operations & ~has->properties11.subgroupSupportedOperations) &&
           !(stages & ~has->properties11.subgroupSupportedStages) && has->features12.shaderSubgroupExtendedTypes;
}

static bool has_long_atomics(const struct gpu_capabilities *has)
{
    return has->features.shaderInt64 && has->features12.shaderBufferInt64Atomics;
}

/* Shader model 6.6 requires these features unconditionally. */
static bool has_model_6_6(const struct gpu_capabilities *has)
{
    const VkPhysicalDeviceVulkan13Properties *waves = &has->properties13;

    return has->compute_shader_derivatives.computeDerivativeGroupLinear &&
           (has_long_atomics(has) || !has->features.shaderInt64) &&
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

static struct requirements requirements_on(const struct gpu_capabilities *has)
{
    return (struct requirements){{
        {SHADER_NEEDS_DOUBLES | SHADER_NEEDS_DOUBLE_EXTENSIONS,
         has->features.shaderFloat64 && has->features.shaderInt64, "doubles"},
        {SHADER_NEEDS_STENCIL_REFERENCE, has->has[GPU_SHADER_STENCIL_EXPORT], "stencil references from pixel shaders"},
        {SHADER_NEEDS_INNER_COVERAGE,
         has->conservative_rasterization_properties.fullyCoveredFragmentShaderInputVariable, "inner coverage"},
        {SHADER_NEEDS_ORDERED_VIEWS, has->fragment_shader_interlock.fragmentShaderPixelInterlock,
         "rasteriser-ordered views"},
        {SHADER_NEEDS_LAYER_FROM_ANY_STAGE,
         has->features12.shaderOutputLayer && has->features12.shaderOutputViewportIndex,
         "layers and viewports from any stage"},
        {SHADER_NEEDS_WAVES, has_waves(has), "wave operations"},
        {SHADER_NEEDS_INT64, has->features.shaderInt64, "integers of 64 bits"},
        {SHADER_NEEDS_BARYCENTRICS, has->fragment_shader_barycentric.fragmentShaderBarycentric, "barycentrics"},
        {SHADER_NEEDS_16_BITS,
         has->features12.shaderFloat16 && has->features.shaderInt16 && has->features11.storageBuffer16BitAccess,
         "types of 16 bits"},
        /* Such views are R32G32_UINT. On GPUs that descriptor equals an R64_UINT one; on a CPU driver it does not. */
        {SHADER_NEEDS_TYPED_ATOMICS_64,
         has_long_atomics(has) && has->shader_image_atomic_int64.shaderImageInt64Atomics && !gpu_runs_on_cpu(has),
         "atomics of 64 bits on typed resources"},
        {SHADER_NEEDS_SHARED_ATOMICS_64, has_long_atomics(has) && has->features12.shaderSharedInt64Atomics,
         "atomics of 64 bits on shared memory"},
        {SHADER_NEEDS_HEAP_ATOMICS_64, has_long_atomics(has), "atomics of 64 bits"},
    }};
}

struct gpu_shader_support gpu_shader_support(const struct gpu_capabilities *has)
{
    struct requirements requirements = requirements_on(has);
    struct gpu_shader_support support = {
        .model = MODEL_5_1,
        .narrowest_wave = has->properties13.minSubgroupSize,
        .widest_wave = has->properties13.maxSubgroupSize,
    };

    if (has_waves(has))
        support.model = has_model_6_6(has) ? MODEL_6_6 : MODEL_6_5;
    for (unsigned i = 0; i < REQUIREMENT_COUNT; i++)
        support.offers |= requirements.rows[i].is_met ? requirements.rows[i].flags : 0;
    return support;
}

const char *gpu_shader_lack(const struct gpu_capabilities *has, const struct shader_info *info)
{
    struct requirements requirements = requirements_on(has);
    struct gpu_shader_support support = gpu_shader_support(has);

    if ((info->major << 4 | info->minor) > support.model)
        return "its shader model";
    if (info->wave_size && (info->wave_size < support.narrowest_wave || info->wave_size > support.widest_wave))
        return "waves of its size";
    for (unsigned i = 0; i < REQUIREMENT_COUNT; i++) {
        if (info->required_features & requirements.rows[i].flags && !requirements.rows[i].is_met)
            return requirements.rows[i].name;
    }
    return NULL;
}

struct shader_features gpu_shader_features(const struct gpu_capabilities *has)
{
    const VkPhysicalDeviceVulkan12Properties *floats = &has->properties12;
    bool independent = floats->denormBehaviorIndependence != VK_SHADER_FLOAT_CONTROLS_INDEPENDENCE_NONE;

    return (struct shader_features){
        .preserves_inf_nan_32 = floats->shaderSignedZeroInfNanPreserveFloat32,
        .flushes_denormals_32 = independent && floats->shaderDenormFlushToZeroFloat32,
        .preserves_denormals_16 = independent && floats->shaderDenormPreserveFloat16,
        .preserves_denormals_32 = independent && floats->shaderDenormPreserveFloat32,
        .preserves_denormals_64 = independent && floats->shaderDenormPreserveFloat64,
        .saturates_conversions = has->properties.vendorID == VENDOR_AMD || has->properties.vendorID == VENDOR_NVIDIA,
        .packs_toward_zero = floats->driverID == VK_DRIVER_ID_MESA_RADV,
        .reads_without_format =
            has->formats[DXGI_FORMAT_R32_UINT].image & VK_FORMAT_FEATURE_2_STORAGE_READ_WITHOUT_FORMAT_BIT,
        /*
         * Residency feedback is part of tier 2, which needs both features. lavapipe has only the first, and crashes on
         * untiled images.
         */
        .reports_residency = has->features.shaderResourceResidency && has->features.shaderResourceMinLod,
        .reconverges = has->shader_maximal_reconvergence.shaderMaximalReconvergence,
        .packs_tightly = has->features12.scalarBlockLayout,
        .overruns_in_plain_shaders = has->quirks.overruns_in_plain_shaders,
        .has_int64 = has->features.shaderInt64,
        .checks_shared_memory = has->properties.vendorID == VENDOR_AMD,
        .truncates_samples = gpu_runs_on_cpu(has),
    };
}
