/* ID3D12Resource and ID3D12Heap. */
#pragma once

#include "base/containers/vector.h"
#include "d3d12/device.h"
#include "dxgi/renderer.h"
#include "dxgi/sharing.h"
#include "gpu/resource/view.h"

enum { ATTACHMENT_FLAGS = D3D12_RESOURCE_FLAG_ALLOW_RENDER_TARGET | D3D12_RESOURCE_FLAG_ALLOW_DEPTH_STENCIL };

enum {
    WRITE_STATES = D3D12_RESOURCE_STATE_RENDER_TARGET | D3D12_RESOURCE_STATE_UNORDERED_ACCESS |
                   D3D12_RESOURCE_STATE_DEPTH_WRITE | D3D12_RESOURCE_STATE_STREAM_OUT | D3D12_RESOURCE_STATE_COPY_DEST |
                   D3D12_RESOURCE_STATE_RESOLVE_DEST
};

/* A write state cannot be combined with any other state. */
static inline bool d3d12_is_valid_state(D3D12_RESOURCE_STATES state)
{
    return !(state & WRITE_STATES) || !(state & (state - 1));
}

struct d3d12_heap {
    struct com_object com;
    D3D12_HEAP_DESC desc;
    struct gpu_block *block;
    struct gpu_storage *whole;  /* a buffer over the whole heap; NULL if the heap allows only RT and DS textures */
    struct dxgi_shared *shared; /* NULL unless created as shared */
    struct mutex lock;
    struct list placed_resources;
};

struct d3d12_resource {
    struct com_object com;
    D3D12_RESOURCE_DESC desc; /* with MipLevels and Alignment resolved */
    struct gpu_device *gpu;   /* a reference, since a swap chain's buffer can outlive the Direct3D device */
    struct gpu_buffer *buffer;
    struct gpu_image *image;
    struct dxgi_swap_chain_link chain_link; /* back buffers only */

    D3D12_HEAP_PROPERTIES properties; /* zero for a reserved resource */
    D3D12_HEAP_FLAGS heap_flags;
    struct dxgi_shared *shared; /* NULL unless created as shared */
    struct {
        struct d3d12_heap *heap; /* an internal reference; NULL unless the resource is placed */
        struct list link;
        uint64_t offset, size;
    } place;

    /* Descriptors are never destroyed, so the views that they point at live as long as the resource. */
    struct mutex views_lock;
    VECTOR(struct gpu_view *) views;
    _Atomic(struct cached_srv *) cached_srv; /* see views.c */
};

/* The castable formats: those that views may have, in place of the resource's format family. */
struct cast_list {
    UINT count;
    const DXGI_FORMAT *formats;
};

/* resource.c */

/* Creates the object without its GPU memory. Returns NULL, after reporting the refusal, when out of memory. */
struct d3d12_resource *d3d12_new_resource(struct d3d12_device *device, const D3D12_RESOURCE_DESC *desc);
bool d3d12_is_resource(const struct com_object *object);
/* Finds or creates the view with this description, which the resource owns. Returns NULL when out of memory. */
struct gpu_view *d3d12_resource_view(struct d3d12_resource *resource, const struct gpu_view_desc *desc);
/* No protected session can be created, so no object has one. */
HRESULT STDMETHODCALLTYPE d3d12_GetProtectedResourceSession(void *object, REFIID id, void **out);

/* creation.c. D3D12_RESOURCE_DESC is a prefix of D3D12_RESOURCE_DESC1, which only adds a field for sampler feedback. */

HRESULT STDMETHODCALLTYPE d3d12_CreateCommittedResource(struct d3d12_device *device, const D3D12_HEAP_PROPERTIES *heap,
                                                        D3D12_HEAP_FLAGS flags, const D3D12_RESOURCE_DESC *desc,
                                                        D3D12_RESOURCE_STATES state, const D3D12_CLEAR_VALUE *clear,
                                                        REFIID id, void **out);
HRESULT STDMETHODCALLTYPE d3d12_CreateCommittedResource1(struct d3d12_device *device, const D3D12_HEAP_PROPERTIES *heap,
                                                         D3D12_HEAP_FLAGS flags, const D3D12_RESOURCE_DESC *desc,
                                                         D3D12_RESOURCE_STATES state, const D3D12_CLEAR_VALUE *clear,
                                                         void *session, REFIID id, void **out);
