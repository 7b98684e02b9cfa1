/* Emits values and blocks. */
#include "shader/ir/builder.h"

#include <string.h>

struct ir_builder ir_builder_at_end(struct ir_module *module)
{
    return (struct ir_builder){.module = module, .block = module->last_block};
}

struct ir_builder ir_builder_before(struct ir_module *module, struct ir_value *value)
{
    return (struct ir_builder){
        .module = module, .block = value->block, .before = value, .flags = value->flags & IR_PRECISE};
}

struct ir_value *ir_build(struct ir_builder *b, enum ir_op op, enum ir_type type, uint64_t literal, uint32_t count,
                          struct ir_value *const *operands)
{
    struct ir_value *value = ir_fold(b->module, op, type, literal, count, operands);

    if (value)
        return value;
    value = ir_create_value(b->module, op, type, count);
    value->literal = literal;
    value->flags = ir_operations[op].typing == IR_TYPING_FLOAT ? b->flags : 0;
    for (uint32_t i = 0; i < count; i++)
        value->operands[i] = operands[i];
    ir_insert(b->block, b->before, value);
    return value;
}

struct ir_value *ir_compute(struct ir_builder *b, enum ir_op op, struct ir_value *const *operands)
{
    const struct ir_operation *operation = &ir_operations[op];
    enum ir_type type = operation->typing == IR_TYPING_COMPARE ? IR_BOOL : operands[op == IR_SELECT]->type;

    return ir_build(b, op, type, 0, operation->operand_count, operands);
}

struct ir_value *ir_uint(struct ir_builder *b, uint32_t number)
{
    return ir_constant(b->module, IR_I32, number);
}

struct ir_value *ir_float(struct ir_builder *b, float number)
{
    uint32_t bits;

    memcpy(&bits, &number, sizeof(bits));
    return ir_constant(b->module, IR_F32, bits);
}

struct ir_value *ir_real(struct ir_builder *b, enum ir_type type, double number)
{
    uint64_t bits;

    if (type != IR_F64)
        return ir_convert(b, IR_RESIZE_FLOAT, type, ir_float(b, (float)number));
    memcpy(&bits, &number, sizeof(bits));
    return ir_constant(b->module, IR_F64, bits);
}

struct ir_value *ir_zero(struct ir_builder *b, enum ir_type type)
{
    return ir_constant(b->module, type, 0);
}

struct ir_value *ir_bitcast(struct ir_builder *b, enum ir_type type, struct ir_value *value)
{
    return value->type == type ? value : ir_convert(b, IR_BITCAST, type, value);
}

struct ir_value *ir_convert(struct ir_builder *b, enum ir_op op, enum ir_type type, struct ir_value *value)
{
    return ir_build(b, op, type, 0, 1, &value);
}

struct ir_value *ir_extract(struct ir_builder *b, struct ir_value *vector, unsigned component)
{
    return IR_TYPED(b, EXTRACT, ir_scalar_type(vector->type), component, vector);
}

struct ir_value *ir_construct(struct ir_builder *b, unsigned count, struct ir_value *const *components)
{
    return ir_build(b, IR_CONSTRUCT, ir_vector_type(components[0]->type, count), 0, count, components);
}

struct ir_value *ir_is_set(struct ir_builder *b, struct ir_value *integer)
{
    return IR(b, INE, integer, ir_zero(b, integer->type));
}

struct ir_value *ir_mask_of(struct ir_builder *b, struct ir_value *condition)
{
    return IR(b, SELECT, condition, ir_uint(b, UINT32_MAX), ir_uint(b, 0));
}

/* Caches a variable's value for later loads. The cache is valid only while the builder appends to the same block. */
static void cache_value(struct ir_builder *b, struct ir_variable *variable, struct ir_value *value)
{
    variable->cached_value = value;
    variable->cached_block = b->before ? NULL : b->block;
}

struct ir_value *ir_load(struct ir_builder *b, struct ir_variable *variable)
{
    if (b->before || variable->cached_block != b->block)
        cache_value(b, variable, ir_build(b, IR_LOAD, variable->type, (uintptr_t)variable, 0, NULL));
    return variable->cached_value;
}

void ir_store(struct ir_builder *b, struct ir_variable *variable, struct ir_value *value)
{
    value = ir_bitcast(b, variable->type, value);
    IR_TYPED(b, STORE, IR_VOID, (uintptr_t)variable, value);
    cache_value(b, variable, value);
}

struct ir_array *ir_create_array(struct ir_module *module, enum ir_type type, uint32_t length)
{
    struct ir_array *array = ARENA_NEW(module->arena, struct ir_array);

    array->type = type;
    array->length = length;
    return array;
}

struct ir_value *ir_array_reference(struct ir_builder *b, struct ir_array *array)
{
    return ir_build(b, IR_ARRAY, IR_REFERENCE, (uintptr_t)array, 0, NULL);
}

struct ir_value *ir_load_element(struct ir_builder *b, struct ir_array *array, struct ir_value *index)
{
    return IR_TYPED(b, LOAD_ELEMENT, array->type, 0, ir_array_reference(b, array), index);
}

void ir_store_element(struct ir_builder *b, struct ir_array *array, struct ir_value *index, struct ir_value *value)
{
    IR_TYPED(b, STORE_ELEMENT, IR_VOID, 0, ir_array_reference(b, array), index, ir_bitcast(b, array->type, value));
}

struct ir_value *ir_handle(struct ir_builder *b, struct ir_resource *resource, struct ir_value *index, bool non_uniform)
{
    struct ir_value *handle = IR_TYPED(b, HANDLE, IR_REFERENCE, (uintptr_t)resource, index);

    handle->flags = non_uniform && !ir_is_constant(index) ? IR_NON_UNIFORM : 0;
    return handle;
}

struct ir_value *ir_load_builtin(struct ir_builder *b, enum ir_builtin builtin, enum ir_type type,
                                 struct ir_value *index)
{
    return IR_TYPED(b, LOAD_BUILTIN, type, ir_slot_literal((struct ir_slot){.first = builtin}), index);
}

void ir_store_builtin(struct ir_builder *b, enum ir_builtin builtin, struct ir_value *index, struct ir_value *value)
{
    struct ir_slot slot = {.file = IR_OUTPUTS, .first = builtin};

    IR_TYPED(b, STORE_BUILTIN, IR_VOID, ir_slot_literal(slot), index, value);
}

void ir_commit_registers(struct ir_builder *b, enum ir_file file, unsigned stream)
{
    ir_build(b, IR_COMMIT_REGISTERS, IR_VOID, ir_slot_literal((struct ir_slot){.file = file, .stream = stream}), 0,
             NULL);
}

void ir_end_block(struct ir_builder *b, enum ir_op op, struct ir_value *operand)
{
    ir_build(b, op, IR_VOID, 0, ir_operations[op].operand_count, &operand);
}

void ir_add_edge(struct ir_module *module, struct ir_block *block, struct ir_block *target, uint32_t case_value)
{
    arena_push(module->arena, &block->successors, (struct ir_edge){target, case_value});
}

void ir_jump(struct ir_builder *b, struct ir_block *target)
{
    ir_end_block(b, IR_JUMP, NULL);
    ir_add_edge(b->module, b->block, target, 0);
}

void ir_enter_block(struct ir_builder *b, struct ir_block *block)
{
    ir_append_block(b->module, block);
    b->block = block;
    b->before = NULL;
}
