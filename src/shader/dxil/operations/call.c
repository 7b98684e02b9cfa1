/* Reads a call: finds its operation, gathers its arguments and defines its results. */
#include "shader/dxil/operations/call.h"

enum stages {
    HULL = 1 << SHADER_HULL,
    DOMAIN = 1 << SHADER_DOMAIN,
    GEOMETRY = 1 << SHADER_GEOMETRY,
    PIXEL = 1 << SHADER_PIXEL,
    COMPUTE = 1 << SHADER_COMPUTE,
    PATCHES = HULL | DOMAIN,
    PRIMITIVES = PATCHES | GEOMETRY | PIXEL,
    QUADS = PIXEL | COMPUTE,
    ALL = (1 << SHADER_STAGE_COUNT) - 1,
    GRAPHICS = ALL & ~COMPUTE,
};

static const struct {
    dxil_operation_reader *read;
    uint8_t stages, detail;
} operations[DXIL_OPERATION_LIMIT] = {
#define X(number, name, reader, stages, detail) [number] = {dxil_call_##reader, stages, detail},
    DXIL_OPERATIONS(X)
#undef X
};

const struct dxil_value *dxil_raw_argument(const struct dxil_call *call, unsigned index)
{
    dxil_require(call->reader, index < call->argument_count, "operation %u lacks an argument", call->operation);
    return call->arguments[index];
}

struct ir_value *dxil_argument(const struct dxil_call *call, unsigned index)
{
    return dxil_scalar(call->reader, dxil_raw_argument(call, index));
}

struct ir_value *dxil_argument_as(const struct dxil_call *call, unsigned index, enum ir_type type)
{
    struct ir_value *value = dxil_extend(call->reader, dxil_raw_argument(call, index), call->is_signed);

    return dxil_coerce(call->b, value, type, call->is_signed);
}

struct ir_value *dxil_arguments_as(const struct dxil_call *call, unsigned first, unsigned count, enum ir_type type)
{
    struct ir_value *components[4];

    for (unsigned i = 0; i < count; i++)
        components[i] = dxil_argument_as(call, first + i, type);
    return ir_construct(call->b, count, components);
}

uint64_t dxil_constant_argument(const struct dxil_call *call, unsigned index)
{
    return dxil_number(call->reader, dxil_raw_argument(call, index));
}

struct ir_value *dxil_coerce(struct ir_builder *b, struct ir_value *value, enum ir_type type, bool is_signed)
{
    enum ir_op resize = is_signed ? IR_RESIZE_SINT : IR_RESIZE_UINT;

    if (value->type == type)
        return value;
    if (type == IR_BOOL)
        return ir_is_set(b, dxil_coerce(b, value, IR_I32, false));
    if (value->type == IR_BOOL)
        value = IR(b, SELECT, value, ir_uint(b, 1), ir_uint(b, 0));
    if (ir_is_float(value->type) != ir_is_float(type)) {
        value = ir_convert(b, ir_is_float(type) ? resize : IR_RESIZE_FLOAT, ir_is_float(type) ? IR_I32 : IR_F32, value);
        value = ir_bitcast(b, ir_is_float(type) ? IR_F32 : IR_I32, value);
    }
    return ir_convert(b, ir_is_float(type) ? IR_RESIZE_FLOAT : resize, type, value);
}

void dxil_use_derivatives(struct dxil_call *call)
{
    struct ir_module *module = call->reader->module;
    const uint32_t *size = module->info.group_size;

    if (module->info.stage != SHADER_COMPUTE)
        return;
    dxil_require(call->reader, module->info.minor >= 6 && size[0] * size[1] * size[2] % 4 == 0,
                 "derivatives in a compute shader need model 6.6, and whole quads");
    module->has_quads = true;
}

static void define_results(struct dxil_call *call, struct dxil_instruction *instruction, const struct dxil_type *type)
{
    struct dxil_reader *reader = call->reader;

    if (call->handle.kind) {
        *instruction->result = call->handle;
        instruction->result->type = type;
        return;
    }
    dxil_require(reader, call->type && (call->results[0] || type->kind == DXIL_STRUCTURE),
                 "operation %u does not match its return type", call->operation);
    if (type->kind == DXIL_SCALAR) {
        dxil_define(instruction, type, dxil_coerce(call->b, call->results[0], type->scalar, call->is_signed));
        return;
    }

    struct ir_value **results = ARENA_ARRAY(reader->arena, struct ir_value *, DXIL_MAX_RESULTS);

    for_each_bit (i, call->used_results) {
        if (i >= type->count || !type->members[i]->scalar)
            continue;
        results[i] = call->results[i]
                         ? dxil_coerce(call->b, call->results[i], type->members[i]->scalar, call->is_signed)
                         : ir_zero(call->b, type->members[i]->scalar);
    }
    *instruction->result = (struct dxil_value){DXIL_IS_RESULTS, type, .results = results};
}

/* A dx.op takes an i32 opcode first. The only other declared functions are LLVM's debug and lifetime intrinsics. */
static bool is_operation(const struct dxil_type *function)
{
    return function->count && function->members[0]->scalar == IR_I32;
}

void dxil_read_call(struct dxil_reader *reader, struct dxil_instruction *instruction)
{
    instruction->next = 2;

    const struct dxil_type *type = dxil_type(reader, dxil_take(reader, instruction)), *result = type->element;
    const struct dxil_value *function = dxil_take_typed_value(reader, instruction);

    dxil_require(reader, function->kind == DXIL_IS_FUNCTION && function->type == type, "a call is not valid");
    if (function->body)
        dxil_inline(reader, instruction, function);
    if (function->body || !is_operation(type))
        return;
    dxil_require(reader, type->count <= DXIL_MAX_ARGUMENTS, "a call has too many arguments");

    uint32_t number = dxil_number(reader, dxil_take_value(reader, instruction));

    if (number >= DXIL_OPERATION_LIMIT || !operations[number].read)
        dxil_unsupported(reader, "DXIL's operation %u is not implemented", number);
    dxil_require(reader, operations[number].stages >> reader->module->info.stage & 1,
                 "operation %u is not allowed in this stage", number);

    struct dxil_call call = {
        .reader = reader,
        .b = &reader->builder,
        .operation = number,
        .detail = operations[number].detail,
        .type = result->kind == DXIL_STRUCTURE && result->count ? result->members[0]->scalar : result->scalar,
        .used_results = instruction->result ? instruction->result->used_results : 0,
    };

    while (call.argument_count + 1 < type->count)
        call.arguments[call.argument_count++] = dxil_take_value(reader, instruction);
    operations[number].read(&call);
    if (instruction->result)
        define_results(&call, instruction, result);
}
