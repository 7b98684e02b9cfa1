/*
 * Reads vs.1.0, vs.1.1 and ps.1.0 to ps.1.4. A fixed-function program's code is one version token with major version 0.
 */
#include "shader/sm1/tokens.h"

#include "shader/dump.h"
#include "shader/program.h"

#include <string.h>

enum { VERTEX_KIND = 0xfffe, PIXEL_KIND = 0xffff, COISSUE = 1 << 30, MAX_TOKENS = 1 << 18, MAX_INSTRUCTIONS = 4096 };
enum { FOR_VERTEX = 1, FOR_PIXEL = 2, FOR_BOTH = 3 };
enum { FIXED_FULL, FIXED_SMALL };
enum { RASTER_POSITION, RASTER_FOG, RASTER_POINT_SIZE };

static const struct {
    uint8_t destinations, sources, stages;
} opcodes[] = {
#define X(name, number, destinations, sources, stages) [number] = {destinations, sources, FOR_##stages},
    SM1_OPCODES(X)
#undef X
};

struct cursor {
    struct arena *arena;
    const uint32_t *tokens;
    size_t position, limit;
    unsigned instructions;
};

static uint32_t next_token(struct cursor *cursor)
{
    arena_require(cursor->arena, cursor->position < cursor->limit, "the code has no end token");
    return cursor->tokens[cursor->position++];
}

/* Decodes the next instruction. Returns false at the end token. */
static bool next_instruction(struct cursor *cursor, struct sm1_instruction *instruction)
{
    uint32_t token = next_token(cursor), stage = cursor->tokens[0] >> 16 == PIXEL_KIND ? FOR_PIXEL : FOR_VERTEX;

    while ((token & 0xffff) == SM1_COMMENT || (token & 0xffff) == SM1_PHASE) {
        cursor->position += (token & 0xffff) == SM1_COMMENT ? token >> 16 & 0x7fff : 0;
        token = next_token(cursor);
    }
    *instruction = (struct sm1_instruction){.opcode = token & 0xffff, .coissued = token & COISSUE};

    uint32_t opcode = instruction->opcode;
    if (opcode == SM1_END)
        return false;
    arena_require(cursor->arena, opcode < COUNT_OF(opcodes) && opcodes[opcode].stages & stage,
                  "this kind of shader has no instruction %u", opcode);
    arena_require(cursor->arena, ++cursor->instructions <= MAX_INSTRUCTIONS, "there are too many instructions");

    instruction->source_count = opcodes[opcode].sources;
    if ((opcode == SM1_TEX || opcode == SM1_TEXCOORD) && (cursor->tokens[0] & 0xffff) == SM1_1_4)
        instruction->source_count = 1;
    if (opcodes[opcode].destinations)
        instruction->destination = next_token(cursor);
    for (unsigned i = 0; i < instruction->source_count; i++)
        instruction->sources[i] = next_token(cursor);
    return true;
}

static void find_definitions(struct sm1_reader *reader, struct cursor cursor)
{
    struct sm1_instruction instruction;

    while (next_instruction(&cursor, &instruction)) {
        unsigned number = sm1_number(instruction.destination);

        if (instruction.opcode != SM1_DEF)
            continue;
        arena_require(cursor.arena, number < (reader->is_pixel ? LEGACY_PIXEL_CONSTANTS : LEGACY_VERTEX_CONSTANTS),
                      "there is no constant %u", number);
        reader->definitions[number] = &cursor.tokens[cursor.position - 4];
    }
}

/* Delays each write by one instruction, because a co-issued instruction reads its sources before its partner writes. */
static void execute_all(struct sm1_reader *reader, struct cursor cursor)
{
    struct sm1_instruction instruction;
    struct vector pending, result;
    uint32_t pending_destination = 0;
    bool has_pending = false;

    while (next_instruction(&cursor, &instruction)) {
        if (instruction.opcode == SM1_NOP || instruction.opcode == SM1_DEF || instruction.opcode == SM1_DCL)
            continue;
        if (has_pending && !instruction.coissued)
            sm1_write_result(reader, pending_destination, pending);

        bool has_result = sm1_execute(reader, &instruction, &result);
        if (has_pending && instruction.coissued)
            sm1_write_result(reader, pending_destination, pending);
        if (has_result)
            pending = result;
        has_pending = has_result;
        pending_destination = instruction.destination;
    }
    if (has_pending)
        sm1_write_result(reader, pending_destination, pending);
}

static void set_initial_registers(struct sm1_reader *reader)
{
    struct ir_builder *b = &reader->legacy.builder;
    struct vector zero = vector_of(b, 0, 0, 0, 0);

    for (unsigned i = 0; i < SM1_TEMPORARIES; i++)
        reader->temporaries[i] = zero;
    for (unsigned i = 0; i < SM1_TEXTURES; i++)
        reader->textures[i] = zero;
    for (unsigned i = 0; i < LEGACY_STAGES; i++)
        reader->vertex.coordinates[i] = vector_of(b, 0, 0, 0, 1);
    for (unsigned i = 0; i < COUNT_OF(reader->raster); i++)
        reader->raster[i] = zero;
    reader->vertex.colours[0] = vector_of(b, 1, 1, 1, 1);
    reader->vertex.colours[1] = zero;
    reader->address = ir_uint(b, 0);
}

