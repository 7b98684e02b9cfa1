/* Tiled resources: tile mappings, tile copies and resizing of tile pools. */
#include "d3d11/context/methods.h"

#include "dxgi/translate/tiles.h"

/* Returns NULL, after reporting the refusal, unless `resource` is a tiled resource of this device. */
static struct gpu_tiling *get_tiling(struct d3d11_context *context, const struct d3d11_resource *resource)
{
    if (!d3d11_validate_child(context, resource))
        return NULL;
    if (!d3d11_tiling(resource))
        reject(context->child.device, RESOURCE_NOT_TILED);
    return d3d11_tiling(resource);
}

static bool validate_pool(struct d3d11_context *context, const struct d3d11_resource *pool)
{
    if (!d3d11_validate_child(context, pool))
        return false;
    if (!d3d11_is_tile_pool(pool))
        reject(context->child.device, NOT_A_TILE_POOL);
    return d3d11_is_tile_pool(pool);
}

static HRESULT report_region_error(struct d3d11_context *context, HRESULT result)
{
    return FAILED(result) ? reject(context->child.device, result == E_INVALIDARG ? TILE_REGION_INVALID : OUT_OF_MEMORY)
                          : S_OK;
}

static HRESULT record_mappings(struct d3d11_context *context, struct gpu_tile_mappings mappings,
                               const tile_pairs *pairs)
{
    mappings.pairs = pairs->items;
    mappings.count = pairs->count;
    return gpu_record_map_tiles(context->recorder, &mappings) ? S_OK : reject(context->child.device, OUT_OF_MEMORY);
}

HRESULT STDMETHODCALLTYPE d3d11_UpdateTileMappings(struct d3d11_context *context, struct d3d11_resource *resource,
                                                   UINT region_count, const D3D11_TILED_RESOURCE_COORDINATE *starts,
                                                   const D3D11_TILE_REGION_SIZE *sizes, struct d3d11_resource *pool,
                                                   UINT range_count, const UINT *range_flags, const UINT *offsets,
                                                   const UINT *range_sizes, UINT flags)
{
    D3D11_LOCK(context);
    struct gpu_tile_mappings mappings = {.to = get_tiling(context, resource)};
    tile_pairs pairs = {0};

    if (!mappings.to || (pool && !validate_pool(context, pool)))
        return E_INVALIDARG;
    mappings.pool = pool ? pool->child.gpu : NULL;

    HRESULT result = report_region_error(context, dxgi_list_tiles(mappings.to, region_count, starts, sizes, &pairs));
    const struct tile_ranges ranges = {
        pool ? mappings.pool->tile_count : 0, range_count, range_flags, offsets, range_sizes, false};
    if (SUCCEEDED(result) && (flags & ~D3D11_TILE_MAPPING_NO_OVERWRITE || !dxgi_assign_tile_ranges(&ranges, &pairs)))
        result = reject(context->child.device, TILE_RANGES_INVALID);
    if (SUCCEEDED(result))
        result = record_mappings(context, mappings, &pairs);
    vector_free(&pairs);
    return result;
}

HRESULT STDMETHODCALLTYPE d3d11_CopyTileMappings(struct d3d11_context *context, struct d3d11_resource *to,
                                                 const D3D11_TILED_RESOURCE_COORDINATE *to_start,
                                                 struct d3d11_resource *from,
                                                 const D3D11_TILED_RESOURCE_COORDINATE *from_start,
                                                 const D3D11_TILE_REGION_SIZE *size, UINT flags)
{
    D3D11_LOCK(context);
    struct gpu_tile_mappings mappings = {.to = get_tiling(context, to), .from = get_tiling(context, from)};
    tile_pairs pairs = {0};

    if (!mappings.to || !mappings.from)
        return E_INVALIDARG;

    HRESULT result = report_region_error(context, dxgi_pair_tiles(&mappings, to_start, from_start, size, &pairs));
    if (SUCCEEDED(result))
        result = record_mappings(context, mappings, &pairs);
    vector_free(&pairs);
    return result;
}

/* The linear side of a tile copy: consecutive tiles, each in row-major order. */
struct linear_tiles {
    const char *data; /* either this or `buffer` is set */
    struct gpu_buffer *buffer;
    uint64_t offset;
    bool is_source;
};

static void copy_buffer_tile(struct d3d11_context *context, struct d3d11_resource *tiled, uint32_t tile,
                             const struct linear_tiles *linear)
{
    uint64_t offset = (uint64_t)tile * GPU_TILE_SIZE, size = MIN(GPU_TILE_SIZE, tiled->desc.width - offset);

    if (linear->data)
        gpu_record_update_buffer(context->recorder, tiled->child.gpu, offset, size, linear->data + linear->offset);
    else if (linear->is_source)
        gpu_record_copy_buffer(context->recorder, tiled->child.gpu, offset, linear->buffer, linear->offset, size);
    else
        gpu_record_copy_buffer(context->recorder, linear->buffer, linear->offset, tiled->child.gpu, offset, size);
}

