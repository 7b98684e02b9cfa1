/* Translates a program for a target: the reader, the passes in their order, and the writer. */
#include "shader/ir/formulas.h"
#include "shader/passes/passes.h"
#include "shader/program.h"
#include "shader/spirv/spirv.h"

#define PASS(name) {#name, ir_##name}

static const struct {
    const char *name;
    void (*run)(struct ir_module *module, const struct shader_target *target);
} passes[] = {
    PASS(avoid_constant_colour_path),
    PASS(remove_unreachable),
    PASS(lower_outputs),
    PASS(lower_inputs),
    PASS(remap_quads),
    PASS(mem2reg),
    PASS(round_samples),
    PASS(simplify),
    PASS(lower_bindings),
    PASS(flush_denormals),
    PASS(lower_arithmetic),
    PASS(simplify),
    PASS(remove_dead_code),
};

struct emission {
    const struct shader_program *program;
    const struct shader_target *target;
    struct shader_spirv *spirv;
    bool validates;
    FILE *listing;
};

/* Creates a pass-through geometry shader for the outputs of the stage that `info` describes. */
static struct ir_module *create_pass_through(struct arena *arena, const struct shader_info *info, unsigned vertices)
{
    struct ir_module *module = ir_create_module(arena);
    struct ir_builder b = ir_builder_at_end(module);

    /* D3D_PRIMITIVE numbers points, lines and triangles 1 to 3; their strip topologies are 1, 3 and 5. */
    module->info = (struct shader_info){.stage = SHADER_GEOMETRY,
                                        .inputs = info->outputs,
                                        .outputs = info->outputs,
                                        .input_primitive = vertices,
                                        .output_topology = 2 * vertices - 1};
    module->output_vertices = vertices;
    for (unsigned i = 0; i < vertices; i++) {
        ir_copy_vertex(&b, &info->outputs, ir_uint(&b, i));
        ir_commit_registers(&b, IR_OUTPUTS, 0);
        ir_build(&b, IR_EMIT_VERTEX, IR_VOID, 0, 0, NULL);
    }
    ir_end_block(&b, IR_RETURN, NULL);
    return module;
}

static void print_and_validate(const struct emission *emission, struct ir_module *module, const char *step)
{
    if (emission->listing) {
        fprintf(emission->listing, "After %s:\n", step);
        ir_print(module, emission->listing);
    }
    if (emission->validates) {
        ir_analyse_cfg(module);
        ir_validate(module, step);
    }
}

static void emit(struct arena *arena, void *context)
{
    const struct emission *emission = context;
    const struct shader_program *program = emission->program;
    const struct shader_target *target = emission->target;
    struct ir_module *module =
        target->stream_output && program->info.stage != SHADER_GEOMETRY
            ? create_pass_through(arena, &program->info, CLAMP(target->variant.pass_through_vertices, 1, 3))
            : program_read(arena, &program->source);

    print_and_validate(emission, module, "reading");
    for (size_t i = 0; i < COUNT_OF(passes); i++) {
        passes[i].run(module, target);
        print_and_validate(emission, module, passes[i].name);
    }
    spirv_write(module, target, emission->spirv);
    emission->spirv->working_memory = arena->total;
}

enum shader_result shader_emit(const struct shader_program *program, const struct shader_target *target,
                               struct shader_spirv *spirv, struct shader_error *error)
{
    *spirv = (struct shader_spirv){0};
    return arena_run(emit, &(struct emission){program, target, spirv, .validates = false}, error);
}

enum shader_result shader_emit_checked(const struct shader_program *program, const struct shader_target *target,
                                       FILE *listing, struct shader_spirv *spirv, struct shader_error *error)
{
    *spirv = (struct shader_spirv){0};
    return arena_run(emit, &(struct emission){program, target, spirv, true, listing}, error);
}
