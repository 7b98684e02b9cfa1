/*
 * Reads allocas, global variables and the instructions on pointers. Each variable becomes an array of integers as wide
 * as its smallest scalar, and a pointer is an index into that array, so pointer casts are no-ops.
 */
#include "shader/dxil/constants.h"
#include "shader/dxil/reader.h"

enum { MAX_ELEMENTS = 65000, MAX_NESTING = 32, SHARED_SPACE = 3 };

static uint32_t unit_of(const struct ir_array *array)
{
    return ir_bits(array->type) / 8;
}

static enum ir_type integer_of_size(uint32_t size)
{
    return size == 2 ? IR_I16 : size == 8 ? IR_I64 : IR_I32;
}

static struct dxil_value create_variable(struct dxil_reader *reader, const struct dxil_type *type)
{
    uint32_t unit = type->smallest ? type->smallest : 4;

    if (type->size / unit > MAX_ELEMENTS)
        dxil_unsupported(reader, "a variable of %u bytes is too large", type->size);
    return (struct dxil_value){DXIL_IS_POINTER, type, .scalar = ir_uint(&reader->builder, 0),
                               .array =
                                   ir_create_array(reader->module, integer_of_size(unit), MAX(type->size / unit, 1))};
}

static void fill_scalar(struct dxil_reader *reader, struct ir_array *array, uint64_t offset,
                        const struct ir_value *value)
{
    uint32_t unit = unit_of(array);

    for (uint32_t at = 0; 8 * at < ir_bits(value->type) && (offset + at) / unit < array->length; at += unit)
        array->contents[(offset + at) / unit] = ir_constant(reader->module, array->type, value->literal >> 8 * at);
}

/* Flattens an initialiser into `array`. The layout follows the variable's `type`; a constant of another is refused. */
static void fill(struct dxil_reader *reader, struct ir_array *array, uint64_t offset, const struct dxil_type *type,
                 const struct dxil_value *constant, unsigned nesting)
{
    dxil_require(reader, constant->type == type && nesting < MAX_NESTING, "a variable's contents have another type");
    if (constant->kind == DXIL_IS_SCALAR)
        fill_scalar(reader, array, offset, constant->scalar);
    if (constant->kind != DXIL_IS_CONSTANT || (type->kind != DXIL_ARRAY && type->kind != DXIL_STRUCTURE) || !type->size)
        return;
    for (uint32_t i = 0; i < MIN(type->count, constant->record->count); i++) {
        const struct dxil_type *part = type->kind == DXIL_ARRAY ? type->element : type->members[i];
        uint64_t at = offset + (type->kind == DXIL_ARRAY ? (uint64_t)i * part->size : type->offsets[i]);

        if (constant->record->code == CONSTANT_DATA)
            fill_scalar(reader, array, at, dxil_scalar_constant(reader, part, constant->record->operands[i]));
        else
            fill(reader, array, at, part, dxil_value(reader, constant->record->operands[i]), nesting + 1);
    }
}

static struct dxil_value create_global(struct dxil_reader *reader, const struct dxil_value *global)
{
    enum { EXPLICIT_TYPE = 2 };
    uint64_t flags = bit_operand(reader->arena, global->record, 1),
             contents = bit_operand(reader->arena, global->record, 2);
    struct dxil_value pointer = create_variable(reader, global->type);
    struct ir_array *array = pointer.array;

    dxil_require(reader, flags & EXPLICIT_TYPE, "a global variable has no type of its own");
    array->shared = flags >> 2 == SHARED_SPACE;
    dxil_require(reader, !array->shared || reader->module->info.stage == SHADER_COMPUTE,
                 "this stage has no shared memory");
    if (contents && !array->shared) {
        array->contents = ARENA_ARRAY(reader->arena, struct ir_value *, array->length);
        for (uint32_t i = 0; i < array->length; i++)
            array->contents[i] = ir_zero(&reader->builder, array->type);
        fill(reader, array, 0, global->type, dxil_value(reader, contents - 1), 0);
    }
    return pointer;
}

/*
 * Applies one getelementptr index. The first steps over whole objects; each later one selects a member or an element.
 */
