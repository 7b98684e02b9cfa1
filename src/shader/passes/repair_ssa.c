/*
 * Restores SSA dominance after structurising. A multi-level exit passes through the merge blocks of the constructs that
 * it crosses, so a value from inside may reach its uses without dominating them. Such values are demoted to variables,
 * which mem2reg promotes again.
 */
#include "shader/passes/passes.h"

void ir_repair_ssa(struct ir_module *module)
{
    uint32_t value_count = module->value_count;
    struct ir_variable **variables = ARENA_ARRAY(module->arena, struct ir_variable *, value_count);

    ir_for_each_block (block, module) {
        ir_for_each_value (user, block) {
            for (uint32_t i = 0; i < user->operand_count; i++) {
                struct ir_value *value = user->operands[i];

                if (!value || !value->block || ir_dominates(value->block, block))
                    continue;
                if (!variables[value->number]) {
                    struct ir_builder after = ir_builder_before(module, value->next);

                    variables[value->number] = ir_create_variable(module, value->type);
                    ir_store(&after, variables[value->number], value);
                }

                struct ir_builder b = ir_builder_before(module, user);

                user->operands[i] = ir_load(&b, variables[value->number]);
            }
        }
    }
}
