/* Writes the operations across the lanes of a wave or of a quad. */
#include "shader/spirv/writer.h"

static const struct {
    SpvOp op;
    SpvCapability capability;
} instructions[IR_OP_COUNT] = {
    [IR_WAVE_ELECT] = {SpvOpGroupNonUniformElect, SpvCapabilityGroupNonUniform},
    [IR_WAVE_ANY] = {SpvOpGroupNonUniformAny, SpvCapabilityGroupNonUniformVote},
    [IR_WAVE_BALLOT] = {SpvOpGroupNonUniformBallot, SpvCapabilityGroupNonUniformBallot},
    [IR_WAVE_COUNT] = {SpvOpGroupNonUniformBallotBitCount, SpvCapabilityGroupNonUniformBallot},
    [IR_WAVE_FIND_LSB] = {SpvOpGroupNonUniformBallotFindLSB, SpvCapabilityGroupNonUniformBallot},
    [IR_WAVE_READ] = {SpvOpGroupNonUniformShuffle, SpvCapabilityGroupNonUniformShuffle},
    [IR_WAVE_READ_FIRST] = {SpvOpGroupNonUniformBroadcastFirst, SpvCapabilityGroupNonUniformBallot},
    [IR_QUAD_READ] = {SpvOpGroupNonUniformQuadBroadcast, SpvCapabilityGroupNonUniformQuad},
    [IR_QUAD_SWAP] = {SpvOpGroupNonUniformQuadSwap, SpvCapabilityGroupNonUniformQuad},
    /* Reductions and scans, indexed by their arithmetic operation. */
    [IR_IADD] = {SpvOpGroupNonUniformIAdd, SpvCapabilityGroupNonUniformArithmetic},
    [IR_IMUL] = {SpvOpGroupNonUniformIMul, SpvCapabilityGroupNonUniformArithmetic},
    [IR_SMIN] = {SpvOpGroupNonUniformSMin, SpvCapabilityGroupNonUniformArithmetic},
    [IR_SMAX] = {SpvOpGroupNonUniformSMax, SpvCapabilityGroupNonUniformArithmetic},
    [IR_UMIN] = {SpvOpGroupNonUniformUMin, SpvCapabilityGroupNonUniformArithmetic},
    [IR_UMAX] = {SpvOpGroupNonUniformUMax, SpvCapabilityGroupNonUniformArithmetic},
    [IR_FADD] = {SpvOpGroupNonUniformFAdd, SpvCapabilityGroupNonUniformArithmetic},
    [IR_FMUL] = {SpvOpGroupNonUniformFMul, SpvCapabilityGroupNonUniformArithmetic},
    [IR_FMIN] = {SpvOpGroupNonUniformFMin, SpvCapabilityGroupNonUniformArithmetic},
    [IR_FMAX] = {SpvOpGroupNonUniformFMax, SpvCapabilityGroupNonUniformArithmetic},
    [IR_AND] = {SpvOpGroupNonUniformBitwiseAnd, SpvCapabilityGroupNonUniformArithmetic},
    [IR_OR] = {SpvOpGroupNonUniformBitwiseOr, SpvCapabilityGroupNonUniformArithmetic},
    [IR_XOR] = {SpvOpGroupNonUniformBitwiseXor, SpvCapabilityGroupNonUniformArithmetic},
};

uint32_t spirv_write_wave(struct spirv_writer *w, const struct ir_value *value)
{
    if (value->op == IR_IS_HELPER) {
        spirv_require(w, SpvCapabilityDemoteToHelperInvocation);
        return spirv_compute(w, SpvOpIsHelperInvocationEXT, spirv_type(w, IR_BOOL), NO_WORDS);
    }

    bool reduces = value->op == IR_WAVE_REDUCE || value->op == IR_WAVE_PREFIX;
    bool is_prefix = value->op == IR_WAVE_PREFIX || (value->op == IR_WAVE_COUNT && value->literal);
    enum ir_op op = reduces ? value->literal : value->op;
    uint32_t words[4] = {spirv_uint(w, SpvScopeSubgroup)}, count = 1;

    if (reduces || value->op == IR_WAVE_COUNT)
        words[count++] = is_prefix ? SpvGroupOperationExclusiveScan : SpvGroupOperationReduce;
    for (uint32_t i = 0; i < value->operand_count; i++)
        words[count++] = spirv_id(w, value->operands[i]);
    spirv_require(w, SpvCapabilityGroupNonUniform);
    spirv_require(w, instructions[op].capability);
    return spirv_compute(w, instructions[op].op, spirv_type(w, value->type), (struct spirv_words){words, count});
}
