/* A window's surface and its Vulkan swap chain. The presenter's lock guards it. */
#pragma once

#include "gpu/resource/view.h"

/* Each repeat of a frame needs its own acquire semaphore, since none is free until the last repeat is submitted. */
enum { MAX_SURFACE_IMAGES = 16, MAX_INTERVAL = 4, ACQUISITIONS = 2 * MAX_INTERVAL };

struct surface_config {
    VkColorSpaceKHR colour_space;
    DXGI_FORMAT format;
    uint32_t interval; /* 0 or 1 */
    uint32_t tearing;
};

struct surface_image {
    struct gpu_view *target;
    VkSemaphore drawn;
};

struct surface {
    struct gpu_device *device;
    void *window;
    VkSurfaceKHR handle;
    VkSwapchainKHR swapchain;
    bool has_transfer_usage; /* its images have transfer usage */
    struct surface_config config;
    VkColorSpaceKHR colour_space; /* the swap chain's, which may differ from the requested one */
    bool is_stale, is_lost;       /* `is_lost` lasts until a new `handle` is created */
    struct gpu_queue *last_queue;

    uint32_t image_count;
    struct surface_image images[MAX_SURFACE_IMAGES];
    struct acquisition {
        VkSemaphore semaphore;
        struct gpu_queue *queue; /* the semaphore is free again when this has reached `serial` */
        uint64_t serial;
    } acquisitions[ACQUISITIONS];
    uint32_t next_acquisition;
};

/* With `is_deferred`, and after surface_release_window(), the VkSurfaceKHR is created at the next acquire. */
void surface_init(struct surface *surface, struct gpu_device *device, void *window, bool is_deferred);
void surface_finish(struct surface *surface);
void surface_release_window(struct surface *surface);
/*
 * The best surface format for a colour space, preferring the back buffer's own. DXGI_FORMAT_UNKNOWN if there is none.
 */
DXGI_FORMAT surface_choose_format(const struct surface *surface, VkColorSpaceKHR colour_space, DXGI_FORMAT own);
bool surface_supports(const struct surface *surface, VkColorSpaceKHR colour_space);

/*
 * NULL if nothing can be shown now. Otherwise the caller must submit work that waits for `*acquired` and signals
 * `drawn`.
 */
struct surface_image *surface_acquire(struct surface *surface, const struct surface_config *config,
                                      struct acquisition **acquired);
void surface_present(struct surface *surface, const struct surface_image *image);
