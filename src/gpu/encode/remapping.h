/* Changes to the mappings of a tiled resource. Vulkan makes them on a queue, so each comes between two submissions. */
#pragma once

#include "gpu/memory/tiles.h"

struct gpu_remapping; /* begins with a gpu_object */
struct gpu_stream;

/* It retains the memory that it maps, but not the resources. NULL when memory has run out. */
struct gpu_remapping *gpu_remapping_create(const struct gpu_tile_mappings *mappings);

/* For gpu/ itself. True if the stream has submitted, and so has placed a barrier. */
bool gpu_remap(struct gpu_stream *stream, struct gpu_remapping *remapping);
