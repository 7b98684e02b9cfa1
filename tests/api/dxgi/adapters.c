/* Factories, adapters and outputs. */
#include "harness/windows.h"

#include <d3d11.h>
#include <dxgi1_6.h>
#include <string.h>
#include <vulkan/vulkan_core.h>

static IDXGIFactory6 *create_factory(void)
{
    IDXGIFactory6 *factory;

    REQUIRE_OK(CreateDXGIFactory2(0, &IID_IDXGIFactory6, (void **)&factory));
    return factory;
}

static DXGI_ADAPTER_DESC1 describe_and_release(IDXGIAdapter1 *adapter)
{
    DXGI_ADAPTER_DESC1 desc;

    REQUIRE_OK(IDXGIAdapter1_GetDesc1(adapter, &desc));
    release(adapter);
    return desc;
}

static DXGI_ADAPTER_DESC1 describe_first(void)
{
    IDXGIFactory6 *factory = create_factory();
    IDXGIAdapter1 *adapter;

    REQUIRE_OK(IDXGIFactory6_EnumAdapters1(factory, 0, &adapter));
    release(factory);
    return describe_and_release(adapter);
}

TEST(every_way_to_an_adapter_gives_the_same_luid, .x86 = true)
{
    IDXGIFactory6 *factory = create_factory();
    LUID luid = describe_first().AdapterLuid;
    IDXGIAdapter1 *found[3];

    CHECK(luid.LowPart || luid.HighPart);
    REQUIRE_OK(IDXGIFactory6_EnumAdapterByLuid(factory, luid, &IID_IDXGIAdapter1, (void **)&found[0]));
    REQUIRE_OK(IDXGIFactory6_EnumWarpAdapter(factory, &IID_IDXGIAdapter1, (void **)&found[1]));
    REQUIRE_OK(IDXGIFactory6_EnumAdapterByGpuPreference(factory, 0, DXGI_GPU_PREFERENCE_HIGH_PERFORMANCE,
                                                        &IID_IDXGIAdapter1, (void **)&found[2]));
    for (unsigned i = 0; i < COUNT_OF(found); i++) {
        LUID other = describe_and_release(found[i]).AdapterLuid;

        CHECK(other.LowPart == luid.LowPart && other.HighPart == luid.HighPart);
    }
    luid.LowPart++;
    CHECK_RESULT(IDXGIFactory6_EnumAdapterByLuid(factory, luid, &IID_IDXGIAdapter1, (void **)found),
                 DXGI_ERROR_NOT_FOUND);
    CHECK_RESULT(IDXGIFactory6_EnumAdapters1(factory, 1, found), DXGI_ERROR_NOT_FOUND);
    CHECK_EQUAL(release(factory), 0);
}

TEST(a_radeon_is_described_as_one, .chip = "navi21")
{
    DXGI_ADAPTER_DESC1 desc = describe_first();

    CHECK_EQUAL(desc.VendorId, 0x1002);
    CHECK(!(desc.Flags & DXGI_ADAPTER_FLAG_SOFTWARE) && desc.DedicatedVideoMemory);
}

TEST(the_only_adapter_is_not_called_software)
{
    CHECK_EQUAL(describe_first().Flags, DXGI_ADAPTER_FLAG_NONE);
}

TEST(reported_memory_can_be_capped, .environment = "TRIPTYCH_VIDEO_MEMORY=512")
{
    CHECK_EQUAL(describe_first().DedicatedVideoMemory, 512 * MIB);
}

TEST(an_adapter_setting_that_matches_nothing_hides_nothing, .environment = "TRIPTYCH_ADAPTER=Voodoo",
     .expected_message = "llvmpipe")
{
    CHECK(describe_first().Description[0]);
}

