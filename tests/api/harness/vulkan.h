/* Plain Vulkan, for the tests of the layers that check our own. */
#pragma once

#include "harness/windows.h"

#include <vulkan/vulkan_core.h>

#define VULKAN(function) ((PFN_##function)(void *)GetProcAddress(LoadLibraryA("vulkan-1.dll"), #function))

VkDevice create_vulkan_device(uint32_t families); /* with one queue of each of the first ones */
/* Of 64 KiB, at the start of new memory. */
VkBuffer create_vulkan_buffer(VkDevice device, uint32_t families, VkDeviceMemory *memory);
