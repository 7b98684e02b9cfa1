/* The context's Get methods. Every output is optional, and out-of-range slots read as empty. */
#include "d3d11/context/methods.h"

static const struct d3d11_state *visible_state(struct d3d11_context *context)
{
    static const struct d3d11_state defaults = {D3D11_DEFAULT_STATE};

    return d3d11_is_locked_out(context) ? &defaults : context->state;
}

#define READ_STATE(context) \
    D3D11_LOCK(context); \
    const struct d3d11_state *state = visible_state(context)

static void return_uint(UINT value, UINT *out, UINT index)
{
    if (out)
        out[index] = value;
}

/* Returns `count` children from `first` on, each with a reference. `slots` is an array of `limit` children. */
static void return_slots(const void *slots, UINT limit, UINT first, UINT count, void *out)
{
    for (UINT i = 0; out && i < count; i++)
        d3d11_return_child(range_fits(first, i + 1ull, limit) ? ((void *const *)slots)[first + i] : NULL,
                           (void **)out + i);
}

static void get_shader(struct d3d11_context *context, enum shader_stage stage, struct d3d11_shader **shader,
                       struct d3d11_class_instance **instances, UINT *count)
{
    READ_STATE(context);
    const struct d3d11_class_table *classes = state->stages[stage].classes;

    d3d11_return_child(state->stages[stage].shader, shader);
    if (!count)
        return;
    return_slots(classes ? classes->instances : NULL, classes ? classes->count : 0, 0, *count, instances);
    *count = classes ? classes->count : 0;
}

static void get_constants(struct d3d11_context *context, enum shader_stage stage, UINT first, UINT count,
                          struct d3d11_resource **buffers, UINT *offsets, UINT *sizes)
{
    READ_STATE(context);
    for (UINT i = 0; i < count; i++) {
        struct d3d11_cbuffer_binding bound = {0};

        if (range_fits(first, i + 1ull, CONSTANT_SLOTS))
            bound = state->stages[stage].constants[first + i];
        d3d11_return_child(bound.buffer, buffers ? &buffers[i] : NULL);
        return_uint(bound.first, offsets, i);
        return_uint(bound.buffer ? bound.count : MAX_CONSTANTS, sizes, i);
    }
}

