#include "fixture.h"

#include "harness/dxc.h"

#include <stdio.h>

const float red[4] = {1, 0, 0, 1}, green[4] = {0, 1, 0, 1}, blue[4] = {0, 0, 1, 1};

ID3D12Device10 *device;
ID3D12CommandQueue *queue;
ID3D12CommandAllocator *allocator;
ID3D12GraphicsCommandList7 *list;
ID3D12Resource *target, *readback;
D3D12_CPU_DESCRIPTOR_HANDLE target_rtv;

static ULONG release_all(void)
{
    release_kept();

    ULONG left = release(device);
    device = NULL;
    return left;
}

void open_device(void)
{
    release_all(); /* a test that stopped early has left its objects behind */
    REQUIRE_OK(D3D12CreateDevice(NULL, D3D_FEATURE_LEVEL_11_0, &IID_ID3D12Device, (void **)&device));
    queue = CREATE(ID3D12CommandQueue, CreateCommandQueue, &(D3D12_COMMAND_QUEUE_DESC){0});
    allocator = CREATE(ID3D12CommandAllocator, CreateCommandAllocator, D3D12_COMMAND_LIST_TYPE_DIRECT);
    list = (void *)CREATE(ID3D12GraphicsCommandList, CreateCommandList, 0, D3D12_COMMAND_LIST_TYPE_DIRECT, allocator,
                          NULL);
    readback = make_resource(D3D12_HEAP_TYPE_READBACK, buffer_desc((UINT64)SIDE * PITCH, 0));
    target = TEXTURE(.Flags = D3D12_RESOURCE_FLAG_ALLOW_RENDER_TARGET);
    target_rtv = make_rtv(target);
}

void close_device(void)
{
    CHECK_EQUAL(release_all(), 0);
}

void check_close(HRESULT expected)
{
    CHECK_RESULT(RECORD(Close), expected);
    REQUIRE_OK(RECORD(Reset, allocator, NULL));
}

D3D12_RESOURCE_DESC buffer_desc(UINT64 size, D3D12_RESOURCE_FLAGS flags)
{
    return (D3D12_RESOURCE_DESC){D3D12_RESOURCE_DIMENSION_BUFFER, 0,    size, 1, 1, 1, 0, {1, 0},
                                 D3D12_TEXTURE_LAYOUT_ROW_MAJOR,  flags};
}

D3D12_RESOURCE_DESC texture_desc(D3D12_RESOURCE_DESC desc)
{
    desc.Dimension = desc.Dimension ? desc.Dimension : D3D12_RESOURCE_DIMENSION_TEXTURE2D;
    desc.Width = desc.Width ? desc.Width : SIDE;
    desc.Height = desc.Height ? desc.Height : desc.Dimension == D3D12_RESOURCE_DIMENSION_TEXTURE1D ? 1 : SIDE;
    desc.DepthOrArraySize = MAX(desc.DepthOrArraySize, 1);
    desc.MipLevels = MAX(desc.MipLevels, 1);
    desc.Format = desc.Format ? desc.Format : DXGI_FORMAT_R8G8B8A8_UNORM;
    desc.SampleDesc.Count = MAX(desc.SampleDesc.Count, 1);
    return desc;
}

ID3D12Resource *make_resource(D3D12_HEAP_TYPE type, D3D12_RESOURCE_DESC desc)
{
    D3D12_RESOURCE_STATES state = type == D3D12_HEAP_TYPE_UPLOAD     ? D3D12_RESOURCE_STATE_GENERIC_READ
                                  : type == D3D12_HEAP_TYPE_READBACK ? D3D12_RESOURCE_STATE_COPY_DEST
                                                                     : D3D12_RESOURCE_STATE_COMMON;

    return CREATE(ID3D12Resource, CreateCommittedResource, &(D3D12_HEAP_PROPERTIES){.Type = type}, 0, &desc, state,
                  NULL);
}

ID3D12Resource *make_upload(const void *contents, size_t size)
{
    ID3D12Resource *buffer = make_resource(D3D12_HEAP_TYPE_UPLOAD, buffer_desc(size, 0));

    if (contents)
        memcpy(words_of(buffer), contents, size);
    return buffer;
}

ID3D12Resource *make_uav_buffer(UINT64 size)
{
    return make_resource(D3D12_HEAP_TYPE_DEFAULT, buffer_desc(size, D3D12_RESOURCE_FLAG_ALLOW_UNORDERED_ACCESS));
}

uint32_t *words_of(ID3D12Resource *buffer)
{
    void *data;

    REQUIRE_OK(CALL(buffer, Map, 0, NULL, &data));
    return data;
}

