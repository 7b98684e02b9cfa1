/* Command allocators and command lists. A list records straight into Vulkan, through an encoder of its own. */
#pragma once

#include "d3d12/pipeline/state.h"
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

/* The least that a list must be able to do for a command. */
enum command_class { NO_COMMAND, COPY_COMMAND, COMPUTE_COMMAND, GRAPHICS_COMMAND };

enum { KNOWN_BUFFERS = 8 };

struct root_arguments {
    const struct d3d12_root_signature *signature;
    uint32_t first_changed, end_changed;
    bool needs_all;
    uint32_t words[ROOT_WORD_LIMIT];
};

struct d3d12_list {
    struct com_object com;
    D3D12_COMMAND_LIST_TYPE type;
    struct d3d12_allocator *allocator; /* held */
    bool is_open;
    enum command_class takes; /* nothing while it is closed, and nothing for a bundle, which only keeps commands */
    HRESULT result;           /* of the first bad command, for Close */
    const struct d3d12_resource *copied_to[32]; /* since the last barrier */
    uint32_t copy_count;
    VECTOR(struct command) commands; /* a bundle's */
    VECTOR(struct gpu_query_output) begun_queries, ended_queries;
    size_t written_queries;

    const struct d3d12_pipeline_state *pipeline;
    struct root_arguments roots[2]; /* by VkPipelineBindPoint */
    VkDeviceAddress side_table;
    uint32_t samples;
    struct gpu_stream_target streams[GPU_STREAMS];
    struct known_buffer {
        struct gpu_slice slice;
        uint64_t size;
    } known_buffers[KNOWN_BUFFERS]; /* the Vulkan buffers that addresses have lain in */
    uint32_t next_known_buffer;
    struct gpu_encoder encoder;
};

/* list.c */

HRESULT STDMETHODCALLTYPE d3d12_CreateCommandAllocator(struct d3d12_device *device, D3D12_COMMAND_LIST_TYPE type,
                                                       REFIID id, void **out);
