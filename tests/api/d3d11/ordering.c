/* Work that moves or that the GPU decides on: it must give the results of the program's order, and end no render pass.
 */
#include "fixture.h"

#include "harness/log.h"

static void draw_column(unsigned x)
{
    ON_CONTEXT(RSSetViewports, 1, &(D3D11_VIEWPORT){(float)x, 0, 1, 1, 0, 1});
    draw_fullscreen_triangle();
}

static void check_columns(const uint32_t *colours, unsigned count)
{
    for (unsigned x = 0; x < count; x++)
        CHECK_COLOUR(PIXEL(x, 0), colours[x], 0);
}

static const uint32_t colours[] = {RED, GREEN, BLUE, WHITE};

static void update_first_texel(void *texture, const uint32_t *colour)
{
    ON_CONTEXT(UpdateSubresource, texture, 0, &(D3D11_BOX){0, 0, 0, 1, 1, 1}, colour, 4, 0);
}

TEST(uploads_to_unused_textures_end_no_render_pass, .environment = LOGGED)
{
    open_device(D3D_FEATURE_LEVEL_11_1, 0);
    bind_fullscreen_triangle();
    use_texture_colour();
    for (unsigned x = 0; x < COUNT_OF(colours); x++) {
        void *texture = TEXTURE(.BindFlags = BIND(SHADER_RESOURCE));

        update_first_texel(texture, &colours[x]);
        ON_CONTEXT(PSSetShaderResources, 0, 1, &(ID3D11ShaderResourceView *){CREATE_SRV(texture)});
        draw_column(x);
    }
    check_columns(colours, COUNT_OF(colours));
    close_device();
    CHECK_EQUAL(logged_number(" render passes"), 1);
}

DEVICE_TEST(an_upload_stays_behind_the_draws_that_read_its_texture)
{
    void *texture = TEXTURE(.BindFlags = BIND(SHADER_RESOURCE));

    bind_fullscreen_triangle();
    use_texture_colour();
    ON_CONTEXT(PSSetShaderResources, 0, 1, &(ID3D11ShaderResourceView *){CREATE_SRV(texture)});
    for (unsigned x = 0; x < COUNT_OF(colours); x++) {
        update_first_texel(texture, &colours[x]);
        draw_column(x);
    }
    check_columns(colours, COUNT_OF(colours));
}

DEVICE_TEST(a_copy_stays_behind_the_work_that_writes_its_source)
{
    void *copies[] = {TEXTURE(.BindFlags = BIND(SHADER_RESOURCE)), TEXTURE(.BindFlags = BIND(SHADER_RESOURCE)),
                      TEXTURE(.BindFlags = BIND(SHADER_RESOURCE))};

    bind_fullscreen_triangle();
    ON_CONTEXT(Flush);
    ON_CONTEXT(ClearRenderTargetView, target_rtv, (float[]){0, 0, 1, 1});
    ON_CONTEXT(CopyResource, copies[0], target);
    paint(GREEN);
    ON_CONTEXT(CopyResource, copies[1], target);
    ON_CONTEXT(CopyResource, copies[2], copies[1]);
    CHECK_EQUAL(texel_at(copies[0], 0, 0, 0), BLUE);
    CHECK_EQUAL(texel_at(copies[2], 0, 0, 0), GREEN);
}

/* Draws a column for each colour, after writing it to the first texel of a buffer of `size` bytes. */
static void draw_from_updated_buffer(UINT size)
{
    void *buffer = make_buffer(size, BIND(SHADER_RESOURCE), 0, NULL);
    D3D11_SHADER_RESOURCE_VIEW_DESC view = {DXGI_FORMAT_R8G8B8A8_UNORM, D3D11_SRV_DIMENSION_BUFFER,
                                            .Buffer = {.NumElements = 1}};

    bind_fullscreen_triangle();
    use_shader("ps_4_0", "Buffer<float4> colours; float4 main() : SV_Target { return colours[0]; }");
    ON_CONTEXT(PSSetShaderResources, 0, 1,
               &(ID3D11ShaderResourceView *){CREATE(CreateShaderResourceView, buffer, &view)});
    for (unsigned x = 0; x < COUNT_OF(colours); x++) {
        ON_CONTEXT(UpdateSubresource, buffer, 0, &(D3D11_BOX){0, 0, 0, 4, 1, 1}, &colours[x], 0, 0);
        draw_column(x);
    }
    check_columns(colours, COUNT_OF(colours));
    CHECK_EQUAL(word_at(buffer, 0), colours[COUNT_OF(colours) - 1]);
}

TEST(replacing_a_whole_buffer_ends_no_render_pass, .environment = LOGGED)
{
    open_device(D3D_FEATURE_LEVEL_11_1, 0);
    draw_from_updated_buffer(4);
    close_device();
    CHECK_EQUAL(logged_number(" render passes"), 1);
}

DEVICE_TEST(an_update_of_part_of_a_buffer_keeps_its_place)
{
    draw_from_updated_buffer(64);
}

/* Each rename of a viewed buffer takes a descriptor until the GPU has finished. */
DEVICE_TEST(buffers_are_replaced_in_place_when_descriptors_are_short)
{
    enum { MAX_VIEWS = 1 << 20, SPARE = 2 };
    D3D11_BUFFER_DESC desc = {16, D3D11_USAGE_IMMUTABLE, BIND(SHADER_RESOURCE),
                              .MiscFlags = MISC(BUFFER_ALLOW_RAW_VIEWS)};
    D3D11_SHADER_RESOURCE_VIEW_DESC raw = {DXGI_FORMAT_R32_TYPELESS, D3D11_SRV_DIMENSION_BUFFEREX,
                                           .BufferEx = {0, 4, D3D11_BUFFEREX_SRV_FLAG_RAW}};
    void *filler = CREATE(CreateBuffer, &desc, &(D3D11_SUBRESOURCE_DATA){.pSysMem = colours});
    static ID3D11ShaderResourceView *views[MAX_VIEWS];
    size_t count = 0;

    while (count < MAX_VIEWS && SUCCEEDED(ON_DEVICE(CreateShaderResourceView, filler, &raw, &views[count])))
        count++;
    for (unsigned i = 0; i < SPARE && count; i++)
        release(views[--count]);
    CHECK_EQUAL(PIXEL(0, 0), 0); /* lets the released views be destroyed */
    draw_from_updated_buffer(4);
    while (count)
        release(views[--count]);
}

