/* Copies and clears. Each has a function that records it and a function that replays it. */
#include "gpu/record/recording.h"

#include "gpu/core.h"
#include "gpu/encode/predicate.h"
#include "gpu/encode/transfer.h"
#include "gpu/record/tracker.h"

/* RENAME_WEIGHT also limits the descriptors that the views of renamed buffers take in one submission. */
enum { RECTS_IN_A_RECORD = 64, RENAME_WEIGHT = 4 * KIB };

struct buffer_copy {
    struct gpu_buffer *to, *from;
    const struct gpu_storage *upload; /* the source, if `from` is NULL */
    uint64_t to_offset, from_offset, size;
};

static bool may_rename(const struct buffer_copy *copy)
{
    return copy->to->worker_renames && copy->size == copy->to->size;
}

/* The views of a renamed buffer need new descriptors. Renaming only saves time, so it leaves half the heap alone. */
static bool has_spare_descriptors(struct index_pool *pool)
{
    mutex_lock(&pool->lock);
    bool has_spare = pool->next - pool->released_count < pool->count / 2;
    mutex_unlock(&pool->lock);
    return has_spare;
}

/* Gives a buffer that is in use new storage, so that the copy that replaces its contents can be hoisted. */
static void rename_if_busy(struct tracker *tracker, struct gpu_buffer *buffer, const struct gpu_tracking *source)
{
    if (tracker->predicate.query || tracker_is_unused(tracker, &buffer->tracking) ||
        !tracker_is_unwritten(tracker, source))
        return;
    if (buffer->uses & GPU_USE_SHADER_READS && !has_spare_descriptors(&buffer->object.device->view_indices))
        return;

    struct gpu_storage *storage = gpu_storage_create(buffer->object.device, GPU_MEMORY_DEVICE, buffer->size);
    if (!storage)
        return;
    gpu_commands_keep_alive(tracker->submitter.encoder.commands, buffer->storage);
    buffer->storage = storage;
    buffer->tracking.shader_work = buffer->tracking.copy_work = tracker->first_work_of_submission - 1;
    tracker_rename(tracker, buffer, storage, 0);
}

static void replay_buffer_copy(struct tracker *tracker, const void *arguments)
{
    const struct buffer_copy *copy = arguments;
    struct gpu_tracking *source = copy->from ? &copy->from->tracking : NULL;
    struct gpu_slice from = gpu_slice_at(copy->from ? copy->from->slice : copy->upload->slice, copy->from_offset);
    bool can_predicate = gpu_can_predicate_copy(gpu_slice_at(copy->to->slice, copy->to_offset), from, copy->size);

    if (!copy->size || tracker_skips(tracker, can_predicate ? PREDICATED_ON_GPU : PREDICATED_ON_CPU))
        return;
    if (may_rename(copy))
        rename_if_busy(tracker, copy->to, source);

    struct gpu_encoder *encoder = tracker_begin_copy(tracker, &copy->to->tracking, source);
    (tracker->predicate.query ? gpu_encode_predicated_copy : gpu_encode_copy_buffer)(
        encoder, gpu_slice_at(copy->to->slice, copy->to_offset), from, copy->size);
    tracker_end_copy(encoder, &copy->to->tracking);
}

static void record_buffer_copy(struct recording *recording, struct buffer_copy copy)
{
    recording_use(recording, copy.to, USE_WRITE);
    if (may_rename(&copy))
        recording_add_weight(recording, MAX(copy.size, RENAME_WEIGHT));
    *(struct buffer_copy *)recording_call(recording, replay_buffer_copy, sizeof(copy)) = copy;
    recording_done(recording);
}

void gpu_record_update_buffer(struct gpu_recorder *recorder, struct gpu_buffer *buffer, uint64_t offset, uint64_t size,
                              const void *data)
{
    struct recording *recording = recording_of(recorder);
    struct upload upload = size ? ring_take(recording, size) : (struct upload){0};

    if (!upload.storage)
        return;
    memcpy(upload.storage->slice.mapped + upload.offset, data, size);
    record_buffer_copy(recording, (struct buffer_copy){buffer, NULL, upload.storage, offset, upload.offset, size});
}

void gpu_record_copy_buffer(struct gpu_recorder *recorder, struct gpu_buffer *to, uint64_t to_offset,
                            struct gpu_buffer *from, uint64_t from_offset, uint64_t size)
{
    struct recording *recording = recording_of(recorder);

    recording_use(recording, from, USE_KEEP);
    record_buffer_copy(recording, (struct buffer_copy){to, from, NULL, to_offset, from_offset, size});
}