static void copy_image_tile(struct d3d11_context *context, const struct gpu_tiling *tiling, uint32_t tile,
                            const struct linear_tiles *linear)
{
    struct gpu_footprint rows =
        gpu_format_footprint(tiling->image->desc.format, tiling->shape.width, tiling->shape.height);
    struct gpu_texels texels = {.row_pitch = rows.row_size, .slice_pitch = rows.row_size * rows.row_count};
    struct gpu_region region;

    if (!gpu_tile_texels(tiling, tile, &region)) {
        reject(context->child.device, TILES_ARE_PACKED);
    } else if (linear->data) {
        texels.data = linear->data + linear->offset;
        gpu_record_update_image(context->recorder, &region, &texels);
    } else {
        gpu_record_copy_texels(context->recorder,
                               &(struct gpu_texel_copy){region, linear->buffer, linear->offset, texels.row_pitch,
                                                        texels.slice_pitch, linear->is_source});
    }
}

static void copy_tiles(struct d3d11_context *context, struct d3d11_resource *tiled,
                       const D3D11_TILED_RESOURCE_COORDINATE *start, const D3D11_TILE_REGION_SIZE *size,
                       struct linear_tiles linear)
{
    const struct gpu_tiling *tiling = get_tiling(context, tiled);
    struct gpu_tile_region region;

    if (!tiling)
        return;
    if (!dxgi_parse_tile_region(tiling, start, size, &region)) {
        reject(context->child.device, TILE_REGION_INVALID);
        return;
    }
    if (!linear.data &&
        !(linear.buffer && range_fits(linear.offset, (uint64_t)region.count * GPU_TILE_SIZE, linear.buffer->size))) {
        reject(context->child.device, TILE_DATA_INVALID);
        return;
    }
    for (uint32_t i = 0; i < region.count; i++, linear.offset += GPU_TILE_SIZE) {
        if (d3d11_is_buffer(tiled))
            copy_buffer_tile(context, tiled, gpu_tile_in_region(tiling, &region, i), &linear);
        else
            copy_image_tile(context, tiling, gpu_tile_in_region(tiling, &region, i), &linear);
    }
}

CONTEXT_METHOD(CopyTiles, struct d3d11_resource *tiled, const D3D11_TILED_RESOURCE_COORDINATE *start,
               const D3D11_TILE_REGION_SIZE *size, struct d3d11_resource *buffer, UINT64 offset, UINT flags)
{
    D3D11_LOCK(context);
    struct linear_tiles linear = {.offset = offset,
                                  .is_source = flags & D3D11_TILE_COPY_LINEAR_BUFFER_TO_SWIZZLED_TILED_RESOURCE};

    if (!d3d11_validate_child(context, buffer))
        return;
    if (d3d11_is_buffer(buffer) && !d3d11_is_tile_pool(buffer) &&
        (linear.is_source || buffer->desc.usage != D3D11_USAGE_IMMUTABLE))
        linear.buffer = buffer->child.gpu;
    copy_tiles(context, tiled, start, size, linear);
}

CONTEXT_METHOD(UpdateTiles, struct d3d11_resource *tiled, const D3D11_TILED_RESOURCE_COORDINATE *start,
               const D3D11_TILE_REGION_SIZE *size, const void *data, UINT flags)
{
    D3D11_LOCK(context);
    copy_tiles(context, tiled, start, size, (struct linear_tiles){.data = data, .is_source = true});
}

HRESULT STDMETHODCALLTYPE d3d11_ResizeTilePool(struct d3d11_context *context, struct d3d11_resource *pool, UINT64 size)
{
    D3D11_LOCK(context);
    if (!validate_pool(context, pool))
        return E_INVALIDARG;
    if (size % GPU_TILE_SIZE)
        return reject(context->child.device, TILE_POOL_INVALID);
    if (size > UINT32_MAX || gpu_tile_pool_resize(pool->child.gpu, size / GPU_TILE_SIZE) != VK_SUCCESS)
        return reject(context->child.device, OUT_OF_MEMORY);
    pool->desc.width = size;
    return S_OK;
}

/* Records a full barrier, since the tracker cannot see that two resources alias the same tiles. */
CONTEXT_METHOD(TiledResourceBarrier, struct d3d11_child *before, struct d3d11_child *after)
{
    D3D11_LOCK(context);
    gpu_record_barrier(context->recorder);
}

void STDMETHODCALLTYPE d3d11_GetResourceTiling(struct d3d11_device *device, struct d3d11_resource *resource,
                                               UINT *tile_count, D3D11_PACKED_MIP_DESC *packed, D3D11_TILE_SHAPE *shape,
                                               UINT *count, UINT first, D3D11_SUBRESOURCE_TILING *subresources)
{
    dxgi_get_resource_tiling(resource ? d3d11_tiling(resource) : NULL, tile_count, packed, shape, count, first,
                             subresources);
}
