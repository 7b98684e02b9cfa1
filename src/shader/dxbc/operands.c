/* Reads and writes registers. */
#include "shader/dxbc/reader.h"

#define STAGE(name) (1u << SHADER_##name)

/* The register types that map directly to a built-in. */
static const struct builtin_register {
    uint8_t stages, builtin, type;
    bool is_output;
} builtin_registers[] = {
    [DXBC_PRIMITIVE_ID] = {STAGE(HULL) | STAGE(DOMAIN) | STAGE(GEOMETRY) | STAGE(PIXEL), IR_PRIMITIVE_ID, IR_I32},
    [DXBC_CONTROL_POINT_ID] = {STAGE(HULL), IR_INVOCATION_ID, IR_I32},
    [DXBC_GS_INSTANCE] = {STAGE(GEOMETRY), IR_INVOCATION_ID, IR_I32},
    [DXBC_DOMAIN_POINT] = {STAGE(DOMAIN), IR_DOMAIN_POINT, IR_F32X3},
    [DXBC_THREAD_ID] = {STAGE(COMPUTE), IR_GLOBAL_THREAD, IR_I32X3},
    [DXBC_GROUP_ID] = {STAGE(COMPUTE), IR_GROUP, IR_I32X3},
    [DXBC_THREAD_IN_GROUP] = {STAGE(COMPUTE), IR_LOCAL_THREAD, IR_I32X3},
    [DXBC_THREAD_INDEX] = {STAGE(COMPUTE), IR_LOCAL_THREAD_INDEX, IR_I32},
    [DXBC_INPUT_COVERAGE] = {STAGE(PIXEL), IR_COVERAGE, IR_I32},
    [DXBC_INNER_COVERAGE] = {STAGE(PIXEL), IR_FULLY_COVERED, IR_BOOL},
    [DXBC_DEPTH] = {STAGE(PIXEL), IR_DEPTH, IR_F32, true},
    [DXBC_DEPTH_GREATER] = {STAGE(PIXEL), IR_DEPTH, IR_F32, true},
    [DXBC_DEPTH_LESS] = {STAGE(PIXEL), IR_DEPTH, IR_F32, true},
    [DXBC_OUTPUT_COVERAGE] = {STAGE(PIXEL), IR_COVERAGE, IR_I32, true},
    [DXBC_STENCIL_REFERENCE] = {STAGE(PIXEL), IR_STENCIL_REFERENCE, IR_I32, true},
};

static const struct builtin_register *builtin_register(struct dxbc_reader *reader, enum dxbc_register type,
                                                       bool is_output)
{
    dxbc_require(reader,
                 type < COUNT_OF(builtin_registers) && builtin_registers[type].is_output == is_output &&
                     builtin_registers[type].stages >> reader->module->info.stage & 1,
                 "a register of type %u cannot be %s here", type, is_output ? "written" : "read");
    return &builtin_registers[type];
}

struct ir_value *dxbc_index(struct dxbc_reader *reader, const struct dxbc_operand *operand, unsigned which)
{
    struct ir_builder *b = &reader->builder;

    dxbc_require(reader, which < operand->index_count, "a register of type %u lacks an index", operand->type);

    const struct dxbc_index *index = &operand->indices[which];
    struct ir_value *offset = ir_uint(b, index->offset);

    return index->relative ? IR(b, IADD, dxbc_source(reader, index->relative, 0, IR_I32), offset) : offset;
}

static struct ir_variable *temp(struct dxbc_reader *reader, const struct dxbc_operand *operand, unsigned component)
{
    uint32_t number = operand->indices[0].offset;

    dxbc_require(reader, number < DXBC_MAX_TEMPS && !operand->indices[0].relative, "r%u is out of range", number);
    while (reader->temps.count <= 4 * number + component)
        arena_push(reader->arena, &reader->temps, ir_create_variable(reader->module, IR_F32));
    return reader->temps.items[4 * number + component];
}

