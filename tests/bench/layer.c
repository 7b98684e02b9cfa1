/*
 * A Vulkan layer, for Linux, that sees our DLLs and a peer's alike. At each present it appends a line to the file that
 * BENCH_FRAMES names: the time and the process's CPU time in seconds, and the barriers and render passes so far.
 */
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <vulkan/vk_layer.h>

#define WATCHED(X) \
    X(CmdPipelineBarrier) X(CmdPipelineBarrier2) X(CmdBeginRendering) X(CmdBeginRenderPass) X(QueuePresentKHR)
#define DECLARE(name) PFN_vk##name name;

/* All devices are on one driver, so they have the same functions. */
static struct {
    PFN_vkGetInstanceProcAddr GetInstanceProcAddr;
    PFN_vkGetDeviceProcAddr GetDeviceProcAddr;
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

/* The loader's two structs for links begin alike. */
static void *find_link(const void *chain, VkStructureType type)
{
    VkLayerInstanceCreateInfo *info = (VkLayerInstanceCreateInfo *)chain;

    while (info->sType != type || info->function != VK_LAYER_LINK_INFO)
        info = (VkLayerInstanceCreateInfo *)info->pNext;
    return info;
}

static VkResult CreateInstance(const VkInstanceCreateInfo *info, const VkAllocationCallbacks *allocator,
                               VkInstance *instance)
{
    VkLayerInstanceCreateInfo *link = find_link(info->pNext, VK_STRUCTURE_TYPE_LOADER_INSTANCE_CREATE_INFO);

    next.GetInstanceProcAddr = link->u.pLayerInfo->pfnNextGetInstanceProcAddr;
    link->u.pLayerInfo = link->u.pLayerInfo->pNext;
    return ((PFN_vkCreateInstance)next.GetInstanceProcAddr(NULL, "vkCreateInstance"))(info, allocator, instance);
}

static VkResult CreateDevice(VkPhysicalDevice physical, const VkDeviceCreateInfo *info,
                             const VkAllocationCallbacks *allocator, VkDevice *device)
{
    VkLayerDeviceCreateInfo *link = find_link(info->pNext, VK_STRUCTURE_TYPE_LOADER_DEVICE_CREATE_INFO);
    PFN_vkVoidFunction create = link->u.pLayerInfo->pfnNextGetInstanceProcAddr(NULL, "vkCreateDevice");

    next.GetDeviceProcAddr = link->u.pLayerInfo->pfnNextGetDeviceProcAddr;
    link->u.pLayerInfo = link->u.pLayerInfo->pNext;
    return ((PFN_vkCreateDevice)create)(physical, info, allocator, device);
}

static PFN_vkVoidFunction GetDeviceProcAddr(VkDevice device, const char *name)
{
    PFN_vkVoidFunction theirs = next.GetDeviceProcAddr(device, name);

#define WATCH(function) \
    if (theirs && (!strcmp(name, "vk" #function) || !strcmp(name, "vk" #function "KHR"))) { \
        next.function = (PFN_vk##function)theirs; \
        return (PFN_vkVoidFunction)(function); \
    }
    WATCHED(WATCH)
    return strcmp(name, "vkGetDeviceProcAddr") != 0 ? theirs : (PFN_vkVoidFunction)GetDeviceProcAddr;
}

static PFN_vkVoidFunction GetInstanceProcAddr(VkInstance instance, const char *name)
{
    if (!strcmp(name, "vkCreateInstance"))
        return (PFN_vkVoidFunction)CreateInstance;
    if (!strcmp(name, "vkCreateDevice"))
        return (PFN_vkVoidFunction)CreateDevice;
    if (!strcmp(name, "vkGetInstanceProcAddr"))
        return (PFN_vkVoidFunction)GetInstanceProcAddr;
    return next.GetInstanceProcAddr ? next.GetInstanceProcAddr(instance, name) : NULL;
}

VkResult vkNegotiateLoaderLayerInterfaceVersion(VkNegotiateLayerInterface *versions)
{
    versions->loaderLayerInterfaceVersion = 2;
    versions->pfnGetInstanceProcAddr = GetInstanceProcAddr;
    versions->pfnGetDeviceProcAddr = GetDeviceProcAddr;
    return VK_SUCCESS;
}
