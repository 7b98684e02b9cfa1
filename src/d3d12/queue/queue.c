#include "d3d12/queue/queue.h"

#include "d3d12/queue/thread.h"
#include "d3d12/fence.h"
#include "d3d12/resource/tiles.h"
#include "dxgi/renderer.h"

struct d3d12_queue {
    struct com_object com;
    struct dxgi_renderer renderer;
    D3D12_COMMAND_QUEUE_DESC desc;
    struct d3d12_queue_thread thread;
};

static HRESULT add_op(struct d3d12_queue *queue, const struct queue_op *plan)
{
    struct queue_op *op = memory_copy_of(plan, sizeof(*plan));

    /* If a signal were dropped, the program would wait for ever, so remove the device. */
    if (!op) {
        d3d12_device_remove(d3d12_device_of(&queue->com), reject(d3d12_device_of(&queue->com), OUT_OF_MEMORY));
        return E_OUTOFMEMORY;
    }
    if (op->fence)
        gpu_fence_retain(op->fence);
    if (op->kind == OP_PRESENT)
        gpu_presenter_announce(op->present.presenter);
    d3d12_queue_thread_add(&queue->thread, op);
    return S_OK;
}

HRESULT d3d12_queue_call(struct d3d12_queue *queue, void (*call)(void *data), void *data)
{
    return add_op(queue, &(struct queue_op){.kind = OP_CALL, .call = call, .data = data});
}

static HRESULT STDMETHODCALLTYPE queue_Signal(struct d3d12_queue *queue, struct d3d12_fence *fence, UINT64 value)
{
    if (!fence)
        return reject(d3d12_device_of(&queue->com), ARGUMENT_MISSING);
    return add_op(queue, &(struct queue_op){.kind = OP_SIGNAL, .fence = fence->gpu, .value = value});
}

static HRESULT STDMETHODCALLTYPE queue_Wait(struct d3d12_queue *queue, struct d3d12_fence *fence, UINT64 value)
{
    if (!fence)
        return reject(d3d12_device_of(&queue->com), ARGUMENT_MISSING);
    return add_op(queue, &(struct queue_op){.kind = OP_WAIT, .fence = fence->gpu, .value = value});
}

static HRESULT check_lists(struct d3d12_queue *queue, UINT count, struct d3d12_list *const *lists)
{
    for (UINT i = 0; i < count; i++) {
        const struct d3d12_list *list = lists ? lists[i] : NULL;
        if (!list || list->is_open || FAILED(list->result) || list->type != queue->desc.Type ||
            (list->recording && list->allocator_resets != list->allocator->resets))
            return reject_with(d3d12_device_of(&queue->com), LIST_NOT_EXECUTABLE, "list %u", i);
    }
    return S_OK;
}

/* This call cannot return an error, so Windows removes the device when it fails. */
static void STDMETHODCALLTYPE queue_ExecuteCommandLists(struct d3d12_queue *queue, UINT count,
                                                        struct d3d12_list *const *lists)
{
    struct d3d12_device *device = d3d12_device_of(&queue->com);
    HRESULT result = FAILED(device->removed_reason) ? device->removed_reason : check_lists(queue, count, lists);
    struct queue_op *op = SUCCEEDED(result) ? memory_zeroed(sizeof(*op) + count * sizeof(*op->lists)) : NULL;

    if (!op) {
        d3d12_device_remove(device, FAILED(result) ? result : reject(device, OUT_OF_MEMORY));
        return;
    }
    for (UINT i = 0; i < count; i++) {
        if (!lists[i]->recording)
            continue;
        com_add_ref_internal(&lists[i]->allocator->com);
        lists[i]->allocator->executions++;
        op->lists[op->list_count++] = (struct executed_list){lists[i]->allocator, lists[i]->recording};
    }
    op->kind = OP_EXECUTE;
    d3d12_queue_thread_add(&queue->thread, op);
}

/* Only PIX would see a queue's events, so they are ignored. */
static void STDMETHODCALLTYPE queue_mark(struct d3d12_queue *queue, UINT encoding, const void *data, UINT size)
{
}

static void STDMETHODCALLTYPE queue_EndEvent(struct d3d12_queue *queue)
{
}

static HRESULT STDMETHODCALLTYPE queue_GetClockCalibration(struct d3d12_queue *queue, UINT64 *gpu, UINT64 *cpu)
{
    LARGE_INTEGER before, after;

    if (!gpu || !cpu)
        return reject(d3d12_device_of(&queue->com), ARGUMENT_MISSING);
    QueryPerformanceCounter(&before);
    if (!gpu_queue_timestamp(queue->thread.submitter.queue, gpu))
        return E_FAIL;
    QueryPerformanceCounter(&after);
    *cpu = before.QuadPart + (after.QuadPart - before.QuadPart) / 2;
    return S_OK;
}

static HRESULT STDMETHODCALLTYPE queue_GetTimestampFrequency(struct d3d12_queue *queue, UINT64 *frequency)
{
    if (!frequency)
        return reject(d3d12_device_of(&queue->com), ARGUMENT_MISSING);
    *frequency = (UINT64)(1e9 / d3d12_device_of(&queue->com)->capabilities->properties.limits.timestampPeriod);
    return S_OK;
}

static D3D12_COMMAND_QUEUE_DESC *STDMETHODCALLTYPE queue_GetDesc(struct d3d12_queue *queue,
                                                                 D3D12_COMMAND_QUEUE_DESC *desc)
{
    *desc = queue->desc;
    return desc;
}

