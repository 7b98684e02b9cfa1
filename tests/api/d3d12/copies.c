/* Copies, immediate writes, resolves and clears, and their predication. */
#include "fixture.h"

#define SUBRESOURCE(texture, index) (&(D3D12_TEXTURE_COPY_LOCATION){texture, .SubresourceIndex = (index)})
#define FOOTPRINT(buffer, offset, ...) \
    (&(D3D12_TEXTURE_COPY_LOCATION){buffer, D3D12_TEXTURE_COPY_TYPE_PLACED_FOOTPRINT, \
                                    .PlacedFootprint = {offset, {__VA_ARGS__}}})

static ID3D12Resource *make_counting_words(UINT count)
{
    ID3D12Resource *buffer = make_upload(NULL, count * sizeof(uint32_t));

    for (UINT i = 0; i < count; i++)
        words_of(buffer)[i] = i;
    return buffer;
}

DEVICE_TEST(copies_to_one_place_keep_their_order_without_barriers)
{
    ID3D12Resource *numbers = make_counting_words(100), *buffer = make_uav_buffer(1024);

    for (UINT64 i = 0; i < 100; i++)
        RECORD(CopyBufferRegion, buffer, i % 50 * 8, numbers, i * 4, 4);
    RECORD(WriteBufferImmediate, 1, &(D3D12_WRITEBUFFERIMMEDIATE_PARAMETER){address_of(buffer) + 8, 777}, NULL);
    RECORD(CopyBufferRegion, readback, 0, buffer, 0, 400);
    const uint32_t *words = finish();
    CHECK_EQUAL(words[0], 50);
    CHECK_EQUAL(words[2], 777);
    CHECK_EQUAL(words[98], 99);
}

DEVICE_TEST(boxes_are_copied_between_buffers_3d_and_compressed_textures)
{
    ID3D12Resource *numbers = make_counting_words(256), *buffer = make_uav_buffer(1024);
    ID3D12Resource *volume = TEXTURE(D3D12_RESOURCE_DIMENSION_TEXTURE3D, .Width = 4, .Height = 2, .DepthOrArraySize = 2,
                                     .Format = DXGI_FORMAT_R32G32_UINT);
    ID3D12Resource *blocks = TEXTURE(.Width = 8, .Height = 8, .MipLevels = 3, .Format = DXGI_FORMAT_BC1_UNORM);

    RECORD(CopyTextureRegion, FOOTPRINT(buffer, 0, DXGI_FORMAT_R32G32_UINT, 4, 2, 2, 256), 0, 0, 0,
           FOOTPRINT(numbers, 4, DXGI_FORMAT_R32G32_UINT, 4, 2, 2, 36), NULL);
    barrier();
    RECORD(CopyTextureRegion, SUBRESOURCE(volume, 0), 0, 0, 0,
           FOOTPRINT(buffer, 0, DXGI_FORMAT_R32G32_UINT, 4, 2, 2, 256), NULL);
    barrier();
    RECORD(CopyTextureRegion, SUBRESOURCE(blocks, 2), 0, 0, 0, SUBRESOURCE(volume, 0), &(D3D12_BOX){2, 1, 1, 3, 2, 2});
    const uint32_t *block = read_texture(blocks, 2);
    CHECK_EQUAL(block[0], 1 + 3 * 9 + 4);
    CHECK_EQUAL(block[1], 1 + 3 * 9 + 5);
}

