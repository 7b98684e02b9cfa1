/* The accesses of draws, dispatches and copies, and the choice of the command buffer for a copy. */
#include "gpu/record/tracker.h"

#include "gpu/core.h"

static const VkPipelineStageFlags2 draw_stages =
    GPU_STAGE(INDEX_INPUT) | GPU_STAGE(VERTEX_ATTRIBUTE_INPUT) | GPU_GRAPHICS_SHADER_STAGES;

void tracker_collect(struct tracker *tracker, struct gpu_access access, uint32_t buffer_uses)
{
    if (!vector_push(&tracker->accesses, access)) {
        tracker->is_out_of_memory = true;
        gpu_lose_device_for_memory(tracker->submitter.encoder.device, "track a draw's resources");
    }
    tracker->accessed_buffer_uses |= buffer_uses;
}

void tracker_collect_buffer(struct tracker *tracker, struct gpu_buffer *buffer, struct gpu_scope scope)
{
    buffer->tracking.shader_work = tracker->work;
    tracker_collect(tracker, gpu_access_bytes(buffer->slice, buffer->size, scope), buffer->uses);
}

static bool is_render_target(const struct tracker *tracker, const struct gpu_image *image)
{
    const struct gpu_render_targets *targets = &tracker->submitter.encoder.state.targets;

    for (unsigned i = 0; i < GPU_COLOUR_TARGETS; i++) {
        if (targets->colours[i] && targets->colours[i]->image == image)
            return true;
    }
    return false;
}

/* Most reads are declared once in a render pass. Direct3D 8 may sample its own render target, which stays a hazard. */
void tracker_collect_view(struct tracker *tracker, enum shader_stage stage, struct gpu_view *view, bool writes)
{
    struct gpu_scope scope = {tracker_pipeline_stage(stage), writes ? GPU_STORAGE_ACCESS : GPU_SHADER_READS};

    if (!writes && !(view->image && is_render_target(tracker, view->image))) {
        view->declared_work = tracker->work;
        view->declared_stage = stage;
    }
    tracker_collect(tracker, gpu_access_view(view, scope), view->tracking->buffer_uses);
}

void tracker_begin_work(struct tracker *tracker)
{
    tracker->work++;
    tracker->accesses.count = 0;
    tracker->accessed_buffer_uses = 0;
}

void tracker_note_targets(struct tracker *tracker)
{
    const struct gpu_render_targets *targets = &tracker->submitter.encoder.state.targets;

    for (unsigned i = 0; i < GPU_COLOUR_TARGETS; i++) {
        if (targets->colours[i])
            targets->colours[i]->tracking->shader_work = tracker->work;
    }
    if (targets->depth)
        targets->depth->tracking->shader_work = tracker->work;
}

void tracker_declare_accesses(struct tracker *tracker, bool is_draw)
{
    struct gpu_encoder *encoder = &tracker->submitter.encoder;

    if (tracker->epoch != encoder->sync->epoch) {
        tracker->epoch = encoder->sync->epoch;
        tracker->first_work_of_epoch = tracker->work;
    }
    encoder->sync->undeclared_reads |= is_draw ? draw_stages : GPU_STAGE(COMPUTE_SHADER);
    encoder->sync->next_buffer_uses = tracker->accessed_buffer_uses;
    gpu_encoder_add_accesses(encoder, tracker->accesses.items, tracker->accesses.count);
    tracker->accesses.count = 0;
    tracker->accessed_buffer_uses = 0;
}

void tracker_begin_submission(struct tracker *tracker)
{
    tracker->first_work_of_submission = ++tracker->work;
}

/* The count of work wraps around, so a very old number may pass for a recent one. That only costs a barrier. */
static bool is_since(const struct tracker *tracker, uint32_t work, uint32_t first)
{
    return work - first <= tracker->work - first;
}

bool tracker_is_unused(const struct tracker *tracker, const struct gpu_tracking *resource)
{
    return !resource->is_aliased && !is_since(tracker, resource->shader_work, tracker->first_work_of_submission) &&
           !is_since(tracker, resource->copy_work, tracker->first_work_of_submission);
}

bool tracker_is_unwritten(const struct tracker *tracker, const struct gpu_tracking *resource)
{
    if (!resource)
        return true;
    if (resource->is_declared || resource->is_aliased)
        return tracker_is_unused(tracker, resource);
    return !is_since(tracker, resource->copy_work, tracker->first_work_of_submission);
}

static bool has_undeclared_reads(const struct gpu_tracking *resource)
{
    return resource->is_aliased || (resource->is_bindable && !resource->is_declared);
}

static bool may_be_being_read(const struct tracker *tracker, const struct gpu_tracking *resource)
{
    return has_undeclared_reads(resource) && tracker->epoch == tracker->submitter.encoder.sync->epoch &&
           (resource->is_aliased || is_since(tracker, resource->shader_work, tracker->first_work_of_epoch));
}

/* The prologue costs one barrier, so a read-back uses it only to keep a render pass open. */
static struct gpu_encoder *try_hoist(struct tracker *tracker, const struct gpu_tracking *to,
                                     const struct gpu_tracking *from)
{
    bool gains = to->is_bindable || !(tracker->submitter.encoder.state.dirty & GPU_DIRTY_PASS);

    if (!gains || tracker->predicate.query || !tracker_is_unused(tracker, to) || !tracker_is_unwritten(tracker, from))
        return NULL;
    return gpu_submitter_prologue(&tracker->submitter);
}

struct gpu_encoder *tracker_begin_copy(struct tracker *tracker, struct gpu_tracking *to, struct gpu_tracking *from)
{
    struct gpu_encoder *encoder = try_hoist(tracker, to, from);

    if (!encoder) {
        encoder = &tracker->submitter.encoder;
        if (may_be_being_read(tracker, to))
            gpu_encoder_flush_between_draws(encoder);
        to->copy_work = tracker->work;
        if (from)
            from->copy_work = tracker->work;
    }
    encoder->sync->next_buffer_uses = to->buffer_uses | (from ? from->buffer_uses : 0);
    return encoder;
}

void tracker_end_copy(struct gpu_encoder *encoder, const struct gpu_tracking *to)
{
    encoder->sync->must_flush_before_shaders |= has_undeclared_reads(to);
}
