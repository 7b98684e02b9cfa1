/*
 * A Direct3D 11 program for the command's tests. Its first argument picks a behaviour. Frame N has colour (N, 0, 255).
 */
#include "base/system.h"

#include <d3d11.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <triptych/triptych.h>

#include <mmsystem.h>

static IDXGISwapChain *chain;
static ID3D11DeviceContext *context;
static ID3D11RenderTargetView *target;

static void end(void)
{
    ID3D11RenderTargetView_Release(target);
    IDXGISwapChain_Release(chain);
    ID3D11DeviceContext_Release(context);
}

static void begin(void)
{
    const DXGI_SWAP_CHAIN_DESC desc = {
        .BufferDesc = {64, 48, .Format = DXGI_FORMAT_R8G8B8A8_UNORM},
        .SampleDesc.Count = 1,
        .BufferUsage = DXGI_USAGE_RENDER_TARGET_OUTPUT,
        .BufferCount = 1,
        .OutputWindow = CreateWindowA("static", "", WS_POPUP | WS_VISIBLE, 0, 0, 64, 48, NULL, NULL, NULL, NULL),
        .Windowed = TRUE,
    };
    ID3D11Device *device;
    ID3D11Resource *buffer;

    if (FAILED(D3D11CreateDeviceAndSwapChain(NULL, D3D_DRIVER_TYPE_HARDWARE, NULL, 0, NULL, 0, D3D11_SDK_VERSION, &desc,
                                             &chain, &device, NULL, &context)) ||
        FAILED(IDXGISwapChain_GetBuffer(chain, 0, &IID_ID3D11Resource, (void **)&buffer)) ||
        FAILED(ID3D11Device_CreateRenderTargetView(device, buffer, NULL, &target)))
        exit(EXIT_FAILURE);
    ID3D11Resource_Release(buffer);
    ID3D11Device_Release(device);
    atexit(end);
    printf("runs on %s in %u bits\n", TriptychVersion() ?: "something else", (unsigned)sizeof(void *) * 8);
}

static void present(void)
{
    static unsigned number;

    if (!chain)
        begin();
    ID3D11DeviceContext_ClearRenderTargetView(context, target, ((float[]){(float)(++number % 256) / 255, 0, 1, 1}));
    IDXGISwapChain_Present(chain, 0, 0);
}

static long long counter_milliseconds(void)
{
    LARGE_INTEGER counter, frequency;

    QueryPerformanceCounter(&counter);
    QueryPerformanceFrequency(&frequency);
    return counter.QuadPart * 1000 / frequency.QuadPart;
}

static void print_timers(void)
{
    DWORD(WINAPI * found_late)(void) = (void *)GetProcAddress(LoadLibraryA("kernel32.dll"), "GetTickCount");
    ULARGE_INTEGER date;

    GetSystemTimeAsFileTime((FILETIME *)&date);
    printf("timers %lld %lu %llu %lu %lu %llu %ld %lld\n", counter_milliseconds(), GetTickCount(), GetTickCount64(),
           timeGetTime(), found_late(), date.QuadPart / 10000, clock(), (long long)time(NULL) * 1000);
}

static DWORD WINAPI spin(void *milliseconds)
{
    for (long long start = counter_milliseconds(); counter_milliseconds() - start < (intptr_t)milliseconds;)
        continue;
    return 0;
}

/* Presents three frames, and then waits for the clock in each way: spinning, sleeping, and on another thread. */
static void use_timers(void)
{
    for (int i = 0; i < 3; i++) {
        print_timers();
        present();
    }
    spin((void *)5000);
    for (DWORD start = timeGetTime(); timeGetTime() - start < 30;)
        Sleep(1);
    WaitForSingleObject(CreateThread(NULL, 0, spin, (void *)5000, 0, NULL), INFINITE);
    present();
    print_timers();
}

/* Starts a game and exits without waiting for it, as launchers do. */
static int launch(wchar_t *line)
{
    PROCESS_INFORMATION game;

    return !CreateProcessW(NULL, line, NULL, NULL, TRUE, 0, NULL, NULL, &(STARTUPINFOW){.cb = sizeof(STARTUPINFOW)},
                           &game);
}

int wmain(int count, wchar_t **arguments)
{
    const wchar_t *mode = count > 1 ? arguments[1] : L"loop";

    setvbuf(stdout, NULL, _IONBF, 0);
    if (!wcscmp(mode, L"launch"))
        return launch(arguments[2]);
    if (!wcscmp(mode, L"nothing"))
        return 0;
    if (!wcscmp(mode, L"timers"))
        return use_timers(), 0;

    present();
    while (!wcscmp(mode, L"loop"))
        present();
    if (!wcscmp(mode, L"crash"))
        RaiseException(EXCEPTION_ACCESS_VIOLATION, EXCEPTION_NONCONTINUABLE, 0, NULL);
    if (!wcscmp(mode, L"hang"))
        Sleep(INFINITE);
    for (int i = 2; i < count; i++) {
        printf("argument <%s>\n", system_from_wide(arguments[i]));
        if (!wcscmp(mode, L"name") && SUCCEEDED(TriptychCaptureNextFrame(system_from_wide(arguments[i]))))
            present();
    }
    return _wtoi(mode);
}
