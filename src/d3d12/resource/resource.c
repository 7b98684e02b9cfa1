/* ID3D12Resource: its methods, its cache of views and its destruction. creation.c creates resources. */
#include "d3d12/resource/resource.h"

#include "d3d12/command/copy/copies.h"
#include "dxgi/adapter.h"
#include "gpu/encode/initialiser.h"

#include <string.h>

static void remove_from_heap(struct d3d12_resource *resource)
{
    struct d3d12_heap *heap = resource->place.heap;

    mutex_lock(&heap->lock);
    list_remove(&resource->place.link);
    mutex_unlock(&heap->lock);
    com_release_internal(&heap->com);
}

static void destroy_resource(struct com_object *object)
{
    struct d3d12_resource *resource = (struct d3d12_resource *)object;

    vector_for_each (view, &resource->views)
        gpu_release(*view);
    vector_free(&resource->views);
    memory_free(resource->cached_srv);
    gpu_release(resource->buffer);
    gpu_release(resource->image);
    dxgi_shared_release(resource->shared);
    if (resource->place.heap)
        remove_from_heap(resource);
    gpu_device_release(resource->gpu);
    memory_free(resource);
}

static void unlink_swap_chain(struct com_object *object)
{
    dxgi_swap_chain_unlink(&((struct d3d12_resource *)object)->chain_link);
}

static bool view_descs_equal(const struct gpu_view_desc *a, const struct gpu_view_desc *b)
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
        if (view_descs_equal(&(*view)->desc, desc))
            found = *view;
    }
    VkResult result = VK_SUCCESS;
    if (!found) {
        result = vector_reserve(&resource->views, resource->views.count + 1)
                     ? gpu_view_create(resource->gpu, desc, &found)
                     : VK_ERROR_OUT_OF_HOST_MEMORY;
        if (found)
            resource->views.items[resource->views.count++] = found;
    }
    mutex_unlock(&resource->views_lock);
    gpu_check_or_lose_device(resource->gpu, result,
                             "create a view"); /* methods that create views cannot return an error */
    return found;
}

static bool is_mappable(const struct d3d12_resource *resource)
{
    return d3d12_heap_memory_type(&resource->properties) != GPU_MEMORY_DEVICE;
}

/*
 * Mappable memory is coherent and persistently mapped, so the ranges are ignored and Unmap does nothing. A texture can
 * be mapped only with a NULL `data`. On failure, Windows leaves `*data` unchanged.
 */
static HRESULT STDMETHODCALLTYPE resource_Map(struct d3d12_resource *resource, UINT subresource,
                                              const D3D12_RANGE *read, void **data)
{
    const D3D12_RESOURCE_DESC *desc = &resource->desc;
    struct copy_location side;
    bool is_valid = resource->buffer
                        ? !subresource
                        : !data && d3d12_find_subresource(resource, subresource, &side) &&
                              (desc->Dimension != D3D12_RESOURCE_DIMENSION_TEXTURE3D || desc->MipLevels == 1);

    if (!is_valid || !is_mappable(resource))
        return reject(d3d12_device_of(&resource->com), NOT_MAPPABLE);
    if (data && resource->buffer)
        *data = resource->buffer->mapped;
    return S_OK;
}

/* Returns S_FALSE for an empty box. */
static HRESULT find_texel_box(struct d3d12_resource *resource, UINT subresource, const D3D12_BOX *box, const void *data,
                              struct copy_location *side)
{
    struct d3d12_device *device = d3d12_device_of(&resource->com);

    if (!resource->image || !is_mappable(resource) || resource->desc.SampleDesc.Count > 1 || !data ||
        !d3d12_find_subresource(resource, subresource, side))
        return reject(device, TEXTURE_NOT_CPU_ACCESSIBLE);
    if (!box)
        return S_OK;

    const D3D12_SUBRESOURCE_FOOTPRINT *shape = &side->shape;
    UINT width = side->format->block_width, height = side->format->block_height;
    if (box->right > shape->Width || box->bottom > shape->Height || box->back > shape->Depth ||
        (box->right % width && box->right != side->region.extent.width) ||
        (box->bottom % height && box->bottom != side->region.extent.height))
        return reject(device, TEXEL_BOX_INVALID);
    if (box->left >= box->right || box->top >= box->bottom || box->front >= box->back)
        return S_FALSE;

    VkExtent3D blocks = {divide_up(box->right - box->left, width), divide_up(box->bottom - box->top, height),
                         box->back - box->front};
    return d3d12_narrow_location(side, box->left, box->top, box->front, blocks) ? S_OK
                                                                                : reject(device, TEXEL_BOX_INVALID);
}

