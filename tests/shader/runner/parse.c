/* Parses the text of shader tests. A syntax error stops the test. */
#include "shader/runner/shader_test.h"

#include <dxgiformat.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const struct format formats[] = {
    {"float", DXGI_FORMAT_R32_FLOAT, 1},
    {"uint", DXGI_FORMAT_R32_UINT, 1},
    {"int", DXGI_FORMAT_R32_SINT, 1},
    {"float4", DXGI_FORMAT_R32G32B32A32_FLOAT, 4},
    {"uint4", DXGI_FORMAT_R32G32B32A32_UINT, 4},
    {"int4", DXGI_FORMAT_R32G32B32A32_SINT, 4},
    {"uint2", DXGI_FORMAT_R32G32_UINT, 2},
};
static const char *const dimensions[] = {"",        "raw",  "buffer",    "1d", "1darray", "2d",
                                         "2darray", "2dms", "2dmsarray", "3d", "cube",    "cubearray"};
static const char *const stages[] = {"vertex", "hull", "domain", "geometry", "pixel", "compute"};

struct parser {
    struct shader_test test;
    unsigned line;
    char *rest; /* of the line */
};

unsigned level_extent(unsigned extent, unsigned level)
{
    return MAX(extent >> level, 1);
}

unsigned buffer_format(const struct resource *resource)
{
    if (resource->dimension == SHADER_TYPED_BUFFER)
        return resource->format->dxgi;
    return resource->stride ? DXGI_FORMAT_UNKNOWN : DXGI_FORMAT_R32_TYPELESS;
}

unsigned buffer_elements(const struct resource *resource)
{
    return resource->stride ? resource->width * 4 / resource->stride : resource->width;
}

unsigned topology_of(const struct shader_test *test)
{
    static const char *const names[] = {"", "points", "lines", "", "triangles", "strip"};

    if (!test->topology)
        return D3D_PRIMITIVE_TOPOLOGY_TRIANGLELIST;
    for (unsigned i = 0; i < COUNT_OF(names); i++) {
        if (!strcmp(test->topology, names[i]))
            return i;
    }
    return D3D_PRIMITIVE_TOPOLOGY_1_CONTROL_POINT_PATCHLIST - 1 + strtoul(test->topology, NULL, 10);
}

static char *next_token(struct parser *parser)
{
    return strtok_r(NULL, " ", &parser->rest);
}

static unsigned next_number(struct parser *parser, unsigned otherwise)
{
    const char *token = next_token(parser);

    return token ? strtoul(token, NULL, 0) : otherwise;
}

static void add_word(struct resource *resource, bool expected, struct word word)
{
    REQUIRE(vector_push(expected ? &resource->expected : &resource->contents, word));
}

static void add_value(struct parser *parser, struct resource *resource, bool expected, const char *token)
{
    struct word word = {.match = *token == '~' ? MATCH_NEAR : MATCH_BITS, .line = parser->line};
    uint32_t halves[2];

    token += *token == '~';
    if (!strncmp(token, "d:", 2)) {
        memcpy(halves, &(double){strtod(token + 2, NULL)}, sizeof(halves));
        word.bits = halves[0];
        add_word(resource, expected, word);
        word.bits = halves[1];
    } else if (*token == '*') {
        word.match = MATCH_ANY;
    } else if (strpbrk(token, ".n")) {
        memcpy(&word.bits, &(float){strtof(token, NULL)}, sizeof(word.bits));
        word.match = strstr(token, "nan") ? MATCH_NAN : word.match;
    } else {
        word.bits = strtoll(token, NULL, 0);
    }
    add_word(resource, expected, word);
}

static struct resource *find_resource(struct shader_test *test, char kind, unsigned slot)
{
    for (unsigned i = 0; i < test->resource_count; i++) {
        if (test->resources[i].kind == kind && test->resources[i].slot == slot)
            return &test->resources[i];
    }
    REQUIRE(test->resource_count < MAX_RESOURCES);
    test->resources[test->resource_count] = (struct resource){
        .kind = kind,
        .slot = slot,
        .dimension = kind == 'r' || kind == 'z' ? SHADER_2D : SHADER_RAW_BUFFER,
        .format = formats,
        .height = 1,
        .depth = 1,
        .levels = 1,
        .samples = 1,
    };
    return &test->resources[test->resource_count++];
}

