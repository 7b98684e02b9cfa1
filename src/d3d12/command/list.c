#include "d3d12/command/list.h"

#include "d3d12/command/bundle.h"
#include "d3d12/missing.h"

#include <string.h>

bool d3d12_is_queue_type(D3D12_COMMAND_LIST_TYPE type)
{
    return type == D3D12_COMMAND_LIST_TYPE_DIRECT || type == D3D12_COMMAND_LIST_TYPE_COMPUTE ||
           type == D3D12_COMMAND_LIST_TYPE_COPY;
}

static HRESULT check_type(struct d3d12_device *device, D3D12_COMMAND_LIST_TYPE type)
{
    return (UINT)type <= D3D12_COMMAND_LIST_TYPE_COPY ? S_OK : reject_with(device, LIST_TYPE_INVALID, "%u", type);
}

static void destroy_allocator(struct com_object *object)
{
    struct d3d12_allocator *allocator = (struct d3d12_allocator *)object;

    gpu_commands_destroy(allocator->commands);
    gpu_device_release(allocator->gpu);
    memory_free(allocator);
}

/* Some games reset an allocator that the GPU still reads. Its memory then waits for the next reset. */
static HRESULT STDMETHODCALLTYPE allocator_Reset(struct d3d12_allocator *allocator)
{
    if (allocator->is_recording)
        return reject(d3d12_device_of(&allocator->com), ALLOCATOR_IN_USE);
    if (!allocator->executions)
        gpu_commands_reset(allocator->commands);
    return S_OK;
}

static const ID3D12CommandAllocatorVtbl allocator_vtable = {D3D12_CHILD_METHODS, .Reset = COM_METHOD(allocator_Reset)};

static const struct com_class allocator_class = {
    .name = "ID3D12CommandAllocator",
    .interfaces = D3D12_PAGEABLE_INTERFACES({&IID_ID3D12CommandAllocator, 0}),
    .destroy = destroy_allocator,
};

HRESULT STDMETHODCALLTYPE d3d12_CreateCommandAllocator(struct d3d12_device *device, D3D12_COMMAND_LIST_TYPE type,
                                                       REFIID id, void **out)
{
    d3d12_clear_output(out);
    HRESULT result = check_type(device, type);
    if (FAILED(result))
        return result;

    struct d3d12_allocator *allocator = NEW(struct d3d12_allocator);
    if (allocator)
        allocator->commands = gpu_commands_create(device->gpu);
    if (!allocator || !allocator->commands) {
        memory_free(allocator);
        return reject(device, OUT_OF_MEMORY);
    }
    com_init(&allocator->com, &allocator_class, &allocator_vtable, &device->com);
    allocator->type = type;
    allocator->gpu = device->gpu;
    gpu_device_retain(device->gpu);
    return com_return(&allocator->com, id, out);
}

void d3d12_list_fail(struct d3d12_list *list, HRESULT result)
{
    if (SUCCEEDED(list->result) && list->is_open)
        list->result = result;
}

bool d3d12_list_takes(struct d3d12_list *list, enum command_class class)
{
    if (list->takes < class)
        fail_command(list, list->is_open ? COMMAND_NOT_FOR_TYPE : LIST_IS_CLOSED);
    return list->takes >= class;
}

static void leave_allocator(struct d3d12_list *list)
{
    if (list->is_open)
        list->allocator->is_recording = false;
    if (list->allocator)
        com_drop(&list->allocator->com);
    list->allocator = NULL;
}

static void destroy_list(struct com_object *object)
{
    struct d3d12_list *list = (struct d3d12_list *)object;

    if (list->takes)
        d3d12_finish_queries(list);
    leave_allocator(list);
    d3d12_bundle_clear(list);
    vector_free(&list->begun_queries);
    vector_free(&list->ended_queries);
    memory_free(list);
}

static void STDMETHODCALLTYPE list_ClearState(struct d3d12_list *list, struct d3d12_pipeline_state *state)
{
    if (!d3d12_list_takes(list, COPY_COMMAND))
        return;
    gpu_encoder_reset_state(&list->encoder);
    gpu_encoder_set_condition(&list->encoder, NULL, false);
    list->encoder.heaps[GPU_HEAP_SAMPLERS] = d3d12_device_of(&list->com)->samplers.spare_heap;
    list->pipeline = NULL;
    list->side_table = gpu_zeros_address(list->encoder.device);
    memset(list->roots, 0, sizeof(list->roots));
    memset(list->streams, 0, sizeof(list->streams));
    memset(list->known_buffers, 0, sizeof(list->known_buffers));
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
    if (list->takes) {
        d3d12_finish_queries(list);
        if (!gpu_encoder_end(&list->encoder))
            fail_command(list, OUT_OF_MEMORY);
    }
    list->takes = NO_COMMAND;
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
    /* A list may be executed again while it is still running. */
    if (classes[list->type] &&
        !gpu_encoder_begin(&list->encoder, allocator->commands, VK_COMMAND_BUFFER_USAGE_SIMULTANEOUS_USE_BIT))
        return reject(device, OUT_OF_MEMORY);
    com_hold(&allocator->com);
    leave_allocator(list);
    list->allocator = allocator;
    list->is_open = allocator->is_recording = true;
    list->result = S_OK;
    list->takes = classes[list->type];
    d3d12_bundle_clear(list);
    if (list->takes)
        list_ClearState(list, state);
    else if (state)
        d3d12_SetPipelineState(list, state);
    return S_OK;
}

