/* Command lists. Each records straight into a Vulkan command buffer, through its own encoder. */
#pragma once

#include "d3d12/command/allocator.h"
#include "d3d12/pipeline/state.h"
#include "d3d12/resource/resource.h"
#include "gpu/encode/barriers.h"

/* The kind of list that a command needs. Each kind also accepts the commands of those before it. */
enum command_class { NO_COMMAND, COPY_COMMAND, COMPUTE_COMMAND, GRAPHICS_COMMAND };

enum { BUFFER_CACHE_SIZE = 8 };

struct d3d12_resolve {
    struct d3d12_resource *to, *from;
    D3D12_RENDER_PASS_ENDING_ACCESS_RESOLVE_SUBRESOURCE_PARAMETERS where;
    DXGI_FORMAT format;
    D3D12_RESOLVE_MODE mode;
};

struct root_arguments {
    const struct d3d12_root_signature *signature;
    uint32_t first_dirty, end_dirty;
    bool is_all_dirty;
    uint32_t words[ROOT_WORD_LIMIT];
};

/* The bindings of a list that its encoder does not hold, as plain data that can be copied. */
struct d3d12_list_state {
    const struct d3d12_pipeline_state *pipeline;
    struct root_arguments roots[2]; /* by VkPipelineBindPoint */
    VkDeviceAddress side_table;
    uint32_t samples;
    uint32_t view_mask, views_left; /* the lowest bit of `views_left` is the view that is being drawn */
    struct gpu_so_target streams[GPU_STREAMS];
    struct cached_buffer {
        struct gpu_slice slice;
        uint64_t size;
    } buffer_cache[BUFFER_CACHE_SIZE]; /* the VkBuffers of recently used addresses */
    uint32_t next_cached_buffer;
};

struct d3d12_list {
    struct com_object com;
    D3D12_COMMAND_LIST_TYPE type;
    struct d3d12_allocator *allocator; /* has an internal reference */
    bool is_open;
    enum command_class accepted_class; /* NO_COMMAND while closed, and for a bundle, which only stores commands */
    HRESULT result;                    /* the first error, which Close returns */
    struct d3d12_recording *recording; /* set by Close; valid until the allocator is reset */
    uint64_t allocator_resets;
    VECTOR(struct d3d12_segment) segments;
    struct gpu_predicate predicate; /* of the segment that is being recorded */
    struct {
        bool is_open, is_suspended;
        struct gpu_render_targets targets;
        VECTOR(struct d3d12_resolve) resolves;
    } pass;
    VECTOR(struct command) commands; /* a bundle's */
    VECTOR(struct d3d12_query_step) begun_queries, query_steps;

    struct d3d12_list_state state;
    struct gpu_encoder encoder;
};

/* list.c */

HRESULT STDMETHODCALLTYPE d3d12_CreateCommandList(struct d3d12_device *device, UINT nodes, D3D12_COMMAND_LIST_TYPE type,
                                                  struct d3d12_allocator *allocator, struct d3d12_pipeline_state *state,
                                                  REFIID id, void **out);
HRESULT STDMETHODCALLTYPE d3d12_CreateCommandList1(struct d3d12_device *device, UINT nodes,
                                                   D3D12_COMMAND_LIST_TYPE type, D3D12_COMMAND_LIST_FLAGS flags,
                                                   REFIID id, void **out);
/* Call it at the start of a command. If it returns false, the error has been reported and nothing must be recorded. */
bool d3d12_list_accepts(struct d3d12_list *list, enum command_class class);
/* d3d12_list_accepts() for a command that is not allowed inside a render pass. */
bool d3d12_list_accepts_outside_pass(struct d3d12_list *list, enum command_class class);
/* Ends the current segment, with the predicate and the replay of `segment`. Predication is off afterwards. */
void d3d12_list_end_segment(struct d3d12_list *list, struct d3d12_segment segment);
/* Moves the rest of the list to a more capable VkQueue, unless its present one can do what `needed` can. False: memory
 * ran out, which has been reported, and the command must be dropped. */
bool d3d12_list_require_queue(struct d3d12_list *list, enum gpu_queue_kind needed);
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
void STDMETHODCALLTYPE d3d12_AtomicCopyBufferUINT(struct d3d12_list *list, struct d3d12_resource *to, UINT64 to_offset,
                                                  struct d3d12_resource *from, UINT64 from_offset, UINT count,
                                                  const void *dependencies, const void *ranges);
void STDMETHODCALLTYPE d3d12_AtomicCopyBufferUINT64(struct d3d12_list *list, struct d3d12_resource *to,
                                                    UINT64 to_offset, struct d3d12_resource *from, UINT64 from_offset,
                                                    UINT count, const void *dependencies, const void *ranges);
void STDMETHODCALLTYPE d3d12_WriteBufferImmediate(struct d3d12_list *list, UINT count,
                                                  const D3D12_WRITEBUFFERIMMEDIATE_PARAMETER *writes,
                                                  const D3D12_WRITEBUFFERIMMEDIATE_MODE *modes);

/* resolves.c */

void d3d12_resolve(struct d3d12_list *list, const struct d3d12_resolve *resolve);
void STDMETHODCALLTYPE d3d12_ResolveSubresource(struct d3d12_list *list, struct d3d12_resource *to, UINT to_index,
                                                struct d3d12_resource *from, UINT from_index, DXGI_FORMAT format);
