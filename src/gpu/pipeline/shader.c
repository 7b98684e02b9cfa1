/* Creates shaders and compiles their variants: shader objects for the graphics stages, and a pipeline for compute. */
#include "gpu/pipeline/compiled.h"

#include "gpu/pipeline/precompile/precompile.h"
#include "gpu/pipeline/pipeline.h"

#include <string.h>

static VkShaderStageFlags stages_after(const struct gpu_device *device, enum shader_stage stage)
{
    const VkPhysicalDeviceFeatures *features = &device->capabilities->features;
    VkShaderStageFlags geometry = features->geometryShader ? VK_SHADER_STAGE_GEOMETRY_BIT : 0;
    VkShaderStageFlags hull = features->tessellationShader ? VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT : 0;
    const VkShaderStageFlags after[SHADER_STAGE_COUNT] = {
        [SHADER_VERTEX] = hull | geometry | VK_SHADER_STAGE_FRAGMENT_BIT,
        [SHADER_HULL] = VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT,
        [SHADER_DOMAIN] = geometry | VK_SHADER_STAGE_FRAGMENT_BIT,
        [SHADER_GEOMETRY] = VK_SHADER_STAGE_FRAGMENT_BIT,
    };

    return after[stage];
}

static VkShaderEXT compile_object(struct gpu_shader *shader, const struct shader_variant *variant)
{
    struct gpu_device *device = shader->object.device;
    VkShaderEXT handle = VK_NULL_HANDLE;
    struct stage_code code;

    if (gpu_stage_code_init(&code, shader, variant, NULL)) {
        VkShaderCreateInfoEXT info = {
            .sType = VK_STRUCTURE_TYPE_SHADER_CREATE_INFO_EXT,
            .stage = code.stage.stage,
            .nextStage = stages_after(device, shader->stage),
            .codeType = VK_SHADER_CODE_TYPE_SPIRV_EXT,
            .codeSize = code.size,
            .pCode = code.spirv,
            .pName = code.stage.pName,
            .setLayoutCount = device->descriptors.set_count,
            .pSetLayouts = device->descriptors.layouts,
            .pushConstantRangeCount = 1,
            .pPushConstantRanges = &(VkPushConstantRange){GPU_ALL_STAGES, 0, device->push_words * 4},
            .pSpecializationInfo = code.stage.pSpecializationInfo,
        };
        gpu_check_compile(shader, device->vk.vkCreateShadersEXT(device->handle, 1, &info, NULL, &handle),
                          "compile a shader");
    }
    gpu_stage_code_finish(&code, device);
    return handle;
}

/* The lock is released while a variant compiles, so a draw never waits for a variant that it does not need. */
VkShaderEXT gpu_shader_object(struct gpu_shader *shader, const struct shader_variant *variant, bool *blocked)
{
    size_t index = 0;

    mutex_lock(&shader->lock);
    while (index < shader->variants.count && !shader->spirv &&
           memcmp(&shader->variants.items[index].variant, variant, sizeof(*variant)) != 0)
        index++;
    bool is_new = index == shader->variants.count;
    if (is_new && !vector_push(&shader->variants, (struct compiled_variant){.variant = *variant})) {
        shader->ran_out_of_memory = true;
        mutex_unlock(&shader->lock);
        return VK_NULL_HANDLE;
    }

    struct compiled_variant *entry = &shader->variants.items[index];
    bool compiles = is_new || (entry->is_ready && !entry->handle && shader->ran_out_of_memory);
    entry->is_ready &= !compiles;
    *blocked |= !entry->is_ready;
    if (compiles) {
        mutex_unlock(&shader->lock);
        VkShaderEXT compiled = compile_object(shader, variant);
        mutex_lock(&shader->lock);
        shader->variants.items[index] = (struct compiled_variant){*variant, compiled, true};
        condition_wake_all(&shader->variant_is_ready);
    }
    while (!shader->variants.items[index].is_ready)
        condition_wait(&shader->variant_is_ready, &shader->lock);
    VkShaderEXT handle = shader->variants.items[index].handle;
    mutex_unlock(&shader->lock);
    return handle;
}

/* The topology is not known yet, so write the point size in case it is points. It is harmless otherwise. */
struct shader_variant gpu_default_variant(const struct gpu_shader *shader)
{
    const struct gpu_capabilities *caps = shader->object.device->capabilities;
    bool is_late = shader->stage == SHADER_DOMAIN || shader->stage == SHADER_GEOMETRY;
    bool may_size =
        shader->stage == SHADER_VERTEX || (is_late && caps->features.shaderTessellationAndGeometryPointSize);

    return (struct shader_variant){.writes_point_size = may_size && !caps->maintenance5.maintenance5};
}

static VkPipeline compile_compute(struct gpu_shader *shader)
{
    struct gpu_device *device = shader->object.device;
    VkPipeline pipeline = VK_NULL_HANDLE;
    struct stage_code code;

    if (gpu_stage_code_init(&code, shader, &(struct shader_variant){0}, NULL) &&
        gpu_stage_code_make_module(&code, device)) {
        VkComputePipelineCreateInfo info = {
            .sType = VK_STRUCTURE_TYPE_COMPUTE_PIPELINE_CREATE_INFO,
            .flags = device->descriptors.pipeline_flags,
            .stage = code.stage,
            .layout = device->layout,
        };
        gpu_check_compile(
            shader, device->vk.vkCreateComputePipelines(device->handle, VK_NULL_HANDLE, 1, &info, NULL, &pipeline),
            "compile a compute shader");
    }
    gpu_stage_code_finish(&code, device);
    return pipeline;
}

