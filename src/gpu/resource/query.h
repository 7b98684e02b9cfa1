/* Queries for recorders. One query may span passes and submissions, and overlap others of its kind. */
#pragma once

#include "base/vector.h"
#include "gpu/device.h"
#include "gpu/object.h"

enum gpu_query_kind {
    GPU_QUERY_EVENT,      /* only ended; no values */
    GPU_QUERY_TIMESTAMP,  /* only ended; ticks of limits.timestampPeriod nanoseconds */
    GPU_QUERY_OCCLUSION,  /* samples that passed */
    GPU_QUERY_STATISTICS, /* the eleven counters of D3D11_QUERY_DATA_PIPELINE_STATISTICS, in its order */
    GPU_QUERY_STREAM,     /* primitives written and primitives needed, for each of the four streams in turn */
    GPU_QUERY_KIND_COUNT,
};

enum { GPU_QUERY_VALUES = 11, GPU_STREAMS = 4 };

struct gpu_query {
    struct gpu_object object;
    enum gpu_query_kind kind;
    uint32_t streams; /* GPU_QUERY_STREAM: a mask of those that it counts */

    uint64_t end_serial;                     /* the recording thread's */
    VECTOR(struct gpu_query_slot *) counted; /* the worker's, until `end_serial` is reached */
    struct list active;
};

struct gpu_query *gpu_query_create(struct gpu_device *device, enum gpu_query_kind kind, uint32_t streams);
