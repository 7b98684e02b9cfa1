#include "gpu/pipeline/pipeline.h"

#include "base/settings.h"
#include "gpu/pipeline/precompile/precompile.h"
#include "gpu/pipeline/fixed.h"

/* A pipeline that is bound only once or twice, as on a loading screen, is not worth optimising. */
enum { USES_BEFORE_OPTIMISING = 3 };

bool gpu_uses_shader_objects(const struct gpu_device *device)
{
    return device->capabilities->shader_object.shaderObject &&
           settings()->optimise_pipelines != OPTIMISE_PIPELINES_ALWAYS;
}

/* The type of primitive that reaches the geometry stage. */
static enum shader_primitive assembled_primitive(const struct gpu_pipeline_state *state)
{
    static const enum shader_primitive by_topology[] = {
        SHADER_POINTS,
        SHADER_LINES,
        SHADER_LINES,
        SHADER_TRIANGLES,
        SHADER_TRIANGLES,
        SHADER_TRIANGLES,
        SHADER_LINES_ADJACENCY,
        SHADER_LINES_ADJACENCY,
        SHADER_TRIANGLES_ADJACENCY,
        SHADER_TRIANGLES_ADJACENCY,
    };

    if (!state->shaders[SHADER_HULL])
        return by_topology[state->topology];
    uint8_t output = state->shaders[SHADER_HULL]->info->tessellation.output_primitive;
    if (output == SHADER_TESSELLATE_POINTS)
        return SHADER_POINTS;
    return output == SHADER_TESSELLATE_LINES ? SHADER_LINES : SHADER_TRIANGLES;
}

/* The value of shader_variant.pass_through_vertices, where zero means points. */
static uint8_t vertices_in(enum shader_primitive primitive)
{
    if (primitive == SHADER_POINTS)
        return 0;
    return primitive == SHADER_LINES || primitive == SHADER_LINES_ADJACENCY ? 2 : 3;
}

/* Returns the reason why the state cannot draw, or NULL if it can. */
static const char *why_cannot_draw(const struct gpu_pipeline_state *state)
{
    struct gpu_shader *const *shaders = state->shaders;
    const struct gpu_shader *hull = shaders[SHADER_HULL], *domain = shaders[SHADER_DOMAIN];
    const struct gpu_shader *geometry = shaders[SHADER_GEOMETRY];

    if (!shaders[SHADER_VERTEX])
        return "there is no vertex shader";
    if (state->topology > VK_PRIMITIVE_TOPOLOGY_PATCH_LIST)
        return "there is no topology";
    if (!hull != !domain)
        return "only one of the hull and domain shaders is set";
    if (!hull != (state->topology != VK_PRIMITIVE_TOPOLOGY_PATCH_LIST))
        return "patches need a hull shader, and a hull shader needs patches";
    if (hull && hull->info->tessellation.domain != domain->info->tessellation.domain)
        return "the hull and domain shaders are for different domains";
    if (geometry && geometry->info->stage == SHADER_GEOMETRY &&
        geometry->info->input_primitive != assembled_primitive(state))
        return "the geometry shader takes another kind of primitive";
    return NULL;
}

static bool rasterises_points(const struct gpu_pipeline_state *state)
{
    const struct gpu_shader *geometry = state->shaders[SHADER_GEOMETRY];

    if (state->raster->desc.fill == VK_POLYGON_MODE_POINT)
        return true;
    if (geometry && geometry->info->stage == SHADER_GEOMETRY)
        return geometry->info->output_topology == SHADER_POINT_LIST;
    return assembled_primitive(state) == SHADER_POINTS;
}

static void match_vertex_inputs(struct gpu_pipeline *pipeline)
{
    const struct gpu_vertex_layout *layout = pipeline->state.layout;
    const struct shader_info *info = pipeline->state.shaders[SHADER_VERTEX]->info;
    struct shader_variant *variant = &pipeline->variants[SHADER_VERTEX];
    uint32_t fed = info->input_locations & layout->locations;

    for_each_bit (location, fed)
        pipeline->vertex_slots |= 1u << layout->key.desc.attributes[location].slot;
    if (fed != info->input_locations)
        pipeline->null_slot = ~pipeline->vertex_slots & (pipeline->vertex_slots + 1);

    variant->retyped_inputs =
        fed & ((info->uint_inputs ^ layout->uint_locations) | (info->sint_inputs ^ layout->sint_locations));
    variant->uint_inputs = variant->retyped_inputs & layout->uint_locations;
    variant->sint_inputs = variant->retyped_inputs & layout->sint_locations;
}

