/* Copies and clears. Each has a function that records it and a function that replays it. */
#include "gpu/record/recording.h"

#include "gpu/encode/transfer.h"
#include "gpu/record/tracker.h"

enum { RECTS_IN_A_RECORD = 64 };

struct buffer_copy {
    struct gpu_buffer *to, *from;
    const struct gpu_storage *upload; /* the source, if `from` is NULL */
    uint64_t to_offset, from_offset, size;
};

static void replay_buffer_copy(struct tracker *tracker, const void *arguments)
{
    const struct buffer_copy *copy = arguments;

    if (tracker->is_predicated_off)
        return;
    tracker_prepare_copy(tracker, range_of_buffer(copy->to, copy->to_offset, copy->size),
                         copy->from ? range_of_buffer(copy->from, copy->from_offset, copy->size)
                                    : (struct access_range){0});
    gpu_encode_copy_buffer(&tracker->submitter.encoder, gpu_slice_at(copy->to->slice, copy->to_offset),
                           gpu_slice_at(copy->from ? copy->from->slice : copy->upload->slice, copy->from_offset),
                           copy->size);
}

void gpu_record_update_buffer(struct gpu_recorder *recorder, struct gpu_buffer *buffer, uint64_t offset, uint64_t size,
                              const void *data)
{
    struct recording *recording = recording_of(recorder);
    struct upload upload = size ? ring_take(recording, size) : (struct upload){0};

    if (!upload.storage)
        return;
    memcpy(upload.storage->slice.mapped + upload.offset, data, size);
    recording_use(recording, buffer, USE_WRITE);
    RECORD_CALL_WITH(recording, replay_buffer_copy, struct buffer_copy, buffer, NULL, upload.storage, offset,
                     upload.offset, size);
    recording_done(recording);
}

void gpu_record_copy_buffer(struct gpu_recorder *recorder, struct gpu_buffer *to, uint64_t to_offset,
                            struct gpu_buffer *from, uint64_t from_offset, uint64_t size)
{
    struct recording *recording = recording_of(recorder);

    recording_use(recording, to, USE_WRITE);
    recording_use(recording, from, USE_KEEP);
    RECORD_CALL_WITH(recording, replay_buffer_copy, struct buffer_copy, to, from, NULL, to_offset, from_offset, size);
    recording_done(recording);
}

struct counter_update {
    struct gpu_buffer *counter;
    uint32_t value;
};

static void replay_counter(struct tracker *tracker, const void *arguments)
{
    const struct counter_update *update = arguments;
    uint32_t size = sizeof(update->value);

    tracker_prepare_copy(tracker, range_of_buffer(update->counter, 0, size), (struct access_range){0});
    gpu_encode_fill(&tracker->submitter.encoder, update->counter->slice, size, &update->value, size);
}

void gpu_record_counter(struct gpu_recorder *recorder, struct gpu_buffer *counter, uint32_t value)
{
    recording_use(recording_of(recorder), counter, USE_WRITE);
    RECORD_CALL_WITH(recording_of(recorder), replay_counter, struct counter_update, counter, value);
}

struct image_upload {
    struct gpu_region to;
    struct gpu_linear from;
};

static void replay_upload(struct tracker *tracker, const void *arguments)
{
    const struct image_upload *upload = arguments;

    if (tracker->is_predicated_off)
        return;
    tracker_prepare_copy(tracker, range_of_region(&upload->to), (struct access_range){0});
    gpu_encode_upload(&tracker->submitter.encoder, &upload->to, GPU_ALL_PLANES, &upload->from);
}

static void record_upload(struct recording *recording, const struct gpu_region *region, struct gpu_slice slice,
                          uint32_t row_pitch, uint64_t slice_pitch)
{
    struct gpu_linear from = {slice, row_pitch, slice_pitch, (uint64_t)row_pitch * region->extent.height};

    recording_use_image(recording, region->image, USE_WRITE);
    RECORD_CALL_WITH(recording, replay_upload, struct image_upload, *region, from);
    recording_done(recording);
}

void gpu_record_update_image(struct gpu_recorder *recorder, const struct gpu_region *region,
                             const struct gpu_texels *texels)
{
    struct recording *recording = recording_of(recorder);
    DXGI_FORMAT format = region->image->desc.format;
    struct gpu_footprint footprint = gpu_format_footprint(format, region->extent.width, region->extent.height);
    uint64_t slice_pitch = (uint64_t)footprint.row_size * footprint.row_count,
             size = slice_pitch * region->extent.depth;
    struct upload upload = size ? ring_take(recording, size) : (struct upload){0};

    if (!upload.storage)
        return;
    struct gpu_slice slice = gpu_slice_at(upload.storage->slice, upload.offset);
    gpu_copy_texels(slice.mapped, footprint.row_size, slice_pitch, texels, format, region->extent);
    record_upload(recording, region, slice, footprint.row_size, slice_pitch);
}

void gpu_record_upload(struct gpu_recorder *recorder, const struct gpu_region *region, struct gpu_storage *storage,
                       uint32_t row_pitch, uint32_t slice_pitch)
{
    struct recording *recording = recording_of(recorder);

    recording_use(recording, storage, USE_KEEP);
    recording_add_weight(recording, storage->size);
    record_upload(recording, region, storage->slice, row_pitch, slice_pitch);
}

