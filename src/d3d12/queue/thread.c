#include "d3d12/queue/thread.h"

#include "base/os/exit.h"
#include "d3d12/command/indirect/indirect.h"
#include "gpu/encode/predicate.h"

/* Makes the in-flight check and the submission atomic. */
static struct mutex execution_lock;

static void submit(struct d3d12_queue_thread *thread)
{
    gpu_submitter_submit(&thread->submitter, ++thread->serial, VK_NULL_HANDLE, VK_NULL_HANDLE);
}

/* Direct3D completes the work of one ExecuteCommandLists, and flushes all caches, before it starts the next. */
static void submit_with_barrier(struct d3d12_queue_thread *thread)
{
    gpu_encoder_global_barrier(&thread->submitter.encoder, GPU_SCOPE_ALL,
                               gpu_scope_union(GPU_SCOPE_ALL, GPU_SCOPE_HOST));

    submit(thread);
}

/* All queues submit to the same VkQueue, so this also waits for what the others have submitted. */
static void wait_for_gpu(struct d3d12_queue_thread *thread)
{
    submit_with_barrier(thread);
    gpu_queue_wait(thread->submitter.queue, thread->serial);
}

static void replay(struct d3d12_queue_thread *thread, const struct d3d12_replay *asked)
{
    wait_for_gpu(thread);
    if (!thread->replayer)
        thread->replayer = d3d12_replayer_create(thread->device);

    VkCommandBuffer commands = thread->replayer ? d3d12_replay(thread->replayer, asked) : VK_NULL_HANDLE;
    if (commands)
        gpu_submitter_add(&thread->submitter, commands);
    else
        d3d12_device_remove(thread->device, reject(thread->device, OUT_OF_MEMORY));
}

static void execute(struct d3d12_queue_thread *thread, struct d3d12_recording *recording)
{
    const void *known_predicate = NULL;

    /* Wait for the previous execution: SIMULTANEOUS_USE command buffers are slower, and cannot generate commands. */
    if (recording->executions++)
        wait_for_gpu(thread);

    struct gpu_dependency needed = gpu_sync_order_list(&thread->earlier_lists, recording->accesses);
    if (needed.before.stages)
        gpu_encoder_global_barrier(&thread->submitter.encoder, needed.before, needed.after);
    for (const struct d3d12_segment *segment = recording->segments;
         segment < recording->segments + recording->segment_count; segment++) {
        if (segment->predicate.result.buffer && segment->predicate.result.mapped != known_predicate) {
            wait_for_gpu(thread);
            known_predicate = segment->predicate.result.mapped;
        }
        /*
         * The last segment resets the list's queries. The validation layer misses that reset unless it is a separate
         * submission.
         */
        if (segment > recording->segments && segment == &recording->segments[recording->segment_count - 1])
            submit(thread);
        if (gpu_predicate_passes(&segment->predicate))
            gpu_submitter_add(&thread->submitter, segment->commands);
        if (segment->replay && !gpu_device_is_lost(thread->device->gpu))
            replay(thread, segment->replay);
    }
}

static void execute_lists(struct d3d12_queue_thread *thread, const struct queue_op *op)
{
    gpu_access_set_clear(&thread->earlier_lists);
    mutex_lock(&execution_lock);
    for (size_t i = 0; i < op->list_count; i++)
        execute(thread, op->lists[i].recording);
    submit_with_barrier(thread);
    mutex_unlock(&execution_lock);
    gpu_collect(thread->device->gpu);
}

/* Publishes the fence that the thread waits for, so that destroying the queue can end the wait. */
static void set_awaited(struct d3d12_queue_thread *thread, struct gpu_fence *awaited)
{
    mutex_lock(&thread->lock);
    thread->awaited = awaited;
    if (awaited && thread->ending)
        gpu_fence_signal(awaited, GPU_FENCE_REACHED);
    mutex_unlock(&thread->lock);
}

/*
 * The queue continues as soon as the signal is submitted, so the GPU does not idle between two queues. The operation
 * completes only when the signal does. It keeps no reference to the fence, since destroying a fence must wake its
 * waiters.
 */
static void wait_for_fence(struct d3d12_queue_thread *thread, struct queue_op *op)
{
    struct gpu_fence *progress = gpu_fence_create(0);

    /*
     * A pending signal will rewind the fence, and may be this queue's own, so let the earlier operations complete
     * first.
     */
    if (gpu_fence_will_rewind(op->fence, op->value))
        gpu_fence_wait(thread->completed, thread->started);
    if (!progress || !gpu_fence_track(op->fence, op->value, thread->device, progress)) {
        gpu_fence_release(progress);
        /* A direct wait could not be cancelled. */
        d3d12_device_remove(thread->device, reject(thread->device, OUT_OF_MEMORY));
        progress = NULL;
    }
    gpu_fence_release(op->fence);
    op->fence = progress;
    if (!progress)
        return;
    set_awaited(thread, progress);
    if (SUCCEEDED(thread->device->removed_reason))
        gpu_fence_wait(progress, GPU_FENCE_SUBMITTED);
    set_awaited(thread, NULL);
}

