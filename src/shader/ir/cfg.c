/*
 * Analyses the control-flow graph (CFG). Dominators come from the iterative algorithm of Cooper, Harvey and Kennedy.
 * Nothing here recurses, since untrusted bytecode decides the graph's depth.
 */
#include "shader/ir/ir.h"

void ir_find_predecessors(struct ir_module *module)
{
    ir_for_each_block (block, module)
        block->predecessors.count = 0;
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

/*
 * Finds the nearest common dominator. Blocks that an earlier walk for the same join visited are dominated by `known`,
 * so the walk stops at them, and a long chain of exits to one block costs linear time. Until the dominator tree is
 * built, `tree_first` holds the number of the last search that visited the block.
 */
static struct ir_block *common_dominator(struct ir_block *known, struct ir_block *other, uint32_t search)
{
    while (known && other && known != other && other->tree_first != search) {
        struct ir_block **lower = known->order > other->order ? &known : &other;

        (*lower)->tree_first = search;
        *lower = (*lower)->dominator;
    }
    return known;
}

static void find_dominators(struct ir_module *module)
{
    uint32_t search = 0;

    for (bool changed = true; changed;) {
        changed = false;
        for (uint32_t i = 1; i < module->reachable_count; i++) {
            struct ir_block *block = module->reverse_postorder[i], *dominator = NULL;

            search++;
            vector_for_each (edge, &block->predecessors) {
                if ((*edge)->dominator || *edge == module->first_block)
                    dominator = dominator ? common_dominator(dominator, *edge, search) : *edge;
            }
            changed |= dominator != block->dominator;
            block->dominator = dominator;
        }
    }
}

/* Builds the dominator tree, with each block's children in reverse postorder. */
static void build_tree(struct ir_module *module)
{
    struct ir_block *block = module->first_block;
    uint32_t count = 0;

    for (uint32_t i = module->reachable_count; --i;) {
        struct ir_block *child = module->reverse_postorder[i];

        child->next_sibling = child->dominator->first_child;
        child->dominator->first_child = child;
    }
    module->tree_order = ARENA_ARRAY(module->arena, struct ir_block *, module->reachable_count);
    while (block) {
        block->tree_first = count;
        module->tree_order[count++] = block;

        struct ir_block *next = block->first_child;

        for (; block && !next; block = block->dominator) {
            block->tree_last = count - 1;
            next = block->next_sibling;
        }
        block = next;
    }
}

void ir_analyse_cfg(struct ir_module *module)
{
    ir_for_each_block (block, module) {
        block->reachable = false;
        block->tree_first = 0;
        block->dominator = block->first_child = block->next_sibling = NULL;
    }
    ir_find_predecessors(module);
    order_blocks(module);
    find_dominators(module);
    build_tree(module);
}
