/* Creating textures and surfaces. */
#include "d3d8/resource/texture.h"

#include "d3d8/device.h"

enum { PITCH_ALIGNMENT = 4, FACE_ALIGNMENT = 16, MAX_SCRATCH_SIZE = 32768 };

#define TARGET_USAGES (D3DUSAGE_RENDERTARGET | D3DUSAGE_DEPTHSTENCIL)

static bool is_usage_valid(const struct texture_desc *desc)
{
    if ((UINT)desc->pool > D3DPOOL_SCRATCH || (desc->usage & D3DUSAGE_WRITEONLY))
        return false;
    if (desc->usage & TARGET_USAGES)
        return desc->pool == D3DPOOL_DEFAULT && !(desc->usage & D3DUSAGE_DYNAMIC);
    return !(desc->usage & D3DUSAGE_DYNAMIC) || desc->pool == D3DPOOL_DEFAULT || desc->pool == D3DPOOL_SYSTEMMEM;
}

/* Resources that are never uploaded to the GPU may have any format. */
static bool is_cpu_only(const struct texture_desc *desc)
{
    return desc->pool == D3DPOOL_SCRATCH || (desc->type == D3DRTYPE_SURFACE && desc->pool == D3DPOOL_SYSTEMMEM);
}

static bool is_format_valid(const struct device *device, const struct texture_desc *desc, const struct format *format)
{
    if ((format->traits & FORMAT_DEPTH) && desc->pool != D3DPOOL_DEFAULT && desc->type != D3DRTYPE_SURFACE)
        return false;
    if ((format->traits & FORMAT_PALETTE) && desc->pool == D3DPOOL_DEFAULT)
        return false;
    return is_cpu_only(desc) || format_is_supported(&device->adapter->capabilities, format, desc->type, desc->usage);
}

static HRESULT validate_desc(const struct device *device, struct texture_desc *desc, const struct format *format)
{
    VkExtent3D extent = desc->extent;
    uint32_t longest = MAX(MAX(extent.width, extent.height), extent.depth);
    uint32_t limit = desc->type == D3DRTYPE_VOLUMETEXTURE ? device->caps.MaxVolumeExtent : device->caps.MaxTextureWidth;

    if (!is_usage_valid(desc))
        return reject(USAGE_INVALID);
    if (!format || !is_format_valid(device, desc, format))
        return reject(FORMAT_UNSUPPORTED);
    if (!extent.width || !extent.height || !extent.depth || longest > (is_cpu_only(desc) ? MAX_SCRATCH_SIZE : limit) ||
        desc->levels > bit_width(longest) ||
        (format->block_height > 1 && (extent.width | extent.height) % format->block_height))
        return reject(SIZE_INVALID);
    if (!format_samples(&device->adapter->capabilities, format, desc->samples))
        return reject(SAMPLES_UNAVAILABLE);
    if (desc->samples && desc->lockable)
        return reject(LOCKABLE_MULTISAMPLED);
    if (!desc->levels)
        desc->levels = bit_width(longest);
    return D3D_OK;
}

/* Windows stores each face's mip levels contiguously, and games fill them all through a lock of level 0. */
static uint64_t lay_out(struct texture *texture)
{
    const struct format *format = texture->format;
    const struct gpu_image_desc sizes = {.extent = texture->desc.extent};
    uint64_t offset = 0;

    for (uint32_t index = 0; index < texture->faces * texture->desc.levels; index++) {
        struct surface *surface = &texture->surfaces[index];
        uint32_t level = index % texture->desc.levels;
        VkExtent3D extent = gpu_mip_extent(&sizes, level);

        offset = align_up(offset, level ? 1 : FACE_ALIGNMENT);
        *surface =
            (struct surface){.texture = texture, .index = index, .level = level, .extent = extent, .offset = offset};
        surface->row_pitch =
            align_up(divide_up(extent.width, format->block_width) * format->block_size, PITCH_ALIGNMENT);

        uint64_t slice = (uint64_t)surface->row_pitch * divide_up(extent.height, format->block_height);
        surface->slice_pitch = slice;
        offset += slice * extent.depth;
        surface_init_interface(surface);
    }
    return offset;
}

