/* Creates committed, placed and reserved resources. Every Create method is converted to one struct request. */
#include "d3d12/resource/resource.h"

#include "dxgi/adapter.h"
#include "dxgi/translate/translate.h"
#include "gpu/memory/tiles.h"

struct request {
    enum { COMMITTED, PLACED, RESERVED } kind;
    const D3D12_RESOURCE_DESC *desc;
    const D3D12_CLEAR_VALUE *clear;
    struct cast_list casts;
    D3D12_RESOURCE_STATES state;
    const D3D12_BARRIER_LAYOUT *layout; /* with enhanced barriers, replaces `state` */

    const D3D12_HEAP_PROPERTIES *properties;
    D3D12_HEAP_FLAGS heap_flags;
    struct d3d12_heap *heap;
    uint64_t offset, size;
};

static bool is_buffer(const D3D12_RESOURCE_DESC *desc)
{
    return desc->Dimension == D3D12_RESOURCE_DIMENSION_BUFFER;
}

static bool has_valid_state(const struct request *request, const D3D12_RESOURCE_DESC *desc)
{
    D3D12_HEAP_TYPE type = request->properties ? request->properties->Type : D3D12_HEAP_TYPE_DEFAULT;
    UINT state = request->state;

    if (request->layout)
        return !is_buffer(desc) || *request->layout == D3D12_BARRIER_LAYOUT_UNDEFINED;
    if (!d3d12_is_valid_state(state) ||
        (state == D3D12_RESOURCE_STATE_RENDER_TARGET && !(desc->Flags & D3D12_RESOURCE_FLAG_ALLOW_RENDER_TARGET)))
        return false;
    if (type == D3D12_HEAP_TYPE_READBACK)
        return !(state & ~(D3D12_RESOURCE_STATE_COPY_DEST | D3D12_RESOURCE_STATE_RESOLVE_DEST));
    return type != D3D12_HEAP_TYPE_UPLOAD || !(state & WRITE_STATES);
}

static HRESULT check_heap_allows(struct d3d12_device *device, const struct request *request,
                                 const D3D12_RESOURCE_DESC *desc)
{
    D3D12_HEAP_TYPE type = request->properties->Type;

    if ((type == D3D12_HEAP_TYPE_UPLOAD || type == D3D12_HEAP_TYPE_READBACK) &&
        (!is_buffer(desc) || desc->Flags & (ATTACHMENT_FLAGS | D3D12_RESOURCE_FLAG_ALLOW_UNORDERED_ACCESS)))
        return reject(device, HEAP_FORBIDS_RESOURCE);
    if (desc->Flags & D3D12_RESOURCE_FLAG_ALLOW_CROSS_ADAPTER &&
        !(request->heap_flags & D3D12_HEAP_FLAG_SHARED_CROSS_ADAPTER))
        return reject_with(device, RESOURCE_FLAGS_INVALID, "its heap is not shared across adapters");
    return S_OK;
}

static HRESULT check_placement(struct d3d12_device *device, struct request *request, const D3D12_RESOURCE_DESC *desc)
{
    UINT deny_flag =
        desc->Flags & ATTACHMENT_FLAGS ? D3D12_HEAP_FLAG_DENY_RT_DS_TEXTURES : D3D12_HEAP_FLAG_DENY_NON_RT_DS_TEXTURES;
    D3D12_RESOURCE_ALLOCATION_INFO allocation = d3d12_allocation_info(device, desc, request->casts);

    if (allocation.SizeInBytes == UINT64_MAX)
        return allocation.Alignment == 1 ? reject(device, OUT_OF_MEMORY) : E_INVALIDARG;
    request->size = is_buffer(desc) ? desc->Width : allocation.SizeInBytes;
    if (request->heap_flags & (is_buffer(desc) ? D3D12_HEAP_FLAG_DENY_BUFFERS : deny_flag) ||
        request->offset % (desc->Alignment ? desc->Alignment : D3D12_DEFAULT_RESOURCE_PLACEMENT_ALIGNMENT) ||
        !range_fits(request->offset, request->size, request->heap->block->size))
        return reject_with(device, PLACEMENT_INVALID, "%llu bytes at %llu", request->size, request->offset);
    return S_OK;
}

