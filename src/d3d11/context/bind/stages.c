/* Binds shaders and their constant buffers, SRVs and samplers. One body per method is inlined for each stage. */
#include "d3d11/context/methods.h"

#define STAGE_BODY static inline __attribute__((always_inline)) void

/* The slow path for when the new shader or the previous one uses class linkage. */
static NOINLINE void set_shader_with_classes(struct d3d11_context *context, enum shader_stage index,
                                             struct d3d11_shader *shader, struct d3d11_class_instance *const *instances,
                                             UINT count)
{
    struct d3d11_stage *stage = &context->state->stages[index];
    struct d3d11_class_table *table = NULL;

    if (shader && shader->interface_count && !(table = d3d11_link_classes(shader, instances, count)))
        return;

    struct gpu_shader *base = d3d11_rebind(context, &stage->shader, shader);
    struct gpu_shader *variant = d3d11_rebind(context, &stage->classes, table);
    gpu_bind_shader(context->recorder, index, variant ? variant : base);
    if (table)
        com_release(table);
}

STAGE_BODY set_shader(struct d3d11_context *context, enum shader_stage index, struct d3d11_shader *shader,
                      struct d3d11_class_instance *const *instances, UINT count)
{
    D3D11_LOCK_OR_RETURN(context);
    struct d3d11_stage *stage = &context->state->stages[index];

    if (UNLIKELY(shader && shader->child.kind != KIND_VERTEX_SHADER + index))
        reject(context->child.device, SHADER_OF_ANOTHER_STAGE);
    else if (UNLIKELY(stage->classes || (shader && shader->interface_count)))
        set_shader_with_classes(context, index, shader, instances, count);
    else if (shader != stage->shader)
        gpu_bind_shader(context->recorder, index, d3d11_rebind(context, &stage->shader, shader));
}

/* Windows binds NULL in place of an SRV whose subresources are bound as an output. */
static NOINLINE struct d3d11_view *filter_hazardous_srv(struct d3d11_context *context, enum shader_stage stage,
                                                        unsigned slot, struct d3d11_view *view)
{
    if (d3d11_is_bound_as_output(context->state, &view->range)) {
        warn_with(context->child.device, SRV_IS_OUTPUT, "slot %u of the %s", slot,
                  d3d11_kind_name(KIND_VERTEX_SHADER + stage));
        return NULL;
    }
    context->state->stages[stage].hazard_srvs[slot / 64] |= 1ull << slot % 64;
    return view;
}

STAGE_BODY set_srvs(struct d3d11_context *context, enum shader_stage index, UINT first, UINT count,
                    struct d3d11_view *const *views)
{
    D3D11_LOCK_OR_RETURN(context);
    struct d3d11_stage *stage = &context->state->stages[index];

    if (!d3d11_validate_slots(context, first, count, GPU_SRV_SLOTS, views))
        return;
    for (UINT slot = first; slot < first + count; slot++) {
        struct d3d11_view *view = views[slot - first];

        if (view == stage->views[slot])
            continue;
        if (view && UNLIKELY(view->child.may_be_output))
            view = filter_hazardous_srv(context, index, slot, view);
        stage->srv_end = MAX(stage->srv_end, slot + 1);
        gpu_bind_srv(context->recorder, index, slot, d3d11_rebind(context, &stage->views[slot], view));
    }
}

STAGE_BODY set_samplers(struct d3d11_context *context, enum shader_stage index, UINT first, UINT count,
                        struct d3d11_state_object *const *samplers)
{
    D3D11_LOCK_OR_RETURN(context);
    struct d3d11_stage *stage = &context->state->stages[index];

    if (!d3d11_validate_slots(context, first, count, GPU_SAMPLER_SLOTS, samplers))
        return;
    for (UINT slot = first; slot < first + count; slot++) {
        struct d3d11_state_object *sampler = samplers[slot - first];

        if (sampler == stage->samplers[slot])
            continue;
        stage->sampler_slots |= 1u << slot;
        gpu_bind_sampler(context->recorder, index, slot, d3d11_rebind(context, &stage->samplers[slot], sampler));
    }
}

static bool are_valid_constant_ranges(UINT count, const UINT *offsets, const UINT *sizes)
{
    enum { ALIGNMENT = 16 };

    if (!offsets || !sizes)
        return false;
    for (UINT i = 0; i < count; i++) {
        if (offsets[i] % ALIGNMENT || sizes[i] % ALIGNMENT || sizes[i] > MAX_CONSTANTS ||
            offsets[i] > UINT32_MAX / CONSTANT_SIZE - MAX_CONSTANTS)
            return false;
    }
    return true;
}

STAGE_BODY set_constants(struct d3d11_context *context, enum shader_stage index, UINT first, UINT count,
                         struct d3d11_resource *const *buffers, const UINT *offsets, const UINT *sizes)
{
    D3D11_LOCK_OR_RETURN(context);
    struct d3d11_stage *stage = &context->state->stages[index];

    if (!d3d11_validate_slots(context, first, count, CONSTANT_SLOTS, buffers))
        return;
    if ((offsets || sizes) && !are_valid_constant_ranges(count, offsets, sizes)) {
        reject(context->child.device, CONSTANT_RANGE_INVALID);
        return;
    }
    for (UINT i = 0; i < count; i++) {
        struct d3d11_cbuffer_binding *bound = &stage->constants[first + i];
        struct d3d11_resource *buffer = buffers[i];

        if (buffer && UNLIKELY(buffer->binds != D3D11_BIND_CONSTANT_BUFFER)) {
            reject_with(context->child.device, NOT_A_CONSTANT_BUFFER, "slot %u", first + i);
            buffer = NULL;
        }

        UINT offset = buffer && offsets ? offsets[i] : 0, size = !buffer ? 0 : sizes ? sizes[i] : MAX_CONSTANTS;
        if (buffer == bound->buffer && offset == bound->first && size == bound->count)
            continue;
        stage->constant_slots |= 1u << (first + i);
        bound->first = offset;
        bound->count = size;
        gpu_bind_constant_buffer(context->recorder, index, first + i, d3d11_rebind(context, &bound->buffer, buffer),
                                 offset * CONSTANT_SIZE, size * CONSTANT_SIZE);
    }
}

#define DEFINE_STAGE(S, stage) \
    CONTEXT_METHOD(S##SetShader, struct d3d11_shader *shader, struct d3d11_class_instance *const *instances, \
                   UINT count) \
    { \
        set_shader(context, stage, shader, instances, count); \
    } \
\
    CONTEXT_METHOD(S##SetShaderResources, UINT first, UINT count, struct d3d11_view *const *views) \
    { \
        set_srvs(context, stage, first, count, views); \
    } \
\
    CONTEXT_METHOD(S##SetSamplers, UINT first, UINT count, struct d3d11_state_object *const *samplers) \
    { \
        set_samplers(context, stage, first, count, samplers); \
    } \
\
    CONTEXT_METHOD(S##SetConstantBuffers, UINT first, UINT count, struct d3d11_resource *const *buffers) \
    { \
        set_constants(context, stage, first, count, buffers, NULL, NULL); \
    } \
\
    CONTEXT_METHOD(S##SetConstantBuffers1, UINT first, UINT count, struct d3d11_resource *const *buffers, \
                   const UINT *offsets, const UINT *sizes) \
    { \
        set_constants(context, stage, first, count, buffers, offsets, sizes); \
    }

D3D11_STAGES(DEFINE_STAGE)
