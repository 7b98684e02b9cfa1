/* Uploads and reads back texels between a texture's system-memory copy and its image, and tracks dirty regions. */
#include "d3d8/resource/texture.h"

#include "d3d8/device.h"

static D3DBOX box_union(D3DBOX a, D3DBOX b)
{
    return (D3DBOX){MIN(a.Left, b.Left),     MIN(a.Top, b.Top),     MAX(a.Right, b.Right),
                    MAX(a.Bottom, b.Bottom), MIN(a.Front, b.Front), MAX(a.Back, b.Back)};
}

static void copy_texels(const struct format *format, const struct gpu_texels *to, const struct gpu_texels *from,
                        VkExtent3D extent)
{
    size_t row_size = divide_up(extent.width, format->block_width) * format->block_size;

    for (size_t z = 0; z < extent.depth; z++) {
        for (size_t y = 0; y < divide_up(extent.height, format->block_height); y++)
            memmove((char *)to->data + z * to->slice_pitch + y * to->row_pitch,
                    (const char *)from->data + z * from->slice_pitch + y * from->row_pitch, row_size);
    }
}

/* Upload */

/* Describes tightly packed texels in the image's format. */
static struct gpu_texels stored_texels(const struct format *format, const void *data, VkExtent3D extent)
{
    struct gpu_footprint footprint = gpu_format_footprint(format->stored_as, extent.width, extent.height);

    return (struct gpu_texels){data, footprint.row_size, footprint.row_size * footprint.row_count};
}

/*
 * Converts `texels` to the image's format if needed. The caller frees `*converted`. Returns false when out of memory.
 */
static bool convert_texels(const struct surface *surface, VkExtent3D extent, struct gpu_texels *texels,
                           void **converted)
{
    const struct format *format = surface->texture->format;
    const struct palette *palette = palette_current(surface->texture->resource.device);
    struct gpu_texels stored = stored_texels(format, texels->data, extent);

    *converted = NULL;
    if (format->traits & FORMAT_CONVERTED) {
        stored.data = *converted = memory_array(stored.slice_pitch, extent.depth);
        if (!stored.data)
            return false;
        format_convert(format, texels, extent, palette ? palette->entries : NULL, *converted);
    }
    if (format->traits & (FORMAT_CONVERTED | FORMAT_HIDDEN_BLOCKS))
        *texels = stored;
    return true;
}

static bool upload_texels(struct surface *surface, const D3DBOX *box, struct gpu_texels texels)
{
    struct gpu_region region = surface_region(surface, box);
    void *converted;

    if (!convert_texels(surface, region.extent, &texels, &converted))
        return false;
    gpu_record_update_image(surface->texture->resource.device->recorder, &region, &texels);
    memory_free(converted);
    return true;
}

static bool upload_from_memory(struct surface *surface, D3DBOX box)
{
    box = surface->texture->format->traits & FORMAT_HIDDEN_BLOCKS ? surface_box(surface)
                                                                  : surface_scale_box(surface, 0, box);
    return upload_texels(surface, &box, surface_texels(surface, &box));
}

static struct gpu_image_desc image_desc_of(const struct texture *texture)
{
    const struct texture_desc *desc = &texture->desc;
    bool is_depth = texture->format->traits & FORMAT_DEPTH;

    return (struct gpu_image_desc){
        .type = desc->type == D3DRTYPE_VOLUMETEXTURE ? VK_IMAGE_TYPE_3D : VK_IMAGE_TYPE_2D,
        .format = texture->format->stored_as,
        .extent = desc->extent,
        .mips = desc->levels,
        .layers = texture->faces,
        .samples = format_samples(&texture->resource.device->adapter->capabilities, texture->format, desc->samples),
        .uses = (is_depth && desc->type == D3DRTYPE_SURFACE ? 0 : GPU_USE_SAMPLED) |
                (is_depth                     ? GPU_USE_DEPTH_TARGET
                 : texture_is_target(texture) ? GPU_USE_COLOUR_TARGET
                                              : 0),
        .cube = desc->type == D3DRTYPE_CUBETEXTURE,
        .castable = is_depth,
    };
}

/* Passes the initial contents at creation, so that the upload does not end the current render pass. */
VkResult texture_create_image(struct texture *texture)
{
    enum { MAX_SURFACES = 6 * 16 };
    const struct gpu_image_desc desc = image_desc_of(texture);
    unsigned count = texture->desc.pool == D3DPOOL_DEFAULT ? 0 : desc.mips * desc.layers, ready = 0;
    struct gpu_texels contents[MAX_SURFACES];
    void *converted[MAX_SURFACES];
    VkResult result = VK_ERROR_OUT_OF_HOST_MEMORY;

    for (; ready < count; ready++) {
        const struct surface *surface = &texture->surfaces[ready];

        contents[ready] = surface_texels(surface, &(D3DBOX){0});
        if (!convert_texels(surface, surface->extent, &contents[ready], &converted[ready]))
            break;
    }
    if (ready == count)
        result = gpu_image_create(texture->resource.device->gpu, &desc, count ? contents : NULL, &texture->image);
    while (ready--)
        memory_free(converted[ready]);
    return result;
}

