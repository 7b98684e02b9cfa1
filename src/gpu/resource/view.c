#include "gpu/resource/view.h"

#include "gpu/core.h"

static const VkImageViewType view_types[] = {
    [SHADER_1D] = VK_IMAGE_VIEW_TYPE_1D,
    [SHADER_1D_ARRAY] = VK_IMAGE_VIEW_TYPE_1D_ARRAY,
    [SHADER_2D] = VK_IMAGE_VIEW_TYPE_2D,
    [SHADER_2D_ARRAY] = VK_IMAGE_VIEW_TYPE_2D_ARRAY,
    [SHADER_2D_MULTISAMPLED] = VK_IMAGE_VIEW_TYPE_2D,
    [SHADER_2D_MULTISAMPLED_ARRAY] = VK_IMAGE_VIEW_TYPE_2D_ARRAY,
    [SHADER_3D] = VK_IMAGE_VIEW_TYPE_3D,
    [SHADER_CUBE] = VK_IMAGE_VIEW_TYPE_CUBE,
    [SHADER_CUBE_ARRAY] = VK_IMAGE_VIEW_TYPE_CUBE_ARRAY,
};

/* Keeps an old descriptor index allocated until the GPU has finished with it. */
struct retired_index {
    struct gpu_object object;
    uint32_t index;
};

static void free_index(struct gpu_device *device, uint32_t index)
{
    if (index >= SHADER_SAMPLER_DESCRIPTOR) /* the lower ones are the null descriptors */
        gpu_index_free(&device->view_indices, index);
}

static void destroy_view(struct gpu_object *object)
{
    struct gpu_view *view = (struct gpu_view *)object;
    struct gpu_device *device = object->device;

    free_index(device, view->index);
    if (view->handle)
        device->vk.vkDestroyImageView(device->handle, view->handle, NULL);
    gpu_release(view->alternate);
    gpu_release(view->counter);
    gpu_release(view->desc.image);
    gpu_release(view->desc.buffer);
    memory_free(view);
}

/* The swizzle that maps the Vulkan format's channels to those of the DXGI format that it emulates. */
static VkComponentMapping format_swizzle(const struct gpu_view *view)
{
    const VkComponentSwizzle zero = VK_COMPONENT_SWIZZLE_ZERO, one = VK_COMPONENT_SWIZZLE_ONE,
                             red = VK_COMPONENT_SWIZZLE_R;
    VkComponentMapping plain = {red, VK_COMPONENT_SWIZZLE_G, VK_COMPONENT_SWIZZLE_B, VK_COMPONENT_SWIZZLE_A};

    if (view->aspects == VK_IMAGE_ASPECT_STENCIL_BIT)
        return (VkComponentMapping){zero, red, zero, one};
    if (view->desc.format == DXGI_FORMAT_A8_UNORM && view->vulkan_format == VK_FORMAT_R8_UNORM)
        return (VkComponentMapping){zero, zero, zero, red};
    if (gpu_format(view->desc.format)->flags & GPU_FORMAT_NO_ALPHA)
        plain.a = one;
    return plain;
}

static VkComponentMapping compose(VkComponentMapping inner, VkComponentMapping outer)
{
    const VkComponentSwizzle sources[4] = {inner.r, inner.g, inner.b, inner.a};
    VkComponentSwizzle picks[4] = {outer.r, outer.g, outer.b, outer.a};

    for (unsigned i = 0; i < 4; i++) {
        if (picks[i] == VK_COMPONENT_SWIZZLE_IDENTITY)
            picks[i] = sources[i];
        else if (picks[i] >= VK_COMPONENT_SWIZZLE_R)
            picks[i] = sources[picks[i] - VK_COMPONENT_SWIZZLE_R];
    }
    return (VkComponentMapping){picks[0], picks[1], picks[2], picks[3]};
}

static void choose_plane(struct gpu_view *view)
{
    const struct gpu_view_desc *desc = &view->desc;
    const struct gpu_format *format = gpu_format(desc->format);
    struct gpu_image *image = desc->image;

    if (image->planes[0])
        image = image->planes[format->family == image->format->planes[1]];
    view->image = image;
    view->aspects = image->aspects;
    view->vulkan_format = image->vulkan_format;
    if (image->aspects == VK_IMAGE_ASPECT_COLOR_BIT)
        view->vulkan_format = view->object.device->capabilities->formats[desc->format].format;
    else if (desc->use != GPU_USE_DEPTH_TARGET)
        view->aspects =
            format->flags & GPU_FORMAT_READS_STENCIL ? VK_IMAGE_ASPECT_STENCIL_BIT : VK_IMAGE_ASPECT_DEPTH_BIT;
}

VkImageSubresourceRange gpu_view_range(const struct gpu_view *view)
{
    const struct gpu_view_desc *desc = &view->desc;

    if (view->image->desc.type == VK_IMAGE_TYPE_3D && desc->use != GPU_USE_COLOUR_TARGET)
        return (VkImageSubresourceRange){view->aspects, desc->first_mip, desc->mip_count, 0, 1};
    return (VkImageSubresourceRange){view->aspects, desc->first_mip, desc->mip_count, desc->first_layer,
                                     desc->layer_count};
}

