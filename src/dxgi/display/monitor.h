/* Monitors and their modes, as Win32 has them. Direct3D 8 uses this too. Any thread may call. */
#pragma once

#include "base/containers/vector.h"

#include <windows.h>

/* A monitor is known by its name, since its handle may change with its mode. */
struct monitor {
    WCHAR name[CCHDEVICENAME];
};

struct display_mode {
    uint32_t width, height, refresh_rate;
    uint32_t bits; /* of a pixel */
    bool interlaced;
};

struct display_modes {
    VECTOR(struct display_mode) list;
};

bool monitor_at(unsigned index, struct monitor *monitor); /* the primary one first */
bool monitor_from_handle(HMONITOR handle, struct monitor *monitor);
HMONITOR monitor_handle(const struct monitor *monitor); /* NULL once it is detached */
RECT monitor_rectangle(const struct monitor *monitor);
bool monitor_equal(const struct monitor *a, const struct monitor *b);
DWORD monitor_orientation(const struct monitor *monitor); /* DMDO_* */
bool monitor_is_in_hdr(const struct monitor *monitor);

struct display_mode monitor_current_mode(const struct monitor *monitor);
/* Those with 32 bits, each once, ordered by width, height and refresh rate. Free `list` with vector_free(). */
struct display_modes monitor_modes(const struct monitor *monitor);
/* What is zero in `wanted` comes from the current mode. */
struct display_mode monitor_closest_mode(const struct monitor *monitor, struct display_mode wanted);

bool monitor_set_mode(const struct monitor *monitor, struct display_mode mode);
/* Every monitor goes back to the mode that the user chose. */
void monitor_restore_modes(void);

/* Vertical blanks, counted by the clock at the refresh rate: Vulkan shows the real ones only to a swap chain. */
uint64_t monitor_blank_count(uint32_t refresh_rate, uint64_t nanoseconds);
void monitor_wait_for_blank(const struct monitor *monitor);
