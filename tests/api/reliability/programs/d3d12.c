#include "program.h"

#include <directx/d3d12.h>
#include <dxgi1_4.h>
#include <string.h>

enum { PITCH = 256 };

static ID3D12Device1 *device;
static ID3D12CommandQueue *queue;
static ID3D12GraphicsCommandList *list;
static IDXGISwapChain3 *swap_chain;
static ID3D12Fence *fence;
static UINT64 signalled;
static void *allocator, *signature, *pipeline, *views, *targets;

#define CREATE(type, method, ...) ((ID3D12##type *)MAKE(device, method, __VA_ARGS__, &IID_ID3D12##type))
#define RECORD(...) CALL(list, __VA_ARGS__)

static D3D12_RESOURCE_DESC buffer_desc(UINT64 size, D3D12_RESOURCE_FLAGS flags)
{
    return (D3D12_RESOURCE_DESC){D3D12_RESOURCE_DIMENSION_BUFFER, 0,    size, 1, 1, 1, 0, {1, 0},
                                 D3D12_TEXTURE_LAYOUT_ROW_MAJOR,  flags};
}

static D3D12_RESOURCE_DESC texture_desc(UINT side, UINT samples, D3D12_RESOURCE_FLAGS flags)
{
    return (D3D12_RESOURCE_DESC){
        D3D12_RESOURCE_DIMENSION_TEXTURE2D, 0, side, side, 1, 1, DXGI_FORMAT_R8G8B8A8_UNORM, {samples, 0}, 0, flags};
}

static ID3D12Resource *make_resource(D3D12_HEAP_TYPE type, D3D12_RESOURCE_DESC desc)
{
    return CREATE(Resource, CreateCommittedResource, &(D3D12_HEAP_PROPERTIES){.Type = type}, 0, &desc,
                  type == D3D12_HEAP_TYPE_UPLOAD     ? D3D12_RESOURCE_STATE_GENERIC_READ
                  : type == D3D12_HEAP_TYPE_READBACK ? D3D12_RESOURCE_STATE_COPY_DEST
                                                     : D3D12_RESOURCE_STATE_COMMON,
                  NULL);
}

static uint32_t *words_of(ID3D12Resource *buffer)
{
    void *words;

    TRY(buffer, Map, 0, NULL, &words);
    return words;
}

static ID3D12Resource *make_upload(const void *contents, size_t size)
{
    ID3D12Resource *buffer = make_resource(D3D12_HEAP_TYPE_UPLOAD, buffer_desc(size, 0));

    memcpy(words_of(buffer), contents, size);
    return buffer;
}

static void *make_heap(D3D12_DESCRIPTOR_HEAP_TYPE type, bool is_visible)
{
    return CREATE(DescriptorHeap, CreateDescriptorHeap, &(D3D12_DESCRIPTOR_HEAP_DESC){type, 1, is_visible, 0});
}

static D3D12_CPU_DESCRIPTOR_HANDLE cpu_start(ID3D12DescriptorHeap *heap)
{
    D3D12_CPU_DESCRIPTOR_HANDLE handle;

    return *CALL(heap, GetCPUDescriptorHandleForHeapStart, &handle);
}

static D3D12_GPU_DESCRIPTOR_HANDLE gpu_start(ID3D12DescriptorHeap *heap)
{
    D3D12_GPU_DESCRIPTOR_HANDLE handle;

    return *CALL(heap, GetGPUDescriptorHandleForHeapStart, &handle);
}

#define BYTECODE(...) \
    ({ \
        struct code code = CODE(__VA_ARGS__); \
        (D3D12_SHADER_BYTECODE){code.bytes, code.size}; \
    })

