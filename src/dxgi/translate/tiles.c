#include "dxgi/translate/tiles.h"

#include <string.h>

bool dxgi_parse_tile_region(const struct gpu_tiling *tiling, const D3D11_TILED_RESOURCE_COORDINATE *start,
                            const D3D11_TILE_REGION_SIZE *size, struct gpu_tile_region *region)
{
    if (!start || !size || !size->NumTiles)
        return false;
    *region = (struct gpu_tile_region){{start->X, start->Y, start->Z}, start->Subresource, size->NumTiles, {0}};
    if (size->bUseBox)
        region->box = (VkExtent3D){size->Width, size->Height, size->Depth};
    return (!size->bUseBox || (uint64_t)size->Width * size->Height * size->Depth == size->NumTiles) &&
           gpu_tile_in_region(tiling, region, region->count - 1) != GPU_NO_TILE;
}

/* Without `sizes`, each region is one tile. Without `starts` too, the region is the whole resource. */
HRESULT dxgi_list_tiles(const struct gpu_tiling *tiling, UINT count, const D3D11_TILED_RESOURCE_COORDINATE *starts,
                        const D3D11_TILE_REGION_SIZE *sizes, tile_pairs *pairs)
{
    const D3D11_TILE_REGION_SIZE default_size = {.NumTiles = starts ? 1 : tiling->tile_count};
    const D3D11_TILED_RESOURCE_COORDINATE origin = {0};

    for (UINT i = 0; i < count; i++) {
        struct gpu_tile_region region;

        if (!dxgi_parse_tile_region(tiling, starts ? &starts[i] : &origin, sizes ? &sizes[i] : &default_size, &region))
            return E_INVALIDARG;
        for (uint32_t j = 0; j < region.count; j++) {
            if (!vector_push(pairs, (struct gpu_tile_pair){gpu_tile_in_region(tiling, &region, j), GPU_NO_TILE}))
                return E_OUTOFMEMORY;
        }
    }
    return S_OK;
}

HRESULT dxgi_pair_tiles(const struct gpu_tile_mappings *mappings, const D3D11_TILED_RESOURCE_COORDINATE *to_start,
                        const D3D11_TILED_RESOURCE_COORDINATE *from_start, const D3D11_TILE_REGION_SIZE *size,
                        tile_pairs *pairs)
{
    struct gpu_tile_region source;

    if (!dxgi_parse_tile_region(mappings->from, from_start, size, &source))
        return E_INVALIDARG;

    HRESULT result = dxgi_list_tiles(mappings->to, 1, to_start, size, pairs);
    for (size_t i = 0; i < pairs->count; i++)
        pairs->items[i].source = gpu_tile_in_region(mappings->from, &source, i);
    return result;
}

bool dxgi_assign_tile_ranges(const struct tile_ranges *ranges, tile_pairs *pairs)
{
    size_t next = 0, kept = 0;

    for (UINT i = 0; i < ranges->count; i++) {
        UINT flag = ranges->flags ? ranges->flags[i] : 0;
        uint64_t size = ranges->sizes ? ranges->sizes[i] : ranges->count == 1 ? pairs->count : 1;
        bool is_mapped = !flag || flag == D3D11_TILE_RANGE_REUSE_SINGLE_TILE;

        if (ranges->allow_count_mismatch)
            size = MIN(size, pairs->count - next);
        if (!range_fits(next, size, pairs->count) ||
            (!is_mapped && flag != D3D11_TILE_RANGE_NULL && flag != D3D11_TILE_RANGE_SKIP))
            return false;
        if (is_mapped && (!ranges->offsets || !range_fits(ranges->offsets[i], flag ? 1 : size, ranges->available)))
            return false;
        for (UINT j = 0; j < size && flag != D3D11_TILE_RANGE_SKIP; j++) {
            uint32_t source = is_mapped ? ranges->offsets[i] + (flag ? 0 : j) : GPU_NO_TILE;

            pairs->items[kept++] = (struct gpu_tile_pair){pairs->items[next + j].tile, source};
        }
        next += size;
    }

    bool covers_all = next == pairs->count;
    pairs->count = kept;
    return covers_all || ranges->allow_count_mismatch;
}

static D3D11_SUBRESOURCE_TILING subresource_tiling(const struct gpu_tiling *tiling, UINT subresource)
{
    UINT mip = subresource % tiling->mips;

    if (mip >= tiling->standard_mips)
        return (D3D11_SUBRESOURCE_TILING){.StartTileIndexInOverallResource = D3D11_PACKED_TILE};

    const struct gpu_mip_tiles *tiles = &tiling->mip_tiles[mip];
    return (D3D11_SUBRESOURCE_TILING){tiles->counts.width, tiles->counts.height, tiles->counts.depth,
                                      subresource / tiling->mips * tiling->tiles_per_layer + tiles->first};
}

void dxgi_get_resource_tiling(const struct gpu_tiling *tiling, UINT *tile_count, D3D11_PACKED_MIP_DESC *packed,
                              D3D11_TILE_SHAPE *shape, UINT *count, UINT first, D3D11_SUBRESOURCE_TILING *subresources)
{
    static const struct gpu_tiling none;

    tiling = tiling ? tiling : &none;
    if (tile_count)
        *tile_count = tiling->tile_count;
    if (packed)
        *packed = (D3D11_PACKED_MIP_DESC){tiling->image ? tiling->standard_mips : 0,
                                          tiling->mips - tiling->standard_mips, tiling->packed_tiles,
                                          tiling->packed_tiles ? tiling->tiles_per_layer - tiling->packed_tiles : 0};
    if (shape)
        memcpy(shape, tiling->standard_mips ? &tiling->shape : &none.shape, sizeof(*shape));
    if (!count)
        return;

    UINT all = tiling->mips * (tiling->image ? tiling->image->desc.layers : 1);
    *count = MIN(*count, all - MIN(first, all));
    for (UINT i = 0; subresources && i < *count; i++)
        subresources[i] = subresource_tiling(tiling, first + i);
}
