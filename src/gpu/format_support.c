/* How a device stores each format, and what it can do with it. */
#include "gpu/format.h"

#include <volk.h>

static VkFormatProperties3 features_of(VkPhysicalDevice physical_device, VkFormat format)
{
    VkFormatProperties3 features = {.sType = VK_STRUCTURE_TYPE_FORMAT_PROPERTIES_3};
    VkFormatProperties2 properties = {.sType = VK_STRUCTURE_TYPE_FORMAT_PROPERTIES_2, .pNext = &features};

    if (format)
        vkGetPhysicalDeviceFormatProperties2(physical_device, format, &properties);
    return features;
}

static bool can(VkPhysicalDevice physical_device, VkFormat format, VkFormatFeatureFlags2 wanted)
{
    return (features_of(physical_device, format).optimalTilingFeatures & wanted) == wanted;
}

static VkFormat choose_colour_format(VkPhysicalDevice physical_device, const struct gpu_capabilities *capabilities,
                                     DXGI_FORMAT id)
{
    VkFormatFeatureFlags2 wanted =
        VK_FORMAT_FEATURE_2_SAMPLED_IMAGE_FILTER_LINEAR_BIT | VK_FORMAT_FEATURE_2_COLOR_ATTACHMENT_BLEND_BIT;

    if (id == DXGI_FORMAT_A8_UNORM && capabilities->maintenance5.maintenance5 &&
        can(physical_device, VK_FORMAT_A8_UNORM_KHR, wanted))
        return VK_FORMAT_A8_UNORM_KHR;
    return gpu_format(id)->vulkan;
}

static VkFormat choose_depth_format(VkPhysicalDevice physical_device, DXGI_FORMAT family)
{
    VkFormatFeatureFlags2 wanted =
        VK_FORMAT_FEATURE_2_SAMPLED_IMAGE_BIT | VK_FORMAT_FEATURE_2_DEPTH_STENCIL_ATTACHMENT_BIT;

    switch (family) {
    case DXGI_FORMAT_R16_TYPELESS:
        return VK_FORMAT_D16_UNORM;
    case DXGI_FORMAT_R32_TYPELESS:
        return VK_FORMAT_D32_SFLOAT;
    case DXGI_FORMAT_R24G8_TYPELESS: /* AMD has no 24-bit depth */
        return can(physical_device, VK_FORMAT_D24_UNORM_S8_UINT, wanted) ? VK_FORMAT_D24_UNORM_S8_UINT
                                                                         : VK_FORMAT_D32_SFLOAT_S8_UINT;
    case DXGI_FORMAT_R32G8X24_TYPELESS:
        return VK_FORMAT_D32_SFLOAT_S8_UINT;
    default:
        return VK_FORMAT_UNDEFINED;
    }
}

static VkSampleCountFlags read_sample_counts(VkPhysicalDevice physical_device,
                                             const struct gpu_format_capabilities *stored)
{
    bool colour = stored->image & VK_FORMAT_FEATURE_2_COLOR_ATTACHMENT_BIT;
    VkImageUsageFlags usage =
        colour ? VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT : VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT;
    VkImageFormatProperties properties;

    if (!colour && !(stored->depth_image & VK_FORMAT_FEATURE_2_DEPTH_STENCIL_ATTACHMENT_BIT))
        return stored->image ? VK_SAMPLE_COUNT_1_BIT : 0;
    if (vkGetPhysicalDeviceImageFormatProperties(physical_device, colour ? stored->format : stored->depth_format,
                                                 VK_IMAGE_TYPE_2D, VK_IMAGE_TILING_OPTIMAL,
                                                 usage | VK_IMAGE_USAGE_SAMPLED_BIT, 0, &properties))
        return VK_SAMPLE_COUNT_1_BIT;
    return properties.sampleCounts;
}

void gpu_read_format_capabilities(VkPhysicalDevice physical_device, struct gpu_capabilities *capabilities)
{
    capabilities->has_three_byte_vertices =
        features_of(physical_device, VK_FORMAT_B8G8R8_UNORM).bufferFeatures & VK_FORMAT_FEATURE_2_VERTEX_BUFFER_BIT;
    for (DXGI_FORMAT id = 0; (unsigned)id < GPU_FORMAT_LIMIT; id++) {
        struct gpu_format_capabilities *stored = &capabilities->formats[id];
        const struct gpu_format *format = gpu_format(id);
        if (!format)
            continue;

        stored->format = choose_colour_format(physical_device, capabilities, id);
        stored->depth_format = choose_depth_format(physical_device, format->family);
        VkFormatProperties3 features = features_of(physical_device, stored->format);
        stored->image = features.optimalTilingFeatures;
        stored->buffer = features.bufferFeatures;
        stored->depth_image = features_of(physical_device, stored->depth_format).optimalTilingFeatures;
        stored->sample_counts = read_sample_counts(physical_device, stored);
    }
}

struct implication {
    VkFormatFeatureFlags2 needs;
    enum gpu_support gives;
};

