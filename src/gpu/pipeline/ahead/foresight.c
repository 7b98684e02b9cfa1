/*
 * Some variants of a shader depend on the objects that it is drawn with. Those objects are created before the draw, so
 * each new hull shader, input layout or render target shows which variants may be needed. They are compiled in the
 * background.
 */
#include "gpu/pipeline/ahead/ahead.h"

#include "gpu/pipeline/fixed.h"

#include <string.h>

/* Filling more outputs would leave too little room for the built-ins. Rounding up to a step keeps the variants few. */
enum { MOST_FILLED = 24, FILLING_STEP = 8 };

typedef VECTOR(struct shader_variant) variant_list;

static uint32_t filled_outputs(const struct gpu_ahead *ahead, const struct gpu_shader *shader)
{
    const VkPhysicalDeviceLimits *limits = &shader->object.device->capabilities->properties.limits;
    uint32_t count = MIN(align_up(bit_width(ahead->read_locations), FILLING_STEP), MOST_FILLED);
    uint32_t room = MIN(limits->maxVertexOutputComponents, limits->maxTessellationEvaluationOutputComponents);

    /* A Direct3D 8 vertex shader already writes every input that its pixel shaders read. */
    if ((shader->stage != SHADER_VERTEX && shader->stage != SHADER_DOMAIN) || shader->info->major < 4 ||
        !(ahead->read_locations & ~shader->info->output_locations) || 4 * (count + FILLING_STEP) > room)
        return 0;
    return bit_range(0, count) & ~shader->info->output_locations;
}

uint32_t gpu_filled_outputs(const struct gpu_shader *shader)
{
    struct gpu_ahead *ahead = shader->object.device->ahead;

    mutex_lock(&ahead->lock);
    uint32_t filled = list_empty(&shader->live) ? 0 : filled_outputs(ahead, shader);
    mutex_unlock(&ahead->lock);
    return filled;
}

static void list_retyped(const struct gpu_ahead *ahead, const struct shader_info *info, struct shader_variant form,
                         variant_list *forms)
{
    vector_for_each (known, &ahead->retypings) {
        uint32_t read = info->input_locations;

        if (read & ~known->locations || (known->declared_uint & read) != info->uint_inputs ||
            (known->declared_sint & read) != info->sint_inputs)
            continue;
        form.retyped_inputs =
            read & ((info->uint_inputs ^ known->given_uint) | (info->sint_inputs ^ known->given_sint));
        form.uint_inputs = form.retyped_inputs & known->given_uint;
        form.sint_inputs = form.retyped_inputs & known->given_sint;
        if (form.retyped_inputs)
            (void)vector_push(forms, form);
    }
}

static void list_pixel_forms(const struct gpu_ahead *ahead, const struct gpu_shader *shader, variant_list *forms)
{
    uint32_t targets = shader->info->output_locations;
    bool has_two_sources = targets == 3 && shader->object.device->capabilities->features.dualSrcBlend;

    if (has_two_sources)
        (void)vector_push(forms, (struct shader_variant){.dual_source = true});
    if (ahead->has_alpha_target && targets & 1)
        (void)vector_push(forms, (struct shader_variant){.alpha_targets = 1});
}

/*
 * Lists the variants besides the default. If memory runs out, a variant is left out and compiled when a draw needs it.
 */
static void list_forms(const struct gpu_ahead *ahead, const struct gpu_shader *shader, uint32_t filled,
                       variant_list *forms)
{
    const struct shader_info *info = shader->info;
    struct shader_variant form = gpu_usual_variant(shader);

    form.filled_outputs = filled;
    if (shader->stage == SHADER_VERTEX) {
        if (filled)
            (void)vector_push(forms, form);
        list_retyped(ahead, info, form, forms);
    } else if (shader->stage == SHADER_DOMAIN) {
        vector_for_each (known, &ahead->tessellations) {
            form.tessellation = *known;
            if (known->domain == info->tessellation.domain &&
                known->output_control_points == info->tessellation.output_control_points)
                (void)vector_push(forms, form);
        }
    } else if (shader->stage == SHADER_PIXEL) {
        list_pixel_forms(ahead, shader, forms);
    } else if (shader->stage != info->stage) {
        for (form.passed_vertices = 2; form.passed_vertices <= 3; form.passed_vertices++)
            (void)vector_push(forms, form);
    }
}