/* Images have one layout, so a batch of barriers is one memory barrier. The first half of a split one can wait. */
static void STDMETHODCALLTYPE list_ResourceBarrier(struct d3d12_list *list, UINT count,
                                                   const D3D12_RESOURCE_BARRIER *barriers)
{
    bool is_needed = false;

    if (!d3d12_list_takes(list, COPY_COMMAND))
        return;
    for (UINT i = 0; i < count; i++) {
        if (!barriers ||
            (barriers[i].Type == D3D12_RESOURCE_BARRIER_TYPE_TRANSITION && !barriers[i].Transition.pResource)) {
            fail_command(list, ARGUMENT_MISSING);
            return;
        }
        is_needed |= !(barriers[i].Flags & D3D12_RESOURCE_BARRIER_FLAG_BEGIN_ONLY);
    }
    if (is_needed) {
        gpu_encoder_leave_pass(&list->encoder);
        gpu_encoder_barrier(&list->encoder);
    }
}

/* The contents become undefined, which keeping them is one way of. */
static void STDMETHODCALLTYPE list_DiscardResource(struct d3d12_list *list, struct d3d12_resource *resource,
                                                   const D3D12_DISCARD_REGION *region)
{
    if (d3d12_list_takes(list, COMPUTE_COMMAND) && !resource)
        fail_command(list, ARGUMENT_MISSING);
}

static const ID3D12GraphicsCommandList1Vtbl list_vtable = {
    D3D12_CHILD_METHODS,
    .GetType = COM_METHOD(list_GetType),
    .Close = COM_METHOD(list_Close),
    .Reset = COM_METHOD(list_Reset),
    .ClearState = COM_METHOD(list_ClearState),
    .ResourceBarrier = COM_METHOD(list_ResourceBarrier),
    .DiscardResource = COM_METHOD(list_DiscardResource),
    .CopyBufferRegion = COM_METHOD(d3d12_CopyBufferRegion),
    .CopyTextureRegion = COM_METHOD(d3d12_CopyTextureRegion),
    .CopyResource = COM_METHOD(d3d12_CopyResource),
    .ResolveSubresource = COM_METHOD(d3d12_ResolveSubresource),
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
    .DrawInstanced = COM_METHOD(d3d12_DrawInstanced),
    .DrawIndexedInstanced = COM_METHOD(d3d12_DrawIndexedInstanced),
    .Dispatch = COM_METHOD(d3d12_Dispatch),
    .ExecuteIndirect = COM_METHOD(d3d12_ExecuteIndirect),
    .ExecuteBundle = COM_METHOD(d3d12_ExecuteBundle),
    .BeginQuery = COM_METHOD(d3d12_BeginQuery),
    .EndQuery = COM_METHOD(d3d12_EndQuery),
    .ResolveQueryData = COM_METHOD(d3d12_ResolveQueryData),
    .SetPredication = COM_METHOD(d3d12_SetPredication),
    D3D12_MISSING_LIST(MISSING_ENTRY)};

static const struct com_class list_class = {
    .name = "ID3D12GraphicsCommandList",
    .interfaces = D3D12_CHILD_INTERFACES({&IID_ID3D12CommandList, 0}, {&IID_ID3D12GraphicsCommandList, 0},
                                         {&IID_ID3D12GraphicsCommandList1, 0}),
    .destroy = destroy_list,
};

static HRESULT create_closed_list(struct d3d12_device *device, UINT nodes, D3D12_COMMAND_LIST_TYPE type,
                                  struct d3d12_list **created)
{
    HRESULT result = nodes > 1 ? reject(device, NODE_NOT_FIRST) : check_type(device, type);
    struct d3d12_list *list = SUCCEEDED(result) ? NEW(struct d3d12_list) : NULL;

    *created = list;
    if (!list)
        return FAILED(result) ? result : reject(device, OUT_OF_MEMORY);
    com_init(&list->com, &list_class, &list_vtable, &device->com);
    list->type = type;
    gpu_encoder_init(&list->encoder, device->gpu);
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
        return com_return(&list->com, id, out);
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
    return list ? com_return(&list->com, id, out) : result;
}
