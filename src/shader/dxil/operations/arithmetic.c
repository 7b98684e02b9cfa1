/* Reads DXIL's ALU operations. */
#include "shader/dxil/operations/call.h"

#include <float.h>
#include <math.h>

void dxil_call_alu(struct dxil_call *call)
{
    enum ir_op op = call->detail;
    struct ir_value *operands[4] = {0};

    for (unsigned i = 0; i < ir_operations[op].operand_count; i++) {
        operands[i] = dxil_extend(call->reader, dxil_raw_argument(call, i), op == IR_SMIN || op == IR_SMAX);
        if (op >= IR_UBFE && op <= IR_MSAD)
            operands[i] = dxil_argument_as(call, i, IR_I32);
    }
    call->results[0] = ir_compute(call->b, op, operands);
}

/* SPIR-V has only 32-bit derivatives. */
void dxil_call_derivative(struct dxil_call *call)
{
    dxil_use_derivatives(call);
    call->results[0] = ir_compute(call->b, call->detail, (struct ir_value *[]){dxil_argument_as(call, 0, IR_F32)});
}

void dxil_call_convert(struct dxil_call *call)
{
    call->results[0] = ir_convert(call->b, call->detail, call->type, dxil_argument(call, 0));
}

void dxil_call_classify(struct dxil_call *call)
{
    struct ir_builder *b = call->b;
    double lowest_normal = dxil_argument(call, 0)->type == IR_F16 ? 0x1p-14 : FLT_MIN;
    struct ir_value *size = IR(b, FABS, dxil_argument_as(call, 0, IR_F32)), *infinity = ir_float(b, INFINITY);

    call->results[0] = call->operation == DXIL_OP_IS_INFINITE ? IR(b, FEQ, size, infinity) : IR(b, FLT, size, infinity);
    if (call->operation == DXIL_OP_IS_NORMAL)
        call->results[0] = IR(b, AND, call->results[0], IR(b, FGE, size, ir_real(b, IR_F32, lowest_normal)));
}

/* A bit scan that finds nothing gives all ones, which survives the OR with 32 and loses every unsigned minimum. */
static struct ir_value *bit_operation_64(struct ir_builder *b, enum ir_op op, struct ir_value *value)
{
    struct ir_value *words = ir_bitcast(b, IR_I32X2, value), *thirty_two = ir_uint(b, 32);
    struct ir_value *low = ir_extract(b, words, 0), *high = ir_extract(b, words, 1);

    if (op == IR_FIRSTBIT_SHI) {
        struct ir_value *sign = IR(b, SSHR, high, ir_uint(b, 31));

        low = IR(b, XOR, low, sign);
        high = IR(b, XOR, high, sign);
        op = IR_FIRSTBIT_HI;
    }
    low = ir_compute(b, op, &low);
    high = ir_compute(b, op, &high);
    if (op == IR_REVERSE_BITS)
        return ir_bitcast(b, IR_I64, ir_construct(b, 2, (struct ir_value *[]){high, low}));
    if (op == IR_COUNT_BITS)
        return IR(b, IADD, low, high);
    return op == IR_FIRSTBIT_LO ? IR(b, UMIN, low, IR(b, OR, high, thirty_two))
                                : IR(b, UMIN, high, IR(b, OR, low, thirty_two));
}

/* Bit counts, scans and reversal. Vulkan has these only for 32-bit integers. */
void dxil_call_bits(struct dxil_call *call)
{
    struct ir_builder *b = call->b;
    enum ir_op op = call->detail;
    struct ir_value *value = dxil_argument(call, 0);

    if (value->type == IR_I64) {
        call->results[0] = bit_operation_64(b, op, value);
        return;
    }
    call->is_signed = op == IR_FIRSTBIT_SHI;
    value = dxil_argument_as(call, 0, IR_I32);
    value = ir_compute(b, op, &value);
    if (call->arguments[0]->type->bits == 16 && op == IR_REVERSE_BITS)
        value = IR(b, USHR, value, ir_uint(b, 16));
    else if (call->arguments[0]->type->bits == 16 && op >= IR_FIRSTBIT_HI)
        value = IR(b, SMAX, IR(b, ISUB, value, ir_uint(b, 16)), ir_uint(b, UINT32_MAX));
    call->results[0] = value;
}

