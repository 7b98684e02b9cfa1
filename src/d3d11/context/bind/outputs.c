/* Binds the pipeline's outputs: RTVs, the DSV, UAVs and stream-output buffers. */
#include "d3d11/context/methods.h"

enum { KEEP_COUNTER = ~0u, APPEND = ~0u };

void d3d11_emit_render_targets(struct d3d11_context *context)
{
    struct gpu_view *colours[GPU_COLOUR_TARGETS];

    for (unsigned slot = 0; slot < GPU_COLOUR_TARGETS; slot++)
        colours[slot] = d3d11_gpu_object(context, context->state->targets[slot]);
    gpu_bind_render_targets(context->recorder, colours, d3d11_gpu_object(context, context->state->dsv));
}

void d3d11_emit_so_target(struct d3d11_context *context, unsigned slot)
{
    struct d3d11_resource *buffer = context->state->so_targets[slot];
    struct gpu_buffer *gpu = d3d11_gpu_object(context, buffer);

    gpu_bind_so_target(context->recorder, slot, gpu, gpu ? buffer->so_counter : NULL);
}

/* Resolves the hazards of a newly bound output: unbinds every other binding that overlaps it. */
static void resolve_hazards(struct d3d11_context *context, struct d3d11_view **slot)
{
    if (!*slot)
        return;
    d3d11_unbind_inputs(context, &(*slot)->range);
    d3d11_unbind_outputs(context, &(*slot)->range, slot);
}

static bool overlaps_any(const struct d3d11_view *view, struct d3d11_view *const *others, UINT count)
{
    for (UINT i = 0; i < count; i++) {
        if (others[i] && d3d11_ranges_overlap(&others[i]->range, &view->range))
            return true;
    }
    return false;
}

static bool validate_no_overlap(struct d3d11_context *context, enum d3d11_kind kind, struct d3d11_view *const *views,
                                UINT count)
{
    for (UINT i = 0; i < count; i++) {
        if (views[i] && (views[i]->child.kind != kind || overlaps_any(views[i], views, i))) {
            reject_with(context->child.device, OUTPUTS_OVERLAP, "view %u", i);
            return false;
        }
    }
    return true;
}

static bool validate_rtvs(struct d3d11_context *context, struct d3d11_view *const *targets, UINT count,
                          const struct d3d11_view *depth)
{
    UINT samples = depth ? depth->range.resource->desc.samples.Count : 0;

    if (!validate_no_overlap(context, KIND_RTV, targets, count))
        return false;
    for (UINT i = 0; i < count; i++) {
        if (!targets[i])
            continue;
        if (samples && samples != targets[i]->range.resource->desc.samples.Count) {
            reject_with(context->child.device, RTV_SAMPLE_COUNTS_DIFFER, "target %u", i);
            return false;
        }
        samples = targets[i]->range.resource->desc.samples.Count;
    }
    return true;
}

static void set_render_targets(struct d3d11_context *context, UINT count, struct d3d11_view *const *targets,
                               struct d3d11_view *depth)
{
    struct d3d11_state *state = context->state;
    uint32_t changed = 0;

    for (UINT slot = 0; slot < GPU_COLOUR_TARGETS; slot++) {
        struct d3d11_view *view = slot < count ? targets[slot] : NULL;

        if (view == state->targets[slot])
            continue;
        d3d11_rebind(context, &state->targets[slot], view);
        changed |= 1u << slot;
    }
    for_each_bit (slot, changed)
        resolve_hazards(context, &state->targets[slot]);
    if (depth != state->dsv) {
        d3d11_rebind(context, &state->dsv, depth);
        resolve_hazards(context, &state->dsv);
    } else if (!changed) {
        return;
    }
    d3d11_emit_render_targets(context);
}

static void bind_uav(struct d3d11_context *context, enum shader_stage stage, UINT slot, struct d3d11_view *view,
                     UINT counter)
{
    struct d3d11_uav_bindings *uavs = d3d11_stage_uavs(context->state, stage);
    struct gpu_view *gpu = d3d11_gpu_object(context, view);

    if (gpu && gpu->counter && counter != KEEP_COUNTER)
        gpu_record_counter(context->recorder, gpu->counter, counter);
    if (view == uavs->views[slot])
        return;
    gpu_bind_uav(context->recorder, stage, slot, d3d11_rebind(context, &uavs->views[slot], view));
    uavs->slots = (uavs->slots & ~(1ull << slot)) | (uint64_t)!!view << slot;
    resolve_hazards(context, &uavs->views[slot]);
}

static void unbind_graphics_uavs(struct d3d11_context *context, uint64_t slots)
{
    for_each_bit (slot, context->state->graphics_uavs.slots & slots)
        bind_uav(context, SHADER_PIXEL, slot, NULL, KEEP_COUNTER);
}

static void set_uavs(struct d3d11_context *context, enum shader_stage stage, UINT first, UINT count,
                     struct d3d11_view *const *views, const UINT *counters)
{
    for (UINT i = 0; i < count; i++)
        bind_uav(context, stage, first + i, views ? views[i] : NULL, counters ? counters[i] : KEEP_COUNTER);
}

