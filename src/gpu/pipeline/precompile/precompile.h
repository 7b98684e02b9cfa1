/* Precompilation: of the shader variants that the program's objects call for, and of the pipelines of earlier runs. */
#pragma once

#include "base/files/disk_cache.h"
#include "gpu/pipeline/compiled.h"
#include "gpu/pipeline/pipeline.h"

/*
 * How an input layout's formats differ in numeric type from the signature that it was created for. Each is a mask of
 * locations.
 */
struct retyping {
    uint32_t locations, declared_uint, declared_sint, given_uint, given_sint;
};

struct gpu_precompiler {
    struct mutex lock; /* guards everything but the disk cache */

    struct list shaders; /* linked through gpu_shader.precompile_link */
    VECTOR(struct shader_tessellation) tessellations;
    VECTOR(struct retyping) retypings;
    uint32_t read_locations; /* the varyings that any shader reads */
    bool has_alpha_target;

    struct table known_shaders; /* keyed by shader identity */

    struct mutex cache_lock;
    struct disk_cache *cache;
    bool has_opened_cache, has_read_states;
};

/* cache.c */

/* The record types in the disk cache. A changed layout needs a new number. */
enum { CACHED_SPIRV = 1, CACHED_PIPELINE_STATE = 2 };

VkResult gpu_precompiler_init(struct gpu_device *device);
void gpu_precompiler_finish(struct gpu_device *device); /* after all shaders are destroyed */
/* Opens the cache on the first call, which reads from disk. NULL if the cache is turned off. */
struct disk_cache *gpu_disk_cache(struct gpu_device *device);
/* Calls shader_emit(), unless the SPIR-V is in the cache. */
enum shader_result gpu_translate(const struct gpu_shader *shader, const struct shader_target *target,
                                 struct shader_spirv *spirv, struct shader_error *error);

/* variants.c */

void gpu_precompile_add_shader(struct gpu_shader *shader);
void gpu_precompile_remove_shader(struct gpu_shader *shader);
void gpu_precompile_for_target(struct gpu_device *device, DXGI_FORMAT format);
/* The output locations that a variant of `shader` fills with zeros, for a next stage that reads more than it writes. */
uint32_t gpu_filled_outputs(const struct gpu_shader *shader);

/* pipeline_state_cache.c */

void gpu_state_cache_add_shader(struct gpu_shader *shader);
void gpu_state_cache_remove_shader(struct gpu_shader *shader);
void gpu_state_cache_store(struct gpu_device *device, const struct gpu_pipeline_state *state);
void gpu_state_cache_free(struct gpu_precompiler *precompiler);
