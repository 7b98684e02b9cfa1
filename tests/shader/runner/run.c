/* Runs the shader tests: DXBC on Direct3D 11, and DXIL on Direct3D 12. */
#include "shader/runner/shader_test.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct run {
    struct origin origin;
    void (*back_end)(struct shader_test *test);
};

static float as_float(uint32_t bits)
{
    float value;

    memcpy(&value, &bits, sizeof(value));
    return value;
}

static bool matches(uint32_t bits, struct word expected)
{
    float value = as_float(bits), wanted = as_float(expected.bits);

    if (expected.match == MATCH_NEAR)
        return fabsf(value - wanted) <= 2e-3f * MAX(fabsf(wanted), 1);
    return expected.match == MATCH_NAN ? isnan(value) : expected.match == MATCH_ANY || bits == expected.bits;
}

static void check_results(const struct shader_test *test)
{
    size_t checked = 0;

    for (const struct resource *resource = test->resources; resource->kind; resource++) {
        for (size_t i = 0, first = 0; i < resource->expected.count; i++, checked++) {
            struct word expected = resource->expected.items[i];
            uint32_t bits = resource->data[i];

            first = expected.line == resource->expected.items[first].line ? first : i;
            CHECK_THAT(matches(bits, expected), "word %zu of line %u is %#x (%g), not %#x (%g)", i - first,
                       expected.line, bits, as_float(bits), expected.bits, as_float(expected.bits));
        }
    }
    CHECK_THAT(checked, "the test expects nothing");
}

static void run_shader_test(struct shader_test *test, void *context)
{
    const struct run *run = context;

    if (!compile_from(test, &run->origin))
        return;
    for (struct resource *resource = test->resources; resource->kind; resource++) {
        for (size_t i = 0; i < resource->contents.count; i++)
            resource->data[i] = resource->contents.items[i].bits;
    }
    run->back_end(test);
    check_results(test);
    free_code(test);
}

static void run_file(const char *file, enum compiler optimised, void (*back_end)(struct shader_test *test))
{
    for (enum compiler compiler = optimised; compiler <= optimised + 1; compiler++)
        for_each_shader_test(read_tests(file), run_shader_test, &(struct run){{file, compiler}, .back_end = back_end});
    close_d3d11();
    close_d3d12();
}

#define X(file) \
    TEST(dxbc_##file) \
    { \
        run_file(#file, DXBC_OPTIMISED, run_on_d3d11); \
    }
FILES_FOR_BOTH(X)
#undef X

#define X(file) \
    TEST(dxil_##file) \
    { \
        run_file(#file, DXIL_OPTIMISED, run_on_d3d12); \
    }
FILES_FOR_BOTH(X)
FILES_FOR_D3D12(X)
#undef X

TEST(dxbc_ranges)
{
    run_file("ranges", DXBC_OPTIMISED, run_on_d3d12);
}

static void check_needs_doubles(struct shader_test *test, void *context)
{
    struct shader_code *code = &test->code[SHADER_COMPUTE];
    struct shader_program *program;

    if (!compile_from(test, context))
        return;

    drop_requirements(*code, UINT32_MAX);
    REQUIRE(!shader_parse(code->data, code->size, &program, NULL));
    CHECK(shader_info(program)->required_features & SHADER_REQUIRES_DOUBLES);
    shader_free(program);
    free_code(test);
}

TEST(doubles_are_required_even_without_their_feature_flag)
{
    for_each_shader_test(read_tests("doubles"), check_needs_doubles, &(struct origin){"doubles", DXBC_OPTIMISED});
}

static void build_shader_test(struct shader_test *test, void *context)
{
    if (compile_from(test, context))
        run_on_d3d12(test);
    free_code(test);
}

/* RADV on drm-shim compiles these shaders, and the validation layer checks their draws. Nothing executes. */
TEST(optional_features_compile_on_radv, .chip = "navi21")
{
    for (enum compiler compiler = 0; compiler <= DXIL_UNOPTIMISED; compiler++)
        for_each_shader_test(read_tests("optional"), build_shader_test, &(struct origin){"optional", compiler});
    close_d3d12();
}

static unsigned number_from(const char *variable, unsigned otherwise)
{
    return getenv(variable) ? strtoul(getenv(variable), NULL, 10) : otherwise;
}

static void for_each_seed(void (*run_seed)(unsigned seed, const char *name))
{
    unsigned first = number_from("SHADER_TEST_FIRST_SEED", 0), count = number_from("SHADER_TEST_PROGRAMS", 20);

    for (unsigned seed = first; seed < first + count; seed++) {
        char name[32];

        snprintf(name, sizeof(name), "random%u", seed);
        run_seed(seed, name);
    }
    close_d3d11();
    close_d3d12();
}

/* Every fourth seed is compiled without optimisation. */
static void run_both_ways(unsigned seed, const char *name)
{
    for_each_shader_test(generate_test(seed, false), run_shader_test,
                         &(struct run){{name, DXBC_OPTIMISED + (seed % 4 == 3)}, run_on_d3d11});
    for_each_shader_test(generate_test(seed, false), run_shader_test,
                         &(struct run){{name, DXIL_OPTIMISED + (seed % 4 == 3)}, run_on_d3d12});
}

static void run_with_free_exits(unsigned seed, const char *name)
{
    for_each_shader_test(generate_test(seed, true), run_shader_test,
                         &(struct run){{name, DXIL_OPTIMISED + (seed % 4 == 3)}, run_on_d3d12});
}

static void run_graph(unsigned seed, const char *name)
{
    for_each_shader_test(generate_graph_test(seed), run_shader_test,
                         &(struct run){{name, DXIL_OPTIMISED}, run_on_d3d12});
}

TEST(random_programs_agree)
{
    for_each_seed(run_both_ways);
}

TEST(random_programs_with_free_exits)
{
    for_each_seed(run_with_free_exits);
}

/*
 * More exits than the structuriser's FLAT_FROM_DEPTH. Each block adds one, and exits if the sum equals the second
 * input.
 */
TEST(a_long_run_of_early_exits_keeps_its_meaning)
{
    enum { EXITS = 40 };
    struct text text = {0};

    text_append(&text, "\n[test exits]\n[llvm]\ndefine void @each(i32 %%x0, i32 %%b, i32 %%c, i32 %%d) {\nb0:\n");
    for (unsigned i = 0; i < EXITS; i++)
        text_append(&text,
                    "%%x%u = add i32 %%x%u, 1\n%%c%u = icmp eq i32 %%x%u, %%b\n"
                    "br i1 %%c%u, label %%exit, label %%b%u\nb%u:\n",
                    i + 1, i, i, i + 1, i, i + 1, i + 1);
    text_append(&text, "br label %%exit\nexit:\n%%taken = phi i32 [0, %%b%u]", EXITS);
    for (unsigned i = 0; i < EXITS; i++)
        text_append(&text, ", [%u, %%b%u]", i + 1, i);
    text_append(&text, "\ncall void @put(i32 %%taken)\nret void\n}\n[run]\n5 8 -> 3\n5 35 -> 30\n5 4 -> 0\n");
    for_each_shader_test(text.characters, run_shader_test, &(struct run){{"exits", DXIL_OPTIMISED}, run_on_d3d12});
    close_d3d12();
}

TEST(random_graphs)
{
    for_each_seed(run_graph);
}
