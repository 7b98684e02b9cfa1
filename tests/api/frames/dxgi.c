/* The Direct3D 11 and 12 implementations of frames.h, and the tests that apply only to DXGI. */
#include "frames.h"

#include "harness/log.h"

#include <d3d11.h>
#include <directx/d3d12.h>
#include <dxgi1_4.h>
#include <vulkan/vulkan_core.h>

static struct scene scene;
static IDXGISwapChain1 *chain;

static HRESULT create_chain(void *renderer, unsigned format, unsigned samples, DXGI_SWAP_EFFECT effect)
{
    const DXGI_SWAP_CHAIN_DESC1 desc = {.Format = format ?: DXGI_FORMAT_R8G8B8A8_UNORM,
                                        .SampleDesc.Count = samples,
                                        .BufferUsage = DXGI_USAGE_RENDER_TARGET_OUTPUT,
                                        .BufferCount = 2,
                                        .SwapEffect = effect};
    IDXGIFactory2 *factory;

    scene.window = create_window(WIDTH, HEIGHT);
    REQUIRE_OK(CreateDXGIFactory1(&IID_IDXGIFactory2, (void **)&factory));
    HRESULT result = CALL(factory, CreateSwapChainForHwnd, renderer, scene.window, &desc, NULL, NULL, &chain);
    release(factory);
    return result;
}

static void end(void)
{
    release(scene.texture);
    CHECK_EQUAL(release(chain), 0);
    DestroyWindow(scene.window);
}

static ID3D11Device *device_11;
static ID3D11DeviceContext *context;

static D3D_FEATURE_LEVEL create_device_11(void)
{
    D3D_FEATURE_LEVEL level;

    REQUIRE_OK(D3D11CreateDevice(NULL, D3D_DRIVER_TYPE_HARDWARE, NULL, 0, NULL, 0, D3D11_SDK_VERSION, &device_11,
                                 &level, &context));
    return level;
}

static struct scene begin_11(unsigned format, unsigned samples)
{
    create_device_11();
    REQUIRE_OK(create_chain(device_11, format, samples, DXGI_SWAP_EFFECT_DISCARD));
    REQUIRE_OK(CALL(chain, GetBuffer, 0, &IID_ID3D11Resource, (void **)&scene.texture));
    scene.device = (IUnknown *)device_11;
    return scene;
}

/* R10G10B10_XR_BIAS_A2_UNORM cannot be a render target, so its texels are uploaded. */
static void fill_with_bias(const float colour[4])
{
    static uint32_t texels[WIDTH * HEIGHT];
    uint32_t texel = 0;

    for (int i = 0; i < 3; i++)
        texel |= (uint32_t)(colour[i] * 510 + 384) << 10 * i;
    for (size_t i = 0; i < COUNT_OF(texels); i++)
        texels[i] = texel;
    CALL(context, UpdateSubresource, (ID3D11Resource *)scene.texture, 0, NULL, texels, WIDTH * 4, 0);
}

static void present_11(const float colour[4])
{
    ID3D11RenderTargetView *view;
    DXGI_SWAP_CHAIN_DESC1 desc;

    REQUIRE_OK(CALL(chain, GetDesc1, &desc));
    if (desc.Format == DXGI_FORMAT_R10G10B10_XR_BIAS_A2_UNORM) {
        fill_with_bias(colour);
    } else {
        REQUIRE_OK(CALL(device_11, CreateRenderTargetView, (ID3D11Resource *)scene.texture, NULL, &view));
        CALL(context, ClearRenderTargetView, view, colour);
        release(view);
    }
    CHECK_OK(CALL(chain, Present, 0, 0));
}

static void end_11(void)
{
    end();
    release(context);
    CHECK_EQUAL(release(device_11), 0);
}

static ID3D12Device *device_12;
static ID3D12CommandQueue *queue;

static struct scene begin_12(unsigned format, unsigned samples)
{
    REQUIRE_OK(D3D12CreateDevice(NULL, D3D_FEATURE_LEVEL_11_0, &IID_ID3D12Device, (void **)&device_12));
    REQUIRE_OK(
        CALL(device_12, CreateCommandQueue, &(D3D12_COMMAND_QUEUE_DESC){0}, &IID_ID3D12CommandQueue, (void **)&queue));
    REQUIRE_OK(create_chain(queue, format, samples, DXGI_SWAP_EFFECT_FLIP_DISCARD));
    REQUIRE_OK(CALL(chain, GetBuffer, 0, &IID_ID3D12Resource, (void **)&scene.texture));
    scene.device = (IUnknown *)device_12;
    return scene;
}

