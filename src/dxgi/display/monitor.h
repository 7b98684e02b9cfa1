/* Win32's monitors and display modes, for DXGI and Direct3D 8. Thread-safe. */
#pragma once

#include "base/containers/vector.h"

#include <windows.h>

/* A monitor is identified by its device name, since its HMONITOR may change with the mode. */
struct monitor {
    WCHAR name[CCHDEVICENAME];
};

struct display_mode {
    uint32_t width, height, refresh_rate;
    uint32_t bits; /* per pixel */
    bool interlaced;
};

struct display_modes {
    VECTOR(struct display_mode) list;
};

bool monitor_at(unsigned index, struct monitor *monitor); /* index 0 is the primary monitor */
bool monitor_from_handle(HMONITOR handle, struct monitor *monitor);
HMONITOR monitor_handle(const struct monitor *monitor); /* NULL if the monitor is detached */
RECT monitor_rectangle(const struct monitor *monitor);
bool monitor_equal(const struct monitor *a, const struct monitor *b);
DWORD monitor_orientation(const struct monitor *monitor); /* DMDO_* */
bool monitor_is_in_hdr(const struct monitor *monitor);

struct display_mode monitor_current_mode(const struct monitor *monitor);
/* Returns the distinct 32-bit modes, sorted by width, height and refresh rate. Free `list` with vector_free(). */
struct display_modes monitor_modes(const struct monitor *monitor);
/* Zero fields of `wanted` default to the current mode's. */
struct display_mode monitor_closest_mode(const struct monitor *monitor, struct display_mode wanted);

bool monitor_set_mode(const struct monitor *monitor, struct display_mode mode);
/* Restores the desktop's display mode on every monitor. */
void monitor_restore_modes(void);

/* Vertical blanks, simulated from the clock and the refresh rate: Vulkan exposes the real ones only to a swap chain. */
uint64_t monitor_vblank_count(uint32_t refresh_rate, uint64_t nanoseconds);
void monitor_wait_for_vblank(const struct monitor *monitor);
