/* triptych shader. Few users print SPIR-V or GLSL, so spirv-dis and spirv-cross are run as programs, not linked. */
#include "base/files/file.h"
#include "base/system.h"
#include "cli/os.h"
#include "shader/ir/ir.h"
#include "shader/program.h"

#include <string.h>

enum { MAX_SHADER_SIZE = 256 * MIB, PUSH_CONSTANT_WORDS = 32 };
enum output_format { FORMAT_IR, FORMAT_PASSES, FORMAT_SPIRV, FORMAT_GLSL, FORMAT_COUNT };

static const char *const format_names[FORMAT_COUNT] = {"ir", "passes", "spirv", "glsl"};

struct translation {
    const char *path;
    struct program_source source;
    struct shader_program *program;
};

static void check(const struct translation *translation, enum shader_result result, const struct shader_error *error)
{
    if (result == SHADER_OK)
        return;
    print_error("%s is %s: %s.", translation->path, result == SHADER_MALFORMED ? "no valid shader" : "not translated",
                error->message);
    exit_with(STATUS_FAILED);
}

static void create_program(struct arena *arena, void *context)
{
    struct translation *translation = context;

    translation->program = program_create(arena, &translation->source);
}

static void print_ir(struct arena *arena, void *context)
{
    ir_print(program_read(arena, &((struct translation *)context)->source), stdout);
}

static bool is_model_1(struct span code)
{
    uint32_t version = 0;

    memcpy(&version, code.data, MIN(code.size, sizeof(version)));
    return version - 0xfffe0100 <= 1 || version - 0xffff0100 <= 4;
}

static struct translation parse(const char *path)
{
    struct translation translation = {.path = path};
    struct span *code = &translation.source.code;
    struct shader_error error;

    if (!os_is_file(path) || !(code->data = file_read(path, MAX_SHADER_SIZE, &code->size)))
        die("\"%s\" is no file that can be read. Give a file of bytecode, such as shader_dump saves.", path);
    if (is_model_1(*code)) {
        check(&translation, arena_run(create_program, &translation, &error), &error);
    } else if (code->size >= 4 && !memcmp(code->data, "DXBC", 4)) {
        check(&translation, shader_parse(code->data, code->size, &translation.program, &error), &error);
    } else {
        print_error("%s is not bytecode of shader model 1, or 4 to 6. Compile HLSL with fxc or dxc first.", path);
        exit_with(STATUS_FAILED);
    }
    return translation;
}

/* Stands in for a device's target: bindings much as in Direct3D 11, on a driver with no optional features. */
static struct shader_target default_target(const struct shader_info *info)
{
    struct shader_location *locations = check_alloc(memory_array(info->resource_count, sizeof(*locations)));
    struct shader_target target = {.locations = locations, .push_count = PUSH_CONSTANT_WORDS};
    uint16_t word = 0;

    for (uint32_t i = 0; i < info->resource_count; i++) {
        const struct shader_resource *resource = &info->resources[i];
        bool has_address = resource->kind == SHADER_CBV && resource->count == 1;

        locations[i] = (struct shader_location){
            has_address ? SHADER_FROM_ADDRESS : SHADER_FROM_INDEX, .word = word,
            .size_word = has_address && resource->indexed ? word + 2 : SHADER_NO_WORD, .bias_word = SHADER_NO_WORD,
            .counter_word = resource->has_counter ? word + 1 : SHADER_NO_WORD};
        word += has_address ? 4 : resource->has_counter ? 3 : 1;
    }
    target.sample_count_word = word;
    target.spec_key_word = word + 1;
    for (unsigned i = 0; i < SHADER_DESCRIPTOR_TYPE_COUNT; i++)
        target.arrays[i].binding = i;
    return target;
}

static void save(const char *path, const struct shader_spirv *spirv)
{
    if (!file_write(path, spirv->words, spirv->count * sizeof(*spirv->words)))
        die("%s cannot be written: %s. Name another file.", path, os_last_error());
}

static int print_through_tool(enum output_format format, const struct shader_spirv *spirv)
{
    const char *path = os_temporary_file(), *package = format == FORMAT_GLSL ? "spirv-cross" : "spirv-tools";
    const char *words[] = {format == FORMAT_GLSL ? "spirv-cross" : "spirv-dis", path, "--vulkan-semantics"};
    int status = 0;

    save(path, spirv);
    struct process *tool = os_start_process(&(strings){words, format == FORMAT_GLSL ? 3 : 2, 0}, false);
    if (tool)
        os_wait(tool, OS_FOREVER, &status);
    system_remove_file(path);
    if (!tool)
        die("%s is not in PATH. Install the package %s or the Vulkan SDK, or use --save.", words[0], package);
    if (status)
        die("%s cannot show this shader. Try another --print format.", words[0]);
    return STATUS_OK;
}

static int run_shader(const struct command *command, char **arguments)
{
    const char *wanted = NULL, *saved = NULL;
    const struct option options[] = {{"print", .value = &wanted}, {"save", .value = &saved}, {0}};
    strings words = parse_options(command, arguments, options, false);
    enum output_format format = saved && !wanted ? FORMAT_COUNT : FORMAT_IR;
    struct shader_spirv spirv;
    struct shader_error error;

    if (words.count != 1)
        die("shader needs one file of bytecode: triptych shader FILE");
    while (wanted && !text_equals(wanted, format_names[format])) {
        if (++format == FORMAT_COUNT)
            die("--print cannot be \"%s\". It takes one of: ir passes spirv glsl.", wanted);
    }

    struct translation translation = parse(words.items[0]);
    struct shader_target target = default_target(shader_info(translation.program));
    if (format == FORMAT_IR)
        check(&translation, arena_run(print_ir, &translation, &error), &error);
    check(&translation,
          shader_emit_checked(translation.program, &target, format == FORMAT_PASSES ? stdout : NULL, &spirv, &error),
          &error);
    if (saved)
        save(saved, &spirv);
    return format == FORMAT_SPIRV || format == FORMAT_GLSL ? print_through_tool(format, &spirv) : STATUS_OK;
}

const struct command shader_command = {
    .name = "shader",
    .summary = "translate a shader's bytecode, and print the result",
    .usage = "FILE [--print FORMAT] [--save FILE.spv]",
    .help = "Reads shader model 1, DXBC or DXIL. The setting shader_dump saves a game's shaders as such files.\n"
            "\n"
            "  --print ir       the IR, as it is read (the default)\n"
            "  --print passes   the IR after each pass\n"
            "  --print spirv    SPIR-V, through spirv-dis\n"
            "  --print glsl     GLSL, through spirv-cross\n"
            "  --save FILE.spv  write the SPIR-V itself\n"
            "\n"
            "Exit status: 0 translated, 1 the shader is refused, 2 a file or a tool is missing.\n",
    .run = run_shader,
};
