/* Command allocators and command lists. A list records straight into Vulkan, through an encoder of its own. */
#pragma once

#include "d3d12/resource/resource.h"
#include "gpu/encode/encoder.h"

struct d3d12_allocator {
    struct com_object com;
    D3D12_COMMAND_LIST_TYPE type;
    struct gpu_device *gpu;
    struct gpu_commands *commands;
    bool is_recording;
    atomic_uint executions; /* of its lists, that the GPU has not finished */
};

struct d3d12_list {
    struct com_object com;
    D3D12_COMMAND_LIST_TYPE type;
    struct d3d12_allocator *allocator; /* held */
    bool is_open;
    HRESULT result;                             /* of the first bad command, for Close */
    const struct d3d12_resource *copied_to[32]; /* since the last barrier */
    uint32_t copy_count;
    struct gpu_encoder encoder;
};

/* The least that a list must be able to do for a command. */
enum command_class { COPY_COMMAND, COMPUTE_COMMAND, GRAPHICS_COMMAND };

/* list.c */

HRESULT STDMETHODCALLTYPE d3d12_CreateCommandAllocator(struct d3d12_device *device, D3D12_COMMAND_LIST_TYPE type,
                                                       REFIID id, void **out);
HRESULT STDMETHODCALLTYPE d3d12_CreateCommandList(struct d3d12_device *device, UINT nodes, D3D12_COMMAND_LIST_TYPE type,
                                                  struct d3d12_allocator *allocator, ID3D12PipelineState *state,
                                                  REFIID id, void **out);
HRESULT STDMETHODCALLTYPE d3d12_CreateCommandList1(struct d3d12_device *device, UINT nodes,
                                                   D3D12_COMMAND_LIST_TYPE type, D3D12_COMMAND_LIST_FLAGS flags,
                                                   REFIID id, void **out);
bool d3d12_is_queue_type(D3D12_COMMAND_LIST_TYPE type);
/* Starts a command. If this is false, the command has been reported and must not be recorded. */
bool d3d12_list_takes(struct d3d12_list *list, enum command_class class);
/* A bad command makes Close fail, as on Windows. */
void d3d12_list_fail(struct d3d12_list *list, HRESULT result);

#define fail_command(list, name) d3d12_list_fail(list, reject(d3d12_device_of(&(list)->com), name))

/* transfers.c */

void STDMETHODCALLTYPE d3d12_CopyBufferRegion(struct d3d12_list *list, struct d3d12_resource *to, UINT64 to_offset,
                                              struct d3d12_resource *from, UINT64 from_offset, UINT64 size);
void STDMETHODCALLTYPE d3d12_CopyTextureRegion(struct d3d12_list *list, const D3D12_TEXTURE_COPY_LOCATION *to, UINT x,
                                               UINT y, UINT z, const D3D12_TEXTURE_COPY_LOCATION *from,
                                               const D3D12_BOX *box);
void STDMETHODCALLTYPE d3d12_CopyResource(struct d3d12_list *list, struct d3d12_resource *to,
                                          struct d3d12_resource *from);
void STDMETHODCALLTYPE d3d12_ResolveSubresource(struct d3d12_list *list, struct d3d12_resource *to, UINT to_index,
                                                struct d3d12_resource *from, UINT from_index, DXGI_FORMAT format);
void STDMETHODCALLTYPE d3d12_ClearRenderTargetView(struct d3d12_list *list, D3D12_CPU_DESCRIPTOR_HANDLE view,
                                                   const FLOAT colour[4], UINT count, const D3D12_RECT *rects);
void STDMETHODCALLTYPE d3d12_ClearDepthStencilView(struct d3d12_list *list, D3D12_CPU_DESCRIPTOR_HANDLE view,
                                                   D3D12_CLEAR_FLAGS flags, FLOAT depth, UINT8 stencil, UINT count,
                                                   const D3D12_RECT *rects);
