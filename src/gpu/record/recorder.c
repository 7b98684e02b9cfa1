/* Creates recorders, manages their chunks, and decides when to submit. */
#include "gpu/record/recording.h"

#include "gpu/encode/initialiser.h"
#include "gpu/record/tracker.h"

/*
 * Pending work is measured as a weight, in bytes of records and uploads. A submission is cheap between render passes,
 * so one is made early there if the GPU is about to run out of work. Elsewhere, only the memory limit forces one.
 */
enum {
    RECORD_WEIGHT = 8,
    EARLY_FLUSH_WEIGHT = 4 * CHUNK_SIZE * RECORD_WEIGHT,
    FORCED_FLUSH_WEIGHT = 32 * MIB,
    FORCED_FLUSHES_IN_FLIGHT = 4,
    SUBMISSIONS_IN_FLIGHT = 64,
    OLD_PAGES = 64,
};

void recording_start_chunk(struct recording *recording, struct chunk *chunk)
{
    recording->chunk = chunk;
    recording->recorder.cursor = chunk->records;
    recording->recorder.limit = chunk->records + CHUNK_SIZE - sizeof(struct record);
}

struct gpu_recorder *gpu_recorder_create(struct gpu_device *device, bool draws_nothing)
{
    struct recording *recording = NEW(struct recording);
    struct chunk *first;

    if (!recording)
        return NULL;
    recording->device = device;
    recording->recorder.serial = 1;
    list_init(&recording->old_pages);
    recording->worker = worker_create(device, draws_nothing, &first);
    if (!recording->worker) {
        memory_free(recording);
        return NULL;
    }
    recording_start_chunk(recording, first);
    device->released.wants_flush = &recording->recorder.wants_flush;
    return &recording->recorder;
}

void gpu_recorder_destroy(struct gpu_recorder *recorder)
{
    struct recording *recording = recording_of(recorder);

    if (!recorder || process_is_exiting())
        return;
    if (recording->worker) {
        recording->device->released.wants_flush = NULL;
        recording->is_ending = true;
        gpu_recorder_flush(recorder);
        worker_destroy(recording->worker, recording->chunk);
        ring_finish(recording);
    } else {
        list_abandon(recording);
        gpu_release(recorder->page);
        memory_free(recording->chunk);
    }
    memory_free(recording);
}

void recording_add_weight(struct recording *recording, uint64_t bytes)
{
    recording->weight += bytes;
    if (recording->worker && recording->weight >= FORCED_FLUSH_WEIGHT)
        recording->recorder.wants_flush = true;
}

void gpu_recorder_next_chunk(struct gpu_recorder *recorder)
{
    struct recording *recording = recording_of(recorder);

    *(struct record *)recorder->cursor = (struct record){RECORD_END, 0, 0, 0};
    recording_add_weight(recording, (uint64_t)(recorder->cursor - recording->chunk->records) * RECORD_WEIGHT);
    if (recording->worker)
        recording->chunk = worker_exchange(recording->worker, recording->chunk);
    else
        list_keep_chunk(recording);
    recording_start_chunk(recording, recording->chunk);
}

void recording_use(struct recording *recording, void *object, enum use use)
{
    uint64_t serial = recording->recorder.serial;

    if (use == USE_WRITE)
        ((struct gpu_buffer *)object)->gpu_writes = true;
    if (!recording->worker) {
        list_hold(recording, object, use);
        return;
    }
    atomic_store_explicit(&((struct gpu_object *)object)->last_use, serial, memory_order_relaxed);
    if (use == USE_WRITE)
        ((struct gpu_buffer *)object)->last_write = serial;
    else if (use == USE_END_QUERY)
        ((struct gpu_query *)object)->end_serial = serial;
}

void recording_use_image(struct recording *recording, struct gpu_image *image, enum use use)
{
    recording_use(recording, image, USE_KEEP);
    if (image->linear)
        recording_use(recording, image->linear, use);
}

void *recording_call(struct recording *recording, void (*replay)(struct tracker *, const void *), size_t size)
{
    struct record_call *call = gpu_append(&recording->recorder, RECORD_CALL, 0, 0, sizeof(*call) + size);

    call->replay = replay;
    return call->arguments;
}

void recording_done(struct recording *recording)
{
    if (recording->recorder.wants_flush)
        gpu_recorder_flush(&recording->recorder);
}

/* Hands the recorded chunk, which ends with a submit record, to the worker. Returns that submission's serial. */
static uint64_t end_submission(struct recording *recording)
{
    struct gpu_recorder *recorder = &recording->recorder;
    uint64_t serial = recorder->serial++,
             in_flight = recorder->wants_flush ? FORCED_FLUSHES_IN_FLIGHT : SUBMISSIONS_IN_FLIGHT;

    gpu_recorder_next_chunk(recorder);
    recording->weight = 0;
    recording->device->released.created_weight = 0;
    recorder->wants_flush = false;
    /* Do not throttle while the worker waits for a fence: this thread may be the one that signals it. */
    if (serial > in_flight && !recording->waits_for_fences)
        gpu_queue_wait(recording->device->queue, serial - in_flight);
    return serial;
}

