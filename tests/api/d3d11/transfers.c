/* Maps, updates, copies, clears, resolves and mip generation. */
#include "fixture.h"

static void draw_column(UINT x)
{
    ON_CONTEXT(RSSetViewports, 1, &(D3D11_VIEWPORT){x, 0, 1, TARGET_SIZE, 0, 1});
    draw_fullscreen_triangle();
}

DEVICE_TEST(each_draw_sees_its_own_version_of_a_constant_buffer)
{
    ID3D11Buffer *dynamic = make_dynamic_buffer(16, BIND(CONSTANT_BUFFER));
    ID3D11Buffer *updated = make_buffer(16, BIND(CONSTANT_BUFFER), 0, NULL);

    bind_fullscreen_triangle();
    use_constant_colour();
    for (UINT x = 0; x < TARGET_SIZE; x++) {
        float colour[4];

        unpack_colour(BLACK + x, colour);
        ON_CONTEXT(PSSetConstantBuffers, 0, 1, x < TARGET_SIZE / 2 ? &dynamic : &updated);
        write_dynamic(dynamic, colour, sizeof(colour));
        ON_CONTEXT(UpdateSubresource, (void *)updated, 0, NULL, colour, 0, 0);
        draw_column(x);
    }
    for (UINT x = 0; x < TARGET_SIZE; x++)
        CHECK_EQUAL(PIXEL(x, 0), BLACK + x);
}

DEVICE_TEST(a_partial_update_of_constants_keeps_the_rest)
{
    void *constants = make_buffer(32, BIND(CONSTANT_BUFFER), 0, NULL);

    ON_CONTEXT(UpdateSubresource, constants, 0, NULL, (UINT[]){1, 2, 3, 4, 5, 6, 7, 8}, 0, 0);
    ON_CONTEXT(UpdateSubresource1, constants, 0, &(D3D11_BOX){16, 0, 0, 32, 1, 1}, (UINT[]){9, 9, 9, 9}, 0, 0, 0);
    CHECK(word_at(constants, 3) == 4 && word_at(constants, 4) == 9);
}

DEVICE_TEST(no_overwrite_keeps_what_was_discarded_long_ago)
{
    void *old = make_dynamic_buffer(8, BIND(VERTEX_BUFFER)), *busy = make_dynamic_buffer(4096, BIND(VERTEX_BUFFER));
    D3D11_MAPPED_SUBRESOURCE mapped;

    write_dynamic(old, (UINT[]){1, 2}, 8);
    for (UINT i = 0; i < 2000; i++) {
        write_dynamic(busy, &i, sizeof(i));
        if (i % 200 == 0)
            CHECK_EQUAL(word_at(busy, 0), i);
    }
    REQUIRE_OK(ON_CONTEXT(Map, old, 0, D3D11_MAP_WRITE_NO_OVERWRITE, 0, &mapped));
    ((UINT *)mapped.pData)[1] = 3;
    ON_CONTEXT(Unmap, old, 0);
    CHECK(word_at(old, 0) == 1 && word_at(old, 1) == 3);
}

DEVICE_TEST(a_dynamic_texture_is_mapped_by_rows)
{
    void *texture = TEXTURE(.Width = 3, .Usage = D3D11_USAGE_DYNAMIC, .BindFlags = BIND(SHADER_RESOURCE),
                            .CPUAccessFlags = D3D11_CPU_ACCESS_WRITE);
    D3D11_MAPPED_SUBRESOURCE mapped;

    CHECK_RESULT(ON_CONTEXT(Map, texture, 0, D3D11_MAP_WRITE_NO_OVERWRITE, 0, &mapped), E_INVALIDARG);
    CHECK(!mapped.pData);
    REQUIRE_OK(ON_CONTEXT(Map, texture, 0, D3D11_MAP_WRITE_DISCARD, 0, &mapped));
    ((uint32_t *)((char *)mapped.pData + 2 * mapped.RowPitch))[1] = BLUE;
    ON_CONTEXT(Unmap, texture, 0);
    CHECK_EQUAL(texel_at(texture, 0, 1, 2), BLUE);
}

DEVICE_TEST(polling_a_map_makes_progress)
{
    void *staging = TEXTURE(.Usage = D3D11_USAGE_STAGING, .CPUAccessFlags = D3D11_CPU_ACCESS_READ);
    D3D11_MAPPED_SUBRESOURCE mapped;
    HRESULT result;

    ON_CONTEXT(CopyResource, staging, make_solid_texture(RED, 0));
    while ((result = ON_CONTEXT(Map, staging, 0, D3D11_MAP_READ, D3D11_MAP_FLAG_DO_NOT_WAIT, &mapped)) ==
           DXGI_ERROR_WAS_STILL_DRAWING)
        Sleep(1);
    REQUIRE_OK(result);
    CHECK_EQUAL(*(uint32_t *)mapped.pData, RED);
    ON_CONTEXT(Unmap, staging, 0);
}

