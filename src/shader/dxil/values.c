/* The table of values: global variables and functions, then constants, then the results of instructions. */
#include "shader/dxil/constants.h"
#include "shader/dxil/reader.h"

#include <math.h>

enum module_code { MODULE_VARIABLE = 7, MODULE_FUNCTION = 8 };

static struct dxil_value read_function_header(struct dxil_reader *reader, const struct bit_record *record,
                                              const struct bit_block *module, size_t *next_body)
{
    struct dxil_value function = {DXIL_IS_FUNCTION, dxil_type(reader, bit_operand(reader->arena, record, 0))};
    bool is_declaration = bit_operand(reader->arena, record, 2);

    if (function.type->kind == DXIL_POINTER)
        function.type = function.type->element;
    dxil_require(reader, function.type->kind == DXIL_FUNCTION, "a function has another type");
    for (; !is_declaration && !function.body; ++*next_body) {
        dxil_require(reader, *next_body < module->blocks.count, "a function has no body");
        if (module->blocks.items[*next_body]->id == DXIL_FUNCTION_BLOCK)
            function.body = module->blocks.items[*next_body];
    }
    return function;
}

void dxil_read_globals(struct dxil_reader *reader, struct bit_block *module)
{
    size_t next_body = 0;

    vector_for_each (record, &module->records) {
        if (record->code == MODULE_FUNCTION)
            arena_push(reader->arena, &reader->values, read_function_header(reader, record, module, &next_body));
        else if (record->code == MODULE_VARIABLE)
            arena_push(reader->arena, &reader->values,
                       (struct dxil_value){DXIL_IS_GLOBAL, dxil_type(reader, bit_operand(reader->arena, record, 0)),
                                           .record = record});
    }
}

int64_t dxil_signed(uint64_t operand)
{
    if (operand == 1)
        return INT64_MIN;
    return operand & 1 ? -(int64_t)(operand >> 1) : (int64_t)(operand >> 1);
}

static float half_value(uint32_t bits)
{
    int exponent = (int)(bits >> 10 & 31);
    uint32_t fraction = bits & 0x3ff;
    float size = ldexpf((float)(exponent ? fraction | 0x400 : 2 * fraction), exponent - 25);

    if (exponent == 31)
        size = fraction ? NAN : INFINITY;
    return bits & 0x8000 ? -size : size;
}

struct ir_value *dxil_scalar_constant(struct dxil_reader *reader, const struct dxil_type *type, uint64_t bits)
{
    dxil_require(reader, type->kind == DXIL_SCALAR, "a number has a type that is not a scalar");
    if (type->scalar == IR_F32 && type->bits == 16)
        return ir_float(&reader->builder, half_value(bits));
    return ir_constant(reader->module, type->scalar, bits);
}

static struct dxil_value read_constant(struct dxil_reader *reader, const struct dxil_type *type,
                                       const struct bit_record *record)
{
    struct dxil_value value = {DXIL_IS_CONSTANT, type, record->code == CONSTANT_UNDEFINED, .record = record};
    uint64_t bits = 0;

    if (type->kind != DXIL_SCALAR || record->code > CONSTANT_FLOAT)
        return value;
    if (record->code == CONSTANT_INTEGER)
        bits = dxil_signed(bit_operand(reader->arena, record, 0));
    else if (record->code == CONSTANT_FLOAT)
        bits = bit_operand(reader->arena, record, 0);
    value.kind = DXIL_IS_SCALAR;
    value.scalar = dxil_scalar_constant(reader, type, bits);
    return value;
}

void dxil_read_constants(struct dxil_reader *reader, struct bit_block *block)
{
    static const struct dxil_type word = {DXIL_SCALAR, IR_I32, 32, .size = 4, .alignment = 4, .smallest = 4};
    const struct dxil_type *type = &word;

    vector_for_each (record, &block->records) {
        if (record->code == CONSTANT_SET_TYPE)
            type = dxil_type(reader, bit_operand(reader->arena, record, 0));
        else
            arena_push(reader->arena, &reader->values, read_constant(reader, type, record));
    }
}

struct dxil_value *dxil_value(struct dxil_reader *reader, uint64_t id)
{
    dxil_require(reader, id < reader->values.count && reader->values.items[id].kind, "a value is not defined");
    return &reader->values.items[id];
}

struct ir_value *dxil_scalar(struct dxil_reader *reader, const struct dxil_value *value)
{
    dxil_require(reader, value->kind == DXIL_IS_SCALAR, "a value is not a scalar");
    return value->scalar;
}

struct ir_value *dxil_extend(struct dxil_reader *reader, const struct dxil_value *value, bool is_signed)
{
    struct ir_builder *b = &reader->builder;
    struct ir_value *scalar = dxil_scalar(reader, value);
    uint32_t bits = value->type->bits;

    if (scalar->type != IR_I32 || bits >= 32)
        return scalar;
    if (is_signed)
        return IR(b, SBFE, ir_uint(b, bits), ir_uint(b, 0), scalar);
    return IR(b, AND, scalar, ir_uint(b, bit_range(0, bits)));
}

uint64_t dxil_number(struct dxil_reader *reader, const struct dxil_value *value)
{
    dxil_require(reader, ir_is_constant(dxil_scalar(reader, value)), "a value is not a constant");
    return value->scalar->literal;
}

uint64_t dxil_member_number(struct dxil_reader *reader, const struct dxil_value *structure, uint32_t index)
{
    dxil_require(reader, structure->kind == DXIL_IS_CONSTANT, "a structure is not a constant");
    if (structure->record->code != CONSTANT_AGGREGATE)
        return 0;
    return dxil_number(reader, dxil_value(reader, bit_operand(reader->arena, structure->record, index)));
}

uint64_t dxil_take(struct dxil_reader *reader, struct dxil_instruction *instruction)
{
    return bit_operand(reader->arena, instruction->record, instruction->next++);
}

struct dxil_value *dxil_take_value(struct dxil_reader *reader, struct dxil_instruction *instruction)
{
    return dxil_value(reader, (uint32_t)(instruction->number - dxil_take(reader, instruction)));
}

struct dxil_value *dxil_take_typed_value(struct dxil_reader *reader, struct dxil_instruction *instruction)
{
    struct dxil_value *value = dxil_take_value(reader, instruction);

    instruction->next += value >= reader->values.items + instruction->number;
    return value;
}

void dxil_define(struct dxil_instruction *instruction, const struct dxil_type *type, struct ir_value *scalar)
{
    instruction->result->kind = DXIL_IS_SCALAR;
    instruction->result->type = type;
    instruction->result->scalar = scalar;
}

struct ir_value *dxil_join(struct dxil_reader *reader, struct dxil_value *joined, struct dxil_value *source)
{
    struct dxil_value from = *source;

    if (from.kind == DXIL_IS_SCALAR && joined->kind <= DXIL_IS_SCALAR) {
        joined->kind = DXIL_IS_SCALAR;
        return from.scalar;
    }
    if (from.is_undefined)
        return ir_uint(&reader->builder, 0);
    if (from.kind != DXIL_IS_HANDLE)
        from = dxil_pointer(reader, source);
    dxil_require(reader, !joined->kind || (joined->kind == from.kind && joined->array == from.array),
                 "a pointer or a handle may lead into more than one variable or range");
    joined->kind = from.kind;
    joined->array = from.array;
    joined->non_uniform |= from.non_uniform;
    return from.scalar;
}
