/* Heaps, and the resources in them. */
#include "fixture.h"

#include <d3d11_1.h>

enum { BLOCK = 65536 };

static ID3D12Heap *make_memory(UINT64 size, D3D12_HEAP_TYPE type, D3D12_HEAP_FLAGS flags)
{
    return CREATE(ID3D12Heap, CreateHeap, &(D3D12_HEAP_DESC){size, {.Type = type}, 0, flags});
}

static ID3D12Resource *place(ID3D12Heap *heap, UINT64 offset, D3D12_RESOURCE_DESC desc)
{
    return CREATE(ID3D12Resource, CreatePlacedResource, heap, offset, &desc, 0, NULL);
}

static HRESULT try_committed(D3D12_HEAP_TYPE type, D3D12_HEAP_FLAGS flags, D3D12_RESOURCE_DESC desc, UINT state)
{
    return TRY_CREATE(ID3D12Resource, CreateCommittedResource, &(D3D12_HEAP_PROPERTIES){.Type = type}, flags, &desc,
                      state, NULL);
}

static D3D12_RESOURCE_ALLOCATION_INFO allocation_info(D3D12_RESOURCE_DESC desc)
{
    D3D12_RESOURCE_ALLOCATION_INFO info;

    ON_DEVICE(GetResourceAllocationInfo, &info, 0, 1, &desc);
    return info;
}

DEVICE_TEST(placed_buffers_share_their_heap)
{
    ID3D12Heap *heap = make_memory(2ull * BLOCK, D3D12_HEAP_TYPE_UPLOAD, 0);
    D3D12_RESOURCE_DESC whole = buffer_desc(2ull * BLOCK, 0);
    ID3D12Resource *first = place(heap, 0, whole), *second = place(heap, BLOCK, buffer_desc(BLOCK, 0));

    words_of(first)[BLOCK / 4] = 42;
    CHECK_EQUAL(words_of(second)[0], 42);
    CHECK_EQUAL(words_of(second)[1], 0);
    CHECK_EQUAL(address_of(second) - address_of(first), BLOCK);
    CHECK_RESULT(TRY_CREATE(ID3D12Resource, CreatePlacedResource, heap, BLOCK, &whole, 0, NULL), E_INVALIDARG);
}

DEVICE_TEST(placed_textures_alias_and_inherit_their_data)
{
    ID3D12Heap *heap = make_memory(2ull * BLOCK, D3D12_HEAP_TYPE_DEFAULT, 0);
    ID3D12Resource *first = place(heap, BLOCK, TEXTURE_DESC(0)), *twin = place(heap, BLOCK, TEXTURE_DESC(0));
    ID3D12Resource *beside = place(heap, 0, TEXTURE_DESC(0));

    fill_texture(first, 0, GREEN);
    CHECK_COLOUR(read_texture(twin, 0)[SIDE * SIDE - 1], GREEN, 0);
    CHECK_COLOUR(read_texture(beside, 0)[0], 0, 0);
}

DEVICE_TEST(creating_a_render_target_preserves_what_it_aliases_until_a_clear)
{
    ID3D12Heap *heap = make_memory(BLOCK, D3D12_HEAP_TYPE_DEFAULT, 0);
    ID3D12Resource *buffer = place(heap, 0, buffer_desc(BLOCK, 0));

    RECORD(CopyBufferRegion, buffer, 0, make_upload(&(uint32_t){7}, 4), 0, 4);
    finish();
    ID3D12Resource *texture = place(heap, 0, TEXTURE_DESC(.Flags = D3D12_RESOURCE_FLAG_ALLOW_RENDER_TARGET));
    CHECK_EQUAL(read_buffer(buffer, 0, 4)[0], 7);
    barrier();
    RECORD(ClearRenderTargetView, make_rtv(texture), blue, 0, NULL);
    CHECK_COLOUR(read_texture(texture, 0)[0], BLUE, 0);
}

