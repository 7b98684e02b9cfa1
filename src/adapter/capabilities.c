/* Reads a physical device into plain data. To use another extension's struct, add its row here. */
#include "adapter/vulkan.h"

#include "base/memory.h"
#include "base/settings.h"

const char *const vulkan_extension_names[GPU_EXTENSION_COUNT] = {
#define X(id, name) [GPU_##id] = name,
    GPU_EXTENSIONS(X)
#undef X
};

struct link {
    size_t offset;
    VkStructureType type;
    enum gpu_extension extension;
    uint32_t version; /* if set, the struct belongs to this core version, not to an extension */
};

#define AT(field, type) offsetof(struct gpu_capabilities, field), VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_##type
#define FEATURES(field, id, suffix) {AT(field, id##_FEATURES_##suffix), .extension = GPU_##id}
#define PROPERTIES(field, id, suffix) {AT(field, id##_PROPERTIES_##suffix), .extension = GPU_##id}

static const struct link feature_links[] = {
    {AT(features11, VULKAN_1_1_FEATURES), .version = VK_API_VERSION_1_2},
    {AT(features12, VULKAN_1_2_FEATURES), .version = VK_API_VERSION_1_2},
    {AT(features13, VULKAN_1_3_FEATURES), .version = VK_API_VERSION_1_3},
    FEATURES(compute_shader_derivatives, COMPUTE_SHADER_DERIVATIVES, KHR),
    FEATURES(conditional_rendering, CONDITIONAL_RENDERING, EXT),
    FEATURES(custom_border_color, CUSTOM_BORDER_COLOR, EXT),
    FEATURES(depth_bias_control, DEPTH_BIAS_CONTROL, EXT),
    FEATURES(depth_clip_enable, DEPTH_CLIP_ENABLE, EXT),
    FEATURES(descriptor_buffer, DESCRIPTOR_BUFFER, EXT),
    FEATURES(fragment_shader_barycentric, FRAGMENT_SHADER_BARYCENTRIC, KHR),
    FEATURES(generated_commands, DEVICE_GENERATED_COMMANDS, EXT),
    FEATURES(fragment_shader_interlock, FRAGMENT_SHADER_INTERLOCK, EXT),
    FEATURES(image_sliced_view_of_3d, IMAGE_SLICED_VIEW_OF_3D, EXT),
    FEATURES(image_view_min_lod, IMAGE_VIEW_MIN_LOD, EXT),
    FEATURES(line_rasterization, LINE_RASTERIZATION, EXT),
    FEATURES(maintenance5, MAINTENANCE_5, KHR),
    FEATURES(multi_draw, MULTI_DRAW, EXT),
    FEATURES(mutable_descriptor_type, MUTABLE_DESCRIPTOR_TYPE, EXT),
    FEATURES(non_seamless_cube_map, NON_SEAMLESS_CUBE_MAP, EXT),
    FEATURES(robustness2, ROBUSTNESS_2, EXT),
    FEATURES(shader_image_atomic_int64, SHADER_IMAGE_ATOMIC_INT64, EXT),
    FEATURES(shader_maximal_reconvergence, SHADER_MAXIMAL_RECONVERGENCE, KHR),
    FEATURES(shader_object, SHADER_OBJECT, EXT),
    FEATURES(transform_feedback, TRANSFORM_FEEDBACK, EXT),
    FEATURES(vertex_attribute_divisor, VERTEX_ATTRIBUTE_DIVISOR, EXT),
};

static const struct link property_links[] = {
    {AT(properties11, VULKAN_1_1_PROPERTIES), .version = VK_API_VERSION_1_2},
    {AT(properties12, VULKAN_1_2_PROPERTIES), .version = VK_API_VERSION_1_2},
    {AT(properties13, VULKAN_1_3_PROPERTIES), .version = VK_API_VERSION_1_3},
    PROPERTIES(conservative_rasterization_properties, CONSERVATIVE_RASTERIZATION, EXT),
    PROPERTIES(descriptor_buffer_properties, DESCRIPTOR_BUFFER, EXT),
    PROPERTIES(generated_commands_properties, DEVICE_GENERATED_COMMANDS, EXT),
    PROPERTIES(transform_feedback_properties, TRANSFORM_FEEDBACK, EXT),
};

