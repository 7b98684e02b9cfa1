/*
 * Creates the gpu/ object for a validated resource: a new one, a swap chain's buffer, or one that another device
 * shares.
 */
#include "d3d11/resource/resource.h"

#include "d3d11/device.h"

#include <string.h>

_Static_assert(sizeof(struct d3d11_resource_desc) <= sizeof(((struct dxgi_shared_desc *)0)->description),
               "a shared resource carries its description");
_Static_assert(sizeof(struct gpu_texels) == sizeof(D3D11_SUBRESOURCE_DATA), "initial contents are passed as they are");

/* Where a resource comes from. All zero means a new resource without initial data. */
struct origin {
    const D3D11_SUBRESOURCE_DATA *contents;
    DXGI_USAGE dxgi_usage;      /* set if DXGI creates the resource */
    struct dxgi_shared *shared; /* set when opening a shared resource; the reference is consumed even on failure */
};

static const struct {
    UINT bind;
    uint32_t buffer_use, image_use;
    DXGI_USAGE dxgi_usage;
} bind_flag_map[] = {
    {BIND(VERTEX_BUFFER), GPU_USE_VERTICES, 0, 0},
    {BIND(INDEX_BUFFER), GPU_USE_INDICES, 0, 0},
    {BIND(CONSTANT_BUFFER), GPU_USE_CONSTANTS, 0, 0},
    {BIND(STREAM_OUTPUT), GPU_USE_STREAM_OUTPUT, 0, 0},
    {BIND(SHADER_RESOURCE), GPU_USE_SHADER_READS, GPU_USE_SAMPLED, DXGI_USAGE_SHADER_INPUT},
    {BIND(UNORDERED_ACCESS), GPU_USE_SHADER_WRITES, GPU_USE_STORAGE, DXGI_USAGE_UNORDERED_ACCESS},
    {BIND(RENDER_TARGET), 0, GPU_USE_COLOUR_TARGET, DXGI_USAGE_RENDER_TARGET_OUTPUT},
    {BIND(DEPTH_STENCIL), 0, GPU_USE_DEPTH_TARGET, 0},
};

static bool is_shared(const struct d3d11_resource_desc *desc)
{
    return desc->misc & (MISC(SHARED) | MISC(SHARED_KEYEDMUTEX));
}

static uint8_t allowed_maps(const struct d3d11_resource_desc *desc)
{
    bool reads = desc->cpu_access & D3D11_CPU_ACCESS_READ, writes = desc->cpu_access & D3D11_CPU_ACCESS_WRITE;
    bool is_buffer = desc->dimension == D3D11_RESOURCE_DIMENSION_BUFFER;

    if (desc->usage == D3D11_USAGE_DYNAMIC)
        return 1 << D3D11_MAP_WRITE_DISCARD | is_buffer << D3D11_MAP_WRITE_NO_OVERWRITE;
    return reads << D3D11_MAP_READ | writes << D3D11_MAP_WRITE | (reads && writes) << D3D11_MAP_READ_WRITE;
}

static enum gpu_memory buffer_memory(const struct d3d11_resource *buffer)
{
    if (buffer->desc.usage == D3D11_USAGE_DYNAMIC || buffer->renames_on_update)
        return GPU_MEMORY_UPLOAD;
    /* Programs read from maps that they opened for writing, so mappable memory is always cached. */
    return buffer->desc.cpu_access ? GPU_MEMORY_CACHED : GPU_MEMORY_DEVICE;
}