DEVICE_TEST(a_whole_resource_is_copied_with_both_planes)
{
    const D3D12_RESOURCE_DESC desc = TEXTURE_DESC(.DepthOrArraySize = 2, .Format = DXGI_FORMAT_D32_FLOAT_S8X24_UINT,
                                                  .Flags = D3D12_RESOURCE_FLAG_ALLOW_DEPTH_STENCIL);
    ID3D12Resource *from = make_resource(D3D12_HEAP_TYPE_DEFAULT, desc);
    ID3D12Resource *to = make_resource(D3D12_HEAP_TYPE_DEFAULT, desc);
    D3D12_CPU_DESCRIPTOR_HANDLE view = make_dsv(from);

    RECORD(ClearDepthStencilView, view, D3D12_CLEAR_FLAG_DEPTH | D3D12_CLEAR_FLAG_STENCIL, 0.5f, 3, 0, NULL);
    RECORD(ClearDepthStencilView, view, D3D12_CLEAR_FLAG_STENCIL, 0, 9, 1, &(D3D12_RECT){1, 0, 2, 1});
    barrier();
    RECORD(CopyResource, to, from);
    CHECK_EQUAL(read_texture(to, 1)[1], 0x3f000000);
    CHECK_EQUAL(read_texture(to, 3)[0], 0x03030903);
}

DEVICE_TEST(immediate_writes_from_bundles_and_atomic_copies)
{
    static const D3D12_WRITEBUFFERIMMEDIATE_MODE modes[] = {D3D12_WRITEBUFFERIMMEDIATE_MODE_MARKER_IN,
                                                            D3D12_WRITEBUFFERIMMEDIATE_MODE_MARKER_OUT};
    const D3D12_WRITEBUFFERIMMEDIATE_PARAMETER writes[] = {{address_of(readback), 5}, {address_of(readback) + 4, 6}};
    ID3D12GraphicsCommandList2 *bundle =
        CREATE(ID3D12GraphicsCommandList2, CreateCommandList, 0, D3D12_COMMAND_LIST_TYPE_BUNDLE,
               CREATE(ID3D12CommandAllocator, CreateCommandAllocator, D3D12_COMMAND_LIST_TYPE_BUNDLE), NULL);
    ID3D12Resource *numbers = make_counting_words(8);

    CALL(bundle, WriteBufferImmediate, 2, writes, modes);
    REQUIRE_OK(CALL(bundle, Close));
    RECORD(ExecuteBundle, (void *)bundle);
    RECORD(AtomicCopyBufferUINT64, readback, 8, numbers, 24, 0, NULL, NULL);
    RECORD(AtomicCopyBufferUINT, readback, 16, numbers, 4, 0, NULL, NULL);
    CHECK(!memcmp(finish(), (uint32_t[]){5, 6, 6, 7, 1, 0}, 24));
}

/* Sample N gets colour 2 * (N + 1) / 51, depth (N + 1) / 5 and stencil N + 1. */
static void draw_samples(ID3D12Resource *colour, ID3D12Resource *depth)
{
    const D3D12_DEPTH_STENCILOP_DESC replace = {D3D12_STENCIL_OP_KEEP, D3D12_STENCIL_OP_KEEP, D3D12_STENCIL_OP_REPLACE,
                                                D3D12_COMPARISON_FUNC_ALWAYS};
    D3D12_GRAPHICS_PIPELINE_STATE_DESC desc =
        fullscreen_pipeline(SIGNATURE(ROOT_CONSTANTS(0, 1)),
                            "uint n; float4 main(out uint mask : SV_Coverage, out float z : SV_Depth) : SV_Target {"
                            "    mask = 1u << n; z = (n + 1) / 5.0; return (n + 1) / 51.0 * 2; }");
    D3D12_CPU_DESCRIPTOR_HANDLE colour_view = make_rtv(colour), depth_view = make_dsv(depth);

    desc.DepthStencilState = (D3D12_DEPTH_STENCIL_DESC){
        TRUE, D3D12_DEPTH_WRITE_MASK_ALL, D3D12_COMPARISON_FUNC_ALWAYS, TRUE, 0xff, 0xff, replace, replace};
    desc.DSVFormat = DXGI_FORMAT_D24_UNORM_S8_UINT;
    desc.SampleDesc.Count = 4;
    use_graphics(desc);
    RECORD(OMSetRenderTargets, 1, &colour_view, FALSE, &depth_view);
    for (UINT n = 0; n < 4; n++) {
        RECORD(SetGraphicsRoot32BitConstant, 0, n, 0);
        RECORD(OMSetStencilRef, n + 1);
        RECORD(DrawInstanced, 3, 1, 0, 0);
    }
    barrier();
}

