/* Decodes the token stream of shader models 4 and 5. */
#pragma once

#include "shader/container.h"
#include "shader/dxbc/opcodes.h"

enum dxbc_register {
    DXBC_TEMP,
    DXBC_INPUT,
    DXBC_OUTPUT,
    DXBC_INDEXABLE_TEMP,
    DXBC_IMMEDIATE_32,
    DXBC_IMMEDIATE_64,
    DXBC_SAMPLER,
    DXBC_RESOURCE,
    DXBC_CONSTANT_BUFFER,
    DXBC_IMMEDIATE_BUFFER,
    DXBC_LABEL_NUMBER,
    DXBC_PRIMITIVE_ID,
    DXBC_DEPTH,
    DXBC_NULL,
    DXBC_RASTERISER,
    DXBC_OUTPUT_COVERAGE,
    DXBC_STREAM,
    DXBC_FUNCTION_BODY,
    DXBC_FUNCTION_TABLE,
    DXBC_INTERFACE,
    DXBC_FUNCTION_INPUT,
    DXBC_FUNCTION_OUTPUT,
    DXBC_CONTROL_POINT_ID,
    DXBC_FORK_INSTANCE,
    DXBC_JOIN_INSTANCE,
    DXBC_INPUT_CONTROL_POINT,
    DXBC_OUTPUT_CONTROL_POINT,
    DXBC_PATCH_CONSTANT,
    DXBC_DOMAIN_POINT,
    DXBC_THIS,
    DXBC_UAV,
    DXBC_SHARED,
    DXBC_THREAD_ID,
    DXBC_GROUP_ID,
    DXBC_THREAD_IN_GROUP,
    DXBC_INPUT_COVERAGE,
    DXBC_THREAD_INDEX,
    DXBC_GS_INSTANCE,
    DXBC_DEPTH_GREATER,
    DXBC_DEPTH_LESS,
    DXBC_CYCLE_COUNTER,
    DXBC_STENCIL_REFERENCE,
    DXBC_INNER_COVERAGE,
};

enum { DXBC_NEGATE = 1, DXBC_ABSOLUTE = 2, DXBC_MAX_OPERANDS = 8 };

struct dxbc_index {
    uint32_t offset;
    const struct dxbc_operand *relative; /* added to the offset; may be null */
};

struct dxbc_operand {
    enum dxbc_register type;
    uint8_t mask, swizzle[4], modifiers, index_count;
    bool non_uniform;
    struct dxbc_index indices[3];
    uint32_t immediate[4];
};

/* A position in the token stream and its limit, in words. */
struct dxbc_cursor {
    struct arena *arena;
    struct span code;
    uint32_t at, end;
};

struct dxbc_instruction {
    enum dxbc_opcode opcode;
    uint32_t token;
    int8_t offsets[3];
    uint8_t result_count, source_count;
    struct dxbc_operand operands[DXBC_MAX_OPERANDS];
    const struct dxbc_operand *sources; /* the operands after the results */
    struct dxbc_cursor rest;            /* the words after the operands */
};

struct dxbc_opcode_info {
    const char *name, *results, *sources;
    uint8_t details[2];
};

extern const struct dxbc_opcode_info dxbc_opcodes[DXBC_OPCODE_COUNT];

static inline uint32_t dxbc_field(uint32_t token, unsigned first, unsigned count)
{
    return token >> first & bit_range(0, count);
}

/* Validates the length token, and returns a cursor at the first instruction. */
struct dxbc_cursor dxbc_begin(struct arena *arena, struct span code);
uint32_t dxbc_take(struct dxbc_cursor *cursor);
/* Steps over an instruction, and returns its opcode. */
enum dxbc_opcode dxbc_skip(struct dxbc_cursor *cursor);
void dxbc_decode(struct dxbc_cursor *cursor, struct dxbc_instruction *instruction);
void dxbc_decode_operand(struct dxbc_cursor *cursor, struct dxbc_operand *operand);
