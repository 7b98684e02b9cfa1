/* Chooses the VkQueues of a device, and gives each a timeline semaphore. */
#include "adapter/vulkan.h"

#include "base/settings.h"

enum { MAX_QUEUE_FAMILIES = 16 };

/* Returns the enum gpu_queue_kind of a family, or -1 for those that we do not use, such as video and optical flow. */
static int kind_of_family(const VkQueueFamilyProperties *family)
{
    const VkQueueFlags special =
        ~(VkQueueFlags)(VK_QUEUE_TRANSFER_BIT | VK_QUEUE_SPARSE_BINDING_BIT | VK_QUEUE_PROTECTED_BIT);
    VkQueueFlags flags = family->queueFlags;

    if (flags == VK_QUEUE_SPARSE_BINDING_BIT)
        return GPU_QUEUE_SPARSE;
    if (flags & VK_QUEUE_COMPUTE_BIT && flags & VK_QUEUE_GRAPHICS_BIT)
        return GPU_QUEUE_GRAPHICS;
    if (flags & VK_QUEUE_COMPUTE_BIT) /* it writes the timestamps of compute lists and copy lists */
        return family->timestampValidBits ? GPU_QUEUE_COMPUTE : -1;
    return (flags & VK_QUEUE_TRANSFER_BIT) && !(flags & special) ? GPU_QUEUE_TRANSFER : -1;
}

static bool wants_one_queue(const struct gpu_capabilities *capabilities)
{
    if (settings()->queues == QUEUES_AUTO)
        return capabilities->quirks.queues_cost_compression;
    return settings()->queues == QUEUES_ONE;
}

uint32_t vulkan_choose_queues(struct gpu_shared_device *shared)
{
    VkQueueFamilyProperties families[MAX_QUEUE_FAMILIES];
    struct gpu_hardware_queue *compute = &shared->queues[GPU_QUEUE_COMPUTE];
    uint32_t count = COUNT_OF(families), kinds = 0;

    vkGetPhysicalDeviceQueueFamilyProperties(shared->physical_device, &count, families);
    for (uint32_t i = count; i--;) {
        int kind = kind_of_family(&families[i]);

        if (kind >= 0) {
            shared->queues[kind].family = i;
            kinds |= 1u << kind;
        }
    }
    if (!(kinds & 1u << GPU_QUEUE_COMPUTE) || wants_one_queue(shared->capabilities)) {
        kinds &= ~(1u << GPU_QUEUE_COMPUTE | 1u << GPU_QUEUE_TRANSFER);
    } else if (!(kinds & 1u << GPU_QUEUE_TRANSFER) && families[compute->family].queueCount > 1) {
        /* RADV offers its transfer family only on request. Uploads still must not queue up behind async compute. */
        shared->queues[GPU_QUEUE_TRANSFER].family = compute->family;
        shared->queues[GPU_QUEUE_TRANSFER].index = 1;
        kinds |= 1u << GPU_QUEUE_TRANSFER;
    }
    for_each_bit (kind, kinds)
        shared->queues[kind].granularity = families[shared->queues[kind].family].minImageTransferGranularity;
    for (unsigned kind = 0; kind < GPU_COMMAND_QUEUE_KINDS; kind++)
        shared->command_families[kind] = shared->queues[kind].family;
    return kinds;
}

uint32_t vulkan_describe_queues(const struct gpu_shared_device *shared, uint32_t kinds,
                                VkDeviceQueueCreateInfo infos[GPU_QUEUE_KIND_COUNT])
{
    static const float priorities[] = {0.5f, 0.5f};
    uint32_t count = 0;

    for_each_bit (kind, kinds) {
        const struct gpu_hardware_queue *queue = &shared->queues[kind];

        /* A family's second queue comes right after its first. */
        count += queue->index == 0;
        infos[count - 1] = (VkDeviceQueueCreateInfo){
            .sType = VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO,
            .queueFamilyIndex = queue->family,
            .queueCount = queue->index + 1,
            .pQueuePriorities = priorities,
        };
    }
    return count;
}

VkResult vulkan_open_queues(struct gpu_shared_device *shared, uint32_t kinds)
{
    VkSemaphoreTypeCreateInfo type = {VK_STRUCTURE_TYPE_SEMAPHORE_TYPE_CREATE_INFO,
                                      .semaphoreType = VK_SEMAPHORE_TYPE_TIMELINE};
    VkSemaphoreCreateInfo info = {.sType = VK_STRUCTURE_TYPE_SEMAPHORE_CREATE_INFO, .pNext = &type};

    for_each_bit (kind, kinds) {
        struct gpu_hardware_queue *queue = &shared->queues[kind];
        VkSemaphore timeline;

        shared->vk.vkGetDeviceQueue(shared->device, queue->family, queue->index, &queue->handle);
        if (kind == GPU_QUEUE_SPARSE)
            continue;
        VkResult result = shared->vk.vkCreateSemaphore(shared->device, &info, NULL, &timeline);
        if (result)
            return result;
        queue->timeline = timeline;
    }
    return VK_SUCCESS;
}

void vulkan_close_queues(struct gpu_shared_device *shared)
{
    for (unsigned kind = 0; kind < GPU_COMMAND_QUEUE_KINDS; kind++) {
        if (shared->queues[kind].submitted)
            shared->vk.vkQueueWaitIdle(shared->queues[kind].handle);
    }
    for (unsigned kind = 0; kind < GPU_COMMAND_QUEUE_KINDS; kind++)
        shared->vk.vkDestroySemaphore(shared->device, shared->queues[kind].timeline, NULL);
}
