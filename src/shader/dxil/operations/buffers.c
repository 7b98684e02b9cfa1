/* Reads the operations of DXIL on buffers. */
#include "shader/dxil/operations/call.h"

static struct ir_value *load_row(struct dxil_call *call, struct ir_value *index)
{
    struct ir_value *buffer = dxil_handle_argument(call, 0, IR_SHAPE(DIMENSION_NONE));

    dxil_require(call->reader, buffer->resource->info.kind == SHADER_CBV && ir_bits(call->type) >= 16,
                 "a row is not read from a constant buffer");
    return IR_TYPED(call->b, LOAD_ROW, IR_F32X4, 0, buffer, index);
}

static struct ir_value *part_of_row(struct ir_builder *b, struct ir_value *row, enum ir_type type, unsigned index)
{
    struct ir_value *word = ir_extract(b, row, index * ir_bits(type) / 32);

    if (ir_bits(type) == 16)
        return ir_extract(b, ir_bitcast(b, ir_vector_type(type, 2), word), index % 2);
    if (ir_bits(type) == 64)
        word = ir_construct(b, 2, (struct ir_value *[]){word, ir_extract(b, row, 2 * index + 1)});
    return ir_bitcast(b, type, word);
}

void dxil_call_load_row(struct dxil_call *call)
{
    struct ir_value *row = load_row(call, dxil_argument_as(call, 1, IR_I32));

    for_each_bit (i, call->used_results & bit_range(0, 128 / ir_bits(call->type)))
        call->results[i] = part_of_row(call->b, row, call->type, i);
}

/* cbufferLoad: one scalar, at a byte offset that is a multiple of its size. */
void dxil_call_load_constant(struct dxil_call *call)
{
    struct ir_builder *b = call->b;
    struct ir_value *offset = dxil_argument_as(call, 1, IR_I32), *within = IR(b, AND, offset, ir_uint(b, 15));
    struct ir_value *row = load_row(call, IR(b, USHR, offset, ir_uint(b, 4)));
    unsigned size = ir_bits(call->type) / 8;

    call->results[0] = part_of_row(b, row, call->type, 0);
    for (unsigned i = 1; i < 16 / size; i++)
        call->results[0] = IR(b, SELECT, IR(b, IEQ, within, ir_uint(b, i * size)), part_of_row(b, row, call->type, i),
                              call->results[0]);
}

static struct ir_value *byte_offset(struct dxil_call *call, const struct ir_value *buffer, unsigned first)
{
    struct ir_value *position = dxil_argument_as(call, first, IR_I32);
    uint32_t stride = buffer->resource->info.stride;

    return stride ? ir_structure_offset(call->b, position, stride, dxil_argument_as(call, first + 1, IR_I32))
                  : position;
}

/* 64-bit values need only 4-byte alignment, so they are loaded and stored as 32-bit words, up to four at a time. */
static struct ir_value *offset_64(struct ir_builder *b, struct ir_value *offset, unsigned first)
{
    return IR(b, IADD, offset, ir_uint(b, 8 * first));
}

static void load_values_64(struct dxil_call *call, struct ir_value *buffer, struct ir_value *offset, unsigned count)
{
    struct ir_builder *b = call->b;

    for (unsigned first = 0; first < count; first += 2) {
        unsigned here = MIN(count - first, 2);
        struct ir_value *words =
            IR_TYPED(b, LOAD_BUFFER, ir_vector_type(IR_I32, 2 * here), 0, buffer, offset_64(b, offset, first));

        for (unsigned i = 0; i < here; i++)
            call->results[first + i] = part_of_row(b, words, call->type, i);
    }
}

static void store_values_64(struct dxil_call *call, struct ir_value *buffer, struct ir_value *offset,
                            unsigned first_argument, unsigned count)
{
    struct ir_builder *b = call->b;

    for (unsigned first = 0; first < count; first += 2) {
        unsigned length = 2 * MIN(count - first, 2);
        struct ir_value *words[4];

        for (unsigned i = 0; i < length; i++)
            words[i] =
                ir_extract(b, ir_bitcast(b, IR_I32X2, dxil_argument(call, first_argument + first + i / 2)), i % 2);
        IR_TYPED(b, STORE_BUFFER, IR_VOID, 0, buffer, offset_64(b, offset, first), ir_construct(b, length, words));
    }
}

