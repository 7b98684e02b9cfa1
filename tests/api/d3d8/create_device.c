/* What the reference page of IDirect3D8::CreateDevice says, statement by statement. */
#include "fixture.h"

enum {
    HARDWARE = D3DCREATE_HARDWARE_VERTEXPROCESSING,
    MIXED = D3DCREATE_MIXED_VERTEXPROCESSING,
    SOFTWARE = D3DCREATE_SOFTWARE_VERTEXPROCESSING,
};

static HRESULT try_device(struct fixture *f, UINT adapter, D3DDEVTYPE type, HWND focus)
{
    IDirect3DDevice8 *device = (void *)f;
    HRESULT result = CALL(f->direct3d, CreateDevice, adapter, type, focus, HARDWARE, &f->parameters, &device);

    CHECK_EQUAL(!device, FAILED(result));
    release(device);
    return result;
}

TEST(the_device_is_ready_to_render_and_present, .x86 = true)
{
    struct fixture f = begin();

    CHECK_OK(CALL(f.device, TestCooperativeLevel));
    clear(&f, BLUE);
    CHECK_COLOUR(colour_at(&f, 1, 1), BLUE, 0);
    draw_quad(&f, 0.5f, GREEN);
    CHECK_COLOUR(colour_at(&f, 1, 1), GREEN, 0);
    CHECK_OK(CALL(f.device, Present, NULL, NULL, NULL, NULL));
    CHECK_COLOUR(window_colour(f.window, 8, 8, 0x00ff00), 0x00ff00, 0);
    end(&f);
}

TEST(the_default_adapter_is_the_primary_and_others_must_exist)
{
    struct fixture f = prepare();

    CHECK(CALL(f.direct3d, GetAdapterMonitor, D3DADAPTER_DEFAULT) ==
          MonitorFromPoint((POINT){0, 0}, MONITOR_DEFAULTTOPRIMARY));
    CHECK_RESULT(try_device(&f, CALL(f.direct3d, GetAdapterCount), D3DDEVTYPE_HAL, f.window), D3DERR_INVALIDCALL);
    end(&f);
}

TEST(a_device_type_that_is_not_available_fails)
{
    struct fixture f = prepare();

    CHECK_OK(try_device(&f, 0, D3DDEVTYPE_REF, f.window));
    CHECK_RESULT(try_device(&f, 0, D3DDEVTYPE_SW, f.window), D3DERR_NOTAVAILABLE);
    CHECK_RESULT(try_device(&f, 0, 17, f.window), D3DERR_INVALIDCALL);
    end(&f);
}

TEST(full_screen_needs_a_top_level_window_and_sets_the_mode, .alone = true)
{
    struct fixture f = prepare();
    HWND child = CreateWindowA("static", "", WS_CHILD | WS_VISIBLE, 0, 0, 8, 8, f.window, NULL, NULL, NULL);
    int desktop_width = GetSystemMetrics(SM_CXSCREEN);
    D3DDISPLAYMODE mode;

    CHECK_OK(try_device(&f, 0, D3DDEVTYPE_HAL, child));
    f.parameters.Windowed = FALSE;
    f.parameters.BackBufferWidth = 800;
    f.parameters.BackBufferHeight = 600;
    CHECK_RESULT(try_device(&f, 0, D3DDEVTYPE_HAL, child), D3DERR_INVALIDCALL);
    REQUIRE_OK(create_device(&f, HARDWARE));
    CHECK_OK(CALL(f.device, GetDisplayMode, &mode));
    CHECK(mode.Width == 800 && mode.Height == 600 && GetSystemMetrics(SM_CXSCREEN) == 800);
    end(&f);
    CHECK_EQUAL(GetSystemMetrics(SM_CXSCREEN), desktop_width);
}

TEST(exactly_one_kind_of_vertex_processing)
{
    static const DWORD kinds[] = {HARDWARE, MIXED, SOFTWARE};
    struct fixture f = prepare();

    for (unsigned set = 0; set < 8; set++) {
        D3DDEVICE_CREATION_PARAMETERS created;
        DWORD flags = 0;

        for (unsigned i = 0; i < COUNT_OF(kinds); i++)
            flags |= set >> i & 1 ? kinds[i] : 0;
        test_context("flags %#lx", flags);
        CHECK_RESULT(create_device(&f, flags), __builtin_popcount(set) == 1 ? D3D_OK : D3DERR_INVALIDCALL);
        if (f.device && CHECK_OK(CALL(f.device, GetCreationParameters, &created)))
            CHECK(created.BehaviorFlags == flags && created.hFocusWindow == f.window);
    }
    end(&f);
}

