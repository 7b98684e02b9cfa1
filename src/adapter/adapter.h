/*
 * The adapters of this process: the Vulkan devices that meet our requirements, best first. Vulkan is enumerated once,
 * on the first call; the list never changes and is never freed. Any thread may call.
 */
#pragma once

#include "adapter/requirements.h"
#include "gpu/device.h"

struct adapter {
    struct gpu_capabilities capabilities;
    VkPhysicalDevice physical_device;
    uint64_t luid; /* the same in every API, and in every run with the same devices */

    /* Private to adapter/. */
    struct shared_device_entry *shared_device;
};

/* NULL past the last adapter. If there is none at all, the first call logs what each Vulkan device lacks. */
struct adapter *adapter_at(unsigned index);
struct adapter *adapter_by_luid(uint64_t luid);
/* For WARP and the reference driver: a CPU device, else the first adapter, with a line in the log. */
struct adapter *adapter_software(void);

/* What is reported to programs, after the settings' overrides. */
uint32_t adapter_offered_level(const struct adapter *adapter, enum adapter_api api);
uint32_t adapter_vendor_id(const struct adapter *adapter);
uint32_t adapter_device_id(const struct adapter *adapter);

/* Logs everything that the adapter lacks for a feature level that a program asked for. */
void adapter_log_missing_features(const struct adapter *adapter, enum adapter_api api, uint32_t level);

/* The first device on an adapter creates the VkDevice and its queues, and the last one destroys them. */
VkResult adapter_create_device(struct adapter *adapter, struct gpu_device **device);

/* In bytes. An adapter that shares the system's memory has only the local kind. */
struct adapter_memory {
    uint64_t size, budget, usage;
};

struct adapter_memory adapter_memory(const struct adapter *adapter, bool local);

/* In Windows' format: four 16-bit parts. */
uint64_t adapter_driver_version(void);

/* True while this thread is in a Vulkan call of ours. On Windows, Vulkan's loader and drivers call DXGI from there. */
bool adapter_is_calling_vulkan(void);

static inline const char *adapter_name(const struct adapter *adapter)
{
    return adapter->capabilities.properties.deviceName;
}

static inline bool adapter_is_cpu(const struct adapter *adapter)
{
    return gpu_runs_on_cpu(&adapter->capabilities);
}
