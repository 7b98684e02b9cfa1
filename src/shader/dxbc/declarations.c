/* Reads DXBC's declarations. Most input and output declarations only repeat the signatures, and are ignored. */
#include "shader/dxbc/reader.h"

#include "shader/signature.h"

#include <string.h>

enum { MAX_PHASE_INSTANCES = 128, MAX_SHARED_BYTES = 32 * KIB, MAX_STRIDE = 2048 };
enum { FLAG_EARLY_TESTS = 1 << 13, FLAG_COHERENT = 1 << 16, FLAG_ORDERED = 1 << 17 };

static uint32_t in_range(struct dxbc_reader *reader, const struct dxbc_instruction *instruction, uint32_t value,
                         uint32_t low, uint32_t high)
{
    dxbc_require(reader, value >= low && value <= high, "%s is out of range with %u",
                 dxbc_opcodes[instruction->opcode].name, value);
    return value;
}

void dxbc_read_property(struct dxbc_reader *reader, struct dxbc_instruction *instruction)
{
    struct ir_module *module = reader->module;
    struct shader_info *info = &module->info;
    uint32_t field = dxbc_field(instruction->token, 11, 6);

    switch (instruction->opcode) {
    case DXBC_DCL_GLOBAL_FLAGS:
        module->early_tests = instruction->token & FLAG_EARLY_TESTS;
        break;
    case DXBC_DCL_OUTPUT_TOPOLOGY:
        info->output_topology = field;
        break;
    case DXBC_DCL_INPUT_PRIMITIVE:
        info->input_primitive = field;
        break;
    case DXBC_DCL_MAX_OUTPUT_VERTICES:
        module->output_vertices = dxbc_take(&instruction->rest);
        break;
    case DXBC_DCL_GS_INSTANCES:
        module->invocations = dxbc_take(&instruction->rest);
        break;
    case DXBC_DCL_INPUT_CONTROL_POINTS:
        *(info->stage == SHADER_HULL ? &info->input_control_points : &info->tessellation.output_control_points) = field;
        break;
    case DXBC_DCL_OUTPUT_CONTROL_POINTS:
        info->tessellation.output_control_points = field;
        break;
    case DXBC_DCL_DOMAIN:
        info->tessellation.domain = field;
        break;
    case DXBC_DCL_PARTITIONING:
        info->tessellation.partitioning = field;
        break;
    case DXBC_DCL_OUTPUT_PRIMITIVE:
        info->tessellation.output_primitive = field;
        break;
    case DXBC_DCL_MAX_FACTOR:
        memcpy(&module->max_tessellation_factor, &(uint32_t){dxbc_take(&instruction->rest)}, sizeof(float));
        break;
    case DXBC_DCL_THREAD_GROUP:
        for (unsigned i = 0; i < 3; i++)
            info->group_size[i] = dxbc_take(&instruction->rest);
        break;
    default:
        reader->phase_instances = in_range(reader, instruction, dxbc_take(&instruction->rest), 1, MAX_PHASE_INSTANCES);
    }
}

static void describe_typed(struct dxbc_reader *reader, struct dxbc_instruction *instruction,
                           struct shader_resource *info)
{
    static const enum shader_dimension dimensions[] = {SHADER_DIMENSION_NONE,
                                                       SHADER_TYPED_BUFFER,
                                                       SHADER_1D,
                                                       SHADER_2D,
                                                       SHADER_2D_MULTISAMPLED,
                                                       SHADER_3D,
                                                       SHADER_CUBE,
                                                       SHADER_1D_ARRAY,
                                                       SHADER_2D_ARRAY,
                                                       SHADER_2D_MULTISAMPLED_ARRAY,
                                                       SHADER_CUBE_ARRAY};
    enum { RETURN_SINT = 3, RETURN_UINT = 4, RETURN_MIXED = 6 };
    uint32_t type = dxbc_field(dxbc_take(&instruction->rest), 0, 4);

