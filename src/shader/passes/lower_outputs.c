/*
 * Lowers output registers to variables, and at each IR_COMMIT_REGISTERS stores them to Vulkan's locations, built-ins
 * and transform feedback buffers. Clip and cull distances, the layer and the like are also stored at their register's
 * location, which is where a later stage reads them.
 */
#include "shader/passes/passes.h"
#include "shader/signature.h"

enum { MAX_TARGETS = 8, MAX_DISTANCES = 8 };

struct outputs {
    const struct shader_target *target;
    struct ir_variable *registers[2][IR_REGISTERS][4]; /* outputs, then patch constants */
    uint32_t rasterised_stream;
    struct ir_slot *captures; /* for each element of the stream output */
};

static struct ir_variable *variable_of(struct ir_builder *b, struct outputs *outputs, enum ir_file file, uint32_t index,
                                       uint32_t component)
{
    struct ir_variable **variable = &outputs->registers[file == IR_PATCH_CONSTANTS][index][component];

    if (!*variable)
        *variable = ir_create_variable(b->module, IR_F32);
    return *variable;
}

static struct ir_value *load_components(struct ir_builder *b, struct outputs *outputs, enum ir_file file,
                                        uint32_t index, uint32_t first, uint32_t count)
{
    struct ir_value *components[4];

    for (uint32_t i = 0; i < count; i++)
        components[i] = ir_load(b, variable_of(b, outputs, file, index, first + i));
    return ir_construct(b, count, components);
}

static void write_register(struct ir_builder *b, struct outputs *outputs, const struct ir_value *write)
{
    for (uint32_t i = 0; i < write->slot.count; i++) {
        struct ir_variable *variable =
            variable_of(b, outputs, write->slot.file, write->slot.first + i, write->slot.component);
        struct ir_value *value = ir_bitcast(b, IR_F32, write->operands[1]);

        if (write->slot.count > 1)
            value = IR(b, SELECT, IR(b, IEQ, write->operands[0], ir_uint(b, i)), value, ir_load(b, variable));
        ir_store(b, variable, value);
    }
}

static struct ir_value *read_back(struct ir_builder *b, struct outputs *outputs, const struct ir_value *read)
{
    struct ir_value *result = NULL;

    for (uint32_t i = 0; i < read->slot.count; i++) {
        struct ir_value *value =
            ir_load(b, variable_of(b, outputs, read->slot.file, read->slot.first + i, read->slot.component));

        result = i ? IR(b, SELECT, IR(b, IEQ, read->operands[0], ir_uint(b, i)), value, result) : value;
    }
    return result;
}

static void commit_render_target(struct ir_builder *b, struct outputs *outputs, const struct shader_element *element)
{
    const struct shader_variant *variant = &outputs->target->variant;
    uint32_t index = element->register_index;
    struct ir_slot slot = {.file = IR_OUTPUTS, .first = index, .is_signed = element->scalar == SHADER_SINT};
    struct ir_value *colour[4];

    if (index >= (variant->dual_source ? 2 : MAX_TARGETS))
        return;
    for (uint32_t i = 0; i < 4; i++) {
        uint32_t source = !i && variant->alpha_targets >> (variant->dual_source ? 0 : index) & 1 ? 3 : i;

        colour[i] = ir_bitcast(b, element->scalar == SHADER_FLOAT ? IR_F32 : IR_I32,
                               ir_load(b, variable_of(b, outputs, IR_OUTPUTS, index, source)));
    }
    IR_TYPED(b, STORE_VARYING, IR_VOID, ir_slot_literal(slot), NULL, ir_construct(b, 4, colour));
}

static void commit_factor(struct ir_builder *b, const struct shader_element *element, struct ir_value *value)
{
    struct tessellation_factor factor = signature_tessellation_factor(element);

    /* Clamps with a select, because FMIN would drop the NaN that culls a patch. */
    if (b->module->max_tessellation_factor > 0) {
        struct ir_value *limit = ir_float(b, b->module->max_tessellation_factor);

        value = IR(b, SELECT, IR(b, FLT, limit, value), limit, value);
    }
    ir_store_builtin(b, factor.inner ? IR_INNER_FACTORS : IR_OUTER_FACTORS, ir_uint(b, factor.index), value);
}

