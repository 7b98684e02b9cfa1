/* Negotiation with mock GPUs, each a modified copy of lavapipe's capabilities. */
#include "adapter/selection.h"
#include "harness/test.h"

#include <stdio.h>
#include <string.h>

static struct adapter storage[6], *devices[COUNT_OF(storage)];
static unsigned count;

static struct gpu_capabilities *add(const char *name, VkPhysicalDeviceType type, uint32_t model, VkDriverId driver)
{
    struct gpu_capabilities *capabilities = &storage[count].capabilities;

    REQUIRE(adapter_at(0));
    *capabilities = adapter_at(0)->capabilities;
    snprintf(capabilities->properties.deviceName, sizeof(capabilities->properties.deviceName), "%s", name);
    capabilities->properties.deviceType = type;
    capabilities->properties.deviceID = model;
    capabilities->properties11.deviceUUID[0] = count;
    capabilities->properties12.driverID = driver;
    devices[count] = &storage[count];
    count++;
    return capabilities;
}

static struct gpu_capabilities *add_radeon(const char *name, uint32_t model)
{
    return add(name, VK_PHYSICAL_DEVICE_TYPE_DISCRETE_GPU, model, VK_DRIVER_ID_MESA_RADV);
}

static const char *selected_names(void)
{
    static char names[256];
    unsigned selected = adapter_select(devices, count);
    int length = 0;

    *names = 0;
    for (unsigned i = 0; i < selected; i++)
        length += snprintf(names + length, sizeof(names) - length, "%s%s", i ? ", " : "", adapter_name(devices[i]));
    return names;
}

TEST(discrete_comes_before_integrated_and_cpu)
{
    count = 0;
    add("cpu", VK_PHYSICAL_DEVICE_TYPE_CPU, 1, VK_DRIVER_ID_MESA_LLVMPIPE);
    add_radeon("too old", 2)->properties.apiVersion = VK_API_VERSION_1_2;
    add("integrated", VK_PHYSICAL_DEVICE_TYPE_INTEGRATED_GPU, 3, VK_DRIVER_ID_MESA_RADV);
    add_radeon("first", 4);
    add_radeon("second", 5);
    CHECK_STRING(selected_names(), "first, second, integrated, cpu");
}

TEST(a_gpu_with_two_drivers_is_listed_once_by_the_better)
{
    count = 0;
    add("weaker", VK_PHYSICAL_DEVICE_TYPE_DISCRETE_GPU, 1, VK_DRIVER_ID_AMD_OPEN_SOURCE)->features.logicOp = false;
    add_radeon("better", 1);
    add("layered", VK_PHYSICAL_DEVICE_TYPE_DISCRETE_GPU, 2, VK_DRIVER_ID_MESA_DOZEN);
    CHECK_STRING(selected_names(), "better");
}

TEST(twin_cards_stay_two_and_keep_their_luids)
{
    count = 0;
    add_radeon("a", 1);
    add_radeon("b", 1);
    CHECK_STRING(selected_names(), "a, b");
    uint64_t first = devices[0]->luid, second = devices[1]->luid;
    CHECK(first && second && first != second);

    count = 0;
    add("new", VK_PHYSICAL_DEVICE_TYPE_INTEGRATED_GPU, 9, VK_DRIVER_ID_MESA_RADV);
    add_radeon("a", 1);
    add_radeon("b", 1);
    add("a again", VK_PHYSICAL_DEVICE_TYPE_DISCRETE_GPU, 1, VK_DRIVER_ID_AMD_OPEN_SOURCE);
    add("b again", VK_PHYSICAL_DEVICE_TYPE_DISCRETE_GPU, 1, VK_DRIVER_ID_AMD_OPEN_SOURCE);
    CHECK_STRING(selected_names(), "a, b, new");
    CHECK_EQUAL(devices[0]->luid, first);
    CHECK_EQUAL(devices[1]->luid, second);
}

TEST(the_luid_of_windows_is_kept)
{
    const uint64_t luid = 0x1234500006789;

    count = 0;
    struct gpu_capabilities *gpu = add_radeon("a", 1);
    gpu->properties11.deviceLUIDValid = true;
    memcpy(gpu->properties11.deviceLUID, &luid, sizeof(luid));
    CHECK_STRING(selected_names(), "a");
    CHECK_EQUAL(devices[0]->luid, luid);
}

TEST(the_setting_names_an_adapter_by_index_or_by_part_of_its_name)
{
    count = 0;
    add_radeon("AMD Radeon RX 6800", 1);
    add_radeon("Intel Arc A770", 2);
    CHECK(adapter_named(devices, count, "1") == devices[1]);
    CHECK(adapter_named(devices, count, "ARC") == devices[1]);
    CHECK(adapter_named(devices, count, "6800") == devices[0]);
    CHECK(!adapter_named(devices, count, "7"));
    CHECK(!adapter_named(devices, count, "GeForce"));
}

TEST(without_geometry_shaders_there_is_only_level_9)
{
    struct text missing = {0};

    count = 0;
    struct gpu_capabilities *gpu = add_radeon("a", 1);
    gpu->features.geometryShader = false;
    gpu->properties.limits.maxImageDimension2D = 8192;
    CHECK_EQUAL(adapter_highest_level(gpu, ADAPTER_DIRECT3D_8), LEVEL_9_1);
    CHECK_EQUAL(adapter_highest_level(gpu, ADAPTER_DIRECT3D_11), LEVEL_9_3);
    CHECK_EQUAL(adapter_highest_level(gpu, ADAPTER_DIRECT3D_12), LEVEL_NONE);
    adapter_list_missing(gpu, ADAPTER_DIRECT3D_12, LEVEL_11_0, &missing);
    CHECK_STRING(text_string(&missing), "geometryShader, maxImageDimension2D of 16384");
    text_free(&missing);
}

TEST(a_refusal_names_each_device_all_that_it_lacks_and_what_to_do)
{
    struct text message = {0};

    count = 0;
    add_radeon("Old", 1)->properties.apiVersion = VK_API_VERSION_1_1;
    struct gpu_capabilities *phone = add_radeon("Phone", 2);
    phone->features.depthClamp = phone->features.textureCompressionBC = false;
    CHECK_STRING(selected_names(), "");
    adapter_explain_refusal(devices, count, &message);
    CHECK(strstr(text_string(&message),
                 "\"Old\" lacks Vulkan 1.3. \"Phone\" lacks depthClamp, textureCompressionBC. Install"));
    text_free(&message);
}