    info->dimension =
        dimensions[in_range(reader, instruction, dxbc_field(instruction->token, 11, 5), 1, COUNT_OF(dimensions) - 1)];
    if (type == RETURN_SINT)
        info->scalar = SHADER_SINT;
    else if (type == RETURN_UINT || type >= RETURN_MIXED)
        info->scalar = SHADER_UINT;
    dxbc_require(reader,
                 info->kind == SHADER_SRV || (info->dimension < SHADER_CUBE && !ir_is_multisampled(info->dimension)),
                 "a UAV cannot be a cube or multisampled");
}

static struct shader_resource describe(struct dxbc_reader *reader, struct dxbc_instruction *instruction)
{
    enum dxbc_opcode opcode = instruction->opcode;
    bool is_uav = opcode >= DXBC_DCL_UAV_TYPED && opcode <= DXBC_DCL_UAV_STRUCTURED;
    struct shader_resource info = {.kind = is_uav ? SHADER_UAV : SHADER_SRV};

    if (opcode == DXBC_DCL_SAMPLER) {
        info.kind = SHADER_SAMPLER;
    } else if (opcode == DXBC_DCL_CONSTANT_BUFFER) {
        uint32_t rows = reader->has_ranges ? dxbc_take(&instruction->rest) : instruction->sources->indices[1].offset;

        info.kind = SHADER_CBV;
        info.declared_size = 16 * (rows && rows < IR_MAX_ROWS ? rows : IR_MAX_ROWS);
    } else if (opcode == DXBC_DCL_RESOURCE || opcode == DXBC_DCL_UAV_TYPED) {
        describe_typed(reader, instruction, &info);
    } else {
        info.dimension = SHADER_RAW_BUFFER;
        info.scalar = SHADER_UINT;
        if (opcode == DXBC_DCL_UAV_STRUCTURED || opcode == DXBC_DCL_RESOURCE_STRUCTURED)
            info.stride = in_range(reader, instruction, dxbc_take(&instruction->rest), 1, MAX_STRIDE);
    }
    return info;
}

void dxbc_read_resource(struct dxbc_reader *reader, struct dxbc_instruction *instruction)
{
    static const struct {
        enum dxbc_register type;
        uint32_t slots;
    } classes[] = {[SHADER_CBV] = {DXBC_CONSTANT_BUFFER, 15},
                   [SHADER_SRV] = {DXBC_RESOURCE, 128},
                   [SHADER_UAV] = {DXBC_UAV, 64},
                   [SHADER_SAMPLER] = {DXBC_SAMPLER, 16}};
    const struct dxbc_operand *operand = instruction->sources;

    struct shader_resource info = describe(reader, instruction);

    dxbc_require(reader, operand->type == classes[info.kind].type, "%s declares the wrong kind of register",
                 dxbc_opcodes[instruction->opcode].name);
    if (reader->has_ranges) {
        uint32_t last = operand->indices[2].offset;

        info.first = in_range(reader, instruction, operand->indices[1].offset, 0, last);
        info.count = last == UINT32_MAX ? UINT32_MAX : last - info.first + 1;
        info.space = dxbc_take(&instruction->rest);
    } else {
        info.first = in_range(reader, instruction, operand->indices[0].offset, 0, classes[info.kind].slots - 1);
        info.count = 1;
    }

    struct ir_resource *resource = ir_create_resource(reader->module, &info);

    resource->coherent = info.kind == SHADER_UAV && instruction->token & FLAG_COHERENT;
    resource->ordered = info.kind == SHADER_UAV && instruction->token & FLAG_ORDERED;
    arena_push(reader->arena, &reader->bindings,
               (struct dxbc_binding){operand->type, operand->indices[0].offset, info.stride, .resource = resource});
}

