/* What the pointers of pipeline/state.h point at. Each begins with its key. */
#pragma once

#include "gpu/pipeline/state.h"

struct gpu_blend {
    struct gpu_blend_desc desc;
};

struct gpu_raster {
    struct gpu_raster_desc desc;
    /* The part that a pipeline depends on: no scissor, and a depth bias of 1 standing for any. */
    const struct gpu_raster *shape;
    const struct gpu_raster *biased_shape; /* that with a bias, for a copy whose bias is to be changed */
};

struct gpu_depth {
    struct gpu_depth_desc desc;
};

struct gpu_vertex_layout {
    struct vertex_layout_key {
        struct gpu_vertex_desc desc;
        /* Vulkan takes a stride that is shorter than a vertex only as part of the layout. */
        VkBool32 has_strides;
        uint32_t strides[GPU_VERTEX_SLOTS];
    } key;
    uint32_t slots, locations, uint_locations, sint_locations;
    uint32_t extents[GPU_VERTEX_SLOTS];
};

struct gpu_words {
    uint32_t words[GPU_STATE_WORDS];
};

struct gpu_target_formats {
    DXGI_FORMAT colours[GPU_COLOUR_TARGETS], depth;
    uint32_t samples; /* 0 without targets */
    VkImageAspectFlags read_only;
};

const struct gpu_target_formats *gpu_target_formats(struct gpu_device *device,
                                                    const struct gpu_target_formats *formats);
const struct gpu_vertex_layout *gpu_vertex_layout_keyed(struct gpu_device *device, const struct vertex_layout_key *key);

bool gpu_intern_defaults(struct gpu_device *device);
void gpu_interned_free(struct gpu_device *device);
