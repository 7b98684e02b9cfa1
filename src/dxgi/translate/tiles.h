/* The arguments of calls on tiled resources. Direct3D 12's structs and flags are Direct3D 11's under other names. */
#pragma once

#include "dxgi/api.h"
#include "gpu/memory/tiles.h"

#include <d3d11_4.h>

typedef VECTOR(struct gpu_tile_pair) tile_pairs;

/* False if any of its tiles lies outside the resource. */
bool dxgi_read_tile_region(const struct gpu_tiling *tiling, const D3D11_TILED_RESOURCE_COORDINATE *start,
                           const D3D11_TILE_REGION_SIZE *size, struct gpu_tile_region *region);

/* Appends the tiles of some regions, with no sources. It gives E_INVALIDARG for a bad region, and reports nothing. */
HRESULT dxgi_list_tiles(const struct gpu_tiling *tiling, UINT count, const D3D11_TILED_RESOURCE_COORDINATE *starts,
                        const D3D11_TILE_REGION_SIZE *sizes, tile_pairs *pairs);
/* The same for CopyTileMappings, with the sources. */
HRESULT dxgi_pair_tiles(const struct gpu_tile_mappings *between, const D3D11_TILED_RESOURCE_COORDINATE *to_start,
                        const D3D11_TILED_RESOURCE_COORDINATE *from_start, const D3D11_TILE_REGION_SIZE *size,
                        tile_pairs *pairs);

struct tile_ranges {
    uint64_t available; /* the tiles of the pool or heap; zero without one */
    UINT count;
    const UINT *flags, *offsets, *sizes;
    bool may_differ; /* the ranges may have more or fewer tiles than the regions */
};

/* Gives each listed tile its source, and takes those that are skipped off the list. False if a range is bad. */
bool dxgi_assign_tile_ranges(const struct tile_ranges *ranges, tile_pairs *pairs);

/* GetResourceTiling. Without a tiling, all is zero. */
void dxgi_describe_tiling(const struct gpu_tiling *tiling, UINT *tile_count, D3D11_PACKED_MIP_DESC *packed,
                          D3D11_TILE_SHAPE *shape, UINT *count, UINT first, D3D11_SUBRESOURCE_TILING *subresources);
