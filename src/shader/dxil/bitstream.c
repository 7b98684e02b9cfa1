/* Reads a bitstream, and expands its abbreviations. */
#include "shader/dxil/bitstream.h"

#include <string.h>

enum { MAGIC = 0xdec04342, BLOCK_INFO = 0, BLOCK_IDS = 32, MAX_NESTING = 8 };
enum entry { END_BLOCK, ENTER_BLOCK, DEFINE_ABBREVIATION, UNABBREVIATED_RECORD, FIRST_ABBREVIATION };
enum encoding { LITERAL, FIXED, VBR, ARRAY, CHARACTER, BLOB };

struct field {
    enum encoding encoding;
    uint64_t value; /* the literal, or the width */
};

struct abbreviation {
    struct field *fields;
    uint32_t count;
};

typedef VECTOR(struct abbreviation) abbreviation_list;

struct bitstream {
    struct arena *arena;
    struct span bytes;
    uint64_t at; /* in bits */
    uint32_t wanted;
    abbreviation_list inherited[BLOCK_IDS];
};

static uint64_t bits_left(const struct bitstream *stream)
{
    return stream->bytes.size * 8ull - stream->at;
}

static void skip(struct bitstream *stream, uint64_t bits)
{
    arena_require(stream->arena, bits <= bits_left(stream), "the bitcode is cut short");
    stream->at += bits;
}

static uint32_t read_fixed(struct bitstream *stream, unsigned width)
{
    size_t byte = stream->at / 8;
    unsigned shift = stream->at % 8;
    uint64_t word = 0;

    skip(stream, width);
    if (LIKELY(stream->bytes.size - byte >= sizeof(word)))
        memcpy(&word, stream->bytes.data + byte, sizeof(word));
    else
        memcpy(&word, stream->bytes.data + byte, stream->bytes.size - byte);
    return word >> shift & bit_range(0, width);
}

static uint64_t read_vbr(struct bitstream *stream, unsigned width)
{
    uint64_t value = 0, more = 1ull << (width - 1), chunk = more;

    for (unsigned shift = 0; chunk & more; shift += width - 1) {
        arena_require(stream->arena, shift < 64, "a number in the bitcode is too long");
        chunk = read_fixed(stream, width);
        value |= (chunk & ~more) << shift;
    }
    return value;
}

static uint32_t read_count(struct bitstream *stream, unsigned width)
{
    uint64_t count = read_vbr(stream, width);

    arena_require(stream->arena, count <= MIN(bits_left(stream), INT32_MAX), "a list in the bitcode is too long");
    return count;
}

static void align(struct bitstream *stream)
{
    skip(stream, -stream->at % 32);
}

