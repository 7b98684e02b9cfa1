/*
 * The interface to Vulkan's loader. Each of our layers links loader.c, and defines these callbacks. All devices use one
 * driver, so one set of function pointers serves them all.
 */
#pragma once

#include <vulkan/vulkan_core.h>

void layer_start(void);            /* before each instance is created */
VkResult layer_allow_device(void); /* an error fails vkCreateDevice */
void layer_adopt_device(VkDevice device, PFN_vkGetDeviceProcAddr next);
/* Returns the function to use for `name`. `theirs` is the next layer's or the driver's, and may be NULL. */
PFN_vkVoidFunction layer_replace(const char *name, PFN_vkVoidFunction theirs);
