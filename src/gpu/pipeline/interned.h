/* The definitions of the interned state objects of pipeline/state.h. Each begins with its key. */
#pragma once

#include "gpu/pipeline/state.h"

enum interned_kind {
    INTERNED_BLEND,
    INTERNED_RASTER,
    INTERNED_RASTER_STATIC,
    INTERNED_DEPTH,
    INTERNED_VERTEX_LAYOUT,
    INTERNED_SPEC_KEY,
    INTERNED_TARGET_FORMATS,
    INTERNED_KIND_COUNT,
};

struct gpu_blend {
    struct gpu_blend_desc desc;
};

struct gpu_raster {
    struct gpu_raster_desc desc;
    /* This state without its dynamic parts, for use in pipeline keys: no scissor, and any depth bias replaced by 1. */
    const struct gpu_raster *static_part;
    const struct gpu_raster *static_part_with_bias; /* the same with depth bias enabled, for a dynamic bias */
};

struct gpu_depth {
    struct gpu_depth_desc desc;
};

struct gpu_vertex_layout {
    struct vertex_layout_key {
        struct gpu_vertex_desc desc;
        /*
         * A stride that is shorter than the attributes cannot be dynamic in Vulkan, so it becomes part of the layout.
         */
        VkBool32 has_strides;
        uint32_t strides[GPU_VERTEX_SLOTS];
    } key;
    uint32_t slots, locations, uint_locations, sint_locations;
    uint32_t extents[GPU_VERTEX_SLOTS];
};

struct gpu_spec_key {
    uint32_t words[GPU_SPEC_KEY_WORDS];
};

struct gpu_target_formats {
    DXGI_FORMAT colours[GPU_COLOUR_TARGETS], depth;
    uint32_t samples; /* 0 without render targets */
    VkImageAspectFlags read_only;
};

const struct gpu_target_formats *gpu_target_formats(struct gpu_device *device,
                                                    const struct gpu_target_formats *formats);
const struct gpu_vertex_layout *gpu_vertex_layout_keyed(struct gpu_device *device, const struct vertex_layout_key *key);

bool gpu_intern_defaults(struct gpu_device *device);
void gpu_interned_free(struct gpu_device *device);
