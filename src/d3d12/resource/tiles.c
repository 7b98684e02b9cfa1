#include "d3d12/resource/tiles.h"

#include "d3d12/command/copy/copies.h"
#include "gpu/encode/initialiser.h"

/* Returns NULL unless the resource is reserved. */
static struct gpu_tiling *get_tiling(const struct d3d12_resource *resource)
{
    if (!resource)
        return NULL;
    return resource->image ? resource->image->tiling : resource->buffer->storage->tiling;
}

void STDMETHODCALLTYPE d3d12_GetResourceTiling(struct d3d12_device *device, struct d3d12_resource *resource,
                                               UINT *tile_count, D3D11_PACKED_MIP_DESC *packed, D3D11_TILE_SHAPE *shape,
                                               UINT *count, UINT first, D3D11_SUBRESOURCE_TILING *subresources)
{
    dxgi_get_resource_tiling(get_tiling(resource), tile_count, packed, shape, count, first, subresources);
}

/*
 * A tile mapping update that waits in a queue. It has references, since the program may release the resources and the
 * heap meanwhile.
 */
struct pending_update {
    struct gpu_remapping *remapping;
    struct gpu_object *to, *from;
};

static void free_update(struct pending_update *update)
{
    gpu_release(update->remapping);
    gpu_release(update->to);
    gpu_release(update->from);
    memory_free(update);
}

static void apply_update(void *data)
{
    struct pending_update *update = data;

    gpu_remap_now(update->to, update->remapping);
    free_update(update);
}

static HRESULT queue_update(struct d3d12_queue *queue, struct gpu_tile_mappings mappings, const tile_pairs *pairs)
{
    struct pending_update *update = NEW(struct pending_update);

    if (!update)
        return E_OUTOFMEMORY;
    mappings.pairs = pairs->items;
    mappings.count = pairs->count;
    *update = (struct pending_update){gpu_remapping_create(&mappings), mappings.to->owner,
                                      mappings.from ? mappings.from->owner : NULL};
    gpu_retain(update->to);
    gpu_retain(update->from);
    if (update->remapping && SUCCEEDED(d3d12_queue_call(queue, apply_update, update)))
        return S_OK;
    free_update(update);
    return E_OUTOFMEMORY;
}

/* Queues the update, or reports `result` if listing the tiles failed. Frees `pairs`. */
static void finish_update(struct d3d12_queue *queue, HRESULT result, struct gpu_tile_mappings mappings,
                          tile_pairs *pairs)
{
    struct d3d12_device *device = d3d12_device_of(com_object_of(queue));

    if (SUCCEEDED(result) && pairs->count)
        result = queue_update(queue, mappings, pairs);
    if (FAILED(result))
        reject(device, result == E_INVALIDARG ? TILE_MAPPING_INVALID : OUT_OF_MEMORY);
    vector_free(pairs);
}

void STDMETHODCALLTYPE d3d12_UpdateTileMappings(struct d3d12_queue *queue, struct d3d12_resource *resource,
                                                UINT region_count, const D3D11_TILED_RESOURCE_COORDINATE *starts,
                                                const D3D11_TILE_REGION_SIZE *sizes, struct d3d12_heap *heap,
                                                UINT range_count, const UINT *range_flags, const UINT *offsets,
                                                const UINT *range_sizes, D3D12_TILE_MAPPING_FLAGS flags)
{
    struct gpu_tile_mappings mappings = {.to = get_tiling(resource), .block = heap ? heap->block : NULL};
    uint64_t available = heap && !heap->block->is_imported ? heap->block->size / GPU_TILE_SIZE : 0;
    const struct tile_ranges ranges = {available, range_count, range_flags,
                                       offsets,   range_sizes, .allow_count_mismatch = true};
    tile_pairs pairs = {0};
    HRESULT result = mappings.to ? dxgi_list_tiles(mappings.to, region_count, starts, sizes, &pairs) : E_INVALIDARG;

    if (SUCCEEDED(result) && !dxgi_assign_tile_ranges(&ranges, &pairs))
        result = E_INVALIDARG;
    finish_update(queue, result, mappings, &pairs);
}

