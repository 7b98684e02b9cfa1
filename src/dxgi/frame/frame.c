#include "dxgi/frame/frame.h"

#include "base/capture.h"
#include "base/files/file.h"
#include "base/log.h"
#include "base/settings.h"
#include "base/system.h"
#include "gpu/present/draw_count.h"

#include <windows.h>

enum { CAPTURE_TIMEOUT = 30000 }; /* milliseconds */

static struct {
    struct mutex lock;
    uint32_t number, draws;
    uint64_t first_at, last_at;
    FILE *times;
    void(WINAPI *step_clock)(void);
    double clock_rate;
} frames;

static void find_clock(void)
{
    HMODULE clock = GetModuleHandleA(CLOCK_DLL);
    double(WINAPI * rate)(void) = clock ? (void *)GetProcAddress(clock, "triptych_clock_rate") : NULL;

    frames.step_clock = rate ? (void *)GetProcAddress(clock, "triptych_clock_step") : NULL;
    frames.clock_rate = rate && frames.step_clock ? rate() : 0;
}

static void open_times(const char *path)
{
    file_create_folders(path);
    frames.times = system_open_file(path, "w");
    if (frames.times)
        fputs("frame,time_ms,frame_ms,draws,compiler_waits\n", frames.times);
    else
        log_warning("The frame times cannot be written to %s.", path);
}

/* Prints integers, since the program's locale may use a decimal comma. Flushes, since few games exit cleanly. */
static void log_time(const struct frame_source *source, const struct frame_statistics *frame)
{
    unsigned long long time = (frame->now - frames.first_at) / 1000, length = (frame->now - frames.last_at) / 1000;

    fprintf(frames.times, "%u,%llu.%03llu,%llu.%03llu,%u,%llu\n", frames.number, time / 1000, time % 1000,
            length / 1000, length % 1000, frame->draws,
            (unsigned long long)gpu_device_statistics(source->gpu).blocking_compiles);
    fflush(frames.times);
}

static void measure(const struct frame_source *source, const struct gpu_present *present)
{
    uint32_t draws = gpu_counted_draws();
    struct frame_statistics frame = {.now = clock_nanoseconds(), .draws = draws - frames.draws};

    if (frames.number == 1)
        frames.first_at = frames.last_at = frame.now;
    frame.milliseconds = (float)(frame.now - frames.last_at) * 1e-6f;
    if (frames.times)
        log_time(source, &frame);
    if (settings()->hud)
        gpu_presenter_set_overlay(present->presenter, frame_overlay(source, &frame));
    frames.draws = draws;
    frames.last_at = frame.now;
}

struct gpu_fence *frame_begin(const struct frame_source *source, struct gpu_present *present)
{
    const struct settings *wanted = settings();

    if (wanted->vsync != VSYNC_AUTO) {
        present->interval = wanted->vsync == VSYNC_ON ? MAX(present->interval, 1) : 0;
        present->tearing = wanted->vsync == VSYNC_OFF;
    }
    mutex_lock(&frames.lock);
    if (!frames.number++) {
        find_clock();
        if (wanted->frame_times)
            open_times(wanted->frame_times);
    }
    if (wanted->hud || frames.times)
        measure(source, present);
    struct gpu_fence *captured = frame_capture(source, frames.number, frames.clock_rate, present);
    if (frames.step_clock)
        frames.step_clock();
    mutex_unlock(&frames.lock);
    return captured;
}

/*
 * Waits for the capture, since the program may exit right after Present. The wait has a timeout, because a Direct3D 12
 * queue may be blocked on a fence that the program signals only after Present returns.
 */
void frame_end(struct gpu_fence *captured)
{
    if (captured)
        gpu_fence_wait_for(captured, 1, CAPTURE_TIMEOUT);
    gpu_fence_release(captured);
}