D3D12_GPU_VIRTUAL_ADDRESS address_of(ID3D12Resource *buffer)
{
    return CALL(buffer, GetGPUVirtualAddress);
}

/* The subresource's footprint at offset zero of a buffer. The caller sets pResource. */
static D3D12_TEXTURE_COPY_LOCATION footprint_of(ID3D12Resource *texture, UINT subresource, UINT64 *size)
{
    D3D12_TEXTURE_COPY_LOCATION location = {.Type = D3D12_TEXTURE_COPY_TYPE_PLACED_FOOTPRINT};
    D3D12_RESOURCE_DESC desc;

    CALL(texture, GetDesc, &desc);
    ON_DEVICE(GetCopyableFootprints, &desc, subresource, 1, 0, &location.PlacedFootprint, NULL, NULL, size);
    return location;
}

void fill_texture(ID3D12Resource *texture, UINT subresource, uint32_t word)
{
    UINT64 size;
    D3D12_TEXTURE_COPY_LOCATION from = footprint_of(texture, subresource, &size);

    from.pResource = make_upload(NULL, align_up(size, 4));
    uint32_t *words = words_of(from.pResource);
    for (UINT64 i = 0; i * 4 < size; i++)
        words[i] = word;
    barrier();
    RECORD(CopyTextureRegion, &(D3D12_TEXTURE_COPY_LOCATION){texture, .SubresourceIndex = subresource}, 0, 0, 0, &from,
           NULL);
    barrier();
}

ID3D12DescriptorHeap *make_heap(D3D12_DESCRIPTOR_HEAP_TYPE type, UINT count, bool is_visible)
{
    return CREATE(ID3D12DescriptorHeap, CreateDescriptorHeap,
                  &(D3D12_DESCRIPTOR_HEAP_DESC){type, count, is_visible, 0});
}

static UINT64 offset_in(ID3D12DescriptorHeap *heap, UINT index)
{
    D3D12_DESCRIPTOR_HEAP_DESC desc;

    CALL(heap, GetDesc, &desc);
    return (UINT64)index * ON_DEVICE(GetDescriptorHandleIncrementSize, desc.Type);
}

D3D12_CPU_DESCRIPTOR_HANDLE cpu_handle(ID3D12DescriptorHeap *heap, UINT index)
{
    D3D12_CPU_DESCRIPTOR_HANDLE handle;

    CALL(heap, GetCPUDescriptorHandleForHeapStart, &handle);
    handle.ptr += offset_in(heap, index);
    return handle;
}

D3D12_GPU_DESCRIPTOR_HANDLE gpu_handle(ID3D12DescriptorHeap *heap, UINT index)
{
    D3D12_GPU_DESCRIPTOR_HANDLE handle;

    CALL(heap, GetGPUDescriptorHandleForHeapStart, &handle);
    handle.ptr += offset_in(heap, index);
    return handle;
}

D3D12_CPU_DESCRIPTOR_HANDLE make_rtv(ID3D12Resource *texture)
{
    D3D12_CPU_DESCRIPTOR_HANDLE handle = cpu_handle(make_heap(D3D12_DESCRIPTOR_HEAP_TYPE_RTV, 1, false), 0);

    ON_DEVICE(CreateRenderTargetView, texture, NULL, handle);
    return handle;
}

D3D12_CPU_DESCRIPTOR_HANDLE make_dsv(ID3D12Resource *texture)
{
    D3D12_CPU_DESCRIPTOR_HANDLE handle = cpu_handle(make_heap(D3D12_DESCRIPTOR_HEAP_TYPE_DSV, 1, false), 0);

    ON_DEVICE(CreateDepthStencilView, texture, NULL, handle);
    return handle;
}

D3D12_SHADER_BYTECODE compile(const char *profile, const char *source)
{
    char arguments[64];

    snprintf(arguments, sizeof(arguments), "-T %s", profile);
    ID3DBlob *blob = strstr(profile, "_6_") ? dxc_compile(source, arguments) : compile_hlsl(source, profile);
    REQUIRE(blob);
    keep(blob);
    return (D3D12_SHADER_BYTECODE){CALL(blob, GetBufferPointer), CALL(blob, GetBufferSize)};
}

ID3D12RootSignature *make_signature(D3D12_ROOT_SIGNATURE_DESC desc)
{
    ID3DBlob *blob;

    REQUIRE_OK(D3D12SerializeRootSignature(&desc, D3D_ROOT_SIGNATURE_VERSION_1_0, &blob, NULL));
    keep(blob);
    return CREATE(ID3D12RootSignature, CreateRootSignature, 0, CALL(blob, GetBufferPointer), CALL(blob, GetBufferSize));
}

