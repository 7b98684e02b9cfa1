#include "d3d8/resource/buffer.h"

#include "d3d8/device.h"

enum { CHEAP_TO_COPY = 64 * KIB };

static uint32_t uses_of(const struct buffer *buffer)
{
    return buffer->resource.type == D3DRTYPE_VERTEXBUFFER ? GPU_USE_VERTICES : GPU_USE_INDICES;
}

static VkResult replace_storage(struct buffer *buffer, enum gpu_memory memory)
{
    struct device *device = buffer->resource.device;
    const struct gpu_buffer_desc desc = {buffer->resource.size, uses_of(buffer), memory, buffer->shadow};
    struct gpu_buffer *fresh;
    VkResult result = gpu_buffer_create(device->gpu, &desc, &fresh);

    if (result == VK_SUCCESS) {
        draw_release(device, buffer->gpu);
        buffer->gpu = fresh;
    }
    return result;
}

static bool copy_mapped(struct buffer *buffer, bool discards, size_t start, size_t end)
{
    struct gpu_recorder *recorder = buffer->resource.device->recorder;
    char *mapped = discards ? gpu_discard(recorder, buffer->gpu) : gpu_map_unsynchronised(recorder, buffer->gpu);

    if (!mapped)
        return false;
    memcpy(mapped + start, buffer->shadow + start, end - start);
    gpu_unmap(recorder, buffer->gpu);
    return true;
}

/*
 * A static buffer starts in video memory. After its first change it moves to upload memory, which can be updated
 * without ending the render pass.
 */
static bool upload(struct buffer *buffer)
{
    size_t size = buffer->resource.size, start = buffer->stale_start, end = buffer->stale_end;
    bool is_dynamic = buffer->resource.usage & D3DUSAGE_DYNAMIC;

    if (!buffer->gpu || buffer->gpu->memory == GPU_MEMORY_DEVICE)
        return replace_storage(buffer, buffer->gpu || is_dynamic ? GPU_MEMORY_UPLOAD : GPU_MEMORY_DEVICE) == VK_SUCCESS;
    if (is_dynamic && (buffer->stale_flags & (D3DLOCK_DISCARD | D3DLOCK_NOOVERWRITE)))
        return copy_mapped(buffer, buffer->stale_flags & D3DLOCK_DISCARD, start, end);

    end = MIN(end + OVERRUN_PADDING, size);
    if (size <= CHEAP_TO_COPY || end - start > size / 4)
        return copy_mapped(buffer, true, 0, size);
    gpu_record_update_buffer(buffer->resource.device->recorder, buffer->gpu, start, end - start,
                             buffer->shadow + start);
    return true;
}

void buffer_upload(struct buffer *buffer)
{
    bool is_done = upload(buffer);

    /* A locked buffer stays stale, since the program may write to it between any two draws. */
    buffer->is_stale = !is_done || buffer->locks;
    if (is_done)
        buffer->stale_flags &= ~D3DLOCK_DISCARD;
    else
        buffer->resource.device->draw.out_of_memory = true;
    if (buffer->is_stale)
        buffer->resource.device->dirty |= DIRTY_STREAMS | DIRTY_INDICES;
}

static void mark_stale(struct buffer *buffer, size_t start, size_t end, DWORD flags)
{
    if (!buffer->is_stale) {
        buffer->stale_flags = D3DLOCK_NOOVERWRITE;
        buffer->stale_start = start;
        buffer->stale_end = end;
    }
    buffer->is_stale = true;
    buffer->stale_flags = (buffer->stale_flags & (flags | D3DLOCK_DISCARD)) | (flags & D3DLOCK_DISCARD);
    buffer->stale_start = MIN(buffer->stale_start, start);
    buffer->stale_end = MAX(buffer->stale_end, end);
    if (buffer->resource.bindings)
        buffer->resource.device->dirty |= DIRTY_STREAMS | DIRTY_INDICES;
}

