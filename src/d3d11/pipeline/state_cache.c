/* The device's caches of state objects. A cache holds weak pointers: an object removes itself when it is destroyed. */
#include "d3d11/device.h"
#include "d3d11/pipeline/states.h"

#include <string.h>

static struct table *table_for(struct d3d11_device *device, enum d3d11_kind kind)
{
    return &device->state_objects[kind - KIND_SAMPLER];
}

/* Returns the cached object with an internal reference, or NULL. The caller holds the device's lock. */
static struct d3d11_state_object *find_cached(struct table *table, const union d3d11_state_desc *desc, size_t size)
{
    union d3d11_state_desc *key = table_find(table, desc, size);

    if (!key)
        return NULL;

    struct d3d11_state_object *state = CONTAINER_OF(key, struct d3d11_state_object, desc);
    if (com_try_add_ref_internal(&state->child.com))
        return state;
    table_remove(table, key, size);
    return NULL;
}

/*
 * Inserts `state` unless another thread has inserted an equal one. Returns the cached object with an internal
 * reference, or NULL when out of memory.
 */
static struct d3d11_state_object *insert_cached(struct d3d11_device *device, struct d3d11_state_object *state,
                                                size_t size)
{
    struct table *table = table_for(device, state->child.kind);

    mutex_lock(&device->lock);
    struct d3d11_state_object *cached = find_cached(table, &state->desc, size);
    if (!cached && table_insert(table, &state->desc, size)) {
        cached = state;
        com_add_ref_internal(&state->child.com);
    }
    mutex_unlock(&device->lock);
    return cached;
}

static struct d3d11_state_object *create(struct d3d11_device *device, const struct d3d11_state_class *class,
                                         const union d3d11_state_desc *desc)
{
    struct d3d11_state_object *state = d3d11_child_create(device, &class->base, sizeof(*state)), *cached = NULL;

    if (!state)
        return NULL;
    memcpy(&state->desc, desc, class->desc_size);
    if (class->create_gpu(device, desc, &state->child.gpu) == VK_SUCCESS)
        cached = insert_cached(device, state, class->desc_size);
    com_release(state);
    return cached;
}

HRESULT d3d11_intern_state(struct d3d11_device *device, const struct d3d11_state_class *class,
                           const union d3d11_state_desc *desc, struct d3d11_state_object **out)
{
    struct table *table = table_for(device, class->base.kind);

    if (!out)
        return S_FALSE;

    mutex_lock(&device->lock);
    struct d3d11_state_object *state = find_cached(table, desc, class->desc_size);
    bool is_full = table->count >= D3D11_REQ_SAMPLER_OBJECT_COUNT_PER_DEVICE;
    mutex_unlock(&device->lock);

    if (!state && is_full)
        return reject_with(device, STATE_TOO_MANY, "%s", d3d11_kind_name(class->base.kind));
    if (!state)
        state = create(device, class, desc);
    if (!state)
        return reject(device, OUT_OF_MEMORY);
    d3d11_return_child(state, out);
    com_release_internal(&state->child.com);
    return S_OK;
}

void d3d11_state_object_destroy(struct com_object *object)
{
    struct d3d11_state_object *state = (struct d3d11_state_object *)object;
    size_t size = ((const struct d3d11_state_class *)object->class)->desc_size;
    struct d3d11_device *device = state->child.device;
    struct table *table = table_for(device, state->child.kind);

    mutex_lock(&device->lock);
    if (table_find(table, &state->desc, size) == &state->desc)
        table_remove(table, &state->desc, size);
    mutex_unlock(&device->lock);

    /* Only samplers are reference-counted in gpu/. The other states are interned there for the device's lifetime. */
    if (state->child.kind == KIND_SAMPLER)
        d3d11_child_free_with_gpu(object);
    else
        d3d11_child_free(object);
}
