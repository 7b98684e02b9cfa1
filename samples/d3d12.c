/* Direct3D 12: lit, textured cubes in fog. */
#include "sample.h"

#include <directx/d3d12.h>

#include <dxgi1_4.h>
#include <stddef.h>

static ID3D12Device *device;
static ID3D12CommandQueue *queue;
static ID3D12GraphicsCommandList *list;

static IDXGISwapChain1 *create_swap_chain(void)
{
    const DXGI_SWAP_CHAIN_DESC1 desc = {
        .Format = DXGI_FORMAT_B8G8R8A8_UNORM,
        .SampleDesc.Count = 1,
        .BufferUsage = DXGI_USAGE_RENDER_TARGET_OUTPUT,
        .BufferCount = 2,
        .SwapEffect = DXGI_SWAP_EFFECT_FLIP_DISCARD,
    };
    IDXGIFactory2 *factory;
    IDXGISwapChain1 *swap_chain;

    TRY(CreateDXGIFactory2(0, &IID_IDXGIFactory2, (void **)&factory));
    TRY(IDXGIFactory2_CreateSwapChainForHwnd(factory, (IUnknown *)queue, sample_window("Direct3D 12"), &desc, NULL,
                                             NULL, &swap_chain));
    return swap_chain;
}

static void transition(ID3D12Resource *resource, D3D12_RESOURCE_STATES from, D3D12_RESOURCE_STATES to)
{
    const D3D12_RESOURCE_BARRIER barrier = {.Transition = {resource, 0, from, to}};

    ID3D12GraphicsCommandList_ResourceBarrier(list, 1, &barrier);
}

static ID3D12Resource *create_resource(D3D12_HEAP_TYPE type, D3D12_RESOURCE_DESC desc, D3D12_RESOURCE_STATES state)
{
    ID3D12Resource *resource;

    desc.DepthOrArraySize = desc.MipLevels = desc.SampleDesc.Count = 1;
    TRY(ID3D12Device_CreateCommittedResource(device, &(D3D12_HEAP_PROPERTIES){.Type = type}, 0, &desc, state, NULL,
                                             &IID_ID3D12Resource, (void **)&resource));
    return resource;
}

static ID3D12Resource *create_buffer(UINT size)
{
    const D3D12_RESOURCE_DESC desc = {D3D12_RESOURCE_DIMENSION_BUFFER, .Width = size, .Height = 1,
                                      .Layout = D3D12_TEXTURE_LAYOUT_ROW_MAJOR};

    return create_resource(D3D12_HEAP_TYPE_UPLOAD, desc, D3D12_RESOURCE_STATE_GENERIC_READ);
}

static void *map(ID3D12Resource *buffer)
{
    void *data;

    TRY(ID3D12Resource_Map(buffer, 0, NULL, &data));
    return data;
}

/* Creates a heap of one descriptor. */
static ID3D12DescriptorHeap *create_heap(D3D12_DESCRIPTOR_HEAP_TYPE type, D3D12_DESCRIPTOR_HEAP_FLAGS flags,
                                         D3D12_CPU_DESCRIPTOR_HANDLE *start)
{
    ID3D12DescriptorHeap *heap;

    TRY(ID3D12Device_CreateDescriptorHeap(device, (&(D3D12_DESCRIPTOR_HEAP_DESC){type, 1, flags, 0}),
                                          &IID_ID3D12DescriptorHeap, (void **)&heap));
    heap->lpVtbl->GetCPUDescriptorHandleForHeapStart(heap, start);
    return heap;
}

static D3D12_SHADER_BYTECODE bytes_of(ID3DBlob *blob)
{
    return (D3D12_SHADER_BYTECODE){ID3D10Blob_GetBufferPointer(blob), ID3D10Blob_GetBufferSize(blob)};
}

static ID3D12RootSignature *create_root_signature(void)
{
    const D3D12_DESCRIPTOR_RANGE checker = {D3D12_DESCRIPTOR_RANGE_TYPE_SRV, .NumDescriptors = 1};
    const D3D12_ROOT_PARAMETER parameters[] = {
        {D3D12_ROOT_PARAMETER_TYPE_32BIT_CONSTANTS, .Constants.Num32BitValues = sizeof(struct constants) / 4},
        {D3D12_ROOT_PARAMETER_TYPE_DESCRIPTOR_TABLE, .DescriptorTable = {1, &checker}},
    };
    const D3D12_STATIC_SAMPLER_DESC bilinear = {D3D12_FILTER_MIN_MAG_MIP_LINEAR, D3D12_TEXTURE_ADDRESS_MODE_CLAMP,
                                                D3D12_TEXTURE_ADDRESS_MODE_CLAMP, D3D12_TEXTURE_ADDRESS_MODE_CLAMP,
                                                .MaxLOD = D3D12_FLOAT32_MAX};
    const D3D12_ROOT_SIGNATURE_DESC desc = {ARRAYSIZE(parameters), parameters, 1, &bilinear,
                                            D3D12_ROOT_SIGNATURE_FLAG_ALLOW_INPUT_ASSEMBLER_INPUT_LAYOUT};
    ID3D12RootSignature *signature;
    ID3DBlob *blob;

    TRY(D3D12SerializeRootSignature(&desc, D3D_ROOT_SIGNATURE_VERSION_1_0, &blob, NULL));
    TRY(ID3D12Device_CreateRootSignature(device, 0, bytes_of(blob).pShaderBytecode, bytes_of(blob).BytecodeLength,
                                         &IID_ID3D12RootSignature, (void **)&signature));
    return signature;
}

