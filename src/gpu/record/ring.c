/*
 * Maps, and the upload ring behind them. Discarding a small buffer renames it into the ring's current page, where it
 * stays until it is discarded again. When such buffers keep too many old pages alive, they are evicted to storage of
 * their own.
 */
#include "gpu/record/recording.h"

#include "gpu/encode/transfer.h"
#include "gpu/record/tracker.h"

enum { MAX_RING_ALLOCATION = GPU_PAGE_SIZE / 4 };

static void keep_old_page(struct recording *recording, struct gpu_storage *page)
{
    list_append(&recording->old_pages, &page->link);
    recording->old_page_count++;
}

static void end_with_zeros(struct gpu_storage *storage)
{
    memset(storage->slice.mapped + storage->size - GPU_ROW_SIZE, 0, GPU_ROW_SIZE);
}

static NOINLINE bool start_new_page(struct recording *recording)
{
    struct gpu_recorder *recorder = &recording->recorder;
    struct gpu_storage *page = gpu_storage_create(recording->device, GPU_MEMORY_UPLOAD, GPU_PAGE_SIZE);

    if (!page)
        return false;
    page->is_page = true;
    end_with_zeros(page);
    if (!recording->worker) {
        list_hold(recording, &page->object, USE_KEEP);
        gpu_release(recorder->page);
    } else if (recorder->page) {
        keep_old_page(recording, recorder->page);
    }
    recorder->page = page;
    recorder->page_used = 0;
    recording_add_weight(recording, GPU_PAGE_SIZE);
    return true;
}

static inline struct upload take_from_page(struct recording *recording, uint32_t size)
{
    struct gpu_recorder *recorder = &recording->recorder;

    /* Whole cache lines, since the memory may be write-combined. */
    size = align_up(size, CACHE_LINE);
    if (UNLIKELY(!recorder->page || recorder->page_used + size > GPU_PAGE_SIZE - CACHE_LINE) &&
        !start_new_page(recording))
        return (struct upload){0};
    recorder->page_used += size;
    return (struct upload){recorder->page, recorder->page_used - size};
}

/* The caller owns a reference. */
static struct gpu_storage *take_storage(struct recording *recording, enum gpu_memory memory, uint64_t size)
{
    struct gpu_storage *storage = gpu_storage_create(recording->device, memory, size);

    if (storage) {
        recording_use(recording, storage, USE_KEEP);
        recording_add_weight(recording, size);
    }
    return storage;
}

static struct gpu_storage *take_storage_for(struct recording *recording, const struct gpu_buffer *buffer)
{
    struct gpu_storage *storage =
        take_storage(recording, buffer->memory, gpu_storage_size_for(buffer->size, buffer->uses));

    if (storage && buffer->uses & GPU_USE_CONSTANTS)
        end_with_zeros(storage);
    return storage;
}

static struct upload take_dedicated(struct recording *recording, uint64_t size)
{
    struct gpu_storage *storage = take_storage(recording, GPU_MEMORY_CACHED, size);
    gpu_release(storage); /* its `last_use` keeps it alive */
    return (struct upload){recording->has_failed ? NULL : storage, 0};
}

/*
 * Uploads cannot return an error, so failure loses the device. A deferred recorder reports it when its list is
 * finished.
 */
struct upload ring_take(struct recording *recording, uint64_t size)
{
    struct upload upload =
        size <= MAX_RING_ALLOCATION ? take_from_page(recording, size) : take_dedicated(recording, size);

    if (UNLIKELY(!upload.storage) && recording->worker)
        gpu_lose_device_for_memory(recording->device, "update a resource");
    else if (UNLIKELY(!upload.storage))
        recording->has_failed = true;
    return upload;
}

/*
 * The recorder has a reference to each buffer in a ring page, and the buffer has none to the page. Any other buffer has
 * a reference to its storage.
 */
