/* Proves that the checks which every other test relies on are switched on. */
#include "harness/windows.h"

#include <stdlib.h>
#include <vulkan/vulkan_core.h>

#define VULKAN(function) ((PFN_##function)(void *)GetProcAddress(LoadLibraryA("vulkan-1.dll"), #function))

static VkDevice create_device(VkInstance instance)
{
    const VkDeviceQueueCreateInfo queue = {VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO, .queueCount = 1,
                                           .pQueuePriorities = &(float){1}};
    const VkDeviceCreateInfo info = {VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO, .queueCreateInfoCount = 1,
                                     .pQueueCreateInfos = &queue};
    VkPhysicalDevice physical_device;
    VkDevice device;

    REQUIRE_OK(VULKAN(vkEnumeratePhysicalDevices)(instance, &(uint32_t){1}, &physical_device));
    REQUIRE_OK(VULKAN(vkCreateDevice)(physical_device, &info, NULL, &device));
    return device;
}

static VkBuffer create_buffer(VkDevice device)
{
    const VkBufferCreateInfo info = {VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO, .size = 256,
                                     .usage = VK_BUFFER_USAGE_TRANSFER_DST_BIT};
    const VkMemoryAllocateInfo allocation = {VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, .allocationSize = MIB};
    VkDeviceMemory memory;
    VkBuffer buffer;

    REQUIRE_OK(VULKAN(vkCreateBuffer)(device, &info, NULL, &buffer));
    REQUIRE_OK(VULKAN(vkAllocateMemory)(device, &allocation, NULL, &memory));
    REQUIRE_OK(VULKAN(vkBindBufferMemory)(device, buffer, memory, 0));
    return buffer;
}

TEST(a_missing_barrier_is_reported, .alone = true, .x86 = true, .expected_message = "SYNC-HAZARD-WRITE-AFTER-WRITE")
{
    const VkApplicationInfo application = {VK_STRUCTURE_TYPE_APPLICATION_INFO, .apiVersion = VK_API_VERSION_1_3};
    const VkInstanceCreateInfo info = {VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO, .pApplicationInfo = &application};
    const VkCommandPoolCreateInfo pool = {.sType = VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO};
    const VkCommandBufferBeginInfo begin = {.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO};
    VkCommandBufferAllocateInfo allocation = {VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO, .commandBufferCount = 1};
    VkCommandBuffer commands;
    VkInstance instance;

    REQUIRE_OK(VULKAN(vkCreateInstance)(&info, NULL, &instance));
    VkDevice device = create_device(instance);
    VkBuffer buffer = create_buffer(device);
    REQUIRE_OK(VULKAN(vkCreateCommandPool)(device, &pool, NULL, &allocation.commandPool));
    REQUIRE_OK(VULKAN(vkAllocateCommandBuffers)(device, &allocation, &commands));
    REQUIRE_OK(VULKAN(vkBeginCommandBuffer)(commands, &begin));
    VULKAN(vkCmdFillBuffer)(commands, buffer, 0, 256, 1);
    VULKAN(vkCmdFillBuffer)(commands, buffer, 0, 256, 2);
    /* An unaligned offset, for the runner's self-test: see check_second_error() in tools/devtools/programs.py. */
    if (getenv("TEST_SECOND_ERROR"))
        VULKAN(vkCmdFillBuffer)(commands, create_buffer(device), 2, 4, 3);
}

TEST(the_shim_loads_the_core_on_first_call, .alone = true, .x86 = true)
{
    HRESULT(WINAPI * declare)(void);

    declare = (void *)GetProcAddress(LoadLibraryA("dxgi.dll"), "DXGIDeclareAdapterRemovalSupport");
    REQUIRE(declare);
    CHECK(!GetModuleHandleA("triptych.dll"));
    declare();
    CHECK(GetModuleHandleA("triptych.dll"));
}
