/* Generates random shader tests: nested control flow and integer arithmetic, with the results computed on the CPU. */
#include "shader/runner/shader_test.h"

enum { VARIABLES = 4, ARRAY_LENGTH = 4, MAX_NODES = 4096, MAX_DEPTH = 4, ROWS = 8 };

enum kind {
    NUMBER,
    VARIABLE,
    ELEMENT,
    ADD,
    SUBTRACT,
    MULTIPLY,
    AND,
    OR,
    XOR,
    SHIFT_LEFT,
    SHIFT_RIGHT,
    DIVIDE,
    MINIMUM,
    BITS,
    LESS,
    EQUAL,
    BOTH,
    EITHER,
    ASSIGN,
    STORE,
    IF,
    LOOP,
    SWITCH,
    BREAK,
    CONTINUE,
    RETURN,
};

/*
 * Each kind's HLSL, where @ is the next child and # the node's number. `zero` is an input rather than a literal,
 * because fxc crashes on some branches with constant conditions.
 */
static const char *const texts[] = {
    "#u",
    "v#",
    "list[@ & 3]",
    "(@ + @)",
    "(@ - @)",
    "(@ * @)",
    "(@ & @)",
    "(@ | @)",
    "(@ ^ @)",
    "(@ << (@ & 31))",
    "(@ >> (@ & 31))",
    "(@ / (@ | 1))",
    "min(@, @)",
    "countbits(@)",
    "(int(@ + zero) < int(@))",
    "(((@ + zero) & 3) == (@ & 3))",
    "(@ && @)",
    "(@ || @)",
    "v# = @;\n",
    "list[@ & 3] = @;\n",
    "if (@) {\n@} else {\n@}\n",
    "{ uint n# = ((@ + zero) & 3) + 1; [loop] while (n#) {\nn#--;\n@} }\n",
    "switch ((@ + zero) & 3) {\ncase 0: @break;\ncase 1: case 3: @break;\ndefault: @break;\n}\n",
    "if (@) break;\n",
    "if (@) continue;\n",
    "if (@) return @;\n",
};

struct node {
    enum kind kind;
    uint32_t number;
    const struct node *children[4], *next;
};

struct generator {
    uint64_t random;
    bool exits_freely;

    struct node nodes[MAX_NODES];
    unsigned node_count;
    struct text text;
    uint32_t variables[VARIABLES], list[ARRAY_LENGTH], result;
};

static struct node *create(struct generator *generator, enum kind first, enum kind last)
{
    REQUIRE(generator->node_count < MAX_NODES);

    struct node *node = &generator->nodes[generator->node_count++];

    *node = (struct node){first + random_below(&generator->random, last - first + 1),
                          .number = random_below(&generator->random, VARIABLES)};
    return node;
}

static const struct node *expression(struct generator *generator, unsigned depth)
{
    struct node *node = create(generator, depth ? NUMBER : VARIABLE, depth ? BITS : VARIABLE);

    if (node->kind == NUMBER)
        node->number = random_below(&generator->random, random_below(&generator->random, 2) ? 40 : UINT32_MAX);
    for (unsigned i = 0; node->kind > VARIABLE && i < 2; i++)
        node->children[i] = expression(generator, depth - 1);
    return node;
}

static const struct node *condition(struct generator *generator, bool may_combine)
{
    struct node *node = create(generator, LESS, may_combine ? EITHER : EQUAL);

    for (unsigned i = 0; i < 2; i++)
        node->children[i] = node->kind >= BOTH ? condition(generator, false) : expression(generator, i);
    return node;
}

/* fxc refuses a `continue` in a switch, and fails on some other early exits from switches and loops. */
static const struct node *statements(struct generator *generator, unsigned depth, bool can_break, bool can_continue)
{
    struct node *node =
        random_below(&generator->random, 3) && depth ? create(generator, IF, RETURN) : create(generator, ASSIGN, STORE);

    if ((node->kind == BREAK && !can_break) || (node->kind == CONTINUE && !can_continue))
        node->kind = LOOP;
    if (!generator->exits_freely && (node->kind == RETURN ? can_break : node->kind == BREAK && !can_continue))
        node->kind = IF;

    bool has_condition = node->kind == IF || node->kind >= BREAK;
    unsigned bodies = node->kind >= IF && node->kind <= SWITCH ? (unsigned[]){2, 1, 3}[node->kind - IF] : 0;

    node->children[0] = has_condition ? condition(generator, true) : expression(generator, 2);
    node->children[1] = expression(generator, 2);
    if (node->kind == LOOP)
        node->number = generator->node_count;

    for (unsigned i = 0; i < bodies; i++)
        node->children[1 + i] = statements(generator, depth - 1, can_break || node->kind != IF,
                                           node->kind == LOOP || (can_continue && node->kind == IF));

    if (generator->node_count < 500 && random_below(&generator->random, depth == MAX_DEPTH ? 8 : 2))
        node->next = statements(generator, depth, can_break, can_continue);
    return node;
}

