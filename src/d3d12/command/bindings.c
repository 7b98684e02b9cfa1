/* The state of a list, and its root arguments. These are the commands that a bundle can hold too. */
#include "d3d12/command/list.h"

#include "d3d12/command/bundle.h"
#include "d3d12/resource/descriptors.h"

#include <string.h>

static void set_pipeline(struct d3d12_list *list, const struct command *command)
{
    const struct d3d12_pipeline_state *state = command->object;
    struct gpu_encoder *encoder = &list->encoder;

    if (state == list->pipeline)
        return;
    list->pipeline = state;
    if (!state || state->compute)
        return;
    memcpy((void *)encoder->state.shaders, (const void *)state->graphics.shaders, sizeof(state->graphics.shaders));
    encoder->state.blend = state->graphics.blend;
    encoder->state.depth = state->graphics.depth;
    encoder->state.sample_mask = state->graphics.sample_mask;
    encoder->state.restart = state->graphics.restart;
    encoder->vertex_layout = state->graphics.layout;
    gpu_encoder_set_raster(encoder, state->raster);
    encoder->dirty |= GPU_DIRTY_PIPELINE;
    if (list->samples != state->samples)
        list->roots[VK_PIPELINE_BIND_POINT_GRAPHICS].needs_all = true;
    list->samples = state->samples;
}

void STDMETHODCALLTYPE d3d12_SetPipelineState(struct d3d12_list *list, struct d3d12_pipeline_state *state)
{
    run_command(list, COMPUTE_COMMAND, (struct command){set_pipeline, .object = state});
}

static void set_topology(struct d3d12_list *list, const struct command *command)
{
    static const uint8_t topologies[] = {
        [D3D_PRIMITIVE_TOPOLOGY_POINTLIST] = 1 + VK_PRIMITIVE_TOPOLOGY_POINT_LIST,
        [D3D_PRIMITIVE_TOPOLOGY_LINELIST] = 1 + VK_PRIMITIVE_TOPOLOGY_LINE_LIST,
        [D3D_PRIMITIVE_TOPOLOGY_LINESTRIP] = 1 + VK_PRIMITIVE_TOPOLOGY_LINE_STRIP,
        [D3D_PRIMITIVE_TOPOLOGY_TRIANGLELIST] = 1 + VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST,
        [D3D_PRIMITIVE_TOPOLOGY_TRIANGLESTRIP] = 1 + VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP,
        [D3D_PRIMITIVE_TOPOLOGY_TRIANGLEFAN] = 1 + VK_PRIMITIVE_TOPOLOGY_TRIANGLE_FAN,
        [D3D_PRIMITIVE_TOPOLOGY_LINELIST_ADJ] = 1 + VK_PRIMITIVE_TOPOLOGY_LINE_LIST_WITH_ADJACENCY,
        [D3D_PRIMITIVE_TOPOLOGY_LINESTRIP_ADJ] = 1 + VK_PRIMITIVE_TOPOLOGY_LINE_STRIP_WITH_ADJACENCY,
        [D3D_PRIMITIVE_TOPOLOGY_TRIANGLELIST_ADJ] = 1 + VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST_WITH_ADJACENCY,
        [D3D_PRIMITIVE_TOPOLOGY_TRIANGLESTRIP_ADJ] = 1 + VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP_WITH_ADJACENCY,
    }; /* one more, so that the gaps become the value for none */
    UINT given = command->values[0], points = given - D3D_PRIMITIVE_TOPOLOGY_1_CONTROL_POINT_PATCHLIST + 1;
    bool is_patch = points >= 1 && points <= D3D12_IA_PATCH_MAX_CONTROL_POINT_COUNT;
    struct gpu_pipeline_state *state = &list->encoder.state;

    state->control_points = is_patch ? points : 0;
    state->topology =
        is_patch ? VK_PRIMITIVE_TOPOLOGY_PATCH_LIST : (given < COUNT_OF(topologies) ? topologies[given] : 0) - 1;
    list->encoder.dirty |= GPU_DIRTY_PIPELINE;
}