static void *chain(struct gpu_capabilities *capabilities, const struct link *links, size_t count)
{
    VkBaseOutStructure *first = NULL;

    for (const struct link *link = links; link < links + count; link++) {
        VkBaseOutStructure *header = (VkBaseOutStructure *)((char *)capabilities + link->offset);

        if (link->version ? capabilities->properties.apiVersion >= link->version
                          : capabilities->extensions[link->extension]) {
            *header = (VkBaseOutStructure){link->type, first};
            first = header;
        }
    }
    return first;
}

static void unchain(VkBaseOutStructure *header)
{
    while (header) {
        VkBaseOutStructure *next = header->pNext;

        header->pNext = NULL;
        header = next;
    }
}

void *vulkan_chain_features(struct gpu_capabilities *copy)
{
    return chain(copy, feature_links, COUNT_OF(feature_links));
}

static bool read_extensions(VkPhysicalDevice physical_device, bool has[GPU_EXTENSION_COUNT])
{
    uint32_t count = 0;

    vkEnumerateDeviceExtensionProperties(physical_device, NULL, &count, NULL);
    VkExtensionProperties *offered = memory_array(count, sizeof(*offered));
    bool listed = offered && vkEnumerateDeviceExtensionProperties(physical_device, NULL, &count, offered) >= 0;

    for (unsigned i = 0; listed && i < GPU_EXTENSION_COUNT; i++)
        has[i] = vulkan_offers(offered, count, vulkan_extension_names[i]);
    has[GPU_SWAPCHAIN] &= vulkan_instance.has_surfaces;
    has[GPU_HDR_METADATA] &= has[GPU_SWAPCHAIN];
    has[GPU_DEVICE_GENERATED_COMMANDS] &= has[GPU_MAINTENANCE_5];
    memory_free(offered);
    return listed;
}

/* All remaining features get enabled, so remove those that have a cost and that nothing uses. */
static void drop_unused_features(struct gpu_capabilities *capabilities)
{
    capabilities->features11.protectedMemory = false;
    capabilities->features12.bufferDeviceAddressCaptureReplay = false;
    capabilities->features12.bufferDeviceAddressMultiDevice = false;
    capabilities->features12.vulkanMemoryModel = false;
    capabilities->features12.vulkanMemoryModelAvailabilityVisibilityChains = false;
    capabilities->features12.vulkanMemoryModelDeviceScope = false;
    capabilities->descriptor_buffer.descriptorBufferCaptureReplay = false;
    capabilities->descriptor_buffer.descriptorBufferImageLayoutIgnored = false;
    capabilities->descriptor_buffer.descriptorBufferPushDescriptors = false;
}

static void allow_for_lavapipe(struct gpu_capabilities *capabilities)
{
    /* lavapipe reports Direct3D's minimum but accepts any 32-bit count, and games rely on more than the minimum. */
    capabilities->properties.limits.maxTexelBufferElements = INT32_MAX;
    capabilities->quirks = (struct gpu_quirks){
        .understates_resource_limit = true,
        .leaks_bound_vertices = true,
        .copies_depth_with_stencil = true,
        .doubles_depth_bias = true,
        .statistics_need_compute_shader = true,
        .constant_colour_path_overflows = true,
    };
}

/* Radeons have only 64-lane waves before RDNA. */
static bool is_radeon_before_rdna(const struct gpu_capabilities *capabilities)
{
    return capabilities->properties.vendorID == VENDOR_AMD && capabilities->properties13.minSubgroupSize == 64;
}

