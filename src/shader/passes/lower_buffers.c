/*
 * Vectorises buffer accesses. SPIR-V types a buffer as an array, so a vector is one access only if it is an element, or
 * a member of one. That holds for a fixed member of a structured buffer, and for any offset with enough known
 * alignment. An access through a buffer address has no such limit.
 */
#include "shader/passes/lower_buffers.h"

enum { RAW_VIEW_ALIGNMENT = 16, ANALYSIS_DEPTH = 6, MAX_STRIDE = 2048 };

/* A run of a value's components that one access loads or stores. */
struct piece {
    enum ir_type type;
    struct ir_value *index;
    struct ir_layout layout;
};

/* The number of low bits that are known to be zero. */
static unsigned known_trailing_zeros(const struct ir_value *value, unsigned depth)
{
    if (ir_is_constant(value))
        return value->literal ? __builtin_ctzll(value->literal) : 32;
    if (!depth || ir_operations[value->op].typing != IR_TYPING_INTEGER || value->operand_count < 2)
        return 0;

    unsigned x = known_trailing_zeros(value->operands[0], depth - 1),
             y = known_trailing_zeros(value->operands[1], depth - 1);

    switch (value->op) {
    case IR_IADD:
    case IR_ISUB:
    case IR_OR:
    case IR_UMIN:
        return MIN(x, y);
    case IR_AND:
        return MAX(x, y);
    case IR_IMUL:
        return x + y;
    case IR_IMAD: {
        unsigned addend = known_trailing_zeros(value->operands[2], depth - 1);

        return MIN(x + y, addend);
    }
    case IR_SHL:
        return x + (ir_is_constant(value->operands[1]) ? value->operands[1]->literal & 31 : 0);
    default:
        return 0;
    }
}

struct ir_value *ir_buffer_index(struct ir_builder *b, struct ir_buffer_access access, enum ir_type unit)
{
    struct ir_value *offset = access.offset;

    if (access.bias && !access.stride)
        offset = IR(b, UMIN, offset, ir_uint(b, IR_MAX_OFFSET));
    if (access.bias)
        offset = IR(b, IADD, offset, access.bias);

    return IR(b, USHR, offset, ir_uint(b, __builtin_ctz(ir_size(unit))));
}

/* Matches an offset of the form index * stride + constant, where the whole value lies inside the structure. */
static bool find_member(struct ir_builder *b, struct ir_buffer_access access, struct piece *piece)
{
    struct ir_value *rest = access.offset;
    uint32_t component = ir_bits(piece->type) / 8;
    uint64_t within = 0;

    if (!access.stride || access.stride > MAX_STRIDE || access.stride % component)
        return false;
    for (; rest->op == IR_IADD && ir_is_constant(rest->operands[1]); rest = rest->operands[0])
        within += rest->operands[1]->literal;
    if (ir_is_constant(rest)) {
        piece->index = ir_uint(b, (within + rest->literal) / access.stride);
        within = (within + rest->literal) % access.stride;
    } else if (rest->op == IR_IMUL && ir_equals(rest->operands[1], access.stride)) {
        piece->index = rest->operands[0];
    } else {
        return false;
    }
    piece->layout = (struct ir_layout){access.stride, within};
    return within % component == 0 && range_fits(within, ir_size(piece->type), access.stride);
}

static struct piece find_piece(struct ir_builder *b, struct ir_buffer_access access, enum ir_type type, unsigned first)
{
    enum ir_type scalar = ir_scalar_type(type);
    struct piece whole = {type};

    if (access.scalar_block_layout && access.buffer->op == IR_ADDRESS)
        return (struct piece){type, ir_buffer_index(b, access, scalar), {ir_size(scalar)}};
    if (access.scalar_block_layout && !access.bias && find_member(b, access, &whole))
        return whole;

    /* A view starts at a multiple of its stride. For a root descriptor, Direct3D promises only 4-byte alignment. */
    unsigned zeros = known_trailing_zeros(access.offset, ANALYSIS_DEPTH), length = 4;
    uint32_t multiples =
        RAW_VIEW_ALIGNMENT | access.stride | 1u << MIN(zeros, 31) | (access.buffer->op == IR_ADDRESS ? 4 : 0);
    uint32_t alignment = multiples & -multiples;

    while (length > 1 && (first + length > ir_length(type) || first % length || length * ir_size(scalar) > alignment))
        length /= 2;
    type = ir_vector_type(scalar, length);
    return (struct piece){type, IR(b, IADD, ir_buffer_index(b, access, type), ir_uint(b, first / length))};
}

static uint64_t layout_literal(struct ir_layout layout)
{
    return layout.stride | (uint64_t)layout.offset << 16;
}

struct ir_value *ir_lower_buffer_load(struct ir_builder *b, struct ir_buffer_access access, enum ir_type type)
{
    struct ir_value *components[4];
    unsigned count = 0;

    do {
        struct piece piece = find_piece(b, access, type, count);
        struct ir_value *loaded =
            IR_TYPED(b, LOAD_BUFFER, piece.type, layout_literal(piece.layout), access.buffer, piece.index);

        for (unsigned i = 0; i < ir_length(piece.type); i++)
            components[count++] = ir_extract(b, loaded, i);
    } while (count < ir_length(type));
    return ir_construct(b, count, components);
}

void ir_lower_buffer_store(struct ir_builder *b, struct ir_buffer_access access, struct ir_value *value)
{
    for (unsigned first = 0; first < ir_length(value->type);) {
        struct piece piece = find_piece(b, access, value->type, first);
        struct ir_value *components[4];

        for (unsigned i = 0; i < ir_length(piece.type); i++)
            components[i] = ir_extract(b, value, first++);
        IR_TYPED(b, STORE_BUFFER, IR_VOID, layout_literal(piece.layout), access.buffer, piece.index,
                 ir_construct(b, ir_length(piece.type), components));
    }
}
