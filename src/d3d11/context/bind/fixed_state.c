/* Binds the state of the input assembler, the rasteriser and the output merger. */
#include "d3d11/context/methods.h"

#include <math.h>

_Static_assert(sizeof(D3D11_VIEWPORT) == sizeof(VkViewport), "viewports are passed as they are");

CONTEXT_METHOD(IASetInputLayout, struct d3d11_input_layout *layout)
{
    D3D11_LOCK_OR_RETURN(context);
    if (layout != context->state->input_layout)
        gpu_bind_vertex_layout(context->recorder, d3d11_rebind(context, &context->state->input_layout, layout));
}

static NOINLINE struct d3d11_resource *filter_buffer_slow(struct d3d11_context *context, struct d3d11_resource *buffer,
                                                          UINT bind)
{
    struct d3d11_range range = d3d11_whole_resource(buffer);
    bool is_vertices = bind == D3D11_BIND_VERTEX_BUFFER;

    if (!(buffer->binds & bind)) {
        reject(context->child.device, is_vertices ? NOT_A_VERTEX_BUFFER : NOT_AN_INDEX_BUFFER);
        return NULL;
    }
    if (!d3d11_is_bound_as_output(context->state, &range))
        return buffer;
    warn_with(context->child.device, BUFFER_IS_OUTPUT, is_vertices ? "vertices" : "indices");
    return NULL;
}

/* Windows binds NULL in place of a buffer that lacks the slot's bind flag, or that is bound as an output. */
static inline struct d3d11_resource *filter_buffer(struct d3d11_context *context, struct d3d11_resource *buffer,
                                                   UINT bind)
{
    if (!buffer || LIKELY(buffer->binds & bind && !buffer->child.may_be_output))
        return buffer;
    return filter_buffer_slow(context, buffer, bind);
}

CONTEXT_METHOD(IASetVertexBuffers, UINT first, UINT count, struct d3d11_resource *const *buffers, const UINT *strides,
               const UINT *offsets)
{
    D3D11_LOCK_OR_RETURN(context);
    struct d3d11_state *state = context->state;

    if (!d3d11_validate_slots(context, first, count, GPU_VERTEX_SLOTS, strides && offsets ? buffers : NULL))
        return;
    for (UINT i = 0; i < count; i++) {
        struct d3d11_vertex_binding *bound = &state->vertices[first + i];
        struct d3d11_resource *buffer = buffers[i];
        UINT stride = strides[i], offset = offsets[i];

        if (buffer == bound->buffer && stride == bound->stride && offset == bound->offset)
            continue;
        if (UNLIKELY(stride > D3D11_REQ_MULTI_ELEMENT_STRUCTURE_SIZE_IN_BYTES) && buffer) {
            reject_with(context->child.device, VERTEX_STRIDE_TOO_LARGE, "%u in slot %u", stride, first + i);
            buffer = NULL;
        }
        buffer = filter_buffer(context, buffer, D3D11_BIND_VERTEX_BUFFER);
        state->vertex_slots |= 1u << (first + i);
        bound->stride = stride;
        bound->offset = offset;
        gpu_bind_vertex_buffer(context->recorder, first + i, d3d11_rebind(context, &bound->buffer, buffer), offset,
                               stride);
    }
}

CONTEXT_METHOD(IASetIndexBuffer, struct d3d11_resource *buffer, DXGI_FORMAT format, UINT offset)
{
    D3D11_LOCK_OR_RETURN(context);
    struct d3d11_state *state = context->state;

    if (buffer == state->indices && format == state->index_format && offset == state->index_offset)
        return;
    if (UNLIKELY(format != DXGI_FORMAT_R16_UINT && format != DXGI_FORMAT_R32_UINT) && buffer) {
        reject_with(context->child.device, INDEX_FORMAT_INVALID, "%u", format);
        buffer = NULL;
    }
    state->index_format = format;
    state->index_offset = offset;
    buffer = filter_buffer(context, buffer, D3D11_BIND_INDEX_BUFFER);
    gpu_bind_index_buffer(context->recorder, d3d11_rebind(context, &state->indices, buffer), offset,
                          dxgi_index_size(format));
}

void d3d11_emit_topology(struct d3d11_context *context)
{
    struct dxgi_topology topology = dxgi_topology(context->state->topology);

    gpu_bind_topology(context->recorder, topology.vulkan, topology.control_points, topology.is_strip);
}

CONTEXT_METHOD(IASetPrimitiveTopology, D3D11_PRIMITIVE_TOPOLOGY topology)
{
    D3D11_LOCK_OR_RETURN(context);
    if (topology == context->state->topology)
        return;
    if (topology == D3D_PRIMITIVE_TOPOLOGY_TRIANGLEFAN ||
        (topology && dxgi_topology(topology).vulkan == GPU_NO_TOPOLOGY)) {
        reject_with(context->child.device, TOPOLOGY_UNKNOWN, "%u", topology);
        return;
    }
    context->state->topology = topology;
    d3d11_emit_topology(context);
}

