/* The draw path under each of its fallbacks, and the ring under pressure. */
#include "fixture.h"

static void draw_through_everything(void)
{
    static const float factors[4] = {0, 1, 1, 1};
    void *texture = make_solid_texture(WHITE, D3D11_BIND_SHADER_RESOURCE | D3D11_BIND_RENDER_TARGET);
    void *constants = make_dynamic_buffer(16, D3D11_BIND_CONSTANT_BUFFER);
    void *masks = make_dynamic_buffer(16, D3D11_BIND_SHADER_RESOURCE);
    D3D11_SHADER_RESOURCE_VIEW_DESC range = {DXGI_FORMAT_R8G8B8A8_UNORM, D3D11_SRV_DIMENSION_BUFFER,
                                             .Buffer = {{1}, {1}}};
    ID3D11ShaderResourceView *views[] = {CREATE_SRV(texture), CREATE(CreateShaderResourceView, masks, &range)};

    bind_fullscreen_triangle();
    use_shader("ps_5_0", "Texture2D t; Buffer<float4> mask : register(t1); SamplerState s; float4 factors;"
                         "float4 main() : SV_Target { return t.Sample(s, 0.5) * mask[0] * factors; }");
    ON_CONTEXT(PSSetShaderResources, 0, 2, views);
    ON_CONTEXT(PSSetConstantBuffers, 0, 1, (ID3D11Buffer **)&constants);
    write_dynamic(constants, factors, sizeof(factors));
    write_dynamic(masks, (uint32_t[4]){0, RED | GREEN}, 16);
    draw_fullscreen_triangle();
    CHECK_COLOUR(PIXEL(3, 3), GREEN, 0);

    /* The SRV must follow its renamed buffer, and the texture is sampled after it has been a render target. */
    write_dynamic(masks, (uint32_t[4]){0, WHITE}, 16);
    ON_CONTEXT(ClearRenderTargetView, CREATE_RTV(texture), (float[4]){1, 0, 1, 1});
    draw_fullscreen_triangle();
    draw_fullscreen_triangle();
    CHECK_COLOUR(PIXEL(3, 3), BLUE, 0);
}

#define DRAWS_WITH(name, settings) \
    DEVICE_TEST(name, .environment = (settings)) \
    { \
        draw_through_everything(); \
    }

DRAWS_WITH(it_draws_without_a_worker, "TRIPTYCH_WORKER_THREAD=off")
DRAWS_WITH(it_draws_with_optimised_pipelines, "TRIPTYCH_OPTIMISE_PIPELINES=always")
DRAWS_WITH(it_draws_with_descriptor_sets, "TRIPTYCH_HIDE_EXTENSIONS=VK_EXT_descriptor_buffer")
DRAWS_WITH(it_draws_with_hardly_any_extension,
           "TRIPTYCH_HIDE_EXTENSIONS=VK_EXT_shader_object,VK_EXT_mutable_descriptor_type,VK_KHR_maintenance5,"
           "VK_EXT_multi_draw,VK_EXT_depth_clip_enable,VK_EXT_line_rasterization,VK_EXT_custom_border_color")

/* Each buffer pins a ring page of its own, and there are more such pages than the ring retains. */
DEVICE_TEST(an_idle_dynamic_buffer_keeps_its_contents)
{
    enum { BUFFERS = 100, FILLER_SIZE = 65536, FILLERS_IN_A_PAGE = 4 };
    void *filler = make_dynamic_buffer(FILLER_SIZE, D3D11_BIND_CONSTANT_BUFFER), *buffers[BUFFERS];

    for (uint32_t i = 0; i < BUFFERS; i++) {
        buffers[i] = make_dynamic_buffer(16, D3D11_BIND_CONSTANT_BUFFER);
        write_dynamic(buffers[i], (uint32_t[4]){i, ~i}, 16);
        for (unsigned j = 0; j < FILLERS_IN_A_PAGE; j++)
            write_dynamic(filler, (uint32_t[4]){0xdead, 0xdead}, 16);
        ON_CONTEXT(Flush);
    }
    for (uint32_t i = 0; i < BUFFERS; i += 9)
        CHECK_EQUAL(word_at(buffers[i], 1), ~i);
}

DEVICE_TEST(a_root_longer_than_the_push_constants_spills)
{
    enum { TEXTURES = 48 };
    ID3D11ShaderResourceView *views[TEXTURES],
        *black = CREATE_SRV(make_solid_texture(BLACK, D3D11_BIND_SHADER_RESOURCE));

    for (unsigned i = 0; i < TEXTURES; i++)
        views[i] = black;
    views[0] = CREATE_SRV(make_solid_texture(RED, D3D11_BIND_SHADER_RESOURCE));
    views[TEXTURES - 1] = CREATE_SRV(make_solid_texture(BLUE, D3D11_BIND_SHADER_RESOURCE));
    bind_fullscreen_triangle();
    use_shader("ps_5_0", "Texture2D t[48]; float4 main() : SV_Target"
                         "{ float4 sum = 0; [unroll] for (int i = 0; i < 48; i++) sum += t[i].Load(0); return sum; }");
    ON_CONTEXT(PSSetShaderResources, 0, TEXTURES, views);
    draw_fullscreen_triangle();
    CHECK_COLOUR(PIXEL(0, 0), RED | BLUE, 0);
}