static const struct implication image_implications[] = {
    {VK_FORMAT_FEATURE_2_SAMPLED_IMAGE_BIT, GPU_SUPPORTS_IMAGE | GPU_SUPPORTS_LOAD},
    {VK_FORMAT_FEATURE_2_SAMPLED_IMAGE_FILTER_LINEAR_BIT, GPU_SUPPORTS_FILTER},
    {VK_FORMAT_FEATURE_2_COLOR_ATTACHMENT_BIT, GPU_SUPPORTS_COLOUR_TARGET},
    {VK_FORMAT_FEATURE_2_COLOR_ATTACHMENT_BLEND_BIT, GPU_SUPPORTS_BLEND | GPU_SUPPORTS_RESOLVE},
    {VK_FORMAT_FEATURE_2_STORAGE_IMAGE_BIT, GPU_SUPPORTS_STORAGE},
    {VK_FORMAT_FEATURE_2_STORAGE_READ_WITHOUT_FORMAT_BIT, GPU_SUPPORTS_STORAGE_LOAD},
    {VK_FORMAT_FEATURE_2_STORAGE_IMAGE_ATOMIC_BIT, GPU_SUPPORTS_ATOMICS},
    {VK_FORMAT_FEATURE_2_SAMPLED_IMAGE_FILTER_LINEAR_BIT | VK_FORMAT_FEATURE_2_BLIT_SRC_BIT |
         VK_FORMAT_FEATURE_2_BLIT_DST_BIT | VK_FORMAT_FEATURE_2_COLOR_ATTACHMENT_BIT,
     GPU_SUPPORTS_MIP_GENERATION},
    {0},
};

static const struct implication buffer_implications[] = {
    {VK_FORMAT_FEATURE_2_VERTEX_BUFFER_BIT, GPU_SUPPORTS_VERTEX},
    {VK_FORMAT_FEATURE_2_UNIFORM_TEXEL_BUFFER_BIT, GPU_SUPPORTS_TEXEL_BUFFER},
    {VK_FORMAT_FEATURE_2_STORAGE_TEXEL_BUFFER_BIT, GPU_SUPPORTS_STORAGE_BUFFER},
    {0},
};

static uint32_t implied_by(VkFormatFeatureFlags2 features, const struct implication *implications)
{
    uint32_t support = 0;

    for (; implications->needs; implications++) {
        if ((features & implications->needs) == implications->needs)
            support |= implications->gives;
    }
    return support;
}

static uint32_t depth_support(const struct gpu_format *format, const struct gpu_format_capabilities *stored)
{
    if (!(stored->depth_image & VK_FORMAT_FEATURE_2_DEPTH_STENCIL_ATTACHMENT_BIT))
        return 0;
    if (format->flags & GPU_FORMAT_DEPTH)
        return GPU_SUPPORTS_IMAGE | GPU_SUPPORTS_DEPTH_TARGET;
    if (format->flags & GPU_FORMAT_READS_STENCIL)
        return GPU_SUPPORTS_IMAGE | GPU_SUPPORTS_LOAD;
    return GPU_SUPPORTS_IMAGE | GPU_SUPPORTS_LOAD | GPU_SUPPORTS_FILTER | GPU_SUPPORTS_COMPARE;
}

static uint32_t colour_support(DXGI_FORMAT id, const struct gpu_format_capabilities *stored)
{
    const uint32_t needs_own_channels = GPU_SUPPORTS_STORAGE | GPU_SUPPORTS_STORAGE_LOAD | GPU_SUPPORTS_VERTEX |
                                        GPU_SUPPORTS_TEXEL_BUFFER | GPU_SUPPORTS_STORAGE_BUFFER;
    uint32_t support = implied_by(stored->image, image_implications) | implied_by(stored->buffer, buffer_implications);

    if (id == DXGI_FORMAT_R32_FLOAT || id == DXGI_FORMAT_R16_UNORM)
        support |= GPU_SUPPORTS_COMPARE;
    if (gpu_format(id)->family == DXGI_FORMAT_R32_TYPELESS && support & GPU_SUPPORTS_STORAGE)
        support |= GPU_SUPPORTS_STORAGE_LOAD;
    if (id == DXGI_FORMAT_A8_UNORM && stored->format == VK_FORMAT_R8_UNORM)
        support &= ~needs_own_channels;
    return support;
}

static uint32_t video_support(const struct gpu_capabilities *capabilities, const struct gpu_format *format)
{
    uint32_t support = GPU_SUPPORTS_IMAGE | GPU_SUPPORTS_LOAD | GPU_SUPPORTS_FILTER | GPU_SUPPORTS_COLOUR_TARGET |
                       GPU_SUPPORTS_BLEND | GPU_SUPPORTS_STORAGE;

    for (size_t i = 0; i < COUNT_OF(format->planes) && format->planes[i]; i++)
        support &= implied_by(capabilities->formats[format->planes[i]].image, image_implications);
    return support;
}

uint32_t gpu_format_support(const struct gpu_capabilities *capabilities, DXGI_FORMAT id)
{
    const struct gpu_format *format = gpu_format(id);

    if (!format)
        return 0;
    if (format->flags & GPU_FORMAT_VIDEO)
        return video_support(capabilities, format);

    const struct gpu_format_capabilities *stored = &capabilities->formats[id];
    uint32_t support = format->flags & (GPU_FORMAT_DEPTH | GPU_FORMAT_STENCIL) ? depth_support(format, stored)
                                                                               : colour_support(id, stored);
    return format->number == GPU_TYPELESS ? support & GPU_SUPPORTS_IMAGE : support;
}

VkSampleCountFlags gpu_format_sample_counts(const struct gpu_capabilities *capabilities, DXGI_FORMAT format)
{
    if (!gpu_format_support(capabilities, format))
        return 0;
    return capabilities->formats[format].sample_counts | VK_SAMPLE_COUNT_1_BIT;
}
