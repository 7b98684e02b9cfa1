/*
 * Reads a function in two passes. The first builds its CFG and numbers its values. The second is driven by the
 * structuriser, which visits each block after its dominator, so every operand is defined before its use.
 */
#include "shader/dxil/reader.h"

#include "shader/ir/structuriser.h"

#include <string.h>

enum instruction_code {
    CODE_BLOCK_COUNT = 1,
    CODE_BINARY = 2,
    CODE_CAST = 3,
    CODE_RETURN = 10,
    CODE_BRANCH = 11,
    CODE_SWITCH = 12,
    CODE_UNREACHABLE = 15,
    CODE_PHI = 16,
    CODE_ALLOCA = 19,
    CODE_LOAD = 20,
    CODE_EXTRACT = 26,
    CODE_COMPARE = 28,
    CODE_SELECT = 29,
    CODE_SAME_LOCATION = 33,
    CODE_CALL = 34,
    CODE_LOCATION = 35,
    CODE_ATOMIC = 38,
    CODE_GEP = 43,
    CODE_STORE = 44,
    CODE_COMPARE_EXCHANGE = 46,
    CODE_LIMIT,
};

enum { MAX_CALL_DEPTH = 32 };

/* A phi becomes a variable that each predecessor stores to at its end. `value` has the kind and base of its sources. */
struct dxil_phi {
    struct dxil_value value;
    struct ir_variable *variable;
};

struct phi_source {
    struct dxil_phi *phi;
    uint32_t value;
    struct phi_source *next;
};

struct block {
    struct ir_block *node;
    uint32_t first, end;        /* the block's range of instructions */
    struct phi_source *sources; /* the incoming values that this block passes to its successors' phis */
};

struct function {
    struct dxil_reader *reader;
    struct ir_module *graph;
    VECTOR(struct dxil_instruction) instructions;
    struct block *blocks;
    uint32_t block_count;
    struct dxil_phi *returned; /* null for a void function */
};

static struct dxil_phi *create_phi(struct dxil_reader *reader, const struct dxil_type *type)
{
    struct dxil_phi *phi = ARENA_NEW(reader->arena, struct dxil_phi);

    phi->value = (struct dxil_value){type->kind == DXIL_SCALAR ? DXIL_IS_SCALAR : DXIL_NOT_DEFINED, type};
    phi->variable = ir_create_variable(reader->module, type->kind == DXIL_SCALAR ? type->scalar : IR_I32);
    return phi;
}

static void write_phi(struct dxil_reader *reader, struct dxil_phi *phi, struct dxil_value *source)
{
    ir_store(&reader->builder, phi->variable, dxil_join(reader, &phi->value, source));
}

static struct dxil_value value_of_phi(struct dxil_reader *reader, const struct dxil_phi *phi)
{
    struct dxil_value value = phi->value;

    value.scalar = ir_load(&reader->builder, phi->variable);
    return value;
}

static void read_phi(struct dxil_reader *reader, struct dxil_instruction *instruction)
{
    *instruction->result = value_of_phi(reader, instruction->phi);
}

static dxil_handler *const handlers[CODE_LIMIT] = {
    [CODE_BINARY] = dxil_read_binary,
    [CODE_CAST] = dxil_read_cast,
    [CODE_PHI] = read_phi,
    [CODE_ALLOCA] = dxil_read_alloca,
    [CODE_LOAD] = dxil_read_load,
    [CODE_EXTRACT] = dxil_read_extract,
    [CODE_COMPARE] = dxil_read_comparison,
    [CODE_SELECT] = dxil_read_select,
    [CODE_CALL] = dxil_read_call,
    [CODE_ATOMIC] = dxil_read_atomic,
    [CODE_GEP] = dxil_read_gep,
    [CODE_STORE] = dxil_read_store,
    [CODE_COMPARE_EXCHANGE] = dxil_read_compare_exchange,
};

static bool is_terminator(uint32_t code)
{
    return code == CODE_RETURN || code == CODE_BRANCH || code == CODE_SWITCH || code == CODE_UNREACHABLE;
}

static bool has_result(struct dxil_reader *reader, const struct bit_record *record)
{
    if (record->code != CODE_CALL)
        return record->code != CODE_STORE && !is_terminator(record->code);

    const struct dxil_type *type = dxil_type(reader, bit_operand(reader->arena, record, 2));

    dxil_require(reader, type->kind == DXIL_FUNCTION, "what is called is not a function");
    return type->element->kind != DXIL_VOID;
}

