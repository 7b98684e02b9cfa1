/* Accesses: what a command reads or writes, and at which pipeline stages. */
#pragma once

#include "gpu/resource/view.h"

/* One side of a barrier, or the way in which a command accesses a resource. */
struct gpu_scope {
    VkPipelineStageFlags2 stages;
    VkAccessFlags2 access;
};

#define GPU_STAGE(name) VK_PIPELINE_STAGE_2_##name##_BIT
#define GPU_ACCESS(name) VK_ACCESS_2_##name##_BIT

#define GPU_GRAPHICS_SHADER_STAGES (GPU_STAGE(PRE_RASTERIZATION_SHADERS) | GPU_STAGE(FRAGMENT_SHADER))
#define GPU_SHADER_STAGES (GPU_GRAPHICS_SHADER_STAGES | GPU_STAGE(COMPUTE_SHADER))
#define GPU_DEPTH_STAGES (GPU_STAGE(EARLY_FRAGMENT_TESTS) | GPU_STAGE(LATE_FRAGMENT_TESTS))
#define GPU_ATTACHMENT_STAGES (GPU_DEPTH_STAGES | GPU_STAGE(COLOR_ATTACHMENT_OUTPUT))

/* Constants and raw buffers are storage reads, and typed buffers sampled reads. */
#define GPU_SHADER_READS (GPU_ACCESS(SHADER_SAMPLED_READ) | GPU_ACCESS(SHADER_STORAGE_READ))
#define GPU_STORAGE_ACCESS (GPU_ACCESS(SHADER_STORAGE_READ) | GPU_ACCESS(SHADER_STORAGE_WRITE))
#define GPU_WRITE_ACCESS \
    (GPU_ACCESS(SHADER_STORAGE_WRITE) | GPU_ACCESS(COLOR_ATTACHMENT_WRITE) | \
     GPU_ACCESS(DEPTH_STENCIL_ATTACHMENT_WRITE) | GPU_ACCESS(TRANSFER_WRITE) | GPU_ACCESS(MEMORY_WRITE) | \
     VK_ACCESS_2_TRANSFORM_FEEDBACK_WRITE_BIT_EXT | VK_ACCESS_2_TRANSFORM_FEEDBACK_COUNTER_WRITE_BIT_EXT)

#define GPU_SCOPE(...) ((struct gpu_scope){__VA_ARGS__})
#define GPU_SCOPE_ALL GPU_SCOPE(GPU_STAGE(ALL_COMMANDS), GPU_ACCESS(MEMORY_READ) | GPU_ACCESS(MEMORY_WRITE))
#define GPU_SCOPE_HOST GPU_SCOPE(GPU_STAGE(HOST), GPU_ACCESS(HOST_READ))
#define GPU_SCOPE_TRANSFER_READ GPU_SCOPE(GPU_STAGE(ALL_TRANSFER), GPU_ACCESS(TRANSFER_READ))
#define GPU_SCOPE_TRANSFER_WRITE GPU_SCOPE(GPU_STAGE(ALL_TRANSFER), GPU_ACCESS(TRANSFER_WRITE))
#define GPU_SCOPE_TRANSFER GPU_SCOPE(GPU_STAGE(ALL_TRANSFER), GPU_ACCESS(TRANSFER_READ) | GPU_ACCESS(TRANSFER_WRITE))
#define GPU_SCOPE_COMPUTE_READ GPU_SCOPE(GPU_STAGE(COMPUTE_SHADER), GPU_ACCESS(SHADER_STORAGE_READ))
#define GPU_SCOPE_COMPUTE_WRITE GPU_SCOPE(GPU_STAGE(COMPUTE_SHADER), GPU_STORAGE_ACCESS)
#define GPU_SCOPE_VERTICES GPU_SCOPE(GPU_STAGE(VERTEX_ATTRIBUTE_INPUT), GPU_ACCESS(VERTEX_ATTRIBUTE_READ))
#define GPU_SCOPE_INDICES GPU_SCOPE(GPU_STAGE(INDEX_INPUT), GPU_ACCESS(INDEX_READ))
#define GPU_SCOPE_ARGUMENTS GPU_SCOPE(GPU_STAGE(DRAW_INDIRECT), GPU_ACCESS(INDIRECT_COMMAND_READ))
#define GPU_SCOPE_PREDICATE \
    GPU_SCOPE(VK_PIPELINE_STAGE_2_CONDITIONAL_RENDERING_BIT_EXT, VK_ACCESS_2_CONDITIONAL_RENDERING_READ_BIT_EXT)
