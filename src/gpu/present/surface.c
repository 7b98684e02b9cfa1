#include "gpu/present/surface.h"

#include "gpu/core.h"

#include <string.h>

#ifdef _WIN32
#include <windows.h>
#endif

enum { MAX_FORMATS = 128, MAX_MODES = 16 };

/* Acquiring has a timeout, since a hidden window may never release an image. */
static const uint64_t ACQUIRE_TIMEOUT_NANOSECONDS = 1000000000;

/* The program may destroy its window while frames are queued. Wine crashes on a surface for a destroyed window. */
static bool window_exists(const struct surface *surface)
{
#ifdef _WIN32
    return IsWindow(surface->window);
#else
    return false;
#endif
}

static void create_handle(struct surface *surface)
{
#ifdef _WIN32
    const struct gpu_shared_device *shared = surface->device->shared;
    VkWin32SurfaceCreateInfoKHR info = {
        .sType = VK_STRUCTURE_TYPE_WIN32_SURFACE_CREATE_INFO_KHR,
        .hinstance = GetModuleHandleW(NULL),
        .hwnd = surface->window,
    };
    VkBool32 is_supported = false;

    if (!window_exists(surface) || !shared->has_surfaces || !shared->capabilities->extensions[GPU_SWAPCHAIN])
        return;
    VkResult result = vkCreateWin32SurfaceKHR(shared->instance, &info, NULL, &surface->handle);
    surface->is_lost = gpu_is_out_of_memory(result) || (result && surface->is_lost);
    if (result) {
        surface->handle = VK_NULL_HANDLE;
        return;
    }
    vkGetPhysicalDeviceSurfaceSupportKHR(shared->physical_device, shared->queues[GPU_QUEUE_GRAPHICS].family,
                                         surface->handle, &is_supported);
    if (!is_supported)
        surface_finish(surface);
#endif
}

void surface_init(struct surface *surface, struct gpu_device *device, void *window, bool is_deferred)
{
    surface->device = device;
    surface->window = window;
    surface->is_lost = is_deferred;
    if (is_deferred)
        return;
    create_handle(surface);
    if (window && !surface->handle)
        log_once(LOG_INFO, "Vulkan has no surface for the window, so frames are rendered but not shown.");
}

static void surface_drop_swapchain(struct surface *surface)
{
    struct gpu_device *device = surface->device;
    struct gpu_hardware_queue *queue = &device->shared->queues[GPU_QUEUE_GRAPHICS];

    if (!surface->swapchain)
        return;
    /* Only vkQueueWaitIdle() covers presents, but it blocks all submission, so the rendering is waited for first. */
    gpu_wait_for_point(device, &(struct gpu_point){.submissions[GPU_QUEUE_GRAPHICS] = queue->submitted});
    mutex_lock(&queue->lock);
    VkResult result = device->vk.vkQueueWaitIdle(queue->handle);
    mutex_unlock(&queue->lock);
    if (!gpu_check(device, result, "wait for the last frames") && surface->last_queue)
        gpu_queue_wait_idle(surface->last_queue);
    for (uint32_t i = 0; i < MAX_SURFACE_IMAGES; i++) {
        gpu_release(surface->images[i].target);
        device->vk.vkDestroySemaphore(device->handle, surface->images[i].drawn, NULL);
    }
    for (uint32_t i = 0; i < ACQUISITIONS; i++)
        device->vk.vkDestroySemaphore(device->handle, surface->acquisitions[i].semaphore, NULL);
    memset(surface->images, 0, sizeof(surface->images));
    memset(surface->acquisitions, 0, sizeof(surface->acquisitions));
    device->vk.vkDestroySwapchainKHR(device->handle, surface->swapchain, NULL);
    surface->swapchain = VK_NULL_HANDLE;
}

void surface_finish(struct surface *surface)
{
    surface_drop_swapchain(surface);
    if (surface->handle)
        vkDestroySurfaceKHR(surface->device->shared->instance, surface->handle, NULL);
    surface->handle = VK_NULL_HANDLE;
}

void surface_release_window(struct surface *surface)
{
    surface->is_lost |= surface->handle != VK_NULL_HANDLE;
    surface_finish(surface);
}