static void complete_op(void *argument, uint64_t number)
{
    struct queue_op *op = argument;
    struct d3d12_device *device = op->thread->device;

    if (gpu_device_is_lost(device->gpu))
        d3d12_device_remove(device, DXGI_ERROR_DEVICE_REMOVED);
    for (size_t i = 0; i < op->list_count; i++) {
        op->lists[i].recording->executions--;
        op->lists[i].allocator->executions--;
        com_release_internal(&op->lists[i].allocator->com);
    }
    if (op->kind == OP_SIGNAL)
        gpu_fence_complete_signal(op->fence, FAILED(device->removed_reason) ? UINT64_MAX : op->value);
    else if (op->kind == OP_PRESENT)
        gpu_fence_signal(op->fence, op->value);
    else if (op->kind == OP_WAIT && op->fence && SUCCEEDED(device->removed_reason))
        gpu_fence_wait(op->fence, GPU_FENCE_REACHED);
    gpu_fence_release(op->fence);
    gpu_fence_signal(op->thread->completed, number);
    memory_free(op);
}

static void execute_op(struct d3d12_queue_thread *thread, struct queue_op *op)
{
    switch (op->kind) {
    case OP_EXECUTE:
        execute_lists(thread, op);
        break;
    case OP_SIGNAL:
        gpu_fence_submit_signal(op->fence, op->value, thread->device);
        break;
    case OP_WAIT:
        wait_for_fence(thread, op);
        break;
    case OP_PRESENT:
        gpu_present_now(&op->present, &thread->submitter, ++thread->serial);
        break;
    case OP_CALL:
        gpu_fence_wait(thread->completed, thread->started);
        op->call(op->data);
        break;
    }
    gpu_queue_notify(thread->submitter.queue, thread->serial, complete_op, op, ++thread->started);
}

static void run_thread(void *argument)
{
    struct d3d12_queue_thread *thread = argument;

    mutex_lock(&thread->lock);
    while (!thread->ending || !list_empty(&thread->waiting)) {
        struct queue_op *op = LIST_FIRST(&thread->waiting, struct queue_op, link);
        if (!op) {
            condition_wait(&thread->changed, &thread->lock);
            continue;
        }
        list_remove(&op->link);
        mutex_unlock(&thread->lock);
        bool only_waits = op->kind == OP_WAIT;
        if (!only_waits)
            exit_guard_enter();
        execute_op(thread, op);
        if (!only_waits)
            exit_guard_leave();
        mutex_lock(&thread->lock);
    }
    mutex_unlock(&thread->lock);
}

void d3d12_queue_thread_add(struct d3d12_queue_thread *thread, struct queue_op *op)
{
    op->thread = thread;
    mutex_lock(&thread->lock);
    list_append(&thread->waiting, &op->link);
    mutex_unlock(&thread->lock);
    condition_wake_one(&thread->changed);
}

bool d3d12_queue_thread_init(struct d3d12_queue_thread *thread, struct d3d12_device *device)
{
    struct gpu_queue *queue = gpu_queue_create(device->gpu);

    thread->device = device;
    thread->completed = gpu_fence_create(0);
    list_init(&thread->waiting);
    if (!queue || !gpu_submitter_init(&thread->submitter, device->gpu, queue) || !thread->completed)
        return false;
    gpu_encoder_reset_state(&thread->submitter.encoder);
    thread->handle = thread_start("triptych-queue", THREAD_NORMAL, run_thread, thread);
    return thread->handle;
}

void d3d12_queue_thread_finish(struct d3d12_queue_thread *thread)
{
    if (thread->handle) {
        mutex_lock(&thread->lock);
        thread->ending = true;
        if (thread->awaited)
            gpu_fence_signal(thread->awaited, GPU_FENCE_REACHED);
        mutex_unlock(&thread->lock);
        condition_wake_one(&thread->changed);
        thread_join(thread->handle);
    }
    gpu_submitter_finish(&thread->submitter);
    gpu_queue_destroy(thread->submitter.queue);
    d3d12_replayer_destroy(thread->replayer);
    gpu_access_set_free(&thread->earlier_lists);
    gpu_fence_release(thread->completed);
}
