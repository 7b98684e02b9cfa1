/*
 * A queue is a list of steps and a thread that takes them in order. A wait may be queued before its signal, and a
 * present may wait for the display, so neither can happen in the program's thread.
 */
#include "d3d12/command/queue.h"

#include "d3d12/command/list.h"
#include "d3d12/fence.h"
#include "d3d12/missing.h"
#include "dxgi/renderer.h"
#include "gpu/encode/stream.h"

struct d3d12_queue {
    struct com_object com;
    struct dxgi_renderer renderer;
    D3D12_COMMAND_QUEUE_DESC desc;
    struct gpu_device *gpu;

    struct mutex lock;
    struct condition changed;
    struct list steps;
    struct gpu_fence *gate; /* what the thread waits for, if anything */
    bool ending;
    struct thread *thread;

    /* The thread's. */
    uint64_t serial;
    struct gpu_stream stream;
};

struct step {
    struct list link;
    enum step_kind { STEP_EXECUTE, STEP_SIGNAL, STEP_WAIT, STEP_PRESENT } kind;
    struct gpu_fence *fence; /* the step has a reference */
    uint64_t value;
    struct gpu_present present;
    VECTOR(VkCommandBuffer) commands;
    VECTOR(struct d3d12_allocator *) allocators; /* held, and counted as executing */
};

static void end_step(void *argument, uint64_t unused)
{
    struct step *step = argument;

    vector_for_each (allocator, &step->allocators) {
        (*allocator)->executions--;
        com_drop(&(*allocator)->com);
    }
    if (step->kind == STEP_SIGNAL || step->kind == STEP_PRESENT)
        gpu_fence_signal(step->fence, step->value);
    gpu_fence_release(step->fence);
    vector_free(&step->allocators);
    vector_free(&step->commands);
    memory_free(step);
}

static void open_gate(void *gate)
{
    gpu_fence_signal_and_release(gate, 1);
}

/* Through a fence of our own, which the queue's end can signal too. */
static void wait_for(struct d3d12_queue *queue, const struct step *step)
{
    struct gpu_fence *gate = gpu_fence_create(0);

    if (gate)
        gpu_fence_retain(gate);
    if (!gate || !gpu_fence_notify(step->fence, step->value, open_gate, gate)) {
        gpu_fence_release(gate);
        gpu_fence_release(gate);
        gpu_fence_wait(step->fence, step->value);
        return;
    }
    mutex_lock(&queue->lock);
    queue->gate = gate;
    uint64_t awaited = !queue->ending;
    mutex_unlock(&queue->lock);
    gpu_fence_wait(gate, awaited);
    mutex_lock(&queue->lock);
    queue->gate = NULL;
    mutex_unlock(&queue->lock);
    gpu_fence_release(gate);
}

static void take_step(struct d3d12_queue *queue, struct step *step)
{
    struct gpu_submission submission = {.commands = step->commands.items, .command_count = step->commands.count};

    if (step->kind == STEP_EXECUTE) {
        submission.serial = ++queue->serial;
        gpu_queue_submit(queue->stream.queue, &submission);
        gpu_collect(queue->gpu);
    } else if (step->kind == STEP_PRESENT) {
        gpu_present_now(&step->present, &queue->stream, ++queue->serial);
    } else if (step->kind == STEP_WAIT) {
        wait_for(queue, step);
    }
    gpu_queue_notify(queue->stream.queue, queue->serial, end_step, step, 0);
}

static void take_steps(void *argument)
{
    struct d3d12_queue *queue = argument;

    mutex_lock(&queue->lock);
    while (!queue->ending || !list_empty(&queue->steps)) {
        struct step *step = LIST_FIRST(&queue->steps, struct step, link);
        if (!step) {
            condition_wait(&queue->changed, &queue->lock);
            continue;
        }
        list_remove(&step->link);
        mutex_unlock(&queue->lock);
        take_step(queue, step);
        mutex_lock(&queue->lock);
    }
    mutex_unlock(&queue->lock);
}

static void queue_step(struct d3d12_queue *queue, struct step *step)
{
    mutex_lock(&queue->lock);
    list_append(&queue->steps, &step->link);
    mutex_unlock(&queue->lock);
    condition_wake_one(&queue->changed);
}

static HRESULT queue_fence_step(struct d3d12_queue *queue, struct step plan)
{
    struct step *step = memory_copy_of(&plan, sizeof(plan));

    if (!step)
        return reject(d3d12_device_of(&queue->com), OUT_OF_MEMORY);
    gpu_fence_retain(step->fence);
    if (step->kind == STEP_PRESENT)
        gpu_presenter_expect(step->present.presenter);
    queue_step(queue, step);
    return S_OK;
}

static HRESULT STDMETHODCALLTYPE queue_Signal(struct d3d12_queue *queue, struct d3d12_fence *fence, UINT64 value)
{
    if (!fence)
        return reject(d3d12_device_of(&queue->com), ARGUMENT_MISSING);
    return queue_fence_step(queue, (struct step){.kind = STEP_SIGNAL, .fence = fence->gpu, .value = value});
}

static HRESULT STDMETHODCALLTYPE queue_Wait(struct d3d12_queue *queue, struct d3d12_fence *fence, UINT64 value)
{
    if (!fence)
        return reject(d3d12_device_of(&queue->com), ARGUMENT_MISSING);
    return queue_fence_step(queue, (struct step){.kind = STEP_WAIT, .fence = fence->gpu, .value = value});
}

