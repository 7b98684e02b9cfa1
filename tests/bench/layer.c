/*
 * A Vulkan layer, for Linux, that measures our DLLs and a peer's alike. At each present it appends a line to the file
 * that BENCH_FRAMES names: the time and the process's CPU time in seconds, and the barriers and render passes so far.
 */
#include "layer/loader.h"

#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#define WATCHED(X) \
    X(CmdPipelineBarrier) X(CmdPipelineBarrier2) X(CmdBeginRendering) X(CmdBeginRenderPass) X(QueuePresentKHR)
#define DECLARE(name) PFN_vk##name name;

static struct {
    WATCHED(DECLARE)
} next;

static atomic_uint barriers, passes;

static void CmdPipelineBarrier(VkCommandBuffer commands, VkPipelineStageFlags before, VkPipelineStageFlags after,
                               VkDependencyFlags flags, uint32_t memory_count, const VkMemoryBarrier *memory,
                               uint32_t buffer_count, const VkBufferMemoryBarrier *buffers, uint32_t image_count,
                               const VkImageMemoryBarrier *images)
{
    barriers++;
    next.CmdPipelineBarrier(commands, before, after, flags, memory_count, memory, buffer_count, buffers, image_count,
                            images);
}

static void CmdPipelineBarrier2(VkCommandBuffer commands, const VkDependencyInfo *info)
{
    barriers++;
    next.CmdPipelineBarrier2(commands, info);
}

static void CmdBeginRendering(VkCommandBuffer commands, const VkRenderingInfo *info)
{
    passes++;
    next.CmdBeginRendering(commands, info);
}

static void CmdBeginRenderPass(VkCommandBuffer commands, const VkRenderPassBeginInfo *info, VkSubpassContents contents)
{
    passes++;
    next.CmdBeginRenderPass(commands, info, contents);
}

static double seconds(clockid_t clock)
{
    struct timespec time;

    clock_gettime(clock, &time);
    return (double)time.tv_sec + (double)time.tv_nsec * 1e-9;
}

static VkResult QueuePresentKHR(VkQueue queue, const VkPresentInfoKHR *info)
{
    static FILE *file;
    const char *path = getenv("BENCH_FRAMES");

    if (!file && path)
        file = fopen(path, "w");
    if (file) {
        fprintf(file, "%f %f %u %u\n", seconds(CLOCK_MONOTONIC), seconds(CLOCK_PROCESS_CPUTIME_ID), barriers, passes);
        fflush(file);
    }
    return next.QueuePresentKHR(queue, info);
}

void layer_start(void)
{
}

VkResult layer_allow_device(void)
{
    return VK_SUCCESS;
}

void layer_adopt_device(VkDevice device, PFN_vkGetDeviceProcAddr find)
{
}

PFN_vkVoidFunction layer_replace(const char *name, PFN_vkVoidFunction theirs)
{
#define WATCH(function) \
    if (theirs && (!strcmp(name, "vk" #function) || !strcmp(name, "vk" #function "KHR"))) { \
        next.function = (PFN_vk##function)theirs; \
        return (PFN_vkVoidFunction)(function); \
    }
    WATCHED(WATCH)
    return theirs;
}
