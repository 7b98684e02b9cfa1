/*
 * The inside of a queue: a list of steps and a thread that takes them in order. A wait may be queued before its
 * signal, and a present may wait for the display, so neither can happen in the program's thread.
 */
#pragma once

#include "d3d12/command/list.h"
#include "gpu/encode/stream.h"
#include "gpu/fence.h"
#include "gpu/present/presenter.h"

struct step {
    struct list link;
    enum step_kind { STEP_EXECUTE, STEP_SIGNAL, STEP_WAIT, STEP_PRESENT, STEP_CALL } kind;
    struct gpu_fence *fence; /* the step has a reference */
    uint64_t value;
    struct gpu_present present;
    void (*call)(void *data);
    void *data;

    struct d3d12_steps *steps;
    size_t list_count;
    struct executed_list {
        struct d3d12_allocator *allocator; /* held, and counted as executing */
        struct d3d12_recording *recording;
    } lists[];
};

enum { BATCH_SIZE = 64 };

struct d3d12_steps {
    struct d3d12_device *device; /* outlives the steps */

    struct mutex lock;
    struct condition changed;
    struct list waiting;
    struct gpu_fence *gate; /* what the thread waits for, if anything */
    bool ending;
    struct thread *thread;

    /* The thread's. */
    uint64_t serial, taken;
    struct gpu_fence *ended; /* counts the steps that the GPU has finished */
    VkCommandBuffer batch[BATCH_SIZE];
    uint32_t batch_count;
    struct d3d12_list *replayer;
    struct gpu_stream stream;
};

/* `steps` is zeroed memory. Call d3d12_steps_finish() even if this fails; that takes the rest, and skips its waits. */
bool d3d12_steps_init(struct d3d12_steps *steps, struct d3d12_device *device);
void d3d12_steps_finish(struct d3d12_steps *steps);
void d3d12_steps_add(struct d3d12_steps *steps, struct step *step); /* frees it in the end */