void dxbc_read_shared_memory(struct dxbc_reader *reader, struct dxbc_instruction *instruction)
{
    bool structured = instruction->opcode == DXBC_DCL_TGSM_STRUCTURED;
    uint32_t stride =
        structured ? in_range(reader, instruction, dxbc_take(&instruction->rest), 1, MAX_SHARED_BYTES) : 1;
    uint32_t count = in_range(reader, instruction, dxbc_take(&instruction->rest), 1, MAX_SHARED_BYTES / stride);
    struct ir_array *array = ir_create_array(reader->module, IR_I32, divide_up(stride * count, 4));

    dxbc_require_stage(reader, instruction, SHADER_COMPUTE);
    array->shared = true;
    arena_push(reader->arena, &reader->bindings,
               (struct dxbc_binding){DXBC_SHARED, instruction->sources->indices[0].offset, structured ? stride : 0,
                                     .shared = array});
}

void dxbc_read_pixel_input(struct dxbc_reader *reader, struct dxbc_instruction *instruction)
{
    struct ir_module *module = reader->module;
    uint8_t flags = ir_interpolation_of(dxbc_field(instruction->token, 11, 4));

    if (instruction->sources->type != DXBC_INPUT)
        return;

    uint32_t index = in_range(reader, instruction, instruction->sources->indices[0].offset, 0, IR_REGISTERS - 1);
    uint32_t name = instruction->opcode == DXBC_DCL_INPUT_PS ? SYSTEM_NONE : dxbc_take(&instruction->rest);

    /* A system-generated value may share its register with varyings, and must not decide their interpolation. */
    if (name <= SYSTEM_CULL_DISTANCE || name == SYSTEM_VERTEX_ID || name == SYSTEM_INSTANCE_ID)
        module->interpolation[index] = name > SYSTEM_CULL_DISTANCE ? IR_FLAT : flags;
    module->per_sample |= flags & IR_PER_SAMPLE || name == SYSTEM_SAMPLE_INDEX;
}

void dxbc_read_index_range(struct dxbc_reader *reader, struct dxbc_instruction *instruction)
{
    const struct dxbc_operand *operand = instruction->sources;
    uint32_t first = operand->indices[MAX(operand->index_count, 1) - 1].offset;
    struct dxbc_index_range range = {.mask = operand->mask ? operand->mask : 15};

    range.first = in_range(reader, instruction, first, 0, IR_REGISTERS - 1);
    range.count = in_range(reader, instruction, dxbc_take(&instruction->rest), 1, IR_REGISTERS - first);
    if (operand->type == DXBC_OUTPUT)
        range.file = reader->output_file;
    else if (operand->type == DXBC_OUTPUT_CONTROL_POINT)
        range.file = IR_OUTPUTS;
    else if (operand->type == DXBC_PATCH_CONSTANT)
        range.file = IR_PATCH_CONSTANTS;
    arena_push(reader->arena, &reader->index_ranges, range);
}

void dxbc_read_indexable_temp(struct dxbc_reader *reader, struct dxbc_instruction *instruction)
{
    struct dxbc_indexable_temp temp = {.number = dxbc_take(&instruction->rest)};
    uint32_t length = in_range(reader, instruction, dxbc_take(&instruction->rest), 1, DXBC_MAX_TEMPS);

    for (unsigned i = 0; i < 4; i++)
        temp.components[i] = ir_create_array(reader->module, IR_F32, length);
    arena_push(reader->arena, &reader->indexable_temps, temp);
}

void dxbc_read_custom_data(struct dxbc_reader *reader, struct dxbc_instruction *instruction)
{
    enum { IMMEDIATE_CONSTANT_BUFFER = 3 };

    if (instruction->token >> 11 != IMMEDIATE_CONSTANT_BUFFER)
        return;

    uint32_t rows = in_range(reader, instruction, (instruction->rest.end - instruction->rest.at) / 4, 0, IR_MAX_ROWS);
    struct ir_array *array = ir_create_array(reader->module, IR_I32X4, rows);

    array->contents = ARENA_ARRAY(reader->arena, struct ir_value *, 4ull * rows);
    for (uint32_t i = 0; i < 4 * rows; i++)
        array->contents[i] = ir_uint(&reader->builder, dxbc_take(&instruction->rest));
    reader->immediate_buffer = array;
}