static void free_texture(struct resource *resource)
{
    struct texture *texture = (struct texture *)resource;

    for (uint32_t i = 0; i < texture->faces * texture->desc.levels; i++) {
        private_data_free(&texture->surfaces[i].private_data);
        draw_release(resource->device, texture->surfaces[i].attachment_view);
    }
    texture_evict(texture);
    backing_destroy(&texture->memory);
    memory_free(texture->dirty);
    memory_free(texture);
}

static HRESULT allocate(struct texture *texture)
{
    const struct texture_desc *desc = &texture->desc;
    uint64_t size = lay_out(texture);

    if (size > INT32_MAX)
        return desc->pool == D3DPOOL_DEFAULT ? D3DERR_OUTOFVIDEOMEMORY : E_OUTOFMEMORY;
    texture->resource.size = size;
    if (desc->lockable || (texture->format->traits & FORMAT_CONVERTED)) {
        texture->dirty = memory_array(texture->faces, sizeof(*texture->dirty));
        if (!texture->dirty ||
            !backing_create(&texture->resource.device->backings, &texture->memory, size + OVERRUN_PADDING))
            return E_OUTOFMEMORY;
    }
    if (desc->pool == D3DPOOL_DEFAULT)
        return d3d8_result(texture_create_image(texture));
    for (unsigned face = 0; face < texture->faces; face++)
        texture_add_dirty(texture, face, NULL);
    return D3D_OK;
}

static enum legacy_texture kind_of(D3DRESOURCETYPE type, const struct format *format)
{
    if (type == D3DRTYPE_CUBETEXTURE)
        return TEXTURE_CUBE;
    if (type == D3DRTYPE_VOLUMETEXTURE)
        return TEXTURE_VOLUME;
    return format->traits & FORMAT_SHADOW ? TEXTURE_SHADOW : TEXTURE_2D;
}

static HRESULT create(struct device *device, struct texture_desc desc, struct texture **out)
{
    const struct format *format = format_find(desc.format);
    unsigned faces = desc.type == D3DRTYPE_CUBETEXTURE ? 6 : 1;
    HRESULT result = validate_desc(device, &desc, format);

    *out = NULL;
    if (FAILED(result))
        return result;

    struct texture *texture = memory_zeroed(sizeof(*texture) + faces * desc.levels * sizeof(struct surface));
    if (!texture)
        return E_OUTOFMEMORY;
    desc.lockable |=
        desc.pool != D3DPOOL_DEFAULT || (desc.usage & D3DUSAGE_DYNAMIC) || (format->traits & FORMAT_HIDDEN_BLOCKS);
    *texture = (struct texture){
        .resource = {.type = desc.type, .pool = desc.pool, .usage = desc.usage, .free = free_texture},
        .kind = kind_of(desc.type, format),
        .is_stale = true,
        .desc = desc,
        .format = format,
        .faces = faces,
    };
    texture_init_interface(texture, device);

    result = allocate(texture);
    if (FAILED(result))
        com_release(texture);
    else
        *out = texture;
    return result;
}

HRESULT surface_create_implicit(struct device *device, const struct texture_desc *desc, struct surface **surface)
{
    struct texture *texture;
    HRESULT result = create(device, *desc, &texture);

    if (FAILED(result))
        return result;
    resource_bind(&texture->resource);
    *surface = texture->surfaces;
    com_release(texture);
    return D3D_OK;
}

/* For D3DFMT_UNKNOWN, Windows leaves the output pointer unchanged, except in CreateImageSurface. */
static HRESULT create_for_program(IDirect3DDevice8 *iface, const struct texture_desc *desc, void *pointer)
{
    ENTER_DEVICE(iface);
    void **out = pointer;
    struct texture *texture;

    if (!out)
        return reject(POINTER_MISSING);
    if (desc->format == D3DFMT_UNKNOWN && (desc->type != D3DRTYPE_SURFACE || desc->usage))
        return reject(FORMAT_UNSUPPORTED);

    HRESULT result = create(device, *desc, &texture);
    *out = texture && desc->type == D3DRTYPE_SURFACE ? (void *)texture->surfaces : texture;
    return result;
}