static void commit_distances(struct ir_builder *b, struct outputs *outputs, uint32_t stream)
{
    const struct shader_signature *signature = &b->module->info.outputs;
    uint32_t clips = 0, culls = 0;

    for (uint32_t i = 0; i < signature->count; i++) {
        const struct shader_element *element = &signature->elements[i];
        bool is_clip = element->system_value == SYSTEM_CLIP_DISTANCE;

        if ((!is_clip && element->system_value != SYSTEM_CULL_DISTANCE) || element->stream != stream ||
            element->register_index >= IR_REGISTERS)
            continue;
        for_each_bit (component, element->mask) {
            if (clips + culls < MAX_DISTANCES)
                ir_store_builtin(b, is_clip ? IR_CLIP_DISTANCE : IR_CULL_DISTANCE,
                                 ir_uint(b, is_clip ? clips++ : culls++),
                                 load_components(b, outputs, IR_OUTPUTS, element->register_index, component, 1));
        }
    }
    b->module->clip_distances = MAX(b->module->clip_distances, clips);
    b->module->cull_distances = MAX(b->module->cull_distances, culls);
}

static bool is_offset_by_view(const struct outputs *outputs, enum ir_builtin builtin)
{
    return builtin == IR_LAYER ? outputs->target->views.have_layers : outputs->target->views.have_viewports;
}

/* Stores the layer or the viewport index. With view instancing, the shader's value is added to the view's. */
static void commit_index(struct ir_builder *b, const struct outputs *outputs, enum ir_builtin builtin,
                         struct ir_value *index)
{
    if (is_offset_by_view(outputs, builtin)) {
        bool is_layer = builtin == IR_LAYER;

        index = IR(b, IADD, index,
                   IR(b, UBFE, ir_uint(b, is_layer ? 16 : 8), ir_uint(b, is_layer ? 16 : 8),
                      ir_build(b, IR_VIEW, IR_I32, 0, 0, NULL)));
    }
    ir_store_builtin(b, builtin, NULL, index);
}

static void commit_system_value(struct ir_builder *b, struct outputs *outputs, enum ir_file file,
                                const struct shader_element *element, struct ir_value *vertex)
{
    enum shader_stage stage = b->module->info.stage;
    uint32_t index = element->register_index, system_value = element->system_value;
    struct ir_value *value = load_components(b, outputs, file, index, __builtin_ctz(element->mask), 1);

    if (file == IR_PATCH_CONSTANTS) {
        if (is_tessellation_factor(system_value))
            commit_factor(b, element, value);
    } else if (system_value == SYSTEM_POSITION) {
        ir_store_builtin(b, IR_POSITION, vertex, load_components(b, outputs, file, index, 0, 4));
    } else if (stage != SHADER_HULL && (system_value == SYSTEM_LAYER || system_value == SYSTEM_VIEWPORT)) {
        commit_index(b, outputs, system_value == SYSTEM_LAYER ? IR_LAYER : IR_VIEWPORT, ir_bitcast(b, IR_I32, value));
    } else if (stage == SHADER_GEOMETRY && system_value == SYSTEM_PRIMITIVE_ID) {
        ir_store_builtin(b, IR_PRIMITIVE_ID, NULL, ir_bitcast(b, IR_I32, value));
    }
}

static void commit_signature(struct ir_builder *b, struct outputs *outputs, enum ir_file file, uint32_t stream)
{
    const struct shader_info *info = &b->module->info;
    const struct shader_signature *signature = file == IR_OUTPUTS ? &info->outputs : &info->patch_constants;
    struct ir_value *vertex = NULL;
    uint32_t written = 0;

    if (info->stage == SHADER_HULL && file == IR_OUTPUTS)
        vertex = ir_load_builtin(b, IR_INVOCATION_ID, IR_I32, NULL);
    for (enum ir_builtin builtin = IR_LAYER; builtin <= IR_VIEWPORT; builtin++) {
        if (is_offset_by_view(outputs, builtin))
            commit_index(b, outputs, builtin, ir_uint(b, 0));
    }
    for (uint32_t i = 0; i < signature->count; i++) {
        const struct shader_element *element = &signature->elements[i];
        struct ir_slot slot = {.file = file, .first = element->register_index};

        if (element->stream != stream || element->register_index >= IR_REGISTERS || !element->mask)
            continue;
        if (element->system_value && info->stage != SHADER_PIXEL)
            commit_system_value(b, outputs, file, element, vertex);
        if (!signature_output_has_location(element) || written >> slot.first & 1)
            continue;
        written |= 1u << slot.first;
        if (info->stage == SHADER_PIXEL)
            commit_render_target(b, outputs, element);
        else
            IR_TYPED(b, STORE_VARYING, IR_VOID, ir_slot_literal(slot), vertex,
                     load_components(b, outputs, file, slot.first, 0, 4));
    }
    for_each_bit (location, file == IR_OUTPUTS ? outputs->target->variant.filled_outputs & ~written : 0)
        IR_TYPED(b, STORE_VARYING, IR_VOID, ir_slot_literal((struct ir_slot){.file = file, .first = location}), vertex,
                 ir_zero(b, IR_F32X4));
    if (info->stage == SHADER_PIXEL || info->stage == SHADER_HULL)
        return;
    commit_distances(b, outputs, stream);
    if (outputs->target->variant.writes_point_size && !b->module->writes_point_size)
        ir_store_builtin(b, IR_POINT_SIZE, NULL, ir_float(b, 1));
}

