/* Translates a parsed program, for the shader fuzzers. */
#include "fuzz/translate.h"

#include "fuzz/fuzz.h"
#include "shader/program.h"
#include "shader/unit/target.h"

void translate(const struct shader_program *program, const uint8_t choices[8])
{
    const struct shader_info *info = shader_info(program);
    struct shader_target target = make_target(info, choices[0] % BINDING_STYLE_COUNT);
    struct shader_variant *variant = &target.variant;
    struct shader_error error = {0};
    struct shader_spirv spirv;

    if (info->stage == SHADER_PIXEL) {
        variant->alpha_targets = choices[1];
        variant->dual_source = choices[2] & 1;
    } else if (info->stage != SHADER_COMPUTE && info->stage != SHADER_HULL) {
        variant->writes_point_size = choices[2] & 1;
        variant->filled_outputs = choices[1] & ~info->output_locations;
    }
    if (info->stage == SHADER_VERTEX) {
        variant->retyped_inputs = choices[3] & info->input_locations;
        variant->uint_inputs = choices[4] & variant->retyped_inputs;
    } else if (info->stage != SHADER_COMPUTE) {
        variant->missing_inputs = choices[3] & info->input_locations;
    }

    enum shader_result result = shader_emit_checked(program, &target, NULL, &spirv, &error);
    FUZZ_ASSERT(result != SHADER_MALFORMED, "parsing let this pass: %s", error.message);
    memory_free(spirv.words);
    memory_free((void *)target.locations);
}