static uint16_t fpu_control(void)
{
    uint16_t word;

    __asm__ volatile("fnstcw %0" : "=m"(word));
    return word;
}

TEST(the_fpu_goes_to_single_precision_unless_preserved, .x86 = true)
{
    const uint16_t before = fpu_control(), theirs = 0xf60; /* extended precision, toward zero, with exceptions */
    struct fixture f = prepare();

    __asm__ volatile("fldcw %0" : : "m"(theirs));
    REQUIRE_OK(create_device(&f, HARDWARE | D3DCREATE_FPU_PRESERVE));
    CHECK_EQUAL(fpu_control(), theirs);
    REQUIRE_OK(create_device(&f, HARDWARE));
    CHECK_EQUAL(fpu_control(), 0x7f);
    __asm__ volatile("fldcw %0" : : "m"(before));
    end(&f);
}

static DWORD WINAPI use_from_a_thread(void *argument)
{
    struct fixture *f = argument;

    for (unsigned i = 0; i < 20000; i++) {
        IDirect3DTexture8 *texture;

        if (!CHECK_OK(CALL(f->device, CreateTexture, 4, 4, 1, 0, D3DFMT_A8R8G8B8, D3DPOOL_MANAGED, &texture)))
            break;
        CALL(f->device, SetTexture, 1, (IDirect3DBaseTexture8 *)texture);
        release(texture); /* while another thread may be unbinding the texture */
        if (i % 100 == 0)
            draw_quad(f, 0.5f, GREEN);
    }
    return 0;
}

TEST(a_multithreaded_device_takes_calls_from_several_threads)
{
    struct fixture f = prepare();
    HANDLE threads[3];

    REQUIRE_OK(create_device(&f, HARDWARE | D3DCREATE_MULTITHREADED));
    CALL(f.device, SetRenderState, D3DRS_LIGHTING, FALSE);
    CALL(f.device, SetVertexShader, VERTEX_FVF);
    clear(&f, BLACK);
    for (unsigned i = 0; i < COUNT_OF(threads); i++)
        threads[i] = CreateThread(NULL, 0, use_from_a_thread, &f, 0, NULL);
    WaitForMultipleObjects(COUNT_OF(threads), threads, TRUE, INFINITE);
    for (unsigned i = 0; i < COUNT_OF(threads); i++)
        CloseHandle(threads[i]);
    CHECK_COLOUR(colour_at(&f, 8, 8), GREEN, 0);
    end(&f);
}

static void check_getters(HRESULT expected)
{
    struct fixture f = prepare();
    D3DMATERIAL8 material;
    D3DVIEWPORT8 viewport;
    D3DMATRIX matrix;
    D3DCAPS8 caps;
    DWORD value;

    REQUIRE_OK(create_device(&f, HARDWARE | D3DCREATE_PUREDEVICE));
    CHECK_RESULT(CALL(f.device, GetRenderState, D3DRS_ZENABLE, &value), expected);
    CHECK_RESULT(CALL(f.device, GetTextureStageState, 0, D3DTSS_COLOROP, &value), expected);
    CHECK_RESULT(CALL(f.device, GetTransform, D3DTS_VIEW, &matrix), expected);
    CHECK_RESULT(CALL(f.device, GetMaterial, &material), expected);
    CHECK_RESULT(CALL(f.device, GetViewport, &viewport), expected);
    CHECK_OK(CALL(f.device, GetDeviceCaps, &caps));
    CHECK_RESULT(create_device(&f, SOFTWARE | D3DCREATE_PUREDEVICE), D3DERR_INVALIDCALL);
    end(&f);
}

TEST(a_pure_device_refuses_the_get_methods)
{
    check_getters(D3DERR_INVALIDCALL);
}

TEST(a_relaxed_pure_device_answers, .environment = "TRIPTYCH_RELAX_PURE_DEVICE=on")
{
    check_getters(D3D_OK);
}

TEST(the_count_of_back_buffers_is_corrected)
{
    struct fixture f = prepare();
    IDirect3DSurface8 *buffer;

    CHECK_OK(create_device(&f, HARDWARE));
    CHECK_EQUAL(f.parameters.BackBufferCount, 1);
    f.parameters.BackBufferCount = 9;
    CHECK_RESULT(create_device(&f, HARDWARE), D3DERR_INVALIDCALL);
    CHECK_EQUAL(f.parameters.BackBufferCount, 3);
    REQUIRE_OK(create_device(&f, HARDWARE));
    REQUIRE_OK(CALL(f.device, GetBackBuffer, 2, D3DBACKBUFFER_TYPE_MONO, &buffer));
    release(buffer);
    CHECK_RESULT(CALL(f.device, GetBackBuffer, 3, D3DBACKBUFFER_TYPE_MONO, &buffer), D3DERR_INVALIDCALL);
    end(&f);
}

