#include "gpu/resource/image.h"

#include "gpu/core.h"
#include "gpu/encode/initialiser.h"
#include "gpu/pipeline/precompile/precompile.h"
#include "gpu/memory/allocator.h"
#include "gpu/memory/tiles.h"

#include <string.h>

VkImageUsageFlags gpu_image_usage(uint32_t uses)
{
    return (uses & GPU_USE_SAMPLED ? VK_IMAGE_USAGE_SAMPLED_BIT : 0) |
           (uses & GPU_USE_STORAGE ? VK_IMAGE_USAGE_STORAGE_BIT : 0) |
           (uses & GPU_USE_COLOUR_TARGET ? VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT : 0) |
           (uses & GPU_USE_DEPTH_TARGET ? VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT : 0);
}

static void destroy_image(struct gpu_object *object)
{
    struct gpu_image *image = (struct gpu_image *)object;

    if (image->original)
        gpu_release_foreign(&image->original->object);
    if (image->allocation)
        gpu_free_image(object->device, image->handle, image->allocation);
    if (image->block)
        object->device->vk.vkDestroyImage(object->device->handle, image->handle, NULL);
    gpu_release(image->block);
    if (image->tiling)
        gpu_tiling_destroy(image->tiling);
    gpu_release(image->linear);
    gpu_release(image->planes[0]);
    gpu_release(image->planes[1]);
    memory_free(image);
}

static enum gpu_target_kind kind_of_target(const struct gpu_image_desc *desc)
{
    if (desc->uses & GPU_USE_DEPTH_TARGET)
        return desc->uses & GPU_USE_SAMPLED && desc->samples == 1 ? GPU_TARGET_SAMPLED_DEPTH : GPU_TARGET_OTHER_DEPTH;
    return desc->samples > 1 ? GPU_TARGET_MULTISAMPLED_COLOUR : GPU_TARGET_COLOUR;
}

/* GENERAL needs no changes of layout, so it is the choice wherever it keeps the compression. */
static VkImageLayout resting_layout(const struct gpu_capabilities *capabilities, const struct gpu_image_desc *desc)
{
    if (!(desc->uses & (GPU_USE_COLOUR_TARGET | GPU_USE_DEPTH_TARGET)) || desc->uses & GPU_USE_STORAGE ||
        desc->is_simultaneous || desc->tiled || !(capabilities->quirks.decompressed_in_general & kind_of_target(desc)))
        return VK_IMAGE_LAYOUT_GENERAL;
    return desc->uses & GPU_USE_SAMPLED ? VK_IMAGE_LAYOUT_READ_ONLY_OPTIMAL : VK_IMAGE_LAYOUT_ATTACHMENT_OPTIMAL;
}

struct gpu_image *gpu_image_wrap(struct gpu_device *device, const struct gpu_image_desc *desc, VkImage handle)
{
    const struct gpu_format_capabilities *stored = &device->capabilities->formats[desc->format];
    struct gpu_image *image = NEW(struct gpu_image);

    if (!image)
        return NULL;
    gpu_object_init(&image->object, device, destroy_image);
    image->desc = *desc;
    image->format = gpu_format(desc->format);
    image->handle = handle;

    bool has_stencil = image->format->flags & GPU_FORMAT_STENCIL;
    if (has_stencil || image->format->flags & GPU_FORMAT_DEPTH || desc->uses & GPU_USE_DEPTH_TARGET) {
        image->vulkan_format = stored->depth_format;
        image->aspects = VK_IMAGE_ASPECT_DEPTH_BIT | (has_stencil ? VK_IMAGE_ASPECT_STENCIL_BIT : 0);
    } else {
        image->vulkan_format = stored->format;
        image->aspects = VK_IMAGE_ASPECT_COLOR_BIT;
    }
    /* See gpu_encode_copy_samples(). */
    if (desc->samples > 1 && stored->depth_format && !has_stencil) {
        bool is_colour = image->aspects == VK_IMAGE_ASPECT_COLOR_BIT;
        image->desc.uses |= GPU_USE_SAMPLED | (is_colour ? GPU_USE_COLOUR_TARGET : GPU_USE_DEPTH_TARGET);
        image->desc.castable = true;
    }
    image->layout = resting_layout(device->capabilities, &image->desc);
    image->tracking.is_bindable = image->desc.uses;
    image->tracking.is_declared = image->desc.uses & ~GPU_USE_SAMPLED;
    image->tracking.is_aliased = desc->tiled;
    return image;
}

