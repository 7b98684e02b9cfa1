/* The state last sent to the recorder, and the functions that update it before a draw. */
#pragma once

#include "d3d8/state/state.h"
#include "gpu/record/bind.h"

struct shader;
struct surface;

/* A vertex buffer with a stride of zero supplies the attributes that a vertex lacks. */
enum { DEFAULTS_SLOT = STREAMS };
enum default_value { DEFAULT_ZERO, DEFAULT_ORIGIN, DEFAULT_WHITE };

/* An upload buffer that is allocated linearly, and renamed when it is full. */
struct upload_ring {
    struct gpu_buffer *buffer;
    char *mapped;
    uint32_t used, size, uses;
};

/* A direct-mapped cache of recently used state objects, which avoids a lookup in gpu/'s hash tables. */
enum { LOOKUP_CACHE_BITS = 6 };

struct lookup_cache {
    struct lookup_entry {
        uint64_t key;
        const void *value;
    } entries[1 << LOOKUP_CACHE_BITS];
};

struct stream_binding {
    struct gpu_buffer *buffer;
    uint32_t stride;
};

/* The objects bound in the recorder, which holds no references to them. */
struct bound_objects {
    struct stream_binding streams[STREAMS], indices; /* for `indices`, the stride is the index size */
    struct gpu_view *views[LEGACY_SRV_SLOTS], *target, *depth;
    struct gpu_shader *vertex_shader, *pixel_shader;
};

struct draw_state {
    bool out_of_memory; /* a step in preparing this draw has failed */
    uint64_t needed;    /* mask of dirty bits that the bound shaders depend on */
    D3DPRIMITIVETYPE primitive;
    struct upload_ring constants, geometry;
    struct bound_objects bound;

    struct shader *vertex_shader, *pixel_shader; /* `pixel_shader` is NULL for fixed function */
    unsigned stages;                             /* how many stages' texture coordinates the pixel shader reads */
    enum legacy_texture kinds[LEGACY_STAGES];
    bool is_transformed, blends, uses_view_space, uses_normals, w_fog;
    struct matrix view_projection;

    uint32_t vertex_key[LEGACY_VERTEX_KEY_WORDS];
    uint64_t pixel_key_hash;
    const void *vertex_layout, *blend, *depth, *raster, *samplers[LEGACY_STAGES];
    uint32_t sample_mask, stencil_reference;
    struct lookup_cache blend_cache, depth_cache, raster_cache, vertex_key_cache, pixel_key_cache, sampler_cache;
    struct table all_samplers;

    struct gpu_shader *fixed[2][2];          /* fixed-function ubershaders, by [is pixel shader][is small] */
    struct gpu_shader *stream_output_shader; /* for ProcessVertices */
    struct gpu_buffer *defaults;
};

/* draw.c */
bool draw_state_init(struct device *device);
void draw_state_finish(struct device *device);
/* Unbinds a gpu/ object from the recorder, then releases it. `object` may be NULL. */
void draw_release(struct device *device, void *object);
void draw_reclaim(struct device *device); /* waits for the GPU, then frees the released objects */
HRESULT draw_prepare(struct device *device, D3DPRIMITIVETYPE primitive, uint64_t ignored);
bool ring_discard(struct device *device, struct upload_ring *ring, uint32_t room); /* false: out of memory */

static inline struct lookup_entry *lookup_cache_entry(struct lookup_cache *cache, uint64_t key)
{
    return &cache->entries[((uint32_t)key * 0x9e3779b1u ^ (uint32_t)(key >> 32) * 0x85ebca6bu) >>
                           (32 - LOOKUP_CACHE_BITS)];
}

/* Looks up a key, and evaluates `make` on a miss. The caller must have the draw_state in a variable `draw`. */
#define LOOKUP_OR_CREATE(cache, wanted_key, make) \
    ({ \
        struct lookup_entry *entry = lookup_cache_entry(cache, wanted_key); \
        if (UNLIKELY(entry->key != (wanted_key) || !entry->value)) { \
            *entry = (struct lookup_entry){wanted_key, make}; \
            draw->out_of_memory |= !entry->value; \
        } \
        entry->value; \
    })

/* vertices.c. The update functions return false for an invalid shader handle, or when out of memory. */
bool update_vertex_shader(struct device *device);
void update_vertex_key(struct device *device);
void update_camera(struct device *device);

/* pixels.c */
void update_textures(struct device *device, uint32_t stages);
bool update_pixel_key(struct device *device);

/* samplers.c */
void update_samplers(struct device *device, uint32_t stages);
void samplers_free(struct device *device);

/* constants.c */
bool update_constants(struct device *device);

/* output.c */
void update_output(struct device *device, uint64_t dirty);

/* targets.c */
void targets_set(struct device *device, struct surface *target, struct surface *depth); /* also resets the viewport */