static void commit(struct ir_builder *b, struct outputs *outputs, struct ir_slot slot)
{
    const struct shader_stream_output *stream_output = outputs->target->stream_output;

    if (slot.stream == outputs->rasterised_stream)
        commit_signature(b, outputs, slot.file, slot.stream);
    for (uint32_t i = 0; stream_output && i < stream_output->element_count; i++) {
        const struct shader_stream_element *element = &stream_output->elements[i];

        if (element->stream == slot.stream)
            IR_TYPED(b, CAPTURE, IR_VOID, ir_slot_literal(outputs->captures[i]),
                     load_components(b, outputs, IR_OUTPUTS, element->register_index, element->first_component,
                                     element->component_count));
    }
}

/* Transform feedback captures whole variables, so each element gets a variable, packed into the free locations. */
static bool assign_capture_locations(struct ir_module *module, struct outputs *outputs)
{
    const struct shader_stream_output *stream_output = outputs->target->stream_output;
    uint8_t filled[IR_REGISTERS] = {0}, streams[IR_REGISTERS] = {0};

    for (uint32_t i = 0; i < module->info.outputs.count; i++) {
        const struct shader_element *element = &module->info.outputs.elements[i];

        if (element->stream == outputs->rasterised_stream && signature_output_has_location(element))
            filled[element->register_index] = 4;
    }
    outputs->captures = ARENA_ARRAY(module->arena, struct ir_slot, stream_output->element_count);
    for (uint32_t i = 0; i < stream_output->element_count; i++) {
        const struct shader_stream_element *element = &stream_output->elements[i];
        uint32_t at = 0;

        arena_require(module->arena,
                      element->register_index < IR_REGISTERS && element->component_count &&
                          element->first_component + element->component_count <= 4 && element->buffer < 4,
                      "element %u of the stream output is out of range", i);
        while (at < IR_REGISTERS &&
               (filled[at] + element->component_count > 4 || (filled[at] && streams[at] != element->stream)))
            at++;
        if (at == IR_REGISTERS)
            return false;
        outputs->captures[i] = (struct ir_slot){.file = IR_OUTPUTS, .first = at, .component = filled[at], .element = i};
        filled[at] += element->component_count;
        streams[at] = element->stream;
    }
    return true;
}

/*
 * A bound pixel shader must find its inputs even if nothing is rasterised, so stream 0's are written if there is room.
 */
static void plan_stream_output(struct ir_module *module, struct outputs *outputs)
{
    uint32_t wanted = outputs->target->stream_output->rasterised_stream;

    outputs->rasterised_stream = wanted < IR_STREAMS ? wanted : 0;
    if (assign_capture_locations(module, outputs))
        return;
    outputs->rasterised_stream = wanted;
    if (!assign_capture_locations(module, outputs))
        arena_fail(module->arena, SHADER_UNSUPPORTED, "the outputs and the stream output exceed 32 locations");
}

static struct ir_value *lower(struct ir_builder *b, struct ir_value *value, void *context)
{
    struct outputs *outputs = context;

    switch (value->op) {
    case IR_READ_REGISTER:
        if (b->module->info.stage == SHADER_HULL && value->slot.file == IR_PATCH_CONSTANTS)
            return read_back(b, outputs, value);
        return NULL;
    case IR_WRITE_REGISTER:
        write_register(b, outputs, value);
        break;
    case IR_COMMIT_REGISTERS:
        commit(b, outputs, value->slot);
        break;
    case IR_EMIT_VERTEX:
    case IR_END_PRIMITIVE:
        if (outputs->target->stream_output || !value->slot.stream)
            return NULL;
        break;
    default:
        return NULL;
    }
    ir_remove(value);
    return NULL;
}

void ir_lower_outputs(struct ir_module *module, const struct shader_target *target)
{
    struct outputs outputs = {.target = target};

    if (target->stream_output)
        plan_stream_output(module, &outputs);
    ir_rewrite(module, lower, &outputs);
}
