/* Parses the arguments of calls on tiled resources. Direct3D 12's structs and flags match Direct3D 11's. */
#pragma once

#include "dxgi/api.h"
#include "gpu/memory/tiles.h"

#include <d3d11_4.h>

typedef VECTOR(struct gpu_tile_pair) tile_pairs;

/* Returns false if the region is malformed, or if any of its tiles lies outside the resource. */
bool dxgi_parse_tile_region(const struct gpu_tiling *tiling, const D3D11_TILED_RESOURCE_COORDINATE *start,
                            const D3D11_TILE_REGION_SIZE *size, struct gpu_tile_region *region);

/* Appends the tiles of the regions to `pairs`, unmapped. Returns E_INVALIDARG for a bad region, and logs nothing. */
HRESULT dxgi_list_tiles(const struct gpu_tiling *tiling, UINT count, const D3D11_TILED_RESOURCE_COORDINATE *starts,
                        const D3D11_TILE_REGION_SIZE *sizes, tile_pairs *pairs);
/* Like dxgi_list_tiles(), for CopyTileMappings: pairs each destination tile with its source tile. */
HRESULT dxgi_pair_tiles(const struct gpu_tile_mappings *between, const D3D11_TILED_RESOURCE_COORDINATE *to_start,
                        const D3D11_TILED_RESOURCE_COORDINATE *from_start, const D3D11_TILE_REGION_SIZE *size,
                        tile_pairs *pairs);

struct tile_ranges {
    uint64_t available; /* the tile count of the pool or heap; zero if there is none */
    UINT count;
    const UINT *flags, *offsets, *sizes;
    bool allow_count_mismatch; /* the ranges may have more or fewer tiles than the regions */
};

/*
 * Assigns each listed tile its tile in the pool, and removes skipped tiles from the list. Returns false for a bad
 * range.
 */
bool dxgi_assign_tile_ranges(const struct tile_ranges *ranges, tile_pairs *pairs);

/* Implements GetResourceTiling. With a NULL `tiling`, every output is zero. */
void dxgi_get_resource_tiling(const struct gpu_tiling *tiling, UINT *tile_count, D3D11_PACKED_MIP_DESC *packed,
                              D3D11_TILE_SHAPE *shape, UINT *count, UINT first, D3D11_SUBRESOURCE_TILING *subresources);
