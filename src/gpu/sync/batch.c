#include "gpu/sync/batch.h"

#include "gpu/core.h"

static VkPipelineStageFlags2 stages_of_queue(const struct gpu_capabilities *capabilities, enum gpu_queue_kind kind)
{
    VkPipelineStageFlags2 stages = GPU_STAGE(ALL_COMMANDS) | GPU_STAGE(HOST) | GPU_STAGE(ALL_TRANSFER);

    if (kind == GPU_QUEUE_TRANSFER)
        return stages;
    stages |= GPU_STAGE(COMPUTE_SHADER) | GPU_STAGE(DRAW_INDIRECT);
    if (capabilities->conditional_rendering.conditionalRendering)
        stages |= GPU_SCOPE_PREDICATE.stages;
    if (kind == GPU_QUEUE_COMPUTE)
        return stages;
    if (capabilities->transform_feedback.transformFeedback)
        stages |= GPU_SCOPE_STREAM_OUTPUT.stages;
    return stages | GPU_SCOPE_VERTICES.stages | GPU_SCOPE_INDICES.stages | GPU_SHADER_STAGES | GPU_ATTACHMENT_STAGES;
}

static void clear_batch(struct barrier_batch *batch)
{
    batch->memory = (VkMemoryBarrier2){.sType = VK_STRUCTURE_TYPE_MEMORY_BARRIER_2};
    batch->image_count = 0;
}

void barrier_batch_begin(struct barrier_batch *batch, struct gpu_device *device, VkCommandBuffer commands,
                         enum gpu_queue_kind queue_kind)
{
    batch->device = device;
    batch->commands = commands;
    batch->queue_stages = stages_of_queue(device->capabilities, queue_kind);
    clear_batch(batch);
}

bool barrier_batch_emit(struct barrier_batch *batch)
{
    if (barrier_batch_is_empty(batch))
        return false;

    VkDependencyInfo info = {
        .sType = VK_STRUCTURE_TYPE_DEPENDENCY_INFO,
        .memoryBarrierCount = batch->memory.srcStageMask != 0,
        .pMemoryBarriers = &batch->memory,
        .imageMemoryBarrierCount = batch->image_count,
        .pImageMemoryBarriers = batch->images,
    };
    batch->device->vk.vkCmdPipelineBarrier2(batch->commands, &info);
    batch->device->statistics.barriers++;
    clear_batch(batch);
    return true;
}

static inline struct gpu_scope scope_on_queue(const struct barrier_batch *batch, struct gpu_scope scope)
{
    return UNLIKELY(scope.stages & ~batch->queue_stages) ? gpu_scope_restrict(scope, batch->queue_stages) : scope;
}

/* Only writes need to be made available. */
static inline struct gpu_scope source_scope(const struct barrier_batch *batch, struct gpu_scope scope)
{
    scope.access &= scope.stages ? GPU_WRITE_ACCESS : 0;
    return scope_on_queue(batch, scope);
}

void barrier_batch_add_memory(struct barrier_batch *batch, struct gpu_scope before, struct gpu_scope after)
{
    if (!before.stages)
        return;
    before = source_scope(batch, before);
    after = scope_on_queue(batch, after);
    if (!before.stages || !after.stages)
        return;
    batch->memory.srcStageMask |= before.stages;
    batch->memory.srcAccessMask |= before.access;
    batch->memory.dstStageMask |= after.stages;
    batch->memory.dstAccessMask |= after.access;
}

static bool ranges_overlap(const VkImageMemoryBarrier2 *a, const VkImageMemoryBarrier2 *b)
{
    return a->image == b->image && gpu_ranges_overlap(&a->subresourceRange, &b->subresourceRange);
}

/* Two barriers for the same subresources become one, from the first's old layout to the second's new one. */
static bool try_merge(VkImageMemoryBarrier2 *old, const VkImageMemoryBarrier2 *added)
{
    if (memcmp(&old->subresourceRange, &added->subresourceRange, sizeof(old->subresourceRange)) != 0)
        return false;
    old->srcStageMask |= added->srcStageMask;
    old->srcAccessMask |= added->srcAccessMask;
    old->dstStageMask |= added->dstStageMask;
    old->dstAccessMask |= added->dstAccessMask;
    old->oldLayout = added->oldLayout == VK_IMAGE_LAYOUT_UNDEFINED ? added->oldLayout : old->oldLayout;
    old->newLayout = added->newLayout;
    return true;
}

void barrier_batch_add_image(struct barrier_batch *batch, const struct gpu_access *before, struct gpu_scope after,
                             VkImageLayout from, VkImageLayout to)
{
    struct gpu_scope source = source_scope(batch, before->scope), target = scope_on_queue(batch, after);
    VkImageMemoryBarrier2 barrier = {
        .sType = VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER_2,
        .srcStageMask = source.stages,
        .srcAccessMask = source.access,
        .dstStageMask = target.stages,
        .dstAccessMask = target.access,
        .oldLayout = from,
        .newLayout = to,
        .image = before->image->handle,
        .subresourceRange = before->range,
    };
    uint32_t index = 0;

    if (from == to && (!source.stages || !target.stages))
        return;
    /* The batch's memory barrier may be what waits for the image's readers. */
    if (from != to)
        barrier.srcStageMask |= batch->memory.srcStageMask;
    /* The barriers of one call do not chain, so a subresource has at most one in a batch. */
    while (index < batch->image_count && !ranges_overlap(&batch->images[index], &barrier))
        index++;
    if (index < batch->image_count && try_merge(&batch->images[index], &barrier))
        return;
    if (index < batch->image_count || index == MAX_IMAGE_BARRIERS)
        barrier_batch_emit(batch);
    batch->images[batch->image_count++] = barrier;
}
