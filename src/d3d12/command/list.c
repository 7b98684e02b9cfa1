#include "d3d12/command/list.h"

#include "d3d12/missing.h"

bool d3d12_is_queue_type(D3D12_COMMAND_LIST_TYPE type)
{
    return type == D3D12_COMMAND_LIST_TYPE_DIRECT || type == D3D12_COMMAND_LIST_TYPE_COMPUTE ||
           type == D3D12_COMMAND_LIST_TYPE_COPY;
}

static HRESULT check_type(struct d3d12_device *device, D3D12_COMMAND_LIST_TYPE type)
{
    if (type == D3D12_COMMAND_LIST_TYPE_BUNDLE) {
        log_unimplemented("Direct3D 12's bundles");
        return E_NOTIMPL;
    }
    return d3d12_is_queue_type(type) ? S_OK : reject_with(device, LIST_TYPE_INVALID, "%u", type);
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
    enum command_class most = list->type == D3D12_COMMAND_LIST_TYPE_COMPUTE ? COMPUTE_COMMAND : COPY_COMMAND;

    if (!list->is_open) {
        fail_command(list, LIST_IS_CLOSED);
        return false;
    }
    if (list->type != D3D12_COMMAND_LIST_TYPE_DIRECT && class > most) {
        fail_command(list, COMMAND_NOT_FOR_TYPE);
        return false;
    }
    return true;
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
    leave_allocator((struct d3d12_list *)object);
    memory_free(object);
}

static D3D12_COMMAND_LIST_TYPE STDMETHODCALLTYPE list_GetType(struct d3d12_list *list)
{
    return list->type;
}

static HRESULT STDMETHODCALLTYPE list_Close(struct d3d12_list *list)
{
    if (!list->is_open)
        return reject(d3d12_device_of(&list->com), LIST_IS_CLOSED);
    if (!gpu_encoder_end(&list->encoder))
        fail_command(list, OUT_OF_MEMORY);
    list->is_open = list->allocator->is_recording = false;
    return list->result;
}

static HRESULT STDMETHODCALLTYPE list_Reset(struct d3d12_list *list, struct d3d12_allocator *allocator,
                                            ID3D12PipelineState *state)
{
    struct d3d12_device *device = d3d12_device_of(&list->com);

    if (list->is_open)
        return reject(device, LIST_IS_OPEN);
    if (!allocator || allocator->type != list->type || allocator->is_recording)
        return reject(device, ALLOCATOR_UNSUITABLE);
    /* A list may be executed again while it is still running. */
    if (!gpu_encoder_begin(&list->encoder, allocator->commands, VK_COMMAND_BUFFER_USAGE_SIMULTANEOUS_USE_BIT))
        return reject(device, OUT_OF_MEMORY);
    gpu_encoder_reset_state(&list->encoder);
    com_hold(&allocator->com);
    leave_allocator(list);
    list->allocator = allocator;
    list->is_open = allocator->is_recording = true;
    list->result = S_OK;
    return S_OK;
}

static void STDMETHODCALLTYPE list_ClearState(struct d3d12_list *list, ID3D12PipelineState *state)
{
    if (d3d12_list_takes(list, COPY_COMMAND))
        gpu_encoder_reset_state(&list->encoder);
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

static const ID3D12GraphicsCommandListVtbl list_vtable = {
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
    D3D12_MISSING_LIST(MISSING_ENTRY)};

static const struct com_class list_class = {
    .name = "ID3D12GraphicsCommandList",
    .interfaces = D3D12_CHILD_INTERFACES({&IID_ID3D12CommandList, 0}, {&IID_ID3D12GraphicsCommandList, 0}),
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
                                                  struct d3d12_allocator *allocator, ID3D12PipelineState *state,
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
