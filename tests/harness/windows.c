#include "harness/windows.h"

#include <d3dcompiler.h>
#include <stb/stb_image_write.h>
#include <stdio.h>
#include <string.h>

HWND create_window(unsigned width, unsigned height)
{
    const WNDCLASSA class = {.lpfnWndProc = DefWindowProcA, .lpszClassName = "triptych_test"};
    const DWORD style = WS_OVERLAPPEDWINDOW | WS_VISIBLE;
    RECT outer = {0, 0, (LONG)width, (LONG)height};

    RegisterClassA(&class);
    AdjustWindowRect(&outer, style, FALSE);
    HWND window = CreateWindowA(class.lpszClassName, "Test", style, 0, 0, outer.right - outer.left,
                                outer.bottom - outer.top, NULL, NULL, NULL, NULL);
    if (!window)
        REQUIRE(window);
    pump_messages();
    return window;
}

void pump_messages(void)
{
    MSG message;

    while (PeekMessageW(&message, NULL, 0, 0, PM_REMOVE))
        DispatchMessageW(&message);
}

uint32_t window_colour(HWND window, int x, int y, uint32_t awaited)
{
    POINT point = {x, y};
    uint32_t colour = ~awaited;

    ClientToScreen(window, &point);
    for (unsigned tries = 0; tries < 500 && colour != awaited; tries++) {
        Sleep(tries ? 20 : 0);
        pump_messages();

        HDC screen = GetDC(NULL);
        colour = __builtin_bswap32(GetPixel(screen, point.x, point.y)) >> 8;
        ReleaseDC(NULL, screen);
    }
    return colour;
}

ULONG release(void *unknown)
{
    return unknown ? IUnknown_Release((IUnknown *)unknown) : 0;
}

ULONG references_of(void *unknown)
{
    IUnknown_AddRef((IUnknown *)unknown);
    return release(unknown);
}

bool has_interface(void *unknown, REFIID id)
{
    void *found = NULL;
    HRESULT result = IUnknown_QueryInterface((IUnknown *)unknown, id, &found);

    release(found);
    return result == S_OK;
}

ID3DBlob *compile_hlsl(const char *source, const char *profile)
{
    pD3DCompile compile = (void *)GetProcAddress(LoadLibraryA("d3dcompiler_47.dll"), "D3DCompile");
    ID3DBlob *code = NULL, *errors = NULL;

    if (!compile || FAILED(compile(source, strlen(source), NULL, NULL, NULL, "main", profile, 0, 0, &code, &errors))) {
        CHECK_THAT(false, "%s", errors ? (const char *)ID3D10Blob_GetBufferPointer(errors) : "There is no compiler.");
        test_stop();
    }
    release(errors);
    return code;
}

void save_picture(const char *name, const void *texels, unsigned width, unsigned height, unsigned row_pitch)
{
    char path[MAX_PATH];

    snprintf(path, sizeof(path), "build/pictures/%s.png", name);
    if (!stbi_write_png(test_source_path(path), (int)width, (int)height, 4, texels, (int)row_pitch))
        printf("%s could not be written.\n", path);
}

/* Fails a test that ran on Wine's own Direct3D. Wine's built-in DLLs have a signature after the DOS header. */
void check_no_builtin_direct3d(void)
{
    static const char *const names[] = {"d3d8", "d3d10core", "d3d11", "d3d12", "d3d12core", "dxgi"};

    for (size_t i = 0; i < COUNT_OF(names); i++) {
        const IMAGE_DOS_HEADER *module = (const void *)GetModuleHandleA(names[i]);

        if (module && !strncmp((const char *)(module + 1), "Wine builtin DLL", 16))
            CHECK_THAT(false, "Wine's own %s.dll is loaded in place of ours.", names[i]);
    }
}

/* The test runner symbolises the module and offset. */
static void print_code_address(const void *address)
{
    MEMORY_BASIC_INFORMATION region;
    char path[MAX_PATH];

    if (!VirtualQuery(address, &region, sizeof(region)) || !(region.Protect & PAGE_EXECUTE_READ) ||
        !GetModuleFileNameA(region.AllocationBase, path, sizeof(path)))
        return;
    printf("#frame %s %#x\n", strrchr(path, '\\') + 1, (unsigned)((char *)address - (char *)region.AllocationBase));
}

static LONG WINAPI on_crash(EXCEPTION_POINTERS *crash)
{
    void *frames[24];

    printf("Exception %#lx at %p:\n", crash->ExceptionRecord->ExceptionCode, crash->ExceptionRecord->ExceptionAddress);
    print_code_address(crash->ExceptionRecord->ExceptionAddress);
    for (unsigned i = 0, count = CaptureStackBackTrace(1, COUNT_OF(frames), frames, NULL); i < count; i++)
        print_code_address(frames[i]);
    fflush(stdout);
    TerminateProcess(GetCurrentProcess(), 3);
    return EXCEPTION_EXECUTE_HANDLER;
}

void report_crashes(void)
{
    SetUnhandledExceptionFilter(on_crash);
}
