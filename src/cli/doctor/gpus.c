/* Lists each Vulkan device with its feature level in each API, and what it lacks for the higher levels. */
#include "cli/doctor/doctor.h"

#include "adapter/devices.h"
#include "cli/cli.h"
#include "cli/release.h"

#include <stdio.h>

static const struct face {
    const char *name;
    enum adapter_api api;
    unsigned apis;
    uint32_t lowest, highest;
} faces[] = {
    {"Direct3D 8", ADAPTER_DIRECT3D_8, API_8, LEVEL_9_1, LEVEL_9_1},
    {"Direct3D 10 and 11", ADAPTER_DIRECT3D_11, API_10 | API_11, LEVEL_9_1, LEVEL_12_1},
    {"Direct3D 12", ADAPTER_DIRECT3D_12, API_12, LEVEL_11_0, LEVEL_12_1},
};

static const char *level_name(uint32_t level)
{
    return format_string("%u_%u", level >> 12, level >> 8 & 15);
}

static bool print_face(const struct adapter *device, const struct face *face)
{
    static const uint32_t levels[] = {LEVEL_9_1,  LEVEL_9_2,  LEVEL_9_3,  LEVEL_10_0, LEVEL_10_1,
                                      LEVEL_11_0, LEVEL_11_1, LEVEL_12_0, LEVEL_12_1};
    uint32_t reached = adapter_highest_level(&device->capabilities, face->api);
    bool has_levels = face->lowest != face->highest;
    const char *yes = has_levels ? format_string("feature level %s", level_name(reached)) : "yes";

    printf("  %-20s%s\n", face->name, reached ? yes : "no");
    for (size_t i = 0; i < COUNT_OF(levels); i++) {
        struct text missing = {0};
        if (levels[i] <= reached || levels[i] < face->lowest || levels[i] > face->highest)
            continue;
        adapter_list_missing(&device->capabilities, face->api, levels[i], &missing);
        printf("    %s needs %s\n", has_levels ? level_name(levels[i]) : "it", text_string(&missing));
        text_free(&missing);
    }
    return reached;
}

void list_gpus(unsigned apis)
{
    const struct adapter *device;
    unsigned supported = 0, index = 0;

    for (; (device = adapter_device_at(index)); index++) {
        const VkPhysicalDeviceProperties *properties = &device->capabilities.properties;
        bool is_offered = adapter_at(index);

        printf("\n%s: %s\n", is_offered ? format_string("Adapter %u", index) : "Not offered to programs",
               adapter_name(device));
        printf("  %s, PCI %04x:%04x, Vulkan %u.%u, %s %s\n", adapter_is_cpu(device) ? "CPU" : "GPU",
               properties->vendorID, properties->deviceID, VK_API_VERSION_MAJOR(properties->apiVersion),
               VK_API_VERSION_MINOR(properties->apiVersion), device->capabilities.properties12.driverName,
               device->capabilities.properties12.driverInfo);
        for (const struct face *face = faces; face < faces + COUNT_OF(faces); face++)
            supported |= print_face(device, face) && is_offered ? face->apis : 0;
    }
    if (!(supported & apis))
        report_problem(
            "%s. Install a current graphics driver with Vulkan 1.3, or Mesa's lavapipe to run without a GPU.",
            index ? format_string("No device can run %s", api_names(apis)) : "Vulkan finds no device");
}
