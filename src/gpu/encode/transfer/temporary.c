/* Temporary images and views, for transfers that take several steps. */
#include "gpu/encode/transfer.h"

#include "gpu/core.h"

struct gpu_image *gpu_temporary_image(struct gpu_encoder *encoder, const struct gpu_image_desc *desc)
{
    struct gpu_image *image;

    if (!gpu_check_or_lose_device(encoder->device, gpu_image_allocate(encoder->device, desc, &image),
                                  "create a temporary image"))
        return NULL;
    gpu_commands_keep_alive(encoder->commands, image);
    gpu_encoder_init_layout(encoder, image, (struct gpu_scope){0});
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

    gpu_check_or_lose_device(encoder->device, gpu_view_create(encoder->device, &desc, &view),
                             "create a temporary view");
    gpu_commands_keep_alive(encoder->commands, view);
    return view;
}