/* Programs unbind all 64 UAV slots whatever their feature level, and may pass a NULL array, so both are accepted. */
static bool validate_uavs(struct d3d11_context *context, UINT first, UINT count, struct d3d11_view *const *views)
{
    if (!d3d11_validate_slots(context, count ? first : 0, count, GPU_UAV_SLOTS, context))
        return false;
    for (UINT i = 0; views && i < count; i++) {
        if (views[i] && !d3d11_validate_slots(context, first + i, 1, context->child.device->limits->uav_slots, views))
            return false;
    }
    return !views || validate_no_overlap(context, KIND_UAV, views, count);
}

/* RTVs and UAVs share one range of slots, and may not overlap in slots or in subresources. */
static bool validate_rtv_uav_overlap(struct d3d11_context *context, UINT target_count,
                                     struct d3d11_view *const *targets, UINT first, UINT count,
                                     struct d3d11_view *const *views)
{
    for (UINT i = 0; views && i < count; i++) {
        UINT slot = first + i;

        if (views[i] && ((slot < target_count && targets[slot]) || overlaps_any(views[i], targets, target_count))) {
            reject_with(context->child.device, RTV_AND_UAV_OVERLAP, "slot %u", slot);
            return false;
        }
    }
    return true;
}

CONTEXT_METHOD(OMSetRenderTargetsAndUnorderedAccessViews, UINT target_count, struct d3d11_view *const *targets,
               struct d3d11_view *depth, UINT first, UINT count, struct d3d11_view *const *views, const UINT *counters)
{
    D3D11_LOCK_OR_RETURN(context);
    struct d3d11_state *state = context->state;
    bool sets_targets = target_count != D3D11_KEEP_RENDER_TARGETS_AND_DEPTH_STENCIL;
    bool sets_uavs = count != D3D11_KEEP_UNORDERED_ACCESS_VIEWS;

    if (sets_targets && !targets)
        target_count = 0;
    if (sets_targets && (!d3d11_validate_slots(context, 0, target_count, GPU_COLOUR_TARGETS, targets) ||
                         !validate_rtvs(context, targets, target_count, depth)))
        return;
    if (sets_uavs && !validate_uavs(context, first, count, views))
        return;
    if (sets_targets && sets_uavs && !validate_rtv_uav_overlap(context, target_count, targets, first, count, views))
        return;

    if (sets_targets)
        set_render_targets(context, target_count, targets, depth);
    else if (sets_uavs && count)
        set_render_targets(context, MIN(first, GPU_COLOUR_TARGETS), state->targets, state->dsv);
    if (sets_uavs) {
        unbind_graphics_uavs(context, count ? ~bit_range(first, count) : ~0ull);
        set_uavs(context, SHADER_PIXEL, first, count, views, counters);
    } else if (sets_targets) {
        unbind_graphics_uavs(context, bit_range(0, target_count));
    }
}

CONTEXT_METHOD(OMSetRenderTargets, UINT count, struct d3d11_view *const *targets, struct d3d11_view *depth)
{
    d3d11_OMSetRenderTargetsAndUnorderedAccessViews(context, count, targets, depth, 0, 0, NULL, NULL);
}

CONTEXT_METHOD(CSSetUnorderedAccessViews, UINT first, UINT count, struct d3d11_view *const *views, const UINT *counters)
{
    D3D11_LOCK_OR_RETURN(context);
    if (validate_uavs(context, first, count, views))
        set_uavs(context, SHADER_COMPUTE, first, count, views, counters);
}

static void set_so_target(struct d3d11_context *context, UINT slot, struct d3d11_resource *buffer, UINT offset)
{
    struct d3d11_resource **bound = &context->state->so_targets[slot];

    if (buffer && (!(buffer->binds & D3D11_BIND_STREAM_OUTPUT) || (offset != APPEND && offset % 4))) {
        reject_with(context->child.device, SO_TARGET_INVALID, "slot %u", slot);
        buffer = NULL;
    }
    if (buffer != *bound) {
        d3d11_rebind(context, bound, buffer);
        d3d11_emit_so_target(context, slot);
    }
    if (!d3d11_gpu_object(context, *bound))
        return;

    struct d3d11_range range = d3d11_whole_resource(buffer);
    d3d11_unbind_inputs(context, &range);
    d3d11_unbind_outputs(context, &range, bound);
    if (offset != APPEND)
        gpu_record_counter(context->recorder, (*bound)->so_counter, offset);
}

CONTEXT_METHOD(SOSetTargets, UINT count, struct d3d11_resource *const *buffers, const UINT *offsets)
{
    D3D11_LOCK_OR_RETURN(context);
    if (!buffers)
        count = 0;
    if (!d3d11_validate_slots(context, 0, count, SO_SLOTS, buffers))
        return;
    for (UINT slot = 0; slot < SO_SLOTS; slot++)
        set_so_target(context, slot, slot < count ? buffers[slot] : NULL, slot < count && offsets ? offsets[slot] : 0);
}
