/* Writes ALU operations. Most are one SPIR-V instruction, looked up in a table. */
#include "shader/spirv/writer.h"

static const struct {
    uint16_t op, on_booleans, extended;
} instructions[IR_OP_COUNT] = {
    [IR_CONSTRUCT] = {SpvOpCompositeConstruct},
    [IR_SELECT] = {SpvOpSelect},
    [IR_BITCAST] = {SpvOpBitcast},
    [IR_FLOAT_TO_SINT] = {SpvOpConvertFToS},
    [IR_FLOAT_TO_UINT] = {SpvOpConvertFToU},
    [IR_SINT_TO_FLOAT] = {SpvOpConvertSToF},
    [IR_UINT_TO_FLOAT] = {SpvOpConvertUToF},
    [IR_RESIZE_FLOAT] = {SpvOpFConvert},
    [IR_RESIZE_SINT] = {SpvOpSConvert},
    [IR_RESIZE_UINT] = {SpvOpUConvert},
    [IR_PACK_HALVES] = {.extended = GLSLstd450PackHalf2x16},
    [IR_UNPACK_HALVES] = {.extended = GLSLstd450UnpackHalf2x16},
    [IR_FADD] = {SpvOpFAdd},
    [IR_FSUB] = {SpvOpFSub},
    [IR_FMUL] = {SpvOpFMul},
    [IR_FDIV] = {SpvOpFDiv},
    [IR_FMAD] = {.extended = GLSLstd450Fma},
    [IR_FNEG] = {SpvOpFNegate},
    [IR_FABS] = {.extended = GLSLstd450FAbs},
    [IR_FMIN] = {.extended = GLSLstd450NMin},
    [IR_FMAX] = {.extended = GLSLstd450NMax},
    [IR_FCLAMP] = {.extended = GLSLstd450NClamp},
    [IR_RSQ] = {.extended = GLSLstd450InverseSqrt},
    [IR_SQRT] = {.extended = GLSLstd450Sqrt},
    [IR_EXP2] = {.extended = GLSLstd450Exp2},
    [IR_LOG2] = {.extended = GLSLstd450Log2},
    [IR_SIN] = {.extended = GLSLstd450Sin},
    [IR_COS] = {.extended = GLSLstd450Cos},
    [IR_TAN] = {.extended = GLSLstd450Tan},
    [IR_ASIN] = {.extended = GLSLstd450Asin},
    [IR_ACOS] = {.extended = GLSLstd450Acos},
    [IR_ATAN] = {.extended = GLSLstd450Atan},
    [IR_SINH] = {.extended = GLSLstd450Sinh},
    [IR_COSH] = {.extended = GLSLstd450Cosh},
    [IR_TANH] = {.extended = GLSLstd450Tanh},
    [IR_FRACT] = {.extended = GLSLstd450Fract},
    [IR_ROUND_EVEN] = {.extended = GLSLstd450RoundEven},
    [IR_FLOOR] = {.extended = GLSLstd450Floor},
    [IR_CEIL] = {.extended = GLSLstd450Ceil},
    [IR_TRUNCATE] = {.extended = GLSLstd450Trunc},
    [IR_DDX_COARSE] = {SpvOpDPdxCoarse},
    [IR_DDY_COARSE] = {SpvOpDPdyCoarse},
    [IR_DDX_FINE] = {SpvOpDPdxFine},
    [IR_DDY_FINE] = {SpvOpDPdyFine},
    [IR_FEQ] = {SpvOpFOrdEqual},
    [IR_FNE] = {SpvOpFUnordNotEqual},
    [IR_FLT] = {SpvOpFOrdLessThan},
    [IR_FGE] = {SpvOpFOrdGreaterThanEqual},
    [IR_IS_NAN] = {SpvOpIsNan},
    [IR_IADD] = {SpvOpIAdd},
    [IR_ISUB] = {SpvOpISub},
    [IR_IMUL] = {SpvOpIMul},
    [IR_INEG] = {SpvOpSNegate},
    [IR_SMUL_HIGH] = {SpvOpSMulExtended},
    [IR_UMUL_HIGH] = {SpvOpUMulExtended},
    [IR_UDIV] = {SpvOpUDiv},
    [IR_UREM] = {SpvOpUMod},
    [IR_SDIV] = {SpvOpSDiv},
    [IR_SREM] = {SpvOpSRem},
    [IR_SMIN] = {.extended = GLSLstd450SMin},
    [IR_SMAX] = {.extended = GLSLstd450SMax},
    [IR_UMIN] = {.extended = GLSLstd450UMin},
    [IR_UMAX] = {.extended = GLSLstd450UMax},
    [IR_AND] = {SpvOpBitwiseAnd, SpvOpLogicalAnd},
    [IR_OR] = {SpvOpBitwiseOr, SpvOpLogicalOr},
    [IR_XOR] = {SpvOpBitwiseXor, SpvOpLogicalNotEqual},
    [IR_NOT] = {SpvOpNot, SpvOpLogicalNot},
    [IR_SHL] = {SpvOpShiftLeftLogical},
    [IR_SSHR] = {SpvOpShiftRightArithmetic},
    [IR_USHR] = {SpvOpShiftRightLogical},
    [IR_COUNT_BITS] = {SpvOpBitCount},
    [IR_REVERSE_BITS] = {SpvOpBitReverse},
    [IR_FIRSTBIT_LO] = {.extended = GLSLstd450FindILsb},
    [IR_FIRSTBIT_HI] = {.extended = GLSLstd450FindUMsb},
    [IR_FIRSTBIT_SHI] = {.extended = GLSLstd450FindSMsb},
    [IR_UBFE] = {SpvOpBitFieldUExtract},
    [IR_SBFE] = {SpvOpBitFieldSExtract},
    [IR_IEQ] = {SpvOpIEqual, SpvOpLogicalEqual},
    [IR_INE] = {SpvOpINotEqual, SpvOpLogicalNotEqual},
    [IR_SLT] = {SpvOpSLessThan},
    [IR_SGE] = {SpvOpSGreaterThanEqual},
    [IR_ULT] = {SpvOpULessThan},
    [IR_UGE] = {SpvOpUGreaterThanEqual},
};

