/* The Vulkan Memory Allocator, as we configure it. */
#pragma once

#define VMA_STATIC_VULKAN_FUNCTIONS 0
#define VMA_DYNAMIC_VULKAN_FUNCTIONS 1
#define VMA_STATS_STRING_ENABLED 0
#define VMA_VULKAN_VERSION 1003000
#define VMA_EXTERNAL_MEMORY_WIN32 0

#include <volk.h>

#include <vk_mem_alloc.h>
