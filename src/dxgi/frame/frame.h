/*
 * The work around every present, in every API: the vsync override, the overlay, the log of frame times,
 * captures and the virtual clock. Frames are counted from 1, over all swap chains of the process. Thread-safe.
 */
#pragma once

#include "adapter/adapter.h"
#include "gpu/fence.h"
#include "gpu/present/presenter.h"

struct frame_source {
    const char *api;
    struct adapter *adapter;
    struct gpu_device *gpu;
};

/* Call these before and after submitting a present. Pass frame_begin()'s result, which may be NULL, to frame_end(). */
struct gpu_fence *frame_begin(const struct frame_source *source, struct gpu_present *present);
void frame_end(struct gpu_fence *captured);

/* capture.c */

bool frame_capture_is_on(void);
/* Captures the next frame under this name. Returns false if it is not a valid file name. */
bool frame_capture_next(const char *name);
/* If this frame is to be captured, sets `present->capture` and returns a fence that reaches 1 once it is saved. */
struct gpu_fence *frame_capture(const struct frame_source *source, uint32_t number, double clock_rate,
                                struct gpu_present *present);

/* overlay.c; one thread at a time */

struct frame_statistics {
    uint64_t now; /* nanoseconds */
    float milliseconds;
    uint32_t draws;
};

const struct gpu_overlay *frame_overlay(const struct frame_source *source, const struct frame_statistics *frame);