struct counter_update {
    struct gpu_buffer *counter;
    uint32_t value;
};

static void replay_counter(struct tracker *tracker, const void *arguments)
{
    const struct counter_update *update = arguments;
    struct gpu_encoder *encoder = tracker_begin_copy(tracker, &update->counter->tracking, NULL);

    gpu_encode_write_word(encoder, update->counter->slice, update->value);
    tracker_end_copy(encoder, &update->counter->tracking);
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
    struct gpu_tracking *to = &upload->to.image->tracking;

    if (tracker_skips(tracker, PREDICATED_ON_CPU))
        return;

    struct gpu_encoder *encoder = tracker_begin_copy(tracker, to, NULL);
    gpu_encode_upload(encoder, &upload->to, GPU_ALL_PLANES, &upload->from);
    tracker_end_copy(encoder, to);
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
    struct gpu_tracking *image = &copy->region.image->tracking, *buffer = &copy->buffer->tracking;
    struct gpu_tracking *to = copy->to_image ? image : buffer;

    if (tracker_skips(tracker, PREDICATED_ON_CPU))
        return;

    struct gpu_encoder *encoder = tracker_begin_copy(tracker, to, copy->to_image ? buffer : image);
    if (copy->to_image)
        gpu_encode_upload(encoder, &copy->region, GPU_ALL_PLANES, &texels);
    else
        gpu_encode_download(encoder, &texels, &copy->region, GPU_ALL_PLANES);
    tracker_end_copy(encoder, to);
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

    if (tracker_skips(tracker, PREDICATED_ON_CPU))
        return;

    struct gpu_encoder *encoder = tracker_begin_copy(tracker, &copy->to.image->tracking, &copy->from.image->tracking);
    if (copy->resolve_format)
        gpu_encode_resolve(encoder, &copy->to, &copy->from, copy->resolve_format, VK_RESOLVE_MODE_AVERAGE_BIT);
    else
        gpu_encode_copy_image(encoder, &copy->to, GPU_ALL_PLANES, &copy->from, GPU_ALL_PLANES);
    tracker_end_copy(encoder, &copy->to.image->tracking);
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

    if (tracker_skips(tracker, PREDICATED_ON_CPU))
        return;

    struct gpu_encoder *encoder = tracker_begin_copy(tracker, view->tracking, NULL);
    gpu_encode_generate_mips(encoder, view);
    tracker_end_copy(encoder, view->tracking);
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
    struct gpu_clear clear = recorded->clear;
    struct gpu_tracking *cleared = clear.view->tracking;
    bool is_target = gpu_view_is_target(clear.view);

    if (tracker_skips(tracker, is_target || !clear.view->image ? PREDICATED_ON_GPU : PREDICATED_ON_CPU))
        return;
    clear.rects = recorded->rects;
    if (is_target) {
        cleared->shader_work = tracker->work;
        gpu_encode_clear(&tracker->submitter.encoder, &clear);
        return;
    }

    struct gpu_encoder *encoder = tracker_begin_copy(tracker, cleared, NULL);
    gpu_encode_clear(encoder, &clear);
    tracker_end_copy(encoder, cleared);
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

struct discard {
    struct gpu_image *image;
    VkImageSubresourceRange range;
};

/* It counts as a use, so that no later write is hoisted in front of it. */
static void replay_discard(struct tracker *tracker, const void *arguments)
{
    const struct discard *discard = arguments;

    if (tracker->is_predicated_off || tracker->predicate.query)
        return;
    discard->image->tracking.copy_work = tracker->work;
    gpu_encoder_discard(&tracker->submitter.encoder, discard->image, discard->range);
}

void gpu_record_discard_image(struct gpu_recorder *recorder, struct gpu_image *image, VkImageSubresourceRange range)
{
    struct recording *recording = recording_of(recorder);

    if (!(image->desc.uses & (GPU_USE_COLOUR_TARGET | GPU_USE_DEPTH_TARGET)) || image->is_placed ||
        image->tracking.is_aliased)
        return;
    recording_use(recording, image, USE_KEEP);
    RECORD_CALL_WITH(recording, replay_discard, struct discard, image, range);
}

/* A view of a volume may leave out some slices. */
void gpu_record_discard_view(struct gpu_recorder *recorder, const struct gpu_view *view)
{
    if (view->image && view->image->desc.type != VK_IMAGE_TYPE_3D)
        gpu_record_discard_image(recorder, view->desc.image, gpu_view_range(view));
}
