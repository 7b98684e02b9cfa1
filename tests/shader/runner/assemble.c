/* Produces the DXBC instructions that no HLSL compiles to, with a small assembler or by patching an opcode. */
#include "shader/runner/shader_test.h"

#include "shader/dxbc/tokens.h"

#include <stdlib.h>
#include <string.h>

enum { MAX_WORDS = 1024, CODE_START = 19, FOUR_COMPONENTS = 2, SWIZZLED = 1 << 2, ONE_INDEX = 1 << 20 };

/* A row's inputs are r0 and r1, and its results r2 to r5. */
static const char prologue[] = "dcl_resource_raw t7; dcl_uav_raw u7; dcl_input g.x; dcl_temps #8;"
                               "dcl_thread_group #1 #1 #1; ishl r7.x g.xxxx 5; ld_raw r0.xyzw r7.xxxx t7.xyzw;"
                               "iadd r7.x r7.xxxx 16; ld_raw r1.xyzw r7.xxxx t7.xyzw;"
                               "mov r2.xyzw 0; mov r3.xyzw 0; call l99; ishl r7.x g.xxxx 6;"
                               "store_raw u7.xyzw r7.xxxx r2.xyzw; iadd r7.x r7.xxxx 16;"
                               "store_raw u7.xyzw r7.xxxx r3.xyzw; ret; label l99;";

struct assembly {
    uint32_t words[MAX_WORDS], count;
};

static void add(struct assembly *assembly, uint32_t word)
{
    REQUIRE(assembly->count < MAX_WORDS);
    assembly->words[assembly->count++] = word;
}

static enum dxbc_opcode opcode_named(const char *name)
{
    for (unsigned i = 0; i < DXBC_OPCODE_COUNT; i++) {
        if (!_stricmp(name, dxbc_opcodes[i].name))
            return i;
    }
    CHECK_THAT(false, "there is no opcode %s", name);
    test_stop();
}

static uint32_t selection(const char *components, bool is_mask)
{
    uint32_t token = FOUR_COMPONENTS | (is_mask ? 0 : SWIZZLED);

    for (unsigned i = 0; components[i]; i++) {
        unsigned component = (components[i] - 'x') & 3;

        token |= is_mask ? 0x10u << component : component << (4 + 2 * i);
    }
    return token;
}

static void add_operand(struct assembly *assembly, const char *text, bool is_mask)
{
    static const char letters[] = "rtulgn";
    static const enum dxbc_register types[] = {DXBC_TEMP,         DXBC_RESOURCE, DXBC_UAV,
                                               DXBC_LABEL_NUMBER, DXBC_GROUP_ID, DXBC_NULL};
    const char *letter = strchr(letters, *text), *components = strchr(text, '.');
    bool has_index = text[1] >= '0' && text[1] <= '9';

    if (*text == '#') {
        add(assembly, strtoul(text + 1, NULL, 0));
    } else if (!letter) {
        add(assembly, DXBC_IMMEDIATE_32 << 12 | 1);
        add(assembly, strtoul(text, NULL, 0));
    } else {
        add(assembly, types[letter - letters] << 12 | (has_index ? ONE_INDEX : 0) |
                          (components ? selection(components + 1, is_mask) : 0));
        if (has_index)
            add(assembly, strtoul(text + 1, NULL, 10));
    }
}

/* The suffix `:nz` makes a conditional instruction test for non-zero. */
static void add_instruction(struct assembly *assembly, char *line)
{
    char *rest, *name = strtok_r(line, " ", &rest);

    if (!name || *name == '#')
        return;

    char *test = strchr(name, ':');
    uint32_t start = assembly->count;

    if (test)
        *test = 0;

    enum dxbc_opcode opcode = opcode_named(name);
    size_t masks = strlen(dxbc_opcodes[opcode].results) + (opcode == DXBC_STORE_RAW || opcode == DXBC_DCL_INPUT);

    add(assembly, opcode | (test ? 1 << 18 : 0));
    for (size_t i = 0; (name = strtok_r(NULL, " ", &rest)); i++)
        add_operand(assembly, name, i < masks);
    assembly->words[start] |= (assembly->count - start) << 24;
}

static void add_text(struct assembly *assembly, const char *text)
{
    char *copy = memory_copy_of(text, strlen(text) + 1), *rest;

    for (char *line = strtok_r(copy, ";\n", &rest); line; line = strtok_r(NULL, ";\n", &rest))
        add_instruction(assembly, line);
    memory_free(copy);
}

struct shader_code assemble(const char *text)
{
    enum { COMPUTE_5_0 = 0x50050 };
    /* The container's header and two parts: an empty input signature, and the code. */
    struct assembly assembly = {
        {0x43425844, 0, 0, 0, 0, 1, 0, 2, 40, 60, 0x4e475349, 12, 0, 8, 0, 0x58454853, 0, COMPUTE_5_0}, CODE_START};

    add_text(&assembly, prologue);
    add_text(&assembly, text);

    uint32_t code_words = assembly.count - CODE_START + 2;

    assembly.words[6] = 4 * assembly.count;
    assembly.words[CODE_START - 3] = 4 * code_words;
    assembly.words[CODE_START - 1] = code_words;

    struct shader_code code = {memory_copy_of(assembly.words, assembly.words[6]), assembly.words[6]};

    fix_checksum(code);
    return code;
}

struct walk {
    struct shader_code code;
    bool *seen;
    enum dxbc_opcode from, to;
};

static void walk_code(struct arena *arena, void *context)
{
    const struct walk *walk = context;
    struct container container = container_open(arena, walk->code.data, walk->code.size);
    struct span code = container_find(&container, container_find(&container, "SHEX").data ? "SHEX" : "SHDR");

    for (struct dxbc_cursor cursor = dxbc_begin(arena, code); cursor.at < cursor.end;) {
        uint32_t *token = (uint32_t *)code.data + cursor.at;
        enum dxbc_opcode opcode = dxbc_skip(&cursor);

        if (walk->seen)
            walk->seen[opcode] = true;
        else if (opcode == walk->from)
            *token += walk->to - opcode;
    }
}

void patch_opcodes(struct shader_code code, const char *from, const char *to)
{
    CHECK_OK(arena_run(walk_code, &(struct walk){code, NULL, opcode_named(from), opcode_named(to)}, NULL));
    fix_checksum(code);
}

struct dropping {
    struct shader_code code;
    uint32_t requirements;
};

static void clear_flags(struct arena *arena, void *context)
{
    const struct dropping *dropping = context;
    struct container container = container_open(arena, dropping->code.data, dropping->code.size);
    uint32_t *features = (uint32_t *)container_find(&container, "SFI0").data;

    if (features)
        *features &= ~dropping->requirements;
}

void drop_requirements(struct shader_code code, uint32_t requirements)
{
    CHECK_OK(arena_run(clear_flags, &(struct dropping){code, requirements}, NULL));
    fix_checksum(code);
}

void collect_opcodes(struct shader_code code, bool *seen)
{
    CHECK_OK(arena_run(walk_code, &(struct walk){code, .seen = seen}, NULL));
}
