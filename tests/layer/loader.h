/*
 * What a layer owes Vulkan's loader. Each of our layers links loader.c, and defines these. All devices are on one
 * driver, so they have the same functions.
 */
#pragma once

#include <vulkan/vulkan_core.h>

void layer_start(void);            /* before each instance is created */
VkResult layer_allow_device(void); /* an error fails its creation */
void layer_adopt_device(VkDevice device, PFN_vkGetDeviceProcAddr next);
/* The function to hand out for `name`. `theirs` is the driver's, and may be NULL. */
PFN_vkVoidFunction layer_replace(const char *name, PFN_vkVoidFunction theirs);
