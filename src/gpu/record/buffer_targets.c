/* Buffer RTVs. Vulkan cannot render to a buffer, so a one-row proxy image is copied in and out around each draw. */
#include "gpu/record/tracker.h"

#include "gpu/encode/transfer.h"

void tracker_set_targets(struct tracker *tracker, const struct gpu_render_targets *asked)
{
    struct gpu_render_targets targets = *asked;

    tracker->slots.buffer_target_slots = 0;
    for (unsigned i = 0; i < GPU_COLOUR_TARGETS; i++) {
        if (LIKELY(!targets.colours[i] || targets.colours[i]->image))
            continue;
        tracker->slots.buffer_target_slots |= 1u << i;
        tracker->slots.buffer_targets[i] = targets.colours[i];
        targets.colours[i] = targets.colours[i]->alternate;
    }
    gpu_encoder_set_targets(&tracker->submitter.encoder, &targets);
}

void tracker_copy_buffer_targets(struct tracker *tracker, bool to_images)
{
    for_each_bit (slot, tracker->slots.buffer_target_slots) {
        const struct gpu_view *view = tracker->slots.buffer_targets[slot];
        struct gpu_region row = gpu_whole_subresource(view->alternate->image, 0);
        uint32_t size = row.extent.width * row.image->format->block_size;
        struct gpu_linear texels = {gpu_slice_at(view->desc.buffer->slice, view->desc.offset), size, size, 0};
        struct gpu_tracking *to = to_images ? &row.image->tracking : view->tracking;
        struct gpu_encoder *encoder =
            tracker_begin_copy(tracker, to, to_images ? view->tracking : &row.image->tracking);

        if (to_images)
            gpu_encode_upload(encoder, &row, GPU_ALL_PLANES, &texels);
        else
            gpu_encode_download(encoder, &texels, &row, GPU_ALL_PLANES);
        tracker_end_copy(encoder, to);
    }
}