static void set_pipeline(void)
{
    static const D3D12_INPUT_ELEMENT_DESC elements[] = {
        {"POSITION", .Format = DXGI_FORMAT_R32G32B32_FLOAT, .AlignedByteOffset = offsetof(struct vertex, position)},
        {"NORMAL", .Format = DXGI_FORMAT_R32G32B32_FLOAT, .AlignedByteOffset = offsetof(struct vertex, normal)},
        {"UV", .Format = DXGI_FORMAT_R32G32_FLOAT, .AlignedByteOffset = offsetof(struct vertex, uv)},
    };
    const D3D12_GRAPHICS_PIPELINE_STATE_DESC desc = {
        .pRootSignature = create_root_signature(),
        .VS = bytes_of(sample_compile("vertex", "vs_5_0")),
        .PS = bytes_of(sample_compile("pixel", "ps_5_0")),
        .BlendState.RenderTarget[0].RenderTargetWriteMask = D3D12_COLOR_WRITE_ENABLE_ALL,
        .SampleMask = UINT32_MAX,
        .RasterizerState = {D3D12_FILL_MODE_SOLID, D3D12_CULL_MODE_BACK, .DepthClipEnable = TRUE},
        .DepthStencilState = {TRUE, D3D12_DEPTH_WRITE_MASK_ALL, .DepthFunc = D3D12_COMPARISON_FUNC_LESS},
        .InputLayout = {elements, ARRAYSIZE(elements)},
        .PrimitiveTopologyType = D3D12_PRIMITIVE_TOPOLOGY_TYPE_TRIANGLE,
        .NumRenderTargets = 1,
        .RTVFormats = {DXGI_FORMAT_B8G8R8A8_UNORM},
        .DSVFormat = DXGI_FORMAT_D32_FLOAT,
        .SampleDesc.Count = 1,
    };
    ID3D12PipelineState *state;

    TRY(ID3D12Device_CreateGraphicsPipelineState(device, &desc, &IID_ID3D12PipelineState, (void **)&state));
    ID3D12GraphicsCommandList_SetPipelineState(list, state);
    ID3D12GraphicsCommandList_SetGraphicsRootSignature(list, desc.pRootSignature);
}

static void set_checker(void)
{
    const D3D12_RESOURCE_DESC desc = {D3D12_RESOURCE_DIMENSION_TEXTURE2D, .Width = CHECKER_SIZE, .Height = CHECKER_SIZE,
                                      .Format = DXGI_FORMAT_B8G8R8A8_UNORM};
    const D3D12_TEXTURE_COPY_LOCATION to = {
        .pResource = create_resource(D3D12_HEAP_TYPE_DEFAULT, desc, D3D12_RESOURCE_STATE_COPY_DEST)};
    const D3D12_TEXTURE_COPY_LOCATION from = {
        create_buffer(CHECKER_SIZE * CHECKER_SIZE * 4),
        D3D12_TEXTURE_COPY_TYPE_PLACED_FOOTPRINT,
        .PlacedFootprint.Footprint = {desc.Format, CHECKER_SIZE, CHECKER_SIZE, 1, CHECKER_SIZE * 4},
    };
    D3D12_CPU_DESCRIPTOR_HANDLE view;
    D3D12_GPU_DESCRIPTOR_HANDLE table;
    ID3D12DescriptorHeap *heap =
        create_heap(D3D12_DESCRIPTOR_HEAP_TYPE_CBV_SRV_UAV, D3D12_DESCRIPTOR_HEAP_FLAG_SHADER_VISIBLE, &view);

    sample_checker(map(from.pResource), CHECKER_SIZE * 4);
    ID3D12GraphicsCommandList_CopyTextureRegion(list, &to, 0, 0, 0, &from, NULL);
    transition(to.pResource, D3D12_RESOURCE_STATE_COPY_DEST, D3D12_RESOURCE_STATE_ALL_SHADER_RESOURCE);
    ID3D12Device_CreateShaderResourceView(device, to.pResource, NULL, view);
    heap->lpVtbl->GetGPUDescriptorHandleForHeapStart(heap, &table);
    ID3D12GraphicsCommandList_SetDescriptorHeaps(list, 1, &heap);
    ID3D12GraphicsCommandList_SetGraphicsRootDescriptorTable(list, 1, table);
}

