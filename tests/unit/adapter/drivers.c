/* Negotiation with real drivers. */
#include "adapter/adapter.h"
#include "harness/test.h"

static void check_adapter(const char *name, uint32_t level)
{
    struct adapter *adapter = adapter_at(0);
    struct gpu_device *first, *second;

    REQUIRE(adapter);
    CHECK(!adapter_at(1));
    CHECK_THAT(text_contains(adapter_name(adapter), name), "The adapter is %s.", adapter_name(adapter));
    CHECK(adapter_by_luid(adapter->luid) == adapter);
    CHECK(!adapter_by_luid(adapter->luid + 1));
    CHECK(adapter_software() == adapter);
    CHECK_EQUAL(adapter_highest_level(&adapter->capabilities, ADAPTER_DIRECT3D_8), LEVEL_9_1);
    CHECK_EQUAL(adapter_highest_level(&adapter->capabilities, ADAPTER_DIRECT3D_11), level);
    CHECK_EQUAL(adapter_highest_level(&adapter->capabilities, ADAPTER_DIRECT3D_12), level);
    CHECK(adapter_memory(adapter, true).size >= 256 * MIB);

    CHECK(!adapter->shared_device);
    REQUIRE_OK(adapter_create_device(adapter, &first));
    const struct shared_device_entry *driver = adapter->shared_device;
    REQUIRE_OK(adapter_create_device(adapter, &second));
    gpu_device_release(first);
    CHECK(driver && adapter->shared_device == driver);
    gpu_device_release(second);
    CHECK(!adapter->shared_device);
}

TEST(lavapipe)
{
    check_adapter("llvmpipe", LEVEL_11_1);
}

#define RADEON_TEST(name, level) \
    TEST(name, .chip = #name) \
    { \
        check_adapter(#name, level); \
    }

RADEON_TEST(vangogh, LEVEL_12_1)
RADEON_TEST(navi21, LEVEL_12_1)
RADEON_TEST(navi31, LEVEL_12_1)
RADEON_TEST(polaris10, LEVEL_12_0)
RADEON_TEST(pitcairn, LEVEL_11_1)

TEST(no_driver, .environment = "VK_DRIVER_FILES=/nonexistent", .expected_message = "Install a current graphics driver")
{
    CHECK(!adapter_at(0));
    CHECK(!adapter_software());
}

TEST(a_required_extension_is_hidden, .environment = "TRIPTYCH_HIDE_EXTENSIONS=VK_EXT_robustness2",
     .expected_message = "lacks VK_EXT_robustness2, robustBufferAccess2, nullDescriptor.")
{
    CHECK(!adapter_at(0));
}

TEST(hiding_an_optional_extension_lowers_the_level, .environment = "TRIPTYCH_HIDE_EXTENSIONS=VK_EXT_transform_feedback")
{
    REQUIRE(adapter_at(0));
    CHECK_EQUAL(adapter_highest_level(&adapter_at(0)->capabilities, ADAPTER_DIRECT3D_11), LEVEL_9_3);
}

TEST(an_unknown_adapter_is_ignored, .environment = "TRIPTYCH_ADAPTER=Voodoo",
     .expected_message = "none of: 0 \"llvmpipe")
{
    CHECK(adapter_at(0));
}