static void record_clear(ID3D12GraphicsCommandList *list, ID3D12DescriptorHeap *heap, const float colour[4])
{
    D3D12_RESOURCE_BARRIER barrier = {.Transition.StateAfter = D3D12_RESOURCE_STATE_RENDER_TARGET};
    UINT index = CALL((IDXGISwapChain3 *)chain, GetCurrentBackBufferIndex);
    D3D12_CPU_DESCRIPTOR_HANDLE view;

    REQUIRE_OK(CALL(chain, GetBuffer, index, &IID_ID3D12Resource, (void **)&barrier.Transition.pResource));
    CALL(heap, GetCPUDescriptorHandleForHeapStart, &view);
    CALL(device_12, CreateRenderTargetView, barrier.Transition.pResource, NULL, view);
    CALL(list, ResourceBarrier, 1, &barrier);
    CALL(list, ClearRenderTargetView, view, colour, 0, NULL);
    barrier.Transition.StateBefore = barrier.Transition.StateAfter;
    barrier.Transition.StateAfter = D3D12_RESOURCE_STATE_PRESENT;
    CALL(list, ResourceBarrier, 1, &barrier);
    CHECK_OK(CALL(list, Close));
    release(barrier.Transition.pResource);
}

static void present_12(const float colour[4])
{
    const D3D12_DESCRIPTOR_HEAP_DESC desc = {D3D12_DESCRIPTOR_HEAP_TYPE_RTV, .NumDescriptors = 1};
    ID3D12CommandAllocator *allocator;
    ID3D12GraphicsCommandList *list;
    ID3D12DescriptorHeap *heap;
    ID3D12Fence *fence;

    REQUIRE_OK(CALL(device_12, CreateCommandAllocator, 0, &IID_ID3D12CommandAllocator, (void **)&allocator));
    REQUIRE_OK(
        CALL(device_12, CreateCommandList, 0, 0, allocator, NULL, &IID_ID3D12GraphicsCommandList, (void **)&list));
    REQUIRE_OK(CALL(device_12, CreateDescriptorHeap, &desc, &IID_ID3D12DescriptorHeap, (void **)&heap));
    REQUIRE_OK(CALL(device_12, CreateFence, 0, 0, &IID_ID3D12Fence, (void **)&fence));
    record_clear(list, heap, colour);
    CALL(queue, ExecuteCommandLists, 1, (ID3D12CommandList **)&list);
    CHECK_OK(CALL(chain, Present, 0, 0));
    CHECK_OK(CALL(queue, Signal, fence, 1));
    CHECK_OK(CALL(fence, SetEventOnCompletion, 1, NULL));
    release(fence);
    release(heap);
    release(list);
    release(allocator);
}

static void end_12(void)
{
    end();
    release(queue);
    CHECK_EQUAL(release(device_12), 0);
}

const struct face face_11 = {"Direct3D 11", begin_11, present_11, end_11};
const struct face face_12 = {"Direct3D 12", begin_12, present_12, end_12};

TEST(dxgi_reports_the_chosen_card, .environment = "TRIPTYCH_VENDOR_ID=0x10de TRIPTYCH_DEVICE_ID=9348")
{
    IDXGIFactory1 *factory;
    IDXGIAdapter *adapter;
    DXGI_ADAPTER_DESC desc;

    REQUIRE_OK(CreateDXGIFactory1(&IID_IDXGIFactory1, (void **)&factory));
    REQUIRE_OK(CALL(factory, EnumAdapters, 0, &adapter));
    REQUIRE_OK(CALL(adapter, GetDesc, &desc));
    CHECK_EQUAL(desc.VendorId, 0x10de);
    CHECK_EQUAL(desc.DeviceId, 0x2484);
    release(adapter);
    release(factory);
}

TEST(the_feature_level_is_capped, .environment = "TRIPTYCH_FEATURE_LEVEL=10_1")
{
    CHECK_EQUAL(create_device_11(), D3D_FEATURE_LEVEL_10_1);
    CHECK(FAILED(D3D12CreateDevice(NULL, D3D_FEATURE_LEVEL_11_0, &IID_ID3D12Device, NULL)));
    release(context);
    release(device_11);
}

static void check_present_mode(UINT interval, VkPresentModeKHR mode)
{
    begin_11(0, 1);
    CHECK_OK(CALL(chain, Present, interval, 0));
    end_11();
    CHECK_EQUAL(logged_number(" is the Vulkan present mode"), mode);
}

TEST(vertical_sync_is_forced_on, .environment = LOGGED " TRIPTYCH_VSYNC=on")
{
    check_present_mode(0, VK_PRESENT_MODE_FIFO_KHR);
}

TEST(vertical_sync_is_forced_off, .environment = LOGGED " TRIPTYCH_VSYNC=off")
{
    check_present_mode(1, VK_PRESENT_MODE_IMMEDIATE_KHR);
}

