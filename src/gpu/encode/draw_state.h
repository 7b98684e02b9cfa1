/*
 * The state that a draw uses, as plain data that can be copied. Callers may read it, and change it only through the
 * setters here, which mark what the encoder must emit again before the next draw.
 */
#pragma once

#include "gpu/pipeline/pipeline.h"
#include "gpu/resource/view.h"

enum gpu_dirty {
    GPU_DIRTY_PIPELINE = 1 << 0,
    GPU_DIRTY_VERTEX_BUFFERS = 1 << 1,
    GPU_DIRTY_INDEX_BUFFER = 1 << 2,
    GPU_DIRTY_VIEWPORTS = 1 << 3, /* and scissors */
    GPU_DIRTY_DEPTH_BIAS = 1 << 4,
    GPU_DIRTY_BLEND_FACTOR = 1 << 5,
    GPU_DIRTY_STENCIL_REFERENCE = 1 << 6,
    GPU_DIRTY_DEPTH_BOUNDS = 1 << 7,
    GPU_DIRTY_HEAPS = 1 << 8,
    GPU_DIRTY_PASS = 1 << 9, /* the next draw may begin a render pass */
    GPU_DIRTY_QUERIES = 1 << 10,
    GPU_DIRTY_ALL = (1 << 11) - 1,
};

struct gpu_render_targets {
    struct gpu_view *colours[GPU_COLOUR_TARGETS], *depth;
};

struct gpu_index_buffer {
    VkBuffer buffer; /* null reads as zeros */
    VkDeviceSize offset, size;
    VkIndexType type;
};

struct gpu_draw_state {
    uint32_t dirty, dirty_vertex_slots;
    struct gpu_pipeline_state pipeline; /* the encoder fills in `formats` and `layout` */
    const struct gpu_vertex_layout *vertex_layout;
    const struct gpu_raster *raster;
    struct gpu_index_buffer index_buffer;
    struct gpu_heap *heaps[GPU_HEAP_KIND_COUNT];
    struct gpu_render_targets targets; /* see gpu_encoder_set_targets() */
    float blend_factor[4], depth_bounds[2];
    uint8_t front_stencil_reference, back_stencil_reference;
    uint32_t viewport_count, scissor_count;
    VkViewport viewports[GPU_VIEWPORTS];
    VkRect2D scissors[GPU_VIEWPORTS];
    struct {
        VkBuffer buffers[GPU_VERTEX_SLOTS];
        VkDeviceSize offsets[GPU_VERTEX_SLOTS], sizes[GPU_VERTEX_SLOTS], strides[GPU_VERTEX_SLOTS];
    } vertices;
};

static inline void gpu_set_shader(struct gpu_draw_state *state, enum shader_stage stage, struct gpu_shader *shader)
{
    state->pipeline.shaders[stage] = shader;
    state->dirty |= GPU_DIRTY_PIPELINE;
}

/* `stage` is SHADER_VERTEX or SHADER_PIXEL. */
static inline void gpu_set_spec_key(struct gpu_draw_state *state, enum shader_stage stage,
                                    const struct gpu_spec_key *key)
{
    *(stage == SHADER_PIXEL ? &state->pipeline.pixel_key : &state->pipeline.vertex_key) = key;
    state->dirty |= GPU_DIRTY_PIPELINE;
}

static inline void gpu_set_vertex_layout(struct gpu_draw_state *state, const struct gpu_vertex_layout *layout)
{
    state->vertex_layout = layout;
    state->dirty |= GPU_DIRTY_PIPELINE;
}

static inline void gpu_set_topology(struct gpu_draw_state *state, VkPrimitiveTopology topology, uint8_t control_points)
{
    state->pipeline.topology = MIN(topology, UINT8_MAX);
    state->pipeline.control_points = control_points;
    state->dirty |= GPU_DIRTY_PIPELINE;
}

static inline void gpu_set_primitive_restart(struct gpu_draw_state *state, bool restart)
{
    state->pipeline.restart = restart;
    state->dirty |= GPU_DIRTY_PIPELINE;
}

static inline void gpu_set_blend(struct gpu_draw_state *state, const struct gpu_blend *blend, uint32_t sample_mask)
{
    state->pipeline.blend = blend;
    state->pipeline.sample_mask = sample_mask;
    state->dirty |= GPU_DIRTY_PIPELINE;
}

