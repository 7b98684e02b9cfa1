/*
 * Map and Unmap. Dynamic buffers are the fast path. A dynamic texture is mapped as staging storage, which Unmap
 * uploads.
 */
#include "d3d11/context/methods.h"

static HRESULT check_map(struct d3d11_context *context, const struct d3d11_resource *resource, UINT subresource,
                         D3D11_MAP kind, UINT flags)
{
    struct d3d11_device *device = context->child.device;
    bool never_waits = kind == D3D11_MAP_WRITE_DISCARD || kind == D3D11_MAP_WRITE_NO_OVERWRITE;

    if (!d3d11_validate_child(context, resource))
        return E_INVALIDARG;
    if (subresource >= d3d11_subresource_count(&resource->desc))
        return reject_with(device, MAP_SUBRESOURCE_INVALID, "%u", subresource);
    if ((UINT)kind > D3D11_MAP_WRITE_NO_OVERWRITE || !(resource->allowed_maps >> kind & 1))
        return reject_with(device, MAP_KIND_NOT_ALLOWED, "MapType %u", kind);
    if (d3d11_is_deferred(context) && !never_waits)
        return reject(device, MAP_KIND_NOT_DEFERRABLE);
    if (flags & ~D3D11_MAP_FLAG_DO_NOT_WAIT || (flags && never_waits))
        return reject_with(device, MAP_FLAGS_INVALID, "%#x", flags);
    return S_OK;
}

static struct d3d11_texture_map *find_texture_map(struct d3d11_context *context, const struct d3d11_resource *texture)
{
    vector_for_each (map, &context->texture_maps) {
        if (map->texture == texture)
            return map;
    }
    return NULL;
}

static void *map_dynamic_texture(struct d3d11_context *context, struct d3d11_resource *texture, uint64_t size)
{
    const struct d3d11_texture_map *existing = find_texture_map(context, texture);

    if (existing)
        return existing->storage->slice.mapped;

    struct gpu_storage *storage = gpu_storage_create(context->child.device->gpu, GPU_MEMORY_CACHED, size);
    if (!storage || !vector_push(&context->texture_maps, (struct d3d11_texture_map){texture, storage})) {
        gpu_release(storage);
        return NULL;
    }
    com_add_ref_internal(&texture->child.com);
    return storage->slice.mapped;
}

static void end_texture_map(struct d3d11_context *context, struct d3d11_texture_map *map)
{
    struct d3d11_texture_map ended = *map;

    *map = context->texture_maps.items[--context->texture_maps.count];
    gpu_release(ended.storage);
    com_release_internal(&ended.texture->child.com);
}

void d3d11_cancel_texture_maps(struct d3d11_context *context)
{
    while (context->texture_maps.count)
        end_texture_map(context, context->texture_maps.items);
    vector_free(&context->texture_maps);
}

static HRESULT map_result(struct d3d11_context *context, VkResult result)
{
    if (result == VK_NOT_READY)
        return DXGI_ERROR_WAS_STILL_DRAWING;
    if (gpu_device_is_lost(context->child.device->gpu))
        return reject(context->child.device, DEVICE_IS_REMOVED);
    return result == VK_SUCCESS ? S_OK : reject(context->child.device, OUT_OF_MEMORY);
}

static HRESULT map_synchronised(struct d3d11_context *context, struct d3d11_resource *resource, D3D11_MAP kind,
                                UINT flags, void **data)
{
    uint32_t gpu_flags = (kind == D3D11_MAP_READ ? 0 : GPU_MAP_WRITE) | (flags ? GPU_MAP_NO_WAIT : 0);

    if (d3d11_is_buffer(resource))
        return map_result(context, gpu_map(context->recorder, resource->child.gpu, gpu_flags, data));
    return map_result(context, gpu_map_image(context->recorder, resource->child.gpu, gpu_flags, data));
}