static bool read_name(struct resource *resource, const char *token)
{
    for (size_t i = 0; i < COUNT_OF(formats); i++) {
        if (!strcmp(token, formats[i].name)) {
            resource->format = &formats[i];
            return true;
        }
    }
    for (size_t i = 1; i < COUNT_OF(dimensions); i++) {
        if (!strcmp(token, dimensions[i])) {
            resource->dimension = i;
            return true;
        }
    }
    return false;
}

static void read_attribute(struct parser *parser, struct resource *resource, char *token)
{
    const struct {
        const char *name;
        unsigned *number;
    } numbers[] = {{"stride", &resource->stride},
                   {"levels", &resource->levels},
                   {"samples", &resource->samples},
                   {"counter", &resource->counter},
                   {"stream", &resource->stream}};

    resource->has_counter |= !strcmp(token, "counter");
    for (size_t i = 0; i < COUNT_OF(numbers); i++) {
        if (!strcmp(token, numbers[i].name)) {
            *numbers[i].number = next_number(parser, 0);
            return;
        }
    }
    if (read_name(resource, token))
        return;
    if (!strcmp(token, "linear"))
        resource->linear = true;
    else if (!strcmp(token, "less"))
        resource->compares = true;
    else if (!strcmp(token, "semantic"))
        resource->semantic = next_token(parser);
    else if (!CHECK_THAT(*token >= '1' && *token <= '9', "line %u: what is \"%s\"?", parser->line, token))
        test_stop();
    else {
        resource->width = strtoul(token, &token, 10);
        resource->height = *token ? strtoul(token + 1, &token, 10) : 1;
        resource->depth = *token ? strtoul(token + 1, &token, 10) : 1;
    }
}

static void read_resource(struct parser *parser, const char *name)
{
    struct resource *resource = find_resource(&parser->test, name[0], strtoul(name + 1, NULL, 10));
    enum { ATTRIBUTES, CONTENTS, EXPECTED } part = ATTRIBUTES;

    for (char *token; (token = next_token(parser));) {
        if (!strcmp(token, "=") || !strcmp(token, "->"))
            part = *token == '=' ? CONTENTS : EXPECTED;
        else if (part == ATTRIBUTES)
            read_attribute(parser, resource, token);
        else
            add_value(parser, resource, part == EXPECTED, token);
    }
}

/* A row of an [each] or [assembly] test is one thread's inputs and results. */
static void read_row(struct parser *parser, const char *token)
{
    struct resource *inputs = find_resource(&parser->test, 't', 7), *outputs = find_resource(&parser->test, 'u', 7);
    size_t rows = ++parser->test.rows;
    bool expected = false;

    for (; token; token = next_token(parser)) {
        if (!strcmp(token, "->"))
            expected = true;
        else
            add_value(parser, expected ? outputs : inputs, expected, token);
    }
    REQUIRE(expected);
    while (inputs->contents.count < rows * EACH_INPUTS)
        add_value(parser, inputs, false, "0");
    while (outputs->expected.count < rows * EACH_OUTPUTS)
        add_value(parser, outputs, true, "0");
    parser->test.counts[0] = rows;
}

static void read_command(struct parser *parser, char *line)
{
    struct shader_test *test = &parser->test;
    const char *command = strtok_r(line, " ", &parser->rest);

    if (!command || *command == '#')
        return;
    if (!strcmp(command, "dispatch") || !strcmp(command, "draw")) {
        for (unsigned i = 0; i < 3; i++)
            test->counts[i] = next_number(parser, i < 2 || command[1] == 'i');
    } else if (!strcmp(command, "topology")) {
        test->topology = next_token(parser);
    } else if (!strcmp(command, "model")) {
        test->model = next_token(parser);
    } else if (!strcmp(command, "options")) {
        test->options = parser->rest;
    } else if (!strcmp(command, "only")) {
        *(strcmp(next_token(parser), "dxil") ? &test->only_dxbc : &test->only_dxil) = true;
    } else if (!strcmp(command, "feedback")) {
        test->has_feedback = true;
    } else if (!strcmp(command, "patch")) {
        test->patch_from = next_token(parser);
        test->patch_to = next_token(parser);
    } else if (!strcmp(command, "classes")) {
        for (unsigned i = 0; i < MAX_CLASSES; i++)
            test->classes[i] = next_token(parser);
    } else if (strchr("btusrzo", *command)) {
        read_resource(parser, command);
    } else {
        read_row(parser, command);
    }
}

