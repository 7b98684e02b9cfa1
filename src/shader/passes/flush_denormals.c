/*
 * From shader model 6.2 on, a shader may require 32-bit denormals to be flushed to zero, in operands and in results.
 * This pass emulates that on devices without the DenormFlushToZero execution mode.
 */
#include "shader/passes/passes.h"

static bool is_arithmetic(const struct ir_value *value)
{
    bool compares = value->op >= IR_FEQ && value->op <= IR_FGE;

    return compares || value->op == IR_RESIZE_FLOAT ||
           (ir_operations[value->op].typing == IR_TYPING_FLOAT && value->op != IR_FNEG && value->op != IR_FABS);
}

static struct ir_value *flush(struct ir_builder *b, struct ir_value *value)
{
    enum { EXPONENT = 0x7f800000 };

    if (value->type != IR_F32)
        return value;

    struct ir_value *bits = ir_bitcast(b, IR_I32, value);

    return ir_bitcast(b, IR_F32,
                      IR(b, SELECT, ir_is_set(b, IR(b, AND, bits, ir_uint(b, EXPONENT))), bits,
                         IR(b, AND, bits, ir_uint(b, 1u << 31))));
}

static struct ir_value *lower(struct ir_builder *b, struct ir_value *value, void *context)
{
    struct ir_value *operands[3];

    if (!is_arithmetic(value))
        return NULL;
    for (uint32_t i = 0; i < value->operand_count; i++)
        operands[i] = flush(b, value->operands[i]);
    return flush(b, ir_build(b, value->op, value->type, 0, value->operand_count, operands));
}

void ir_flush_denormals(struct ir_module *module, const struct shader_target *target)
{
    if (module->denormals == IR_DENORMALS_FLUSHED && !target->features.flushes_denormals_32)
        ir_rewrite(module, lower, NULL);
}
