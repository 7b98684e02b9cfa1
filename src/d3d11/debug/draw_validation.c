/* The debug layer's validation of a draw or a dispatch: everything that it uses must be bound and must match. */
#include "base/text.h"
#include "d3d11/debug/debug.h"

struct validation {
    struct d3d11_device *device;
    struct d3d11_state *state;
    bool failed;
};

#define report_error(validation, ...) ((validation)->failed |= FAILED(reject_with((validation)->device, __VA_ARGS__)))

static const struct shader_info *info_of(const struct validation *validation, enum shader_stage stage)
{
    const struct d3d11_stage *bound = &validation->state->stages[stage];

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

static void check_view(struct validation *validation, enum shader_stage stage, const struct shader_resource *declared,
                       const struct d3d11_view *view)
{
    char letter = declared->kind == SHADER_SRV ? 't' : 'u';
    const struct gpu_view *gpu = view ? view->child.gpu : NULL;

    if (!gpu) {
        report_error(validation, letter == 't' ? DRAW_SRV_MISSING : DRAW_UAV_MISSING, "%c%u of the %s", letter,
                     declared->first, stage_name(stage));
    } else if (gpu->desc.dimension != declared->dimension) {
        report_error(validation, DRAW_VIEW_DIMENSION, "%c%u of the %s", letter, declared->first, stage_name(stage));
    } else if (declared->dimension == SHADER_RAW_BUFFER) {
        if (declared->stride != view->range.resource->desc.stride && !(view->desc.flags & D3D11_BUFFER_UAV_FLAG_RAW))
            report_error(validation, DRAW_VIEW_STRIDE, "%c%u of the %s", letter, declared->first, stage_name(stage));
        if (declared->has_counter && !gpu->counter)
            report_error(validation, DRAW_COUNTER_MISSING, "u%u of the %s", declared->first, stage_name(stage));
    } else if (scalar_of(gpu_format(view->desc.format)) != declared->scalar) {
        report_error(validation, DRAW_VIEW_TYPE, "%c%u of the %s", letter, declared->first, stage_name(stage));
    }
}

static void check_constants(struct validation *validation, enum shader_stage stage,
                            const struct shader_resource *declared)
{
    const struct d3d11_cbuffer_binding *bound = &validation->state->stages[stage].constants[declared->first];

    if (!bound->buffer)
        report_error(validation, DRAW_CONSTANTS_MISSING, "b%u of the %s", declared->first, stage_name(stage));
    else if (declared->declared_size > bound->count * CONSTANT_SIZE ||
             !range_fits((uint64_t)bound->first * CONSTANT_SIZE, declared->declared_size, bound->buffer->desc.width))
        report_error(validation, DRAW_CONSTANTS_TOO_SMALL, "b%u of the %s has %u bytes", declared->first,
                     stage_name(stage), declared->declared_size);
}

static void check_resources(struct validation *validation, enum shader_stage index)
{
    const struct shader_info *info = info_of(validation, index);
    const struct d3d11_stage *stage = &validation->state->stages[index];

    for (uint32_t i = 0; info && i < info->resource_count; i++) {
        const struct shader_resource *declared = &info->resources[i];

        if (declared->kind == SHADER_CBV && declared->first < CONSTANT_SLOTS)
            check_constants(validation, index, declared);
        else if (declared->kind == SHADER_SRV)
            check_view(validation, index, declared, stage->views[declared->first]);
        else if (declared->kind == SHADER_UAV)
            check_view(validation, index, declared, d3d11_stage_uavs(validation->state, index)->views[declared->first]);
        else if (declared->kind == SHADER_SAMPLER && !stage->samplers[declared->first])
            report_error(validation, DRAW_SAMPLER_MISSING, "s%u of the %s", declared->first, stage_name(index));
    }
}

static void check_vertices(struct validation *validation, const struct d3d11_work *work)
{
    const struct d3d11_input_layout *layout = validation->state->input_layout;
    uint32_t declared = info_of(validation, SHADER_VERTEX)->input_locations;

    if (declared && (!layout || declared & ~layout->locations))
        report_error(validation, DRAW_LAYOUT_MISSING, "registers %#x",
                     layout ? declared & ~layout->locations : declared);
    for_each_bit (slot, layout && declared ? layout->slots : 0) {
        const struct d3d11_vertex_binding *bound = &validation->state->vertices[slot];
        bool has_range = work->count && !work->is_indexed && !(layout->instanced_slots >> slot & 1);
        uint64_t last = (uint64_t)work->first + work->count - 1;

        if (!bound->buffer)
            report_error(validation, DRAW_VERTICES_MISSING, "slot %u", (unsigned)slot);
        else if (bound->stride && bound->stride < layout->slot_sizes[slot])
            report_error(validation, DRAW_STRIDE_TOO_SMALL, "slot %u", (unsigned)slot);
        else if (has_range &&
                 bound->offset + last * bound->stride + layout->slot_sizes[slot] > bound->buffer->desc.width)
            report_error(validation, DRAW_VERTICES_TOO_FEW, "slot %u", (unsigned)slot);
    }
}

static void check_indices(struct validation *validation, const struct d3d11_work *work)
{
    const struct d3d11_state *state = validation->state;
    uint64_t size = dxgi_index_size(state->index_format);

    if (!state->indices)
        report_error(validation, DRAW_INDICES_MISSING, "%u indices", work->count);
    else if (!range_fits(state->index_offset + work->first * size, work->count * size, state->indices->desc.width))
        report_error(validation, DRAW_INDICES_TOO_FEW, "%u from %u", work->count, work->first);
}

static void check_topology(struct validation *validation)
{
    const struct shader_info *hull = info_of(validation, SHADER_HULL);
    D3D11_PRIMITIVE_TOPOLOGY topology = validation->state->topology;
    int points = MAX((int)topology - D3D_PRIMITIVE_TOPOLOGY_1_CONTROL_POINT_PATCHLIST + 1, 0);

    if (topology == D3D_PRIMITIVE_TOPOLOGY_UNDEFINED)
        report_error(validation, DRAW_TOPOLOGY_MISSING, "IASetPrimitiveTopology");
    else if (!hull != !info_of(validation, SHADER_DOMAIN))
        report_error(validation, DRAW_HS_DS_MISMATCH, "only the %s", stage_name(hull ? SHADER_HULL : SHADER_DOMAIN));
    else if (hull ? points != hull->input_control_points : points && !info_of(validation, SHADER_GEOMETRY))
        report_error(validation, DRAW_PATCHES_WRONG, "topology %u", topology);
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

static void check_linkage(struct validation *validation, const struct shader_info *producer, enum shader_stage stage)
{
    const struct shader_signature *inputs = &info_of(validation, stage)->inputs;

    for (uint32_t i = 0; i < inputs->count; i++) {
        const struct shader_element *input = &inputs->elements[i], *output = find_output(producer, input);

        if (!output && input->system_value == D3D_NAME_UNDEFINED)
            report_error(validation, DRAW_SEMANTIC_MISSING, "%s %u of the %s", input->semantic, input->semantic_index,
                         stage_name(stage));
        else if (output && output->register_index != input->register_index)
            report_error(validation, DRAW_REGISTERS_DIFFER, "%s %u of the %s", input->semantic, input->semantic_index,
                         stage_name(stage));
    }
}

static void check_outputs(struct validation *validation)
{
    const struct d3d11_state *state = validation->state;
    const struct shader_info *pixel = info_of(validation, SHADER_PIXEL);
    const struct d3d11_shader *geometry = state->stages[SHADER_GEOMETRY].shader;

    if (!state->viewport_count && (pixel || state->dsv))
        report_error(validation, DRAW_VIEWPORT_MISSING, "RSSetViewports");
    for_each_bit (slot, geometry ? geometry->so_buffers : 0) {
        if (!state->so_targets[slot])
            report_error(validation, DRAW_SO_TARGET_MISSING, "slot %u", (unsigned)slot);
    }
    for (uint32_t i = 0; pixel && i < pixel->outputs.count; i++) {
        const struct shader_element *output = &pixel->outputs.elements[i];
        UINT slot = output->register_index;

        if (slot >= GPU_COLOUR_TARGETS)
            continue;
        if (!state->targets[slot])
            report_error(validation, DRAW_RTV_MISSING, "slot %u", slot);
        else if (scalar_of(gpu_format(state->targets[slot]->desc.format)) != output->scalar)
            report_error(validation, DRAW_RTV_TYPE, "slot %u", slot);
    }
}

static void check_draw(struct validation *validation, const struct d3d11_work *work)
{
    const struct shader_info *producer = info_of(validation, SHADER_VERTEX);

    check_topology(validation);
    check_vertices(validation, work);
    if (work->is_indexed)
        check_indices(validation, work);
    for (unsigned stage = SHADER_VERTEX; stage < SHADER_GRAPHICS_STAGE_COUNT; stage++) {
        const struct shader_info *info = info_of(validation, stage);

        /*
         * A stream-output geometry shader made from an earlier stage's bytecode is a pass-through, with nothing to
         * check.
         */
        if (!info || info->stage != stage)
            continue;
        check_resources(validation, stage);
        if (stage != SHADER_VERTEX)
            check_linkage(validation, producer, stage);
        producer = info;
    }
    check_outputs(validation);
}

bool d3d11_validate_work(struct d3d11_context *context, const struct d3d11_work *work)
{
    struct validation validation = {context->child.device, context->state, false};
    enum shader_stage first = work->is_dispatch ? SHADER_COMPUTE : SHADER_VERTEX;

    if (!info_of(&validation, first))
        report_error(&validation, DRAW_SHADER_MISSING, "%s", stage_name(first));
    else if (work->is_dispatch)
        check_resources(&validation, SHADER_COMPUTE);
    else
        check_draw(&validation, work);
    return !validation.failed;
}