static void create_view(struct texture *texture)
{
    static const enum shader_dimension dimensions[] = {[TEXTURE_2D] = SHADER_2D,
                                                       [TEXTURE_SHADOW] = SHADER_2D,
                                                       [TEXTURE_CUBE] = SHADER_CUBE,
                                                       [TEXTURE_VOLUME] = SHADER_3D};
    struct gpu_view_desc desc = {
        .image = texture->image,
        .use = GPU_USE_SAMPLED,
        .dimension = texture->desc.samples ? SHADER_2D_MULTISAMPLED : dimensions[texture->kind],
        .format = texture->format->stored_as,
        .first_mip = texture->lod,
        .mip_count = texture->desc.levels - texture->lod,
        .layer_count = texture->faces,
        .swizzle = format_swizzle(texture->format),
    };

    if (texture->format->traits & FORMAT_DEPTH)
        desc.format = desc.format == DXGI_FORMAT_D16_UNORM ? DXGI_FORMAT_R16_UNORM : DXGI_FORMAT_R24_UNORM_X8_TYPELESS;
    gpu_view_create(texture->resource.device->gpu, &desc, &texture->view);
}

static bool upload_dirty_regions(struct texture *texture, bool everything)
{
    bool is_uploaded = true;

    for (unsigned i = 0; i < texture->faces * texture->desc.levels; i++) {
        struct surface *surface = &texture->surfaces[i];
        const struct dirty_region *dirty = &texture->dirty[i / texture->desc.levels];

        if (everything)
            is_uploaded &= upload_from_memory(surface, surface_box(surface));
        for (unsigned box = 0; !everything && box < dirty->count; box++)
            is_uploaded &= upload_from_memory(surface, surface_scale_box(surface, surface->level, dirty->boxes[box]));
    }
    return is_uploaded;
}

/* Evicts unbound managed textures, oldest upload first, and waits until their memory has been freed. */
static void evict_down_to(struct device *device, uint64_t size)
{
    list_for_each (resource, &device->resources, struct resource, link) {
        if (device->managed_size > size && resource->pool == D3DPOOL_MANAGED && resource_is_texture(resource) &&
            !resource->bindings)
            texture_evict((struct texture *)resource);
    }
    draw_reclaim(device);
}

/*
 * A GPU driver pages images out by itself. A CPU driver's images use up a 32-bit process's address space, so there
 * managed textures are evicted above a budget.
 */
static bool make_resident(struct texture *texture)
{
    enum { BUDGET_IN_PROCESS = 256 * MIB };
    struct resource *resource = &texture->resource;
    struct device *device = resource->device;

    if (sizeof(void *) == 4 && adapter_is_cpu(device->adapter) && device->managed_size > BUDGET_IN_PROCESS)
        evict_down_to(device, BUDGET_IN_PROCESS / 2);
    if (texture_create_image(texture) != VK_SUCCESS) {
        evict_down_to(device, 0);
        if (texture_create_image(texture) != VK_SUCCESS)
            return false;
    }
    device->managed_size += resource->pool == D3DPOOL_MANAGED ? resource->size : 0;
    list_remove(&resource->link);
    list_append(&device->resources, &resource->link);
    return true;
}

bool texture_upload(struct texture *texture)
{
    const struct palette *palette = palette_current(texture->resource.device);
    bool has_palette = texture->format->traits & FORMAT_PALETTE, is_managed = texture->desc.pool == D3DPOOL_MANAGED;
    uint64_t palette_hash = has_palette && palette ? palette->hash : 0;

    if (texture->desc.pool == D3DPOOL_SCRATCH)
        return true;
    if (!backing_map(&texture->memory))
        return false;
    if (!texture->image) {
        if (!make_resident(texture))
            return false;
    } else if (texture->desc.pool != D3DPOOL_DEFAULT) {
        if (!upload_dirty_regions(texture, !is_managed || palette_hash != texture->palette_hash))
            return false;
    }
    if (is_managed)
        memset(texture->dirty, 0, texture->faces * sizeof(*texture->dirty));
    if (!texture->view)
        create_view(texture);
    texture->palette_hash = palette_hash;
    texture->is_stale = has_palette || !texture->view;
    return texture->view;
}

void texture_mark_stale(struct texture *texture)
{
    texture->is_stale = true;
    if (texture->resource.bindings)
        texture->resource.device->dirty |= DIRTY_TEXTURES;
}