/* Each phase of a hull shader declares its own indexable temps, so the latest declaration wins. */
static struct ir_array *indexable_temp(struct dxbc_reader *reader, const struct dxbc_operand *operand,
                                       unsigned component)
{
    for (size_t i = reader->indexable_temps.count; i--;) {
        if (reader->indexable_temps.items[i].number == operand->indices[0].offset)
            return reader->indexable_temps.items[i].components[component];
    }
    arena_fail(reader->arena, SHADER_MALFORMED, "x%u is not declared", operand->indices[0].offset);
}

/* A resource register that is indexed by a class instance folds to a constant once the method is inlined. */
static uint32_t binding_number(struct dxbc_reader *reader, const struct dxbc_operand *operand)
{
    const struct ir_value *number = dxbc_index(reader, operand, 0);

    if (!ir_is_constant(number))
        arena_fail(reader->arena, SHADER_UNSUPPORTED, "a resource's register is not a constant");
    return number->literal;
}

const struct dxbc_binding *dxbc_binding(struct dxbc_reader *reader, const struct dxbc_operand *operand)
{
    uint32_t number = binding_number(reader, operand);

    vector_for_each (binding, &reader->bindings) {
        if (binding->type == operand->type && binding->number == number)
            return binding;
    }
    arena_fail(reader->arena, SHADER_MALFORMED, "register %u of type %u is not declared", number, operand->type);
}

struct ir_value *dxbc_handle(struct dxbc_reader *reader, const struct dxbc_operand *operand)
{
    struct ir_builder *b = &reader->builder;
    struct ir_resource *resource = dxbc_binding(reader, operand)->resource;
    struct ir_value *index = ir_uint(b, 0);

    dxbc_require(reader, resource, "shared memory is used as a resource");
    if (reader->has_ranges && resource->info.count > 1)
        index = IR(b, ISUB, dxbc_index(reader, operand, 1), ir_uint(b, resource->info.first));
    return ir_handle(b, resource, index, operand->non_uniform);
}

/* Sets `slot` to the range of registers that the operand's last index can reach, and returns the index within it. */
static struct ir_value *locate_register(struct dxbc_reader *reader, const struct dxbc_operand *operand,
                                        struct ir_slot *slot)
{
    struct ir_builder *b = &reader->builder;
    unsigned last = MAX(operand->index_count, 1) - 1;
    struct ir_value *index = dxbc_index(reader, operand, last);
    uint32_t base = operand->indices[last].offset;

    dxbc_require(reader, base < IR_REGISTERS, "register %u is out of range", base);
    if (ir_is_constant(index) && index->literal < IR_REGISTERS) {
        slot->first = index->literal;
        slot->count = 1;
        return ir_uint(b, 0);
    }
    slot->first = base;
    slot->count = IR_REGISTERS - base;
    vector_for_each (range, &reader->index_ranges) {
        if (range->file == slot->file && base - range->first < range->count && range->mask >> slot->component & 1) {
            slot->first = range->first;
            slot->count = range->count;
        }
    }
    return IR(b, ISUB, index, ir_uint(b, slot->first));
}

struct ir_value *dxbc_input_at(struct dxbc_reader *reader, const struct dxbc_operand *operand, unsigned component,
                               enum ir_evaluation evaluation, struct ir_value *where)
{
    enum shader_stage stage = reader->module->info.stage;
    bool has_vertices = stage == SHADER_HULL || stage == SHADER_DOMAIN || stage == SHADER_GEOMETRY;
    struct ir_slot slot = {.component = component, .evaluation = evaluation};

    if (operand->type == DXBC_PATCH_CONSTANT) {
        dxbc_require(reader, stage == SHADER_HULL || stage == SHADER_DOMAIN, "this stage has no patch constants");
        slot.file = IR_PATCH_CONSTANTS;
        has_vertices = false;
    } else if (operand->type == DXBC_OUTPUT_CONTROL_POINT) {
        dxbc_require(reader, stage == SHADER_HULL, "this stage has no output control points");
        slot.file = IR_OUTPUTS;
    }
    dxbc_require(reader, operand->index_count == 1 + has_vertices && stage != SHADER_COMPUTE,
                 "an input has the wrong number of indices");

