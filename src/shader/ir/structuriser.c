/*
 * The structuriser walks the dominator tree, after Ramsey's "Beyond Relooper". A block with one forward in-edge is
 * emitted at its branch. A join block or a loop exit is a follower: it is emitted after a region around its dominator,
 * and branches to it become breaks out of that region.
 *
 * A loop's exit blocks follow the whole loop, so that lanes which leave in different iterations reconverge first, as
 * wave operations and derivatives expect.
 */
#include "shader/ir/structuriser.h"

/* Each early exit nests the code after it one level deeper. From this depth on, early exits become breaks instead. */
enum { FLAT_FROM_DEPTH = 8 };

struct node {
    struct ir_block *block;
    struct node *loop;       /* the header of the innermost loop that contains the block; a header points to itself */
    struct node *outer_loop; /* headers: the header of the enclosing loop */
    bool is_header, is_follower;
    /* Each list begins with the follower that is last in reverse postorder, whose region is the outermost. */
    struct node *followers, *loop_followers, *next_follower;
    struct ir_construct *break_target;   /* followers: breaking out of this construct reaches the block */
    struct ir_construct *loop_construct; /* headers: the loop's construct */
    uint32_t first_case;                 /* while link_cases() runs: the switch's first edge to this block, plus one */
};

struct structuriser {
    struct ir_builder *b;
    struct node *nodes;
    struct node exit;
    ir_block_emitter *emit_block;
    void *context;

    struct ir_added_blocks added;
    uint32_t first_added;
    struct ir_variable *choice;
};

static struct node *node_of(struct structuriser *s, const struct ir_block *block)
{
    return &s->nodes[block->number];
}

static bool is_back_edge(const struct ir_block *from, const struct ir_block *to)
{
    return from->reachable && from->order >= to->order;
}

/* Finds the natural loop of `header`. Inner loops have been found already, and are absorbed whole. */
static void find_loop(struct structuriser *s, struct node *header)
{
    struct arena *arena = s->b->module->arena;
    VECTOR(struct ir_block *) work = {0};

    vector_for_each (latch, &header->block->predecessors) {
        if (!is_back_edge(*latch, header->block))
            continue;
        header->is_header = true;
        header->loop = header;
        arena_push(arena, &work, *latch);
    }
    while (work.count) {
        struct node *node = node_of(s, work.items[--work.count]);

        if (node->loop) {
            for (node = node->loop; node->outer_loop;)
                node = node->outer_loop;
        }
        if (node == header || !node->block->reachable)
            continue;
        *(node->loop ? &node->outer_loop : &node->loop) = header;
        vector_for_each (predecessor, &node->block->predecessors)
            arena_push(arena, &work, *predecessor);
    }
}

static bool is_in_loop(const struct node *node, const struct node *header)
{
    const struct node *loop = node->loop;

    while (loop && loop->block->order > header->block->order)
        loop = loop->outer_loop;
    return loop == header;
}

static void place_block(struct structuriser *s, struct node *node)
{
    struct node *dominator = node_of(s, node->block->dominator), **list = NULL;
    unsigned forward_edges = 0;

    vector_for_each (predecessor, &node->block->predecessors)
        forward_edges += (*predecessor)->reachable && !is_back_edge(*predecessor, node->block);
    if (forward_edges > 1)
        list = &dominator->followers;
    for (struct node *loop = dominator->loop; loop && !is_in_loop(node, loop); loop = loop->outer_loop)
        list = &loop->loop_followers;
    if (list) {
        node->is_follower = true;
        node->next_follower = *list;
        *list = node;
    }
}

/*
 * Below, `next` is the node that control falls through to at the end of the current construct, so a branch to it needs
 * no code. A function that returns a node leaves its caller to emit it, which keeps sequences from recursing.
 */
static void emit_sequence(struct structuriser *s, struct node *node, struct node *next);

static bool is_emitted_in_place(const struct node *from, const struct node *to)
{
    return !to->is_follower && !is_back_edge(from->block, to->block);
}

static struct node *emit_branch(struct structuriser *s, const struct node *from, struct node *to, struct node *next)
{
    if (is_emitted_in_place(from, to))
        return to;
    if (to == next)
        return NULL;
    if (to != &s->exit && is_back_edge(from->block, to->block))
        ir_continue(s->b, to->loop_construct);
    else
        ir_break(s->b, to->break_target);
    return NULL;
}

static void emit_arm(struct structuriser *s, const struct node *from, struct node *to, struct node *next)
{
    emit_sequence(s, emit_branch(s, from, to, next), next);
}

static struct node *emit_if(struct structuriser *s, const struct node *node, struct ir_value *condition,
                            struct node *next)
{
    struct node *taken = node_of(s, node->block->successors.items[0].target);
    struct node *other = node_of(s, node->block->successors.items[1].target);