static struct block *block_at(struct function *function, const struct bit_record *record, uint32_t operand)
{
    uint64_t index = bit_operand(function->reader->arena, record, operand);

    dxil_require(function->reader, index < function->block_count, "a block is not defined");
    return &function->blocks[index];
}

static void add_edges(struct function *function, struct ir_block *node, const struct bit_record *record)
{
    struct dxil_reader *reader = function->reader;

    for (uint32_t i = 0; record->code == CODE_BRANCH && i < (record->count > 1 ? 2 : 1); i++)
        ir_add_edge(function->graph, node, block_at(function, record, i)->node, 0);
    for (uint32_t i = 2; record->code == CODE_SWITCH && i < MAX(record->count, 3); i += 2) {
        const struct dxil_value *label = i > 2 ? dxil_value(reader, record->operands[i - 1]) : NULL;
        uint32_t value = label ? dxil_number(reader, label) & bit_range(0, label->type->bits) : 0;

        /* See case_index(). */
        ir_add_edge(function->graph, node, block_at(function, record, i)->node,
                    label && label->type->bits == 64 ? i : value);
    }
}

static void scan_phi(struct function *function, struct dxil_instruction *instruction)
{
    struct dxil_reader *reader = function->reader;
    const struct bit_record *record = instruction->record;

    instruction->phi = create_phi(reader, dxil_type(reader, bit_operand(reader->arena, record, 0)));
    for (uint32_t i = 1; i + 1 < record->count; i += 2) {
        struct block *from = block_at(function, record, i + 1);
        struct phi_source *source = ARENA_NEW(reader->arena, struct phi_source);

        *source = (struct phi_source){instruction->phi,
                                      instruction->number - (uint32_t)dxil_signed(record->operands[i]), from->sources};
        from->sources = source;
    }
}

static void create_blocks(struct function *function, const struct bit_block *body)
{
    struct arena *arena = function->reader->arena;

    for (size_t i = 0; i < body->records.count; i++)
        function->block_count += is_terminator(body->records.items[i].code);
    arena_require(arena, function->block_count, "a function has no blocks");
    function->graph = ir_create_module(arena);
    function->blocks = ARENA_ARRAY(arena, struct block, function->block_count + 1ull);
    function->blocks[0].node = function->graph->first_block;
    for (uint32_t i = 1; i < function->block_count; i++)
        ir_append_block(function->graph, function->blocks[i].node = ir_create_block(function->graph));
}

static void scan_function(struct function *function, struct bit_block *body)
{
    struct dxil_reader *reader = function->reader;
    struct block *block = function->blocks;

    arena_reserve(reader->arena, &reader->values, reader->values.count + body->records.count);
    arena_reserve(reader->arena, &function->instructions, body->records.count);
    vector_for_each (record, &body->records) {
        struct dxil_instruction instruction = {record, .number = reader->values.count};

        if (record->code == CODE_BLOCK_COUNT || record->code == CODE_LOCATION || record->code == CODE_SAME_LOCATION)
            continue;
        if (!is_terminator(record->code) && (record->code >= CODE_LIMIT || !handlers[record->code]))
            dxil_unsupported(reader, "LLVM's instruction %u is not implemented", record->code);
        if (has_result(reader, record)) {
            instruction.result = &reader->values.items[reader->values.count++];
            *instruction.result = (struct dxil_value){0};
        }
        if (record->code == CODE_PHI)
            scan_phi(function, &instruction);
        function->instructions.items[function->instructions.count++] = instruction;
        if (is_terminator(record->code)) {
            add_edges(function, block->node, record);
            block->end = block[1].first = function->instructions.count;
            block++;
        }
    }
}

/* Records which members of each result are extracted: DXIL does not say which components or status a read needs. */
static void mark_used_results(struct function *function)
{
    struct dxil_reader *reader = function->reader;

    vector_for_each (instruction, &function->instructions) {
        const struct bit_record *record = instruction->record;

        if (record->code != CODE_EXTRACT || record->count < 2)
            continue;

        uint32_t source = instruction->number - record->operands[0];

        if (source < reader->values.count)
            reader->values.items[source].used_results |= 1u << record->operands[record->count - 1] % DXIL_MAX_RESULTS;
    }
}

static void mark_precise_calls(struct function *function, struct bit_block *attachments)
{
    vector_for_each (record, &attachments->records) {
        for (uint32_t i = 1; record->count % 2 && i < record->count; i += 2) {
            if (record->operands[i] + 1 == function->reader->precise_kind &&
                record->operands[0] < function->instructions.count)
                function->instructions.items[record->operands[0]].precise = true;
        }
    }
}

