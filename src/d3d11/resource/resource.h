/* Buffers and textures. One struct serves all four dimensions. */
#pragma once

#include "d3d11/child.h"
#include "dxgi/resource.h"
#include "gpu/memory/tiles.h"

#define BIND(name) D3D11_BIND_##name
#define MISC(name) D3D11_RESOURCE_MISC_##name

/* The common form of the buffer and texture descriptions. A buffer is `width` bytes with no format. */
struct d3d11_resource_desc {
    D3D11_RESOURCE_DIMENSION dimension;
    UINT width, height, depth, mips, layers;
    DXGI_FORMAT format;
    DXGI_SAMPLE_DESC samples;
    D3D11_USAGE usage;
    UINT bind, cpu_access, misc;
    UINT stride;
    D3D11_TEXTURE_LAYOUT layout;
};

struct d3d11_resource {
    struct d3d11_child child; /* `gpu` is a gpu_buffer, a gpu_image or a gpu_tile_pool */
    uint8_t binds;            /* a copy of desc.bind, next to the other fields that binding reads */
    uint8_t allowed_maps;     /* a bit for each D3D11_MAP */
    bool renames_on_update;   /* a full UpdateSubresource renames the buffer, and so ends no render pass */
    bool is_back_buffer, is_read_only;
    struct d3d11_resource_desc desc;

    struct gpu_buffer *so_counter; /* with D3D11_BIND_STREAM_OUTPUT: the filled size */
    float min_lod;
    struct list clamped_views; /* the SRVs, with D3D11_RESOURCE_MISC_RESOURCE_CLAMP; guarded by the device's lock */
    struct dxgi_resource dxgi;
};

static inline bool d3d11_is_buffer(const struct d3d11_resource *resource)
{
    return resource->child.kind == KIND_BUFFER;
}

static inline bool d3d11_is_tile_pool(const struct d3d11_resource *resource)
{
    return resource->desc.misc & D3D11_RESOURCE_MISC_TILE_POOL;
}

/* Returns NULL unless the resource is tiled. */
static inline struct gpu_tiling *d3d11_tiling(const struct d3d11_resource *resource)
{
    if (!(resource->desc.misc & D3D11_RESOURCE_MISC_TILED))
        return NULL;
    return d3d11_is_buffer(resource) ? ((struct gpu_buffer *)resource->child.gpu)->storage->tiling
                                     : ((struct gpu_image *)resource->child.gpu)->tiling;
}

static inline UINT d3d11_subresource_count(const struct d3d11_resource_desc *desc)
{
    return desc->mips * desc->layers;
}

/* Validates and normalises a description: MipLevels 0 becomes the full chain, and an unstructured buffer's stride 0. */
HRESULT d3d11_validate_resource(struct d3d11_device *device, struct d3d11_resource_desc *desc,
                                const D3D11_SUBRESOURCE_DATA *contents);

/* Validates the description and creates the resource. With a NULL `out`, only validates. */
HRESULT d3d11_create_resource(struct d3d11_device *device, struct d3d11_resource_desc desc,
                              const D3D11_SUBRESOURCE_DATA *contents, struct d3d11_resource **out);

/* Implements dxgi_device_hooks.create_buffer. */
HRESULT d3d11_create_dxgi_buffer(struct com_object *device, const struct dxgi_buffer_desc *desc,
                                 struct dxgi_buffer *buffer);

HRESULT STDMETHODCALLTYPE d3d11_OpenSharedResource(struct d3d11_device *device, HANDLE handle, REFIID id, void **out);
HRESULT STDMETHODCALLTYPE d3d11_OpenSharedResource1(struct d3d11_device *device, HANDLE handle, REFIID id, void **out);
HRESULT STDMETHODCALLTYPE d3d11_OpenSharedResourceByName(struct d3d11_device *device, const WCHAR *name, DWORD access,
                                                         REFIID id, void **out);

/* The COM class of each dimension, indexed by enum d3d11_kind. */
extern const struct d3d11_class d3d11_resource_classes[4];
void d3d11_resource_destroy(struct com_object *object);

void STDMETHODCALLTYPE d3d11_resource_GetType(void *iface, D3D11_RESOURCE_DIMENSION *dimension);
void STDMETHODCALLTYPE d3d11_resource_SetEvictionPriority(void *iface, UINT priority);
UINT STDMETHODCALLTYPE d3d11_resource_GetEvictionPriority(void *iface);

#define D3D11_RESOURCE_METHODS \
    .GetType = COM_METHOD(d3d11_resource_GetType), \
    .SetEvictionPriority = COM_METHOD(d3d11_resource_SetEvictionPriority), \
    .GetEvictionPriority = COM_METHOD(d3d11_resource_GetEvictionPriority)

HRESULT STDMETHODCALLTYPE d3d11_CreateBuffer(struct d3d11_device *device, const D3D11_BUFFER_DESC *desc,
                                             const D3D11_SUBRESOURCE_DATA *contents, struct d3d11_resource **out);
HRESULT STDMETHODCALLTYPE d3d11_CreateTexture1D(struct d3d11_device *device, const D3D11_TEXTURE1D_DESC *desc,
                                                const D3D11_SUBRESOURCE_DATA *contents, struct d3d11_resource **out);
HRESULT STDMETHODCALLTYPE d3d11_CreateTexture2D(struct d3d11_device *device, const D3D11_TEXTURE2D_DESC *desc,
                                                const D3D11_SUBRESOURCE_DATA *contents, struct d3d11_resource **out);
HRESULT STDMETHODCALLTYPE d3d11_CreateTexture2D1(struct d3d11_device *device, const D3D11_TEXTURE2D_DESC1 *desc,
                                                 const D3D11_SUBRESOURCE_DATA *contents, struct d3d11_resource **out);
HRESULT STDMETHODCALLTYPE d3d11_CreateTexture3D(struct d3d11_device *device, const D3D11_TEXTURE3D_DESC *desc,
                                                const D3D11_SUBRESOURCE_DATA *contents, struct d3d11_resource **out);
HRESULT STDMETHODCALLTYPE d3d11_CreateTexture3D1(struct d3d11_device *device, const D3D11_TEXTURE3D_DESC1 *desc,
                                                 const D3D11_SUBRESOURCE_DATA *contents, struct d3d11_resource **out);
