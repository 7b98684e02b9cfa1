/* A presenter shows images in a window. Without a Vulkan surface it shows nothing, and everything else still works. */
#pragma once

#include "base/picture.h"
#include "gpu/resource/view.h"

struct gpu_presenter;

/* `window` is an HWND, or NULL. A window may have several presenters; the one that presented last owns its surface. */
struct gpu_presenter *gpu_presenter_create(struct gpu_device *device, void *window);
/* Waits until its queued presents have been submitted, and then releases the window. */
void gpu_presenter_destroy(struct gpu_presenter *presenter);
/* Call it before the first present. A CPU driver compiles at the first draw, which would delay that frame by 100 ms. */
void gpu_presenter_warm_up(struct gpu_presenter *presenter, struct gpu_view *view);

enum { GPU_GAMMA_POINTS = 256 };

struct gpu_gamma {
    float points[GPU_GAMMA_POINTS][4]; /* red, green, blue and an unused word */
};

enum { GPU_OVERLAY_WIDTH = 256, GPU_OVERLAY_HEIGHT = 96 };
/* Palette indices. shaders/present.frag has the colours. */
enum gpu_overlay_colour { GPU_OVERLAY_NONE, GPU_OVERLAY_BACKDROP, GPU_OVERLAY_TEXT, GPU_OVERLAY_GOOD, GPU_OVERLAY_BAD };

struct gpu_overlay {
    uint8_t pixels[GPU_OVERLAY_HEIGHT][GPU_OVERLAY_WIDTH];
};

/* Each applies from the next present on. */
void gpu_presenter_set_gamma(struct gpu_presenter *presenter, const struct gpu_gamma *gamma); /* NULL for none */
void gpu_presenter_set_overlay(struct gpu_presenter *presenter, const struct gpu_overlay *overlay);
void gpu_presenter_set_hdr_metadata(struct gpu_presenter *presenter, const VkHdrMetadataEXT *metadata);
bool gpu_presenter_supports(struct gpu_presenter *presenter, VkColorSpaceKHR colour_space);

enum gpu_scaling { GPU_SCALE_STRETCH, GPU_SCALE_NONE, GPU_SCALE_KEEP_ASPECT };

/* Receives a frame at the back buffer's size, in 8-bit sRGB, without the gamma ramp and the overlay. */
struct gpu_capture {
    /*
     * Called once, in the thread that presents. `picture` is only valid during the call, and has no texels on failure.
     */
    void (*done)(struct gpu_capture *capture, const struct picture *picture);
};

struct gpu_present {
    struct gpu_presenter *presenter;
    /* A 2D SRV, multisampled or not. Its values are shown unconverted, so it should not be an sRGB view. */
    struct gpu_view *view;
    VkRect2D source, destination; /* empty means the whole image, or the whole window */
    enum gpu_scaling scaling;
    VkColorSpaceKHR colour_space;
    uint32_t interval;           /* the sync interval; 0 does not wait for a vertical blank */
    bool tearing;                /* with an interval of 0, prefer immediate mode to mailbox */
    struct gpu_capture *capture; /* optional */
};

/* For the thread that owns a submitter. */

struct gpu_submitter;

/* Announces a call of gpu_present_now(), perhaps from another thread. gpu_presenter_destroy() waits for that call. */
void gpu_presenter_announce(struct gpu_presenter *presenter);
/* Presents, and submits `serial` even if nothing can be shown. The submitter must have no unsubmitted work. */
void gpu_present_now(const struct gpu_present *present, struct gpu_submitter *submitter, uint64_t serial);
