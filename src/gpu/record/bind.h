/*
 * Bindings and draws: the recorder's hot path. Redundant calls are not filtered here, since the faces do that better,
 * and no references are taken (see recorder.h). A NULL object reads as zero, and NULL state is Direct3D 11's default.
 */
#pragma once

#include "gpu/record/recorder.h"

#include <string.h>

void gpu_recorder_next_chunk(struct gpu_recorder *recorder);

static inline void *gpu_append(struct gpu_recorder *recorder, enum record_type type, unsigned stage, uint32_t value,
                               size_t size)
{
    size = align_up(size, RECORD_ALIGNMENT);
    if (UNLIKELY((size_t)(recorder->limit - recorder->cursor) < size))
        gpu_recorder_next_chunk(recorder);

    struct record *record = (struct record *)recorder->cursor;
    recorder->cursor += size;
    *record = (struct record){type, stage, size, value};
    return record;
}

static inline void gpu_append_pointer(struct gpu_recorder *recorder, enum record_type type, unsigned stage,
                                      uint32_t value, const void *pointer)
{
    struct record_pointer *record = gpu_append(recorder, type, stage, value, sizeof(*record));
    record->pointer = pointer;
}

static inline void gpu_append_buffer(struct gpu_recorder *recorder, enum record_type type, unsigned stage,
                                     unsigned slot, struct gpu_buffer_binding binding)
{
    struct record_buffer *record = gpu_append(recorder, type, stage, slot, sizeof(*record));
    record->binding = binding;
}

static inline void gpu_append_array(struct gpu_recorder *recorder, enum record_type type, uint32_t count,
                                    const void *elements, size_t element_size)
{
    struct record_array *record = gpu_append(recorder, type, 0, count, sizeof(*record) + count * element_size);
    if (count)
        memcpy(record->elements, elements, count * element_size);
}

static inline void gpu_bind_shader(struct gpu_recorder *recorder, enum shader_stage stage, struct gpu_shader *shader)
{
    gpu_append_pointer(recorder, RECORD_SHADER, stage, 0, shader);
}

/* Sets the specialisation key of the vertex or pixel ubershader. */
static inline void gpu_bind_spec_key(struct gpu_recorder *recorder, enum shader_stage stage,
                                     const struct gpu_spec_key *key)
{
    gpu_append_pointer(recorder, RECORD_SPEC_KEY, stage, 0, key);
}

static inline void gpu_bind_srv(struct gpu_recorder *recorder, enum shader_stage stage, unsigned slot,
                                struct gpu_view *view)
{
    gpu_append_pointer(recorder, RECORD_SRV, stage, slot, view);
}

/* `stage` is SHADER_COMPUTE, or SHADER_PIXEL for the slots that all graphics stages share. */
static inline void gpu_bind_uav(struct gpu_recorder *recorder, enum shader_stage stage, unsigned slot,
                                struct gpu_view *view)
{
    gpu_append_pointer(recorder, RECORD_UAV, stage, slot, view);
}

static inline void gpu_bind_sampler(struct gpu_recorder *recorder, enum shader_stage stage, unsigned slot,
                                    struct gpu_sampler *sampler)
{
    gpu_append_pointer(recorder, RECORD_SAMPLER, stage, slot, sampler);
}

/* `offset` and `size` are bytes, in multiples of 16. Any part of the range past the buffer's end reads as zero. */
static inline void gpu_bind_constant_buffer(struct gpu_recorder *recorder, enum shader_stage stage, unsigned slot,
                                            struct gpu_buffer *buffer, uint32_t offset, uint32_t size)
{
    gpu_append_buffer(recorder, RECORD_CONSTANTS, stage, slot, (struct gpu_buffer_binding){buffer, offset, size});
}

/* The offset needs no alignment, here and for index buffers. */
static inline void gpu_bind_vertex_buffer(struct gpu_recorder *recorder, unsigned slot, struct gpu_buffer *buffer,
                                          uint32_t offset, uint32_t stride)
{
    gpu_append_buffer(recorder, RECORD_VERTICES, 0, slot, (struct gpu_buffer_binding){buffer, offset, stride});
}

/* `index_size` is 2 or 4. */
static inline void gpu_bind_index_buffer(struct gpu_recorder *recorder, struct gpu_buffer *buffer, uint32_t offset,
                                         uint32_t index_size)
{
    gpu_append_buffer(recorder, RECORD_INDICES, 0, 0, (struct gpu_buffer_binding){buffer, offset, index_size});
}