/* The queue waits for a fence, so no frame is ever finished. */
TEST(the_latency_is_capped, .environment = "TRIPTYCH_FRAME_LATENCY=2")
{
    ID3D12Fence *fence;

    begin_12(0, 1);
    REQUIRE_OK(CALL(device_12, CreateFence, 0, 0, &IID_ID3D12Fence, (void **)&fence));
    CHECK_OK(CALL(queue, Wait, fence, 1));
    CHECK_OK(CALL(chain, Present, 0, DXGI_PRESENT_DO_NOT_WAIT));
    CHECK_OK(CALL(chain, Present, 0, DXGI_PRESENT_DO_NOT_WAIT));
    CHECK_RESULT(CALL(chain, Present, 0, DXGI_PRESENT_DO_NOT_WAIT), DXGI_ERROR_WAS_STILL_DRAWING);
    CHECK_OK(CALL(fence, Signal, 1));
    release(fence);
    end_12();
}

static DWORD WINAPI signal_fence(void *fence)
{
    return CALL((ID3D12Fence *)fence, Signal, 1);
}

/* The third present finds the queue blocked on a fence, and succeeds once another thread signals that fence. */
TEST(a_present_that_must_not_wait_still_shows_when_the_queue_moves_on, .environment = "TRIPTYCH_FRAME_LATENCY=2")
{
    ID3D12Fence *fence;
    unsigned refusals = 0;

    begin_12(0, 1);
    REQUIRE_OK(CALL(device_12, CreateFence, 0, 0, &IID_ID3D12Fence, (void **)&fence));
    CHECK_OK(CALL(queue, Wait, fence, 1));
    CHECK_OK(CALL(chain, Present, 0, DXGI_PRESENT_DO_NOT_WAIT));
    CHECK_OK(CALL(chain, Present, 0, DXGI_PRESENT_DO_NOT_WAIT));
    HANDLE thread = CreateThread(NULL, 0, signal_fence, fence, 0, NULL);
    while (CALL(chain, Present, 0, DXGI_PRESENT_DO_NOT_WAIT) == DXGI_ERROR_WAS_STILL_DRAWING)
        refusals++;
    CHECK(refusals < 300); /* without the brief wait, this would loop many thousand times */
    WaitForSingleObject(thread, INFINITE);
    CloseHandle(thread);
    release(fence);
    end_12();
}

TEST(under_capture_timing_drops_no_frame_and_delays_no_query, .environment = "TRIPTYCH_CAPTURE_FOLDER=lockstep")
{
    ID3D11Query *query;

    begin_11(0, 1);
    REQUIRE_OK(CALL(device_11, CreateQuery, &(D3D11_QUERY_DESC){.Query = D3D11_QUERY_EVENT}, &query));
    for (int i = 0; i < 20; i++) {
        CALL(context, End, (ID3D11Asynchronous *)query);
        CHECK_OK(CALL(chain, Present, 0, DXGI_PRESENT_DO_NOT_WAIT));
        CHECK_OK(CALL(context, GetData, (ID3D11Asynchronous *)query, NULL, 0, D3D11_ASYNC_GETDATA_DONOTFLUSH));
    }
    release(query);
    end_11();
}

static BOOL WINAPI session_0(DWORD process, DWORD *session)
{
    *session = 0;
    return TRUE;
}

/* Wine has no Session 0, so this hooks triptych.dll's import of ProcessIdToSessionId. */
static HRESULT create_chain_in_session_0(void)
{
    create_device_11();

    char *core = (char *)GetModuleHandleA("triptych.dll");
    const IMAGE_NT_HEADERS *headers = (const void *)(core + ((const IMAGE_DOS_HEADER *)core)->e_lfanew);
    IMAGE_DATA_DIRECTORY imports = headers->OptionalHeader.DataDirectory[IMAGE_DIRECTORY_ENTRY_IAT];
    void **slots = (void **)(core + imports.VirtualAddress);
    void *real = (void *)GetProcAddress(GetModuleHandleA("kernel32.dll"), "ProcessIdToSessionId");
    REQUIRE(VirtualProtect((void *)slots, imports.Size, PAGE_READWRITE, &(DWORD){0}));
    for (size_t i = 0; i < imports.Size / sizeof(*slots); i++)
        slots[i] = slots[i] == real ? (void *)session_0 : slots[i];
    return create_chain(device_11, 0, 1, DXGI_SWAP_EFFECT_DISCARD);
}

TEST(session_0_has_no_swap_chain, .alone = true)
{
    CHECK_RESULT(create_chain_in_session_0(), DXGI_ERROR_NOT_CURRENTLY_AVAILABLE);
}

TEST(session_0_has_a_swap_chain_under_capture,
     .environment = "TRIPTYCH_CAPTURE_FRAMES=1 TRIPTYCH_CAPTURE_FOLDER=service")
{
    REQUIRE_OK(create_chain_in_session_0());
    CHECK_OK(CALL(chain, Present, 1, 0));
    CHECK(DeleteFileA("service/frame-0001.png"));
}
