/*
 * Every opcode of shader models 4 and 5, in numerical order: X(name, handler, results, sources, details).
 *
 * Operands are letters: f is a float, d a double, i an integer, c a condition, and r a register that is not read as a
 * value, such as a resource or a label. The details go to dxbc_read_<handler>; for `alu` they are each result's ir_op.
 */
#pragma once

/* clang-format off */
#define DXBC_OPCODES(X) \
    X(ADD, alu, "f", "ff", IR_FADD) \
    X(AND, alu, "i", "ii", IR_AND) \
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
    X(DIV, alu, "f", "ff", IR_FDIV) \
    X(DP2, dot, "f", "ff", 0) \
    X(DP3, dot, "f", "ff", 0) \
    X(DP4, dot, "f", "ff", 0) \
    X(ELSE, structure, "", "", 0) \
    X(EMIT, emit, "", "", 0) \
    X(EMIT_THEN_CUT, emit, "", "", 0) \
    X(ENDIF, structure, "", "", 0) \
    X(ENDLOOP, structure, "", "", 0) \
    X(ENDSWITCH, structure, "", "", 0) \
    X(EQ, alu, "c", "ff", IR_FEQ) \
    X(EXP, alu, "f", "f", IR_EXP2) \
    X(FRC, alu, "f", "f", IR_FRACT) \
    X(FTOI, alu, "i", "f", IR_FLOAT_TO_SINT) \
    X(FTOU, alu, "i", "f", IR_FLOAT_TO_UINT) \
    X(GE, alu, "c", "ff", IR_FGE) \
    X(IADD, alu, "i", "ii", IR_IADD) \
    X(IF, structure, "", "c", 0) \
    X(IEQ, alu, "c", "ii", IR_IEQ) \
    X(IGE, alu, "c", "ii", IR_SGE) \
    X(ILT, alu, "c", "ii", IR_SLT) \
    X(IMAD, alu, "i", "iii", IR_IMAD) \
    X(IMAX, alu, "i", "ii", IR_SMAX) \
    X(IMIN, alu, "i", "ii", IR_SMIN) \
    X(IMUL, alu, "ii", "ii", IR_SMUL_HIGH, IR_IMUL) \
    X(INE, alu, "c", "ii", IR_INE) \
    X(INEG, alu, "i", "i", IR_INEG) \
    X(ISHL, alu, "i", "ii", IR_SHL) \
    X(ISHR, alu, "i", "ii", IR_SSHR) \
    X(ITOF, alu, "f", "i", IR_SINT_TO_FLOAT) \
    X(LABEL, nop, "", "r", 0) \
    X(LD, load_texel, "f", "ir", 0) \
    X(LD_MS, load_texel, "f", "iri", 0) \
    X(LOG, alu, "f", "f", IR_LOG2) \
    X(LOOP, structure, "", "", 0) \
    X(LT, alu, "c", "ff", IR_FLT) \
    X(MAD, alu, "f", "fff", IR_FMAD) \
    X(MIN, alu, "f", "ff", IR_FMIN) \
    X(MAX, alu, "f", "ff", IR_FMAX) \
    X(CUSTOMDATA, custom_data, "", "", 0) \
    X(MOV, alu, "f", "f", IR_BITCAST) \
    X(MOVC, alu, "f", "cff", IR_SELECT) \
    X(MUL, alu, "f", "ff", IR_FMUL) \
    X(NE, alu, "c", "ff", IR_FNE) \
    X(NOP, nop, "", "", 0) \
    X(NOT, alu, "i", "i", IR_NOT) \
    X(OR, alu, "i", "ii", IR_OR) \
    X(RESINFO, dimensions, "f", "ir", 0) \
    X(RET, return, "", "", 0) \
    X(RETC, return, "", "c", 0) \
    X(ROUND_NE, alu, "f", "f", IR_ROUND_EVEN) \
    X(ROUND_NI, alu, "f", "f", IR_FLOOR) \
    X(ROUND_PI, alu, "f", "f", IR_CEIL) \
    X(ROUND_Z, alu, "f", "f", IR_TRUNCATE) \
    X(RSQ, alu, "f", "f", IR_RSQ) \
    X(SAMPLE, sample, "f", "frr", 0) \
    X(SAMPLE_C, sample, "f", "frrf", 0) \
    X(SAMPLE_C_LZ, sample, "f", "frrf", 0) \
    X(SAMPLE_L, sample, "f", "frrf", 0) \
    X(SAMPLE_D, sample, "f", "frrff", 0) \
    X(SAMPLE_B, sample, "f", "frrf", 0) \
    X(SQRT, alu, "f", "f", IR_SQRT) \
    X(SWITCH, structure, "", "i", 0) \
    X(SINCOS, alu, "ff", "f", IR_SIN, IR_COS) \
    X(UDIV, alu, "ii", "ii", IR_UDIV, IR_UREM) \
    X(ULT, alu, "c", "ii", IR_ULT) \
    X(UGE, alu, "c", "ii", IR_UGE) \
    X(UMUL, alu, "ii", "ii", IR_UMUL_HIGH, IR_IMUL) \
    X(UMAD, alu, "i", "iii", IR_IMAD) \
    X(UMAX, alu, "i", "ii", IR_UMAX) \
    X(UMIN, alu, "i", "ii", IR_UMIN) \
    X(USHR, alu, "i", "ii", IR_USHR) \
    X(UTOF, alu, "f", "i", IR_UINT_TO_FLOAT) \
    X(XOR, alu, "i", "ii", IR_XOR) \
    X(DCL_RESOURCE, resource, "", "r", 0) \
    X(DCL_CONSTANT_BUFFER, resource, "", "r", 0) \
    X(DCL_SAMPLER, resource, "", "r", 0) \
    X(DCL_INDEX_RANGE, index_range, "", "r", 0) \
    X(DCL_OUTPUT_TOPOLOGY, property, "", "", 0) \
    X(DCL_INPUT_PRIMITIVE, property, "", "", 0) \
    X(DCL_MAX_OUTPUT_VERTICES, property, "", "", 0) \
    X(DCL_INPUT, nop, "", "r", 0) \
    X(DCL_INPUT_SGV, nop, "", "r", 0) \
    X(DCL_INPUT_SIV, nop, "", "r", 0) \
    X(DCL_INPUT_PS, pixel_input, "", "r", 0) \
    X(DCL_INPUT_PS_SGV, pixel_input, "", "r", 0) \
    X(DCL_INPUT_PS_SIV, pixel_input, "", "r", 0) \
    X(DCL_OUTPUT, nop, "", "r", 0) \
    X(DCL_OUTPUT_SGV, nop, "", "r", 0) \
    X(DCL_OUTPUT_SIV, nop, "", "r", 0) \
    X(DCL_TEMPS, nop, "", "", 0) \
    X(DCL_INDEXABLE_TEMP, indexable_temp, "", "", 0) \
    X(DCL_GLOBAL_FLAGS, property, "", "", 0) \
    X(RESERVED_10_0, reserved, "", "", 0) \
    X(LOD, sample, "f", "frr", 0) \
    X(GATHER4, gather, "f", "frr", 0) \
    X(SAMPLE_POS, sample_info, "f", "ri", 0) \
    X(SAMPLE_INFO, sample_info, "f", "r", 0) \
    X(RESERVED_10_1, reserved, "", "", 0) \
    X(HS_DECLS, nop, "", "", 0) \
    X(HS_CONTROL_POINT_PHASE, nop, "", "", 0) \
    X(HS_FORK_PHASE, nop, "", "", 0) \
    X(HS_JOIN_PHASE, nop, "", "", 0) \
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
    X(RCP, alu, "f", "f", IR_RCP) \
    X(F32TOF16, alu, "i", "f", IR_FLOAT_TO_HALF_BITS) \
    X(F16TOF32, alu, "f", "i", IR_HALF_BITS_TO_FLOAT) \
    X(UADDC, alu, "ii", "ii", IR_IADD, IR_CARRY) \
    X(USUBB, alu, "ii", "ii", IR_ISUB, IR_BORROW) \
    X(COUNTBITS, alu, "i", "i", IR_COUNT_BITS) \
    X(FIRSTBIT_HI, alu, "i", "i", IR_FIRSTBIT_HI) \
    X(FIRSTBIT_LO, alu, "i", "i", IR_FIRSTBIT_LO) \
    X(FIRSTBIT_SHI, alu, "i", "i", IR_FIRSTBIT_SHI) \
    X(UBFE, alu, "i", "iii", IR_UBFE) \
    X(IBFE, alu, "i", "iii", IR_SBFE) \
    X(BFI, alu, "i", "iiii", IR_BFI) \
    X(BFREV, alu, "i", "i", IR_REVERSE_BITS) \
    X(SWAPC, alu, "ff", "cff", IR_SELECT, IR_SELECT) \
    X(DCL_STREAM, nop, "", "r", 0) \
    X(DCL_FUNCTION_BODY, nop, "", "", 0) \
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
    X(IMM_ATOMIC_ALLOC, uav_counter, "i", "r", 0) \
    X(IMM_ATOMIC_CONSUME, uav_counter, "i", "r", 0) \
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
    X(DADD, alu, "d", "dd", IR_FADD) \
    X(DMAX, alu, "d", "dd", IR_FMAX) \
    X(DMIN, alu, "d", "dd", IR_FMIN) \
    X(DMUL, alu, "d", "dd", IR_FMUL) \
    X(DEQ, alu, "c", "dd", IR_FEQ) \
    X(DGE, alu, "c", "dd", IR_FGE) \
    X(DLT, alu, "c", "dd", IR_FLT) \
    X(DNE, alu, "c", "dd", IR_FNE) \
    X(DMOV, alu, "d", "d", IR_BITCAST) \
    X(DMOVC, alu, "d", "cdd", IR_SELECT) \
    X(DTOF, alu, "f", "d", IR_RESIZE_FLOAT) \
    X(FTOD, alu, "d", "f", IR_RESIZE_FLOAT) \
    X(EVAL_SNAPPED, evaluate, "f", "fi", IR_AT_OFFSET) \
    X(EVAL_SAMPLE_INDEX, evaluate, "f", "fi", IR_AT_SAMPLE) \
    X(EVAL_CENTROID, evaluate, "f", "f", IR_AT_CENTROID) \
    X(DCL_GS_INSTANCES, property, "", "", 0) \
    X(ABORT, nop, "", "", 0) \
    X(DEBUG_BREAK, nop, "", "", 0) \
    X(RESERVED_11_0, reserved, "", "", 0) \
    X(DDIV, alu, "d", "dd", IR_FDIV) \
    X(DFMA, alu, "d", "ddd", IR_FMAD) \
    X(DRCP, alu, "d", "d", IR_RCP) \
    X(MSAD, alu, "i", "iii", IR_MSAD) \
    X(DTOI, alu, "i", "d", IR_FLOAT_TO_SINT) \
    X(DTOU, alu, "i", "d", IR_FLOAT_TO_UINT) \
    X(ITOD, alu, "d", "i", IR_SINT_TO_FLOAT) \
    X(UTOD, alu, "d", "i", IR_UINT_TO_FLOAT) \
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
    X(CHECK_ACCESS_FULLY_MAPPED, alu, "c", "c", IR_BITCAST)
/* clang-format on */

enum dxbc_opcode {
#define X(name, ...) DXBC_##name,
    DXBC_OPCODES(X)
#undef X
        DXBC_OPCODE_COUNT
};
