/* Runs the shader tests: DXBC on Direct3D 11, and DXIL on Direct3D 12. */
#include "shader/runner/scene.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct run {
    struct origin origin;
    void (*back_end)(struct scene *scene);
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

static void check_results(const struct scene *scene)
{
    size_t checked = 0;

    for (const struct resource *resource = scene->resources; resource->kind; resource++) {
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

static void run_scene(struct scene *scene, void *context)
{
    const struct run *run = context;

    if (!compile_from(scene, &run->origin))
        return;
    for (struct resource *resource = scene->resources; resource->kind; resource++) {
        for (size_t i = 0; i < resource->contents.count; i++)
            resource->data[i] = resource->contents.items[i].bits;
    }
    run->back_end(scene);
    check_results(scene);
    free_code(scene);
}

static void run_file(const char *file, enum compiler optimised, void (*back_end)(struct scene *scene))
{
    for (enum compiler compiler = optimised; compiler <= optimised + 1; compiler++)
        for_each_scene(read_tests(file), run_scene, &(struct run){{file, compiler}, .back_end = back_end});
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

/* Every fourth is not optimised. */
static void run_random_programs(enum compiler optimised, void (*back_end)(struct scene *scene))
{
    const char *wanted = getenv("SHADER_TEST_PROGRAMS");

    for (unsigned seed = 0; seed < (wanted ? strtoul(wanted, NULL, 10) : 20); seed++) {
        char name[32];

        snprintf(name, sizeof(name), "random%u", seed);
        for_each_scene(generate_test(seed, optimised == DXIL_OPTIMISED), run_scene,
                       &(struct run){{name, optimised + (seed % 4 == 3)}, .back_end = back_end});
        if (seed % 100 == 99) {
            printf("%u programs have run.\n", seed + 1);
            fflush(stdout);
        }
    }
    close_d3d11();
    close_d3d12();
}

TEST(dxbc_random_programs)
{
    run_random_programs(DXBC_OPTIMISED, run_on_d3d11);
}

TEST(dxil_random_programs)
{
    run_random_programs(DXIL_OPTIMISED, run_on_d3d12);
}
