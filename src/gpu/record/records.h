/* The records that pass from a recorder to its tracker. The faces write them through recorder.h and bind.h. */
#pragma once

#include "gpu/encode/encoder.h"
#include "gpu/resource/sampler.h"

enum gpu_indirect { GPU_INDIRECT_DRAW, GPU_INDIRECT_DRAW_INDEXED, GPU_INDIRECT_DISPATCH };

enum record_type {
    RECORD_END,
    RECORD_DRAW,
    RECORD_DRAW_INDEXED,
    RECORD_RENAME,
    RECORD_SRV,
    RECORD_UAV,
    RECORD_SAMPLER,
    RECORD_CONSTANTS,
    RECORD_VERTICES,
    RECORD_INDICES,
    RECORD_SHADER,
    RECORD_SPEC_KEY,
    RECORD_VERTEX_LAYOUT,
    RECORD_TOPOLOGY,
    RECORD_BLEND,
    RECORD_BLEND_FACTOR,
    RECORD_RASTER,
    RECORD_DEPTH,
    RECORD_VIEWPORTS,
    RECORD_SCISSORS,
    RECORD_TARGETS,
    RECORD_SO_TARGET,
    RECORD_DISPATCH,
    RECORD_CALL,
};

/* Every record begins with this, and its size is a multiple of RECORD_ALIGNMENT. */
struct record {
    uint8_t type;
    uint8_t stage;
    uint16_t size;
    uint32_t value; /* a slot, a count or an offset, by type */
};

enum { RECORD_ALIGNMENT = 8 };

struct record_pointer {
    struct record header;
    const void *pointer;
};

/* A draw; or a dispatch, whose group counts are `value`, `instances` and `first`. */
struct record_draw {
    struct record header; /* value: the count of vertices or indices */
    uint32_t instances, first, first_instance;
    int32_t base_vertex;
};

struct record_rename {
    struct record header; /* value: the offset in the storage */
    struct gpu_buffer *buffer;
    struct gpu_storage *storage;
};

struct gpu_buffer_binding {
    struct gpu_buffer *buffer;
    uint32_t offset;
    uint32_t size; /* a constant buffer's size, a vertex buffer's stride, or the size of an index */
};

struct record_buffer {
    struct record header;
    struct gpu_buffer_binding binding;
};

struct record_targets {
    struct record header;
    struct gpu_render_targets targets;
};

struct record_so_target {
    struct record header;
    struct gpu_buffer *buffer, *counter;
};

/* Followed by `value` elements. */
struct record_array {
    struct record header;
    char elements[];
};

struct tracker;

/* A function call, for operations that are too rare to need their own record type. */
struct record_call {
    struct record header;
    void (*replay)(struct tracker *tracker, const void *arguments);
    _Alignas(RECORD_ALIGNMENT) char arguments[];
};