DEVICE_TEST(a_region_resolves_to_its_min_max_or_average_sample)
{
    static const struct {
        D3D12_RESOLVE_MODE mode;
        uint32_t colour, depth, stencil;
    } rows[] = {
        {D3D12_RESOLVE_MODE_MIN, 0x0a0a0a0a, 0x333333, 1},
        {D3D12_RESOLVE_MODE_MAX, 0x28282828, 0xcccccc, 4},
        {D3D12_RESOLVE_MODE_AVERAGE, 0x19191919, 0x800000, 0},
    };
    ID3D12Resource *colours = TEXTURE(.SampleDesc.Count = 4, .Flags = D3D12_RESOURCE_FLAG_ALLOW_RENDER_TARGET);
    ID3D12Resource *depths =
        TEXTURE(.Format = DXGI_FORMAT_D24_UNORM_S8_UINT, .SampleDesc.Count = 4,
                .Flags = D3D12_RESOURCE_FLAG_ALLOW_DEPTH_STENCIL | D3D12_RESOURCE_FLAG_DENY_SHADER_RESOURCE);
    D3D12_RECT rect = {10, 10, 14, 12};

    draw_samples(colours, depths);
    for (size_t i = 0; i < COUNT_OF(rows) * 2; i++) {
        size_t row = i / 2;
        bool is_target = i % 2;
        D3D12_RESOLVE_MODE mode = rows[row].mode;
        ID3D12Resource *colour = TEXTURE(.Flags = is_target ? D3D12_RESOURCE_FLAG_ALLOW_RENDER_TARGET : 0);
        ID3D12Resource *depth = TEXTURE(.Format = DXGI_FORMAT_R24G8_TYPELESS,
                                        .Flags = is_target ? D3D12_RESOURCE_FLAG_ALLOW_DEPTH_STENCIL : 0);
        test_context("mode %u, %s", mode, is_target ? "into targets" : "into plain textures");
        RECORD(ResolveSubresourceRegion, colour, 0, 4, 0, colours, 0, &rect, DXGI_FORMAT_R8G8B8A8_UNORM, mode);
        RECORD(ResolveSubresourceRegion, depth, 0, 4, 0, depths, 0, &rect, DXGI_FORMAT_R24_UNORM_X8_TYPELESS, mode);
        if (rows[row].stencil)
            RECORD(ResolveSubresourceRegion, depth, 1, 4, 0, depths, 1, &rect, DXGI_FORMAT_X24_TYPELESS_G8_UINT, mode);
        const uint32_t *texels = read_texture(colour, 0);
        CHECK_COLOUR(texels[SIDE + 7], rows[row].colour, 0);
        CHECK_EQUAL(texels[3] | texels[8] | texels[2 * SIDE + 4], 0);
        CHECK_NEAR(read_texture(depth, 0)[4], rows[row].depth, 1);
        CHECK_EQUAL(read_texture(depth, 1)[1], rows[row].stencil * 0x01010101);
    }
}

