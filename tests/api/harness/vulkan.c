#include "api/harness/vulkan.h"

enum { MAX_FAMILIES = 2 };

VkDevice create_vulkan_device(uint32_t families)
{
    const VkApplicationInfo application = {VK_STRUCTURE_TYPE_APPLICATION_INFO, .apiVersion = VK_API_VERSION_1_3};
    const VkInstanceCreateInfo instance_info = {VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO,
                                                .pApplicationInfo = &application};
    VkPhysicalDeviceVulkan13Features features13 = {VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_3_FEATURES,
                                                   .synchronization2 = true, .dynamicRendering = true};
    const VkPhysicalDeviceVulkan12Features features12 = {VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_2_FEATURES,
                                                         &features13, .timelineSemaphore = true};
    VkDeviceQueueCreateInfo queues[MAX_FAMILIES];
    const VkDeviceCreateInfo info = {VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO, &features12,
                                     .queueCreateInfoCount = families, .pQueueCreateInfos = queues};
    const float priority = 1;
    VkPhysicalDevice physical_device;
    VkInstance instance;
    VkDevice device;

    for (uint32_t i = 0; i < MAX_FAMILIES; i++)
        queues[i] = (VkDeviceQueueCreateInfo){VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO, NULL, 0, i, 1, &priority};
    REQUIRE_OK(VULKAN(vkCreateInstance)(&instance_info, NULL, &instance));
    REQUIRE_OK(VULKAN(vkEnumeratePhysicalDevices)(instance, &(uint32_t){1}, &physical_device));
    REQUIRE_OK(VULKAN(vkCreateDevice)(physical_device, &info, NULL, &device));
    return device;
}

VkBuffer create_vulkan_buffer(VkDevice device, uint32_t families, VkDeviceMemory *memory)
{
    const VkBufferCreateInfo info = {VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO,
                                     .size = 64 * KIB,
                                     .usage = VK_BUFFER_USAGE_TRANSFER_SRC_BIT | VK_BUFFER_USAGE_TRANSFER_DST_BIT,
                                     .sharingMode =
                                         families > 1 ? VK_SHARING_MODE_CONCURRENT : VK_SHARING_MODE_EXCLUSIVE,
                                     .queueFamilyIndexCount = families,
                                     .pQueueFamilyIndices = (uint32_t[MAX_FAMILIES]){0, 1}};
    const VkMemoryAllocateInfo allocation = {VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, .allocationSize = MIB};
    VkBuffer buffer;

    REQUIRE_OK(VULKAN(vkCreateBuffer)(device, &info, NULL, &buffer));
    REQUIRE_OK(VULKAN(vkAllocateMemory)(device, &allocation, NULL, memory));
    REQUIRE_OK(VULKAN(vkBindBufferMemory)(device, buffer, *memory, 0));
    return buffer;
}
