/*
 * Fills buffers and images with one texel value. It writes the texel's raw bits, so it needs no view of another format.
 */
#include "gpu/encode/transfer.h"

#include "gpu/core.h"
#include "gpu/encode/private.h"
#include "shaders/parameters.h"

#include <string.h>

enum { STRIP_SIZE = 4 * MIB };

void gpu_encode_fill(struct gpu_encoder *encoder, struct gpu_slice to, uint64_t size, const void *texel,
                     uint32_t texel_size)
{
    struct fill_parameters parameters = {.address = to.address & ~3ull, .first_byte = to.address & 3};
    uint32_t period = MAX(texel_size, 4);
    bool is_one_word = true;

    for (uint32_t i = 0; i < period; i += texel_size)
        memcpy((char *)parameters.words + i, texel, texel_size);
    for (uint32_t i = 1; i < period / 4; i++)
        is_one_word &= parameters.words[i] == parameters.words[0];

    /* vkCmdFillBuffer() ignores conditional rendering, so a predicated fill uses the shader. */
    if (size && is_one_word && !encoder->priv->predicate.result.buffer && (to.offset | size) % 4 == 0) {
        gpu_encoder_begin_work(encoder, GPU_ACCESS_LIST(gpu_access_bytes(to, size, GPU_SCOPE_TRANSFER_WRITE)));
        encoder->vk->vkCmdFillBuffer(encoder->handle, to.buffer, to.offset, size, parameters.words[0]);
    } else if (size) {
        parameters.end_byte = parameters.first_byte + size;
        parameters.period = period / 4;
        uint32_t groups = divide_up(divide_up(parameters.end_byte, 4), GROUP_SIZE);
        /* The shader rewrites whole words. */
        struct gpu_access written = gpu_access_bytes(to, size, GPU_SCOPE_COMPUTE_WRITE);
        written.bytes = (struct gpu_interval){parameters.address, align_up(written.bytes.end, 4)};
        gpu_encoder_begin_work(encoder, &written, 1);
        gpu_encode_meta_dispatch(encoder, META_FILL, &parameters, sizeof(parameters),
                                 (VkExtent3D){MIN(groups, MAX_GROUPS), 1, 1});
    }
}

/* Fills a strip of rows in scratch memory, and copies it over the region as often as needed. */
static void fill_region(struct gpu_encoder *encoder, struct gpu_region region, const void *texel)
{
    const struct gpu_format *format = region.image->format;
    struct gpu_footprint footprint =
        gpu_format_footprint(region.image->desc.format, region.extent.width, region.extent.height);
    uint32_t rows = CLAMP(STRIP_SIZE / footprint.row_size, 1, footprint.row_count),
             height = rows * format->block_height;
    uint64_t size = (uint64_t)rows * footprint.row_size;
    struct gpu_linear strip = {.slice = encoder->device->zeros->slice, .row_pitch = footprint.row_size};

    if (texel || size > GPU_ZEROS_SIZE) {
        strip.slice = gpu_commands_scratch(encoder->commands, GPU_MEMORY_DEVICE, size);
        if (!strip.slice.buffer)
            return;
        gpu_encode_fill(encoder, strip.slice, size, texel ? texel : (uint8_t[16]){0}, format->block_size);
    }
    for (uint32_t z = 0; z < region.extent.depth; z++) {
        for (uint32_t y = 0; y < region.extent.height; y += height) {
            struct gpu_region part = region;
            part.offset.y += (int32_t)y;
            part.offset.z += (int32_t)z;
            part.extent = (VkExtent3D){region.extent.width, MIN(height, region.extent.height - y), 1};
            gpu_encode_upload(encoder, &part, GPU_ALL_PLANES, &strip);
        }
    }
}

static void zero_plane(struct gpu_encoder *encoder, struct gpu_image *image)
{
    VkImageSubresourceRange all = gpu_whole_range(image);

    if (image->format->flags & GPU_FORMAT_COMPRESSED) {
        for (uint32_t i = 0; i < image->desc.mips * image->desc.layers; i++)
            fill_region(encoder, gpu_whole_subresource(image, i), NULL);
        return;
    }
    gpu_encoder_begin_work(encoder, GPU_ACCESS_LIST(gpu_access_subresources(image, all, GPU_SCOPE_TRANSFER_WRITE)));
    if (image->aspects == VK_IMAGE_ASPECT_COLOR_BIT)
        encoder->vk->vkCmdClearColorImage(encoder->handle, image->handle, gpu_destination_layout(image),
                                          &(VkClearColorValue){0}, 1, &all);
    else
        encoder->vk->vkCmdClearDepthStencilImage(encoder->handle, image->handle, gpu_destination_layout(image),
                                                 &(VkClearDepthStencilValue){0}, 1, &all);
}

