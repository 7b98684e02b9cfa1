/* Builds structured control flow, including multi-level breaks and continues. */
#include "shader/ir/flow.h"

#include <stdlib.h>

/* SPIR-V's limits. */
enum { MAX_DEPTH = 1000, MAX_CASES = 16383 };

/* Encodes an exit for the pending_exit variable, where zero means none. Outer targets have higher codes. */
static uint32_t exit_code(const struct ir_construct *target, bool continues)
{
    return 2 * (MAX_DEPTH + 1 - target->depth) + !continues;
}

static struct ir_construct *breakable(struct ir_construct *construct)
{
    while (construct && (construct->kind == IR_IF || construct->kind == IR_ELSE))
        construct = construct->parent;
    return construct;
}

static struct ir_construct *begin(struct ir_builder *b, enum ir_construct_kind kind)
{
    struct ir_construct *construct = ARENA_NEW(b->module->arena, struct ir_construct);

    construct->kind = kind;
    construct->parent = b->construct;
    construct->depth = b->construct ? b->construct->depth + 1 : 0;
    construct->header = b->block;
    construct->merge = ir_create_block(b->module);
    if (construct->depth >= MAX_DEPTH)
        arena_fail(b->module->arena, SHADER_UNSUPPORTED, "control flow is nested too deeply");
    return b->construct = construct;
}

static void enter_new_block(struct ir_builder *b)
{
    ir_enter_block(b, ir_create_block(b->module));
}

static void fall_into_new_block(struct ir_builder *b)
{
    struct ir_block *next = ir_create_block(b->module);

    ir_jump(b, next);
    ir_enter_block(b, next);
}

void ir_begin_if(struct ir_builder *b, struct ir_value *condition)
{
    struct ir_construct *construct = begin(b, IR_IF);

    construct->header->merge = construct->merge;
    ir_end_block(b, IR_BRANCH, condition);
    enter_new_block(b);
    ir_add_edge(b->module, construct->header, b->block, 0);
    ir_add_edge(b->module, construct->header, construct->merge, 0);
}

void ir_begin_else(struct ir_builder *b)
{
    ir_jump(b, b->construct->merge);
    enter_new_block(b);
    b->construct->kind = IR_ELSE;
    b->construct->header->successors.items[1].target = b->block;
}

struct ir_construct *ir_begin_loop(struct ir_builder *b)
{
    fall_into_new_block(b);

    struct ir_construct *loop = begin(b, IR_LOOP);

    loop->header->merge = loop->merge;
    loop->header->continue_target = ir_create_block(b->module);
    fall_into_new_block(b);
    return loop;
}

struct ir_construct *ir_begin_region(struct ir_builder *b)
{
    struct ir_construct *region = begin(b, IR_REGION);

    fall_into_new_block(b);
    return region;
}

struct ir_construct *ir_begin_switch(struct ir_builder *b, struct ir_value *selector)
{
    struct ir_construct *construct = begin(b, IR_CASES);

    construct->header->merge = construct->merge;
    ir_end_block(b, IR_SWITCH, selector);
    ir_add_edge(b->module, construct->header, construct->merge, 0);
    enter_new_block(b);
    return construct;
}

/* Consecutive case labels share a block. */
static void begin_label(struct ir_builder *b)
{
    const struct ir_block *header = b->construct->header;

    if (b->block->first || (header->successors.items[0].target != b->block &&
                            header->successors.items[header->successors.count - 1].target != b->block))
        fall_into_new_block(b);
}

void ir_begin_case(struct ir_builder *b, uint32_t value)
{
    struct ir_block *header = b->construct->header;

    arena_require(b->module->arena, header->successors.count <= MAX_CASES, "a switch has too many cases");
    begin_label(b);
    ir_add_edge(b->module, header, b->block, value);
}

void ir_begin_default(struct ir_builder *b)
{
    struct ir_edge *edge = &b->construct->header->successors.items[0];

    arena_require(b->module->arena, edge->target == b->construct->merge, "a switch has two defaults");
    begin_label(b);
    edge->target = b->block;
}

