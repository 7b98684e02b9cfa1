/*
 * The only pass that knows the binding model. It lowers resource handles to bindless descriptors or to buffer
 * addresses, which it reads from the root as shader_target.locations says.
 */
#include "shader/passes/lower_buffers.h"
#include "shader/passes/passes.h"

enum { SIDE_COUNTER_LOW, SIDE_COUNTER_HIGH, SIDE_BIAS, SIDE_SIZE };

static const struct shader_location *location_of(const struct shader_target *target, const struct ir_value *handle)
{
    return &target->locations[handle->resource->index];
}

static struct ir_value *push_constant(struct ir_builder *b, const struct shader_target *target, struct ir_value *word)
{
    return IR_TYPED(b, PUSH_CONSTANT, IR_I32, 0, IR(b, IADD, word, ir_uint(b, target->push_first)));
}

static struct ir_value *address_from(struct ir_builder *b, struct ir_value *low, struct ir_value *high, bool writable)
{
    return IR_TYPED(b, ADDRESS, IR_REFERENCE, writable, ir_construct(b, 2, (struct ir_value *[]){low, high}));
}

/*
 * Loads root[push_count + index] from the spill buffer. LOAD_ROW indexes read-only memory in units of its result type.
 */
static struct ir_value *spilled_word(struct ir_builder *b, const struct shader_target *target, struct ir_value *index)
{
    struct ir_value *rest = address_from(b, push_constant(b, target, ir_uint(b, target->push_count)),
                                         push_constant(b, target, ir_uint(b, target->push_count + 1)), false);

    return IR_TYPED(b, LOAD_ROW, IR_I32, 0, rest, index);
}

static struct ir_value *root_word(struct ir_builder *b, const struct shader_target *target, uint32_t word)
{
    if (word < target->push_count)
        return push_constant(b, target, ir_uint(b, word));
    return spilled_word(b, target, ir_uint(b, word - target->push_count));
}

static struct ir_value *root_address(struct ir_builder *b, const struct shader_target *target, uint32_t word,
                                     bool writable)
{
    return address_from(b, root_word(b, target, word), root_word(b, target, word + 1), writable);
}

static struct ir_value *descriptor_index(struct ir_builder *b, const struct shader_target *target,
                                         const struct ir_value *handle)
{
    const struct shader_location *location = location_of(target, handle);
    struct ir_value *index = IR(b, IADD, handle->operands[0], ir_uint(b, location->offset));

    return location->source == SHADER_FROM_INDEX ? IR(b, IADD, root_word(b, target, location->word), index) : index;
}

/* Loads a descriptor's counter address, bias or size: from the root, or from word `field` of its side table entry. */
static struct ir_value *descriptor_metadata(struct ir_builder *b, const struct shader_target *target,
                                            const struct ir_value *handle, uint32_t word, uint32_t field)
{
    if (!location_of(target, handle)->has_side_table)
        return root_word(b, target, word + field % SIDE_BIAS);
    return IR_TYPED(b, LOAD_ROW, IR_I32, 0, root_address(b, target, word, false),
                    IR(b, IADD, IR(b, SHL, descriptor_index(b, target, handle), ir_uint(b, 2)), ir_uint(b, field)));
}

static struct ir_value *lower_handle(struct ir_builder *b, const struct shader_target *target,
                                     const struct ir_value *handle)
{
    const struct shader_location *location = location_of(target, handle);

    if (location->source == SHADER_FROM_ADDRESS && handle->resource->info.dimension <= SHADER_RAW_BUFFER &&
        handle->resource->info.kind != SHADER_SAMPLER)
        return root_address(b, target, location->word, handle->resource->info.kind == SHADER_UAV);
    if (location->source != SHADER_FROM_INDEX && location->source != SHADER_FROM_FIXED_INDEX)
        arena_fail(b->module->arena, SHADER_UNSUPPORTED, "register %u of space %u needs a descriptor",
                   handle->resource->info.first, handle->resource->info.space);

    struct ir_value *descriptor =
        IR_TYPED(b, DESCRIPTOR, IR_REFERENCE, handle->literal, descriptor_index(b, target, handle));

    descriptor->flags = handle->flags;
    return descriptor;
}

