#include "d3d12/command/list.h"

#include "d3d12/command/bundle.h"
#include "d3d12/missing.h"
#include "d3d12/resource/tiles.h"
#include "gpu/encode/predicate.h"

#include <string.h>

void d3d12_list_fail(struct d3d12_list *list, HRESULT result)
{
    if (SUCCEEDED(list->result) && list->is_open)
        list->result = result;
}

bool d3d12_list_accepts(struct d3d12_list *list, enum command_class class)
{
    if (list->accepted_class < class)
        fail_command(list, list->is_open ? COMMAND_NOT_FOR_TYPE : LIST_IS_CLOSED);
    return list->accepted_class >= class;
}

bool d3d12_list_accepts_outside_pass(struct d3d12_list *list, enum command_class class)
{
    if (list->pass.is_open)
        fail_command(list, COMMAND_NOT_FOR_PASS);
    return !list->pass.is_open && d3d12_list_accepts(list, class);
}

static void add_segment(struct d3d12_list *list, struct d3d12_segment segment)
{
    if (!segment.commands || !vector_push(&list->segments, segment))
        fail_command(list, OUT_OF_MEMORY);
}

/* A queue places its barriers on its own VkQueue only, so commands for another need their own. */
static void close_moved_segment(struct d3d12_list *list)
{
    if (list->allocator && list->encoder.commands->queue_kind != list->allocator->queue_kind)
        gpu_encoder_global_barrier(&list->encoder, GPU_SCOPE_ALL, gpu_scope_union(GPU_SCOPE_ALL, GPU_SCOPE_HOST));
}

void d3d12_list_end_segment(struct d3d12_list *list, struct d3d12_segment segment)
{
    close_moved_segment(list);
    segment.queue_kind = list->encoder.commands->queue_kind;
    segment.commands = gpu_encoder_split(&list->encoder);
    add_segment(list, segment);
}

/* It does not move back, since each move costs a submission and a semaphore. */
bool d3d12_list_require_queue(struct d3d12_list *list, enum gpu_queue_kind needed)
{
    struct gpu_encoder *encoder = &list->encoder;
    enum gpu_queue_kind present = encoder->commands->queue_kind;

    if (present <= needed)
        return true;

    struct gpu_predicate predicate = *gpu_encoder_predicate(encoder);
    struct gpu_commands *commands = d3d12_allocator_commands(list->allocator, needed);
    close_moved_segment(list);
    VkCommandBuffer ended = commands ? gpu_encoder_move(encoder, commands) : VK_NULL_HANDLE;
    add_segment(list, (struct d3d12_segment){.commands = ended, .queue_kind = present});
    if (ended)
        gpu_encoder_resume_predicate(encoder, predicate);
    return ended;
}

/* Copies what the list has recorded to its allocator. NULL: out of memory. */
static struct d3d12_recording *keep_recording(struct d3d12_list *list)
{
    struct d3d12_allocator *allocator = list->allocator;
    size_t size = list->segments.count * sizeof(*list->segments.items);
    size_t steps_size = list->query_steps.count * sizeof(*list->query_steps.items);
    struct d3d12_recording *recording = d3d12_allocator_keep(allocator, memory_zeroed(sizeof(*recording) + size));

    if (!recording || !size)
        return NULL;
    recording->segment_count = list->segments.count;
    memcpy(recording->segments, list->segments.items, size);
    recording->accesses = d3d12_allocator_keep(allocator, gpu_sync_summarise(list->encoder.sync));
    recording->query_step_count = list->query_steps.count;
    if (steps_size)
        recording->query_steps = d3d12_allocator_keep(allocator, memory_copy_of(list->query_steps.items, steps_size));
    return recording->accesses && (recording->query_steps || !steps_size) ? recording : NULL;
}

static void finish_recording(struct d3d12_list *list)
{
    if (list->pass.is_open)
        fail_command(list, PASS_NOT_ENDED);
    d3d12_finish_queries(list);
    close_moved_segment(list);
    add_segment(list, (struct d3d12_segment){.commands = gpu_encoder_end(&list->encoder),
                                             .queue_kind = list->encoder.commands->queue_kind});
    list->recording = keep_recording(list);
    if (!list->recording)
        fail_command(list, OUT_OF_MEMORY);
}

