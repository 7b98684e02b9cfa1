/* Resources and fences that two devices of one process share, and surfaces that GDI draws on. */
#include "fixture.h"

static ID3D11Device5 *other_device;
static ID3D11DeviceContext4 *other_context;

static void open_other_device(void)
{
    REQUIRE_OK(D3D11CreateDevice(NULL, D3D_DRIVER_TYPE_HARDWARE, NULL, 0, NULL, 0, D3D11_SDK_VERSION,
                                 (ID3D11Device **)&other_device, NULL, (ID3D11DeviceContext **)&other_context));
    keep(other_device);
    keep(other_context);
}

static void *open_on_other_device(void *texture)
{
    HANDLE handle;
    void *opened;

    REQUIRE_OK(CALL((IDXGIResource *)kept_interface(texture, &IID_IDXGIResource), GetSharedHandle, &handle));
    REQUIRE_OK(CALL(other_device, OpenSharedResource, handle, &IID_ID3D11Texture2D, &opened));
    return keep(opened);
}

static void clear_on_other_device(void *texture, uint32_t colour)
{
    ID3D11RenderTargetView *view;
    float channels[4];

    unpack_colour(colour, channels);
    REQUIRE_OK(CALL(other_device, CreateRenderTargetView, texture, NULL, &view));
    CALL(other_context, ClearRenderTargetView, keep(view), channels);
}

DEVICE_TEST(a_flush_hands_a_shared_texture_over)
{
    void *texture = TEXTURE(.BindFlags = D3D11_BIND_RENDER_TARGET, .MiscFlags = MISC(SHARED));

    open_other_device();
    clear_on_other_device(open_on_other_device(texture), GREEN);
    CALL(other_context, Flush);
    CHECK_EQUAL(texel_at(texture, 0, 2, 2), GREEN);
    CHECK_RESULT(ON_DEVICE(OpenSharedResource, (HANDLE)0x40000442, &IID_ID3D11Texture2D, &texture), E_INVALIDARG);
}

DEVICE_TEST(a_keyed_mutex_hands_a_texture_over)
{
    void *texture = TEXTURE(.BindFlags = D3D11_BIND_RENDER_TARGET, .MiscFlags = MISC(SHARED_KEYEDMUTEX));

    open_other_device();

    void *opened = open_on_other_device(texture);
    IDXGIKeyedMutex *ours = kept_interface(texture, &IID_IDXGIKeyedMutex);
    IDXGIKeyedMutex *theirs = kept_interface(opened, &IID_IDXGIKeyedMutex);
    CHECK_OK(CALL(theirs, AcquireSync, 0, 0));
    clear_on_other_device(opened, BLUE);
    CHECK_RESULT(CALL(ours, AcquireSync, 1, 0), WAIT_TIMEOUT);
    CHECK_OK(CALL(theirs, ReleaseSync, 1));
    CHECK_OK(CALL(ours, AcquireSync, 1, 0));
    CHECK_EQUAL(texel_at(texture, 0, 2, 2), BLUE);
}

DEVICE_TEST(a_wait_may_come_before_the_other_devices_signal)
{
    void *texture = TEXTURE(.BindFlags = D3D11_BIND_RENDER_TARGET, .MiscFlags = MISC(SHARED) | MISC(SHARED_NTHANDLE));
    ID3D11Fence *fence = CREATE(CreateFence, 0, D3D11_FENCE_FLAG_SHARED, &IID_ID3D11Fence);
    HANDLE texture_handle, fence_handle;
    void *their_texture, *their_fence;

    open_other_device();
    REQUIRE_OK(CALL((IDXGIResource1 *)kept_interface(texture, &IID_IDXGIResource1), CreateSharedHandle, NULL,
                    GENERIC_ALL, L"shared texture", &texture_handle));
    REQUIRE_OK(CALL(fence, CreateSharedHandle, NULL, GENERIC_ALL, NULL, &fence_handle));
    REQUIRE_OK(CALL(other_device, OpenSharedResourceByName, L"shared texture", GENERIC_ALL, &IID_ID3D11Texture2D,
                    &their_texture));
    REQUIRE_OK(CALL(other_device, OpenSharedFence, fence_handle, &IID_ID3D11Fence, &their_fence));
    CloseHandle(texture_handle);
    CloseHandle(fence_handle);

    CHECK_OK(ON_CONTEXT(Wait, fence, 1));
    ON_CONTEXT(CopyResource, target, texture);
    ON_CONTEXT(Flush);
    clear_on_other_device(keep(their_texture), RED);
    CHECK_OK(CALL(other_context, Signal, keep(their_fence), 1));
    CHECK_EQUAL(PIXEL(2, 2), RED);
}

/* The fixture's release of the device must not hang. */
DEVICE_TEST(a_device_may_be_released_while_it_waits_for_a_fence)
{
    ID3D11Fence *fence = CREATE(CreateFence, 0, 0, &IID_ID3D11Fence);

    CHECK_OK(ON_CONTEXT(Wait, fence, 1));
    CHECK_OK(ON_CONTEXT(Signal, fence, 2));
    CHECK_EQUAL(CALL(fence, GetCompletedValue), 0);
}

DEVICE_TEST(another_devices_objects_never_reach_the_gpu)
{
    ID3D11ShaderResourceView *view;
    ID3D11Texture2D *texture;
    D3D11_TEXTURE2D_DESC desc =
        texture_desc((D3D11_TEXTURE2D_DESC){.Width = 1, .BindFlags = D3D11_BIND_SHADER_RESOURCE});

    open_other_device();
    REQUIRE_OK(CALL(other_device, CreateTexture2D, &desc, &(D3D11_SUBRESOURCE_DATA){&(uint32_t){RED}, 4, 0}, &texture));
    REQUIRE_OK(CALL(other_device, CreateShaderResourceView, keep(texture), NULL, &view));
    CHECK_RESULT(ON_DEVICE(CreateShaderResourceView, (void *)texture, NULL, NULL), E_INVALIDARG);
    bind_fullscreen_triangle();
    paint(GREEN);
    use_texture_colour();
    ON_CONTEXT(PSSetShaderResources, 0, 1, &view);
    release(view);
    draw_fullscreen_triangle();
    ON_CONTEXT(CopySubresourceRegion, target, 0, 0, 0, 0, (void *)texture, 0, NULL);
    CHECK_EQUAL(PIXEL(0, 0), 0);
}

DEVICE_TEST(gdi_reads_and_draws_a_surface)
{
    void *texture = TEXTURE(.Format = DXGI_FORMAT_B8G8R8A8_UNORM, .BindFlags = D3D11_BIND_RENDER_TARGET,
                            .MiscFlags = MISC(GDI_COMPATIBLE));
    IDXGISurface1 *surface = kept_interface(texture, &IID_IDXGISurface1);
    HDC canvas;

    ON_CONTEXT(ClearRenderTargetView, CREATE_RTV(texture), (float[]){1, 0, 0, 1});
    REQUIRE_OK(CALL(surface, GetDC, FALSE, &canvas));
    CHECK_EQUAL(GetPixel(canvas, 0, 0), RGB(255, 0, 0));
    SetPixel(canvas, 3, 1, RGB(0, 255, 0));
    CHECK_OK(CALL(surface, ReleaseDC, NULL));
    CHECK_EQUAL(texel_at(texture, 0, 3, 1) & 0xffffff, 0x00ff00);
}
