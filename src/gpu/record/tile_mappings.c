/* Records changes to the mappings of tiled resources. */
#include "gpu/record/recording.h"

#include "gpu/encode/remapping.h"
#include "gpu/record/tracker.h"

static void replay_remapping(struct tracker *tracker, const void *arguments)
{
    if (gpu_remap(&tracker->submitter, *(struct gpu_remapping *const *)arguments))
        tracker_begin_submission(tracker);
}

/* The remapping is a separate object, because it may be too large for a record and a list may replay it. */
bool gpu_record_map_tiles(struct gpu_recorder *recorder, const struct gpu_tile_mappings *mappings)
{
    struct recording *recording = recording_of(recorder);
    struct gpu_remapping *remapping = gpu_remapping_create(mappings);

    if (!remapping)
        return false;
    recording_use(recording, remapping, USE_KEEP);
    recording_use(recording, mappings->to->owner, USE_KEEP);
    if (mappings->from)
        recording_use(recording, mappings->from->owner, USE_KEEP);
    *(struct gpu_remapping **)recording_call(recording, replay_remapping, sizeof(void *)) = remapping;
    gpu_release(remapping);
    return true;
}

static void replay_barrier(struct tracker *tracker, const void *arguments)
{
    gpu_encoder_full_barrier(&tracker->submitter.encoder);
}

void gpu_record_barrier(struct gpu_recorder *recorder)
{
    recording_call(recording_of(recorder), replay_barrier, 0);
}
