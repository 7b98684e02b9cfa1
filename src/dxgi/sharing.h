/* Resources and fences that the devices of one process share through handles. Any thread may call. */
#pragma once

#include "adapter/adapter.h"
#include "dxgi/api.h"
#include "gpu/fence.h"
#include "gpu/resource/image.h"
#include "gpu/record/recorder.h"

struct dxgi_shared_desc {
    /* Exactly one of these four is set, and retained. An opener passes it to gpu_image_share() or the like. */
    struct gpu_image *image;
    struct gpu_buffer *buffer;
    struct gpu_block *block;
    struct gpu_fence *fence;

    struct adapter *adapter; /* a resource can be opened only on this adapter */
    bool nt_handle, keyed_mutex;
    uint32_t description[16];            /* Direct3D 11's description of the resource; zero for Direct3D 12 */
    uint32_t resource_flags, heap_flags; /* Direct3D 12's */
};

struct dxgi_shared;

struct dxgi_shared *dxgi_shared_create(const struct dxgi_shared_desc *desc); /* NULL: out of memory */
void dxgi_shared_release(struct dxgi_shared *shared);                        /* NULL is allowed */
const struct dxgi_shared_desc *dxgi_shared_desc(const struct dxgi_shared *shared);

HANDLE dxgi_shared_legacy_handle(const struct dxgi_shared *shared);
/* A real handle, for the program to close. It keeps the object alive. `name` and `attributes` may be NULL. */
HRESULT dxgi_shared_create_handle(struct dxgi_shared *shared, const SECURITY_ATTRIBUTES *attributes, const WCHAR *name,
                                  HANDLE *handle);

/* Returns a new handle to the object with this name, or logs and returns NULL. */
HANDLE dxgi_shared_handle_by_name(const WCHAR *name);

/* Both return a reference, or log and return NULL. */
struct dxgi_shared *dxgi_shared_open(HANDLE handle, bool nt_handle);
struct dxgi_shared *dxgi_shared_open_by_name(const WCHAR *name);

/* The keyed mutex. `owner` is any pointer that is unique to the opened resource. Each owner hands its GPU work over
 * to the next. Releasing takes over the reference in `handover`, even on failure. */
HRESULT dxgi_shared_acquire_key(struct dxgi_shared *shared, const void *owner, const struct gpu_device *device,
                                UINT64 key, DWORD milliseconds, struct gpu_handover *handover);
HRESULT dxgi_shared_release_key(struct dxgi_shared *shared, const void *owner, UINT64 key,
                                struct gpu_handover handover);
void dxgi_shared_abandon(struct dxgi_shared *shared, const void *owner); /* call when the owner is destroyed */