static HRESULT STDMETHODCALLTYPE resource_WriteToSubresource(struct d3d12_resource *resource, UINT subresource,
                                                             const D3D12_BOX *box, const void *data, UINT row_pitch,
                                                             UINT slice_pitch)
{
    struct copy_location side = {0};
    HRESULT result = find_texel_box(resource, subresource, box, data, &side);

    if (result != S_OK)
        return MIN(result, S_OK);
    return dxgi_result(gpu_image_write(&side.region, side.plane, side.shape.Format,
                                       &(struct gpu_texels){data, row_pitch, slice_pitch}));
}

static HRESULT STDMETHODCALLTYPE resource_ReadFromSubresource(struct d3d12_resource *resource, void *data,
                                                              UINT row_pitch, UINT slice_pitch, UINT subresource,
                                                              const D3D12_BOX *box)
{
    struct copy_location side = {0};
    HRESULT result = find_texel_box(resource, subresource, box, data, &side);

    if (result != S_OK)
        return MIN(result, S_OK);
    return dxgi_result(gpu_image_read(&side.region, side.plane, side.shape.Format, data, row_pitch, slice_pitch));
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

static D3D12_RESOURCE_DESC1 *STDMETHODCALLTYPE resource_GetDesc1(struct d3d12_resource *resource,
                                                                 D3D12_RESOURCE_DESC1 *desc)
{
    memcpy(desc, &resource->desc, sizeof(resource->desc));
    desc->SamplerFeedbackMipRegion = (D3D12_MIP_REGION){0};
    return desc;
}

HRESULT STDMETHODCALLTYPE d3d12_GetProtectedResourceSession(void *object, REFIID id, void **out)
{
    d3d12_clear_output(out);
    return DXGI_ERROR_NOT_FOUND;
}

static D3D12_GPU_VIRTUAL_ADDRESS STDMETHODCALLTYPE resource_GetGPUVirtualAddress(struct d3d12_resource *resource)
{
    return resource->buffer ? resource->buffer->slice.address : 0;
}

static HRESULT STDMETHODCALLTYPE resource_GetHeapProperties(struct d3d12_resource *resource,
                                                            D3D12_HEAP_PROPERTIES *properties, D3D12_HEAP_FLAGS *flags)
{
    if (!resource->properties.Type)
        return reject(d3d12_device_of(&resource->com), RESOURCE_HAS_NO_HEAP);
    if (properties) {
        *properties = resource->properties;
        properties->CreationNodeMask = properties->VisibleNodeMask = 1;
    }
    if (flags)
        *flags = resource->heap_flags;
    return S_OK;
}

static const ID3D12Resource2Vtbl vtable = {
    D3D12_CHILD_METHODS,
    .Map = COM_METHOD(resource_Map),
    .Unmap = COM_METHOD(resource_Unmap),
    .GetDesc = COM_METHOD(resource_GetDesc),
    .GetGPUVirtualAddress = COM_METHOD(resource_GetGPUVirtualAddress),
    .GetHeapProperties = COM_METHOD(resource_GetHeapProperties),
    .GetDesc1 = COM_METHOD(resource_GetDesc1),
    .WriteToSubresource = COM_METHOD(resource_WriteToSubresource),
    .ReadFromSubresource = COM_METHOD(resource_ReadFromSubresource),
    .GetProtectedResourceSession = COM_METHOD(d3d12_GetProtectedResourceSession),
};

static const struct com_class resource_class = {
    .name = "ID3D12Resource",
    .interfaces =
        D3D12_PAGEABLE_INTERFACES({&IID_ID3D12Resource, 0}, {&IID_ID3D12Resource1, 0}, {&IID_ID3D12Resource2, 0}),
    .unreferenced = unlink_swap_chain,
    .destroy = destroy_resource,
};

bool d3d12_is_resource(const struct com_object *object)
{
    return object->class == &resource_class;
}

struct d3d12_resource *d3d12_new_resource(struct d3d12_device *device, const D3D12_RESOURCE_DESC *desc)
{
    struct d3d12_resource *resource = NEW(struct d3d12_resource);

    if (!resource) {
        reject(device, OUT_OF_MEMORY);
        return NULL;
    }
    com_init(&resource->com, &resource_class, &vtable, &device->com);
    resource->desc = *desc;
    resource->desc.Alignment = desc->Alignment ? desc->Alignment : d3d12_default_alignment(desc);
    resource->gpu = device->gpu;
    gpu_device_retain(device->gpu);
    return resource;
}
