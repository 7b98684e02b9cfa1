/* The command list state that bundles can set too. */
#include "d3d12/command/list.h"

#include "d3d12/command/bundle.h"
#include "d3d12/resource/descriptors.h"
#include "dxgi/translate/translate.h"

#include <string.h>

static void set_pipeline(struct d3d12_list *list, const struct command *command)
{
    const struct d3d12_pipeline_state *state = command->object;
    struct gpu_encoder *encoder = &list->encoder;

    if (state == list->state.pipeline)
        return;
    list->state.pipeline = state;
    if (!state || state->compute)
        return;
    gpu_set_pipeline_state(&encoder->state, &state->graphics);
    gpu_set_raster(&encoder->state, state->raster);
    if (list->state.samples != state->samples)
        list->state.roots[VK_PIPELINE_BIND_POINT_GRAPHICS].is_all_dirty = true;
    list->state.samples = state->samples;
}

void STDMETHODCALLTYPE d3d12_SetPipelineState(struct d3d12_list *list, struct d3d12_pipeline_state *state)
{
    run_command(list, COMPUTE_COMMAND, (struct command){set_pipeline, .object = state});
}

static void set_topology(struct d3d12_list *list, const struct command *command)
{
    struct dxgi_topology topology = dxgi_topology(command->values[0]);

    gpu_set_topology(&list->encoder.state, topology.vulkan, topology.control_points);
}

void STDMETHODCALLTYPE d3d12_IASetPrimitiveTopology(struct d3d12_list *list, D3D12_PRIMITIVE_TOPOLOGY topology)
{
    run_command(list, GRAPHICS_COMMAND, (struct command){set_topology, .values = {topology}});
}

struct gpu_slice d3d12_list_find_buffer(struct d3d12_list *list, D3D12_GPU_VIRTUAL_ADDRESS address, uint64_t *size)
{
    struct cached_buffer *known = list->state.buffer_cache;

    while (known < list->state.buffer_cache + BUFFER_CACHE_SIZE && address - known->slice.address >= known->size)
        known++;
    if (UNLIKELY(known == list->state.buffer_cache + BUFFER_CACHE_SIZE)) {
        known = &list->state.buffer_cache[list->state.next_cached_buffer++ % BUFFER_CACHE_SIZE];
        if (!address || !gpu_find_address(list->encoder.device, address, &known->slice, &known->size)) {
            *size = 0;
            return (struct gpu_slice){0};
        }
    }
    uint64_t offset = address - known->slice.address;
    *size = MIN(*size, known->size - offset);
    return gpu_slice_at(known->slice, offset);
}

static void set_vertices(struct d3d12_list *list, const struct command *command)
{
    uint64_t size = command->values[1];
    struct gpu_slice slice = d3d12_list_find_buffer(list, size ? command->address : 0, &size);

    gpu_set_vertex_buffer(&list->encoder.state, command->values[0], slice.buffer, slice.offset, size,
                          size ? command->values[2] : 0);
}

void STDMETHODCALLTYPE d3d12_IASetVertexBuffers(struct d3d12_list *list, UINT first, UINT count,
                                                const D3D12_VERTEX_BUFFER_VIEW *views)
{
    if (!range_fits(first, count, GPU_VERTEX_SLOTS)) {
        fail_command(list, SLOT_INVALID);
        return;
    }
    /* Without views, Windows leaves the slots as they are. */
    for (UINT i = 0; i < count && views; i++) {
        D3D12_VERTEX_BUFFER_VIEW view = views[i];
        run_command(list, GRAPHICS_COMMAND,
                    (struct command){set_vertices, .address = view.BufferLocation,
                                     .values = {first + i, view.SizeInBytes, view.StrideInBytes}});
    }
}

static void set_indices(struct d3d12_list *list, const struct command *command)
{
    struct gpu_encoder *encoder = &list->encoder;
    bool is_wide = command->values[1] == DXGI_FORMAT_R32_UINT;
    uint64_t whole = is_wide ? ~3ull : ~1ull, size = command->values[0] & whole;
    struct gpu_slice slice = d3d12_list_find_buffer(list, size ? command->address & whole : 0, &size);

    gpu_set_index_buffer(&encoder->state,
                         (struct gpu_index_buffer){slice.buffer, slice.offset, size,
                                                   is_wide ? VK_INDEX_TYPE_UINT32 : VK_INDEX_TYPE_UINT16});
}

void STDMETHODCALLTYPE d3d12_IASetIndexBuffer(struct d3d12_list *list, const D3D12_INDEX_BUFFER_VIEW *given)
{
    D3D12_INDEX_BUFFER_VIEW view = given ? *given : (D3D12_INDEX_BUFFER_VIEW){0};

    run_command(
        list, GRAPHICS_COMMAND,
        (struct command){set_indices, .address = view.BufferLocation, .values = {view.SizeInBytes, view.Format}});
}

static void set_blend_factor(struct d3d12_list *list, const struct command *command)
{
    gpu_set_blend_factor(&list->encoder.state, command->reals);
}