static void allocate_data(struct resource *resource)
{
    bool is_volume = resource->dimension == SHADER_3D;
    size_t texels = 0;

    if (!resource->width)
        resource->width = MAX(resource->contents.count, resource->expected.count) / resource->format->channels;
    for (unsigned level = 0; level < resource->levels; level++)
        texels += (size_t)level_extent(resource->width, level) * level_extent(resource->height, level) *
                  level_extent(resource->depth, is_volume ? level : 0);
    resource->words = align_up(texels * resource->format->channels, resource->kind == 'b' ? 4 : 1);
    REQUIRE(resource->contents.count <= resource->words && resource->expected.count <= resource->words);
    REQUIRE(resource->data = memory_array(resource->words + 4, sizeof(uint32_t)));
}

static void finish_shader_test(struct shader_test *test, void (*visit)(struct shader_test *, void *), void *context)
{
    for (unsigned i = 0; i < test->resource_count; i++)
        allocate_data(&test->resources[i]);
    if (test->name)
        visit(test, context);
    for (unsigned i = 0; i < test->resource_count; i++) {
        vector_free(&test->resources[i].contents);
        vector_free(&test->resources[i].expected);
        memory_free(test->resources[i].data);
    }
}

static const char **code_section(struct shader_test *test, const char *name)
{
    for (unsigned i = 0; i < SHADER_STAGE_COUNT; i++) {
        if (!strcmp(name, stages[i]))
            return &test->sources[i];
    }
    if (!strcmp(name, "each") || !strcmp(name, "assembly"))
        return *name == 'e' ? &test->each : &test->assembly;
    if (!strcmp(name, "llvm"))
        return &test->llvm;
    REQUIRE(!strcmp(name, "common"));
    return &test->common;
}

char *read_tests(const char *file)
{
    enum { LIMIT = 256 * KIB };
    char path[MAX_PATH], *text = memory_zeroed(LIMIT);

    snprintf(path, sizeof(path), "tests/shader/cases/%s.txt", file);

    FILE *stream = fopen(test_source_path(path), "rb");

    REQUIRE(text && stream);
    /* Every section begins after a newline, and the last line ends with one. */
    text[0] = '\n';
    CHECK(fread(text + 1, 1, LIMIT - 2, stream) < LIMIT - 2);
    fclose(stream);
    return text;
}

/* HLSL attributes begin with a bracket too, but they have a parenthesis or are indented. */
static char *next_section(char *text)
{
    while ((text = strstr(text, "\n[")) && text[strcspn(text, "(]")] != ']')
        text++;
    return text;
}

void for_each_shader_test(char *text, void (*visit)(struct shader_test *test, void *context), void *context)
{
    char *section = next_section(text);
    struct parser parser = {.line = 1};

    for (const char *at = text; at < section; at++)
        parser.line += *at == '\n';
    while (section) {
        char *name = section + 2, *body = strchr(name, ']') + 1;

        body[-1] = 0;
        if ((section = next_section(body)))
            *section = 0;
        if (!strncmp(name, "test ", 5)) {
            finish_shader_test(&parser.test, visit, context);
            parser.test = (struct shader_test){.name = name + 5, .line = parser.line, .counts = {1, 1, 1}};
        }

        bool is_code = strncmp(name, "test ", 5) != 0 && strcmp(name, "run") != 0;

        if (is_code)
            *code_section(&parser.test, name) = body;
        for (char *line = body, *end; line; line = end ? end + 1 : NULL, parser.line++) {
            if ((end = strchr(line, '\n')) && !is_code)
                *end = 0;
            if (!is_code)
                read_command(&parser, line);
        }
    }
    finish_shader_test(&parser.test, visit, context);
    memory_free(text);
}