static VkResult create_gpu_buffer(struct d3d11_resource *buffer, const struct origin *origin)
{
    struct gpu_device *device = buffer->child.device->gpu;
    struct gpu_buffer **gpu = (struct gpu_buffer **)&buffer->child.gpu;
    struct gpu_buffer_desc desc = {
        .size = buffer->desc.width,
        .uses = buffer->desc.misc & MISC(DRAWINDIRECT_ARGS) ? GPU_USE_ARGUMENTS : 0,
        .memory = buffer_memory(buffer),
        .contents = origin->contents ? origin->contents->pSysMem : NULL,
        .tiled = buffer->desc.misc & MISC(TILED),
        .is_private = buffer->desc.usage == D3D11_USAGE_DEFAULT && !is_shared(&buffer->desc),
    };

    if (d3d11_is_tile_pool(buffer))
        return gpu_tile_pool_create(device, desc.size / GPU_TILE_SIZE, (struct gpu_tile_pool **)gpu);
    if (buffer->binds & BIND(STREAM_OUTPUT)) {
        struct gpu_buffer_desc counter = {.size = sizeof(uint32_t), .uses = GPU_USE_STREAM_OUTPUT};
        VkResult result = gpu_buffer_create(device, &counter, &buffer->so_counter);

        if (result != VK_SUCCESS)
            return result;
    }
    if (origin->shared)
        return gpu_buffer_share(device, dxgi_shared_desc(origin->shared)->buffer, gpu);
    for (size_t i = 0; i < COUNT_OF(bind_flag_map); i++)
        desc.uses |= buffer->binds & bind_flag_map[i].bind ? bind_flag_map[i].buffer_use : 0;
    return gpu_buffer_create(device, &desc, gpu);
}

static VkResult create_gpu_image(struct d3d11_resource *texture, const struct origin *origin)
{
    const struct d3d11_resource_desc *own = &texture->desc;
    struct gpu_device *device = texture->child.device->gpu;
    struct gpu_image **gpu = (struct gpu_image **)&texture->child.gpu;
    struct gpu_image_desc desc = {
        .type = VK_IMAGE_TYPE_1D + (own->dimension - D3D11_RESOURCE_DIMENSION_TEXTURE1D),
        .format = own->format,
        .extent = {own->width, own->height, own->depth},
        .mips = own->mips,
        .layers = own->layers,
        .samples = own->samples.Count,
        .uses = texture->is_back_buffer ? GPU_USE_SAMPLED : 0,
        .cube = own->misc & MISC(TEXTURECUBE),
        .tiled = own->misc & MISC(TILED),
        .castable = texture->is_back_buffer,
        .on_any_queue = is_shared(own), /* Direct3D 12 may open it */
        .memory = own->usage == D3D11_USAGE_STAGING ? GPU_MEMORY_CACHED : GPU_MEMORY_DEVICE,
    };

    if (origin->shared)
        return gpu_image_share(device, dxgi_shared_desc(origin->shared)->image, gpu);
    for (size_t i = 0; i < COUNT_OF(bind_flag_map); i++)
        desc.uses |= own->bind & bind_flag_map[i].bind ? bind_flag_map[i].image_use : 0;
    if (gpu_format(own->format)->number == GPU_SRGB && !desc.castable)
        desc.uses &= ~GPU_USE_STORAGE;
    return gpu_image_create(device, &desc, (const struct gpu_texels *)origin->contents, gpu);
}

static struct dxgi_shared *create_shared(const struct d3d11_resource *resource)
{
    struct dxgi_shared_desc shared = {
        .buffer = d3d11_is_buffer(resource) ? resource->child.gpu : NULL,
        .image = d3d11_is_buffer(resource) ? NULL : resource->child.gpu,
        .adapter = resource->child.device->dxgi.adapter->adapter,
        .nt_handle = resource->desc.misc & MISC(SHARED_NTHANDLE),
        .keyed_mutex = resource->desc.misc & MISC(SHARED_KEYEDMUTEX),
    };

    memcpy(shared.description, &resource->desc, sizeof(resource->desc));
    return dxgi_shared_create(&shared);
}

static VkResult add_dxgi_parts(struct d3d11_resource *resource, const struct origin *origin)
{
    const struct d3d11_resource_desc *own = &resource->desc;
    struct dxgi_resource_desc desc = {
        .device = &resource->child.device->dxgi,
        .image = d3d11_is_buffer(resource) ? NULL : resource->child.gpu,
        .usage = origin->dxgi_usage,
        .is_surface = d3d11_subresource_count(own) == 1 && own->dimension != D3D11_RESOURCE_DIMENSION_TEXTURE3D,
        .gdi_compatible = own->misc & MISC(GDI_COMPATIBLE),
        .buffer_size = d3d11_is_buffer(resource) ? own->width : 0,
        .shared = origin->shared,
    };

    if (is_shared(own) && !desc.shared && !(desc.shared = create_shared(resource)))
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    if (desc.shared)
        resource->child.device->has_shared = true;
    for (size_t i = 0; i < COUNT_OF(bind_flag_map); i++)
        desc.usage |= own->bind & bind_flag_map[i].bind ? bind_flag_map[i].dxgi_usage : 0;
    dxgi_resource_init(&resource->dxgi, &resource->child.com, &desc);
    return VK_SUCCESS;
}

