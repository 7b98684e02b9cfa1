/*
 * Implements Direct3D's arithmetic where SPIR-V leaves the result undefined: oversized shift counts, division by zero,
 * out-of-range conversions and bit fields, and out-of-range array indices. (min and max, which ignore a NaN, map
 * directly to NMin and NMax.)
 */
#include "shader/passes/passes.h"

#include <math.h>

static struct ir_value *constant_like(struct ir_builder *b, const struct ir_value *like, uint64_t bits)
{
    return ir_constant(b->module, like->type, bits);
}

/* Division by zero gives all ones, for the remainder too. */
static struct ir_value *divide(struct ir_builder *b, enum ir_op op, struct ir_value *x, struct ir_value *y)
{
    struct ir_value *result = ir_compute(b, op, (struct ir_value *[]){x, IR(b, UMAX, y, constant_like(b, y, 1))});

    return IR(b, SELECT, ir_is_set(b, y), result, constant_like(b, x, UINT64_MAX));
}

/* Values out of range saturate, and NaN gives zero. */
static struct ir_value *float_to_integer(struct ir_builder *b, const struct ir_value *conversion)
{
    bool is_signed = conversion->op == IR_FLOAT_TO_SINT;
    unsigned bits = ir_bits(conversion->type) - is_signed;
    struct ir_value *x = conversion->operands[0];

    if (x->type == IR_F16)
        x = ir_convert(b, IR_RESIZE_FLOAT, IR_F32, x);

    double limit = ldexp(1, (int)bits);
    struct ir_value *clamped = IR(b, FMAX, x, ir_real(b, x->type, is_signed ? -limit : 0));
    struct ir_value *result =
        IR(b, SELECT, IR(b, FGE, x, ir_real(b, x->type, limit)), constant_like(b, conversion, bit_range(0, bits)),
           ir_convert(b, conversion->op, conversion->type, clamped));

    return is_signed ? IR(b, SELECT, IR(b, IS_NAN, x), constant_like(b, conversion, 0), result) : result;
}

/*
 * Rounds toward zero to a float that a half holds exactly, so no finite value becomes infinite. PackHalf2x16's rounding
 * mode is up to the driver, and cannot affect an exact value.
 */
static struct ir_value *truncate_to_half(struct ir_builder *b, struct ir_value *x)
{
    struct ir_value *size = IR(b, FABS, x);
    struct ir_value *cut = ir_bitcast(b, IR_F32, IR(b, AND, ir_bitcast(b, IR_I32, x), ir_uint(b, ~0u << 13)));
    struct ir_value *normal = IR(b, FCLAMP, cut, ir_float(b, -65504), ir_float(b, 65504));
    struct ir_value *denormal =
        IR(b, FMUL, IR(b, TRUNCATE, IR(b, FMUL, x, ir_float(b, 0x1p24f))), ir_float(b, 0x1p-24f));
    struct ir_value *finite = IR(b, SELECT, IR(b, FLT, size, ir_float(b, 0x1p-14f)), denormal, normal);

    return IR(b, SELECT, IR(b, FLT, size, ir_float(b, INFINITY)), finite, x);
}

static struct ir_value *float_to_half_bits(struct ir_builder *b, const struct shader_features *features,
                                           struct ir_value *x)
{
    struct ir_value *pair[] = {features->packs_toward_zero ? x : truncate_to_half(b, x), ir_float(b, 0)};

    return ir_convert(b, IR_PACK_HALVES, IR_I32, ir_construct(b, 2, pair));
}

static struct ir_value *lower_firstbit_hi(struct ir_builder *b, enum ir_op op, struct ir_value *x)
{
    struct ir_value *bit = ir_compute(b, op, &x), *none = ir_uint(b, UINT32_MAX);

    return IR(b, SELECT, IR(b, IEQ, bit, none), none, IR(b, ISUB, ir_uint(b, 31), bit));
}

/* A bit field that would extend past bit 31 is cut off there. */
static struct ir_value *extract_field(struct ir_builder *b, enum ir_op op, struct ir_value *const *operands)
{
    struct ir_value *offset = IR(b, AND, operands[1], ir_uint(b, 31));
    struct ir_value *width = IR(b, UMIN, IR(b, AND, operands[0], ir_uint(b, 31)), IR(b, ISUB, ir_uint(b, 32), offset));

    return ir_compute(b, op, (struct ir_value *[]){operands[2], offset, width});
}

static struct ir_value *insert_field(struct ir_builder *b, struct ir_value *const *operands)
{
    struct ir_value *width = IR(b, AND, operands[0], ir_uint(b, 31)), *offset = IR(b, AND, operands[1], ir_uint(b, 31));
    struct ir_value *mask = IR(b, SHL, IR(b, ISUB, IR(b, SHL, ir_uint(b, 1), width), ir_uint(b, 1)), offset);

    return IR(b, OR, IR(b, AND, IR(b, SHL, operands[2], offset), mask), IR(b, AND, operands[3], IR(b, NOT, mask)));
}

/* msad: the sum of absolute differences of the bytes, skipping those where the reference byte is zero. */
static struct ir_value *lower_msad(struct ir_builder *b, struct ir_value *const *operands)
{
    struct ir_value *sum = operands[2];

