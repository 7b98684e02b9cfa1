/*
 * Makes an irreducible CFG reducible. A cycle with several entries gets a single one: a dispatch block that switches on
 * a selector variable, which every edge to an old entry sets first. No code is duplicated, and dominance is preserved.
 */
#include "shader/ir/structuriser.h"

typedef VECTOR(struct ir_block *) block_list;

/*
 * A block's `mark` identifies the set that is being searched, or the strongly connected component (SCC) of the block.
 */
struct reducer {
    struct ir_module *graph;
    VECTOR(block_list) work;
    struct ir_added_blocks *added;
    uint32_t marks;
};

bool ir_is_reducible(const struct ir_module *graph)
{
    for (uint32_t i = 0; i < graph->reachable_count; i++) {
        const struct ir_block *block = graph->reverse_postorder[i];

        vector_for_each (edge, &block->successors) {
            if (edge->target->order <= block->order && !ir_dominates(edge->target, block))
                return false;
        }
    }
    return true;
}

static uint32_t mark_all(struct reducer *r, block_list blocks)
{
    r->marks++;
    vector_for_each (block, &blocks)
        (*block)->mark = r->marks;
    return r->marks;
}

/* Computes a postorder of the subgraph `blocks`. Returns the mark that all of those blocks have afterwards. */
static uint32_t find_postorder(struct reducer *r, block_list blocks, block_list *order)
{
    struct visit {
        struct ir_block *block;
        size_t next_edge;
    } *stack = ARENA_ARRAY(r->graph->arena, struct visit, blocks.count);
    uint32_t unseen = mark_all(r, blocks), seen = ++r->marks;

    vector_for_each (root, &blocks) {
        size_t depth = 0;

        for (struct ir_block *next = *root; next || depth;) {
            if (next && next->mark == unseen) {
                next->mark = seen;
                stack[depth++] = (struct visit){next, 0};
            }
            next = NULL;
            if (depth && stack[depth - 1].next_edge < stack[depth - 1].block->successors.count)
                next = stack[depth - 1].block->successors.items[stack[depth - 1].next_edge++].target;
            else if (depth)
                arena_push(r->graph->arena, order, stack[--depth].block);
        }
    }
    return seen;
}

static struct ir_block *add_block(struct reducer *r, uint32_t choice)
{
    struct ir_block *block = ir_create_block(r->graph);

    ir_append_block(r->graph, block);
    arena_push(r->graph->arena, &r->added->choices, choice);
    return block;
}

/*
 * Redirects the edges into `entry` through the dispatch block. Edges from inside and from outside the cycle get
 * separate setter blocks, since a shared one would be a second entry again.
 */
static void redirect_entry(struct reducer *r, struct ir_block *dispatch, struct ir_block *entry)
{
    uint32_t choice = dispatch->successors.count;
    struct ir_block *setters[2] = {0};

    ir_add_edge(r->graph, dispatch, entry, choice);
    vector_for_each (predecessor, &entry->predecessors) {
        struct ir_block **setter = &setters[(*predecessor)->mark == entry->mark];

        if (!*setter) {
            *setter = add_block(r, choice);
            ir_add_edge(r->graph, *setter, dispatch, 0);
        }
        vector_for_each (edge, &(*predecessor)->successors)
            edge->target = edge->target == entry ? *setter : edge->target;
    }
}

static bool is_entry(const struct reducer *r, const struct ir_block *block)
{
    vector_for_each (predecessor, &block->predecessors) {
        if ((*predecessor)->reachable && (*predecessor)->mark != block->mark)
            return true;
    }
    return block == r->graph->first_block;
}

/* Gives an SCC a single entry. Its other blocks may form nested cycles, so they go back on the worklist. */
static void reduce_cycle(struct reducer *r, block_list cycle)
{
    struct arena *arena = r->graph->arena;
    block_list entries = {0}, rest = {0};

    vector_for_each (block, &cycle) {
        block_list *list = is_entry(r, *block) ? &entries : &rest;

        arena_push(arena, list, *block);
    }
    if (entries.count > 1) {
        struct ir_block *dispatch = add_block(r, IR_DISPATCH_BLOCK);

        vector_for_each (entry, &entries)
            redirect_entry(r, dispatch, *entry);
    }
    if (rest.count > 1)
        arena_push(arena, &r->work, rest);
}

/* Kosaraju's algorithm: in reverse postorder, the unassigned blocks that reach a block form an SCC with it. */
static void find_cycles(struct reducer *r, block_list blocks)
{
    struct arena *arena = r->graph->arena;
    block_list order = {0};
    uint32_t unassigned = find_postorder(r, blocks, &order);

    while (order.count) {
        struct ir_block *root = order.items[--order.count];
        block_list cycle = {0};

        if (root->mark != unassigned)
            continue;
        root->mark = ++r->marks;
        arena_push(arena, &cycle, root);
        for (size_t i = 0; i < cycle.count; i++) {
            vector_for_each (predecessor, &cycle.items[i]->predecessors) {
                if ((*predecessor)->mark != unassigned)
                    continue;
                (*predecessor)->mark = root->mark;
                arena_push(arena, &cycle, *predecessor);
            }
        }
        if (cycle.count > 1)
            reduce_cycle(r, cycle);
    }
}

void ir_make_reducible(struct ir_module *graph, struct ir_added_blocks *added)
{
    struct reducer r = {.graph = graph, .added = added};

    ir_for_each_block (block, graph)
        block->mark = 0;
    find_cycles(&r, (block_list){graph->reverse_postorder, graph->reachable_count, graph->reachable_count});
    while (r.work.count)
        find_cycles(&r, r.work.items[--r.work.count]);
    ir_analyse_cfg(graph);
}
