/* How the six DLLs find the core, and what they export. This program links to none of them. */
#include "harness/windows.h"

#include <dxgi.h>
#include <stdio.h>
#include <string.h>

static HRESULT create_factory(HMODULE dxgi, IDXGIFactory1 **factory)
{
    typeof(CreateDXGIFactory1) *create = (void *)GetProcAddress(dxgi, "CreateDXGIFactory1");

    REQUIRE(create);
    return create(&IID_IDXGIFactory1, (void **)factory);
}

/* Loads a copy of dxgi.dll from `folder`, with the file `core`, if any, beside it as triptych.dll. */
static HMODULE load_copy(const char *folder, const char *core)
{
    char path[MAX_PATH], full[MAX_PATH];

    CreateDirectoryA(folder, NULL);
    snprintf(path, sizeof(path), "%s\\triptych.dll", folder);
    REQUIRE(!core || CopyFileA(core, path, FALSE));
    snprintf(path, sizeof(path), "%s\\dxgi.dll", folder);
    REQUIRE(CopyFileA("dxgi.dll", path, FALSE) && GetFullPathNameA(path, sizeof(full), full, NULL));
    return LoadLibraryA(full);
}

TEST(ordinals_are_those_of_windows, .x86 = true)
{
    static const struct {
        const char *dll, *name;
        WORD ordinal;
    } exports[] = {
        {"d3d8.dll", "Direct3DCreate8", 5},           {"d3d12.dll", "D3D12CreateDevice", 101},
        {"d3d12.dll", "D3D12GetDebugInterface", 102}, {"dxgi.dll", "CreateDXGIFactory", 10},
        {"dxgi.dll", "CreateDXGIFactory2", 12},       {"d3d11.dll", "D3D11CreateDevice", 22},
    };

    for (unsigned i = 0; i < COUNT_OF(exports); i++) {
        HMODULE dll = LoadLibraryA(exports[i].dll);
        FARPROC named = GetProcAddress(dll, exports[i].name);

        CHECK_THAT(named && named == GetProcAddress(dll, MAKEINTRESOURCEA(exports[i].ordinal)), "%s", exports[i].name);
    }
}

TEST(a_missing_core_is_named, .alone = true, .expected_message = "triptych.dll could not be loaded")
{
    IDXGIFactory1 *factory;

    /* The shim must not fall back on the triptych.dll in the program's folder, which is also the current folder. */
    CHECK(FAILED(create_factory(load_copy("alone", NULL), &factory)));
    CHECK(!GetModuleHandleA("triptych.dll"));
}

TEST(a_core_of_another_release_is_refused, .alone = true, .expected_message = "Copy all the DLLs from one release")
{
    IDXGIFactory1 *factory;

    CHECK(FAILED(create_factory(load_copy("mixed", "d3d10core.dll"), &factory)));
}

/* DLL planting: the current folder has a loadable DLL under each of the two names. */
TEST(nothing_is_loaded_from_the_current_folder, .alone = true, .x86 = true)
{
    static const char *const names[] = {"triptych.dll", "vulkan-1.dll"};
    HMODULE dxgi = LoadLibraryA("dxgi.dll");
    IDXGIFactory1 *factory;
    IDXGIAdapter1 *adapter;
    char path[MAX_PATH];

    CreateDirectoryA("planted", NULL);
    REQUIRE(SetCurrentDirectoryA("planted"));
    for (unsigned i = 0; i < COUNT_OF(names); i++)
        REQUIRE(CopyFileA("..\\triptych.dll", names[i], FALSE));
    REQUIRE(SetDllDirectoryA(".")); /* searches it before the system's folders */
    REQUIRE_OK(create_factory(dxgi, &factory));
    REQUIRE_OK(IDXGIFactory1_EnumAdapters1(factory, 0, &adapter));
    for (unsigned i = 0; i < COUNT_OF(names); i++) {
        HMODULE module = GetModuleHandleA(names[i]);
        CHECK_THAT(module && GetModuleFileNameA(module, path, sizeof(path)) && !strstr(path, "planted"), "%s",
                   names[i]);
    }
    release(adapter);
    release(factory);
}

TEST(objects_outlive_the_dll_that_made_them, .alone = true)
{
    for (unsigned round = 0; round < 2; round++) {
        HMODULE dxgi = LoadLibraryA("dxgi.dll");
        IDXGIFactory1 *factory;
        IDXGIAdapter1 *adapter;

        REQUIRE_OK(create_factory(dxgi, &factory));
        FreeLibrary(dxgi);
        CHECK(!GetModuleHandleA("dxgi.dll"));
        REQUIRE_OK(IDXGIFactory1_EnumAdapters1(factory, 0, &adapter));
        release(adapter);
        CHECK_EQUAL(release(factory), 0);
    }
}

static bool write_text(const char *path, const char *text)
{
    FILE *file = fopen(path, "wb");

    return file && fputs(text, file) >= 0 && !fclose(file);
}

TEST(the_settings_file_beside_the_program_is_read, .alone = true)
{
    IDXGIFactory1 *factory;
    IDXGIAdapter1 *adapter = NULL;
    char text[4096] = "";

    REQUIRE(write_text("triptych.conf", "log_level = info\r\n[other.exe]\r\nlog_level = none\r\n"
                                        "[API-SHIM.EXE]\r\nlog_file = logs\\shim.txt\r\n"));
    HRESULT result = create_factory(LoadLibraryA("dxgi.dll"), &factory);
    if (SUCCEEDED(result))
        result = IDXGIFactory1_EnumAdapters1(factory, 0, &adapter);
    DeleteFileA("triptych.conf");
    REQUIRE_OK(result);

    FILE *log = fopen("logs\\shim.txt", "rb");
    REQUIRE(log);
    CHECK(fread(text, 1, sizeof(text) - 1, log) && strstr(text, "llvmpipe"));
    fclose(log);
    release(adapter);
    release(factory);
}
