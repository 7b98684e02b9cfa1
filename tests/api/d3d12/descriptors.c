/* Descriptor heaps, views and samplers. */
#include "fixture.h"

DEVICE_TEST(a_copied_descriptor_keeps_its_offset_and_counter)
{
    ID3D12Resource *buffer = make_uav_buffer(64);
    D3D12_UNORDERED_ACCESS_VIEW_DESC view = {0, D3D12_UAV_DIMENSION_BUFFER, .Buffer = {.FirstElement = 5, 8, 4}};
    ID3D12DescriptorHeap *heap = make_heap(D3D12_DESCRIPTOR_HEAP_TYPE_CBV_SRV_UAV, 4, true);
    D3D12_CPU_DESCRIPTOR_HANDLE cpu_only = cpu_handle(make_heap(D3D12_DESCRIPTOR_HEAP_TYPE_CBV_SRV_UAV, 4, false), 1);

    ON_DEVICE(CreateUnorderedAccessView, buffer, buffer, &view, cpu_only);
    ON_DEVICE(CopyDescriptorsSimple, 1, cpu_handle(heap, 2), cpu_only, D3D12_DESCRIPTOR_HEAP_TYPE_CBV_SRV_UAV);
    RECORD(SetDescriptorHeaps, 1, &heap);
    use_compute(SIGNATURE(ROOT_TABLE(UAV, 0, 1)),
                "AppendStructuredBuffer<uint> b; [numthreads(3, 1, 1)] void main() { b.Append(7); }");
    RECORD(SetComputeRootDescriptorTable, 0, gpu_handle(heap, 2));
    RECORD(Dispatch, 1, 1, 1);
    CHECK(!memcmp(read_buffer(buffer, 0, 64), (uint32_t[]){3, 0, 0, 0, 0, 7, 7, 7, 0}, 9 * sizeof(uint32_t)));
}

static const uint32_t *run_with_table(ID3D12DescriptorHeap *heap, ID3D12RootSignature *signature, const char *source)
{
    ID3D12Resource *results = make_uav_buffer(64);

    RECORD(SetDescriptorHeaps, 1, &heap);
    use_compute(signature, source);
    RECORD(SetComputeRootDescriptorTable, 0, gpu_handle(heap, 0));
    RECORD(SetComputeRootUnorderedAccessView, 1, address_of(results));
    RECORD(Dispatch, 1, 1, 1);
    return read_buffer(results, 0, 64);
}

/*
 * Descriptor 0 is a typed SRV of elements 1 to 4. Descriptors 1 and 2 are a null CBV and a null buffer SRV. Descriptor
 * 3 is a buffer SRV that is overwritten with a texture SRV.
 */
static void read_as_other_types(void)
{
    const UINT plain = D3D12_DEFAULT_SHADER_4_COMPONENT_MAPPING;
    ID3D12DescriptorHeap *heap = make_heap(D3D12_DESCRIPTOR_HEAP_TYPE_CBV_SRV_UAV, 4, true);
    ID3D12DescriptorHeap *cpu_only = make_heap(D3D12_DESCRIPTOR_HEAP_TYPE_CBV_SRV_UAV, 3, false);
    D3D12_SHADER_RESOURCE_VIEW_DESC typed = {DXGI_FORMAT_R32_UINT, D3D12_SRV_DIMENSION_BUFFER, plain, .Buffer = {1, 4}};

    ON_DEVICE(CreateShaderResourceView, make_upload((uint32_t[]){1, 2, 3, 4, 5, 6}, 24), &typed,
              cpu_handle(cpu_only, 0));
    ON_DEVICE(CreateConstantBufferView, NULL, cpu_handle(cpu_only, 1));
    ON_DEVICE(CreateShaderResourceView, NULL, &typed, cpu_handle(cpu_only, 2));
    ON_DEVICE(CopyDescriptorsSimple, 3, cpu_handle(heap, 0), cpu_handle(cpu_only, 0),
              D3D12_DESCRIPTOR_HEAP_TYPE_CBV_SRV_UAV);
    ON_DEVICE(CreateShaderResourceView, make_upload((uint32_t[]){7, 7, 7, 7, 7}, 20), &typed, cpu_handle(heap, 3));
    ON_DEVICE(CreateShaderResourceView, TEXTURE(.Format = DXGI_FORMAT_R32_UINT), NULL, cpu_handle(heap, 3));
    const uint32_t *results = run_with_table(
        heap, SIGNATURE(ROOT_TABLE(SRV, 0, 4), ROOT_VIEW(UAV, 0)),
        "StructuredBuffer<uint> a; Texture2D<uint> b; ByteAddressBuffer c; Buffer<uint> d; RWByteAddressBuffer r;"
        "[numthreads(1, 1, 1)] void main() { r.Store4(0, uint4(a[3], a[4], b[uint2(0, 0)], c.Load(0)) + 10);"
        "    r.Store(16, d[0] + 10); }");
    CHECK(!memcmp(results, (uint32_t[]){15, 10, 10, 10, 10}, 20));
}

