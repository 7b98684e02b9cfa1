#include "gpu/encode/barriers.h"

#include "gpu/encode/private.h"

/* A program may release a resource and then close a list that it never executes. Until then, the encoder reads it. */
void gpu_encoder_hold(struct gpu_encoder *encoder, const struct gpu_object *object)
{
    struct encoder_private *priv = encoder->priv;
    struct gpu_object *held = (struct gpu_object *)object;

    if (priv->sync.is_list && (!priv->held.count || priv->held.items[priv->held.count - 1] != held) &&
        vector_push(&priv->held, held))
        gpu_retain(held);
}

void gpu_encoder_emit_barriers(struct gpu_encoder *encoder)
{
    if (barrier_batch_emit(&encoder->sync->batch))
        encoder->bytes_left -= GPU_BARRIER_SIZE;
}

/* Leaving the attachment layout may cost a pass over the image, so the bound targets stay in it unless `next` needs
 * them. */
static void keep_target_layouts(struct gpu_encoder *encoder, const struct gpu_access *next, size_t count)
{
    const struct gpu_render_targets *targets = &encoder->priv->pass.open.targets;
    struct gpu_layouts *layouts = &encoder->sync->layouts;

    if (!layouts->count || memcmp(targets, &encoder->state.targets, sizeof(*targets)) != 0)
        return;
    for (unsigned i = 0; i <= GPU_COLOUR_TARGETS; i++) {
        const struct gpu_view *view = i < GPU_COLOUR_TARGETS ? targets->colours[i] : targets->depth;

        if (view && view->image->layout != VK_IMAGE_LAYOUT_GENERAL) {
            struct gpu_access attached = gpu_access_view(view, (struct gpu_scope){0});
            gpu_layouts_keep(layouts, &attached, true);
        }
    }
    for (size_t i = 0; i < count; i++) {
        if (next[i].image)
            gpu_layouts_keep(layouts, &next[i], false);
    }
}

static void flush(struct gpu_encoder *encoder, struct gpu_scope next)
{
    gpu_encoder_end_pass(encoder);
    gpu_sync_flush(encoder->sync, next);
}

void gpu_encoder_flush_accesses(struct gpu_encoder *encoder)
{
    flush(encoder, (struct gpu_scope){0});
}

void gpu_encoder_flush_between_draws(struct gpu_encoder *encoder)
{

    keep_target_layouts(encoder, NULL, 0);
    gpu_encoder_flush_accesses(encoder);
}

void gpu_encoder_order_after_declared(struct gpu_encoder *encoder, const struct gpu_access *accesses, size_t count)
{
    struct gpu_scope next = {0};
    bool has_hazard = false;

    for (size_t i = 0; i < count; i++) {
        const struct gpu_access *access = &accesses[i];

        if (!gpu_sync_has_hazard(encoder->sync, access))
            continue;
        has_hazard = true;
        if (!access->image)
            next = gpu_scope_union(next, access->scope);
    }
    if (!has_hazard)
        return;
    keep_target_layouts(encoder, accesses, count);
    flush(encoder, next);
}

void gpu_encoder_resolve_hazards(struct gpu_encoder *encoder, const struct gpu_access *accesses, size_t count)
{
    for (size_t i = 0; i < count && encoder->priv->pass.clear_count; i++) {
        if (accesses[i].image)
            gpu_encoder_flush_clears(encoder, &accesses[i]);
    }
    gpu_encoder_order_after_declared(encoder, accesses, count);
}

static void forget_discards(struct gpu_encoder *encoder, const struct gpu_access *written)
{
    struct pass_state *pass = &encoder->priv->pass;

    for (uint32_t i = pass->discard_count; i--;) {
        if (gpu_texels_overlap(&pass->discards[i], written))
            pass->discards[i] = pass->discards[--pass->discard_count];
    }
}

void gpu_encoder_add_accesses(struct gpu_encoder *encoder, const struct gpu_access *accesses, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        const struct gpu_access *access = &accesses[i];

        gpu_sync_add(encoder->sync, access);
        if (!access->image)
            continue;
        if (encoder->sync->is_list)
            gpu_encoder_hold(encoder, &access->image->object);
        if (gpu_access_writes(access))
            forget_discards(encoder, access);
    }
}

void gpu_encoder_begin_work(struct gpu_encoder *encoder, const struct gpu_access *accesses, size_t count)
{
    encoder->bytes_left -= GPU_TRANSFER_SIZE;
    gpu_encoder_end_pass(encoder);
    gpu_encoder_resolve_hazards(encoder, accesses, count);
    gpu_encoder_add_accesses(encoder, accesses, count);
    gpu_encoder_emit_barriers(encoder);
}