DXGI_FORMAT surface_choose_format(const struct surface *surface, VkColorSpaceKHR colour_space, DXGI_FORMAT own)
{
    const DXGI_FORMAT wanted[] = {
        own == DXGI_FORMAT_R16G16B16A16_FLOAT && colour_space == VK_COLOR_SPACE_SRGB_NONLINEAR_KHR ? 0 : own,
        colour_space == VK_COLOR_SPACE_SRGB_NONLINEAR_KHR ? DXGI_FORMAT_B8G8R8A8_UNORM : 0,
        colour_space == VK_COLOR_SPACE_SRGB_NONLINEAR_KHR ? DXGI_FORMAT_R8G8B8A8_UNORM : 0,
        DXGI_FORMAT_R10G10B10A2_UNORM,
        DXGI_FORMAT_R16G16B16A16_FLOAT,
    };
    const struct gpu_shared_device *shared = surface->device->shared;
    VkSurfaceFormatKHR formats[MAX_FORMATS];
    uint32_t count = MAX_FORMATS;

    if (!surface->handle ||
        vkGetPhysicalDeviceSurfaceFormatsKHR(shared->physical_device, surface->handle, &count, formats) < 0)
        return DXGI_FORMAT_UNKNOWN;
    for (size_t choice = 0; choice < COUNT_OF(wanted); choice++) {
        for (uint32_t i = 0; wanted[choice] && i < count; i++) {
            if (formats[i].colorSpace == colour_space &&
                formats[i].format == shared->capabilities->formats[wanted[choice]].format)
                return wanted[choice];
        }
    }
    return DXGI_FORMAT_UNKNOWN;
}

bool surface_supports(const struct surface *surface, VkColorSpaceKHR colour_space)
{
    return colour_space == VK_COLOR_SPACE_SRGB_NONLINEAR_KHR ||
           surface_choose_format(surface, colour_space, DXGI_FORMAT_UNKNOWN);
}

static VkPresentModeKHR choose_mode(const struct surface *surface)
{
    VkPresentModeKHR best = surface->config.tearing ? VK_PRESENT_MODE_IMMEDIATE_KHR : VK_PRESENT_MODE_MAILBOX_KHR;
    VkPresentModeKHR modes[MAX_MODES], chosen = VK_PRESENT_MODE_FIFO_KHR;
    uint32_t count = MAX_MODES;

    if (surface->config.interval || vkGetPhysicalDeviceSurfacePresentModesKHR(surface->device->shared->physical_device,
                                                                              surface->handle, &count, modes) < 0)
        return chosen;
    for (uint32_t i = 0; i < count && chosen != best; i++) {
        if (modes[i] == VK_PRESENT_MODE_IMMEDIATE_KHR || modes[i] == VK_PRESENT_MODE_MAILBOX_KHR)
            chosen = modes[i];
    }
    return chosen;
}

static bool create_semaphore(struct gpu_device *device, VkSemaphore *semaphore)
{
    VkSemaphoreCreateInfo info = {.sType = VK_STRUCTURE_TYPE_SEMAPHORE_CREATE_INFO};

    return gpu_check(device, device->vk.vkCreateSemaphore(device->handle, &info, NULL, semaphore),
                     "create a semaphore");
}

static bool wrap_images(struct surface *surface, DXGI_FORMAT format, VkExtent2D extent)
{
    struct gpu_device *device = surface->device;
    struct gpu_image_desc desc = {
        VK_IMAGE_TYPE_2D, format, {extent.width, extent.height, 1}, 1, 1, 1, .uses = GPU_USE_COLOUR_TARGET};
    struct gpu_view_desc target = {
        .use = GPU_USE_COLOUR_TARGET, .dimension = SHADER_2D, .format = format, .mip_count = 1, .layer_count = 1};
    VkImage handles[MAX_SURFACE_IMAGES];

    surface->image_count = MAX_SURFACE_IMAGES;
    surface->next_acquisition = 0;
    if (device->vk.vkGetSwapchainImagesKHR(device->handle, surface->swapchain, &surface->image_count, handles))
        return false;
    for (uint32_t i = 0; i < surface->image_count; i++) {
        target.image = gpu_image_wrap(device, &desc, handles[i]);
        if (target.image)
            gpu_view_create(device, &target, &surface->images[i].target);
        gpu_release(target.image);
        if (!surface->images[i].target || !create_semaphore(device, &surface->images[i].drawn))
            return false;
    }
    for (uint32_t i = 0; i < ACQUISITIONS; i++) {
        if (!create_semaphore(device, &surface->acquisitions[i].semaphore))
            return false;
    }
    return true;
}

static VkExtent2D window_extent(const struct surface *surface, const VkSurfaceCapabilitiesKHR *limits)
{
    VkExtent2D extent = limits->currentExtent;

#ifdef _WIN32
    RECT client;
    if (extent.width == UINT32_MAX && GetClientRect(surface->window, &client))
        extent = (VkExtent2D){client.right, client.bottom};
#endif
    return extent.width == UINT32_MAX ? (VkExtent2D){0} : extent;
}