DEVICE_TEST(typed_views_read_as_raw_and_null_ones_as_any_type)
{
    read_as_other_types();
}

DEVICE_TEST(descriptor_sets_also_serve_other_types, .environment = "TRIPTYCH_HIDE_EXTENSIONS=VK_EXT_descriptor_buffer")
{
    read_as_other_types();
}

DEVICE_TEST(a_raw_view_reads_as_typed_words_and_as_a_texture_of_zeros)
{
    ID3D12DescriptorHeap *heap = make_heap(D3D12_DESCRIPTOR_HEAP_TYPE_CBV_SRV_UAV, 2, true);
    ID3D12Resource *words = make_upload((uint32_t[]){1, 2, 3, 4}, 16);
    D3D12_SHADER_RESOURCE_VIEW_DESC view = {0, D3D12_SRV_DIMENSION_BUFFER, D3D12_DEFAULT_SHADER_4_COMPONENT_MAPPING,
                                            .Buffer = {0, 4, 4}};

    for (UINT i = 0; i < 2; i++)
        ON_DEVICE(CreateShaderResourceView, words, &view, cpu_handle(heap, i));
    const uint32_t *results =
        run_with_table(heap, SIGNATURE(ROOT_TABLE(SRV, 0, 2), ROOT_VIEW(UAV, 0)),
                       "Buffer<uint> a; Texture2D<uint> b; RWByteAddressBuffer r;"
                       "[numthreads(1, 1, 1)] void main() { r.Store2(0, uint2(a[2], b[uint2(0, 0)]) + 10); }");
    CHECK(!memcmp(results, (uint32_t[]){13, 10}, 8));
}

DEVICE_TEST(a_slot_may_change_between_textures_and_buffers_and_a_texture_between_views)
{
    const D3D12_DESCRIPTOR_HEAP_TYPE type = D3D12_DESCRIPTOR_HEAP_TYPE_CBV_SRV_UAV;
    ID3D12DescriptorHeap *heap = make_heap(type, 3, true), *cpu_only = make_heap(type, 2, false);
    ID3D12Resource *texture = TEXTURE(.Format = DXGI_FORMAT_R32_UINT, .MipLevels = 3);
    D3D12_SHADER_RESOURCE_VIEW_DESC words = {0, D3D12_SRV_DIMENSION_BUFFER, D3D12_DEFAULT_SHADER_4_COMPONENT_MAPPING,
                                             .Buffer = {0, 1, 4}};
    D3D12_SHADER_RESOURCE_VIEW_DESC mips = {0, D3D12_SRV_DIMENSION_TEXTURE2D, D3D12_DEFAULT_SHADER_4_COMPONENT_MAPPING,
                                            .Texture2D = {.MipLevels = 2}};

    ON_DEVICE(CreateShaderResourceView, texture, &mips, cpu_handle(cpu_only, 0));
    ON_DEVICE(CreateShaderResourceView, make_upload((uint32_t[]){7}, 4), &words, cpu_handle(cpu_only, 1));
    for (UINT i = 0; i < 3; i++)
        ON_DEVICE(CopyDescriptorsSimple, 1, cpu_handle(heap, 0), cpu_handle(cpu_only, i % 2), type);
    ON_DEVICE(CreateShaderResourceView, texture, &mips, cpu_handle(heap, 1));
    ON_DEVICE(CreateShaderResourceView, texture, NULL, cpu_handle(heap, 2));
    mips.Texture2D.MipLevels = 1;
    ON_DEVICE(CreateShaderResourceView, texture, &mips, cpu_handle(cpu_only, 0));
    ON_DEVICE(CopyDescriptorsSimple, 1, cpu_handle(heap, 1), cpu_handle(cpu_only, 0), type);
    const uint32_t *results = run_with_table(
        heap, SIGNATURE(ROOT_TABLE(SRV, 0, 3), ROOT_VIEW(UAV, 0)),
        "StructuredBuffer<uint> a; Texture2D<uint> b, c; RWByteAddressBuffer r;"
        "[numthreads(1, 1, 1)] void main() { uint w, h, m, n;"
        "    b.GetDimensions(0, w, h, m); c.GetDimensions(0, w, h, n); r.Store3(0, uint3(a[0], m, n)); }");
    CHECK(!memcmp(results, (uint32_t[]){0, 1, 3}, 12));
}