    for (uint32_t shift = 0; shift < 32; shift += 8) {
        struct ir_value *reference = IR(b, AND, IR(b, USHR, operands[0], ir_uint(b, shift)), ir_uint(b, 0xff));
        struct ir_value *source = IR(b, AND, IR(b, USHR, operands[1], ir_uint(b, shift)), ir_uint(b, 0xff));
        struct ir_value *difference = IR(b, ISUB, IR(b, UMAX, reference, source), IR(b, UMIN, reference, source));

        sum = IR(b, IADD, sum, IR(b, SELECT, ir_is_set(b, reference), difference, ir_uint(b, 0)));
    }
    return sum;
}

/* Zero times anything is zero. Radeon drivers match this pattern to their legacy multiply instruction. */
static struct ir_value *legacy_multiply(struct ir_builder *b, struct ir_value *x, struct ir_value *y)
{
    struct ir_value *zero = ir_float(b, 0);

    return IR(b, FMUL, IR(b, SELECT, IR(b, FEQ, y, zero), zero, x), IR(b, SELECT, IR(b, FEQ, x, zero), zero, y));
}

/*
 * Clamps an array index. A private array has two spare elements: out-of-range reads go to the first, which stays zero,
 * and out-of-range writes to the second.
 */
static void clamp_array_index(struct ir_builder *b, struct ir_value *access)
{
    const struct ir_array *array = access->operands[0]->array;
    struct ir_value *index = access->operands[1], *length = ir_uint(b, array->length);

    if (array->shared)
        access->operands[1] = IR(b, UMIN, index, ir_uint(b, array->length - 1));
    else if (access->op == IR_LOAD_ELEMENT)
        access->operands[1] = IR(b, UMIN, index, length);
    else
        access->operands[1] = IR(b, SELECT, IR(b, ULT, index, length), index, ir_uint(b, array->length + 1));
}

/*
 * Splitting a mad exposes its product to CSE and folding, and the driver fuses what remains. Drivers fuse nothing that
 * feeds an invariant position, though, and for doubles Direct3D requires a single rounding.
 */
static bool can_split_mad(const struct ir_builder *b, const struct ir_value *mad)
{
    enum shader_stage stage = b->module->info.stage;

    return mad->type == IR_F32 && !(mad->flags & IR_PRECISE) && (stage == SHADER_PIXEL || stage == SHADER_COMPUTE);
}

static struct ir_value *lower(struct ir_builder *b, struct ir_value *value, void *context)
{
    const struct shader_features *features = context;
    struct ir_value **operands = value->operands;

    switch (value->op) {
    case IR_SHL:
    case IR_SSHR:
    case IR_USHR:
        operands[1] = IR(b, AND, operands[1], constant_like(b, value, ir_bits(value->type) - 1));
        return NULL;
    case IR_UDIV:
    case IR_UREM:
    case IR_SDIV:
    case IR_SREM:
        return ir_is_constant(operands[1]) && operands[1]->literal ? NULL
                                                                   : divide(b, value->op, operands[0], operands[1]);
    case IR_FLOAT_TO_SINT:
    case IR_FLOAT_TO_UINT:
        return features->saturates_conversions && value->type == IR_I32 ? NULL : float_to_integer(b, value);
    case IR_FLOAT_TO_HALF_BITS:
        return float_to_half_bits(b, features, operands[0]);
    case IR_HALF_BITS_TO_FLOAT:
        return ir_extract(b, ir_convert(b, IR_UNPACK_HALVES, IR_F32X2, operands[0]), 0);
    case IR_SATURATE:
        return IR(b, FCLAMP, operands[0], ir_zero(b, value->type), ir_real(b, value->type, 1));
    case IR_RCP:
        return IR(b, FDIV, ir_real(b, value->type, 1), operands[0]);
    case IR_LEGACY_MUL:
        return legacy_multiply(b, operands[0], operands[1]);
    case IR_FMAD:
        return can_split_mad(b, value) ? IR(b, FADD, IR(b, FMUL, operands[0], operands[1]), operands[2]) : NULL;
    case IR_IMAD:
        return IR(b, IADD, IR(b, IMUL, operands[0], operands[1]), operands[2]);
    case IR_CARRY:
        return IR(b, SELECT, IR(b, ULT, IR(b, IADD, operands[0], operands[1]), operands[0]), ir_uint(b, 1),
                  ir_uint(b, 0));
    case IR_BORROW:
        return IR(b, SELECT, IR(b, ULT, operands[0], operands[1]), ir_uint(b, 1), ir_uint(b, 0));
    case IR_FIRSTBIT_HI:
    case IR_FIRSTBIT_SHI:
        return lower_firstbit_hi(b, value->op, operands[0]);
    case IR_UBFE:
    case IR_SBFE:
        return extract_field(b, value->op, operands);
    case IR_BFI:
        return insert_field(b, operands);
    case IR_MSAD:
        return lower_msad(b, operands);
    case IR_LOAD_ELEMENT:
    case IR_STORE_ELEMENT:
    case IR_ATOMIC:
        if (operands[0]->op == IR_ARRAY && !(operands[0]->array->shared && features->bounds_checks_shared_memory))
            clamp_array_index(b, value);
        return NULL;
    default:
        return NULL;
    }
}

void ir_lower_arithmetic(struct ir_module *module, const struct shader_target *target)
{
    ir_rewrite(module, lower, (void *)&target->features);
}
