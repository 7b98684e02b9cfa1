/* Clears a context's whole state, or re-emits all of it to the recorder. */
#include "d3d11/context/methods.h"

struct d3d11_state *d3d11_state_create(void)
{
    struct d3d11_state *state = memory_uninitialised(sizeof(*state));

    if (state)
        *state = (struct d3d11_state){D3D11_DEFAULT_STATE};
    return state;
}

static void clear_stage(struct d3d11_context *context, struct d3d11_stage *stage)
{
    d3d11_rebind(context, &stage->shader, NULL);
    d3d11_rebind(context, &stage->classes, NULL);
    for_each_bit (slot, stage->constant_slots) {
        d3d11_release_binding(context, (struct d3d11_child *)stage->constants[slot].buffer);
        stage->constants[slot] = (struct d3d11_cbuffer_binding){0};
    }
    for_each_bit (slot, stage->sampler_slots)
        d3d11_rebind(context, &stage->samplers[slot], NULL);
    for (unsigned slot = 0; slot < stage->srv_end; slot++)
        d3d11_rebind(context, &stage->views[slot], NULL);
    memset(stage, 0, offsetof(struct d3d11_stage, constants));
}

static void clear_uavs(struct d3d11_context *context, struct d3d11_uav_bindings *uavs)
{
    for_each_bit (slot, uavs->slots)
        d3d11_rebind(context, &uavs->views[slot], NULL);
    uavs->slots = 0;
}

void d3d11_clear_state(struct d3d11_context *context, struct d3d11_state *state)
{
    static const struct d3d11_state defaults = {D3D11_DEFAULT_STATE};
    void *const singles[] = {state->input_layout, state->indices, state->raster,   state->blend,
                             state->depth,        state->dsv,     state->predicate};

    for (size_t i = 0; i < COUNT_OF(singles); i++)
        d3d11_release_binding(context, singles[i]);
    for (unsigned slot = 0; slot < GPU_COLOUR_TARGETS; slot++)
        d3d11_release_binding(context, (struct d3d11_child *)state->targets[slot]);
    for (unsigned slot = 0; slot < SO_SLOTS; slot++)
        d3d11_release_binding(context, (struct d3d11_child *)state->so_targets[slot]);
    for_each_bit (slot, state->vertex_slots) {
        d3d11_release_binding(context, (struct d3d11_child *)state->vertices[slot].buffer);
        state->vertices[slot] = (struct d3d11_vertex_binding){0};
    }
    clear_uavs(context, &state->graphics_uavs);
    clear_uavs(context, &state->compute_uavs);
    for (unsigned stage = 0; stage < SHADER_STAGE_COUNT; stage++)
        clear_stage(context, &state->stages[stage]);
    memcpy(state, &defaults, offsetof(struct d3d11_state, vertices));
}

CONTEXT_METHOD(ClearState)
{
    D3D11_LOCK_OR_RETURN(context);
    d3d11_clear_state(context, context->state);
    gpu_record_reset(context->recorder);
    if (!d3d11_is_deferred(context))
        d3d11_collect_garbage(context);
}

/* Rebinds a slot's current object, so that a deferred context's new command list takes a reference to it. */
static void *rebind_current(struct d3d11_context *context, void *slot)
{
    return d3d11_rebind(context, slot, *(void **)slot);
}

static void emit_stage(struct d3d11_context *context, enum shader_stage index)
{
    struct d3d11_stage *stage = &context->state->stages[index];
    struct gpu_recorder *recorder = context->recorder;

    if (stage->shader)
        gpu_bind_shader(recorder, index, rebind_current(context, &stage->shader));
    if (stage->classes)
        gpu_bind_shader(recorder, index, rebind_current(context, &stage->classes));
    for_each_bit (slot, stage->constant_slots) {
        struct d3d11_cbuffer_binding *constants = &stage->constants[slot];

        gpu_bind_constant_buffer(recorder, index, slot, rebind_current(context, &constants->buffer),
                                 constants->first * CONSTANT_SIZE, constants->count * CONSTANT_SIZE);
    }
    for_each_bit (slot, stage->sampler_slots)
        gpu_bind_sampler(recorder, index, slot, rebind_current(context, &stage->samplers[slot]));
    for (unsigned slot = 0; slot < stage->srv_end; slot++) {
        if (stage->views[slot])
            gpu_bind_srv(recorder, index, slot, rebind_current(context, &stage->views[slot]));
    }
}

static void emit_uavs(struct d3d11_context *context, enum shader_stage stage)
{
    struct d3d11_uav_bindings *uavs = d3d11_stage_uavs(context->state, stage);

    for_each_bit (slot, uavs->slots)
        gpu_bind_uav(context->recorder, stage, slot, rebind_current(context, &uavs->views[slot]));
}

static void emit_outputs(struct d3d11_context *context)
{
    struct d3d11_state *state = context->state;

    for (unsigned slot = 0; slot < GPU_COLOUR_TARGETS; slot++)
        rebind_current(context, &state->targets[slot]);
    rebind_current(context, &state->dsv);
    d3d11_emit_render_targets(context);
    for (unsigned slot = 0; slot < SO_SLOTS; slot++) {
        if (rebind_current(context, &state->so_targets[slot]))
            d3d11_emit_so_target(context, slot);
    }
    emit_uavs(context, SHADER_PIXEL);
    emit_uavs(context, SHADER_COMPUTE);
}

void d3d11_emit_state(struct d3d11_context *context)
{
    struct d3d11_state *state = context->state;
    struct gpu_recorder *recorder = context->recorder;

    gpu_bind_vertex_layout(recorder, rebind_current(context, &state->input_layout));
    d3d11_emit_topology(context);
    gpu_bind_index_buffer(recorder, rebind_current(context, &state->indices), state->index_offset,
                          dxgi_index_size(state->index_format));
    for_each_bit (slot, state->vertex_slots) {
        struct d3d11_vertex_binding *vertices = &state->vertices[slot];

        gpu_bind_vertex_buffer(recorder, slot, rebind_current(context, &vertices->buffer), vertices->offset,
                               vertices->stride);
    }
    gpu_bind_raster(recorder, rebind_current(context, &state->raster));
    d3d11_emit_viewports(context);
    d3d11_emit_scissors(context);
    gpu_bind_blend(recorder, rebind_current(context, &state->blend), state->sample_mask);
    gpu_bind_blend_factor(recorder, state->blend_factor);
    gpu_bind_depth(recorder, rebind_current(context, &state->depth), state->stencil_reference & UINT8_MAX);
    emit_outputs(context);
    for (unsigned stage = 0; stage < SHADER_STAGE_COUNT; stage++)
        emit_stage(context, stage);
    rebind_current(context, &state->predicate);
    d3d11_resume_predicate(context);
}