static void make_pipeline(void)
{
    D3D12_SHADER_BYTECODE pixel = BYTECODE(
        "ps_5_1", "Texture2D t; SamplerState s;"
                  "[RootSignature(\"DescriptorTable(SRV(t0)), StaticSampler(s0, filter = FILTER_MIN_MAG_MIP_POINT)\")]"
                  "float4 main() : SV_Target { return t.Sample(s, 0.5); }");

    signature = CREATE(RootSignature, CreateRootSignature, 0, pixel.pShaderBytecode, pixel.BytecodeLength);

    D3D12_GRAPHICS_PIPELINE_STATE_DESC desc = {
        .pRootSignature = signature,
        .VS = BYTECODE("vs_5_1", "float4 main(uint i : SV_VertexID) : SV_Position"
                                 "{ return float4(i & 1 ? 3 : -1, i & 2 ? -3 : 1, 0, 1); }"),
        .PS = pixel,
        .BlendState.RenderTarget[0].RenderTargetWriteMask = D3D12_COLOR_WRITE_ENABLE_ALL,
        .SampleMask = ~0u,
        .RasterizerState = {D3D12_FILL_MODE_SOLID, .CullMode = D3D12_CULL_MODE_NONE},
        .PrimitiveTopologyType = D3D12_PRIMITIVE_TOPOLOGY_TYPE_TRIANGLE,
        .NumRenderTargets = 1,
        .RTVFormats = {DXGI_FORMAT_R8G8B8A8_UNORM},
        .SampleDesc.Count = 1,
    };
    pipeline = CREATE(PipelineState, CreateGraphicsPipelineState, &desc);
}

static void open(HMODULE dll, HWND window)
{
    static HMODULE dxgi;
    typeof(D3D12CreateDevice) *create = (void *)GetProcAddress(dll, "D3D12CreateDevice");
    DXGI_SWAP_CHAIN_DESC1 desc = {SIDE,
                                  SIDE,
                                  DXGI_FORMAT_R8G8B8A8_UNORM,
                                  FALSE,
                                  {1, 0},
                                  DXGI_USAGE_RENDER_TARGET_OUTPUT,
                                  2,
                                  .SwapEffect = DXGI_SWAP_EFFECT_FLIP_DISCARD};
    IDXGIFactory2 *factory;

    dxgi = dxgi ? dxgi : LoadLibraryA("dxgi.dll");
    typeof(CreateDXGIFactory1) *create_factory = (void *)GetProcAddress(dxgi, "CreateDXGIFactory1");
    try_result(create_factory(&IID_IDXGIFactory2, (void **)&factory));
    hold(factory);
    try_result(create(NULL, D3D_FEATURE_LEVEL_11_0, &IID_ID3D12Device1, (void **)&device));
    hold(device);
    queue = CREATE(CommandQueue, CreateCommandQueue, &(D3D12_COMMAND_QUEUE_DESC){0});
    allocator = CREATE(CommandAllocator, CreateCommandAllocator, D3D12_COMMAND_LIST_TYPE_DIRECT);
    list = CREATE(GraphicsCommandList, CreateCommandList, 0, D3D12_COMMAND_LIST_TYPE_DIRECT, allocator, NULL);
    fence = CREATE(Fence, CreateFence, signalled = 0, 0);
    swap_chain = MAKE(factory, CreateSwapChainForHwnd, (void *)queue, window, &desc, NULL, NULL);
    views = make_heap(D3D12_DESCRIPTOR_HEAP_TYPE_CBV_SRV_UAV, true);
    targets = make_heap(D3D12_DESCRIPTOR_HEAP_TYPE_RTV, false);
    make_pipeline();
}

/* Waits until the queue is idle even if a call fails, since resources must not be released while in use. */
static void wait_for_queue(void)
{
    TRY(queue, Signal, fence, ++signalled);

    HRESULT result = CALL(fence, SetEventOnCompletion, signalled, NULL);
    while (CALL(fence, GetCompletedValue) < signalled)
        Sleep(1);
    try_result(result);
}