static NOINLINE HRESULT map_slow(struct d3d11_context *context, struct d3d11_resource *resource, UINT subresource,
                                 D3D11_MAP kind, UINT flags, D3D11_MAPPED_SUBRESOURCE *mapped)
{
    if (!mapped)
        return reject(context->child.device, OUTPUT_MISSING);

    /* Windows leaves the pointer null when a map fails, and some games test that instead of the result. */
    mapped->pData = NULL;

    HRESULT result = check_map(context, resource, subresource, kind, flags);
    if (FAILED(result))
        return result;

    struct gpu_layout layout = {.row_pitch = resource->desc.width, .slice_pitch = resource->desc.width};
    void *data = NULL;
    if (!d3d11_is_buffer(resource))
        layout = gpu_image_layout(&((struct gpu_image *)resource->child.gpu)->desc, subresource);
    if (kind != D3D11_MAP_WRITE_DISCARD)
        result = map_synchronised(context, resource, kind, flags, &data);
    else if (!(data = map_dynamic_texture(context, resource, layout.size)))
        result = reject(context->child.device, OUT_OF_MEMORY);
    if (SUCCEEDED(result))
        *mapped = (D3D11_MAPPED_SUBRESOURCE){(char *)data + layout.offset, layout.row_pitch, layout.slice_pitch};
    return result;
}

/* Only a dynamic buffer allows D3D11_MAP_WRITE_NO_OVERWRITE. */
static inline bool is_own_dynamic_buffer(const struct d3d11_context *context, const struct d3d11_resource *resource)
{
    return resource && resource->allowed_maps & 1 << D3D11_MAP_WRITE_NO_OVERWRITE &&
           resource->child.device == context->child.device;
}

HRESULT STDMETHODCALLTYPE d3d11_Map(struct d3d11_context *context, struct d3d11_resource *resource, UINT subresource,
                                    D3D11_MAP kind, UINT flags, D3D11_MAPPED_SUBRESOURCE *mapped)
{
    D3D11_LOCK(context);
    bool discards = kind == D3D11_MAP_WRITE_DISCARD;

    if (UNLIKELY(!is_own_dynamic_buffer(context, resource) || subresource | flags || !mapped ||
                 (!discards && kind != D3D11_MAP_WRITE_NO_OVERWRITE)))
        return map_slow(context, resource, subresource, kind, flags, mapped);

    mapped->pData = discards ? gpu_discard(context->recorder, resource->child.gpu)
                             : gpu_map_unsynchronised(context->recorder, resource->child.gpu);
    if (UNLIKELY(!mapped->pData))
        return reject(context->child.device,
                      !discards && d3d11_is_deferred(context) ? MAP_WITHOUT_DISCARD : OUT_OF_MEMORY);
    mapped->RowPitch = mapped->DepthPitch = resource->desc.width;
    return S_OK;
}

static NOINLINE void unmap_slow(struct d3d11_context *context, struct d3d11_resource *resource, UINT subresource)
{
    if (!d3d11_validate_child(context, resource))
        return;

    struct d3d11_texture_map *map = find_texture_map(context, resource);
    if (subresource >= d3d11_subresource_count(&resource->desc) || !resource->allowed_maps ||
        (resource->desc.usage == D3D11_USAGE_DYNAMIC && !map)) {
        reject_with(context->child.device, UNMAP_NOT_MAPPED, "subresource %u", subresource);
    } else if (map) {
        struct gpu_region region = gpu_whole_subresource(resource->child.gpu, 0);
        struct gpu_layout layout = gpu_image_layout(&region.image->desc, 0);

        d3d11_suspend_predicate(context);
        gpu_record_upload(context->recorder, &region, map->storage, layout.row_pitch, layout.slice_pitch);
        d3d11_resume_predicate(context);
        end_texture_map(context, map);
    } else if (d3d11_is_buffer(resource)) {
        gpu_unmap(context->recorder, resource->child.gpu);
    }
}

CONTEXT_METHOD(Unmap, struct d3d11_resource *resource, UINT subresource)
{
    D3D11_LOCK(context);
    if (LIKELY(is_own_dynamic_buffer(context, resource) && !subresource))
        gpu_unmap(context->recorder, resource->child.gpu);
    else
        unmap_slow(context, resource, subresource);
}
