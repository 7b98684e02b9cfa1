#include "d3d12/resource/resource.h"

#include "d3d12/missing.h"
#include "dxgi/adapter.h"

#include <string.h>

static void destroy_resource(struct com_object *object)
{
    struct d3d12_resource *resource = (struct d3d12_resource *)object;

    vector_for_each (view, &resource->views)
        gpu_release(*view);
    vector_free(&resource->views);
    gpu_release(resource->buffer);
    gpu_release(resource->image);
    gpu_device_release(resource->gpu);
    memory_free(resource);
}

static void end_loan(struct com_object *object)
{
    dxgi_loan_end(&((struct d3d12_resource *)object)->loan);
}

static bool describes(const struct gpu_view_desc *a, const struct gpu_view_desc *b)
{
    return a->use == b->use && a->dimension == b->dimension && a->format == b->format && a->first_mip == b->first_mip &&
           a->mip_count == b->mip_count && a->first_layer == b->first_layer && a->layer_count == b->layer_count &&
           a->read_only == b->read_only && a->min_lod == b->min_lod &&
           !memcmp(&a->swizzle, &b->swizzle, sizeof(a->swizzle));
}

struct gpu_view *d3d12_resource_view(struct d3d12_resource *resource, const struct gpu_view_desc *desc)
{
    struct gpu_view *found = NULL;

    mutex_lock(&resource->views_lock);
    vector_for_each (view, &resource->views) {
        if (describes(&(*view)->desc, desc))
            found = *view;
    }
    if (!found && vector_reserve(&resource->views, resource->views.count + 1) &&
        !gpu_view_create(resource->gpu, desc, &found))
        resource->views.items[resource->views.count++] = found;
    mutex_unlock(&resource->views_lock);
    return found;
}

/* Mappable memory is coherent and stays mapped, so the ranges do not matter and nothing is undone. */
static HRESULT STDMETHODCALLTYPE resource_Map(struct d3d12_resource *resource, UINT subresource,
                                              const D3D12_RANGE *read, void **data)
{
    d3d12_clear_output(data);
    if (!resource->buffer || !resource->buffer->mapped || subresource)
        return reject(d3d12_device_of(&resource->com), NOT_MAPPABLE);
    if (data)
        *data = resource->buffer->mapped;
    return S_OK;
}

static void STDMETHODCALLTYPE resource_Unmap(struct d3d12_resource *resource, UINT subresource,
                                             const D3D12_RANGE *written)
{
}

static D3D12_RESOURCE_DESC *STDMETHODCALLTYPE resource_GetDesc(struct d3d12_resource *resource,
                                                               D3D12_RESOURCE_DESC *desc)
{
    *desc = resource->desc;
    return desc;
}

static D3D12_GPU_VIRTUAL_ADDRESS STDMETHODCALLTYPE resource_GetGPUVirtualAddress(struct d3d12_resource *resource)
{
    return resource->buffer ? resource->buffer->slice.address : 0;
}

static HRESULT STDMETHODCALLTYPE resource_GetHeapProperties(struct d3d12_resource *resource,
                                                            D3D12_HEAP_PROPERTIES *properties, D3D12_HEAP_FLAGS *flags)
{
    if (properties)
        *properties = resource->heap;
    if (flags)
        *flags = resource->heap_flags;
    return S_OK;
}

static const ID3D12ResourceVtbl vtable = {D3D12_CHILD_METHODS,
                                          .Map = COM_METHOD(resource_Map),
                                          .Unmap = COM_METHOD(resource_Unmap),
                                          .GetDesc = COM_METHOD(resource_GetDesc),
                                          .GetGPUVirtualAddress = COM_METHOD(resource_GetGPUVirtualAddress),
                                          .GetHeapProperties = COM_METHOD(resource_GetHeapProperties),
                                          D3D12_MISSING_RESOURCE(MISSING_ENTRY)};

static const struct com_class resource_class = {
    .name = "ID3D12Resource",
    .interfaces = D3D12_PAGEABLE_INTERFACES({&IID_ID3D12Resource, 0}),
    .unreferenced = end_loan,
    .destroy = destroy_resource,
};

D3D12_HEAP_PROPERTIES *STDMETHODCALLTYPE d3d12_GetCustomHeapProperties(struct d3d12_device *device,
                                                                       D3D12_HEAP_PROPERTIES *properties, UINT nodes,
                                                                       D3D12_HEAP_TYPE type)
{
    *properties = (D3D12_HEAP_PROPERTIES){D3D12_HEAP_TYPE_CUSTOM, D3D12_CPU_PAGE_PROPERTY_NOT_AVAILABLE,
                                          D3D12_MEMORY_POOL_L0, 1, 1};
    if (type == D3D12_HEAP_TYPE_UPLOAD)
        properties->CPUPageProperty = D3D12_CPU_PAGE_PROPERTY_WRITE_COMBINE;
    else if (type == D3D12_HEAP_TYPE_READBACK)
        properties->CPUPageProperty = D3D12_CPU_PAGE_PROPERTY_WRITE_BACK;
    else if (!d3d12_shares_memory(device))
        properties->MemoryPoolPreference = D3D12_MEMORY_POOL_L1;
    return properties;
}

