/* A presenter shows images in a window. Without a Vulkan surface it shows nothing, and everything else still works. */
#pragma once

#include "base/picture.h"
#include "gpu/resource/view.h"

struct gpu_presenter;

/* `window` is an HWND, or NULL. A window may have several presenters; the one that presented last owns its surface. */
struct gpu_presenter *gpu_presenter_create(struct gpu_device *device, void *window);
/* Waits for its presents to leave the recorder's worker, and then lets go of the window. */
void gpu_presenter_destroy(struct gpu_presenter *presenter);
/* Before the first present. A CPU driver compiles at the first draw, which would hold that frame back by 100 ms. */
void gpu_presenter_rehearse(struct gpu_presenter *presenter, struct gpu_view *view);

enum { GPU_GAMMA_POINTS = 256 };

struct gpu_gamma {
    float points[GPU_GAMMA_POINTS][4]; /* red, green, blue and an unused word */
};

enum { GPU_OVERLAY_WIDTH = 256, GPU_OVERLAY_HEIGHT = 96 };
/* shaders/present.frag has their colours. */
enum gpu_ink { GPU_INK_NONE, GPU_INK_BACKDROP, GPU_INK_TEXT, GPU_INK_GOOD, GPU_INK_BAD };

struct gpu_overlay {
    uint8_t inks[GPU_OVERLAY_HEIGHT][GPU_OVERLAY_WIDTH];
};

/* Each applies from the next present on. */
void gpu_presenter_set_gamma(struct gpu_presenter *presenter, const struct gpu_gamma *gamma); /* NULL for none */
void gpu_presenter_set_overlay(struct gpu_presenter *presenter, const struct gpu_overlay *overlay);
void gpu_presenter_set_hdr_metadata(struct gpu_presenter *presenter, const VkHdrMetadataEXT *metadata);
bool gpu_presenter_supports(struct gpu_presenter *presenter, VkColorSpaceKHR colour_space);

enum gpu_scaling { GPU_SCALE_STRETCH, GPU_SCALE_NONE, GPU_SCALE_KEEP_ASPECT };

/* Gets a frame at its own size, in eight bits of sRGB, without the gamma ramp and the overlay. */
struct gpu_capture {
    /* Called once, in the thread that presents. The picture is lent, and has no texels if it could not be had. */
    void (*done)(struct gpu_capture *capture, const struct picture *picture);
};

struct gpu_present {
    struct gpu_presenter *presenter;
    /* A sampled 2D view, multisampled or not. Its values are shown as they read, so it should not be an sRGB view. */
    struct gpu_view *view;
    VkRect2D source, destination; /* an empty one means all of the image, or of the window */
    enum gpu_scaling scaling;
    VkColorSpaceKHR colour_space;
    uint32_t interval;           /* vertical blanks to show it for; 0 does not wait for one */
    bool tearing;                /* with an interval of 0, prefer tearing to replacing the frame that waits */
    struct gpu_capture *capture; /* optional */
};

/* For whoever owns a stream. */

struct gpu_stream;

/* Says that gpu_present_now() will follow, perhaps in another thread. */
void gpu_presenter_expect(struct gpu_presenter *presenter);
/* Submits `serial` on the stream, whether or not anything could be shown. The stream has nothing else to submit. */
void gpu_present_now(const struct gpu_present *present, struct gpu_stream *stream, uint64_t serial);