static VkResult create_linear(struct gpu_image *image, const struct gpu_texels *contents, uint64_t size)
{
    struct gpu_buffer_desc desc = {.size = size, .memory = image->desc.memory};
    VkResult result = gpu_buffer_create(image->object.device, &desc, &image->linear);

    if (!result && contents)
        gpu_image_lay_out(&image->desc, contents, image->linear->mapped);
    return result;
}

/* A VkImageCreateInfo and the structures that it points to. */
struct create_info {
    VkImageCreateInfo info;
    VkImageFormatListCreateInfo list;
    VkFormat formats[GPU_FORMAT_LIMIT];
};

/* Direct3D 12 also forbids casts between UNORM and SNORM, but only its debug layer checks that. */
static bool can_cast_typed(const struct gpu_format *from, const struct gpu_format *to)
{
    return (from->number == GPU_FLOAT) == (to->number == GPU_FLOAT);
}

bool gpu_image_allows_view(const struct gpu_image *image, DXGI_FORMAT id)
{
    const struct gpu_image_desc *desc = &image->desc;
    const struct gpu_format *own = image->format, *format = gpu_format(id);

    if (format == own)
        return true;
    if (desc->cast_formats[0] || desc->cast_formats[1])
        return gpu_casts_to(desc, id);
    if (own->number != GPU_TYPELESS)
        return desc->castable && format->family == own->family && can_cast_typed(own, format);
    /* Direct3D lets shaders write any 32-bit texel as one integer. */
    return format->family == own->family ||
           (desc->uses & GPU_USE_STORAGE && own->block_size == 4 && format->family == DXGI_FORMAT_R32_TYPELESS);
}

/* gpu_encode_copy_samples() views a multisampled image in the colour format that matches depth. */
static bool may_view_as(const struct gpu_image *image, DXGI_FORMAT id, const struct gpu_format *format)
{
    return gpu_image_allows_view(image, id) || (image->desc.samples > 1 && format->family == image->format->family &&
                                                (id == DXGI_FORMAT_R32_FLOAT || id == DXGI_FORMAT_R16_UNORM));
}

/* Listing the formats that views may have lets the driver keep the image compressed. */
static void list_view_formats(const struct gpu_image *image, struct create_info *create_info)
{
    const struct gpu_capabilities *capabilities = image->object.device->capabilities;
    const struct gpu_image_desc *desc = &image->desc;
    bool may_cast =
        desc->castable || image->format->number == GPU_TYPELESS || desc->cast_formats[0] || desc->cast_formats[1];
    uint32_t count = 0;

    create_info->formats[count++] = image->vulkan_format;
    for (DXGI_FORMAT id = 0; may_cast && (unsigned)id < GPU_FORMAT_LIMIT; id++) {
        const struct gpu_format *format = gpu_format(id);

        if (!format || format->number == GPU_TYPELESS || !capabilities->formats[id].image ||
            capabilities->formats[id].format == image->vulkan_format || !may_view_as(image, id, format))
            continue;
        create_info->formats[count++] = capabilities->formats[id].format;
        if (format->block_width < image->format->block_width)
            create_info->info.flags |= VK_IMAGE_CREATE_BLOCK_TEXEL_VIEW_COMPATIBLE_BIT;
    }
    /* Compression must not stand in the way of atomics on 64 bits. */
    if (image->desc.uses & GPU_USE_STORAGE && image->format->family == DXGI_FORMAT_R32G32_TYPELESS &&
        capabilities->shader_image_atomic_int64.shaderImageInt64Atomics)
        create_info->formats[count++] = VK_FORMAT_R64_UINT;
    if (count == 1)
        return;
    create_info->list = (VkImageFormatListCreateInfo){VK_STRUCTURE_TYPE_IMAGE_FORMAT_LIST_CREATE_INFO, NULL, count,
                                                      create_info->formats};
    create_info->info.flags |= VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT | VK_IMAGE_CREATE_EXTENDED_USAGE_BIT;
    create_info->info.pNext = &create_info->list;
}