D3D12_GRAPHICS_PIPELINE_STATE_DESC fullscreen_pipeline(ID3D12RootSignature *signature, const char *pixel_source)
{
    return (D3D12_GRAPHICS_PIPELINE_STATE_DESC){
        .pRootSignature = signature,
        .VS = compile("vs_5_1", "void main(uint i : SV_VertexID, out float4 p : SV_Position, out float2 uv : UV) {"
                                "    uv = float2(i & 1, i >> 1) * 2;"
                                "    p = float4(uv * float2(2, -2) + float2(-1, 1), 0.5, 1); }"),
        .PS = pixel_source ? compile("ps_5_1", pixel_source) : (D3D12_SHADER_BYTECODE){0},
        .BlendState.RenderTarget[0].RenderTargetWriteMask = D3D12_COLOR_WRITE_ENABLE_ALL,
        .SampleMask = ~0u,
        .RasterizerState = {D3D12_FILL_MODE_SOLID, D3D12_CULL_MODE_NONE, .DepthClipEnable = TRUE},
        .PrimitiveTopologyType = D3D12_PRIMITIVE_TOPOLOGY_TYPE_TRIANGLE,
        .NumRenderTargets = 1,
        .RTVFormats = {DXGI_FORMAT_R8G8B8A8_UNORM},
        .SampleDesc.Count = 1,
    };
}

void bind_target(void)
{
    RECORD(OMSetRenderTargets, 1, &target_rtv, FALSE, NULL);
    RECORD(RSSetViewports, 1, &(D3D12_VIEWPORT){0, 0, SIDE, SIDE, 0, 1});
    RECORD(RSSetScissorRects, 1, &(D3D12_RECT){0, 0, SIDE, SIDE});
}

ID3D12PipelineState *use_graphics(D3D12_GRAPHICS_PIPELINE_STATE_DESC desc)
{
    ID3D12PipelineState *state = CREATE(ID3D12PipelineState, CreateGraphicsPipelineState, &desc);

    bind_target();
    RECORD(SetPipelineState, state);
    RECORD(SetGraphicsRootSignature, desc.pRootSignature);
    RECORD(IASetPrimitiveTopology, D3D_PRIMITIVE_TOPOLOGY_TRIANGLELIST);
    return state;
}

ID3D12PipelineState *use_compute(ID3D12RootSignature *signature, const char *source)
{
    D3D12_COMPUTE_PIPELINE_STATE_DESC desc = {.pRootSignature = signature, .CS = compile("cs_5_1", source)};
    ID3D12PipelineState *state = CREATE(ID3D12PipelineState, CreateComputePipelineState, &desc);

    RECORD(SetPipelineState, state);
    RECORD(SetComputeRootSignature, signature);
    return state;
}

void barrier(void)
{
    RECORD(ResourceBarrier, 1, &(D3D12_RESOURCE_BARRIER){.Type = D3D12_RESOURCE_BARRIER_TYPE_ALIASING});
}

void wait_for(ID3D12CommandQueue *which)
{
    ID3D12Fence *fence = CREATE(ID3D12Fence, CreateFence, 0, 0);

    REQUIRE_OK(CALL(which, Signal, fence, 1));
    REQUIRE_OK(CALL(fence, SetEventOnCompletion, 1, NULL));
}

void execute(void)
{
    CALL(queue, ExecuteCommandLists, 1, (ID3D12CommandList **)&list);
    wait_for(queue);
}

const uint32_t *finish(void)
{
    REQUIRE_OK(RECORD(Close));
    execute();
    REQUIRE_OK(RECORD(Reset, allocator, NULL));
    return words_of(readback);
}

const uint32_t *read_buffer(ID3D12Resource *buffer, UINT64 offset, UINT64 size)
{
    barrier();
    RECORD(CopyBufferRegion, readback, 0, buffer, offset, size);
    return finish();
}

const uint32_t *read_texture(ID3D12Resource *texture, UINT subresource)
{
    UINT64 size;
    D3D12_TEXTURE_COPY_LOCATION to = footprint_of(texture, subresource, &size);

    to.PlacedFootprint.Footprint.RowPitch = PITCH; /* a two-plane format's pitch would be double */
    to.pResource = readback;
    barrier();
    RECORD(CopyTextureRegion, &to, 0, 0, 0, &(D3D12_TEXTURE_COPY_LOCATION){texture, .SubresourceIndex = subresource},
           NULL);
    return finish();
}
