/* Queries. One may span render passes and submissions, and overlap others of its kind. */
#pragma once

#include "base/containers/vector.h"
#include "gpu/device.h"
#include "gpu/object.h"

enum gpu_query_kind {
    GPU_QUERY_EVENT,      /* has no Begin and no values */
    GPU_QUERY_TIMESTAMP,  /* has no Begin; ticks of limits.timestampPeriod nanoseconds */
    GPU_QUERY_OCCLUSION,  /* samples that passed */
    GPU_QUERY_STATISTICS, /* the eleven counters of D3D11_QUERY_DATA_PIPELINE_STATISTICS, in its order */
    GPU_QUERY_STREAM,     /* primitives written and primitives needed, for each of the four streams in turn */
    GPU_QUERY_KIND_COUNT,
};

enum { GPU_QUERY_VALUES = 11, GPU_STREAMS = 4 };

struct gpu_query {
    struct gpu_object object;
    enum gpu_query_kind kind;
    uint32_t streams; /* GPU_QUERY_STREAM: a mask of the streams that it counts */

    uint64_t end_serial;                        /* used by the recording thread */
    VECTOR(struct gpu_query_slot *) used_slots; /* used by the worker until `end_serial` is reached */
    struct list active;
};

struct gpu_query *gpu_query_create(struct gpu_device *device, enum gpu_query_kind kind, uint32_t streams);

/* For gpu/ itself. */

/* One Vulkan query. Each gpu_query that was active while it ran has a reference to it. */
struct gpu_query_slot {
    struct gpu_object object;
    struct list unused;
    enum gpu_query_kind kind;
    VkQueryPool pool;
    uint32_t index, stream;
};

enum { QUERY_CACHE_SIZE = 32 };

/* One thread's cache of free slots, so that it seldom takes the device's lock. A zeroed one is empty. */
struct gpu_query_slot_cache {
    uint32_t counts[GPU_QUERY_KIND_COUNT];
    struct gpu_query_slot *slots[GPU_QUERY_KIND_COUNT][QUERY_CACHE_SIZE];
};

/* Returns a slot that is already reset. */
struct gpu_query_slot *gpu_query_slot_take(struct gpu_device *device, struct gpu_query_slot_cache *cache,
                                           enum gpu_query_kind kind);
void gpu_query_slot_cache_free(struct gpu_device *device, struct gpu_query_slot_cache *cache);
unsigned gpu_query_slot_values(enum gpu_query_kind kind);

static inline uint64_t gpu_query_result_size(enum gpu_query_kind kind)
{
    return gpu_query_slot_values(kind) * sizeof(uint64_t);
}

/* A new query with the result that `query` has now, or will have. NULL: out of memory. */
struct gpu_query *gpu_query_snapshot(const struct gpu_query *query);
void gpu_query_release_slots(struct gpu_query *query);
/* Sums the query's slots. False if a result is not available; with `wait`, that only happens on a lost device. */
bool gpu_query_sum(struct gpu_query *query, bool wait, uint64_t values[GPU_QUERY_VALUES]);
void gpu_query_pools_free(struct gpu_device *device);
