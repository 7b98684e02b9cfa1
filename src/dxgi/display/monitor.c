#include "dxgi/display/monitor.h"

#include "base/thread.h"

#include <stdlib.h>
#include <string.h>
#include <wchar.h>

enum { MAX_MONITORS = 32, DEFAULT_REFRESH_RATE = 60, SECOND = 1000000000 };

struct handles {
    HMONITOR items[MAX_MONITORS];
    unsigned count;
};

static BOOL CALLBACK add_handle(HMONITOR handle, HDC context, RECT *rectangle, LPARAM argument)
{
    struct handles *handles = (struct handles *)argument;
    unsigned place = handles->count++;

    if (handle == MonitorFromPoint((POINT){0, 0}, MONITOR_DEFAULTTOPRIMARY)) {
        for (; place; place--)
            handles->items[place] = handles->items[place - 1];
    }
    handles->items[place] = handle;
    return handles->count < MAX_MONITORS;
}

static struct handles list_handles(void)
{
    struct handles handles = {0};

    EnumDisplayMonitors(NULL, NULL, add_handle, (LPARAM)&handles);
    return handles;
}

bool monitor_from_handle(HMONITOR handle, struct monitor *monitor)
{
    MONITORINFOEXW info = {.cbSize = sizeof(info)};
    bool known = GetMonitorInfoW(handle, (MONITORINFO *)&info);

    memcpy(monitor->name, info.szDevice, sizeof(monitor->name));
    return known;
}

bool monitor_at(unsigned index, struct monitor *monitor)
{
    struct handles handles = list_handles();

    return index < handles.count && monitor_from_handle(handles.items[index], monitor);
}

bool monitor_equal(const struct monitor *a, const struct monitor *b)
{
    return !wcsncmp(a->name, b->name, COUNT_OF(a->name));
}

HMONITOR monitor_handle(const struct monitor *monitor)
{
    struct handles handles = list_handles();
    struct monitor other;

    for (unsigned i = 0; i < handles.count; i++) {
        if (monitor_from_handle(handles.items[i], &other) && monitor_equal(monitor, &other))
            return handles.items[i];
    }
    return NULL;
}

RECT monitor_rectangle(const struct monitor *monitor)
{
    MONITORINFO info = {.cbSize = sizeof(info)};

    GetMonitorInfoW(monitor_handle(monitor), &info);
    return info.rcMonitor;
}

static bool path_is_in_hdr(const DISPLAYCONFIG_PATH_INFO *path, const struct monitor *monitor)
{
    DISPLAYCONFIG_SOURCE_DEVICE_NAME source = {.header = {DISPLAYCONFIG_DEVICE_INFO_GET_SOURCE_NAME, sizeof(source),
                                                          path->sourceInfo.adapterId, path->sourceInfo.id}};
    DISPLAYCONFIG_GET_ADVANCED_COLOR_INFO colour = {.header = {DISPLAYCONFIG_DEVICE_INFO_GET_ADVANCED_COLOR_INFO,
                                                               sizeof(colour), path->targetInfo.adapterId,
                                                               path->targetInfo.id}};

    return !DisplayConfigGetDeviceInfo(&source.header) && !wcscmp(source.viewGdiDeviceName, monitor->name) &&
           !DisplayConfigGetDeviceInfo(&colour.header) && colour.advancedColorEnabled;
}

bool monitor_is_in_hdr(const struct monitor *monitor)
{
    DISPLAYCONFIG_PATH_INFO paths[MAX_MONITORS];
    DISPLAYCONFIG_MODE_INFO modes[3 * MAX_MONITORS];
    UINT32 path_count = COUNT_OF(paths), mode_count = COUNT_OF(modes);

    if (QueryDisplayConfig(QDC_ONLY_ACTIVE_PATHS, &path_count, paths, &mode_count, modes, NULL))
        return false;
    for (UINT32 i = 0; i < path_count; i++) {
        if (path_is_in_hdr(&paths[i], monitor))
            return true;
    }
    return false;
}

static bool read_mode(const struct monitor *monitor, DWORD which, DEVMODEW *mode)
{
    *mode = (DEVMODEW){.dmSize = sizeof(*mode)};
    return EnumDisplaySettingsW(monitor->name, which, mode);
}

/* Win32 reports 0 or 1 Hz for "the hardware's default". Games divide by the rate, so report 60 Hz instead. */
static struct display_mode mode_from(const DEVMODEW *mode)
{
    return (struct display_mode){
        .width = mode->dmPelsWidth,
        .height = mode->dmPelsHeight,
        .refresh_rate = mode->dmDisplayFrequency > 1 ? mode->dmDisplayFrequency : DEFAULT_REFRESH_RATE,
        .bits = mode->dmBitsPerPel,
        .interlaced = mode->dmDisplayFlags & DM_INTERLACED,
    };
}

static struct display_mode mode_at(const struct monitor *monitor, DWORD which)
{
    DEVMODEW mode;

    read_mode(monitor, which, &mode);
    return mode_from(&mode);
}

