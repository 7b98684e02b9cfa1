#include "adapter/selection.h"

#include "base/containers/table.h"

#include <stdlib.h>
#include <string.h>

static uint32_t level_of(const struct adapter *device)
{
    return adapter_highest_level(&device->capabilities, ADAPTER_DIRECT3D_11);
}

static VkDriverId driver_of(const struct adapter *device)
{
    return device->capabilities.properties12.driverID;
}

static bool same_model(const struct adapter *a, const struct adapter *b)
{
    return a->capabilities.properties.vendorID == b->capabilities.properties.vendorID &&
           a->capabilities.properties.deviceID == b->capabilities.properties.deviceID;
}

/* How many cards of the same model the same driver has listed before this one. */
static unsigned ordinal_of(struct adapter *const *devices, unsigned index)
{
    unsigned ordinal = 0;

    for (unsigned i = 0; i < index; i++)
        ordinal += same_model(devices[i], devices[index]) && driver_of(devices[i]) == driver_of(devices[index]);
    return ordinal;
}

/*
 * Uses Windows' LUID if the driver knows it, so that the system's DXGI agrees. Otherwise it hashes the GPU's identity.
 */
static uint64_t luid_of(struct adapter *const *devices, unsigned index)
{
    const struct gpu_capabilities *device = &devices[index]->capabilities;
    const uint32_t identity[] = {device->properties.vendorID, device->properties.deviceID, ordinal_of(devices, index)};
    uint64_t luid = 0;

    if (device->properties11.deviceLUIDValid)
        memcpy(&luid, device->properties11.deviceLUID, sizeof(luid));
    return luid ? luid : hash_bytes(identity, sizeof(identity)) >> 1 | 1;
}

static bool same_gpu(struct adapter *const *devices, unsigned a, unsigned b)
{
    static const uint8_t no_uuid[VK_UUID_SIZE];
    const uint8_t *uuid = devices[a]->capabilities.properties11.deviceUUID;

    if (devices[a]->luid == devices[b]->luid)
        return true;
    if (!same_model(devices[a], devices[b]))
        return false;
    if (!memcmp(uuid, devices[b]->capabilities.properties11.deviceUUID, VK_UUID_SIZE) &&
        memcmp(uuid, no_uuid, VK_UUID_SIZE) != 0)
        return true;
    /* Drivers from different vendors need not report the same UUID for one GPU. */
    return driver_of(devices[a]) != driver_of(devices[b]) && ordinal_of(devices, a) == ordinal_of(devices, b);
}

/* Mesa's Dozen runs on Direct3D 12, which may be Triptych itself, so it is never selected. */
static uint32_t merit_of(const struct adapter *device)
{
    return driver_of(device) == VK_DRIVER_ID_MESA_DOZEN ? LEVEL_NONE : level_of(device);
}

static bool is_wanted(struct adapter *const *devices, unsigned count, unsigned index)
{
    uint32_t merit = merit_of(devices[index]);

    for (unsigned i = 0; i < count; i++) {
        bool better = merit_of(devices[i]) > merit || (merit_of(devices[i]) == merit && i < index);

        if (better && same_gpu(devices, i, index))
            return false;
    }
    return merit != LEVEL_NONE;
}

static unsigned rank_of(const struct adapter *device)
{
    switch (device->capabilities.properties.deviceType) {
    case VK_PHYSICAL_DEVICE_TYPE_DISCRETE_GPU:
        return 0;
    case VK_PHYSICAL_DEVICE_TYPE_INTEGRATED_GPU:
        return 1;
    case VK_PHYSICAL_DEVICE_TYPE_CPU:
        return 3;
    default:
        return 2;
    }
}

unsigned adapter_select(struct adapter **devices, unsigned count)
{
    uint64_t wanted = 0;
    unsigned selected = 0;

    count = MIN(count, 64);
    for (unsigned i = 0; i < count; i++)
        devices[i]->luid = luid_of(devices, i);
    for (unsigned i = 0; i < count; i++)
        wanted |= (uint64_t)is_wanted(devices, count, i) << i;

    /* A stable insertion sort. Users set Vulkan's order among equal devices with their driver's tools. */
    for_each_bit (i, wanted) {
        struct adapter *device = devices[i];
        unsigned place = selected++;

        devices[i] = devices[place];
        for (; place && rank_of(devices[place - 1]) > rank_of(device); place--)
            devices[place] = devices[place - 1];
        devices[place] = device;
    }
    return selected;
}

struct adapter *adapter_named(struct adapter *const *adapters, unsigned count, const char *index_or_name)
{
    char *end;
    unsigned long index = strtoul(index_or_name, &end, 10);
    bool is_number = end != index_or_name && !*end;

    if (is_number && index < count)
        return adapters[index];
    /* A number of three or more digits is part of a model name, such as 6800. */
    if (is_number && end - index_or_name < 3)
        return NULL;
    for (unsigned i = 0; i < count; i++) {
        if (text_contains(adapter_name(adapters[i]), index_or_name))
            return adapters[i];
    }
    return NULL;
}

void adapter_explain_refusal(struct adapter *const *devices, unsigned count, struct text *message)
{
    text_append(message, count ? "No Vulkan device is good enough." : "Vulkan has no device.");
    for (unsigned i = 0; i < count; i++) {
        text_append(message, " \"%s\" ", adapter_name(devices[i]));
        text_append(message, level_of(devices[i]) ? "itself runs on Direct3D 12" : "lacks ");
        adapter_list_missing(&devices[i]->capabilities, ADAPTER_DIRECT3D_11, LEVEL_9_1, message);
        text_append(message, ".");
    }
    text_append(message,
                " Install a current graphics driver with Vulkan 1.3 for %u-bit programs, or Mesa's lavapipe to run "
                "without a GPU.",
                (unsigned)sizeof(void *) * 8);
}