    struct ir_value *vertex = has_vertices ? dxbc_index(reader, operand, 0) : NULL;
    struct ir_value *index = locate_register(reader, operand, &slot);

    return IR_TYPED(&reader->builder, READ_REGISTER, IR_F32, ir_slot_literal(slot), index, vertex, where);
}

static struct ir_value *read_builtin(struct dxbc_reader *reader, enum dxbc_register type, unsigned component)
{
    struct ir_builder *b = &reader->builder;
    const struct builtin_register *builtin = builtin_register(reader, type, false);
    struct ir_value *value =
        ir_load_builtin(b, builtin->builtin, builtin->type, builtin->builtin == IR_COVERAGE ? ir_uint(b, 0) : NULL);

    if (builtin->type == IR_BOOL)
        return IR(b, SELECT, value, ir_uint(b, 1), ir_uint(b, 0));
    return component < ir_length(builtin->type) || ir_length(builtin->type) == 1 ? ir_extract(b, value, component)
                                                                                 : ir_uint(b, 0);
}

static struct ir_value *read_this(struct dxbc_reader *reader, unsigned component)
{
    const struct dxbc_instance *instance = reader->this_instance;

    dxbc_require(reader, instance, "`this` is read outside a method");

    const uint32_t fields[] = {instance->constant_buffer, instance->constant_offset, instance->texture,
                               instance->sampler};

    return ir_uint(&reader->builder, fields[component]);
}

static struct ir_value *read_component(struct dxbc_reader *reader, const struct dxbc_operand *operand,
                                       unsigned component)
{
    struct ir_builder *b = &reader->builder;

    switch (operand->type) {
    case DXBC_TEMP:
        return ir_load(b, temp(reader, operand, component));
    case DXBC_IMMEDIATE_32:
    case DXBC_IMMEDIATE_64:
        return ir_uint(b, operand->immediate[component]);
    case DXBC_INPUT:
    case DXBC_INPUT_CONTROL_POINT:
    case DXBC_OUTPUT_CONTROL_POINT:
    case DXBC_PATCH_CONSTANT:
        return dxbc_input_at(reader, operand, component, IR_AS_DECLARED, NULL);
    case DXBC_CONSTANT_BUFFER: {
        struct ir_value *buffer = dxbc_handle(reader, operand);

        return ir_extract(
            b, IR_TYPED(b, LOAD_ROW, IR_F32X4, 0, buffer, dxbc_index(reader, operand, 1 + reader->has_ranges)),
            component);
    }
    case DXBC_INDEXABLE_TEMP:
        return ir_load_element(b, indexable_temp(reader, operand, component), dxbc_index(reader, operand, 1));
    case DXBC_IMMEDIATE_BUFFER:
        dxbc_require(reader, reader->immediate_buffer, "the immediate constant buffer is not declared");
        return ir_extract(b, ir_load_element(b, reader->immediate_buffer, dxbc_index(reader, operand, 0)), component);
    case DXBC_FORK_INSTANCE:
    case DXBC_JOIN_INSTANCE:
        return ir_uint(b, reader->phase_instance);
    case DXBC_THIS:
        return read_this(reader, component);
    case DXBC_CYCLE_COUNTER:
        return ir_uint(b, 0);
    default:
        return read_builtin(reader, operand->type, component);
    }
}

struct ir_value *dxbc_modify(struct dxbc_reader *reader, const struct dxbc_operand *operand, struct ir_value *value)
{
    struct ir_builder *b = &reader->builder;
    bool is_float = ir_is_float(value->type);

    if (operand->modifiers & DXBC_ABSOLUTE)
        value = is_float ? IR(b, FABS, value) : IR(b, SMAX, value, IR(b, INEG, value));
    if (operand->modifiers & DXBC_NEGATE)
        value = is_float ? IR(b, FNEG, value) : IR(b, INEG, value);
    return value;
}

/* For IR_F64, `component` counts doubles: the value is made of words 2 * component and 2 * component + 1. */
struct ir_value *dxbc_source(struct dxbc_reader *reader, const struct dxbc_operand *operand, unsigned component,
                             enum ir_type type)
{
    struct ir_builder *b = &reader->builder;
    struct ir_value *value;

