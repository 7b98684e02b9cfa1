/* Reads LLVM's scalar instructions: binary operators, casts, comparisons, select and extractvalue. */
#include "shader/dxil/reader.h"

const struct dxil_type dxil_boolean = {DXIL_SCALAR, IR_BOOL, 1, .size = 4, .alignment = 4, .smallest = 4};

static struct ir_value *float_remainder(struct ir_builder *b, struct ir_value *x, struct ir_value *y)
{
    return IR(b, FSUB, x, IR(b, FMUL, y, IR(b, TRUNCATE, IR(b, FDIV, x, y))));
}

void dxil_read_binary(struct dxil_reader *reader, struct dxil_instruction *instruction)
{
    enum extension { NO_EXTENSION, UNSIGNED, SIGNED };
    enum { REMAINDER = 6, FAST_MATH = 1 };
    static const struct {
        uint8_t on_integers, on_floats, extension;
    } operations[] = {{IR_IADD, IR_FADD},
                      {IR_ISUB, IR_FSUB},
                      {IR_IMUL, IR_FMUL},
                      {IR_UDIV, 0, UNSIGNED},
                      {IR_SDIV, IR_FDIV, SIGNED},
                      {IR_UREM, 0, UNSIGNED},
                      {IR_SREM, IR_FDIV, SIGNED},
                      {IR_SHL},
                      {IR_USHR, 0, UNSIGNED},
                      {IR_SSHR, 0, SIGNED},
                      {IR_AND},
                      {IR_OR},
                      {IR_XOR}};
    struct ir_builder *b = &reader->builder;
    const struct dxil_value *x = dxil_take_typed_value(reader, instruction), *y = dxil_take_value(reader, instruction);
    uint64_t code = dxil_take(reader, instruction);
    bool is_float = ir_is_float(dxil_scalar(reader, x)->type);
    struct ir_value *operands[] = {x->scalar, dxil_scalar(reader, y)};

    dxil_require(reader, code < COUNT_OF(operations) && (!is_float || operations[code].on_floats),
                 "a binary operation is unknown");
    if (operations[code].extension) {
        operands[0] = dxil_extend(reader, x, operations[code].extension == SIGNED);
        operands[1] = dxil_extend(reader, y, operations[code].extension == SIGNED);
    }
    if (instruction->next == instruction->record->count || !(dxil_take(reader, instruction) & FAST_MATH))
        b->flags = IR_PRECISE;
    if (is_float && code == REMAINDER)
        dxil_define(instruction, x->type, float_remainder(b, operands[0], operands[1]));
    else
        dxil_define(instruction, x->type,
                    ir_compute(b, is_float ? operations[code].on_floats : operations[code].on_integers, operands));
}

/* Bitcasts. A minimum-precision half is held as a float, so it must be packed or unpacked. */
static struct ir_value *reinterpret(struct ir_builder *b, const struct dxil_type *type, struct ir_value *value)
{
    if (type->bits == ir_bits(type->scalar) || type->scalar == value->type)
        return ir_bitcast(b, type->scalar, value);
    return ir_convert(b, type->scalar == IR_F32 ? IR_HALF_BITS_TO_FLOAT : IR_FLOAT_TO_HALF_BITS, type->scalar, value);
}

void dxil_read_cast(struct dxil_reader *reader, struct dxil_instruction *instruction)
{
    static const uint8_t conversions[] = {IR_RESIZE_UINT,   IR_RESIZE_UINT,   IR_RESIZE_SINT,
                                          IR_FLOAT_TO_UINT, IR_FLOAT_TO_SINT, IR_UINT_TO_FLOAT,
                                          IR_SINT_TO_FLOAT, IR_RESIZE_FLOAT,  IR_RESIZE_FLOAT};
    struct ir_builder *b = &reader->builder;
    struct dxil_value *source = dxil_take_typed_value(reader, instruction);
    const struct dxil_type *type = dxil_type(reader, dxil_take(reader, instruction));
    uint64_t code = dxil_take(reader, instruction);

    if (type->kind == DXIL_POINTER) {
        *instruction->result = dxil_pointer(reader, source);
        return;
    }
    dxil_require(reader, type->kind == DXIL_SCALAR, "a cast gives neither a scalar nor a pointer");
    if (code >= COUNT_OF(conversions)) {
        dxil_define(instruction, type, reinterpret(b, type, dxil_scalar(reader, source)));
        return;
    }

    enum ir_op op = conversions[code];
    bool is_signed = op == IR_RESIZE_SINT || op == IR_SINT_TO_FLOAT;
    struct ir_value *value = dxil_extend(reader, source, is_signed);

    if (value->type == IR_BOOL)
        value = IR(b, SELECT, value, ir_uint(b, is_signed ? UINT32_MAX : 1), ir_uint(b, 0));
    value = ir_convert(b, op, type->scalar == IR_BOOL ? IR_I32 : type->scalar, value);
    dxil_define(instruction, type, type->scalar == IR_BOOL ? ir_is_set(b, IR(b, AND, value, ir_uint(b, 1))) : value);
}

