/* Reserved resources and their tiles. */
#include "fixture.h"

enum { TILE = D3D12_TILED_RESOURCE_TILE_SIZE_IN_BYTES };

static ID3D12Heap *make_tiles(UINT count)
{
    return CREATE(ID3D12Heap, CreateHeap,
                  &(D3D12_HEAP_DESC){(UINT64)count * TILE, {.Type = D3D12_HEAP_TYPE_DEFAULT}, 0, 0});
}

static ID3D12Resource *reserve(D3D12_RESOURCE_DESC desc)
{
    return CREATE(ID3D12Resource, CreateReservedResource, &desc, 0, NULL);
}

static void map_tile(ID3D12Resource *resource, UINT x, UINT y, ID3D12Heap *heap, UINT source)
{
    CALL(queue, UpdateTileMappings, resource, 1, &(D3D12_TILED_RESOURCE_COORDINATE){x, y, 0, 0}, NULL, heap, 1, NULL,
         &source, NULL, 0);
}

static void write_word(ID3D12Resource *buffer, UINT tile, uint32_t word)
{
    RECORD(CopyBufferRegion, buffer, (UINT64)tile * TILE, make_upload(&word, 4), 0, 4);
    finish();
}

DEVICE_TEST(a_buffer_maps_tiles_of_several_heaps_and_copies_mappings)
{
    ID3D12Heap *first = make_tiles(2), *second = make_tiles(1);
    ID3D12Resource *buffer = reserve(buffer_desc(3ull * TILE, 0)), *other = reserve(buffer_desc(2ull * TILE, 0));
    D3D12_RESOURCE_DESC whole = buffer_desc(2ull * TILE, 0);

    map_tile(buffer, 0, 0, first, 1);
    map_tile(buffer, 1, 0, second, 0);
    map_tile(buffer, 0, 0, second, 1); /* lies outside the heap, and changes nothing */
    write_word(buffer, 0, 10);
    write_word(buffer, 1, 20);
    CHECK_EQUAL(read_buffer(CREATE(ID3D12Resource, CreatePlacedResource, first, 0, &whole, 0, NULL), TILE, 4)[0], 10);

    CALL(queue, CopyTileMappings, other, &(D3D12_TILED_RESOURCE_COORDINATE){0}, buffer,
         &(D3D12_TILED_RESOURCE_COORDINATE){0}, &(D3D12_TILE_REGION_SIZE){.NumTiles = 2}, 0);
    CHECK_EQUAL(read_buffer(other, 0, 4)[0], 10);
    CHECK_EQUAL(read_buffer(other, TILE, 4)[0], 20);
}

DEVICE_TEST(a_mapping_waits_its_turn_in_the_queue)
{
    ID3D12Heap *heap = make_tiles(2);
    ID3D12Resource *buffer = reserve(buffer_desc(TILE, 0));
    ID3D12Fence *gate = CREATE(ID3D12Fence, CreateFence, 0, 0);

    map_tile(buffer, 0, 0, heap, 0);
    write_word(buffer, 0, 1);
    RECORD(CopyBufferRegion, readback, 0, buffer, 0, 4);
    REQUIRE_OK(RECORD(Close));
    CHECK_OK(CALL(queue, Wait, gate, 1));
    CALL(queue, ExecuteCommandLists, 1, (ID3D12CommandList **)&list);
    map_tile(buffer, 0, 0, heap, 1);
    CHECK_OK(CALL(gate, Signal, 1));
    wait_for(queue);
    CHECK_EQUAL(words_of(readback)[0], 1);
    execute();
    CHECK_EQUAL(words_of(readback)[0], 0);
}

