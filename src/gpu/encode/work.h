/* Draw and dispatch commands. Call each after gpu_encoder_prepare_draw() or gpu_encoder_prepare_dispatch(). */
#pragma once

#include "gpu/encode/encoder.h"

static inline void gpu_encode_draw(struct gpu_encoder *encoder, VkDrawIndirectCommand draw)
{
    encoder->vk->vkCmdDraw(encoder->handle, draw.vertexCount, draw.instanceCount, draw.firstVertex, draw.firstInstance);
}

static inline void gpu_encode_indexed_draw(struct gpu_encoder *encoder, VkDrawIndexedIndirectCommand draw)
{
    encoder->vk->vkCmdDrawIndexed(encoder->handle, draw.indexCount, draw.instanceCount, draw.firstIndex,
                                  draw.vertexOffset, draw.firstInstance);
}

/* `draws` is an array of VkMultiDrawIndexedInfoEXT if `is_indexed`, and otherwise of VkMultiDrawInfoEXT. */
static inline void gpu_encode_multi_draw(struct gpu_encoder *encoder, bool is_indexed, uint32_t count,
                                         const void *draws, uint32_t instances, uint32_t first_instance)
{
    encoder->bytes_left -= (int64_t)count * GPU_MERGED_DRAW_SIZE;
    if (is_indexed)
        encoder->vk->vkCmdDrawMultiIndexedEXT(encoder->handle, count, draws, instances, first_instance,
                                              sizeof(VkMultiDrawIndexedInfoEXT), NULL);
    else
        encoder->vk->vkCmdDrawMultiEXT(encoder->handle, count, draws, instances, first_instance,
                                       sizeof(VkMultiDrawInfoEXT));
}

/* If `count` has no buffer, all `max_count` draws run. */
static inline void gpu_encode_indirect_draws(struct gpu_encoder *encoder, bool is_indexed, struct gpu_slice arguments,
                                             uint32_t stride, struct gpu_slice count, uint32_t max_count)
{
    const struct VolkDeviceTable *vk = encoder->vk;
    PFN_vkCmdDrawIndirectCount counted = is_indexed ? vk->vkCmdDrawIndexedIndirectCount : vk->vkCmdDrawIndirectCount;
    PFN_vkCmdDrawIndirect all = is_indexed ? vk->vkCmdDrawIndexedIndirect : vk->vkCmdDrawIndirect;

    if (count.buffer)
        counted(encoder->handle, arguments.buffer, arguments.offset, count.buffer, count.offset, max_count, stride);
    else
        all(encoder->handle, arguments.buffer, arguments.offset, max_count, stride);
}

static inline void gpu_encode_dispatch(struct gpu_encoder *encoder, uint32_t x, uint32_t y, uint32_t z)
{
    encoder->vk->vkCmdDispatch(encoder->handle, x, y, z);
    gpu_encoder_suspend_queries(encoder);
}

static inline void gpu_encode_indirect_dispatches(struct gpu_encoder *encoder, struct gpu_slice arguments,
                                                  uint32_t stride, uint32_t count)
{
    for (uint64_t i = 0; i < count; i++)
        encoder->vk->vkCmdDispatchIndirect(encoder->handle, arguments.buffer, arguments.offset + i * stride);
    gpu_encoder_suspend_queries(encoder);
}
