/* Microsoft's reference page for D3D12CreateDevice, statement by statement. */
#include "harness/windows.h"

#include <directx/d3d12.h>

#include <dxgi1_4.h>

static HRESULT create(void *adapter, D3D_FEATURE_LEVEL level, ID3D12Device5 **device)
{
    return D3D12CreateDevice(adapter, level, &IID_ID3D12Device5, (void **)device);
}

static IDXGIAdapter1 *first_adapter(bool warp)
{
    IDXGIFactory4 *factory;
    IDXGIAdapter1 *adapter;

    REQUIRE_OK(CreateDXGIFactory1(&IID_IDXGIFactory4, (void **)&factory));
    REQUIRE_OK(warp ? IDXGIFactory4_EnumWarpAdapter(factory, &IID_IDXGIAdapter1, (void **)&adapter)
                    : IDXGIFactory4_EnumAdapters1(factory, 0, &adapter));
    release(factory);
    return adapter;
}

static bool is_on(ID3D12Device5 *device, IDXGIAdapter1 *adapter)
{
    DXGI_ADAPTER_DESC1 desc;
    LUID luid;

    REQUIRE_OK(IDXGIAdapter1_GetDesc1(adapter, &desc));
    device->lpVtbl->GetAdapterLuid(device, &luid);
    return luid.LowPart == desc.AdapterLuid.LowPart && luid.HighPart == desc.AdapterLuid.HighPart;
}

TEST(no_adapter_means_the_first, .x86 = true)
{
    IDXGIAdapter1 *adapter = first_adapter(false);
    ID3D12Device5 *device;

    REQUIRE_OK(create(NULL, D3D_FEATURE_LEVEL_11_0, &device));
    CHECK(is_on(device, adapter));
    CHECK_EQUAL(release(device), 0);
    CHECK_EQUAL(release(adapter), 0);
}

TEST(the_warp_adapter_gives_a_device)
{
    IDXGIAdapter1 *adapter = first_adapter(true);
    ID3D12Device5 *device;

    REQUIRE_OK(create(adapter, D3D_FEATURE_LEVEL_11_0, &device));
    CHECK(is_on(device, adapter));
    release(device);
    release(adapter);
}

TEST(the_level_is_a_minimum)
{
    static const D3D_FEATURE_LEVEL levels[] = {D3D_FEATURE_LEVEL_11_0, D3D_FEATURE_LEVEL_11_1, D3D_FEATURE_LEVEL_12_2};
    D3D12_FEATURE_DATA_FEATURE_LEVELS query = {COUNT_OF(levels), levels, 0};
    ID3D12Device5 *device, *other = (void *)levels;

    REQUIRE_OK(create(NULL, D3D_FEATURE_LEVEL_11_0, &device));
    CHECK_OK(ID3D12Device5_CheckFeatureSupport(device, D3D12_FEATURE_FEATURE_LEVELS, &query, sizeof(query)));
    CHECK_EQUAL(query.MaxSupportedFeatureLevel, D3D_FEATURE_LEVEL_11_1);
    CHECK_RESULT(create(NULL, D3D_FEATURE_LEVEL_12_2, &other), DXGI_ERROR_UNSUPPORTED);
    CHECK(!other);
    CHECK_RESULT(create(NULL, D3D_FEATURE_LEVEL_10_1, &other), E_INVALIDARG);
    CHECK_RESULT(create(NULL, 0, &other), E_INVALIDARG);
    release(device);
}

TEST(without_an_output_it_only_checks)
{
    IDXGIAdapter1 *adapter = first_adapter(false);

    CHECK_RESULT(create(adapter, D3D_FEATURE_LEVEL_11_0, NULL), S_FALSE);
    CHECK_RESULT(create(adapter, D3D_FEATURE_LEVEL_12_2, NULL), DXGI_ERROR_UNSUPPORTED);
    CHECK_EQUAL(release(adapter), 0);
}

TEST(the_iid_picks_the_interface)
{
    IDXGIAdapter1 *adapter = first_adapter(false);
    IUnknown *object = (void *)adapter;
    ID3D12Device5 *device;

    CHECK_RESULT(D3D12CreateDevice(NULL, D3D_FEATURE_LEVEL_11_0, &IID_ID3D12Fence, (void **)&object), E_NOINTERFACE);
    CHECK(!object);
    REQUIRE_OK(D3D12CreateDevice(NULL, D3D_FEATURE_LEVEL_11_0, &IID_IUnknown, (void **)&object));
    CHECK(has_interface(object, &IID_ID3D12Device));
    CHECK_RESULT(create(object, D3D_FEATURE_LEVEL_11_0, &device), E_INVALIDARG);
    CHECK_EQUAL(release(object), 0);
    release(adapter);
}

TEST(an_adapter_has_one_device_whatever_object_stands_for_it)
{
    IDXGIAdapter1 *adapters[] = {first_adapter(false), first_adapter(false)};
    ID3D12Device5 *first, *second;

    CHECK(adapters[0] != adapters[1]);
    REQUIRE_OK(create(adapters[0], D3D_FEATURE_LEVEL_11_0, &first));
    REQUIRE_OK(create(adapters[1], D3D_FEATURE_LEVEL_11_1, &second));
    CHECK(first == second);
    CHECK_EQUAL(release(second), 1);
    CHECK_EQUAL(release(first), 0);
    release(adapters[0]);
    release(adapters[1]);
}

TEST(a_removed_device_is_not_returned_and_can_be_replaced)
{
    ID3D12Device5 *device, *other;

    REQUIRE_OK(create(NULL, D3D_FEATURE_LEVEL_11_0, &device));
    ID3D12Device5_RemoveDevice(device);
    CHECK_RESULT(ID3D12Device5_GetDeviceRemovedReason(device), DXGI_ERROR_DEVICE_REMOVED);
    CHECK_RESULT(create(NULL, D3D_FEATURE_LEVEL_11_0, &other), DXGI_ERROR_DEVICE_REMOVED);
    CHECK(!other);
    CHECK_EQUAL(release(device), 0);
    REQUIRE_OK(create(NULL, D3D_FEATURE_LEVEL_11_0, &other));
    CHECK_OK(ID3D12Device5_GetDeviceRemovedReason(other));
    release(other);
}

TEST(the_function_can_be_found_by_name_and_by_ordinal, .x86 = true)
{
    HMODULE module = GetModuleHandleA("d3d12.dll");
    PFN_D3D12_CREATE_DEVICE by_name = (void *)GetProcAddress(module, "D3D12CreateDevice");

    REQUIRE(by_name);
    CHECK((void *)by_name == (void *)GetProcAddress(module, MAKEINTRESOURCEA(101)));
    CHECK_RESULT(by_name(NULL, D3D_FEATURE_LEVEL_11_0, &IID_ID3D12Device, NULL), S_FALSE);
}

TEST(the_vtable_lies_in_the_core_dll)
{
    ID3D12Device5 *device;
    HMODULE owner = NULL;

    REQUIRE_OK(create(NULL, D3D_FEATURE_LEVEL_11_0, &device));
    CHECK(GetModuleHandleExA(GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS, (const char *)device->lpVtbl, &owner));
    CHECK(owner == GetModuleHandleA("d3d12core.dll"));
    release(device);
}

TEST(without_a_good_adapter_it_is_unsupported, .environment = "TRIPTYCH_HIDE_EXTENSIONS=VK_EXT_robustness2")
{
    ID3D12Device5 *device;

    CHECK_RESULT(create(NULL, D3D_FEATURE_LEVEL_11_0, &device), DXGI_ERROR_UNSUPPORTED);
}
