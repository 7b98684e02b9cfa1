/* Compiling before any draw asks: from what the program has created so far, and from what its last runs drew. */
#pragma once

#include "base/files/disk_cache.h"
#include "gpu/pipeline/compiled.h"
#include "gpu/pipeline/pipeline.h"

/* How the formats of a layout differ in type from the inputs that it was made for. Each is a mask of locations. */
struct retyping {
    uint32_t locations, declared_uint, declared_sint, given_uint, given_sint;
};

struct gpu_ahead {
    struct mutex lock; /* for all but the cache */

    struct list shaders; /* by gpu_shader.live */
    VECTOR(struct shader_tessellation) tessellations;
    VECTOR(struct retyping) retypings;
    uint32_t read_locations; /* by any stage from the one before */
    bool has_alpha_target;

    struct table known_shaders; /* by their identities */

    struct mutex cache_lock;
    struct disk_cache *cache;
    bool has_opened_cache, has_read_recipes;
};

/* cache.c */

/* The kinds of records. A new layout of one takes a new number. */
enum { CACHED_SPIRV = 1, CACHED_RECIPE = 2 };

VkResult gpu_ahead_init(struct gpu_device *device);
void gpu_ahead_finish(struct gpu_device *device); /* once the shaders are gone */
/* Opened at the first call, which reads from disk. NULL if it is turned off. */
struct disk_cache *gpu_disk_cache(struct gpu_device *device);
/* shader_emit(), through the cache. */
enum shader_result gpu_translate(const struct gpu_shader *shader, const struct shader_target *target,
                                 struct shader_spirv *spirv, struct shader_error *error);

/* foresight.c */

void gpu_foresight_add(struct gpu_shader *shader);
void gpu_foresight_remove(struct gpu_shader *shader);
void gpu_foresee_target(struct gpu_device *device, DXGI_FORMAT format);
/* The locations that a form of `shader` fills with zeros, for any stage that reads more than it writes. */
uint32_t gpu_filled_outputs(const struct gpu_shader *shader);

/* recipes.c */

void gpu_recipes_add(struct gpu_shader *shader);
void gpu_recipes_remove(struct gpu_shader *shader);
void gpu_recipes_record(struct gpu_device *device, const struct gpu_pipeline_state *state);
void gpu_recipes_free(struct gpu_ahead *ahead);
