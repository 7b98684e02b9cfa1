/* Draws and dispatches, and the buffers that their fixed-function stages use. */
#include "checker/commands.h"

#define ARGUMENT_READ READ_AT(STAGE(DRAW_INDIRECT), ACCESS(INDIRECT_COMMAND_READ))
#define PREDICATE_READ READ_AT(STAGE_EXT(CONDITIONAL_RENDERING), ACCESS_EXT(CONDITIONAL_RENDERING_READ))

/* What a layout of generated commands sets from memory. */
struct generated_layout {
    struct key key;
    uint64_t words, vertex_bindings;
    bool sets_indices, is_indexed, is_dispatch;
};

HOOK(void, CmdSetVertexInputEXT, VkCommandBuffer handle, uint32_t binding_count,
     const VkVertexInputBindingDescription2EXT *bindings, uint32_t count,
     const VkVertexInputAttributeDescription2EXT *attributes)
{
    LOCKED;
    struct bound_state *bound = &commands_of(handle)->bound;

    bound->used_vertex_bindings = 0;
    for (uint32_t i = 0; i < count; i++)
        bound->used_vertex_bindings |= 1ull << attributes[i].binding;
    next_CmdSetVertexInputEXT(handle, binding_count, bindings, count, attributes);
}

HOOK(void, CmdBindVertexBuffers2, VkCommandBuffer handle, uint32_t first, uint32_t count, const VkBuffer *buffers,
     const VkDeviceSize *offsets, const VkDeviceSize *sizes, const VkDeviceSize *strides)
{
    LOCKED;

    for (uint32_t i = 0; i < count; i++)
        commands_of(handle)->bound.vertices[first + i] = buffer_region(buffers[i], offsets[i], sizes ? sizes[i] : 1);
    next_CmdBindVertexBuffers2(handle, first, count, buffers, offsets, sizes, strides);
}

static void bind_indices(VkCommandBuffer handle, VkBuffer buffer, VkDeviceSize offset, VkDeviceSize size,
                         VkIndexType type)
{
    LOCKED;
    struct bound_state *bound = &commands_of(handle)->bound;

    bound->index_size = type == VK_INDEX_TYPE_UINT32 ? 4 : 2;
    bound->indices = buffer_region(buffer, offset, size);
    bound->has_index_limit = size != VK_WHOLE_SIZE;
}

HOOK(void, CmdBindIndexBuffer, VkCommandBuffer handle, VkBuffer buffer, VkDeviceSize offset, VkIndexType type)
{
    bind_indices(handle, buffer, offset, VK_WHOLE_SIZE, type);
    next_CmdBindIndexBuffer(handle, buffer, offset, type);
}

HOOK(void, CmdBindIndexBuffer2KHR, VkCommandBuffer handle, VkBuffer buffer, VkDeviceSize offset, VkDeviceSize size,
     VkIndexType type)
{
    bind_indices(handle, buffer, offset, size, type);
    next_CmdBindIndexBuffer2KHR(handle, buffer, offset, size, type);
}

/* Predicates */

HOOK(void, CmdBeginConditionalRenderingEXT, VkCommandBuffer handle, const VkConditionalRenderingBeginInfoEXT *info)
{
    BEGIN_COMMAND(handle);

    commands->bound.predicate = buffer_region(info->buffer, info->offset, sizeof(uint32_t));
    add_buffer_access(commands, commands->bound.predicate, PREDICATE_READ);
    next_CmdBeginConditionalRenderingEXT(handle, info);
}

HOOK(void, CmdEndConditionalRenderingEXT, VkCommandBuffer handle)
{
    LOCKED;

    commands_of(handle)->bound.predicate = (struct region){0};
    next_CmdEndConditionalRenderingEXT(handle);
}

/* Transform feedback. All that happens from its beginning to its end is ordered. */

HOOK(void, CmdBindTransformFeedbackBuffersEXT, VkCommandBuffer handle, uint32_t first, uint32_t count,
     const VkBuffer *buffers, const VkDeviceSize *offsets, const VkDeviceSize *sizes)
{
    LOCKED;

    for (uint32_t i = 0; i < count; i++)
        commands_of(handle)->bound.streams[first + i] = buffer_region(buffers[i], offsets[i], sizes ? sizes[i] : 1);
    next_CmdBindTransformFeedbackBuffersEXT(handle, first, count, buffers, offsets, sizes);
}

