/*
 * Validates the signatures of adjacent stages: each input must be an output of the previous stage, in the same
 * register.
 */
#include "d3d12/pipeline/state.h"

#include "base/text.h"

/* The pipeline generates these system values itself if no stage writes them. */
static bool is_system_generated(const struct shader_element *input)
{
    return input->system_value != D3D_NAME_UNDEFINED && input->system_value != D3D_NAME_CLIP_DISTANCE &&
           input->system_value != D3D_NAME_CULL_DISTANCE;
}

static bool has_matching_output(const struct shader_element *input, const struct shader_signature *outputs)
{
    for (uint32_t i = 0; i < outputs->count; i++) {
        const struct shader_element *output = &outputs->elements[i];

        if (output->semantic_index == input->semantic_index && text_equals(output->semantic, input->semantic) &&
            output->register_index == input->register_index && !(input->mask & ~output->mask) &&
            (output->scalar == input->scalar || input->system_value != D3D_NAME_UNDEFINED))
            return true;
    }
    return is_system_generated(input);
}

static HRESULT check_signatures(struct d3d12_device *device, const struct shader_signature *outputs,
                                const struct shader_signature *inputs)
{
    for (uint32_t i = 0; i < inputs->count; i++) {
        const struct shader_element *input = &inputs->elements[i];

        if (!has_matching_output(input, outputs))
            return reject_with(device, STAGES_DO_NOT_MATCH, "%s %u", input->semantic, input->semantic_index);
    }
    return S_OK;
}

HRESULT d3d12_validate_linkage(struct d3d12_device *device,
                               struct gpu_shader *const shaders[SHADER_GRAPHICS_STAGE_COUNT])
{
    const struct shader_info *producer = gpu_shader_info(shaders[SHADER_VERTEX]);
    HRESULT result = S_OK;

    for (enum shader_stage stage = SHADER_VERTEX + 1; stage < SHADER_GRAPHICS_STAGE_COUNT && SUCCEEDED(result);
         stage++) {
        const struct shader_info *info = shaders[stage] ? gpu_shader_info(shaders[stage]) : NULL;

        /* With stream output but no geometry shader, this slot holds a copy of the previous stage. */
        if (!info || info->stage != stage)
            continue;
        result = check_signatures(device, &producer->outputs, &info->inputs);
        if (SUCCEEDED(result) && stage == SHADER_DOMAIN)
            result = check_signatures(device, &producer->patch_constants, &info->patch_constants);
        producer = info;
    }
    return result;
}
