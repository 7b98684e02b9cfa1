/* Vulkan copies depth and stencil apart, and may keep 24-bit depth as floats. A shader converts from and to Direct3D's.
 */
#include "gpu/encode/transfer.h"

#include "gpu/core.h"
#include "shaders/parameters.h"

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

    if (!scratch.buffer)
        return;
    if (copy->to_image) {
        gpu_encoder_run_builtin(encoder, BUILTIN_DEPTH_STENCIL, &parameters, sizeof(parameters), groups);
        gpu_encoder_barrier(encoder);
    }
    gpu_encode_texel_copy(encoder, &depth);
    if (parameters.has_stencil)
        gpu_encode_texel_copy(encoder, &stencil);
    if (!copy->to_image) {
        gpu_encoder_barrier(encoder);
        gpu_encoder_run_builtin(encoder, BUILTIN_DEPTH_STENCIL, &parameters, sizeof(parameters), groups);
    }
}