static void apply_gep_index(struct dxil_reader *reader, struct dxil_value *pointer, const struct dxil_value *index,
                            bool is_first)
{
    struct ir_builder *b = &reader->builder;
    const struct dxil_type *type = pointer->type;
    struct ir_value *count = ir_convert(b, IR_RESIZE_SINT, IR_I32, dxil_extend(reader, index, true));
    uint32_t size;

    if (!is_first && type->kind == DXIL_STRUCTURE) {
        uint64_t member = dxil_number(reader, index);

        dxil_require(reader, member < type->count, "a pointer leads to a member that is not there");
        pointer->type = type->members[member];
        size = type->offsets[member];
        count = ir_uint(b, 1);
    } else {
        dxil_require(reader, is_first || type->kind == DXIL_ARRAY, "a pointer leads into a scalar");
        pointer->type = is_first ? type : type->element;
        size = pointer->type->size;
    }
    if (size % unit_of(pointer->array))
        dxil_unsupported(reader, "a pointer into part of a scalar is not implemented");
    pointer->scalar = IR(b, IADD, pointer->scalar, IR(b, IMUL, count, ir_uint(b, size / unit_of(pointer->array))));
}

static struct dxil_value resolve(struct dxil_reader *reader, struct dxil_value *value, unsigned nesting)
{
    if (value->kind == DXIL_IS_GLOBAL)
        *value = create_global(reader, value);
    if (value->kind == DXIL_IS_POINTER)
        return *value;
    dxil_require(reader, value->kind == DXIL_IS_CONSTANT && nesting < MAX_NESTING, "a value is not a pointer");

    const struct bit_record *record = value->record;

    dxil_require(reader,
                 record->code == CONSTANT_CAST || record->code == CONSTANT_GEP || record->code == CONSTANT_INBOUNDS_GEP,
                 "a pointer leads nowhere");

    struct dxil_value pointer = resolve(reader, dxil_value(reader, bit_operand(reader->arena, record, 2)), nesting + 1);

    if (record->code != CONSTANT_CAST)
        pointer.type = dxil_type(reader, record->operands[0]);
    for (uint32_t i = 4; i < record->count; i += 2)
        apply_gep_index(reader, &pointer, dxil_value(reader, record->operands[i]), i == 4);
    return pointer;
}

struct dxil_value dxil_pointer(struct dxil_reader *reader, struct dxil_value *value)
{
    return resolve(reader, value, 0);
}

static struct dxil_value take_pointer(struct dxil_reader *reader, struct dxil_instruction *instruction)
{
    return dxil_pointer(reader, dxil_take_typed_value(reader, instruction));
}

void dxil_read_alloca(struct dxil_reader *reader, struct dxil_instruction *instruction)
{
    const struct dxil_type *type = dxil_type(reader, dxil_take(reader, instruction));

    if (dxil_number(reader, dxil_value(reader, bit_operand(reader->arena, instruction->record, 2))) != 1)
        dxil_unsupported(reader, "allocating several objects at once is not implemented");
    *instruction->result = create_variable(reader, type);
}

void dxil_read_gep(struct dxil_reader *reader, struct dxil_instruction *instruction)
{
    instruction->next = 1;

    const struct dxil_type *type = dxil_type(reader, dxil_take(reader, instruction));
    struct dxil_value pointer = take_pointer(reader, instruction);

    pointer.type = type;
    for (bool is_first = true; instruction->next < instruction->record->count; is_first = false)
        apply_gep_index(reader, &pointer, dxil_take_typed_value(reader, instruction), is_first);
    *instruction->result = pointer;
}

/* The vector of array elements that one scalar of `type` occupies. */
static enum ir_type footprint(struct dxil_reader *reader, const struct dxil_value *pointer,
                              const struct dxil_type *type)
{
    if (type->kind != DXIL_SCALAR || type->size < unit_of(pointer->array))
        dxil_unsupported(reader, "an access to more than a scalar, or to part of one, is not implemented");
    return ir_vector_type(pointer->array->type, type->size / unit_of(pointer->array));
}

