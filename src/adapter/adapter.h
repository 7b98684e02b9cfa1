/*
 * The adapters of this process: the Vulkan devices that are good enough, best first. Vulkan is asked once, on the first
 * call; the list never changes and is never freed. Any thread may call.
 */
#pragma once

#include "adapter/requirements.h"
#include "gpu/device.h"

struct adapter {
    struct gpu_capabilities capabilities;
    VkPhysicalDevice physical_device;
    uint64_t luid; /* the same in every API, and in every run with the same devices */

    /* adapter/'s own. */
    struct shared_driver *driver;
};

/* NULL past the last. Asking for the first when there is none logs what each device lacks, once. */
struct adapter *adapter_at(unsigned index);
struct adapter *adapter_by_luid(uint64_t luid);
/* For WARP and the reference driver: a CPU device, else the first adapter, with a line in the log. */
struct adapter *adapter_software(void);

/* What programs are told, after the settings have had their say. */
uint32_t adapter_offered_level(const struct adapter *adapter, enum adapter_api api);
uint32_t adapter_vendor_id(const struct adapter *adapter);
uint32_t adapter_device_id(const struct adapter *adapter);

/* Logs all that keeps the adapter from a level that a program has asked for in vain. */
void adapter_log_shortfall(const struct adapter *adapter, enum adapter_api api, uint32_t level);

/* The first device on an adapter creates the Vulkan device and its queues, and the last destroys them. */
VkResult adapter_create_device(struct adapter *adapter, struct gpu_device **device);

/* In bytes. An adapter that shares the system's memory has only the local kind. */
struct adapter_memory {
    uint64_t size, budget, usage;
};

struct adapter_memory adapter_memory(const struct adapter *adapter, bool local);

/* As Windows numbers drivers: four parts of 16 bits. */
uint64_t adapter_driver_version(void);

/* On Windows, Vulkan's loader and drivers use DXGI. True while this thread is inside them on our behalf. */
bool adapter_is_calling_vulkan(void);

static inline const char *adapter_name(const struct adapter *adapter)
{
    return adapter->capabilities.properties.deviceName;
}

static inline bool adapter_is_cpu(const struct adapter *adapter)
{
    return gpu_runs_on_cpu(&adapter->capabilities);
}