void STDMETHODCALLTYPE d3d12_ResolveSubresourceRegion(struct d3d12_list *list, struct d3d12_resource *to, UINT to_index,
                                                      UINT x, UINT y, struct d3d12_resource *from, UINT from_index,
                                                      const D3D12_RECT *rect, DXGI_FORMAT format,
                                                      D3D12_RESOLVE_MODE mode);

/* barriers.c */

void STDMETHODCALLTYPE d3d12_ResourceBarrier(struct d3d12_list *list, UINT count,
                                             const D3D12_RESOURCE_BARRIER *barriers);
void STDMETHODCALLTYPE d3d12_Barrier(struct d3d12_list *list, UINT32 count, const D3D12_BARRIER_GROUP *groups);
void STDMETHODCALLTYPE d3d12_DiscardResource(struct d3d12_list *list, struct d3d12_resource *resource,
                                             const D3D12_DISCARD_REGION *region);

/* passes.c */

void STDMETHODCALLTYPE d3d12_BeginRenderPass(struct d3d12_list *list, UINT count,
                                             const D3D12_RENDER_PASS_RENDER_TARGET_DESC *colours,
                                             const D3D12_RENDER_PASS_DEPTH_STENCIL_DESC *depth,
                                             D3D12_RENDER_PASS_FLAGS flags);
void STDMETHODCALLTYPE d3d12_EndRenderPass(struct d3d12_list *list);

/* markers.c */

void STDMETHODCALLTYPE d3d12_SetMarker(struct d3d12_list *list, UINT encoding, const void *data, UINT size);
void STDMETHODCALLTYPE d3d12_BeginEvent(struct d3d12_list *list, UINT encoding, const void *data, UINT size);
void STDMETHODCALLTYPE d3d12_EndEvent(struct d3d12_list *list);

/* bindings.c */

struct d3d12_descriptor_heap;

/*
 * Finds the VkBuffer and offset of an address, and clamps `size` to that buffer. The buffer is null for a bad address.
 */
struct gpu_slice d3d12_list_find_buffer(struct d3d12_list *list, D3D12_GPU_VIRTUAL_ADDRESS address, uint64_t *size);
void STDMETHODCALLTYPE d3d12_SetPipelineState(struct d3d12_list *list, struct d3d12_pipeline_state *state);
void STDMETHODCALLTYPE d3d12_IASetPrimitiveTopology(struct d3d12_list *list, D3D12_PRIMITIVE_TOPOLOGY topology);
void STDMETHODCALLTYPE d3d12_IASetVertexBuffers(struct d3d12_list *list, UINT first, UINT count,
                                                const D3D12_VERTEX_BUFFER_VIEW *views);
void STDMETHODCALLTYPE d3d12_IASetIndexBuffer(struct d3d12_list *list, const D3D12_INDEX_BUFFER_VIEW *given);
void STDMETHODCALLTYPE d3d12_OMSetBlendFactor(struct d3d12_list *list, const FLOAT factor[4]);
void STDMETHODCALLTYPE d3d12_OMSetStencilRef(struct d3d12_list *list, UINT reference);
void STDMETHODCALLTYPE d3d12_OMSetFrontAndBackStencilRef(struct d3d12_list *list, UINT front, UINT back);
void STDMETHODCALLTYPE d3d12_RSSetDepthBias(struct d3d12_list *list, FLOAT bias, FLOAT clamp, FLOAT slope);
void STDMETHODCALLTYPE d3d12_IASetIndexBufferStripCutValue(struct d3d12_list *list,
                                                           D3D12_INDEX_BUFFER_STRIP_CUT_VALUE cut);
void STDMETHODCALLTYPE d3d12_OMSetDepthBounds(struct d3d12_list *list, FLOAT low, FLOAT high);
void STDMETHODCALLTYPE d3d12_SetDescriptorHeaps(struct d3d12_list *list, UINT count,
                                                struct d3d12_descriptor_heap *const *heaps);

/* root_arguments.c */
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

/*
 * These bracket draws or dispatches that the caller encodes. If a begin returns false, drop the work and skip the end.
 */
bool d3d12_begin_draws(struct d3d12_list *list);
bool d3d12_end_draws(struct d3d12_list *list); /* true: encode the draws again, for the next view instance */
bool d3d12_begin_dispatches(struct d3d12_list *list);
void STDMETHODCALLTYPE d3d12_SetViewInstanceMask(struct d3d12_list *list, UINT mask);
void STDMETHODCALLTYPE d3d12_DrawInstanced(struct d3d12_list *list, UINT count, UINT instances, UINT first,
                                           UINT first_instance);
void STDMETHODCALLTYPE d3d12_DrawIndexedInstanced(struct d3d12_list *list, UINT count, UINT instances, UINT first,
                                                  INT base, UINT first_instance);
void STDMETHODCALLTYPE d3d12_Dispatch(struct d3d12_list *list, UINT x, UINT y, UINT z);

/* signature.c and indirect.c */

struct d3d12_command_signature;

HRESULT STDMETHODCALLTYPE d3d12_CreateCommandSignature(struct d3d12_device *device,
                                                       const D3D12_COMMAND_SIGNATURE_DESC *desc,
                                                       struct d3d12_root_signature *root, REFIID id, void **out);
void STDMETHODCALLTYPE d3d12_ExecuteIndirect(struct d3d12_list *list, struct d3d12_command_signature *signature,
                                             UINT max_count, struct d3d12_resource *arguments, UINT64 offset,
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
