/* Resolves, copies of samples, and mip generation. Vulkan's commands filter in the image's own format; another one
 * needs a detour. */
#include "gpu/encode/transfer.h"

#include "gpu/pipeline/compiled.h"
#include "shaders/parameters.h"

struct gpu_image *gpu_temporary_image(struct gpu_encoder *encoder, const struct gpu_image_desc *desc)
{
    struct gpu_image *image;

    if (!gpu_insist(encoder->device, gpu_image_allocate(encoder->device, desc, &image), "make an image for a detour"))
        return NULL;
    gpu_commands_hold(encoder->commands, image);
    gpu_encoder_activate(encoder, image, true);
    return image;
}

struct gpu_view *gpu_temporary_view(struct gpu_encoder *encoder, const struct gpu_region *region, DXGI_FORMAT format,
                                    enum gpu_image_use use)
{
    const struct gpu_image_desc *image = &region->image->desc;
    struct gpu_view_desc desc = {
        .image = region->image,
        .use = use,
        .dimension = image->samples > 1 ? SHADER_2D_MULTISAMPLED : SHADER_2D,
        .format = format,
        .first_mip = region->subresource % image->mips,
        .mip_count = 1,
        .first_layer = region->subresource / image->mips,
        .layer_count = 1,
    };
    struct gpu_view *view;

    gpu_insist(encoder->device, gpu_view_create(encoder->device, &desc, &view), "make a view for a detour");
    gpu_commands_hold(encoder->commands, view);
    return view;
}

void gpu_encode_copy_samples(struct gpu_encoder *encoder, const struct gpu_region *to, const struct gpu_region *from)
{
    bool to_colour = to->image->aspects == VK_IMAGE_ASPECT_COLOR_BIT, is_wide = to->image->format->block_size == 4;
    DXGI_FORMAT colour = is_wide ? DXGI_FORMAT_R32_FLOAT : DXGI_FORMAT_R16_UNORM;
    DXGI_FORMAT depth = is_wide ? DXGI_FORMAT_D32_FLOAT : DXGI_FORMAT_D16_UNORM;
    struct gpu_view *source = gpu_temporary_view(encoder, from, colour, GPU_USE_SAMPLED);
    struct gpu_view *target = to_colour ? gpu_temporary_view(encoder, to, colour, GPU_USE_COLOUR_TARGET)
                                        : gpu_temporary_view(encoder, to, depth, GPU_USE_DEPTH_TARGET);

    if (!source || !target)
        return;
    struct copy_samples_parameters parameters = {source->index,
                                                 {from->offset.x - to->offset.x, from->offset.y - to->offset.y}};
    struct gpu_targets targets = {.colours = {to_colour ? target : NULL}, .depth = to_colour ? NULL : target};
    gpu_encoder_leave_pass(encoder);
    gpu_encoder_cover(encoder,
                      gpu_builtin(encoder->device, to_colour ? BUILTIN_SAMPLES_TO_COLOUR : BUILTIN_SAMPLES_TO_DEPTH),
                      &targets, (VkRect2D){{to->offset.x, to->offset.y}, {from->extent.width, from->extent.height}},
                      &parameters, sizeof(parameters));
}

static bool is_whole(const struct gpu_region *region, VkExtent3D extent)
{
    VkExtent3D whole = gpu_whole_subresource(region->image, region->subresource).extent;

    return !region->offset.x && !region->offset.y && extent.width == whole.width && extent.height == whole.height;
}

static void resolve_in_pass(struct gpu_encoder *encoder, const struct gpu_region *to, const struct gpu_region *from,
                            DXGI_FORMAT format, VkResolveModeFlagBits mode)
{
    uint32_t use = from->image->aspects == VK_IMAGE_ASPECT_COLOR_BIT ? GPU_USE_COLOUR_TARGET : GPU_USE_DEPTH_TARGET;
    bool is_direct = to->image->desc.uses & use && is_whole(to, from->extent) && is_whole(from, from->extent);
    struct gpu_region resolved = *to;

    if (!is_direct) {
        struct gpu_image_desc desc = {VK_IMAGE_TYPE_2D, format, from->image->desc.extent, 1, 1, 1, .uses = use};
        resolved = (struct gpu_region){gpu_temporary_image(encoder, &desc), 0, from->offset, from->extent};
    }
    struct gpu_view *source = gpu_temporary_view(encoder, from, format, use);
    struct gpu_view *target = resolved.image ? gpu_temporary_view(encoder, &resolved, format, use) : NULL;
    if (!source || !target)
        return;
    gpu_encoder_leave_pass(encoder);
    gpu_encoder_resolve_pass(encoder, target, source, mode);
    if (!is_direct) {
        gpu_encoder_barrier(encoder);
        gpu_encode_copy_image(encoder, to, use == GPU_USE_DEPTH_TARGET ? 0 : GPU_ALL_PLANES, &resolved,
                              use == GPU_USE_DEPTH_TARGET ? 0 : GPU_ALL_PLANES);
    }
}