    if (taken == other)
        return emit_branch(s, node, taken, next);
    if (s->b->construct->depth >= FLAT_FROM_DEPTH && (taken == next || other == next)) {
        ir_begin_if(s->b, taken == next ? condition : IR(s->b, NOT, condition));
        emit_branch(s, node, next, NULL);
        ir_end(s->b);
        return emit_branch(s, node, taken == next ? other : taken, next);
    }
    if (taken == next || (other != next && !is_emitted_in_place(node, other))) {
        struct node *swapped = taken;

        taken = other;
        other = swapped;
        condition = IR(s->b, NOT, condition);
    }
    ir_begin_if(s->b, condition);
    emit_arm(s, node, taken, next);
    if (!is_emitted_in_place(node, taken)) {
        ir_end(s->b);
        return emit_branch(s, node, other, next);
    }
    if (other != next) {
        ir_begin_else(s->b);
        emit_arm(s, node, other, next);
    }
    ir_end(s->b);
    return NULL;
}

/* Chains the switch edges that share a target. `next` is the next such edge plus one; `is_first` starts a chain. */
struct case_link {
    uint32_t next;
    bool is_first;
};

static struct case_link *link_cases(struct structuriser *s, const struct ir_block *block)
{
    struct case_link *links = ARENA_ARRAY(s->b->module->arena, struct case_link, block->successors.count);

    for (uint32_t i = block->successors.count; i--;) {
        struct node *target = node_of(s, block->successors.items[i].target);

        links[i].next = target->first_case;
        target->first_case = i + 1;
    }
    vector_for_each (edge, &block->successors) {
        struct node *target = node_of(s, edge->target);

        if (target->first_case)
            links[target->first_case - 1].is_first = true;
        target->first_case = 0;
    }
    return links;
}

static void emit_switch(struct structuriser *s, const struct node *node, struct ir_value *selector, struct node *next)
{
    const struct ir_edge *edges = node->block->successors.items;
    const struct case_link *links = link_cases(s, node->block);
    struct ir_construct *cases = ir_begin_switch(s->b, selector);

    for (uint32_t first = 0; first < node->block->successors.count; first++) {
        if (!links[first].is_first)
            continue;
        for (uint32_t number = first + 1; number; number = links[number - 1].next) {
            if (number == 1)
                ir_begin_default(s->b);
            else
                ir_begin_case(s->b, edges[number - 1].case_value);
        }
        emit_arm(s, node, node_of(s, edges[first].target), next);
        ir_break(s->b, cases);
    }
    ir_end(s->b);
}

static struct ir_value *emit_contents(struct structuriser *s, const struct ir_block *block)
{
    if (!s->added.choices.count || block->number < s->first_added)
        return s->emit_block(block, s->context);

    uint32_t choice = s->added.choices.items[block->number - s->first_added];

    if (choice == IR_DISPATCH_BLOCK)
        return ir_load(s->b, s->choice);
    ir_store(s->b, s->choice, ir_uint(s->b, choice));
    return NULL;
}

static struct node *emit_with_followers(struct structuriser *s, struct node *node, struct node *follower,
                                        struct node *next)
{
    if (follower) {
        follower->break_target = ir_begin_region(s->b);
        emit_sequence(s, emit_with_followers(s, node, follower->next_follower, follower), follower);
        ir_end(s->b);
        return follower;
    }

    struct ir_value *choice = emit_contents(s, node->block);
    const struct ir_edge *edges = node->block->successors.items;

    if (node->block->successors.count < 2)
        return emit_branch(s, node, edges ? node_of(s, edges->target) : &s->exit, next);
    if (choice->type == IR_BOOL)
        return emit_if(s, node, choice, next);
    emit_switch(s, node, choice, next);
    return NULL;
}

/* The innermost follower needs no region, since a break out of the loop reaches it. */
static struct node *emit_loop(struct structuriser *s, struct node *header, struct node *follower)
{
    if (follower && follower->next_follower) {
        follower->break_target = ir_begin_region(s->b);
        emit_sequence(s, emit_loop(s, header, follower->next_follower), follower);
    } else {
        header->loop_construct = ir_begin_loop(s->b);
        if (follower)
            follower->break_target = header->loop_construct;
        emit_sequence(s, emit_with_followers(s, header, header->followers, header), header);
    }
    ir_end(s->b);
    return follower;
}

static void emit_sequence(struct structuriser *s, struct node *node, struct node *next)
{
    while (node)
        node = node->is_header ? emit_loop(s, node, node->loop_followers)
                               : emit_with_followers(s, node, node->followers, next);
}

void ir_structurise(struct ir_builder *b, struct ir_module *graph, ir_block_emitter *emit_block, void *context)
{
    struct structuriser s = {.b = b, .exit.is_follower = true, .emit_block = emit_block, .context = context};

    ir_analyse_cfg(graph);
    s.first_added = graph->block_count;
    if (!ir_is_reducible(graph)) {
        s.choice = ir_create_variable(b->module, IR_I32);
        ir_make_reducible(graph, &s.added);
    }
    s.nodes = ARENA_ARRAY(graph->arena, struct node, graph->block_count);
    ir_for_each_block (block, graph)
        node_of(&s, block)->block = block;
    for (uint32_t i = graph->reachable_count; i--;)
        find_loop(&s, node_of(&s, graph->reverse_postorder[i]));
    for (uint32_t i = 1; i < graph->reachable_count; i++)
        place_block(&s, node_of(&s, graph->reverse_postorder[i]));
    s.exit.break_target = ir_begin_region(b);
    emit_sequence(&s, node_of(&s, graph->first_block), &s.exit);
    ir_end(b);
}
