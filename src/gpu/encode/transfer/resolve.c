/*
 * Multisample resolves. vkCmdResolveImage() averages colour in the image's format, and a resolve attachment in a view's
 * format. A pixel shader handles all other cases.
 */
#include "gpu/encode/transfer.h"

#include "gpu/pipeline/compiled.h"
#include "gpu/encode/private.h"
#include "shaders/parameters.h"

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

    gpu_encoder_resolve_pass(encoder, target, source, mode);
    if (!is_direct) {

        gpu_encode_copy_image(encoder, to, use == GPU_USE_DEPTH_TARGET ? 0 : GPU_ALL_PLANES, &resolved,
                              use == GPU_USE_DEPTH_TARGET ? 0 : GPU_ALL_PLANES);
    }
}

void gpu_encode_resolve(struct gpu_encoder *encoder, const struct gpu_region *to, const struct gpu_region *from,
                        DXGI_FORMAT format, VkResolveModeFlagBits mode)
{
    VkFormat wanted = encoder->device->capabilities->formats[format].format;
    enum gpu_numeric_type number = gpu_format(format)->number;
    VkImageResolve region = {gpu_region_layers(from, VK_IMAGE_ASPECT_COLOR_BIT), from->offset,
                             gpu_region_layers(to, VK_IMAGE_ASPECT_COLOR_BIT), to->offset, from->extent};

    if (to->image->vulkan_format != wanted || from->image->vulkan_format != wanted) {
        bool is_integer = number == GPU_UINT || number == GPU_SINT;
        resolve_in_pass(encoder, to, from, format, is_integer ? VK_RESOLVE_MODE_SAMPLE_ZERO_BIT : mode);
        return;
    }
    struct gpu_region written = {to->image, to->subresource, to->offset, from->extent};
    gpu_encoder_begin_work(encoder, GPU_ACCESS_LIST(gpu_access_region(&written, GPU_SCOPE_TRANSFER_WRITE),
                                                    gpu_access_region(from, GPU_SCOPE_TRANSFER_READ)));
    encoder->vk->vkCmdResolveImage(encoder->handle, from->image->handle, gpu_source_layout(from->image),
                                   to->image->handle, gpu_destination_layout(to->image), 1, &region);
}

/* The DSV format of each depth family, and the SRV formats of its planes. */
static const struct depth_family {
    DXGI_FORMAT family, target, planes[2];
} depth_families[] = {
    {DXGI_FORMAT_R16_TYPELESS, DXGI_FORMAT_D16_UNORM, {DXGI_FORMAT_R16_UNORM}},
    {DXGI_FORMAT_R32_TYPELESS, DXGI_FORMAT_D32_FLOAT, {DXGI_FORMAT_R32_FLOAT}},
    {DXGI_FORMAT_R24G8_TYPELESS,
     DXGI_FORMAT_D24_UNORM_S8_UINT,
     {DXGI_FORMAT_R24_UNORM_X8_TYPELESS, DXGI_FORMAT_X24_TYPELESS_G8_UINT}},
    {DXGI_FORMAT_R32G8X24_TYPELESS,
     DXGI_FORMAT_D32_FLOAT_S8X24_UINT,
     {DXGI_FORMAT_R32_FLOAT_X8X24_TYPELESS, DXGI_FORMAT_X32_TYPELESS_G8X24_UINT}},
};

struct plan {
    DXGI_FORMAT source, target;
    enum gpu_image_use use; /* of the target */
    enum meta_shader shader;
};

static struct plan plan_for(const struct gpu_image *to, const struct gpu_image *from, unsigned plane,
                            DXGI_FORMAT format)
{
    enum gpu_numeric_type number = gpu_format(format)->number;

    for (size_t i = 0; i < COUNT_OF(depth_families) && (to->aspects | from->aspects) & VK_IMAGE_ASPECT_DEPTH_BIT; i++) {
        const struct depth_family *family = &depth_families[i];
        if (family->family != from->format->family)
            continue;
        if (plane)
            return (struct plan){family->planes[1], DXGI_FORMAT_R8_UINT, GPU_USE_COLOUR_TARGET, META_RESOLVE_UINT};
        if (to->aspects == VK_IMAGE_ASPECT_COLOR_BIT)
            return (struct plan){family->planes[0], family->planes[0], GPU_USE_COLOUR_TARGET, META_RESOLVE_FLOAT};
        return (struct plan){family->planes[0], family->target, GPU_USE_DEPTH_TARGET, META_RESOLVE_DEPTH};
    }
    struct plan plan = {format, format, GPU_USE_COLOUR_TARGET, META_RESOLVE_FLOAT};
    if (number == GPU_UINT || number == GPU_SINT)
        plan.shader = number == GPU_UINT ? META_RESOLVE_UINT : META_RESOLVE_SINT;
    return plan;
}

static uint32_t shader_mode(VkResolveModeFlagBits mode)
{
    if (mode == VK_RESOLVE_MODE_AVERAGE_BIT)
        return RESOLVE_AVERAGE;
    return mode == VK_RESOLVE_MODE_MIN_BIT ? RESOLVE_MIN : RESOLVE_MAX;
}

void gpu_encode_resolve_plane(struct gpu_encoder *encoder, const struct gpu_region *to, const struct gpu_region *from,
                              unsigned plane, DXGI_FORMAT format, VkResolveModeFlagBits mode)
{
    VkFormat native = encoder->device->capabilities->formats[format].format;
    struct plan plan = plan_for(to->image, from->image, plane, format);
    struct gpu_region drawn = *to;

    if (mode == VK_RESOLVE_MODE_AVERAGE_BIT && plan.shader == META_RESOLVE_FLOAT &&
        to->image->vulkan_format == native && from->image->vulkan_format == native) {
        gpu_encode_resolve(encoder, to, from, format, mode);
        return;
    }
    if (!(to->image->desc.uses & plan.use) ||
        (plan.use == GPU_USE_COLOUR_TARGET && !gpu_image_allows_view(to->image, plan.target))) {
        struct gpu_image_desc desc = {VK_IMAGE_TYPE_2D, plan.target, from->extent, 1, 1, 1, .uses = plan.use};
        drawn = (struct gpu_region){.image = gpu_temporary_image(encoder, &desc), .extent = from->extent};
    }
    struct gpu_view *source = gpu_temporary_view(encoder, from, plan.source, GPU_USE_SAMPLED);
    struct gpu_view *target = drawn.image ? gpu_temporary_view(encoder, &drawn, plan.target, plan.use) : NULL;
    if (!source || !target)
        return;

    struct resolve_parameters parameters = {
        .image = source->index,
        .samples = from->image->desc.samples,
        .mode = shader_mode(mode),
        .shift = {from->offset.x - drawn.offset.x, from->offset.y - drawn.offset.y},
        .reads_green = plane,
    };
    struct gpu_render_targets targets = {0};
    *(plan.use == GPU_USE_DEPTH_TARGET ? &targets.depth : &targets.colours[0]) = target;

    gpu_draw_fullscreen_triangle(
        encoder, gpu_meta_shader(encoder->device, plan.shader), source, &targets,
        (VkRect2D){{drawn.offset.x, drawn.offset.y}, {from->extent.width, from->extent.height}}, &parameters,
        sizeof(parameters));
    if (drawn.image != to->image) {

        gpu_encode_copy_image(encoder, to, plane, &drawn, 0);
    }
}
