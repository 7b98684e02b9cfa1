/*
 * Some variants of a shader depend on the objects that it is drawn with. Those objects are created before the draw, so
 * each new hull shader, input layout or render target shows which variants may be needed. They are compiled in the
 * background.
 */
#include "gpu/pipeline/precompile/precompile.h"

#include "gpu/pipeline/fixed.h"

#include <string.h>

/* Filling more outputs would leave too little room for the built-ins. Rounding up to a step keeps the variants few. */
enum { MAX_FILLED = 24, FILLING_STEP = 8 };

typedef VECTOR(struct shader_variant) variant_list;

static uint32_t filled_outputs(const struct gpu_precompiler *precompiler, const struct gpu_shader *shader)
{
    const VkPhysicalDeviceLimits *limits = &shader->object.device->capabilities->properties.limits;
    uint32_t count = MIN(align_up(bit_width(precompiler->read_locations), FILLING_STEP), MAX_FILLED);
    uint32_t room = MIN(limits->maxVertexOutputComponents, limits->maxTessellationEvaluationOutputComponents);

    /* A Direct3D 8 vertex shader already writes every input that its pixel shaders read. */
    if ((shader->stage != SHADER_VERTEX && shader->stage != SHADER_DOMAIN) || shader->info->major < 4 ||
        !(precompiler->read_locations & ~shader->info->output_locations) || 4 * (count + FILLING_STEP) > room)
        return 0;
    return bit_range(0, count) & ~shader->info->output_locations;
}

uint32_t gpu_filled_outputs(const struct gpu_shader *shader)
{
    struct gpu_precompiler *precompiler = shader->object.device->precompiler;

    mutex_lock(&precompiler->lock);
    uint32_t filled = list_empty(&shader->precompile_link) ? 0 : filled_outputs(precompiler, shader);
    mutex_unlock(&precompiler->lock);
    return filled;
}

static void list_retyped(const struct gpu_precompiler *precompiler, const struct shader_info *info,
                         struct shader_variant variant, variant_list *variants)
{
    vector_for_each (known, &precompiler->retypings) {
        uint32_t read = info->input_locations;

        if (read & ~known->locations || (known->declared_uint & read) != info->uint_inputs ||
            (known->declared_sint & read) != info->sint_inputs)
            continue;
        variant.retyped_inputs =
            read & ((info->uint_inputs ^ known->given_uint) | (info->sint_inputs ^ known->given_sint));
        variant.uint_inputs = variant.retyped_inputs & known->given_uint;
        variant.sint_inputs = variant.retyped_inputs & known->given_sint;
        if (variant.retyped_inputs)
            (void)vector_push(variants, variant);
    }
}

static void list_pixel_variants(const struct gpu_precompiler *precompiler, const struct gpu_shader *shader,
                                variant_list *variants)
{
    uint32_t targets = shader->info->output_locations;
    bool has_two_sources = targets == 3 && shader->object.device->capabilities->features.dualSrcBlend;

    if (has_two_sources)
        (void)vector_push(variants, (struct shader_variant){.dual_source = true});
    if (precompiler->has_alpha_target && targets & 1)
        (void)vector_push(variants, (struct shader_variant){.alpha_targets = 1});
}

/*
 * Lists the variants besides the default. If memory runs out, a variant is left out and compiled when a draw needs it.
 */
static void list_variants(const struct gpu_precompiler *precompiler, const struct gpu_shader *shader, uint32_t filled,
                          variant_list *variants)
{
    const struct shader_info *info = shader->info;
    struct shader_variant variant = gpu_default_variant(shader);

    variant.filled_outputs = filled;
    if (shader->stage == SHADER_VERTEX) {
        if (filled)
            (void)vector_push(variants, variant);
        list_retyped(precompiler, info, variant, variants);
    } else if (shader->stage == SHADER_DOMAIN) {
        vector_for_each (known, &precompiler->tessellations) {
            variant.tessellation = *known;
            if (known->domain == info->tessellation.domain &&
                known->output_control_points == info->tessellation.output_control_points)
                (void)vector_push(variants, variant);
        }
    } else if (shader->stage == SHADER_PIXEL) {
        list_pixel_variants(precompiler, shader, variants);
    } else if (shader->stage != info->stage) {
        for (variant.pass_through_vertices = 2; variant.pass_through_vertices <= 3; variant.pass_through_vertices++)
            (void)vector_push(variants, variant);
    }
}

static void compile_variants(struct gpu_shader *shader, bool fills)
{
    struct gpu_precompiler *precompiler = shader->object.device->precompiler;
    variant_list variants = {0};
    bool blocked = false;

    mutex_lock(&precompiler->lock);
    list_variants(precompiler, shader, fills ? filled_outputs(precompiler, shader) : 0, &variants);
    mutex_unlock(&precompiler->lock);
    vector_for_each (variant, &variants)
        gpu_shader_object(shader, variant, &blocked);
    vector_free(&variants);
}

