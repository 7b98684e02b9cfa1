/* D3D11CreateDevice and D3D11CreateDeviceAndSwapChain, statement by statement of Microsoft's reference pages. */
#include "fixture.h"

#include "base/files/file.h"
#include "base/memory.h"

#include <winternl.h>

#define LEVEL(name) D3D_FEATURE_LEVEL_##name

/*
 * All zero requests a hardware device with the default feature levels. create() fills the outputs with garbage first.
 */
struct call {
    IDXGIAdapter *adapter;
    int type; /* a D3D_DRIVER_TYPE; UNKNOWN if there is an adapter */
    HMODULE software;
    UINT flags;
    D3D_FEATURE_LEVEL levels[4];
    const DXGI_SWAP_CHAIN_DESC *swap_chain_desc;
    bool unknown_type, probes;

    IDXGISwapChain *swap_chain;
    ID3D11Device *device;
    ID3D11DeviceContext *context;
    D3D_FEATURE_LEVEL level;
};

static HRESULT create(struct call *call, bool with_swap_chain)
{
    D3D_DRIVER_TYPE type = call->type || call->adapter || call->unknown_type ? call->type : D3D_DRIVER_TYPE_HARDWARE;
    UINT count = 0;

    while (call->levels[count])
        count++;
    call->level = ~0;
    if (!call->probes) {
        call->device = (void *)call;
        call->context = (void *)call;
    }

    const D3D_FEATURE_LEVEL *levels = count ? call->levels : NULL;
    ID3D11Device **out = call->probes ? NULL : &call->device;
    ID3D11DeviceContext **context_out = call->probes ? NULL : &call->context;
    if (!with_swap_chain)
        return D3D11CreateDevice(call->adapter, type, call->software, call->flags, levels, count, D3D11_SDK_VERSION,
                                 out, &call->level, context_out);
    return D3D11CreateDeviceAndSwapChain(
        call->adapter, type, call->software, call->flags, levels, count, D3D11_SDK_VERSION, call->swap_chain_desc,
        call->swap_chain_desc ? &call->swap_chain : NULL, out, &call->level, context_out);
}

static void finish(struct call *call)
{
    CHECK_EQUAL(release(call->swap_chain), 0);
    release(call->context);
    CHECK_EQUAL(release(call->device), 0);
}

/* Checks that both entry points return this result and feature level, and that they zero the outputs on failure. */
static void expect(struct call given, HRESULT result, D3D_FEATURE_LEVEL level)
{
    for (int with_swap_chain = 0; with_swap_chain < 2; with_swap_chain++) {
        struct call call = given;

        if (!CHECK_RESULT(create(&call, with_swap_chain), result))
            continue;
        CHECK_EQUAL(call.level, level);
        CHECK_EQUAL(!!call.device, result == S_OK);
        CHECK_EQUAL(!!call.context, result == S_OK);
        if (call.device) /* NOLINTNEXTLINE(clang-analyzer-core.NullDereference): the call has replaced the marker */
            CHECK_EQUAL(CALL(call.device, GetFeatureLevel), level);
        finish(&call);
    }
}

static IDXGIAdapter *first_adapter(void)
{
    IDXGIFactory1 *factory;
    IDXGIAdapter *adapter;

    REQUIRE_OK(CreateDXGIFactory1(&IID_IDXGIFactory1, (void **)&factory));
    REQUIRE_OK(CALL(factory, EnumAdapters, 0, &adapter));
    release(factory);
    return adapter;
}

static IDXGIAdapter *adapter_of(ID3D11Device *created)
{
    IDXGIDevice *dxgi;
    IDXGIAdapter *adapter;

    REQUIRE_OK(CALL(created, QueryInterface, &IID_IDXGIDevice, (void **)&dxgi));
    REQUIRE_OK(CALL(dxgi, GetAdapter, &adapter));
    release(dxgi);
    return adapter;
}

/* Releases the adapter. */
static DWORD luid_of(IDXGIAdapter *adapter)
{
    DXGI_ADAPTER_DESC desc;

    REQUIRE_OK(CALL(adapter, GetDesc, &desc));
    release(adapter);
    return desc.AdapterLuid.LowPart;
}

