/* Orders the work of two devices, for keyed mutexes. */
#include "gpu/record/recording.h"

#include "gpu/core.h"
#include "gpu/fence.h"

/* Work that lies behind a wait for a fence cannot be submitted yet, so it has no point, and signals a fence instead. */
struct gpu_handover gpu_record_hand_over(struct gpu_recorder *recorder)
{
    struct recording *recording = recording_of(recorder);

    if (!recording->waits_for_fences) {
        gpu_recorder_submit(recorder);
        return (struct gpu_handover){.point = gpu_queue_point(recording->device->queue)};
    }

    struct gpu_fence *fence = gpu_fence_create(0);
    if (fence)
        gpu_record_signal(recorder, fence, 1);
    else
        gpu_lose_device_for_memory(recording->device, "release a keyed mutex");
    return (struct gpu_handover){.fence = fence};
}

void gpu_record_take_over(struct gpu_recorder *recorder, struct gpu_handover handover)
{
    gpu_queue_run_after(recording_of(recorder)->device->queue, &handover.point);
    if (handover.fence)
        gpu_record_wait(recorder, handover.fence, 1);
    gpu_fence_release(handover.fence);
}
