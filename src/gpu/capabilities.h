/*
 * What one physical device can do, as plain data. adapter/ reads it once, and tests may fill one in by hand. The
 * structs of an extension that is absent or hidden are zero, and every pNext is NULL.
 */
#pragma once

#include "base/util.h"

#include <vulkan/vulkan_core.h>

/* The extensions that gpu/ uses. Only ROBUSTNESS_2 is required. */
#define GPU_EXTENSIONS(X) \
    X(COMPUTE_SHADER_DERIVATIVES, "VK_KHR_compute_shader_derivatives") \
    X(CALIBRATED_TIMESTAMPS, "VK_EXT_calibrated_timestamps") \
    X(CONDITIONAL_RENDERING, "VK_EXT_conditional_rendering") \
    X(CONSERVATIVE_RASTERIZATION, "VK_EXT_conservative_rasterization") \
    X(CUSTOM_BORDER_COLOR, "VK_EXT_custom_border_color") \
    X(DEPTH_BIAS_CONTROL, "VK_EXT_depth_bias_control") \
    X(DEPTH_CLIP_ENABLE, "VK_EXT_depth_clip_enable") \
    X(DESCRIPTOR_BUFFER, "VK_EXT_descriptor_buffer") \
    X(FRAGMENT_SHADER_BARYCENTRIC, "VK_KHR_fragment_shader_barycentric") \
    X(DEVICE_GENERATED_COMMANDS, "VK_EXT_device_generated_commands") \
    X(EXTERNAL_MEMORY_HOST, "VK_EXT_external_memory_host") \
    X(FRAGMENT_SHADER_INTERLOCK, "VK_EXT_fragment_shader_interlock") \
    X(HDR_METADATA, "VK_EXT_hdr_metadata") \
    X(IMAGE_SLICED_VIEW_OF_3D, "VK_EXT_image_sliced_view_of_3d") \
    X(IMAGE_VIEW_MIN_LOD, "VK_EXT_image_view_min_lod") \
    X(LINE_RASTERIZATION, "VK_EXT_line_rasterization") \
    X(MAINTENANCE_5, "VK_KHR_maintenance5") \
    X(MEMORY_BUDGET, "VK_EXT_memory_budget") \
    X(MULTI_DRAW, "VK_EXT_multi_draw") \
    X(MUTABLE_DESCRIPTOR_TYPE, "VK_EXT_mutable_descriptor_type") \
    X(NON_SEAMLESS_CUBE_MAP, "VK_EXT_non_seamless_cube_map") \
    X(ROBUSTNESS_2, "VK_EXT_robustness2") \
    X(SHADER_IMAGE_ATOMIC_INT64, "VK_EXT_shader_image_atomic_int64") \
    X(SHADER_MAXIMAL_RECONVERGENCE, "VK_KHR_shader_maximal_reconvergence") \
    X(SHADER_OBJECT, "VK_EXT_shader_object") \
    X(SHADER_STENCIL_EXPORT, "VK_EXT_shader_stencil_export") \
    X(SWAPCHAIN, "VK_KHR_swapchain") \
    X(TRANSFORM_FEEDBACK, "VK_EXT_transform_feedback") \
    X(VERTEX_ATTRIBUTE_DIVISOR, "VK_EXT_vertex_attribute_divisor")

enum gpu_extension {
#define X(id, name) GPU_##id,
    GPU_EXTENSIONS(X)
#undef X
        GPU_EXTENSION_COUNT
};

enum { GPU_FORMAT_LIMIT = 116 }; /* one past the last DXGI_FORMAT in gpu/format.c */

/* How the device stores one DXGI_FORMAT, and what it can do with it. */
struct gpu_format_capabilities {
    VkFormat format;       /* as a colour image or in a buffer */
    VkFormat depth_format; /* as a depth image */
    VkFormatFeatureFlags2 image, depth_image, buffer;
    VkSampleCountFlags sample_counts;
};

/* Driver bugs. Each flag has one workaround, in one place. */
enum { VENDOR_AMD = 0x1002, VENDOR_NVIDIA = 0x10de, VENDOR_INTEL = 0x8086 };

enum gpu_target_kind {
    GPU_TARGET_COLOUR = 1 << 0,
    GPU_TARGET_MULTISAMPLED_COLOUR = 1 << 1,
    GPU_TARGET_SAMPLED_DEPTH = 1 << 2, /* with one sample */
    GPU_TARGET_OTHER_DEPTH = 1 << 3,
    GPU_TARGET_ANY = (1 << 4) - 1,
};