static HRESULT try_lock(IDirect3DSurface8 *surface)
{
    D3DLOCKED_RECT locked;
    HRESULT result = CALL(surface, LockRect, &locked, NULL, 0);

    if (SUCCEEDED(result))
        CHECK_OK(CALL(surface, UnlockRect));
    release(surface);
    return result;
}

TEST(only_back_buffers_that_ask_for_it_are_lockable)
{
    struct fixture f = prepare();
    IDirect3DSurface8 *surface;

    for (unsigned lockable = 0; lockable < 2; lockable++) {
        f.parameters.Flags = lockable ? D3DPRESENTFLAG_LOCKABLE_BACKBUFFER : 0;
        REQUIRE_OK(create_device(&f, HARDWARE));
        REQUIRE_OK(CALL(f.device, GetBackBuffer, 0, D3DBACKBUFFER_TYPE_MONO, &surface));
        CHECK_RESULT(try_lock(surface), lockable ? D3D_OK : D3DERR_INVALIDCALL);
        REQUIRE_OK(CALL(f.device, GetDepthStencilSurface, &surface));
        CHECK_RESULT(try_lock(surface), D3DERR_INVALIDCALL);
    }
    f.parameters.MultiSampleType = D3DMULTISAMPLE_4_SAMPLES;
    REQUIRE_OK(create_device(&f, HARDWARE));
    REQUIRE_OK(CALL(f.device, GetBackBuffer, 0, D3DBACKBUFFER_TYPE_MONO, &surface));
    CHECK_RESULT(try_lock(surface), D3DERR_INVALIDCALL);
    end(&f);
}

TEST(the_program_may_bring_its_own_depth_buffer)
{
    struct fixture f = prepare();
    IDirect3DSurface8 *depth;

    f.parameters.EnableAutoDepthStencil = FALSE;
    REQUIRE_OK(create_device(&f, HARDWARE));
    CHECK_RESULT(CALL(f.device, GetDepthStencilSurface, &depth), D3DERR_NOTFOUND);
    REQUIRE_OK(CALL(f.device, CreateDepthStencilSurface, SIDE, SIDE, D3DFMT_D16, D3DMULTISAMPLE_NONE, &depth));
    CHECK_OK(CALL(f.device, SetRenderTarget, NULL, depth));
    release(depth);
    CALL(f.device, SetRenderState, D3DRS_ZENABLE, D3DZB_TRUE);
    CALL(f.device, SetRenderState, D3DRS_LIGHTING, FALSE);
    CALL(f.device, SetVertexShader, VERTEX_FVF);
    clear(&f, BLACK);
    draw_quad(&f, 0.25f, GREEN);
    draw_quad(&f, 0.75f, RED);
    CHECK_COLOUR(colour_at(&f, 8, 8), GREEN, 0);
    end(&f);
}

static DWORD WINAPI ask_from_a_thread(void *device)
{
    return CALL((IDirect3DDevice8 *)device, TestCooperativeLevel);
}

/* The docs require the creating thread, but Windows does not enforce that, and games ignore it. */
TEST(calls_from_the_wrong_thread_work_and_are_logged, .alone = true, .environment = "TRIPTYCH_LOG_LEVEL=debug",
     .expected_message = "the thread that created the device")
{
    struct fixture f = begin();
    HANDLE thread = CreateThread(NULL, 0, ask_from_a_thread, f.device, 0, NULL);
    DWORD result;

    WaitForSingleObject(thread, INFINITE);
    CHECK(GetExitCodeThread(thread, &result) && result == D3D_OK);
    CloseHandle(thread);
    end(&f);
}

TEST(null_pointers_are_refused)
{
    struct fixture f = prepare();

    CHECK_RESULT(CALL(f.direct3d, CreateDevice, 0, D3DDEVTYPE_HAL, f.window, HARDWARE, NULL, &f.device),
                 D3DERR_INVALIDCALL);
    CHECK_RESULT(CALL(f.direct3d, CreateDevice, 0, D3DDEVTYPE_HAL, f.window, HARDWARE, &f.parameters, NULL),
                 D3DERR_INVALIDCALL);
    end(&f);
}