void dxil_call_load_buffer(struct dxil_call *call)
{
    struct ir_builder *b = call->b;
    struct ir_value *buffer = dxil_handle_argument(call, 0, IR_BUFFERS);

    if (buffer->resource->info.dimension == SHADER_TYPED_BUFFER) {
        struct ir_value *operands[IR_IMAGE_OPERANDS] = {buffer, [IR_COORDINATES] = dxil_argument_as(call, 1, IR_I32)};

        dxil_set_texel_results(call, ir_image_operation(b, IR_LOAD_TEXEL, 0, operands));
        return;
    }

    struct ir_value *offset = byte_offset(call, buffer, 1);
    unsigned count = bit_width(call->used_results & 15), bits = ir_bits(call->type);

    if (bits == 64) {
        load_values_64(call, buffer, offset, count);
    } else if (count) {
        struct ir_value *loaded =
            IR_TYPED(b, LOAD_BUFFER, ir_vector_type(bits == 16 ? call->type : IR_I32, count), 0, buffer, offset);

        for (unsigned i = 0; i < count; i++)
            call->results[i] = ir_extract(b, loaded, i);
    }
    call->results[DXIL_STATUS] = ir_uint(b, 1);
}

void dxil_call_store_buffer(struct dxil_call *call)
{
    enum { FIRST_VALUE = 3, MASK = 7 };
    struct ir_builder *b = call->b;
    struct ir_value *buffer = dxil_writable_handle(call, IR_BUFFERS);

    if (buffer->resource->info.dimension == SHADER_TYPED_BUFFER) {
        dxil_store_texel(call, buffer, FIRST_VALUE);
        return;
    }

    struct ir_value *offset = byte_offset(call, buffer, 1);
    enum ir_type type = dxil_argument(call, FIRST_VALUE)->type;
    uint64_t mask = dxil_constant_argument(call, MASK);
    unsigned count = bit_width(mask);

    dxil_require(call->reader, count && count <= 4 && mask == bit_range(0, count), "a store's mask has gaps");
    if (ir_bits(type) < 64)
        IR_TYPED(b, STORE_BUFFER, IR_VOID, 0, buffer, offset,
                 dxil_arguments_as(call, FIRST_VALUE, count, ir_bits(type) == 16 ? type : IR_I32));
    else
        store_values_64(call, buffer, offset, FIRST_VALUE, count);
}

/* DXIL's AtomicBinOpCode matches enum ir_atomic. */
void dxil_call_atomic(struct dxil_call *call)
{
    bool compares = call->operation == DXIL_OP_COMPARE_EXCHANGE;
    struct ir_value *memory = dxil_writable_handle(call, IR_BUFFERS | IR_LOADABLE);
    struct shader_resource *info = &memory->resource->info;
    uint64_t kind = compares ? IR_ATOMIC_COMPARE_EXCHANGE : dxil_constant_argument(call, 1);
    unsigned first = compares ? 1 : 2;
    enum ir_type type = call->type == IR_I64 ? IR_I64 : IR_I32;

    dxil_require(call->reader, compares || kind <= IR_ATOMIC_EXCHANGE, "an atomic operation is unknown");
    dxil_require(call->reader,
                 info->dimension == SHADER_RAW_BUFFER || info->scalar != SHADER_FLOAT ||
                     (type == IR_I32 && (compares || kind == IR_ATOMIC_EXCHANGE)),
                 "floats can only be exchanged atomically");

    struct ir_value *position = info->dimension == SHADER_RAW_BUFFER
                                    ? byte_offset(call, memory, first)
                                    : dxil_arguments_as(call, first, ir_coordinate_count(info->dimension), IR_I32);

    call->results[0] = IR_TYPED(call->b, ATOMIC, type, kind, memory, position, dxil_argument_as(call, 5, type),
                                compares ? dxil_argument_as(call, 4, type) : NULL);
}

void dxil_call_update_counter(struct dxil_call *call)
{
    uint32_t step = dxil_constant_argument(call, 1) == 1 ? 1 : UINT32_MAX;

    call->results[0] = IR_TYPED(call->b, UAV_COUNTER, IR_I32, step, dxil_writable_handle(call, IR_BUFFERS));
}
