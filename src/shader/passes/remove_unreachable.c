/*
 * Removes unreachable blocks, such as the code after a break or a return, so that later passes may rely on dominance.
 * SPIR-V requires a construct's merge block and continue target even if they are unreachable, so those stay, empty.
 */
#include "shader/passes/passes.h"

enum role { UNNEEDED, MERGE, CONTINUE_TARGET };

void ir_remove_unreachable(struct ir_module *module, const struct shader_target *target)
{
    ir_analyse_cfg(module);
    ir_for_each_block (block, module)
        block->mark = UNNEEDED;
    ir_for_each_block (block, module) {
        if (block->reachable && block->merge)
            block->merge->mark = MERGE;
        if (block->reachable && block->continue_target)
            block->continue_target->mark = CONTINUE_TARGET;
    }

    struct ir_block *block = module->first_block, *next;
    bool changed = false;

    for (module->last_block = NULL; block; block = next) {
        next = block->next;
        changed |= !block->reachable;
        if (!block->reachable && block->mark == MERGE) {
            struct ir_builder b = {.module = module, .block = block};

            *block = (struct ir_block){.number = block->number, .mark = MERGE};
            ir_end_block(&b, IR_UNREACHABLE, NULL);
        }
        if (block->reachable || block->mark != UNNEEDED)
            ir_append_block(module, block);
    }
    if (changed)
        ir_find_predecessors(module);
}