HRESULT STDMETHODCALLTYPE d3d12_CreateCommandList(struct d3d12_device *device, UINT nodes, D3D12_COMMAND_LIST_TYPE type,
                                                  struct d3d12_allocator *allocator, struct d3d12_pipeline_state *state,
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
struct gpu_encoder *d3d12_begin_copy(struct d3d12_list *list, const struct d3d12_resource *to);

/* bindings.c */

struct d3d12_descriptor_heap;

/* Where an address lies, with `size` cut to what is there. The buffer is null for an address that is none. */
struct gpu_slice d3d12_list_find(struct d3d12_list *list, D3D12_GPU_VIRTUAL_ADDRESS address, uint64_t *size);
void STDMETHODCALLTYPE d3d12_SetPipelineState(struct d3d12_list *list, struct d3d12_pipeline_state *state);
void STDMETHODCALLTYPE d3d12_IASetPrimitiveTopology(struct d3d12_list *list, D3D12_PRIMITIVE_TOPOLOGY topology);
void STDMETHODCALLTYPE d3d12_IASetVertexBuffers(struct d3d12_list *list, UINT first, UINT count,
                                                const D3D12_VERTEX_BUFFER_VIEW *views);
void STDMETHODCALLTYPE d3d12_IASetIndexBuffer(struct d3d12_list *list, const D3D12_INDEX_BUFFER_VIEW *given);
void STDMETHODCALLTYPE d3d12_OMSetBlendFactor(struct d3d12_list *list, const FLOAT factor[4]);
void STDMETHODCALLTYPE d3d12_OMSetStencilRef(struct d3d12_list *list, UINT reference);
void STDMETHODCALLTYPE d3d12_OMSetDepthBounds(struct d3d12_list *list, FLOAT low, FLOAT high);
void STDMETHODCALLTYPE d3d12_SetDescriptorHeaps(struct d3d12_list *list, UINT count,
                                                struct d3d12_descriptor_heap *const *heaps);
void STDMETHODCALLTYPE d3d12_SetGraphicsRootSignature(struct d3d12_list *list, struct d3d12_root_signature *signature);
void STDMETHODCALLTYPE d3d12_SetGraphicsRootDescriptorTable(struct d3d12_list *list, UINT index,
                                                            D3D12_GPU_DESCRIPTOR_HANDLE table);
void STDMETHODCALLTYPE d3d12_SetGraphicsRoot32BitConstant(struct d3d12_list *list, UINT index, UINT value, UINT first);
void STDMETHODCALLTYPE d3d12_SetGraphicsRoot32BitConstants(struct d3d12_list *list, UINT index, UINT count,
                                                           const void *values, UINT first);
void STDMETHODCALLTYPE d3d12_SetGraphicsRootView(struct d3d12_list *list, UINT index,
                                                 D3D12_GPU_VIRTUAL_ADDRESS address);
void STDMETHODCALLTYPE d3d12_SetComputeRootSignature(struct d3d12_list *list, struct d3d12_root_signature *signature);
void STDMETHODCALLTYPE d3d12_SetComputeRootDescriptorTable(struct d3d12_list *list, UINT index,
                                                           D3D12_GPU_DESCRIPTOR_HANDLE table);
void STDMETHODCALLTYPE d3d12_SetComputeRoot32BitConstant(struct d3d12_list *list, UINT index, UINT value, UINT first);
void STDMETHODCALLTYPE d3d12_SetComputeRoot32BitConstants(struct d3d12_list *list, UINT index, UINT count,
                                                          const void *values, UINT first);
void STDMETHODCALLTYPE d3d12_SetComputeRootView(struct d3d12_list *list, UINT index, D3D12_GPU_VIRTUAL_ADDRESS address);

/* bundle.c */

void STDMETHODCALLTYPE d3d12_ExecuteBundle(struct d3d12_list *list, struct d3d12_list *bundle);

/* draws.c */

struct d3d12_command_signature;

void STDMETHODCALLTYPE d3d12_DrawInstanced(struct d3d12_list *list, UINT count, UINT instances, UINT first,
                                           UINT first_instance);
void STDMETHODCALLTYPE d3d12_DrawIndexedInstanced(struct d3d12_list *list, UINT count, UINT instances, UINT first,
                                                  INT base, UINT first_instance);
void STDMETHODCALLTYPE d3d12_Dispatch(struct d3d12_list *list, UINT x, UINT y, UINT z);
HRESULT STDMETHODCALLTYPE d3d12_CreateCommandSignature(struct d3d12_device *device,
                                                       const D3D12_COMMAND_SIGNATURE_DESC *desc,
                                                       struct d3d12_root_signature *root, REFIID id, void **out);
void STDMETHODCALLTYPE d3d12_ExecuteIndirect(struct d3d12_list *list, struct d3d12_command_signature *signature,
                                             UINT most, struct d3d12_resource *arguments, UINT64 offset,
                                             struct d3d12_resource *count, UINT64 count_offset);

/* outputs.c */

void STDMETHODCALLTYPE d3d12_RSSetViewports(struct d3d12_list *list, UINT count, const D3D12_VIEWPORT *viewports);
void STDMETHODCALLTYPE d3d12_RSSetScissorRects(struct d3d12_list *list, UINT count, const D3D12_RECT *rects);
void STDMETHODCALLTYPE d3d12_OMSetRenderTargets(struct d3d12_list *list, UINT count,
                                                const D3D12_CPU_DESCRIPTOR_HANDLE *colours, BOOL is_range,
                                                const D3D12_CPU_DESCRIPTOR_HANDLE *depth);
void STDMETHODCALLTYPE d3d12_SOSetTargets(struct d3d12_list *list, UINT first, UINT count,
                                          const D3D12_STREAM_OUTPUT_BUFFER_VIEW *views);
void STDMETHODCALLTYPE d3d12_ClearRenderTargetView(struct d3d12_list *list, D3D12_CPU_DESCRIPTOR_HANDLE view,
                                                   const FLOAT colour[4], UINT count, const D3D12_RECT *rects);
void STDMETHODCALLTYPE d3d12_ClearDepthStencilView(struct d3d12_list *list, D3D12_CPU_DESCRIPTOR_HANDLE view,
                                                   D3D12_CLEAR_FLAGS flags, FLOAT depth, UINT8 stencil, UINT count,
                                                   const D3D12_RECT *rects);
void STDMETHODCALLTYPE d3d12_ClearUnorderedAccessViewUint(struct d3d12_list *list, D3D12_GPU_DESCRIPTOR_HANDLE visible,
                                                          D3D12_CPU_DESCRIPTOR_HANDLE view,
                                                          struct d3d12_resource *resource, const UINT values[4],
                                                          UINT count, const D3D12_RECT *rects);
void STDMETHODCALLTYPE d3d12_ClearUnorderedAccessViewFloat(struct d3d12_list *list, D3D12_GPU_DESCRIPTOR_HANDLE visible,
                                                           D3D12_CPU_DESCRIPTOR_HANDLE view,
                                                           struct d3d12_resource *resource, const FLOAT values[4],
                                                           UINT count, const D3D12_RECT *rects);

/* queries.c */

struct d3d12_query_heap;

void d3d12_finish_queries(struct d3d12_list *list);
HRESULT STDMETHODCALLTYPE d3d12_CreateQueryHeap(struct d3d12_device *device, const D3D12_QUERY_HEAP_DESC *desc,
                                                REFIID id, void **out);
void STDMETHODCALLTYPE d3d12_BeginQuery(struct d3d12_list *list, struct d3d12_query_heap *heap, D3D12_QUERY_TYPE type,
                                        UINT index);
void STDMETHODCALLTYPE d3d12_EndQuery(struct d3d12_list *list, struct d3d12_query_heap *heap, D3D12_QUERY_TYPE type,
                                      UINT index);
void STDMETHODCALLTYPE d3d12_ResolveQueryData(struct d3d12_list *list, struct d3d12_query_heap *heap,
                                              D3D12_QUERY_TYPE type, UINT first, UINT count, struct d3d12_resource *to,
                                              UINT64 offset);
void STDMETHODCALLTYPE d3d12_SetPredication(struct d3d12_list *list, struct d3d12_resource *buffer, UINT64 offset,
                                            D3D12_PREDICATION_OP skip_when);
