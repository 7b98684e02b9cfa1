/*
 * What happens round every present, in every API: the settings' say, the overlay, the log of frame times, captures and
 * the virtual clock. Frames are counted from 1, over all swap chains of the process. Any thread may call.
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

/* These go round the handing over of a present. Pass the first's result, which may be NULL, to the second. */
struct gpu_fence *frame_begin(const struct frame_source *source, struct gpu_present *present);
void frame_end(struct gpu_fence *captured);

/* How many frames the program may be ahead, given how many it would be by its own choice. */
uint32_t frame_latency(uint32_t own);

/* capture.c */

bool frame_capture_is_on(void);
/* The next frame is captured under this name. False if that is no name for a file. */
bool frame_capture_next(const char *name);
/* Sets the present's capture if the frame is wanted, and then gives a fence that reaches 1 when it has been saved. */
struct gpu_fence *frame_capture(const struct frame_source *source, uint32_t number, double clock_rate,
                                struct gpu_present *present);

/* overlay.c; one thread at a time */

struct frame_figures {
    uint64_t now; /* nanoseconds */
    float milliseconds;
    uint32_t draws;
};

const struct gpu_overlay *frame_overlay(const struct frame_source *source, const struct frame_figures *figures);