/*
 * Whether the smallest mip is smaller than a tile. An array with such packed mips needs tier 4, which we do not offer.
 */
static bool may_have_packed_mips(const D3D12_RESOURCE_DESC *desc)
{
    const struct gpu_format *format = gpu_format(desc->Format);
    unsigned block_bits = bit_width(GPU_TILE_SIZE / format->block_size / 2), last = desc->MipLevels - 1;

    return desc->Width >> last < (uint64_t)format->block_width << (block_bits + 1) / 2 ||
           desc->Height >> last < (UINT)format->block_height << block_bits / 2;
}

static HRESULT check_reserved(struct d3d12_device *device, const D3D12_RESOURCE_DESC *desc)
{
    unsigned tier = gpu_tile_tier(device->capabilities);
    bool is_volume = desc->Dimension == D3D12_RESOURCE_DIMENSION_TEXTURE3D;

    if (tier && is_buffer(desc))
        return S_OK;
    if (tier < (is_volume ? 3 : 1) || desc->Layout != D3D12_TEXTURE_LAYOUT_64KB_UNDEFINED_SWIZZLE ||
        desc->SampleDesc.Count > 1 || !dxgi_supports_tiling(device->capabilities, desc->Format) ||
        (!is_volume && desc->DepthOrArraySize > 1 && may_have_packed_mips(desc)))
        return reject(device, RESERVED_RESOURCE_INVALID);
    return S_OK;
}

static HRESULT check_request(struct d3d12_device *device, struct request *request, D3D12_RESOURCE_DESC *desc)
{
    HRESULT result =
        request->kind == COMMITTED ? d3d12_validate_heap(device, request->properties, request->heap_flags) : S_OK;

    if (SUCCEEDED(result))
        result = d3d12_validate_resource_desc(device, desc, request->casts);
    if (SUCCEEDED(result))
        result = request->kind == RESERVED ? check_reserved(device, desc) : check_heap_allows(device, request, desc);
    if (SUCCEEDED(result) && request->kind == PLACED)
        result = check_placement(device, request, desc);
    if (FAILED(result))
        return result;
    if (request->clear && (is_buffer(desc) || !(desc->Flags & ATTACHMENT_FLAGS)))
        return reject(device, CLEAR_VALUE_INVALID);
    return has_valid_state(request, desc) ? S_OK : reject_with(device, INITIAL_STATE_INVALID, "%#x", request->state);
}

/*
 * Adds a placed resource to its heap's list. Returns true if it aliases no other resource. The search is linear, so it
 * runs only for render targets and depth buffers; other resources get true.
 */
static bool add_to_heap(struct d3d12_resource *resource, const struct request *request)
{
    struct d3d12_heap *heap = request->heap;
    bool is_unaliased = true;

    com_add_ref_internal(&heap->com);
    resource->place.heap = heap;
    resource->place.offset = request->offset;
    resource->place.size = request->size;
    mutex_lock(&heap->lock);
    if (resource->desc.Flags & ATTACHMENT_FLAGS) {
        list_for_each (other, &heap->placed_resources, struct d3d12_resource, place.link)
            is_unaliased &= other->place.offset >= request->offset + request->size ||
                            request->offset >= other->place.offset + other->place.size;
    }
    list_append(&heap->placed_resources, &resource->place.link);
    mutex_unlock(&heap->lock);
    return is_unaliased;
}

/*
 * Initialising a render target writes its compression metadata, which would corrupt a resource that aliases the memory.
 * So an aliased target is left uninitialised until the clear, copy or discard that Direct3D 12 requires before its
 * first use.
 */