DEVICE_TEST(a_placed_resource_outlives_its_heap)
{
    ID3D12Heap *heap;

    REQUIRE_OK(ON_DEVICE(CreateHeap, &(D3D12_HEAP_DESC){BLOCK, {.Type = D3D12_HEAP_TYPE_DEFAULT}, 0, 0},
                         &IID_ID3D12Heap, (void **)&heap));
    ID3D12Resource *texture = place(heap, 0, TEXTURE_DESC(0));
    CHECK_EQUAL(release(heap), 0);
    fill_texture(texture, 0, RED);
    CHECK_COLOUR(read_texture(texture, 0)[0], RED, 0);
}

/* RADV on drm-shim executes nothing, but the validation layer checks each memory binding against its requirements. */
static void place_many_kinds(void)
{
    const D3D12_RESOURCE_FLAGS colour = D3D12_RESOURCE_FLAG_ALLOW_RENDER_TARGET;
    const D3D12_RESOURCE_DESC descs[] = {
        buffer_desc(100, 0),
        TEXTURE_DESC(.Width = 16, .Height = 16, .Alignment = D3D12_SMALL_RESOURCE_PLACEMENT_ALIGNMENT),
        TEXTURE_DESC(.Width = 1920, .Height = 1080, .Flags = colour),
        TEXTURE_DESC(.Width = 1920, .Height = 1080, .Format = DXGI_FORMAT_D32_FLOAT_S8X24_UINT,
                     .Flags = D3D12_RESOURCE_FLAG_ALLOW_DEPTH_STENCIL),
        TEXTURE_DESC(.SampleDesc.Count = 4, .Flags = colour),
        TEXTURE_DESC(.Format = DXGI_FORMAT_NV12),
        TEXTURE_DESC(.Width = 30, .Height = 30, .MipLevels = 5, .Format = DXGI_FORMAT_BC1_UNORM),
    };
    D3D12_RESOURCE_ALLOCATION_INFO1 places[COUNT_OF(descs)];
    D3D12_RESOURCE_ALLOCATION_INFO total;

    ON_DEVICE(GetResourceAllocationInfo1, &total, 0, COUNT_OF(descs), descs, places);
    ID3D12Heap *heap = make_memory(total.SizeInBytes, D3D12_HEAP_TYPE_DEFAULT, 0);
    for (size_t i = 0; i < COUNT_OF(descs); i++)
        place(heap, places[i].Offset, descs[i]);
    CHECK_EQUAL(places[2].Alignment, BLOCK);
    CHECK_EQUAL(places[4].Alignment, D3D12_DEFAULT_MSAA_RESOURCE_PLACEMENT_ALIGNMENT);
    finish();
}

DEVICE_TEST(resources_fit_their_allocation_info)
{
    place_many_kinds();
    CHECK_EQUAL(allocation_info(TEXTURE_DESC(.Alignment = 4096)).Alignment, 4096);
    CHECK_EQUAL(allocation_info(TEXTURE_DESC(.Width = 1024, .Alignment = 4096)).SizeInBytes, UINT64_MAX);
}

DEVICE_TEST(resources_fit_their_allocation_info_on_a_radeon, .chip = "vangogh")
{
    place_many_kinds();
}