static void emit_exit(struct ir_builder *b, struct ir_construct *target, bool continues)
{
    struct ir_construct *inner = breakable(b->construct);

    if (inner != target) {
        if (!b->pending_exit)
            b->pending_exit = ir_create_variable(b->module, IR_I32);
        ir_store(b, b->pending_exit, ir_uint(b, exit_code(target, continues)));
        target->is_multilevel_target |= !continues;
        for (struct ir_construct *crossed = inner; crossed != target; crossed = breakable(crossed->parent)) {
            if (continues && breakable(crossed->parent) == target)
                crossed->propagates_continue = true;
            else
                crossed->propagates_break = true;
        }
    }
    inner->has_exit = true;
    ir_jump(b, continues && inner == target ? target->header->continue_target : inner->merge);
    enter_new_block(b);
}

void ir_break(struct ir_builder *b, struct ir_construct *target)
{
    emit_exit(b, target, false);
}

void ir_continue(struct ir_builder *b, struct ir_construct *loop)
{
    emit_exit(b, loop, true);
}

static void propagate_exits(struct ir_builder *b, const struct ir_construct *ended)
{
    struct ir_construct *parent = breakable(ended->parent);

    if (ended->propagates_break) {
        ir_begin_if(b, IR(b, UGE, ir_load(b, b->pending_exit), ir_uint(b, exit_code(parent, false))));
        ir_break(b, parent);
        ir_end(b);
    }
    if (ended->propagates_continue) {
        ir_begin_if(b, IR(b, IEQ, ir_load(b, b->pending_exit), ir_uint(b, exit_code(parent, true))));
        ir_store(b, b->pending_exit, ir_uint(b, 0));
        ir_continue(b, parent);
        ir_end(b);
    }
    if (ended->is_multilevel_target)
        ir_store(b, b->pending_exit, ir_uint(b, 0));
}

/* A switch with nothing but a default is SPIR-V's way to write a block that can be broken out of. */
static void make_breakable(struct ir_builder *b, const struct ir_construct *region)
{
    struct ir_builder header = {.module = b->module, .block = region->header};

    ir_remove(region->header->last);
    ir_end_block(&header, IR_SWITCH, ir_uint(b, 0));
    region->header->merge = region->merge;
}

static int compare_cases(const void *one, const void *other)
{
    return (*(const uint32_t *)one > *(const uint32_t *)other) - (*(const uint32_t *)one < *(const uint32_t *)other);
}

static void check_cases(struct arena *arena, const struct ir_block *header)
{
    size_t count = header->successors.count - 1;
    uint32_t *values = ARENA_ARRAY(arena, uint32_t, count);

    for (size_t i = 0; i < count; i++)
        values[i] = header->successors.items[i + 1].case_value;
    qsort(values, count, sizeof(*values), compare_cases);
    for (size_t i = 1; i < count; i++)
        arena_require(arena, values[i - 1] != values[i], "case %u comes twice", values[i]);
}

void ir_end(struct ir_builder *b)
{
    struct ir_construct *construct = b->construct;

    if (construct->kind == IR_CASES)
        check_cases(b->module->arena, construct->header);
    if (construct->kind == IR_LOOP) {
        ir_jump(b, construct->header->continue_target);
        ir_enter_block(b, construct->header->continue_target);
        ir_jump(b, construct->header);
    } else {
        ir_jump(b, construct->merge);
    }
    if (construct->kind == IR_REGION && construct->has_exit)
        make_breakable(b, construct);
    ir_enter_block(b, construct->merge);
    b->construct = construct->parent;
    propagate_exits(b, construct);
}

void ir_discard_if(struct ir_builder *b, struct ir_value *condition)
{
    ir_begin_if(b, condition);
    ir_build(b, IR_DISCARD, IR_VOID, 0, 0, NULL);
    ir_end(b);
}
