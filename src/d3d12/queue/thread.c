#include "d3d12/queue/thread.h"

#include "base/os/exit.h"
#include "d3d12/command/indirect/indirect.h"
#include "gpu/encode/predicate.h"

/*
 * One VkQueue runs its submissions in order. While a compute queue shares it, the other queues keep their backlog on
 * the CPU, so that compute work can pass it.
 */
enum { CROWDED_BATCH_SIZE = 8, CROWDED_BATCHES_IN_FLIGHT = 4 };

/* Guards the claims on recordings, since two queues may execute one list. It is never held across a submission. */
static struct mutex execution_lock;
static struct condition claims_released;

static bool must_leave_room(const struct d3d12_queue_thread *thread)
{
    return thread->device->crowded_compute_queues && !thread->is_crowded_compute;
}

static void release_claims(struct d3d12_queue_thread *thread)
{
    struct gpu_point submitted = gpu_queue_point(thread->submitter.queue);

    mutex_lock(&execution_lock);
    for (; thread->batched; thread->batched = thread->batched->next_claimed) {
        thread->batched->last_execution = submitted;
        thread->batched->is_claimed = false;
    }
    mutex_unlock(&execution_lock);
    condition_wake_all(&claims_released);
}

static void submit(struct d3d12_queue_thread *thread)
{
    if (must_leave_room(thread) && thread->serial >= CROWDED_BATCHES_IN_FLIGHT)
        gpu_queue_wait(thread->submitter.queue, thread->serial + 1 - CROWDED_BATCHES_IN_FLIGHT);
    gpu_submitter_submit(&thread->submitter, ++thread->serial, VK_NULL_HANDLE, VK_NULL_HANDLE);
    release_claims(thread);
}

/*
 * Commands for a more capable VkQueue than the queue's own are submitted alone. Each list starts on the queue's own, so
 * semaphores order such commands with those of every other list.
 */
static void add_commands(struct d3d12_queue_thread *thread, VkCommandBuffer commands, enum gpu_queue_kind kind)
{
    struct gpu_submitter *submitter = &thread->submitter;

    if (kind == submitter->queue_kind) {
        if (must_leave_room(thread) && submitter->added_count >= CROWDED_BATCH_SIZE)
            submit(thread);
        gpu_submitter_add(submitter, commands);
        return;
    }
    if (submitter->added_count)
        submit(thread);
    gpu_queue_submit(submitter->queue, &(struct gpu_submission){&commands, 1, ++thread->serial, .queue_kind = kind});
    thread->moved = gpu_queue_point(submitter->queue);
}

static void add_host_barrier(struct gpu_encoder *encoder)
{
    gpu_encoder_global_barrier(encoder, GPU_SCOPE_ALL, gpu_scope_union(GPU_SCOPE_ALL, GPU_SCOPE_HOST));
}

static void submit_with_barrier(struct d3d12_queue_thread *thread)
{
    add_host_barrier(&thread->submitter.encoder);
    submit(thread);
}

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

    bool is_moved = thread->submitter.queue_kind != GPU_QUEUE_GRAPHICS;
    VkCommandBuffer commands = thread->replayer ? d3d12_replay(thread->replayer, asked, is_moved) : VK_NULL_HANDLE;
    if (commands)
        add_commands(thread, commands, GPU_QUEUE_GRAPHICS);
    else
        d3d12_device_remove(thread->device, reject(thread->device, OUT_OF_MEMORY));
}

/*
 * Takes the sole right to submit a recording, and waits for its previous execution: SIMULTANEOUS_USE command buffers
 * are slower, and cannot generate commands. The thread gives up its other claims before it waits, so it cannot
 * deadlock.
 */
static void claim(struct d3d12_queue_thread *thread, struct d3d12_recording *recording)
{
    mutex_lock(&execution_lock);
    bool is_in_use = recording->executions++;
    if (is_in_use && thread->batched) {
        mutex_unlock(&execution_lock);
        submit_with_barrier(thread);
        mutex_lock(&execution_lock);
    }
    while (recording->is_claimed)
        condition_wait(&claims_released, &execution_lock);
    recording->is_claimed = true;
    struct gpu_point previous = recording->last_execution;
    mutex_unlock(&execution_lock);
    if (is_in_use)
        gpu_wait_for_point(thread->device->gpu, &previous);
}