/*
 * In Mesa 25.0, anv_image_init() turns compression off for every concurrent image.
 * radv_image_use_fast_clear_for_image() does so where shaders cannot store to compressed images, which is before RDNA.
 * The vendors' own drivers are assumed to do the same.
 */
static bool queues_cost_compression(const struct gpu_capabilities *capabilities)
{
    return capabilities->properties.vendorID == VENDOR_INTEL || is_radeon_before_rdna(capabilities);
}

/* The rules for AMD and Intel are those of RADV and ANV. Other vendors get the layouts that Vulkan recommends. */
static uint32_t targets_decompressed_in_general(const struct gpu_capabilities *capabilities)
{
    /* Intel's GPUs have this instruction since Xe. */
    bool is_xe = capabilities->properties13.integerDotProduct4x8BitPackedSignedAccelerated;

    switch (capabilities->properties.vendorID) {
    case VENDOR_AMD:
        return is_radeon_before_rdna(capabilities) ? GPU_TARGET_ANY : GPU_TARGET_MULTISAMPLED_COLOUR;
    case VENDOR_INTEL:
        return is_xe ? GPU_TARGET_OTHER_DEPTH : GPU_TARGET_ANY;
    case VENDOR_NVIDIA:
        return 0;
    default:
        return gpu_runs_on_cpu(capabilities) ? 0 : GPU_TARGET_ANY;
    }
}

static void describe_render_targets(struct gpu_capabilities *capabilities)
{
    struct gpu_quirks *quirks = &capabilities->quirks;
    VkDriverId driver = capabilities->properties12.driverID;
    unsigned choice = settings()->image_layouts;

    quirks->orders_render_passes = driver == VK_DRIVER_ID_MESA_RADV || driver == VK_DRIVER_ID_INTEL_OPEN_SOURCE_MESA ||
                                   driver == VK_DRIVER_ID_NVIDIA_PROPRIETARY;
    if (choice == IMAGE_LAYOUTS_GENERAL)
        return;
    quirks->slow_clears_in_general = choice == IMAGE_LAYOUTS_OPTIMAL || driver == VK_DRIVER_ID_MESA_RADV;
    quirks->decompressed_in_general =
        choice == IMAGE_LAYOUTS_OPTIMAL ? GPU_TARGET_ANY : targets_decompressed_in_general(capabilities);
}

bool vulkan_read_capabilities(VkPhysicalDevice physical_device, struct gpu_capabilities *capabilities)
{
    VkPhysicalDeviceFeatures2 features = {.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FEATURES_2};
    VkPhysicalDeviceProperties2 properties = {.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PROPERTIES_2};

    vkGetPhysicalDeviceProperties(physical_device, &capabilities->properties);
    vkGetPhysicalDeviceFeatures(physical_device, &capabilities->features);
    vkGetPhysicalDeviceMemoryProperties(physical_device, &capabilities->memory);
    if (!read_extensions(physical_device, capabilities->extensions))
        return false;

    /* Read as much of an older device as its version allows, so that the list of what it lacks is accurate. */
    if (capabilities->properties.apiVersion < VK_API_VERSION_1_1)
        return true;
    features.pNext = vulkan_chain_features(capabilities);
    properties.pNext = chain(capabilities, property_links, COUNT_OF(property_links));
    vkGetPhysicalDeviceFeatures2(physical_device, &features);
    vkGetPhysicalDeviceProperties2(physical_device, &properties);
    unchain(features.pNext);
    unchain(properties.pNext);
    drop_unused_features(capabilities);
    if (capabilities->properties12.driverID == VK_DRIVER_ID_MESA_LLVMPIPE)
        allow_for_lavapipe(capabilities);
    capabilities->quirks.queues_cost_compression = queues_cost_compression(capabilities);
    describe_render_targets(capabilities);
    if (capabilities->properties.apiVersion >= VK_API_VERSION_1_3)
        gpu_read_format_capabilities(physical_device, capabilities);
    return true;
}