HRESULT STDMETHODCALLTYPE d3d12_CreateCommittedResource3(struct d3d12_device *device, const D3D12_HEAP_PROPERTIES *heap,
                                                         D3D12_HEAP_FLAGS flags, const D3D12_RESOURCE_DESC *desc,
                                                         D3D12_BARRIER_LAYOUT layout, const D3D12_CLEAR_VALUE *clear,
                                                         void *session, UINT32 cast_count, const DXGI_FORMAT *casts,
                                                         REFIID id, void **out);
HRESULT STDMETHODCALLTYPE d3d12_CreatePlacedResource(struct d3d12_device *device, struct d3d12_heap *heap,
                                                     UINT64 offset, const D3D12_RESOURCE_DESC *desc,
                                                     D3D12_RESOURCE_STATES state, const D3D12_CLEAR_VALUE *clear,
                                                     REFIID id, void **out);
HRESULT STDMETHODCALLTYPE d3d12_CreatePlacedResource2(struct d3d12_device *device, struct d3d12_heap *heap,
                                                      UINT64 offset, const D3D12_RESOURCE_DESC *desc,
                                                      D3D12_BARRIER_LAYOUT layout, const D3D12_CLEAR_VALUE *clear,
                                                      UINT32 cast_count, const DXGI_FORMAT *casts, REFIID id,
                                                      void **out);
HRESULT STDMETHODCALLTYPE d3d12_CreateReservedResource(struct d3d12_device *device, const D3D12_RESOURCE_DESC *desc,
                                                       D3D12_RESOURCE_STATES state, const D3D12_CLEAR_VALUE *clear,
                                                       REFIID id, void **out);
HRESULT STDMETHODCALLTYPE d3d12_CreateReservedResource1(struct d3d12_device *device, const D3D12_RESOURCE_DESC *desc,
                                                        D3D12_RESOURCE_STATES state, const D3D12_CLEAR_VALUE *clear,
                                                        void *session, REFIID id, void **out);
HRESULT STDMETHODCALLTYPE d3d12_CreateReservedResource2(struct d3d12_device *device, const D3D12_RESOURCE_DESC *desc,
                                                        D3D12_BARRIER_LAYOUT layout, const D3D12_CLEAR_VALUE *clear,
                                                        void *session, UINT32 cast_count, const DXGI_FORMAT *casts,
                                                        REFIID id, void **out);

/* heap.c */

/* Checks the properties and the flags of a heap, or of a committed resource. */
HRESULT d3d12_validate_heap(struct d3d12_device *device, const D3D12_HEAP_PROPERTIES *properties,
                            D3D12_HEAP_FLAGS flags);
enum gpu_memory d3d12_heap_memory_type(const D3D12_HEAP_PROPERTIES *properties);
/* Allocates zeroed pages with MEM_WRITE_WATCH, for GetWriteWatch(), and imports them as a block. */
HRESULT d3d12_create_write_watch_block(struct d3d12_device *device, uint64_t size, struct gpu_block **block);
/* Consumes the references to `block` and to `shared`, which may be NULL. */
HRESULT d3d12_open_heap(struct d3d12_device *device, const D3D12_HEAP_DESC *desc, struct gpu_block *block,
                        struct dxgi_shared *shared, REFIID id, void **out);
bool d3d12_is_heap(const struct com_object *object);
D3D12_HEAP_PROPERTIES *STDMETHODCALLTYPE d3d12_GetCustomHeapProperties(struct d3d12_device *device,
                                                                       D3D12_HEAP_PROPERTIES *properties, UINT nodes,
                                                                       D3D12_HEAP_TYPE type);
HRESULT STDMETHODCALLTYPE d3d12_CreateHeap(struct d3d12_device *device, const D3D12_HEAP_DESC *desc, REFIID id,
                                           void **out);
HRESULT STDMETHODCALLTYPE d3d12_CreateHeap1(struct d3d12_device *device, const D3D12_HEAP_DESC *desc, void *session,
                                            REFIID id, void **out);

/* sharing.c */

HRESULT STDMETHODCALLTYPE d3d12_CreateSharedHandle(struct d3d12_device *device, ID3D12DeviceChild *child,
                                                   const SECURITY_ATTRIBUTES *attributes, DWORD access,
                                                   const WCHAR *name, HANDLE *handle);