DEVICE_TEST(uavs_are_cleared_in_rectangles_and_null_ones_not_at_all)
{
    ID3D12DescriptorHeap *heap = make_heap(D3D12_DESCRIPTOR_HEAP_TYPE_CBV_SRV_UAV, 3, false);
    ID3D12Resource *texture = TEXTURE(.Flags = D3D12_RESOURCE_FLAG_ALLOW_UNORDERED_ACCESS);
    ID3D12Resource *buffer = make_uav_buffer(16);
    const D3D12_UNORDERED_ACCESS_VIEW_DESC halves = {DXGI_FORMAT_R16_UINT, D3D12_UAV_DIMENSION_BUFFER,
                                                     .Buffer = {.FirstElement = 1, .NumElements = 6}};
    const D3D12_GPU_DESCRIPTOR_HANDLE unused = {0};

    ON_DEVICE(CreateUnorderedAccessView, texture, NULL, NULL, cpu_handle(heap, 0));
    ON_DEVICE(CreateUnorderedAccessView, buffer, NULL, &halves, cpu_handle(heap, 1));
    ON_DEVICE(CreateUnorderedAccessView, NULL, NULL, &halves, cpu_handle(heap, 2));
    RECORD(ClearUnorderedAccessViewFloat, unused, cpu_handle(heap, 0), texture, green, 0, NULL);
    RECORD(ClearUnorderedAccessViewUint, unused, cpu_handle(heap, 0), texture, (UINT[]){0x101, 2, 3, 4}, 1,
           &(D3D12_RECT){1, 0, 2, 1});
    RECORD(ClearUnorderedAccessViewUint, unused, cpu_handle(heap, 1), buffer, (UINT[]){0x12345, 0, 0, 0}, 1,
           &(D3D12_RECT){0, 0, 2, 1});
    RECORD(ClearUnorderedAccessViewUint, unused, cpu_handle(heap, 2), buffer, (UINT[]){1, 1, 1, 1}, 0, NULL);
    CHECK(!memcmp(read_texture(texture, 0), (uint32_t[]){GREEN, 0x04030201, GREEN}, 12));
    CHECK(!memcmp(read_buffer(buffer, 0, 16), (uint32_t[]){0x23450000, 0x2345, 0, 0}, 16));
}

DEVICE_TEST(copies_resolves_and_clears_obey_a_predicate_that_the_gpu_wrote)
{
    ID3D12Resource *samples = TEXTURE(.SampleDesc.Count = 4, .Flags = D3D12_RESOURCE_FLAG_ALLOW_RENDER_TARGET);
    ID3D12Resource *numbers = make_counting_words(8), *predicate = make_uav_buffer(8), *source = TEXTURE();
    ID3D12DescriptorHeap *heap = make_heap(D3D12_DESCRIPTOR_HEAP_TYPE_CBV_SRV_UAV, 2, false);
    const D3D12_UNORDERED_ACCESS_VIEW_DESC last = {DXGI_FORMAT_R32_UINT, D3D12_UAV_DIMENSION_BUFFER,
                                                   .Buffer = {.FirstElement = 4, .NumElements = 1}};

    RECORD(ClearRenderTargetView, make_rtv(samples), blue, 0, NULL);
    fill_texture(source, 0, RED);
    for (UINT runs = 0; runs < 2; runs++) {
        ID3D12Resource *buffer = make_uav_buffer(20), *copied = TEXTURE(), *resolved = TEXTURE();
        ID3D12Resource *cleared = TEXTURE(.Flags = D3D12_RESOURCE_FLAG_ALLOW_UNORDERED_ACCESS);
        test_context("with a predicate of %u", runs);
        ON_DEVICE(CreateUnorderedAccessView, cleared, NULL, NULL, cpu_handle(heap, 0));
        ON_DEVICE(CreateUnorderedAccessView, buffer, NULL, &last, cpu_handle(heap, 1));
        RECORD(CopyBufferRegion, predicate, 4, numbers, (UINT64)runs * 4, 4);
        barrier();
        RECORD(SetPredication, predicate, 0, D3D12_PREDICATION_OP_EQUAL_ZERO);
        RECORD(CopyBufferRegion, buffer, 0, numbers, 12, 8);
        RECORD(CopyBufferRegion, buffer, 9, numbers, 28, 1);
        RECORD(CopyResource, copied, source);
        RECORD(ResolveSubresource, resolved, 0, samples, 0, DXGI_FORMAT_R8G8B8A8_UNORM);
        RECORD(ClearUnorderedAccessViewFloat, (D3D12_GPU_DESCRIPTOR_HANDLE){0}, cpu_handle(heap, 0), cleared, green, 0,
               NULL);
        RECORD(ClearUnorderedAccessViewUint, (D3D12_GPU_DESCRIPTOR_HANDLE){0}, cpu_handle(heap, 1), buffer,
               (UINT[4]){8}, 0, NULL);
        RECORD(SetPredication, NULL, 0, 0);
        CHECK(!memcmp(read_buffer(buffer, 0, 20), (uint32_t[]){3 * runs, 4 * runs, 0x700 * runs, 0, 8 * runs}, 20));
        CHECK_EQUAL(read_texture(copied, 0)[0], RED * runs);
        CHECK_EQUAL(read_texture(resolved, 0)[0], BLUE * runs);
        CHECK_EQUAL(read_texture(cleared, 0)[0], GREEN * runs);
    }
}