static VkResult create_handle(struct gpu_view *view)
{
    struct gpu_device *device = view->object.device;
    const struct gpu_view_desc *desc = &view->desc;
    VkImageViewUsageCreateInfo usage = {
        .sType = VK_STRUCTURE_TYPE_IMAGE_VIEW_USAGE_CREATE_INFO,
        .usage = gpu_image_usage(desc->use),
    };
    VkImageViewMinLodCreateInfoEXT clamp = {
        .sType = VK_STRUCTURE_TYPE_IMAGE_VIEW_MIN_LOD_CREATE_INFO_EXT,
        .minLod = MIN(desc->min_lod, (float)(desc->first_mip + desc->mip_count - 1)),
    };
    VkImageViewSlicedCreateInfoEXT slices = {
        .sType = VK_STRUCTURE_TYPE_IMAGE_VIEW_SLICED_CREATE_INFO_EXT,
        .sliceOffset = desc->first_layer,
        .sliceCount = desc->layer_count,
    };
    VkImageViewCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO,
        .pNext = &usage,
        .image = view->image->handle,
        .viewType = view_types[desc->dimension],
        .format = view->vulkan_format,
        .subresourceRange = gpu_view_range(view),
    };

    if (desc->use == GPU_USE_SAMPLED)
        info.components = compose(format_swizzle(view), desc->swizzle);
    if (desc->use == GPU_USE_COLOUR_TARGET && desc->dimension == SHADER_3D)
        info.viewType = VK_IMAGE_VIEW_TYPE_2D_ARRAY;
    if (desc->min_lod > (float)desc->first_mip) {
        if (device->capabilities->image_view_min_lod.minLod) {
            gpu_chain(&info.pNext, &clamp);
        } else {
            /* Fall back to leaving out whole mips. Shaders then see a smaller image size. */
            info.subresourceRange.baseMipLevel = (uint32_t)clamp.minLod;
            info.subresourceRange.levelCount -= (uint32_t)clamp.minLod - desc->first_mip;
        }
    }
    if (desc->use == GPU_USE_STORAGE && desc->dimension == SHADER_3D &&
        desc->layer_count < gpu_mip_extent(&view->image->desc, desc->first_mip).depth) {
        if (device->capabilities->image_sliced_view_of_3d.imageSlicedViewOf3D)
            gpu_chain(&info.pNext, &slices);
        else
            log_unimplemented("unordered access to some slices of a volume without VK_EXT_image_sliced_view_of_3d");
    }
    return device->vk.vkCreateImageView(device->handle, &info, NULL, &view->handle);
}

static VkResult take_index(struct gpu_view *view, const struct gpu_descriptor *descriptor)
{
    struct gpu_device *device = view->object.device;

    view->index = descriptor->type;
    return gpu_index_allocate(&device->view_indices, descriptor, &view->index) ? VK_SUCCESS
                                                                               : VK_ERROR_OUT_OF_DEVICE_MEMORY;
}

static VkResult init_image_view(struct gpu_view *view)
{
    const struct gpu_view_desc *desc = &view->desc;

    choose_plane(view);
    VkExtent3D extent = gpu_mip_extent(&view->image->desc, desc->first_mip);
    view->extent = (VkExtent2D){extent.width, extent.height};
    if (gpu_format(desc->format)->block_height < view->image->format->block_height) /* an uncompressed view of blocks */
        view->extent = (VkExtent2D){divide_up(extent.width, view->image->format->block_width),
                                    divide_up(extent.height, view->image->format->block_height)};

    view->needs_slow_path = view->tracking->is_declared;

    VkResult result = create_handle(view);
    if (result || desc->no_heap_slot || !(desc->use & (GPU_USE_SAMPLED | GPU_USE_STORAGE)))
        return result;
    return take_index(view, &(struct gpu_descriptor){
                                .type = gpu_descriptor_type(desc->dimension, desc->use == GPU_USE_STORAGE),
                                .image = view->handle,
                                .layout = view->image->layout,
                            });
}

struct gpu_descriptor gpu_describe_buffer(const struct gpu_view_desc *desc, uint32_t *bias)
{
    const struct gpu_buffer *buffer = desc->buffer;
    const struct gpu_capabilities *capabilities = buffer->object.device->capabilities;
    const VkPhysicalDeviceLimits *limits = &capabilities->properties.limits;
    struct gpu_descriptor descriptor = {
        .type = gpu_descriptor_type(desc->dimension, desc->use == GPU_USE_STORAGE),
        .storage = buffer->backing,
        .offset = buffer->slice.offset - buffer->backing->slice.offset + desc->offset,
    };

    *bias = descriptor.offset & (limits->minStorageBufferOffsetAlignment - 1);
    if (desc->dimension == SHADER_RAW_BUFFER) {
        descriptor.offset -= *bias;
        descriptor.size = MIN(desc->size + *bias, limits->maxStorageBufferRange);
    } else {
        descriptor.format = capabilities->formats[desc->format].format;
        descriptor.size =
            MIN(desc->size, (uint64_t)limits->maxTexelBufferElements * gpu_format(desc->format)->block_size);
    }
    return descriptor;
}

