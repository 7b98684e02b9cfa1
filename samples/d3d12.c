/* Direct3D 12: three panels, made by clears. */
#include "sample.h"

#include <unknwn.h>

#include <directx/d3d12.h>

#include <dxgi1_4.h>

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

static void draw(ID3D12Resource *back_buffer)
{
    static const float wall[] = {0.55f, 0.65f, 0.75f, 1};
    static const float panels[][4] = {{0.82f, 0.31f, 0.18f, 1}, {0.94f, 0.9f, 0.82f, 1}, {0.16f, 0.25f, 0.4f, 1}};
    const D3D12_DESCRIPTOR_HEAP_DESC desc = {D3D12_DESCRIPTOR_HEAP_TYPE_RTV, .NumDescriptors = 1};
    ID3D12DescriptorHeap *heap;
    D3D12_CPU_DESCRIPTOR_HANDLE target;

    TRY(ID3D12Device_CreateDescriptorHeap(device, &desc, &IID_ID3D12DescriptorHeap, (void **)&heap));
    heap->lpVtbl->GetCPUDescriptorHandleForHeapStart(heap, &target);
    ID3D12Device_CreateRenderTargetView(device, back_buffer, NULL, target);
    ID3D12GraphicsCommandList_ClearRenderTargetView(list, target, wall, 0, NULL);
    for (LONG i = 0; i < 3; i++)
        ID3D12GraphicsCommandList_ClearRenderTargetView(list, target, panels[i], 1,
                                                        (&(D3D12_RECT){60 + 180 * i, 80, 220 + 180 * i, 400}));
}

static ID3D12Resource *copy_for_reading(ID3D12Resource *back_buffer)
{
    const D3D12_RESOURCE_DESC desc = {
        D3D12_RESOURCE_DIMENSION_BUFFER,         0, WIDTH * HEIGHT * 4, 1, 1, 1, .SampleDesc.Count = 1,
        .Layout = D3D12_TEXTURE_LAYOUT_ROW_MAJOR};
    D3D12_TEXTURE_COPY_LOCATION from = {.pResource = back_buffer},
                                to = {
                                    .Type = D3D12_TEXTURE_COPY_TYPE_PLACED_FOOTPRINT,
                                    .PlacedFootprint.Footprint = {DXGI_FORMAT_B8G8R8A8_UNORM, WIDTH, HEIGHT, 1,
                                                                  WIDTH * 4},
                                };

    TRY(ID3D12Device_CreateCommittedResource(device, &(D3D12_HEAP_PROPERTIES){.Type = D3D12_HEAP_TYPE_READBACK}, 0,
                                             &desc, D3D12_RESOURCE_STATE_COPY_DEST, NULL, &IID_ID3D12Resource,
                                             (void **)&to.pResource));
    ID3D12GraphicsCommandList_CopyTextureRegion(list, &to, 0, 0, 0, &from, NULL);
    return to.pResource;
}

int main(void)
{
    const D3D12_COMMAND_LIST_TYPE direct = D3D12_COMMAND_LIST_TYPE_DIRECT;
    ID3D12CommandAllocator *allocator;
    ID3D12Resource *back_buffer;
    ID3D12Fence *fence;
    void *frame;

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
    transition(back_buffer, D3D12_RESOURCE_STATE_RENDER_TARGET, D3D12_RESOURCE_STATE_COPY_SOURCE);
    ID3D12Resource *copy = copy_for_reading(back_buffer);
    transition(back_buffer, D3D12_RESOURCE_STATE_COPY_SOURCE, D3D12_RESOURCE_STATE_PRESENT);
    TRY(ID3D12GraphicsCommandList_Close(list));
    ID3D12CommandQueue_ExecuteCommandLists(queue, 1, (ID3D12CommandList **)&list);
    TRY(IDXGISwapChain1_Present(swap_chain, 1, 0));

    TRY(ID3D12CommandQueue_Signal(queue, fence, 1));
    TRY(ID3D12Fence_SetEventOnCompletion(fence, 1, NULL));
    TRY(ID3D12Resource_Map(copy, 0, NULL, &frame));
    sample_save("d3d12.png", frame, WIDTH * 4);
    return 0;
}
