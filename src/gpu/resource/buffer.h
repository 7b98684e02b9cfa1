/* Buffers. A buffer is not its storage: a recorder may move it, and only the recorder knows where it is mapped. */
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

/* Any storage that constants lie in ends with a row of zeros, to which shaders turn the reads that are out of range. */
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
};

/* The faces read `object`, `size`, `uses` and `memory`; the rest is gpu/'s. */
struct gpu_buffer {
    struct gpu_object object;
    uint64_t size;
    uint32_t uses;
    enum gpu_memory memory;

    /* The recording thread's idea of where it is. */
    struct gpu_storage *storage;
    char *mapped;
    struct list tenancy; /* in `storage->tenants`, if that is a ring page */
    uint64_t last_write;
    bool is_mapped;
    bool borrowed;           /* the storage is a command list's, which may be replayed */
    _Atomic bool gpu_writes; /* a copy or a shader has written it at some time */

    /* The worker's, kept off the recording thread's cache lines. */
    char gap[CACHE_LINE];
    struct gpu_slice slice;
    struct gpu_storage *backing; /* what `slice` lies in */
    uint64_t moves;
    struct gpu_hazards hazards;
    uint32_t roles; /* what the tracker must bind again when it moves */
};

VkResult gpu_buffer_create(struct gpu_device *device, const struct gpu_buffer_desc *desc, struct gpu_buffer **buffer);
/* The same memory for another device on the same driver. Neither may then be discarded. */
VkResult gpu_buffer_share(struct gpu_device *device, struct gpu_buffer *original, struct gpu_buffer **buffer);
/* A buffer in storage that exists, whose contents stay. It takes over the reference, also when it fails. */
VkResult gpu_buffer_place(struct gpu_storage *storage, uint64_t offset, const struct gpu_buffer_desc *desc,
                          struct gpu_buffer **buffer);

/* The bits of gpu_hazards that stand for a range: each for a 64th of the buffer. */
static inline uint64_t gpu_buffer_parts(const struct gpu_buffer *buffer, uint64_t offset, uint64_t size)
{
    unsigned shift = bit_width((buffer->size - 1) / 64), first = offset >> shift;

    return size ? bit_range(first, ((offset + size - 1) >> shift) - first + 1) : 0;
}
