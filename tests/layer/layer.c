/* A Vulkan layer for the tests, which fails calls and makes lavapipe look like other drivers: see control.h. */
#include "layer/layer.h"

#include <fcntl.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

static struct control uncontrolled;
struct control *control = &uncontrolled;

static PFN_vkGetInstanceProcAddr next_instance_function;
static PFN_vkGetDeviceProcAddr next_device_function;

static void map_control(void)
{
    int file = control == &uncontrolled ? open(CONTROL_FILE, O_RDWR) : -1;

    if (file < 0)
        return;

    void *mapped = mmap(NULL, sizeof(*control), PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
    if (mapped != MAP_FAILED)
        control = mapped;
    control->is_present = true;
    close(file);
    unlink(CONTROL_FILE); /* so that the next process does not take it for its own */
}

/* The loader's two structs for links begin alike. */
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

    map_control();
    driver_choose();
    next_instance_function = link->u.pLayerInfo->pfnNextGetInstanceProcAddr;
    link->u.pLayerInfo = link->u.pLayerInfo->pNext;
    return ((PFN_vkCreateInstance)next_instance_function(NULL, "vkCreateInstance"))(info, allocator, instance);
}

static VkResult create_device(VkPhysicalDevice physical, const VkDeviceCreateInfo *info,
                              const VkAllocationCallbacks *allocator, VkDevice *device)
{
    VkLayerDeviceCreateInfo *link = find_link(info->pNext, VK_STRUCTURE_TYPE_LOADER_DEVICE_CREATE_INFO);
    PFN_vkVoidFunction create = link->u.pLayerInfo->pfnNextGetInstanceProcAddr(NULL, "vkCreateDevice");
    VkResult result = fault_for(CALL_CreateDevice);

    next_device_function = link->u.pLayerInfo->pfnNextGetDeviceProcAddr;
    link->u.pLayerInfo = link->u.pLayerInfo->pNext;
    result = result ? result : ((PFN_vkCreateDevice)create)(physical, info, allocator, device);
    if (result)
        return result;
    faults_adopt_device(*device, next_device_function);
    driver_adopt_device(*device, next_device_function);
    return VK_SUCCESS;
}

static PFN_vkVoidFunction replace(const char *name, PFN_vkVoidFunction theirs)
{
    const struct hook *const parts[] = {fault_hooks, driver_hooks};

    for (size_t i = 0; theirs && i < COUNT_OF(parts); i++) {
        for (const struct hook *hook = parts[i]; hook->name; hook++) {
            if (strcmp(hook->name, name) != 0)
                continue;
            *hook->next = theirs;
            return hook->ours;
        }
    }
    return theirs;
}

static PFN_vkVoidFunction device_function(VkDevice device, const char *name)
{
    if (!strcmp(name, "vkGetDeviceProcAddr"))
        return (PFN_vkVoidFunction)device_function;
    return replace(name, next_device_function(device, name));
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
    return is_of_instance ? replace(name, theirs) : theirs;
}

VkResult vkNegotiateLoaderLayerInterfaceVersion(VkNegotiateLayerInterface *versions)
{
    versions->loaderLayerInterfaceVersion = 2;
    versions->pfnGetInstanceProcAddr = instance_function;
    versions->pfnGetDeviceProcAddr = device_function;
    return VK_SUCCESS;
}
