/*
 * Direct3D 11's predication. If the query's result is known, the tracker skips commands itself. Otherwise the GPU
 * decides, by conditional rendering. Only commands that this does not apply to make the worker wait for the result.
 */
#include "gpu/record/recording.h"

#include "gpu/encode/predicate.h"
#include "gpu/record/tracker.h"

struct recorded_predicate {
    struct gpu_query *query;
    bool skip_when, is_hint;
};

static bool is_true(enum gpu_query_kind kind, const uint64_t values[GPU_QUERY_VALUES])
{
    bool overflowed = false;

    if (kind != GPU_QUERY_STREAM)
        return values[0];
    for (size_t stream = 0; stream < GPU_STREAMS; stream++)
        overflowed |= values[2 * stream] < values[2 * stream + 1];
    return overflowed;
}

void tracker_end_predicate(struct tracker *tracker)
{
    struct gpu_encoder *encoder = &tracker->submitter.encoder;

    tracker->is_predicated_off = false;
    if (!tracker->predicate.query)
        return;
    gpu_encoder_set_predicate(encoder, NULL, false);
    gpu_commands_keep_alive(encoder->commands, tracker->predicate.query);
    tracker->predicate.query = NULL;
}

static void wait_for_result(struct tracker *tracker)
{
    struct gpu_query *query = tracker->predicate.query;
    uint64_t values[GPU_QUERY_VALUES];
    bool is_known = gpu_query_sum(query, false, values);

    if (!is_known) {
        tracker_submit_part(tracker);
        is_known = !gpu_device_is_lost(query->object.device) && gpu_query_sum(query, true, values);
    }
    bool skips = is_known && is_true(query->kind, values) == tracker->predicate.skip_when;
    tracker_end_predicate(tracker);
    tracker->is_predicated_off = skips;
}

bool tracker_skips(struct tracker *tracker, enum predication predication)
{
    struct gpu_encoder *encoder = &tracker->submitter.encoder;
    const struct gpu_query *query = tracker->predicate.query;

    if (!query)
        return tracker->is_predicated_off;
    if (predication == PREDICATED_ON_CPU || query->kind != GPU_QUERY_OCCLUSION ||
        !encoder->device->capabilities->conditional_rendering.conditionalRendering)
        wait_for_result(tracker);
    else if (!gpu_encoder_predicate(encoder)->result.buffer)
        gpu_encoder_set_query_predicate(encoder, tracker->predicate.query, tracker->predicate.skip_when);
    return tracker->is_predicated_off;
}

/* A hint whose result is late skips nothing. The tracker keeps a snapshot, since the query may begin again. */
static void replay_predicate(struct tracker *tracker, const void *arguments)
{
    const struct recorded_predicate *predicate = arguments;
    struct gpu_query *query = predicate->query;
    uint64_t values[GPU_QUERY_VALUES];

    tracker_end_predicate(tracker);
    if (!query || !list_empty(&query->active))
        return;
    if (gpu_query_sum(query, false, values)) {
        tracker->is_predicated_off = is_true(query->kind, values) == predicate->skip_when;
    } else if (!predicate->is_hint) {
        tracker->predicate.query = gpu_query_snapshot(query);
        tracker->predicate.skip_when = predicate->skip_when;
        if (!tracker->predicate.query)
            gpu_lose_device_for_memory(query->object.device, "set a predicate");
        gpu_encoder_revalidate_pass(&tracker->submitter.encoder);
    }
}

void gpu_record_predicate(struct gpu_recorder *recorder, struct gpu_query *query, bool skip_when, bool is_hint)
{
    if (query)
        recording_use(recording_of(recorder), query, USE_KEEP);
    RECORD_CALL_WITH(recording_of(recorder), replay_predicate, struct recorded_predicate, query, skip_when, is_hint);
}
