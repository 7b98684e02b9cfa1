#include "d3d12/queue/steps.h"

#include "base/os/exit.h"
#include "d3d12/command/indirect/indirect.h"
#include "gpu/encode/condition.h"

/* Makes the in-flight check and the submission atomic. */
static struct mutex execution_lock;

static void submit_batch(struct d3d12_steps *steps)
{
    struct gpu_submission submission = {
        .commands = steps->batch, .command_count = steps->batch_count, .serial = ++steps->serial};

    gpu_queue_submit(steps->stream.queue, &submission);
    steps->batch_count = 0;
}

static void add_to_batch(struct d3d12_steps *steps, VkCommandBuffer commands)
{
    if (steps->batch_count == BATCH_SIZE)
        submit_batch(steps);
    steps->batch[steps->batch_count++] = commands;
}

/* All queues submit to the same VkQueue, so this also waits for what the others have submitted. */
static void wait_for_gpu(struct d3d12_steps *steps)
{
    submit_batch(steps);
    gpu_queue_wait(steps->stream.queue, steps->serial);
}

static void replay(struct d3d12_steps *steps, const struct d3d12_replay *asked)
{
    wait_for_gpu(steps);
    if (!steps->replayer)
        steps->replayer = d3d12_replayer_create(steps->device);

    VkCommandBuffer commands = steps->replayer ? d3d12_replay(steps->replayer, asked) : VK_NULL_HANDLE;
    if (commands)
        add_to_batch(steps, commands);
    else
        d3d12_device_remove(steps->device, reject(steps->device, OUT_OF_MEMORY));
}

static void execute(struct d3d12_steps *steps, struct d3d12_recording *recording)
{
    const void *known_truth = NULL;

    /* Wait for the previous execution: SIMULTANEOUS_USE command buffers are slower, and cannot generate commands. */
    if (recording->executions++)
        wait_for_gpu(steps);
    for (const struct d3d12_part *part = recording->parts; part < recording->parts + recording->part_count; part++) {
        if (part->condition.truth.buffer && part->condition.truth.mapped != known_truth) {
            wait_for_gpu(steps);
            known_truth = part->condition.truth.mapped;
        }
        /*
         * The last segment resets the list's queries. The validation layer misses that reset unless it is a separate
         * submission.
         */
        if (part > recording->parts && part == &recording->parts[recording->part_count - 1])
            submit_batch(steps);
        if (gpu_condition_holds(&part->condition))
            add_to_batch(steps, part->commands);
        if (part->replay && !gpu_device_is_lost(steps->device->gpu))
            replay(steps, part->replay);
    }
}

static void execute_lists(struct d3d12_steps *steps, const struct step *step)
{
    mutex_lock(&execution_lock);
    for (size_t i = 0; i < step->list_count; i++)
        execute(steps, step->lists[i].recording);
    submit_batch(steps);
    mutex_unlock(&execution_lock);
    gpu_collect(steps->device->gpu);
}

/* Publishes the fence that the thread waits for, so that destroying the queue can end the wait. */
static void set_gate(struct d3d12_steps *steps, struct gpu_fence *gate)
{
    mutex_lock(&steps->lock);
    steps->gate = gate;
    if (gate && steps->ending)
        gpu_fence_signal(gate, GPU_FENCE_REACHED);
    mutex_unlock(&steps->lock);
}

/*
 * The queue continues as soon as the signal is submitted, so the GPU does not idle between two queues. The operation
 * completes only when the signal does. It keeps no reference to the fence, since destroying a fence must wake its
 * waiters.
 */
static void wait_for_fence(struct d3d12_steps *steps, struct step *step)
{
    struct gpu_fence *progress = gpu_fence_create(0);

    /*
     * A pending signal will rewind the fence, and may be this queue's own, so let the earlier operations complete
     * first.
     */
    if (gpu_fence_will_fall(step->fence, step->value))
        gpu_fence_wait(steps->ended, steps->taken);
    if (!progress || !gpu_fence_follow(step->fence, step->value, steps->device, progress)) {
        gpu_fence_release(progress);
        /* A direct wait could not be cancelled. */
        d3d12_device_remove(steps->device, reject(steps->device, OUT_OF_MEMORY));
        progress = NULL;
    }
    gpu_fence_release(step->fence);
    step->fence = progress;
    if (!progress)
        return;
    set_gate(steps, progress);
    if (SUCCEEDED(steps->device->removed_reason))
        gpu_fence_wait(progress, GPU_FENCE_PROMISED);
    set_gate(steps, NULL);
}

