/* Reads the operations of DXIL that make handles, and those on buffers. */
#include "shader/dxil/operations/call.h"

static struct ir_resource *declared_range(struct dxil_call *call)
{
    enum binding_field { BINDING_FIRST, BINDING_SPACE = 2, BINDING_CLASS };
    struct dxil_reader *reader = call->reader;
    const struct dxil_value *binding = dxil_raw_argument(call, 0);
    bool by_id = call->operation == DXIL_OP_CREATE_HANDLE;
    enum shader_class kind =
        dxil_class(reader, by_id ? dxil_number(reader, binding) : dxil_member_number(reader, binding, BINDING_CLASS));
    uint64_t key = by_id ? dxil_constant_argument(call, 1) : dxil_member_number(reader, binding, BINDING_FIRST);
    uint64_t space = by_id ? 0 : dxil_member_number(reader, binding, BINDING_SPACE);

    vector_for_each (range, &reader->ranges) {
        const struct shader_resource *info = &range->resource->info;

        if (info->kind == kind && (by_id ? range->id == key : info->first == key && info->space == space))
            return range->resource;
    }
    arena_fail(reader->arena, SHADER_MALFORMED, "a handle names a resource that is not declared");
}

void dxil_call_handle(struct dxil_call *call)
{
    struct ir_builder *b = call->b;
    struct dxil_value *handle = &call->handle;

    handle->kind = DXIL_IS_HANDLE;
    handle->non_uniform = dxil_constant_argument(call, call->operation == DXIL_OP_CREATE_HANDLE ? 3 : 2);
    if (call->operation == DXIL_OP_HANDLE_FROM_HEAP) {
        handle->scalar = dxil_argument_as(call, 0, IR_I32);
        return;
    }
    handle->resource = declared_range(call);
    handle->scalar = IR(b, ISUB, dxil_argument_as(call, call->operation == DXIL_OP_CREATE_HANDLE ? 2 : 1, IR_I32),
                        ir_uint(b, handle->resource->info.first));
    if (handle->resource->info.count == 1)
        handle->scalar = ir_uint(b, 0);
}

/* Each way of looking at a heap is an unbounded range. */
static struct ir_resource *heap_range(struct dxil_reader *reader, uint32_t properties, uint32_t detail)
{
    enum {
        SHAPE_STRUCTURED = 12,
        SHAPE_CONSTANTS,
        SHAPE_SAMPLER,
        IS_UAV = 1 << 12,
        ORDERED = 1 << 13,
        COHERENT = 1 << 14
    };
    uint32_t shape = properties & 0xff;
    enum shader_class kind = properties & IS_UAV ? SHADER_READ_WRITE : SHADER_READ_ONLY;

    if (shape == SHAPE_CONSTANTS || shape == SHAPE_SAMPLER)
        kind = shape == SHAPE_SAMPLER ? SHADER_SAMPLER : SHADER_CONSTANT_BUFFER;

    struct shader_resource info = dxil_describe(reader, kind, shape, shape < SHAPE_STRUCTURED ? detail & 0xff : detail);
    bool ordered = properties & ORDERED, coherent = properties & COHERENT;

    vector_for_each (entry, &reader->module->resources) {
        const struct ir_resource *known = *entry;

        if (known->info.space == SHADER_HEAP_SPACE && known->info.kind == kind &&
            known->info.dimension == info.dimension && known->info.scalar == info.scalar &&
            known->info.stride == info.stride && known->ordered == ordered && known->coherent == coherent)
            return *entry;
    }
    info.space = SHADER_HEAP_SPACE;
    info.count = UINT32_MAX;

    struct ir_resource *resource = ir_create_resource(reader->module, &info);

    resource->ordered = ordered;
    resource->coherent = coherent;
    return resource;
}

void dxil_call_annotate(struct dxil_call *call)
{
    struct dxil_reader *reader = call->reader;
    const struct dxil_value *properties = dxil_raw_argument(call, 1);

    call->handle = *call->arguments[0];
    dxil_require(reader, call->handle.kind == DXIL_IS_HANDLE, "what is annotated is not a handle");
    if (!call->handle.resource)
        call->handle.resource =
            heap_range(reader, dxil_member_number(reader, properties, 0), dxil_member_number(reader, properties, 1));
}

struct ir_value *dxil_handle_argument(const struct dxil_call *call, unsigned index, unsigned dimensions)
{
    const struct dxil_value *handle = dxil_raw_argument(call, index);