static void finish(void)
{
    TRY(list, Close);
    CALL(queue, ExecuteCommandLists, 1, (void *)&list);
    wait_for_queue();
    TRY((ID3D12CommandAllocator *)allocator, Reset);
    TRY(list, Reset, allocator, NULL);
}

static void barrier(void)
{
    RECORD(ResourceBarrier, 1, &(D3D12_RESOURCE_BARRIER){.Type = D3D12_RESOURCE_BARRIER_TYPE_ALIASING});
}

static void *back_buffer(void)
{
    return MAKE(swap_chain, GetBuffer, CALL(swap_chain, GetCurrentBackBufferIndex), &IID_ID3D12Resource);
}

static D3D12_TEXTURE_COPY_LOCATION in_buffer(ID3D12Resource *buffer, UINT side)
{
    return (D3D12_TEXTURE_COPY_LOCATION){
        buffer, D3D12_TEXTURE_COPY_TYPE_PLACED_FOOTPRINT,
        .PlacedFootprint.Footprint = {DXGI_FORMAT_R8G8B8A8_UNORM, side, side, 1, PITCH}};
}

static void prepare(ID3D12Resource *texture, uint32_t colour)
{
    D3D12_TEXTURE_COPY_LOCATION from = in_buffer(make_upload(&colour, sizeof(colour)), 1);
    D3D12_CPU_DESCRIPTOR_HANDLE target = cpu_start(targets);

    CALL(device, CreateShaderResourceView, texture, NULL, cpu_start(views));
    CALL(device, CreateRenderTargetView, back_buffer(), NULL, target);
    RECORD(CopyTextureRegion, &(D3D12_TEXTURE_COPY_LOCATION){.pResource = texture}, 0, 0, 0, &from, NULL);
    barrier();
    RECORD(OMSetRenderTargets, 1, &target, FALSE, NULL);
    RECORD(RSSetViewports, 1, &(D3D12_VIEWPORT){0, 0, SIDE, SIDE, 0, 1});
    RECORD(RSSetScissorRects, 1, &(D3D12_RECT){0, 0, SIDE, SIDE});
    RECORD(SetDescriptorHeaps, 1, (void *)&views);
    RECORD(SetGraphicsRootSignature, signature);
    RECORD(SetGraphicsRootDescriptorTable, 0, gpu_start(views));
}

static void record_draw(ID3D12GraphicsCommandList *on)
{
    CALL(on, SetPipelineState, pipeline);
    CALL(on, IASetPrimitiveTopology, D3D_PRIMITIVE_TOPOLOGY_TRIANGLELIST);
    CALL(on, DrawInstanced, 3, 1, 0, 0);
}

static void draw(uint32_t colour)
{
    unsigned before = held_count();

    prepare(make_resource(D3D12_HEAP_TYPE_DEFAULT, texture_desc(1, 1, 0)), colour);
    record_draw(list);
    finish();
    release_down_to(before);
}

static void expect(uint32_t colour)
{
    unsigned before = held_count();
    D3D12_TEXTURE_COPY_LOCATION to =
        in_buffer(make_resource(D3D12_HEAP_TYPE_READBACK, buffer_desc(SIDE * PITCH, 0)), SIDE);

    barrier();
    RECORD(CopyTextureRegion, &to, 0, 0, 0, &(D3D12_TEXTURE_COPY_LOCATION){.pResource = back_buffer()}, NULL);
    finish();
    EXPECT(words_of(to.pResource)[0], colour);
    release_down_to(before);
}

static void present(void)
{
    TRY(swap_chain, Present, 0, 0);
}

