/* Checks that the shader tests, taken together, cover every DXBC opcode and every implemented DXIL operation. */
#include "shader/runner/scene.h"

#include "shader/dxbc/tokens.h"
#include "shader/dxil/operations/table.h"

#include <string.h>

struct survey {
    struct origin origin;
    bool opcodes[DXBC_OPCODE_COUNT], operations[DXIL_OPERATION_LIMIT];
};

static void note_scene(struct scene *scene, void *context)
{
    struct survey *survey = context;

    if (!compile_from(scene, &survey->origin))
        return;
    for (unsigned stage = 0; stage < SHADER_STAGE_COUNT; stage++) {
        if (scene->code[stage].data && survey->origin.compiler < DXIL_OPTIMISED)
            note_opcodes(scene->code[stage], survey->opcodes);
        else if (scene->code[stage].data)
            note_operations(scene->code[stage], survey->operations, DXIL_OPERATION_LIMIT);
    }
    free_code(scene);
}

static void survey_file(struct survey *survey, const char *file)
{
    for (enum compiler compiler = 0; compiler <= DXIL_UNOPTIMISED; compiler++) {
        survey->origin = (struct origin){file, compiler};
        for_each_scene(read_tests(file), note_scene, survey);
    }
}

static void check_operations(const struct survey *survey, bool with_optional)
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
            CHECK_THAT(survey->operations[i] != (absent[i] && !with_optional), "%s test has DXIL's %s",
                       survey->operations[i] ? "a" : "no", names[i]);
    }
}

/* This test only compiles, so the "shader" suite also runs it to save the bytecode of all tests. */
TEST(every_instruction_is_tested)
{
    struct survey survey = {0};

#define X(file) survey_file(&survey, #file);
    FILES_FOR_BOTH(X)
    FILES_FOR_D3D12(X)
#undef X
    test_context("all files");
    for (unsigned i = 0; i < DXBC_OPCODE_COUNT; i++)
        CHECK_THAT(survey.opcodes[i] != !strncmp(dxbc_opcodes[i].name, "RESERVED", 8), "no test has DXBC's %s",
                   dxbc_opcodes[i].name);
    check_operations(&survey, false);
    survey_file(&survey, "optional");
    check_operations(&survey, true);
}