static void set_cube(void)
{
    const UINT size = CUBE_VERTEX_COUNT * sizeof(struct vertex);
    ID3D12Resource *buffer = create_buffer(size);
    const D3D12_VERTEX_BUFFER_VIEW view = {ID3D12Resource_GetGPUVirtualAddress(buffer), size, sizeof(struct vertex)};

    sample_cube(map(buffer));
    ID3D12GraphicsCommandList_IASetVertexBuffers(list, 0, 1, &view);
    ID3D12GraphicsCommandList_IASetPrimitiveTopology(list, D3D_PRIMITIVE_TOPOLOGY_TRIANGLELIST);
}

static void draw(ID3D12Resource *back_buffer)
{
    const D3D12_RESOURCE_DESC desc = {D3D12_RESOURCE_DIMENSION_TEXTURE2D, .Width = WIDTH, .Height = HEIGHT,
                                      .Format = DXGI_FORMAT_D32_FLOAT,
                                      .Flags = D3D12_RESOURCE_FLAG_ALLOW_DEPTH_STENCIL};
    struct constants constants = sample_constants(0);
    D3D12_CPU_DESCRIPTOR_HANDLE target, depth;

    create_heap(D3D12_DESCRIPTOR_HEAP_TYPE_RTV, 0, &target);
    create_heap(D3D12_DESCRIPTOR_HEAP_TYPE_DSV, 0, &depth);
    ID3D12Device_CreateRenderTargetView(device, back_buffer, NULL, target);
    ID3D12Device_CreateDepthStencilView(
        device, create_resource(D3D12_HEAP_TYPE_DEFAULT, desc, D3D12_RESOURCE_STATE_DEPTH_WRITE), NULL, depth);
    set_pipeline();
    set_checker();
    set_cube();
    ID3D12GraphicsCommandList_OMSetRenderTargets(list, 1, &target, FALSE, &depth);
    ID3D12GraphicsCommandList_RSSetViewports(list, 1, (&(D3D12_VIEWPORT){0, 0, WIDTH, HEIGHT, 0, 1}));
    ID3D12GraphicsCommandList_RSSetScissorRects(list, 1, (&(D3D12_RECT){0, 0, WIDTH, HEIGHT}));
    ID3D12GraphicsCommandList_ClearRenderTargetView(list, target, constants.fog, 0, NULL);
    ID3D12GraphicsCommandList_ClearDepthStencilView(list, depth, D3D12_CLEAR_FLAG_DEPTH, 1, 0, 0, NULL);
    for (unsigned i = 0; i < CUBE_COUNT; i++) {
        constants = sample_constants(i);
        ID3D12GraphicsCommandList_SetGraphicsRoot32BitConstants(list, 0, sizeof(constants) / 4, &constants, 0);
        ID3D12GraphicsCommandList_DrawInstanced(list, CUBE_VERTEX_COUNT, 1, 0, 0);
    }
}

int main(void)
{
    const D3D12_COMMAND_LIST_TYPE direct = D3D12_COMMAND_LIST_TYPE_DIRECT;
    ID3D12CommandAllocator *allocator;
    ID3D12Resource *back_buffer;
    ID3D12Fence *fence;

    TRY(D3D12CreateDevice(NULL, D3D_FEATURE_LEVEL_11_0, &IID_ID3D12Device, (void **)&device));
    TRY(ID3D12Device_CreateCommandQueue(device, &(D3D12_COMMAND_QUEUE_DESC){.Type = direct}, &IID_ID3D12CommandQueue,
                                        (void **)&queue));
    TRY(ID3D12Device_CreateCommandAllocator(device, direct, &IID_ID3D12CommandAllocator, (void **)&allocator));
    TRY(ID3D12Device_CreateCommandList(device, 0, direct, allocator, NULL, &IID_ID3D12GraphicsCommandList,
                                       (void **)&list));
    TRY(ID3D12Device_CreateFence(device, 0, 0, &IID_ID3D12Fence, (void **)&fence));
    IDXGISwapChain1 *swap_chain = create_swap_chain();
    TRY(IDXGISwapChain1_GetBuffer(swap_chain, 0, &IID_ID3D12Resource, (void **)&back_buffer));

    transition(back_buffer, D3D12_RESOURCE_STATE_PRESENT, D3D12_RESOURCE_STATE_RENDER_TARGET);
    draw(back_buffer);
    transition(back_buffer, D3D12_RESOURCE_STATE_RENDER_TARGET, D3D12_RESOURCE_STATE_PRESENT);
    TRY(ID3D12GraphicsCommandList_Close(list));
    ID3D12CommandQueue_ExecuteCommandLists(queue, 1, (ID3D12CommandList **)&list);
    TRY(IDXGISwapChain1_Present(swap_chain, 1, 0));

    TRY(ID3D12CommandQueue_Signal(queue, fence, 1));
    TRY(ID3D12Fence_SetEventOnCompletion(fence, 1, NULL));
    return 0;
}
