/*
 * Emits structured control flow. Unlike SPIR-V, a break or a continue may name any enclosing construct: one that
 * crosses others notes its target in a variable, and each construct on the way tests that once, after its end.
 */
#pragma once

#include "shader/ir/builder.h"

/* A region is code that can be left early. It costs nothing unless it is. */
enum ir_construct_kind { IR_IF, IR_ELSE, IR_LOOP, IR_CASES, IR_REGION };

struct ir_construct {
    enum ir_construct_kind kind;
    struct ir_construct *parent;
    struct ir_block *header, *merge;
    uint32_t depth;
    bool is_left;         /* by a break */
    bool is_far_target;   /* of a break from within another construct */
    bool passes_break;    /* an exit that goes on past the end of the parent, or to it */
    bool passes_continue; /* an exit that continues the parent */
};

void ir_begin_if(struct ir_builder *b, struct ir_value *condition);
void ir_begin_else(struct ir_builder *b);
struct ir_construct *ir_begin_loop(struct ir_builder *b);
struct ir_construct *ir_begin_region(struct ir_builder *b);
struct ir_construct *ir_begin_switch(struct ir_builder *b, struct ir_value *selector);
void ir_begin_case(struct ir_builder *b, uint32_t value);
void ir_begin_default(struct ir_builder *b);
void ir_end(struct ir_builder *b); /* the innermost construct */

/* Code that follows these is unreachable, but may still be emitted. */
void ir_break(struct ir_builder *b, struct ir_construct *target);
void ir_continue(struct ir_builder *b, struct ir_construct *loop);

void ir_discard_if(struct ir_builder *b, struct ir_value *condition);
