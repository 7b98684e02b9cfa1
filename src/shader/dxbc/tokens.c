/* Decodes the tokens of DXBC instructions and operands, without interpreting them. */
#include "shader/dxbc/tokens.h"

#include "shader/ir/ir.h"

#include <string.h>

enum { HEADER_WORDS = 2, MAX_NESTING = 3 };
enum { EXTENSION_OFFSETS = 1, EXTENSION_MODIFIERS = 1 };
enum component_count { NO_COMPONENTS, ONE_COMPONENT, FOUR_COMPONENTS };
enum selection { SELECT_MASK, SELECT_SWIZZLE, SELECT_ONE };
enum index_representation { INDEX_32, INDEX_64, INDEX_RELATIVE, INDEX_32_RELATIVE, INDEX_64_RELATIVE };

const struct dxbc_opcode_info dxbc_opcodes[DXBC_OPCODE_COUNT] = {
#define X(name, reader, results, sources, ...) {#name, results, sources, {__VA_ARGS__}},
    DXBC_OPCODES(X)
#undef X
};

static bool is_extended(uint32_t token)
{
    return token >> 31;
}

struct dxbc_cursor dxbc_begin(struct arena *arena, struct span code)
{
    uint32_t length = span_word(arena, code, 4);

    arena_require(arena, length >= HEADER_WORDS && length <= code.size / 4, "the code's length is wrong");
    return (struct dxbc_cursor){arena, code, HEADER_WORDS, length};
}

uint32_t dxbc_take(struct dxbc_cursor *cursor)
{
    uint32_t word;

    arena_require(cursor->arena, cursor->at < cursor->end, "an instruction is cut short at word %u", cursor->at);
    memcpy(&word, cursor->code.data + sizeof(word) * cursor->at++, sizeof(word));
    return word;
}

enum dxbc_opcode dxbc_skip(struct dxbc_cursor *cursor)
{
    uint32_t start = cursor->at, token = dxbc_take(cursor);
    uint32_t opcode = dxbc_field(token, 0, 11), length = dxbc_field(token, 24, 7);

    arena_require(cursor->arena, opcode < DXBC_OPCODE_COUNT, "opcode %u at word %u is unknown", opcode, start);
    /* An instruction that is too long for the opcode token's length field has its length in the next word. */
    if (opcode == DXBC_CUSTOMDATA ||
        (!length && is_extended(token) && (opcode == DXBC_DCL_FUNCTION_TABLE || opcode == DXBC_DCL_INTERFACE)))
        length = dxbc_take(cursor);
    arena_require(cursor->arena, length >= cursor->at - start && length <= cursor->end - start,
                  "the instruction at word %u has a wrong length", start);
    cursor->at = start + length;
    return opcode;
}

static void decode_selection(uint32_t token, struct dxbc_operand *operand)
{
    enum selection selection = dxbc_field(token, 2, 2);

    operand->mask = dxbc_field(token, 0, 2) == ONE_COMPONENT;
    if (dxbc_field(token, 0, 2) != FOUR_COMPONENTS)
        return;
    operand->mask = selection == SELECT_MASK ? dxbc_field(token, 4, 4) : 0;
    for (unsigned i = 0; i < 4; i++) {
        if (selection == SELECT_MASK || operand->type == DXBC_IMMEDIATE_32 || operand->type == DXBC_IMMEDIATE_64)
            operand->swizzle[i] = i;
        else
            operand->swizzle[i] = dxbc_field(token, selection == SELECT_SWIZZLE ? 4 + 2 * i : 4, 2);
    }
}

static void decode_immediate(struct dxbc_cursor *cursor, uint32_t token, struct dxbc_operand *operand)
{
    unsigned count = dxbc_field(token, 0, 2) == FOUR_COMPONENTS ? 4 : operand->type == DXBC_IMMEDIATE_64 ? 2 : 1;

    for (unsigned i = 0; i < 4; i++) {
        operand->immediate[i] = i < count ? dxbc_take(cursor) : operand->immediate[i - count];
        operand->swizzle[i] = i;
    }
}

static void decode_operand(struct dxbc_cursor *cursor, struct dxbc_operand *operand, unsigned nesting)
{
    uint32_t token = dxbc_take(cursor);

    arena_require(cursor->arena, nesting <= MAX_NESTING, "indices are nested too deeply at word %u", cursor->at);
    *operand = (struct dxbc_operand){.type = dxbc_field(token, 12, 8), .index_count = dxbc_field(token, 20, 2)};
    decode_selection(token, operand);
    for (uint32_t extension = token; is_extended(extension);) {
        extension = dxbc_take(cursor);
        if (dxbc_field(extension, 0, 6) == EXTENSION_MODIFIERS) {
            operand->modifiers = dxbc_field(extension, 6, 2);
            operand->non_uniform = dxbc_field(extension, 17, 1);
        }
    }
    if (operand->type == DXBC_IMMEDIATE_32 || operand->type == DXBC_IMMEDIATE_64)
        decode_immediate(cursor, token, operand);
    for (unsigned i = 0; i < operand->index_count; i++) {
        enum index_representation representation = dxbc_field(token, 22 + 3 * i, 3);

        arena_require(cursor->arena,
                      representation == INDEX_32 || representation == INDEX_RELATIVE ||
                          representation == INDEX_32_RELATIVE,
                      "an index at word %u has an unknown representation", cursor->at);
        if (representation != INDEX_RELATIVE)
            operand->indices[i].offset = dxbc_take(cursor);
        if (representation != INDEX_32) {
            struct dxbc_operand *relative = ARENA_NEW(cursor->arena, struct dxbc_operand);

            decode_operand(cursor, relative, nesting + 1);
            operand->indices[i].relative = relative;
        }
    }
}

void dxbc_decode_operand(struct dxbc_cursor *cursor, struct dxbc_operand *operand)
{
    decode_operand(cursor, operand, 0);
}

static void decode_extensions(struct dxbc_instruction *instruction)
{
    memset(instruction->offsets, 0, sizeof(instruction->offsets));
    if (instruction->opcode == DXBC_CUSTOMDATA) {
        dxbc_take(&instruction->rest);
        return;
    }
    for (uint32_t extension = instruction->token; is_extended(extension);) {
        extension = dxbc_take(&instruction->rest);
        for (unsigned i = 0; i < 3 && dxbc_field(extension, 0, 6) == EXTENSION_OFFSETS; i++)
            instruction->offsets[i] = (int8_t)((int)(dxbc_field(extension, 9 + 4 * i, 4) ^ 8) - 8);
    }
}

void dxbc_decode(struct dxbc_cursor *cursor, struct dxbc_instruction *instruction)
{
    instruction->rest = *cursor;
    instruction->opcode = dxbc_skip(cursor);
    instruction->rest.end = cursor->at;
    instruction->token = dxbc_take(&instruction->rest);
    instruction->result_count = strlen(dxbc_opcodes[instruction->opcode].results);
    instruction->source_count = strlen(dxbc_opcodes[instruction->opcode].sources);
    instruction->sources = instruction->operands + instruction->result_count;
    decode_extensions(instruction);
    for (int i = 0; i < instruction->result_count + instruction->source_count; i++)
        dxbc_decode_operand(&instruction->rest, &instruction->operands[i]);
}