/* An encoder for commands between two segments. Follow it with finish_between(). NULL: out of memory. */
static struct gpu_encoder *begin_between(struct d3d12_queue_thread *thread, enum gpu_queue_kind kind)
{
    struct gpu_submitter **moved = &thread->moved_submitters[kind];

    if (kind == thread->submitter.queue_kind)
        return &thread->submitter.encoder;
    if (!*moved && (*moved = NEW(struct gpu_submitter))) {
        (*moved)->queue_kind = kind;
        if (!gpu_submitter_init(*moved, thread->device->gpu, thread->submitter.queue)) {
            gpu_submitter_finish(*moved);
            memory_free(*moved);
            *moved = NULL;
        }
    }
    if (!*moved)
        d3d12_device_remove(thread->device, reject(thread->device, OUT_OF_MEMORY));
    return *moved ? &(*moved)->encoder : NULL;
}

static void finish_between(struct d3d12_queue_thread *thread, enum gpu_queue_kind kind)
{
    if (kind == thread->submitter.queue_kind)
        return;
    if (thread->submitter.added_count)
        submit(thread);
    gpu_submitter_submit(thread->moved_submitters[kind], ++thread->serial, VK_NULL_HANDLE, VK_NULL_HANDLE);
    thread->moved = gpu_queue_point(thread->submitter.queue);
}

static void reset_queries(struct d3d12_queue_thread *thread, enum gpu_queue_kind kind,
                          const struct d3d12_query_step *steps, size_t count)
{
    struct gpu_encoder *encoder = begin_between(thread, kind);

    if (encoder) {
        d3d12_reset_started_queries(encoder, steps, count);
        finish_between(thread, kind);
    }
}

static void store_and_resolve_queries(struct d3d12_queue_thread *thread, enum gpu_queue_kind kind,
                                      const struct d3d12_query_step *steps, size_t count)
{
    struct gpu_encoder *encoder = NULL;

    for (size_t i = 0; i < count; i++) {
        if (steps[i].kind == QUERY_ENDS)
            d3d12_store_query(&steps[i]);
        if (steps[i].kind == QUERY_RESOLVE && (encoder = begin_between(thread, kind)))
            d3d12_encode_stored_queries(encoder, &steps[i]);
    }
    if (encoder)
        finish_between(thread, kind);
}

/* Some drivers keep attachment accesses in order by themselves, so lists that share a render target need no barrier. */
static void order_after_earlier_lists(struct d3d12_queue_thread *thread, const struct d3d12_recording *recording)
{
    struct gpu_dependency needed = gpu_sync_order_list(&thread->earlier_lists, recording->accesses);
    bool is_between_passes = !((needed.before.stages | needed.after.stages) & ~GPU_ATTACHMENT_STAGES);

    if (needed.before.stages && !(is_between_passes && thread->device->capabilities->quirks.orders_render_passes))
        gpu_encoder_global_barrier(&thread->submitter.encoder, needed.before, needed.after);
}

static void execute(struct d3d12_queue_thread *thread, struct d3d12_recording *recording)
{
    const void *known_predicate = NULL;
    size_t first_step = 0;

    claim(thread, recording);
    order_after_earlier_lists(thread, recording);
    for (size_t index = 0; index < recording->segment_count; index++) {
        const struct d3d12_segment *segment = &recording->segments[index];
        size_t step_count = 0;

        while (first_step + step_count < recording->query_step_count &&
               recording->query_steps[first_step + step_count].segment == index)
            step_count++;
        if (segment->predicate.result.buffer && segment->predicate.result.mapped != known_predicate) {
            wait_for_gpu(thread);
            known_predicate = segment->predicate.result.mapped;
        }
        if (step_count && recording->has_run)
            reset_queries(thread, segment->queue_kind, &recording->query_steps[first_step], step_count);
        if (gpu_predicate_passes(&segment->predicate))
            add_commands(thread, segment->commands, segment->queue_kind);
        if (step_count)
            store_and_resolve_queries(thread, segment->queue_kind, &recording->query_steps[first_step], step_count);
        if (segment->replay && !gpu_device_is_lost(thread->device->gpu))
            replay(thread, segment->replay);
        first_step += step_count;
    }
    recording->has_run = true;
    recording->next_claimed = thread->batched;
    thread->batched = recording;
}

