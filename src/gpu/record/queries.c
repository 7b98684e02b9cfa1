/* Queries and debug labels. */
#include "gpu/record/recording.h"

#include "gpu/record/tracker.h"

enum { MAX_LABEL_LENGTH = 1000, SPIN_NANOSECONDS = 50000000 };

static void replay_begin(struct tracker *tracker, const void *query)
{
    gpu_encoder_begin_query(&tracker->submitter.encoder, *(struct gpu_query *const *)query);
}

void gpu_record_begin_query(struct gpu_recorder *recorder, struct gpu_query *query)
{
    recording_use(recording_of(recorder), query, USE_KEEP);
    *(struct gpu_query **)recording_call(recording_of(recorder), replay_begin, sizeof(void *)) = query;
}

static void replay_end(struct tracker *tracker, const void *query)
{
    gpu_encoder_end_query(&tracker->submitter.encoder, *(struct gpu_query *const *)query);
}

void gpu_record_end_query(struct gpu_recorder *recorder, struct gpu_query *query)
{
    recording_use(recording_of(recorder), query, USE_END_QUERY);
    *(struct gpu_query **)recording_call(recording_of(recorder), replay_end, sizeof(void *)) = query;
    recording_done(recording_of(recorder));
}

/*
 * On a CPU driver, a program that spins on a query takes a core from the work that it waits for. So a repeated poll
 * blocks.
 */
static bool wait_if_spinning(struct recording *recording, const struct gpu_query *query)
{
    const struct gpu_device *device = recording->device;
    struct poll poll = {query, recording->recorder.cursor, recording->recorder.serial}, last = recording->last_poll;

    recording->last_poll = poll;
    return gpu_runs_on_cpu(device->capabilities) && poll.query == last.query && poll.cursor == last.cursor &&
           poll.serial == last.serial && gpu_queue_wait_for(device->queue, query->end_serial, SPIN_NANOSECONDS);
}

bool gpu_query_result(struct gpu_recorder *recorder, struct gpu_query *query, uint64_t values[GPU_QUERY_VALUES])
{
    struct gpu_device *device = recording_of(recorder)->device;

    if (query->end_serial >= recorder->serial)
        gpu_recorder_flush(recorder);
    if (!gpu_queue_reached(device->queue, query->end_serial) && !wait_if_spinning(recording_of(recorder), query))
        return false;
    /* On a lost device the worker may not have replayed the query yet, so its slots must not be read. */
    if (gpu_device_is_lost(device)) {
        memset(values, 0, GPU_QUERY_VALUES * sizeof(*values));
        return true;
    }
    return gpu_query_sum(query, false, values);
}

struct label {
    enum gpu_label kind;
    char text[];
};

static void replay_label(struct tracker *tracker, const void *arguments)
{
    const struct label *label = arguments;

    gpu_encoder_label(&tracker->submitter.encoder, label->kind, label->text);
}

void gpu_record_label(struct gpu_recorder *recorder, enum gpu_label kind, const char *text)
{
    size_t length = kind == GPU_LABEL_END ? 0 : strnlen(text, MAX_LABEL_LENGTH);
    struct label *label = recording_call(recording_of(recorder), replay_label, sizeof(*label) + length + 1);

    label->kind = kind;
    if (length)
        memcpy(label->text, text, length);
    label->text[length] = 0;
}