void dxil_read_load(struct dxil_reader *reader, struct dxil_instruction *instruction)
{
    struct ir_builder *b = &reader->builder;
    struct dxil_value pointer = take_pointer(reader, instruction);
    const struct dxil_type *type = dxil_type(reader, dxil_take(reader, instruction));
    unsigned count = ir_length(footprint(reader, &pointer, type));
    struct ir_value *parts[4];

    for (unsigned i = 0; i < count; i++)
        parts[i] = ir_load_element(b, pointer.array, IR(b, IADD, pointer.scalar, ir_uint(b, i)));

    struct ir_value *value =
        ir_bitcast(b, type->scalar == IR_BOOL ? IR_I32 : type->scalar, ir_construct(b, count, parts));

    dxil_define(instruction, type, type->scalar == IR_BOOL ? ir_is_set(b, value) : value);
}

void dxil_read_store(struct dxil_reader *reader, struct dxil_instruction *instruction)
{
    struct ir_builder *b = &reader->builder;
    struct dxil_value pointer = take_pointer(reader, instruction);
    const struct dxil_value *stored = dxil_take_typed_value(reader, instruction);

    /* dxc stores an undef array to mark the end of a variable's lifetime. */
    if (stored->is_undefined)
        return;

    enum ir_type parts = footprint(reader, &pointer, stored->type);
    struct ir_value *value = dxil_scalar(reader, stored);

    if (value->type == IR_BOOL)
        value = IR(b, SELECT, value, ir_uint(b, 1), ir_uint(b, 0));
    value = ir_bitcast(b, parts, value);
    for (unsigned i = 0; i < ir_length(parts); i++)
        ir_store_element(b, pointer.array, IR(b, IADD, pointer.scalar, ir_uint(b, i)), ir_extract(b, value, i));
}

static struct ir_value *atomic(struct dxil_reader *reader, const struct dxil_value *pointer, enum ir_atomic kind,
                               struct ir_value *value, struct ir_value *expected)
{
    struct ir_builder *b = &reader->builder;

    if (!pointer->array->shared || value->type != pointer->array->type || value->type == IR_I16)
        dxil_unsupported(reader, "an atomic operation on this kind of variable is not implemented");
    return IR_TYPED(b, ATOMIC, value->type, kind, ir_array_reference(b, pointer->array), pointer->scalar, value,
                    expected);
}

void dxil_read_atomic(struct dxil_reader *reader, struct dxil_instruction *instruction)
{
    enum { SUBTRACT = 2, NAND = 4 };
    static const enum ir_atomic kinds[] = {IR_ATOMIC_EXCHANGE, IR_ATOMIC_ADD,  IR_ATOMIC_ADD, IR_ATOMIC_AND,
                                           IR_ATOMIC_AND,      IR_ATOMIC_OR,   IR_ATOMIC_XOR, IR_ATOMIC_SMAX,
                                           IR_ATOMIC_SMIN,     IR_ATOMIC_UMAX, IR_ATOMIC_UMIN};
    struct dxil_value pointer = take_pointer(reader, instruction);
    const struct dxil_value *operand = dxil_take_value(reader, instruction);
    struct ir_value *value = dxil_scalar(reader, operand);
    uint64_t code = dxil_take(reader, instruction);

    dxil_require(reader, code < COUNT_OF(kinds) && code != NAND, "an atomic operation is unknown");
    if (code == SUBTRACT)
        value = IR(&reader->builder, INEG, value);
    dxil_define(instruction, operand->type, atomic(reader, &pointer, kinds[code], value, NULL));
}

void dxil_read_compare_exchange(struct dxil_reader *reader, struct dxil_instruction *instruction)
{
    struct dxil_value pointer = take_pointer(reader, instruction);
    const struct dxil_value *expected = dxil_take_typed_value(reader, instruction);
    struct ir_value *value = dxil_scalar(reader, dxil_take_value(reader, instruction));
    struct ir_value **results = ARENA_ARRAY(reader->arena, struct ir_value *, DXIL_MAX_RESULTS);
    struct dxil_type *pair = ARENA_NEW(reader->arena, struct dxil_type);

    *pair = (struct dxil_type){DXIL_STRUCTURE, .count = 2,
                               .members = ARENA_ARRAY(reader->arena, const struct dxil_type *, 2)};
    pair->members[0] = expected->type;
    pair->members[1] = &dxil_boolean;
    results[0] = atomic(reader, &pointer, IR_ATOMIC_COMPARE_EXCHANGE, value, dxil_scalar(reader, expected));
    results[1] = IR(&reader->builder, IEQ, results[0], expected->scalar);
    *instruction->result = (struct dxil_value){DXIL_IS_RESULTS, pair, .results = results};
}