/*
 * Direct3D completes the work of one ExecuteCommandLists, and flushes all caches, before it starts the next. The
 * barrier for that comes at the start of a submission, where drivers flush anyway.
 */
static void execute_lists(struct d3d12_queue_thread *thread, const struct queue_op *op)
{
    gpu_encoder_full_barrier(&thread->submitter.encoder);
    gpu_access_set_clear(&thread->earlier_lists);
    for (size_t i = 0; i < op->list_count; i++)
        execute(thread, op->lists[i].recording);
    if (thread->device->has_untracked_host_writes)
        add_host_barrier(&thread->submitter.encoder);
    submit(thread);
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
    if (!progress || !gpu_fence_track(op->fence, op->value, thread->device->gpu, progress)) {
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

    struct gpu_point signalled = gpu_fence_tracked_point(progress);
    gpu_queue_run_after(thread->submitter.queue, &signalled);
}

static void complete_op(void *argument, uint64_t number)
{
    struct queue_op *op = argument;
    struct d3d12_device *device = op->thread->device;

    /* This returns at once. Without it, the validation layer does not know that those commands have completed. */
    gpu_wait_for_point(device->gpu, &op->moved);
    if (gpu_device_is_lost(device->gpu))
        d3d12_device_remove(device, DXGI_ERROR_DEVICE_REMOVED);
    for (size_t i = 0; i < op->list_count; i++) {
        op->lists[i].recording->executions--;
        op->lists[i].allocator->executions--;
        com_release_internal(&op->lists[i].allocator->com);
    }
    if (op->kind == OP_SIGNAL)
        gpu_fence_complete_signal(op->fence, &op->signal, FAILED(device->removed_reason) ? UINT64_MAX : op->value);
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
        op->moved = thread->moved;
        thread->moved = (struct gpu_point){0};
        break;
    case OP_SIGNAL:
        op->signal = (struct gpu_signal){
            .value = op->value, .device = thread->device->gpu, .point = gpu_queue_point(thread->submitter.queue)};
        gpu_fence_submit_signal(op->fence, &op->signal);
        break;
    case OP_WAIT:
        wait_for_fence(thread, op);
        break;
    case OP_PRESENT:
        gpu_encoder_full_barrier(&thread->submitter.encoder);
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

bool d3d12_queue_thread_init(struct d3d12_queue_thread *thread, struct d3d12_device *device,
                             D3D12_COMMAND_LIST_TYPE type)
{
    struct gpu_queue *queue = gpu_queue_create(device->gpu);

    thread->device = device;
    thread->submitter.queue_kind = d3d12_queue_kind(device, type);
    thread->is_crowded_compute =
        type == D3D12_COMMAND_LIST_TYPE_COMPUTE && thread->submitter.queue_kind == GPU_QUEUE_GRAPHICS;
    device->crowded_compute_queues += thread->is_crowded_compute;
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
    thread->device->crowded_compute_queues -= thread->is_crowded_compute;
    for (size_t kind = 0; kind < COUNT_OF(thread->moved_submitters); kind++) {
        if (thread->moved_submitters[kind])
            gpu_submitter_finish(thread->moved_submitters[kind]);
        memory_free(thread->moved_submitters[kind]);
    }
    gpu_submitter_finish(&thread->submitter);
    gpu_queue_destroy(thread->submitter.queue);
    d3d12_replayer_destroy(thread->replayer);
    gpu_access_set_free(&thread->earlier_lists);
    gpu_fence_release(thread->completed);
}
