/*
 * Windows' rules for a resource that is bound twice. Binding an output unbinds every input and every other output that
 * overlaps it, in graphics and compute alike; an input that overlaps an output is bound as NULL.
 */
#include "d3d11/context/context.h"

static bool view_overlaps(const struct d3d11_view *view, const struct d3d11_range *range)
{
    return view && d3d11_ranges_overlap(&view->range, range);
}

static bool uavs_overlap(const struct d3d11_uav_bindings *uavs, const struct d3d11_range *range)
{
    for_each_bit (slot, uavs->slots) {
        if (view_overlaps(uavs->views[slot], range))
            return true;
    }
    return false;
}

bool d3d11_is_bound_as_output(struct d3d11_state *state, const struct d3d11_range *range)
{
    UINT binds = range->resource->binds;

    if (binds & D3D11_BIND_DEPTH_STENCIL)
        return view_overlaps(state->dsv, range);
    for (unsigned slot = 0; binds & D3D11_BIND_RENDER_TARGET && slot < GPU_COLOUR_TARGETS; slot++) {
        if (view_overlaps(state->targets[slot], range))
            return true;
    }
    for (unsigned slot = 0; binds & D3D11_BIND_STREAM_OUTPUT && slot < SO_SLOTS; slot++) {
        if (state->so_targets[slot] == range->resource)
            return true;
    }
    return binds & D3D11_BIND_UNORDERED_ACCESS &&
           (uavs_overlap(&state->graphics_uavs, range) || uavs_overlap(&state->compute_uavs, range));
}

static void unbind_srvs(struct d3d11_context *context, enum shader_stage index, const struct d3d11_range *range)
{
    struct d3d11_stage *stage = &context->state->stages[index];

    for (unsigned word = 0; word < COUNT_OF(stage->hazard_srvs); word++) {
        for_each_bit (bit, stage->hazard_srvs[word]) {
            unsigned slot = word * 64 + bit;
            struct d3d11_view **view = &stage->views[slot];

            if (view_overlaps(*view, range)) {
                warn_with(context->child.device, OUTPUT_IS_INPUT, "slot %u of the %s", slot,
                          d3d11_kind_name(KIND_VERTEX_SHADER + index));
                gpu_bind_srv(context->recorder, index, slot, d3d11_rebind(context, view, NULL));
            }
            if (!*view || !(*view)->child.may_be_output)
                stage->hazard_srvs[word] &= ~(1ull << bit);
        }
    }
}

void d3d11_unbind_inputs(struct d3d11_context *context, const struct d3d11_range *range)
{
    struct d3d11_state *state = context->state;
    const struct d3d11_resource *resource = range->resource;

    for (unsigned stage = 0; resource->binds & D3D11_BIND_SHADER_RESOURCE && stage < SHADER_STAGE_COUNT; stage++)
        unbind_srvs(context, stage, range);
    for_each_bit (slot, resource->binds & D3D11_BIND_VERTEX_BUFFER ? state->vertex_slots : 0) {
        if (state->vertices[slot].buffer != resource)
            continue;
        warn_with(context->child.device, OUTPUT_IS_INPUT, "vertex slot %u", (unsigned)slot);
        gpu_bind_vertex_buffer(context->recorder, slot, d3d11_rebind(context, &state->vertices[slot].buffer, NULL), 0,
                               0);
    }
    if (state->indices == resource) {
        warn_with(context->child.device, OUTPUT_IS_INPUT, "the index buffer");
        gpu_bind_index_buffer(context->recorder, d3d11_rebind(context, &state->indices, NULL), 0, sizeof(uint16_t));
    }
}

static void unbind_uavs(struct d3d11_context *context, enum shader_stage stage, const struct d3d11_range *range,
                        const void *except_slot)
{
    struct d3d11_uav_bindings *uavs = d3d11_stage_uavs(context->state, stage);

    for_each_bit (slot, uavs->slots) {
        if (&uavs->views[slot] == except_slot || !view_overlaps(uavs->views[slot], range))
            continue;
        uavs->slots &= ~(1ull << slot);
        gpu_bind_uav(context->recorder, stage, slot, d3d11_rebind(context, &uavs->views[slot], NULL));
    }
}

void d3d11_unbind_outputs(struct d3d11_context *context, const struct d3d11_range *range, const void *except_slot)
{
    struct d3d11_state *state = context->state;
    UINT binds = range->resource->binds;
    bool targets_changed = false;

    for (unsigned slot = 0; binds & D3D11_BIND_RENDER_TARGET && slot < GPU_COLOUR_TARGETS; slot++) {
        if (&state->targets[slot] != except_slot && view_overlaps(state->targets[slot], range)) {
            d3d11_rebind(context, &state->targets[slot], NULL);
            targets_changed = true;
        }
    }
    if (targets_changed)
        d3d11_emit_render_targets(context);
    for (unsigned slot = 0; binds & D3D11_BIND_STREAM_OUTPUT && slot < SO_SLOTS; slot++) {
        if (&state->so_targets[slot] != except_slot && state->so_targets[slot] == range->resource) {
            d3d11_rebind(context, &state->so_targets[slot], NULL);
            d3d11_emit_so_target(context, slot);
        }
    }
    if (binds & D3D11_BIND_UNORDERED_ACCESS) {
        unbind_uavs(context, SHADER_PIXEL, range, except_slot);
        unbind_uavs(context, SHADER_COMPUTE, range, except_slot);
    }
}