static NOINLINE void change_storage(struct recording *recording, struct gpu_buffer *buffer, struct gpu_storage *storage)
{
    uint64_t serial = recording->recorder.serial;
    bool was_in_page = buffer->storage->is_page;

    if (was_in_page)
        list_remove(&buffer->page_link);
    else
        gpu_release_after(buffer->storage, serial);
    if (storage->is_page)
        list_append(&storage->page_buffers, &buffer->page_link);
    else
        gpu_retain(storage);
    buffer->storage = storage;

    recording_use(recording, buffer, USE_KEEP);
    if (storage->is_page && !was_in_page)
        gpu_retain(buffer);
    else if (was_in_page && !storage->is_page)
        gpu_release(buffer);
}

static inline void set_storage(struct recording *recording, struct gpu_buffer *buffer, struct gpu_storage *storage,
                               uint32_t offset)
{
    if (UNLIKELY(buffer->storage != storage))
        change_storage(recording, buffer, storage);
    buffer->mapped = storage->slice.mapped + offset;
    buffer->borrowed = false;
}

static inline void *rename_buffer(struct recording *recording, struct gpu_buffer *buffer, struct gpu_storage *storage,
                                  uint32_t offset)
{
    struct record_rename *record = gpu_append(&recording->recorder, RECORD_RENAME, 0, offset, sizeof(*record));

    record->buffer = buffer;
    record->storage = storage;
    if (LIKELY(recording->worker))
        set_storage(recording, buffer, storage, offset);
    else
        list_place(recording, (struct placement){buffer, storage, offset});
    return storage->slice.mapped + offset;
}

static NOINLINE void *rename_to_own_storage(struct recording *recording, struct gpu_buffer *buffer)
{
    struct gpu_storage *storage = take_storage_for(recording, buffer);
    void *data = storage ? rename_buffer(recording, buffer, storage, 0) : NULL;

    gpu_release(storage);
    return recording->has_failed ? NULL : data;
}

void *gpu_discard(struct gpu_recorder *recorder, struct gpu_buffer *buffer)
{
    struct recording *recording = recording_of(recorder);

    if (UNLIKELY(recorder->wants_flush))
        gpu_recorder_flush(recorder);
    if (recording->worker)
        buffer->is_mapped = true;
    if (UNLIKELY(buffer->size > MAX_RING_ALLOCATION || buffer->memory != GPU_MEMORY_UPLOAD))
        return rename_to_own_storage(recording, buffer);

    struct upload place = take_from_page(recording, buffer->size);
    return LIKELY(place.storage) ? rename_buffer(recording, buffer, place.storage, place.offset) : NULL;
}

void gpu_unmap(struct gpu_recorder *recorder, struct gpu_buffer *buffer)
{
    if (recording_of(recorder)->worker)
        buffer->is_mapped = false;
}

/* The old storage is still readable here, since its `last_use` is the submission that is being recorded. */
static NOINLINE void *rename_with_contents(struct recording *recording, struct gpu_buffer *buffer)
{
    const void *old = buffer->mapped;
    size_t size = buffer->size;
    void *data = rename_to_own_storage(recording, buffer);

    return data ? memcpy(data, old, size) : NULL;
}

void *gpu_map_unsynchronised(struct gpu_recorder *recorder, struct gpu_buffer *buffer)
{
    struct recording *recording = recording_of(recorder);

    if (UNLIKELY(!recording->worker)) {
        const struct placement *placement = list_find_placement(recording, buffer);
        return placement ? placement->storage->slice.mapped + placement->offset : NULL;
    }
    buffer->is_mapped = true;
    return UNLIKELY(buffer->borrowed) ? rename_with_contents(recording, buffer) : buffer->mapped;
}

VkResult gpu_map(struct gpu_recorder *recorder, struct gpu_buffer *buffer, uint32_t flags, void **data)
{
    struct gpu_queue *queue = recording_of(recorder)->device->queue;
    uint64_t serial = flags & GPU_MAP_WRITE ? buffer->object.last_use : buffer->last_write;

    /* Draws do not update `last_use`, so any recorded draw may have read a bindable buffer. */
    if (flags & GPU_MAP_WRITE && buffer->uses)
        serial = recorder->serial;
    *data = NULL;
    if (serial >= recorder->serial)
        serial = gpu_recorder_flush(recorder);
    if (flags & GPU_MAP_NO_WAIT && !gpu_queue_reached(queue, serial))
        return VK_NOT_READY;
    gpu_queue_wait(queue, serial);
    *data = gpu_map_unsynchronised(recorder, buffer);
    return *data ? VK_SUCCESS : VK_ERROR_OUT_OF_DEVICE_MEMORY;
}

