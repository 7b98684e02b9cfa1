/*
 * Every operation of the IR: X(name, operand count, typing, traits).
 *
 * Arithmetic is scalar, and has Direct3D's semantics until lower_arithmetic has run. Operands in [brackets] may be
 * null.
 */
#pragma once

/* clang-format off */
#define IR_OPERATIONS(X) \
    /* Values */ \
    X(CONSTANT, 0, CUSTOM, 0)                  /* literal: the bits; belongs to no block */ \
    X(PHI, IR_ANY_COUNT, SAME, IR_NO_CSE)      /* one operand for each predecessor */ \
    X(CONSTRUCT, IR_ANY_COUNT, CUSTOM, 0) \
    X(EXTRACT, 1, CUSTOM, 0)                   /* literal: the component */ \
    X(SELECT, 3, CUSTOM, 0) \
    X(BITCAST, 1, CUSTOM, 0) \
    /* Conversions, to the result's type */ \
    X(FLOAT_TO_SINT, 1, CUSTOM, 0) \
    X(FLOAT_TO_UINT, 1, CUSTOM, 0) \
    X(SINT_TO_FLOAT, 1, CUSTOM, 0) \
    X(UINT_TO_FLOAT, 1, CUSTOM, 0) \
    X(RESIZE_FLOAT, 1, CUSTOM, 0) \
    X(RESIZE_SINT, 1, CUSTOM, 0) \
    X(RESIZE_UINT, 1, CUSTOM, 0) \
    X(FLOAT_TO_HALF_BITS, 1, CUSTOM, 0) \
    X(HALF_BITS_TO_FLOAT, 1, CUSTOM, 0) \
    X(PACK_HALVES, 1, CUSTOM, 0) \
    X(UNPACK_HALVES, 1, CUSTOM, 0) \
    /* Floating point */ \
    X(FADD, 2, FLOAT, 0) \
    X(FSUB, 2, FLOAT, 0) \
    X(FMUL, 2, FLOAT, 0) \
    X(FDIV, 2, FLOAT, 0) \
    X(FMAD, 3, FLOAT, 0) \
    X(FNEG, 1, FLOAT, 0) \
    X(FABS, 1, FLOAT, 0) \
    X(FMIN, 2, FLOAT, 0) \
    X(FMAX, 2, FLOAT, 0) \
    X(FCLAMP, 3, FLOAT, 0) \
    X(SATURATE, 1, FLOAT, 0) \
    X(LEGACY_MUL, 2, FLOAT, 0)                 /* zero times anything is zero */ \
    X(RCP, 1, FLOAT, 0) \
    X(RSQ, 1, FLOAT, 0) \
    X(SQRT, 1, FLOAT, 0) \
    X(EXP2, 1, FLOAT, 0) \
    X(LOG2, 1, FLOAT, 0) \
    X(SIN, 1, FLOAT, 0) \
    X(COS, 1, FLOAT, 0) \
    X(TAN, 1, FLOAT, 0) \
    X(ASIN, 1, FLOAT, 0) \
    X(ACOS, 1, FLOAT, 0) \
    X(ATAN, 1, FLOAT, 0) \
    X(SINH, 1, FLOAT, 0) \
    X(COSH, 1, FLOAT, 0) \
    X(TANH, 1, FLOAT, 0) \
    X(FRACT, 1, FLOAT, 0) \
    X(ROUND_EVEN, 1, FLOAT, 0) \
    X(FLOOR, 1, FLOAT, 0) \
    X(CEIL, 1, FLOAT, 0) \
    X(TRUNCATE, 1, FLOAT, 0) \
    X(DDX_COARSE, 1, FLOAT, IR_NO_CSE) \
    X(DDY_COARSE, 1, FLOAT, IR_NO_CSE) \
    X(DDX_FINE, 1, FLOAT, IR_NO_CSE) \
    X(DDY_FINE, 1, FLOAT, IR_NO_CSE) \
    X(FEQ, 2, COMPARE, 0) \
    X(FNE, 2, COMPARE, 0)                      /* the only comparison that is true of NaN */ \
    X(FLT, 2, COMPARE, 0) \
    X(FGE, 2, COMPARE, 0) \
    X(IS_NAN, 1, COMPARE, 0) \
    /* Integers; the bitwise operations and the tests for equality take booleans too */ \
    X(IADD, 2, INTEGER, 0) \
    X(ISUB, 2, INTEGER, 0) \
    X(IMUL, 2, INTEGER, 0) \
    X(IMAD, 3, INTEGER, 0) \
    X(INEG, 1, INTEGER, 0) \
    X(SMUL_HIGH, 2, INTEGER, 0) \
    X(UMUL_HIGH, 2, INTEGER, 0) \
    X(UDIV, 2, INTEGER, 0) \
    X(UREM, 2, INTEGER, 0) \
    X(SDIV, 2, INTEGER, 0) \
    X(SREM, 2, INTEGER, 0) \
    X(CARRY, 2, INTEGER, 0) \
    X(BORROW, 2, INTEGER, 0) \
    X(SMIN, 2, INTEGER, 0) \
    X(SMAX, 2, INTEGER, 0) \
    X(UMIN, 2, INTEGER, 0) \
    X(UMAX, 2, INTEGER, 0) \
    X(AND, 2, INTEGER, 0) \
    X(OR, 2, INTEGER, 0) \
    X(XOR, 2, INTEGER, 0) \
    X(NOT, 1, INTEGER, 0) \
    X(SHL, 2, INTEGER, 0) \
    X(SSHR, 2, INTEGER, 0) \
    X(USHR, 2, INTEGER, 0) \
    X(COUNT_BITS, 1, INTEGER, 0) \
    X(REVERSE_BITS, 1, INTEGER, 0) \
    X(FIRSTBIT_LO, 1, INTEGER, 0) \
    X(FIRSTBIT_HI, 1, INTEGER, 0)              /* counted from the MSB; from the LSB once lowered */ \
    X(FIRSTBIT_SHI,       1, INTEGER, 0) \
    X(UBFE, 3, INTEGER, 0)                     /* width, offset, value; reversed once lowered */ \
    X(SBFE, 3, INTEGER, 0) \
    X(BFI, 4, INTEGER, 0)                      /* width, offset, the bits to insert, the base */ \
    X(MSAD, 3, INTEGER, 0) \
    X(IEQ, 2, COMPARE, 0) \
    X(INE, 2, COMPARE, 0) \
    X(SLT, 2, COMPARE, 0) \
    X(SGE, 2, COMPARE, 0) \
    X(ULT, 2, COMPARE, 0) \
    X(UGE, 2, COMPARE, 0) \
    /* Variables, which mem2reg removes, and arrays, which stay */ \
    X(LOAD, 0, CUSTOM, IR_NO_CSE) \
    X(STORE, 1, CUSTOM, IR_EFFECT) \
    X(ARRAY, 0, CUSTOM, 0) \
    X(LOAD_ELEMENT, 2, CUSTOM, IR_NO_CSE)      /* array, index */ \
    X(STORE_ELEMENT, 3, CUSTOM, IR_EFFECT)     /* array, index, value */ \
    /* Signature registers, which lower_inputs and lower_outputs turn into varyings and built-ins; see ir_slot */ \
    X(READ_REGISTER, 3, CUSTOM, IR_NO_CSE)     /* index within the slot's range, [vertex], [where to interpolate] */ \
    X(WRITE_REGISTER, 2, CUSTOM, IR_EFFECT)    /* index within the slot's range, value */ \
    X(COMMIT_REGISTERS, 0, CUSTOM, IR_EFFECT)  /* stores the registers of the slot's file and stream */ \
    X(LOAD_VARYING, 2, CUSTOM, 0)              /* [vertex], [where to interpolate] */ \
    X(STORE_VARYING, 2, CUSTOM, IR_EFFECT)     /* [vertex], value */ \
    X(LOAD_BUILTIN, 2, CUSTOM, 0)              /* [vertex or element], [where to interpolate] */ \
    X(STORE_BUILTIN, 2, CUSTOM, IR_EFFECT)     /* [vertex or element], value */ \
    X(CAPTURE, 1, CUSTOM, IR_EFFECT)           /* stream output */ \
    /* Bindings, before and after lower_bindings */ \
    X(HANDLE, 1, CUSTOM, 0)                    /* index within the resource's range */ \
    X(LOAD_ROW, 2, CUSTOM, 0)                  /* constant buffer, index of a 16-byte row */ \
    X(UAV_COUNTER, 1, CUSTOM, IR_EFFECT)       /* UAV; literal: the step; 1 gives the old count, -1 the new */ \
    X(SPEC_KEY, 0, CUSTOM, 0)                  /* literal: the word of the specialisation key */ \
    X(RASTER_SAMPLES, 0, CUSTOM, 0) \
    X(VIEW, 0, CUSTOM, 0)                      /* SHADER_VIEW() */ \
    X(DESCRIPTOR, 1, CUSTOM, 0)                /* index in the bindless array */ \
    X(ADDRESS, 1, CUSTOM, 0)                   /* two words; literal: whether the memory may be written */ \
    X(PUSH_CONSTANT, 1, CUSTOM, 0)             /* index of the word */ \
    X(SPEC_CONSTANT, 0, CUSTOM, 0)             /* literal: the specialisation constant's id */ \
    /* Raw buffers */ \
    X(LOAD_BUFFER, 2, CUSTOM, IR_NO_CSE)       /* buffer, byte offset; once lowered, an index, and a layout */ \
    X(STORE_BUFFER, 3, CUSTOM, IR_EFFECT)      /* as LOAD_BUFFER, then the value */ \
    X(BUFFER_SIZE, 1, CUSTOM, 0)               /* in bytes */ \
    X(ATOMIC, 4, CUSTOM, IR_EFFECT)            /* memory or image, address, value, [expected]; literal: ir_atomic */ \
    /* Images and typed buffers; the operands are those of ir_image_operand */ \
    X(SAMPLE, IR_IMAGE_OPERANDS, CUSTOM, IR_NO_CSE) \
    X(GATHER, IR_IMAGE_OPERANDS, CUSTOM, IR_NO_CSE) /* literal: the channel */ \
    X(LOAD_TEXEL, IR_IMAGE_OPERANDS, CUSTOM, IR_NO_CSE) \
    X(STORE_TEXEL, IR_IMAGE_OPERANDS, CUSTOM, IR_EFFECT) \
    X(QUERY_LOD, IR_IMAGE_OPERANDS, CUSTOM, IR_NO_CSE) /* clamped and unclamped */ \
    X(IS_RESIDENT, 1, CUSTOM, 0)               /* a read that has the flag IR_SPARSE */ \
    X(IMAGE_SIZE, 2, CUSTOM, 0)                /* image, [level] */ \
    X(IMAGE_LEVELS, 1, CUSTOM, 0) \
    X(IMAGE_SAMPLES, 1, CUSTOM, 0) \
    /* Wave and quad operations */ \
    X(IS_HELPER, 0, CUSTOM, IR_NO_CSE) \
    X(WAVE_ELECT, 0, CUSTOM, IR_NO_CSE) \
    X(WAVE_ANY, 1, SAME, IR_NO_CSE) \
    X(WAVE_BALLOT, 1, CUSTOM, IR_NO_CSE) \
    X(WAVE_COUNT, 1, CUSTOM, IR_NO_CSE)        /* a ballot; literal: whether to count only the lower lanes */ \
    X(WAVE_FIND_LSB, 1, CUSTOM, IR_NO_CSE)     /* a ballot */ \
    X(WAVE_READ, 2, CUSTOM, IR_NO_CSE)         /* value, lane */ \
    X(WAVE_READ_FIRST, 1, SAME, IR_NO_CSE) \
    X(WAVE_REDUCE, 1, SAME, IR_NO_CSE)         /* literal: the ir_op */ \
    X(WAVE_PREFIX, 1, SAME, IR_NO_CSE) \
    X(QUAD_READ, 2, CUSTOM, IR_NO_CSE)         /* value, lane */ \
    X(QUAD_SWAP, 2, CUSTOM, IR_NO_CSE)         /* value, direction */ \
    /* Side effects */ \
    X(DISCARD, 0, CUSTOM, IR_EFFECT)           /* demotes the lane to a helper */ \
    X(EMIT_VERTEX, 0, CUSTOM, IR_EFFECT)       /* slot: the stream */ \
    X(END_PRIMITIVE, 0, CUSTOM, IR_EFFECT) \
    X(BARRIER, 0, CUSTOM, IR_EFFECT)           /* literal: ir_barrier */ \
    /* Terminators */ \
    X(JUMP, 0, CUSTOM, IR_EFFECT | IR_TERMINATOR) \
    X(BRANCH, 1, CUSTOM, IR_EFFECT | IR_TERMINATOR) /* to the first successor if true */ \
    X(SWITCH, 1, CUSTOM, IR_EFFECT | IR_TERMINATOR) /* the first successor is the default */ \
    X(RETURN, 0, CUSTOM, IR_EFFECT | IR_TERMINATOR) \
    X(UNREACHABLE, 0, CUSTOM, IR_EFFECT | IR_TERMINATOR)
