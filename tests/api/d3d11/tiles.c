/*
 * Tiled resources. lavapipe has tier 1; the higher tiers are only validated, on RADV on drm-shim, which executes
 * nothing.
 */
#include "fixture.h"

enum { TILE = 64 * KIB, TILE_WORDS = TILE / 4, TILE_SIDE = 128 };

#define AT(...) (&(D3D11_TILED_RESOURCE_COORDINATE){__VA_ARGS__})
#define TILES(count) (&(D3D11_TILE_REGION_SIZE){.NumTiles = (count)})
#define TILED D3D11_RESOURCE_MISC_TILED

static void *make_pool(UINT tiles)
{
    return make_buffer(tiles * TILE, 0, D3D11_RESOURCE_MISC_TILE_POOL, NULL);
}

static HRESULT map_tiles(void *resource, const D3D11_TILED_RESOURCE_COORDINATE *start, UINT count, void *pool,
                         UINT offset)
{
    return ON_CONTEXT(UpdateTileMappings, resource, 1, start, TILES(count), pool, 1, NULL, &offset, NULL, 0);
}

static void fill_tile(void *resource, const D3D11_TILED_RESOURCE_COORDINATE *at, uint32_t word)
{
    static uint32_t words[TILE_WORDS];

    for (UINT i = 0; i < TILE_WORDS; i++)
        words[i] = word;
    ON_CONTEXT(UpdateTiles, resource, at, TILES(1), words, 0);
}

DEVICE_TEST(tiling_is_described)
{
    void *texture = TEXTURE(.Width = 300, .Height = 256, .MipLevels = 2, .MiscFlags = TILED);
    D3D11_SUBRESOURCE_TILING mips[3];
    D3D11_TILE_SHAPE shape;
    UINT tiles, count = COUNT_OF(mips);

    ON_DEVICE(GetResourceTiling, texture, &tiles, NULL, &shape, &count, 0, mips);
    CHECK(tiles == 8 && count == 2 && shape.WidthInTexels == TILE_SIDE && shape.HeightInTexels == TILE_SIDE);
    CHECK(mips[0].WidthInTiles == 3 && mips[0].HeightInTiles == 2 && mips[1].StartTileIndexInOverallResource == 6);
    ON_DEVICE(GetResourceTiling, target, &tiles, NULL, NULL, NULL, 0, NULL);
    CHECK_EQUAL(tiles, 0);
}

DEVICE_TEST(tiles_of_a_buffer_follow_their_mappings)
{
    void *pool = make_pool(2), *buffer = make_buffer(3 * TILE, 0, TILED, NULL);

    CHECK_OK(map_tiles(buffer, AT(0), 2, pool, 0));
    fill_tile(buffer, AT(0), 10);
    fill_tile(buffer, AT(.X = 1), 11);
    CHECK_OK(ON_CONTEXT(UpdateTileMappings, buffer, 1, NULL, NULL, pool, 2,
                        (UINT[]){D3D11_TILE_RANGE_REUSE_SINGLE_TILE, 0}, (UINT[]){1, 0}, (UINT[]){2, 1}, 0));
    CHECK(word_at(buffer, 0) == 11 && word_at(buffer, TILE_WORDS) == 11 && word_at(buffer, 2 * TILE_WORDS) == 10);

    CHECK_OK(ON_CONTEXT(CopyTileMappings, buffer, AT(0), buffer, AT(.X = 1), TILES(2), 0));
    CHECK(word_at(buffer, 0) == 11 && word_at(buffer, TILE_WORDS) == 10);
}

DEVICE_TEST(a_tiled_texture_is_drawn_sampled_and_copied)
{
    void *pool = make_pool(1), *linear = make_buffer(2 * TILE, 0, 0, NULL);
    void *texture = TEXTURE(.Width = 2 * TILE_SIDE, .BindFlags = D3D11_BIND_SHADER_RESOURCE | D3D11_BIND_RENDER_TARGET,
                            .MiscFlags = TILED);
    const D3D11_TILE_REGION_SIZE column = {2, TRUE, 1, 2, 1};
    ID3D11ShaderResourceView *view = CREATE_SRV(texture);

    CHECK_RESULT(map_tiles(texture, AT(0), 4, pool, 0), E_INVALIDARG);
    CHECK_OK(ON_CONTEXT(ResizeTilePool, pool, 40 * TILE));
    CHECK_OK(map_tiles(texture, AT(0), 4, pool, 30));
    ON_CONTEXT(ClearRenderTargetView, CREATE_RTV(texture), (float[]){1, 0, 0, 1});
    fill_tile(texture, AT(.X = 1, .Y = 1), GREEN);
    ON_CONTEXT(CopyTiles, texture, AT(.X = 1), &column, linear, 0,
               D3D11_TILE_COPY_SWIZZLED_TILED_RESOURCE_TO_LINEAR_BUFFER);
    CHECK(word_at(linear, 0) == RED && word_at(linear, TILE_WORDS) == GREEN);

    ON_CONTEXT(CopyTiles, texture, AT(0), TILES(1), linear, TILE,
               D3D11_TILE_COPY_LINEAR_BUFFER_TO_SWIZZLED_TILED_RESOURCE);
    bind_fullscreen_triangle();
    use_texture_colour();
    ON_CONTEXT(PSSetShaderResources, 0, 1, &view);
    draw_fullscreen_triangle();
    CHECK_EQUAL(PIXEL(0, 0), GREEN);
}

