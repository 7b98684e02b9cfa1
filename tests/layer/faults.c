/* Fails the call that the test has chosen, loses devices, and counts the objects that are alive. */
#include "layer/layer.h"

#include <pthread.h>

enum { SLICE_NANOSECONDS = 5000000 };

static pthread_mutex_t queue_lock = PTHREAD_MUTEX_INITIALIZER;
static VkQueue busy_queue;
static PFN_vkQueueWaitIdle wait_for_queue;

VkResult fault_for(enum call call)
{
    int number = ++control->calls[call], first = control->failing_number;

    if (!first || control->failing_call != (int)call || number < first || (number > first && !control->keeps_failing))
        return VK_SUCCESS;
    control->injected++;
    control->is_lost |= control->result == VK_ERROR_DEVICE_LOST;
    return control->result;
}

/* A lost GPU no longer touches memory, so wait for lavapipe to go idle before reporting the loss. */
static VkResult loss_or_fault_for(enum call call)
{
    VkResult result = fault_for(call);

    if (!control->is_lost)
        return result;
    pthread_mutex_lock(&queue_lock);
    if (queues_are_simulated())
        queues_stop();
    else if (busy_queue)
        wait_for_queue(busy_queue);
    pthread_mutex_unlock(&queue_lock);
    return VK_ERROR_DEVICE_LOST;
}

static VkResult count_creation(enum call call, VkResult result)
{
    control->live[call] += result == VK_SUCCESS;
    return result;
}

static VkResult limit_or_fault_for(enum call call)
{
    bool is_full = call == CALL_CreateSampler && control->live[call] >= driver_sampler_limit();

    return is_full ? VK_ERROR_TOO_MANY_OBJECTS : fault_for(call);
}

#define DESTRUCTION(name, call) \
    REPLACE(void, name, void *parent, void *object, const void *allocator) \
    { \
        control->live[call] -= object != NULL; \
        next_##name(parent, object, allocator); \
    }