static void choose_variants(const struct gpu_device *device, struct gpu_pipeline *pipeline)
{
    const struct gpu_pipeline_state *state = &pipeline->state;
    struct gpu_shader *const *shaders = state->shaders;
    struct shader_variant *variants = pipeline->variants;
    enum shader_stage before = SHADER_VERTEX;

    match_vertex_inputs(pipeline);
    for (enum shader_stage stage = SHADER_HULL; stage <= SHADER_PIXEL; stage++) {
        if (stage == SHADER_PIXEL)
            variants[before].writes_point_size =
                !device->capabilities->maintenance5.maintenance5 && rasterises_points(state);
        if (!shaders[stage])
            continue;
        const struct shader_info *info = shaders[stage]->info;
        uint32_t read = info->stage == stage ? info->input_locations : info->output_locations;
        variants[stage].missing_inputs = read & ~shaders[before]->info->output_locations;
        if (info->stage != stage)
            variants[stage].pass_through_vertices = vertices_in(assembled_primitive(state));
        before = stage;
    }
    if (shaders[SHADER_DOMAIN])
        variants[SHADER_DOMAIN].tessellation = shaders[SHADER_HULL]->info->tessellation;
    if (shaders[SHADER_PIXEL]) {
        variants[SHADER_PIXEL].dual_source =
            gpu_blends_two_sources(state) && shaders[SHADER_PIXEL]->info->output_locations > 1;
        variants[SHADER_PIXEL].alpha_targets =
            gpu_alpha_targets(device, state->formats) & shaders[SHADER_PIXEL]->info->output_locations;
    }
}

/*
 * Picks the variants for drawing with shader objects. They give the same results as the exact variants, and they are
 * the ones that are precompiled: where a stage reads an input that the previous stage does not write, that stage writes
 * zeros.
 */
static void choose_shader_object_variants(const struct gpu_pipeline *pipeline,
                                          struct shader_variant variants[SHADER_GRAPHICS_STAGE_COUNT])
{
    struct gpu_shader *const *shaders = pipeline->state.shaders;
    enum shader_stage before = SHADER_VERTEX;

    for (enum shader_stage stage = 0; stage < SHADER_GRAPHICS_STAGE_COUNT; stage++) {
        variants[stage] = pipeline->variants[stage];
        if (!shaders[stage])
            continue;
        variants[stage].writes_point_size |= gpu_default_variant(shaders[stage]).writes_point_size;
        uint32_t missing = variants[stage].missing_inputs, filled = missing ? gpu_filled_outputs(shaders[before]) : 0;
        if (missing && !(missing & ~filled)) {
            variants[before].filled_outputs = filled;
            variants[stage].missing_inputs = 0;
        }
        before = stage;
    }
}

static void optimise_in_background(struct job *job)
{
    struct gpu_pipeline *pipeline = CONTAINER_OF(job, struct gpu_pipeline, job);

    pipeline->optimised = gpu_compile_optimised(pipeline->state.shaders[SHADER_VERTEX]->object.device, pipeline);
}

/*
 * A CPU driver compiles again at the first draw with any pipeline, so optimising in the background would only add a
 * stall at an unpredictable moment. It does gain from specialisation, so ubershaders are specialised at once.
 */
static bool must_optimise_now(const struct gpu_device *device, const struct gpu_pipeline_state *state)
{
    bool is_specialised = state->vertex_key || state->pixel_key;

    return !gpu_uses_shader_objects(device) || (is_specialised && gpu_runs_on_cpu(device->capabilities) &&
                                                settings()->optimise_pipelines == OPTIMISE_PIPELINES_AUTO);
}

void gpu_pipeline_note_use(struct gpu_device *device, struct gpu_pipeline *pipeline)
{
    if (pipeline->uses < USES_BEFORE_OPTIMISING && atomic_fetch_add(&pipeline->uses, 1) == USES_BEFORE_OPTIMISING - 1 &&
        settings()->optimise_pipelines == OPTIMISE_PIPELINES_AUTO && !gpu_runs_on_cpu(device->capabilities))
        compiler_queue(&device->compiler, &pipeline->job, JOB_OPTIONAL, optimise_in_background);
}

static bool picks_viewport(const struct gpu_shader *shader)
{
    for (uint32_t i = 0; shader && i < shader->info->outputs.count; i++) {
        if (shader->info->outputs.elements[i].system_value == SYSTEM_VIEWPORT)
            return true;
    }
    return shader && shader->views.have_viewports;
}

/* Compiles what the pipeline needs in order to draw. True if it had to compile or wait. */
static bool build(struct gpu_device *device, struct gpu_pipeline *pipeline)
{
    const struct gpu_pipeline_state *state = &pipeline->state;
    const char *fault = why_cannot_draw(state);
    bool blocked = false;

    if (fault) {
        log_warning("Draws are dropped while %s.", fault);
        return false;
    }
    choose_variants(device, pipeline);
    for (unsigned stage = 0; stage < SHADER_GRAPHICS_STAGE_COUNT; stage++) {
        const struct gpu_shader *shader = state->shaders[stage];
        pipeline->writes |= shader && (shader->writes || shader->stream_output);
        pipeline->picks_viewport |= picks_viewport(shader);
    }

    if (must_optimise_now(device, state)) {
        pipeline->optimised = gpu_compile_optimised(device, pipeline);
        pipeline->can_draw = pipeline->optimised != VK_NULL_HANDLE;
        return true;
    }
    struct shader_variant variants[SHADER_GRAPHICS_STAGE_COUNT];
    choose_shader_object_variants(pipeline, variants);
    pipeline->can_draw = true;
    for (unsigned stage = 0; stage < SHADER_GRAPHICS_STAGE_COUNT; stage++) {
        if (state->shaders[stage]) {
            pipeline->objects[stage] = gpu_shader_object(state->shaders[stage], &variants[stage], &blocked);
            pipeline->can_draw &= pipeline->objects[stage] != VK_NULL_HANDLE;
        }
    }
    return blocked;
}