/* Loads word `index` of the root constants at `location`. The index must be in range. */
static struct ir_value *indexed_root_word(struct ir_builder *b, const struct shader_target *target,
                                          const struct shader_location *location, struct ir_value *index)
{
    struct ir_value *word = IR(b, IADD, index, ir_uint(b, location->word)), *split = ir_uint(b, target->push_count);

    if (ir_is_constant(word))
        return root_word(b, target, word->literal);
    if (location->word + location->offset <= target->push_count)
        return push_constant(b, target, word);

    struct ir_value *spilled = spilled_word(b, target, IR(b, ISUB, IR(b, UMAX, word, split), split));

    return IR(b, SELECT, IR(b, ULT, word, split), push_constant(b, target, IR(b, UMIN, word, split)), spilled);
}

static struct ir_value *root_row(struct ir_builder *b, const struct shader_target *target,
                                 const struct shader_location *location, struct ir_value *row)
{
    struct ir_value *words[4], *zero = ir_uint(b, 0);

    for (uint32_t i = 0; i < 4; i++) {
        uint32_t rows = location->offset > i ? divide_up(location->offset - i, 4) : 0;
        struct ir_value *in_bounds = IR(b, ULT, row, ir_uint(b, rows));
        struct ir_value *index = IR(b, IADD, IR(b, SHL, row, ir_uint(b, 2)), ir_uint(b, i));

        words[i] = rows ? indexed_root_word(b, target, location, IR(b, SELECT, in_bounds, index, zero)) : zero;
        words[i] = ir_bitcast(b, IR_F32, IR(b, SELECT, in_bounds, words[i], zero));
    }
    return ir_construct(b, 4, words);
}

static struct ir_value *lower_row(struct ir_builder *b, const struct shader_target *target, struct ir_value *handle,
                                  struct ir_value *row)
{
    const struct shader_location *location = location_of(target, handle);

    if (ir_is_constant(row) && row->literal >= IR_MAX_ROWS)
        return ir_zero(b, IR_F32X4);
    if (location->source == SHADER_FROM_ROOT)
        return root_row(b, target, location, row);

    struct ir_value *buffer = lower_handle(b, target, handle);

    if (location->source != SHADER_FROM_ADDRESS || location->size_word == SHADER_NO_WORD ||
        (ir_is_constant(row) && row->literal < handle->resource->info.static_size / IR_ROW_SIZE))
        return IR_TYPED(b, LOAD_ROW, IR_F32X4, 0, buffer, row);

    struct ir_value *in_bounds = IR(b, ULT, row, root_word(b, target, location->size_word));

    return IR_TYPED(b, LOAD_ROW, IR_F32X4, 0, buffer,
                    IR(b, SELECT, in_bounds, row, root_word(b, target, location->size_word + 1)));
}

static struct ir_buffer_access locate(struct ir_builder *b, const struct shader_target *target,
                                      const struct ir_value *value)
{
    const struct ir_value *handle = value->operands[0];
    const struct shader_location *location = location_of(target, handle);
    struct ir_buffer_access access = {lower_handle(b, target, handle), value->operands[1],
                                      .stride = handle->resource->info.stride,
                                      .scalar_block_layout = target->features.scalar_block_layout};

    if (location->bias_word != SHADER_NO_WORD)
        access.bias = descriptor_metadata(b, target, handle, location->bias_word, SIDE_BIAS);
    return access;
}

/*
 * lavapipe's size query gives all lanes the first lane's result, and stops at 2^27 texels, so a side table is better.
 */
static bool is_size_in_side_table(const struct shader_target *target, const struct ir_value *query)
{
    if (query->op != IR_BUFFER_SIZE && query->op != IR_IMAGE_SIZE)
        return false;

    const struct ir_value *handle = query->operands[0];

    return handle->op == IR_HANDLE && location_of(target, handle)->has_side_table &&
           location_of(target, handle)->size_word != SHADER_NO_WORD;
}