static HRESULT STDMETHODCALLTYPE device_CreateTexture(IDirect3DDevice8 *iface, UINT width, UINT height, UINT levels,
                                                      DWORD usage, D3DFORMAT format, D3DPOOL pool,
                                                      IDirect3DTexture8 **out)
{
    const struct texture_desc desc = {D3DRTYPE_TEXTURE, {width, height, 1}, levels, usage, format, .pool = pool};

    return create_for_program(iface, &desc, out);
}

static HRESULT STDMETHODCALLTYPE device_CreateVolumeTexture(IDirect3DDevice8 *iface, UINT width, UINT height,
                                                            UINT depth, UINT levels, DWORD usage, D3DFORMAT format,
                                                            D3DPOOL pool, IDirect3DVolumeTexture8 **out)
{
    const struct texture_desc desc = {
        D3DRTYPE_VOLUMETEXTURE, {width, height, depth}, levels, usage, format, .pool = pool};

    return create_for_program(iface, &desc, out);
}

static HRESULT STDMETHODCALLTYPE device_CreateCubeTexture(IDirect3DDevice8 *iface, UINT edge, UINT levels, DWORD usage,
                                                          D3DFORMAT format, D3DPOOL pool, IDirect3DCubeTexture8 **out)
{
    const struct texture_desc desc = {D3DRTYPE_CUBETEXTURE, {edge, edge, 1}, levels, usage, format, .pool = pool};

    return create_for_program(iface, &desc, out);
}

static HRESULT STDMETHODCALLTYPE device_CreateRenderTarget(IDirect3DDevice8 *iface, UINT width, UINT height,
                                                           D3DFORMAT format, D3DMULTISAMPLE_TYPE samples, BOOL lockable,
                                                           IDirect3DSurface8 **out)
{
    const struct texture_desc desc = {D3DRTYPE_SURFACE, {width, height, 1}, 1,       D3DUSAGE_RENDERTARGET,
                                      format,           D3DPOOL_DEFAULT,    samples, lockable};

    return create_for_program(iface, &desc, out);
}

static HRESULT STDMETHODCALLTYPE device_CreateDepthStencilSurface(IDirect3DDevice8 *iface, UINT width, UINT height,
                                                                  D3DFORMAT id, D3DMULTISAMPLE_TYPE samples,
                                                                  IDirect3DSurface8 **out)
{
    const struct format *format = format_find(id);
    const struct texture_desc desc = {
        D3DRTYPE_SURFACE, {width, height, 1},       1, D3DUSAGE_DEPTHSTENCIL, id, D3DPOOL_DEFAULT,
        samples,          id == D3DFMT_D16_LOCKABLE};
    HRESULT result = create_for_program(iface, &desc, out);

    return FAILED(result) && format && (format->traits & FORMAT_HIDDEN_BLOCKS) ? reject(DEPTH_FORMAT_COMPRESSED)
                                                                               : result;
}

static HRESULT STDMETHODCALLTYPE device_CreateImageSurface(IDirect3DDevice8 *iface, UINT width, UINT height,
                                                           D3DFORMAT format, IDirect3DSurface8 **out)
{
    const struct texture_desc desc = {D3DRTYPE_SURFACE, {width, height, 1}, 1, 0, format, .pool = D3DPOOL_SYSTEMMEM};

    return create_for_program(iface, &desc, out);
}

void add_texture_methods(struct IDirect3DDevice8Vtbl *vtable)
{
    METHOD(CreateTexture);
    METHOD(CreateVolumeTexture);
    METHOD(CreateCubeTexture);
    METHOD(CreateRenderTarget);
    METHOD(CreateDepthStencilSurface);
    METHOD(CreateImageSurface);
}
