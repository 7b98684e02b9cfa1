/* External memory: handles shared between the devices of a process, and heaps on the process's own pages. */
#include "d3d12/resource/resource.h"

#include "d3d12/fence.h"
#include "dxgi/adapter.h"

#include <string.h>

enum { PAGE_SIZE = 4 * KIB };

static struct dxgi_shared *shared_part_of(struct com_object *object)
{
    if (d3d12_is_resource(object))
        return ((struct d3d12_resource *)object)->shared;
    if (d3d12_is_heap(object))
        return ((struct d3d12_heap *)object)->shared;
    return com_find_interface(object, &IID_ID3D12Fence) ? ((struct d3d12_fence *)object)->shared : NULL;
}

HRESULT STDMETHODCALLTYPE d3d12_CreateSharedHandle(struct d3d12_device *device, ID3D12DeviceChild *child,
                                                   const SECURITY_ATTRIBUTES *attributes, DWORD access,
                                                   const WCHAR *name, HANDLE *handle)
{
    struct com_object *object = com_from_unknown(child);
    struct dxgi_shared *shared = object ? shared_part_of(object) : NULL;

    d3d12_clear_output(handle);
    HRESULT result =
        shared && handle ? dxgi_shared_create_handle(shared, attributes, name, handle) : reject(device, NOT_SHAREABLE);
    if (object)
        com_release(object);
    return result;
}

/* Derives the description from the gpu/ image or buffer, since Direct3D 11 may have created it. */
static D3D12_RESOURCE_DESC desc_from_shared(const struct dxgi_shared_desc *shared)
{
    if (shared->buffer) {
        UINT flags = shared->buffer->uses & GPU_USE_SHADER_WRITES ? D3D12_RESOURCE_FLAG_ALLOW_UNORDERED_ACCESS : 0;

        return (D3D12_RESOURCE_DESC){D3D12_RESOURCE_DIMENSION_BUFFER,
                                     0,
                                     shared->buffer->size,
                                     1,
                                     1,
                                     1,
                                     0,
                                     {1, 0},
                                     D3D12_TEXTURE_LAYOUT_ROW_MAJOR,
                                     shared->resource_flags | flags};
    }

    const struct gpu_image_desc *image = &shared->image->desc;
    return (D3D12_RESOURCE_DESC){
        .Dimension = D3D12_RESOURCE_DIMENSION_TEXTURE1D + image->type,
        .Width = image->extent.width,
        .Height = image->extent.height,
        .DepthOrArraySize = MAX(image->extent.depth, image->layers),
        .MipLevels = image->mips,
        .Format = image->format,
        .SampleDesc.Count = image->samples,
        .Flags = shared->resource_flags |
                 (image->uses & GPU_USE_COLOUR_TARGET ? D3D12_RESOURCE_FLAG_ALLOW_RENDER_TARGET : 0) |
                 (image->uses & GPU_USE_DEPTH_TARGET ? D3D12_RESOURCE_FLAG_ALLOW_DEPTH_STENCIL : 0) |
                 (image->uses & GPU_USE_STORAGE ? D3D12_RESOURCE_FLAG_ALLOW_UNORDERED_ACCESS : 0),
    };
}

static HRESULT open_resource(struct d3d12_device *device, struct dxgi_shared *shared, REFIID id, void **out)
{
    const struct dxgi_shared_desc *original = dxgi_shared_desc(shared);
    D3D12_RESOURCE_DESC desc = desc_from_shared(original);
    struct d3d12_resource *resource = d3d12_new_resource(device, &desc);

    if (!resource) {
        dxgi_shared_release(shared);
        return E_OUTOFMEMORY;
    }
    resource->shared = shared;
    resource->properties.Type = D3D12_HEAP_TYPE_DEFAULT;
    resource->heap_flags = original->heap_flags | D3D12_HEAP_FLAG_SHARED;

    VkResult result = original->image ? gpu_image_share(device->gpu, original->image, &resource->image)
                                      : gpu_buffer_share(device->gpu, original->buffer, &resource->buffer);
    return d3d12_finish_creation(&resource->com, dxgi_result(result), id, out);
}