static bool is_supported(const struct gpu_device *device, const VkImageCreateInfo *info)
{
    VkImageFormatProperties limits;

    return info->format &&
           !vkGetPhysicalDeviceImageFormatProperties(device->shared->physical_device, info->format, info->imageType,
                                                     info->tiling, info->usage, info->flags, &limits) &&
           limits.sampleCounts & info->samples && info->extent.width <= limits.maxExtent.width &&
           info->extent.height <= limits.maxExtent.height && info->extent.depth <= limits.maxExtent.depth &&
           info->mipLevels <= limits.maxMipLevels && info->arrayLayers <= limits.maxArrayLayers;
}

static VkResult fill_create_info(const struct gpu_image *image, struct create_info *create_info)
{
    const struct gpu_image_desc *desc = &image->desc;
    bool is_colour = image->aspects == VK_IMAGE_ASPECT_COLOR_BIT;
    VkImageCreateInfo *info = &create_info->info;

    *info = (VkImageCreateInfo){
        .sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
        .flags =
            (desc->cube ? VK_IMAGE_CREATE_CUBE_COMPATIBLE_BIT : 0) | (image->is_placed ? VK_IMAGE_CREATE_ALIAS_BIT : 0),
        .imageType = desc->type,
        .format = image->vulkan_format,
        .extent = desc->extent,
        .mipLevels = desc->mips,
        .arrayLayers = desc->layers,
        .samples = desc->samples,
        .usage = gpu_image_usage(desc->uses) | VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT,
    };
    if (is_colour)
        list_view_formats(image, create_info);
    if (desc->type == VK_IMAGE_TYPE_3D && desc->uses & GPU_USE_COLOUR_TARGET)
        info->flags |= VK_IMAGE_CREATE_2D_ARRAY_COMPATIBLE_BIT;
    if (desc->samples > 1 && is_colour) /* a resolve may go through a render pass */
        info->usage |= VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT;

    gpu_set_image_families(image->object.device, info, gpu_image_last_queue(desc));
    if (is_supported(image->object.device, info))
        return VK_SUCCESS;
    log_warning("The device has no %s image of %u x %u x %u texels, %u layers and %u samples for uses %#x.",
                image->format->name, desc->extent.width, desc->extent.height, desc->extent.depth, desc->layers,
                desc->samples, desc->uses);
    return VK_ERROR_FORMAT_NOT_SUPPORTED;
}

static VkResult create_handle(struct gpu_image *image)
{
    struct create_info create_info;
    VkResult result = fill_create_info(image, &create_info);

    if (result)
        return result;
    if (image->desc.tiled)
        return gpu_tile_image(image, &create_info.info);
    return gpu_allocate_image(image->object.device, &create_info.info, &image->handle, &image->allocation);
}

/*
 * Each plane of a video format is a separate ordinary image, so every driver can sample it, render to it and store to
 * it.
 */
static VkResult wrap_planes(struct gpu_image *image)
{
    for (size_t i = 0; i < COUNT_OF(image->planes) && image->format->planes[i]; i++) {
        struct gpu_image_desc desc = image->desc;
        desc.format = image->format->planes[i];
        desc.extent.width = divide_up(desc.extent.width, i ? 2 : image->format->block_width);
        desc.extent.height = divide_up(desc.extent.height, i ? 2 : 1);
        desc.cast_formats[0] = desc.cast_formats[1] = 0;

        image->planes[i] = gpu_image_wrap(image->object.device, &desc, VK_NULL_HANDLE);
        if (!image->planes[i])
            return VK_ERROR_OUT_OF_HOST_MEMORY;
    }
    return VK_SUCCESS;
}

