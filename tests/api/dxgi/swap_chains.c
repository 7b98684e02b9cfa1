/* Swap chains of a Direct3D 11 device, judged by what the screen shows. */
#include "harness/windows.h"

#include <d3d11.h>
#include <dxgi1_6.h>

enum { SIDE = 64 };

struct fixture {
    HWND window;
    ID3D11Device *device;
    ID3D11DeviceContext *context;
    IDXGISwapChain3 *chain;
};

static struct fixture begin(DXGI_SWAP_EFFECT effect, DXGI_FORMAT format, UINT samples, UINT flags)
{
    const DXGI_SWAP_CHAIN_DESC1 desc = {.Format = format,
                                        .SampleDesc.Count = samples,
                                        .BufferCount = 2,
                                        .BufferUsage = DXGI_USAGE_RENDER_TARGET_OUTPUT,
                                        .SwapEffect = effect,
                                        .Flags = flags};
    struct fixture f = {create_window(SIDE, SIDE), NULL, NULL, NULL};
    IDXGIFactory2 *factory;
    IDXGISwapChain1 *chain;

    REQUIRE_OK(D3D11CreateDevice(NULL, D3D_DRIVER_TYPE_HARDWARE, NULL, 0, NULL, 0, D3D11_SDK_VERSION, &f.device, NULL,
                                 &f.context));
    REQUIRE_OK(CreateDXGIFactory1(&IID_IDXGIFactory2, (void **)&factory));
    REQUIRE_OK(
        IDXGIFactory2_CreateSwapChainForHwnd(factory, (IUnknown *)f.device, f.window, &desc, NULL, NULL, &chain));
    REQUIRE_OK(IDXGISwapChain1_QueryInterface(chain, &IID_IDXGISwapChain3, (void **)&f.chain));
    release(chain);
    release(factory);
    return f;
}

static struct fixture begin_flipping(UINT flags)
{
    return begin(DXGI_SWAP_EFFECT_FLIP_DISCARD, DXGI_FORMAT_R8G8B8A8_UNORM, 1, flags);
}

static void end(struct fixture *f)
{
    CHECK_EQUAL(release(f->chain), 0);
    release(f->context);
    CHECK_EQUAL(release(f->device), 0);
    DestroyWindow(f->window);
}

static HRESULT present(struct fixture *f, float red, float green, float blue)
{
    const float colour[] = {red, green, blue, 1};
    ID3D11RenderTargetView *view;
    ID3D11Resource *buffer;

    REQUIRE_OK(IDXGISwapChain3_GetBuffer(f->chain, 0, &IID_ID3D11Resource, (void **)&buffer));
    REQUIRE_OK(ID3D11Device_CreateRenderTargetView(f->device, buffer, NULL, &view));
    ID3D11DeviceContext_ClearRenderTargetView(f->context, view, colour);
    release(view);
    release(buffer);
    return IDXGISwapChain3_Present(f->chain, 0, 0);
}

/*
 * Presents up to three times: the window system may paint over a frame that arrives while the window is being mapped.
 */
static uint32_t colour_shown(struct fixture *f, const float colour[3], int x, int y, uint32_t awaited)
{
    uint32_t shown = ~awaited;

    for (unsigned frame = 0; frame < 3 && shown != awaited; frame++) {
        CHECK_OK(present(f, colour[0], colour[1], colour[2]));
        shown = window_colour(f->window, x, y, awaited);
    }
    return shown;
}

static void check_effects_and_formats(void)
{
    static const struct {
        DXGI_SWAP_EFFECT effect;
        DXGI_FORMAT format;
        UINT samples;
        uint32_t shown; /* for red 1, green 0.25 and blue 0 */
    } rows[] = {
        {DXGI_SWAP_EFFECT_DISCARD, DXGI_FORMAT_R8G8B8A8_UNORM, 1, 0xff4000},
        {DXGI_SWAP_EFFECT_DISCARD, DXGI_FORMAT_B8G8R8A8_UNORM, 4, 0xff4000},
        {DXGI_SWAP_EFFECT_SEQUENTIAL, DXGI_FORMAT_R8G8B8A8_UNORM_SRGB, 1, 0xff8900},
        {DXGI_SWAP_EFFECT_FLIP_SEQUENTIAL, DXGI_FORMAT_R10G10B10A2_UNORM, 1, 0xff4000},
        {DXGI_SWAP_EFFECT_FLIP_DISCARD, DXGI_FORMAT_R16G16B16A16_FLOAT, 1, 0xff8900},
    };

    for (unsigned i = 0; i < COUNT_OF(rows); i++) {
        struct fixture f = begin(rows[i].effect, rows[i].format, rows[i].samples, 0);

        test_context("row %u", i);
        for (unsigned frame = 0; frame < 3; frame++)
            CHECK_OK(present(&f, 0, 0, 1));
        CHECK_COLOUR(colour_shown(&f, (float[3]){1, 0.25f, 0}, 8, 8, rows[i].shown), rows[i].shown, 1);
        end(&f);
    }
}

