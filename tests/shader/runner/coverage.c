/* Checks that the shader tests, taken together, cover every DXBC opcode and every implemented DXIL operation. */
#include "shader/runner/shader_test.h"

#include "shader/dxbc/tokens.h"
#include "shader/dxil/operations/table.h"

#include <string.h>

struct coverage {
    struct origin origin;
    bool opcodes[DXBC_OPCODE_COUNT], operations[DXIL_OPERATION_LIMIT];
};

static void record_coverage(struct shader_test *test, void *context)
{
    struct coverage *coverage = context;

    if (!compile_from(test, &coverage->origin))
        return;
    for (unsigned stage = 0; stage < SHADER_STAGE_COUNT; stage++) {
        if (test->code[stage].data && coverage->origin.compiler < DXIL_OPTIMISED)
            collect_opcodes(test->code[stage], coverage->opcodes);
        else if (test->code[stage].data)
            collect_operations(test->code[stage], coverage->operations, DXIL_OPERATION_LIMIT);
    }
    free_code(test);
}

static void scan_file(struct coverage *coverage, const char *file)
{
    for (enum compiler compiler = 0; compiler <= DXIL_UNOPTIMISED; compiler++) {
        coverage->origin = (struct origin){file, compiler};
        for_each_shader_test(read_tests(file), record_coverage, coverage);
    }
}

static void check_operations(const struct coverage *coverage, bool with_optional)
{
    static const char *const names[DXIL_OPERATION_LIMIT] = {
#define X(number, name, ...) [number] = #name,
        DXIL_OPERATIONS(X)
#undef X
    };
    /* lavapipe lacks these operations, so only optional.txt uses them. */
    static const bool absent[DXIL_OPERATION_LIMIT] = {
        [DXIL_OP_INNER_COVERAGE] = true, [DXIL_OP_ATTRIBUTE_AT_VERTEX] = true};

    for (unsigned i = 0; i < DXIL_OPERATION_LIMIT; i++) {
        if (names[i])
            CHECK_THAT(coverage->operations[i] != (absent[i] && !with_optional), "%s test has DXIL's %s",
                       coverage->operations[i] ? "a" : "no", names[i]);
    }
}

/* This test only compiles, so the "shader" suite also runs it to save the bytecode of all tests. */
TEST(every_instruction_is_tested)
{
    struct coverage coverage = {0};

#define X(file) scan_file(&coverage, #file);
    FILES_FOR_BOTH(X)
    FILES_FOR_D3D12(X)
#undef X
    test_context("all files");
    for (unsigned i = 0; i < DXBC_OPCODE_COUNT; i++)
        CHECK_THAT(coverage.opcodes[i] != !strncmp(dxbc_opcodes[i].name, "RESERVED", 8), "no test has DXBC's %s",
                   dxbc_opcodes[i].name);
    check_operations(&coverage, false);
    scan_file(&coverage, "optional");
    check_operations(&coverage, true);
}