void buffer_evict(struct buffer *buffer)
{
    draw_release(buffer->resource.device, buffer->gpu);
    buffer->gpu = NULL;
    mark_stale(buffer, 0, buffer->resource.size, 0);
}

static void *map(struct device *device, struct buffer *buffer, DWORD flags)
{
    void *mapped = NULL;

    if ((flags & D3DLOCK_NOOVERWRITE) || buffer->locks)
        return gpu_map_unsynchronised(device->recorder, buffer->gpu);
    if (flags & D3DLOCK_DISCARD)
        return gpu_discard(device->recorder, buffer->gpu);
    gpu_map(device->recorder, buffer->gpu, flags & D3DLOCK_READONLY ? 0 : GPU_MAP_WRITE, &mapped);
    return mapped;
}

/* With both D3DLOCK_DISCARD and D3DLOCK_NOOVERWRITE, Windows does not discard. */
HRESULT STDMETHODCALLTYPE buffer_Lock(struct buffer *buffer, UINT offset, UINT size, BYTE **data, DWORD flags)
{
    ENTER_DEVICE(buffer->resource.device);
    size_t whole = buffer->resource.size;

    if (!data)
        return reject(POINTER_MISSING);
    *data = NULL;
    if (offset > whole)
        return reject(INDEX_RANGE);
    if (flags & D3DLOCK_NOOVERWRITE)
        flags &= ~D3DLOCK_DISCARD;

    char *memory = buffer->shadow ? buffer->shadow : map(device, buffer, flags);
    if (!memory)
        return E_OUTOFMEMORY;
    if (buffer->shadow && !((flags & D3DLOCK_READONLY) && buffer->resource.pool == D3DPOOL_MANAGED))
        mark_stale(buffer, offset, size && size < whole - offset ? offset + size : whole, flags);
    buffer->locks++;
    *data = (BYTE *)memory + offset;
    return D3D_OK;
}

HRESULT STDMETHODCALLTYPE buffer_Unlock(struct buffer *buffer)
{
    ENTER_DEVICE(buffer->resource.device);

    if (buffer->locks && !--buffer->locks && !buffer->shadow)
        gpu_unmap(device->recorder, buffer->gpu);
    return D3D_OK;
}

static void STDMETHODCALLTYPE buffer_PreLoad(struct buffer *buffer)
{
    ENTER_DEVICE(buffer->resource.device);

    buffer_prepare(buffer);
}

static HRESULT STDMETHODCALLTYPE vertices_GetDesc(IDirect3DVertexBuffer8 *iface, D3DVERTEXBUFFER_DESC *desc)
{
    const struct buffer *buffer = (struct buffer *)iface;
    const struct resource *resource = &buffer->resource;

    return SET_OUTPUT(desc, (D3DVERTEXBUFFER_DESC){D3DFMT_VERTEXDATA, resource->type, resource->usage, resource->pool,
                                                   resource->size, buffer->layout});
}

static HRESULT STDMETHODCALLTYPE indices_GetDesc(IDirect3DIndexBuffer8 *iface, D3DINDEXBUFFER_DESC *desc)
{
    const struct buffer *buffer = (struct buffer *)iface;
    const struct resource *resource = &buffer->resource;

    return SET_OUTPUT(
        desc, (D3DINDEXBUFFER_DESC){buffer->layout, resource->type, resource->usage, resource->pool, resource->size});
}

#define BUFFER_METHODS \
    RESOURCE_METHODS, .PreLoad = COM_METHOD(buffer_PreLoad), .Lock = COM_METHOD(buffer_Lock), \
        .Unlock = COM_METHOD(buffer_Unlock)

static const IDirect3DVertexBuffer8Vtbl vertices_vtable = {BUFFER_METHODS, .GetDesc = vertices_GetDesc};
static const IDirect3DIndexBuffer8Vtbl indices_vtable = {BUFFER_METHODS, .GetDesc = indices_GetDesc};