#define GPU_SCOPE_COLOUR \
    GPU_SCOPE(GPU_STAGE(COLOR_ATTACHMENT_OUTPUT), \
              GPU_ACCESS(COLOR_ATTACHMENT_READ) | GPU_ACCESS(COLOR_ATTACHMENT_WRITE))
#define GPU_SCOPE_DEPTH_READ GPU_SCOPE(GPU_DEPTH_STAGES, GPU_ACCESS(DEPTH_STENCIL_ATTACHMENT_READ))
#define GPU_SCOPE_DEPTH \
    GPU_SCOPE(GPU_DEPTH_STAGES, GPU_ACCESS(DEPTH_STENCIL_ATTACHMENT_READ) | GPU_ACCESS(DEPTH_STENCIL_ATTACHMENT_WRITE))
/* The data and the counter. Drivers read the counter at either stage. */
#define GPU_SCOPE_STREAM_OUTPUT \
    GPU_SCOPE(VK_PIPELINE_STAGE_2_TRANSFORM_FEEDBACK_BIT_EXT | GPU_STAGE(DRAW_INDIRECT), \
              VK_ACCESS_2_TRANSFORM_FEEDBACK_WRITE_BIT_EXT | VK_ACCESS_2_TRANSFORM_FEEDBACK_COUNTER_READ_BIT_EXT | \
                  VK_ACCESS_2_TRANSFORM_FEEDBACK_COUNTER_WRITE_BIT_EXT)

static inline struct gpu_scope gpu_scope_union(struct gpu_scope a, struct gpu_scope b)
{
    return (struct gpu_scope){a.stages | b.stages, a.access | b.access};
}

/* Keeps only `stages` of a scope, and only the kinds of access that the remaining stages have. */
struct gpu_scope gpu_scope_restrict(struct gpu_scope scope, VkPipelineStageFlags2 stages);

/* Every way in which the GPU can access an image, or a buffer with these enum gpu_buffer_use bits. */
struct gpu_scope gpu_image_scope(const struct gpu_image *image);
struct gpu_scope gpu_buffer_scope(uint32_t uses);

struct gpu_interval {
    uint64_t start, end;
};

/* Buffers are known by their addresses, so a renamed buffer is another resource, and placed buffers that alias are one.
 */
struct gpu_access {
    struct gpu_scope scope;
    const struct gpu_image *image; /* has a VkImage, so never a whole video image; NULL for a buffer */
    union {
        struct {
            struct gpu_interval bytes;
            bool is_mapped;
        };
        struct {
            VkImageSubresourceRange range;
            bool needs_attachment_layout; /* even if the image rests in VK_IMAGE_LAYOUT_GENERAL */
            struct {
                uint32_t start, end;
            } box[3]; /* in texels of each subresource */
        };
    };
};

static inline bool gpu_access_writes(const struct gpu_access *access)
{
    return access->scope.access & GPU_WRITE_ACCESS;
}

static inline struct gpu_access gpu_access_bytes(struct gpu_slice slice, uint64_t size, struct gpu_scope scope)
{
    return (struct gpu_access){scope, .bytes = {slice.address, slice.address + size}, .is_mapped = slice.mapped};
}

static inline struct gpu_access gpu_access_subresources(const struct gpu_image *image, VkImageSubresourceRange range,
                                                        struct gpu_scope scope)
{
    return (struct gpu_access){scope, image, .range = range,
                               .box = {{0, UINT32_MAX}, {0, UINT32_MAX}, {0, UINT32_MAX}}};
}

/* It covers all aspects, since a GPU may interleave depth and stencil. */
struct gpu_access gpu_access_region(const struct gpu_region *region, struct gpu_scope scope);
struct gpu_access gpu_access_view(const struct gpu_view *view, struct gpu_scope scope);

bool gpu_ranges_overlap(const VkImageSubresourceRange *a, const VkImageSubresourceRange *b);
/* These compare two accesses to images, and ignore their scopes. */
bool gpu_texels_overlap(const struct gpu_access *a, const struct gpu_access *b);
bool gpu_texels_contain(const struct gpu_access *outer, const struct gpu_access *inner);
