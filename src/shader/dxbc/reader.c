/* Walks a DXBC program: its routines, which are inlined, and a hull shader's phases, which run one after another. */
#include "shader/dxbc/reader.h"

#include "shader/signature.h"

enum { MAX_CALL_DEPTH = 32, MAX_INSTRUCTIONS = 1 << 20 };

static void dxbc_read_nop(struct dxbc_reader *reader, struct dxbc_instruction *instruction)
{
}

static void dxbc_read_reserved(struct dxbc_reader *reader, struct dxbc_instruction *instruction)
{
    arena_fail(reader->arena, SHADER_MALFORMED, "opcode %u is reserved", instruction->opcode);
}

static dxbc_handler *const handlers[DXBC_OPCODE_COUNT] = {
#define X(name, reader, ...) dxbc_read_##reader,
    DXBC_OPCODES(X)
#undef X
};

void dxbc_require_stage(struct dxbc_reader *reader, const struct dxbc_instruction *instruction, enum shader_stage stage)
{
    dxbc_require(reader, reader->module->info.stage == stage, "%s is not allowed in this stage",
                 dxbc_opcodes[instruction->opcode].name);
}

static bool is_phase(enum dxbc_opcode opcode)
{
    return opcode >= DXBC_HS_CONTROL_POINT_PHASE && opcode <= DXBC_HS_JOIN_PHASE;
}

static enum dxbc_opcode peek(struct dxbc_cursor cursor)
{
    return cursor.at < cursor.end ? dxbc_skip(&cursor) : DXBC_LABEL;
}

/* Reads up to the next label or phase. */
static void read_routine(struct dxbc_reader *reader, struct dxbc_cursor *cursor)
{
    struct ir_builder *b = &reader->builder;
    struct ir_construct *caller = reader->routine;
    struct dxbc_instruction instruction;

    reader->routine = ir_begin_region(b);
    for (enum dxbc_opcode next; (next = peek(*cursor)) != DXBC_LABEL && !is_phase(next);) {
        dxbc_decode(cursor, &instruction);
        if (!reader->budget--)
            arena_fail(reader->arena, SHADER_UNSUPPORTED, "the program is too long once its calls are inlined");
        /* A top-level `ret` ends the routine, and needs no break. Any code after it is dead. */
        if (next == DXBC_RET && b->construct == reader->routine) {
            while ((next = peek(*cursor)) != DXBC_LABEL && !is_phase(next))
                dxbc_skip(cursor);
            break;
        }
        b->flags = 0;
        handlers[instruction.opcode](reader, &instruction);
    }
    dxbc_require(reader, b->construct == reader->routine, "an if, a loop or a switch has no end");
    ir_end(b);
    reader->routine = caller;
}

void dxbc_inline(struct dxbc_reader *reader, enum dxbc_register type, uint32_t label)
{
    vector_for_each (known, &reader->labels) {
        struct dxbc_cursor cursor = reader->code;

        if (known->type != type || known->number != label)
            continue;
        dxbc_require(reader, reader->call_depth++ < MAX_CALL_DEPTH, "calls are nested too deeply");
        cursor.at = known->start;
        read_routine(reader, &cursor);
        reader->call_depth--;
        return;
    }
    arena_fail(reader->arena, SHADER_MALFORMED, "label %u is not defined", label);
}

static void find_labels(struct dxbc_reader *reader)
{
    for (struct dxbc_cursor cursor = reader->code; cursor.at < cursor.end;) {
        struct dxbc_cursor start = cursor;
        struct dxbc_instruction label;

        if (dxbc_skip(&cursor) != DXBC_LABEL)
            continue;
        dxbc_decode(&start, &label);
        arena_push(reader->arena, &reader->labels,
                   (struct dxbc_label){label.sources->type, label.sources->indices[0].offset, cursor.at});
    }
}

/* Advances past the next hull shader phase marker, and returns its opcode, or DXBC_LABEL if there is none. */
static enum dxbc_opcode next_phase(struct dxbc_cursor *cursor)
{
    while (cursor->at < cursor->end) {
        enum dxbc_opcode opcode = dxbc_skip(cursor);

        if (is_phase(opcode))
            return opcode;
    }
    return DXBC_LABEL;
}

/* Unrolls the instances of a fork or join phase, so that each instance's output register indices fold to constants. */
static void read_phase(struct dxbc_reader *reader, struct dxbc_cursor start)
{
    reader->phase_instances = 1;
    for (reader->phase_instance = 0; reader->phase_instance < reader->phase_instances; reader->phase_instance++) {
        struct dxbc_cursor cursor = start;

        reader->index_ranges.count = 0;
        read_routine(reader, &cursor);
    }
}

static void read_phases(struct dxbc_reader *reader, struct dxbc_cursor cursor)
{
    struct ir_builder *b = &reader->builder;
    enum dxbc_opcode phase = next_phase(&cursor);

    if (phase == DXBC_HS_CONTROL_POINT_PHASE) {
        read_phase(reader, cursor);
        phase = next_phase(&cursor);
    } else {
        ir_pass_through_control_point(b);
    }
    ir_begin_patch_constants(b);
    reader->output_file = IR_PATCH_CONSTANTS;
    for (; phase != DXBC_LABEL; phase = next_phase(&cursor))
        read_phase(reader, cursor);
    ir_commit_registers(b, IR_PATCH_CONSTANTS, 0);
    ir_end(b);
}

static void read_version(struct dxbc_reader *reader, uint32_t version)
{

    struct shader_info *info = &reader->module->info;

    info->major = dxbc_field(version, 4, 4);
    info->minor = dxbc_field(version, 0, 4);
    reader->has_ranges = info->major == 5 && info->minor == 1;
    dxbc_require(reader, ir_stage_of(version >> 16, &info->stage), "program type %u is unknown", version >> 16);
    dxbc_require(reader, info->major >= 4 && info->major <= 5 && info->minor <= 1, "shader model %u.%u is unknown",
                 info->major, info->minor);
}

void dxbc_read(struct ir_module *module, const struct container *container, struct span code,
               const struct dxbc_instance *instances, uint32_t instance_count)
{
    struct dxbc_reader reader = {
        .builder = ir_builder_at_end(module),
        .arena = module->arena,
        .module = module,
        .code = dxbc_begin(module->arena, code),
        .budget = MAX_INSTRUCTIONS,
        .output_file = IR_OUTPUTS,
        .instances = instances,
        .instance_count = instance_count,
    };
    struct dxbc_cursor cursor = reader.code;

    read_version(&reader, span_word(reader.arena, code, 0));
    signature_read_all(reader.arena, container, &module->info);
    find_labels(&reader);
    read_routine(&reader, &cursor);
    if (module->info.stage == SHADER_HULL)
        read_phases(&reader, cursor);
    else if (module->info.stage != SHADER_GEOMETRY && module->info.stage != SHADER_COMPUTE)
        ir_commit_registers(&reader.builder, IR_OUTPUTS, 0);
    ir_end_block(&reader.builder, IR_RETURN, NULL);
}
