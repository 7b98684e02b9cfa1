/* Creates an adapter's VkDevice and its queues, and counts the Direct3D devices that share it. */
#include "adapter/vulkan.h"

#include "base/log.h"
#include "base/memory.h"

/* vulkan_enter() guards `references` and the adapter's pointer to this. */
struct shared_device_entry {
    struct gpu_shared_device shared;
    struct adapter *adapter;
    unsigned references;
};

static void destroy_vulkan_device(struct gpu_shared_device *shared)
{
    vulkan_close_queues(shared);
    shared->vk.vkDestroyDevice(shared->device, NULL);
}

static VkResult create_vulkan_device(struct gpu_shared_device *shared, uint32_t queue_kinds)
{

    VkDeviceQueueCreateInfo queues[GPU_QUEUE_KIND_COUNT];
    const char *extensions[GPU_EXTENSION_COUNT];
    struct gpu_capabilities *enabled = memory_copy_of(shared->capabilities, sizeof(*enabled));

    if (!enabled)
        return VK_ERROR_OUT_OF_HOST_MEMORY;

    VkDeviceCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO,
        .pNext = vulkan_chain_features(enabled),
        .queueCreateInfoCount = vulkan_describe_queues(shared, queue_kinds, queues),
        .pQueueCreateInfos = queues,
        .ppEnabledExtensionNames = extensions,
        .pEnabledFeatures = &enabled->features,
    };
    for (unsigned i = 0; i < GPU_EXTENSION_COUNT; i++) {
        if (enabled->extensions[i])
            extensions[info.enabledExtensionCount++] = vulkan_extension_names[i];
    }

    VkResult result = vkCreateDevice(shared->physical_device, &info, NULL, &shared->device);
    memory_free(enabled);
    if (result)
        return result;
    vulkan_load_functions(&shared->vk, shared->device);
    result = vulkan_open_queues(shared, queue_kinds);
    if (result)
        destroy_vulkan_device(shared);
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
        destroy_vulkan_device(shared);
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

    uint32_t queue_kinds = vulkan_choose_queues(shared);
    VkResult result = queue_kinds & 1u << GPU_QUEUE_GRAPHICS ? create_vulkan_device(shared, queue_kinds)
                                                             : VK_ERROR_FEATURE_NOT_PRESENT;
    if (result != VK_SUCCESS) {
        log_error("The driver of \"%s\" could not create a Vulkan device (VkResult %d).", adapter_name(adapter),
                  result);
        memory_free(entry);
        return result;
    }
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
