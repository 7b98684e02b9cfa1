/*
 * Fixed-function state objects. They are interned: equal descriptions give the same pointer, which lives as long as the
 * device. Descriptions are compared as bytes and have no padding. NULL means that memory has run out.
 */
#pragma once

#include "gpu/device.h"
#include "gpu/format.h"

/* The topology after a reset. Draws are dropped while it is set. */
#define GPU_NO_TOPOLOGY VK_PRIMITIVE_TOPOLOGY_MAX_ENUM

enum {
    GPU_COLOUR_TARGETS = 8,
    GPU_VERTEX_SLOTS = 32,
    GPU_VERTEX_ATTRIBUTES = 32,
    GPU_VIEWPORTS = 16,
    GPU_SPEC_KEY_WORDS = 32,
};

struct gpu_blend_desc {
    VkPipelineColorBlendAttachmentState targets[GPU_COLOUR_TARGETS];
    VkBool32 alpha_to_coverage, uses_logic_op;
    VkLogicOp logic_op;
};

struct gpu_raster_desc {
    VkPolygonMode fill;
    VkCullModeFlags cull;
    VkFrontFace front; /* as seen on the screen */
    VkBool32 depth_clip, conservative;
    VkLineRasterizationModeEXT lines; /* falls back to the default mode if the device lacks this one */
    uint32_t forced_samples;          /* 0 for the render targets' sample count */
    VkBool32 scissor;
    float depth_bias, depth_bias_clamp, slope_bias;
};

struct gpu_depth_desc {
    VkBool32 test, write;
    VkCompareOp compare;
    VkBool32 stencil;
    VkStencilOpState front, back; /* `reference` stays zero */
    VkBool32 bounds;
};

/* attributes[N] feeds location N; a format of DXGI_FORMAT_UNKNOWN leaves it out, and it then reads as zero. */
struct gpu_vertex_desc {
    struct gpu_attribute {
        DXGI_FORMAT format;
        uint32_t slot, offset;
        VkBool32 scaled; /* an integer format that the shader reads as float, as in Direct3D 8 */
    } attributes[GPU_VERTEX_ATTRIBUTES];
    uint32_t instanced_slots; /* a mask */
    uint32_t divisors[GPU_VERTEX_SLOTS];
};

const struct gpu_blend *gpu_blend(struct gpu_device *device, const struct gpu_blend_desc *desc);
const struct gpu_raster *gpu_raster(struct gpu_device *device, const struct gpu_raster_desc *desc);
const struct gpu_depth *gpu_depth(struct gpu_device *device, const struct gpu_depth_desc *desc);
const struct gpu_vertex_layout *gpu_vertex_layout(struct gpu_device *device, const struct gpu_vertex_desc *desc);
/* Interns an ubershader's specialisation key. Optimised pipelines are specialised for it. */
const struct gpu_spec_key *gpu_spec_key(struct gpu_device *device, const uint32_t *words, uint32_t count);
