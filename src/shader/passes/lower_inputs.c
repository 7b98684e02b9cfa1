/*
 * Lowers reads of signature registers to loads of Vulkan's locations and built-ins. A varying is always a float4 at its
 * register's location, whatever it holds, so that any two stages match without being linked.
 */
#include "shader/passes/passes.h"
#include "shader/signature.h"

struct input_read {
    const struct shader_variant *variant;
    struct ir_slot slot; /* a single register */
    struct ir_value *vertex, *where;
};

static struct ir_value *integer_builtin(struct ir_builder *b, enum ir_builtin builtin)
{
    return ir_load_builtin(b, builtin, IR_I32, NULL);
}

static struct ir_value *pixel_position(struct ir_builder *b, struct ir_slot slot)
{
    struct ir_value *value = ir_extract(b, ir_load_builtin(b, IR_FRAGMENT_POSITION, IR_F32X4, NULL), slot.component);

    if (slot.component == 3)
        return IR(b, RCP, value);
    /* With sample shading, Vulkan's FragCoord is the sample's position. Direct3D's is only if declared `sample`. */
    if (slot.component < 2 && b->module->per_sample && !(b->module->interpolation[slot.first] & IR_PER_SAMPLE))
        return IR(b, FADD, IR(b, FLOOR, value), ir_float(b, 0.5f));
    return value;
}

static struct ir_value *vertex_position(struct ir_builder *b, const struct input_read *read)
{
    struct ir_slot slot = {.file = read->slot.file, .first = IR_POSITION};

    return ir_extract(b, IR_TYPED(b, LOAD_BUILTIN, IR_F32X4, ir_slot_literal(slot), read->vertex),
                      read->slot.component);
}

static struct ir_value *read_system_value(struct ir_builder *b, const struct input_read *read,
                                          const struct shader_element *element)
{
    switch (element->system_value) {
    case SYSTEM_POSITION:
        if (b->module->info.stage == SHADER_PIXEL)
            return pixel_position(b, read->slot);
        return read->vertex ? vertex_position(b, read) : ir_float(b, 0);
    case SYSTEM_VERTEX_ID:
        return IR(b, ISUB, integer_builtin(b, IR_VERTEX_INDEX), integer_builtin(b, IR_BASE_VERTEX));
    case SYSTEM_INSTANCE_ID:
        return IR(b, ISUB, integer_builtin(b, IR_INSTANCE_INDEX), integer_builtin(b, IR_BASE_INSTANCE));
    case SYSTEM_LAYER:
        return integer_builtin(b, IR_LAYER);
    case SYSTEM_VIEWPORT:
        return integer_builtin(b, IR_VIEWPORT);
    case SYSTEM_PRIMITIVE_ID:
        return integer_builtin(b, IR_PRIMITIVE_ID);
    case SYSTEM_SAMPLE_INDEX:
        return integer_builtin(b, IR_SAMPLE_INDEX);
    case SYSTEM_FRONT_FACE:
        return ir_mask_of(b, ir_load_builtin(b, IR_FRONT_FACING, IR_BOOL, NULL));
    default:
        break;
    }
    if (read->slot.file != IR_PATCH_CONSTANTS)
        return ir_float(b, 0);

    struct tessellation_factor factor = signature_tessellation_factor(element);

    return ir_load_builtin(b, factor.inner ? IR_INNER_FACTORS : IR_OUTER_FACTORS, IR_F32, ir_uint(b, factor.index));
}

static enum shader_scalar attribute_type(const struct shader_info *info, const struct shader_variant *variant,
                                         uint32_t location)
{
    bool retyped = variant->retyped_inputs >> location & 1;

    if ((retyped ? variant->uint_inputs : info->uint_inputs) >> location & 1)
        return SHADER_UINT;
    return (retyped ? variant->sint_inputs : info->sint_inputs) >> location & 1 ? SHADER_SINT : SHADER_FLOAT;
}

static struct ir_value *read_location(struct ir_builder *b, const struct input_read *read)
{
    struct ir_slot slot = {.file = read->slot.file, .first = read->slot.first, .evaluation = read->slot.evaluation};
    enum shader_scalar scalar = SHADER_FLOAT;
    struct ir_value *vertex = read->vertex;

    if (slot.file == IR_INPUTS && read->variant->missing_inputs >> slot.first & 1)
        return ir_float(b, 0);
    if (b->module->info.stage == SHADER_VERTEX)
        scalar = attribute_type(&b->module->info, read->variant, slot.first);
    slot.is_signed = scalar == SHADER_SINT;
    /* A PerVertexKHR input cannot also be interpolated. Its flat reads take the value of the first vertex. */
    if (b->module->per_vertex_inputs >> slot.first & 1) {
        slot.evaluation = IR_AS_DECLARED;
        vertex = vertex ? vertex : ir_uint(b, 0);
    }

    struct ir_value *whole = IR_TYPED(b, LOAD_VARYING, scalar == SHADER_FLOAT ? IR_F32X4 : IR_I32X4,
                                      ir_slot_literal(slot), vertex, read->where);

    return ir_extract(b, whole, read->slot.component);
}

static struct ir_value *read_register(struct ir_builder *b, const struct input_read *read)
{
    const struct shader_info *info = &b->module->info;
    const struct shader_signature *signatures[] = {&info->inputs, &info->outputs, &info->patch_constants};
    const struct shader_element *element =
        signature_find(signatures[read->slot.file], 0, read->slot.first, read->slot.component);

    if (!element)
        return ir_float(b, 0);
    if (signature_input_has_location(info->stage, element))
        return read_location(b, read);
    return ir_bitcast(b, IR_F32, read_system_value(b, read, element));
}

/* Locations cannot be indexed, so a dynamic index becomes a chain of selects over the registers of its range. */
static struct ir_value *lower(struct ir_builder *b, struct ir_value *value, void *variant)
{
    if (value->op != IR_READ_REGISTER)
        return NULL;

    struct input_read read = {variant, value->slot, value->operands[1], value->operands[2]};
    struct ir_value *result = ir_bitcast(b, IR_F32, read_register(b, &read));

    for (uint32_t i = 1; i < value->slot.count; i++) {
        read.slot.first++;
        result = IR(b, SELECT, IR(b, IEQ, value->operands[0], ir_uint(b, i)),
                    ir_bitcast(b, IR_F32, read_register(b, &read)), result);
    }
    return result;
}

void ir_lower_inputs(struct ir_module *module, const struct shader_target *target)
{
    ir_rewrite(module, lower, (void *)&target->variant);
}