TEST(targets_that_are_set_and_set_back_end_no_render_pass, .environment = LOGGED)
{
    open_device(D3D_FEATURE_LEVEL_11_1, 0);
    bind_fullscreen_triangle();
    paint(RED);
    ON_CONTEXT(OMSetRenderTargets, 0, NULL, NULL);
    ON_CONTEXT(OMSetRenderTargets, 1, &target_rtv, NULL);
    paint(GREEN);
    CHECK_EQUAL(PIXEL(0, 0), GREEN);
    close_device();
    CHECK_EQUAL(logged_number(" render passes"), 1);
}

/* Draws green into `count` columns, each under a predicate of its own, which is false for the odd ones. */
static void draw_predicated_columns(UINT flags, unsigned count)
{
    bind_fullscreen_triangle();
    paint(BLACK);
    for (unsigned x = 0; x < count; x++) {
        void *predicate = CREATE(CreatePredicate, &(D3D11_QUERY_DESC){D3D11_QUERY_OCCLUSION_PREDICATE, flags});

        ON_CONTEXT(RSSetViewports, 1, &(D3D11_VIEWPORT){(float)x, 0, 1, 1, 0, 1});
        ON_CONTEXT(OMSetBlendState, NULL, NULL, x % 2 ? 0 : ~0u);
        ON_CONTEXT(Begin, predicate);
        paint(RED);
        ON_CONTEXT(End, predicate);
        ON_CONTEXT(OMSetBlendState, NULL, NULL, ~0u);
        ON_CONTEXT(SetPredication, predicate, FALSE);
        paint(GREEN);
        ON_CONTEXT(SetPredication, NULL, FALSE);
    }
}

/* A wait for a predicate's result would need a submission for each. */
TEST(the_gpu_decides_on_predicated_draws, .environment = LOGGED)
{
    open_device(D3D_FEATURE_LEVEL_11_1, 0);
    draw_predicated_columns(0, TARGET_SIZE);
    check_columns((const uint32_t[]){GREEN, BLACK}, 2);
    close_device();
    CHECK(logged_number(" submissions") < TARGET_SIZE);
}

TEST(a_hint_that_is_late_skips_nothing, .environment = LOGGED)
{
    open_device(D3D_FEATURE_LEVEL_11_1, 0);
    draw_predicated_columns(D3D11_QUERY_MISC_PREDICATEHINT, TARGET_SIZE);
    check_columns((const uint32_t[]){GREEN, GREEN}, 2);
    close_device();
    CHECK_EQUAL(logged_number(" render passes"), 1);
}

DEVICE_TEST(a_predicate_keeps_its_result_across_a_flush)
{
    void *predicate = CREATE(CreatePredicate, &(D3D11_QUERY_DESC){D3D11_QUERY_OCCLUSION_PREDICATE, 0});
    void *buffer = make_buffer(8, BIND(VERTEX_BUFFER), 0, NULL);

    bind_fullscreen_triangle();
    ON_CONTEXT(Begin, predicate);
    paint(GREEN);
    ON_CONTEXT(End, predicate);
    ON_CONTEXT(SetPredication, predicate, TRUE);
    ON_CONTEXT(UpdateSubresource, buffer, 0, NULL, (UINT[]){1, 1}, 0, 0);
    paint(RED);
    ON_CONTEXT(Flush);
    paint(BLUE);
    ON_CONTEXT(ClearRenderTargetView, target_rtv, (float[4]){0});
    ON_CONTEXT(SetPredication, NULL, FALSE);
    CHECK_EQUAL(PIXEL(0, 0), GREEN);
    CHECK_EQUAL(word_at(buffer, 0), 0);
}

/* The checker and validation see that each command finds the layout that it names. */
DEVICE_TEST(large_targets_change_their_layouts_and_keep_their_contents, .environment = "TRIPTYCH_IMAGE_LAYOUTS=optimal")
{
    static const UINT binds[] = {0, BIND(SHADER_RESOURCE), BIND(SHADER_RESOURCE) | BIND(UNORDERED_ACCESS)};

    for (size_t i = 0; i < COUNT_OF(binds); i++) {
        void *texture = TEXTURE(.Width = 520, .Height = 512, .BindFlags = BIND(RENDER_TARGET) | binds[i]);
        ID3D11RenderTargetView *view = CREATE_RTV(texture);

        bind_fullscreen_triangle();
        ON_CONTEXT(OMSetRenderTargets, 1, &view, NULL);
        ON_CONTEXT(ClearRenderTargetView, view, (float[]){0, 0, 1, 1});
        paint(GREEN);
        ON_CONTEXT(CopySubresourceRegion, texture, 0, 100, 100, 0, texture, 0, &(D3D11_BOX){0, 0, 0, 1, 1, 1});
        paint(RED);
        CHECK_EQUAL(texel_at(texture, 0, 0, 0), RED);
        CHECK_EQUAL(texel_at(texture, 0, 100, 100), GREEN);
        CHECK_EQUAL(texel_at(texture, 0, 200, 200), BLUE);
    }
}