#define CREATION(name) \
    REPLACE(VkResult, name, void *parent, const void *info, const void *allocator, void *object) \
    { \
        return count_creation(CALL_##name, \
                              limit_or_fault_for(CALL_##name) ?: next_##name(parent, info, allocator, object)); \
    }

#define PIPELINE_CREATION(name) \
    REPLACE(VkResult, name, VkDevice device, VkPipelineCache cache, uint32_t count, const void *infos, \
            const void *allocator, VkPipeline *pipeline) \
    { \
        *pipeline = VK_NULL_HANDLE; \
        return count_creation(CALL_CreateGraphicsPipelines, \
                              fault_for(CALL_##name) \
                                  ?: next_##name(device, cache, count, infos, allocator, pipeline)); \
    }

#define LIFE(type) CREATION(Create##type) DESTRUCTION(Destroy##type, CALL_Create##type)
#define FALLIBLE(name, decide, parameters, arguments) \
    REPLACE(VkResult, name, UNWRAPPED parameters) \
    { \
        return decide(CALL_##name) ?: next_##name arguments; \
    }

/* clang-format off */
PLAIN_OBJECTS(LIFE)
CREATION(CreateXlibSurfaceKHR)
PIPELINE_CREATION(CreateGraphicsPipelines)
PIPELINE_CREATION(CreateComputePipelines)
DESTRUCTION(DestroySurfaceKHR, CALL_CreateXlibSurfaceKHR)
DESTRUCTION(DestroyPipeline, CALL_CreateGraphicsPipelines)
DESTRUCTION(DestroyShaderEXT, CALL_CreateShadersEXT)

FALLIBLE(MapMemory, fault_for, (void *device, void *memory, uint64_t offset, uint64_t size, VkFlags flags, void *out),
         (device, memory, offset, size, flags, out))
FALLIBLE(BindBufferMemory, fault_for, (void *device, void *buffer, void *memory, uint64_t offset),
         (device, buffer, memory, offset))
FALLIBLE(BindImageMemory, fault_for, (void *device, void *image, void *memory, uint64_t offset),
         (device, image, memory, offset))
FALLIBLE(BindBufferMemory2, fault_for, (void *device, uint32_t count, void *infos), (device, count, infos))
FALLIBLE(BindImageMemory2, fault_for, (void *device, uint32_t count, void *infos), (device, count, infos))
FALLIBLE(AllocateDescriptorSets, fault_for, (void *device, void *info, void *out), (device, info, out))
FALLIBLE(AllocateCommandBuffers, fault_for, (void *device, void *info, void *out), (device, info, out))
FALLIBLE(BeginCommandBuffer, fault_for, (void *commands, void *info), (commands, info))
FALLIBLE(EndCommandBuffer, fault_for, (void *commands), (commands))
FALLIBLE(ResetCommandPool, fault_for, (void *device, void *pool, VkFlags flags), (device, pool, flags))
FALLIBLE(GetSemaphoreCounterValue, loss_or_fault_for, (void *device, void *semaphore, void *out),
         (device, semaphore, out))
FALLIBLE(GetQueryPoolResults, loss_or_fault_for,
         (void *device, void *pool, uint32_t first, uint32_t count, size_t size, void *out, uint64_t stride, VkFlags flags),
         (device, pool, first, count, size, out, stride, flags))
FALLIBLE(GetPhysicalDeviceSurfaceFormatsKHR, fault_for, (void *physical, void *surface, void *count, void *out),
         (physical, surface, count, out))
FALLIBLE(GetSwapchainImagesKHR, fault_for, (void *device, void *swapchain, void *count, void *out),
         (device, swapchain, count, out))
/* clang-format on */

REPLACE(VkResult, CreateShadersEXT, VkDevice device, uint32_t count, const void *infos, const void *allocator,
        VkShaderEXT *shader)
{
    *shader = VK_NULL_HANDLE;
    return count_creation(CALL_CreateShadersEXT, fault_for(CALL_CreateShadersEXT)
                                                     ?: next_CreateShadersEXT(device, count, infos, allocator, shader));
}

REPLACE(VkResult, QueueSubmit, VkQueue queue, uint32_t count, const VkSubmitInfo *infos, VkFence fence)
{
    VkResult result = loss_or_fault_for(CALL_QueueSubmit);

    if (result || control->hangs) {
        control->dropped_submissions += !result;
        return result;
    }
    pthread_mutex_lock(&queue_lock);
    busy_queue = queue;
    result = control->is_lost ? VK_SUCCESS : next_QueueSubmit(queue, count, infos, fence);
    pthread_mutex_unlock(&queue_lock);
    return result;
}

REPLACE(VkResult, QueueWaitIdle, VkQueue queue)
{
    VkResult result = loss_or_fault_for(CALL_QueueWaitIdle);

    pthread_mutex_lock(&queue_lock);
    result = result ? result : next_QueueWaitIdle(queue);
    pthread_mutex_unlock(&queue_lock);
    return result;
}

REPLACE(VkResult, WaitSemaphores, VkDevice device, const VkSemaphoreWaitInfo *info, uint64_t timeout)
{
    VkResult result = loss_or_fault_for(CALL_WaitSemaphores);

    if (result)
        return result;
    for (uint64_t slice; !control->is_lost; timeout -= slice) {
        slice = MIN(timeout, SLICE_NANOSECONDS);
        result = next_WaitSemaphores(device, info, slice);
        if (result != VK_TIMEOUT || slice == timeout)
            return result;
    }
    return loss_or_fault_for(CALL_WaitSemaphores);
}

REPLACE(VkResult, GetPhysicalDeviceSurfaceCapabilitiesKHR, VkPhysicalDevice physical, VkSurfaceKHR surface,
        VkSurfaceCapabilitiesKHR *limits)
{
    VkResult result = fault_for(CALL_GetPhysicalDeviceSurfaceCapabilitiesKHR)
                          ?: next_GetPhysicalDeviceSurfaceCapabilitiesKHR(physical, surface, limits);

    if (control->is_minimised)
        limits->currentExtent = limits->minImageExtent = limits->maxImageExtent = (VkExtent2D){0};
    return result;
}

REPLACE(VkResult, AcquireNextImageKHR, VkDevice device, VkSwapchainKHR swapchain, uint64_t timeout,
        VkSemaphore semaphore, VkFence fence, uint32_t *index)
{
    VkResult fault = control->is_minimised ? VK_ERROR_OUT_OF_DATE_KHR : loss_or_fault_for(CALL_AcquireNextImageKHR);

    if (fault && fault != VK_SUBOPTIMAL_KHR)
        return fault;
    return next_AcquireNextImageKHR(device, swapchain, timeout, semaphore, fence, index) ?: fault;
}

/* A present that fails with a surface error still waits on its semaphores, so it is passed down anyway. */
REPLACE(VkResult, QueuePresentKHR, VkQueue queue, const VkPresentInfoKHR *info)
{
    VkResult fault = loss_or_fault_for(CALL_QueuePresentKHR), result = VK_SUCCESS;

    pthread_mutex_lock(&queue_lock);
    if (!control->is_lost && !control->hangs && fault != VK_ERROR_OUT_OF_HOST_MEMORY)
        result = next_QueuePresentKHR(queue, info);
    pthread_mutex_unlock(&queue_lock);
    return fault ? fault : result;
}

REPLACE(void, DestroyDevice, VkDevice device, const void *allocator)
{
    pthread_mutex_lock(&queue_lock);
    busy_queue = VK_NULL_HANDLE;
    pthread_mutex_unlock(&queue_lock);
    control->live[CALL_CreateDevice]--;
    next_DestroyDevice(device, allocator);
}

void faults_adopt_device(VkDevice device, PFN_vkGetDeviceProcAddr find)
{
    control->live[CALL_CreateDevice]++;
    wait_for_queue = (PFN_vkQueueWaitIdle)find(device, "vkQueueWaitIdle");
}

#define LIFE_HOOKS(type) HOOK(Create##type) HOOK(Destroy##type)

/* clang-format off */
const struct hook fault_hooks[] = {
    PLAIN_OBJECTS(LIFE_HOOKS)
    HOOK(CreateXlibSurfaceKHR) HOOK(DestroySurfaceKHR) HOOK(CreateGraphicsPipelines) HOOK(CreateComputePipelines)
    HOOK(DestroyPipeline) HOOK(CreateShadersEXT) HOOK(DestroyShaderEXT) HOOK(DestroyDevice) HOOK(MapMemory)
    HOOK(BindBufferMemory) HOOK(BindImageMemory) HOOK(BindBufferMemory2) HOOK(BindImageMemory2)
    HOOK(AllocateDescriptorSets) HOOK(AllocateCommandBuffers) HOOK(BeginCommandBuffer) HOOK(EndCommandBuffer)
    HOOK(ResetCommandPool) HOOK(QueueSubmit) HOOK(QueueWaitIdle) HOOK(WaitSemaphores) HOOK(GetSemaphoreCounterValue)
    HOOK(GetQueryPoolResults) HOOK(GetPhysicalDeviceSurfaceCapabilitiesKHR) HOOK(GetPhysicalDeviceSurfaceFormatsKHR)
    HOOK(GetSwapchainImagesKHR) HOOK(AcquireNextImageKHR) HOOK(QueuePresentKHR)
    {0},
};
/* clang-format on */
