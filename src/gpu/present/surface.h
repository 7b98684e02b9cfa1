/* A window's surface and its Vulkan swap chain. The presenter's lock guards it. */
#pragma once

#include "gpu/resource/view.h"

/* The repeats of one frame each need an acquisition, since none is free before the last has been submitted. */
enum { MOST_SURFACE_IMAGES = 16, LONGEST_INTERVAL = 4, ACQUISITIONS = 2 * LONGEST_INTERVAL };

struct surface_wishes {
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
    bool takes_copies; /* its images may be copied to */
    struct surface_wishes wishes;
    VkColorSpaceKHR colour_space; /* the one that it got */
    bool is_stale, is_lost;       /* the latter until a new `handle` has been made */
    struct gpu_queue *last_queue;

    uint32_t image_count;
    struct surface_image images[MOST_SURFACE_IMAGES];
    struct acquisition {
        VkSemaphore semaphore;
        struct gpu_queue *queue; /* the semaphore is free again when this has reached `serial` */
        uint64_t serial;
    } acquisitions[ACQUISITIONS];
    uint32_t next_acquisition;
};

/* One that `waits`, or has been given up, gets its handle at the next acquisition. */
void surface_init(struct surface *surface, struct gpu_device *device, void *window, bool waits);
void surface_finish(struct surface *surface);
void surface_give_up(struct surface *surface);
/* The best format in a colour space, or DXGI_FORMAT_UNKNOWN. The back buffer's own comes first. */
DXGI_FORMAT surface_choose_format(const struct surface *surface, VkColorSpaceKHR colour_space, DXGI_FORMAT own);
bool surface_supports(const struct surface *surface, VkColorSpaceKHR colour_space);

/* NULL if nothing can be shown now. Otherwise the caller submits work that waits for `*acquired` and signals `drawn`.
 */
struct surface_image *surface_acquire(struct surface *surface, const struct surface_wishes *wishes,
                                      struct acquisition **acquired);
void surface_present(struct surface *surface, const struct surface_image *image);
