/* What all copy commands share: predication, and the description of their source and destination. */
#pragma once

#include "d3d12/command/list.h"
#include "gpu/encode/transfer.h"

/* predicated.c */

/* Predicates the commands between these calls on the CPU, for work that conditional rendering does not apply to. */
struct gpu_encoder *d3d12_begin_predicated(struct d3d12_list *list);
void d3d12_end_predicated(struct d3d12_list *list);

/* transfers.c */

/* The source or destination of a copy: one plane of a subresource, or a footprint in a buffer. */
struct copy_location {
    const struct d3d12_resource *resource;
    D3D12_SUBRESOURCE_FOOTPRINT shape;
    const struct gpu_format *format; /* of `shape` */
    struct gpu_region region;
    unsigned plane;
    struct gpu_linear linear;
};

bool d3d12_find_subresource(const struct d3d12_resource *resource, UINT index, struct copy_location *location);
/* Narrows a location to a box, given by its first texel and its size in blocks. False if the box does not fit. */
bool d3d12_narrow_location(struct copy_location *location, UINT x, UINT y, UINT z, VkExtent3D blocks);
/* False if the locations are not compatible. */
bool d3d12_copy_locations(struct d3d12_list *list, const struct copy_location *to, const struct copy_location *from);
/*
 * Call it just before the write. Overwriting a whole subresource initialises a placed render target.
 */
void d3d12_prepare_overwrite(struct d3d12_list *list, const struct copy_location *to, const struct copy_location *from);
