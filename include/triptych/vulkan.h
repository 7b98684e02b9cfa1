/*
 * The Vulkan objects behind a device or a texture of Direct3D 8, 10, 11 or 12. They stay Triptych's, and last as long
 * as the Direct3D object, or until Direct3D 8's Reset follows the loss of the GPU. An object that is of another kind,
 * or not Triptych's, gives E_NOINTERFACE.
 *
 * Set `size` to that of the struct before each call. Later releases add members only at the end.
 */
#ifndef TRIPTYCH_VULKAN_H
#define TRIPTYCH_VULKAN_H

#include "triptych.h"

#include <unknwn.h>
#include <vulkan/vulkan_core.h>

typedef struct TriptychVulkanDevice {
    uint32_t size;
    uint32_t queue_family;
    PFN_vkGetInstanceProcAddr get_instance_proc_addr;
    VkInstance instance;
    VkPhysicalDevice physical_device;
    VkDevice device;
    VkQueue queue; /* the device's graphics queue; see TriptychLockVulkanQueue() */
} TriptychVulkanDevice;

typedef struct TriptychVulkanImage {
    uint32_t size;
    VkFormat format;
    VkImage image;
    VkImageLayout
        layout; /* which it has while the queue is locked, and must have again after the program's own commands */
    VkImageAspectFlags aspects;
    VkImageType type;
    VkExtent3D extent;
    uint32_t mips, layers, samples;
} TriptychVulkanImage;

static inline HRESULT TriptychGetVulkanDevice(IUnknown *device, TriptychVulkanDevice *result)
{
    typedef HRESULT(WINAPI * Function)(IUnknown *, TriptychVulkanDevice *);
    Function function = (Function)TriptychFind("triptych_get_vulkan_device");

    return function ? function(device, result) : E_NOTIMPL;
}

/*
 * The image can be copied from and to. A texture that the CPU maps and a video texture have none. In Direct3D 8, only
 * textures of the default pool have one, and no surface does.
 */
static inline HRESULT TriptychGetVulkanImage(IUnknown *texture, TriptychVulkanImage *result)
{
    typedef HRESULT(WINAPI * Function)(IUnknown *, TriptychVulkanImage *);
    Function function = (Function)TriptychFind("triptych_get_vulkan_image");

    return function ? function(texture, result) : E_NOTIMPL;
}

/*
 * Submit to the queue only between these two, and make no Direct3D call there. Direct3D's work reaches the queue some
 * time after it is given, so first wait for the work that yours depends on, with a fence, a query or a lock. What
 * Direct3D submits to other Vulkan queues is ordered with yours as if it ran on this one.
 */
static inline HRESULT TriptychLockVulkanQueue(IUnknown *device)
{
    typedef HRESULT(WINAPI * Function)(IUnknown *);
    Function function = (Function)TriptychFind("triptych_lock_vulkan_queue");

    return function ? function(device) : E_NOTIMPL;
}

static inline HRESULT TriptychUnlockVulkanQueue(IUnknown *device)
{
    typedef HRESULT(WINAPI * Function)(IUnknown *);
    Function function = (Function)TriptychFind("triptych_unlock_vulkan_queue");

    return function ? function(device) : E_NOTIMPL;
}

#endif
