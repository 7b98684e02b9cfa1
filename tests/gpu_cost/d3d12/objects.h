/* What a frame's Direct3D 12 back end creates before it plays. */
#pragma once

#include "gpu_cost/frame.h"

#include <d3d12.h>
#include <dxgi1_4.h>

/* A pass has one descriptor table: its inputs, its vertex shader's input, and its outputs. */
enum { FIRST_OUTPUT = MAX_INPUTS + 1, TABLE_SIZE = FIRST_OUTPUT + MAX_OUTPUTS };
enum { ROOT_TABLE, ROOT_CONSTANTS };
enum { BACK_BUFFER_COUNT = 2, UPLOAD_BYTES = 8 << 20 };
enum heap { TABLE_HEAP, CLEAR_HEAP, RTV_HEAP, DSV_HEAP, HEAP_COUNT };

extern struct objects {
    ID3D12Device *device;
    IDXGISwapChain3 *swap_chain;
    ID3D12CommandQueue *queues[QUEUE_COUNT];
    ID3D12DescriptorHeap *heaps[HEAP_COUNT];
    ID3D12QueryHeap *occlusion_queries, *timestamps;
    ID3D12CommandSignature *draw_signature, *dispatch_signature;
    ID3D12RootSignature *root;
    ID3D12PipelineState *pipelines[MAX_PASSES];
    ID3D12Resource *resources[MAX_RESOURCES], *upload, *query_results;
} d3d12;

void create_objects(HWND window);
/* Makes BACK_BUFFER and its view those of the swap chain's current buffer. */
void take_back_buffer(void);
D3D12_COMMAND_LIST_TYPE list_type(enum queue queue);
/* RTVs and the UAVs for clears are at their resource's index. DSVs are at twice that, and read-only ones follow. */
D3D12_CPU_DESCRIPTOR_HANDLE cpu_handle(enum heap heap, unsigned index);
D3D12_GPU_DESCRIPTOR_HANDLE gpu_handle(unsigned index);

static inline bool is_in_upload_heap(unsigned resource)
{
    return is_buffer(resource) && frame->resources[resource].uses & (DYNAMIC | REPLACED);
}