void dxil_call_pair(struct dxil_call *call)
{
    static const enum ir_op seconds[] = {IR_IMUL, IR_IMUL, IR_UREM, IR_CARRY, IR_BORROW};
    struct ir_value *operands[] = {dxil_argument_as(call, 0, IR_I32), dxil_argument_as(call, 1, IR_I32)};

    call->results[0] = ir_compute(call->b, call->detail, operands);
    call->results[1] = ir_compute(call->b, seconds[call->operation - DXIL_OP_SMUL], operands);
}

void dxil_call_dot(struct dxil_call *call)
{
    unsigned count = call->detail;
    enum ir_type type = dxil_argument(call, 0)->type;
    struct ir_value *x[4], *y[4];

    for (unsigned i = 0; i < count; i++) {
        x[i] = dxil_argument_as(call, i, type);
        y[i] = dxil_argument_as(call, count + i, type);
    }
    call->results[0] = ir_dot(call->b, count, x, y);
}

/* dot2add. The sums are 32-bit. In a precise call the products are 16-bit, and may overflow. */
void dxil_call_dot2_add_half(struct dxil_call *call)
{
    struct ir_builder *b = call->b;
    enum ir_type type = b->flags & IR_PRECISE ? dxil_argument(call, 1)->type : IR_F32;
    struct ir_value *products[2];

    for (unsigned i = 0; i < 2; i++)
        products[i] = dxil_coerce(
            b, IR(b, FMUL, dxil_argument_as(call, 1 + i, type), dxil_argument_as(call, 3 + i, type)), IR_F32, false);
    call->results[0] = IR(b, FADD, IR(b, FADD, products[0], products[1]), dxil_argument_as(call, 0, IR_F32));
}

static struct ir_value *byte_of(struct ir_builder *b, struct ir_value *word, unsigned index, bool is_signed)
{
    return ir_compute(b, is_signed ? IR_SBFE : IR_UBFE,
                      (struct ir_value *[]){ir_uint(b, 8), ir_uint(b, 8 * index), word});
}

void dxil_call_packed_dot(struct dxil_call *call)
{
    struct ir_builder *b = call->b;
    struct ir_value *x = dxil_argument_as(call, 1, IR_I32), *y = dxil_argument_as(call, 2, IR_I32);

    call->results[0] = dxil_argument_as(call, 0, IR_I32);
    for (unsigned i = 0; i < 4; i++)
        call->results[0] =
            IR(b, IMAD, byte_of(b, x, i, call->detail), byte_of(b, y, i, call->detail), call->results[0]);
}

void dxil_call_double(struct dxil_call *call)
{
    struct ir_builder *b = call->b;

    if (call->operation == DXIL_OP_MAKE_DOUBLE) {
        call->results[0] = ir_bitcast(b, IR_F64, dxil_arguments_as(call, 0, 2, IR_I32));
        return;
    }

    struct ir_value *words = ir_bitcast(b, IR_I32X2, dxil_argument_as(call, 0, IR_F64));

    call->results[0] = ir_extract(b, words, 0);
    call->results[1] = ir_extract(b, words, 1);
}

void dxil_call_unpack(struct dxil_call *call)
{
    for (unsigned i = 0; i < 4; i++)
        call->results[i] = byte_of(call->b, dxil_argument_as(call, 1, IR_I32), i, dxil_constant_argument(call, 0));
}

void dxil_call_pack(struct dxil_call *call)
{
    enum { TRUNCATE, CLAMP_UNSIGNED, CLAMP_SIGNED } mode = dxil_constant_argument(call, 0);
    struct ir_builder *b = call->b;
    uint32_t lowest = mode == CLAMP_SIGNED ? (uint32_t)INT8_MIN : 0;

    call->is_signed = true;
    call->results[0] = ir_uint(b, 0);
    for (unsigned i = 0; i < 4; i++) {
        struct ir_value *value = dxil_argument_as(call, 1 + i, IR_I32);

        if (mode != TRUNCATE)
            value = IR(b, SMIN, IR(b, SMAX, value, ir_uint(b, lowest)), ir_uint(b, lowest + UINT8_MAX));
        call->results[0] = IR(b, BFI, ir_uint(b, 8), ir_uint(b, 8 * i), value, call->results[0]);
    }
}