DEVICE_TEST(new_memory_is_zero)
{
    CHECK_EQUAL(word_at(make_buffer(4096, BIND(VERTEX_BUFFER), 0, NULL), 1000), 0);
    CHECK_EQUAL(texel_at(TEXTURE(.MipLevels = 2, .ArraySize = 2), 3, 7, 7), 0);
}

DEVICE_TEST(copies_move_a_box_and_refuse_one_that_does_not_fit)
{
    void *red = make_solid_texture(RED, 0), *green = make_solid_texture(GREEN, 0);

    ON_CONTEXT(CopySubresourceRegion, target, 0, 4, 6, 0, red, 0, &(D3D11_BOX){1, 1, 0, 3, 2, 1});
    ON_CONTEXT(CopySubresourceRegion, target, 0, 1, 0, 0, green, 0, NULL);
    ON_CONTEXT(CopySubresourceRegion, target, 0, ~0u, 0, 0, green, 0, &(D3D11_BOX){0, 0, 0, 8, 8, 1});
    ON_CONTEXT(CopySubresourceRegion, target, 1, 0, 0, 0, green, 0, NULL);
    ON_CONTEXT(UpdateSubresource, target, 0, &(D3D11_BOX){5, 6, 0, 17, 7, 1}, (uint32_t[12]){0}, 48, 0);
    CHECK(PIXEL(4, 6) == RED && PIXEL(5, 6) == RED);
    CHECK(PIXEL(6, 6) == 0 && PIXEL(4, 7) == 0);
}

DEVICE_TEST(a_copy_may_overlap_itself)
{
    void *buffer = make_buffer(16, 0, 0, (UINT[]){1, 2, 3, 4});

    ON_CONTEXT(CopySubresourceRegion1, buffer, 0, 4, 0, 0, buffer, 0, &(D3D11_BOX){0, 0, 0, 12, 1, 1}, 0);
    CHECK(word_at(buffer, 1) == 1 && word_at(buffer, 3) == 3);
}

DEVICE_TEST(a_block_is_copied_into_a_mip_smaller_than_itself)
{
    void *block = TEXTURE(.Width = 1, .Format = DXGI_FORMAT_R32G32_UINT);
    void *compressed = TEXTURE(.Width = 4, .MipLevels = 3, .Format = DXGI_FORMAT_BC1_UNORM);

    ON_CONTEXT(UpdateSubresource, block, 0, NULL, (UINT[]){0x1234, 0x5678}, 8, 0);
    ON_CONTEXT(CopySubresourceRegion, compressed, 2, 0, 0, 0, block, 0, NULL);
    CHECK_EQUAL(texel_at(compressed, 2, 1, 0), 0x5678);
}

DEVICE_TEST(clear_view_takes_any_number_of_rectangles)
{
    RECT rects[20];

    for (LONG i = 0; i < (LONG)COUNT_OF(rects); i++)
        rects[i] = (RECT){i - 4, i - 4, i - 3, i - 3};
    ON_CONTEXT(ClearView, (void *)target_rtv, (float[]){0, 0, 1, 1}, rects, COUNT_OF(rects));
    CHECK(PIXEL(0, 0) == BLUE && PIXEL(15, 15) == BLUE && PIXEL(1, 0) == 0);
}

DEVICE_TEST(uavs_are_cleared_as_bits_or_as_floats)
{
    void *texture = TEXTURE(.BindFlags = BIND(UNORDERED_ACCESS));
    void *buffer = make_buffer(16, BIND(UNORDERED_ACCESS), D3D11_RESOURCE_MISC_BUFFER_STRUCTURED, NULL);

    ON_CONTEXT(ClearUnorderedAccessViewUint, CREATE_UAV(texture), (UINT[]){0x101, 2, 3, 4});
    CHECK_EQUAL(texel_at(texture, 0, 5, 5), 0x04030201);
    ON_CONTEXT(ClearUnorderedAccessViewFloat, CREATE_UAV(texture), (float[]){0, 1, 0, 1});
    CHECK_EQUAL(texel_at(texture, 0, 5, 5), GREEN);
    ON_CONTEXT(ClearUnorderedAccessViewUint, CREATE_UAV(buffer), (UINT[]){7, 8, 9, 10});
    /* refused: the UAV has no format. */
    ON_CONTEXT(ClearUnorderedAccessViewFloat, CREATE_UAV(buffer), (float[]){1, 1, 1, 1});
    CHECK_EQUAL(word_at(buffer, 3), 7);
}