static const struct com_class vertices_class = {
    .name = "IDirect3DVertexBuffer8",
    .interfaces = COM_INTERFACES({&IID_IDirect3DResource8, 0}, {&IID_IDirect3DVertexBuffer8, 0}),
    .destroy = resource_destroy,
};

static const struct com_class indices_class = {
    .name = "IDirect3DIndexBuffer8",
    .interfaces = COM_INTERFACES({&IID_IDirect3DResource8, 0}, {&IID_IDirect3DIndexBuffer8, 0}),
    .destroy = resource_destroy,
};

static void free_buffer(struct resource *resource)
{
    struct buffer *buffer = (struct buffer *)resource;

    draw_release(resource->device, buffer->gpu);
    memory_free(buffer->shadow);
    memory_free(buffer);
}

static HRESULT allocate(struct device *device, struct buffer *buffer)
{
    const struct resource *resource = &buffer->resource;
    bool in_software = (device->creation.BehaviorFlags & D3DCREATE_SOFTWARE_VERTEXPROCESSING) ||
                       (resource->usage & D3DUSAGE_SOFTWAREPROCESSING);

    if (resource->pool == D3DPOOL_DEFAULT && (resource->usage & D3DUSAGE_DYNAMIC) && !in_software)
        return d3d8_result(
            replace_storage(buffer, resource->usage & D3DUSAGE_WRITEONLY ? GPU_MEMORY_UPLOAD : GPU_MEMORY_CACHED));
    buffer->shadow = resource->size < INT32_MAX ? memory_zeroed(resource->size + OVERRUN_PADDING) : NULL;
    mark_stale(buffer, 0, resource->size, 0);
    return buffer->shadow ? D3D_OK : E_OUTOFMEMORY;
}

static HRESULT create(IDirect3DDevice8 *iface, D3DRESOURCETYPE type, UINT size, DWORD usage, DWORD layout, D3DPOOL pool,
                      void **out)
{
    ENTER_DEVICE(iface);
    bool for_vertices = type == D3DRTYPE_VERTEXBUFFER;

    if (!out)
        return reject(POINTER_MISSING);
    *out = NULL;
    if (!size)
        return reject(SIZE_INVALID);
    if ((UINT)pool >= D3DPOOL_SCRATCH || (usage & (D3DUSAGE_RENDERTARGET | D3DUSAGE_DEPTHSTENCIL)))
        return reject(USAGE_INVALID);
    if (!for_vertices && layout != D3DFMT_INDEX16 && layout != D3DFMT_INDEX32)
        return reject(FORMAT_UNSUPPORTED);

    struct buffer *buffer = NEW(struct buffer);
    if (!buffer)
        return E_OUTOFMEMORY;
    buffer->resource = (struct resource){.type = type, .pool = pool, .usage = usage, .size = size, .free = free_buffer};
    buffer->layout = layout;
    resource_init(&buffer->resource, device, for_vertices ? &vertices_class : &indices_class,
                  for_vertices ? (const void *)&vertices_vtable : &indices_vtable);

    HRESULT result = allocate(device, buffer);
    if (FAILED(result))
        com_release(buffer);
    else
        *out = buffer;
    return result;
}

static HRESULT STDMETHODCALLTYPE device_CreateVertexBuffer(IDirect3DDevice8 *iface, UINT size, DWORD usage, DWORD fvf,
                                                           D3DPOOL pool, IDirect3DVertexBuffer8 **out)
{
    return create(iface, D3DRTYPE_VERTEXBUFFER, size, usage, fvf, pool, (void **)out);
}

static HRESULT STDMETHODCALLTYPE device_CreateIndexBuffer(IDirect3DDevice8 *iface, UINT size, DWORD usage,
                                                          D3DFORMAT format, D3DPOOL pool, IDirect3DIndexBuffer8 **out)
{
    return create(iface, D3DRTYPE_INDEXBUFFER, size, usage, format, pool, (void **)out);
}

void add_buffer_methods(struct IDirect3DDevice8Vtbl *vtable)
{
    METHOD(CreateVertexBuffer);
    METHOD(CreateIndexBuffer);
}