TEST(each_effect_and_format_reaches_the_screen, .x86 = true)
{
    check_effects_and_formats();
}

TEST(each_effect_and_format_reaches_the_screen_with_a_worker, .environment = "TRIPTYCH_WORKER_THREAD=on")
{
    check_effects_and_formats();
}

TEST(presenting_without_surfaces_succeeds, .environment = "TRIPTYCH_HIDE_EXTENSIONS=VK_KHR_surface")
{
    struct fixture f = begin_flipping(0);

    for (unsigned frame = 0; frame < 6; frame++)
        CHECK_OK(present(&f, 0, 1, 0));
    end(&f);
}

TEST(resizing_follows_the_window_and_needs_the_buffers_back)
{
    struct fixture f = begin_flipping(0);
    DXGI_SWAP_CHAIN_DESC1 desc;
    IUnknown *buffer;
    RECT client;

    CHECK_OK(present(&f, 1, 0, 0));
    SetWindowPos(f.window, NULL, 0, 0, 300, 200, SWP_NOMOVE | SWP_NOZORDER);
    pump_messages();
    CHECK_OK(present(&f, 0, 0, 1));
    REQUIRE_OK(IDXGISwapChain3_GetBuffer(f.chain, 0, &IID_IUnknown, (void **)&buffer));
    CHECK_RESULT(IDXGISwapChain3_ResizeBuffers(f.chain, 0, 0, 0, DXGI_FORMAT_UNKNOWN, 0), DXGI_ERROR_INVALID_CALL);
    release(buffer);
    CHECK_OK(IDXGISwapChain3_ResizeBuffers(f.chain, 0, 0, 0, DXGI_FORMAT_UNKNOWN, 0));
    CHECK_OK(IDXGISwapChain3_GetDesc1(f.chain, &desc));
    CHECK(GetClientRect(f.window, &client) && desc.Width == (UINT)client.right && desc.Height == (UINT)client.bottom);
    CHECK_COLOUR(colour_shown(&f, (float[3]){0, 1, 0}, 250, 120, 0x00ff00), 0x00ff00, 0);
    end(&f);
}

TEST(full_screen_covers_the_monitor_and_gives_the_window_back, .alone = true)
{
    struct fixture f = begin_flipping(0);
    RECT before, now;

    GetWindowRect(f.window, &before);
    REQUIRE_OK(IDXGISwapChain3_SetFullscreenState(f.chain, TRUE, NULL));
    CHECK(GetWindowRect(f.window, &now) && now.right == GetSystemMetrics(SM_CXSCREEN));
    CHECK_OK(IDXGISwapChain3_ResizeBuffers(f.chain, 0, 0, 0, DXGI_FORMAT_UNKNOWN, 0));
    CHECK_COLOUR(colour_shown(&f, (float[3]){0, 1, 0}, 400, 400, 0x00ff00), 0x00ff00, 0);
    CHECK_OK(IDXGISwapChain3_SetFullscreenState(f.chain, FALSE, NULL));
    CHECK(GetWindowRect(f.window, &now) && EqualRect(&now, &before));
    end(&f);
}

TEST(the_waitable_object_counts_frames)
{
    struct fixture f = begin_flipping(DXGI_SWAP_CHAIN_FLAG_FRAME_LATENCY_WAITABLE_OBJECT);
    HANDLE waitable = IDXGISwapChain3_GetFrameLatencyWaitableObject(f.chain);
    DXGI_FRAME_STATISTICS statistics;

    CHECK_EQUAL(WaitForSingleObject(waitable, 0), WAIT_OBJECT_0);
    for (unsigned frame = 0; frame < 3; frame++) {
        CHECK_EQUAL(WaitForSingleObject(waitable, 0), WAIT_TIMEOUT);
        CHECK_OK(present(&f, 0, 1, 0));
        CHECK_EQUAL(WaitForSingleObject(waitable, 30000), WAIT_OBJECT_0);
    }
    CHECK_OK(IDXGISwapChain3_GetFrameStatistics(f.chain, &statistics));
    CHECK_EQUAL(statistics.PresentCount, 3);
    CloseHandle(waitable);
    end(&f);
}

TEST(a_destroyed_window_does_no_harm)
{
    struct fixture f = begin_flipping(0);

    CHECK_COLOUR(colour_shown(&f, (float[3]){0, 1, 0}, 8, 8, 0x00ff00), 0x00ff00, 0);
    DestroyWindow(f.window);
    for (unsigned frame = 0; frame < 4; frame++)
        CHECK(SUCCEEDED(present(&f, 0, 1, 0)));
    end(&f);
}

TEST(frames_are_limited_on_request, .environment = "TRIPTYCH_FRAME_LIMIT=20")
{
    struct fixture f = begin_flipping(0);

    CHECK_OK(present(&f, 0, 0, 0));
    ULONGLONG start = GetTickCount64();
    for (unsigned frame = 0; frame < 6; frame++)
        CHECK_OK(present(&f, 0, 0, 0));
    CHECK(GetTickCount64() - start >= 230);
    end(&f);
}