CONTEXT_METHOD(RSSetState, struct d3d11_state_object *raster)
{
    D3D11_LOCK_OR_RETURN(context);
    if (raster != context->state->raster)
        gpu_bind_raster(context->recorder, d3d11_rebind(context, &context->state->raster, raster));
}

/* The comparisons are written so that a NaN fails them. */
static bool is_valid_viewport(const D3D11_VIEWPORT *viewport)
{
    return viewport->Width >= 0 && viewport->Height >= 0 && viewport->TopLeftX >= D3D11_VIEWPORT_BOUNDS_MIN &&
           viewport->TopLeftY >= D3D11_VIEWPORT_BOUNDS_MIN && !isunordered(viewport->MinDepth, viewport->MaxDepth);
}

/* Below feature level 11_0, viewports are truncated to integers. */
void d3d11_emit_viewports(struct d3d11_context *context)
{
    const struct d3d11_state *state = context->state;
    const VkViewport *viewports = (const VkViewport *)state->viewports;
    VkViewport truncated[GPU_VIEWPORTS];

    if (context->child.device->limits->level < D3D_FEATURE_LEVEL_11_0 && state->viewport_count) {
        for (UINT i = 0; i < state->viewport_count; i++) {
            truncated[i] = (VkViewport){truncf(viewports[i].x),      truncf(viewports[i].y), truncf(viewports[i].width),
                                        truncf(viewports[i].height), viewports[i].minDepth,  viewports[i].maxDepth};
        }
        viewports = truncated;
    }
    gpu_bind_viewports(context->recorder, state->viewport_count, viewports);
}

CONTEXT_METHOD(RSSetViewports, UINT count, const D3D11_VIEWPORT *viewports)
{
    D3D11_LOCK_OR_RETURN(context);
    struct d3d11_state *state = context->state;
    size_t size = count * sizeof(*viewports);

    if (!d3d11_validate_slots(context, 0, count, GPU_VIEWPORTS, viewports))
        return;
    if (count == state->viewport_count && (!count || !memcmp(viewports, state->viewports, size)))
        return;
    for (UINT i = 0; i < count; i++) {
        if (!is_valid_viewport(&viewports[i])) {
            reject_with(context->child.device, VIEWPORT_INVALID, "viewport %u", i);
            return;
        }
    }
    if (count)
        memcpy(state->viewports, viewports, size);
    state->viewport_count = count;
    d3d11_emit_viewports(context);
}

void d3d11_emit_scissors(struct d3d11_context *context)
{
    const struct d3d11_state *state = context->state;
    VkRect2D scissors[GPU_VIEWPORTS];

    for (UINT i = 0; i < state->scissor_count; i++)
        scissors[i] = dxgi_rect(&state->scissors[i]);
    gpu_bind_scissors(context->recorder, state->scissor_count, scissors);
}

CONTEXT_METHOD(RSSetScissorRects, UINT count, const D3D11_RECT *rects)
{
    D3D11_LOCK_OR_RETURN(context);
    struct d3d11_state *state = context->state;
    size_t size = count * sizeof(*rects);

    if (!d3d11_validate_slots(context, 0, count, GPU_VIEWPORTS, rects))
        return;
    if (count == state->scissor_count && (!count || !memcmp(rects, state->scissors, size)))
        return;
    if (count)
        memcpy(state->scissors, rects, size);
    state->scissor_count = count;
    d3d11_emit_scissors(context);
}

CONTEXT_METHOD(OMSetBlendState, struct d3d11_state_object *blend, const float *factor, UINT sample_mask)
{
    static const float ones[4] = {1, 1, 1, 1};

    D3D11_LOCK_OR_RETURN(context);
    struct d3d11_state *state = context->state;

    if (blend != state->blend || sample_mask != state->sample_mask) {
        state->sample_mask = sample_mask;
        gpu_bind_blend(context->recorder, d3d11_rebind(context, &state->blend, blend), sample_mask);
    }
    if (!factor)
        factor = ones;
    if (memcmp(factor, state->blend_factor, sizeof(ones)) != 0) {
        memcpy(state->blend_factor, factor, sizeof(ones));
        gpu_bind_blend_factor(context->recorder, factor);
    }
}

CONTEXT_METHOD(OMSetDepthStencilState, struct d3d11_state_object *depth, UINT stencil_reference)
{
    D3D11_LOCK_OR_RETURN(context);
    struct d3d11_state *state = context->state;

    if (depth == state->depth && stencil_reference == state->stencil_reference)
        return;
    state->stencil_reference = stencil_reference;
    gpu_bind_depth(context->recorder, d3d11_rebind(context, &state->depth, depth), stencil_reference & UINT8_MAX);
}