HRESULT STDMETHODCALLTYPE d3d12_OpenSharedHandle(struct d3d12_device *device, HANDLE handle, REFIID id, void **out);
HRESULT STDMETHODCALLTYPE d3d12_OpenSharedHandleByName(struct d3d12_device *device, const WCHAR *name, DWORD access,
                                                       HANDLE *handle);
HRESULT STDMETHODCALLTYPE d3d12_OpenExistingHeapFromAddress(struct d3d12_device *device, const void *address, REFIID id,
                                                            void **out);
HRESULT STDMETHODCALLTYPE d3d12_OpenExistingHeapFromAddress1(struct d3d12_device *device, const void *address,
                                                             SIZE_T size, REFIID id, void **out);
HRESULT STDMETHODCALLTYPE d3d12_OpenExistingHeapFromFileMapping(struct d3d12_device *device, HANDLE mapping, REFIID id,
                                                                void **out);

/* descriptions.c: Windows' rules. */

/* Also fills in the number of mips. */
HRESULT d3d12_validate_resource_desc(struct d3d12_device *device, D3D12_RESOURCE_DESC *desc, struct cast_list casts);
struct gpu_image_desc d3d12_image_desc(const D3D12_RESOURCE_DESC *desc, struct cast_list casts);

/* layouts.c */

/* `desc` must be validated. If the resource cannot exist, the size is UINT64_MAX. */
D3D12_RESOURCE_ALLOCATION_INFO d3d12_allocation_info(struct d3d12_device *device, const D3D12_RESOURCE_DESC *desc,
                                                     struct cast_list casts);
UINT64 d3d12_default_alignment(const D3D12_RESOURCE_DESC *desc);
D3D12_RESOURCE_ALLOCATION_INFO *STDMETHODCALLTYPE d3d12_GetResourceAllocationInfo(struct d3d12_device *device,
                                                                                  D3D12_RESOURCE_ALLOCATION_INFO *total,
                                                                                  UINT nodes, UINT count,
                                                                                  const D3D12_RESOURCE_DESC *descs);
D3D12_RESOURCE_ALLOCATION_INFO *STDMETHODCALLTYPE
d3d12_GetResourceAllocationInfo1(struct d3d12_device *device, D3D12_RESOURCE_ALLOCATION_INFO *total, UINT nodes,
                                 UINT count, const D3D12_RESOURCE_DESC *descs, D3D12_RESOURCE_ALLOCATION_INFO1 *each);
D3D12_RESOURCE_ALLOCATION_INFO *STDMETHODCALLTYPE
d3d12_GetResourceAllocationInfo2(struct d3d12_device *device, D3D12_RESOURCE_ALLOCATION_INFO *total, UINT nodes,
                                 UINT count, const D3D12_RESOURCE_DESC1 *descs, D3D12_RESOURCE_ALLOCATION_INFO1 *each);
D3D12_RESOURCE_ALLOCATION_INFO *STDMETHODCALLTYPE
d3d12_GetResourceAllocationInfo3(struct d3d12_device *device, D3D12_RESOURCE_ALLOCATION_INFO *total, UINT nodes,
                                 UINT count, const D3D12_RESOURCE_DESC1 *descs, const UINT32 *cast_counts,
                                 const DXGI_FORMAT *const *casts, D3D12_RESOURCE_ALLOCATION_INFO1 *each);
unsigned d3d12_plane_count(const struct gpu_format *format);
/* The footprint of one plane of a subresource in a buffer. RowPitch is left zero. */
D3D12_SUBRESOURCE_FOOTPRINT d3d12_plane_footprint(const struct gpu_image_desc *desc, unsigned mip, unsigned plane);
void STDMETHODCALLTYPE d3d12_GetCopyableFootprints(struct d3d12_device *device, const D3D12_RESOURCE_DESC *desc,
                                                   UINT first, UINT count, UINT64 offset,
                                                   D3D12_PLACED_SUBRESOURCE_FOOTPRINT *layouts, UINT *row_counts,
                                                   UINT64 *row_sizes, UINT64 *total);

static inline bool d3d12_is_uma(const struct d3d12_device *device)
{
    return device->capabilities->properties.deviceType != VK_PHYSICAL_DEVICE_TYPE_DISCRETE_GPU;
}
