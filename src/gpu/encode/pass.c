/* Render passes, and clears of render targets. A clear stays pending until a pass can take it as a load operation. */
#include "gpu/encode/private.h"

#include "gpu/core.h"
#include "gpu/encode/transfer.h"

#include <math.h>
#include <string.h>

enum {
    DEPTH_AND_STENCIL = VK_IMAGE_ASPECT_DEPTH_BIT | VK_IMAGE_ASPECT_STENCIL_BIT,
    ALL_TARGETS = GPU_COLOUR_TARGETS + 1
};

struct pass {
    const struct gpu_render_targets *targets;
    VkExtent2D area;
    uint32_t layers;
    struct gpu_view *resolve_into; /* only for a pass with one attachment */
    VkResolveModeFlagBits resolve_mode;
};

static struct gpu_view *target_at(const struct gpu_render_targets *targets, unsigned index)
{
    return index < GPU_COLOUR_TARGETS ? targets->colours[index] : targets->depth;
}

/* ALL_TARGETS if `view` is not bound. */
static unsigned index_of(const struct gpu_render_targets *targets, const struct gpu_view *view)
{
    unsigned index = 0;

    while (index < ALL_TARGETS && target_at(targets, index) != view)
        index++;
    return index;
}

/* A cache in front of the device's table, whose lock would make recording threads contend. */
static const struct gpu_target_formats *find_formats(struct gpu_encoder *encoder,
                                                     const struct gpu_target_formats *formats)
{
    size_t hash = formats->depth * 3 + formats->samples + formats->read_only;

    for (size_t i = 0; i < COUNT_OF(formats->colours); i++)
        hash = hash * 33 + formats->colours[i];
    const struct gpu_target_formats **known =
        &encoder->priv->format_cache[hash % COUNT_OF(encoder->priv->format_cache)];
    if (!*known || memcmp(*known, formats, sizeof(*formats)) != 0)
        *known = gpu_target_formats(encoder->device, formats);
    return *known;
}

void gpu_encoder_set_targets(struct gpu_encoder *encoder, const struct gpu_render_targets *targets)
{
    struct gpu_target_formats formats = {0};

    if (encoder->state.pipeline.formats && !memcmp(&encoder->state.targets, targets, sizeof(*targets)))
        return;
    gpu_encoder_end_pass(encoder);
    encoder->state.targets = *targets;
    encoder->priv->pass.area = (VkExtent2D){UINT32_MAX, UINT32_MAX};
    encoder->priv->pass.layers = UINT32_MAX;
    encoder->priv->pass.sample_counts_match = true;
    for (unsigned i = 0; i < ALL_TARGETS; i++) {
        const struct gpu_view *view = target_at(targets, i);
        if (!view)
            continue;
        *(i < GPU_COLOUR_TARGETS ? &formats.colours[i] : &formats.depth) = view->desc.format;
        encoder->priv->pass.sample_counts_match &= !formats.samples || formats.samples == view->image->desc.samples;
        formats.samples = view->image->desc.samples;
        encoder->priv->pass.area.width = MIN(encoder->priv->pass.area.width, view->extent.width);
        encoder->priv->pass.area.height = MIN(encoder->priv->pass.area.height, view->extent.height);
        encoder->priv->pass.layers = MIN(encoder->priv->pass.layers, view->desc.layer_count);
    }
    formats.read_only = targets->depth ? targets->depth->desc.read_only : 0;
    encoder->state.pipeline.formats = find_formats(encoder, &formats);
    encoder->state.dirty |= GPU_DIRTY_PASS | GPU_DIRTY_PIPELINE | GPU_DIRTY_VIEWPORTS;
    if (encoder->state.raster && encoder->state.raster->static_part->desc.depth_bias != 0)
        encoder->state.dirty |= GPU_DIRTY_DEPTH_BIAS; /* the bias's unit depends on the depth format */
}

static bool covers(const struct gpu_view *view, VkExtent2D area, uint32_t layers)
{
    return view->extent.width == area.width && view->extent.height == area.height && view->desc.layer_count == layers;
}

