/*
 * Immediate and deferred contexts. One thread at a time uses a context, unless ID3D11Multithread protects it.
 *
 * A method compares its arguments with the bound state, and appends a record for each slot that changes. That is all
 * that binding and drawing normally do on the program's thread: no allocation, no lock and no atomic read-modify-write.
 */
#pragma once

#include "d3d11/context/ref_set.h"
#include "d3d11/context/state.h"
#include "d3d11/device.h"
#include "gpu/record/bind.h"
#include "dxgi/translate/translate.h"

struct d3d11_context_state;

/* A dynamic texture between Map and Unmap. */
struct d3d11_texture_map {
    struct d3d11_resource *texture; /* an internal reference */
    struct gpu_storage *storage;
};

/* What a command list stores besides its records. */
struct d3d11_list_contents {
    struct d3d11_ref_set refs;
    VECTOR(struct d3d11_query *) ended_queries;
};

struct d3d11_context {
    struct d3d11_child child;
    struct gpu_recorder *recorder;
    struct d3d11_state *state;
    struct d3d11_device *immediate_device; /* the device if this is its immediate context, else NULL */
    /* Calls take the lock: for ID3D11Multithread, the debug layer or a Direct3D 10 context state. */
    bool needs_lock;

    bool is_protected, has_d3d10_state;
    unsigned d3d10_call_depth; /* the nesting depth of Direct3D 10 methods in progress */
    CRITICAL_SECTION lock;
    struct d3d11_context *locked_for_dxgi;

    D3D_FEATURE_LEVEL level;
    /* The current context state, which owns `state`. An internal reference; NULL until the first swap. */
    struct d3d11_context_state *state_object;
    VECTOR(struct d3d11_texture_map) texture_maps;
    struct com_part annotation;
    struct d3d11_multithread multithread;

    /* Deferred contexts: the list that is being recorded. */
    struct d3d11_list_contents list;
    VECTOR(struct d3d11_query *) active_queries;
    bool out_of_memory;
};

/* The context comes with one internal reference, for the device, and no public one. Returns NULL when out of memory. */
struct d3d11_context *d3d11_create_immediate_context(struct d3d11_device *device, const struct d3d11_device_desc *desc);
void d3d11_multithread_init(struct d3d11_multithread *part, struct com_object *owner, struct d3d11_context *context);
void d3d11_annotation_init(struct d3d11_context *context);
void d3d11_update_needs_lock(struct d3d11_context *context);

/* Immediate context only: frees the zombies and context states that the program has released and no longer binds. */
void d3d11_collect_garbage(struct d3d11_context *context);

static inline bool d3d11_is_deferred(const struct d3d11_context *context)
{
    return !context->immediate_device;
}

/* Locking */

/* Returns the context if it took the lock, else NULL. */
static inline struct d3d11_context *d3d11_lock(struct d3d11_context *context)
{
    if (LIKELY(!context->needs_lock))
        return NULL;
    EnterCriticalSection(&context->lock);
    return context;
}

static inline void d3d11_unlock(struct d3d11_context **locked)
{
    if (UNLIKELY(*locked))
        LeaveCriticalSection(&(*locked)->lock);
}

/*
 * While a Direct3D 10 context state is current, Windows ignores Direct3D 11's binds and draws, and its getters return
 * the default state.
 */
bool d3d11_is_locked_out(struct d3d11_context *context);

/* Locks the context, if it needs locking, until the end of the enclosing block. */
#define D3D11_LOCK(context) \
    struct d3d11_context *locked __attribute__((cleanup(d3d11_unlock), unused)) = d3d11_lock(context)

/* D3D11_LOCK for a method that binds: also returns from the method if Direct3D 11 is locked out. */
#define D3D11_LOCK_OR_RETURN(context) \
    D3D11_LOCK(context); \
    if (UNLIKELY(locked) && d3d11_is_locked_out(locked)) \
    return

/* Binding */

void *d3d11_retain_binding_slow(struct d3d11_context *context, struct d3d11_child **slot);