DEVICE_TEST(each_lane_gets_its_own_buffers_size_and_an_absent_counter_stays_zero)
{
    ID3D12DescriptorHeap *heap = make_heap(D3D12_DESCRIPTOR_HEAP_TYPE_CBV_SRV_UAV, 4, true);
    ID3D12Resource *buffer = make_uav_buffer(256);

    for (UINT i = 0; i < 4; i++) {
        D3D12_UNORDERED_ACCESS_VIEW_DESC view = {0, D3D12_UAV_DIMENSION_BUFFER, .Buffer = {i, 5 + i, 16}};
        ON_DEVICE(CreateUnorderedAccessView, buffer, NULL, &view, cpu_handle(heap, i));
    }
    const uint32_t *results =
        run_with_table(heap, SIGNATURE(ROOT_TABLE(UAV, 1, 4), ROOT_VIEW(UAV, 0)),
                       "RWByteAddressBuffer r : register(u0); RWStructuredBuffer<uint4> b[4] : register(u1);"
                       "[numthreads(4, 1, 1)] void main(uint i : SV_GroupIndex) { uint count, stride;"
                       "    b[NonUniformResourceIndex(i)].GetDimensions(count, stride);"
                       "    r.Store2(i * 8, uint2(count, b[NonUniformResourceIndex(i)].IncrementCounter())); }");
    CHECK(!memcmp(results, (uint32_t[]){5, 0, 6, 0, 7, 0, 8, 0}, 32));
}

DEVICE_TEST(lanes_index_both_ends_of_a_million_descriptors)
{
    ID3D12DescriptorHeap *heap = make_heap(D3D12_DESCRIPTOR_HEAP_TYPE_CBV_SRV_UAV, 1000000, true);
    ID3D12Resource *words = make_upload((uint32_t[]){3, 4}, 8);
    D3D12_SHADER_RESOURCE_VIEW_DESC view = {0, D3D12_SRV_DIMENSION_BUFFER, D3D12_DEFAULT_SHADER_4_COMPONENT_MAPPING,
                                            .Buffer = {0, 1, 4, 0}};

    CHECK_EQUAL(FEATURE(D3D12_OPTIONS, 0).ResourceBindingTier, D3D12_RESOURCE_BINDING_TIER_3);
    ON_DEVICE(CreateShaderResourceView, words, &view, cpu_handle(heap, 0));
    view.Buffer.FirstElement = 1;
    ON_DEVICE(CreateShaderResourceView, words, &view, cpu_handle(heap, 999999));
    const uint32_t *results = run_with_table(heap, SIGNATURE(ROOT_TABLE(SRV, 0, UINT_MAX), ROOT_VIEW(UAV, 0)),
                                             "StructuredBuffer<uint> all[1000000]; RWByteAddressBuffer r;"
                                             "[numthreads(2, 1, 1)] void main(uint i : SV_GroupIndex) { r.Store(i * 4, "
                                             "all[NonUniformResourceIndex(i * 999999)][0]); }");
    CHECK(results[0] == 3 && results[1] == 4);
}

