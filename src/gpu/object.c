/* Reference counting, and deferred destruction of objects that the GPU may still use. */
#include "gpu/core.h"

#include "base/refcount.h"
#include "gpu/encode/initialiser.h"

/* OBJECT_WEIGHT is added to each object's size, so that many small objects trigger a submission too. */
enum { BACKLOG = 256, BACKLOG_WEIGHT = 64 * MIB, OBJECT_WEIGHT = 32 * KIB };

void gpu_object_init(struct gpu_object *object, struct gpu_device *device, void (*destroy)(struct gpu_object *))
{
    atomic_init(&object->references, 1);
    atomic_init(&object->last_use, 0);
    object->device = device;
    object->destroy = destroy;
}

void gpu_retain(void *object)
{
    if (object)
        atomic_fetch_add_explicit(&((struct gpu_object *)object)->references, 1, memory_order_relaxed);
}

bool gpu_try_retain(struct gpu_object *object)
{
    return refcount_try_increment(&object->references);
}

static void defer_destruction(struct gpu_object *object)
{
    struct gpu_device *device = object->device;

    mutex_lock(&device->released.lock);
    object->next_released = device->released.first;
    device->released.first = object;
    device->released.count++;
    mutex_unlock(&device->released.lock);
}

void gpu_release(void *pointer)
{
    struct gpu_object *object = pointer;

    /* At process exit, Windows may have killed a thread that holds one of our locks. */
    if (!object || atomic_fetch_sub(&object->references, 1) != 1 || process_is_exiting())
        return;
    if (object->last_use && object->last_use > gpu_queue_last_seen(object->device->queue))
        defer_destruction(object);
    else
        object->destroy(object);
}

void gpu_release_after(void *pointer, uint64_t last_use)
{
    struct gpu_object *object = pointer;

    if (!object)
        return;
    uint64_t seen = object->last_use;
    while (seen < last_use && !atomic_compare_exchange_weak(&object->last_use, &seen, last_use))
        continue;
    gpu_release(object);
}

/* Destroying an object may release others, so that is done outside the lock. */
static void collect_until(struct gpu_device *device, uint64_t serial)
{
    struct gpu_object *done = NULL;

    mutex_lock(&device->released.lock);
    for (struct gpu_object **link = &device->released.first; *link;) {
        struct gpu_object *object = *link;
        if (object->last_use > serial) {
            link = &object->next_released;
            continue;
        }
        *link = object->next_released;
        object->next_released = done;
        done = object;
        device->released.count--;
    }
    mutex_unlock(&device->released.lock);

    while (done) {
        struct gpu_object *object = done;
        done = object->next_released;
        object->destroy(object);
    }
}

void gpu_collect(struct gpu_device *device)
{
    gpu_initialiser_retire(device);
    if (device->released.count)
        collect_until(device, gpu_queue_poll(device->queue));
}

/*
 * An object that is released while bound lives until the current submission completes, so this forces a flush in time.
 */
void gpu_collect_backlog(struct gpu_device *device, uint64_t size)
{
    unsigned count = device->released.count;

    if (count && device->released.wants_flush &&
        (device->released.created_weight += size + OBJECT_WEIGHT) >= BACKLOG_WEIGHT)
        *device->released.wants_flush = true;
    if (count >= BACKLOG && count % BACKLOG == 0)
        gpu_collect(device);
}

void gpu_collect_all(struct gpu_device *device)
{
    while (device->released.count)
        collect_until(device, UINT64_MAX);
}

void gpu_reclaim(struct gpu_device *device)
{
    gpu_queue_wait_idle(device->queue);
    gpu_collect(device);
}

void gpu_retain_foreign(struct gpu_object *object)
{
    gpu_device_retain(object->device);
    gpu_retain(object);
}

void gpu_release_foreign(struct gpu_object *object)
{
    struct gpu_device *device = object->device;

    gpu_release(object);
    gpu_device_release(device);
}