struct gpu_quirks {
    bool understates_resource_limit;
    bool leaks_bound_vertices;      /* leaks 0.5 KiB for each vertex buffer that is bound when a command buffer ends */
    bool copies_depth_with_stencil; /* an image copy of one aspect copies both */
    bool doubles_depth_bias;        /* with fixed-point depth formats */
    /*
     * Crashes if a pipeline statistics query begins after push constants are set, and before any compute shader is
     * bound.
     */
    bool statistics_need_compute_shader;
    bool constant_colour_path_overflows; /* see shader_features */
    bool queues_cost_compression;        /* images that several queue families may access are not compressed */
    uint32_t decompressed_in_general;    /* enum gpu_target_kind: these lose compression in VK_IMAGE_LAYOUT_GENERAL */
    bool slow_clears_in_general;         /* colour is fast-cleared only in an attachment layout */
    bool orders_render_passes;           /* attachment accesses keep their order from one render pass to the next */
};

struct gpu_capabilities {
    bool extensions[GPU_EXTENSION_COUNT];

    VkPhysicalDeviceFeatures features;
    VkPhysicalDeviceVulkan11Features features11;
    VkPhysicalDeviceVulkan12Features features12;
    VkPhysicalDeviceVulkan13Features features13;
    VkPhysicalDeviceComputeShaderDerivativesFeaturesKHR compute_shader_derivatives;
    VkPhysicalDeviceConditionalRenderingFeaturesEXT conditional_rendering;
    VkPhysicalDeviceCustomBorderColorFeaturesEXT custom_border_color;
    VkPhysicalDeviceDepthBiasControlFeaturesEXT depth_bias_control;
    VkPhysicalDeviceDepthClipEnableFeaturesEXT depth_clip_enable;
    VkPhysicalDeviceDescriptorBufferFeaturesEXT descriptor_buffer;
    VkPhysicalDeviceFragmentShaderBarycentricFeaturesKHR fragment_shader_barycentric;
    VkPhysicalDeviceDeviceGeneratedCommandsFeaturesEXT generated_commands;
    VkPhysicalDeviceFragmentShaderInterlockFeaturesEXT fragment_shader_interlock;
    VkPhysicalDeviceImageSlicedViewOf3DFeaturesEXT image_sliced_view_of_3d;
    VkPhysicalDeviceImageViewMinLodFeaturesEXT image_view_min_lod;
    VkPhysicalDeviceLineRasterizationFeaturesEXT line_rasterization;
    VkPhysicalDeviceMaintenance5FeaturesKHR maintenance5;
    VkPhysicalDeviceMultiDrawFeaturesEXT multi_draw;
    VkPhysicalDeviceMutableDescriptorTypeFeaturesEXT mutable_descriptor_type;
    VkPhysicalDeviceNonSeamlessCubeMapFeaturesEXT non_seamless_cube_map;
    VkPhysicalDeviceRobustness2FeaturesEXT robustness2;
    VkPhysicalDeviceShaderImageAtomicInt64FeaturesEXT shader_image_atomic_int64;
    VkPhysicalDeviceShaderMaximalReconvergenceFeaturesKHR shader_maximal_reconvergence;
    VkPhysicalDeviceShaderObjectFeaturesEXT shader_object;
    VkPhysicalDeviceTransformFeedbackFeaturesEXT transform_feedback;
    VkPhysicalDeviceVertexAttributeDivisorFeaturesEXT vertex_attribute_divisor;

    VkPhysicalDeviceProperties properties;
    VkPhysicalDeviceVulkan11Properties properties11;
    VkPhysicalDeviceVulkan12Properties properties12;
    VkPhysicalDeviceVulkan13Properties properties13;
    VkPhysicalDeviceConservativeRasterizationPropertiesEXT conservative_rasterization_properties;
    VkPhysicalDeviceDescriptorBufferPropertiesEXT descriptor_buffer_properties;
    VkPhysicalDeviceDeviceGeneratedCommandsPropertiesEXT generated_commands_properties;
    VkPhysicalDeviceTransformFeedbackPropertiesEXT transform_feedback_properties;
    VkPhysicalDeviceMemoryProperties memory;

    struct gpu_format_capabilities formats[GPU_FORMAT_LIMIT];
    bool has_three_byte_vertices; /* B8G8R8 works as a vertex format, so B8G8R8X8 can read with an alpha of one */
    struct gpu_quirks quirks;
};

/* Fills `formats`. `extensions` and the features must be filled in already. */
void gpu_read_format_capabilities(VkPhysicalDevice physical_device, struct gpu_capabilities *capabilities);

static inline bool gpu_runs_on_cpu(const struct gpu_capabilities *capabilities)
{
    return capabilities->properties.deviceType == VK_PHYSICAL_DEVICE_TYPE_CPU;
}