static HRESULT gather_lists(struct d3d12_queue *queue, struct step *step, UINT count, struct d3d12_list *const *lists)
{
    struct d3d12_device *device = d3d12_device_of(&queue->com);

    if (!step || !vector_reserve(&step->commands, count) || !vector_reserve(&step->allocators, count))
        return reject(device, OUT_OF_MEMORY);
    for (UINT i = 0; i < count; i++) {
        const struct d3d12_list *list = lists ? lists[i] : NULL;
        if (!list || list->is_open || FAILED(list->result) || list->type != queue->desc.Type)
            return reject_with(device, LIST_NOT_EXECUTABLE, "list %u", i);
        if (!list->allocator)
            continue;
        com_hold(&list->allocator->com);
        list->allocator->executions++;
        step->allocators.items[step->allocators.count++] = list->allocator;
        step->commands.items[step->commands.count++] = list->encoder.handle;
    }
    return S_OK;
}

/* The call has no result, so Windows removes the device when it cannot be carried out. */
static void STDMETHODCALLTYPE queue_ExecuteCommandLists(struct d3d12_queue *queue, UINT count,
                                                        struct d3d12_list *const *lists)
{
    struct d3d12_device *device = d3d12_device_of(&queue->com);
    struct step *step = NEW(struct step);
    HRESULT result = FAILED(device->removed_reason) ? device->removed_reason : gather_lists(queue, step, count, lists);

    if (SUCCEEDED(result) && step) {
        queue_step(queue, step);
        return;
    }
    d3d12_device_remove(device, result);
    if (step)
        end_step(step, 0);
}

static HRESULT STDMETHODCALLTYPE queue_GetTimestampFrequency(struct d3d12_queue *queue, UINT64 *frequency)
{
    if (!frequency)
        return reject(d3d12_device_of(&queue->com), ARGUMENT_MISSING);
    *frequency = (UINT64)(1e9 / gpu_device_capabilities(queue->gpu)->properties.limits.timestampPeriod);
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
        *buffer = (struct dxgi_buffer){&resource->com, resource->image};
    return result;
}

static void queue_present(struct dxgi_renderer *renderer, const struct gpu_present *present, struct gpu_fence *done,
                          uint64_t value)
{
    struct d3d12_queue *queue = CONTAINER_OF(renderer, struct d3d12_queue, renderer);

    if (FAILED(queue_fence_step(
            queue, (struct step){.kind = STEP_PRESENT, .fence = done, .value = value, .present = *present})))
        gpu_fence_signal(done, value);
}

static void destroy_queue(struct com_object *object)
{
    struct d3d12_queue *queue = (struct d3d12_queue *)object;

    if (process_is_exiting())
        return;
    if (queue->thread) {
        mutex_lock(&queue->lock);
        queue->ending = true;
        if (queue->gate)
            gpu_fence_signal(queue->gate, 1);
        mutex_unlock(&queue->lock);
        condition_wake_one(&queue->changed);
        thread_join(queue->thread);
    }
    gpu_stream_finish(&queue->stream);
    gpu_queue_destroy(queue->stream.queue);
    gpu_device_release(queue->gpu);
    memory_free(queue);
}

static const ID3D12CommandQueueVtbl vtable = {D3D12_CHILD_METHODS,
                                              .ExecuteCommandLists = COM_METHOD(queue_ExecuteCommandLists),
                                              .Signal = COM_METHOD(queue_Signal),
                                              .Wait = COM_METHOD(queue_Wait),
                                              .GetTimestampFrequency = COM_METHOD(queue_GetTimestampFrequency),
                                              .GetDesc = COM_METHOD(queue_GetDesc),
                                              D3D12_MISSING_QUEUE(MISSING_ENTRY)};

static const struct com_class queue_class = {
    .name = "ID3D12CommandQueue",
    .interfaces = D3D12_PAGEABLE_INTERFACES({&IID_ID3D12CommandQueue, 0},
                                            {&IID_dxgi_renderer, offsetof(struct d3d12_queue, renderer)}),
    .destroy = destroy_queue,
};

static bool start_queue(struct d3d12_queue *queue)
{
    struct gpu_queue *gpu_queue = gpu_queue_create(queue->gpu);

    if (!gpu_queue || !gpu_stream_init(&queue->stream, queue->gpu, gpu_queue))
        return false;
    gpu_encoder_reset_state(&queue->stream.encoder);
    queue->thread = thread_start("triptych-queue", THREAD_NORMAL, take_steps, queue);
    return queue->thread;
}

HRESULT STDMETHODCALLTYPE d3d12_CreateCommandQueue(struct d3d12_device *device, const D3D12_COMMAND_QUEUE_DESC *desc,
                                                   REFIID id, void **out)
{
    static const struct dxgi_renderer_methods renderer_methods = {create_back_buffer, queue_present};

    d3d12_clear_output(out);
    if (!desc)
        return reject(device, ARGUMENT_MISSING);
    if (!d3d12_is_queue_type(desc->Type))
        return reject_with(device, LIST_TYPE_INVALID, "%u", desc->Type);
    if (desc->NodeMask > 1)
        return reject(device, NODE_NOT_FIRST);

    struct d3d12_queue *queue = NEW(struct d3d12_queue);
    if (!queue)
        return reject(device, OUT_OF_MEMORY);
    com_init(&queue->com, &queue_class, &vtable, &device->com);
    queue->desc = *desc;
    queue->desc.NodeMask = 1;
    queue->gpu = device->gpu;
    gpu_device_retain(device->gpu);
    list_init(&queue->steps);
    if (desc->Type == D3D12_COMMAND_LIST_TYPE_DIRECT)
        dxgi_renderer_init(&queue->renderer, &queue->com, &renderer_methods, device->adapter, device->gpu);
    if (start_queue(queue))
        return com_return(&queue->com, id, out);
    com_release(queue);
    return reject(device, OUT_OF_MEMORY);
}