void STDMETHODCALLTYPE d3d12_IASetPrimitiveTopology(struct d3d12_list *list, D3D12_PRIMITIVE_TOPOLOGY topology)
{
    run_command(list, GRAPHICS_COMMAND, (struct command){set_topology, .values = {topology}});
}

struct gpu_slice d3d12_list_find(struct d3d12_list *list, D3D12_GPU_VIRTUAL_ADDRESS address, uint64_t *size)
{
    struct known_buffer *known = list->known_buffers;

    while (known < list->known_buffers + KNOWN_BUFFERS && address - known->slice.address >= known->size)
        known++;
    if (UNLIKELY(known == list->known_buffers + KNOWN_BUFFERS)) {
        known = &list->known_buffers[list->next_known_buffer++ % KNOWN_BUFFERS];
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
    struct gpu_slice slice = d3d12_list_find(list, size ? command->address : 0, &size);

    gpu_encoder_set_vertices(&list->encoder, command->values[0], slice.buffer, slice.offset, size,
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
    struct gpu_slice slice = d3d12_list_find(list, size ? command->address & whole : 0, &size);

    encoder->indices.buffer = slice.buffer;
    encoder->indices.offset = slice.offset;
    encoder->indices.size = size;
    encoder->indices.type = is_wide ? VK_INDEX_TYPE_UINT32 : VK_INDEX_TYPE_UINT16;
    encoder->dirty |= GPU_DIRTY_INDICES;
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
    memcpy(list->encoder.blend_factor, command->reals, sizeof(list->encoder.blend_factor));
    list->encoder.dirty |= GPU_DIRTY_BLEND_FACTOR;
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
    list->encoder.stencil_reference = command->values[0];
    list->encoder.back_stencil_change = command->values[0] ^ command->values[1];
    list->encoder.dirty |= GPU_DIRTY_STENCIL_REFERENCE;
}

void STDMETHODCALLTYPE d3d12_OMSetStencilRef(struct d3d12_list *list, UINT reference)
{
    run_command(list, GRAPHICS_COMMAND, (struct command){set_stencil_reference, .values = {reference, reference}});
}

void STDMETHODCALLTYPE d3d12_OMSetFrontAndBackStencilRef(struct d3d12_list *list, UINT front, UINT back)
{
    run_command(list, GRAPHICS_COMMAND, (struct command){set_stencil_reference, .values = {front, back}});
}

/* Dynamic state makes the list use a changed copy of its pipeline, so setting any pipeline undoes it, as on Windows. */
struct changed_pipeline {
    struct d3d12_pipeline_state state;
    struct gpu_raster raster;
};

static struct changed_pipeline *copy_pipeline(struct d3d12_list *list)
{
    if (!list->pipeline || list->pipeline->compute)
        return NULL;

    struct changed_pipeline *copy = d3d12_allocator_keep(list->allocator, NEW(struct changed_pipeline));
    if (copy)
        memcpy(&copy->state, list->pipeline, sizeof(copy->state));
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
    copy->raster.shape = copy->raster.biased_shape;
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

static void set_depth_bounds(struct d3d12_list *list, const struct command *command)
{
    for (size_t i = 0; i < COUNT_OF(list->encoder.depth_bounds); i++)
        list->encoder.depth_bounds[i] = command->reals[i] > 0 ? MIN(command->reals[i], 1) : 0;
    list->encoder.dirty |= GPU_DIRTY_DEPTH_BOUNDS;
}

void STDMETHODCALLTYPE d3d12_OMSetDepthBounds(struct d3d12_list *list, FLOAT low, FLOAT high)
{
    run_command(list, GRAPHICS_COMMAND, (struct command){set_depth_bounds, .reals = {low, high}});
}

static void set_heap(struct d3d12_list *list, const struct command *command)
{
    const struct d3d12_descriptor_heap *heap = command->object;

    if (list->encoder.heaps[heap->gpu->kind] == heap->gpu)
        return;
    list->encoder.heaps[heap->gpu->kind] = heap->gpu;
    list->encoder.dirty |= GPU_DIRTY_HEAPS;
    if (heap->side_table)
        list->side_table = heap->side_table->slice.address;
    list->roots[0].needs_all = list->roots[1].needs_all = true;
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

/* A root descriptor that was never set reads zeros rather than address zero. */
static void set_signature(struct d3d12_list *list, const struct command *command)
{
    const struct d3d12_root_signature *signature = command->object;
    struct root_arguments *root = &list->roots[command->values[0]];
    VkDeviceAddress zeros = gpu_zeros_address(list->encoder.device);

    if (root->signature == signature)
        return;
    root->signature = signature;
    root->needs_all = true;
    for (UINT i = 0; signature && i < signature->parameter_count; i++) {
        uint32_t *words = &root->words[signature->places[i].word];
        if (signature->places[i].type == D3D12_ROOT_PARAMETER_TYPE_CBV && !words[0] && !words[1])
            memcpy(words, &zeros, sizeof(zeros));
    }
}

/* values: the bind point, the parameter, the first word within it, and the number of words at `data`. */
static inline void set_argument(struct d3d12_list *list, const struct command *command)
{
    struct root_arguments *root = &list->roots[command->values[0]];
    UINT index = command->values[1], count = command->values[3];

    if (UNLIKELY(!root->signature || index >= root->signature->parameter_count ||
                 !range_fits(command->values[2], count, root->signature->places[index].size))) {
        fail_command(list, ROOT_ARGUMENT_INVALID);
        return;
    }
    uint32_t first = root->signature->places[index].word + command->values[2];
    memcpy(&root->words[first], command->data, count * sizeof(uint32_t));
    root->first_changed = MIN(root->first_changed, first);
    root->end_changed = MAX(root->end_changed, first + count);
}

static inline void run_argument(struct d3d12_list *list, VkPipelineBindPoint point, UINT index, UINT first, UINT count,
                                const void *data)
{
    if (UNLIKELY(count > ROOT_WORD_LIMIT || (count && !data)))
        fail_command(list, ROOT_ARGUMENT_INVALID);
    else if (count)
        run_command(list, point == VK_PIPELINE_BIND_POINT_COMPUTE ? COMPUTE_COMMAND : GRAPHICS_COMMAND,
                    (struct command){set_argument, .data = data, .data_size = count * sizeof(uint32_t),
                                     .values = {point, index, first, count}});
}

#define DEFINE_ROOT_METHODS(Name, point, class) \
    void STDMETHODCALLTYPE d3d12_Set##Name##RootSignature(struct d3d12_list *list, \
                                                          struct d3d12_root_signature *signature) \
    { \
        run_command(list, class, (struct command){set_signature, .object = signature, .values = {point}}); \
    } \
    void STDMETHODCALLTYPE d3d12_Set##Name##RootDescriptorTable(struct d3d12_list *list, UINT index, \
                                                                D3D12_GPU_DESCRIPTOR_HANDLE table) \
    { \
        run_argument(list, point, index, 0, 1, &(uint32_t){(uint32_t)table.ptr >> DESCRIPTOR_SHIFT}); \
    } \
    void STDMETHODCALLTYPE d3d12_Set##Name##Root32BitConstant(struct d3d12_list *list, UINT index, UINT value, \
                                                              UINT first) \
    { \
        run_argument(list, point, index, first, 1, &value); \
    } \
    void STDMETHODCALLTYPE d3d12_Set##Name##Root32BitConstants(struct d3d12_list *list, UINT index, UINT count, \
                                                               const void *values, UINT first) \
    { \
        run_argument(list, point, index, first, count, values); \
    } \
    void STDMETHODCALLTYPE d3d12_Set##Name##RootView(struct d3d12_list *list, UINT index, \
                                                     D3D12_GPU_VIRTUAL_ADDRESS address) \
    { \
        if (UNLIKELY(!address)) \
            address = gpu_zeros_address(list->encoder.device); \
        run_argument(list, point, index, 0, 2, &address); \
    }

DEFINE_ROOT_METHODS(Graphics, VK_PIPELINE_BIND_POINT_GRAPHICS, GRAPHICS_COMMAND)
DEFINE_ROOT_METHODS(Compute, VK_PIPELINE_BIND_POINT_COMPUTE, COMPUTE_COMMAND)