/* Drivers support only 32-bit switches, so a 64-bit switch selects on the index of the matching case in its record. */
static struct ir_value *case_index(struct dxil_reader *reader, const struct bit_record *record,
                                   struct ir_value *selector)
{
    struct ir_builder *b = &reader->builder;
    struct ir_value *number = ir_uint(b, 0);

    for (uint32_t i = 4; i < record->count; i += 2) {
        struct ir_value *label = dxil_scalar(reader, dxil_value(reader, record->operands[i - 1]));

        number = IR(b, SELECT, IR(b, IEQ, selector, label), ir_uint(b, i), number);
    }
    return number;
}

static struct ir_value *read_branch_condition(struct dxil_reader *reader, struct dxil_instruction *end)
{
    bool is_switch = end->record->code == CODE_SWITCH;

    end->next = is_switch ? 1 : 2;

    struct ir_value *choice = dxil_extend(reader, dxil_take_value(reader, end), false);

    if (is_switch && choice->type == IR_I64)
        return case_index(reader, end->record, choice);
    dxil_require(reader, is_switch ? ir_is_integer(choice->type) : choice->type == IR_BOOL,
                 "a branch has the wrong type");
    return is_switch ? ir_convert(&reader->builder, IR_RESIZE_UINT, IR_I32, choice) : choice;
}

static struct ir_value *emit_block(const struct ir_block *node, void *context)
{
    struct function *function = context;
    struct dxil_reader *reader = function->reader;
    const struct block *block = &function->blocks[node->number];

    for (uint32_t i = block->first; i + 1 < block->end; i++) {
        struct dxil_instruction *instruction = &function->instructions.items[i];

        reader->builder.flags = instruction->precise ? IR_PRECISE : 0;
        handlers[instruction->record->code](reader, instruction);
    }
    for (const struct phi_source *source = block->sources; source; source = source->next)
        write_phi(reader, source->phi, dxil_value(reader, source->value));

    struct dxil_instruction *end = &function->instructions.items[block->end - 1];

    if (function->returned && end->record->code == CODE_RETURN)
        write_phi(reader, function->returned, dxil_take_value(reader, end));
    return node->successors.count > 1 ? read_branch_condition(reader, end) : NULL;
}

static void read_body(struct dxil_reader *reader, struct bit_block *body, struct dxil_phi *returned)
{
    struct function function = {.reader = reader, .returned = returned};

    dxil_read_constants(reader, bitstream_find(body, DXIL_CONSTANTS_BLOCK));
    create_blocks(&function, body);
    scan_function(&function, body);
    mark_used_results(&function);
    mark_precise_calls(&function, bitstream_find(body, DXIL_ATTACHMENTS_BLOCK));
    ir_structurise(&reader->builder, function.graph, emit_block, &function);
}

void dxil_read_function(struct dxil_reader *reader, struct bit_block *body)
{
    read_body(reader, body, NULL);
    reader->values.count = reader->global_count;
}

/*
 * The callee's value ids overlap the caller's, so the callee gets its own value table. The first use of a global
 * rewrites its entry, so the globals are copied back afterwards.
 */
void dxil_inline(struct dxil_reader *reader, struct dxil_instruction *call, const struct dxil_value *function)
{
    const struct dxil_type *type = function->type;
    struct dxil_phi *returned = call->result ? create_phi(reader, type->element) : NULL;
    typeof(reader->values) outer = reader->values, inner = {0};

    dxil_require(reader, reader->call_depth++ < MAX_CALL_DEPTH, "a function calls itself, or calls nest too deeply");
    arena_reserve(reader->arena, &inner, reader->global_count + type->count);
    for (inner.count = reader->global_count; inner.count < reader->global_count + type->count; inner.count++) {
        struct dxil_value *argument = dxil_take_value(reader, call);
        bool is_pointer = type->members[inner.count - reader->global_count]->kind == DXIL_POINTER;

        inner.items[inner.count] = is_pointer ? dxil_pointer(reader, argument) : *argument;
    }
    for (size_t i = 0; i < reader->global_count; i++)
        inner.items[i] = outer.items[i];
    reader->values = inner;
    read_body(reader, function->body, returned);
    memcpy(outer.items, reader->values.items, reader->global_count * sizeof(*inner.items));
    reader->values = outer;
    reader->call_depth--;
    if (returned)
        *call->result = value_of_phi(reader, returned);
}