DEVICE_TEST(bad_descriptions_are_refused)
{
    const D3D12_RESOURCE_FLAGS colour = D3D12_RESOURCE_FLAG_ALLOW_RENDER_TARGET;
    const struct {
        D3D12_HEAP_TYPE type;
        D3D12_HEAP_FLAGS flags;
        D3D12_RESOURCE_DESC desc;
        UINT state;
    } rows[] = {
        {D3D12_HEAP_TYPE_UPLOAD, 0, TEXTURE_DESC(0), 0},
        {D3D12_HEAP_TYPE_UPLOAD, 0, buffer_desc(4, 0), D3D12_RESOURCE_STATE_COPY_DEST},
        {D3D12_HEAP_TYPE_UPLOAD, D3D12_HEAP_FLAG_SHARED, buffer_desc(4, 0), 0},
        {D3D12_HEAP_TYPE_READBACK, 0, buffer_desc(4, 0), D3D12_RESOURCE_STATE_COPY_SOURCE},
        {D3D12_HEAP_TYPE_CUSTOM, 0, buffer_desc(4, 0), 0},
        {D3D12_HEAP_TYPE_DEFAULT, D3D12_HEAP_FLAG_ALLOW_WRITE_WATCH, buffer_desc(4, 0), 0},
        {D3D12_HEAP_TYPE_DEFAULT, 0, buffer_desc(0, 0), 0},
        {D3D12_HEAP_TYPE_DEFAULT, 0, TEXTURE_DESC(0), D3D12_RESOURCE_STATE_RENDER_TARGET},
        {D3D12_HEAP_TYPE_DEFAULT, 0, TEXTURE_DESC(.Layout = D3D12_TEXTURE_LAYOUT_ROW_MAJOR), 0},
        {D3D12_HEAP_TYPE_DEFAULT, 0, TEXTURE_DESC(.Format = DXGI_FORMAT_BC1_UNORM, .Flags = colour), 0},
        {D3D12_HEAP_TYPE_DEFAULT, 0, TEXTURE_DESC(.Flags = D3D12_RESOURCE_FLAG_ALLOW_DEPTH_STENCIL), 0},
        {D3D12_HEAP_TYPE_DEFAULT, 0, TEXTURE_DESC(.Format = 1000), 0},
    };

    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        test_context("row %zu", i);
        CHECK_RESULT(try_committed(rows[i].type, rows[i].flags, rows[i].desc, rows[i].state), E_INVALIDARG);
    }
    CHECK_RESULT(try_committed(D3D12_HEAP_TYPE_DEFAULT, 0, buffer_desc(1ull << 50, 0), 0), E_OUTOFMEMORY);
}

DEVICE_TEST(every_mapped_heap_keeps_its_pointer_and_reaches_the_gpu)
{
    static const D3D12_HEAP_TYPE types[] = {D3D12_HEAP_TYPE_UPLOAD, D3D12_HEAP_TYPE_READBACK,
                                            D3D12_HEAP_TYPE_GPU_UPLOAD};
    D3D12_RESOURCE_DESC desc = buffer_desc(16, 0);
    D3D12_HEAP_PROPERTIES custom;

    REQUIRE(FEATURE(D3D12_OPTIONS16, 0).GPUUploadHeapSupported);
    for (size_t i = 0; i < COUNT_OF(types); i++) {
        ON_DEVICE(GetCustomHeapProperties, &custom, 0, types[i]);
        ID3D12Resource *buffer = CREATE(ID3D12Resource, CreateCommittedResource, &custom, 0, &desc, 0, NULL);
        uint32_t *words = words_of(buffer);
        CHECK_OK(ON_DEVICE(Evict, 1, (ID3D12Pageable **)&buffer));
        CHECK_OK(ON_DEVICE(MakeResident, 1, (ID3D12Pageable **)&buffer));
        words[1] = 5 + i;
        CHECK_EQUAL(read_buffer(buffer, 4, 4)[0], 5 + i);
        CHECK(words_of(buffer) == words);
    }
}