void STDMETHODCALLTYPE d3d12_OMSetBlendFactor(struct d3d12_list *list, const FLOAT factor[4])
{
    struct command command = {set_blend_factor, .reals = {1, 1, 1, 1}};

    if (factor)
        memcpy(command.reals, factor, sizeof(command.reals));
    run_command(list, GRAPHICS_COMMAND, command);
}

static void set_stencil_reference(struct d3d12_list *list, const struct command *command)
{
    gpu_set_stencil_reference(&list->encoder.state, command->values[0], command->values[1]);
}

void STDMETHODCALLTYPE d3d12_OMSetStencilRef(struct d3d12_list *list, UINT reference)
{
    run_command(list, GRAPHICS_COMMAND, (struct command){set_stencil_reference, .values = {reference, reference}});
}

void STDMETHODCALLTYPE d3d12_OMSetFrontAndBackStencilRef(struct d3d12_list *list, UINT front, UINT back)
{
    run_command(list, GRAPHICS_COMMAND, (struct command){set_stencil_reference, .values = {front, back}});
}

/*
 * Dynamic state makes the list use a modified copy of its pipeline state, so SetPipelineState undoes it, as on Windows.
 */
struct changed_pipeline {
    struct d3d12_pipeline_state state;
    struct gpu_raster raster;
};

static struct changed_pipeline *copy_pipeline(struct d3d12_list *list)
{
    if (!list->state.pipeline || list->state.pipeline->compute)
        return NULL;

    struct changed_pipeline *copy = d3d12_allocator_keep(list->allocator, NEW(struct changed_pipeline));
    if (copy)
        memcpy(&copy->state, list->state.pipeline, sizeof(copy->state));
    else
        fail_command(list, OUT_OF_MEMORY);
    return copy;
}

static void set_depth_bias(struct d3d12_list *list, const struct command *command)
{
    struct changed_pipeline *copy = copy_pipeline(list);

    if (!copy)
        return;
    copy->raster = *copy->state.raster;
    copy->raster.desc.depth_bias = command->reals[0];
    copy->raster.desc.depth_bias_clamp = command->reals[1];
    copy->raster.desc.slope_bias = command->reals[2];
    copy->raster.static_part = copy->raster.static_part_with_bias;
    copy->state.raster = &copy->raster;
    set_pipeline(list, &(struct command){.object = &copy->state});
}

void STDMETHODCALLTYPE d3d12_RSSetDepthBias(struct d3d12_list *list, FLOAT bias, FLOAT clamp, FLOAT slope)
{
    run_command(list, GRAPHICS_COMMAND, (struct command){set_depth_bias, .reals = {bias, clamp, slope}});
}

static void set_strip_cut(struct d3d12_list *list, const struct command *command)
{
    struct changed_pipeline *copy = copy_pipeline(list);

    if (!copy)
        return;
    copy->state.graphics.restart = command->values[0] != D3D12_INDEX_BUFFER_STRIP_CUT_VALUE_DISABLED;
    set_pipeline(list, &(struct command){.object = &copy->state});
}

void STDMETHODCALLTYPE d3d12_IASetIndexBufferStripCutValue(struct d3d12_list *list,
                                                           D3D12_INDEX_BUFFER_STRIP_CUT_VALUE cut)
{
    run_command(list, GRAPHICS_COMMAND, (struct command){set_strip_cut, .values = {cut}});
}

/* NaN becomes zero. */
static float saturate(float value)
{
    return value > 0 ? MIN(value, 1) : 0;
}

static void set_depth_bounds(struct d3d12_list *list, const struct command *command)
{
    gpu_set_depth_bounds(&list->encoder.state, saturate(command->reals[0]), saturate(command->reals[1]));
}

void STDMETHODCALLTYPE d3d12_OMSetDepthBounds(struct d3d12_list *list, FLOAT low, FLOAT high)
{
    run_command(list, GRAPHICS_COMMAND, (struct command){set_depth_bounds, .reals = {low, high}});
}

static void set_heap(struct d3d12_list *list, const struct command *command)
{
    const struct d3d12_descriptor_heap *heap = command->object;

    if (list->encoder.state.heaps[heap->gpu->kind] == heap->gpu)
        return;
    gpu_set_heap(&list->encoder.state, heap->gpu);
    if (heap->side_table)
        list->state.side_table = heap->side_table->slice.address;
    list->state.roots[0].is_all_dirty = list->state.roots[1].is_all_dirty = true;
}

void STDMETHODCALLTYPE d3d12_SetDescriptorHeaps(struct d3d12_list *list, UINT count,
                                                struct d3d12_descriptor_heap *const *heaps)
{
    for (UINT i = 0; i < count; i++) {
        if (heaps && heaps[i] && heaps[i]->gpu)
            run_command(list, COMPUTE_COMMAND, (struct command){set_heap, .object = heaps[i]});
        else if (!heaps || heaps[i])
            fail_command(list, HEAP_NOT_VISIBLE);
    }
}