static void compile_likely(struct job *job)
{
    compile_variants(CONTAINER_OF(job, struct gpu_shader, likely_job), false);
}

/* Mismatched stages are a bug in the program, so the variants for them have the lowest priority. */
static void compile_speculative(struct job *job)
{
    compile_variants(CONTAINER_OF(job, struct gpu_shader, speculative_job), true);
}

static void queue_variants(struct gpu_precompiler *precompiler, struct gpu_shader *shader)
{
    struct compiler *compiler = &shader->object.device->compiler;
    variant_list variants = {0};

    list_variants(precompiler, shader, 0, &variants);
    if (variants.count)
        compiler_queue(compiler, &shader->likely_job, JOB_NEEDED, compile_likely);
    if (filled_outputs(precompiler, shader))
        compiler_queue(compiler, &shader->speculative_job, JOB_SPECULATIVE, compile_speculative);
    vector_free(&variants);
}

static void queue_variants_of_all(struct gpu_precompiler *precompiler)
{
    list_for_each (shader, &precompiler->shaders, struct gpu_shader, precompile_link)
        queue_variants(precompiler, shader);
}

static bool holds(const void *items, size_t count, const void *item, size_t size)
{
    for (size_t i = 0; i < count; i++) {
        if (!memcmp((const char *)items + i * size, item, size))
            return true;
    }
    return false;
}

#define ADD_IF_NEW(vector, item) \
    (!holds((vector)->items, (vector)->count, &(item), sizeof(item)) && vector_push(vector, item))

void gpu_precompile_add_shader(struct gpu_shader *shader)
{
    struct gpu_precompiler *precompiler = shader->object.device->precompiler;
    const struct shader_info *info = shader->info;
    bool reads_stage = info->stage != SHADER_VERTEX && info->stage != SHADER_DOMAIN && info->major >= 4;

    if (!gpu_uses_shader_objects(shader->object.device))
        return;
    mutex_lock(&precompiler->lock);
    list_append(&precompiler->shaders, &shader->precompile_link);
    bool is_new = reads_stage && info->input_locations & ~precompiler->read_locations;
    if (is_new)
        precompiler->read_locations |= info->input_locations;
    if (shader->stage == SHADER_HULL)
        is_new |= ADD_IF_NEW(&precompiler->tessellations, info->tessellation);
    if (is_new)
        queue_variants_of_all(precompiler);
    else
        queue_variants(precompiler, shader);
    mutex_unlock(&precompiler->lock);
}

void gpu_precompile_remove_shader(struct gpu_shader *shader)
{
    struct gpu_device *device = shader->object.device;

    mutex_lock(&device->precompiler->lock);
    list_remove(&shader->precompile_link);
    mutex_unlock(&device->precompiler->lock);
    compiler_cancel(&device->compiler, &shader->likely_job);
    compiler_cancel(&device->compiler, &shader->speculative_job);
}

void gpu_precompile_for_layout(struct gpu_device *device, const struct gpu_vertex_layout *layout,
                               const struct shader_signature *inputs)
{
    struct retyping types = {layout->locations, .given_uint = layout->uint_locations,
                             .given_sint = layout->sint_locations};

    for (const struct shader_element *input = inputs->elements; input < inputs->elements + inputs->count; input++) {
        uint32_t bit =
            input->register_index < GPU_VERTEX_ATTRIBUTES ? 1u << input->register_index & layout->locations : 0;

        types.declared_uint |= input->scalar == SHADER_UINT ? bit : 0;
        types.declared_sint |= input->scalar == SHADER_SINT ? bit : 0;
    }
    if (types.declared_uint == types.given_uint && types.declared_sint == types.given_sint)
        return;
    mutex_lock(&device->precompiler->lock);
    if (ADD_IF_NEW(&device->precompiler->retypings, types))
        queue_variants_of_all(device->precompiler);
    mutex_unlock(&device->precompiler->lock);
}

void gpu_precompile_for_target(struct gpu_device *device, DXGI_FORMAT format)
{
    struct gpu_precompiler *precompiler = device->precompiler;

    if (!gpu_alpha_targets(device, &(struct gpu_target_formats){.colours = {format}}))
        return;
    mutex_lock(&precompiler->lock);
    bool is_new = !precompiler->has_alpha_target;
    precompiler->has_alpha_target = true;
    if (is_new)
        queue_variants_of_all(precompiler);
    mutex_unlock(&precompiler->lock);
}