DEVICE_TEST(a_resolve_averages_the_samples)
{
    void *multisampled = TEXTURE(.SampleDesc.Count = 4, .BindFlags = BIND(RENDER_TARGET));
    ID3D11RenderTargetView *view = CREATE_RTV(multisampled);

    bind_fullscreen_triangle();
    ON_CONTEXT(OMSetRenderTargets, 1, &view, NULL);
    ON_CONTEXT(OMSetBlendState, NULL, NULL, 0x5);
    paint(WHITE);
    ON_CONTEXT(ResolveSubresource, target, 0, multisampled, 0, DXGI_FORMAT_R8G8B8A8_UNORM);
    CHECK_COLOUR(PIXEL(3, 3), 0x80808080, 1);
}

DEVICE_TEST(mips_are_generated)
{
    void *texture = TEXTURE(.Width = 2, .MipLevels = 2, .BindFlags = BIND(RENDER_TARGET) | BIND(SHADER_RESOURCE),
                            .MiscFlags = D3D11_RESOURCE_MISC_GENERATE_MIPS);

    ON_CONTEXT(UpdateSubresource, texture, 0, NULL, (uint32_t[]){RED, RED, BLUE, BLUE}, 8, 0);
    ON_CONTEXT(GenerateMips, CREATE_SRV(texture));
    CHECK_COLOUR(texel_at(texture, 1, 0, 0), 0xff800080, 1);
}

DEVICE_TEST(null_arguments_are_survived)
{
    ON_CONTEXT(ClearRenderTargetView, target_rtv, (float[]){1, 0, 0, 1});
    ON_CONTEXT(ClearRenderTargetView, NULL, (float[4]){0});
    ON_CONTEXT(ClearRenderTargetView, target_rtv, NULL);
    ON_CONTEXT(ClearDepthStencilView, NULL, D3D11_CLEAR_DEPTH, 0, 0);
    ON_CONTEXT(CopyResource, target, NULL);
    ON_CONTEXT(UpdateSubresource, target, 0, NULL, NULL, 0, 0);
    ON_CONTEXT(GenerateMips, NULL);
    ON_CONTEXT(Unmap, target, 0);
    ON_CONTEXT(DrawInstancedIndirect, NULL, 0);
    ON_CONTEXT(ExecuteCommandList, NULL, FALSE);
    ON_CONTEXT(End, NULL);
    CHECK_RESULT(ON_CONTEXT(Map, NULL, 0, D3D11_MAP_READ, 0, &(D3D11_MAPPED_SUBRESOURCE){0}), E_INVALIDARG);
    CHECK_EQUAL(PIXEL(0, 0), RED);
}

DEVICE_TEST(samples_are_copied_between_depth_and_colour)
{
    D3D11_TEXTURE2D_DESC desc = {.Format = DXGI_FORMAT_R32_TYPELESS,
                                 .SampleDesc.Count = 4,
                                 .BindFlags = BIND(DEPTH_STENCIL) | BIND(SHADER_RESOURCE)};
    void *first = make_texture(desc, NULL), *last = make_texture(desc, NULL);
    void *colour = TEXTURE(.Format = DXGI_FORMAT_R32_TYPELESS, .SampleDesc.Count = 4);
    ID3D11DepthStencilView *depth =
        CREATE(CreateDepthStencilView, first,
               &(D3D11_DEPTH_STENCIL_VIEW_DESC){.Format = DXGI_FORMAT_D32_FLOAT, D3D11_DSV_DIMENSION_TEXTURE2DMS});
    ID3D11ShaderResourceView *view =
        CREATE(CreateShaderResourceView, last,
               &(D3D11_SHADER_RESOURCE_VIEW_DESC){.Format = DXGI_FORMAT_R32_FLOAT, D3D11_SRV_DIMENSION_TEXTURE2DMS});

    bind_fullscreen_triangle();
    ON_CONTEXT(ClearDepthStencilView, depth, D3D11_CLEAR_DEPTH, 1, 0);
    ON_CONTEXT(OMSetRenderTargets, 0, NULL, depth);
    ON_CONTEXT(OMSetBlendState, NULL, NULL, 0x2);
    draw_fullscreen_triangle();
    ON_CONTEXT(CopyResource, colour, first);
    ON_CONTEXT(CopyResource, last, colour);

    ON_CONTEXT(OMSetRenderTargets, 1, &target_rtv, NULL);
    ON_CONTEXT(OMSetBlendState, NULL, NULL, ~0u);
    ON_CONTEXT(PSSetShaderResources, 0, 1, &view);
    use_shader("ps_5_0", "Texture2DMS<float> depth;"
                         "float4 main() : SV_Target { return float4(depth.Load(5, 0), depth.Load(5, 1), 0, 1); }");
    draw_fullscreen_triangle();
    CHECK_COLOUR(PIXEL(0, 0), 0xff0080ff, 1);
}
