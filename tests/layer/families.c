/*
 * Reports a transfer command or an image barrier for a resource that is not shared with the command buffer's family.
 * Validation misses that for exclusive resources. The core never transfers ownership, so those belong to graphics.
 */
#include "layer/layer.h"

#include <pthread.h>
#include <stdio.h>

enum { TABLE_BITS = 16 };

/* A mask of families for each resource, command pool and command buffer. A collision forgets the older handle.
 * Resources have a table of their own, since a swap chain's images are never entered, and may get the address of a dead
 * pool. */
static struct entry {
    const void *handle;
    uint32_t families;
} resources[1 << TABLE_BITS], recorders[1 << TABLE_BITS];
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;

static struct entry *entry_for(struct entry *table, const void *handle)
{
    return &table[(uintptr_t)handle * 0x9e3779b97f4a7c15 >> (64 - TABLE_BITS)];
}

static void remember(struct entry *table, const void *handle, uint32_t families)
{
    pthread_mutex_lock(&lock);
    *entry_for(table, handle) = (struct entry){handle, families};
    pthread_mutex_unlock(&lock);
}

static uint32_t families_of(struct entry *table, const void *handle)
{
    pthread_mutex_lock(&lock);
    struct entry entry = *entry_for(table, handle);
    pthread_mutex_unlock(&lock);
    return entry.handle == handle ? entry.families : UINT32_MAX;
}

/* The test runner fails a test that prints "Validation Error". */
static void check(const char *command, VkCommandBuffer commands, const void *resource)
{
    if (!(families_of(recorders, commands) & families_of(resources, resource)))
        fprintf(stderr, "Validation Error: %s uses %p, which is not shared with its queue family.\n", command,
                resource);
}

#define CREATION(type) \
    REPLACE(VkResult, Create##type, VkDevice device, const Vk##type##CreateInfo *info, const void *allocator, \
            Vk##type *resource) \
    { \
        VkResult result = next_Create##type(device, info, allocator, resource); \
        uint32_t families = info->sharingMode == VK_SHARING_MODE_EXCLUSIVE; \
        for (uint32_t i = 0; info->sharingMode == VK_SHARING_MODE_CONCURRENT && i < info->queueFamilyIndexCount; i++) \
            families |= 1u << info->pQueueFamilyIndices[i]; \
        if (!result) \
            remember(resources, *resource, families); \
        return result; \
    }

#define COMMAND(name, parameters, arguments) \
    REPLACE(void, name, VkCommandBuffer commands, UNWRAPPED parameters) \
    { \
        check("vk" #name, commands, to); \
        next_##name(commands, UNWRAPPED arguments); \
    }

#define COPY(name, parameters, arguments) \
    REPLACE(void, name, VkCommandBuffer commands, UNWRAPPED parameters, uint32_t count, const void *regions) \
    { \
        check("vk" #name, commands, from); \
        check("vk" #name, commands, to); \
        next_##name(commands, UNWRAPPED arguments, count, regions); \
    }

/* clang-format off */
CREATION(Buffer)
CREATION(Image)
COPY(CmdCopyBuffer, (void *from, void *to), (from, to))
COPY(CmdCopyBufferToImage, (void *from, void *to, VkImageLayout layout), (from, to, layout))
COPY(CmdCopyImageToBuffer, (void *from, VkImageLayout layout, void *to), (from, layout, to))
COPY(CmdCopyImage, (void *from, VkImageLayout from_layout, void *to, VkImageLayout to_layout),
     (from, from_layout, to, to_layout))
COMMAND(CmdFillBuffer, (void *to, uint64_t offset, uint64_t size, uint32_t word), (to, offset, size, word))
COMMAND(CmdUpdateBuffer, (void *to, uint64_t offset, uint64_t size, const void *data), (to, offset, size, data))
COMMAND(CmdClearColorImage, (void *to, VkImageLayout layout, const void *colour, uint32_t count, const void *ranges),
        (to, layout, colour, count, ranges))
/* clang-format on */

REPLACE(void, CmdPipelineBarrier2, VkCommandBuffer commands, const VkDependencyInfo *info)
{
    for (uint32_t i = 0; i < info->imageMemoryBarrierCount; i++)
        check("vkCmdPipelineBarrier2", commands, info->pImageMemoryBarriers[i].image);
    next_CmdPipelineBarrier2(commands, info);
}

REPLACE(VkResult, CreateCommandPool, VkDevice device, const VkCommandPoolCreateInfo *info, const void *allocator,
        VkCommandPool *pool)
{
    VkCommandPoolCreateInfo real = *info;

    real.queueFamilyIndex = 0;

    VkResult result = next_CreateCommandPool(device, &real, allocator, pool);
    if (!result)
        remember(recorders, *pool, 1u << info->queueFamilyIndex);
    return result;
}

REPLACE(VkResult, AllocateCommandBuffers, VkDevice device, const VkCommandBufferAllocateInfo *info,
        VkCommandBuffer *buffers)
{
    VkResult result = next_AllocateCommandBuffers(device, info, buffers);

    for (uint32_t i = 0; !result && i < info->commandBufferCount; i++)
        remember(recorders, buffers[i], families_of(recorders, info->commandPool));
    return result;
}

/* clang-format off */
const struct hook family_hooks[] = {
    HOOK(CreateBuffer) HOOK(CreateImage) HOOK(CreateCommandPool) HOOK(AllocateCommandBuffers) HOOK(CmdCopyBuffer)
    HOOK(CmdCopyBufferToImage) HOOK(CmdCopyImageToBuffer) HOOK(CmdCopyImage) HOOK(CmdFillBuffer) HOOK(CmdUpdateBuffer)
    HOOK(CmdClearColorImage) HOOK(CmdPipelineBarrier2)
    {0},
};
/* clang-format on */
