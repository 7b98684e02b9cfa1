/* Fills shader_info with the resources, inputs and features that the code uses. It runs on every reader's output. */
#include "shader/passes/passes.h"
#include "shader/signature.h"

static void reflect_row(struct shader_resource *buffer, const struct ir_value *row)
{
    uint32_t last = ir_is_constant(row) && row->literal < IR_MAX_ROWS ? row->literal : 0;

    buffer->indexed |= !ir_is_constant(row);
    buffer->static_size = MAX(buffer->static_size, (last + 1) * IR_ROW_SIZE);
}

static void reflect_access(const struct ir_value *value, struct ir_resource *resource)
{
    resource->read |= value->op == IR_LOAD_BUFFER || value->op == IR_LOAD_TEXEL || value->op == IR_ATOMIC;
    resource->info.written |= value->op == IR_STORE_BUFFER || value->op == IR_STORE_TEXEL || value->op == IR_ATOMIC;
    resource->atomic |= value->op == IR_ATOMIC && value->type == IR_I32;
    resource->info.has_counter |= value->op == IR_UAV_COUNTER;
    if (value->op == IR_LOAD_ROW)
        reflect_row(&resource->info, value->operands[1]);
    if (value->operand_count == IR_IMAGE_OPERANDS && value->operands[IR_REFERENCE_DEPTH])
        resource->info.is_comparison = value->operands[IR_SAMPLER]->resource->info.is_comparison = true;
}

static void reflect_input(struct shader_info *info, struct ir_slot slot)
{
    for (uint32_t i = slot.first; i < slot.first + slot.count; i++) {
        const struct shader_element *element = signature_find(&info->inputs, 0, i, slot.component);

        if (!element || !signature_input_has_location(info->stage, element))
            continue;
        info->input_locations |= 1u << i;
        if (info->stage == SHADER_VERTEX && element->scalar != SHADER_FLOAT)
            *(element->scalar == SHADER_UINT ? &info->uint_inputs : &info->sint_inputs) |= 1u << i;
    }
}

static uint64_t features_of_type(enum ir_type type)
{
    if (ir_bits(type) != 64)
        return 0;
    return ir_is_float(type) ? SHADER_REQUIRES_DOUBLES : SHADER_REQUIRES_INT64;
}

static uint64_t features_of_builtin(enum ir_builtin builtin)
{
    static const uint32_t features[IR_BUILTIN_COUNT] = {
        [IR_STENCIL_REFERENCE] = SHADER_REQUIRES_STENCIL_REFERENCE,
        [IR_FULLY_COVERED] = SHADER_REQUIRES_INNER_COVERAGE,
        [IR_BARYCENTRICS] = SHADER_REQUIRES_BARYCENTRICS,
        [IR_LINEAR_BARYCENTRICS] = SHADER_REQUIRES_BARYCENTRICS,
    };

    return features[builtin];
}

/* Derives features from the code: a container may omit flags, and a driver must never see a feature that it lacks. */
static void reflect_features(struct shader_info *info, const struct ir_value *value)
{
    info->required_features |= features_of_type(value->type);
    for (uint32_t i = 0; i < value->operand_count; i++)
        info->required_features |= value->operands[i] ? features_of_type(value->operands[i]->type) : 0;
    if (value->op == IR_LOAD_BUILTIN || value->op == IR_STORE_BUILTIN)
        info->required_features |= features_of_builtin(value->slot.first);
}

static void reflect_value(struct shader_info *info, const struct ir_value *value)
{
    if (value->op == IR_HANDLE)
        value->resource->used = true;
    else if (value->op == IR_READ_REGISTER && value->slot.file == IR_INPUTS)
        reflect_input(info, value->slot);
    else if (value->op == IR_SPEC_KEY)
        info->spec_key_words = MAX(info->spec_key_words, value->literal + 1);
    else if (value->op == IR_RASTER_SAMPLES)
        info->uses_sample_count = true;
    else if (value->operand_count && value->operands[0] && value->operands[0]->op == IR_HANDLE)
        reflect_access(value, value->operands[0]->resource);
}

static void list_resources(struct ir_module *module, bool synchronises_uavs)
{
    struct shader_resource *list = ARENA_ARRAY(module->arena, struct shader_resource, module->resources.count);

    module->info.resources = list;
    vector_for_each (entry, &module->resources) {
        struct ir_resource *resource = *entry;

        if (!resource->used)
            continue;
        /* A barrier orders UAV accesses, but Vulkan makes only Coherent ones visible to other threads. */
        resource->coherent |= resource->ordered || (synchronises_uavs && resource->read && resource->info.written);
        module->interlocked |= resource->ordered && module->info.stage == SHADER_PIXEL;
        resource->index = module->info.resource_count++;
        list[resource->index] = resource->info;
    }
}

void ir_reflect(struct ir_module *module)
{
    struct shader_info *info = &module->info;
    bool synchronises_uavs = false;

    ir_for_each_block (block, module) {
        ir_for_each_value (value, block) {
            ir_resolve_operands(value);
            reflect_value(info, value);
            reflect_features(info, value);
            synchronises_uavs |= value->op == IR_BARRIER && value->literal & (IR_SYNC_GROUP_UAVS | IR_SYNC_ALL_UAVS);
        }
    }
    list_resources(module, synchronises_uavs);
    info->required_features |= (module->interlocked ? SHADER_REQUIRES_ROVS : 0) |
                               (module->per_vertex_inputs ? SHADER_REQUIRES_BARYCENTRICS : 0);
    for (uint32_t i = 0; i < info->outputs.count; i++) {
        if (signature_output_has_location(&info->outputs.elements[i]))
            info->output_locations |= 1u << info->outputs.elements[i].register_index;
    }
}
