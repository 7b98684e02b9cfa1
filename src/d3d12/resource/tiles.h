/* The tiles of reserved resources: the methods of the device, of queues and of lists. */
#pragma once

#include "d3d12/command/list.h"
#include "d3d12/queue/queue.h"
#include "dxgi/translate/tiles.h"

void STDMETHODCALLTYPE d3d12_GetResourceTiling(struct d3d12_device *device, struct d3d12_resource *resource,
                                               UINT *tile_count, D3D11_PACKED_MIP_DESC *packed, D3D11_TILE_SHAPE *shape,
                                               UINT *count, UINT first, D3D11_SUBRESOURCE_TILING *subresources);
void STDMETHODCALLTYPE d3d12_UpdateTileMappings(struct d3d12_queue *queue, struct d3d12_resource *resource,
                                                UINT region_count, const D3D11_TILED_RESOURCE_COORDINATE *starts,
                                                const D3D11_TILE_REGION_SIZE *sizes, struct d3d12_heap *heap,
                                                UINT range_count, const UINT *range_flags, const UINT *offsets,
                                                const UINT *range_sizes, D3D12_TILE_MAPPING_FLAGS flags);
void STDMETHODCALLTYPE d3d12_CopyTileMappings(struct d3d12_queue *queue, struct d3d12_resource *to,
                                              const D3D11_TILED_RESOURCE_COORDINATE *to_start,
                                              struct d3d12_resource *from,
                                              const D3D11_TILED_RESOURCE_COORDINATE *from_start,
                                              const D3D11_TILE_REGION_SIZE *size, D3D12_TILE_MAPPING_FLAGS flags);
void STDMETHODCALLTYPE d3d12_CopyTiles(struct d3d12_list *list, struct d3d12_resource *tiled,
                                       const D3D11_TILED_RESOURCE_COORDINATE *start, const D3D11_TILE_REGION_SIZE *size,
                                       struct d3d12_resource *buffer, UINT64 offset, D3D12_TILE_COPY_FLAGS flags);