/* Iterates over the images that have a VkImage: the planes, or else the image itself. NULL after the last. */
static struct gpu_image *plane_or_self(struct gpu_image *image, size_t index)
{
    if (image->planes[0])
        return index < COUNT_OF(image->planes) ? image->planes[index] : NULL;
    return index ? NULL : image;
}

static VkResult return_or_release(struct gpu_image *image, VkResult result, struct gpu_image **created)
{
    *created = result ? NULL : image;
    if (result)
        gpu_release(image);
    return result;
}

VkResult gpu_image_allocate(struct gpu_device *device, const struct gpu_image_desc *desc, struct gpu_image **created)
{
    struct gpu_image *image = gpu_image_wrap(device, desc, VK_NULL_HANDLE);
    VkResult result = image ? wrap_planes(image) : VK_ERROR_OUT_OF_HOST_MEMORY;

    for (size_t i = 0; !result && plane_or_self(image, i); i++)
        result = create_handle(plane_or_self(image, i));
    return return_or_release(image, result, created);
}

/* A placed image before its VkImages exist: the description, offset and memory requirements of its planes. */
struct placed_layout {
    struct gpu_image *image;
    struct create_info create_infos[2];
    VkDeviceSize offsets[2];
    VkMemoryRequirements needs;
};

static VkResult lay_out_placed(struct gpu_device *device, const struct gpu_image_desc *desc,
                               struct placed_layout *layout)
{
    struct gpu_image *image = layout->image = gpu_image_wrap(device, desc, VK_NULL_HANDLE);
    VkResult result = image ? wrap_planes(image) : VK_ERROR_OUT_OF_HOST_MEMORY;
    VkMemoryRequirements *all = &layout->needs;

    *all = (VkMemoryRequirements){0, 1, UINT32_MAX};
    for (size_t i = 0; !result && plane_or_self(image, i); i++) {
        VkDeviceImageMemoryRequirements query = {VK_STRUCTURE_TYPE_DEVICE_IMAGE_MEMORY_REQUIREMENTS,
                                                 .pCreateInfo = &layout->create_infos[i].info};
        VkMemoryRequirements2 answer = {.sType = VK_STRUCTURE_TYPE_MEMORY_REQUIREMENTS_2};
        const VkMemoryRequirements *needs = &answer.memoryRequirements;

        image->is_placed = plane_or_self(image, i)->is_placed = true;
        result = fill_create_info(plane_or_self(image, i), &layout->create_infos[i]);
        if (result)
            break;
        device->vk.vkGetDeviceImageMemoryRequirements(device->handle, &query, &answer);
        layout->offsets[i] = align_up(all->size, needs->alignment);
        *all = (VkMemoryRequirements){layout->offsets[i] + needs->size, MAX(all->alignment, needs->alignment),
                                      all->memoryTypeBits & needs->memoryTypeBits};
    }
    return result;
}

/*
 * Direct3D aligns single-sampled images to at most 64 KiB. An image that needs more is padded, so it can be aligned up.
 */
VkResult gpu_image_requirements(struct gpu_device *device, const struct gpu_image_desc *desc, uint64_t *size,
                                uint64_t *alignment)
{
    struct placed_layout layout;
    VkResult result = lay_out_placed(device, desc, &layout);

    *alignment = MIN(layout.needs.alignment, GPU_BLOCK_ALIGNMENT);
    *size = layout.needs.size + layout.needs.alignment - *alignment;
    gpu_release(layout.image);
    return result;
}

static VkResult bind_parts(struct placed_layout *layout, struct gpu_block *block, VkDeviceSize start)
{
    struct gpu_device *device = block->object.device;
    VkResult result = VK_SUCCESS;

    for (size_t i = 0; !result && plane_or_self(layout->image, i); i++) {
        struct gpu_image *part = plane_or_self(layout->image, i);

        gpu_retain(block);
        part->block = block;
        result = device->vk.vkCreateImage(device->handle, &layout->create_infos[i].info, NULL, &part->handle);
        if (!result)
            result =
                device->vk.vkBindImageMemory(device->handle, part->handle, block->memory, start + layout->offsets[i]);
    }
    return result;
}