static void visit_bundles_and_queries(void)
{
    D3D12_RESOURCE_DESC desc = texture_desc(1, 1, 0);
    void *heap = CREATE(Heap, CreateHeap, &(D3D12_HEAP_DESC){64 * KIB, .Properties.Type = D3D12_HEAP_TYPE_DEFAULT});
    void *queries = CREATE(QueryHeap, CreateQueryHeap, &(D3D12_QUERY_HEAP_DESC){.Count = 1});
    ID3D12Resource *results = make_resource(D3D12_HEAP_TYPE_READBACK, buffer_desc(8, 0));
    ID3D12GraphicsCommandList *bundle =
        CREATE(GraphicsCommandList, CreateCommandList, 0, D3D12_COMMAND_LIST_TYPE_BUNDLE,
               CREATE(CommandAllocator, CreateCommandAllocator, D3D12_COMMAND_LIST_TYPE_BUNDLE), NULL);

    record_draw(bundle);
    TRY(bundle, Close);
    prepare(CREATE(Resource, CreatePlacedResource, heap, 0, &desc, D3D12_RESOURCE_STATE_COMMON, NULL), colour_for(2));
    RECORD(BeginQuery, queries, D3D12_QUERY_TYPE_OCCLUSION, 0);
    RECORD(ExecuteBundle, bundle);
    RECORD(EndQuery, queries, D3D12_QUERY_TYPE_OCCLUSION, 0);
    RECORD(ResolveQueryData, queries, D3D12_QUERY_TYPE_OCCLUSION, 0, 1, results, 0);
    expect(colour_for(2));
    EXPECT(words_of(results)[0], SIDE * SIDE);
}

static void visit_resolves(void)
{
    void *samples =
        make_resource(D3D12_HEAP_TYPE_DEFAULT, texture_desc(SIDE, 4, D3D12_RESOURCE_FLAG_ALLOW_RENDER_TARGET));

    CALL(device, CreateRenderTargetView, samples, NULL, cpu_start(targets));
    RECORD(ClearRenderTargetView, cpu_start(targets), (const float[]){0, 1, 0, 1}, 1, &(D3D12_RECT){0, 0, 4, 4});
    barrier();
    RECORD(ResolveSubresource, back_buffer(), 0, samples, 0, DXGI_FORMAT_R8G8B8A8_UNORM);
    expect(0xff00ff00);
    CALL(device, CreateSampler, &(D3D12_SAMPLER_DESC){0, 2, 2, 2, .MaxLOD = 3},
         cpu_start(make_heap(D3D12_DESCRIPTOR_HEAP_TYPE_SAMPLER, true)));
}

/* Creates the pipeline through a pipeline library that is serialised and reloaded. */
static void *make_compute_pipeline(D3D12_COMPUTE_PIPELINE_STATE_DESC desc)
{
    static char stored[KIB];
    ID3D12PipelineLibrary *library = CREATE(PipelineLibrary, CreatePipelineLibrary, NULL, 0);

    TRY(library, StorePipeline, L"add", CREATE(PipelineState, CreateComputePipelineState, &desc));
    TRY(library, Serialize, stored, sizeof(stored));
    library = CREATE(PipelineLibrary, CreatePipelineLibrary, stored, CALL(library, GetSerializedSize));
    return MAKE(library, LoadComputePipeline, L"add", &desc, &IID_ID3D12PipelineState);
}