/* Removes and returns the pending clear of `view`. The result has no aspects if there is none. */
static struct gpu_clear take_clear(struct gpu_encoder *encoder, const struct gpu_view *view)
{
    for (uint32_t i = 0; i < encoder->priv->pass.clear_count; i++) {
        struct gpu_clear clear = encoder->priv->pass.clears[i];
        if (clear.view == view) {
            encoder->priv->pass.clears[i] = encoder->priv->pass.clears[--encoder->priv->pass.clear_count];
            return clear;
        }
    }
    return (struct gpu_clear){0};
}

/* Vulkan orders attachment writes within a render pass, but two passes on the same attachment need a barrier. */
static void order_after_earlier_passes(struct gpu_encoder *encoder, const struct gpu_render_targets *targets)
{
    bool needs_barrier = encoder->priv->hazards.rendered_count + ALL_TARGETS > MAX_RENDERED;

    for (unsigned i = 0; i < ALL_TARGETS; i++) {
        const struct gpu_view *view = target_at(targets, i);
        for (uint32_t j = 0; view && j < encoder->priv->hazards.rendered_count; j++)
            needs_barrier |= encoder->priv->hazards.rendered[j].image == view->image &&
                             encoder->priv->hazards.rendered[j].range_mask & view->range_mask;
    }
    if (needs_barrier)
        gpu_encoder_barrier(encoder);
    for (unsigned i = 0; i < ALL_TARGETS; i++) {
        const struct gpu_view *view = target_at(targets, i);
        if (view)
            encoder->priv->hazards.rendered[encoder->priv->hazards.rendered_count++] =
                (struct rendered){view->image, view->range_mask};
    }
}

static VkRenderingAttachmentInfo attachment(const struct pass *pass, const struct gpu_view *view,
                                            VkImageAspectFlags aspect, const struct gpu_clear *clear)
{
    bool is_cleared = clear->aspects & aspect;

    if (!view || !(view->aspects & aspect))
        return (VkRenderingAttachmentInfo){.sType = VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO};
    return (VkRenderingAttachmentInfo){
        .sType = VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO,
        .imageView = view->handle,
        .imageLayout = VK_IMAGE_LAYOUT_GENERAL,
        .resolveMode = pass->resolve_mode,
        .resolveImageView = pass->resolve_into ? pass->resolve_into->handle : VK_NULL_HANDLE,
        .resolveImageLayout = VK_IMAGE_LAYOUT_GENERAL,
        .loadOp = is_cleared ? VK_ATTACHMENT_LOAD_OP_CLEAR : VK_ATTACHMENT_LOAD_OP_LOAD,
        .storeOp = (view->desc.read_only & aspect || pass->resolve_into) && !is_cleared ? VK_ATTACHMENT_STORE_OP_NONE
                                                                                        : VK_ATTACHMENT_STORE_OP_STORE,
        .clearValue = clear->value,
    };
}

static void begin_rendering(struct gpu_encoder *encoder, const struct pass *pass)
{
    const struct gpu_render_targets *targets = pass->targets;
    VkRenderingAttachmentInfo colours[GPU_COLOUR_TARGETS];
    struct gpu_clear depth_clear = take_clear(encoder, targets->depth);
    VkRenderingAttachmentInfo depth = attachment(pass, targets->depth, VK_IMAGE_ASPECT_DEPTH_BIT, &depth_clear);
    VkRenderingAttachmentInfo stencil = attachment(pass, targets->depth, VK_IMAGE_ASPECT_STENCIL_BIT, &depth_clear);
    VkRenderingInfo info = {
        .sType = VK_STRUCTURE_TYPE_RENDERING_INFO,
        .renderArea.extent = pass->area,
        .layerCount = pass->layers,
        .pColorAttachments = colours,
        .pDepthAttachment = depth.imageView ? &depth : NULL,
        .pStencilAttachment = stencil.imageView ? &stencil : NULL,
    };

    for (unsigned i = 0; i < GPU_COLOUR_TARGETS; i++) {
        struct gpu_clear clear = take_clear(encoder, targets->colours[i]);
        colours[i] = attachment(pass, targets->colours[i], VK_IMAGE_ASPECT_COLOR_BIT, &clear);
        if (targets->colours[i])
            info.colorAttachmentCount = i + 1;
    }
    order_after_earlier_passes(encoder, targets);
    encoder->vk->vkCmdBeginRendering(encoder->handle, &info);
    encoder->priv->hazards.writes |= VK_ACCESS_2_SHADER_WRITE_BIT;
    if (info.colorAttachmentCount || pass->resolve_into)
        encoder->priv->hazards.writes |= VK_ACCESS_2_COLOR_ATTACHMENT_WRITE_BIT;
    if (targets->depth)
        encoder->priv->hazards.writes |= VK_ACCESS_2_DEPTH_STENCIL_ATTACHMENT_WRITE_BIT;
    encoder->bytes_left -= GPU_PASS_SIZE;
    encoder->device->statistics.render_passes++;
}

