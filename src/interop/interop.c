/* The exports behind include/triptych. */
#include "base/log.h"
#include "base/module.h"
#include "dxgi/frame/frame.h"
#include "gpu/native.h"
#include "interop/faces.h"

#include <triptych/vulkan.h>

static struct gpu_objects find_gpu_objects(IUnknown *unknown)
{
    static struct gpu_objects (*const faces[])(struct com_object *) = {d3d8_gpu_objects, d3d11_gpu_objects,
                                                                       d3d12_gpu_objects};
    struct com_object *object = com_from_unknown(unknown);
    struct gpu_objects found = {0};

    for (size_t i = 0; object && i < COUNT_OF(faces) && !found.device && !found.image; i++)
        found = faces[i](object);
    if (object)
        com_release(object);
    return found;
}

static HRESULT refuse_call(HRESULT result, const char *sentence)
{
    log_warning("%s", sentence);
    return result;
}

static const char not_a_device[] = "The object that triptych/vulkan.h was given is no device of Triptych's.";
static const char too_small[] = "The struct that triptych/vulkan.h was given is NULL, or its size is not set.";

ENTRY_POINT HRESULT WINAPI triptych_capture_next_frame(const char *name)
{
    if (name && frame_capture_next(name))
        return S_OK;
    return refuse_call(E_INVALIDARG, "TriptychCaptureNextFrame: the name cannot be that of a file.");
}

ENTRY_POINT HRESULT WINAPI triptych_get_vulkan_device(IUnknown *device, TriptychVulkanDevice *result)
{
    struct gpu_device *gpu = find_gpu_objects(device).device;

    if (!result || result->size < sizeof(*result))
        return refuse_call(E_INVALIDARG, too_small);
    if (!gpu)
        return refuse_call(E_NOINTERFACE, not_a_device);

    const struct gpu_shared_device *driver = gpu_device_shared(gpu);
    *result = (TriptychVulkanDevice){
        .size = sizeof(*result),
        .queue_family = driver->queues[GPU_QUEUE_GRAPHICS].family,
        .get_instance_proc_addr = vkGetInstanceProcAddr,
        .instance = driver->instance,
        .physical_device = driver->physical_device,
        .device = driver->device,
        .queue = driver->queues[GPU_QUEUE_GRAPHICS].handle,
    };
    return S_OK;
}

ENTRY_POINT HRESULT WINAPI triptych_get_vulkan_image(IUnknown *texture, TriptychVulkanImage *result)
{
    struct gpu_image *image = find_gpu_objects(texture).image;

    if (!result || result->size < sizeof(*result))
        return refuse_call(E_INVALIDARG, too_small);
    if (!image || !image->handle)
        return refuse_call(E_NOINTERFACE, "TriptychGetVulkanImage: the object is no texture with one Vulkan image.");
    *result = (TriptychVulkanImage){
        .size = sizeof(*result),
        .format = image->vulkan_format,
        .image = image->handle,
        .layout = gpu_export_image(image),
        .aspects = image->aspects,
        .type = image->desc.type,
        .extent = image->desc.extent,
        .mips = image->desc.mips,
        .layers = image->desc.layers,
        .samples = image->desc.samples,
    };
    return S_OK;
}

static HRESULT on_device(IUnknown *device, void (*act)(struct gpu_device *))
{
    struct gpu_device *gpu = find_gpu_objects(device).device;

    if (!gpu)
        return refuse_call(E_NOINTERFACE, not_a_device);
    act(gpu);
    return S_OK;
}

ENTRY_POINT HRESULT WINAPI triptych_lock_vulkan_queue(IUnknown *device)
{
    return on_device(device, gpu_lock_queue);
}

ENTRY_POINT HRESULT WINAPI triptych_unlock_vulkan_queue(IUnknown *device)
{
    return on_device(device, gpu_unlock_queue);
}