void gpu_encode_zero_image(struct gpu_encoder *encoder, struct gpu_image *image)
{
    zero_plane(encoder, image->planes[0] ? image->planes[0] : image);
    if (image->planes[1])
        zero_plane(encoder, image->planes[1]);
}

static void fill_buffer_view(struct gpu_encoder *encoder, const struct gpu_clear *clear)
{
    const struct gpu_view_desc *desc = &clear->view->desc;
    DXGI_FORMAT format = desc->dimension == SHADER_RAW_BUFFER ? DXGI_FORMAT_R32_UINT : desc->format;
    uint32_t texel_size = gpu_format(format)->block_size;
    VkExtent2D extent = {desc->size / texel_size, 1};
    uint8_t texel[16];

    gpu_format_pack(format, &clear->value.color, clear->as_bits || desc->dimension == SHADER_RAW_BUFFER, texel);
    for (uint32_t i = 0; i < MAX(clear->rect_count, 1); i++) {
        VkRect2D rect = clear->rect_count ? gpu_clip_rect(clear->rects[i], extent) : (VkRect2D){.extent = extent};

        gpu_encode_fill(encoder, gpu_slice_at(desc->buffer->slice, desc->offset + (uint64_t)rect.offset.x * texel_size),
                        (uint64_t)rect.extent.width * texel_size, texel, texel_size);
    }
}

/*
 * vkCmdClearColorImage() keeps the image compressed, but needs whole subresources and a colour in the image's format.
 */
static bool try_plain_clear(struct gpu_encoder *encoder, const struct gpu_clear *clear, const uint8_t texel[16])
{
    static const uint8_t zero[16];
    const struct gpu_view *view = clear->view;
    const struct gpu_image *image = view->image;
    enum gpu_numeric_type number = gpu_format(view->desc.format)->number;
    bool is_integer = number == GPU_UINT || number == GPU_SINT, is_zero = !memcmp(texel, zero, sizeof(zero));
    bool is_whole =
        !clear->rect_count && (image->desc.type != VK_IMAGE_TYPE_3D ||
                               view->desc.layer_count == gpu_mip_extent(&image->desc, view->desc.first_mip).depth);
    bool has_colour = view->vulkan_format == image->vulkan_format && (is_integer || !clear->as_bits);

    if (!is_whole || !(is_zero || has_colour))
        return false;
    VkClearColorValue colour =
        is_integer || is_zero ? gpu_format_unpack_integers(view->desc.format, texel) : clear->value.color;
    VkImageSubresourceRange range = gpu_view_range(view);
    gpu_encoder_begin_work(encoder, GPU_ACCESS_LIST(gpu_access_view(view, GPU_SCOPE_TRANSFER_WRITE)));
    encoder->vk->vkCmdClearColorImage(encoder->handle, image->handle, gpu_destination_layout(image), &colour, 1,
                                      &range);
    return true;
}

static void fill_image_view(struct gpu_encoder *encoder, const struct gpu_clear *clear)
{
    const struct gpu_view *view = clear->view;
    const struct gpu_view_desc *desc = &view->desc;
    bool is_volume = view->image->desc.type == VK_IMAGE_TYPE_3D;
    uint8_t texel[16];

    gpu_format_pack(desc->format, &clear->value.color, clear->as_bits, texel);
    if (try_plain_clear(encoder, clear, texel))
        return;
    for (uint32_t i = 0; i < MAX(clear->rect_count, 1); i++) {
        VkRect2D rect =
            clear->rect_count ? gpu_clip_rect(clear->rects[i], view->extent) : (VkRect2D){.extent = view->extent};

        for (uint32_t layer = desc->first_layer;
             rect.extent.width && layer < desc->first_layer + (is_volume ? 1 : desc->layer_count); layer++) {
            struct gpu_region region = {
                .image = view->image,
                .subresource = desc->first_mip + (is_volume ? 0 : layer * view->image->desc.mips),
                .offset = {rect.offset.x, rect.offset.y, is_volume ? (int32_t)layer : 0},
                .extent = {rect.extent.width, rect.extent.height, is_volume ? desc->layer_count : 1},
            };
            fill_region(encoder, region, texel);
        }
    }
}

void gpu_encode_fill_view(struct gpu_encoder *encoder, const struct gpu_clear *clear)
{
    if (clear->view->image)
        fill_image_view(encoder, clear);
    else
        fill_buffer_view(encoder, clear);
}
