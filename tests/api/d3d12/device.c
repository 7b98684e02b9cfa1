/* The device as a whole: its interfaces and features, its removal, the debug layer and the Agility SDK. */
#include "fixture.h"

/* True if a stored message has this identifier and text. */
static bool has_message(ID3D12InfoQueue *messages, D3D12_MESSAGE_ID id, const char *part_of_text)
{
    _Alignas(8) char bytes[1024];
    D3D12_MESSAGE *message = (D3D12_MESSAGE *)bytes;

    for (UINT64 i = 0; i < CALL(messages, GetNumStoredMessages); i++) {
        REQUIRE_OK(CALL(messages, GetMessage, i, message, &(SIZE_T){sizeof(bytes)}));
        if (message->ID == id && strstr(message->pDescription, part_of_text))
            return true;
    }
    return false;
}

DEVICE_TEST(objects_have_their_newest_interfaces_and_later_features_are_absent)
{
    D3D12_FEATURE_DATA_D3D12_OPTIONS options = FEATURE(D3D12_OPTIONS, 0);

    CHECK(has_interface(device, &IID_ID3D12Device10) && has_interface(target, &IID_ID3D12Resource2));
    CHECK(!has_interface(device, &IID_ID3D12InfoQueue));
    CHECK_EQUAL(options.ResourceHeapTier, D3D12_RESOURCE_HEAP_TIER_2);
    CHECK_EQUAL(options.TiledResourcesTier, D3D12_TILED_RESOURCES_TIER_1);
    CHECK(!options.ROVsSupported && !options.ConservativeRasterizationTier);
    CHECK(!FEATURE(D3D12_OPTIONS5, .RaytracingTier = 1).RaytracingTier &&
          !FEATURE(D3D12_OPTIONS7, .MeshShaderTier = 1).MeshShaderTier);
    CHECK(!FEATURE(D3D12_OPTIONS21, .WorkGraphsTier = 1).WorkGraphsTier &&
          !FEATURE(SERIALIZATION, 0, 1).HeapSerializationTier);
    CHECK_EQUAL(FEATURE(FORMAT_INFO, .Format = DXGI_FORMAT_D24_UNORM_S8_UINT).PlaneCount, 2);
    CHECK_RESULT(ON_DEVICE(CheckFeatureSupport, D3D12_FEATURE_D3D12_OPTIONS, &options, sizeof(options) - 4),
                 E_INVALIDARG);
    CHECK_RESULT(ON_DEVICE(CheckFeatureSupport, 1000, &options, sizeof(options)), E_INVALIDARG);
}

DEVICE_TEST(the_options_of_an_older_agility_sdk_are_answered)
{
    D3D12_FEATURE_DATA_D3D12_OPTIONS19 options = {.ComputeOnlyCustomHeapSupported = 7};

    CHECK_OK(ON_DEVICE(CheckFeatureSupport, D3D12_FEATURE_D3D12_OPTIONS19, &options, sizeof(options) - sizeof(BOOL)));
    CHECK(options.RasterizerDesc2Supported && options.MaxViewDescriptorHeapSize);
    CHECK_EQUAL(options.ComputeOnlyCustomHeapSupported, 7);
}

DEVICE_TEST(removal_signals_fences_and_fails_creation)
{
    ID3D12Fence *fence = CREATE(ID3D12Fence, CreateFence, 0, 0);
    ID3D12DeviceRemovedExtendedData *data = kept_interface(device, &IID_ID3D12DeviceRemovedExtendedData);
    HANDLE event = CreateEventW(NULL, FALSE, FALSE, NULL);
    D3D12_DRED_PAGE_FAULT_OUTPUT faults;

    CHECK_OK(CALL(fence, SetEventOnCompletion, 5, event));
    CHECK_RESULT(CALL(data, GetPageFaultAllocationOutput, &faults), DXGI_ERROR_NOT_CURRENTLY_AVAILABLE);
    ON_DEVICE(RemoveDevice);
    CHECK_EQUAL(WaitForSingleObject(event, 0), WAIT_OBJECT_0);
    CHECK_EQUAL(CALL(fence, GetCompletedValue), UINT64_MAX);
    CHECK_RESULT(TRY_CREATE(ID3D12Fence, CreateFence, 0, 0), DXGI_ERROR_DEVICE_REMOVED);
    CHECK_RESULT(CALL(data, GetPageFaultAllocationOutput, &faults), DXGI_ERROR_UNSUPPORTED);
    CloseHandle(event);
}

static void WINAPI count_call(void *count)
{
    ++*(int *)count;
}

