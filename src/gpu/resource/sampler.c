#include "gpu/resource/sampler.h"

#include "gpu/core.h"

#include <string.h>

/* The table points at each sampler's `desc` member, which is the key. */
static struct gpu_sampler *find(struct gpu_device *device, const struct gpu_sampler_desc *desc)
{
    struct gpu_sampler_desc *entry = table_find(&device->samplers.table, desc, sizeof(*desc));

    return entry ? CONTAINER_OF(entry, struct gpu_sampler, desc) : NULL;
}

static void destroy_sampler(struct gpu_object *object)
{
    struct gpu_sampler *sampler = (struct gpu_sampler *)object;
    struct gpu_device *device = object->device;

    mutex_lock(&device->samplers.lock);
    table_remove(&device->samplers.table, &sampler->desc, sizeof(sampler->desc));
    mutex_unlock(&device->samplers.lock);
    if (!sampler->desc.no_heap_slot)
        gpu_index_free(&device->sampler_indices, sampler->index);
    device->vk.vkDestroySampler(device->handle, sampler->handle, NULL);
    memory_free(sampler);
}

/* Picks a built-in border colour if one matches. Otherwise a custom one, or the nearest if the device has none. */
static VkBorderColor choose_border(const struct gpu_capabilities *capabilities, const struct gpu_sampler_desc *desc)
{
    float colour[4];

    for (size_t i = 0; i < COUNT_OF(colour); i++)
        colour[i] = desc->integer_border ? (float)((const uint32_t *)desc->border)[i] : desc->border[i];

    bool is_used = false, is_white = colour[0] >= 0.5f, is_opaque = is_white || colour[3] >= 0.5f;

    for (size_t i = 0; i < COUNT_OF(desc->address); i++)
        is_used |= desc->address[i] == VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER;
    bool fits = colour[0] == (float)is_white &&
                (desc->compares || (colour[1] == colour[0] && colour[2] == colour[0] && colour[3] == (float)is_opaque));

    if (is_used && !fits && capabilities->custom_border_color.customBorderColorWithoutFormat)
        return desc->integer_border ? VK_BORDER_COLOR_INT_CUSTOM_EXT : VK_BORDER_COLOR_FLOAT_CUSTOM_EXT;

    /* In VkBorderColor, each integer colour follows its float counterpart. */
    VkBorderColor dark = is_opaque ? VK_BORDER_COLOR_FLOAT_OPAQUE_BLACK : VK_BORDER_COLOR_FLOAT_TRANSPARENT_BLACK;
    return (is_white ? VK_BORDER_COLOR_FLOAT_OPAQUE_WHITE : dark) + desc->integer_border;
}

static VkResult create_handle(struct gpu_device *device, const struct gpu_sampler_desc *desc, VkSampler *handle)
{
    const struct gpu_capabilities *capabilities = device->capabilities;
    const VkPhysicalDeviceLimits *limits = &capabilities->properties.limits;
    VkSamplerCustomBorderColorCreateInfoEXT border = {
        .sType = VK_STRUCTURE_TYPE_SAMPLER_CUSTOM_BORDER_COLOR_CREATE_INFO_EXT,
    };
    VkSamplerReductionModeCreateInfo reduction = {
        .sType = VK_STRUCTURE_TYPE_SAMPLER_REDUCTION_MODE_CREATE_INFO,
        .reductionMode = desc->reduction,
    };
    VkSamplerCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_SAMPLER_CREATE_INFO,
        .magFilter = desc->magnify,
        .minFilter = desc->minify,
        .mipmapMode = desc->mip,
        .addressModeU = desc->address[0],
        .addressModeV = desc->address[1],
        .addressModeW = desc->address[2],
        .mipLodBias = CLAMP(desc->lod_bias, -limits->maxSamplerLodBias, limits->maxSamplerLodBias),
        .anisotropyEnable = desc->anisotropy > 1,
        .maxAnisotropy = MIN((float)desc->anisotropy, limits->maxSamplerAnisotropy),
        .compareEnable = desc->compares,
        .compareOp = desc->compare,
        .minLod = desc->min_lod,
        .maxLod = MAX(desc->max_lod, desc->min_lod),
        .borderColor = choose_border(capabilities, desc),
        .unnormalizedCoordinates = desc->unnormalised,
    };

    memcpy(border.customBorderColor.float32, desc->border, sizeof(desc->border));
    if (info.borderColor >= VK_BORDER_COLOR_FLOAT_CUSTOM_EXT)
        gpu_chain(&info.pNext, &border);
    if (desc->reduction && capabilities->features12.samplerFilterMinmax)
        gpu_chain(&info.pNext, &reduction);
    if (desc->cube_seams && capabilities->non_seamless_cube_map.nonSeamlessCubeMap)
        info.flags |= VK_SAMPLER_CREATE_NON_SEAMLESS_CUBE_MAP_BIT_EXT;
    return device->vk.vkCreateSampler(device->handle, &info, NULL, handle);
}

static VkResult create_sampler(struct gpu_device *device, const struct gpu_sampler_desc *desc,
                               struct gpu_sampler **created)
{
    struct gpu_sampler *sampler = NEW(struct gpu_sampler);

    *created = NULL;
    if (!sampler)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    gpu_object_init(&sampler->object, device, destroy_sampler);
    sampler->desc = *desc;

    VkResult result = create_handle(device, desc, &sampler->handle);
    struct gpu_descriptor descriptor = {.type = SHADER_SAMPLER_DESCRIPTOR, .sampler = sampler->handle};
    if (!result && !desc->no_heap_slot && !gpu_index_allocate(&device->sampler_indices, &descriptor, &sampler->index)) {
        device->vk.vkDestroySampler(device->handle, sampler->handle, NULL);
        result = VK_ERROR_TOO_MANY_OBJECTS;
    }
    if (!gpu_check(device, result, "create a sampler")) {
        memory_free(sampler);
        return result;
    }
    /* If the insertion fails, the sampler still works; it is just not shared. */
    table_insert(&device->samplers.table, &sampler->desc, sizeof(*desc));
    *created = sampler;
    return VK_SUCCESS;
}

static VkResult find_or_create(struct gpu_device *device, const struct gpu_sampler_desc *desc,
                               struct gpu_sampler **sampler)
{
    VkResult result = VK_SUCCESS;

    mutex_lock(&device->samplers.lock);
    *sampler = find(device, desc);
    if (*sampler && !gpu_try_retain(&(*sampler)->object)) {
        table_remove(&device->samplers.table, &(*sampler)->desc, sizeof(*desc));
        *sampler = NULL;
    }
    if (!*sampler)
        result = create_sampler(device, desc, sampler);
    mutex_unlock(&device->samplers.lock);
    return result;
}

/* Released samplers count against the driver's limit until they are destroyed, so reclaim them and retry. */
VkResult gpu_sampler_create(struct gpu_device *device, const struct gpu_sampler_desc *desc,
                            struct gpu_sampler **sampler)
{
    gpu_collect_backlog(device, 0);

    VkResult result = find_or_create(device, desc, sampler);
    if (result != VK_ERROR_TOO_MANY_OBJECTS)
        return result;
    gpu_reclaim(device);
    return find_or_create(device, desc, sampler);
}

uint32_t gpu_sampler_budget(const struct gpu_device *device, uint32_t live)
{
    enum { MIN_HEADROOM = 64 };
    /* An eighth is left to the other devices on the adapter. */
    uint32_t limit = device->capabilities->properties.limits.maxSamplerAllocationCount / 8 * 7;

    return MAX(MIN(live * 2 + GPU_SAMPLER_BUDGET, limit), live + MIN_HEADROOM);
}