#define DEFINE_STAGE(S, stage) \
    CONTEXT_METHOD(S##GetShader, struct d3d11_shader **shader, struct d3d11_class_instance **instances, UINT *count) \
    { \
        get_shader(context, stage, shader, instances, count); \
    } \
\
    CONTEXT_METHOD(S##GetShaderResources, UINT first, UINT count, struct d3d11_view **views) \
    { \
        READ_STATE(context); \
        return_slots(state->stages[stage].views, GPU_SRV_SLOTS, first, count, views); \
    } \
\
    CONTEXT_METHOD(S##GetSamplers, UINT first, UINT count, struct d3d11_state_object **samplers) \
    { \
        READ_STATE(context); \
        /* While locked out, Windows leaves the output of PSGetSamplers alone, unlike other getters. */ \
        if (stage != SHADER_PIXEL || state == context->state) \
            return_slots(state->stages[stage].samplers, GPU_SAMPLER_SLOTS, first, count, samplers); \
    } \
\
    CONTEXT_METHOD(S##GetConstantBuffers, UINT first, UINT count, struct d3d11_resource **buffers) \
    { \
        get_constants(context, stage, first, count, buffers, NULL, NULL); \
    } \
\
    CONTEXT_METHOD(S##GetConstantBuffers1, UINT first, UINT count, struct d3d11_resource **buffers, UINT *offsets, \
                   UINT *sizes) \
    { \
        get_constants(context, stage, first, count, buffers, offsets, sizes); \
    }

D3D11_STAGES(DEFINE_STAGE)

CONTEXT_METHOD(IAGetInputLayout, struct d3d11_input_layout **layout)
{
    READ_STATE(context);
    d3d11_return_child(state->input_layout, layout);
}

CONTEXT_METHOD(IAGetVertexBuffers, UINT first, UINT count, struct d3d11_resource **buffers, UINT *strides,
               UINT *offsets)
{
    READ_STATE(context);
    for (UINT i = 0; i < count; i++) {
        struct d3d11_vertex_binding bound = {0};

        if (range_fits(first, i + 1ull, GPU_VERTEX_SLOTS))
            bound = state->vertices[first + i];
        d3d11_return_child(bound.buffer, buffers ? &buffers[i] : NULL);
        return_uint(bound.stride, strides, i);
        return_uint(bound.offset, offsets, i);
    }
}

CONTEXT_METHOD(IAGetIndexBuffer, struct d3d11_resource **buffer, DXGI_FORMAT *format, UINT *offset)
{
    READ_STATE(context);
    d3d11_return_child(state->indices, buffer);
    return_uint(state->index_format, (UINT *)format, 0);
    return_uint(state->index_offset, offset, 0);
}

CONTEXT_METHOD(IAGetPrimitiveTopology, D3D11_PRIMITIVE_TOPOLOGY *topology)
{
    READ_STATE(context);
    return_uint(state->topology, (UINT *)topology, 0);
}

CONTEXT_METHOD(RSGetState, struct d3d11_state_object **raster)
{
    READ_STATE(context);
    d3d11_return_child(state->raster, raster);
}

/* On input `*count` is the capacity of `out`, on output the number of elements written. The rest of `out` is zeroed. */
static void return_array(const void *elements, UINT bound, size_t element_size, UINT *count, void *out)
{
    if (!count)
        return;
    if (out) {
        bound = MIN(bound, *count);
        memset(out, 0, *count * element_size);
        memcpy(out, elements, bound * element_size);
    }
    *count = bound;
}

CONTEXT_METHOD(RSGetViewports, UINT *count, D3D11_VIEWPORT *viewports)
{
    READ_STATE(context);
    return_array(state->viewports, state->viewport_count, sizeof(*viewports), count, viewports);
}

CONTEXT_METHOD(RSGetScissorRects, UINT *count, D3D11_RECT *rects)
{
    READ_STATE(context);
    return_array(state->scissors, state->scissor_count, sizeof(*rects), count, rects);
}

CONTEXT_METHOD(OMGetBlendState, struct d3d11_state_object **blend, float *factor, UINT *sample_mask)
{
    READ_STATE(context);
    d3d11_return_child(state->blend, blend);
    if (factor)
        memcpy(factor, state->blend_factor, sizeof(state->blend_factor));
    return_uint(state->sample_mask, sample_mask, 0);
}

CONTEXT_METHOD(OMGetDepthStencilState, struct d3d11_state_object **depth, UINT *stencil_reference)
{
    READ_STATE(context);
    d3d11_return_child(state->depth, depth);
    return_uint(state->stencil_reference, stencil_reference, 0);
}

CONTEXT_METHOD(OMGetRenderTargetsAndUnorderedAccessViews, UINT target_count, struct d3d11_view **targets,
               struct d3d11_view **depth, UINT first, UINT count, struct d3d11_view **views)
{
    READ_STATE(context);
    return_slots(state->targets, GPU_COLOUR_TARGETS, 0, target_count, targets);
    d3d11_return_child(state->dsv, depth);
    return_slots(state->graphics_uavs.views, GPU_UAV_SLOTS, first, count, views);
}

CONTEXT_METHOD(OMGetRenderTargets, UINT count, struct d3d11_view **targets, struct d3d11_view **depth)
{
    d3d11_OMGetRenderTargetsAndUnorderedAccessViews(context, count, targets, depth, 0, 0, NULL);
}

CONTEXT_METHOD(CSGetUnorderedAccessViews, UINT first, UINT count, struct d3d11_view **views)
{
    READ_STATE(context);
    return_slots(state->compute_uavs.views, GPU_UAV_SLOTS, first, count, views);
}

CONTEXT_METHOD(SOGetTargets, UINT count, struct d3d11_resource **buffers)
{
    READ_STATE(context);
    return_slots(state->so_targets, SO_SLOTS, 0, count, buffers);
}

CONTEXT_METHOD(GetPredication, struct d3d11_query **predicate, BOOL *value)
{
    READ_STATE(context);
    d3d11_return_child(state->predicate, predicate);
    return_uint(state->predicate_value, (UINT *)value, 0);
}
