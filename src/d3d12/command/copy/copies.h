/* What all commands share that copy: their order, their predication, and the boxes that they name. */
#pragma once

#include "d3d12/command/list.h"
#include "gpu/encode/transfer.h"

/* order.c */

struct copy_area d3d12_area_of_bytes(struct gpu_slice slice, uint64_t size);
struct copy_area d3d12_area_of_region(const struct gpu_region *region);
struct copy_area d3d12_area_of_resource(const struct d3d12_resource *resource);

/* Direct3D orders copies without a barrier, and Vulkan does not. The first goes before a write, the second after it. */
void d3d12_order_copy(struct d3d12_list *list, struct copy_area to, struct copy_area from);
void d3d12_note_copy(struct d3d12_list *list, struct copy_area to);
/* What is encoded between these two runs only if the list's predicate allows, be it work that Vulkan always runs. */
void d3d12_begin_predicated(struct d3d12_list *list);
void d3d12_end_predicated(struct d3d12_list *list);
/* Both of those pairs. */
struct gpu_encoder *d3d12_begin_copy(struct d3d12_list *list, struct copy_area to, struct copy_area from);
void d3d12_end_copy(struct d3d12_list *list, struct copy_area to);

/* transfers.c */

/* One side of a copy: a plane of a subresource, or a footprint in a buffer. */
struct copy_side {
    const struct d3d12_resource *resource;
    D3D12_SUBRESOURCE_FOOTPRINT shape;
    const struct gpu_format *format; /* of the shape */
    struct gpu_region region;
    unsigned plane;
    struct gpu_linear linear;
};

bool d3d12_find_subresource(const struct d3d12_resource *resource, UINT index, struct copy_side *side);
/* Narrows a side to a box that begins at a texel and is some blocks large. False if that does not fit. */
bool d3d12_narrow_side(struct copy_side *side, UINT x, UINT y, UINT z, VkExtent3D blocks);
/* False if the sides do not match. */
bool d3d12_copy_sides(struct d3d12_list *list, const struct copy_side *to, const struct copy_side *from);
/* Between d3d12_begin_copy() and the write: a placed target comes into use when a subresource is written whole. */
void d3d12_prepare_overwrite(struct d3d12_list *list, const struct copy_side *to, const struct copy_side *from);
