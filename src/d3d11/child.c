/* Creation and destruction of device children. child.h explains zombies. */
#include "d3d11/child.h"

#include "base/memory.h"
#include "d3d11/device.h"
#include "gpu/object.h"

enum { ZOMBIES_BETWEEN_SWEEPS = 32 };

static const struct d3d11_interface_hooks *interface_hooks;

void d3d11_set_interface_hooks(const struct d3d11_interface_hooks *hooks)
{
    interface_hooks = hooks;
}

void *d3d11_find_child_interface(struct com_object *child, REFIID id)
{
    return interface_hooks ? interface_hooks->find_child_interface(child, id) : NULL;
}

void *d3d11_find_device_interface(struct com_object *device, REFIID id)
{
    return interface_hooks ? interface_hooks->find_device_interface(device, id) : NULL;
}

const char *d3d11_kind_name(enum d3d11_kind kind)
{
#define X(kind, name, message_id) name,
    static const char *const names[] = {D3D11_KINDS(X)};
#undef X

    return names[kind];
}

void *d3d11_child_create(struct d3d11_device *device, const struct d3d11_class *class, size_t size)
{
    struct d3d11_child *child = memory_zeroed(size);

    if (!child)
        return NULL;
    com_init(&child->com, &class->com, class->vtable, &device->com);
    child->device = device;
    child->kind = class->kind;
    list_init(&child->zombie);
    list_init(&child->live);
    if (device->listener) {
        mutex_lock(&device->lock);
        list_append(&device->live, &child->live);
        mutex_unlock(&device->lock);
    }
    return child;
}

HRESULT d3d11_finish_creation(struct d3d11_child *child, VkResult result, void *out)
{
    struct d3d11_device *device = child->device;

    if (result == VK_SUCCESS) {
        *(void **)out = child;
        return S_OK;
    }
    com_release(child);
    if (result == VK_ERROR_DEVICE_LOST)
        return reject(device, DEVICE_IS_REMOVED);
    return reject(device, dxgi_result(result) == E_OUTOFMEMORY ? OUT_OF_MEMORY : UNSUPPORTED_BY_GPU);
}

void d3d11_child_free(struct com_object *object)
{
    struct d3d11_child *child = (struct d3d11_child *)object;
    struct d3d11_device *device = child->device;

    if (device->listener) {
        mutex_lock(&device->lock);
        list_remove(&child->live);
        mutex_unlock(&device->lock);
    }
    memory_free(child);
}

void d3d11_child_free_with_gpu(struct com_object *object)
{
    struct d3d11_child *child = (struct d3d11_child *)object;

    gpu_release_after(child->gpu, child->last_use);
    d3d11_child_free(object);
}

static bool is_bound(const struct d3d11_child *child)
{
    return atomic_load_explicit(&child->bindings, memory_order_acquire);
}

void d3d11_child_unreferenced(struct com_object *object)
{
    struct d3d11_child *child = (struct d3d11_child *)object;
    struct d3d11_device *device = child->device;

    if (!is_bound(child))
        return;

    mutex_lock(&device->lock);
    if (list_empty(&child->zombie)) {
        com_add_ref_internal(object);
        list_append(&device->zombies, &child->zombie);
        device->new_zombies++;
    }
    bool needs_sweep = device->new_zombies >= ZOMBIES_BETWEEN_SWEEPS;
    mutex_unlock(&device->lock);

    /* Sweeping here bounds the zombies of a program that never flushes or presents. */
    if (needs_sweep)
        d3d11_sweep_zombies(device);
}

/* Takes up to `limit` unbound zombies off the list. */
static unsigned take_unbound_zombies(struct d3d11_device *device, struct d3d11_child **taken, unsigned limit)
{
    unsigned count = 0;

    mutex_lock(&device->lock);
    device->new_zombies = 0;
    list_for_each (child, &device->zombies, struct d3d11_child, zombie) {
        if (is_bound(child))
            continue;
        list_remove(&child->zombie);
        taken[count++] = child;
        if (count == limit)
            break;
    }
    mutex_unlock(&device->lock);
    return count;
}

void d3d11_sweep_zombies(struct d3d11_device *device)
{
    struct d3d11_child *taken[2 * ZOMBIES_BETWEEN_SWEEPS];
    unsigned count;

    /* Destroying an object may release others through its private data, so it happens outside the lock. */
    do {
        count = take_unbound_zombies(device, taken, COUNT_OF(taken));
        for (unsigned i = 0; i < count; i++)
            com_release_internal(&taken[i]->com);
    } while (count == COUNT_OF(taken));
}
