#include "gpu/encode/predicate.h"

#include "gpu/core.h"
#include "gpu/encode/private.h"
#include "shaders/parameters.h"

const struct gpu_predicate *gpu_encoder_predicate(const struct gpu_encoder *encoder)
{
    return &encoder->priv->predicate;
}

void gpu_encoder_pause_predicate(struct gpu_encoder *encoder, bool pause)
{
    VkConditionalRenderingBeginInfoEXT info = {
        .sType = VK_STRUCTURE_TYPE_CONDITIONAL_RENDERING_BEGIN_INFO_EXT,
        .buffer = encoder->priv->predicate.result.buffer,
        .offset = encoder->priv->predicate.result.offset,
        .flags = encoder->priv->predicate.inverted ? VK_CONDITIONAL_RENDERING_INVERTED_BIT_EXT : 0,
    };

    if (!info.buffer)
        return;
    gpu_encoder_end_pass(encoder);
    if (pause)
        encoder->vk->vkCmdEndConditionalRenderingEXT(encoder->handle);
    else
        encoder->vk->vkCmdBeginConditionalRenderingEXT(encoder->handle, &info);
}

void gpu_encoder_resume_predicate(struct gpu_encoder *encoder, struct gpu_predicate predicate)
{
    encoder->priv->predicate = predicate;
    gpu_encoder_pause_predicate(encoder, false);
}

static void begin_predicate(struct gpu_encoder *encoder, struct gpu_slice result, bool inverted)
{
    gpu_encoder_begin_work(encoder, GPU_ACCESS_LIST(gpu_access_bytes(result, sizeof(uint32_t), GPU_SCOPE_PREDICATE)));
    gpu_encoder_resume_predicate(encoder, (struct gpu_predicate){result, inverted});
}

/* The GPU tests the low half of the count. */
void gpu_encoder_set_query_predicate(struct gpu_encoder *encoder, struct gpu_query *query, bool inverted)
{
    struct gpu_slice result = gpu_commands_scratch(encoder->commands, GPU_MEMORY_DEVICE, sizeof(uint64_t));

    gpu_encoder_set_predicate(encoder, NULL, false);
    if (!result.buffer)
        return;
    gpu_encode_query_outputs(encoder, &(struct gpu_query_output){query, result, false}, 1);
    begin_predicate(encoder, result, inverted);
}

/*
 * Direct3D reads a 64-bit value once, when the predicate is set. Vulkan reads 32 bits at any time, so it gets a copy.
 */
void gpu_encoder_set_predicate(struct gpu_encoder *encoder, const struct gpu_slice *value, bool inverted)
{
    gpu_encoder_pause_predicate(encoder, true);
    encoder->priv->predicate = (struct gpu_predicate){0};
    if (!value)
        return;
    if (!encoder->device->capabilities->conditional_rendering.conditionalRendering) {
        log_unimplemented("Direct3D 12's predication without VK_EXT_conditional_rendering");
        return;
    }

    struct gpu_slice result = gpu_commands_scratch(encoder->commands, GPU_MEMORY_UPLOAD, sizeof(uint64_t));
    struct sum_parameters copy = {result.address, value->address, .count = 1, .parts = 1, .is_binary = true};
    if (!result.buffer)
        return;
    gpu_encoder_begin_work(encoder,
                           GPU_ACCESS_LIST(gpu_access_bytes(result, sizeof(uint64_t), GPU_SCOPE_COMPUTE_WRITE),
                                           gpu_access_bytes(*value, sizeof(uint64_t), GPU_SCOPE_COMPUTE_READ)));
    gpu_encode_meta_dispatch(encoder, META_SUM, &copy, sizeof(copy), (VkExtent3D){1, 1, 1});
    begin_predicate(encoder, result, inverted);
}

bool gpu_can_predicate_copy(struct gpu_slice to, struct gpu_slice from, uint64_t size)
{
    return (to.address | from.address | size) % 4 == 0 && size <= UINT32_MAX &&
           (to.address >= from.address + size || from.address >= to.address + size);
}

void gpu_encode_predicated_copy(struct gpu_encoder *encoder, struct gpu_slice to, struct gpu_slice from, uint64_t size)
{
    struct copy_parameters copy = {to.address, from.address, size / 4};

    gpu_encoder_begin_work(encoder, GPU_ACCESS_LIST(gpu_access_bytes(to, size, GPU_SCOPE_COMPUTE_WRITE),
                                                    gpu_access_bytes(from, size, GPU_SCOPE_COMPUTE_READ)));
    gpu_encode_meta_dispatch(encoder, META_COPY, &copy, offsetof(struct copy_parameters, count) + sizeof(copy.count),
                             (VkExtent3D){MIN(divide_up(copy.count, GROUP_SIZE), MAX_GROUPS), 1, 1});
}

struct gpu_slice gpu_encode_counted_dispatches(struct gpu_encoder *encoder, struct gpu_slice arguments, uint32_t stride,
                                               struct gpu_slice count, uint32_t max_count)
{
    uint64_t size = max_count * sizeof(VkDispatchIndirectCommand);
    uint64_t read_size = (uint64_t)(max_count - 1) * stride + sizeof(VkDispatchIndirectCommand);
    struct gpu_slice packed = gpu_commands_scratch(encoder->commands, GPU_MEMORY_DEVICE, size);
    struct dispatch_count_parameters copy = {packed.address, arguments.address, count.address, stride / 4, max_count};

    if (!packed.buffer)
        return packed;
    gpu_encoder_begin_work(encoder, GPU_ACCESS_LIST(gpu_access_bytes(packed, size, GPU_SCOPE_COMPUTE_WRITE),
                                                    gpu_access_bytes(arguments, read_size, GPU_SCOPE_COMPUTE_READ),
                                                    gpu_access_bytes(count, sizeof(uint32_t), GPU_SCOPE_COMPUTE_READ)));
    gpu_encode_meta_dispatch(encoder, META_DISPATCH_COUNT, &copy, sizeof(copy),
                             (VkExtent3D){divide_up(max_count, GROUP_SIZE), 1, 1});
    gpu_encoder_begin_work(encoder, GPU_ACCESS_LIST(gpu_access_bytes(packed, size, GPU_SCOPE_ARGUMENTS)));
    return packed;
}
