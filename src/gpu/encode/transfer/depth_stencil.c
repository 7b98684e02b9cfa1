/* Depth and stencil copies that need a shader. */
#include "gpu/encode/transfer.h"

#include "gpu/pipeline/compiled.h"
#include "gpu/encode/private.h"
#include "shaders/parameters.h"

static void copy_aspects(struct gpu_encoder *encoder, const struct texel_copy *depth, const struct texel_copy *stencil)
{
    gpu_encode_texel_copy(encoder, depth);
    if (stencil)
        gpu_encode_texel_copy(encoder, stencil);
}

/* Direct3D interleaves depth and stencil. Vulkan copies them separately, and may store 24-bit depth as floats. */
void gpu_encode_depth_stencil_copy(struct gpu_encoder *encoder, const struct texel_copy *copy)
{
    const struct gpu_image *image = copy->region.image;
    VkExtent3D extent = copy->region.extent;
    uint32_t padded_width = align_up(extent.width, 4);
    uint64_t texels = (uint64_t)padded_width * extent.height;
    struct gpu_slice scratch = gpu_commands_scratch(encoder->commands, GPU_MEMORY_DEVICE, texels * 5);
    struct texel_copy depth = {
        copy->region, VK_IMAGE_ASPECT_DEPTH_BIT, 4, {.slice = scratch, .row_pitch = padded_width * 4}, copy->to_image};
    struct texel_copy stencil = {copy->region,
                                 VK_IMAGE_ASPECT_STENCIL_BIT,
                                 1,
                                 {.slice = gpu_slice_at(scratch, texels * 4), .row_pitch = padded_width},
                                 copy->to_image};
    struct depth_stencil_parameters parameters = {
        .packed = copy->linear.slice.address,
        .depth = depth.linear.slice.address,
        .stencil = stencil.linear.slice.address,
        .width = extent.width,
        .packed_row_words = copy->linear.row_pitch / 4,
        .unpacks = copy->to_image,
        .has_stencil = copy->aspect & VK_IMAGE_ASPECT_STENCIL_BIT,
        .is_wide = copy->texel_size == 8,
        .is_float = image->vulkan_format != VK_FORMAT_D24_UNORM_S8_UINT,
    };
    VkExtent3D groups = {divide_up(padded_width / 4, GROUP_SIZE), extent.height, 1};
    uint64_t packed_size =
        (uint64_t)(extent.height - 1) * copy->linear.row_pitch + (uint64_t)extent.width * copy->texel_size;
    const struct gpu_access converted[] = {
        gpu_access_bytes(copy->linear.slice, packed_size,
                         copy->to_image ? GPU_SCOPE_COMPUTE_READ : GPU_SCOPE_COMPUTE_WRITE),
        gpu_access_bytes(scratch, texels * 5, copy->to_image ? GPU_SCOPE_COMPUTE_WRITE : GPU_SCOPE_COMPUTE_READ),
    };

    if (!scratch.buffer || !texels)
        return;
    if (!copy->to_image)
        copy_aspects(encoder, &depth, parameters.has_stencil ? &stencil : NULL);
    gpu_encoder_begin_work(encoder, converted, COUNT_OF(converted));
    gpu_encode_meta_dispatch(encoder, META_DEPTH_STENCIL, &parameters, sizeof(parameters), groups);
    if (copy->to_image)
        copy_aspects(encoder, &depth, parameters.has_stencil ? &stencil : NULL);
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
    struct gpu_render_targets targets = {.colours = {to_colour ? target : NULL}, .depth = to_colour ? NULL : target};

    gpu_draw_fullscreen_triangle(
        encoder, gpu_meta_shader(encoder->device, to_colour ? META_SAMPLES_TO_COLOUR : META_SAMPLES_TO_DEPTH), source,
        &targets, (VkRect2D){{to->offset.x, to->offset.y}, {from->extent.width, from->extent.height}}, &parameters,
        sizeof(parameters));
}
