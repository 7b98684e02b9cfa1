/*
 * The pipeline state cache. Each optimised pipeline's state is stored on disk, with its shaders named by their hashes.
 * A later run compiles the pipeline as soon as all of those shaders have been created.
 */
#include "gpu/pipeline/ahead/ahead.h"

#include "base/settings.h"

#include <string.h>

/* The layout is the same in 32-bit and 64-bit programs, and has no padding. */
struct recipe {
    uint64_t device;
    uint64_t shaders[SHADER_GRAPHICS_STAGE_COUNT][2]; /* zero for an absent stage */
    struct gpu_words words[2];
    struct vertex_layout_key layout;
    struct gpu_blend_desc blend;
    struct gpu_raster_desc raster;
    struct gpu_depth_desc depth;
    struct gpu_target_formats formats;
    uint32_t sample_mask;
    uint8_t topology, control_points, restart, has_words; /* the last has a bit for each of `keys` that is present */
};

_Static_assert(sizeof(struct recipe) == 1560, "This is a format on disk: see CACHED_RECIPE.");

/* The index entry that is kept in memory for a state on disk. */
struct wish {
    uint64_t key[2], shaders[SHADER_GRAPHICS_STAGE_COUNT][2];
};

struct known_shader {
    uint64_t identity[2];
    struct gpu_shader *live;    /* the newest live shader with this code */
    VECTOR(struct wish) wishes; /* the cached states that use it */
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
static bool uses_recipes(const struct gpu_device *device)
{
    return settings()->shader_cache && settings()->optimise_pipelines != OPTIMISE_PIPELINES_NEVER &&
           !gpu_runs_on_cpu(device->capabilities);
}

void gpu_recipes_record(struct gpu_device *device, const struct gpu_pipeline_state *state)
{
    struct disk_cache *cache = uses_recipes(device) ? gpu_disk_cache(device) : NULL;
    const struct gpu_words *words[] = {state->vertex_words, state->pixel_words};
    struct recipe recipe = {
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
            memcpy(recipe.shaders[stage], state->shaders[stage]->identity, sizeof(key));
    }
    for (unsigned i = 0; i < COUNT_OF(words); i++) {
        recipe.words[i] = words[i] ? *words[i] : (struct gpu_words){0};
        recipe.has_words |= !!words[i] << i;
    }
    hash_wide(&recipe, sizeof(recipe), 0, key);
    disk_cache_store(cache, CACHED_RECIPE, key, &recipe, sizeof(recipe));
}

static struct known_shader *know(struct gpu_ahead *ahead, const uint64_t identity[2])
{
    struct known_shader *known = table_find(&ahead->known_shaders, identity, sizeof(known->identity));