static void compile_forms(struct gpu_shader *shader, bool fills)
{
    struct gpu_ahead *ahead = shader->object.device->ahead;
    variant_list forms = {0};
    bool blocked = false;

    mutex_lock(&ahead->lock);
    list_forms(ahead, shader, fills ? filled_outputs(ahead, shader) : 0, &forms);
    mutex_unlock(&ahead->lock);
    vector_for_each (form, &forms)
        gpu_shader_object(shader, form, &blocked);
    vector_free(&forms);
}

static void compile_likely(struct job *job)
{
    compile_forms(CONTAINER_OF(job, struct gpu_shader, likely_job), false);
}

/* Mismatched stages are a bug in the program, so the variants for them have the lowest priority. */
static void compile_spare(struct job *job)
{
    compile_forms(CONTAINER_OF(job, struct gpu_shader, spare_job), true);
}

static void reconsider(struct gpu_ahead *ahead, struct gpu_shader *shader)
{
    struct compiler *compiler = &shader->object.device->compiler;
    variant_list forms = {0};

    list_forms(ahead, shader, 0, &forms);
    if (forms.count)
        compiler_queue(compiler, &shader->likely_job, JOB_NEEDED, compile_likely);
    if (filled_outputs(ahead, shader))
        compiler_queue(compiler, &shader->spare_job, JOB_SPARE, compile_spare);
    vector_free(&forms);
}

static void reconsider_all(struct gpu_ahead *ahead)
{
    list_for_each (shader, &ahead->shaders, struct gpu_shader, live)
        reconsider(ahead, shader);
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

void gpu_foresight_add(struct gpu_shader *shader)
{
    struct gpu_ahead *ahead = shader->object.device->ahead;
    const struct shader_info *info = shader->info;
    bool reads_stage = info->stage != SHADER_VERTEX && info->stage != SHADER_DOMAIN && info->major >= 4;

    if (!gpu_uses_shader_objects(shader->object.device))
        return;
    mutex_lock(&ahead->lock);
    list_append(&ahead->shaders, &shader->live);
    bool is_news = reads_stage && info->input_locations & ~ahead->read_locations;
    if (is_news)
        ahead->read_locations |= info->input_locations;
    if (shader->stage == SHADER_HULL)
        is_news |= ADD_IF_NEW(&ahead->tessellations, info->tessellation);
    if (is_news)
        reconsider_all(ahead);
    else
        reconsider(ahead, shader);
    mutex_unlock(&ahead->lock);
}

void gpu_foresight_remove(struct gpu_shader *shader)
{
    struct gpu_device *device = shader->object.device;

    mutex_lock(&device->ahead->lock);
    list_remove(&shader->live);
    mutex_unlock(&device->ahead->lock);
    compiler_cancel(&device->compiler, &shader->likely_job);
    compiler_cancel(&device->compiler, &shader->spare_job);
}

void gpu_foresee_layout(struct gpu_device *device, const struct gpu_vertex_layout *layout,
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
    mutex_lock(&device->ahead->lock);
    if (ADD_IF_NEW(&device->ahead->retypings, types))
        reconsider_all(device->ahead);
    mutex_unlock(&device->ahead->lock);
}

void gpu_foresee_target(struct gpu_device *device, DXGI_FORMAT format)
{
    struct gpu_ahead *ahead = device->ahead;

    if (!gpu_alpha_targets(device, &(struct gpu_target_formats){.colours = {format}}))
        return;
    mutex_lock(&ahead->lock);
    bool is_news = !ahead->has_alpha_target;
    ahead->has_alpha_target = true;
    if (is_news)
        reconsider_all(ahead);
    mutex_unlock(&ahead->lock);
}