static DXGI_SWAP_CHAIN_DESC window_desc(HWND window)
{
    return (DXGI_SWAP_CHAIN_DESC){
        .BufferDesc = {.Width = 64, .Height = 48, .Format = DXGI_FORMAT_R8G8B8A8_UNORM},
        .SampleDesc = {1, 0},
        .BufferUsage = DXGI_USAGE_RENDER_TARGET_OUTPUT,
        .BufferCount = 1,
        .OutputWindow = window,
        .Windowed = TRUE,
    };
}

TEST(no_adapter_means_the_first, .x86 = true)
{
    struct call call = {0};

    REQUIRE_OK(create(&call, false));
    CHECK_EQUAL(luid_of(adapter_of(call.device)), luid_of(first_adapter()));
    finish(&call);
}

TEST(a_given_adapter_is_the_devices)
{
    struct call call = {.adapter = first_adapter()};

    REQUIRE_OK(create(&call, false));

    IDXGIAdapter *own = adapter_of(call.device);
    CHECK(own == call.adapter);
    release(own);
    finish(&call);
    CHECK_EQUAL(release(call.adapter), 0);
}

TEST(an_adapter_needs_the_unknown_driver_type)
{
    IDXGIAdapter *adapter = first_adapter();

    for (int type = D3D_DRIVER_TYPE_HARDWARE; type <= D3D_DRIVER_TYPE_WARP; type++)
        expect((struct call){.adapter = adapter, .type = type}, E_INVALIDARG, 0);
    expect((struct call){.adapter = adapter}, S_OK, LEVEL(11_0));
    expect((struct call){.unknown_type = true}, E_INVALIDARG, 0);
    expect((struct call){.type = D3D_DRIVER_TYPE_WARP + 1}, E_INVALIDARG, 0);
    release(adapter);
}

TEST(a_module_goes_with_the_software_driver_type_only)
{
    HMODULE module = GetModuleHandleA(NULL);
    IDXGIAdapter *adapter = first_adapter();

    expect((struct call){.type = D3D_DRIVER_TYPE_SOFTWARE}, E_INVALIDARG, 0);
    expect((struct call){.software = module}, E_INVALIDARG, 0);
    expect((struct call){.software = module, .type = D3D_DRIVER_TYPE_WARP}, E_INVALIDARG, 0);
    expect((struct call){.software = module, .adapter = adapter}, E_INVALIDARG, 0);
    expect((struct call){.software = module, .type = D3D_DRIVER_TYPE_SOFTWARE}, S_OK, LEVEL(11_0));
    release(adapter);
}

TEST(warp_and_reference_give_devices)
{
    expect((struct call){.type = D3D_DRIVER_TYPE_WARP}, S_OK, LEVEL(11_0));
    expect((struct call){.type = D3D_DRIVER_TYPE_REFERENCE}, S_OK, LEVEL(11_0));
}

TEST(the_null_driver_draws_nothing)
{
    struct call call = {.type = D3D_DRIVER_TYPE_NULL};

    open_device(LEVEL(11_0), 0);
    REQUIRE_OK(create(&call, false));

    /* The helpers work on whichever device is in `device`. */
    ID3D11Device5 *real = device;
    device = keep(call.device);
    context = immediate = keep(call.context);
    target = make_solid_texture(RED, D3D11_BIND_RENDER_TARGET);
    target_rtv = CREATE_RTV(target);
    bind_fullscreen_triangle();
    paint(GREEN);
    CHECK_EQUAL(PIXEL(1, 1), RED);
    device = real;
    close_device();
}

TEST(the_default_levels_stop_at_11_0)
{
    expect((struct call){0}, S_OK, LEVEL(11_0));
    expect((struct call){.levels = {LEVEL(11_1), LEVEL(11_0)}}, S_OK, LEVEL(11_1));
}

TEST(the_default_levels_reach_down_to_level_9, .environment = "TRIPTYCH_HIDE_EXTENSIONS=VK_EXT_transform_feedback")
{
    expect((struct call){0}, S_OK, LEVEL(9_3));
    expect((struct call){.levels = {LEVEL(11_0), LEVEL(10_0)}}, DXGI_ERROR_UNSUPPORTED, 0);
}