HRESULT d3d12_choose_memory(struct d3d12_device *device, D3D12_HEAP_PROPERTIES heap, enum gpu_memory *memory)
{
    bool is_custom = heap.Type == D3D12_HEAP_TYPE_CUSTOM;

    if (heap.CreationNodeMask > 1 || heap.VisibleNodeMask > 1)
        return reject(device, NODE_NOT_FIRST);
    if (heap.Type < D3D12_HEAP_TYPE_DEFAULT || heap.Type > D3D12_HEAP_TYPE_CUSTOM ||
        !heap.CPUPageProperty == is_custom || !heap.MemoryPoolPreference == is_custom)
        return reject(device, HEAP_PROPERTIES_INVALID);
    if (!is_custom)
        d3d12_GetCustomHeapProperties(device, &heap, 1, heap.Type);
    if (heap.MemoryPoolPreference == D3D12_MEMORY_POOL_L1 &&
        (heap.CPUPageProperty != D3D12_CPU_PAGE_PROPERTY_NOT_AVAILABLE || d3d12_shares_memory(device)))
        return reject(device, HEAP_PROPERTIES_INVALID);

    *memory = heap.CPUPageProperty == D3D12_CPU_PAGE_PROPERTY_WRITE_BACK ? GPU_MEMORY_CACHED : GPU_MEMORY_UPLOAD;
    if (heap.CPUPageProperty == D3D12_CPU_PAGE_PROPERTY_NOT_AVAILABLE)
        *memory = GPU_MEMORY_DEVICE;
    return S_OK;
}

static HRESULT check_placement(struct d3d12_device *device, const D3D12_HEAP_PROPERTIES *heap,
                               const D3D12_RESOURCE_DESC *desc, const D3D12_CLEAR_VALUE *clear)
{
    const UINT target = D3D12_RESOURCE_FLAG_ALLOW_RENDER_TARGET | D3D12_RESOURCE_FLAG_ALLOW_DEPTH_STENCIL;
    bool is_buffer = desc->Dimension == D3D12_RESOURCE_DIMENSION_BUFFER;

    if ((heap->Type == D3D12_HEAP_TYPE_UPLOAD || heap->Type == D3D12_HEAP_TYPE_READBACK) &&
        (!is_buffer || desc->Flags & (target | D3D12_RESOURCE_FLAG_ALLOW_UNORDERED_ACCESS)))
        return reject(device, HEAP_FORBIDS_RESOURCE);
    if (!is_buffer && desc->Layout != D3D12_TEXTURE_LAYOUT_UNKNOWN)
        return reject(device, TEXTURE_DESC_INVALID);
    return clear && (is_buffer || !(desc->Flags & target)) ? reject(device, CLEAR_VALUE_INVALID) : S_OK;
}

static VkResult create_storage(struct d3d12_resource *resource, const struct placing *placing, enum gpu_memory memory)
{
    gpu_retain(placing->storage);
    if (placing->storage)
        return gpu_buffer_place(placing->storage, placing->offset,
                                &(struct gpu_buffer_desc){.size = resource->desc.Width, .memory = memory},
                                &resource->buffer);
    if (resource->desc.Dimension == D3D12_RESOURCE_DIMENSION_BUFFER)
        return gpu_buffer_create(resource->gpu,
                                 &(struct gpu_buffer_desc){.size = resource->desc.Width, .memory = memory},
                                 &resource->buffer);

    struct gpu_image_desc image = d3d12_image_desc(&resource->desc);
    return gpu_image_create(resource->gpu, &image, NULL, &resource->image);
}

HRESULT d3d12_create_resource(struct d3d12_device *device, const struct placing *placing,
                              const D3D12_RESOURCE_DESC *given, const D3D12_CLEAR_VALUE *clear, REFIID id, void **out)
{
    const D3D12_HEAP_PROPERTIES *heap = placing->heap;
    enum gpu_memory memory = GPU_MEMORY_DEVICE;

    d3d12_clear_output(out);
    if (!heap || !given)
        return reject(device, ARGUMENT_MISSING);
    D3D12_RESOURCE_DESC desc = *given;
    HRESULT result = d3d12_choose_memory(device, *heap, &memory);
    if (SUCCEEDED(result))
        result = d3d12_check_resource_desc(device, &desc);
    if (SUCCEEDED(result))
        result = check_placement(device, heap, &desc, clear);
    if (FAILED(result) || !out)
        return FAILED(result) ? result : S_FALSE;

    struct d3d12_resource *resource = NEW(struct d3d12_resource);
    if (!resource)
        return reject(device, OUT_OF_MEMORY);
    com_init(&resource->com, &resource_class, &vtable, &device->com);
    resource->desc = desc;
    resource->heap = *heap;
    resource->heap.CreationNodeMask = resource->heap.VisibleNodeMask = 1;
    resource->heap_flags = placing->flags;
    resource->gpu = device->gpu;
    gpu_device_retain(device->gpu);

    result = dxgi_result(create_storage(resource, placing, memory));
    if (SUCCEEDED(result))
        return com_return(&resource->com, id, out);
    com_release(resource);
    return result;
}

HRESULT STDMETHODCALLTYPE d3d12_CreateCommittedResource(struct d3d12_device *device, const D3D12_HEAP_PROPERTIES *heap,
                                                        D3D12_HEAP_FLAGS flags, const D3D12_RESOURCE_DESC *desc,
                                                        D3D12_RESOURCE_STATES state, const D3D12_CLEAR_VALUE *clear,
                                                        REFIID id, void **out)
{
    return d3d12_create_resource(device, &(struct placing){.heap = heap, .flags = flags}, desc, clear, id, out);
}

/* No protected session can be created, so there is none to pass. */
HRESULT STDMETHODCALLTYPE d3d12_CreateCommittedResource1(struct d3d12_device *device, const D3D12_HEAP_PROPERTIES *heap,
                                                         D3D12_HEAP_FLAGS flags, const D3D12_RESOURCE_DESC *desc,
                                                         D3D12_RESOURCE_STATES state, const D3D12_CLEAR_VALUE *clear,
                                                         void *session, REFIID id, void **out)
{
    return d3d12_CreateCommittedResource(device, heap, flags, desc, state, clear, id, out);
}