/* An fcmp predicate has one bit each for equal, greater, less and unordered. */
static struct ir_value *compare_floats(struct ir_builder *b, unsigned predicate, struct ir_value *x, struct ir_value *y)
{
    enum { EQUAL = 1, GREATER = 2, LESS = 4, UNORDERED = 8, ALL = 15 };

    switch (predicate) {
    case 0:
        return ir_zero(b, IR_BOOL);
    case EQUAL:
        return IR(b, FEQ, x, y);
    case GREATER:
        return IR(b, FLT, y, x);
    case GREATER | EQUAL:
        return IR(b, FGE, x, y);
    case LESS:
        return IR(b, FLT, x, y);
    case LESS | EQUAL:
        return IR(b, FGE, y, x);
    case LESS | GREATER:
        return IR(b, OR, IR(b, FLT, x, y), IR(b, FLT, y, x));
    case LESS | GREATER | EQUAL:
        return IR(b, NOT, IR(b, OR, IR(b, IS_NAN, x), IR(b, IS_NAN, y)));
    case UNORDERED | LESS | GREATER:
        return IR(b, FNE, x, y);
    default:
        return IR(b, NOT, compare_floats(b, ALL & ~predicate, x, y));
    }
}

void dxil_read_comparison(struct dxil_reader *reader, struct dxil_instruction *instruction)
{
    enum { FLOAT_PREDICATES = 16, FIRST_INTEGER_PREDICATE = 32 };
    static const struct {
        uint8_t op;
        bool swaps;
    } comparisons[] = {{IR_IEQ},       {IR_INE},       {IR_ULT, true}, {IR_UGE}, {IR_ULT},
                       {IR_UGE, true}, {IR_SLT, true}, {IR_SGE},       {IR_SLT}, {IR_SGE, true}};
    struct ir_builder *b = &reader->builder;
    const struct dxil_value *x = dxil_take_typed_value(reader, instruction), *y = dxil_take_value(reader, instruction);
    uint64_t predicate = dxil_take(reader, instruction), index = predicate - FIRST_INTEGER_PREDICATE;

    if (predicate < FLOAT_PREDICATES) {
        dxil_define(instruction, &dxil_boolean,
                    compare_floats(b, predicate, dxil_scalar(reader, x), dxil_scalar(reader, y)));
        return;
    }
    dxil_require(reader, index < COUNT_OF(comparisons), "a comparison is unknown");

    bool is_signed = comparisons[index].op == IR_SLT || comparisons[index].op == IR_SGE;
    struct ir_value *operands[2];

    operands[comparisons[index].swaps] = dxil_extend(reader, x, is_signed);
    operands[!comparisons[index].swaps] = dxil_extend(reader, y, is_signed);
    dxil_define(instruction, &dxil_boolean, ir_compute(b, comparisons[index].op, operands));
}

void dxil_read_select(struct dxil_reader *reader, struct dxil_instruction *instruction)
{
    struct dxil_value *x = dxil_take_typed_value(reader, instruction), *y = dxil_take_value(reader, instruction);
    struct ir_value *condition = dxil_scalar(reader, dxil_take_typed_value(reader, instruction));
    struct dxil_value chosen = {.type = x->type};
    struct ir_value *first = dxil_join(reader, &chosen, x), *second = dxil_join(reader, &chosen, y);

    dxil_require(reader, first->type == second->type, "a selection has the wrong types");
    chosen.scalar = IR(&reader->builder, SELECT, condition, first, second);
    *instruction->result = chosen;
}

void dxil_read_extract(struct dxil_reader *reader, struct dxil_instruction *instruction)
{
    const struct dxil_value *structure = dxil_take_typed_value(reader, instruction);
    uint64_t index = dxil_take(reader, instruction);

    dxil_require(reader,
                 structure->kind == DXIL_IS_RESULTS && index < MIN(structure->type->count, DXIL_MAX_RESULTS) &&
                     structure->results[index],
                 "a member is taken that is not there");
    dxil_define(instruction, structure->type->members[index], structure->results[index]);
}