TEST(levels_are_tried_in_the_order_given)
{
    expect((struct call){.levels = {LEVEL(9_2), LEVEL(11_0)}}, S_OK, LEVEL(9_2));
    expect((struct call){.levels = {LEVEL(12_1), LEVEL(10_1), LEVEL(11_0)}}, S_OK, LEVEL(10_1));
    expect((struct call){.levels = {LEVEL(12_1)}}, DXGI_ERROR_UNSUPPORTED, 0);
    expect((struct call){.levels = {LEVEL(11_0), 0xb050}}, E_INVALIDARG, 0);
}

TEST(only_the_counted_levels_are_read)
{
    const D3D_FEATURE_LEVEL levels[] = {LEVEL(12_1), LEVEL(10_0)};
    D3D_FEATURE_LEVEL level;

    CHECK_RESULT(
        D3D11CreateDevice(NULL, D3D_DRIVER_TYPE_HARDWARE, NULL, 0, levels, 1, D3D11_SDK_VERSION, NULL, &level, NULL),
        DXGI_ERROR_UNSUPPORTED);
    CHECK_RESULT(
        D3D11CreateDevice(NULL, D3D_DRIVER_TYPE_HARDWARE, NULL, 0, levels, 2, D3D11_SDK_VERSION, NULL, &level, NULL),
        S_FALSE);
    CHECK_EQUAL(level, LEVEL(10_0));
}

static bool log_mentions(const char *words)
{
    size_t size;
    char *log = file_read("probe.log", MIB, &size);
    bool mentions = log && strstr(log, words);

    memory_free(log);
    return mentions;
}

TEST(probing_creates_no_device, .environment = "TRIPTYCH_LOG_LEVEL=info TRIPTYCH_LOG_FILE=probe.log", .alone = true)
{
    DeleteFileA("probe.log");
    expect((struct call){.probes = true}, S_FALSE, LEVEL(11_0));
    CHECK(!log_mentions("Created"));
    expect((struct call){0}, S_OK, LEVEL(11_0));
    CHECK(log_mentions("Created"));
}

TEST(each_output_is_optional)
{
    ID3D11DeviceContext *only_context;
    ID3D11Device *only_device;

    REQUIRE_OK(D3D11CreateDevice(NULL, D3D_DRIVER_TYPE_HARDWARE, NULL, 0, NULL, 0, D3D11_SDK_VERSION, &only_device,
                                 NULL, NULL));
    CHECK_EQUAL(release(only_device), 0);
    REQUIRE_OK(D3D11CreateDevice(NULL, D3D_DRIVER_TYPE_HARDWARE, NULL, 0, NULL, 0, D3D11_SDK_VERSION, NULL, NULL,
                                 &only_context));
    CHECK_EQUAL(CALL(only_context, GetType), D3D11_DEVICE_CONTEXT_IMMEDIATE);
    CHECK_EQUAL(release(only_context), 0);
}

TEST(flags_combine_and_are_reported)
{
    struct call call = {.flags = D3D11_CREATE_DEVICE_SINGLETHREADED | D3D11_CREATE_DEVICE_BGRA_SUPPORT |
                                 D3D11_CREATE_DEVICE_DEBUG};

    REQUIRE_OK(create(&call, false));
    CHECK_EQUAL(CALL(call.device, GetCreationFlags), call.flags);
    CHECK(has_interface(call.device, &IID_ID3D11Debug));
    CHECK_RESULT(CALL(call.device, CreateDeferredContext, 0, NULL), DXGI_ERROR_INVALID_CALL);
    finish(&call);
}

TEST(the_debug_flag_needs_the_layer, .environment = "TRIPTYCH_DEBUG_LAYER=off")
{
    expect((struct call){.flags = D3D11_CREATE_DEVICE_DEBUG}, DXGI_ERROR_SDK_COMPONENT_MISSING, 0);
}