static void replay_texel_copy(struct tracker *tracker, const void *arguments)
{
    const struct gpu_texel_copy *copy = arguments;
    struct gpu_linear texels = {gpu_slice_at(copy->buffer->slice, copy->offset), copy->row_pitch, copy->slice_pitch, 0};
    struct access_range image = range_of_region(&copy->region),
                        buffer = range_of_buffer(copy->buffer, 0, copy->buffer->size);

    if (tracker->is_predicated_off)
        return;
    tracker_prepare_copy(tracker, copy->to_image ? image : buffer, copy->to_image ? buffer : image);
    if (copy->to_image)
        gpu_encode_upload(&tracker->submitter.encoder, &copy->region, GPU_ALL_PLANES, &texels);
    else
        gpu_encode_download(&tracker->submitter.encoder, &texels, &copy->region, GPU_ALL_PLANES);
}

void gpu_record_copy_texels(struct gpu_recorder *recorder, const struct gpu_texel_copy *copy)
{
    struct recording *recording = recording_of(recorder);

    recording_use_image(recording, copy->region.image, copy->to_image ? USE_WRITE : USE_KEEP);
    recording_use(recording, copy->buffer, copy->to_image ? USE_KEEP : USE_WRITE);
    *(struct gpu_texel_copy *)recording_call(recording, replay_texel_copy, sizeof(*copy)) = *copy;
    recording_done(recording);
}

struct image_copy {
    struct gpu_region to, from;
    DXGI_FORMAT resolve_format; /* DXGI_FORMAT_UNKNOWN for a plain copy */
};

static void replay_image_copy(struct tracker *tracker, const void *arguments)
{
    const struct image_copy *copy = arguments;
    struct gpu_encoder *encoder = &tracker->submitter.encoder;

    if (tracker->is_predicated_off)
        return;
    tracker_prepare_copy(tracker, range_of_region(&copy->to), range_of_region(&copy->from));
    if (copy->resolve_format)
        gpu_encode_resolve(encoder, &copy->to, &copy->from, copy->resolve_format, VK_RESOLVE_MODE_AVERAGE_BIT);
    else
        gpu_encode_copy_image(encoder, &copy->to, GPU_ALL_PLANES, &copy->from, GPU_ALL_PLANES);
}

void gpu_record_resolve(struct gpu_recorder *recorder, const struct gpu_region *to, const struct gpu_region *from,
                        DXGI_FORMAT format)
{
    struct recording *recording = recording_of(recorder);

    recording_use_image(recording, to->image, USE_WRITE);
    recording_use_image(recording, from->image, USE_KEEP);
    RECORD_CALL_WITH(recording, replay_image_copy, struct image_copy, *to, *from, format);
    recording_done(recording);
}

void gpu_record_copy_image(struct gpu_recorder *recorder, const struct gpu_region *to, const struct gpu_region *from)
{
    gpu_record_resolve(recorder, to, from, DXGI_FORMAT_UNKNOWN);
}

static void use_view(struct recording *recording, struct gpu_view *view)
{
    recording_use(recording, view, USE_KEEP);
    if (view->desc.buffer)
        recording_use(recording, view->desc.buffer, USE_WRITE);
}

static void replay_mips(struct tracker *tracker, const void *arguments)
{
    const struct gpu_view *view = *(const struct gpu_view *const *)arguments;

    if (tracker->is_predicated_off)
        return;
    tracker_prepare_copy(tracker, range_of_view(view), (struct access_range){0});
    gpu_encode_generate_mips(&tracker->submitter.encoder, view);
}

void gpu_record_generate_mips(struct gpu_recorder *recorder, struct gpu_view *view)
{
    struct recording *recording = recording_of(recorder);

    use_view(recording, view);
    *(struct gpu_view **)recording_call(recording, replay_mips, sizeof(void *)) = view;
    recording_done(recording);
}

struct recorded_clear {
    struct gpu_clear clear;
    VkRect2D rects[];
};

static void replay_clear(struct tracker *tracker, const void *arguments)
{
    const struct recorded_clear *recorded = arguments;
    struct gpu_encoder *encoder = &tracker->submitter.encoder;
    struct gpu_clear clear = recorded->clear;

    if (tracker->is_predicated_off)
        return;
    if (gpu_view_is_target(clear.view)) {
        tracker_access_view(tracker, clear.view, ACCESS_RENDER);
        if (tracker->needs_barrier) {
            tracker_barrier(tracker);
            tracker_access_view(tracker, clear.view, ACCESS_RENDER);
        }
    } else {
        tracker_prepare_copy(tracker, range_of_view(clear.view), (struct access_range){0});
    }
    clear.rects = recorded->rects;
    gpu_encode_clear(encoder, &clear);
}

void gpu_record_clear(struct gpu_recorder *recorder, const struct gpu_clear *clear)
{
    struct recording *recording = recording_of(recorder);
    uint32_t done = 0;

    use_view(recording, clear->view);
    do {
        uint32_t count = MIN(clear->rect_count - done, RECTS_IN_A_RECORD);
        struct recorded_clear *recorded =
            recording_call(recording, replay_clear, sizeof(*recorded) + count * sizeof(VkRect2D));
        recorded->clear = *clear;
        recorded->clear.rect_count = count;
        for (uint32_t i = 0; i < count; i++)
            recorded->rects[i] = clear->rects[done++];
    } while (done < clear->rect_count);
    recording_done(recording);
}