static void leave_allocator(struct d3d12_list *list)
{
    if (list->is_open)
        list->allocator->is_recording = false;
    if (list->allocator)
        com_release_internal(&list->allocator->com);
    list->allocator = NULL;
}

static void destroy_list(struct com_object *object)
{
    struct d3d12_list *list = (struct d3d12_list *)object;

    if (list->accepted_class)
        d3d12_finish_queries(list);
    gpu_encoder_finish(&list->encoder);
    leave_allocator(list);
    d3d12_bundle_clear(list);
    vector_free(&list->segments);
    vector_free(&list->pass.resolves);
    vector_free(&list->begun_queries);
    vector_free(&list->query_steps);
    memory_free(list);
}

static void STDMETHODCALLTYPE list_ClearState(struct d3d12_list *list, struct d3d12_pipeline_state *state)
{
    if (!d3d12_list_accepts_outside_pass(list, COPY_COMMAND))
        return;
    gpu_encoder_reset_state(&list->encoder);
    gpu_encoder_set_predicate(&list->encoder, NULL, false);
    gpu_set_heap(&list->encoder.state, d3d12_device_of(&list->com)->samplers.fallback_heap);
    list->state = (struct d3d12_list_state){.side_table = gpu_zeros_address(list->encoder.device)};
    if (state)
        d3d12_SetPipelineState(list, state);
}

static D3D12_COMMAND_LIST_TYPE STDMETHODCALLTYPE list_GetType(struct d3d12_list *list)
{
    return list->type;
}

static HRESULT STDMETHODCALLTYPE list_Close(struct d3d12_list *list)
{
    if (!list->is_open)
        return reject(d3d12_device_of(&list->com), LIST_IS_CLOSED);
    if (list->accepted_class)
        finish_recording(list);
    list->accepted_class = NO_COMMAND;
    list->is_open = list->allocator->is_recording = false;
    return list->result;
}

static HRESULT STDMETHODCALLTYPE list_Reset(struct d3d12_list *list, struct d3d12_allocator *allocator,
                                            struct d3d12_pipeline_state *state)
{
    struct d3d12_device *device = d3d12_device_of(&list->com);

    static const enum command_class classes[] = {
        [D3D12_COMMAND_LIST_TYPE_DIRECT] = GRAPHICS_COMMAND,
        [D3D12_COMMAND_LIST_TYPE_BUNDLE] = NO_COMMAND,
        [D3D12_COMMAND_LIST_TYPE_COMPUTE] = COMPUTE_COMMAND,
        [D3D12_COMMAND_LIST_TYPE_COPY] = COPY_COMMAND,
    };

    if (list->is_open)
        return reject(device, LIST_IS_OPEN);
    if (!allocator || allocator->type != list->type || allocator->is_recording)
        return reject(device, ALLOCATOR_UNSUITABLE);
    if (classes[list->type] && !gpu_encoder_begin(&list->encoder, allocator->commands[allocator->queue_kind], 0))
        return reject(device, OUT_OF_MEMORY);
    com_add_ref_internal(&allocator->com);
    leave_allocator(list);
    list->allocator = allocator;
    list->is_open = allocator->is_recording = true;
    list->allocator_resets = allocator->resets;
    list->recording = NULL;
    list->segments.count = list->query_steps.count = 0;
    list->pass.is_open = list->pass.is_suspended = false;
    list->result = S_OK;
    list->accepted_class = classes[list->type];
    d3d12_bundle_clear(list);
    if (list->accepted_class)
        list_ClearState(list, state);
    else if (state)
        d3d12_SetPipelineState(list, state);
    return S_OK;
}

