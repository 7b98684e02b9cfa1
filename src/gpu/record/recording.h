/* The private members of recorders and command lists. Only record/ includes this. */
#pragma once

#include "base/containers/table.h"
#include "gpu/record/bind.h"
#include "gpu/record/worker.h"

enum use { USE_KEEP, USE_WRITE, USE_END_QUERY };

/* The storage that a buffer has after a command list that discards it. */
struct placement {
    struct gpu_buffer *buffer;
    struct gpu_storage *storage;
    uint32_t offset;
};

struct gpu_list {
    struct gpu_object object;
    struct chunk *chunks;
    VECTOR(struct held {
        struct gpu_object *object;
        enum use use;
    })
    held;
    struct table placements;
    uint64_t weight; /* the bytes of its records and its uploads */
};

struct recording {
    struct gpu_recorder recorder;
    struct gpu_device *device;
    struct chunk *chunk;
    uint64_t weight; /* bytes of records and uploads since the last flush, or in this list */

    /* Immediate recorders. */
    struct worker *worker;
    struct list old_pages; /* full ring pages, oldest first */
    unsigned old_page_count;
    uint64_t next_full_scan; /* a serial */
    atomic_uint waits_for_fences;
    atomic_bool is_ending;
    struct poll {
        const void *query, *cursor;
        uint64_t serial;
    } last_poll;

    /* Deferred recorders. `list` is NULL until something is recorded, and again once memory has run out. */
    struct gpu_list *list;
    struct chunk **list_end;
    struct placement *last_placement;
    bool has_failed;
};

static inline struct recording *recording_of(struct gpu_recorder *recorder)
{
    return (struct recording *)recorder;
}

/* recorder.c */

void recording_start_chunk(struct recording *recording, struct chunk *chunk);
void recording_add_weight(struct recording *recording, uint64_t bytes);
/* Keeps an object alive until the current record has executed. USE_WRITE marks a buffer that the GPU will write. */
void recording_use(struct recording *recording, void *object, enum use use);
void recording_use_image(struct recording *recording, struct gpu_image *image, enum use use);
/* Appends a record that calls `replay` on the worker, and returns the space for its arguments. */
void *recording_call(struct recording *recording, void (*replay)(struct tracker *, const void *), size_t size);
#define RECORD_CALL_WITH(recording, replay, type, ...) \
    (*(type *)recording_call(recording, replay, sizeof(type)) = (type){__VA_ARGS__})
/* Call it at the end of an operation, where the recorder may flush automatically. */
void recording_done(struct recording *recording);

/* list.c */

void list_keep_chunk(struct recording *recording);
void list_hold(struct recording *recording, struct gpu_object *object, enum use use);
void list_place(struct recording *recording, struct placement placement);
struct placement *list_find_placement(struct recording *recording, struct gpu_buffer *buffer);
void list_abandon(struct recording *recording);

/* ring.c */

/* Staging memory for one upload. `storage` is NULL when memory has run out. */
struct upload {
    struct gpu_storage *storage;
    uint32_t offset;
};

struct upload ring_take(struct recording *recording, uint64_t size);
/* Gives a buffer the storage that an executed command list left it with. */
void ring_adopt(struct recording *recording, const struct placement *placement);
/* Frees the pages that hold no buffer, and evicts buffers from the oldest pages until at most `keep` are left. */
void ring_sweep(struct recording *recording, unsigned keep);
void ring_finish(struct recording *recording);
