#include "layer/loader.h"

#include <stdbool.h>
#include <string.h>
#include <vulkan/vk_layer.h>

static PFN_vkGetInstanceProcAddr next_instance_function;
static PFN_vkGetDeviceProcAddr next_device_function;

/* Finds the loader's link info in a pNext chain. The instance and device versions of the struct start alike. */
static void *find_link(const void *chain, VkStructureType type)
{
    VkLayerInstanceCreateInfo *info = (VkLayerInstanceCreateInfo *)chain;

    while (info->sType != type || info->function != VK_LAYER_LINK_INFO)
        info = (VkLayerInstanceCreateInfo *)info->pNext;
    return info;
}

static VkResult create_instance(const VkInstanceCreateInfo *info, const VkAllocationCallbacks *allocator,
                                VkInstance *instance)
{
    VkLayerInstanceCreateInfo *link = find_link(info->pNext, VK_STRUCTURE_TYPE_LOADER_INSTANCE_CREATE_INFO);

    layer_start();
    next_instance_function = link->u.pLayerInfo->pfnNextGetInstanceProcAddr;
    link->u.pLayerInfo = link->u.pLayerInfo->pNext;
    return ((PFN_vkCreateInstance)next_instance_function(NULL, "vkCreateInstance"))(info, allocator, instance);
}

static VkResult create_device(VkPhysicalDevice physical, const VkDeviceCreateInfo *info,
                              const VkAllocationCallbacks *allocator, VkDevice *device)
{
    VkLayerDeviceCreateInfo *link = find_link(info->pNext, VK_STRUCTURE_TYPE_LOADER_DEVICE_CREATE_INFO);
    PFN_vkVoidFunction create =
        layer_replace("vkCreateDevice", link->u.pLayerInfo->pfnNextGetInstanceProcAddr(NULL, "vkCreateDevice"));
    VkResult result = layer_allow_device();

    next_device_function = link->u.pLayerInfo->pfnNextGetDeviceProcAddr;
    link->u.pLayerInfo = link->u.pLayerInfo->pNext;
    result = result ? result : ((PFN_vkCreateDevice)create)(physical, info, allocator, device);
    if (!result)
        layer_adopt_device(*device, next_device_function);
    return result;
}

static PFN_vkVoidFunction device_function(VkDevice device, const char *name)
{
    if (!strcmp(name, "vkGetDeviceProcAddr"))
        return (PFN_vkVoidFunction)device_function;
    return layer_replace(name, next_device_function(device, name));
}

static PFN_vkVoidFunction instance_function(VkInstance instance, const char *name)
{
    if (!strcmp(name, "vkCreateInstance"))
        return (PFN_vkVoidFunction)create_instance;
    if (!strcmp(name, "vkCreateDevice"))
        return (PFN_vkVoidFunction)create_device;
    if (!strcmp(name, "vkGetInstanceProcAddr"))
        return (PFN_vkVoidFunction)instance_function;

    PFN_vkVoidFunction theirs = next_instance_function ? next_instance_function(instance, name) : NULL;
    bool is_of_instance = strstr(name, "PhysicalDevice") || strstr(name, "Surface") || strstr(name, "Enumerate");
    return is_of_instance ? layer_replace(name, theirs) : theirs;
}

VkResult vkNegotiateLoaderLayerInterfaceVersion(VkNegotiateLayerInterface *versions)
{
    versions->loaderLayerInterfaceVersion = 2;
    versions->pfnGetInstanceProcAddr = instance_function;
    versions->pfnGetDeviceProcAddr = device_function;
    return VK_SUCCESS;
}