static VkResult create_swapchain(struct surface *surface)
{
    struct gpu_device *device = surface->device;
    VkSurfaceCapabilitiesKHR limits;
    VkResult result =
        vkGetPhysicalDeviceSurfaceCapabilitiesKHR(device->shared->physical_device, surface->handle, &limits);

    if (result)
        return result;
    surface->colour_space = surface_supports(surface, surface->config.colour_space) ? surface->config.colour_space
                                                                                    : VK_COLOR_SPACE_SRGB_NONLINEAR_KHR;
    /* On a GPU a draw is as fast as a copy, and transfer usage may cost the image its compression. */
    surface->has_transfer_usage = gpu_runs_on_cpu(device->capabilities) &&
                                  limits.supportedUsageFlags & VK_IMAGE_USAGE_TRANSFER_DST_BIT &&
                                  limits.supportedCompositeAlpha & VK_COMPOSITE_ALPHA_OPAQUE_BIT_KHR;
    DXGI_FORMAT format = surface_choose_format(surface, surface->colour_space, surface->config.format);
    VkSwapchainCreateInfoKHR info = {
        .sType = VK_STRUCTURE_TYPE_SWAPCHAIN_CREATE_INFO_KHR,
        .surface = surface->handle,
        .minImageCount = MIN(MAX(limits.minImageCount, 3), limits.maxImageCount ? limits.maxImageCount : UINT32_MAX),
        .imageFormat = device->capabilities->formats[format].format,
        .imageColorSpace = surface->colour_space,
        .imageExtent = window_extent(surface, &limits),
        .imageArrayLayers = 1,
        .imageUsage =
            VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | (surface->has_transfer_usage ? VK_IMAGE_USAGE_TRANSFER_DST_BIT : 0),
        .preTransform = limits.currentTransform,
        .compositeAlpha =
            limits.supportedCompositeAlpha & -limits.supportedCompositeAlpha, /* the lowest bit: opaque, if supported */
        .presentMode = choose_mode(surface),
        .clipped = true,
    };
    if (!format || !info.imageExtent.width || !info.imageExtent.height)
        return VK_NOT_READY;

    log_debug("%d is the Vulkan present mode of a new swap chain.", info.presentMode);
    result = device->vk.vkCreateSwapchainKHR(device->handle, &info, NULL, &surface->swapchain);
    if (result) {
        surface->swapchain = VK_NULL_HANDLE;
        log_once(LOG_WARNING, "Vulkan could not create a swap chain (VkResult %d), so frames are not shown.", result);
    } else if (!wrap_images(surface, format, info.imageExtent)) {
        surface_drop_swapchain(surface);
        result = VK_ERROR_OUT_OF_HOST_MEMORY;
    }
    return result;
}

static VkResult try_acquire(struct surface *surface, uint32_t *index)
{
    struct gpu_device *device = surface->device;

    if (surface->is_stale)
        surface_drop_swapchain(surface);
    surface->is_stale = false;
    VkResult result = surface->swapchain ? VK_SUCCESS : create_swapchain(surface);
    if (result)
        return result;

    const struct acquisition *next = &surface->acquisitions[surface->next_acquisition];
    if (next->queue)
        gpu_queue_wait(next->queue, next->serial);
    return device->vk.vkAcquireNextImageKHR(device->handle, surface->swapchain, ACQUIRE_TIMEOUT_NANOSECONDS,
                                            next->semaphore, VK_NULL_HANDLE, index);
}

struct surface_image *surface_acquire(struct surface *surface, const struct surface_config *config,
                                      struct acquisition **acquired)
{
    surface->is_stale |= memcmp(config, &surface->config, sizeof(*config)) != 0;
    surface->config = *config;
    for (unsigned attempt = 0; attempt < 2 && !gpu_device_is_lost(surface->device) && window_exists(surface);
         attempt++) {
        if (surface->is_lost)
            create_handle(surface);
        if (!surface->handle)
            break;

        uint32_t index = 0;
        VkResult result = try_acquire(surface, &index);
        surface->is_stale = result != VK_SUCCESS && result != VK_TIMEOUT;
        if (result == VK_SUCCESS || result == VK_SUBOPTIMAL_KHR) {
            *acquired = &surface->acquisitions[surface->next_acquisition];
            surface->next_acquisition = (surface->next_acquisition + 1) % ACQUISITIONS;
            return &surface->images[index];
        }
        if (result == VK_ERROR_SURFACE_LOST_KHR) {
            surface_release_window(surface);
        } else if (result != VK_ERROR_OUT_OF_DATE_KHR) {
            if (result == VK_ERROR_DEVICE_LOST)
                gpu_check(surface->device, result, "acquire an image");
            break;
        }
    }
    return NULL;
}

void surface_present(struct surface *surface, const struct surface_image *image)
{
    struct gpu_device *device = surface->device;
    struct gpu_hardware_queue *queue = &device->shared->queues[GPU_QUEUE_GRAPHICS];
    VkPresentInfoKHR info = {
        .sType = VK_STRUCTURE_TYPE_PRESENT_INFO_KHR,
        .waitSemaphoreCount = 1,
        .pWaitSemaphores = &image->drawn,
        .swapchainCount = 1,
        .pSwapchains = &surface->swapchain,
        .pImageIndices = &(uint32_t){image - surface->images},
    };

    if (gpu_device_is_lost(device))
        return;
    mutex_lock(&queue->lock);
    VkResult result = device->vk.vkQueuePresentKHR(queue->handle, &info);
    mutex_unlock(&queue->lock);
    surface->is_stale |= result != VK_SUCCESS;
    if (result == VK_ERROR_DEVICE_LOST)
        gpu_check(device, result, "present");
}