DEVICE_TEST(the_cpu_writes_and_reads_boxes_of_a_texture)
{
    ID3D12Resource *texture = make_resource(
        D3D12_HEAP_TYPE_GPU_UPLOAD, TEXTURE_DESC(.MipLevels = 2, .Flags = D3D12_RESOURCE_FLAG_ALLOW_RENDER_TARGET));
    const uint32_t written[] = {RED, GREEN, 0, BLUE, WHITE, 0};
    uint32_t read[2] = {0};

    CHECK_OK(CALL(texture, Map, 1, NULL, NULL));
    CHECK_OK(CALL(texture, WriteToSubresource, 1, &(D3D12_BOX){3, 1, 0, 5, 3, 1}, written, 12, 0));
    CHECK_COLOUR(read_texture(texture, 1)[2 * SIDE + 4], WHITE, 0);
    CHECK_OK(CALL(texture, ReadFromSubresource, read, 4, 0, 1, &(D3D12_BOX){3, 1, 0, 4, 3, 1}));
    CHECK(read[0] == RED && read[1] == BLUE);

    RECORD(ClearRenderTargetView, make_rtv(texture), green, 0, NULL);
    finish();
    CHECK_OK(CALL(texture, ReadFromSubresource, read, 4, 0, 0, &(D3D12_BOX){63, 63, 0, 64, 64, 1}));
    CHECK_COLOUR(read[0], GREEN, 0);
    CHECK_RESULT(CALL(texture, ReadFromSubresource, read, 4, 0, 1, &(D3D12_BOX){32, 0, 0, 33, 1, 1}), E_INVALIDARG);
    CHECK_RESULT(CALL(target, WriteToSubresource, 0, NULL, written, 0, 0), E_INVALIDARG);
}

DEVICE_TEST(footprints_pad_rows_and_planes)
{
    D3D12_RESOURCE_DESC desc = TEXTURE_DESC(.Width = 10, .Height = 3, .Format = DXGI_FORMAT_D24_UNORM_S8_UINT);
    D3D12_PLACED_SUBRESOURCE_FOOTPRINT planes[2];
    UINT64 total;

    ON_DEVICE(GetCopyableFootprints, &desc, 0, 2, 0, planes, NULL, NULL, &total);
    CHECK_EQUAL(planes[0].Footprint.RowPitch, 512);
    CHECK_EQUAL(planes[1].Footprint.Format, DXGI_FORMAT_R8_TYPELESS);
    CHECK_EQUAL(planes[1].Offset, 1536);
    CHECK_EQUAL(total, 1536 + 1024 + 10);
    ON_DEVICE(GetCopyableFootprints, &desc, 1, 2, 0, planes, NULL, NULL, &total);
    CHECK_EQUAL(total, UINT64_MAX);
}

DEVICE_TEST(a_castable_format_writes_the_blocks_of_a_compressed_texture)
{
    D3D12_RESOURCE_DESC1 desc = {D3D12_RESOURCE_DIMENSION_TEXTURE2D,
                                 0,
                                 8,
                                 8,
                                 1,
                                 1,
                                 DXGI_FORMAT_BC1_UNORM,
                                 {1, 0},
                                 .Flags = D3D12_RESOURCE_FLAG_ALLOW_UNORDERED_ACCESS};
    D3D12_HEAP_PROPERTIES memory = {.Type = D3D12_HEAP_TYPE_DEFAULT};
    const DXGI_FORMAT casts[] = {DXGI_FORMAT_R32G32_UINT, DXGI_FORMAT_R32_UINT};
    ID3D12DescriptorHeap *heap = make_heap(D3D12_DESCRIPTOR_HEAP_TYPE_CBV_SRV_UAV, 1, true);
    ID3D12Resource *texture =
        CREATE(ID3D12Resource, CreateCommittedResource3, &memory, 0, &desc, 0, NULL, NULL, 1, casts);

    CHECK_RESULT(TRY_CREATE(ID3D12Resource, CreateCommittedResource3, &memory, 0, &desc, 0, NULL, NULL, 2, casts),
                 E_INVALIDARG);
    ON_DEVICE(CreateUnorderedAccessView, texture, NULL,
              &(D3D12_UNORDERED_ACCESS_VIEW_DESC){.Format = casts[0], .ViewDimension = D3D12_UAV_DIMENSION_TEXTURE2D},
              cpu_handle(heap, 0));
    RECORD(SetDescriptorHeaps, 1, &heap);
    use_compute(SIGNATURE(ROOT_TABLE(UAV, 0, 1)),
                "RWTexture2D<uint2> t; [numthreads(1, 1, 1)] void main() { t[uint2(1, 1)] = uint2(3, 4); }");
    RECORD(SetComputeRootDescriptorTable, 0, gpu_handle(heap, 0));
    RECORD(Dispatch, 1, 1, 1);
    CHECK(!memcmp(read_texture(texture, 0) + SIDE, (uint32_t[]){0, 0, 3, 4}, 16));
}