/* Begins a render pass with `view` as its only attachment. The caller ends it with vkCmdEndRendering(). */
static void begin_single_attachment_pass(struct gpu_encoder *encoder, struct gpu_view *view,
                                         struct gpu_view *resolve_into, VkResolveModeFlagBits resolve_mode)
{
    struct gpu_render_targets targets = {0};

    *(view->aspects & DEPTH_AND_STENCIL ? &targets.depth : &targets.colours[0]) = view;
    gpu_encoder_end_pass(encoder);
    begin_rendering(encoder,
                    &(struct pass){&targets, view->extent, view->desc.layer_count, resolve_into, resolve_mode});
}

void gpu_encoder_resolve_pass(struct gpu_encoder *encoder, struct gpu_view *to, struct gpu_view *from,
                              VkResolveModeFlagBits mode)
{
    begin_single_attachment_pass(encoder, from, to, mode);
    encoder->vk->vkCmdEndRendering(encoder->handle);
}

/* Whether a clear of `view` can be part of the current pass. Not if the view is read-only: draws may sample it. */
static bool fits_current_pass(const struct gpu_encoder *encoder, const struct gpu_view *view)
{
    return index_of(&encoder->state.targets, view) < ALL_TARGETS &&
           covers(view, encoder->priv->pass.area, encoder->priv->pass.layers) && !view->desc.read_only;
}

static bool views_overlap(const struct gpu_view *one, const struct gpu_view *other)
{
    return one->image == other->image && one->range_mask & other->range_mask;
}

/* Executes the pending clears that overlap `within`, or all if it is NULL. True if there were any. */
static bool flush_clears(struct gpu_encoder *encoder, const struct gpu_view *within, bool keep_load_ops)
{
    uint32_t before = encoder->priv->pass.clear_count;

    for (uint32_t i = 0; i < encoder->priv->pass.clear_count;) {
        struct gpu_view *view = encoder->priv->pass.clears[i].view;
        if ((within && !views_overlap(view, within)) || (keep_load_ops && fits_current_pass(encoder, view))) {
            i++;
            continue;
        }
        begin_single_attachment_pass(encoder, view, NULL, VK_RESOLVE_MODE_NONE);
        encoder->vk->vkCmdEndRendering(encoder->handle);
    }
    return encoder->priv->pass.clear_count != before;
}

void gpu_encoder_flush_clears(struct gpu_encoder *encoder, bool keep_load_ops)
{
    flush_clears(encoder, NULL, keep_load_ops);
}

const struct gpu_view *gpu_encoder_pending_clear(const struct gpu_encoder *encoder, uint32_t index)
{
    return index < encoder->priv->pass.clear_count ? encoder->priv->pass.clears[index].view : NULL;
}

bool gpu_encoder_flush_clears_of(struct gpu_encoder *encoder, const struct gpu_view *view)
{
    return encoder->priv->pass.clear_count && flush_clears(encoder, view, false);
}

