/* Reads DXBC's control flow, and discard, emit, cut and sync. */
#include "shader/dxbc/reader.h"

static struct ir_value *condition(struct dxbc_reader *reader, const struct dxbc_instruction *instruction)
{
    struct ir_value *is_set = dxbc_source(reader, instruction->sources, 0, IR_BOOL);

    return dxbc_field(instruction->token, 18, 1) ? is_set : IR(&reader->builder, NOT, is_set);
}

/*
 * Opens an `if` for the conditional version of an instruction (breakc, retc...), whose first operand is the condition.
 */
static bool begin_conditional(struct dxbc_reader *reader, const struct dxbc_instruction *instruction)
{
    if (dxbc_opcodes[instruction->opcode].sources[0] != 'c')
        return false;
    ir_begin_if(&reader->builder, condition(reader, instruction));
    return true;
}

static void require_inside(struct dxbc_reader *reader, const struct dxbc_instruction *instruction, bool is_inside)
{
    dxbc_require(reader, is_inside, "%s is misplaced", dxbc_opcodes[instruction->opcode].name);
}

void dxbc_read_structure(struct dxbc_reader *reader, struct dxbc_instruction *instruction)
{
    struct ir_builder *b = &reader->builder;
    enum ir_construct_kind open = b->construct->kind;

    switch (instruction->opcode) {
    case DXBC_IF:
        begin_conditional(reader, instruction);
        break;
    case DXBC_ELSE:
        require_inside(reader, instruction, open == IR_IF);
        ir_begin_else(b);
        break;
    case DXBC_LOOP:
        ir_begin_loop(b);
        break;
    case DXBC_SWITCH:
        ir_begin_switch(b, dxbc_source(reader, instruction->sources, 0, IR_I32));
        break;
    case DXBC_CASE:
        require_inside(reader, instruction, open == IR_CASES && instruction->sources->type == DXBC_IMMEDIATE_32);
        ir_begin_case(b, instruction->sources->immediate[0]);
        break;
    case DXBC_DEFAULT:
        require_inside(reader, instruction, open == IR_CASES);
        ir_begin_default(b);
        break;
    case DXBC_ENDIF:
        require_inside(reader, instruction, open == IR_IF || open == IR_ELSE);
        ir_end(b);
        break;
    default:
        require_inside(reader, instruction, open == (instruction->opcode == DXBC_ENDLOOP ? IR_LOOP : IR_CASES));
        ir_end(b);
    }
}

void dxbc_read_break(struct dxbc_reader *reader, struct dxbc_instruction *instruction)
{
    struct ir_builder *b = &reader->builder;
    bool continues = instruction->opcode == DXBC_CONTINUE || instruction->opcode == DXBC_CONTINUEC;
    struct ir_construct *target = b->construct;

    while (target != reader->routine && target->kind != IR_LOOP && (continues || target->kind != IR_CASES))
        target = target->parent;
    require_inside(reader, instruction, target != reader->routine);

    bool conditional = begin_conditional(reader, instruction);

    if (continues)
        ir_continue(b, target);
    else
        ir_break(b, target);
    if (conditional)
        ir_end(b);
}

void dxbc_read_return(struct dxbc_reader *reader, struct dxbc_instruction *instruction)
{
    bool conditional = begin_conditional(reader, instruction);

    ir_break(&reader->builder, reader->routine);
    if (conditional)
        ir_end(&reader->builder);
}

void dxbc_read_call(struct dxbc_reader *reader, struct dxbc_instruction *instruction)
{
    bool conditional = begin_conditional(reader, instruction);
    const struct dxbc_operand *label = &instruction->sources[conditional];

    dxbc_inline(reader, label->type, label->indices[0].offset);
    if (conditional)
        ir_end(&reader->builder);
}

void dxbc_read_discard(struct dxbc_reader *reader, struct dxbc_instruction *instruction)
{
    dxbc_require_stage(reader, instruction, SHADER_PIXEL);
    ir_discard_if(&reader->builder, condition(reader, instruction));
}

void dxbc_read_emit(struct dxbc_reader *reader, struct dxbc_instruction *instruction)
{
    struct ir_builder *b = &reader->builder;
    enum dxbc_opcode opcode = instruction->opcode;
    uint32_t stream = instruction->source_count ? instruction->sources->indices[0].offset : 0;
    uint64_t slot = ir_slot_literal((struct ir_slot){.stream = stream});

    dxbc_require_stage(reader, instruction, SHADER_GEOMETRY);
    dxbc_require(reader, stream < IR_STREAMS, "stream %u is out of range", stream);
    if (opcode != DXBC_CUT && opcode != DXBC_CUT_STREAM) {
        ir_commit_registers(b, IR_OUTPUTS, stream);
        ir_build(b, IR_EMIT_VERTEX, IR_VOID, slot, 0, NULL);
    }
    if (opcode != DXBC_EMIT && opcode != DXBC_EMIT_STREAM)
        ir_build(b, IR_END_PRIMITIVE, IR_VOID, slot, 0, NULL);
}

/* The sync token's flags match enum ir_barrier. */
void dxbc_read_sync(struct dxbc_reader *reader, struct dxbc_instruction *instruction)
{
    unsigned flags = dxbc_field(instruction->token, 11, 4);

    if (flags & IR_SYNC_THREADS)
        dxbc_require_stage(reader, instruction, SHADER_COMPUTE);
    ir_build(&reader->builder, IR_BARRIER, IR_VOID, flags, 0, NULL);
}