TEST(newer_interfaces_come_from_query_interface)
{
    const GUID *devices[] = {&IID_ID3D11Device1, &IID_ID3D11Device2, &IID_ID3D11Device3,
                             &IID_ID3D11Device4, &IID_ID3D11Device5, &IID_IDXGIDevice4};
    struct call call = {0};

    REQUIRE_OK(create(&call, false));
    for (size_t i = 0; i < COUNT_OF(devices); i++)
        CHECK(has_interface(call.device, devices[i]));
    CHECK(has_interface(call.context, &IID_ID3D11DeviceContext4));
    CHECK(!has_interface(call.device, &IID_ID3D11Debug));
    CHECK(!has_interface(call.device, &IID_ID3D11VideoDevice));
    finish(&call);
}

TEST(the_functions_can_be_linked_dynamically)
{
    HMODULE module = GetModuleHandleA("d3d11.dll");
    PFN_D3D11_CREATE_DEVICE plain = (void *)GetProcAddress(module, "D3D11CreateDevice");
    PFN_D3D11_CREATE_DEVICE_AND_SWAP_CHAIN full = (void *)GetProcAddress(module, "D3D11CreateDeviceAndSwapChain");

    REQUIRE(plain && full);
    CHECK_RESULT(plain(NULL, D3D_DRIVER_TYPE_HARDWARE, NULL, 0, NULL, 0, D3D11_SDK_VERSION, NULL, NULL, NULL), S_FALSE);
    CHECK_RESULT(
        full(NULL, D3D_DRIVER_TYPE_HARDWARE, NULL, 0, NULL, 0, D3D11_SDK_VERSION, NULL, NULL, NULL, NULL, NULL),
        S_FALSE);
}

TEST(the_swap_chain_follows_its_description)
{
    HWND window = create_window(64, 48);
    DXGI_SWAP_CHAIN_DESC desc = window_desc(window), seen;
    struct call call = {.swap_chain_desc = &desc};
    ID3D11Device *owner;

    REQUIRE_OK(create(&call, true));
    REQUIRE_OK(CALL(call.swap_chain, GetDesc, &seen));
    CHECK(seen.OutputWindow == window && seen.BufferDesc.Width == 64 && seen.BufferDesc.Height == 48);
    REQUIRE_OK(CALL(call.swap_chain, GetDevice, &IID_ID3D11Device, (void **)&owner));
    CHECK(owner == call.device);
    release(owner);
    finish(&call);
    DestroyWindow(window);
}

TEST(a_swap_chain_that_fails_takes_the_device_with_it)
{
    DXGI_SWAP_CHAIN_DESC desc = window_desc(NULL);
    struct call call = {.swap_chain_desc = &desc, .swap_chain = (void *)&desc};

    CHECK_RESULT(create(&call, true), DXGI_ERROR_INVALID_CALL);
    CHECK(!call.swap_chain && !call.device && !call.context && !call.level);
    CHECK_RESULT(D3D11CreateDeviceAndSwapChain(NULL, D3D_DRIVER_TYPE_HARDWARE, NULL, 0, NULL, 0, D3D11_SDK_VERSION,
                                               NULL, &call.swap_chain, NULL, NULL, NULL),
                 DXGI_ERROR_INVALID_CALL);
}

/* A process reads its session ID from its PEB, so the test can pretend to run in session 0. */
TEST(session_0_has_devices_but_no_swap_chains, .alone = true)
{
    DXGI_SWAP_CHAIN_DESC desc = window_desc(create_window(64, 48));
    struct call with = {.swap_chain_desc = &desc}, without = {0};
    PROCESS_BASIC_INFORMATION process;
    DWORD session = 1;

    REQUIRE_OK(
        NtQueryInformationProcess(GetCurrentProcess(), ProcessBasicInformation, &process, sizeof(process), NULL));
    process.PebBaseAddress->SessionId = 0;
    REQUIRE(ProcessIdToSessionId(GetCurrentProcessId(), &session) && !session);
    CHECK_RESULT(create(&with, true), DXGI_ERROR_NOT_CURRENTLY_AVAILABLE);
    REQUIRE_OK(create(&without, false));
    finish(&without);
}
