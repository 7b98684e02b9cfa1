/*
 * The pipeline state cache. Each optimised pipeline's state is stored on disk, with its shaders named by their hashes.
 * A later run compiles the pipeline as soon as all of those shaders have been created.
 */
#include "gpu/pipeline/precompile/precompile.h"

#include "base/settings.h"

#include <string.h>

/* The layout is the same in 32-bit and 64-bit programs, and has no padding. */
struct cached_state {
    uint64_t device;
    uint64_t shaders[SHADER_GRAPHICS_STAGE_COUNT][2]; /* zero for an absent stage */
    struct gpu_spec_key keys[2];
    struct vertex_layout_key layout;
    struct gpu_blend_desc blend;
    struct gpu_raster_desc raster;
    struct gpu_depth_desc depth;
    struct gpu_target_formats formats;
    uint32_t sample_mask;
    uint8_t topology, control_points, restart, has_keys; /* the last has a bit for each of `keys` that is present */
};

_Static_assert(sizeof(struct cached_state) == 1560, "This is a format on disk: see CACHED_PIPELINE_STATE.");

/* The index entry that is kept in memory for a state on disk. */
struct state_entry {
    uint64_t key[2], shaders[SHADER_GRAPHICS_STAGE_COUNT][2];
};

struct known_shader {
    uint64_t identity[2];
    struct gpu_shader *live;            /* the newest live shader with this code */
    VECTOR(struct state_entry) entries; /* the cached states that use it */
};

/* States are cached per GPU model, since another GPU may lack a feature that a state needs. */
static uint64_t device_identity(const struct gpu_device *device)
{
    const VkPhysicalDeviceProperties *properties = &device->capabilities->properties;

    return (uint64_t)properties->vendorID << 32 | properties->deviceID;
}

static bool is_none(const uint64_t identity[2])
{
    return !identity[0] && !identity[1];
}

/* A CPU driver compiles at the first draw anyway, so the cache would not help it. */
static bool uses_state_cache(const struct gpu_device *device)
{
    return settings()->shader_cache && settings()->optimise_pipelines != OPTIMISE_PIPELINES_NEVER &&
           !gpu_runs_on_cpu(device->capabilities);
}

void gpu_state_cache_store(struct gpu_device *device, const struct gpu_pipeline_state *state)
{
    struct disk_cache *cache = uses_state_cache(device) ? gpu_disk_cache(device) : NULL;
    const struct gpu_spec_key *keys[] = {state->vertex_key, state->pixel_key};
    struct cached_state cached_state = {
        .device = device_identity(device),
        .layout = state->layout->key,
        .blend = state->blend->desc,
        .raster = state->raster->desc,
        .depth = state->depth->desc,
        .formats = *state->formats,
        .sample_mask = state->sample_mask,
        .topology = state->topology,
        .control_points = state->control_points,
        .restart = state->restart,
    };
    uint64_t key[2];

    for (unsigned stage = 0; stage < SHADER_GRAPHICS_STAGE_COUNT; stage++) {
        if (!cache || (state->shaders[stage] && is_none(state->shaders[stage]->identity)))
            return;
        if (state->shaders[stage])
            memcpy(cached_state.shaders[stage], state->shaders[stage]->identity, sizeof(key));
    }
    for (unsigned i = 0; i < COUNT_OF(keys); i++) {
        cached_state.keys[i] = keys[i] ? *keys[i] : (struct gpu_spec_key){0};
        cached_state.has_keys |= !!keys[i] << i;
    }
    hash_bytes_128(&cached_state, sizeof(cached_state), 0, key);
    disk_cache_store(cache, CACHED_PIPELINE_STATE, key, &cached_state, sizeof(cached_state));
}

static struct known_shader *find_or_add_shader(struct gpu_precompiler *precompiler, const uint64_t identity[2])
{
    struct known_shader *known = table_find(&precompiler->known_shaders, identity, sizeof(known->identity));

    if (known || !(known = NEW(struct known_shader)))
        return known;
    memcpy(known->identity, identity, sizeof(known->identity));
    if (table_insert(&precompiler->known_shaders, known, sizeof(known->identity)))
        return known;
    memory_free(known);
    return NULL;
}

static void index_state(const uint64_t key[2], const void *data, size_t size, void *context)
{
    struct gpu_device *device = context;
    const struct cached_state *cached_state = data;
    struct state_entry state_entry = {.key = {key[0], key[1]}};

    if (size != sizeof(*cached_state) || cached_state->device != device_identity(device))
        return;
    memcpy(state_entry.shaders, cached_state->shaders, sizeof(state_entry.shaders));
    mutex_lock(&device->precompiler->lock);
    for (unsigned stage = 0; stage < SHADER_GRAPHICS_STAGE_COUNT; stage++) {
        struct known_shader *known = is_none(state_entry.shaders[stage])
                                         ? NULL
                                         : find_or_add_shader(device->precompiler, state_entry.shaders[stage]);
        if (known)
            (void)vector_push(&known->entries, state_entry);
    }
    mutex_unlock(&device->precompiler->lock);
}

/* The checksum catches damage. This check keeps a forged entry from indexing past our tables. */
static bool is_in_range(const struct cached_state *cached_state)
{
    bool holds = cached_state->topology <= VK_PRIMITIVE_TOPOLOGY_PATCH_LIST &&
                 (unsigned)cached_state->formats.depth < GPU_FORMAT_LIMIT &&
                 (!cached_state->formats.depth || gpu_format(cached_state->formats.depth));

    for (unsigned i = 0; i < GPU_COLOUR_TARGETS; i++)
        holds &= !cached_state->formats.colours[i] || gpu_format(cached_state->formats.colours[i]);
    for (unsigned i = 0; i < GPU_VERTEX_ATTRIBUTES; i++)
        holds &= cached_state->layout.desc.attributes[i].slot < GPU_VERTEX_SLOTS;
    return holds;
}

