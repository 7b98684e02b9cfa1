#include "gpu/record/tracker.h"

/* Two attachment accesses are no hazard here, since the encoder orders render passes itself. */
void tracker_access(struct tracker *tracker, struct gpu_hazards *hazards, uint64_t range_mask, enum access access)
{
    uint64_t conflicting;

    if (hazards->epoch != tracker->epoch)
        *hazards = (struct gpu_hazards){.epoch = tracker->epoch};
    if (access == ACCESS_READ) {
        conflicting = hazards->written | hazards->rendered;
        hazards->read |= range_mask;
    } else if (access == ACCESS_RENDER) {
        conflicting = hazards->written | hazards->read;
        hazards->rendered |= range_mask;
    } else {
        conflicting = hazards->written | hazards->rendered | hazards->read;
        hazards->written |= range_mask;
    }
    tracker->needs_barrier |= (conflicting & range_mask) != 0;
}

struct access_range range_of_view(const struct gpu_view *view)
{
    return (struct access_range){view->image ? &view->desc.image->hazards : &view->desc.buffer->hazards,
                                 view->range_mask};
}

struct access_range range_of_buffer(struct gpu_buffer *buffer, uint64_t offset, uint64_t size)
{
    return (struct access_range){&buffer->hazards, gpu_buffer_range_mask(buffer, offset, size)};
}

struct access_range range_of_region(const struct gpu_region *region)
{
    struct gpu_image *image = region->image;
    uint32_t mips = image->desc.mips;
    VkImageSubresourceRange range = {image->aspects, region->subresource % mips, 1, region->subresource / mips, 1};

    return (struct access_range){&image->hazards, gpu_image_range_mask(image, &range)};
}

void tracker_access_view(struct tracker *tracker, const struct gpu_view *view, enum access access)
{
    struct gpu_encoder *encoder = &tracker->submitter.encoder;
    struct access_range access_range = range_of_view(view);

    if (view->image && access != ACCESS_RENDER)
        tracker->needs_barrier |= gpu_encoder_flush_clears_of(encoder, view);
    tracker_access(tracker, access_range.hazards, access_range.range_mask, access);
}

void tracker_access_targets(struct tracker *tracker)
{
    const struct gpu_render_targets *targets = &tracker->submitter.encoder.state.targets;
    const struct gpu_view *depth = targets->depth;

    for (unsigned i = 0; i < GPU_COLOUR_TARGETS; i++) {
        if (targets->colours[i])
            tracker_access_view(tracker, targets->colours[i], ACCESS_RENDER);
    }
    if (!depth)
        return;

    VkImageSubresourceRange range = gpu_view_range(depth);
    range.aspectMask &= depth->desc.read_only;
    if (range.aspectMask)
        tracker->needs_barrier |= gpu_encoder_flush_clears_of(&tracker->submitter.encoder, depth);
    uint64_t read = range.aspectMask ? gpu_image_range_mask(depth->image, &range) : 0;
    tracker_access(tracker, &depth->image->hazards, read, ACCESS_READ);
    tracker_access(tracker, &depth->image->hazards, depth->range_mask & ~read, ACCESS_RENDER);
}

void tracker_start_epoch(struct tracker *tracker)
{
    tracker->epoch++;
    tracker->needs_barrier = tracker->has_drawn = tracker->has_copied = false;
    /* Pending clears may execute at any point of the new epoch, so they count as accesses in it. */
    for (uint32_t i = 0; gpu_encoder_pending_clear(&tracker->submitter.encoder, i); i++)
        tracker_access_view(tracker, gpu_encoder_pending_clear(&tracker->submitter.encoder, i), ACCESS_RENDER);
}

void tracker_barrier(struct tracker *tracker)
{
    gpu_encoder_barrier(&tracker->submitter.encoder);
    tracker_start_epoch(tracker);
}

static void track_copy(struct tracker *tracker, struct access_range written, struct access_range read)
{
    if (read.hazards == written.hazards)
        written.range_mask |= read.range_mask;
    else if (read.hazards)
        tracker_access(tracker, read.hazards, read.range_mask, ACCESS_READ);
    tracker_access(tracker, written.hazards, written.range_mask, ACCESS_WRITE);
}

void tracker_prepare_copy(struct tracker *tracker, struct access_range written, struct access_range read)
{
    gpu_encoder_flush_pass(&tracker->submitter.encoder);
    track_copy(tracker, written, read);
    if (tracker->needs_barrier || tracker->has_drawn) {
        tracker_barrier(tracker);
        track_copy(tracker, written, read);
    }
    tracker->has_copied = true;
}
