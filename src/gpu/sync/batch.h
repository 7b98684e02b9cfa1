/* Collects barriers for one vkCmdPipelineBarrier2(). Nothing else calls that. No render pass may be open meanwhile. */
#pragma once

#include "gpu/sync/access.h"

enum { MAX_IMAGE_BARRIERS = 32 };

struct barrier_batch {
    struct gpu_device *device;
    VkCommandBuffer commands;
    VkPipelineStageFlags2 queue_stages; /* those that the queue and the device's features allow */
    VkMemoryBarrier2 memory;
    uint32_t image_count;
    VkImageMemoryBarrier2 images[MAX_IMAGE_BARRIERS];
};

/* Starts on a new command buffer, with an empty batch. */
void barrier_batch_begin(struct barrier_batch *batch, struct gpu_device *device, VkCommandBuffer commands,
                         enum gpu_queue_kind queue_kind);
void barrier_batch_add_memory(struct barrier_batch *batch, struct gpu_scope before, struct gpu_scope after);
/* `before` has the image, the subresources and the source scope. */
void barrier_batch_add_image(struct barrier_batch *batch, const struct gpu_access *before, struct gpu_scope after,
                             VkImageLayout from, VkImageLayout to);
static inline bool barrier_batch_is_empty(const struct barrier_batch *batch)
{
    return !batch->memory.srcStageMask && !batch->image_count;
}

/* False if the batch was empty. */
bool barrier_batch_emit(struct barrier_batch *batch);
