/* LLVM's bitstream: nested blocks of records, each a code and a list of numbers. */
#pragma once

#include "base/containers/vector.h"
#include "shader/container.h"

struct bit_record {
    uint32_t code, count;
    uint64_t *operands;
};

struct bit_block {
    uint32_t id;
    VECTOR(struct bit_record) records;
    VECTOR(struct bit_block *) blocks;
};

/*
 * Returns a root block whose children are the top-level blocks. Blocks whose id's bit is clear in `wanted` are skipped.
 */
struct bit_block *bitstream_read(struct arena *arena, struct span bytes, uint32_t wanted);
struct bit_block *bitstream_find(const struct bit_block *parent, uint32_t id); /* an empty block if absent */

static inline uint64_t bit_operand(struct arena *arena, const struct bit_record *record, uint64_t index)
{
    arena_require(arena, index < record->count, "a record with code %u is cut short", record->code);
    return record->operands[index];
}