    dxil_require(call->reader,
                 handle->kind == DXIL_IS_HANDLE && handle->resource &&
                     dimensions >> handle->resource->info.dimension & 1,
                 "operation %u cannot take this kind of resource", call->operation);
    return ir_handle(call->b, handle->resource, handle->scalar, handle->non_uniform);
}

struct ir_value *dxil_writable_handle(const struct dxil_call *call, unsigned dimensions)
{
    struct ir_value *handle = dxil_handle_argument(call, 0, dimensions);

    dxil_require(call->reader, handle->resource->info.kind == SHADER_READ_WRITE, "only a UAV can be written");
    return handle;
}

static struct ir_value *load_row(struct dxil_call *call, struct ir_value *index)
{
    struct ir_value *buffer = dxil_handle_argument(call, 0, IR_SHAPE(DIMENSION_NONE));

    dxil_require(call->reader, buffer->resource->info.kind == SHADER_CONSTANT_BUFFER && ir_bits(call->type) >= 16,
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

/* One scalar at an offset in bytes, which is a multiple of its size. */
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
    struct ir_builder *b = call->b;
    struct ir_value *place = dxil_argument_as(call, first, IR_I32);
    uint32_t stride = buffer->resource->info.stride;

    return stride ? IR(b, IADD, IR(b, IMUL, place, ir_uint(b, stride)), dxil_argument_as(call, first + 1, IR_I32))
                  : place;
}

/* Values of 64 bits need only be aligned like words, so they are moved as those, four at a time. */
static struct ir_value *long_offset(struct ir_builder *b, struct ir_value *offset, unsigned first)
{
    return IR(b, IADD, offset, ir_uint(b, 8 * first));
}

static void load_long_values(struct dxil_call *call, struct ir_value *buffer, struct ir_value *offset, unsigned count)
{
    struct ir_builder *b = call->b;

    for (unsigned first = 0; first < count; first += 2) {
        unsigned here = MIN(count - first, 2);
        struct ir_value *words =
            IR_TYPED(b, LOAD_BUFFER, ir_vector_type(IR_I32, 2 * here), 0, buffer, long_offset(b, offset, first));

        for (unsigned i = 0; i < here; i++)
            call->results[first + i] = part_of_row(b, words, call->type, i);
    }
}

static void store_long_values(struct dxil_call *call, struct ir_value *buffer, struct ir_value *offset,
                              unsigned first_argument, unsigned count)
{
    struct ir_builder *b = call->b;

    for (unsigned first = 0; first < count; first += 2) {
        unsigned length = 2 * MIN(count - first, 2);
        struct ir_value *words[4];

        for (unsigned i = 0; i < length; i++)
            words[i] =
                ir_extract(b, ir_bitcast(b, IR_I32X2, dxil_argument(call, first_argument + first + i / 2)), i % 2);
        IR_TYPED(b, STORE_BUFFER, IR_VOID, 0, buffer, long_offset(b, offset, first), ir_construct(b, length, words));
    }
}

void dxil_call_load_buffer(struct dxil_call *call)
{
    struct ir_builder *b = call->b;
    struct ir_value *buffer = dxil_handle_argument(call, 0, IR_BUFFERS);

    if (buffer->resource->info.dimension == SHADER_TYPED_BUFFER) {
        struct ir_value *operands[IR_IMAGE_OPERANDS] = {buffer, [IR_COORDINATES] = dxil_argument_as(call, 1, IR_I32)};

        dxil_give_texel(call, ir_image_operation(b, IR_LOAD_TEXEL, 0, operands));
        return;
    }

    struct ir_value *offset = byte_offset(call, buffer, 1);
    unsigned count = bit_width(call->used_results & 15), bits = ir_bits(call->type);

    if (bits == 64) {
        load_long_values(call, buffer, offset, count);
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
        store_long_values(call, buffer, offset, FIRST_VALUE, count);
}

/* DXIL numbers its atomic operations as ir_atomic does. */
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

    struct ir_value *place = info->dimension == SHADER_RAW_BUFFER
                                 ? byte_offset(call, memory, first)
                                 : dxil_arguments_as(call, first, ir_coordinate_count(info->dimension), IR_I32);

    call->results[0] = IR_TYPED(call->b, ATOMIC, type, kind, memory, place, dxil_argument_as(call, 5, type),
                                compares ? dxil_argument_as(call, 4, type) : NULL);
}

void dxil_call_count(struct dxil_call *call)
{
    uint32_t step = dxil_constant_argument(call, 1) == 1 ? 1 : UINT32_MAX;

    call->results[0] = IR_TYPED(call->b, COUNT, IR_I32, step, dxil_writable_handle(call, IR_BUFFERS));
}
