/* Direct3D 11's large uploads on the transfer queue, and the order of work between two devices. */
#include "api/d3d11/fixture.h"
#include "layer.h"

enum { LARGE_SIDE = 512, LARGE_SIZE = LARGE_SIDE * LARGE_SIDE * 4 };

#define QUEUE_TEST(name, variables) \
    static void run_##name(void); \
    TEST(name, .environment = variables) \
    { \
        watch(); \
        release_queues(); \
        open_device(D3D_FEATURE_LEVEL_11_1, 0); \
        run_##name(); \
        release_queues(); \
        close_device(); \
    } \
    static void run_##name(void)

static const uint32_t *counting_words(void)
{
    static uint32_t words[LARGE_SIZE / 4];

    for (uint32_t i = 0; i < COUNT_OF(words); i++)
        words[i] = i;
    return words;
}

static void *make_large_texture(UINT bind, UINT misc)
{
    return make_texture(
        (D3D11_TEXTURE2D_DESC){.Width = LARGE_SIDE, .Height = LARGE_SIDE, .BindFlags = bind, .MiscFlags = misc},
        counting_words());
}

/* The transfer queue is held, so it runs only if the graphics queue waits for it. */
static void check_uploads(enum queue_number transfer)
{
    int before = layer->submissions[transfer];

    hold(transfer);
    CHECK_EQUAL(texel_at(make_large_texture(BIND(SHADER_RESOURCE), 0), 0, 5, 2), 2 * LARGE_SIDE + 5);
    CHECK_EQUAL(layer->submissions[transfer], before + 1);
    CHECK_EQUAL(word_at(make_buffer(LARGE_SIZE, BIND(VERTEX_BUFFER), 0, counting_words()), 777), 777);
    CHECK_EQUAL(layer->submissions[transfer], before + 2);

    /* Small uploads, and images that would lose their compression, stay on the graphics queue. */
    CHECK_EQUAL(word_at(make_buffer(4096, BIND(VERTEX_BUFFER), 0, counting_words()), 9), 9);
    CHECK_EQUAL(texel_at(make_large_texture(BIND(RENDER_TARGET), 0), 0, 5, 0), 5);
    CHECK_EQUAL(layer->submissions[transfer], before + 2);
}

QUEUE_TEST(large_uploads_use_the_transfer_queue, THREE_FAMILIES)
{
    check_uploads(QUEUE_TRANSFER);
}

QUEUE_TEST(large_uploads_use_a_compute_queue_without_one, TWO_FAMILIES)
{
    check_uploads(QUEUE_SECOND_COMPUTE);
}

/* Every mip of an odd size starts at an offset that a transfer family accepts, or the image stays on graphics. */
QUEUE_TEST(a_large_upload_of_small_texels_has_all_its_mips, THREE_FAMILIES)
{
    enum { MIPS = 10 };
    D3D11_TEXTURE2D_DESC desc = {1001, 701, MIPS, 1, DXGI_FORMAT_R8_UNORM, {1, 0}, .BindFlags = BIND(SHADER_RESOURCE)};
    D3D11_SUBRESOURCE_DATA contents[MIPS];

    for (UINT i = 0; i < MIPS; i++)
        contents[i] = (D3D11_SUBRESOURCE_DATA){&counting_words()[i + 1], desc.Width >> i, 0};
    void *texture = CREATE(CreateTexture2D, &desc, contents);
    for (UINT i = 0; i < MIPS; i++)
        CHECK_EQUAL(texel_at(texture, i, 0, 0) & 0xff, i + 1);
}

struct other_device {
    ID3D11Device5 *device;
    ID3D11DeviceContext4 *context;
    void *texture;
};

static struct other_device open_on_other_device(void *texture)
{
    struct other_device other;
    HANDLE handle;

    REQUIRE_OK(D3D11CreateDevice(NULL, D3D_DRIVER_TYPE_HARDWARE, NULL, 0, NULL, 0, D3D11_SDK_VERSION,
                                 (ID3D11Device **)&other.device, NULL, (ID3D11DeviceContext **)&other.context));
    keep(other.device);
    keep(other.context);
    REQUIRE_OK(CALL((IDXGIResource *)kept_interface(texture, &IID_IDXGIResource), GetSharedHandle, &handle));
    REQUIRE_OK(CALL(other.device, OpenSharedResource, handle, &IID_ID3D11Texture2D, &other.texture));
    keep(other.texture);
    return other;
}

QUEUE_TEST(another_device_sees_the_upload_of_a_shared_texture, THREE_FAMILIES)
{
    void *result = TEXTURE(.BindFlags = BIND(SHADER_RESOURCE), .MiscFlags = MISC(SHARED));
    struct other_device other = open_on_other_device(result);
    HANDLE handle;
    void *opened;

    hold(QUEUE_TRANSFER);
    REQUIRE_OK(CALL(
        (IDXGIResource *)kept_interface(make_large_texture(BIND(SHADER_RESOURCE), MISC(SHARED)), &IID_IDXGIResource),
        GetSharedHandle, &handle));
    REQUIRE_OK(CALL(other.device, OpenSharedResource, handle, &IID_ID3D11Texture2D, &opened));
    CALL(other.context, CopySubresourceRegion, other.texture, 0, 0, 0, 0, keep(opened), 0,
         &(D3D11_BOX){3, 0, 0, 4, 1, 1});
    CALL(other.context, Flush);
    CHECK_EQUAL(texel_at(result, 0, 0, 0), 3);
}

/* The first owner's work cannot be submitted until the fence is signalled, which is after the second owner has flushed.
 */
QUEUE_TEST(a_keyed_mutex_orders_work_that_is_not_submitted_yet, THREE_FAMILIES)
{
    void *texture = TEXTURE(.BindFlags = BIND(RENDER_TARGET), .MiscFlags = MISC(SHARED_KEYEDMUTEX));
    struct other_device other = open_on_other_device(texture);
    IDXGIKeyedMutex *ours = kept_interface(texture, &IID_IDXGIKeyedMutex);
    IDXGIKeyedMutex *theirs = kept_interface(other.texture, &IID_IDXGIKeyedMutex);
    ID3D11Fence *gate = CREATE(CreateFence, 0, D3D11_FENCE_FLAG_SHARED, &IID_ID3D11Fence), *their_gate;
    ID3D11RenderTargetView *view;
    HANDLE handle;

    REQUIRE_OK(CALL(gate, CreateSharedHandle, NULL, GENERIC_ALL, NULL, &handle));
    REQUIRE_OK(CALL(other.device, OpenSharedFence, handle, &IID_ID3D11Fence, (void **)&their_gate));
    CloseHandle(handle);
    REQUIRE_OK(CALL(other.device, CreateRenderTargetView, other.texture, NULL, &view));

    CHECK_OK(CALL(theirs, AcquireSync, 0, 0));
    CHECK_OK(CALL(other.context, Wait, keep(their_gate), 1));
    CALL(other.context, ClearRenderTargetView, keep(view), (const float[]){0, 0, 1, 1});
    CHECK_OK(CALL(theirs, ReleaseSync, 1));

    hold(QUEUE_GRAPHICS);
    ON_CONTEXT(ClearRenderTargetView, target_rtv, (const float[]){1, 0, 0, 1});
    CHECK_OK(ON_CONTEXT(Signal, gate, 1));
    CHECK_OK(CALL(ours, AcquireSync, 1, 0));
    ON_CONTEXT(CopyResource, target, texture);
    ON_CONTEXT(Flush);
    release_queues();
    CHECK_EQUAL(PIXEL(2, 2), BLUE);
}