VkResult gpu_map_image(struct gpu_recorder *recorder, struct gpu_image *image, uint32_t flags, void **data)
{
    return gpu_map(recorder, image->linear, flags, data);
}

void ring_adopt(struct recording *recording, const struct placement *placement)
{
    struct gpu_storage *storage = placement->storage;

    if (storage->is_page && list_empty(&storage->link)) {
        gpu_retain(storage);
        keep_old_page(recording, storage);
    }
    set_storage(recording, placement->buffer, storage, placement->offset);
    placement->buffer->borrowed = true;
}

static void replay_eviction(struct tracker *tracker, const void *arguments)
{
    const struct placement *to = arguments;
    struct gpu_buffer *buffer = to->buffer;
    struct gpu_encoder *encoder = tracker_begin_copy(tracker, &buffer->tracking, NULL);

    gpu_encode_copy_buffer(encoder, to->storage->slice, buffer->slice, buffer->size);
    tracker_end_copy(encoder, &buffer->tracking);
    tracker_rename(tracker, buffer, to->storage, 0);
}

static void remove_from_page(struct recording *recording, struct gpu_buffer *buffer)
{
    list_remove(&buffer->page_link);
    buffer->storage = NULL;
    gpu_release_after(buffer, recording->recorder.serial);
}

static void evict(struct recording *recording, struct gpu_buffer *buffer)
{
    if (buffer->object.references == 1) {
        remove_from_page(recording, buffer);
    } else if (buffer->is_mapped) {
        return;
    } else if (!buffer->gpu_writes) {
        rename_with_contents(recording, buffer);
    } else {
        struct gpu_storage *storage = take_storage_for(recording, buffer);
        if (!storage)
            return;
        recording_use(recording, buffer, USE_WRITE);
        *(struct placement *)recording_call(recording, replay_eviction, sizeof(struct placement)) =
            (struct placement){buffer, storage, 0};
        set_storage(recording, buffer, storage, 0);
        gpu_release(storage);
    }
}

static void release_page(struct recording *recording, struct gpu_storage *page)
{
    list_remove(&page->link);
    recording->old_page_count--;
    gpu_release_after(page, recording->recorder.serial);
}

static void remove_released_buffers(struct recording *recording, struct gpu_storage *page)
{
    list_for_each (buffer, &page->page_buffers, struct gpu_buffer, page_link) {
        if (buffer->object.references == 1)
            remove_from_page(recording, buffer);
    }
}

/* One page can hold thousands of released buffers, so every few flushes all pages are scanned for them. */
void ring_sweep(struct recording *recording, unsigned keep)
{
    enum { FLUSHES_BETWEEN_CHECKS = 64 };

    if (recording->recorder.serial >= recording->next_full_scan) {
        recording->next_full_scan = recording->recorder.serial + FLUSHES_BETWEEN_CHECKS;
        list_for_each (page, &recording->old_pages, struct gpu_storage, link)
            remove_released_buffers(recording, page);
        if (recording->recorder.page)
            remove_released_buffers(recording, recording->recorder.page);
    }
    list_for_each (page, &recording->old_pages, struct gpu_storage, link) {
        if (list_empty(&page->page_buffers))
            release_page(recording, page);
    }
    list_for_each (page, &recording->old_pages, struct gpu_storage, link) {
        if (recording->old_page_count <= keep)
            break;
        list_for_each (buffer, &page->page_buffers, struct gpu_buffer, page_link)
            evict(recording, buffer);
        if (list_empty(&page->page_buffers))
            release_page(recording, page);
    }
}

void ring_finish(struct recording *recording)
{
    if (recording->recorder.page)
        keep_old_page(recording, recording->recorder.page);
    list_for_each (page, &recording->old_pages, struct gpu_storage, link) {
        list_for_each (buffer, &page->page_buffers, struct gpu_buffer, page_link)
            remove_from_page(recording, buffer);
        release_page(recording, page);
    }
}
