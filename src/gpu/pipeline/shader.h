/* Shaders. Creation returns at once; a background thread translates and compiles. */
#pragma once

#include "gpu/device.h"
#include "gpu/object.h"
#include "shader/shader.h"

/* The slots of a recorder. Registers are slots; there are no spaces and no arrays. */
enum { GPU_CONSTANT_SLOTS = 16, GPU_VIEW_SLOTS = 128, GPU_SAMPLER_SLOTS = 16, GPU_STORAGE_SLOTS = 64 };

/*
 * A shader of shaders/ has no program, but SPIR-V and an info. Its root is at most 12 words, and begins at the push
 * constant word that this specialisation constant gives. For each resource in turn it has a constant buffer's address
 * or a descriptor's index: sampled images are in set 0 and samplers in set 1, both at binding 0. Its state words are
 * only specialisation constants; the general form reads them from a constant buffer of its own.
 */
enum { GPU_ROOT_CONSTANT_ID = 100 };

/* Where a face that binds without slots keeps its root. All stages share it, from the first push constant on. */
struct gpu_root_layout {
    const struct shader_location *locations; /* one for each of the program's resources; copied */
    uint16_t push_count, sample_count_word;
    struct shader_views views;
};

uint32_t gpu_push_words(const struct gpu_device *device); /* at least 32 */

struct gpu_shader_desc {
    struct shader_program *program;                   /* the shader owns it from now on, also if creation fails */
    const struct shader_stream_output *stream_output; /* optional, copied; it makes this a geometry shader */
    const struct gpu_root_layout *root;               /* optional; such a shader is not for recorders */

    const uint32_t *spirv; /* these three are not copied */
    size_t spirv_size;     /* in bytes */
    const struct shader_info *info;
};

struct gpu_shader; /* begins with a gpu_object */

/* VK_ERROR_INITIALIZATION_FAILED: the program uses a register that is no slot. */
VkResult gpu_shader_create(struct gpu_device *device, const struct gpu_shader_desc *desc, struct gpu_shader **shader);
const struct shader_info *gpu_shader_info(const struct gpu_shader *shader);
/* Tells of an input layout that was made for these inputs, so that shaders get ready if their types differ. */
struct gpu_vertex_layout;
void gpu_foresee_layout(struct gpu_device *device, const struct gpu_vertex_layout *layout,
                        const struct shader_signature *inputs);
/* Waits for its background compile. False if that failed. */
bool gpu_shader_wait(struct gpu_shader *shader);
