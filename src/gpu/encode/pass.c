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
    bool is_fast_clear; /* its colour attachments need the attachment layout */
};

static struct gpu_view *target_at(const struct gpu_render_targets *targets, unsigned index)
{
    return index < GPU_COLOUR_TARGETS ? targets->colours[index] : targets->depth;
}

/* The number of colour slots up to the last that is bound. */
static unsigned count_colours(const struct gpu_render_targets *targets)
{
    unsigned count = GPU_COLOUR_TARGETS;

    while (count && !targets->colours[count - 1])
        count--;
    return count;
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

/* NULL if `view` has none. */
static inline struct gpu_clear *pending_clear(const struct gpu_encoder *encoder, const struct gpu_view *view)
{
    for (uint32_t i = 0; i < encoder->priv->pass.clear_count; i++) {
        if (encoder->priv->pass.clears[i].view == view)
            return &encoder->priv->pass.clears[i];
    }
    return NULL;
}

/* Removes and returns the pending clear of `view`. The result has no aspects if there is none. */
static inline struct gpu_clear take_clear(struct gpu_encoder *encoder, const struct gpu_view *view)
{
    struct gpu_clear *pending = pending_clear(encoder, view);

    if (!pending)
        return (struct gpu_clear){0};

    struct gpu_clear clear = *pending;
    *pending = encoder->priv->pass.clears[--encoder->priv->pass.clear_count];
    return clear;
}

static bool is_discarded(const struct gpu_encoder *encoder, const struct gpu_view *view, VkImageAspectFlags aspect)
{
    const struct pass_state *state = &encoder->priv->pass;

    for (uint32_t i = 0; i < state->discard_count && !(view->desc.read_only & aspect); i++) {
        struct gpu_access loaded = gpu_access_view(view, (struct gpu_scope){0});

        loaded.range.aspectMask = aspect;
        if (gpu_texels_contain(&state->discards[i], &loaded))
            return true;
    }
    return false;
}

/* Lists the accesses to one attachment, and returns their number. A clear writes even to a read-only view. */
static size_t list_accesses(const struct pass *pass, const struct gpu_view *view, VkImageAspectFlags cleared,
                            struct gpu_access accesses[2])
{
    bool is_depth = view->aspects & DEPTH_AND_STENCIL;
    struct gpu_access all = gpu_access_view(view, is_depth ? GPU_SCOPE_DEPTH : GPU_SCOPE_COLOUR);
    VkImageAspectFlags read_only = view->desc.read_only & view->aspects & ~cleared;
    size_t count = 0;

    all.needs_attachment_layout = pass->is_fast_clear && !is_depth;
    if (pass->resolve_into) {
        accesses[0] = gpu_access_view(pass->resolve_into, GPU_SCOPE_COLOUR);
        accesses[1] = all;
        accesses[1].scope = gpu_scope_union(all.scope, GPU_SCOPE_COLOUR);
        accesses[1].scope.access &= ~GPU_WRITE_ACCESS;
        return 2;
    }
    if (read_only) {
        accesses[count] = all;
        accesses[count].scope = GPU_SCOPE_DEPTH_READ;
        accesses[count++].range.aspectMask = read_only;
    }
    all.range.aspectMask &= ~read_only;
    if (all.range.aspectMask)
        accesses[count++] = all;
    return count;
}

static VkImageLayout attachment_layout(const struct pass *pass, const struct gpu_view *view, bool is_read_only)
{
    if (pass->is_fast_clear && !(view->aspects & DEPTH_AND_STENCIL))
        return VK_IMAGE_LAYOUT_ATTACHMENT_OPTIMAL;
    return is_read_only ? view->image->layout : gpu_layout_for(view->image, GPU_SCOPE_COLOUR.access);
}

static VkRenderingAttachmentInfo attachment(const struct gpu_encoder *encoder, const struct pass *pass,
                                            const struct gpu_view *view, VkImageAspectFlags aspect,
                                            const struct gpu_clear *clear)
{
    bool is_cleared = clear->aspects & aspect;

    if (!view || !(view->aspects & aspect))
        return (VkRenderingAttachmentInfo){.sType = VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO};

    VkAttachmentLoadOp kept = !pass->resolve_into && is_discarded(encoder, view, aspect)
                                  ? VK_ATTACHMENT_LOAD_OP_DONT_CARE
                                  : VK_ATTACHMENT_LOAD_OP_LOAD;
    return (VkRenderingAttachmentInfo){
        .sType = VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO,
        .imageView = view->handle,
        .imageLayout = attachment_layout(pass, view, view->desc.read_only & aspect && !is_cleared),
        .resolveMode = pass->resolve_mode,
        .resolveImageView = pass->resolve_into ? pass->resolve_into->handle : VK_NULL_HANDLE,
        .resolveImageLayout =
            pass->resolve_into ? attachment_layout(pass, pass->resolve_into, false) : VK_IMAGE_LAYOUT_UNDEFINED,
        .loadOp = is_cleared ? VK_ATTACHMENT_LOAD_OP_CLEAR : kept,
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
    VkRenderingAttachmentInfo depth =
        attachment(encoder, pass, targets->depth, VK_IMAGE_ASPECT_DEPTH_BIT, &depth_clear);
    VkRenderingAttachmentInfo stencil =
        attachment(encoder, pass, targets->depth, VK_IMAGE_ASPECT_STENCIL_BIT, &depth_clear);
    VkRenderingInfo info = {
        .sType = VK_STRUCTURE_TYPE_RENDERING_INFO,
        .renderArea.extent = pass->area,
        .layerCount = pass->layers,
        .colorAttachmentCount = count_colours(targets),
        .pColorAttachments = colours,
        .pDepthAttachment = depth.imageView ? &depth : NULL,
        .pStencilAttachment = stencil.imageView ? &stencil : NULL,
    };

    struct gpu_access accesses[2 * ALL_TARGETS];
    size_t count = targets->depth ? list_accesses(pass, targets->depth, depth_clear.aspects, accesses) : 0;

    for (unsigned i = 0; i < info.colorAttachmentCount; i++) {
        struct gpu_clear clear = take_clear(encoder, targets->colours[i]);

        colours[i] = attachment(encoder, pass, targets->colours[i], VK_IMAGE_ASPECT_COLOR_BIT, &clear);
        if (targets->colours[i])
            count += list_accesses(pass, targets->colours[i], clear.aspects, &accesses[count]);
    }
    gpu_encoder_order_after_declared(encoder, accesses, count);
    gpu_encoder_add_accesses(encoder, accesses, count);
    gpu_encoder_emit_barriers(encoder);
    encoder->vk->vkCmdBeginRendering(encoder->handle, &info);
    encoder->bytes_left -= GPU_PASS_SIZE;
    encoder->device->statistics.render_passes++;
}

/* RADV keeps no metadata for small images, and fast-clears only whole ones. */
static bool clears_faster_in_own_layout(const struct gpu_encoder *encoder, const struct gpu_view *view)
{
    enum { LARGEST_WITHOUT_METADATA = 512 * 512 };
    const struct gpu_image *image = view->image;

    return encoder->device->capabilities->quirks.slow_clears_in_general && image->layout == VK_IMAGE_LAYOUT_GENERAL &&
           view->aspects == VK_IMAGE_ASPECT_COLOR_BIT && !image->desc.is_simultaneous &&
           image->desc.type == VK_IMAGE_TYPE_2D &&
           view->extent.width * view->extent.height > LARGEST_WITHOUT_METADATA && view->desc.first_mip == 0 &&
           view->desc.layer_count == image->desc.layers && !image->desc.tiled;
}

/*
 * Where a load operation would be slow, the clears of a pass get an empty pass of their own, in which they share the
 * driver's waits. The barrier that restores the layout shares the last of those.
 */
static void fast_clear(struct gpu_encoder *encoder, const struct pass *pass)
{
    struct gpu_render_targets cleared = {0};
    unsigned count = 0;

    for (unsigned i = 0, end = count_colours(pass->targets); i < end; i++) {
        struct gpu_view *view = pass->targets->colours[i];

        if (pending_clear(encoder, view) && clears_faster_in_own_layout(encoder, view))
            cleared.colours[count++] = view;
    }
    if (!count)
        return;
    if (pending_clear(encoder, pass->targets->depth))
        cleared.depth = pass->targets->depth;
    begin_rendering(encoder, &(struct pass){&cleared, pass->area, pass->layers, .is_fast_clear = true});
    encoder->vk->vkCmdEndRendering(encoder->handle);
}

/* Begins a render pass with `view` as its only attachment. The caller ends it with vkCmdEndRendering(). */
static void begin_single_attachment_pass(struct gpu_encoder *encoder, struct gpu_view *view,
                                         struct gpu_view *resolve_into, VkResolveModeFlagBits resolve_mode)
{
    struct gpu_render_targets targets = {0};

    *(view->aspects & DEPTH_AND_STENCIL ? &targets.depth : &targets.colours[0]) = view;
    gpu_encoder_end_pass(encoder);
    begin_rendering(encoder,
                    &(struct pass){&targets, view->extent, view->desc.layer_count, resolve_into, resolve_mode,
                                   pending_clear(encoder, view) && clears_faster_in_own_layout(encoder, view)});
}

void gpu_encoder_resolve_pass(struct gpu_encoder *encoder, struct gpu_view *to, struct gpu_view *from,
                              VkResolveModeFlagBits mode)
{
    struct gpu_access source = gpu_access_view(from, (struct gpu_scope){0});
    struct gpu_access target = gpu_access_view(to, gpu_image_scope(to->image));

    gpu_encoder_flush_clears(encoder, &source);
    gpu_encoder_flush_clears(encoder, &target);
    /* Even depth is resolved as a colour attachment, which earlier barriers have not allowed for. */
    if (to->aspects & DEPTH_AND_STENCIL)
        gpu_encoder_transition(encoder, &target, GPU_SCOPE_COLOUR);
    begin_single_attachment_pass(encoder, from, to, mode);
    encoder->vk->vkCmdEndRendering(encoder->handle);
}

/* Whether a clear of `view` can be part of the current pass. Not if the view is read-only: draws may sample it. */
static bool fits_current_pass(const struct gpu_encoder *encoder, const struct gpu_view *view)
{
    return index_of(&encoder->state.targets, view) < ALL_TARGETS &&
           covers(view, encoder->priv->pass.area, encoder->priv->pass.layers) && !view->desc.read_only;
}

static bool view_overlaps(const struct gpu_view *view, const struct gpu_access *access)
{
    if (view->image != access->image)
        return false;

    struct gpu_access viewed = gpu_access_view(view, access->scope);
    return gpu_texels_overlap(&viewed, access);
}

/* With `keep_load_ops`, the clears that the next render pass can take stay pending. */
static void flush_clears(struct gpu_encoder *encoder, const struct gpu_access *within, bool keep_load_ops)
{
    for (uint32_t i = 0; i < encoder->priv->pass.clear_count;) {
        struct gpu_view *view = encoder->priv->pass.clears[i].view;
        if ((within && !view_overlaps(view, within)) || (keep_load_ops && fits_current_pass(encoder, view))) {
            i++;
            continue;
        }
        begin_single_attachment_pass(encoder, view, NULL, VK_RESOLVE_MODE_NONE);
        encoder->vk->vkCmdEndRendering(encoder->handle);
    }
}

void gpu_encoder_flush_clears(struct gpu_encoder *encoder, const struct gpu_access *within)
{
    flush_clears(encoder, within, false);
}

static void flush_clears_of(struct gpu_encoder *encoder, const struct gpu_view *view, bool keep_load_ops)
{
    if (!encoder->priv->pass.clear_count)
        return;

    struct gpu_access viewed = gpu_access_view(view, (struct gpu_scope){0});
    flush_clears(encoder, &viewed, keep_load_ops);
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

static bool has_current_targets(const struct gpu_encoder *encoder)
{
    const struct pass_state *state = &encoder->priv->pass;

    return state->is_open && !memcmp(&state->open.targets, &encoder->state.targets, sizeof(state->open.targets));
}

static void open_pass(struct gpu_encoder *encoder)
{
    struct pass_state *state = &encoder->priv->pass;
    const struct gpu_render_targets *targets = &encoder->state.targets;
    struct pass pass = {.targets = targets, .area = state->area, .layers = state->layers};

    /* Clears of other images stay pending: programs often clear the back buffer and then draw elsewhere first. */
    for (unsigned i = 0; i < ALL_TARGETS && (state->clear_count || encoder->sync->is_list); i++) {
        const struct gpu_view *view = target_at(targets, i);
        if (!view)
            continue;
        flush_clears_of(encoder, view, true);
        gpu_encoder_hold(encoder, &view->object);
    }
    if (encoder->sync->must_flush_before_shaders)
        gpu_encoder_flush_between_draws(encoder);
    /* Intel's driver stalls when the heaps are bound, which before the pass coincides with other stalls. */
    if (encoder->state.dirty & GPU_DIRTY_HEAPS)
        gpu_encoder_bind_heaps(encoder);
    if (state->clear_count && encoder->device->capabilities->quirks.slow_clears_in_general)
        fast_clear(encoder, &pass);
    begin_rendering(encoder, &pass);
    state->open = (struct open_pass){*targets, state->area, encoder->state.raster->desc.forced_samples};
    state->is_open = true;
}

bool gpu_encoder_begin_pass(struct gpu_encoder *encoder)
{
    struct pass_state *state = &encoder->priv->pass;

    if (!state->sample_counts_match) {
        log_once(LOG_WARNING, "Draws are dropped while the targets have different sample counts.");
        return false;
    }
    if (!encoder->state.pipeline.formats->samples) {
        state->area = area_of_viewports(encoder);
        state->layers = 1;
    }
    /* Not every device can change the sample count within a render pass that has no attachments. */
    if (!has_current_targets(encoder) || state->open.forced_samples != encoder->state.raster->desc.forced_samples ||
        memcmp(&state->open.area, &state->area, sizeof(state->area)) != 0) {
        gpu_encoder_end_pass(encoder);
        open_pass(encoder);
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
    gpu_encoder_flush_clears(encoder, NULL);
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
    const struct pass_state *state = &encoder->priv->pass;
    struct gpu_clear earlier = take_clear(encoder, clear.view);

    /* Pending clears execute in any order, so they must not overlap. */
    flush_clears_of(encoder, clear.view, false);
    if (state->clear_count == MAX_PENDING_CLEARS)
        gpu_encoder_flush_clears(encoder, NULL);

    /* The open render pass continues unless it draws to the image. Its draws may read it, so they must check again. */
    for (unsigned i = 0; i < ALL_TARGETS && state->is_open; i++) {
        if (target_at(&state->open.targets, i) && target_at(&state->open.targets, i)->image == clear.view->image)
            gpu_encoder_end_pass(encoder);
    }
    gpu_encoder_revalidate_pass(encoder);
    gpu_encoder_hold(encoder, &clear.view->object);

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
    const struct gpu_clear *waiting = pending_clear(encoder, clear->view);

    return waiting && !(clear->aspects & ~waiting->aspects) && !memcmp(&waiting->value, &clear->value, size);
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

    if (has_current_targets(encoder) && fits_current_pass(encoder, view)) {
        clear_in_pass(encoder, &clear, index_of(&encoder->state.targets, view));
    } else if (clears_everything(&clear) && !encoder->priv->predicate.result.buffer) {
        if (view->image->is_placed && clear.aspects == view->image->aspects)
            gpu_encoder_discard_view(encoder, view);
        defer_clear(encoder, clear);
    } else if (!repeats_pending_clear(encoder, &clear)) {
        /* The pass must store the cleared values, even if the view is read-only. */
        flush_clears_of(encoder, view, false);
        struct gpu_view writable = *view;
        writable.desc.read_only = 0;
        begin_single_attachment_pass(encoder, &writable, NULL, VK_RESOLVE_MODE_NONE);
        clear_in_pass(encoder, &clear, 0);
        encoder->vk->vkCmdEndRendering(encoder->handle);
    }
}
