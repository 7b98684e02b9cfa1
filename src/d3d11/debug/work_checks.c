/* The debug layer's validation of a draw or a dispatch: everything that it uses must be bound and must match. */
#include "base/text.h"
#include "d3d11/debug/debug.h"

struct inspection {
    struct d3d11_device *device;
    struct d3d11_state *state;
    bool failed;
};

#define complain(inspection, ...) ((inspection)->failed |= FAILED(reject_with((inspection)->device, __VA_ARGS__)))

static const struct shader_info *info_of(const struct inspection *inspection, enum shader_stage stage)
{
    const struct d3d11_stage *bound = &inspection->state->stages[stage];

    if (bound->classes)
        return gpu_shader_info(bound->classes->child.gpu);
    return bound->shader ? shader_info(bound->shader->program) : NULL;
}

static const char *stage_name(enum shader_stage stage)
{
    return d3d11_kind_name(KIND_VERTEX_SHADER + stage);
}

static enum shader_scalar scalar_of(const struct gpu_format *format)
{
    return format->number == GPU_UINT ? SHADER_UINT : format->number == GPU_SINT ? SHADER_SINT : SHADER_FLOAT;
}

static void check_view(struct inspection *inspection, enum shader_stage stage, const struct shader_resource *wanted,
                       const struct d3d11_view *view)
{
    char letter = wanted->kind == SHADER_READ_ONLY ? 't' : 'u';
    const struct gpu_view *gpu = view ? view->child.gpu : NULL;

    if (!gpu) {
        complain(inspection, letter == 't' ? DRAW_VIEW_MISSING : DRAW_STORAGE_MISSING, "%c%u of the %s", letter,
                 wanted->first, stage_name(stage));
    } else if (gpu->desc.dimension != wanted->dimension) {
        complain(inspection, DRAW_VIEW_DIMENSION, "%c%u of the %s", letter, wanted->first, stage_name(stage));
    } else if (wanted->dimension == SHADER_RAW_BUFFER) {
        if (wanted->stride != view->range.resource->desc.stride && !(view->desc.flags & D3D11_BUFFER_UAV_FLAG_RAW))
            complain(inspection, DRAW_VIEW_STRIDE, "%c%u of the %s", letter, wanted->first, stage_name(stage));
        if (wanted->has_counter && !gpu->counter)
            complain(inspection, DRAW_COUNTER_MISSING, "u%u of the %s", wanted->first, stage_name(stage));
    } else if (scalar_of(gpu_format(view->desc.format)) != wanted->scalar) {
        complain(inspection, DRAW_VIEW_TYPE, "%c%u of the %s", letter, wanted->first, stage_name(stage));
    }
}

static void check_constants(struct inspection *inspection, enum shader_stage stage,
                            const struct shader_resource *wanted)
{
    const struct d3d11_constants *bound = &inspection->state->stages[stage].constants[wanted->first];

    if (!bound->buffer)
        complain(inspection, DRAW_CONSTANTS_MISSING, "b%u of the %s", wanted->first, stage_name(stage));
    else if (wanted->declared_size > bound->count * CONSTANT_SIZE ||
             !range_fits((uint64_t)bound->first * CONSTANT_SIZE, wanted->declared_size, bound->buffer->desc.width))
        complain(inspection, DRAW_CONSTANTS_TOO_SMALL, "b%u of the %s has %u bytes", wanted->first, stage_name(stage),
                 wanted->declared_size);
}

static void check_resources(struct inspection *inspection, enum shader_stage index)
{
    const struct shader_info *info = info_of(inspection, index);
    const struct d3d11_stage *stage = &inspection->state->stages[index];

    for (uint32_t i = 0; info && i < info->resource_count; i++) {
        const struct shader_resource *wanted = &info->resources[i];

        if (wanted->kind == SHADER_CONSTANT_BUFFER && wanted->first < CONSTANT_SLOTS)
            check_constants(inspection, index, wanted);
        else if (wanted->kind == SHADER_READ_ONLY)
            check_view(inspection, index, wanted, stage->views[wanted->first]);
        else if (wanted->kind == SHADER_READ_WRITE)
            check_view(inspection, index, wanted, d3d11_storage_of(inspection->state, index)->views[wanted->first]);
        else if (wanted->kind == SHADER_SAMPLER && !stage->samplers[wanted->first])
            complain(inspection, DRAW_SAMPLER_MISSING, "s%u of the %s", wanted->first, stage_name(index));
    }
}

static void check_vertices(struct inspection *inspection, const struct d3d11_work *work)
{
    const struct d3d11_input_layout *layout = inspection->state->input_layout;
    uint32_t wanted = info_of(inspection, SHADER_VERTEX)->input_locations;

    if (wanted && (!layout || wanted & ~layout->locations))
        complain(inspection, DRAW_LAYOUT_MISSING, "registers %#x", layout ? wanted & ~layout->locations : wanted);
    for_each_bit (slot, layout && wanted ? layout->slots : 0) {
        const struct d3d11_vertices *bound = &inspection->state->vertices[slot];
        bool has_range = work->count && !work->is_indexed && !(layout->instanced_slots >> slot & 1);
        uint64_t last = (uint64_t)work->first + work->count - 1;

        if (!bound->buffer)
            complain(inspection, DRAW_VERTICES_MISSING, "slot %u", (unsigned)slot);
        else if (bound->stride && bound->stride < layout->slot_sizes[slot])
            complain(inspection, DRAW_STRIDE_TOO_SMALL, "slot %u", (unsigned)slot);
        else if (has_range &&
                 bound->offset + last * bound->stride + layout->slot_sizes[slot] > bound->buffer->desc.width)
            complain(inspection, DRAW_VERTICES_TOO_FEW, "slot %u", (unsigned)slot);
    }
}