static HRESULT open_heap(struct d3d12_device *device, struct dxgi_shared *shared, REFIID id, void **out)
{
    struct gpu_block *block;
    D3D12_HEAP_DESC desc;

    memcpy(&desc, dxgi_shared_desc(shared)->description, sizeof(desc));
    if (!gpu_block_share(device->gpu, dxgi_shared_desc(shared)->block, &block))
        return d3d12_open_heap(device, &desc, block, shared, id, out);
    dxgi_shared_release(shared);
    return reject(device, OUT_OF_MEMORY);
}

HRESULT STDMETHODCALLTYPE d3d12_OpenSharedHandle(struct d3d12_device *device, HANDLE handle, REFIID id, void **out)
{
    /* Windows also accepts the legacy handles of IDXGIResource::GetSharedHandle, which these bits identify. */
    bool is_legacy = (uintptr_t)handle & 0xc0000000;
    struct dxgi_shared *shared = dxgi_shared_open(handle, !is_legacy);
    const struct dxgi_shared_desc *desc = shared ? dxgi_shared_desc(shared) : NULL;

    d3d12_clear_output(out);
    if (!desc || (!desc->fence && desc->adapter != device->adapter)) {
        dxgi_shared_release(shared);
        return reject(device, SHARED_HANDLE_INVALID);
    }
    if (desc->fence)
        return d3d12_open_fence(device, shared, id, out);
    return desc->block ? open_heap(device, shared, id, out) : open_resource(device, shared, id, out);
}

HRESULT STDMETHODCALLTYPE d3d12_OpenSharedHandleByName(struct d3d12_device *device, const WCHAR *name, DWORD access,
                                                       HANDLE *handle)
{
    if (!handle)
        return reject(device, ARGUMENT_MISSING);
    *handle = dxgi_shared_handle_by_name(name);
    return *handle ? S_OK : reject(device, SHARED_HANDLE_INVALID);
}

/* Returns the size of the writable region at the base of an allocation, and zero for any other address. */
static SIZE_T writable_size_at(const void *address)
{
    MEMORY_BASIC_INFORMATION region;

    if (!VirtualQuery(address, &region, sizeof(region)) || region.AllocationBase != address ||
        region.State != MEM_COMMIT || !(region.Protect & (PAGE_READWRITE | PAGE_EXECUTE_READWRITE)))
        return 0;
    return region.RegionSize;
}

static HRESULT open_pages(struct d3d12_device *device, void *address, SIZE_T size, void (*release_pages)(void *),
                          REFIID id, void **out)
{
    D3D12_HEAP_DESC desc = {size, .Flags = D3D12_HEAP_FLAG_SHARED | D3D12_HEAP_FLAG_SHARED_CROSS_ADAPTER};
    struct gpu_block *block;

    d3d12_GetCustomHeapProperties(device, &desc.Properties, 1, D3D12_HEAP_TYPE_READBACK);
    if (gpu_block_import(device->gpu, address, align_up(size, PAGE_SIZE), release_pages, &block))
        return reject(device, PAGES_NOT_IMPORTED);
    return d3d12_open_heap(device, &desc, block, NULL, id, out);
}

HRESULT STDMETHODCALLTYPE d3d12_OpenExistingHeapFromAddress1(struct d3d12_device *device, const void *address,
                                                             SIZE_T size, REFIID id, void **out)
{
    d3d12_clear_output(out);
    if (!size || size > writable_size_at(address))
        return reject(device, PAGES_INVALID);
    return open_pages(device, (void *)address, size, NULL, id, out);
}

HRESULT STDMETHODCALLTYPE d3d12_OpenExistingHeapFromAddress(struct d3d12_device *device, const void *address, REFIID id,
                                                            void **out)
{
    return d3d12_OpenExistingHeapFromAddress1(device, address, writable_size_at(address), id, out);
}

static void unmap_view(void *address)
{
    UnmapViewOfFile(address);
}

HRESULT STDMETHODCALLTYPE d3d12_OpenExistingHeapFromFileMapping(struct d3d12_device *device, HANDLE mapping, REFIID id,
                                                                void **out)
{
    void *view = MapViewOfFile(mapping, FILE_MAP_READ | FILE_MAP_WRITE, 0, 0, 0);

    d3d12_clear_output(out);
    return view ? open_pages(device, view, writable_size_at(view), unmap_view, id, out) : reject(device, PAGES_INVALID);
}
