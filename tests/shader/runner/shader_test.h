/* One parsed shader test (docs/testing.md has the syntax), and the back ends that run it. */
#pragma once

#include "base/containers/vector.h"
#include "harness/windows.h"
#include "shader/runner/code.h"
#include "shader/shader.h"

/* The files of tests/shader/cases. One more, "optional", is compiled by RADV on drm-shim, and never executed. */
#define FILES_FOR_BOTH(X) X(floats) X(integers) X(doubles) X(control_flow) X(memory) X(textures) X(pixels) X(geometry)
#define FILES_FOR_D3D12(X) X(ranges) X(model6) X(llvm)

enum { MAX_RESOURCES = 16, MAX_CLASSES = 4, EACH_INPUTS = 8, EACH_OUTPUTS = 16 };

enum match { MATCH_BITS, MATCH_NEAR, MATCH_NAN, MATCH_ANY };

struct word {
    uint32_t bits;
    enum match match;
    unsigned line;
};

/* Every format has 32-bit channels. */
struct format {
    const char *name;
    unsigned dxgi, channels;
};

struct resource {
    char kind; /* b, t, u or s as in HLSL, r for a render target, z for depth, o for stream output */
    unsigned slot;
    enum shader_dimension dimension;
    const struct format *format;
    unsigned width, height, depth, levels, samples; /* a buffer's width is in words; `depth` counts layers too */
    unsigned stride, counter, stream;
    bool has_counter, linear, compares;
    const char *semantic;
    VECTOR(struct word) contents, expected;
    uint32_t *data; /* the initial contents, and later the results, in subresource order */
    size_t words;
};

struct shader_test {
    const char *name;
    unsigned line;
    const char *common, *sources[SHADER_STAGE_COUNT], *model, *each, *assembly, *llvm, *options;
    const char *patch_from, *patch_to, *classes[MAX_CLASSES];
    bool only_dxbc, only_dxil, has_feedback;
    struct resource resources[MAX_RESOURCES];
    unsigned resource_count, rows;
    unsigned counts[3]; /* thread groups; or vertices, instances and the first vertex */
    const char *topology;

    struct shader_code code[SHADER_STAGE_COUNT];
};

/* generate.c: the text of a random test. fxc cannot compile a test that `exits_freely`. */
char *generate_test(unsigned seed, bool exits_freely);
/* graphs.c: the text of a test with a random CFG, which is usually irreducible. */
char *generate_graph_test(unsigned seed);

/* parse.c */
char *read_tests(const char *file); /* of tests/shader/cases */
/* Calls `visit` for each test in `text`, and frees `text`. */
void for_each_shader_test(char *text, void (*visit)(struct shader_test *test, void *context), void *context);
unsigned level_extent(unsigned extent, unsigned level);
unsigned buffer_format(const struct resource *resource); /* the DXGI_FORMAT of its view */
unsigned buffer_elements(const struct resource *resource);
unsigned topology_of(const struct shader_test *test); /* a D3D_PRIMITIVE_TOPOLOGY */

/* compile.c */
enum compiler { DXBC_OPTIMISED, DXBC_UNOPTIMISED, DXIL_OPTIMISED, DXIL_UNOPTIMISED };

struct origin {
    const char *file;
    enum compiler compiler;
};

/* Returns false if the test is not for this compiler. */
bool compile_from(struct shader_test *test, const struct origin *origin);
void free_code(struct shader_test *test);

/* assemble.c */
struct shader_code assemble(const char *text);
void patch_opcodes(struct shader_code code, const char *from, const char *to);
void drop_requirements(struct shader_code code, uint32_t requirements); /* clears SFI0 feature flags */
void collect_opcodes(struct shader_code code, bool *seen);

/* The back ends */
void run_on_d3d11(struct shader_test *test);
void run_on_d3d12(struct shader_test *test);
void close_d3d11(void);
void close_d3d12(void);