VkResult gpu_image_place(struct gpu_block *block, uint64_t offset, const struct gpu_image_desc *desc, bool is_ready,
                         struct gpu_image **created)
{
    struct gpu_device *device = block->object.device;
    struct placed_layout layout;
    VkResult result = lay_out_placed(device, desc, &layout);
    const VkMemoryRequirements *needs = &layout.needs;
    VkDeviceSize wanted = block->offset + offset, start = align_up(wanted, needs->alignment);

    if (result)
        return return_or_release(layout.image, result, created);
    if (block->is_imported || !(needs->memoryTypeBits >> block->type & 1) ||
        wanted % MIN(needs->alignment, GPU_BLOCK_ALIGNMENT) ||
        !range_fits(start - block->offset, needs->size, block->size)) {
        log_once(LOG_INFO, "A placed texture does not fit the memory of its heap, so it gets its own memory.");
        gpu_release(layout.image);
        return gpu_image_create(device, desc, NULL, created);
    }
    result = bind_parts(&layout, block, start);
    if (!result && is_ready)
        gpu_initialise_layout(layout.image);
    return return_or_release(layout.image, result, created);
}

VkResult gpu_image_create(struct gpu_device *device, const struct gpu_image_desc *desc,
                          const struct gpu_texels *contents, struct gpu_image **created)
{
    uint64_t size = gpu_image_linear_size(desc);
    struct gpu_image *image;

    gpu_collect_backlog(device, desc->tiled ? 0 : size * desc->samples);
    if (desc->uses & GPU_USE_COLOUR_TARGET)
        gpu_precompile_for_target(device, desc->format);
    if (desc->memory != GPU_MEMORY_DEVICE) {
        image = gpu_image_wrap(device, desc, VK_NULL_HANDLE);
        return return_or_release(image, image ? create_linear(image, contents, size) : VK_ERROR_OUT_OF_HOST_MEMORY,
                                 created);
    }

    struct gpu_image_desc allocated = *desc;
    allocated.on_any_queue |= contents && gpu_uploads_on_transfer_queue(device, desc, size);
    VkResult result = gpu_image_allocate(device, &allocated, &image);
    if (!result && desc->tiled)
        gpu_initialise_layout(image);
    else if (!result)
        result = gpu_initialise_image(image, contents, size);
    return return_or_release(image, result, created);
}

VkResult gpu_image_share(struct gpu_device *device, struct gpu_image *original, struct gpu_image **created)
{
    if (original->original)
        original = original->original;

    struct gpu_image *image = gpu_image_wrap(device, &original->desc, original->handle);
    VkResult result = VK_SUCCESS;

    if (!image)
        return return_or_release(NULL, VK_ERROR_OUT_OF_HOST_MEMORY, created);
    gpu_initialiser_submit(original->object.device);
    gpu_retain_foreign(&original->object);
    image->original = original;
    image->tracking.is_aliased = original->tracking.is_aliased = true;
    if (original->linear)
        result = gpu_buffer_share(device, original->linear, &image->linear);
    for (size_t i = 0; i < COUNT_OF(image->planes) && original->planes[i] && !result; i++)
        result = gpu_image_share(device, original->planes[i], &image->planes[i]);
    return return_or_release(image, result, created);
}

void gpu_image_set_name(struct gpu_image *image, const char *name)
{
    struct gpu_device *device = image->object.device;
    VkDebugUtilsObjectNameInfoEXT info = {
        .sType = VK_STRUCTURE_TYPE_DEBUG_UTILS_OBJECT_NAME_INFO_EXT,
        .objectType = VK_OBJECT_TYPE_IMAGE,
        .objectHandle = (uint64_t)image->handle,
        .pObjectName = name,
    };

    if (device->shared->has_debug_utils && image->handle)
        vkSetDebugUtilsObjectNameEXT(device->handle, &info);
}
