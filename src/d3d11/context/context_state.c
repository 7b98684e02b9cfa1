/* ID3DDeviceContextState: a complete pipeline state that can be swapped with the immediate context's. */
#include "d3d11/context/methods.h"

#include <d3d10_1.h>

struct d3d11_context_state {
    struct d3d11_child child;
    /* Its bindings count as bindings on the immediate context, even while it is swapped out. */
    struct d3d11_state *state;
    D3D_FEATURE_LEVEL level;
    bool has_d3d10_state;
};

void d3d11_collect_garbage(struct d3d11_context *context)
{
    struct d3d11_device *device = context->child.device;
    struct list orphaned;

    list_init(&orphaned);
    mutex_lock(&device->lock);
    list_splice_tail(&orphaned, &device->orphaned_states);
    mutex_unlock(&device->lock);
    list_for_each (state, &orphaned, struct d3d11_state, orphaned) {
        d3d11_clear_state(context, state);
        memory_free(state);
    }
    d3d11_sweep_zombies(device);
}

/* Any thread may release a context state, but only the immediate context may unbind, so the state is queued for it. */
static void destroy_state_object(struct com_object *object)
{
    struct d3d11_context_state *state_object = (struct d3d11_context_state *)object;
    struct d3d11_device *device = state_object->child.device;

    if (state_object->state) {
        mutex_lock(&device->lock);
        list_append(&device->orphaned_states, &state_object->state->orphaned);
        mutex_unlock(&device->lock);
    }
    d3d11_child_free(object);
}

static const ID3DDeviceContextStateVtbl vtable = {D3D11_CHILD_METHODS};
static const struct d3d11_class state_class =
    D3D11_CLASS(KIND_CONTEXT_STATE, &vtable, destroy_state_object, {&IID_ID3DDeviceContextState, 0});

/* Wraps the device's initial state in an object, which is only needed from the first swap on. */
static bool wrap_initial_state(struct d3d11_context *context)
{
    struct d3d11_context_state *first = d3d11_child_create(context->child.device, &state_class, sizeof(*first));

    if (!first)
        return false;
    first->state = context->state;
    first->level = context->level;
    first->has_d3d10_state = context->has_d3d10_state;
    context->state_object = first;
    com_add_ref_internal(&first->child.com);
    com_release(first);
    return true;
}

CONTEXT_METHOD(SwapDeviceContextState, struct d3d11_context_state *next, struct d3d11_context_state **previous)
{
    D3D11_LOCK(context);
    d3d11_clear_output(previous);
    if (!next || !d3d11_validate_child(context, next))
        return;
    if (d3d11_is_deferred(context)) {
        reject_with(context->child.device, IMMEDIATE_ONLY, "SwapDeviceContextState");
        return;
    }
    if (!context->state_object && !wrap_initial_state(context)) {
        reject(context->child.device, OUT_OF_MEMORY);
        return;
    }

    struct d3d11_context_state *old = context->state_object;
    d3d11_return_child(old, previous);
    if (old == next)
        return;
    com_add_ref_internal(&next->child.com);
    context->state_object = next;
    context->state = next->state;
    context->level = next->level;
    context->has_d3d10_state = next->has_d3d10_state;
    d3d11_update_needs_lock(context);
    gpu_record_reset(context->recorder);
    d3d11_emit_state(context);
    com_release_internal(&old->child.com);
    d3d11_collect_garbage(context);
}

static bool is_any_of(REFIID id, const GUID *const *ids, size_t count)
{
    for (size_t i = 0; id && i < count; i++) {
        if (IsEqualGUID(id, ids[i]))
            return true;
    }
    return false;
}

HRESULT STDMETHODCALLTYPE d3d11_CreateDeviceContextState(struct d3d11_device *device, UINT flags,
                                                         const D3D_FEATURE_LEVEL *levels, UINT count, UINT sdk_version,
                                                         REFIID emulated, D3D_FEATURE_LEVEL *chosen,
                                                         struct d3d11_context_state **out)
{
    static const GUID *const d3d10_iids[] = {&IID_ID3D10Device, &IID_ID3D10Device1};
    static const GUID *const d3d11_iids[] = {&IID_ID3D11Device,  &IID_ID3D11Device1, &IID_ID3D11Device2,
                                             &IID_ID3D11Device3, &IID_ID3D11Device4, &IID_ID3D11Device5};
    bool for_d3d10 = is_any_of(emulated, d3d10_iids, COUNT_OF(d3d10_iids));
    D3D_FEATURE_LEVEL level;

    d3d11_clear_output(out);
    if (chosen)
        *chosen = 0;
    if (flags & ~D3D11_1_CREATE_DEVICE_CONTEXT_STATE_SINGLETHREADED || !levels || !count ||
        !(for_d3d10 || is_any_of(emulated, d3d11_iids, COUNT_OF(d3d11_iids))))
        return reject(device, CONTEXT_STATE_INVALID);

    HRESULT result = d3d11_choose_level(device->dxgi.adapter->adapter, levels, count, &level);
    if (FAILED(result))
        return result;
    if (chosen)
        *chosen = level;
    if (!out)
        return S_FALSE;

    struct d3d11_context_state *object = d3d11_child_create(device, &state_class, sizeof(*object));
    if (!object)
        return reject(device, OUT_OF_MEMORY);
    object->state = d3d11_state_create();
    object->level = level;
    object->has_d3d10_state = for_d3d10;
    device->exposes_d3d10 = true;
    if (level > device->limits->level)
        device->limits = d3d11_limits(level);
    return d3d11_finish_creation(&object->child, object->state ? VK_SUCCESS : VK_ERROR_OUT_OF_HOST_MEMORY, out);
}