static uint64_t read_field(struct bitstream *stream, struct field field)
{
    static const char characters[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789._";

    switch (field.encoding) {
    case LITERAL:
        return field.value;
    case FIXED:
        return read_fixed(stream, field.value);
    case VBR:
        return field.value ? read_vbr(stream, field.value) : 0;
    case CHARACTER:
        return characters[read_fixed(stream, 6)];
    default:
        arena_fail(stream->arena, SHADER_MALFORMED, "an abbreviation in the bitcode is not valid");
    }
}

static struct abbreviation read_abbreviation(struct bitstream *stream)
{
    uint32_t count = read_count(stream, 5);
    struct field *fields = ARENA_ARRAY(stream->arena, struct field, count);

    arena_require(stream->arena, count, "an abbreviation in the bitcode is empty");
    for (struct field *field = fields; field < fields + count; field++) {
        if (read_fixed(stream, 1)) {
            field->value = read_vbr(stream, 8);
            continue;
        }
        field->encoding = read_fixed(stream, 3);
        if (field->encoding == FIXED || field->encoding == VBR)
            field->value = read_vbr(stream, 5);
        arena_require(stream->arena, field->value <= 32, "a field in the bitcode is too wide");
    }
    return (struct abbreviation){fields, count};
}

/* Reads an abbreviated record. An array or a blob can only be its last field. */
static struct bit_record read_abbreviated(struct bitstream *stream, struct abbreviation abbreviation)
{
    const struct field *last = &abbreviation.fields[abbreviation.count - 1];
    bool has_array = abbreviation.count > 2 && last[-1].encoding == ARRAY;
    bool has_blob = abbreviation.count > 1 && last->encoding == BLOB && !has_array;
    struct bit_record record = {read_field(stream, abbreviation.fields[0]),
                                abbreviation.count - 1 - 2 * has_array - has_blob};
    uint64_t *scalars = record.operands = ARENA_ARRAY(stream->arena, uint64_t, record.count);

    for (uint32_t i = 0; i < record.count; i++)
        scalars[i] = read_field(stream, abbreviation.fields[1 + i]);
    if (!has_array && !has_blob)
        return record;

    uint32_t length = read_count(stream, 6);

    record.operands = ARENA_ARRAY(stream->arena, uint64_t, record.count + length);
    memcpy(record.operands, scalars, record.count * sizeof(*scalars));
    if (has_blob)
        align(stream);
    while (length--)
        record.operands[record.count++] = has_blob ? read_fixed(stream, 8) : read_field(stream, *last);
    if (has_blob)
        align(stream);
    return record;
}

static struct bit_record read_unabbreviated(struct bitstream *stream)
{
    struct bit_record record = {.code = read_vbr(stream, 6)};

    record.count = read_count(stream, 6);
    record.operands = ARENA_ARRAY(stream->arena, uint64_t, record.count);
    for (uint32_t i = 0; i < record.count; i++)
        record.operands[i] = read_vbr(stream, 6);
    return record;
}

static void read_block(struct bitstream *stream, struct bit_block *parent, unsigned nesting)
{
    struct arena *arena = stream->arena;
    uint64_t id = read_vbr(stream, 8), width = read_vbr(stream, 4);

    align(stream);

    uint64_t words = read_fixed(stream, 32);

    if (id != BLOCK_INFO && (id >= BLOCK_IDS || !(stream->wanted >> id & 1))) {
        skip(stream, 32 * words);
        return;
    }
    arena_require(arena, width >= 2 && width <= 32 && nesting < MAX_NESTING, "a block of the bitcode is not valid");

    struct bit_block *block = ARENA_NEW(arena, struct bit_block);
    abbreviation_list local = {0}, *defined = &local;

    block->id = id;
    arena_push(arena, &parent->blocks, block);
    vector_for_each (abbreviation, &stream->inherited[id])
        arena_push(arena, &local, *abbreviation);
    for (uint32_t entry; (entry = read_fixed(stream, width)) != END_BLOCK;) {
        if (entry == ENTER_BLOCK) {
            read_block(stream, block, nesting + 1);
            continue;
        }
        if (entry == DEFINE_ABBREVIATION) {
            arena_push(arena, defined, read_abbreviation(stream));
            continue;
        }
        arena_require(arena, entry < FIRST_ABBREVIATION + local.count, "abbreviation %u is not defined", entry);

        struct bit_record record = entry == UNABBREVIATED_RECORD
                                       ? read_unabbreviated(stream)
                                       : read_abbreviated(stream, local.items[entry - FIRST_ABBREVIATION]);

        arena_push(arena, &block->records, record);
        /* SETBID: selects the block id that the BLOCKINFO block's next abbreviations apply to. */
        if (id == BLOCK_INFO && record.code == 1)
            defined = bit_operand(arena, &record, 0) < BLOCK_IDS ? &stream->inherited[record.operands[0]] : &local;
    }
    align(stream);
}

struct bit_block *bitstream_read(struct arena *arena, struct span bytes, uint32_t wanted)
{
    struct bitstream stream = {.arena = arena, .bytes = bytes, .wanted = wanted};
    struct bit_block *top = ARENA_NEW(arena, struct bit_block);

    arena_require(arena, read_fixed(&stream, 32) == MAGIC, "the DXIL part holds no bitcode");
    while (bits_left(&stream) >= 64 && read_fixed(&stream, 2) == ENTER_BLOCK)
        read_block(&stream, top, 0);
    return top;
}

struct bit_block *bitstream_find(const struct bit_block *parent, uint32_t id)
{
    static struct bit_block empty;

    for (size_t i = 0; i < parent->blocks.count; i++) {
        if (parent->blocks.items[i]->id == id)
            return parent->blocks.items[i];
    }
    return &empty;
}