static void precompile_shader(struct job *job)
{
    struct gpu_shader *shader = CONTAINER_OF(job, struct gpu_shader, job);
    struct shader_variant default_variant = gpu_default_variant(shader);
    bool blocked = false;

    if (shader->stage == SHADER_COMPUTE)
        shader->compute = compile_compute(shader);
    shader->failed =
        shader->stage == SHADER_COMPUTE ? !shader->compute : !gpu_shader_object(shader, &default_variant, &blocked);
    shader->failed &= !shader->ran_out_of_memory;
}

void gpu_note_blocking_compile(struct gpu_device *device)
{
    device->statistics.blocking_compiles++;
    log_debug("A draw or a dispatch has waited for a compiler.");
}

bool gpu_shader_wait(struct gpu_shader *shader)
{
    compiler_complete(&shader->object.device->compiler, &shader->job);
    return !shader->failed;
}

static NOINLINE void compile_compute_again(struct gpu_shader *shader)
{
    mutex_lock(&shader->lock);
    if (!shader->compute && !gpu_device_is_lost(shader->object.device))
        shader->compute = compile_compute(shader);
    mutex_unlock(&shader->lock);
    if (!shader->compute)
        gpu_lose_device_for_memory(shader->object.device, "compile a compute shader");
}

VkPipeline gpu_shader_compute_pipeline(struct gpu_shader *shader, bool *blocked)
{
    *blocked |= compiler_complete(&shader->object.device->compiler, &shader->job);
    if (UNLIKELY(!shader->compute) && shader->ran_out_of_memory)
        compile_compute_again(shader);
    return shader->compute;
}

static void destroy_shader(struct gpu_object *object)
{
    struct gpu_shader *shader = (struct gpu_shader *)object;
    struct gpu_device *device = object->device;

    gpu_precompile_remove_shader(shader);
    gpu_state_cache_remove_shader(shader);
    compiler_cancel(&device->compiler, &shader->job);
    gpu_pipelines_destroy_for(shader);
    vector_for_each (entry, &shader->variants) {
        if (entry->handle)
            device->vk.vkDestroyShaderEXT(device->handle, entry->handle, NULL);
    }
    vector_free(&shader->variants);
    if (shader->compute)
        device->vk.vkDestroyPipeline(device->handle, shader->compute, NULL);
    if (shader->program)
        shader_free(shader->program);
    memory_free(shader->stream_output);
    memory_free(shader->locations);
    memory_free(shader->bindings);
    memory_free(shader);
}

static struct shader_stream_output *copy_stream_output(const struct shader_stream_output *original)
{
    size_t size = original->element_count * sizeof(*original->elements);
    struct shader_stream_output *copy = memory_uninitialised(sizeof(*copy) + size);

    if (copy) {
        *copy = *original;
        copy->elements = size ? memcpy(copy + 1, original->elements, size) : NULL;
    }
    return copy;
}

static VkResult take_root_layout(struct gpu_shader *shader, const struct gpu_root_layout *root)
{
    shader->push_count = root->push_count;
    shader->sample_count_word = root->sample_count_word;
    shader->views = root->views;
    shader->locations = memory_copy_of(root->locations, shader->info->resource_count * sizeof(*root->locations));
    return shader->locations ? VK_SUCCESS : VK_ERROR_OUT_OF_HOST_MEMORY;
}

static VkResult init_shader(struct gpu_shader *shader, const struct gpu_shader_desc *desc)
{
    shader->program = desc->program;
    shader->spirv = desc->spirv;
    shader->spirv_size = desc->spirv_size;
    shader->info = desc->program ? shader_info(desc->program) : desc->info;
    shader->stage = desc->stream_output ? SHADER_GEOMETRY : shader->info->stage;
    list_init(&shader->pipelines);
    list_init(&shader->precompile_link);
    for (uint32_t i = 0; i < shader->info->resource_count; i++)
        shader->writes |= shader->info->resources[i].written || shader->info->resources[i].has_counter;

    if (desc->stream_output) {
        shader->stream_output = copy_stream_output(desc->stream_output);
        if (!shader->stream_output)
            return VK_ERROR_OUT_OF_HOST_MEMORY;
    }
    return desc->root ? take_root_layout(shader, desc->root) : gpu_shader_assign_slots(shader);
}

VkResult gpu_shader_create(struct gpu_device *device, const struct gpu_shader_desc *desc, struct gpu_shader **created)
{
    struct gpu_shader *shader = NEW(struct gpu_shader);

    *created = NULL;
    if (!shader) {
        if (desc->program)
            shader_free(desc->program);
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    }
    gpu_object_init(&shader->object, device, destroy_shader);
    VkResult result = init_shader(shader, desc);
    if (result) {
        gpu_release(shader);
        return result;
    }

    /* A domain shader cannot be compiled before its hull shader is known. */
    if (shader->stage == SHADER_COMPUTE || (gpu_uses_shader_objects(device) && shader->stage != SHADER_DOMAIN))
        compiler_queue(&device->compiler, &shader->job, JOB_NEEDED, precompile_shader);
    /* Direct3D 12, which has its own root layouts, creates whole pipelines up front and needs no precompilation. */
    if (shader->program && !desc->root && shader->stage != SHADER_COMPUTE) {
        gpu_precompile_add_shader(shader);
        gpu_state_cache_add_shader(shader);
    }
    *created = shader;
    return VK_SUCCESS;
}

const struct shader_info *gpu_shader_info(const struct gpu_shader *shader)
{
    return shader->info;
}

uint32_t gpu_push_words(const struct gpu_device *device)
{
    return device->push_words;
}
