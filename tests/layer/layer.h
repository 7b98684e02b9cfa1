/* Internals of the test layer. All devices use one driver, so one set of function pointers serves them all. */
#pragma once

#include "base/util.h"
#include "layer/control.h"

#include <vulkan/vk_layer.h>

/* A Vulkan function that the layer intercepts. `*next` receives the next layer's implementation. */
struct hook {
    const char *name;
    void *ours, **next;
};

#define HOOK(name) {"vk" #name, name, (void **)&next_##name},
/* Begins the definition of a replacement. */
#define REPLACE(result, name, ...) \
    static result (*next_##name)(__VA_ARGS__); \
    static result name(__VA_ARGS__)

#define UNWRAPPED(...) __VA_ARGS__

extern struct control *control;
extern const struct hook fault_hooks[], driver_hooks[], queue_hooks[],
    family_hooks[]; /* each ends with a zeroed entry */

/* layer.c: finds a struct in a pNext chain, or returns NULL. */
void *find_in(const void *chain, VkStructureType type);

/* faults.c: counts a call, and returns the error to inject, or VK_SUCCESS. */
VkResult fault_for(enum call call);
void faults_adopt_device(VkDevice device, PFN_vkGetDeviceProcAddr find);

/* driver.c */
void driver_choose(void);
void driver_adopt_device(VkDevice device, PFN_vkGetDeviceProcAddr find);
int driver_sampler_limit(void);

/* queues.c */
void queues_choose(void);
bool queues_are_simulated(void);
void queues_adopt_device(VkDevice device, PFN_vkGetDeviceProcAddr find);
void queues_stop(void); /* drops the work that is held, and waits for the rest */