static HRESULT create(struct d3d11_device *device, const struct d3d11_resource_desc *desc, const struct origin *origin,
                      struct d3d11_resource **out)
{
    const UINT outputs = BIND(STREAM_OUTPUT) | BIND(RENDER_TARGET) | BIND(DEPTH_STENCIL) | BIND(UNORDERED_ACCESS);
    const struct d3d11_class *class = &d3d11_resource_classes[desc->dimension - D3D11_RESOURCE_DIMENSION_BUFFER];
    struct d3d11_resource *resource = d3d11_child_create(device, class, sizeof(*resource));

    if (!resource) {
        dxgi_shared_release(origin->shared);
        return reject(device, OUT_OF_MEMORY);
    }
    resource->child.may_be_output = desc->bind & outputs;
    resource->binds = desc->bind;
    resource->allowed_maps = allowed_maps(desc);
    resource->renames_on_update =
        desc->bind == BIND(CONSTANT_BUFFER) && desc->usage == D3D11_USAGE_DEFAULT && !is_shared(desc);
    resource->is_back_buffer = origin->dxgi_usage & DXGI_USAGE_BACK_BUFFER;
    resource->is_read_only = origin->dxgi_usage & DXGI_USAGE_READ_ONLY;
    resource->desc = *desc;
    list_init(&resource->clamped_views);

    VkResult result =
        d3d11_is_buffer(resource) ? create_gpu_buffer(resource, origin) : create_gpu_image(resource, origin);
    if (result == VK_SUCCESS)
        result = add_dxgi_parts(resource, origin);
    else
        dxgi_shared_release(origin->shared);
    return d3d11_finish_creation(&resource->child, result, out);
}

void d3d11_resource_destroy(struct com_object *object)
{
    struct d3d11_resource *resource = (struct d3d11_resource *)object;

    if (resource->dxgi.part.vtable)
        dxgi_resource_finish(&resource->dxgi);
    gpu_release_after(resource->so_counter, resource->child.last_use);
    d3d11_child_free_with_gpu(object);
}

HRESULT d3d11_create_resource(struct d3d11_device *device, struct d3d11_resource_desc desc,
                              const D3D11_SUBRESOURCE_DATA *contents, struct d3d11_resource **out)
{
    d3d11_clear_output(out);

    HRESULT result = d3d11_validate_resource(device, &desc, contents);
    if (FAILED(result))
        return result;
    return out ? create(device, &desc, &(struct origin){.contents = contents}, out) : S_FALSE;
}

static struct d3d11_resource_desc surface_desc(const struct dxgi_buffer_desc *buffer)
{
    struct d3d11_resource_desc desc = {
        .dimension = D3D11_RESOURCE_DIMENSION_TEXTURE2D,
        .width = buffer->surface.Width,
        .height = buffer->surface.Height,
        .depth = 1,
        .mips = 1,
        .layers = 1,
        .format = buffer->surface.Format,
        .samples = buffer->surface.SampleDesc,
        .misc = buffer->gdi_compatible ? MISC(GDI_COMPATIBLE) : 0,
    };

    for (size_t i = 0; i < COUNT_OF(bind_flag_map); i++)
        desc.bind |= buffer->usage & bind_flag_map[i].dxgi_usage ? bind_flag_map[i].bind : 0;
    if (buffer->usage & DXGI_USAGE_SHARED)
        desc.misc |= MISC(SHARED);
    if ((buffer->usage & DXGI_CPU_ACCESS_FIELD) == DXGI_CPU_ACCESS_DYNAMIC) {
        desc.usage = D3D11_USAGE_DYNAMIC;
        desc.cpu_access = D3D11_CPU_ACCESS_WRITE;
    } else if (buffer->usage & DXGI_CPU_ACCESS_FIELD) {
        desc.usage = D3D11_USAGE_STAGING;
        desc.cpu_access = D3D11_CPU_ACCESS_READ | D3D11_CPU_ACCESS_WRITE;
    }
    return desc;
}

