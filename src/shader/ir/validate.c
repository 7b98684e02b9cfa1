/* The IR validator: checks the shape of blocks, the types of operands, and that definitions dominate their uses. */
#include "shader/ir/ir.h"

static bool has_uniform_operands(const struct ir_value *value, uint32_t first, enum ir_type type)
{
    for (uint32_t i = first; i < value->operand_count; i++) {
        if (!value->operands[i] || value->operands[i]->type != type)
            return false;
    }
    return true;
}

static bool has_valid_custom_types(const struct ir_value *value)
{
    struct ir_value *const *operands = value->operands;

    switch (value->op) {
    case IR_CONSTRUCT:
        return value->operand_count == ir_length(value->type) &&
               has_uniform_operands(value, 0, ir_scalar_type(value->type));
    case IR_EXTRACT:
        return value->literal < ir_length(operands[0]->type) && value->type == ir_scalar_type(operands[0]->type);
    case IR_SELECT:
        return operands[0]->type == IR_BOOL && has_uniform_operands(value, 1, value->type);
    case IR_BITCAST:
        return ir_bits(value->type) * ir_length(value->type) ==
               ir_bits(operands[0]->type) * ir_length(operands[0]->type);
    case IR_FLOAT_TO_SINT:
    case IR_FLOAT_TO_UINT:
        return ir_is_float(operands[0]->type) && ir_is_integer(value->type);
    case IR_SINT_TO_FLOAT:
    case IR_UINT_TO_FLOAT:
        return ir_is_integer(operands[0]->type) && ir_is_float(value->type);
    case IR_RESIZE_FLOAT:
        return ir_is_float(operands[0]->type) && ir_is_float(value->type);
    case IR_RESIZE_SINT:
    case IR_RESIZE_UINT:
        return ir_is_integer(operands[0]->type) && ir_is_integer(value->type);
    case IR_FLOAT_TO_HALF_BITS:
        return operands[0]->type == IR_F32 && value->type == IR_I32;
    case IR_HALF_BITS_TO_FLOAT:
        return operands[0]->type == IR_I32 && value->type == IR_F32;
    case IR_ATOMIC:
        return operands[2]->type == value->type && (!operands[3] || operands[3]->type == value->type);
    case IR_LOAD:
        return value->type == value->variable->type;
    case IR_STORE:
        return operands[0]->type == value->variable->type;
    case IR_LOAD_ELEMENT:
        return operands[0]->op == IR_ARRAY && operands[1]->type == IR_I32 && value->type == operands[0]->array->type;
    case IR_STORE_ELEMENT:
        return operands[0]->op == IR_ARRAY && operands[1]->type == IR_I32 &&
               operands[2]->type == operands[0]->array->type;
    case IR_LOAD_ROW:
    case IR_LOAD_BUFFER:
    case IR_STORE_BUFFER:
        return operands[0]->type == IR_REFERENCE && operands[1]->type == IR_I32;
    case IR_HANDLE:
    case IR_DESCRIPTOR:
    case IR_SWITCH:
        return operands[0]->type == IR_I32;
    case IR_BRANCH:
        return operands[0]->type == IR_BOOL && value->block->successors.count == 2;
    case IR_JUMP:
        return value->block->successors.count == 1;
    default:
        return true;
    }
}

static bool has_valid_types(const struct ir_value *value)
{
    switch (ir_operations[value->op].typing) {
    case IR_TYPING_SAME:
        return has_uniform_operands(value, 0, value->type);
    case IR_TYPING_FLOAT:
        return ir_is_float(value->type) && has_uniform_operands(value, 0, value->type);
    case IR_TYPING_INTEGER:
        return (ir_is_integer(value->type) || (value->type == IR_BOOL && value->op >= IR_AND && value->op <= IR_NOT)) &&
               has_uniform_operands(value, 0, value->type);
    case IR_TYPING_COMPARE:
        return value->type == IR_BOOL && has_uniform_operands(value, 0, value->operands[0]->type) &&
               ir_is_float(value->operands[0]->type) == (value->op <= IR_IS_NAN);
    default:
        return has_valid_custom_types(value);
    }
}

/* `seen` marks, by number, the values that have been visited already. */
static bool has_defined_operands(const struct ir_value *value, const bool *seen)
{
    for (uint32_t i = 0; i < value->operand_count; i++) {
        const struct ir_value *operand = value->operands[i];
        const struct ir_block *user = value->op == IR_PHI ? value->block->predecessors.items[i] : value->block;

        if (!operand || ir_is_constant(operand) || !user->reachable)
            continue;
        if (!operand->block || !operand->block->reachable || !ir_dominates(operand->block, user))
            return false;
        if (value->op != IR_PHI && operand->block == user && !seen[operand->number])
            return false;
    }
    return true;
}

static const char *find_error(const struct ir_value *value, const struct ir_block *block, const bool *seen)
{
    const struct ir_operation *operation = &ir_operations[value->op];

    if (value->block != block || value->replacement)
        return "is linked wrongly";
    if (!(operation->traits & IR_TERMINATOR) != !!value->next)
        return "is misplaced, or its block has no terminator";
    if (value->op == IR_PHI && value->previous && value->previous->op != IR_PHI)
        return "is not at the start of its block";
    if (value->op == IR_PHI
            ? value->operand_count != block->predecessors.count
            : operation->operand_count != IR_ANY_COUNT && value->operand_count != operation->operand_count)
        return "has the wrong number of operands";
    if (!has_valid_types(value))
        return "has the wrong types";
    if (!has_defined_operands(value, seen))
        return "uses a value that does not dominate it";
    return NULL;
}

void ir_validate(struct ir_module *module, const char *pass)
{
    bool *seen = ARENA_ARRAY(module->arena, bool, module->value_count);

    ir_for_each_block (block, module) {
        arena_require(module->arena, block->first, "after %s, block %u is empty", pass, block->number);
        ir_for_each_value (value, block) {
            ir_resolve_operands(value);

            const char *error = find_error(value, block, seen);

            arena_require(module->arena, !error, "after %s, %s %%%u %s", pass, ir_operations[value->op].name,
                          value->number, error);
            seen[value->number] = true;
        }
    }
}
