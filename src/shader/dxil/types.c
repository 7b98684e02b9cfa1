/* Reads LLVM's type table, and computes the memory layout of each type. */
#include "shader/dxil/reader.h"

enum type_code {
    TYPE_COUNT = 1,
    TYPE_VOID = 2,
    TYPE_FLOAT = 3,
    TYPE_DOUBLE = 4,
    TYPE_INTEGER = 7,
    TYPE_POINTER = 8,
    TYPE_HALF = 10,
    TYPE_ARRAY = 11,
    TYPE_VECTOR = 12,
    TYPE_STRUCTURE = 18,
    TYPE_NAME = 19,
    TYPE_NAMED_STRUCTURE = 20,
    TYPE_FUNCTION = 21,
};

/* Sizes saturate at this limit. Only resource types are larger, and a variable of this size is refused. */
enum { SIZE_LIMIT = 1 << 28 };

const struct dxil_type *dxil_type(struct dxil_reader *reader, uint64_t id)
{
    dxil_require(reader, id < reader->types.count, "a type is not defined");
    return reader->types.items[id];
}

static struct dxil_type scalar_type(struct dxil_reader *reader, bool is_float, uint64_t bits)
{
    enum ir_type scalar = is_float ? IR_F32 : IR_I32;

    if (!bits || (bits > 32 && bits != 64))
        return (struct dxil_type){DXIL_OTHER};
    if (bits == 1)
        scalar = IR_BOOL;
    else if (bits == 16 && reader->has_16_bits)
        scalar = is_float ? IR_F16 : IR_I16;
    else if (bits == 64)
        scalar = is_float ? IR_F64 : IR_I64;

    uint32_t size = bits == 1 ? 4 : ir_bits(scalar) / 8;

    return (struct dxil_type){DXIL_SCALAR, scalar, bits, .size = size, .alignment = size, .smallest = size};
}

static struct dxil_type array_type(uint64_t count, const struct dxil_type *element)
{
    count = MIN(count, SIZE_LIMIT);
    return (struct dxil_type){DXIL_ARRAY,
                              .count = count,
                              .element = element,
                              .size = MIN(count * element->size, SIZE_LIMIT),
                              .alignment = element->alignment,
                              .smallest = element->smallest};
}

static struct dxil_type type_with_members(struct dxil_reader *reader, enum dxil_type_kind kind,
                                          const struct bit_record *record, uint32_t first)
{
    struct dxil_type type = {kind, .count = record->count - MIN(first, record->count), .alignment = 1};

    type.members = ARENA_ARRAY(reader->arena, const struct dxil_type *, type.count);
    type.offsets = ARENA_ARRAY(reader->arena, uint32_t, type.count);
    for (uint32_t i = 0; i < type.count; i++) {
        const struct dxil_type *member = type.members[i] = dxil_type(reader, record->operands[first + i]);

        type.offsets[i] = align_up(type.size, MAX(member->alignment, 1));
        type.size = MIN(type.offsets[i] + member->size, SIZE_LIMIT);
        type.alignment = MAX(type.alignment, member->alignment);
        if (member->smallest && (!type.smallest || member->smallest < type.smallest))
            type.smallest = member->smallest;
    }
    type.size = align_up(type.size, type.alignment);
    return type;
}

static struct dxil_type read_type(struct dxil_reader *reader, const struct bit_record *record)
{
    struct arena *arena = reader->arena;
    struct dxil_type function;

    switch (record->code) {
    case TYPE_VOID:
        return (struct dxil_type){DXIL_VOID};
    case TYPE_HALF:
        return scalar_type(reader, true, 16);
    case TYPE_FLOAT:
        return scalar_type(reader, true, 32);
    case TYPE_DOUBLE:
        return scalar_type(reader, true, 64);
    case TYPE_INTEGER:
        return scalar_type(reader, false, bit_operand(arena, record, 0));
    case TYPE_POINTER:
        return (struct dxil_type){DXIL_POINTER, .element = dxil_type(reader, bit_operand(arena, record, 0))};
    case TYPE_ARRAY:
    case TYPE_VECTOR:
        return array_type(bit_operand(arena, record, 0), dxil_type(reader, bit_operand(arena, record, 1)));
    case TYPE_STRUCTURE:
    case TYPE_NAMED_STRUCTURE:
        return type_with_members(reader, DXIL_STRUCTURE, record, 1);
    case TYPE_FUNCTION:
        function = type_with_members(reader, DXIL_FUNCTION, record, 2);
        function.element = dxil_type(reader, bit_operand(arena, record, 1));
        return function;
    default:
        return (struct dxil_type){DXIL_OTHER};
    }
}

void dxil_read_types(struct dxil_reader *reader, struct bit_block *block)
{
    vector_for_each (record, &block->records) {
        if (record->code == TYPE_COUNT || record->code == TYPE_NAME)
            continue;

        struct dxil_type *type = ARENA_NEW(reader->arena, struct dxil_type);

        *type = read_type(reader, record);
        arena_push(reader->arena, &reader->types, type);
    }
}