HRESULT d3d11_create_dxgi_buffer(struct com_object *object, const struct dxgi_buffer_desc *given,
                                 struct dxgi_buffer *buffer)
{
    struct d3d11_device *device = (struct d3d11_device *)object;
    struct d3d11_resource_desc desc = surface_desc(given);
    struct d3d11_resource *texture = NULL;

    if (given->usage & DXGI_USAGE_BACK_BUFFER &&
        !(d3d11_format_support(device, desc.format) & D3D11_FORMAT_SUPPORT_DISPLAY))
        return reject_with(device, BACK_BUFFER_FORMAT, "format %u", desc.format);

    HRESULT result = d3d11_validate_resource(device, &desc, NULL);
    if (SUCCEEDED(result))
        result = create(device, &desc, &(struct origin){.dxgi_usage = given->usage}, &texture);
    if (texture)
        *buffer = (struct dxgi_buffer){.object = &texture->child.com, .image = texture->child.gpu};
    return result;
}

static struct d3d11_resource_desc desc_from_d3d12(const struct dxgi_shared_desc *shared)
{
    struct d3d11_resource_desc desc = {D3D11_RESOURCE_DIMENSION_BUFFER,
                                       0,
                                       1,
                                       1,
                                       1,
                                       1,
                                       .samples.Count = 1,
                                       .misc = MISC(SHARED) | MISC(SHARED_NTHANDLE)};

    if (shared->buffer) {
        desc.width = shared->buffer->size;
        desc.bind = BIND(VERTEX_BUFFER) | BIND(INDEX_BUFFER) | BIND(SHADER_RESOURCE);
        return desc;
    }

    const struct gpu_image_desc *image = &shared->image->desc;
    desc = (struct d3d11_resource_desc){D3D11_RESOURCE_DIMENSION_TEXTURE1D + image->type,
                                        image->extent.width,
                                        image->extent.height,
                                        image->extent.depth,
                                        image->mips,
                                        image->layers,
                                        image->format,
                                        {image->samples, 0},
                                        .misc = desc.misc};
    for (size_t i = 0; i < COUNT_OF(bind_flag_map); i++)
        desc.bind |= image->uses & bind_flag_map[i].image_use ? bind_flag_map[i].bind : 0;
    return desc;
}

static HRESULT open_shared(struct d3d11_device *device, struct dxgi_shared *shared, REFIID id, void **out)
{
    struct d3d11_resource *resource = NULL;
    struct d3d11_resource_desc desc;

    d3d11_clear_output(out);
    if (!shared || dxgi_shared_desc(shared)->fence || dxgi_shared_desc(shared)->block ||
        dxgi_shared_desc(shared)->adapter != device->dxgi.adapter->adapter) {
        dxgi_shared_release(shared);
        return reject(device, SHARED_HANDLE_INVALID);
    }
    if (!out) {
        dxgi_shared_release(shared);
        return S_FALSE;
    }
    memcpy(&desc, dxgi_shared_desc(shared)->description, sizeof(desc));
    if (!desc.dimension)
        desc = desc_from_d3d12(dxgi_shared_desc(shared));

    HRESULT result = create(device, &desc, &(struct origin){.shared = shared}, &resource);
    return resource ? com_return(&resource->child.com, id, out) : result;
}

HRESULT STDMETHODCALLTYPE d3d11_OpenSharedResource(struct d3d11_device *device, HANDLE handle, REFIID id, void **out)
{
    return open_shared(device, dxgi_shared_open(handle, false), id, out);
}

HRESULT STDMETHODCALLTYPE d3d11_OpenSharedResource1(struct d3d11_device *device, HANDLE handle, REFIID id, void **out)
{
    return open_shared(device, dxgi_shared_open(handle, true), id, out);
}

HRESULT STDMETHODCALLTYPE d3d11_OpenSharedResourceByName(struct d3d11_device *device, const WCHAR *name, DWORD access,
                                                         REFIID id, void **out)
{
    return open_shared(device, name ? dxgi_shared_open_by_name(name) : NULL, id, out);
}