struct display_mode monitor_current_mode(const struct monitor *monitor)
{
    return mode_at(monitor, ENUM_CURRENT_SETTINGS);
}

DWORD monitor_orientation(const struct monitor *monitor)
{
    DEVMODEW mode;

    return read_mode(monitor, ENUM_CURRENT_SETTINGS, &mode) ? mode.dmDisplayOrientation : DMDO_DEFAULT;
}

static int compare_modes(const void *first, const void *second)
{
    const struct display_mode *a = first, *b = second;

    if (a->width != b->width)
        return (int)(a->width - b->width);
    if (a->height != b->height)
        return (int)(a->height - b->height);
    if (a->refresh_rate != b->refresh_rate)
        return (int)(a->refresh_rate - b->refresh_rate);
    return a->bits != b->bits ? (int)(a->bits - b->bits) : a->interlaced - b->interlaced;
}

struct display_modes monitor_modes(const struct monitor *monitor)
{
    struct display_modes modes = {0};
    size_t kept = 0;
    DEVMODEW mode;

    for (DWORD i = 0; read_mode(monitor, i, &mode); i++) {
        if (mode.dmBitsPerPel == 32 && !vector_push(&modes.list, mode_from(&mode)))
            break;
    }
    if (!modes.list.count)
        return modes;
    qsort(modes.list.items, modes.list.count, sizeof(*modes.list.items), compare_modes);
    vector_for_each (item, &modes.list) {
        if (!kept || compare_modes(item, &modes.list.items[kept - 1]))
            modes.list.items[kept++] = *item;
    }
    modes.list.count = kept;
    return modes;
}

static uint64_t difference(uint32_t a, uint32_t b)
{
    return a > b ? a - b : b - a;
}

/* Ranks modes by size first, then by scanline order, then by refresh rate. */
static uint64_t distance(const struct display_mode *mode, const struct display_mode *wanted)
{
    return (difference(mode->width, wanted->width) + difference(mode->height, wanted->height)) << 24 |
           (mode->interlaced != wanted->interlaced) << 20 |
           MIN(difference(mode->refresh_rate, wanted->refresh_rate), 0xfffff);
}

struct display_mode monitor_closest_mode(const struct monitor *monitor, struct display_mode wanted)
{
    struct display_modes modes = monitor_modes(monitor);
    struct display_mode closest = monitor_current_mode(monitor);

    if (!wanted.width || !wanted.height) {
        wanted.width = closest.width;
        wanted.height = closest.height;
    }
    if (!wanted.refresh_rate)
        wanted.refresh_rate = closest.refresh_rate;
    vector_for_each (mode, &modes.list) {
        if (mode == modes.list.items || distance(mode, &wanted) < distance(&closest, &wanted))
            closest = *mode;
    }
    vector_free(&modes.list);
    return closest;
}

bool monitor_set_mode(const struct monitor *monitor, struct display_mode mode)
{
    struct display_mode current = monitor_current_mode(monitor);
    DEVMODEW wanted = {
        .dmSize = sizeof(wanted),
        .dmFields = DM_PELSWIDTH | DM_PELSHEIGHT | DM_BITSPERPEL | DM_DISPLAYFREQUENCY | DM_DISPLAYFLAGS,
        .dmPelsWidth = mode.width,
        .dmPelsHeight = mode.height,
        .dmBitsPerPel = mode.bits,
        .dmDisplayFrequency = mode.refresh_rate,
        .dmDisplayFlags = mode.interlaced ? DM_INTERLACED : 0,
    };

    if (!compare_modes(&mode, &current) ||
        ChangeDisplaySettingsExW(monitor->name, &wanted, NULL, CDS_FULLSCREEN, NULL) == DISP_CHANGE_SUCCESSFUL)
        return true;
    /* Retry without the refresh rate, which may be the default that mode_from() substituted. */
    wanted.dmFields &= ~(DM_DISPLAYFREQUENCY | DM_DISPLAYFLAGS);
    return ChangeDisplaySettingsExW(monitor->name, &wanted, NULL, CDS_FULLSCREEN, NULL) == DISP_CHANGE_SUCCESSFUL;
}

void monitor_restore_modes(void)
{
    struct monitor monitor;

    for (unsigned i = 0; monitor_at(i, &monitor); i++) {
        struct display_mode current = monitor_current_mode(&monitor),
                            chosen = mode_at(&monitor, ENUM_REGISTRY_SETTINGS);

        if (compare_modes(&current, &chosen)) {
            ChangeDisplaySettingsExW(NULL, NULL, NULL, 0, NULL);
            return;
        }
    }
}

uint64_t monitor_vblank_count(uint32_t refresh_rate, uint64_t nanoseconds)
{
    return nanoseconds / (SECOND / refresh_rate);
}

void monitor_wait_for_vblank(const struct monitor *monitor)
{
    uint64_t period = SECOND / monitor_current_mode(monitor).refresh_rate;

    Sleep((period - clock_nanoseconds() % period) / 1000000 + 1);
}
