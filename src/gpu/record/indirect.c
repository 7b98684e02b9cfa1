/* Indirect draws and dispatches, and DrawAuto. */
#include "gpu/record/recording.h"

#include "gpu/encode/work.h"
#include "gpu/record/tracker.h"

struct indirect {
    struct gpu_buffer *arguments;
    uint32_t offset;
    enum gpu_indirect kind;
};

static void replay_indirect(struct tracker *tracker, const void *arguments)
{
    const struct indirect *indirect = arguments;
    struct gpu_encoder *encoder = &tracker->submitter.encoder;
    struct gpu_slice slice = gpu_slice_at(indirect->arguments->slice, indirect->offset);

    if (indirect->kind == GPU_INDIRECT_DISPATCH) {
        if (tracker_prepare_dispatch(tracker, indirect->arguments))
            gpu_encode_indirect_dispatches(encoder, slice, 0, 1);
    } else if (tracker_prepare_draw(tracker, indirect->arguments)) {
        gpu_encode_indirect_draws(encoder, indirect->kind == GPU_INDIRECT_DRAW_INDEXED, slice, 0, (struct gpu_slice){0},
                                  1);
        tracker_finish_draw(tracker);
    }
}

void gpu_record_indirect(struct gpu_recorder *recorder, enum gpu_indirect kind, struct gpu_buffer *arguments,
                         uint32_t offset)
{
    struct recording *recording = recording_of(recorder);

    recording_use(recording, arguments, USE_KEEP);
    RECORD_CALL_WITH(recording, replay_indirect, struct indirect, arguments, offset, kind);
    recording_done(recording);
}

static void replay_streamed(struct tracker *tracker, const void *arguments)
{
    struct gpu_buffer *counter = *(struct gpu_buffer *const *)arguments;
    const struct gpu_buffer_binding *vertices = &tracker->slots.vertices[0];
    struct gpu_encoder *encoder = &tracker->submitter.encoder;

    if (!vertices->size || !tracker_prepare_draw(tracker, counter))
        return;
    encoder->vk->vkCmdDrawIndirectByteCountEXT(encoder->handle, 1, 0, counter->slice.buffer, counter->slice.offset,
                                               vertices->offset, vertices->size);
    tracker_finish_draw(tracker);
}

void gpu_record_draw_auto(struct gpu_recorder *recorder, struct gpu_buffer *counter)
{
    struct recording *recording = recording_of(recorder);

    recording_use(recording, counter, USE_KEEP);
    *(struct gpu_buffer **)recording_call(recording, replay_streamed, sizeof(void *)) = counter;
    recording_done(recording);
}