/* Keeps the newly bound object in `slot` alive, and returns its gpu/ object. */
static inline void *d3d11_retain_binding(struct d3d11_context *context, struct d3d11_child **slot)
{
    struct d3d11_child *child = *slot;

    if (!child)
        return NULL;
    if (child->device != context->immediate_device)
        return d3d11_retain_binding_slow(context, slot);

    unsigned bindings = atomic_load_explicit(&child->bindings, memory_order_relaxed);
    atomic_store_explicit(&child->bindings, bindings + 1, memory_order_relaxed);
    return child->gpu;
}

/* Undoes d3d11_retain_binding(). Another thread may destroy the child as soon as the new bind count is stored. */
static inline void d3d11_release_binding(struct d3d11_context *context, struct d3d11_child *child)
{
    if (!child || d3d11_is_deferred(context))
        return;
    if (UNLIKELY(child->device != context->immediate_device)) {
        com_release(child);
        return;
    }

    unsigned bindings = atomic_load_explicit(&child->bindings, memory_order_relaxed);
    atomic_store_explicit(&child->last_use, context->recorder->serial, memory_order_relaxed);
    atomic_store_explicit(&child->bindings, bindings - 1, memory_order_release);
}

/* Binds a child of any type, or NULL, in a slot of the state, and returns its gpu/ object. */
static inline void *d3d11_rebind(struct d3d11_context *context, void *slot_of_any_type, void *child)
{
    struct d3d11_child **slot = slot_of_any_type, *old = *slot;

    *slot = child;

    void *gpu = d3d11_retain_binding(context, slot);
    d3d11_release_binding(context, old);
    return gpu;
}

/* Returns a bound child's gpu/ object, or NULL if the child is NULL or belongs to another device. */
static inline void *d3d11_gpu_object(const struct d3d11_context *context, const void *any_child)
{
    const struct d3d11_child *child = any_child;

    return child && child->device == context->child.device ? child->gpu : NULL;
}

/* Checks that an argument is an object of this context's device, and reports the refusal if it is not. */
static inline bool d3d11_validate_child(const struct d3d11_context *context, const void *any_child)
{
    const struct d3d11_child *child = any_child;

    if (LIKELY(child && child->device == context->child.device))
        return true;
    reject(context->child.device, child ? OBJECT_OF_ANOTHER_DEVICE : OBJECT_MISSING);
    return false;
}

/*
 * Checks that `count` slots from `first` on lie below `limit` and that `array` is there, and reports the refusal if
 * not.
 */
static inline bool d3d11_validate_slots(const struct d3d11_context *context, UINT first, UINT count, UINT limit,
                                        const void *array)
{
    if (LIKELY(range_fits(first, count, limit) && (array || !count)))
        return true;
    reject_with(context->child.device, SLOTS_INVALID, "%u from %u, of %u", count, first, limit);
    return false;
}

/* The whole state */

/* Unbinds everything from `state`, without recording anything. */
void d3d11_clear_state(struct d3d11_context *context, struct d3d11_state *state);
/* Re-emits the whole state to a recorder that has just been reset. */
void d3d11_emit_state(struct d3d11_context *context);

void d3d11_emit_topology(struct d3d11_context *context);
void d3d11_emit_viewports(struct d3d11_context *context);
void d3d11_emit_scissors(struct d3d11_context *context);
void d3d11_emit_render_targets(struct d3d11_context *context);
void d3d11_emit_so_target(struct d3d11_context *context, unsigned slot);

/* These bracket internal work that the program's predicate must not skip. */
void d3d11_suspend_predicate(struct d3d11_context *context);
void d3d11_resume_predicate(struct d3d11_context *context);

/* Hazards: a subresource is never bound as both an input and an output, or as two outputs. */

bool d3d11_is_bound_as_output(struct d3d11_state *state, const struct d3d11_range *range);
void d3d11_unbind_inputs(struct d3d11_context *context, const struct d3d11_range *range);
/* Unbinds every output that overlaps `range`, except the one in `except_slot`, which may be NULL. */
void d3d11_unbind_outputs(struct d3d11_context *context, const struct d3d11_range *range, const void *except_slot);

void d3d11_list_contents_free(struct d3d11_list_contents *contents);
void d3d11_end_active_queries(struct d3d11_context *context); /* deferred only */
void d3d11_cancel_texture_maps(struct d3d11_context *context);
