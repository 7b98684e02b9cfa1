/*
 * The DXIL operations that are implemented: X(opcode, name, handler, the stages that allow it, detail).
 * The detail goes to dxil_call_<handler>; for `alu` it is the result's ir_op.
 */
#pragma once

/* clang-format off */
#define DXIL_OPERATIONS(X) \
    X(4, LOAD_INPUT, load_input, ALL, IR_INPUTS) \
    X(5, STORE_OUTPUT, store_output, ALL, IR_OUTPUTS) \
    X(6, FABS, alu, ALL, IR_FABS) \
    X(7, SATURATE, alu, ALL, IR_SATURATE) \
    X(8, IS_NAN, alu, ALL, IR_IS_NAN) \
    X(9, IS_INFINITE, classify, ALL, 0) \
    X(10, IS_FINITE, classify, ALL, 0) \
    X(11, IS_NORMAL, classify, ALL, 0) \
    X(12, COS, alu, ALL, IR_COS) \
    X(13, SIN, alu, ALL, IR_SIN) \
    X(14, TAN, alu, ALL, IR_TAN) \
    X(15, ACOS, alu, ALL, IR_ACOS) \
    X(16, ASIN, alu, ALL, IR_ASIN) \
    X(17, ATAN, alu, ALL, IR_ATAN) \
    X(18, COSH, alu, ALL, IR_COSH) \
    X(19, SINH, alu, ALL, IR_SINH) \
    X(20, TANH, alu, ALL, IR_TANH) \
    X(21, EXP, alu, ALL, IR_EXP2) \
    X(22, FRACT, alu, ALL, IR_FRACT) \
    X(23, LOG, alu, ALL, IR_LOG2) \
    X(24, SQRT, alu, ALL, IR_SQRT) \
    X(25, RSQ, alu, ALL, IR_RSQ) \
    X(26, ROUND_EVEN, alu, ALL, IR_ROUND_EVEN) \
    X(27, FLOOR, alu, ALL, IR_FLOOR) \
    X(28, CEIL, alu, ALL, IR_CEIL) \
    X(29, TRUNCATE, alu, ALL, IR_TRUNCATE) \
    X(30, REVERSE_BITS, bits, ALL, IR_REVERSE_BITS) \
    X(31, COUNT_BITS, bits, ALL, IR_COUNT_BITS) \
    X(32, FIRSTBIT_LO, bits, ALL, IR_FIRSTBIT_LO) \
    X(33, FIRSTBIT_HI, bits, ALL, IR_FIRSTBIT_HI) \
    X(34, FIRSTBIT_SHI, bits, ALL, IR_FIRSTBIT_SHI) \
    X(35, FMAX, alu, ALL, IR_FMAX) \
    X(36, FMIN, alu, ALL, IR_FMIN) \
    X(37, SMAX, alu, ALL, IR_SMAX) \
    X(38, SMIN, alu, ALL, IR_SMIN) \
    X(39, UMAX, alu, ALL, IR_UMAX) \
    X(40, UMIN, alu, ALL, IR_UMIN) \
    X(41, SMUL, pair, ALL, IR_SMUL_HIGH) \
    X(42, UMUL, pair, ALL, IR_UMUL_HIGH) \
    X(43, UDIV, pair, ALL, IR_UDIV) \
    X(44, ADD_WITH_CARRY, pair, ALL, IR_IADD) \
    X(45, SUBTRACT_WITH_BORROW, pair, ALL, IR_ISUB) \
    X(46, FMAD, alu, ALL, IR_FMAD) \
    X(47, FMA, alu, ALL, IR_FMAD) \
    X(48, SMAD, alu, ALL, IR_IMAD) \
    X(49, UMAD, alu, ALL, IR_IMAD) \
    X(50, MSAD, alu, ALL, IR_MSAD) \
    X(51, SBFE, alu, ALL, IR_SBFE) \
    X(52, UBFE, alu, ALL, IR_UBFE) \
    X(53, BFI, alu, ALL, IR_BFI) \
    X(54, DOT2, dot, ALL, 2) \
    X(55, DOT3, dot, ALL, 3) \
    X(56, DOT4, dot, ALL, 4) \
    X(57, CREATE_HANDLE, handle, ALL, 0) \
    X(58, LOAD_CONSTANT, load_constant, ALL, 0) \
    X(59, LOAD_ROW, load_row, ALL, 0) \
    X(60, SAMPLE, sample, QUADS, 0) \
    X(61, SAMPLE_BIAS, sample, QUADS, 0) \
    X(62, SAMPLE_LEVEL, sample, ALL, 0) \
    X(63, SAMPLE_GRADIENTS, sample, ALL, 0) \
    X(64, SAMPLE_COMPARE, sample, QUADS, 0) \
    X(65, SAMPLE_COMPARE_ZERO, sample, ALL, 0) \
    X(66, LOAD_TEXTURE, load_texture, ALL, 0) \
    X(67, STORE_TEXTURE, store_texture, ALL, 0) \
    X(68, LOAD_BUFFER, load_buffer, ALL, 0) \
    X(69, STORE_BUFFER, store_buffer, ALL, 0) \
    X(70, UPDATE_COUNTER, update_counter, ALL, 0) \
    X(71, IS_MAPPED, is_mapped, ALL, 0) \
    X(72, DIMENSIONS, dimensions, ALL, 0) \
    X(73, GATHER, gather, ALL, 0) \
    X(74, GATHER_COMPARE, gather, ALL, 0) \
    X(75, TEXTURE_SAMPLE_POSITION, sample_position, ALL, 0) \
    X(76, TARGET_SAMPLE_POSITION, sample_position, PIXEL, 0) \
    X(77, TARGET_SAMPLES, sample_position, PIXEL, 0) \
    X(78, ATOMIC, atomic, ALL, 0) \
    X(79, COMPARE_EXCHANGE, atomic, ALL, 0) \
    X(80, BARRIER, barrier, ALL, 0) \
    X(81, CALCULATE_LOD, calculate_lod, QUADS, 0) \
    X(82, DISCARD, discard, PIXEL, 0) \
    X(83, DDX_COARSE, derivative, QUADS, IR_DDX_COARSE) \
    X(84, DDY_COARSE, derivative, QUADS, IR_DDY_COARSE) \
    X(85, DDX_FINE, derivative, QUADS, IR_DDX_FINE) \
    X(86, DDY_FINE, derivative, QUADS, IR_DDY_FINE) \
    X(87, EVALUATE_SNAPPED, evaluate, PIXEL, IR_AT_OFFSET) \
    X(88, EVALUATE_AT_SAMPLE, evaluate, PIXEL, IR_AT_SAMPLE) \
    X(89, EVALUATE_CENTROID, evaluate, PIXEL, IR_AT_CENTROID) \
    X(90, SAMPLE_INDEX, builtin, PIXEL, IR_SAMPLE_INDEX) \
    X(91, COVERAGE, builtin, PIXEL, IR_COVERAGE) \
    X(92, INNER_COVERAGE, builtin, PIXEL, IR_FULLY_COVERED) \
    X(93, THREAD, builtin, COMPUTE, IR_GLOBAL_THREAD) \
    X(94, GROUP, builtin, COMPUTE, IR_GROUP) \
    X(95, THREAD_IN_GROUP, builtin, COMPUTE, IR_LOCAL_THREAD) \
    X(96, THREAD_INDEX, builtin, COMPUTE, IR_LOCAL_THREAD_INDEX) \
    X(97, EMIT, emit, GEOMETRY, 0) \
    X(98, CUT, emit, GEOMETRY, 0) \
    X(99, EMIT_THEN_CUT, emit, GEOMETRY, 0) \
    X(100, GEOMETRY_INSTANCE, builtin, GEOMETRY, IR_INVOCATION_ID) \
    X(101, MAKE_DOUBLE, double, ALL, 0) \
    X(102, SPLIT_DOUBLE, double, ALL, 0) \
    X(103, LOAD_CONTROL_POINT, load_input, HULL, IR_OUTPUTS) \
    X(104, LOAD_PATCH_CONSTANT, load_input, PATCHES, IR_PATCH_CONSTANTS) \
    X(105, DOMAIN_POINT, builtin, DOMAIN, IR_DOMAIN_POINT) \
    X(106, STORE_PATCH_CONSTANT, store_output, HULL, IR_PATCH_CONSTANTS) \
    X(107, CONTROL_POINT_ID, builtin, HULL, IR_INVOCATION_ID) \
    X(108, PRIMITIVE_ID, builtin, PRIMITIVES, IR_PRIMITIVE_ID) \
    X(109, CYCLE_COUNTER, cycle_counter, ALL, 0) \
    X(110, IS_FIRST_LANE, first_lane, ALL, 0) \
    X(111, LANE, builtin, ALL, IR_LANE) \
    X(112, LANE_COUNT, builtin, ALL, IR_LANE_COUNT) \
    X(113, ANY_TRUE, vote, ALL, 0) \
    X(114, ALL_TRUE, vote, ALL, 0) \
    X(115, ALL_EQUAL, vote, ALL, 0) \
    X(116, BALLOT, ballot, ALL, 0) \
    X(117, READ_LANE, read_lane, ALL, IR_WAVE_READ) \
    X(118, READ_FIRST_LANE, first_lane, ALL, 0) \
    X(119, REDUCE, reduce, ALL, 0) \
    X(120, REDUCE_BITS, reduce, ALL, 0) \
    X(121, PREFIX, reduce, ALL, 0) \
    X(122, QUAD_READ, read_lane, QUADS, IR_QUAD_READ) \
    X(123, QUAD_SWAP, read_lane, QUADS, IR_QUAD_SWAP) \
    X(124, BITS_TO_HALF, convert, ALL, IR_BITCAST) \
    X(125, HALF_TO_BITS, convert, ALL, IR_BITCAST) \
    X(126, BITS_TO_FLOAT, convert, ALL, IR_BITCAST) \
    X(127, FLOAT_TO_BITS, convert, ALL, IR_BITCAST) \
    X(128, BITS_TO_DOUBLE, convert, ALL, IR_BITCAST) \
    X(129, DOUBLE_TO_BITS, convert, ALL, IR_BITCAST) \
    X(130, PACK_HALF, convert, ALL, IR_FLOAT_TO_HALF_BITS) \
    X(131, UNPACK_HALF, convert, ALL, IR_HALF_BITS_TO_FLOAT) \
    X(132, DOUBLE_TO_FLOAT, convert, ALL, IR_RESIZE_FLOAT) \
    X(133, DOUBLE_TO_SINT, convert, ALL, IR_FLOAT_TO_SINT) \
    X(134, DOUBLE_TO_UINT, convert, ALL, IR_FLOAT_TO_UINT) \
    X(135, COUNT_LANES, ballot, ALL, 0) \
    X(136, COUNT_EARLIER_LANES, ballot, ALL, 0) \
    X(137, ATTRIBUTE_AT_VERTEX, evaluate, PIXEL, IR_AT_VERTEX) \
    X(138, VIEW, view, GRAPHICS, 0) \
    X(139, LOAD_RAW, load_buffer, ALL, 0) \
    X(140, STORE_RAW, store_buffer, ALL, 0) \
    X(162, DOT2_ADD_HALVES, dot2_add_half, ALL, 0) \
    X(163, DOT4_ADD_SIGNED, packed_dot, ALL, true) \
    X(164, DOT4_ADD_UNSIGNED, packed_dot, ALL, false) \
    X(165, MATCH, match, ALL, 0) \
    X(166, PARTITIONED_PREFIX, partitioned, ALL, 0) \
    X(167, PARTITIONED_COUNT, partitioned, ALL, 0) \
    X(216, ANNOTATE_HANDLE, annotate, ALL, 0) \
    X(217, HANDLE_FROM_BINDING, handle, ALL, 0) \
    X(218, HANDLE_FROM_HEAP, handle, ALL, 0) \
    X(219, UNPACK_BYTES, unpack, ALL, 0) \
    X(220, PACK_BYTES, pack, ALL, 0) \
    X(221, IS_HELPER, is_helper, ALL, 0)
/* clang-format on */

enum dxil_operation {
#define X(number, name, ...) DXIL_OP_##name = (number),
    DXIL_OPERATIONS(X)
#undef X
        DXIL_OPERATION_LIMIT
};