static void finish_submission(struct tracker *tracker)
{
    tracker_begin_submission(tracker);
    gpu_collect(tracker->submitter.encoder.device);
}

static void replay_submit(struct tracker *tracker, const void *serial)
{
    gpu_submitter_submit(&tracker->submitter, *(const uint64_t *)serial, VK_NULL_HANDLE, VK_NULL_HANDLE);
    finish_submission(tracker);
}

uint64_t gpu_recorder_flush(struct gpu_recorder *recorder)
{
    struct recording *recording = recording_of(recorder);

    if (!recording->weight && recorder->cursor == recording->chunk->records) {
        gpu_collect(recording->device);
        return recorder->serial - 1;
    }
    ring_sweep(recording, OLD_PAGES);
    *(uint64_t *)recording_call(recording, replay_submit, sizeof(uint64_t)) = recorder->serial;
    return end_submission(recording);
}

void gpu_recorder_submit(struct gpu_recorder *recorder)
{
    gpu_recorder_flush(recorder);
    /* Do not drain while the worker waits for a fence: this thread may be the one that signals it. */
    if (!recording_of(recorder)->waits_for_fences)
        worker_drain(recording_of(recorder)->worker);
    gpu_initialiser_submit(recording_of(recorder)->device);
}

void gpu_bind_render_targets(struct gpu_recorder *recorder, struct gpu_view *const colours[GPU_COLOUR_TARGETS],
                             struct gpu_view *depth)
{
    struct recording *recording = recording_of(recorder);
    struct record_targets *record = gpu_append(recorder, RECORD_TARGETS, 0, 0, sizeof(*record));

    record->targets.depth = depth;
    memcpy((void *)record->targets.colours, (const void *)colours, sizeof(record->targets.colours));
    if (recording->worker && recording->weight >= EARLY_FLUSH_WEIGHT &&
        gpu_queue_poll(recording->device->queue) + 2 >= recorder->serial)
        gpu_recorder_flush(recorder);
}

struct present_arguments {
    struct gpu_present present;
    uint64_t serial;
};

static void replay_present(struct tracker *tracker, const void *arguments)
{
    const struct present_arguments *asked = arguments;

    gpu_present_now(&asked->present, &tracker->submitter, asked->serial);
    finish_submission(tracker);
}

/* The frame is flushed first, so that the GPU renders it while the worker waits to acquire a swap chain image. */
uint64_t gpu_record_present(struct gpu_recorder *recorder, const struct gpu_present *present)
{
    struct recording *recording = recording_of(recorder);

    gpu_recorder_flush(recorder);
    recording_use(recording, present->view, USE_KEEP);
    gpu_presenter_announce(present->presenter);
    *(struct present_arguments *)recording_call(recording, replay_present, sizeof(struct present_arguments)) =
        (struct present_arguments){*present, recorder->serial};
    return end_submission(recording);
}

void gpu_record_signal(struct gpu_recorder *recorder, struct gpu_fence *fence, uint64_t value)
{
    gpu_fence_retain(fence);
    gpu_queue_notify(recording_of(recorder)->device->queue, gpu_recorder_flush(recorder), gpu_fence_signal_and_release,
                     fence, value);
}

struct wait_arguments {
    struct recording *recording;
    struct gpu_fence *fence;
    uint64_t value;
};

/* While the device is being released, the wait gets one last timeout, since the releasing thread may owe the signal. */
static void replay_wait(struct tracker *tracker, const void *arguments)
{
    enum { TIMEOUT_MILLISECONDS = 500 };
    const struct wait_arguments *wait = arguments;
    bool is_last_try = false;

    while (!gpu_fence_wait_for(wait->fence, wait->value, TIMEOUT_MILLISECONDS) && !is_last_try)
        is_last_try = wait->recording->is_ending || process_is_exiting();
    gpu_fence_release(wait->fence);
    wait->recording->waits_for_fences--;
}

void gpu_record_wait(struct gpu_recorder *recorder, struct gpu_fence *fence, uint64_t value)
{
    struct recording *recording = recording_of(recorder);

    if (gpu_fence_value(fence) >= value)
        return;
    gpu_recorder_flush(recorder);
    worker_start_thread(recording->worker);
    gpu_fence_retain(fence);
    recording->waits_for_fences++;
    *(struct wait_arguments *)recording_call(recording, replay_wait, sizeof(struct wait_arguments)) =
        (struct wait_arguments){recording, fence, value};
}

static void replay_reset(struct tracker *tracker, const void *arguments)
{
    tracker_reset(tracker);
}

void gpu_record_reset(struct gpu_recorder *recorder)
{
    recording_call(recording_of(recorder), replay_reset, 0);
}
