/* The parts of adapter/ that call Vulkan. Private to adapter/. */
#pragma once

#include "adapter/adapter.h"

struct vulkan_instance {
    VkInstance handle;
    bool has_surfaces, has_debug_utils;
};

/* Written once, before there is any adapter. */
extern struct vulkan_instance vulkan_instance;

/* Loads Vulkan and fills `vulkan_instance`. If that fails, it appends the reason. */
bool vulkan_create_instance(struct text *problem);

/* Bracket Vulkan calls that may re-enter us through DXGI. They take a lock; see adapter_is_calling_vulkan(). */
void vulkan_enter(void);
void vulkan_leave(void);

/* Whether an extension is in a list, and not hidden by the settings. */
bool vulkan_offers(const VkExtensionProperties *extensions, uint32_t count, const char *name);

extern const char *const vulkan_extension_names[GPU_EXTENSION_COUNT];

bool vulkan_read_capabilities(VkPhysicalDevice physical_device, struct gpu_capabilities *capabilities);
/* Links the feature structs of a copy of the capabilities into a pNext chain, and returns its head. */
void *vulkan_chain_features(struct gpu_capabilities *copy);

/* functions.c: loads the functions that the core calls, and leaves the rest of the table alone. */
void vulkan_load_functions(struct VolkDeviceTable *table, VkDevice device);

/* queues.c */

/* Fills in the families of `shared->queues`. Returns the mask of the kinds that the device gets. */
uint32_t vulkan_choose_queues(struct gpu_shared_device *shared);
/* Returns the number of `infos`. */
uint32_t vulkan_describe_queues(const struct gpu_shared_device *shared, uint32_t kinds,
                                VkDeviceQueueCreateInfo infos[GPU_QUEUE_KIND_COUNT]);
/* Once the VkDevice exists. Call vulkan_close_queues() even if this fails. */
VkResult vulkan_open_queues(struct gpu_shared_device *shared, uint32_t kinds);
void vulkan_close_queues(struct gpu_shared_device *shared);
