/* Creates an adapter's VkDevice and its queues, and counts the Direct3D devices that share it. */
#include "adapter/vulkan.h"

#include "base/log.h"
#include "base/memory.h"

enum { MAX_QUEUE_FAMILIES = 16 };

/* vulkan_enter() guards `references` and the adapter's pointer to this. */
struct shared_device_entry {
    struct gpu_shared_device shared;
    struct adapter *adapter;
    unsigned references;
};

/* Returns the enum gpu_queue_kind of a family, or -1 for video and optical flow families, which we do not use. */
static int kind_of_family(VkQueueFlags flags)
{
    const VkQueueFlags special =
        ~(VkQueueFlags)(VK_QUEUE_TRANSFER_BIT | VK_QUEUE_SPARSE_BINDING_BIT | VK_QUEUE_PROTECTED_BIT);

    if (flags == VK_QUEUE_SPARSE_BINDING_BIT)
        return GPU_QUEUE_SPARSE;
    if (flags & VK_QUEUE_COMPUTE_BIT)
        return flags & VK_QUEUE_GRAPHICS_BIT ? GPU_QUEUE_GRAPHICS : GPU_QUEUE_COMPUTE;
    return (flags & VK_QUEUE_TRANSFER_BIT) && !(flags & special) ? GPU_QUEUE_TRANSFER : -1;
}

/* Returns the mask of the kinds that have a family. */
static uint32_t choose_families(struct gpu_shared_device *shared)
{
    VkQueueFamilyProperties families[MAX_QUEUE_FAMILIES];
    uint32_t count = COUNT_OF(families), kinds = 0;

    vkGetPhysicalDeviceQueueFamilyProperties(shared->physical_device, &count, families);
    for (uint32_t i = count; i--;) {
        int kind = kind_of_family(families[i].queueFlags);

        if (kind >= 0) {
            shared->queues[kind].family = i;
            kinds |= 1u << kind;
        }
    }
    return kinds;
}

static VkResult create_vulkan_device(struct gpu_shared_device *shared, uint32_t queue_kinds)
{
    static const float priority = 0.5f;
    VkDeviceQueueCreateInfo queues[GPU_QUEUE_KIND_COUNT];
    const char *extensions[GPU_EXTENSION_COUNT];
    struct gpu_capabilities *enabled = memory_copy_of(shared->capabilities, sizeof(*enabled));

    if (!enabled)
        return VK_ERROR_OUT_OF_HOST_MEMORY;

    VkDeviceCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO,
        .pNext = vulkan_chain_features(enabled),
        .pQueueCreateInfos = queues,
        .ppEnabledExtensionNames = extensions,
        .pEnabledFeatures = &enabled->features,
    };
    for_each_bit (kind, queue_kinds) {
        queues[info.queueCreateInfoCount++] = (VkDeviceQueueCreateInfo){
            .sType = VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO,
            .queueFamilyIndex = shared->queues[kind].family,
            .queueCount = 1,
            .pQueuePriorities = &priority,
        };
    }
    for (unsigned i = 0; i < GPU_EXTENSION_COUNT; i++) {
        if (enabled->extensions[i])
            extensions[info.enabledExtensionCount++] = vulkan_extension_names[i];
    }

    VkResult result = vkCreateDevice(shared->physical_device, &info, NULL, &shared->device);
    memory_free(enabled);
    return result;
}

static void release(struct gpu_shared_device *shared)
{
    struct shared_device_entry *entry = CONTAINER_OF(shared, struct shared_device_entry, shared);

    if (process_is_exiting())
        return;
    vulkan_enter();
    if (!--entry->references) {
        if (entry->adapter->shared_device == entry)
            entry->adapter->shared_device = NULL;
        shared->vk.vkDestroyDevice(shared->device, NULL);
        memory_free(entry);
    }
    vulkan_leave();
}

static VkResult create_shared_device(struct adapter *adapter)
{
    struct shared_device_entry *entry = NEW(struct shared_device_entry);

    if (!entry)
        return VK_ERROR_OUT_OF_HOST_MEMORY;

    struct gpu_shared_device *shared = &entry->shared;
    entry->adapter = adapter;
    shared->capabilities = &adapter->capabilities;
    shared->instance = vulkan_instance.handle;
    shared->physical_device = adapter->physical_device;
    shared->has_surfaces = adapter->capabilities.extensions[GPU_SWAPCHAIN];
    shared->has_debug_utils = vulkan_instance.has_debug_utils;
    shared->release = release;

    uint32_t queue_kinds = choose_families(shared);
    VkResult result = queue_kinds & 1u << GPU_QUEUE_GRAPHICS ? create_vulkan_device(shared, queue_kinds)
                                                             : VK_ERROR_FEATURE_NOT_PRESENT;
    if (result != VK_SUCCESS) {
        log_error("The driver of \"%s\" could not create a Vulkan device (VkResult %d).", adapter_name(adapter),
                  result);
        memory_free(entry);
        return result;
    }
    vulkan_load_functions(&shared->vk, shared->device);
    for_each_bit (kind, queue_kinds)
        shared->vk.vkGetDeviceQueue(shared->device, shared->queues[kind].family, 0, &shared->queues[kind].handle);
    log_info("Created a Vulkan device with %d queues on \"%s\".", __builtin_popcount(queue_kinds),
             adapter_name(adapter));
    adapter->shared_device = entry;
    return VK_SUCCESS;
}

VkResult adapter_create_device(struct adapter *adapter, struct gpu_device **device)
{
    vulkan_enter();
    VkResult result =
        adapter->shared_device && !adapter->shared_device->shared.lost ? VK_SUCCESS : create_shared_device(adapter);
    struct shared_device_entry *entry = adapter->shared_device;
    if (result == VK_SUCCESS)
        entry->references++;
    vulkan_leave();

    *device = NULL;
    return result == VK_SUCCESS ? gpu_device_create(&entry->shared, device) : result;
}