static bool lacks_memory(const struct gpu_pipeline *pipeline)
{
    for (unsigned stage = 0; !pipeline->can_draw && stage < SHADER_GRAPHICS_STAGE_COUNT; stage++) {
        if (pipeline->state.shaders[stage] && pipeline->state.shaders[stage]->ran_out_of_memory)
            return !why_cannot_draw(&pipeline->state);
    }
    return false;
}

static void destroy_pipeline(struct gpu_device *device, struct gpu_pipeline *pipeline)
{
    compiler_cancel(&device->compiler, &pipeline->job);
    if (pipeline->optimised)
        device->vk.vkDestroyPipeline(device->handle, pipeline->optimised, NULL);
    memory_free(pipeline);
}

/* Adds the pipeline to the table and returns it. If another thread added an equal one first, that one is returned. */
static struct gpu_pipeline *publish(struct gpu_device *device, struct gpu_pipeline *pipeline)
{
    mutex_lock(&device->pipelines.lock);
    struct gpu_pipeline *winner = table_find(&device->pipelines.table, &pipeline->state, sizeof(pipeline->state));
    if (!winner && table_insert(&device->pipelines.table, pipeline, sizeof(pipeline->state))) {
        winner = pipeline;
        for (unsigned stage = 0; stage < SHADER_GRAPHICS_STAGE_COUNT; stage++) {
            struct pipeline_link *link = &pipeline->links[stage];
            link->pipeline = pipeline;
            list_init(&link->link);
            if (pipeline->state.shaders[stage])
                list_append(&pipeline->state.shaders[stage]->pipelines, &link->link);
        }
    }
    mutex_unlock(&device->pipelines.lock);

    if (winner != pipeline)
        destroy_pipeline(device, pipeline);
    return winner;
}

struct gpu_pipeline *gpu_pipeline_for(struct gpu_device *device, const struct gpu_pipeline_state *state,
                                      bool is_precompile)
{
    mutex_lock(&device->pipelines.lock);
    struct gpu_pipeline *pipeline = table_find(&device->pipelines.table, state, sizeof(*state));
    mutex_unlock(&device->pipelines.lock);
    if (pipeline)
        return pipeline;

    pipeline = NEW(struct gpu_pipeline);
    if (!pipeline)
        return NULL;
    pipeline->state = *state;
    if (build(device, pipeline) && !is_precompile)
        gpu_note_blocking_compile(device);
    if (lacks_memory(pipeline)) {
        *pipeline = (struct gpu_pipeline){.state = *state};
        build(device, pipeline);
    }
    if (lacks_memory(pipeline)) {
        destroy_pipeline(device, pipeline);
        return NULL;
    }
    pipeline = publish(device, pipeline);
    while (is_precompile && pipeline && pipeline->can_draw && !pipeline->optimised &&
           pipeline->uses < USES_BEFORE_OPTIMISING)
        gpu_pipeline_note_use(device, pipeline);
    return pipeline;
}

static struct gpu_pipeline *withdraw_one(struct gpu_device *device, struct gpu_shader *shader)
{
    mutex_lock(&device->pipelines.lock);
    struct pipeline_link *link = LIST_FIRST(&shader->pipelines, struct pipeline_link, link);
    struct gpu_pipeline *pipeline = link ? link->pipeline : NULL;
    if (pipeline) {
        table_remove(&device->pipelines.table, pipeline, sizeof(pipeline->state));
        for (unsigned stage = 0; stage < SHADER_GRAPHICS_STAGE_COUNT; stage++)
            list_remove(&pipeline->links[stage].link);
        device->shaders_destroyed++;
    }
    mutex_unlock(&device->pipelines.lock);
    return pipeline;
}

/*
 * Destroys a shader's pipelines. Shaders are destroyed one at a time, since a running job reads the other stages too.
 */
void gpu_pipelines_destroy_for(struct gpu_shader *shader)
{
    struct gpu_device *device = shader->object.device;

    mutex_lock(&device->shader_destruction);
    for (struct gpu_pipeline *pipeline; (pipeline = withdraw_one(device, shader));)
        destroy_pipeline(device, pipeline);
    mutex_unlock(&device->shader_destruction);
}