    if (type == IR_BOOL)
        return ir_is_set(b, dxbc_source(reader, operand, component, IR_I32));
    if (type == IR_F64) {
        struct ir_value *halves[2];

        for (unsigned i = 0; i < 2; i++)
            halves[i] =
                ir_bitcast(b, IR_I32, read_component(reader, operand, operand->swizzle[(2 * component + i) & 3]));
        value = ir_construct(b, 2, halves);
    } else {
        value = read_component(reader, operand, operand->swizzle[component]);
    }
    return dxbc_modify(reader, operand, ir_bitcast(b, type, value));
}

struct ir_value *dxbc_vector(struct dxbc_reader *reader, const struct dxbc_operand *operand, unsigned count,
                             enum ir_type scalar)
{
    struct ir_value *components[4];

    for (unsigned i = 0; i < count; i++)
        components[i] = dxbc_source(reader, operand, i, scalar);
    return ir_construct(&reader->builder, count, components);
}

static void write_builtin(struct dxbc_reader *reader, enum dxbc_register type, struct ir_value *value)
{
    struct ir_builder *b = &reader->builder;
    const struct builtin_register *builtin = builtin_register(reader, type, true);

    value = ir_bitcast(b, builtin->type, value);
    if (builtin->builtin == IR_DEPTH)
        value = IR(b, SATURATE, value);
    if (type == DXBC_DEPTH_GREATER || type == DXBC_DEPTH_LESS)
        reader->module->depth_mode = type == DXBC_DEPTH_GREATER ? IR_DEPTH_GREATER : IR_DEPTH_LESS;
    ir_store_builtin(b, builtin->builtin, builtin->builtin == IR_COVERAGE ? ir_uint(b, 0) : NULL, value);
}

static void write_component(struct dxbc_reader *reader, const struct dxbc_operand *operand, unsigned component,
                            struct ir_value *value)
{
    struct ir_builder *b = &reader->builder;
    struct ir_slot slot = {.file = reader->output_file, .component = component};

    switch (operand->type) {
    case DXBC_TEMP:
        ir_store(b, temp(reader, operand, component), value);
        break;
    case DXBC_INDEXABLE_TEMP:
        ir_store_element(b, indexable_temp(reader, operand, component), dxbc_index(reader, operand, 1), value);
        break;
    case DXBC_OUTPUT: {
        struct ir_value *index = locate_register(reader, operand, &slot);

        IR_TYPED(b, WRITE_REGISTER, IR_VOID, ir_slot_literal(slot), index, value);
        break;
    }
    case DXBC_NULL:
        break;
    default:
        write_builtin(reader, operand->type, value);
    }
}

void dxbc_write(struct dxbc_reader *reader, const struct dxbc_instruction *instruction, unsigned which,
                struct ir_value *const values[4])
{
    struct ir_builder *b = &reader->builder;
    bool saturates = dxbc_field(instruction->token, 13, 1);

    for_each_bit (component, instruction->operands[which].mask) {
        struct ir_value *value = values[component];

        if (saturates && ir_is_float(value->type))
            value = IR(b, SATURATE, value);
        if (value->type == IR_BOOL)
            value = ir_mask_of(b, value);
        else if (value->type == IR_F64)
            value = ir_extract(b, ir_bitcast(b, IR_I32X2, value), component & 1);
        write_component(reader, &instruction->operands[which], component, value);
    }
}

void dxbc_write_all(struct dxbc_reader *reader, const struct dxbc_instruction *instruction, unsigned which,
                    struct ir_value *value)
{
    dxbc_write(reader, instruction, which, (struct ir_value *[]){value, value, value, value});
}

void dxbc_write_swizzled(struct dxbc_reader *reader, const struct dxbc_instruction *instruction,
                         const struct dxbc_operand *resource, struct ir_value *const values[4])
{
    struct ir_value *swizzled[4];

    for (unsigned i = 0; i < 4; i++)
        swizzled[i] = values[resource->swizzle[i]];
    dxbc_write(reader, instruction, 0, swizzled);
}