static const ID3D12GraphicsCommandList9Vtbl list_vtable = {
    D3D12_CHILD_METHODS,
    .GetType = COM_METHOD(list_GetType),
    .Close = COM_METHOD(list_Close),
    .Reset = COM_METHOD(list_Reset),
    .ClearState = COM_METHOD(list_ClearState),
    .ResourceBarrier = COM_METHOD(d3d12_ResourceBarrier),
    .Barrier = COM_METHOD(d3d12_Barrier),
    .DiscardResource = COM_METHOD(d3d12_DiscardResource),
    .CopyBufferRegion = COM_METHOD(d3d12_CopyBufferRegion),
    .CopyTextureRegion = COM_METHOD(d3d12_CopyTextureRegion),
    .CopyResource = COM_METHOD(d3d12_CopyResource),
    .ResolveSubresource = COM_METHOD(d3d12_ResolveSubresource),
    .ResolveSubresourceRegion = COM_METHOD(d3d12_ResolveSubresourceRegion),
    .AtomicCopyBufferUINT = COM_METHOD(d3d12_AtomicCopyBufferUINT),
    .AtomicCopyBufferUINT64 = COM_METHOD(d3d12_AtomicCopyBufferUINT64),
    .WriteBufferImmediate = COM_METHOD(d3d12_WriteBufferImmediate),
    .BeginRenderPass = COM_METHOD(d3d12_BeginRenderPass),
    .EndRenderPass = COM_METHOD(d3d12_EndRenderPass),
    .ClearRenderTargetView = COM_METHOD(d3d12_ClearRenderTargetView),
    .ClearDepthStencilView = COM_METHOD(d3d12_ClearDepthStencilView),
    .ClearUnorderedAccessViewUint = COM_METHOD(d3d12_ClearUnorderedAccessViewUint),
    .ClearUnorderedAccessViewFloat = COM_METHOD(d3d12_ClearUnorderedAccessViewFloat),
    .RSSetViewports = COM_METHOD(d3d12_RSSetViewports),
    .RSSetScissorRects = COM_METHOD(d3d12_RSSetScissorRects),
    .OMSetRenderTargets = COM_METHOD(d3d12_OMSetRenderTargets),
    .SOSetTargets = COM_METHOD(d3d12_SOSetTargets),
    .SetPipelineState = COM_METHOD(d3d12_SetPipelineState),
    .IASetPrimitiveTopology = COM_METHOD(d3d12_IASetPrimitiveTopology),
    .IASetVertexBuffers = COM_METHOD(d3d12_IASetVertexBuffers),
    .IASetIndexBuffer = COM_METHOD(d3d12_IASetIndexBuffer),
    .OMSetBlendFactor = COM_METHOD(d3d12_OMSetBlendFactor),
    .OMSetStencilRef = COM_METHOD(d3d12_OMSetStencilRef),
    .OMSetFrontAndBackStencilRef = COM_METHOD(d3d12_OMSetFrontAndBackStencilRef),
    .RSSetDepthBias = COM_METHOD(d3d12_RSSetDepthBias),
    .IASetIndexBufferStripCutValue = COM_METHOD(d3d12_IASetIndexBufferStripCutValue),
    .OMSetDepthBounds = COM_METHOD(d3d12_OMSetDepthBounds),
    .SetDescriptorHeaps = COM_METHOD(d3d12_SetDescriptorHeaps),
    .SetGraphicsRootSignature = COM_METHOD(d3d12_SetGraphicsRootSignature),
    .SetGraphicsRootDescriptorTable = COM_METHOD(d3d12_SetGraphicsRootDescriptorTable),
    .SetGraphicsRoot32BitConstant = COM_METHOD(d3d12_SetGraphicsRoot32BitConstant),
    .SetGraphicsRoot32BitConstants = COM_METHOD(d3d12_SetGraphicsRoot32BitConstants),
    .SetComputeRootSignature = COM_METHOD(d3d12_SetComputeRootSignature),
    .SetComputeRootDescriptorTable = COM_METHOD(d3d12_SetComputeRootDescriptorTable),
    .SetComputeRoot32BitConstant = COM_METHOD(d3d12_SetComputeRoot32BitConstant),
    .SetComputeRoot32BitConstants = COM_METHOD(d3d12_SetComputeRoot32BitConstants),
    .SetGraphicsRootConstantBufferView = COM_METHOD(d3d12_SetGraphicsRootView),
    .SetGraphicsRootShaderResourceView = COM_METHOD(d3d12_SetGraphicsRootView),
    .SetGraphicsRootUnorderedAccessView = COM_METHOD(d3d12_SetGraphicsRootView),
    .SetComputeRootConstantBufferView = COM_METHOD(d3d12_SetComputeRootView),
    .SetComputeRootShaderResourceView = COM_METHOD(d3d12_SetComputeRootView),
    .SetComputeRootUnorderedAccessView = COM_METHOD(d3d12_SetComputeRootView),
    .SetViewInstanceMask = COM_METHOD(d3d12_SetViewInstanceMask),
    .DrawInstanced = COM_METHOD(d3d12_DrawInstanced),
    .DrawIndexedInstanced = COM_METHOD(d3d12_DrawIndexedInstanced),
    .Dispatch = COM_METHOD(d3d12_Dispatch),
    .ExecuteIndirect = COM_METHOD(d3d12_ExecuteIndirect),
    .ExecuteBundle = COM_METHOD(d3d12_ExecuteBundle),
    .BeginQuery = COM_METHOD(d3d12_BeginQuery),
    .EndQuery = COM_METHOD(d3d12_EndQuery),
    .ResolveQueryData = COM_METHOD(d3d12_ResolveQueryData),
    .SetPredication = COM_METHOD(d3d12_SetPredication),
    .SetMarker = COM_METHOD(d3d12_SetMarker),
    .BeginEvent = COM_METHOD(d3d12_BeginEvent),
    .EndEvent = COM_METHOD(d3d12_EndEvent),
    .CopyTiles = COM_METHOD(d3d12_CopyTiles),
    D3D12_MISSING_LIST(MISSING_ENTRY)};

