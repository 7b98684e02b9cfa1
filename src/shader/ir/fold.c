/*
 * Constant folding and peephole rules for the redundancy that translation creates: casts of casts, booleans that went
 * through a register as masks, and index arithmetic on constants. Floating-point arithmetic is left to the driver, so
 * that folded and unfolded expressions round alike.
 */
#include "shader/ir/ir.h"

static bool evaluate(enum ir_op op, uint32_t x, uint32_t y, uint32_t *result)
{
    switch (op) {
    case IR_IADD:
        *result = x + y;
        return true;
    case IR_ISUB:
        *result = x - y;
        return true;
    case IR_IMUL:
        *result = x * y;
        return true;
    case IR_AND:
        *result = x & y;
        return true;
    case IR_OR:
        *result = x | y;
        return true;
    case IR_XOR:
        *result = x ^ y;
        return true;
    case IR_SHL:
        *result = x << (y & 31);
        return true;
    case IR_USHR:
        *result = x >> (y & 31);
        return true;
    case IR_UMIN:
        *result = MIN(x, y);
        return true;
    case IR_IEQ:
    case IR_INE:
        *result = (x == y) == (op == IR_IEQ);
        return true;
    case IR_ULT:
    case IR_UGE:
        *result = (x < y) == (op == IR_ULT);
        return true;
    default:
        return false;
    }
}

static struct ir_value *fold_binary(struct ir_module *module, enum ir_op op, enum ir_type type, struct ir_value *x,
                                    struct ir_value *y)
{
    uint32_t result;

    if ((x->type != IR_I32 && x->type != IR_BOOL) || (!ir_is_constant(x) && !ir_is_constant(y)))
        return NULL;
    if (ir_is_constant(x) && ir_is_constant(y) && evaluate(op, x->literal, y->literal, &result))
        return ir_constant(module, type, result);
    if (ir_equals(x, 0) && (op == IR_IADD || op == IR_OR))
        return y;
    if (ir_equals(y, 0) && (op == IR_IADD || op == IR_ISUB || op == IR_OR || op == IR_SHL || op == IR_USHR))
        return x;
    if (ir_equals(y, 1) && op == IR_IMUL)
        return x;
    if (op == IR_INE && ir_equals(y, 0) && x->op == IR_SELECT && ir_is_constant(x->operands[1]) &&
        x->operands[1]->literal && ir_equals(x->operands[2], 0))
        return x->operands[0];
    return NULL;
}

static struct ir_value *fold_bitcast(struct ir_module *module, enum ir_type type, struct ir_value *value)
{
    if (value->type == type)
        return value;
    if (value->op == IR_BITCAST && value->operands[0]->type == type)
        return value->operands[0];
    if (ir_is_constant(value) && ir_length(type) == ir_length(value->type))
        return ir_constant(module, type, value->literal);
    return NULL;
}

static struct ir_value *fold_extract(struct ir_module *module, struct ir_value *vector, unsigned component)
{
    if (ir_length(vector->type) == 1)
        return vector;
    if (ir_is_constant(vector))
        return ir_constant(module, ir_scalar_type(vector->type), vector->literal);
    return vector->op == IR_CONSTRUCT ? vector->operands[component] : NULL;
}

/* Folds construct(extract(v, 0), extract(v, 1), ...) to v. */
static struct ir_value *fold_construct(enum ir_type type, uint32_t count, struct ir_value *const *components)
{
    if (count == 1)
        return components[0];
    for (uint32_t i = 0; i < count; i++) {
        if (components[i]->op != IR_EXTRACT || components[i]->literal != i ||
            components[i]->operands[0] != components[0]->operands[0])
            return NULL;
    }
    return components[0]->operands[0]->type == type ? components[0]->operands[0] : NULL;
}

static struct ir_value *fold_sign(struct ir_module *module, enum ir_op op, struct ir_value *value)
{
    uint64_t sign = 1ull << (ir_bits(value->type) - 1);

    if (!ir_is_constant(value))
        return NULL;
    if (op == IR_INEG)
        return ir_constant(module, value->type, -value->literal);
    return ir_constant(module, value->type, op == IR_FNEG ? value->literal ^ sign : value->literal & ~sign);
}

struct ir_value *ir_fold(struct ir_module *module, enum ir_op op, enum ir_type type, uint64_t literal, uint32_t count,
                         struct ir_value *const *operands)
{
    switch (op) {
    case IR_BITCAST:
        return fold_bitcast(module, type, operands[0]);
    case IR_EXTRACT:
        return fold_extract(module, operands[0], literal);
    case IR_CONSTRUCT:
        return fold_construct(type, count, operands);
    case IR_RESIZE_FLOAT:
    case IR_RESIZE_SINT:
    case IR_RESIZE_UINT:
        return operands[0]->type == type ? operands[0] : NULL;
    case IR_FNEG:
    case IR_FABS:
    case IR_INEG:
        return fold_sign(module, op, operands[0]);
    case IR_SELECT:
        if (ir_is_constant(operands[0]))
            return operands[operands[0]->literal ? 1 : 2];
        return operands[1] == operands[2] ? operands[1] : NULL;
    default:
        if (count == 2 && ir_operations[op].typing >= IR_TYPING_INTEGER)
            return fold_binary(module, op, type, operands[0], operands[1]);
        return NULL;
    }
}