static void visit_compute(void)
{
    D3D12_SHADER_BYTECODE shader = BYTECODE("cs_5_1", "RWBuffer<uint> sum; uint more;"
                                                      "[RootSignature(\"RootConstants(num32BitConstants = 1, b0),"
                                                      " DescriptorTable(UAV(u0))\")]"
                                                      "[numthreads(1, 1, 1)] void main() { sum[0] += more; }");
    void *root = CREATE(RootSignature, CreateRootSignature, 0, shader.pShaderBytecode, shader.BytecodeLength);
    void *sum = make_resource(D3D12_HEAP_TYPE_DEFAULT, buffer_desc(16, D3D12_RESOURCE_FLAG_ALLOW_UNORDERED_ACCESS));
    void *readback = make_resource(D3D12_HEAP_TYPE_READBACK, buffer_desc(16, 0));
    void *unseen = make_heap(D3D12_DESCRIPTOR_HEAP_TYPE_CBV_SRV_UAV, false);
    D3D12_INDIRECT_ARGUMENT_DESC arguments[] = {{D3D12_INDIRECT_ARGUMENT_TYPE_CONSTANT, .Constant = {0, 0, 1}},
                                                {.Type = D3D12_INDIRECT_ARGUMENT_TYPE_DISPATCH}};
    void *commands =
        CREATE(CommandSignature, CreateCommandSignature, &(D3D12_COMMAND_SIGNATURE_DESC){16, 2, arguments, 0}, root);

    CALL(device, CreateUnorderedAccessView, sum, NULL,
         &(D3D12_UNORDERED_ACCESS_VIEW_DESC){DXGI_FORMAT_R32_UINT, D3D12_UAV_DIMENSION_BUFFER, .Buffer.NumElements = 4},
         cpu_start(unseen));
    CALL(device, CopyDescriptorsSimple, 1, cpu_start(views), cpu_start(unseen), D3D12_DESCRIPTOR_HEAP_TYPE_CBV_SRV_UAV);
    RECORD(SetDescriptorHeaps, 1, (void *)&views);
    RECORD(ClearUnorderedAccessViewUint, gpu_start(views), cpu_start(unseen), sum, (const UINT[4]){3}, 0, NULL);
    RECORD(SetPipelineState, make_compute_pipeline((D3D12_COMPUTE_PIPELINE_STATE_DESC){root, .CS = shader}));
    RECORD(SetComputeRootSignature, root);
    RECORD(SetComputeRootDescriptorTable, 1, gpu_start(views));
    RECORD(ExecuteIndirect, commands, 1, make_upload((const uint32_t[]){20, 1, 1, 1}, 16), 0, NULL, 0);
    barrier();
    RECORD(CopyResource, readback, sum);
    finish();
    EXPECT(words_of(readback)[0], 23);
}

/* Where the device has several Vulkan queues, the copy to a render target moves the list to another. */
static void visit_queues(void)
{
    ID3D12CommandQueue *other =
        CREATE(CommandQueue, CreateCommandQueue, &(D3D12_COMMAND_QUEUE_DESC){.Type = D3D12_COMMAND_LIST_TYPE_COPY});
    ID3D12GraphicsCommandList *copy =
        CREATE(GraphicsCommandList, CreateCommandList, 0, D3D12_COMMAND_LIST_TYPE_COPY,
               CREATE(CommandAllocator, CreateCommandAllocator, D3D12_COMMAND_LIST_TYPE_COPY), NULL);
    D3D12_TEXTURE_COPY_LOCATION from = in_buffer(make_upload(&(uint32_t){colour_for(3)}, 4), 1);
    ID3D12Fence *gate = CREATE(Fence, CreateFence, 0, 0);

    TRY(other, SetName, L"copies");
    CALL(copy, CopyTextureRegion, &(D3D12_TEXTURE_COPY_LOCATION){.pResource = back_buffer()}, 0, 0, 0, &from, NULL);
    TRY(copy, Close);
    TRY(queue, Wait, gate, 1);
    CALL(other, ExecuteCommandLists, 1, (void *)&copy);
    TRY(other, Signal, gate, 1);
    wait_for_queue();
    expect(colour_for(3));
}

static void tour(void)
{
    void (*const visits[])(void) = {visit_bundles_and_queries, visit_resolves, visit_compute, visit_queues};
    unsigned before = held_count();

    for (size_t i = 0; i < COUNT_OF(visits); i++) {
        visits[i]();
        release_down_to(before);
    }
    TRY(swap_chain, ResizeBuffers, 3, SIDE, SIDE, DXGI_FORMAT_UNKNOWN, 0);
}

static HRESULT status(void)
{
    return CALL(device, GetDeviceRemovedReason);
}

const struct program program12 = {"Direct3D 12", "d3d12.dll", open, draw, expect, present, tour, status};