static void print_node(struct generator *generator, const struct node *node)
{
    for (; node; node = node->next) {
        const struct node *const *child = node->children;

        for (const char *at = texts[node->kind]; *at; at++) {
            if (*at == '@')
                print_node(generator, *child++);
            else
                text_append(&generator->text, *at == '#' ? "%u" : "%c", *at == '#' ? node->number : (uint32_t)*at);
        }
    }
}

static uint32_t evaluate(const struct generator *generator, const struct node *node)
{
    if (node->kind <= VARIABLE)
        return node->kind == NUMBER ? node->number : generator->variables[node->number];

    uint32_t x = evaluate(generator, node->children[0]), y = evaluate(generator, node->children[1]);
    const uint32_t results[] = {[ELEMENT] = generator->list[x & 3],
                                x + y,
                                x - y,
                                x * y,
                                x & y,
                                x | y,
                                x ^ y,
                                x << (y & 31),
                                x >> (y & 31),
                                x / (y | 1),
                                MIN(x, y),
                                __builtin_popcount(x),
                                (int32_t)x < (int32_t)y,
                                (x & 3) == (y & 3),
                                x && y,
                                x || y};

    return results[node->kind];
}

/* Interprets statements. Returns BREAK, CONTINUE or RETURN after an early exit, and NUMBER otherwise. */
static enum kind execute(struct generator *generator, const struct node *node)
{
    enum kind exit = NUMBER;

    for (; node && !exit; node = node->next) {
        uint32_t first = evaluate(generator, node->children[0]);

        if (node->kind == ASSIGN)
            generator->variables[node->number] = first;
        else if (node->kind == STORE)
            generator->list[first & 3] = evaluate(generator, node->children[1]);
        else if (node->kind == IF)
            exit = execute(generator, node->children[first ? 1 : 2]);
        else if (node->kind == SWITCH)
            exit = execute(generator, node->children[first & 1 ? 2 : 1 + (first & 2)]);
        else if (node->kind != LOOP && first)
            exit = node->kind;
        for (uint32_t round = 0; node->kind == LOOP && round <= (first & 3) && exit != BREAK && exit != RETURN; round++)
            exit = execute(generator, node->children[1]);
        if (node->kind == RETURN && first)
            generator->result = evaluate(generator, node->children[1]);
        if ((node->kind == LOOP || node->kind == SWITCH) && exit != RETURN)
            exit = NUMBER;
    }
    return exit;
}

static void print_row(struct generator *generator, const struct node *program)
{
    for (unsigned i = 0; i < VARIABLES; i++) {
        generator->variables[i] = generator->list[i] =
            random_below(&generator->random, random_below(&generator->random, 2) ? 16 : UINT32_MAX);
        text_append(&generator->text, "%u ", generator->variables[i]);
    }
    generator->result = 0;
    execute(generator, program);
    text_append(&generator->text, "-> %u", generator->result);
    for (unsigned i = 0; i < VARIABLES; i++)
        text_append(&generator->text, " %u %u", generator->variables[i], generator->list[i]);
    text_append(&generator->text, "\n");
}

char *generate_test(unsigned seed, bool exits_freely)
{
    static struct generator generator;

    generator = (struct generator){.random = (seed + 1) * 0x9e3779b97f4a7c15u, .exits_freely = exits_freely};

    const struct node *program = statements(&generator, MAX_DEPTH, false, false);

    text_append(&generator.text,
                "\n[test seed %u]\n[common]\nstatic uint zero, v0, v1, v2, v3, list[4];\nuint run() {\n", seed);
    print_node(&generator, program);
    text_append(
        &generator.text,
        "return 0;\n}\n[each]\nzero = second.x; list[0] = v0 = a; list[1] = v1 = b; list[2] = v2 = c; list[3] = v3 = "
        "d;\n"
        "put(run()); putu(uint4(v0, list[0], v1, list[1])); putu(uint4(v2, list[2], v3, list[3]));\n[run]\n");
    for (unsigned row = 0; row < ROWS; row++)
        print_row(&generator, program);
    return generator.text.characters;
}