DEVICE_TEST(an_object_calls_back_when_it_is_destroyed)
{
    ID3DDestructionNotifier *notifier;
    ID3D12Fence *fence;
    int calls = 0;
    UINT id;

    REQUIRE_OK(ON_DEVICE(CreateFence, 0, 0, &IID_ID3D12Fence, (void **)&fence));
    REQUIRE_OK(CALL(fence, QueryInterface, &IID_ID3DDestructionNotifier, (void **)&notifier));
    CHECK_OK(CALL(notifier, RegisterDestructionCallback, count_call, &calls, NULL));
    CHECK_OK(CALL(notifier, RegisterDestructionCallback, count_call, &calls, &id));
    CHECK_OK(CALL(notifier, UnregisterDestructionCallback, id));
    CHECK_EQUAL(release(fence), 1);
    CHECK_EQUAL(calls, 0);
    release(notifier);
    CHECK_EQUAL(calls, 1);
}

static void WINAPI count_message(D3D12_MESSAGE_CATEGORY category, D3D12_MESSAGE_SEVERITY severity, D3D12_MESSAGE_ID id,
                                 const char *text, void *count)
{
    *(int *)count += severity == D3D12_MESSAGE_SEVERITY_ERROR;
}

TEST(the_debug_layer_reports_refusals_and_live_objects)
{
    ID3D12Debug4 *debug;
    int errors = 0;
    DWORD cookie;

    REQUIRE_OK(D3D12GetDebugInterface(&IID_ID3D12Debug4, (void **)&debug));
    CALL(debug, EnableDebugLayer);
    open_device();
    CALL(debug, DisableDebugLayer);
    keep(debug);
    ID3D12InfoQueue1 *messages = kept_interface(device, &IID_ID3D12InfoQueue1);
    CHECK_OK(CALL(messages, RegisterMessageCallback, count_message, 0, &errors, &cookie));
    finish();
    CHECK_EQUAL(CALL(messages, GetNumStoredMessages), 0);
    CHECK_RESULT(CALL(target, Map, 0, NULL, NULL), E_INVALIDARG);
    CHECK(has_message((void *)messages, D3D12_MESSAGE_ID_MAP_INVALIDRESOURCE, "Map"));
    CHECK_OK(CALL(messages, UnregisterMessageCallback, cookie));
    CALL(target, Map, 0, NULL, NULL);
    CHECK_EQUAL(errors, 1);

    CALL(target, SetName, L"our target");
    CHECK_OK(CALL((ID3D12DebugDevice *)kept_interface(device, &IID_ID3D12DebugDevice), ReportLiveDeviceObjects,
                  D3D12_RLDO_DETAIL));
    CHECK(has_message((void *)messages, D3D12_MESSAGE_ID_UNKNOWN, "\"our target\", references: 1"));
    close_device();
}

DEVICE_TEST(a_factory_of_the_agility_sdk_makes_an_independent_device)
{
    PFN_D3D12_GET_INTERFACE get_interface =
        (void *)GetProcAddress(GetModuleHandleA("d3d12core.dll"), "D3D12GetInterface");
    ID3D12SDKConfiguration1 *sdk;
    ID3D12DeviceFactory *factory;
    ID3D12Debug *debug;
    ID3D12Device5 *other;
    D3D12_DEVICE_CONFIGURATION_DESC desc;

    REQUIRE(get_interface);
    REQUIRE_OK(get_interface(&CLSID_D3D12SDKConfiguration, &IID_ID3D12SDKConfiguration1, (void **)&sdk));
    CHECK_RESULT(get_interface(&CLSID_D3D12Tools, &IID_IUnknown, (void **)&debug), E_NOINTERFACE);
    REQUIRE_OK(CALL((ID3D12SDKConfiguration1 *)keep(sdk), CreateDeviceFactory, 610, ".\\D3D12\\",
                    &IID_ID3D12DeviceFactory, (void **)&factory));
    keep(factory);
    REQUIRE_OK(CALL(factory, GetConfigurationInterface, &CLSID_D3D12Debug, &IID_ID3D12Debug, (void **)&debug));
    CALL((ID3D12Debug *)keep(debug), EnableDebugLayer);
    REQUIRE_OK(CALL(factory, CreateDevice, NULL, D3D_FEATURE_LEVEL_11_0, &IID_ID3D12Device5, (void **)&other));
    CALL((ID3D12DeviceConfiguration *)kept_interface(keep(other), &IID_ID3D12DeviceConfiguration), GetDesc, &desc);
    CHECK_EQUAL(desc.Flags, D3D12_DEVICE_FLAG_DEBUG_LAYER_ENABLED);
    CALL(other, RemoveDevice);
    CHECK_OK(ON_DEVICE(GetDeviceRemovedReason));
}
