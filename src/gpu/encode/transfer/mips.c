/*
 * Mip generation by blits. A blit filters in the image's format, so a view of another format needs a temporary image.
 */
#include "gpu/encode/transfer.h"

#include "gpu/core.h"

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
        VkImageSubresourceRange read = {range.aspectMask, mip, 1, range.baseArrayLayer, range.layerCount},
                                written = read;

        written.baseMipLevel++;
        gpu_encoder_begin_work(encoder,
                               GPU_ACCESS_LIST(gpu_access_subresources(image, written, GPU_SCOPE_TRANSFER_WRITE),
                                               gpu_access_subresources(image, read, GPU_SCOPE_TRANSFER_READ)));
        encoder->vk->vkCmdBlitImage(encoder->handle, image->handle, gpu_source_layout(image), image->handle,
                                    gpu_destination_layout(image), 1, &blit, VK_FILTER_LINEAR);
    }
}

/*
 * Copies the range's first mip into `temporary`, which holds only that range; with `back`, copies the other mips back.
 */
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

    blit_chain(encoder, temporary,
               (VkImageSubresourceRange){range.aspectMask, 0, range.levelCount, 0, range.layerCount});

    exchange_mips(encoder, image, temporary, range, true);
}
