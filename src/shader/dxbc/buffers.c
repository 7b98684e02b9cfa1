/* Reads DXBC's atomics, and its loads and stores on raw buffers, structured buffers and shared memory. */
#include "shader/dxbc/reader.h"

/* An address in a buffer or in shared memory. */
struct words {
    struct ir_value *buffer;
    struct ir_array *shared;
    struct ir_value *offset; /* in bytes for a buffer; in words for shared memory */
};

/* For structured memory, `position` is the structure's index and `within` a byte offset. Raw memory has no `within`. */
static struct words locate(struct dxbc_reader *reader, const struct dxbc_operand *resource, struct ir_value *position,
                           struct ir_value *within)
{
    struct ir_builder *b = &reader->builder;
    const struct dxbc_binding *binding = dxbc_binding(reader, resource);
    struct words words = {.shared = binding->shared};

    if (!words.shared) {
        words.buffer = dxbc_handle(reader, resource);
        dxbc_require(reader, binding->resource->info.dimension == SHADER_RAW_BUFFER,
                     "a resource is neither raw nor structured");

        words.offset = within ? ir_structure_offset(b, position, MAX(binding->stride, 1), within) : position;
        return words;
    }

    /*
     * Shared memory strides are whole words. Dividing the summed offset instead would keep a driver from vectorising.
     */
    words.offset = IR(b, USHR, within ? within : position, ir_uint(b, 2));
    if (within)
        words.offset = IR(b, IADD, IR(b, IMUL, position, ir_uint(b, binding->stride / 4)), words.offset);
    return words;
}

static struct words locate_by_operands(struct dxbc_reader *reader, const struct dxbc_operand *resource,
                                       const struct dxbc_operand *address, bool structured)
{
    struct ir_value *position = dxbc_source(reader, &address[0], 0, IR_I32);

    return locate(reader, resource, position, structured ? dxbc_source(reader, &address[1], 0, IR_I32) : NULL);
}

static struct ir_value *word_index(struct ir_builder *b, const struct words *words, unsigned word)
{
    return IR(b, IADD, words->offset, ir_uint(b, word));
}

static void require_writable(struct dxbc_reader *reader, const struct dxbc_operand *resource)
{
    dxbc_require(reader, resource->type == DXBC_UAV || resource->type == DXBC_SHARED,
                 "only a UAV or shared memory can be written");
}

void dxbc_read_load_words(struct dxbc_reader *reader, struct dxbc_instruction *instruction)
{
    struct ir_builder *b = &reader->builder;
    const struct dxbc_operand *resource = &instruction->sources[instruction->source_count - 1];
    struct words words = locate_by_operands(reader, resource, instruction->sources, instruction->source_count > 2);
    struct ir_value *values[4] = {0}, *loaded = NULL;
    unsigned needed = 0;

    for_each_bit (component, instruction->operands[0].mask)
        needed |= 1u << resource->swizzle[component];
    if (words.buffer && needed)
        loaded = IR_TYPED(b, LOAD_BUFFER, ir_vector_type(IR_I32, bit_width(needed)), 0, words.buffer, words.offset);
    for_each_bit (word, needed)
        values[word] =
            loaded ? ir_extract(b, loaded, word) : ir_load_element(b, words.shared, word_index(b, &words, word));
    dxbc_write_swizzled(reader, instruction, resource, values);
    if (instruction->result_count > 1)
        dxbc_write_all(reader, instruction, 1, ir_constant(reader->module, IR_BOOL, true));
}

void dxbc_read_store_words(struct dxbc_reader *reader, struct dxbc_instruction *instruction)
{
    struct ir_builder *b = &reader->builder;
    const struct dxbc_operand *resource = instruction->sources;
    struct words words = locate_by_operands(reader, resource, resource + 1, instruction->source_count > 3);
    unsigned count = bit_width(resource->mask);

    require_writable(reader, resource);
    dxbc_require(reader, count && resource->mask == bit_range(0, count), "a store's mask has gaps");

    struct ir_value *data = dxbc_vector(reader, &resource[instruction->source_count - 1], count, IR_I32);

    if (words.buffer)
        IR_TYPED(b, STORE_BUFFER, IR_VOID, 0, words.buffer, words.offset, data);
    for (unsigned word = 0; words.shared && word < count; word++)
        ir_store_element(b, words.shared, word_index(b, &words, word), ir_extract(b, data, word));
}

void dxbc_read_atomic(struct dxbc_reader *reader, struct dxbc_instruction *instruction)
{
    struct ir_builder *b = &reader->builder;
    const struct dxbc_operand *resource = &instruction->sources[0], *address = &instruction->sources[1];
    const struct dxbc_binding *binding = dxbc_binding(reader, resource);
    struct ir_value *memory, *position;

    require_writable(reader, resource);
    if (binding->resource && binding->resource->info.dimension != SHADER_RAW_BUFFER) {
        dxbc_require(reader, binding->resource->info.scalar != SHADER_FLOAT, "an atomic operation needs integers");
        memory = dxbc_handle(reader, resource);
        position = dxbc_vector(reader, address, ir_coordinate_count(binding->resource->info.dimension), IR_I32);
    } else {
        struct ir_value *first = dxbc_source(reader, address, 0, IR_I32);
        struct words words =
            locate(reader, resource, first, binding->stride ? dxbc_source(reader, address, 1, IR_I32) : NULL);

        memory = words.shared ? ir_array_reference(b, words.shared) : words.buffer;
        position = words.shared ? word_index(b, &words, 0) : words.offset;
    }

    struct ir_value *expected = instruction->source_count > 3 ? dxbc_source(reader, &resource[2], 0, IR_I32) : NULL;
    struct ir_value *value = dxbc_source(reader, &resource[instruction->source_count - 1], 0, IR_I32);
    struct ir_value *old =
        IR_TYPED(b, ATOMIC, IR_I32, dxbc_opcodes[instruction->opcode].details[0], memory, position, value, expected);

    if (instruction->result_count)
        dxbc_write_all(reader, instruction, 0, old);
}

void dxbc_read_uav_counter(struct dxbc_reader *reader, struct dxbc_instruction *instruction)
{
    uint32_t step = instruction->opcode == DXBC_IMM_ATOMIC_ALLOC ? 1 : UINT32_MAX;

    require_writable(reader, instruction->sources);
    dxbc_write_all(reader, instruction, 0,
                   IR_TYPED(&reader->builder, UAV_COUNTER, IR_I32, step, dxbc_handle(reader, instruction->sources)));
}

void dxbc_read_buffer_length(struct dxbc_reader *reader, struct dxbc_instruction *instruction)
{
    struct ir_value *buffer = dxbc_handle(reader, instruction->sources);
    enum shader_dimension dimension = buffer->resource->info.dimension;

    dxbc_require(reader, dimension == SHADER_RAW_BUFFER || dimension == SHADER_TYPED_BUFFER, "bufinfo needs a buffer");
    dxbc_write_all(reader, instruction, 0, ir_buffer_length(&reader->builder, buffer));
}