void gpu_encode_resolve(struct gpu_encoder *encoder, const struct gpu_region *to, const struct gpu_region *from,
                        DXGI_FORMAT format, VkResolveModeFlagBits mode)
{
    VkFormat wanted = encoder->device->capabilities->formats[format].format;
    enum gpu_number number = gpu_format(format)->number;
    VkImageResolve region = {gpu_region_layers(from, VK_IMAGE_ASPECT_COLOR_BIT), from->offset,
                             gpu_region_layers(to, VK_IMAGE_ASPECT_COLOR_BIT), to->offset, from->extent};

    if (to->image->vulkan_format != wanted || from->image->vulkan_format != wanted) {
        bool is_integer = number == GPU_UINT || number == GPU_SINT;
        resolve_in_pass(encoder, to, from, format, is_integer ? VK_RESOLVE_MODE_SAMPLE_ZERO_BIT : mode);
        return;
    }
    gpu_encoder_begin_transfer(encoder);
    encoder->vk->vkCmdResolveImage(encoder->handle, from->image->handle, VK_IMAGE_LAYOUT_GENERAL, to->image->handle,
                                   VK_IMAGE_LAYOUT_GENERAL, 1, &region);
}

static VkOffset3D far_corner(const struct gpu_image *image, uint32_t mip)
{
    VkExtent3D extent = gpu_mip_extent(&image->desc, mip);

    return (VkOffset3D){(int32_t)extent.width, (int32_t)extent.height, (int32_t)extent.depth};
}

static void blit_chain(struct gpu_encoder *encoder, const struct gpu_image *image, VkImageSubresourceRange range)
{
    for (uint32_t mip = range.baseMipLevel; mip + 1 < range.baseMipLevel + range.levelCount; mip++) {
        VkImageBlit blit = {
            .srcSubresource = {range.aspectMask, mip, range.baseArrayLayer, range.layerCount},
            .srcOffsets[1] = far_corner(image, mip),
            .dstSubresource = {range.aspectMask, mip + 1, range.baseArrayLayer, range.layerCount},
            .dstOffsets[1] = far_corner(image, mip + 1),
        };
        if (mip > range.baseMipLevel)
            gpu_encoder_barrier(encoder);
        gpu_encoder_begin_transfer(encoder);
        encoder->vk->vkCmdBlitImage(encoder->handle, image->handle, VK_IMAGE_LAYOUT_GENERAL, image->handle,
                                    VK_IMAGE_LAYOUT_GENERAL, 1, &blit, VK_FILTER_LINEAR);
    }
}

/* Copies the first mip of a range into a temporary image that holds only that range, or the other mips back. */
static void exchange_mips(struct gpu_encoder *encoder, struct gpu_image *image, struct gpu_image *temporary,
                          VkImageSubresourceRange range, bool back)
{
    for (uint32_t layer = 0; layer < range.layerCount; layer++) {
        for (uint32_t mip = back; mip < (back ? range.levelCount : 1); mip++) {
            struct gpu_region inner = gpu_whole_subresource(temporary, layer * range.levelCount + mip);
            struct gpu_region outer = gpu_whole_subresource(image, (range.baseArrayLayer + layer) * image->desc.mips +
                                                                       range.baseMipLevel + mip);
            gpu_encode_copy_image(encoder, back ? &outer : &inner, GPU_ALL_PLANES, back ? &inner : &outer,
                                  GPU_ALL_PLANES);
        }
    }
}

void gpu_encode_generate_mips(struct gpu_encoder *encoder, const struct gpu_view *view)
{
    VkImageSubresourceRange range = gpu_view_range(view);
    struct gpu_image *image = view->image;

    if (range.levelCount < 2 ||
        !(gpu_format_support(encoder->device->capabilities, view->desc.format) & GPU_SUPPORTS_MIP_GENERATION))
        return;
    if (view->vulkan_format == image->vulkan_format) {
        blit_chain(encoder, image, range);
        return;
    }

    struct gpu_image_desc desc = {image->desc.type,
                                  view->desc.format,
                                  gpu_mip_extent(&image->desc, range.baseMipLevel),
                                  range.levelCount,
                                  range.layerCount,
                                  1,
                                  .uses = GPU_USE_COLOUR_TARGET};
    struct gpu_image *temporary = gpu_temporary_image(encoder, &desc);
    if (!temporary)
        return;
    exchange_mips(encoder, image, temporary, range, false);
    gpu_encoder_barrier(encoder);
    blit_chain(encoder, temporary,
               (VkImageSubresourceRange){range.aspectMask, 0, range.levelCount, 0, range.layerCount});
    gpu_encoder_barrier(encoder);
    exchange_mips(encoder, image, temporary, range, true);
}