void texture_evict(struct texture *texture)
{
    if (texture->image && texture->desc.pool == D3DPOOL_MANAGED)
        texture->resource.device->managed_size -= texture->resource.size;
    draw_release(texture->resource.device, texture->view);
    draw_release(texture->resource.device, texture->image);
    texture->view = NULL;
    texture->image = NULL;
    texture_mark_stale(texture);
}

void texture_add_dirty(struct texture *texture, unsigned face, const D3DBOX *given)
{
    struct dirty_region *dirty = &texture->dirty[face];
    D3DBOX box = given ? *given : surface_box(texture->surfaces);

    texture_mark_stale(texture);
    for (unsigned i = 0; i < dirty->count; i++) {
        D3DBOX both = box_union(dirty->boxes[i], box);

        if (!memcmp(&both, &dirty->boxes[i], sizeof(both)) || !memcmp(&both, &box, sizeof(both)) ||
            i == DIRTY_BOXES - 1) {
            dirty->boxes[i] = both;
            return;
        }
    }
    dirty->boxes[dirty->count++] = box;
}

HRESULT surface_changed(struct surface *surface, const D3DBOX *box)
{
    struct texture *texture = surface->texture;
    unsigned level = surface->level;

    if (texture->desc.pool == D3DPOOL_DEFAULT)
        return upload_from_memory(surface, *box) ? D3D_OK : E_OUTOFMEMORY;

    D3DBOX at_top = surface_scale_box(texture->surfaces, 0,
                                      (D3DBOX){box->Left << level, box->Top << level, box->Right << level,
                                               box->Bottom << level, box->Front << level, box->Back << level});
    texture_add_dirty(texture, surface->index / texture->desc.levels, &at_top);
    return D3D_OK;
}

HRESULT surface_write(struct surface *surface, const D3DBOX *box, const struct gpu_texels *texels)
{
    if (surface_is_gpu_only(surface))
        return upload_texels(surface, box, *texels) ? D3D_OK : E_OUTOFMEMORY;
    if (!backing_map(&surface->texture->memory))
        return E_OUTOFMEMORY;

    struct gpu_texels in_memory = surface_texels(surface, box);
    copy_texels(surface->texture->format, &in_memory, texels, box_extent(box));
    return surface_changed(surface, box);
}

/* Readback */

/* Copies `region` to a new image, resolving it if it is multisampled, and points `region` at the copy. */
static VkResult copy_to_temporary(struct device *device, struct gpu_region *region, enum gpu_memory memory)
{
    const struct gpu_image_desc *from = &region->image->desc;
    const struct gpu_image_desc desc = {VK_IMAGE_TYPE_2D,
                                        from->format,
                                        region->extent,
                                        .mips = 1,
                                        .layers = 1,
                                        .samples = 1,
                                        .uses = memory == GPU_MEMORY_DEVICE ? GPU_USE_COLOUR_TARGET : 0,
                                        .memory = memory};
    struct gpu_region to = {.extent = region->extent};
    VkResult result = gpu_image_create(device->gpu, &desc, NULL, &to.image);

    if (result != VK_SUCCESS)
        return result;
    if (from->samples > 1)
        gpu_record_resolve(device->recorder, &to, region, from->format);
    else
        gpu_record_copy_image(device->recorder, &to, region);
    *region = to;
    return VK_SUCCESS;
}

static VkResult read_image(struct surface *surface, struct gpu_region region, const struct gpu_texels *to)
{
    struct device *device = surface->texture->resource.device;
    VkResult result = copy_to_temporary(device, &region, GPU_MEMORY_CACHED);
    void *mapped;

    if (result != VK_SUCCESS)
        return result;
    result = gpu_map_image(device->recorder, region.image, 0, &mapped);
    if (gpu_device_is_lost(device->gpu))
        result = VK_ERROR_DEVICE_LOST;
    if (result == VK_SUCCESS)
        copy_texels(surface->texture->format, to,
                    &(struct gpu_texels){mapped, gpu_image_layout(&region.image->desc, 0).row_pitch, 0}, region.extent);
    gpu_release(region.image);
    return result;
}

HRESULT surface_read(struct surface *surface, const D3DBOX *box, const struct gpu_texels *to)
{
    struct texture *texture = surface->texture;

    if (!surface_is_gpu_only(surface)) {
        if (!backing_map(&texture->memory))
            return E_OUTOFMEMORY;

        struct gpu_texels in_memory = surface_texels(surface, box);
        copy_texels(texture->format, to, &in_memory, box_extent(box));
        return D3D_OK;
    }

    struct gpu_region region = surface_region(surface, box);
    if (!texture->desc.samples)
        return d3d8_result(read_image(surface, region, to));

    VkResult result = copy_to_temporary(texture->resource.device, &region, GPU_MEMORY_DEVICE);
    if (result == VK_SUCCESS) {
        result = read_image(surface, region, to);
        gpu_release(region.image);
    }
    return d3d8_result(result);
}