/* Without attachments, the render area comes from the viewports. */
static VkExtent2D area_of_viewports(const struct gpu_encoder *encoder)
{
    const VkPhysicalDeviceLimits *limits = &encoder->device->capabilities->properties.limits;
    float right = 1, bottom = 1;

    for (uint32_t i = 0; i < encoder->state.viewport_count; i++) {
        right = fmaxf(right, encoder->state.viewports[i].x + encoder->state.viewports[i].width);
        bottom = fmaxf(bottom, encoder->state.viewports[i].y + fmaxf(encoder->state.viewports[i].height, 0));
    }
    return (VkExtent2D){(uint32_t)fminf(right, (float)limits->maxFramebufferWidth),
                        (uint32_t)fminf(bottom, (float)limits->maxFramebufferHeight)};
}

bool gpu_encoder_begin_pass(struct gpu_encoder *encoder)
{
    if (!encoder->priv->pass.sample_counts_match) {
        log_once(LOG_WARNING, "Draws are dropped while the targets have different sample counts.");
        return false;
    }
    /* Not every device can change the sample count within a render pass that has no attachments. */
    if (encoder->priv->pass.forced_samples != encoder->state.raster->desc.forced_samples)
        gpu_encoder_end_pass(encoder);
    encoder->priv->pass.forced_samples = encoder->state.raster->desc.forced_samples;
    if (!encoder->state.pipeline.formats->samples) {
        VkExtent2D area = area_of_viewports(encoder);
        if (area.width != encoder->priv->pass.area.width || area.height != encoder->priv->pass.area.height)
            gpu_encoder_end_pass(encoder);
        encoder->priv->pass.area = area;
        encoder->priv->pass.layers = 1;
    }
    if (!encoder->priv->pass.is_open) {
        /* Clears of other images stay pending: programs often clear the back buffer and then draw elsewhere first. */
        for (unsigned i = 0; i < ALL_TARGETS && encoder->priv->pass.clear_count; i++) {
            if (target_at(&encoder->state.targets, i))
                flush_clears(encoder, target_at(&encoder->state.targets, i), true);
        }
        begin_rendering(encoder, &(struct pass){.targets = &encoder->state.targets,
                                                .area = encoder->priv->pass.area,
                                                .layers = encoder->priv->pass.layers});
        encoder->priv->pass.is_open = true;
    }
    return true;
}

void gpu_encoder_end_pass(struct gpu_encoder *encoder)
{
    if (!encoder->priv->pass.is_open)
        return;
    gpu_encoder_suspend_queries(encoder);
    encoder->vk->vkCmdEndRendering(encoder->handle);
    encoder->priv->pass.is_open = false;
    encoder->state.dirty |= GPU_DIRTY_PASS;
}

void gpu_encoder_flush_pass(struct gpu_encoder *encoder)
{
    gpu_encoder_end_pass(encoder);
    gpu_encoder_flush_clears(encoder, false);
}

static VkClearColorValue convert_colour(const struct gpu_view *view, VkClearColorValue colour)
{
    const struct gpu_format *format = gpu_format(view->desc.format);

    if (format->number == GPU_UINT || format->number == GPU_SINT) {
        uint8_t texel[16];
        gpu_format_pack(view->desc.format, &colour, false, texel);
        return gpu_format_unpack_integers(view->desc.format, texel);
    }
    if (view->desc.format == DXGI_FORMAT_A8_UNORM && view->vulkan_format == VK_FORMAT_R8_UNORM)
        colour.float32[0] = colour.float32[3];
    return colour;
}

static void clear_in_pass(struct gpu_encoder *encoder, const struct gpu_clear *clear, unsigned index)
{
    const struct gpu_view *view = clear->view;
    VkClearAttachment target = {clear->aspects, index < GPU_COLOUR_TARGETS ? index : 0, clear->value};

    gpu_encoder_suspend_queries(encoder);
    for (uint32_t i = 0; i < MAX(clear->rect_count, 1); i++) {
        VkRect2D rect =
            clear->rect_count ? gpu_clip_rect(clear->rects[i], view->extent) : (VkRect2D){.extent = view->extent};
        if (rect.extent.width)
            encoder->vk->vkCmdClearAttachments(encoder->handle, 1, &target, 1,
                                               &(VkClearRect){rect, 0, view->desc.layer_count});
    }
}

