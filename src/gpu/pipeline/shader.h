/* Shaders. Creation returns at once; a background thread translates and compiles. */
#pragma once

#include "gpu/device.h"
#include "gpu/object.h"
#include "shader/shader.h"

/* The slot counts of a recorder. A register number is a slot; there are no register spaces and no arrays. */
enum { GPU_CONSTANT_SLOTS = 16, GPU_SRV_SLOTS = 128, GPU_SAMPLER_SLOTS = 16, GPU_UAV_SLOTS = 64 };

/*
 * A shader from shaders/ has SPIR-V and a shader_info instead of a program. Its root has at most 12 words, and starts
 * at the push constant word that this specialisation constant gives. The root has, for each resource in order, a
 * constant buffer's address or a descriptor index. Sampled images are in set 0 and samplers in set 1, both at binding
 * 0. Its specialisation key is not in the root: the ubershader reads it from a constant buffer of its own.
 */
enum { GPU_ROOT_CONSTANT_ID = 100 };

/* An explicit root layout, from a Direct3D 12 root signature. All stages share the root, from push constant word 0. */
struct gpu_root_layout {
    const struct shader_location *locations; /* one for each of the program's resources; copied */
    uint16_t push_count, sample_count_word;
    struct shader_view_instancing views;
};

uint32_t gpu_push_words(const struct gpu_device *device); /* at least 32 */

/* A root that is longer than its push constants spills to memory, whose address takes their last words. */
enum { GPU_SPILL_WORDS = 2 };

/* The number of words of a root that stay in a window of push constants. */
static inline uint32_t gpu_root_push_count(uint32_t root_words, uint32_t window_words)
{
    return root_words <= window_words ? root_words : window_words - GPU_SPILL_WORDS;
}

struct gpu_shader_desc {
    struct shader_program *program;                   /* the shader takes ownership, even if creation fails */
    const struct shader_stream_output *stream_output; /* optional, copied; it makes this a geometry shader */
    const struct gpu_root_layout *root;               /* optional; with it, the shader cannot be bound to a recorder */

    const uint32_t *spirv; /* these three are not copied */
    size_t spirv_size;     /* in bytes */
    const struct shader_info *info;
};

struct gpu_shader; /* begins with a gpu_object */

/* Returns VK_ERROR_INITIALIZATION_FAILED if the program uses a register that has no slot. */
VkResult gpu_shader_create(struct gpu_device *device, const struct gpu_shader_desc *desc, struct gpu_shader **shader);
const struct shader_info *gpu_shader_info(const struct gpu_shader *shader);
/*
 * Announces an input layout and the signature that it was created for, so that vertex shader variants are precompiled
 * if their types differ.
 */
struct gpu_vertex_layout;
void gpu_precompile_for_layout(struct gpu_device *device, const struct gpu_vertex_layout *layout,
                               const struct shader_signature *inputs);
/* Waits for the shader's background compile. False if it failed. */
bool gpu_shader_wait(struct gpu_shader *shader);
