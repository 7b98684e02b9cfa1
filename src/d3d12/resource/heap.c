/* Heaps: their types, and the memory behind them. */
#include "d3d12/resource/resource.h"

#include "dxgi/adapter.h"
#include "gpu/encode/initialiser.h"

#include <string.h>

_Static_assert(sizeof(D3D12_HEAP_DESC) <= sizeof(((struct dxgi_shared_desc *)0)->description),
               "a shared heap carries its description");

D3D12_HEAP_PROPERTIES *STDMETHODCALLTYPE d3d12_GetCustomHeapProperties(struct d3d12_device *device,
                                                                       D3D12_HEAP_PROPERTIES *properties, UINT nodes,
                                                                       D3D12_HEAP_TYPE type)
{
    *properties = (D3D12_HEAP_PROPERTIES){D3D12_HEAP_TYPE_CUSTOM, D3D12_CPU_PAGE_PROPERTY_NOT_AVAILABLE,
                                          D3D12_MEMORY_POOL_L0, 1, 1};
    if (type == D3D12_HEAP_TYPE_UPLOAD || type == D3D12_HEAP_TYPE_GPU_UPLOAD)
        properties->CPUPageProperty = D3D12_CPU_PAGE_PROPERTY_WRITE_COMBINE;
    else if (type == D3D12_HEAP_TYPE_READBACK)
        properties->CPUPageProperty = D3D12_CPU_PAGE_PROPERTY_WRITE_BACK;
    if ((type == D3D12_HEAP_TYPE_DEFAULT || type == D3D12_HEAP_TYPE_GPU_UPLOAD) && !d3d12_is_uma(device))
        properties->MemoryPoolPreference = D3D12_MEMORY_POOL_L1;
    return properties;
}

enum gpu_memory d3d12_heap_memory_type(const D3D12_HEAP_PROPERTIES *properties)
{
    if (properties->Type == D3D12_HEAP_TYPE_READBACK ||
        properties->CPUPageProperty == D3D12_CPU_PAGE_PROPERTY_WRITE_BACK)
        return GPU_MEMORY_CACHED;
    if (properties->Type == D3D12_HEAP_TYPE_UPLOAD || properties->Type == D3D12_HEAP_TYPE_GPU_UPLOAD ||
        properties->CPUPageProperty == D3D12_CPU_PAGE_PROPERTY_WRITE_COMBINE)
        return GPU_MEMORY_UPLOAD;
    return GPU_MEMORY_DEVICE;
}

static bool has_valid_properties(const struct d3d12_device *device, const D3D12_HEAP_PROPERTIES *properties)
{
    bool is_custom = properties->Type == D3D12_HEAP_TYPE_CUSTOM,
         maps_video = gpu_maps_video_memory(device->capabilities);
    enum gpu_memory memory = d3d12_heap_memory_type(properties);

    if (!properties->Type || (UINT)properties->Type > D3D12_HEAP_TYPE_GPU_UPLOAD ||
        !properties->CPUPageProperty == is_custom || !properties->MemoryPoolPreference == is_custom ||
        (UINT)properties->CPUPageProperty > D3D12_CPU_PAGE_PROPERTY_WRITE_BACK ||
        (UINT)properties->MemoryPoolPreference > D3D12_MEMORY_POOL_L1)
        return false;
    if (properties->MemoryPoolPreference == D3D12_MEMORY_POOL_L1)
        return !d3d12_is_uma(device) && (memory == GPU_MEMORY_DEVICE || (memory == GPU_MEMORY_UPLOAD && maps_video));
    return properties->Type != D3D12_HEAP_TYPE_GPU_UPLOAD || maps_video;
}

HRESULT d3d12_validate_heap(struct d3d12_device *device, const D3D12_HEAP_PROPERTIES *properties,
                            D3D12_HEAP_FLAGS flags)
{
    bool is_mapped = d3d12_heap_memory_type(properties) != GPU_MEMORY_DEVICE;
    UINT forbidden =
        D3D12_HEAP_FLAG_HARDWARE_PROTECTED |
        (is_mapped ? D3D12_HEAP_FLAG_SHARED | D3D12_HEAP_FLAG_ALLOW_DISPLAY : D3D12_HEAP_FLAG_ALLOW_WRITE_WATCH);

    if (properties->CreationNodeMask > 1 || properties->VisibleNodeMask > 1)
        return reject(device, NODE_NOT_FIRST);
    if (!has_valid_properties(device, properties))
        return reject(device, HEAP_PROPERTIES_INVALID);
    if (flags & forbidden || (flags & D3D12_HEAP_FLAG_SHARED_CROSS_ADAPTER && !(flags & D3D12_HEAP_FLAG_SHARED)))
        return reject_with(device, HEAP_FLAGS_INVALID, "%#x", flags);
    return S_OK;
}

static void free_pages(void *address)
{
    VirtualFree(address, 0, MEM_RELEASE);
}

HRESULT d3d12_create_write_watch_block(struct d3d12_device *device, uint64_t size, struct gpu_block **block)
{
    uint64_t whole = align_up(size, GPU_BLOCK_ALIGNMENT);
    void *pages = whole == (SIZE_T)whole
                      ? VirtualAlloc(NULL, whole, MEM_RESERVE | MEM_COMMIT | MEM_WRITE_WATCH, PAGE_READWRITE)
                      : NULL;

    if (!pages)
        return reject(device, OUT_OF_MEMORY);
    return gpu_block_import(device->gpu, pages, whole, free_pages, block) ? reject(device, PAGES_NOT_IMPORTED) : S_OK;
}

