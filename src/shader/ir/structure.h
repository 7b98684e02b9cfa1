/*
 * Emits an arbitrary control-flow graph as structured code. Each block is emitted once, after its dominator, so the
 * output is as large as the input. A value may end up not dominating its uses; repair_dominance mends that.
 */
#pragma once

#include "shader/ir/flow.h"

/*
 * Emits the contents of a block, and gives what chooses among its successors: a boolean for the first of two, or a
 * switch's selector. A block with no successors leaves the graph.
 */
typedef struct ir_value *ir_block_emitter(const struct ir_block *block, void *context);

/* Only the blocks and edges of `graph` are used. */
void ir_emit_graph(struct ir_builder *b, struct ir_module *graph, ir_block_emitter *emit_block, void *context);

/* reducible.c, for the above. Both take a graph that has been analysed. */

#define IR_ENTRANCE UINT32_MAX

/* The blocks that were added, in order. Each sets a variable to its choice, or is an entrance that switches on that. */
struct ir_detours {
    VECTOR(uint32_t) choices;
};

bool ir_is_reducible(const struct ir_module *graph);
void ir_make_reducible(struct ir_module *graph, struct ir_detours *detours);
