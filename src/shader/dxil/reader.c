/* Reads a DXIL part: its header, its module, and the entry point with the patch-constant function after it. */
#include "shader/dxil/reader.h"

#include "shader/passes/passes.h"
#include "shader/signature.h"

enum { VERSION_OFFSET = 0, BITCODE_HEADER = 8, BITCODE_OFFSET = 16, BITCODE_SIZE = 20 };
enum { HIGHEST_MINOR = 6 };

static void read_version(struct dxil_reader *reader, uint32_t version)
{
    struct shader_info *info = &reader->module->info;

    if (!ir_stage_of(version >> 16, &info->stage))
        dxil_unsupported(reader, "libraries, mesh shaders and other programs of type %u are not implemented",
                         version >> 16);
    info->major = version >> 4 & 15;
    info->minor = version & 15;
    if (info->major != 6 || info->minor > HIGHEST_MINOR)
        dxil_unsupported(reader, "shader model %u.%u is not implemented", info->major, info->minor);
}

static void read_module(struct dxil_reader *reader, struct span part)
{
    const uint32_t wanted = 1 << DXIL_MODULE_BLOCK | 1 << DXIL_CONSTANTS_BLOCK | 1 << DXIL_FUNCTION_BLOCK |
                            1 << DXIL_METADATA_BLOCK | 1 << DXIL_ATTACHMENTS_BLOCK | 1 << DXIL_TYPES_BLOCK |
                            1 << DXIL_ATTRIBUTES_BLOCK;
    struct arena *arena = reader->arena;
    struct span bitcode = span_part(arena, part, (uint64_t)BITCODE_HEADER + span_word(arena, part, BITCODE_OFFSET),
                                    span_word(arena, part, BITCODE_SIZE));
    struct bit_block *module = bitstream_find(bitstream_read(arena, bitcode, wanted), DXIL_MODULE_BLOCK);

    dxil_read_types(reader, bitstream_find(module, DXIL_TYPES_BLOCK));
    dxil_read_globals(reader, module);
    dxil_read_constants(reader, bitstream_find(module, DXIL_CONSTANTS_BLOCK));
    dxil_read_metadata(reader, module);
    dxil_read_attributes(reader, bitstream_find(module, DXIL_ATTRIBUTES_BLOCK));
    reader->global_count = reader->values.count;
}

static void read_code(struct dxil_reader *reader)
{
    struct ir_builder *b = &reader->builder;
    enum shader_stage stage = reader->module->info.stage;

    if (reader->main)
        dxil_read_function(reader, reader->main);
    if (stage == SHADER_HULL) {
        if (!reader->main)
            ir_pass_through_control_point(b);
        ir_begin_patch_constants(b);
        if (reader->patch_function)
            dxil_read_function(reader, reader->patch_function);
        ir_commit_registers(b, IR_PATCH_CONSTANTS, 0);
        ir_end(b);
    } else if (stage != SHADER_GEOMETRY && stage != SHADER_COMPUTE) {
        ir_commit_registers(b, IR_OUTPUTS, 0);
    }
    ir_end_block(b, IR_RETURN, NULL);
}

void dxil_read(struct ir_module *module, const struct container *container, struct span part)
{
    struct dxil_reader reader = {
        .builder = ir_builder_at_end(module),
        .arena = module->arena,
        .module = module,
        .has_16_bits = module->info.required_features & SHADER_REQUIRES_16_BITS,
    };

    read_version(&reader, span_word(reader.arena, part, VERSION_OFFSET));
    signature_read_all(reader.arena, container, &module->info);
    read_module(&reader, part);
    read_code(&reader);
    ir_remove_unreachable(module, NULL);
    ir_repair_ssa(module);
    /* Operand types come straight from the bitcode, so the validator is what refuses ill-typed code. */
    ir_validate(module, "reading");
}