static void use_counters(struct commands *commands, uint32_t count, const VkBuffer *buffers,
                         const VkDeviceSize *offsets, struct usage usage)
{
    for (uint32_t i = 0; buffers && i < count; i++)
        add_access(commands, buffer_region(buffers[i], offsets ? offsets[i] : 0, sizeof(uint32_t)), usage, ANY_LAYOUT,
                   commands->bound.stream_group);
}

HOOK(void, CmdBeginTransformFeedbackEXT, VkCommandBuffer handle, uint32_t first, uint32_t count,
     const VkBuffer *buffers, const VkDeviceSize *offsets)
{
    BEGIN_COMMAND(handle);

    commands->bound.stream_group = commands->position;
    use_counters(commands, count, buffers, offsets,
                 READ_AT(STAGE_EXT(TRANSFORM_FEEDBACK), ACCESS_EXT(TRANSFORM_FEEDBACK_COUNTER_READ)));
    next_CmdBeginTransformFeedbackEXT(handle, first, count, buffers, offsets);
}

HOOK(void, CmdEndTransformFeedbackEXT, VkCommandBuffer handle, uint32_t first, uint32_t count, const VkBuffer *buffers,
     const VkDeviceSize *offsets)
{
    BEGIN_COMMAND(handle);

    use_counters(commands, count, buffers, offsets,
                 WRITE_AT(STAGE_EXT(TRANSFORM_FEEDBACK), ACCESS_EXT(TRANSFORM_FEEDBACK_COUNTER_WRITE)));
    commands->bound.stream_group = 0;
    next_CmdEndTransformFeedbackEXT(handle, first, count, buffers, offsets);
}

/* Draws */

static void add_draw(struct commands *commands)
{
    const struct bound_state *bound = &commands->bound;

    add_buffer_access(commands, bound->predicate, PREDICATE_READ);
    for (unsigned i = 0; i < VERTEX_BINDINGS; i++) {
        if (bound->used_vertex_bindings >> i & 1)
            add_buffer_access(commands, bound->vertices[i],
                              READ_AT(STAGE(VERTEX_ATTRIBUTE_INPUT), ACCESS(VERTEX_ATTRIBUTE_READ)));
    }
    add_shader_accesses(commands, VK_PIPELINE_BIND_POINT_GRAPHICS);
    for (unsigned i = 0; bound->stream_group && i < STREAMS; i++)
        add_access(commands, bound->streams[i],
                   WRITE_AT(STAGE_EXT(TRANSFORM_FEEDBACK), ACCESS_EXT(TRANSFORM_FEEDBACK_WRITE)), ANY_LAYOUT,
                   bound->stream_group);
    add_attachment_accesses(commands);
}

static void read_indices(struct commands *commands, uint64_t first, uint64_t count)
{
    struct region region = commands->bound.indices;

    region.begin += first * commands->bound.index_size;
    region.end = MIN(region.end, region.begin + count * commands->bound.index_size);
    add_buffer_access(commands, region, READ_AT(STAGE(INDEX_INPUT), ACCESS(INDEX_READ)));
}

static void read_unknown_indices(struct commands *commands)
{
    read_indices(commands, 0, commands->bound.has_index_limit ? UINT32_MAX : 1);
}

static void read_arguments(struct commands *commands, VkBuffer buffer, VkDeviceSize offset, uint32_t count,
                           uint32_t stride, size_t size)
{
    if (count)
        add_buffer_access(commands, buffer_region(buffer, offset, (uint64_t)(count - 1) * stride + size),
                          ARGUMENT_READ);
}

HOOK(void, CmdDraw, VkCommandBuffer handle, uint32_t count, uint32_t instances, uint32_t first, uint32_t first_instance)
{
    BEGIN_COMMAND(handle);

    add_draw(commands);
    next_CmdDraw(handle, count, instances, first, first_instance);
}

HOOK(void, CmdDrawIndexed, VkCommandBuffer handle, uint32_t count, uint32_t instances, uint32_t first, int32_t base,
     uint32_t first_instance)
{
    BEGIN_COMMAND(handle);

    read_indices(commands, first, count);
    add_draw(commands);
    next_CmdDrawIndexed(handle, count, instances, first, base, first_instance);
}

