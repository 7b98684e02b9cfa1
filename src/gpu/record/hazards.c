#include "gpu/record/tracker.h"

/* Two attachment accesses are no hazard here, since the encoder orders render passes itself. */
void tracker_note(struct tracker *tracker, struct gpu_hazards *hazards, uint64_t parts, enum access access)
{
    uint64_t conflicting;

    if (hazards->epoch != tracker->epoch)
        *hazards = (struct gpu_hazards){.epoch = tracker->epoch};
    if (access == ACCESS_READ) {
        conflicting = hazards->written | hazards->rendered;
        hazards->read |= parts;
    } else if (access == ACCESS_RENDER) {
        conflicting = hazards->written | hazards->read;
        hazards->rendered |= parts;
    } else {
        conflicting = hazards->written | hazards->rendered | hazards->read;
        hazards->written |= parts;
    }
    tracker->must_wait |= (conflicting & parts) != 0;
}

struct touched touched_view(const struct gpu_view *view)
{
    return (struct touched){view->image ? &view->desc.image->hazards : &view->desc.buffer->hazards, view->parts};
}

struct touched touched_buffer(struct gpu_buffer *buffer, uint64_t offset, uint64_t size)
{
    return (struct touched){&buffer->hazards, gpu_buffer_parts(buffer, offset, size)};
}

struct touched touched_region(const struct gpu_region *region)
{
    struct gpu_image *image = region->image;
    uint32_t mips = image->desc.mips;
    VkImageSubresourceRange range = {image->aspects, region->subresource % mips, 1, region->subresource / mips, 1};

    return (struct touched){&image->hazards, gpu_image_parts(image, &range)};
}

void tracker_note_view(struct tracker *tracker, const struct gpu_view *view, enum access access)
{
    struct gpu_encoder *encoder = &tracker->stream.encoder;
    struct touched touched = touched_view(view);

    if (encoder->clear_count && view->image && access != ACCESS_RENDER)
        tracker->must_wait |= gpu_encoder_flush_clears_of(encoder, view);
    tracker_note(tracker, touched.hazards, touched.parts, access);
}

void tracker_note_targets(struct tracker *tracker)
{
    const struct gpu_targets *targets = &tracker->stream.encoder.targets;
    const struct gpu_view *depth = targets->depth;

    for (unsigned i = 0; i < GPU_COLOUR_TARGETS; i++) {
        if (targets->colours[i])
            tracker_note_view(tracker, targets->colours[i], ACCESS_RENDER);
    }
    if (!depth)
        return;

    VkImageSubresourceRange range = gpu_view_range(depth);
    range.aspectMask &= depth->desc.read_only;
    if (range.aspectMask)
        tracker->must_wait |= gpu_encoder_flush_clears_of(&tracker->stream.encoder, depth);
    uint64_t read = range.aspectMask ? gpu_image_parts(depth->image, &range) : 0;
    tracker_note(tracker, &depth->image->hazards, read, ACCESS_READ);
    tracker_note(tracker, &depth->image->hazards, depth->parts & ~read, ACCESS_RENDER);
}

void tracker_start_epoch(struct tracker *tracker)
{
    tracker->epoch++;
    tracker->must_wait = tracker->has_drawn = tracker->has_copied = false;
    /* Pending clears may execute at any point of the new epoch, so they count as accesses in it. */
    for (uint32_t i = 0; i < tracker->stream.encoder.clear_count; i++)
        tracker_note_view(tracker, tracker->stream.encoder.clears[i].view, ACCESS_RENDER);
}

void tracker_barrier(struct tracker *tracker)
{
    gpu_encoder_barrier(&tracker->stream.encoder);
    tracker_start_epoch(tracker);
}

static void note_copy(struct tracker *tracker, struct touched written, struct touched read)
{
    if (read.hazards == written.hazards)
        written.parts |= read.parts;
    else if (read.hazards)
        tracker_note(tracker, read.hazards, read.parts, ACCESS_READ);
    tracker_note(tracker, written.hazards, written.parts, ACCESS_WRITE);
}

void tracker_prepare_copy(struct tracker *tracker, struct touched written, struct touched read)
{
    gpu_encoder_leave_pass(&tracker->stream.encoder);
    note_copy(tracker, written, read);
    if (tracker->must_wait || tracker->has_drawn) {
        tracker_barrier(tracker);
        note_copy(tracker, written, read);
    }
    tracker->has_copied = true;
}
