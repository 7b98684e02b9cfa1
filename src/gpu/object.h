/*
 * The first member of every resource, view, sampler, shader and query. An object is destroyed when its last reference
 * is gone and the device's queue has completed the last submission that used it.
 */
#pragma once

#include "base/containers/list.h"

#include <stdatomic.h>

struct gpu_device;

struct gpu_object {
    atomic_uint references;
    _Atomic uint64_t last_use;
    struct gpu_device *device;
    void (*destroy)(struct gpu_object *object);
    struct gpu_object *next_released;
};

/* These take a pointer to any object that begins with a gpu_object, or NULL. */
void gpu_retain(void *object);
void gpu_release(void *object);
/* For an object that was bound to the recorder: `last_use` is gpu_recorder.serial at the time it was last unbound. */
void gpu_release_after(void *object, uint64_t last_use);

/* For an owner that may outlive the object's Direct3D device: these retain and release the device too. */
void gpu_retain_foreign(struct gpu_object *object);
void gpu_release_foreign(struct gpu_object *object);

/* Destroys the released objects that the GPU has finished with. */
void gpu_collect(struct gpu_device *device);

/* For gpu/ itself. */
void gpu_object_init(struct gpu_object *object, struct gpu_device *device, void (*destroy)(struct gpu_object *));

/* Waits for the GPU and destroys all released objects. It is the last resort when an allocation fails. */
void gpu_reclaim(struct gpu_device *device);
/*
 * Call before creating a resource of `size` bytes. It limits the released objects that pile up in a program that never
 * submits.
 */
void gpu_collect_backlog(struct gpu_device *device, uint64_t size);
/* Destroys every released object. The queue must be idle. */
void gpu_collect_all(struct gpu_device *device);
/* Takes a reference unless the last one is already gone. */
bool gpu_try_retain(struct gpu_object *object);