static struct ir_value *lower_buffer_size(struct ir_builder *b, const struct shader_target *target,
                                          const struct ir_value *handle)
{
    const struct shader_location *location = location_of(target, handle);

    if (location->source == SHADER_FROM_ADDRESS)
        return ir_uint(b, 0);

    struct ir_value *size = IR_TYPED(b, BUFFER_SIZE, IR_I32, 0, lower_handle(b, target, handle));

    return location->bias_word == SHADER_NO_WORD
               ? size
               : IR(b, ISUB, size, descriptor_metadata(b, target, handle, location->bias_word, SIDE_BIAS));
}

static struct ir_value *lower_uav_counter(struct ir_builder *b, const struct shader_target *target,
                                          const struct ir_value *count)
{
    const struct shader_location *location = location_of(target, count->operands[0]);
    struct ir_value *step = ir_uint(b, count->literal);

    if (location->counter_word == SHADER_NO_WORD)
        return ir_uint(b, 0);

    struct ir_value *low = descriptor_metadata(b, target, count->operands[0], location->counter_word, SIDE_COUNTER_LOW);
    struct ir_value *high =
        descriptor_metadata(b, target, count->operands[0], location->counter_word, SIDE_COUNTER_HIGH);
    struct ir_value *absence = IR(b, AND, low, ir_uint(b, SHADER_COUNTER_IS_ABSENT));
    struct ir_value *counter = address_from(b, IR(b, ISUB, low, absence), high, true);
    struct ir_value *old = IR_TYPED(b, ATOMIC, IR_I32, IR_ATOMIC_ADD, counter, ir_uint(b, 0), step);

    return IR(b, SELECT, IR(b, IEQ, absence, ir_uint(b, 0)), count->literal == 1 ? old : IR(b, IADD, old, step),
              ir_uint(b, 0));
}

static struct ir_value *lower_spec_key(struct ir_builder *b, const struct shader_target *target, uint32_t word)
{
    return IR(b, SELECT, ir_build(b, IR_SPEC_CONSTANT, IR_BOOL, 0, 0, NULL),
              ir_build(b, IR_SPEC_CONSTANT, IR_I32, 1 + word, 0, NULL),
              root_word(b, target, target->spec_key_word + word));
}

static struct ir_value *lower(struct ir_builder *b, struct ir_value *value, void *context)
{
    const struct shader_target *target = context;
    struct ir_value **operands = value->operands;

    if (is_size_in_side_table(target, value))
        return descriptor_metadata(b, target, operands[0], location_of(target, operands[0])->size_word, SIDE_SIZE);
    switch (value->op) {
    case IR_SPEC_KEY:
        return lower_spec_key(b, target, value->literal);
    case IR_IS_RESIDENT:
        if (target->features.reports_residency)
            return NULL;
        operands[0]->flags &= ~IR_SPARSE;
        return ir_constant(b->module, IR_BOOL, true);
    case IR_RASTER_SAMPLES:
        return root_word(b, target, target->sample_count_word);
    case IR_VIEW:
        return target->views.are_instanced ? root_word(b, target, target->views.word) : ir_uint(b, 0);
    case IR_LOAD_ROW:
        return lower_row(b, target, operands[0], operands[1]);
    case IR_LOAD_BUFFER:
        return ir_lower_buffer_load(b, locate(b, target, value), value->type);
    case IR_STORE_BUFFER:
        ir_lower_buffer_store(b, locate(b, target, value), operands[2]);
        ir_remove(value);
        return NULL;
    case IR_BUFFER_SIZE:
        return lower_buffer_size(b, target, operands[0]);
    case IR_UAV_COUNTER:
        return lower_uav_counter(b, target, value);
    default:
        break;
    }
    if (value->op == IR_ATOMIC && operands[0]->op == IR_HANDLE &&
        operands[0]->resource->info.dimension == SHADER_RAW_BUFFER) {
        struct ir_buffer_access access = locate(b, target, value);

        operands[0] = access.buffer;
        operands[1] = ir_buffer_index(b, access, value->type);
    }
    for (uint32_t i = 0; i < value->operand_count; i++) {
        if (operands[i] && operands[i]->op == IR_HANDLE)
            operands[i] = lower_handle(b, target, operands[i]);
    }
    return NULL;
}

void ir_lower_bindings(struct ir_module *module, const struct shader_target *target)
{
    ir_rewrite(module, lower, (void *)target);
}