static const struct com_class list_class = {
    .name = "ID3D12GraphicsCommandList",
    .interfaces = D3D12_CHILD_INTERFACES({&IID_ID3D12CommandList, 0}, {&IID_ID3D12GraphicsCommandList, 0},
                                         {&IID_ID3D12GraphicsCommandList1, 0}, {&IID_ID3D12GraphicsCommandList2, 0},
                                         {&IID_ID3D12GraphicsCommandList3, 0}, {&IID_ID3D12GraphicsCommandList4, 0},
                                         {&IID_ID3D12GraphicsCommandList5, 0}, {&IID_ID3D12GraphicsCommandList6, 0},
                                         {&IID_ID3D12GraphicsCommandList7, 0}, {&IID_ID3D12GraphicsCommandList8, 0},
                                         {&IID_ID3D12GraphicsCommandList9, 0}),
    .destroy = destroy_list,
};

static HRESULT create_closed_list(struct d3d12_device *device, UINT nodes, D3D12_COMMAND_LIST_TYPE type,
                                  struct d3d12_list **created)
{
    HRESULT result = nodes > 1 ? reject(device, NODE_NOT_FIRST) : d3d12_check_list_type(device, type);
    struct d3d12_list *list = SUCCEEDED(result) ? NEW(struct d3d12_list) : NULL;

    if (list && !gpu_encoder_init(&list->encoder, device->gpu, GPU_ENCODER_FLIPS_VIEWPORTS | GPU_ENCODER_IS_LIST)) {
        memory_free(list);
        list = NULL;
    }
    *created = list;
    if (!list)
        return FAILED(result) ? result : reject(device, OUT_OF_MEMORY);
    com_init(&list->com, &list_class, &list_vtable, &device->com);
    list->type = type;
    return S_OK;
}

HRESULT STDMETHODCALLTYPE d3d12_CreateCommandList(struct d3d12_device *device, UINT nodes, D3D12_COMMAND_LIST_TYPE type,
                                                  struct d3d12_allocator *allocator, struct d3d12_pipeline_state *state,
                                                  REFIID id, void **out)
{
    struct d3d12_list *list;

    d3d12_clear_output(out);
    HRESULT result = create_closed_list(device, nodes, type, &list);
    if (!list)
        return result;
    result = list_Reset(list, allocator, state);
    if (SUCCEEDED(result))
        return d3d12_finish_creation(&list->com, S_OK, id, out);
    com_release(list);
    return result;
}

HRESULT STDMETHODCALLTYPE d3d12_CreateCommandList1(struct d3d12_device *device, UINT nodes,
                                                   D3D12_COMMAND_LIST_TYPE type, D3D12_COMMAND_LIST_FLAGS flags,
                                                   REFIID id, void **out)
{
    struct d3d12_list *list;

    d3d12_clear_output(out);
    HRESULT result = create_closed_list(device, nodes, type, &list);
    return list ? d3d12_finish_creation(&list->com, S_OK, id, out) : result;
}