/* Shaders that write race with themselves in a multi-draw, so a second draw is checked too. */
static void add_multi_draw(VkCommandBuffer handle, struct commands *commands, uint32_t count)
{
    add_draw(commands);
    if (count > 1)
        add_draw(begin_command(handle, commands->command));
}

HOOK(void, CmdDrawMultiEXT, VkCommandBuffer handle, uint32_t count, const VkMultiDrawInfoEXT *draws, uint32_t instances,
     uint32_t first_instance, uint32_t stride)
{
    BEGIN_COMMAND(handle);

    add_multi_draw(handle, commands, count);
    next_CmdDrawMultiEXT(handle, count, draws, instances, first_instance, stride);
}

HOOK(void, CmdDrawMultiIndexedEXT, VkCommandBuffer handle, uint32_t count, const VkMultiDrawIndexedInfoEXT *draws,
     uint32_t instances, uint32_t first_instance, uint32_t stride, const int32_t *base)
{
    BEGIN_COMMAND(handle);

    for (size_t i = 0; i < count; i++) {
        const VkMultiDrawIndexedInfoEXT *draw = (const void *)((const char *)draws + i * stride);
        read_indices(commands, draw->firstIndex, draw->indexCount);
    }
    add_multi_draw(handle, commands, count);
    next_CmdDrawMultiIndexedEXT(handle, count, draws, instances, first_instance, stride, base);
}

HOOK(void, CmdDrawIndirect, VkCommandBuffer handle, VkBuffer buffer, VkDeviceSize offset, uint32_t count,
     uint32_t stride)
{
    BEGIN_COMMAND(handle);

    read_arguments(commands, buffer, offset, count, stride, sizeof(VkDrawIndirectCommand));
    add_draw(commands);
    next_CmdDrawIndirect(handle, buffer, offset, count, stride);
}

HOOK(void, CmdDrawIndexedIndirect, VkCommandBuffer handle, VkBuffer buffer, VkDeviceSize offset, uint32_t count,
     uint32_t stride)
{
    BEGIN_COMMAND(handle);

    read_arguments(commands, buffer, offset, count, stride, sizeof(VkDrawIndexedIndirectCommand));
    read_unknown_indices(commands);
    add_draw(commands);
    next_CmdDrawIndexedIndirect(handle, buffer, offset, count, stride);
}

HOOK(void, CmdDrawIndirectCount, VkCommandBuffer handle, VkBuffer buffer, VkDeviceSize offset, VkBuffer count_buffer,
     VkDeviceSize count_offset, uint32_t max_count, uint32_t stride)
{
    BEGIN_COMMAND(handle);

    read_arguments(commands, count_buffer, count_offset, 1, 0, sizeof(uint32_t));
    read_arguments(commands, buffer, offset, MIN(max_count, 1), stride, sizeof(VkDrawIndirectCommand));
    add_draw(commands);
    next_CmdDrawIndirectCount(handle, buffer, offset, count_buffer, count_offset, max_count, stride);
}

HOOK(void, CmdDrawIndexedIndirectCount, VkCommandBuffer handle, VkBuffer buffer, VkDeviceSize offset,
     VkBuffer count_buffer, VkDeviceSize count_offset, uint32_t max_count, uint32_t stride)
{
    BEGIN_COMMAND(handle);

    read_arguments(commands, count_buffer, count_offset, 1, 0, sizeof(uint32_t));
    read_arguments(commands, buffer, offset, MIN(max_count, 1), stride, sizeof(VkDrawIndexedIndirectCommand));
    read_unknown_indices(commands);
    add_draw(commands);
    next_CmdDrawIndexedIndirectCount(handle, buffer, offset, count_buffer, count_offset, max_count, stride);
}

HOOK(void, CmdDrawIndirectByteCountEXT, VkCommandBuffer handle, uint32_t instances, uint32_t first_instance,
     VkBuffer counter, VkDeviceSize offset, uint32_t skipped_bytes, uint32_t stride)
{
    BEGIN_COMMAND(handle);

    add_buffer_access(
        commands, buffer_region(counter, offset, sizeof(uint32_t)),
        READ_AT(STAGE(DRAW_INDIRECT), ACCESS(INDIRECT_COMMAND_READ) | ACCESS_EXT(TRANSFORM_FEEDBACK_COUNTER_READ)));
    add_draw(commands);
    next_CmdDrawIndirectByteCountEXT(handle, instances, first_instance, counter, offset, skipped_bytes, stride);
}

