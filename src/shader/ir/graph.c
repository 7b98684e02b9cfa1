/*
 * Analyses the control-flow graph. Dominators are found by the iteration of Cooper, Harvey and Kennedy. Nothing here
 * recurses, since the graph's depth is up to the bytecode.
 */
#include "shader/ir/ir.h"

static void find_predecessors(struct ir_module *module)
{
    ir_for_each_block (block, module) {
        block->predecessors.count = 0;
        block->reachable = false;
        block->dominator = block->first_dominated = block->next_dominated = NULL;
    }
    ir_for_each_block (block, module) {
        vector_for_each (edge, &block->successors) {
            typeof(block->predecessors) *known = &edge->target->predecessors;

            if (!known->count || known->items[known->count - 1] != block)
                arena_push(module->arena, known, block);
        }
    }
}

static void order_blocks(struct ir_module *module)
{
    struct visit {
        struct ir_block *block;
        size_t edges_left;
    } *stack = ARENA_ARRAY(module->arena, struct visit, module->block_count);
    struct ir_block **order = ARENA_ARRAY(module->arena, struct ir_block *, module->block_count);
    uint32_t depth = 0, first = module->block_count;

    module->first_block->reachable = true;
    stack[depth++] = (struct visit){module->first_block, module->first_block->successors.count};
    while (depth) {
        struct visit *top = &stack[depth - 1];

        if (!top->edges_left) {
            order[--first] = stack[--depth].block;
            continue;
        }

        struct ir_block *next = top->block->successors.items[--top->edges_left].target;

        if (!next->reachable) {
            next->reachable = true;
            stack[depth++] = (struct visit){next, next->successors.count};
        }
    }
    module->reverse_postorder = order + first;
    module->reachable_count = module->block_count - first;
    for (uint32_t i = 0; i < module->reachable_count; i++)
        module->reverse_postorder[i]->order = i;
}

static struct ir_block *common_dominator(struct ir_block *one, struct ir_block *other)
{
    while (one && other && one != other) {
        if (one->order > other->order)
            one = one->dominator;
        else
            other = other->dominator;
    }
    return one;
}

static void find_dominators(struct ir_module *module)
{
    for (bool changed = true; changed;) {
        changed = false;
        for (uint32_t i = 1; i < module->reachable_count; i++) {
            struct ir_block *block = module->reverse_postorder[i], *dominator = NULL;

            /* From the last on, so that a long chain of exits to one block is climbed only once. */
            for (size_t j = block->predecessors.count; j--;) {
                struct ir_block *predecessor = block->predecessors.items[j];

                if (predecessor->dominator || predecessor == module->first_block)
                    dominator = dominator ? common_dominator(dominator, predecessor) : predecessor;
            }
            changed |= dominator != block->dominator;
            block->dominator = dominator;
        }
    }
}

/* A block's children end up listed in reverse postorder. */
static void build_tree(struct ir_module *module)
{
    struct ir_block *block = module->first_block;
    uint32_t count = 0;

    for (uint32_t i = module->reachable_count; --i;) {
        struct ir_block *child = module->reverse_postorder[i];

        child->next_dominated = child->dominator->first_dominated;
        child->dominator->first_dominated = child;
    }
    module->tree_order = ARENA_ARRAY(module->arena, struct ir_block *, module->reachable_count);
    while (block) {
        block->tree_first = count;
        module->tree_order[count++] = block;

        struct ir_block *next = block->first_dominated;

        for (; block && !next; block = block->dominator) {
            block->tree_last = count - 1;
            next = block->next_dominated;
        }
        block = next;
    }
}

void ir_analyse_graph(struct ir_module *module)
{
    find_predecessors(module);
    order_blocks(module);
    find_dominators(module);
    build_tree(module);
}
