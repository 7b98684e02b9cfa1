/* The list of adapters. */
#include "adapter/devices.h"
#include "adapter/selection.h"
#include "adapter/vulkan.h"

#include "base/log.h"
#include "base/memory.h"
#include "base/settings.h"

enum { MAX_DEVICES = 32 };

static struct adapter *adapters[MAX_DEVICES];
static unsigned adapter_count, device_count;

static unsigned read_devices(void)
{
    VkPhysicalDevice physical_devices[MAX_DEVICES];
    uint32_t count = MAX_DEVICES;
    unsigned read = 0;

    if (vkEnumeratePhysicalDevices(vulkan_instance.handle, &count, physical_devices) < 0)
        return 0;
    for (uint32_t i = 0; i < count; i++) {
        struct adapter *device = NEW(struct adapter);

        if (device && vulkan_read_capabilities(physical_devices[i], &device->capabilities)) {
            device->physical_device = physical_devices[i];
            adapters[read++] = device;
        } else {
            log_warning("Vulkan device %u could not be read: memory has run out.", i);
            memory_free(device);
        }
    }
    return read;
}

static void keep_only_named(const char *name)
{
    struct adapter *named = adapter_named(adapters, adapter_count, name);
    struct text names = {0};

    for (unsigned i = 0; i < adapter_count; i++) {
        text_append(&names, "%s%u \"%s\"", i ? ", " : "", i, adapter_name(adapters[i]));
        if (adapters[i] == named) {
            adapters[i] = adapters[0];
            adapters[0] = named;
            adapter_count = 1;
        }
    }
    if (!named)
        log_warning("The setting adapter is \"%s\", which is none of: %s. It is ignored.", name, text_string(&names));
    text_free(&names);
}

#define LEVEL_NAME(level) (unsigned)(level) >> 12, (unsigned)(level) >> 8 & 15

static void find_adapters(void)
{
    struct text refusal = {0};

    device_count = vulkan_create_instance(&refusal) ? read_devices() : 0;
    adapter_count = adapter_select(adapters, device_count);
    if (!adapter_count) {
        adapter_explain_refusal(adapters, device_count, &refusal);
        log_error("%s", text_string(&refusal));
    } else if (settings()->adapter) {
        keep_only_named(settings()->adapter);
    }
    text_free(&refusal);

    for (unsigned i = 0; i < adapter_count; i++) {
        const struct gpu_capabilities *capabilities = &adapters[i]->capabilities;
        uint32_t level = adapter_highest_level(capabilities, ADAPTER_DIRECT3D_11);

        log_info("Triptych %s (%u-bit), adapter %u: \"%s\", %s, feature level %u_%u.", TRIPTYCH_VERSION,
                 (unsigned)sizeof(void *) * 8, i, adapter_name(adapters[i]), capabilities->properties12.driverInfo,
                 LEVEL_NAME(level));
    }
}

struct adapter *adapter_at(unsigned index)
{
    static atomic_bool found;

    if (!found) {
        if (adapter_is_calling_vulkan())
            return NULL;
        vulkan_enter();
        if (!found)
            find_adapters();
        found = true;
        vulkan_leave();
    }
    return index < adapter_count ? adapters[index] : NULL;
}

const struct adapter *adapter_device_at(unsigned index)
{
    return adapter_at(index) ?: index < device_count ? adapters[index] : NULL;
}

struct adapter *adapter_by_luid(uint64_t luid)
{
    struct adapter *adapter;

    for (unsigned i = 0; (adapter = adapter_at(i)) && adapter->luid != luid; i++)
        continue;
    return adapter;
}

struct adapter *adapter_software(void)
{
    struct adapter *adapter;

    for (unsigned i = 0; (adapter = adapter_at(i)) && !adapter_is_cpu(adapter); i++)
        continue;
    if (adapter)
        log_once(LOG_INFO, "\"%s\" stands in for the software rasteriser.", adapter_name(adapter));
    else if ((adapter = adapter_at(0)))
        log_once(LOG_WARNING, "Vulkan has no CPU device, so \"%s\" stands in for the software rasteriser.",
                 adapter_name(adapter));
    return adapter;
}

void adapter_log_missing_features(const struct adapter *adapter, enum adapter_api api, uint32_t level)
{
    static const unsigned versions[] = {
        [ADAPTER_DIRECT3D_8] = 8, [ADAPTER_DIRECT3D_11] = 11, [ADAPTER_DIRECT3D_12] = 12};
    struct text missing = {0};

    adapter_list_missing(&adapter->capabilities, api, level, &missing);
    log_warning("For Direct3D %u at feature level %u_%u, \"%s\" lacks %s. A newer driver may help, or another adapter, "
                "which the setting adapter picks.",
                versions[api], LEVEL_NAME(level), adapter_name(adapter), text_string(&missing));
    text_free(&missing);
}

struct adapter_memory adapter_memory(const struct adapter *adapter, bool local)
{
    VkPhysicalDeviceMemoryBudgetPropertiesEXT budget = {
        .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MEMORY_BUDGET_PROPERTIES_EXT};
    VkPhysicalDeviceMemoryProperties2 properties = {.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MEMORY_PROPERTIES_2};
    struct adapter_memory sum = {0};

    if (adapter->capabilities.extensions[GPU_MEMORY_BUDGET])
        properties.pNext = &budget;
    vkGetPhysicalDeviceMemoryProperties2(adapter->physical_device, &properties);
    for (uint32_t i = 0; i < properties.memoryProperties.memoryHeapCount; i++) {
        const VkMemoryHeap *heap = &properties.memoryProperties.memoryHeaps[i];

        if (!!(heap->flags & VK_MEMORY_HEAP_DEVICE_LOCAL_BIT) != local)
            continue;
        sum.size += heap->size;
        sum.budget += properties.pNext ? budget.heapBudget[i] : heap->size;
        sum.usage += budget.heapUsage[i];
    }
    if (local && settings()->video_memory > 0) {
        sum.size = MIN(sum.size, (uint64_t)settings()->video_memory * MIB);
        sum.budget = MIN(sum.budget, sum.size);
    }
    return sum;
}

/*
 * Games compare this with the Windows driver versions that they know to be too old, so report a high one, not Vulkan's.
 */
uint64_t adapter_driver_version(void)
{
    return 35ull << 48 | 32767ull << 16 | 9999;
}

uint32_t adapter_offered_level(const struct adapter *adapter, enum adapter_api api)
{
    uint32_t highest = adapter_highest_level(&adapter->capabilities, api),
             limit = adapter_levels[settings()->feature_level];

    if (highest > limit)
        log_once(LOG_INFO, "The setting feature_level keeps the adapter below its highest level.");
    return MIN(highest, limit);
}

uint32_t adapter_vendor_id(const struct adapter *adapter)
{
    return (uint32_t)settings()->vendor_id ?: adapter->capabilities.properties.vendorID;
}

uint32_t adapter_device_id(const struct adapter *adapter)
{
    return (uint32_t)settings()->device_id ?: adapter->capabilities.properties.deviceID;
}