static HRESULT place(struct d3d12_resource *resource, const struct request *request)
{
    struct d3d12_heap *heap = request->heap;
    bool is_unaliased = add_to_heap(resource, request);

    if (is_buffer(&resource->desc)) {
        struct gpu_buffer_desc buffer = {.size = resource->desc.Width,
                                         .memory = d3d12_heap_memory_type(request->properties)};

        gpu_retain(heap->whole);
        return dxgi_result(gpu_buffer_place(heap->whole, request->offset, &buffer, &resource->buffer));
    }

    struct gpu_image_desc image = d3d12_image_desc(&resource->desc, request->casts);
    return dxgi_result(gpu_image_place(heap->block, request->offset, &image, is_unaliased, &resource->image));
}

static HRESULT create_write_watch_buffer(struct d3d12_resource *resource, const struct gpu_buffer_desc *desc)
{
    struct gpu_block *block;
    HRESULT result = d3d12_create_write_watch_block(d3d12_device_of(&resource->com), desc->size, &block);

    if (FAILED(result))
        return result;
    result = dxgi_result(gpu_buffer_place(gpu_storage_for_block(block), 0, desc, &resource->buffer));
    gpu_release(block);
    return result;
}

/* Textures are never mapped by address, so they go in device-local memory whatever their heap type. */
static HRESULT allocate(struct d3d12_resource *resource, const struct request *request)
{
    if (!is_buffer(&resource->desc)) {
        struct gpu_image_desc image = d3d12_image_desc(&resource->desc, request->casts);

        image.tiled = request->kind == RESERVED;
        return dxgi_result(gpu_image_create(resource->gpu, &image, NULL, &resource->image));
    }

    struct gpu_buffer_desc buffer = {.size = resource->desc.Width,
                                     .memory = d3d12_heap_memory_type(&resource->properties),
                                     .tiled = request->kind == RESERVED};
    if (request->heap_flags & D3D12_HEAP_FLAG_ALLOW_WRITE_WATCH)
        return create_write_watch_buffer(resource, &buffer);
    return dxgi_result(gpu_buffer_create(resource->gpu, &buffer, &resource->buffer));
}

static HRESULT create_shared(struct d3d12_device *device, struct d3d12_resource *resource)
{
    resource->shared = dxgi_shared_create(&(struct dxgi_shared_desc){.image = resource->image,
                                                                     .buffer = resource->buffer,
                                                                     .adapter = device->adapter,
                                                                     .nt_handle = true,
                                                                     .resource_flags = resource->desc.Flags,
                                                                     .heap_flags = resource->heap_flags});
    return resource->shared ? S_OK : reject(device, OUT_OF_MEMORY);
}

static HRESULT create(struct d3d12_device *device, struct request request, REFIID id, void **out)
{
    d3d12_clear_output(out);
    if (request.heap) {
        request.properties = &request.heap->desc.Properties;
        request.heap_flags = request.heap->desc.Flags;
    }
    if (!request.desc || (!request.properties && request.kind != RESERVED))
        return reject(device, ARGUMENT_MISSING);

    D3D12_RESOURCE_DESC desc = *request.desc;
    HRESULT result = check_request(device, &request, &desc);
    if (FAILED(result) || !out)
        return FAILED(result) ? result : S_FALSE;

    struct d3d12_resource *resource = d3d12_new_resource(device, &desc);
    if (!resource)
        return E_OUTOFMEMORY;
    if (request.properties)
        resource->properties = *request.properties;
    resource->heap_flags = request.heap_flags;
    result = request.heap ? place(resource, &request) : allocate(resource, &request);
    if (resource->buffer && (request.kind == RESERVED || (resource->buffer->slice.mapped &&
                                                          desc.Flags & D3D12_RESOURCE_FLAG_ALLOW_UNORDERED_ACCESS)))
        device->has_untracked_host_writes = true;
    if (SUCCEEDED(result) && request.kind == COMMITTED && request.heap_flags & D3D12_HEAP_FLAG_SHARED)
        result = create_shared(device, resource);
    return d3d12_finish_creation(&resource->com, result, id, out);
}

