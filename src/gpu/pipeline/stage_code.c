/* Translates one variant of a shader to SPIR-V, and fills in its VkPipelineShaderStageCreateInfo. */
#include "gpu/pipeline/compiled.h"

#include "base/settings.h"
#include "gpu/pipeline/precompile/precompile.h"
#include "gpu/pipeline/support.h"
#include "shader/dump.h"

const VkShaderStageFlagBits gpu_stage_bits[SHADER_STAGE_COUNT] = {
    [SHADER_VERTEX] = VK_SHADER_STAGE_VERTEX_BIT,
    [SHADER_HULL] = VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT,
    [SHADER_DOMAIN] = VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT,
    [SHADER_GEOMETRY] = VK_SHADER_STAGE_GEOMETRY_BIT,
    [SHADER_PIXEL] = VK_SHADER_STAGE_FRAGMENT_BIT,
    [SHADER_COMPUTE] = VK_SHADER_STAGE_COMPUTE_BIT,
};

bool gpu_check_compile(struct gpu_shader *shader, VkResult result, const char *what)
{
    if (gpu_is_out_of_memory(result))
        shader->ran_out_of_memory = true;
    return gpu_check(shader->object.device, result, what);
}

static bool translate(struct stage_code *code, struct gpu_shader *shader, const struct shader_variant *variant)
{
    const struct gpu_device *device = shader->object.device;
    struct shader_target target = {
        .locations = shader->locations,
        .push_first = shader->push_first,
        .push_count = shader->push_count,
        .sample_count_word = shader->sample_count_word,
        .views = shader->views,
        .features = gpu_shader_features(device->capabilities),
        .variant = *variant,
        .stream_output = shader->stream_output,
    };
    struct shader_error error;

    for (size_t type = 0; type < COUNT_OF(target.arrays); type++)
        target.arrays[type].set = device->descriptors.set_of[type];

    enum shader_result result = gpu_translate(shader, &target, &code->translated, &error);
    if (result == SHADER_OUT_OF_MEMORY)
        shader->ran_out_of_memory = true;
    if (result) {
        log_error("A shader could not be translated: %s", error.message);
        return false;
    }
    code->spirv = code->translated.words;
    code->size = code->translated.count * sizeof(*code->spirv);
    shader_dump_spirv(shader->program, code->spirv, code->size);
    return true;
}

static void add_constant(struct stage_code *code, uint32_t id, uint32_t value)
{
    uint32_t index = code->specialisation.mapEntryCount++;

    code->entries[index] = (VkSpecializationMapEntry){id, index * sizeof(value), sizeof(value)};
    code->constants[index] = value;
    code->specialisation.dataSize += sizeof(value);
}

bool gpu_stage_code_init(struct stage_code *code, struct gpu_shader *shader, const struct shader_variant *variant,
                         const struct gpu_spec_key *key)
{
    const struct gpu_capabilities *capabilities = shader->object.device->capabilities;

    *code = (struct stage_code){
        .stage = {.sType = VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO,
                  .stage = gpu_stage_bits[shader->stage],
                  .pName = "main"},
        .specialisation = {.pMapEntries = code->entries, .pData = code->constants},
        .shader = shader,
        .spirv = shader->spirv,
        .size = shader->spirv_size,
    };
    if (shader->spirv)
        add_constant(code, GPU_ROOT_CONSTANT_ID, shader->push_first);
    if (key && shader->info->spec_key_words) {
        add_constant(code, 0, VK_TRUE);
        for (uint32_t i = 0; i < shader->info->spec_key_words; i++)
            add_constant(code, 1 + i, key->words[i]);
    }
    if (shader->info->wave_size && capabilities->properties13.requiredSubgroupSizeStages & code->stage.stage) {
        code->wave_size = (VkPipelineShaderStageRequiredSubgroupSizeCreateInfo){
            .sType = VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_REQUIRED_SUBGROUP_SIZE_CREATE_INFO,
            .requiredSubgroupSize = shader->info->wave_size,
        };
        code->stage.pNext = &code->wave_size;
    }
    if (code->specialisation.mapEntryCount)
        code->stage.pSpecializationInfo = &code->specialisation;
    if (!shader->spirv && !translate(code, shader, variant))
        return false;
    if (settings()->declare_accesses)
        gpu_stage_code_declare_accesses(code);
    return true;
}

bool gpu_stage_code_make_module(struct stage_code *code, struct gpu_device *device)
{
    VkShaderModuleCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO,
        .codeSize = code->size,
        .pCode = code->spirv,
    };

    return gpu_check_compile(code->shader,
                             device->vk.vkCreateShaderModule(device->handle, &info, NULL, &code->stage.module),
                             "create a shader module");
}

void gpu_stage_code_finish(struct stage_code *code, struct gpu_device *device)
{
    if (code->stage.module)
        device->vk.vkDestroyShaderModule(device->handle, code->stage.module, NULL);
    memory_free(code->translated.words);
}