    if (known || !(known = NEW(struct known_shader)))
        return known;
    memcpy(known->identity, identity, sizeof(known->identity));
    if (table_insert(&ahead->known_shaders, known, sizeof(known->identity)))
        return known;
    memory_free(known);
    return NULL;
}

static void note_recipe(const uint64_t key[2], const void *data, size_t size, void *context)
{
    struct gpu_device *device = context;
    const struct recipe *recipe = data;
    struct wish wish = {.key = {key[0], key[1]}};

    if (size != sizeof(*recipe) || recipe->device != device_identity(device))
        return;
    memcpy(wish.shaders, recipe->shaders, sizeof(wish.shaders));
    mutex_lock(&device->ahead->lock);
    for (unsigned stage = 0; stage < SHADER_GRAPHICS_STAGE_COUNT; stage++) {
        struct known_shader *known = is_none(wish.shaders[stage]) ? NULL : know(device->ahead, wish.shaders[stage]);
        if (known)
            (void)vector_push(&known->wishes, wish);
    }
    mutex_unlock(&device->ahead->lock);
}

/* The checksum catches damage. This check keeps a forged entry from indexing past our tables. */
static bool is_in_range(const struct recipe *recipe)
{
    bool holds = recipe->topology <= VK_PRIMITIVE_TOPOLOGY_PATCH_LIST &&
                 (unsigned)recipe->formats.depth < GPU_FORMAT_LIMIT &&
                 (!recipe->formats.depth || gpu_format(recipe->formats.depth));

    for (unsigned i = 0; i < GPU_COLOUR_TARGETS; i++)
        holds &= !recipe->formats.colours[i] || gpu_format(recipe->formats.colours[i]);
    for (unsigned i = 0; i < GPU_VERTEX_ATTRIBUTES; i++)
        holds &= recipe->layout.desc.attributes[i].slot < GPU_VERTEX_SLOTS;
    return holds;
}

static void build(struct gpu_device *device, struct gpu_pipeline_state state, const struct recipe *recipe)
{
    const struct gpu_raster *raster = gpu_raster(device, &recipe->raster);

    state.vertex_words = recipe->has_words & 1 ? gpu_words(device, recipe->words[0].words, GPU_STATE_WORDS) : NULL;
    state.pixel_words = recipe->has_words & 2 ? gpu_words(device, recipe->words[1].words, GPU_STATE_WORDS) : NULL;
    state.layout = gpu_vertex_layout_keyed(device, &recipe->layout);
    state.blend = gpu_blend(device, &recipe->blend);
    state.raster = raster ? raster->shape : NULL;
    state.depth = gpu_depth(device, &recipe->depth);
    state.formats = gpu_target_formats(device, &recipe->formats);
    state.sample_mask = recipe->sample_mask;
    state.topology = recipe->topology;
    state.control_points = recipe->control_points;
    state.restart = recipe->restart;
    if (state.layout && state.blend && state.raster && state.depth && state.formats)
        gpu_pipeline_for(device, &state, true);
}

static bool find_shaders(struct gpu_ahead *ahead, const struct wish *wish, struct gpu_pipeline_state *state)
{
    bool has_all = true;

    mutex_lock(&ahead->lock);
    for (unsigned stage = 0; stage < SHADER_GRAPHICS_STAGE_COUNT; stage++) {
        const struct known_shader *known =
            table_find(&ahead->known_shaders, wish->shaders[stage], sizeof(known->identity));
        state->shaders[stage] = known ? known->live : NULL;
        has_all &= state->shaders[stage] ? state->shaders[stage]->stage == stage : is_none(wish->shaders[stage]);
    }
    mutex_unlock(&ahead->lock);
    return has_all;
}

/* Holding `shader_destruction` keeps the shaders that were found from being destroyed. */
static void grant(struct gpu_device *device, struct disk_cache *cache, const struct wish *wish)
{
    struct gpu_pipeline_state state = {0};
    struct recipe *recipe = NULL;
    size_t size = 0;

    mutex_lock(&device->shader_destruction);
    if (find_shaders(device->ahead, wish, &state))
        recipe = disk_cache_load(cache, CACHED_RECIPE, wish->key, &size);
    if (recipe && size == sizeof(*recipe) && is_in_range(recipe))
        build(device, state, recipe);
    mutex_unlock(&device->shader_destruction);
    memory_free(recipe);
}

static void grant_wishes(struct job *job)
{
    struct gpu_shader *shader = CONTAINER_OF(job, struct gpu_shader, recipe_job);
    struct gpu_device *device = shader->object.device;
    struct gpu_ahead *ahead = device->ahead;
    struct disk_cache *cache = gpu_disk_cache(device);

    if (!cache)
        return;
    mutex_lock(&ahead->cache_lock);
    if (!ahead->has_read_recipes)
        disk_cache_for_each(cache, CACHED_RECIPE, note_recipe, device);
    ahead->has_read_recipes = true;
    mutex_unlock(&ahead->cache_lock);

    /* The index does not change from here on. */
    mutex_lock(&ahead->lock);
    const struct known_shader *known = table_find(&ahead->known_shaders, shader->identity, sizeof(shader->identity));
    mutex_unlock(&ahead->lock);
    for (size_t i = 0; known && i < known->wishes.count; i++)
        grant(device, cache, &known->wishes.items[i]);
}

void gpu_recipes_add(struct gpu_shader *shader)
{
    struct gpu_device *device = shader->object.device;

    if (!uses_recipes(device))
        return;
    shader_identify(shader->program, shader->identity);
    if (shader->stream_output)
        shader_identify_stream_output(shader->stream_output, shader->identity);
    mutex_lock(&device->ahead->lock);
    struct known_shader *known = know(device->ahead, shader->identity);
    if (known)
        known->live = shader;
    mutex_unlock(&device->ahead->lock);
    compiler_queue(&device->compiler, &shader->recipe_job, JOB_OPTIONAL, grant_wishes);
}

void gpu_recipes_remove(struct gpu_shader *shader)
{
    struct gpu_ahead *ahead = shader->object.device->ahead;

    compiler_cancel(&shader->object.device->compiler, &shader->recipe_job);
    mutex_lock(&ahead->lock);
    struct known_shader *known = table_find(&ahead->known_shaders, shader->identity, sizeof(shader->identity));
    if (known && known->live == shader)
        known->live = NULL;
    mutex_unlock(&ahead->lock);
}

void gpu_recipes_free(struct gpu_ahead *ahead)
{
    for (uint32_t i = 0; i < ahead->known_shaders.capacity; i++) {
        struct known_shader *known = ahead->known_shaders.slots[i].entry;
        if (known)
            vector_free(&known->wishes);
        memory_free(known);
    }
    table_free(&ahead->known_shaders);
}