/* Creates the one-row image that stands in for a buffer RTV: see record/buffer_targets.c. */
static VkResult create_proxy_image(struct gpu_view *view)
{
    struct gpu_device *device = view->object.device;
    DXGI_FORMAT format = view->desc.format;
    uint32_t width = MIN(view->desc.size / gpu_format(format)->block_size,
                         device->capabilities->properties.limits.maxFramebufferWidth);
    struct gpu_image_desc row = {VK_IMAGE_TYPE_2D, format, {width, 1, 1}, 1, 1, 1, .uses = GPU_USE_COLOUR_TARGET};
    struct gpu_view_desc target = {
        .use = GPU_USE_COLOUR_TARGET, .dimension = SHADER_2D, .format = format, .mip_count = 1, .layer_count = 1};
    VkResult result = gpu_image_create(device, &row, NULL, &target.image);

    if (!result)
        result = gpu_view_create(device, &target, &view->alternate);
    gpu_release(target.image);
    return result;
}

/*
 * Only the worker knows the storage of a buffer that can be renamed, so it writes the descriptor when the view is first
 * used.
 */
static VkResult init_buffer_view(struct gpu_view *view)
{
    const struct gpu_view_desc *desc = &view->desc;
    bool can_move = desc->buffer->memory != GPU_MEMORY_DEVICE || desc->buffer->uses == GPU_USE_CONSTANTS ||
                    desc->buffer->worker_renames;
    VkResult result = VK_SUCCESS;

    if (desc->use == GPU_USE_COLOUR_TARGET)
        return create_proxy_image(view);
    view->needs_slow_path = can_move || view->tracking->is_declared;
    view->index = gpu_descriptor_type(desc->dimension, desc->use == GPU_USE_STORAGE);
    if (desc->counter) {
        struct gpu_buffer_desc counter = {.size = sizeof(uint32_t), .uses = GPU_USE_SHADER_WRITES};
        result = gpu_buffer_create(view->object.device, &counter, &view->counter);
    }
    if (can_move)
        view->descriptor_rename_count = UINT64_MAX;
    if (result || can_move || desc->no_heap_slot)
        return result;

    struct gpu_descriptor descriptor = gpu_describe_buffer(desc, &view->bias);
    return take_index(view, &descriptor);
}

VkResult gpu_view_create(struct gpu_device *device, const struct gpu_view_desc *desc, struct gpu_view **created)
{
    struct gpu_view *view = NEW(struct gpu_view);

    *created = NULL;
    if (!view)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    gpu_object_init(&view->object, device, destroy_view);
    view->desc = *desc;
    view->dimension = desc->dimension;
    view->tracking = desc->image ? &desc->image->tracking : &desc->buffer->tracking;
    gpu_retain(desc->image);
    gpu_retain(desc->buffer);

    VkResult result = desc->image ? init_image_view(view) : init_buffer_view(view);
    if (gpu_check(device, result, "create a view"))
        *created = view;
    else
        gpu_release(view);
    return result;
}

/*
 * Windows' drivers let a shader read an array's first layer as a plain texture, and a plain texture as an array of one.
 */
struct gpu_view *gpu_view_as(struct gpu_view *view, enum shader_dimension dimension)
{
    static const uint8_t arrays[] = {
        [SHADER_1D] = SHADER_1D_ARRAY,
        [SHADER_2D] = SHADER_2D_ARRAY,
        [SHADER_2D_MULTISAMPLED] = SHADER_2D_MULTISAMPLED_ARRAY,
        [SHADER_CUBE] = SHADER_CUBE_ARRAY,
        [SHADER_CUBE_ARRAY] = SHADER_DIMENSION_NONE,
    };

    if (arrays[dimension] != view->dimension && arrays[view->dimension] != dimension)
        return NULL;
    if (!view->alternate) {
        struct gpu_view_desc desc = view->desc;
        desc.dimension = dimension;
        desc.layer_count = dimension >= SHADER_CUBE ? 6 : 1;
        gpu_check_or_lose_device(view->object.device, gpu_view_create(view->object.device, &desc, &view->alternate),
                                 "bind a view");
    }
    return view->alternate;
}

static void destroy_retired_index(struct gpu_object *object)
{
    free_index(object->device, ((struct retired_index *)object)->index);
    memory_free(object);
}

struct gpu_object *gpu_view_refresh_descriptor(struct gpu_view *view)
{
    struct retired_index *retired = NEW(struct retired_index);
    struct gpu_descriptor descriptor = gpu_describe_buffer(&view->desc, &view->bias);
    uint32_t old_index = view->index;

    if (!retired || take_index(view, &descriptor)) {
        gpu_lose_device_for_memory(view->object.device, "update the view of a renamed buffer");
        memory_free(retired);
        view->index = old_index;
        return NULL;
    }
    gpu_object_init(&retired->object, view->object.device, destroy_retired_index);
    retired->index = old_index;
    view->descriptor_rename_count = view->desc.buffer->rename_count;
    return &retired->object;
}