/* clang-format on */

enum ir_op {
#define X(name, count, typing, traits) IR_##name,
    IR_OPERATIONS(X)
#undef X
        IR_OP_COUNT
};

/* Except with IR_TYPING_CUSTOM, all operands have one type. The result has that type too, or is a comparison's bool. */
enum ir_typing { IR_TYPING_CUSTOM, IR_TYPING_SAME, IR_TYPING_FLOAT, IR_TYPING_INTEGER, IR_TYPING_COMPARE };

enum ir_trait {
    IR_NO_CSE = 1, /* the result depends on more than the operands, so CSE skips it */
    IR_EFFECT = 2, /* neither CSE nor dead code elimination removes it */
    IR_TERMINATOR = 4,
};

enum { IR_ANY_COUNT = 0xff };

enum ir_image_operand {
    IR_IMAGE,
    IR_SAMPLER,
    IR_COORDINATES,
    IR_REFERENCE_DEPTH,
    IR_TEXEL, /* the value to store */
    IR_BIAS,
    IR_LOD,
    IR_GRADIENT_X,
    IR_GRADIENT_Y,
    IR_OFFSET,
    IR_SAMPLE_NUMBER,
    IR_MIN_LOD,
    IR_IMAGE_OPERANDS,
};

struct ir_operation {
    const char *name;
    unsigned char operand_count, typing, traits;
};

extern const struct ir_operation ir_operations[IR_OP_COUNT];
