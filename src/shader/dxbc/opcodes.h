/*
 * Every opcode of shader models 4 and 5, in numerical order: X(name, handler, results, sources, details).
 *
 * Operands are letters: f is a float, d a double, i an integer, c a condition, and r a register that is not read as a
 * value, such as a resource or a label. The details go to dxbc_read_<handler>; for `alu` they are each result's ir_op.
 */
#pragma once

/* clang-format off */
#define DXBC_OPCODES(X) \
    X(ADD, map, "f", "ff", IR_FADD) \
    X(AND, map, "i", "ii", IR_AND) \
    X(BREAK, break, "", "", 0) \
    X(BREAKC, break, "", "c", 0) \
    X(CALL, call, "", "r", 0) \
    X(CALLC, call, "", "cr", 0) \
    X(CASE, structure, "", "i", 0) \
    X(CONTINUE, break, "", "", 0) \
    X(CONTINUEC, break, "", "c", 0) \
    X(CUT, emit, "", "", 0) \
    X(DEFAULT, structure, "", "", 0) \
    X(DERIV_RTX, derivative, "f", "f", IR_DDX_COARSE) \
    X(DERIV_RTY, derivative, "f", "f", IR_DDY_COARSE) \
    X(DISCARD, discard, "", "c", 0) \
    X(DIV, map, "f", "ff", IR_FDIV) \
    X(DP2, dot, "f", "ff", 0) \
    X(DP3, dot, "f", "ff", 0) \
    X(DP4, dot, "f", "ff", 0) \
    X(ELSE, structure, "", "", 0) \
    X(EMIT, emit, "", "", 0) \
    X(EMIT_THEN_CUT, emit, "", "", 0) \
    X(ENDIF, structure, "", "", 0) \
    X(ENDLOOP, structure, "", "", 0) \
    X(ENDSWITCH, structure, "", "", 0) \
    X(EQ, map, "c", "ff", IR_FEQ) \
    X(EXP, map, "f", "f", IR_EXP2) \
    X(FRC, map, "f", "f", IR_FRACT) \
    X(FTOI, map, "i", "f", IR_FLOAT_TO_SINT) \
    X(FTOU, map, "i", "f", IR_FLOAT_TO_UINT) \
    X(GE, map, "c", "ff", IR_FGE) \
    X(IADD, map, "i", "ii", IR_IADD) \
    X(IF, structure, "", "c", 0) \
    X(IEQ, map, "c", "ii", IR_IEQ) \
    X(IGE, map, "c", "ii", IR_SGE) \
    X(ILT, map, "c", "ii", IR_SLT) \
    X(IMAD, map, "i", "iii", IR_IMAD) \
    X(IMAX, map, "i", "ii", IR_SMAX) \
    X(IMIN, map, "i", "ii", IR_SMIN) \
    X(IMUL, map, "ii", "ii", IR_SMUL_HIGH, IR_IMUL) \
    X(INE, map, "c", "ii", IR_INE) \
    X(INEG, map, "i", "i", IR_INEG) \
    X(ISHL, map, "i", "ii", IR_SHL) \
    X(ISHR, map, "i", "ii", IR_SSHR) \
    X(ITOF, map, "f", "i", IR_SINT_TO_FLOAT) \
    X(LABEL, nothing, "", "r", 0) \
    X(LD, load_texel, "f", "ir", 0) \
    X(LD_MS, load_texel, "f", "iri", 0) \
    X(LOG, map, "f", "f", IR_LOG2) \
    X(LOOP, structure, "", "", 0) \
    X(LT, map, "c", "ff", IR_FLT) \
    X(MAD, map, "f", "fff", IR_FMAD) \
    X(MIN, map, "f", "ff", IR_FMIN) \
    X(MAX, map, "f", "ff", IR_FMAX) \
    X(CUSTOMDATA, custom_data, "", "", 0) \
    X(MOV, map, "f", "f", IR_BITCAST) \
    X(MOVC, map, "f", "cff", IR_SELECT) \
    X(MUL, map, "f", "ff", IR_FMUL) \
    X(NE, map, "c", "ff", IR_FNE) \
    X(NOP, nothing, "", "", 0) \
    X(NOT, map, "i", "i", IR_NOT) \
    X(OR, map, "i", "ii", IR_OR) \
    X(RESINFO, dimensions, "f", "ir", 0) \
    X(RET, return, "", "", 0) \
    X(RETC, return, "", "c", 0) \
    X(ROUND_NE, map, "f", "f", IR_ROUND_EVEN) \
    X(ROUND_NI, map, "f", "f", IR_FLOOR) \
    X(ROUND_PI, map, "f", "f", IR_CEIL) \
    X(ROUND_Z, map, "f", "f", IR_TRUNCATE) \
    X(RSQ, map, "f", "f", IR_RSQ) \
    X(SAMPLE, sample, "f", "frr", 0) \
    X(SAMPLE_C, sample, "f", "frrf", 0) \
    X(SAMPLE_C_LZ, sample, "f", "frrf", 0) \
    X(SAMPLE_L, sample, "f", "frrf", 0) \
    X(SAMPLE_D, sample, "f", "frrff", 0) \
    X(SAMPLE_B, sample, "f", "frrf", 0) \
    X(SQRT, map, "f", "f", IR_SQRT) \
    X(SWITCH, structure, "", "i", 0) \
    X(SINCOS, map, "ff", "f", IR_SIN, IR_COS) \
    X(UDIV, map, "ii", "ii", IR_UDIV, IR_UREM) \
    X(ULT, map, "c", "ii", IR_ULT) \
    X(UGE, map, "c", "ii", IR_UGE) \
    X(UMUL, map, "ii", "ii", IR_UMUL_HIGH, IR_IMUL) \
    X(UMAD, map, "i", "iii", IR_IMAD) \
    X(UMAX, map, "i", "ii", IR_UMAX) \
    X(UMIN, map, "i", "ii", IR_UMIN) \
    X(USHR, map, "i", "ii", IR_USHR) \
    X(UTOF, map, "f", "i", IR_UINT_TO_FLOAT) \
    X(XOR, map, "i", "ii", IR_XOR) \
    X(DCL_RESOURCE, resource, "", "r", 0) \
    X(DCL_CONSTANT_BUFFER, resource, "", "r", 0) \
    X(DCL_SAMPLER, resource, "", "r", 0) \
    X(DCL_INDEX_RANGE, index_range, "", "r", 0) \
    X(DCL_OUTPUT_TOPOLOGY, property, "", "", 0) \
    X(DCL_INPUT_PRIMITIVE, property, "", "", 0) \
    X(DCL_MAX_OUTPUT_VERTICES, property, "", "", 0) \
    X(DCL_INPUT, nothing, "", "r", 0) \
    X(DCL_INPUT_SGV, nothing, "", "r", 0) \
    X(DCL_INPUT_SIV, nothing, "", "r", 0) \
    X(DCL_INPUT_PS, pixel_input, "", "r", 0) \
    X(DCL_INPUT_PS_SGV, pixel_input, "", "r", 0) \
    X(DCL_INPUT_PS_SIV, pixel_input, "", "r", 0) \
    X(DCL_OUTPUT, nothing, "", "r", 0) \
    X(DCL_OUTPUT_SGV, nothing, "", "r", 0) \
    X(DCL_OUTPUT_SIV, nothing, "", "r", 0) \
    X(DCL_TEMPS, nothing, "", "", 0) \
    X(DCL_INDEXABLE_TEMP, indexable_temp, "", "", 0) \
    X(DCL_GLOBAL_FLAGS, property, "", "", 0) \
    X(RESERVED_10_0, reserved, "", "", 0) \
    X(LOD, sample, "f", "frr", 0) \
    X(GATHER4, gather, "f", "frr", 0) \
    X(SAMPLE_POS, sample_info, "f", "ri", 0) \
    X(SAMPLE_INFO, sample_info, "f", "r", 0) \
    X(RESERVED_10_1, reserved, "", "", 0) \
    X(HS_DECLS, nothing, "", "", 0) \
    X(HS_CONTROL_POINT_PHASE, nothing, "", "", 0) \
    X(HS_FORK_PHASE, nothing, "", "", 0) \
    X(HS_JOIN_PHASE, nothing, "", "", 0) \
    X(EMIT_STREAM, emit, "", "r", 0) \
    X(CUT_STREAM, emit, "", "r", 0) \
    X(EMIT_THEN_CUT_STREAM, emit, "", "r", 0) \
    X(FCALL, interface_call, "", "", 0) \
    X(BUFINFO, buffer_length, "i", "r", 0) \
    X(DERIV_RTX_COARSE, derivative, "f", "f", IR_DDX_COARSE) \
    X(DERIV_RTX_FINE, derivative, "f", "f", IR_DDX_FINE) \
    X(DERIV_RTY_COARSE, derivative, "f", "f", IR_DDY_COARSE) \
    X(DERIV_RTY_FINE, derivative, "f", "f", IR_DDY_FINE) \
    X(GATHER4_C, gather, "f", "frrf", 0) \
    X(GATHER4_PO, gather, "f", "firr", 0) \
    X(GATHER4_PO_C, gather, "f", "firrf", 0) \
    X(RCP, map, "f", "f", IR_RCP) \
    X(F32TOF16, map, "i", "f", IR_FLOAT_TO_HALF_BITS) \
    X(F16TOF32, map, "f", "i", IR_HALF_BITS_TO_FLOAT) \
    X(UADDC, map, "ii", "ii", IR_IADD, IR_CARRY) \
    X(USUBB, map, "ii", "ii", IR_ISUB, IR_BORROW) \
    X(COUNTBITS, map, "i", "i", IR_COUNT_BITS) \
    X(FIRSTBIT_HI, map, "i", "i", IR_HIGHEST_BIT) \
    X(FIRSTBIT_LO, map, "i", "i", IR_LOWEST_BIT) \
    X(FIRSTBIT_SHI, map, "i", "i", IR_HIGHEST_SIGNED_BIT) \
    X(UBFE, map, "i", "iii", IR_UBFE) \
    X(IBFE, map, "i", "iii", IR_SBFE) \
    X(BFI, map, "i", "iiii", IR_BFI) \
    X(BFREV, map, "i", "i", IR_REVERSE_BITS) \
    X(SWAPC, map, "ff", "cff", IR_SELECT, IR_SELECT) \
    X(DCL_STREAM, nothing, "", "r", 0) \
    X(DCL_FUNCTION_BODY, nothing, "", "", 0) \
    X(DCL_FUNCTION_TABLE, function_table, "", "", 0) \
    X(DCL_INTERFACE, interface, "", "", 0) \
    X(DCL_INPUT_CONTROL_POINTS, property, "", "", 0) \
    X(DCL_OUTPUT_CONTROL_POINTS, property, "", "", 0) \
    X(DCL_DOMAIN, property, "", "", 0) \
    X(DCL_PARTITIONING, property, "", "", 0) \
    X(DCL_OUTPUT_PRIMITIVE, property, "", "", 0) \
    X(DCL_MAX_FACTOR, property, "", "", 0) \
    X(DCL_FORK_INSTANCES, property, "", "", 0) \
    X(DCL_JOIN_INSTANCES, property, "", "", 0) \
    X(DCL_THREAD_GROUP, property, "", "", 0) \
    X(DCL_UAV_TYPED, resource, "", "r", 0) \
    X(DCL_UAV_RAW, resource, "", "r", 0) \
    X(DCL_UAV_STRUCTURED, resource, "", "r", 0) \
    X(DCL_TGSM_RAW, shared_memory, "", "r", 0) \
    X(DCL_TGSM_STRUCTURED, shared_memory, "", "r", 0) \
    X(DCL_RESOURCE_RAW, resource, "", "r", 0) \
    X(DCL_RESOURCE_STRUCTURED, resource, "", "r", 0) \
    X(LD_UAV_TYPED, load_texel, "f", "ir", 0) \
    X(STORE_UAV_TYPED, store_texel, "", "rif", 0) \
    X(LD_RAW, load_words, "i", "ir", 0) \
    X(STORE_RAW, store_words, "", "rii", 0) \
    X(LD_STRUCTURED, load_words, "i", "iir", 0) \
    X(STORE_STRUCTURED, store_words, "", "riii", 0) \
    X(ATOMIC_AND, atomic, "", "rii", IR_ATOMIC_AND) \
    X(ATOMIC_OR, atomic, "", "rii", IR_ATOMIC_OR) \
    X(ATOMIC_XOR, atomic, "", "rii", IR_ATOMIC_XOR) \
    X(ATOMIC_CMP_STORE, atomic, "", "riii", IR_ATOMIC_COMPARE_EXCHANGE) \
    X(ATOMIC_IADD, atomic, "", "rii", IR_ATOMIC_ADD) \
    X(ATOMIC_IMAX, atomic, "", "rii", IR_ATOMIC_SMAX) \
    X(ATOMIC_IMIN, atomic, "", "rii", IR_ATOMIC_SMIN) \
    X(ATOMIC_UMAX, atomic, "", "rii", IR_ATOMIC_UMAX) \
    X(ATOMIC_UMIN, atomic, "", "rii", IR_ATOMIC_UMIN) \
    X(IMM_ATOMIC_ALLOC, count, "i", "r", 0) \
    X(IMM_ATOMIC_CONSUME, count, "i", "r", 0) \
    X(IMM_ATOMIC_IADD, atomic, "i", "rii", IR_ATOMIC_ADD) \
    X(IMM_ATOMIC_AND, atomic, "i", "rii", IR_ATOMIC_AND) \
    X(IMM_ATOMIC_OR, atomic, "i", "rii", IR_ATOMIC_OR) \
    X(IMM_ATOMIC_XOR, atomic, "i", "rii", IR_ATOMIC_XOR) \
    X(IMM_ATOMIC_EXCH, atomic, "i", "rii", IR_ATOMIC_EXCHANGE) \
    X(IMM_ATOMIC_CMP_EXCH, atomic, "i", "riii", IR_ATOMIC_COMPARE_EXCHANGE) \
    X(IMM_ATOMIC_IMAX, atomic, "i", "rii", IR_ATOMIC_SMAX) \
    X(IMM_ATOMIC_IMIN, atomic, "i", "rii", IR_ATOMIC_SMIN) \
    X(IMM_ATOMIC_UMAX, atomic, "i", "rii", IR_ATOMIC_UMAX) \
    X(IMM_ATOMIC_UMIN, atomic, "i", "rii", IR_ATOMIC_UMIN) \
    X(SYNC, sync, "", "", 0) \
    X(DADD, map, "d", "dd", IR_FADD) \
    X(DMAX, map, "d", "dd", IR_FMAX) \
    X(DMIN, map, "d", "dd", IR_FMIN) \
    X(DMUL, map, "d", "dd", IR_FMUL) \
    X(DEQ, map, "c", "dd", IR_FEQ) \
    X(DGE, map, "c", "dd", IR_FGE) \
    X(DLT, map, "c", "dd", IR_FLT) \
    X(DNE, map, "c", "dd", IR_FNE) \
    X(DMOV, map, "d", "d", IR_BITCAST) \
    X(DMOVC, map, "d", "cdd", IR_SELECT) \
    X(DTOF, map, "f", "d", IR_RESIZE_FLOAT) \
    X(FTOD, map, "d", "f", IR_RESIZE_FLOAT) \
    X(EVAL_SNAPPED, evaluate, "f", "fi", IR_AT_OFFSET) \
    X(EVAL_SAMPLE_INDEX, evaluate, "f", "fi", IR_AT_SAMPLE) \
    X(EVAL_CENTROID, evaluate, "f", "f", IR_AT_CENTROID) \
    X(DCL_GS_INSTANCES, property, "", "", 0) \
    X(ABORT, nothing, "", "", 0) \
    X(DEBUG_BREAK, nothing, "", "", 0) \
    X(RESERVED_11_0, reserved, "", "", 0) \
    X(DDIV, map, "d", "dd", IR_FDIV) \
    X(DFMA, map, "d", "ddd", IR_FMAD) \
    X(DRCP, map, "d", "d", IR_RCP) \
    X(MSAD, map, "i", "iii", IR_MSAD) \
    X(DTOI, map, "i", "d", IR_FLOAT_TO_SINT) \
    X(DTOU, map, "i", "d", IR_FLOAT_TO_UINT) \
    X(ITOD, map, "d", "i", IR_SINT_TO_FLOAT) \
    X(UTOD, map, "d", "i", IR_UINT_TO_FLOAT) \
    X(RESERVED_11_1, reserved, "", "", 0) \
    X(GATHER4_S, gather, "fi", "frr", 0) \
    X(GATHER4_C_S, gather, "fi", "frrf", 0) \
    X(GATHER4_PO_S, gather, "fi", "firr", 0) \
    X(GATHER4_PO_C_S, gather, "fi", "firrf", 0) \
    X(LD_S, load_texel, "fi", "ir", 0) \
    X(LD_MS_S, load_texel, "fi", "iri", 0) \
    X(LD_UAV_TYPED_S, load_texel, "fi", "ir", 0) \
    X(LD_RAW_S, load_words, "ii", "ir", 0) \
    X(LD_STRUCTURED_S, load_words, "ii", "iir", 0) \
    X(SAMPLE_L_S, sample, "fi", "frrf", 0) \
    X(SAMPLE_C_LZ_S, sample, "fi", "frrf", 0) \
    X(SAMPLE_CL_S, sample, "fi", "frrf", 0) \
    X(SAMPLE_B_CL_S, sample, "fi", "frrff", 0) \
    X(SAMPLE_D_CL_S, sample, "fi", "frrfff", 0) \
    X(SAMPLE_C_CL_S, sample, "fi", "frrff", 0) \
    X(CHECK_ACCESS_FULLY_MAPPED, map, "c", "c", IR_BITCAST)
/* clang-format on */

enum dxbc_opcode {
#define X(name, ...) DXBC_##name,
    DXBC_OPCODES(X)
#undef X
        DXBC_OPCODE_COUNT
};
