/* Negotiation with real drivers. */
#include "adapter/adapter.h"
#include "gpu/native.h"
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

/* Returns the family of the queue that work of this kind goes to. RADV numbers graphics 0, and compute 1. */
static uint32_t family_for(enum gpu_queue_kind kind)
{
    struct gpu_device *device;

    REQUIRE_OK(adapter_create_device(adapter_at(0), &device));
    uint32_t family = gpu_device_shared(device)->queues[gpu_available_queue(device, kind)].family;
    gpu_device_release(device);
    return family;
}

#define QUEUES_TEST(name, gpu, variables, compute, transfer) \
    TEST(name, .chip = #gpu, .environment = variables) \
    { \
        CHECK_EQUAL(family_for(GPU_QUEUE_COMPUTE), compute); \
        CHECK_EQUAL(family_for(GPU_QUEUE_TRANSFER), transfer); \
    }

QUEUES_TEST(rdna_copies_on_a_compute_queue, vangogh, "", 1, 1)
QUEUES_TEST(rdna_copies_on_its_transfer_queue_on_request, vangogh, "RADV_PERFTEST=transfer_queue", 1, 2)
QUEUES_TEST(gcn_has_one_queue_to_keep_its_compression, polaris10, "", 0, 0)
QUEUES_TEST(a_setting_gives_gcn_all_its_queues, polaris10, "TRIPTYCH_QUEUES=all", 1, 1)
