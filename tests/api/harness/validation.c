/* Proves that the checks which every other test relies on are switched on. */
#include "api/harness/vulkan.h"

#include <stdlib.h>

TEST(a_missing_barrier_is_reported, .alone = true, .x86 = true, .expected_message = "SYNC-HAZARD-WRITE-AFTER-WRITE")
{
    const VkCommandPoolCreateInfo pool = {.sType = VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO};
    const VkCommandBufferBeginInfo begin = {.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO};
    VkCommandBufferAllocateInfo allocation = {VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO, .commandBufferCount = 1};
    VkCommandBuffer commands;
    VkDeviceMemory memory;

    VkDevice device = create_vulkan_device(1);
    VkBuffer buffer = create_vulkan_buffer(device, 1, &memory);
    REQUIRE_OK(VULKAN(vkCreateCommandPool)(device, &pool, NULL, &allocation.commandPool));
    REQUIRE_OK(VULKAN(vkAllocateCommandBuffers)(device, &allocation, &commands));
    REQUIRE_OK(VULKAN(vkBeginCommandBuffer)(commands, &begin));
    VULKAN(vkCmdFillBuffer)(commands, buffer, 0, 256, 1);
    VULKAN(vkCmdFillBuffer)(commands, buffer, 0, 256, 2);
    /* An unaligned offset, for the runner's self-test: see check_second_error() in tools/devtools/programs.py. */
    if (getenv("TEST_SECOND_ERROR"))
        VULKAN(vkCmdFillBuffer)(commands, create_vulkan_buffer(device, 1, &memory), 2, 4, 3);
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
