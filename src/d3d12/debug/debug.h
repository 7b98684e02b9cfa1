/* The debug layer, and the configuration that the process or a device factory gives to new devices. */
#pragma once

#include "base/com/info_queue.h"
#include "d3d12/api.h"

struct d3d12_device;

/* `part` is the ID3D12DeviceConfiguration interface. */
struct d3d12_configuration {
    struct com_part part;
    atomic_uint flags; /* D3D12_DEVICE_FLAGS */
};

extern struct d3d12_configuration d3d12_process_configuration;

/* A device's debug interfaces. Without the debug layer, only `dred` is exposed. */
struct d3d12_debug {
    struct info_queue messages;
    struct com_part device, device1, dred;
    D3D12_DEBUG_FEATURE features;
};

/* configuration.c */

void d3d12_configuration_init(struct d3d12_configuration *configuration, struct com_object *owner, UINT flags);

/* settings.c */

/*
 * Creates the object behind ID3D12Debug and the DRED settings. `factory` owns `configuration`, or is NULL for the
 * process's.
 */
HRESULT d3d12_create_debug_settings(struct d3d12_configuration *configuration, struct com_object *factory, REFIID id,
                                    void **out);

/* layer.c */

void d3d12_debug_init(struct d3d12_device *device);
void d3d12_debug_finish(struct d3d12_device *device);
/* Registers a new child for ReportLiveDeviceObjects. */
void d3d12_debug_track_child(struct d3d12_device *device, struct com_object *child);