static void defer_clear(struct gpu_encoder *encoder, struct gpu_clear clear)
{
    struct gpu_clear earlier = take_clear(encoder, clear.view);
    bool must_flush = encoder->priv->pass.clear_count == MAX_PENDING_CLEARS;

    /* Pending clears execute in any order, so they must not overlap. */
    for (uint32_t i = 0; i < encoder->priv->pass.clear_count; i++)
        must_flush |= views_overlap(encoder->priv->pass.clears[i].view, clear.view);
    if (must_flush)
        gpu_encoder_flush_clears(encoder, false);

    if (earlier.aspects & ~clear.aspects & VK_IMAGE_ASPECT_DEPTH_BIT)
        clear.value.depthStencil.depth = earlier.value.depthStencil.depth;
    if (earlier.aspects & ~clear.aspects & VK_IMAGE_ASPECT_STENCIL_BIT)
        clear.value.depthStencil.stencil = earlier.value.depthStencil.stencil;
    clear.aspects |= earlier.aspects;
    clear.rect_count = 0;
    encoder->priv->pass.clears[encoder->priv->pass.clear_count++] = clear;
    encoder->bytes_left -= GPU_TRANSFER_SIZE;
}

static bool clears_everything(const struct gpu_clear *clear)
{
    VkExtent2D extent = clear->view->extent;

    for (uint32_t i = 0; i < clear->rect_count; i++) {
        VkRect2D rect = gpu_clip_rect(clear->rects[i], extent);
        if (rect.extent.width == extent.width && rect.extent.height == extent.height)
            return true;
    }
    return !clear->rect_count;
}

/*
 * Whether a partial clear only repeats a pending one, as when a shared depth buffer is cleared again for a smaller
 * target.
 */
static bool repeats_pending_clear(const struct gpu_encoder *encoder, const struct gpu_clear *clear)
{
    size_t size = clear->aspects & DEPTH_AND_STENCIL ? sizeof(clear->value.depthStencil) : sizeof(clear->value.color);

    for (uint32_t i = 0; i < encoder->priv->pass.clear_count; i++) {
        const struct gpu_clear *waiting = &encoder->priv->pass.clears[i];
        if (waiting->view == clear->view)
            return !(clear->aspects & ~waiting->aspects) && !memcmp(&waiting->value, &clear->value, size);
    }
    return false;
}

void gpu_encode_clear(struct gpu_encoder *encoder, const struct gpu_clear *asked)
{
    struct gpu_clear clear = *asked;
    struct gpu_view *view = clear.view;

    if (!gpu_view_is_target(view)) {
        gpu_encode_fill_view(encoder, asked);
        return;
    }
    if (view->aspects & DEPTH_AND_STENCIL) {
        clear.aspects &= view->aspects;
        clear.value.depthStencil.depth = fminf(fmaxf(clear.value.depthStencil.depth, 0), 1);
    } else {
        clear.aspects = VK_IMAGE_ASPECT_COLOR_BIT;
        clear.value.color = convert_colour(view, clear.value.color);
    }
    if (!clear.aspects)
        return;

    if (encoder->priv->pass.is_open && fits_current_pass(encoder, view)) {
        clear_in_pass(encoder, &clear, index_of(&encoder->state.targets, view));
    } else if (clears_everything(&clear) && !encoder->priv->predicate.result.buffer) {
        gpu_encoder_end_pass(encoder);
        if (clear.aspects == view->image->aspects)
            gpu_encoder_discard_view(encoder, view);
        defer_clear(encoder, clear);
    } else if (!repeats_pending_clear(encoder, &clear)) {
        /* The pass must store the cleared values, even if the view is read-only. */
        flush_clears(encoder, view, false);
        struct gpu_view writable = *view;
        writable.desc.read_only = 0;
        begin_single_attachment_pass(encoder, &writable, NULL, VK_RESOLVE_MODE_NONE);
        clear_in_pass(encoder, &clear, 0);
        encoder->vk->vkCmdEndRendering(encoder->handle);
    }
}