static void change_layout(struct gpu_encoder *encoder, const struct gpu_access *before, struct gpu_scope after,
                          VkImageLayout to, bool discards)
{
    gpu_encoder_end_pass(encoder);
    if (before->image)
        gpu_encoder_hold(encoder, &before->image->object);
    gpu_sync_transition(encoder->sync, before, after, to, discards);
}

void gpu_encoder_transition(struct gpu_encoder *encoder, const struct gpu_access *before, struct gpu_scope after)
{
    if (before->image) {
        gpu_encoder_flush_clears(encoder, before);
        forget_discards(encoder, before);
    }
    change_layout(encoder, before, after, before->image ? before->image->layout : VK_IMAGE_LAYOUT_UNDEFINED, false);
}

void gpu_encoder_global_barrier(struct gpu_encoder *encoder, struct gpu_scope before, struct gpu_scope after)
{
    gpu_encoder_end_pass(encoder);
    if (before.stages & (GPU_ATTACHMENT_STAGES | GPU_STAGE(ALL_COMMANDS)))
        gpu_encoder_flush_clears(encoder, NULL);
    encoder->priv->pass.discard_count = 0;
    encoder->bytes_left -= GPU_BARRIER_SIZE;
    gpu_sync_global_barrier(encoder->sync, before, after);
}

static void reset_layout(struct gpu_encoder *encoder, const struct gpu_image *image, VkImageSubresourceRange range,
                         struct gpu_scope before)
{
    struct gpu_access earlier = gpu_access_subresources(image, range, before);

    change_layout(encoder, &earlier, gpu_image_scope(image), image->layout, true);
}

void gpu_encoder_init_layout(struct gpu_encoder *encoder, const struct gpu_image *image, struct gpu_scope before)
{
    const struct gpu_image *parts[] = {image, image->planes[0], image->planes[1]};

    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        if (parts[i] && parts[i]->handle)
            reset_layout(encoder, parts[i], gpu_whole_range(parts[i]), before);
    }
}

/* The semaphore that the submission signals waits for the change. */
void gpu_encoder_release_to_present(struct gpu_encoder *encoder, const struct gpu_image *image)
{
    struct gpu_access all = gpu_access_subresources(image, gpu_whole_range(image), (struct gpu_scope){0});

    gpu_encoder_flush_clears(encoder, &all);
    change_layout(encoder, &all, (struct gpu_scope){0}, VK_IMAGE_LAYOUT_PRESENT_SRC_KHR, false);
}

/* A pending clear need not be flushed first: it runs later, and defines the discarded contents. */
void gpu_encoder_discard(struct gpu_encoder *encoder, const struct gpu_image *image, VkImageSubresourceRange range)
{
    struct pass_state *pass = &encoder->priv->pass;
    struct gpu_access discarded = gpu_access_subresources(image, range, GPU_SCOPE_TRANSFER_READ);

    if (!image->handle)
        return;
    if (image->is_placed)
        reset_layout(encoder, image, range, gpu_image_scope(image));

    /* Later draws of an open render pass may write the subresources without declaring it again. */
    if (image->desc.uses & (GPU_USE_COLOUR_TARGET | GPU_USE_DEPTH_TARGET) && pass->discard_count < MAX_DISCARDS &&
        !encoder->priv->predicate.result.buffer &&
        !(pass->is_open && gpu_access_set_conflicts(&encoder->sync->accesses, &discarded)))
        pass->discards[pass->discard_count++] = discarded;
}

/* Vulkan cannot discard only some slices of a volume. */
void gpu_encoder_discard_view(struct gpu_encoder *encoder, const struct gpu_view *view)
{
    const struct gpu_image *image = view->image;

    if (image->desc.type != VK_IMAGE_TYPE_3D ||
        view->desc.layer_count == gpu_mip_extent(&image->desc, view->desc.first_mip).depth)
        gpu_encoder_discard(encoder, image, gpu_access_view(view, (struct gpu_scope){0}).range);
}

size_t gpu_stream_output_accesses(const struct gpu_so_target targets[GPU_STREAMS],
                                  struct gpu_access accesses[2 * GPU_STREAMS])
{
    size_t count = 0;

    for (const struct gpu_so_target *target = targets; target < targets + GPU_STREAMS; target++) {
        if (target->data.buffer)
            accesses[count++] = gpu_access_bytes(target->data, target->size, GPU_SCOPE_STREAM_OUTPUT);
        if (target->data.buffer && target->counter.buffer)
            accesses[count++] = gpu_access_bytes(target->counter, sizeof(uint32_t), GPU_SCOPE_STREAM_OUTPUT);
    }
    return count;
}