static inline void gpu_bind_vertex_layout(struct gpu_recorder *recorder, const struct gpu_vertex_layout *layout)
{
    gpu_append_pointer(recorder, RECORD_VERTEX_LAYOUT, 0, 0, layout);
}

/* `restart` enables primitive restart, with an index of all ones. */
static inline void gpu_bind_topology(struct gpu_recorder *recorder, VkPrimitiveTopology topology,
                                     unsigned control_points, bool restart)
{
    gpu_append(recorder, RECORD_TOPOLOGY, control_points << 1 | restart, topology, sizeof(struct record));
}

static inline void gpu_bind_blend(struct gpu_recorder *recorder, const struct gpu_blend *blend, uint32_t sample_mask)
{
    gpu_append_pointer(recorder, RECORD_BLEND, 0, sample_mask, blend);
}

static inline void gpu_bind_blend_factor(struct gpu_recorder *recorder, const float factor[4])
{
    gpu_append_array(recorder, RECORD_BLEND_FACTOR, 4, factor, sizeof(*factor));
}

static inline void gpu_bind_raster(struct gpu_recorder *recorder, const struct gpu_raster *raster)
{
    gpu_append_pointer(recorder, RECORD_RASTER, 0, 0, raster);
}

static inline void gpu_bind_depth(struct gpu_recorder *recorder, const struct gpu_depth *depth,
                                  uint32_t stencil_reference)
{
    gpu_append_pointer(recorder, RECORD_DEPTH, 0, stencil_reference, depth);
}

/* Viewports follow Direct3D's convention, with Y down. Empty and oversized ones are allowed. */
static inline void gpu_bind_viewports(struct gpu_recorder *recorder, unsigned count, const VkViewport *viewports)
{
    gpu_append_array(recorder, RECORD_VIEWPORTS, count, viewports, sizeof(*viewports));
}

/*
 * Scissors apply while the raster state enables them; a viewport without a scissor then draws nothing. Offsets may be
 * negative.
 */
static inline void gpu_bind_scissors(struct gpu_recorder *recorder, unsigned count, const VkRect2D *scissors)
{
    gpu_append_array(recorder, RECORD_SCISSORS, count, scissors, sizeof(*scissors));
}

/* Render targets may differ in size. If they differ in sample count, draws are dropped. */
void gpu_bind_render_targets(struct gpu_recorder *recorder, struct gpu_view *const colours[GPU_COLOUR_TARGETS],
                             struct gpu_view *depth);

/*
 * `counter` is a four-byte buffer with GPU_USE_STREAM_OUTPUT that holds the offset to append at: see
 * gpu_record_counter().
 */
static inline void gpu_bind_so_target(struct gpu_recorder *recorder, unsigned slot, struct gpu_buffer *buffer,
                                      struct gpu_buffer *counter)
{
    struct record_so_target *record = gpu_append(recorder, RECORD_SO_TARGET, 0, slot, sizeof(*record));
    record->buffer = buffer;
    record->counter = counter;
}

static inline void gpu_append_draw(struct gpu_recorder *recorder, enum record_type type, uint32_t count,
                                   uint32_t instances, uint32_t first, int32_t base_vertex, uint32_t first_instance)
{
    struct record_draw *record = gpu_append(recorder, type, 0, count, sizeof(*record));

    record->instances = instances;
    record->first = first;
    record->base_vertex = base_vertex;
    record->first_instance = first_instance;
    if (UNLIKELY(recorder->wants_flush))
        gpu_recorder_flush(recorder);
}

/* A draw whose shader stages do not match each other or the topology is dropped, with a line in the log. */
static inline void gpu_draw(struct gpu_recorder *recorder, uint32_t count, uint32_t instances, uint32_t first_vertex,
                            uint32_t first_instance)
{
    gpu_append_draw(recorder, RECORD_DRAW, count, instances, first_vertex, 0, first_instance);
}

static inline void gpu_draw_indexed(struct gpu_recorder *recorder, uint32_t count, uint32_t instances,
                                    uint32_t first_index, int32_t base_vertex, uint32_t first_instance)
{
    gpu_append_draw(recorder, RECORD_DRAW_INDEXED, count, instances, first_index, base_vertex, first_instance);
}

static inline void gpu_dispatch(struct gpu_recorder *recorder, uint32_t x, uint32_t y, uint32_t z)
{
    gpu_append_draw(recorder, RECORD_DISPATCH, x, y, z, 0, 0);
}