static void end_step(void *argument, uint64_t number)
{
    struct step *step = argument;
    struct d3d12_device *device = step->steps->device;

    if (gpu_device_is_lost(device->gpu))
        d3d12_device_remove(device, DXGI_ERROR_DEVICE_REMOVED);
    for (size_t i = 0; i < step->list_count; i++) {
        step->lists[i].recording->executions--;
        step->lists[i].allocator->executions--;
        com_drop(&step->lists[i].allocator->com);
    }
    if (step->kind == STEP_SIGNAL)
        gpu_fence_keep_promise(step->fence, FAILED(device->removed_reason) ? UINT64_MAX : step->value);
    else if (step->kind == STEP_PRESENT)
        gpu_fence_signal(step->fence, step->value);
    else if (step->kind == STEP_WAIT && step->fence && SUCCEEDED(device->removed_reason))
        gpu_fence_wait(step->fence, GPU_FENCE_REACHED);
    gpu_fence_release(step->fence);
    gpu_fence_signal(step->steps->ended, number);
    memory_free(step);
}

static void take_step(struct d3d12_steps *steps, struct step *step)
{
    switch (step->kind) {
    case STEP_EXECUTE:
        execute_lists(steps, step);
        break;
    case STEP_SIGNAL:
        gpu_fence_promise(step->fence, step->value, steps->device);
        break;
    case STEP_WAIT:
        wait_for_fence(steps, step);
        break;
    case STEP_PRESENT:
        gpu_present_now(&step->present, &steps->stream, ++steps->serial);
        break;
    case STEP_CALL:
        gpu_fence_wait(steps->ended, steps->taken);
        step->call(step->data);
        break;
    }
    gpu_queue_notify(steps->stream.queue, steps->serial, end_step, step, ++steps->taken);
}

static void take_steps(void *argument)
{
    struct d3d12_steps *steps = argument;

    mutex_lock(&steps->lock);
    while (!steps->ending || !list_empty(&steps->waiting)) {
        struct step *step = LIST_FIRST(&steps->waiting, struct step, link);
        if (!step) {
            condition_wait(&steps->changed, &steps->lock);
            continue;
        }
        list_remove(&step->link);
        mutex_unlock(&steps->lock);
        bool only_waits = step->kind == STEP_WAIT;
        if (!only_waits)
            exit_begin_work();
        take_step(steps, step);
        if (!only_waits)
            exit_end_work();
        mutex_lock(&steps->lock);
    }
    mutex_unlock(&steps->lock);
}

void d3d12_steps_add(struct d3d12_steps *steps, struct step *step)
{
    step->steps = steps;
    mutex_lock(&steps->lock);
    list_append(&steps->waiting, &step->link);
    mutex_unlock(&steps->lock);
    condition_wake_one(&steps->changed);
}

bool d3d12_steps_init(struct d3d12_steps *steps, struct d3d12_device *device)
{
    struct gpu_queue *queue = gpu_queue_create(device->gpu);

    steps->device = device;
    steps->ended = gpu_fence_create(0);
    list_init(&steps->waiting);
    if (!queue || !gpu_stream_init(&steps->stream, device->gpu, queue) || !steps->ended)
        return false;
    gpu_encoder_reset_state(&steps->stream.encoder);
    steps->thread = thread_start("triptych-queue", THREAD_NORMAL, take_steps, steps);
    return steps->thread;
}

void d3d12_steps_finish(struct d3d12_steps *steps)
{
    if (steps->thread) {
        mutex_lock(&steps->lock);
        steps->ending = true;
        if (steps->gate)
            gpu_fence_signal(steps->gate, GPU_FENCE_REACHED);
        mutex_unlock(&steps->lock);
        condition_wake_one(&steps->changed);
        thread_join(steps->thread);
    }
    gpu_stream_finish(&steps->stream);
    gpu_queue_destroy(steps->stream.queue);
    d3d12_replayer_destroy(steps->replayer);
    gpu_fence_release(steps->ended);
}
