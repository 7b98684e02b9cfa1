/* Dead code elimination: removes every value that no side effect depends on. It also resolves all replaced operands. */
#include "shader/passes/passes.h"

void ir_remove_dead_code(struct ir_module *module, const struct shader_target *target)
{
    bool *live = ARENA_ARRAY(module->arena, bool, module->value_count);
    VECTOR(struct ir_value *) work = {0};

    ir_for_each_block (block, module) {
        ir_for_each_value (value, block) {
            if (ir_operations[value->op].traits & IR_EFFECT) {
                live[value->number] = true;
                arena_push(module->arena, &work, value);
            }
        }
    }
    while (work.count) {
        struct ir_value *value = work.items[--work.count];

        ir_resolve_operands(value);
        for (uint32_t i = 0; i < value->operand_count; i++) {
            struct ir_value *operand = value->operands[i];

            if (operand && !live[operand->number]) {
                live[operand->number] = true;
                arena_push(module->arena, &work, operand);
            }
        }
    }
    ir_for_each_block (block, module) {
        ir_for_each_value (value, block) {
            if (!live[value->number])
                ir_remove(value);
        }
    }
}