TEST(a_device_that_is_refused_says_why, .environment = "TRIPTYCH_HIDE_EXTENSIONS=VK_EXT_robustness2",
     .expected_message = "robustness2")
{
    IDXGIFactory6 *factory = create_factory();
    IDXGIAdapter1 *adapter;

    CHECK_RESULT(IDXGIFactory6_EnumAdapters1(factory, 0, &adapter), DXGI_ERROR_NOT_FOUND);
    CHECK_RESULT(
        D3D11CreateDevice(NULL, D3D_DRIVER_TYPE_HARDWARE, NULL, 0, NULL, 0, D3D11_SDK_VERSION, NULL, NULL, NULL),
        DXGI_ERROR_UNSUPPORTED);
    release(factory);
}

TEST(the_output_covers_the_desktop_and_lists_its_mode)
{
    IDXGIFactory6 *factory = create_factory();
    DXGI_MODE_DESC modes[256], closest;
    UINT count = COUNT_OF(modes);
    IDXGIAdapter1 *adapter;
    DXGI_OUTPUT_DESC desc;
    IDXGIOutput *output;

    REQUIRE_OK(IDXGIFactory6_EnumAdapters1(factory, 0, &adapter));
    REQUIRE_OK(IDXGIAdapter1_EnumOutputs(adapter, 0, &output));
    CHECK_OK(IDXGIOutput_GetDesc(output, &desc));
    CHECK_EQUAL(desc.DesktopCoordinates.right, GetSystemMetrics(SM_CXSCREEN));
    REQUIRE_OK(IDXGIOutput_GetDisplayModeList(output, DXGI_FORMAT_R8G8B8A8_UNORM, 0, &count, modes));
    for (UINT i = 1; i < count; i++)
        CHECK(modes[i - 1].Width <= modes[i].Width);
    modes[0] = (DXGI_MODE_DESC){801, 599, .Format = DXGI_FORMAT_R8G8B8A8_UNORM};
    CHECK_OK(IDXGIOutput_FindClosestMatchingMode(output, modes, &closest, NULL));
    CHECK(closest.Width == 800 && closest.Height == 600);
    release(output);
    release(adapter);
    release(factory);
}

#ifdef __x86_64__
static PFN_vkCreateInstance create_instance;
static uint8_t original_code[12];
static unsigned reentries;

/* Calls DXGI from inside vkCreateInstance, as Vulkan's loader does on Windows to sort its devices. */
static VkResult create_instance_using_dxgi(const VkInstanceCreateInfo *info, const VkAllocationCallbacks *allocator,
                                           VkInstance *instance)
{
    IDXGIFactory1 *factory;
    IDXGIAdapter1 *adapter;

    reentries++;
    WriteProcessMemory(GetCurrentProcess(), create_instance, original_code, sizeof(original_code), NULL);
    if (SUCCEEDED(CreateDXGIFactory1(&IID_IDXGIFactory1, (void **)&factory))) {
        if (SUCCEEDED(IDXGIFactory1_EnumAdapters1(factory, 0, &adapter)))
            release(adapter);
        release(factory);
    }
    return create_instance(info, allocator, instance);
}

TEST(the_vulkan_loader_may_call_back_into_dxgi, .alone = true)
{
    PFN_vkGetInstanceProcAddr find = (void *)GetProcAddress(LoadLibraryA("vulkan-1.dll"), "vkGetInstanceProcAddr");
    uint8_t jump[sizeof(original_code)] = {0x48, 0xb8, [10] = 0xff, 0xe0}; /* mov rax, target; jmp rax */
    PFN_vkCreateInstance target = create_instance_using_dxgi;

    create_instance = (PFN_vkCreateInstance)find(NULL, "vkCreateInstance");
    memcpy(original_code, create_instance, sizeof(original_code));
    memcpy(jump + 2, &target, sizeof(target));
    REQUIRE(WriteProcessMemory(GetCurrentProcess(), create_instance, jump, sizeof(jump), NULL));
    CHECK(describe_first().Description[0]);
    CHECK_EQUAL(reentries, 1);
}
#endif
