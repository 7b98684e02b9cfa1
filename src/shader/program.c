/* Parses bytecode into a program. */
#include "shader/program.h"

#include "shader/dump.h"
#include "shader/dxil/dxil.h"
#include "shader/passes/passes.h"
#include "shader/signature.h"
#include "shader/sm1/reader.h"

#include <string.h>

enum { MAX_THREADS = 1024, MAX_CONTROL_POINTS = 32, MAX_OUTPUT_VERTICES = 1024, MAX_INVOCATIONS = 32 };

static bool has_valid_properties(const struct ir_module *module)
{
    const struct shader_info *info = &module->info;
    const struct shader_tessellation *tessellation = &info->tessellation;
    uint64_t threads = 1;

    switch (info->stage) {
    case SHADER_HULL:
    case SHADER_DOMAIN:
        return tessellation->domain >= 1 && tessellation->domain <= 3 && tessellation->partitioning <= 4 &&
               tessellation->output_primitive <= 4 && tessellation->output_control_points <= MAX_CONTROL_POINTS &&
               info->input_control_points <= MAX_CONTROL_POINTS;
    case SHADER_GEOMETRY:
        return ir_primitive_vertices(info->input_primitive) && info->output_topology <= 5 &&
               module->output_vertices <= MAX_OUTPUT_VERTICES && module->invocations - 1 < MAX_INVOCATIONS;
    case SHADER_COMPUTE:
        for (unsigned i = 0; i < 3; i++)
            threads *= MIN(info->group_size[i], MAX_THREADS + 1);
        return threads && threads <= MAX_THREADS;
    default:
        return true;
    }
}

static void read_container(struct ir_module *module, const struct program_source *source)
{
    struct arena *arena = module->arena;
    struct container container = container_open(arena, source->code.data, source->code.size);
    struct span code = container_find(&container, "SHEX"), features = container_find(&container, "SFI0");
    struct span bitcode = container_find(&container, "DXIL");

    if (!code.data)
        code = container_find(&container, "SHDR");

    module->info.has_level_9 = container_find(&container, "Aon9").data;
    if (features.size >= sizeof(uint64_t))
        memcpy(&module->info.required_features, features.data, sizeof(uint64_t));
    arena_require(arena, code.data || bitcode.data, "the container holds no code");
    arena_require(arena, !code.data || !bitcode.data, "the container holds both DXBC and DXIL");
    if (code.data)
        dxbc_read(module, &container, code, source->instances, source->instance_count);
    else
        dxil_read(module, &container, bitcode);
}

struct ir_module *program_read(struct arena *arena, const struct program_source *source)
{
    struct ir_module *module = ir_create_module(arena);

    if (sm1_recognises(source->code))
        sm1_read(module, source->code);
    else
        read_container(module, source);
    arena_require(arena, has_valid_properties(module), "a declaration of the stage is missing or out of range");
    ir_reflect(module);
    return module;
}

/* Packs a program into one allocation, in two passes: the first has no memory and measures, and the second copies. */
struct packer {
    uint8_t *memory;
    size_t size;
};

static void *pack(struct packer *packer, const void *data, size_t size)
{
    uint8_t *copy = packer->memory ? packer->memory + packer->size : NULL;

    packer->size += align_up(size, sizeof(uint64_t));
    if (copy && size)
        memcpy(copy, data, size);
    return copy;
}

static struct shader_signature pack_signature(struct packer *packer, struct shader_signature signature)
{
    struct shader_element *elements = pack(packer, signature.elements, signature.count * sizeof(*elements));

    for (uint32_t i = 0; i < signature.count; i++) {
        const char *semantic = pack(packer, signature.elements[i].semantic, strlen(signature.elements[i].semantic) + 1);

        if (elements)
            elements[i].semantic = semantic;
    }
    return (struct shader_signature){elements, signature.count};
}

static struct shader_program *pack_program(struct packer *packer, struct shader_program program)
{
    struct shader_program *packed = pack(packer, &program, sizeof(program));
    struct shader_info *info = &program.info;
    struct program_source *source = &program.source;

    info->resources = pack(packer, info->resources, info->resource_count * sizeof(*info->resources));
    info->inputs = pack_signature(packer, info->inputs);
    info->outputs = pack_signature(packer, info->outputs);
    info->patch_constants = pack_signature(packer, info->patch_constants);
    source->code.data = pack(packer, source->code.data, source->code.size);
    if (source->instances)
        source->instances = pack(packer, source->instances, source->instance_count * sizeof(*source->instances));
    if (packed)
        *packed = program;
    return packed;
}

static struct packer allocate(struct arena *arena, struct packer measured)
{
    struct packer packer = {.memory = memory_uninitialised(measured.size)};

    if (!packer.memory)
        arena_fail(arena, SHADER_OUT_OF_MEMORY, "memory ran out");
    return packer;
}

struct shader_program *program_create(struct arena *arena, const struct program_source *source)
{
    struct shader_program program = {program_read(arena, source)->info, *source};
    struct packer packer = {0};

    pack_program(&packer, program);
    packer = allocate(arena, packer);
    return pack_program(&packer, program);
}

struct parse {
    struct span code;
    struct shader_program *program;
    struct shader_signature inputs;
};

static struct container open_verified(struct arena *arena, struct span code)
{
    struct container container = container_open(arena, code.data, code.size);

    container_verify_checksum(arena, &container);
    return container;
}

static void parse_program(struct arena *arena, void *context)
{
    struct parse *parse = context;

    shader_dump_bytecode(parse->code.data, parse->code.size);
    open_verified(arena, parse->code);
    parse->program = program_create(arena, &(struct program_source){.code = parse->code});
}

enum shader_result shader_parse(const void *code, size_t size, struct shader_program **program,
                                struct shader_error *error)
{
    struct parse parse = {.code = {code, size}};
    enum shader_result result = arena_run(parse_program, &parse, error);

    *program = parse.program;
    return result;
}

static void parse_inputs(struct arena *arena, void *context)
{
    struct parse *parse = context;
    struct container container = open_verified(arena, parse->code);
    struct shader_signature inputs = signature_read_inputs(arena, &container);
    struct packer packer = {0};

    arena_require(arena, inputs.elements, "the container has no input signature");
    pack_signature(&packer, inputs);
    packer = allocate(arena, packer);
    parse->inputs = pack_signature(&packer, inputs);
}

enum shader_result shader_parse_inputs(const void *code, size_t size, struct shader_signature *inputs,
                                       struct shader_error *error)
{
    struct parse parse = {.code = {code, size}};
    enum shader_result result = arena_run(parse_inputs, &parse, error);

    *inputs = parse.inputs;
    return result;
}

const struct shader_info *shader_info(const struct shader_program *program)
{
    return &program->info;
}

void shader_free(struct shader_program *program)
{
    memory_free(program);
}
