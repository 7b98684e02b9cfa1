/* Creates and links the parts of a module. */
#include "shader/ir/ir.h"

enum { FIRST_BUCKET_COUNT = 256 };

const struct ir_operation ir_operations[IR_OP_COUNT] = {
#define X(name, count, typing, traits) {#name, count, IR_TYPING_##typing, traits},
    IR_OPERATIONS(X)
#undef X
};

struct ir_module *ir_create_module(struct arena *arena)
{
    struct ir_module *module = ARENA_NEW(arena, struct ir_module);

    module->arena = arena;
    module->invocations = 1;
    ir_append_block(module, ir_create_block(module));
    return module;
}

struct ir_block *ir_create_block(struct ir_module *module)
{
    enum { BATCH = 32 }; /* contiguous blocks make the frequent CFG walks cache-friendly */

    if (module->block_count % BATCH == 0)
        module->spare_blocks = ARENA_ARRAY(module->arena, struct ir_block, BATCH);
    module->spare_blocks->number = module->block_count++;
    return module->spare_blocks++;
}

void ir_append_block(struct ir_module *module, struct ir_block *block)
{
    *(module->last_block ? &module->last_block->next : &module->first_block) = block;
    module->last_block = block;
    block->next = NULL;
}

struct ir_variable *ir_create_variable(struct ir_module *module, enum ir_type type)
{
    struct ir_variable *variable = ARENA_NEW(module->arena, struct ir_variable);

    variable->type = type;
    variable->index = module->variables.count;
    arena_push(module->arena, &module->variables, variable);
    return variable;
}

struct ir_resource *ir_create_resource(struct ir_module *module, const struct shader_resource *info)
{
    struct ir_resource *resource = ARENA_NEW(module->arena, struct ir_resource);

    resource->info = *info;
    arena_push(module->arena, &module->resources, resource);
    return resource;
}

struct ir_value *ir_create_value(struct ir_module *module, enum ir_op op, enum ir_type type, uint32_t operand_count)
{
    struct ir_value *value = arena_allocate(module->arena, 1, sizeof(*value) + operand_count * sizeof(void *));

    value->op = op;
    value->type = type;
    value->operand_count = operand_count;
    value->number = module->value_count++;
    return value;
}

static struct ir_value **bucket_of(struct ir_module *module, enum ir_type type, uint64_t bits)
{
    return &module->constants[((bits ^ bits >> 29) + type) * 0x9e3779b97f4a7c15u >> 32 & module->constant_mask];
}

static void add_constant(struct ir_module *module, struct ir_value *constant)
{
    struct ir_value **bucket = bucket_of(module, constant->type, constant->literal);

    constant->next = *bucket;
    *bucket = constant;
}

static void grow_constants(struct ir_module *module)
{
    struct ir_value **old = module->constants;
    uint32_t old_count = old ? module->constant_mask + 1 : 0;

    module->constant_mask = MAX(4 * old_count, FIRST_BUCKET_COUNT) - 1;
    module->constants = ARENA_ARRAY(module->arena, struct ir_value *, module->constant_mask + 1ull);
    for (uint32_t i = 0; i < old_count; i++) {
        for (struct ir_value *constant = old[i], *next; constant; constant = next) {
            next = constant->next;
            add_constant(module, constant);
        }
    }
}

struct ir_value *ir_constant(struct ir_module *module, enum ir_type type, uint64_t bits)
{
    if (module->constant_count >= module->constant_mask)
        grow_constants(module);
    bits &= bit_range(0, ir_bits(type));

    struct ir_value *constant = *bucket_of(module, type, bits);

    while (constant && (constant->literal != bits || constant->type != type))
        constant = constant->next;
    if (!constant) {
        constant = ir_create_value(module, IR_CONSTANT, type, 0);
        constant->literal = bits;
        add_constant(module, constant);
        module->constant_count++;
    }
    return constant;
}

void ir_insert(struct ir_block *block, struct ir_value *before, struct ir_value *value)
{
    value->block = block;
    value->next = before;
    value->previous = before ? before->previous : block->last;
    *(value->previous ? &value->previous->next : &block->first) = value;
    *(before ? &before->previous : &block->last) = value;
}

void ir_remove(struct ir_value *value)
{
    *(value->previous ? &value->previous->next : &value->block->first) = value->next;
    *(value->next ? &value->next->previous : &value->block->last) = value->previous;
    value->block = NULL;
}

void ir_replace(struct ir_value *value, struct ir_value *replacement)
{
    ir_remove(value);
    value->replacement = replacement;
}

void ir_resolve_operands(struct ir_value *value)
{
    for (uint32_t i = 0; i < value->operand_count; i++) {
        while (value->operands[i] && value->operands[i]->replacement)
            value->operands[i] = value->operands[i]->replacement;
    }
}

static const struct {
    uint8_t axes, layers;
} dimensions[] = {
    [SHADER_RAW_BUFFER] = {1, 0},
    [SHADER_TYPED_BUFFER] = {1, 0},
    [SHADER_1D] = {1, 0},
    [SHADER_1D_ARRAY] = {1, 1},
    [SHADER_2D] = {2, 0},
    [SHADER_2D_ARRAY] = {2, 1},
    [SHADER_2D_MULTISAMPLED] = {2, 0},
    [SHADER_2D_MULTISAMPLED_ARRAY] = {2, 1},
    [SHADER_3D] = {3, 0},
    [SHADER_CUBE] = {3, 0},
    [SHADER_CUBE_ARRAY] = {3, 1},
};

unsigned ir_coordinate_count(enum shader_dimension dimension)
{
    return dimensions[dimension].axes + dimensions[dimension].layers;
}

unsigned ir_axis_count(enum shader_dimension dimension)
{
    return dimensions[dimension].axes;
}

bool ir_is_multisampled(enum shader_dimension dimension)
{
    return dimension == SHADER_2D_MULTISAMPLED || dimension == SHADER_2D_MULTISAMPLED_ARRAY;
}

unsigned ir_primitive_vertices(unsigned primitive)
{
    static const uint8_t vertices[] = {0, 1, 2, 3, 0, 0, 4, 6};

    if (primitive < COUNT_OF(vertices))
        return vertices[primitive];
    return primitive < COUNT_OF(vertices) + 32 ? primitive - COUNT_OF(vertices) + 1 : 0;
}
