/*
 * Emits structured control flow. Unlike in SPIR-V, a break or a continue may target any enclosing construct. Such a
 * multi-level exit stores its target in a variable, and each construct that it crosses tests the variable after
 * merging.
 */
#pragma once

#include "shader/ir/builder.h"

/* A region is a scope that a break can leave. A region that no break leaves emits no SPIR-V construct. */
enum ir_construct_kind { IR_IF, IR_ELSE, IR_LOOP, IR_CASES, IR_REGION };

struct ir_construct {
    enum ir_construct_kind kind;
    struct ir_construct *parent;
    struct ir_block *header, *merge;
    uint32_t depth;
    bool has_exit;             /* a break or continue occurs directly in this construct */
    bool is_multilevel_target; /* a break from a nested construct targets this one */
    bool propagates_break;     /* a multi-level exit crosses this construct, and must break out of the parent too */
    bool propagates_continue;  /* a multi-level exit crosses this construct, and continues the parent loop */
};

void ir_begin_if(struct ir_builder *b, struct ir_value *condition);
void ir_begin_else(struct ir_builder *b);
struct ir_construct *ir_begin_loop(struct ir_builder *b);
struct ir_construct *ir_begin_region(struct ir_builder *b);
struct ir_construct *ir_begin_switch(struct ir_builder *b, struct ir_value *selector);
void ir_begin_case(struct ir_builder *b, uint32_t value);
void ir_begin_default(struct ir_builder *b);
void ir_end(struct ir_builder *b); /* ends the innermost construct */

/* Code after a break or a continue is unreachable, but may still be emitted. */
void ir_break(struct ir_builder *b, struct ir_construct *target);
void ir_continue(struct ir_builder *b, struct ir_construct *loop);

void ir_discard_if(struct ir_builder *b, struct ir_value *condition);