static void destroy_heap(struct com_object *object)
{
    struct d3d12_heap *heap = (struct d3d12_heap *)object;

    gpu_release(heap->whole);
    gpu_release(heap->block);
    dxgi_shared_release(heap->shared);
    memory_free(heap);
}

static D3D12_HEAP_DESC *STDMETHODCALLTYPE heap_GetDesc(struct d3d12_heap *heap, D3D12_HEAP_DESC *desc)
{
    *desc = heap->desc;
    return desc;
}

static const ID3D12Heap1Vtbl vtable = {
    D3D12_CHILD_METHODS,
    .GetDesc = COM_METHOD(heap_GetDesc),
    .GetProtectedResourceSession = COM_METHOD(d3d12_GetProtectedResourceSession),
};

static const struct com_class heap_class = {
    .name = "ID3D12Heap",
    .interfaces = D3D12_PAGEABLE_INTERFACES({&IID_ID3D12Heap, 0}, {&IID_ID3D12Heap1, 0}),
    .destroy = destroy_heap,
};

bool d3d12_is_heap(const struct com_object *object)
{
    return object->class == &heap_class;
}

static bool allows_only_rt_ds(const D3D12_HEAP_DESC *desc)
{
    return (desc->Flags & D3D12_HEAP_FLAG_ALLOW_ONLY_RT_DS_TEXTURES) == D3D12_HEAP_FLAG_ALLOW_ONLY_RT_DS_TEXTURES;
}

static HRESULT init_heap(struct d3d12_device *device, struct d3d12_heap *heap, bool needs_zeroing)
{
    struct dxgi_shared_desc shared = {.block = heap->block, .adapter = device->adapter, .nt_handle = true};

    heap->desc.Alignment = heap->desc.Alignment ? heap->desc.Alignment : D3D12_DEFAULT_RESOURCE_PLACEMENT_ALIGNMENT;
    heap->desc.Properties.CreationNodeMask = heap->desc.Properties.VisibleNodeMask = 1;
    list_init(&heap->placed_resources);

    /*
     * A placed render target must first be cleared, copied to or discarded, so a heap of only those needs no zeroing.
     */
    if (!allows_only_rt_ds(&heap->desc)) {
        heap->whole = gpu_storage_for_block(heap->block);
        if (!heap->whole || (needs_zeroing && gpu_initialise_storage(device->gpu, heap->whole, NULL, 0)))
            return reject(device, OUT_OF_MEMORY);
    }
    if (heap->shared || !(heap->desc.Flags & D3D12_HEAP_FLAG_SHARED))
        return S_OK;
    memcpy(shared.description, &heap->desc, sizeof(heap->desc));
    heap->shared = dxgi_shared_create(&shared);
    return heap->shared ? S_OK : reject(device, OUT_OF_MEMORY);
}

static HRESULT create_on_block(struct d3d12_device *device, struct d3d12_heap members, bool needs_zeroing, REFIID id,
                               void **out)
{
    struct d3d12_heap *heap = memory_copy_of(&members, sizeof(members));

    if (!heap) {
        gpu_release(members.block);
        dxgi_shared_release(members.shared);
        return reject(device, OUT_OF_MEMORY);
    }
    com_init(&heap->com, &heap_class, &vtable, &device->com);
    return d3d12_finish_creation(&heap->com, init_heap(device, heap, needs_zeroing), id, out);
}

HRESULT d3d12_open_heap(struct d3d12_device *device, const D3D12_HEAP_DESC *desc, struct gpu_block *block,
                        struct dxgi_shared *shared, REFIID id, void **out)
{
    return create_on_block(device, (struct d3d12_heap){.desc = *desc, .block = block, .shared = shared}, false, id,
                           out);
}

HRESULT STDMETHODCALLTYPE d3d12_CreateHeap(struct d3d12_device *device, const D3D12_HEAP_DESC *desc, REFIID id,
                                           void **out)
{
    struct gpu_block *block = NULL;

    d3d12_clear_output(out);
    if (!desc || !desc->SizeInBytes || desc->SizeInBytes > INT64_MAX || desc->Flags & D3D12_HEAP_FLAG_ALLOW_DISPLAY ||
        (desc->Alignment && desc->Alignment != D3D12_DEFAULT_RESOURCE_PLACEMENT_ALIGNMENT &&
         desc->Alignment != D3D12_DEFAULT_MSAA_RESOURCE_PLACEMENT_ALIGNMENT))
        return reject(device, HEAP_DESC_INVALID);
    HRESULT result = d3d12_validate_heap(device, &desc->Properties, desc->Flags);
    if (FAILED(result) || !out)
        return FAILED(result) ? result : S_FALSE;

    uint64_t size = align_up(desc->SizeInBytes, GPU_BLOCK_ALIGNMENT);
    if (desc->Flags & D3D12_HEAP_FLAG_ALLOW_WRITE_WATCH)
        result = d3d12_create_write_watch_block(device, size, &block);
    else if (gpu_block_create(device->gpu, d3d12_heap_memory_type(&desc->Properties), size, &block))
        result = reject_with(device, OUT_OF_MEMORY, "a heap of %llu MB", size / MIB);
    if (FAILED(result))
        return result;
    return create_on_block(device, (struct d3d12_heap){.desc = *desc, .block = block},
                           !(desc->Flags & (D3D12_HEAP_FLAG_CREATE_NOT_ZEROED | D3D12_HEAP_FLAG_ALLOW_WRITE_WATCH)), id,
                           out);
}

HRESULT STDMETHODCALLTYPE d3d12_CreateHeap1(struct d3d12_device *device, const D3D12_HEAP_DESC *desc, void *session,
                                            REFIID id, void **out)
{
    return d3d12_CreateHeap(device, desc, id, out);
}