static uint32_t write_instruction(struct spirv_writer *w, const struct ir_value *value)
{
    uint32_t words[6] = {SPIRV_GLSL_ID, instructions[value->op].extended}, type = spirv_type(w, value->type);
    struct spirv_words operands = {words + 2, value->operand_count};
    SpvOp op = instructions[value->op].op;
    bool all_constant = true;

    for (uint32_t i = 0; i < value->operand_count; i++) {
        words[2 + i] = spirv_id(w, value->operands[i]);
        all_constant &= ir_is_constant(value->operands[i]);
    }
    if (instructions[value->op].extended)
        return spirv_compute(w, SpvOpExtInst, type, (struct spirv_words){words, 2 + operands.count});
    if (value->op == IR_CONSTRUCT && all_constant)
        return spirv_declare(w, SpvOpConstantComposite, type, operands);
    if (value->op == IR_SMUL_HIGH || value->op == IR_UMUL_HIGH)
        return COMPUTE(w, SpvOpCompositeExtract, type,
                       spirv_compute(w, op, TYPE(w, SpvOpTypeStruct, type, type), operands), 1);
    if (instructions[value->op].on_booleans && value->operands[0]->type == IR_BOOL)
        op = instructions[value->op].on_booleans;
    if (!op)
        arena_fail(w->arena, SHADER_UNSUPPORTED, "%s was not lowered", ir_operations[value->op].name);
    return spirv_compute(w, op, type, operands);
}

uint32_t spirv_write_arithmetic(struct spirv_writer *w, const struct ir_value *value)
{
    if (value->op == IR_EXTRACT)
        return COMPUTE(w, SpvOpCompositeExtract, spirv_type(w, value->type), spirv_id(w, value->operands[0]),
                       value->literal);
    if (value->op >= IR_DDX_COARSE && value->op <= IR_DDY_FINE)
        spirv_require(w, SpvCapabilityDerivativeControl);

    uint32_t id = write_instruction(w, value);

    if (value->flags & IR_PRECISE)
        DECORATE(w, id, SpvDecorationNoContraction);
    return id;
}
