/*
 * Buffers. A recorder may rename a buffer, that is, give it new storage, so only the recorder knows its mapped address.
 */
#pragma once

#include "gpu/memory/storage.h"

enum gpu_buffer_use {
    GPU_USE_VERTICES = 1 << 0,
    GPU_USE_INDICES = 1 << 1,
    GPU_USE_CONSTANTS = 1 << 2,
    GPU_USE_SHADER_READS = 1 << 3,
    GPU_USE_SHADER_WRITES = 1 << 4,
    GPU_USE_STREAM_OUTPUT = 1 << 5,
    GPU_USE_ARGUMENTS = 1 << 6,
};

/* Storage for constant buffers ends with a row of zeros. Shaders redirect out-of-range reads to that row. */
enum { GPU_ROW_SIZE = 16 };

static inline uint64_t gpu_storage_size_for(uint64_t size, uint32_t uses)
{
    return size + (uses & GPU_USE_CONSTANTS ? GPU_ROW_SIZE : 0);
}

struct gpu_buffer_desc {
    uint64_t size;
    uint32_t uses; /* enum gpu_buffer_use; copies are always allowed */
    enum gpu_memory memory;
    const void *contents; /* NULL for zeros */
    bool tiled;           /* see memory/tiles.h; it has no contents */
    bool is_private;      /* it is never shared, so the worker may rename it when a copy replaces all its contents */
};

/* What the tracker knows of a buffer or an image. See record/tracker.h. */
struct gpu_tracking {
    uint32_t shader_work, copy_work; /* the values of `tracker.work` at its last uses */
    uint32_t buffer_uses;
    bool is_bindable;
    bool is_declared;       /* shaders or attachments can write it, so draws and dispatches declare their accesses */
    atomic_bool is_aliased; /* it is tiled or shared, so other resources may have the same memory */
};

/* The faces read `object`, `size`, `uses` and `memory`; the rest is gpu/'s. */
struct gpu_buffer {
    struct gpu_object object;
    uint64_t size;
    uint32_t uses;
    enum gpu_memory memory;
    bool worker_renames; /* if so, `storage` is the worker's too */

    /* The buffer's current storage, as the recording thread sees it. */
    struct gpu_storage *storage;
    char *mapped;
    struct list page_link; /* in `storage->page_buffers`, if that is a ring page */
    uint64_t last_write;
    bool is_mapped;
    bool borrowed;           /* the storage belongs to a command list, which may be replayed */
    _Atomic bool gpu_writes; /* a copy or a shader has written it at some time */

    /* The worker's view of the buffer, padded off the recording thread's cache lines. */
    char gap[CACHE_LINE];
    struct gpu_slice slice;
    struct gpu_storage *backing; /* the storage that contains `slice` */
    uint64_t rename_count;
    struct gpu_tracking tracking;
    uint32_t bind_mask; /* the STALE_* bits of the bindings to refresh when it is renamed */
};

VkResult gpu_buffer_create(struct gpu_device *device, const struct gpu_buffer_desc *desc, struct gpu_buffer **buffer);
/* Opens `original` on another device that has the same VkDevice. Neither buffer may be discarded afterwards. */
VkResult gpu_buffer_share(struct gpu_device *device, struct gpu_buffer *original, struct gpu_buffer **buffer);
/* Creates a buffer in existing storage, and leaves the contents alone. It takes over the reference, even on failure. */
VkResult gpu_buffer_place(struct gpu_storage *storage, uint64_t offset, const struct gpu_buffer_desc *desc,
                          struct gpu_buffer **buffer);