DEVICE_TEST(the_pages_of_the_process_become_a_heap)
{
    uint32_t *pages = VirtualAlloc(NULL, BLOCK, MEM_COMMIT, PAGE_READWRITE);
    ID3D12Heap *heap;
    ID3D12Resource *buffer;
    D3D12_RESOURCE_DESC desc = buffer_desc(BLOCK, D3D12_RESOURCE_FLAG_ALLOW_CROSS_ADAPTER);

    CHECK_RESULT(TRY_CREATE(ID3D12Heap, OpenExistingHeapFromAddress, pages + 1024), E_INVALIDARG);
    REQUIRE_OK(ON_DEVICE(OpenExistingHeapFromAddress, pages, &IID_ID3D12Heap, (void **)&heap));
    REQUIRE_OK(ON_DEVICE(CreatePlacedResource, heap, 0, &desc, 0, NULL, &IID_ID3D12Resource, (void **)&buffer));
    RECORD(CopyBufferRegion, buffer, 8, make_upload(&(uint32_t){9}, 4), 0, 4);
    finish();
    CHECK_EQUAL(pages[2], 9);
    release(buffer);
    release(heap);
    VirtualFree(pages, 0, MEM_RELEASE);
}

DEVICE_TEST(a_write_watch_buffer_reports_written_pages)
{
    D3D12_RESOURCE_DESC desc = buffer_desc(BLOCK, 0);
    ID3D12Resource *buffer =
        CREATE(ID3D12Resource, CreateCommittedResource, &(D3D12_HEAP_PROPERTIES){.Type = D3D12_HEAP_TYPE_UPLOAD},
               D3D12_HEAP_FLAG_ALLOW_WRITE_WATCH, &desc, 0, NULL);
    uint32_t *words = words_of(buffer);
    void *written[4];
    ULONG_PTR count = COUNT_OF(written);
    DWORD page_size;

    words[2048] = 6;
    CHECK_OK(GetWriteWatch(0, words, BLOCK, written, &count, &page_size));
    CHECK(count == 1 && written[0] == &words[2048]);
    CHECK_EQUAL(read_buffer(buffer, 8192, 4)[0], 6);
}

DEVICE_TEST(a_shared_heap_opens_by_name)
{
    ID3D12Heap *heap = make_memory(BLOCK, D3D12_HEAP_TYPE_DEFAULT, D3D12_HEAP_FLAG_SHARED);
    HANDLE handle, found;

    CHECK_RESULT(ON_DEVICE(CreateSharedHandle, (void *)target, NULL, GENERIC_ALL, NULL, &handle), E_INVALIDARG);
    REQUIRE_OK(ON_DEVICE(CreateSharedHandle, (void *)heap, NULL, GENERIC_ALL, L"a heap", &handle));
    CHECK_RESULT(ON_DEVICE(OpenSharedHandleByName, L"no heap", GENERIC_ALL, &found), E_INVALIDARG);
    REQUIRE_OK(ON_DEVICE(OpenSharedHandleByName, L"a heap", GENERIC_ALL, &found));
    ID3D12Heap *opened = CREATE(ID3D12Heap, OpenSharedHandle, found);
    CloseHandle(found);
    CloseHandle(handle);
    RECORD(CopyBufferRegion, place(heap, 0, buffer_desc(4, 0)), 0, make_upload(&(uint32_t){11}, 4), 0, 4);
    CHECK_EQUAL(read_buffer(place(opened, 0, buffer_desc(4, 0)), 0, 4)[0], 11);
}

