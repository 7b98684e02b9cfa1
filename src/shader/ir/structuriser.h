/*
 * The structuriser: emits an arbitrary control-flow graph (CFG) as structured code. Each block is emitted once, after
 * its dominator, so no code is duplicated. A value may end up not dominating its uses, which repair_ssa fixes.
 */
#pragma once

#include "shader/ir/flow.h"

/*
 * Emits a block's instructions, and returns its branch condition (true takes the first successor) or switch selector. A
 * block with no successors exits the CFG.
 */
typedef struct ir_value *ir_block_emitter(const struct ir_block *block, void *context);

/* Only the blocks and edges of `graph` are used. */
void ir_structurise(struct ir_builder *b, struct ir_module *graph, ir_block_emitter *emit_block, void *context);

/* reducible.c, for the structuriser. Both functions need ir_analyse_cfg() to have run. */

#define IR_DISPATCH_BLOCK UINT32_MAX

/*
 * The blocks that ir_make_reducible() added, in order. Each stores its choice in the selector variable, or, if the
 * choice is IR_DISPATCH_BLOCK, switches on that variable.
 */
struct ir_added_blocks {
    VECTOR(uint32_t) choices;
};

bool ir_is_reducible(const struct ir_module *graph);
void ir_make_reducible(struct ir_module *graph, struct ir_added_blocks *added);
