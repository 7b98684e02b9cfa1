/*
 * Works around a crash in lavapipe 25.0, which has a fast path for pixel shaders that only write a constant colour.
 * With shader objects, that path copies the push constants of every stage into room for one stage, and can smash its
 * stack. Discarding helper lanes changes no result, and keeps a shader off that path.
 */
#include "shader/ir/flow.h"
#include "shader/passes/passes.h"

static bool may_take_fast_path(const struct ir_module *module, const struct shader_target *target)
{
    for (uint32_t i = 0; i < module->info.resource_count; i++) {
        if (target->locations[i].source != SHADER_FROM_ROOT)
            return false;
    }
    return module->info.stage == SHADER_PIXEL && module->info.output_locations == 1;
}

void ir_avoid_constant_colour_path(struct ir_module *module, const struct shader_target *target)
{
    struct ir_builder b = ir_builder_at_end(module);

    if (!target->features.constant_colour_path_overflows || !may_take_fast_path(module, target) ||
        b.block->last->op != IR_RETURN)
        return;
    ir_remove(b.block->last);
    ir_discard_if(&b, ir_build(&b, IR_IS_HELPER, IR_BOOL, 0, 0, NULL));
    ir_end_block(&b, IR_RETURN, NULL);
}