DEVICE_TEST(direct3d_11_draws_into_a_shared_texture)
{
    D3D12_RESOURCE_DESC desc = TEXTURE_DESC(.Flags = D3D12_RESOURCE_FLAG_ALLOW_RENDER_TARGET);
    ID3D12Resource *texture =
        CREATE(ID3D12Resource, CreateCommittedResource, &(D3D12_HEAP_PROPERTIES){.Type = D3D12_HEAP_TYPE_DEFAULT},
               D3D12_HEAP_FLAG_SHARED, &desc, 0, NULL);
    ID3D11Device *eleven;
    ID3D11DeviceContext *context;
    ID3D11Resource *opened;
    ID3D11RenderTargetView *view;
    ID3D11Query *done;
    HANDLE handle;

    REQUIRE_OK(ON_DEVICE(CreateSharedHandle, (void *)texture, NULL, GENERIC_ALL, NULL, &handle));
    REQUIRE_OK(D3D11CreateDevice(NULL, D3D_DRIVER_TYPE_HARDWARE, NULL, 0, NULL, 0, D3D11_SDK_VERSION, &eleven, NULL,
                                 &context));
    keep(eleven);
    keep(context);
    ID3D11Device1 *newer = kept_interface(eleven, &IID_ID3D11Device1);
    REQUIRE_OK(CALL(newer, OpenSharedResource1, handle, &IID_ID3D11Texture2D, (void **)&opened));
    REQUIRE_OK(CALL(eleven, CreateRenderTargetView, keep(opened), NULL, &view));
    REQUIRE_OK(CALL(eleven, CreateQuery, &(D3D11_QUERY_DESC){D3D11_QUERY_EVENT, 0}, &done));
    CALL(context, ClearRenderTargetView, keep(view), red);
    CALL(context, End, keep(done));
    while (CALL(context, GetData, (void *)done, NULL, 0, 0) == S_FALSE)
        Sleep(1);
    CHECK_COLOUR(read_texture(CREATE(ID3D12Resource, OpenSharedHandle, handle), 0)[0], RED, 0);
    CloseHandle(handle);
}

/* A view that is refused is a null view, so clearing it does nothing. */
DEVICE_TEST(a_typed_format_is_cast_only_as_windows_allows)
{
    static const struct {
        DXGI_FORMAT texture, view;
        bool is_allowed;
    } casts[] = {
        {DXGI_FORMAT_R16G16_TYPELESS, DXGI_FORMAT_R16G16_FLOAT, true},
        {DXGI_FORMAT_R16G16_UNORM, DXGI_FORMAT_R16G16_SINT, true},
        {DXGI_FORMAT_R8G8B8A8_UNORM, DXGI_FORMAT_R8G8B8A8_UNORM_SRGB, true},
        {DXGI_FORMAT_R16G16_FLOAT, DXGI_FORMAT_R16G16_UINT, false},
        {DXGI_FORMAT_R16G16_UNORM, DXGI_FORMAT_R16G16_FLOAT, false},
        {DXGI_FORMAT_R16G16_SNORM, DXGI_FORMAT_R16G16_UNORM, true},
    };
    D3D12_CPU_DESCRIPTOR_HANDLE view = cpu_handle(make_heap(D3D12_DESCRIPTOR_HEAP_TYPE_RTV, 1, false), 0);

    for (size_t i = 0; i < COUNT_OF(casts); i++) {
        ID3D12Resource *texture = TEXTURE(.Format = casts[i].texture, .Flags = D3D12_RESOURCE_FLAG_ALLOW_RENDER_TARGET);

        ON_DEVICE(
            CreateRenderTargetView, texture,
            &(D3D12_RENDER_TARGET_VIEW_DESC){.Format = casts[i].view, .ViewDimension = D3D12_RTV_DIMENSION_TEXTURE2D},
            view);
        RECORD(ClearRenderTargetView, view, red, 0, NULL);
        CHECK_EQUAL(read_texture(texture, 0)[0] != 0, casts[i].is_allowed);
    }
}