static void build(struct gpu_device *device, struct gpu_pipeline_state state, const struct cached_state *cached_state)
{
    const struct gpu_raster *raster = gpu_raster(device, &cached_state->raster);

    state.vertex_key =
        cached_state->has_keys & 1 ? gpu_spec_key(device, cached_state->keys[0].words, GPU_SPEC_KEY_WORDS) : NULL;
    state.pixel_key =
        cached_state->has_keys & 2 ? gpu_spec_key(device, cached_state->keys[1].words, GPU_SPEC_KEY_WORDS) : NULL;
    state.layout = gpu_vertex_layout_keyed(device, &cached_state->layout);
    state.blend = gpu_blend(device, &cached_state->blend);
    state.raster = raster ? raster->static_part : NULL;
    state.depth = gpu_depth(device, &cached_state->depth);
    state.formats = gpu_target_formats(device, &cached_state->formats);
    state.sample_mask = cached_state->sample_mask;
    state.topology = cached_state->topology;
    state.control_points = cached_state->control_points;
    state.restart = cached_state->restart;
    if (state.layout && state.blend && state.raster && state.depth && state.formats)
        gpu_pipeline_for(device, &state, true);
}

static bool find_shaders(struct gpu_precompiler *precompiler, const struct state_entry *state_entry,
                         struct gpu_pipeline_state *state)
{
    bool has_all = true;

    mutex_lock(&precompiler->lock);
    for (unsigned stage = 0; stage < SHADER_GRAPHICS_STAGE_COUNT; stage++) {
        const struct known_shader *known =
            table_find(&precompiler->known_shaders, state_entry->shaders[stage], sizeof(known->identity));
        state->shaders[stage] = known ? known->live : NULL;
        has_all &= state->shaders[stage] ? state->shaders[stage]->stage == stage : is_none(state_entry->shaders[stage]);
    }
    mutex_unlock(&precompiler->lock);
    return has_all;
}

/* Holding `shader_destruction` keeps the shaders that were found from being destroyed. */
static void compile_cached_state(struct gpu_device *device, struct disk_cache *cache,
                                 const struct state_entry *state_entry)
{
    struct gpu_pipeline_state state = {0};
    struct cached_state *cached_state = NULL;
    size_t size = 0;

    mutex_lock(&device->shader_destruction);
    if (find_shaders(device->precompiler, state_entry, &state))
        cached_state = disk_cache_load(cache, CACHED_PIPELINE_STATE, state_entry->key, &size);
    if (cached_state && size == sizeof(*cached_state) && is_in_range(cached_state))
        build(device, state, cached_state);
    mutex_unlock(&device->shader_destruction);
    memory_free(cached_state);
}

static void compile_cached_states(struct job *job)
{
    struct gpu_shader *shader = CONTAINER_OF(job, struct gpu_shader, state_cache_job);
    struct gpu_device *device = shader->object.device;
    struct gpu_precompiler *precompiler = device->precompiler;
    struct disk_cache *cache = gpu_disk_cache(device);

    if (!cache)
        return;
    mutex_lock(&precompiler->cache_lock);
    if (!precompiler->has_read_states)
        disk_cache_for_each(cache, CACHED_PIPELINE_STATE, index_state, device);
    precompiler->has_read_states = true;
    mutex_unlock(&precompiler->cache_lock);

    /* The index does not change from here on. */
    mutex_lock(&precompiler->lock);
    const struct known_shader *known =
        table_find(&precompiler->known_shaders, shader->identity, sizeof(shader->identity));
    mutex_unlock(&precompiler->lock);
    for (size_t i = 0; known && i < known->entries.count; i++)
        compile_cached_state(device, cache, &known->entries.items[i]);
}

void gpu_state_cache_add_shader(struct gpu_shader *shader)
{
    struct gpu_device *device = shader->object.device;

    if (!uses_state_cache(device))
        return;
    shader_hash_program(shader->program, shader->identity);
    if (shader->stream_output)
        shader_hash_stream_output(shader->stream_output, shader->identity);
    mutex_lock(&device->precompiler->lock);
    struct known_shader *known = find_or_add_shader(device->precompiler, shader->identity);
    if (known)
        known->live = shader;
    mutex_unlock(&device->precompiler->lock);
    compiler_queue(&device->compiler, &shader->state_cache_job, JOB_OPTIONAL, compile_cached_states);
}

void gpu_state_cache_remove_shader(struct gpu_shader *shader)
{
    struct gpu_precompiler *precompiler = shader->object.device->precompiler;

    compiler_cancel(&shader->object.device->compiler, &shader->state_cache_job);
    mutex_lock(&precompiler->lock);
    struct known_shader *known = table_find(&precompiler->known_shaders, shader->identity, sizeof(shader->identity));
    if (known && known->live == shader)
        known->live = NULL;
    mutex_unlock(&precompiler->lock);
}

void gpu_state_cache_free(struct gpu_precompiler *precompiler)
{
    for (uint32_t i = 0; i < precompiler->known_shaders.capacity; i++) {
        struct known_shader *known = precompiler->known_shaders.slots[i].entry;
        if (known)
            vector_free(&known->entries);
        memory_free(known);
    }
    table_free(&precompiler->known_shaders);
}