static void check_indices(struct inspection *inspection, const struct d3d11_work *work)
{
    const struct d3d11_state *state = inspection->state;
    uint64_t size = dxgi_index_size(state->index_format);

    if (!state->indices)
        complain(inspection, DRAW_INDICES_MISSING, "%u indices", work->count);
    else if (!range_fits(state->index_offset + work->first * size, work->count * size, state->indices->desc.width))
        complain(inspection, DRAW_INDICES_TOO_FEW, "%u from %u", work->count, work->first);
}

static void check_topology(struct inspection *inspection)
{
    const struct shader_info *hull = info_of(inspection, SHADER_HULL);
    D3D11_PRIMITIVE_TOPOLOGY topology = inspection->state->topology;
    int points = MAX((int)topology - D3D_PRIMITIVE_TOPOLOGY_1_CONTROL_POINT_PATCHLIST + 1, 0);

    if (topology == D3D_PRIMITIVE_TOPOLOGY_UNDEFINED)
        complain(inspection, DRAW_TOPOLOGY_MISSING, "IASetPrimitiveTopology");
    else if (!hull != !info_of(inspection, SHADER_DOMAIN))
        complain(inspection, DRAW_HALF_TESSELLATION, "only the %s", stage_name(hull ? SHADER_HULL : SHADER_DOMAIN));
    else if (hull ? points != hull->input_control_points : points && !info_of(inspection, SHADER_GEOMETRY))
        complain(inspection, DRAW_PATCHES_WRONG, "topology %u", topology);
}

static const struct shader_element *find_output(const struct shader_info *producer, const struct shader_element *input)
{
    for (uint32_t i = 0; i < producer->outputs.count; i++) {
        const struct shader_element *output = &producer->outputs.elements[i];

        if (output->semantic_index == input->semantic_index && text_equals(output->semantic, input->semantic))
            return output;
    }
    return NULL;
}

static void check_link(struct inspection *inspection, const struct shader_info *producer, enum shader_stage stage)
{
    const struct shader_signature *inputs = &info_of(inspection, stage)->inputs;

    for (uint32_t i = 0; i < inputs->count; i++) {
        const struct shader_element *input = &inputs->elements[i], *output = find_output(producer, input);

        if (!output && input->system_value == D3D_NAME_UNDEFINED)
            complain(inspection, DRAW_SEMANTIC_MISSING, "%s %u of the %s", input->semantic, input->semantic_index,
                     stage_name(stage));
        else if (output && output->register_index != input->register_index)
            complain(inspection, DRAW_REGISTERS_DIFFER, "%s %u of the %s", input->semantic, input->semantic_index,
                     stage_name(stage));
    }
}

static void check_outputs(struct inspection *inspection)
{
    const struct d3d11_state *state = inspection->state;
    const struct shader_info *pixel = info_of(inspection, SHADER_PIXEL);
    const struct d3d11_shader *geometry = state->stages[SHADER_GEOMETRY].shader;

    if (!state->viewport_count && (pixel || state->depth_target))
        complain(inspection, DRAW_VIEWPORT_MISSING, "RSSetViewports");
    for_each_bit (slot, geometry ? geometry->stream_buffers : 0) {
        if (!state->stream_targets[slot])
            complain(inspection, DRAW_STREAM_TARGET_MISSING, "slot %u", (unsigned)slot);
    }
    for (uint32_t i = 0; pixel && i < pixel->outputs.count; i++) {
        const struct shader_element *output = &pixel->outputs.elements[i];
        UINT slot = output->register_index;

        if (slot >= GPU_COLOUR_TARGETS)
            continue;
        if (!state->targets[slot])
            complain(inspection, DRAW_TARGET_MISSING, "slot %u", slot);
        else if (scalar_of(gpu_format(state->targets[slot]->desc.format)) != output->scalar)
            complain(inspection, DRAW_TARGET_TYPE, "slot %u", slot);
    }
}

static void check_draw(struct inspection *inspection, const struct d3d11_work *work)
{
    const struct shader_info *producer = info_of(inspection, SHADER_VERTEX);

    check_topology(inspection);
    check_vertices(inspection, work);
    if (work->is_indexed)
        check_indices(inspection, work);
    for (unsigned stage = SHADER_VERTEX; stage < SHADER_GRAPHICS_STAGE_COUNT; stage++) {
        const struct shader_info *info = info_of(inspection, stage);

        /*
         * A stream-output geometry shader made from an earlier stage's bytecode is a pass-through, with nothing to
         * check.
         */
        if (!info || info->stage != stage)
            continue;
        check_resources(inspection, stage);
        if (stage != SHADER_VERTEX)
            check_link(inspection, producer, stage);
        producer = info;
    }
    check_outputs(inspection);
}

bool d3d11_check_work(struct d3d11_context *context, const struct d3d11_work *work)
{
    struct inspection inspection = {context->child.device, context->state, false};
    enum shader_stage first = work->is_dispatch ? SHADER_COMPUTE : SHADER_VERTEX;

    if (!info_of(&inspection, first))
        complain(&inspection, DRAW_SHADER_MISSING, "%s", stage_name(first));
    else if (work->is_dispatch)
        check_resources(&inspection, SHADER_COMPUTE);
    else
        check_draw(&inspection, work);
    return !inspection.failed;
}