static void read_program(struct sm1_reader *reader, struct cursor cursor)
{
    struct ir_builder *b = &reader->legacy.builder;
    struct legacy_vertex *vertex = &reader->vertex;

    set_initial_registers(reader);
    find_definitions(reader, cursor);
    execute_all(reader, cursor);
    if (reader->is_pixel) {
        legacy_end_pixel(b, reader->temporaries[0]);
        return;
    }
    vertex->position = reader->raster[RASTER_POSITION];
    vertex->fog = reader->written_raster >> RASTER_FOG & 1 ? reader->raster[RASTER_FOG].c[0] : vertex->colours[1].c[3];
    vertex->point_size =
        reader->written_raster >> RASTER_POINT_SIZE & 1 ? reader->raster[RASTER_POINT_SIZE].c[0] : NULL;
    legacy_end_vertex(b, vertex, LEGACY_STAGES);
}

bool sm1_recognises(struct span code)
{
    uint32_t version = 0;

    memcpy(&version, code.data, MIN(code.size, sizeof(version)));
    return version >> 16 >= VERTEX_KIND;
}

void sm1_read(struct ir_module *module, struct span code)
{
    struct sm1_reader *reader = ARENA_NEW(module->arena, struct sm1_reader);
    struct ir_builder *b = &reader->legacy.builder;
    const uint32_t *tokens = (const void *)code.data;

    reader->is_pixel = tokens[0] >> 16 == PIXEL_KIND;
    reader->version = tokens[0] & 0xffff;
    module->info.stage = reader->is_pixel ? SHADER_PIXEL : SHADER_VERTEX;
    module->info.major = reader->version >> 8;
    module->info.minor = reader->version & 0xff;
    *b = ir_builder_at_end(module);
    if (module->info.major)
        read_program(reader,
                     (struct cursor){module->arena, tokens, .position = 1, .limit = code.size / sizeof(*tokens)});
    else if (reader->is_pixel)
        fixed_pixel_ubershader(b, reader->version == FIXED_SMALL);
    else
        fixed_vertex_ubershader(b, reader->version == FIXED_SMALL);
    ir_end_block(b, IR_RETURN, NULL);
}

struct parse {
    const uint32_t *tokens;
    enum shader_stage stage;
    struct legacy_shader_info info;
    struct shader_program *program;
};

static void create(struct arena *arena, void *context)
{
    struct parse *parse = context;
    struct span code = {(const void *)parse->tokens, parse->info.token_count * sizeof(uint32_t)};

    parse->program = program_create(arena, &(struct program_source){.code = code});
}

static void measure_and_create(struct arena *arena, void *context)
{
    struct parse *parse = context;
    struct cursor cursor = {arena, parse->tokens, .position = 1, .limit = MAX_TOKENS};
    bool is_pixel = parse->stage == SHADER_PIXEL;
    struct sm1_instruction instruction;

    arena_require(arena, parse->tokens, "there is no code");
    uint32_t first = (is_pixel ? PIXEL_KIND : VERTEX_KIND) * 0x10000u + 0x100;
    arena_require(arena, parse->tokens[0] - first <= (is_pixel ? 4u : 1u), "the version token %#x is not one of %s",
                  parse->tokens[0], is_pixel ? "ps.1.0 to ps.1.4" : "vs.1.0 and vs.1.1");
    while (next_instruction(&cursor, &instruction)) {
        for (unsigned i = 0; i < instruction.source_count && instruction.opcode != SM1_DEF; i++) {
            if (sm1_file(instruction.sources[i]) == FILE_CONSTANT)
                parse->info.constant_count = MAX(parse->info.constant_count, sm1_number(instruction.sources[i]) + 1);
        }
    }
    parse->info.token_count = cursor.position;
    shader_dump_bytecode(parse->tokens, cursor.position * sizeof(*parse->tokens));
    create(arena, parse);
}

enum shader_result shader_parse_legacy(const uint32_t *tokens, enum shader_stage stage, struct shader_program **program,
                                       struct legacy_shader_info *info, struct shader_error *error)
{
    struct parse parse = {.tokens = tokens, .stage = stage};
    enum shader_result result = arena_run(measure_and_create, &parse, error);

    *program = parse.program;
    *info = parse.info;
    return result;
}

enum shader_result shader_fixed_function(enum shader_stage stage, bool is_small, struct shader_program **program)
{
    const uint32_t version =
        (stage == SHADER_PIXEL ? PIXEL_KIND : VERTEX_KIND) * 0x10000u + (is_small ? FIXED_SMALL : FIXED_FULL);
    struct parse parse = {.tokens = &version, .info.token_count = 1};
    enum shader_result result = arena_run(create, &parse, NULL);

    *program = parse.program;
    return result;
}
