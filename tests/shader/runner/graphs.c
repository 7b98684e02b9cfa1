/* Generates tests with random CFGs, which HLSL cannot express, and computes their results on the CPU. */
#include "shader/runner/shader_test.h"

enum { MAX_BLOCKS = 12, WAYS = 3, STEPS = 24, ROWS = 8 };

/* Each block hashes a running number, whose bits choose among the first `ways` entries of `next`. */
struct graph {
    unsigned count;
    struct {
        unsigned ways, next[WAYS];
        uint32_t factor;
    } blocks[MAX_BLOCKS];
};

static struct graph random_graph(uint64_t *random)
{
    struct graph graph = {.count = WAYS + random_below(random, MAX_BLOCKS - WAYS + 1)};

    for (unsigned i = 0; i < graph.count; i++) {
        unsigned next = i + 1; /* the first edge makes every block reachable */

        graph.blocks[i].ways = 1 + random_below(random, WAYS);
        graph.blocks[i].factor = random_below(random, INT32_MAX) | 1;
        for (unsigned way = 0; way < graph.blocks[i].ways; way++, next += 1 + random_below(random, graph.count / WAYS))
            graph.blocks[i].next[way] = next % graph.count;
    }
    return graph;
}

static void print_phi(struct text *text, const struct graph *graph, unsigned block, const char *name, const char *first)
{
    unsigned count = block < 2;

    text_append(text, "%%%s_in%u = phi i32 ", name, block);
    if (count)
        text_append(text, "[%s, %%entry]", first);
    for (unsigned from = 0; from < graph->count; from++) {
        for (unsigned way = 0; way < graph->blocks[from].ways; way++) {
            if (graph->blocks[from].next[way] == block)
                text_append(text, "%s[%%%s%u, %%block%u]", count++ ? ", " : "", name, from, from);
        }
    }
    text_append(text, "\n");
}

static void print_block(struct text *text, const struct graph *graph, unsigned i)
{
    text_append(text, "block%u:\n", i);
    print_phi(text, graph, i, "number", "%a");
    print_phi(text, graph, i, "steps", "0");
    text_append(text, "%%product%u = mul i32 %%number_in%u, %u\n", i, i, graph->blocks[i].factor);
    text_append(text, "%%number%u = add i32 %%product%u, %%c\n", i, i);
    text_append(text, "%%steps%u = add i32 %%steps_in%u, 1\n", i, i);
    text_append(text, "%%high%u = lshr i32 %%number%u, 16\n", i, i);
    text_append(text, "%%way%u = urem i32 %%high%u, %u\n", i, i, graph->blocks[i].ways);
    text_append(text, "%%ends%u = icmp eq i32 %%steps%u, %u\n", i, i, STEPS);
    text_append(text, "%%choice%u = select i1 %%ends%u, i32 %u, i32 %%way%u\n", i, i, WAYS, i);
    text_append(text, "switch i32 %%choice%u, label %%exit [", i);
    for (unsigned way = 0; way < graph->blocks[i].ways; way++)
        text_append(text, " i32 %u, label %%block%u", way, graph->blocks[i].next[way]);
    text_append(text, " ]\n");
}

static void print_row(struct text *text, const struct graph *graph, uint64_t *random)
{
    uint32_t first = random_below(random, UINT32_MAX), start = random_below(random, 2),
             addend = random_below(random, UINT32_MAX);
    uint32_t number = first;

    for (unsigned block = start, step = 0; step < STEPS; step++) {
        number = number * graph->blocks[block].factor + addend;
        block = graph->blocks[block].next[(number >> 16) % MAX(graph->blocks[block].ways, 1)];
    }
    text_append(text, "%u %u %u -> %u\n", first, start, addend, number);
}

char *generate_graph_test(unsigned seed)
{
    uint64_t random = (seed + 1) * 0x9e3779b97f4a7c15u;
    struct graph graph = random_graph(&random);
    struct text text = {0};

    text_append(&text, "\n[test seed %u]\n[llvm]\ndefine void @each(i32 %%a, i32 %%b, i32 %%c, i32 %%d) {\n", seed);
    text_append(&text, "entry:\nswitch i32 %%b, label %%block0 [ i32 1, label %%block1 ]\n");
    for (unsigned i = 0; i < graph.count; i++)
        print_block(&text, &graph, i);
    text_append(&text, "exit:\n%%result = phi i32 ");
    for (unsigned i = 0; i < graph.count; i++)
        text_append(&text, "%s[%%number%u, %%block%u]", i ? ", " : "", i, i);
    text_append(&text, "\ncall void @put(i32 %%result)\nret void\n}\n[run]\n");
    for (unsigned row = 0; row < ROWS; row++)
        print_row(&text, &graph, &random);
    return text.characters;
}
