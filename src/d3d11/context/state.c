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
        d3d11_let_go(context, (struct d3d11_child *)stage->constants[slot].buffer);
        stage->constants[slot] = (struct d3d11_constants){0};
    }
    for_each_bit (slot, stage->sampler_slots)
        d3d11_rebind(context, &stage->samplers[slot], NULL);
    for (unsigned slot = 0; slot < stage->view_end; slot++)
        d3d11_rebind(context, &stage->views[slot], NULL);
    memset(stage, 0, offsetof(struct d3d11_stage, constants));
}

static void clear_storage(struct d3d11_context *context, struct d3d11_storage *storage)
{
    for_each_bit (slot, storage->slots)
        d3d11_rebind(context, &storage->views[slot], NULL);
    storage->slots = 0;
}

void d3d11_clear_state(struct d3d11_context *context, struct d3d11_state *state)
{
    static const struct d3d11_state defaults = {D3D11_DEFAULT_STATE};
    void *const singles[] = {state->input_layout, state->indices,      state->raster,   state->blend,
                             state->depth,        state->depth_target, state->predicate};

    for (size_t i = 0; i < COUNT_OF(singles); i++)
        d3d11_let_go(context, singles[i]);
    for (unsigned slot = 0; slot < GPU_COLOUR_TARGETS; slot++)
        d3d11_let_go(context, (struct d3d11_child *)state->targets[slot]);
    for (unsigned slot = 0; slot < STREAM_SLOTS; slot++)
        d3d11_let_go(context, (struct d3d11_child *)state->stream_targets[slot]);
    for_each_bit (slot, state->vertex_slots) {
        d3d11_let_go(context, (struct d3d11_child *)state->vertices[slot].buffer);
        state->vertices[slot] = (struct d3d11_vertices){0};
    }
    clear_storage(context, &state->graphics_storage);
    clear_storage(context, &state->compute_storage);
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
        d3d11_collect(context);
}

/* Rebinds a slot's current object, so that a deferred context's new command list takes a reference to it. */
static void *keep_again(struct d3d11_context *context, void *slot)
{
    return d3d11_rebind(context, slot, *(void **)slot);
}

static void send_stage(struct d3d11_context *context, enum shader_stage index)
{
    struct d3d11_stage *stage = &context->state->stages[index];
    struct gpu_recorder *recorder = context->recorder;

    if (stage->shader)
        gpu_bind_shader(recorder, index, keep_again(context, &stage->shader));
    if (stage->classes)
        gpu_bind_shader(recorder, index, keep_again(context, &stage->classes));
    for_each_bit (slot, stage->constant_slots) {
        struct d3d11_constants *constants = &stage->constants[slot];

        gpu_bind_constants(recorder, index, slot, keep_again(context, &constants->buffer),
                           constants->first * CONSTANT_SIZE, constants->count * CONSTANT_SIZE);
    }
    for_each_bit (slot, stage->sampler_slots)
        gpu_bind_sampler(recorder, index, slot, keep_again(context, &stage->samplers[slot]));
    for (unsigned slot = 0; slot < stage->view_end; slot++) {
        if (stage->views[slot])
            gpu_bind_view(recorder, index, slot, keep_again(context, &stage->views[slot]));
    }
}

static void send_storage(struct d3d11_context *context, enum shader_stage stage)
{
    struct d3d11_storage *storage = d3d11_storage_of(context->state, stage);

    for_each_bit (slot, storage->slots)
        gpu_bind_storage(context->recorder, stage, slot, keep_again(context, &storage->views[slot]));
}

static void send_outputs(struct d3d11_context *context)
{
    struct d3d11_state *state = context->state;

    for (unsigned slot = 0; slot < GPU_COLOUR_TARGETS; slot++)
        keep_again(context, &state->targets[slot]);
    keep_again(context, &state->depth_target);
    d3d11_send_targets(context);
    for (unsigned slot = 0; slot < STREAM_SLOTS; slot++) {
        if (keep_again(context, &state->stream_targets[slot]))
            d3d11_send_stream_target(context, slot);
    }
    send_storage(context, SHADER_PIXEL);
    send_storage(context, SHADER_COMPUTE);
}

void d3d11_send_state(struct d3d11_context *context)
{
    struct d3d11_state *state = context->state;
    struct gpu_recorder *recorder = context->recorder;

    gpu_bind_vertex_layout(recorder, keep_again(context, &state->input_layout));
    d3d11_send_topology(context);
    gpu_bind_indices(recorder, keep_again(context, &state->indices), state->index_offset,
                     dxgi_index_size(state->index_format));
    for_each_bit (slot, state->vertex_slots) {
        struct d3d11_vertices *vertices = &state->vertices[slot];

        gpu_bind_vertices(recorder, slot, keep_again(context, &vertices->buffer), vertices->offset, vertices->stride);
    }
    gpu_bind_raster(recorder, keep_again(context, &state->raster));
    d3d11_send_viewports(context);
    d3d11_send_scissors(context);
    gpu_bind_blend(recorder, keep_again(context, &state->blend), state->sample_mask);
    gpu_bind_blend_factor(recorder, state->blend_factor);
    gpu_bind_depth(recorder, keep_again(context, &state->depth), state->stencil_reference & UINT8_MAX);
    send_outputs(context);
    for (unsigned stage = 0; stage < SHADER_STAGE_COUNT; stage++)
        send_stage(context, stage);
    keep_again(context, &state->predicate);
    d3d11_resume_predicate(context);
}