DEVICE_TEST(tiles_of_a_texture_are_described_and_copied)
{
    D3D12_RESOURCE_DESC desc = TEXTURE_DESC(.Width = 256, .Height = 256, .MipLevels = 2,
                                            .Layout = D3D12_TEXTURE_LAYOUT_64KB_UNDEFINED_SWIZZLE);
    ID3D12Resource *texture = reserve(desc), *texels = make_upload(NULL, TILE);
    D3D12_TILED_RESOURCE_COORDINATE corner = {1, 1, 0, 0};
    D3D12_TILE_REGION_SIZE one = {.NumTiles = 1};
    D3D12_SUBRESOURCE_TILING mips[3];
    D3D12_TILE_SHAPE shape;
    UINT tile_count, mip_count = COUNT_OF(mips);

    ON_DEVICE(GetResourceTiling, texture, &tile_count, NULL, &shape, &mip_count, 0, mips);
    CHECK(tile_count == 5 && shape.WidthInTexels == 128 && mip_count == 2 &&
          mips[1].StartTileIndexInOverallResource == 4);

    words_of(texels)[2 * 128 + 3] = GREEN;
    map_tile(texture, 1, 1, make_tiles(1), 0);
    RECORD(CopyTiles, texture, &corner, &one, texels, 0, D3D12_TILE_COPY_FLAG_LINEAR_BUFFER_TO_SWIZZLED_TILED_RESOURCE);
    barrier();
    RECORD(CopyTextureRegion, &(D3D12_TEXTURE_COPY_LOCATION){.pResource = target}, 0, 0, 0,
           &(D3D12_TEXTURE_COPY_LOCATION){.pResource = texture}, &(D3D12_BOX){128, 128, 0, 136, 136, 1});
    CHECK_COLOUR(PIXEL(3, 2), GREEN, 0);

    RECORD(CopyTiles, texture, &corner, &one, readback, 0,
           D3D12_TILE_COPY_FLAG_SWIZZLED_TILED_RESOURCE_TO_LINEAR_BUFFER);
    CHECK_RESULT(RECORD(Close), E_INVALIDARG); /* the buffer is smaller than a tile */
    desc.Layout = D3D12_TEXTURE_LAYOUT_UNKNOWN;
    CHECK_RESULT(TRY_CREATE(ID3D12Resource, CreateReservedResource, &desc, 0, NULL), E_INVALIDARG);
}

static bool reports_tiled(DXGI_FORMAT format)
{
    D3D12_FEATURE_DATA_FORMAT_SUPPORT support = {.Format = format};

    ON_DEVICE(CheckFeatureSupport, D3D12_FEATURE_FORMAT_SUPPORT, &support, sizeof(support));
    return support.Support2 & D3D12_FORMAT_SUPPORT2_TILED;
}

/* lavapipe has sparse images of 96-bit formats, for which Direct3D defines no tile shape. */
DEVICE_TEST(exactly_the_formats_reported_as_tiled_can_be_reserved)
{
    CHECK(reports_tiled(DXGI_FORMAT_UNKNOWN) && reserve(buffer_desc(TILE, 0)));
    CHECK(reports_tiled(DXGI_FORMAT_R8G8B8A8_UNORM) && reports_tiled(DXGI_FORMAT_BC1_UNORM));
    CHECK(!reports_tiled(DXGI_FORMAT_R32G32B32_FLOAT) && !reports_tiled(DXGI_FORMAT_R8G8_B8G8_UNORM));
    for (DXGI_FORMAT format = 1; format <= DXGI_FORMAT_B4G4R4A4_UNORM; format++) {
        D3D12_RESOURCE_DESC desc = TEXTURE_DESC(.Width = 512, .Height = 512, .Format = format,
                                                .Layout = D3D12_TEXTURE_LAYOUT_64KB_UNDEFINED_SWIZZLE);

        test_context("format %u", format);
        CHECK_RESULT(TRY_CREATE(ID3D12Resource, CreateReservedResource, &desc, 0, NULL),
                     reports_tiled(format) ? S_OK : E_INVALIDARG);
    }
}

DEVICE_TEST(a_radeon_reaches_level_12_and_maps_packed_mips, .chip = "vangogh")
{
    static const D3D_FEATURE_LEVEL levels[] = {D3D_FEATURE_LEVEL_11_1, D3D_FEATURE_LEVEL_12_0};
    ID3D12Resource *texture = reserve(TEXTURE_DESC(.Width = 512, .Height = 512, .MipLevels = 10,
                                                   .Layout = D3D12_TEXTURE_LAYOUT_64KB_UNDEFINED_SWIZZLE));
    D3D12_PACKED_MIP_INFO packed;
    UINT tile_count;

    CHECK_EQUAL(FEATURE(FEATURE_LEVELS, COUNT_OF(levels), levels, 0).MaxSupportedFeatureLevel, D3D_FEATURE_LEVEL_12_0);
    CHECK_EQUAL(FEATURE(D3D12_OPTIONS, 0).TiledResourcesTier, D3D12_TILED_RESOURCES_TIER_3);
    ON_DEVICE(GetResourceTiling, texture, &tile_count, &packed, NULL, NULL, 0, NULL);
    CHECK_EQUAL(packed.NumStandardMips, 3);
    CALL(queue, UpdateTileMappings, texture, 1, NULL, NULL, make_tiles(tile_count), 1, NULL, &(UINT){0}, NULL, 0);
    finish();
    CHECK_OK(ON_DEVICE(GetDeviceRemovedReason));
}
