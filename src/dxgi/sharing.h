/* Resources and fences that the devices of one process share through handles. Any thread may call. */
#pragma once

#include "adapter/adapter.h"
#include "dxgi/api.h"
#include "gpu/fence.h"
#include "gpu/resource/image.h"

struct dxgi_shared_desc {
    /* One of these four. The dxgi_shared retains it; an opener passes it to gpu_image_share() or its kin. */
    struct gpu_image *image;
    struct gpu_buffer *buffer;
    struct gpu_block *block;
    struct gpu_fence *fence;

    struct adapter *adapter; /* a resource opens only on the same one */
    bool nt_handle, keyed_mutex;
    uint32_t description[16];            /* Direct3D 11's, for making the same resource again; zeros if it is 12's */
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

/* A new handle to the object with this name, or NULL and a line in the log. */
HANDLE dxgi_shared_handle_by_name(const WCHAR *name);

/* Each gives a reference, or NULL and a line in the log. */
struct dxgi_shared *dxgi_shared_open(HANDLE handle, bool nt_handle);
struct dxgi_shared *dxgi_shared_open_by_name(const WCHAR *name);

/* The keyed mutex. `owner` is whatever tells one opened resource from another. */
HRESULT dxgi_shared_acquire(struct dxgi_shared *shared, const void *owner, const struct gpu_device *device, UINT64 key,
                            DWORD milliseconds);
HRESULT dxgi_shared_hand_over(struct dxgi_shared *shared, const void *owner, UINT64 key);
void dxgi_shared_abandon(struct dxgi_shared *shared, const void *owner); /* the owner is gone, and may have held it */