DEVICE_TEST(each_dimension_of_view_reads_its_texel_and_a_null_one_zero)
{
    const UINT plain = D3D12_DEFAULT_SHADER_4_COMPONENT_MAPPING;
    const DXGI_FORMAT format = DXGI_FORMAT_R32_UINT;
    ID3D12DescriptorHeap *heap = make_heap(D3D12_DESCRIPTOR_HEAP_TYPE_CBV_SRV_UAV, 6, true);
    ID3D12Resource *line = TEXTURE(D3D12_RESOURCE_DIMENSION_TEXTURE1D, .Format = format);
    ID3D12Resource *array = TEXTURE(.DepthOrArraySize = 3, .MipLevels = 2, .Format = DXGI_FORMAT_R32_TYPELESS);
    ID3D12Resource *volume = TEXTURE(D3D12_RESOURCE_DIMENSION_TEXTURE3D, .DepthOrArraySize = 2, .Format = format);
    const struct {
        ID3D12Resource *resource;
        D3D12_SHADER_RESOURCE_VIEW_DESC desc;
    } views[] = {
        {line, {format, D3D12_SRV_DIMENSION_TEXTURE1D, plain, .Texture1D.MipLevels = 1}},
        {array, {format, D3D12_SRV_DIMENSION_TEXTURE2DARRAY, plain, .Texture2DArray = {1, 1, 2, 1, 0, 0}}},
        {volume,
         {format, D3D12_SRV_DIMENSION_TEXTURE3D, D3D12_ENCODE_SHADER_4_COMPONENT_MAPPING(4, 0, 4, 4),
          .Texture3D.MipLevels = 1}},
        {make_upload((uint16_t[]){0, 4}, 4),
         {DXGI_FORMAT_R16_UINT, D3D12_SRV_DIMENSION_BUFFER, plain, .Buffer = {1, 1, 0, 0}}},
        {NULL, {format, D3D12_SRV_DIMENSION_TEXTURE2D, plain, .Texture2D.MipLevels = 1}},
        {array, {format, D3D12_SRV_DIMENSION_TEXTURE2D, plain, .Texture2D = {9, 1, 0, 0}}}, /* invalid, so null */
    };

    fill_texture(line, 0, 1);
    fill_texture(array, 5, 2);
    fill_texture(volume, 0, 3);
    for (UINT i = 0; i < COUNT_OF(views); i++)
        ON_DEVICE(CreateShaderResourceView, views[i].resource, &views[i].desc, cpu_handle(heap, i));
    const uint32_t *results = run_with_table(
        heap, SIGNATURE(ROOT_TABLE(SRV, 0, 6), ROOT_VIEW(UAV, 0)),
        "Texture1D<uint> a; Texture2DArray<uint> b; Texture3D<uint2> c; Buffer<uint> d; Texture2D<uint> e, f; "
        "RWByteAddressBuffer r;"
        "[numthreads(1, 1, 1)] void main() { r.Store4(0, uint4(a[0], b[uint3(0, 0, 0)], c[uint3(0, 0, 1)].y, d[0]));"
        "    r.Store2(16, uint2(e[uint2(0, 0)], f[uint2(0, 0)]) + 5); }");
    CHECK(!memcmp(results, (uint32_t[]){1, 2, 3, 4, 5, 5}, 24));
}

static D3D12_SAMPLER_DESC bordered(float grey)
{
    const D3D12_TEXTURE_ADDRESS_MODE border = D3D12_TEXTURE_ADDRESS_MODE_BORDER;

    return (D3D12_SAMPLER_DESC){0, border, border, border, .BorderColor = {grey, grey, grey, grey}};
}

DEVICE_TEST(samplers_never_run_out_and_a_copied_one_stays)
{
    ID3D12DescriptorHeap *heaps[] = {make_heap(D3D12_DESCRIPTOR_HEAP_TYPE_CBV_SRV_UAV, 1, true),
                                     make_heap(D3D12_DESCRIPTOR_HEAP_TYPE_SAMPLER, 2, true)};
    D3D12_CPU_DESCRIPTOR_HANDLE scratch = cpu_handle(make_heap(D3D12_DESCRIPTOR_HEAP_TYPE_SAMPLER, 1, false), 0);
    D3D12_SAMPLER_DESC desc = bordered(1);

    ON_DEVICE(CreateSampler, &desc, scratch);
    ON_DEVICE(CopyDescriptorsSimple, 1, cpu_handle(heaps[1], 0), scratch, D3D12_DESCRIPTOR_HEAP_TYPE_SAMPLER);
    for (int i = 1; i <= 40000; i++) { /* more than lavapipe allows at a time */
        desc = bordered(i == 40000 ? 0.2f : 0);
        desc.MaxLOD = (float)i;
        ON_DEVICE(CreateSampler, &desc, scratch);
    }
    ON_DEVICE(CopyDescriptorsSimple, 1, cpu_handle(heaps[1], 1), scratch, D3D12_DESCRIPTOR_HEAP_TYPE_SAMPLER);
    ON_DEVICE(CreateShaderResourceView, TEXTURE(0), NULL, cpu_handle(heaps[0], 0));
    RECORD(SetDescriptorHeaps, 2, heaps);
    use_graphics(fullscreen_pipeline(SIGNATURE(ROOT_TABLE(SRV, 0, 1), ROOT_TABLE(SAMPLER, 0, 2)),
                                     "Texture2D t; SamplerState a, b; float4 main() : SV_Target { return "
                                     "float4(t.Sample(a, 2).x, t.Sample(b, 2).x, 0, 1); }"));
    RECORD(SetGraphicsRootDescriptorTable, 0, gpu_handle(heaps[0], 0));
    RECORD(SetGraphicsRootDescriptorTable, 1, gpu_handle(heaps[1], 0));
    RECORD(DrawInstanced, 3, 1, 0, 0);
    CHECK_COLOUR(PIXEL(0, 0), 0xff0033ff, 0);
}