static HRESULT create_back_buffer(struct dxgi_renderer *renderer, const struct dxgi_buffer_desc *wanted,
                                  struct dxgi_buffer *buffer)
{
    const DXGI_SURFACE_DESC *surface = &wanted->surface;
    D3D12_RESOURCE_DESC desc = {D3D12_RESOURCE_DIMENSION_TEXTURE2D,
                                0,
                                surface->Width,
                                surface->Height,
                                1,
                                1,
                                surface->Format,
                                surface->SampleDesc,
                                .Flags = D3D12_RESOURCE_FLAG_ALLOW_RENDER_TARGET};
    struct d3d12_resource *resource;
    HRESULT result = d3d12_CreateCommittedResource(d3d12_device_of(renderer->part.object),
                                                   &(D3D12_HEAP_PROPERTIES){.Type = D3D12_HEAP_TYPE_DEFAULT},
                                                   D3D12_HEAP_FLAG_ALLOW_DISPLAY, &desc, D3D12_RESOURCE_STATE_PRESENT,
                                                   NULL, &IID_ID3D12Resource, (void **)&resource);

    if (SUCCEEDED(result))
        *buffer = (struct dxgi_buffer){&resource->com, resource->image, &resource->chain_link};
    return result;
}

static void queue_present(struct dxgi_renderer *renderer, const struct gpu_present *present, struct gpu_fence *done,
                          uint64_t value)
{
    struct d3d12_queue *queue = CONTAINER_OF(renderer, struct d3d12_queue, renderer);

    if (FAILED(
            add_op(queue, &(struct queue_op){.kind = OP_PRESENT, .fence = done, .value = value, .present = *present})))
        gpu_fence_signal(done, value);
}

static HRESULT removed_reason(struct dxgi_renderer *renderer)
{
    return d3d12_device_of(renderer->part.object)->removed_reason;
}

/* The queue's thread uses the device, which is only kept alive while the queue has references. So stop it now. */
static void stop_queue(struct com_object *object)
{
    if (!process_is_exiting())
        d3d12_queue_thread_finish(&((struct d3d12_queue *)object)->thread);
}

static void destroy_queue(struct com_object *object)
{
    if (!process_is_exiting())
        memory_free(object);
}

static const ID3D12CommandQueueVtbl vtable = {
    D3D12_CHILD_METHODS,
    .ExecuteCommandLists = COM_METHOD(queue_ExecuteCommandLists),
    .Signal = COM_METHOD(queue_Signal),
    .Wait = COM_METHOD(queue_Wait),
    .GetTimestampFrequency = COM_METHOD(queue_GetTimestampFrequency),
    .GetDesc = COM_METHOD(queue_GetDesc),
    .GetClockCalibration = COM_METHOD(queue_GetClockCalibration),
    .SetMarker = COM_METHOD(queue_mark),
    .BeginEvent = COM_METHOD(queue_mark),
    .EndEvent = COM_METHOD(queue_EndEvent),
    .UpdateTileMappings = COM_METHOD(d3d12_UpdateTileMappings),
    .CopyTileMappings = COM_METHOD(d3d12_CopyTileMappings),
};

static const struct com_class queue_class = {
    .name = "ID3D12CommandQueue",
    .interfaces = D3D12_PAGEABLE_INTERFACES({&IID_ID3D12CommandQueue, 0},
                                            {&IID_dxgi_renderer, offsetof(struct d3d12_queue, renderer)}),
    .unreferenced = stop_queue,
    .destroy = destroy_queue,
};

HRESULT STDMETHODCALLTYPE d3d12_CreateCommandQueue(struct d3d12_device *device, const D3D12_COMMAND_QUEUE_DESC *desc,
                                                   REFIID id, void **out)
{
    static const struct dxgi_renderer_methods renderer_methods = {create_back_buffer, queue_present, removed_reason};

    d3d12_clear_output(out);
    if (!desc)
        return reject(device, ARGUMENT_MISSING);
    if (desc->Type == D3D12_COMMAND_LIST_TYPE_BUNDLE || (UINT)desc->Type > D3D12_COMMAND_LIST_TYPE_COPY)
        return reject_with(device, LIST_TYPE_INVALID, "%u", desc->Type);
    if (desc->NodeMask > 1)
        return reject(device, NODE_NOT_FIRST);
    if (desc->Flags & ~D3D12_COMMAND_QUEUE_FLAG_DISABLE_GPU_TIMEOUT ||
        (desc->Priority != D3D12_COMMAND_QUEUE_PRIORITY_NORMAL && desc->Priority != D3D12_COMMAND_QUEUE_PRIORITY_HIGH &&
         desc->Priority != D3D12_COMMAND_QUEUE_PRIORITY_GLOBAL_REALTIME))
        return reject(device, QUEUE_DESC_INVALID);

    struct d3d12_queue *queue = NEW(struct d3d12_queue);
    if (!queue)
        return reject(device, OUT_OF_MEMORY);
    com_init(&queue->com, &queue_class, &vtable, &device->com);
    queue->desc = *desc;
    queue->desc.NodeMask = 1;
    if (desc->Type == D3D12_COMMAND_LIST_TYPE_DIRECT)
        dxgi_renderer_init(&queue->renderer, &queue->com, &renderer_methods, device->adapter, device->gpu);
    if (d3d12_queue_thread_init(&queue->thread, device, desc->Type))
        return d3d12_finish_creation(&queue->com, S_OK, id, out);
    com_release(queue);
    return reject(device, OUT_OF_MEMORY);
}