DEVICE_TEST(a_list_maps_tiles_when_it_is_executed)
{
    void *pool = make_pool(2), *buffer = make_buffer(2 * TILE, 0, TILED, NULL);
    ID3D11CommandList *list;

    CHECK_OK(map_tiles(buffer, AT(0), 2, pool, 0));
    fill_tile(buffer, AT(0), 1);
    fill_tile(buffer, AT(.X = 1), 2);
    context = make_deferred_context();
    CHECK_OK(map_tiles(buffer, AT(0), 1, pool, 1));
    REQUIRE_OK(ON_CONTEXT(FinishCommandList, FALSE, &list));
    CHECK_EQUAL(word_at(buffer, 0), 1);
    CALL(immediate, ExecuteCommandList, keep(list), FALSE);
    CHECK_EQUAL(word_at(buffer, 0), 2);
}

DEVICE_TEST(what_is_not_tiled_or_not_there_is_refused)
{
    void *pool = make_pool(1), *buffer = make_buffer(TILE, 0, TILED, NULL), *plain = make_buffer(TILE, 0, 0, NULL);

    CHECK_RESULT(map_tiles(plain, AT(0), 1, pool, 0), E_INVALIDARG);
    CHECK_RESULT(map_tiles(buffer, AT(0), 1, plain, 0), E_INVALIDARG);
    CHECK_RESULT(map_tiles(buffer, AT(0), 1, NULL, 0), E_INVALIDARG);
    CHECK_RESULT(map_tiles(buffer, AT(.X = 1), 1, pool, 0), E_INVALIDARG);
    CHECK_RESULT(map_tiles(buffer, AT(.Subresource = 1), 1, pool, 0), E_INVALIDARG);
    CHECK_RESULT(ON_CONTEXT(ResizeTilePool, pool, 100), E_INVALIDARG);
    ON_CONTEXT(CopyResource, plain, pool);
    ON_CONTEXT(CopyResource, pool, plain);
    CHECK_EQUAL(word_at(plain, 0), 0);
}

static bool reports_tiled(DXGI_FORMAT format)
{
    D3D11_FEATURE_DATA_FORMAT_SUPPORT2 support = {format, 0};

    ON_DEVICE(CheckFeatureSupport, D3D11_FEATURE_FORMAT_SUPPORT2, &support, sizeof(support));
    return support.OutFormatSupport2 & D3D11_FORMAT_SUPPORT2_TILED;
}

/* DXGI_FORMAT_UNKNOWN stands for buffers, as in Microsoft's tables of format support. */
DEVICE_TEST(exactly_the_formats_reported_as_tiled_can_be_created)
{
    CHECK(reports_tiled(DXGI_FORMAT_UNKNOWN) && make_buffer(TILE, 0, TILED, NULL));
    CHECK(reports_tiled(DXGI_FORMAT_R8G8B8A8_UNORM) && reports_tiled(DXGI_FORMAT_BC1_UNORM));
    CHECK(!reports_tiled(DXGI_FORMAT_R32G32B32_FLOAT) && !reports_tiled(DXGI_FORMAT_R8G8_B8G8_UNORM));
    for (DXGI_FORMAT format = 1; format <= DXGI_FORMAT_B4G4R4A4_UNORM; format++) {
        D3D11_TEXTURE2D_DESC desc =
            texture_desc((D3D11_TEXTURE2D_DESC){.Width = 512, .Format = format, .MiscFlags = TILED});
        ID3D11Texture2D *texture;

        test_context("format %u", format);
        CHECK_RESULT(ON_DEVICE(CreateTexture2D, &desc, NULL, &texture), reports_tiled(format) ? S_OK : E_INVALIDARG);
        release(texture);
    }
}

TEST_ON(a_radeon_maps_packed_mips_and_volumes, 12_0, 0, .chip = "vangogh")
{
    const D3D11_TEXTURE3D_DESC volume = {64, 64, 64, 1, DXGI_FORMAT_R8G8B8A8_UNORM, .MiscFlags = TILED};
    void *pool = make_pool(32),
         *texture = TEXTURE(.Width = 256, .MipLevels = 9, .BindFlags = D3D11_BIND_SHADER_RESOURCE, .MiscFlags = TILED);
    ID3D11ShaderResourceView *view = CREATE_SRV(texture);
    D3D11_FEATURE_DATA_D3D11_OPTIONS2 options;
    D3D11_PACKED_MIP_DESC packed;

    CHECK_OK(ON_DEVICE(CheckFeatureSupport, D3D11_FEATURE_D3D11_OPTIONS2, &options, sizeof(options)));
    CHECK_EQUAL(options.TiledResourcesTier, D3D11_TILED_RESOURCES_TIER_3);
    ON_DEVICE(GetResourceTiling, texture, NULL, &packed, NULL, NULL, 0, NULL);
    CHECK(packed.NumPackedMips && packed.NumStandardMips + packed.NumPackedMips == 9);
    CHECK_OK(map_tiles(texture, AT(.Subresource = 8), packed.NumTilesForPackedMips, pool, 0));
    CHECK_OK(map_tiles(CREATE(CreateTexture3D, &volume, NULL), AT(0), 16, pool, 16));

    bind_fullscreen_triangle();
    use_shader("ps_5_0",
               "Texture2D image; SamplerState filter; float4 main(float4 at : SV_Position, float2 uv : UV) : SV_Target"
               "{ uint status; float4 texel = image.Sample(filter, uv, 0, 1.0, status);"
               "  return CheckAccessFullyMapped(status) ? texel : 1; }");
    ON_CONTEXT(PSSetShaderResources, 0, 1, &view);
    draw_fullscreen_triangle();
    ON_CONTEXT(Flush);
    CHECK_OK(ON_DEVICE(GetDeviceRemovedReason));
}