DEVICE_TEST(a_bad_copy_or_resolve_makes_close_fail)
{
    ID3D12Resource *samples = TEXTURE(.SampleDesc.Count = 4, .Flags = D3D12_RESOURCE_FLAG_ALLOW_RENDER_TARGET);
    ID3D12Resource *buffer = make_uav_buffer(64);

    RECORD(CopyBufferRegion, readback, 0, buffer, 1, 64);
    check_close(E_INVALIDARG);
    RECORD(CopyResource, target, TEXTURE(.Width = 8));
    check_close(E_INVALIDARG);
    RECORD(CopyTextureRegion, SUBRESOURCE(target, 0), 1, 0, 0, SUBRESOURCE(TEXTURE(), 0), NULL);
    check_close(E_INVALIDARG);
    RECORD(CopyTextureRegion, SUBRESOURCE(target, 0), 0, 0, 0,
           FOOTPRINT(buffer, 0, DXGI_FORMAT_R8G8B8A8_UNORM, 4, 2, 1, 256), NULL);
    check_close(E_INVALIDARG);
    RECORD(AtomicCopyBufferUINT64, readback, 4, buffer, 0, 0, NULL, NULL);
    check_close(E_INVALIDARG);
    RECORD(WriteBufferImmediate, 1, &(D3D12_WRITEBUFFERIMMEDIATE_PARAMETER){16, 1}, NULL);
    check_close(E_INVALIDARG);
    RECORD(ResolveSubresource, target, 0, samples, 0, DXGI_FORMAT_R8G8B8A8_TYPELESS);
    check_close(E_INVALIDARG);
    RECORD(ResolveSubresource, samples, 0, target, 0, DXGI_FORMAT_R8G8B8A8_UNORM);
    check_close(E_INVALIDARG);
    RECORD(ResolveSubresourceRegion, target, 0, 1, 0, samples, 0, NULL, DXGI_FORMAT_R8G8B8A8_UNORM,
           D3D12_RESOLVE_MODE_MIN);
    check_close(E_INVALIDARG);
}

/* Windows does not refuse it, and leaves the result undefined. */
DEVICE_TEST(a_resolve_in_a_format_that_the_source_lacks_uses_its_own)
{
    ID3D12Resource *from = TEXTURE(.Format = DXGI_FORMAT_R16G16_UNORM, .SampleDesc = {4, 0},
                                   .Flags = D3D12_RESOURCE_FLAG_ALLOW_RENDER_TARGET);
    ID3D12Resource *to = TEXTURE(.Format = DXGI_FORMAT_R16G16_FLOAT);

    RECORD(ClearRenderTargetView, make_rtv(from), red, 0, NULL);
    barrier();
    RECORD(ResolveSubresource, to, 0, from, 0, DXGI_FORMAT_R16G16_FLOAT);
    CHECK_EQUAL(read_texture(to, 0)[0], 0xffff);
}