HRESULT STDMETHODCALLTYPE d3d12_CreateCommittedResource(struct d3d12_device *device, const D3D12_HEAP_PROPERTIES *heap,
                                                        D3D12_HEAP_FLAGS flags, const D3D12_RESOURCE_DESC *desc,
                                                        D3D12_RESOURCE_STATES state, const D3D12_CLEAR_VALUE *clear,
                                                        REFIID id, void **out)
{
    return create(device,
                  (struct request){COMMITTED, desc, clear, .state = state, .properties = heap, .heap_flags = flags}, id,
                  out);
}

HRESULT STDMETHODCALLTYPE d3d12_CreateCommittedResource1(struct d3d12_device *device, const D3D12_HEAP_PROPERTIES *heap,
                                                         D3D12_HEAP_FLAGS flags, const D3D12_RESOURCE_DESC *desc,
                                                         D3D12_RESOURCE_STATES state, const D3D12_CLEAR_VALUE *clear,
                                                         void *session, REFIID id, void **out)
{
    return d3d12_CreateCommittedResource(device, heap, flags, desc, state, clear, id, out);
}

HRESULT STDMETHODCALLTYPE d3d12_CreateCommittedResource3(struct d3d12_device *device, const D3D12_HEAP_PROPERTIES *heap,
                                                         D3D12_HEAP_FLAGS flags, const D3D12_RESOURCE_DESC *desc,
                                                         D3D12_BARRIER_LAYOUT layout, const D3D12_CLEAR_VALUE *clear,
                                                         void *session, UINT32 cast_count, const DXGI_FORMAT *casts,
                                                         REFIID id, void **out)
{
    struct request request = {
        COMMITTED, desc, clear, {cast_count, casts}, .layout = &layout, .properties = heap, .heap_flags = flags};

    return create(device, request, id, out);
}

HRESULT STDMETHODCALLTYPE d3d12_CreatePlacedResource(struct d3d12_device *device, struct d3d12_heap *heap,
                                                     UINT64 offset, const D3D12_RESOURCE_DESC *desc,
                                                     D3D12_RESOURCE_STATES state, const D3D12_CLEAR_VALUE *clear,
                                                     REFIID id, void **out)
{
    return create(device, (struct request){PLACED, desc, clear, .state = state, .heap = heap, .offset = offset}, id,
                  out);
}

HRESULT STDMETHODCALLTYPE d3d12_CreatePlacedResource2(struct d3d12_device *device, struct d3d12_heap *heap,
                                                      UINT64 offset, const D3D12_RESOURCE_DESC *desc,
                                                      D3D12_BARRIER_LAYOUT layout, const D3D12_CLEAR_VALUE *clear,
                                                      UINT32 cast_count, const DXGI_FORMAT *casts, REFIID id,
                                                      void **out)
{
    struct request request = {PLACED,          desc, clear, {cast_count, casts}, .layout = &layout, .heap = heap,
                              .offset = offset};

    return create(device, request, id, out);
}

HRESULT STDMETHODCALLTYPE d3d12_CreateReservedResource(struct d3d12_device *device, const D3D12_RESOURCE_DESC *desc,
                                                       D3D12_RESOURCE_STATES state, const D3D12_CLEAR_VALUE *clear,
                                                       REFIID id, void **out)
{
    return create(device, (struct request){RESERVED, desc, clear, .state = state}, id, out);
}

HRESULT STDMETHODCALLTYPE d3d12_CreateReservedResource1(struct d3d12_device *device, const D3D12_RESOURCE_DESC *desc,
                                                        D3D12_RESOURCE_STATES state, const D3D12_CLEAR_VALUE *clear,
                                                        void *session, REFIID id, void **out)
{
    return d3d12_CreateReservedResource(device, desc, state, clear, id, out);
}

HRESULT STDMETHODCALLTYPE d3d12_CreateReservedResource2(struct d3d12_device *device, const D3D12_RESOURCE_DESC *desc,
                                                        D3D12_BARRIER_LAYOUT layout, const D3D12_CLEAR_VALUE *clear,
                                                        void *session, UINT32 cast_count, const DXGI_FORMAT *casts,
                                                        REFIID id, void **out)
{
    return create(device, (struct request){RESERVED, desc, clear, {cast_count, casts}, .layout = &layout}, id, out);
}