/* Dispatches */

static void add_dispatch(struct commands *commands)
{
    add_buffer_access(commands, commands->bound.predicate, PREDICATE_READ);
    add_shader_accesses(commands, VK_PIPELINE_BIND_POINT_COMPUTE);
}

HOOK(void, CmdDispatch, VkCommandBuffer handle, uint32_t x, uint32_t y, uint32_t z)
{
    BEGIN_COMMAND(handle);

    if (x && y && z)
        add_dispatch(commands);
    next_CmdDispatch(handle, x, y, z);
}

HOOK(void, CmdDispatchIndirect, VkCommandBuffer handle, VkBuffer buffer, VkDeviceSize offset)
{
    BEGIN_COMMAND(handle);

    read_arguments(commands, buffer, offset, 1, 0, sizeof(VkDispatchIndirectCommand));
    add_dispatch(commands);
    next_CmdDispatchIndirect(handle, buffer, offset);
}

/* Generated commands. What is reached through state that they set is not checked. */

HOOK(VkResult, CreateIndirectCommandsLayoutEXT, VkDevice device, const VkIndirectCommandsLayoutCreateInfoEXT *info,
     const VkAllocationCallbacks *allocator, VkIndirectCommandsLayoutEXT *handle)
{
    VkResult result = next_CreateIndirectCommandsLayoutEXT(device, info, allocator, handle);
    LOCKED;

    if (result)
        return result;

    struct generated_layout *layout = add_object(KEY(INDIRECT_COMMANDS_LAYOUT_EXT, *handle), sizeof(*layout));
    for (uint32_t i = 0; i < info->tokenCount; i++) {
        const VkIndirectCommandsLayoutTokenEXT *token = &info->pTokens[i];

        if (token->type == VK_INDIRECT_COMMANDS_TOKEN_TYPE_PUSH_CONSTANT_EXT ||
            token->type == VK_INDIRECT_COMMANDS_TOKEN_TYPE_SEQUENCE_INDEX_EXT) {
            const VkPushConstantRange *range = &token->data.pPushConstant->updateRange;
            layout->words |= bit_range(range->offset / 4, range->size / 4);
        }
        if (token->type == VK_INDIRECT_COMMANDS_TOKEN_TYPE_VERTEX_BUFFER_EXT)
            layout->vertex_bindings |= 1ull << token->data.pVertexBuffer->vertexBindingUnit;
        layout->sets_indices |= token->type == VK_INDIRECT_COMMANDS_TOKEN_TYPE_INDEX_BUFFER_EXT;
        layout->is_indexed |= token->type == VK_INDIRECT_COMMANDS_TOKEN_TYPE_DRAW_INDEXED_EXT;
        layout->is_dispatch |= token->type == VK_INDIRECT_COMMANDS_TOKEN_TYPE_DISPATCH_EXT;
    }
    return result;
}

HOOK(void, CmdExecuteGeneratedCommandsEXT, VkCommandBuffer handle, VkBool32 is_preprocessed,
     const VkGeneratedCommandsInfoEXT *info)
{
    BEGIN_COMMAND(handle);
    const struct generated_layout *layout =
        find_object(KEY(INDIRECT_COMMANDS_LAYOUT_EXT, info->indirectCommandsLayout));
    struct bound_state *bound = &commands->bound;
    uint64_t used_vertex_bindings = bound->used_vertex_bindings;

    add_buffer_access(commands, address_region(info->sequenceCountAddress, sizeof(uint32_t)), ARGUMENT_READ);
    add_buffer_access(commands,
                      address_region(info->indirectAddress, info->sequenceCountAddress ? 1 : info->indirectAddressSize),
                      ARGUMENT_READ);
    bound->generated_words = layout->words;
    bound->used_vertex_bindings &= ~layout->vertex_bindings;
    if (layout->is_indexed && !layout->sets_indices)
        read_unknown_indices(commands);
    (layout->is_dispatch ? add_dispatch : add_draw)(commands);
    bound->generated_words = 0;
    bound->used_vertex_bindings = used_vertex_bindings;
    next_CmdExecuteGeneratedCommandsEXT(handle, is_preprocessed, info);
}
