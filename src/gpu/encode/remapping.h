/* Changes to a tiled resource's mappings. Sparse binding is a queue operation, so each change splits a submission. */
#pragma once

#include "gpu/memory/tiles.h"

struct gpu_remapping; /* begins with a gpu_object */
struct gpu_submitter;

/* The remapping retains the memory that it maps, but not the resources. NULL: out of memory. */
struct gpu_remapping *gpu_remapping_create(const struct gpu_tile_mappings *mappings);

/* For gpu/ itself. True if it made the submitter submit. */
bool gpu_remap(struct gpu_submitter *submitter, struct gpu_remapping *remapping);