void STDMETHODCALLTYPE d3d12_CopyTileMappings(struct d3d12_queue *queue, struct d3d12_resource *to,
                                              const D3D11_TILED_RESOURCE_COORDINATE *to_start,
                                              struct d3d12_resource *from,
                                              const D3D11_TILED_RESOURCE_COORDINATE *from_start,
                                              const D3D11_TILE_REGION_SIZE *size, D3D12_TILE_MAPPING_FLAGS flags)
{
    struct gpu_tile_mappings mappings = {.to = get_tiling(to), .from = get_tiling(from)};
    tile_pairs pairs = {0};
    HRESULT result =
        mappings.to && mappings.from ? dxgi_pair_tiles(&mappings, to_start, from_start, size, &pairs) : E_INVALIDARG;

    finish_update(queue, result, mappings, &pairs);
}

/* Each tile is row-major in the linear buffer. Returns false for a tile of the packed mips. */
static bool copy_tile(struct gpu_encoder *encoder, const struct d3d12_resource *tiled, uint32_t tile,
                      struct gpu_slice linear, bool is_upload)
{
    const struct gpu_tiling *tiling = get_tiling(tiled);
    struct gpu_region region;

    if (tiled->buffer) {
        struct gpu_slice bytes = gpu_slice_at(tiled->buffer->slice, (uint64_t)tile * GPU_TILE_SIZE);

        gpu_encode_copy_buffer(encoder, is_upload ? bytes : linear, is_upload ? linear : bytes, GPU_TILE_SIZE);
        return true;
    }
    if (!gpu_tile_texels(tiling, tile, &region))
        return false;

    struct gpu_footprint rows = gpu_format_footprint(tiled->desc.Format, tiling->shape.width, tiling->shape.height);
    struct gpu_linear texels = {linear, rows.row_size, (uint64_t)rows.row_size * rows.row_count, 0};
    if (is_upload)
        gpu_encode_upload(encoder, &region, 0, &texels);
    else
        gpu_encode_download(encoder, &texels, &region, 0);
    return true;
}

void STDMETHODCALLTYPE d3d12_CopyTiles(struct d3d12_list *list, struct d3d12_resource *tiled,
                                       const D3D11_TILED_RESOURCE_COORDINATE *start, const D3D11_TILE_REGION_SIZE *size,
                                       struct d3d12_resource *buffer, UINT64 offset, D3D12_TILE_COPY_FLAGS flags)
{
    bool is_upload = flags & D3D12_TILE_COPY_FLAG_LINEAR_BUFFER_TO_SWIZZLED_TILED_RESOURCE, is_valid = true;
    const struct gpu_tiling *tiling = get_tiling(tiled);
    struct gpu_tile_region region;

    if (!d3d12_list_accepts_outside_pass(list, COPY_COMMAND))
        return;
    if (!tiling || !buffer || !buffer->buffer || !dxgi_parse_tile_region(tiling, start, size, &region) ||
        !range_fits(offset, (uint64_t)region.count * GPU_TILE_SIZE, buffer->desc.Width)) {
        fail_command(list, TILE_COPY_INVALID);
        return;
    }

    if (tiled->image) {
        struct gpu_region first = gpu_whole_subresource(tiled->image, 0);
        if (!d3d12_list_require_queue(list, gpu_queue_for_copy(&first)))
            return;
    }

    struct gpu_slice linear = gpu_slice_at(buffer->buffer->slice, offset);
    struct gpu_encoder *encoder = d3d12_begin_predicated(list);
    for (uint32_t i = 0; i < region.count && is_valid; i++)
        is_valid = copy_tile(encoder, tiled, gpu_tile_in_region(tiling, &region, i),
                             gpu_slice_at(linear, (uint64_t)i * GPU_TILE_SIZE), is_upload);
    d3d12_end_predicated(list);
    if (!is_valid)
        fail_command(list, TILE_COPY_INVALID);
}