static inline void gpu_set_depth(struct gpu_draw_state *state, const struct gpu_depth *depth)
{
    state->pipeline.depth = depth;
    state->dirty |= GPU_DIRTY_PIPELINE;
}

static inline void gpu_set_raster(struct gpu_draw_state *state, const struct gpu_raster *raster)
{
    const struct gpu_raster *old = state->raster;

    if (raster == old)
        return;
    state->raster = raster;
    state->pipeline.raster = raster->static_part;
    state->dirty |= GPU_DIRTY_PIPELINE;
    if (raster->desc.scissor != old->desc.scissor)
        state->dirty |= GPU_DIRTY_VIEWPORTS;
    if (raster->static_part->desc.depth_bias != 0)
        state->dirty |= GPU_DIRTY_DEPTH_BIAS;
    if (UNLIKELY(raster->desc.forced_samples != old->desc.forced_samples))
        state->dirty |= GPU_DIRTY_PASS;
}

/* Sets all that a Direct3D 12 pipeline state has: the shaders, and the state objects but for the raster state. */
static inline void gpu_set_pipeline_state(struct gpu_draw_state *state, const struct gpu_pipeline_state *pipeline)
{
    memcpy((void *)state->pipeline.shaders, (const void *)pipeline->shaders, sizeof(pipeline->shaders));
    gpu_set_blend(state, pipeline->blend, pipeline->sample_mask);
    gpu_set_depth(state, pipeline->depth);
    gpu_set_primitive_restart(state, pipeline->restart);
    gpu_set_vertex_layout(state, pipeline->layout);
}

static inline void gpu_set_vertex_buffer(struct gpu_draw_state *state, unsigned slot, VkBuffer buffer,
                                         VkDeviceSize offset, VkDeviceSize size, uint32_t stride)
{
    if (state->vertices.strides[slot] != stride)
        state->dirty |= GPU_DIRTY_PIPELINE; /* see vertex_layout_key */
    state->vertices.buffers[slot] = buffer;
    state->vertices.offsets[slot] = offset;
    state->vertices.sizes[slot] = size;
    state->vertices.strides[slot] = stride;
    state->dirty_vertex_slots |= 1u << slot;
    state->dirty |= GPU_DIRTY_VERTEX_BUFFERS;
}

static inline void gpu_set_index_buffer(struct gpu_draw_state *state, struct gpu_index_buffer index_buffer)
{
    state->index_buffer = index_buffer;
    state->dirty |= GPU_DIRTY_INDEX_BUFFER;
}

/* Viewports and scissors follow the rules of gpu_bind_viewports() and gpu_bind_scissors(). */
static inline void gpu_set_viewports(struct gpu_draw_state *state, uint32_t count, const VkViewport *viewports)
{
    if (count)
        memcpy(state->viewports, viewports, count * sizeof(*viewports));
    state->viewport_count = count;
    state->dirty |= GPU_DIRTY_VIEWPORTS;
}

static inline void gpu_set_scissors(struct gpu_draw_state *state, uint32_t count, const VkRect2D *scissors)
{
    if (count)
        memcpy(state->scissors, scissors, count * sizeof(*scissors));
    state->scissor_count = count;
    if (state->raster->desc.scissor)
        state->dirty |= GPU_DIRTY_VIEWPORTS;
}

static inline void gpu_set_blend_factor(struct gpu_draw_state *state, const float factor[4])
{
    memcpy(state->blend_factor, factor, sizeof(state->blend_factor));
    state->dirty |= GPU_DIRTY_BLEND_FACTOR;
}

static inline void gpu_set_stencil_reference(struct gpu_draw_state *state, uint8_t front, uint8_t back)
{
    if (state->front_stencil_reference != front || state->back_stencil_reference != back)
        state->dirty |= GPU_DIRTY_STENCIL_REFERENCE;
    state->front_stencil_reference = front;
    state->back_stencil_reference = back;
}

static inline void gpu_set_depth_bounds(struct gpu_draw_state *state, float low, float high)
{
    state->depth_bounds[0] = low;
    state->depth_bounds[1] = high;
    state->dirty |= GPU_DIRTY_DEPTH_BOUNDS;
}

static inline void gpu_set_heap(struct gpu_draw_state *state, struct gpu_heap *heap)
{
    state->heaps[heap->kind] = heap;
    state->dirty |= GPU_DIRTY_HEAPS;
}
