/*
 * The thread behind a command queue, which executes the queue's operations in order. A wait may be queued before its
 * signal, and a present may wait for the display, so neither can run in the program's thread.
 */
#pragma once

#include "d3d12/command/list.h"
#include "gpu/encode/submitter.h"
#include "gpu/fence.h"
#include "gpu/present/presenter.h"

struct queue_op {
    struct list link;
    enum op_kind { OP_EXECUTE, OP_SIGNAL, OP_WAIT, OP_PRESENT, OP_CALL } kind;
    struct gpu_fence *fence; /* the operation has a reference */
    uint64_t value;
    struct gpu_signal signal;
    struct gpu_present present;
    void (*call)(void *data);
    void *data;

    struct d3d12_queue_thread *thread;
    struct gpu_point moved; /* covers its commands on other VkQueues than the queue's own; otherwise zero */
    size_t list_count;
    struct executed_list {
        struct d3d12_allocator *allocator; /* has an internal reference, and counts this execution */
        struct d3d12_recording *recording;
    } lists[];
};

struct d3d12_queue_thread {
    struct d3d12_device *device; /* outlives the thread */
    bool is_crowded_compute;     /* it is a compute queue on the graphics VkQueue */

    struct mutex lock;
    struct condition changed;
    struct list waiting;
    struct gpu_fence *awaited; /* the fence that the thread is waiting for, or NULL */
    bool ending;
    struct thread *handle;

    /* Used only by the thread. */
    uint64_t serial, started;
    struct gpu_fence *completed;         /* counts the operations that the GPU has finished */
    struct gpu_access_set earlier_lists; /* their accesses, in the current ExecuteCommandLists */
    struct d3d12_recording *batched;     /* the claimed recordings whose last commands await the next submission */
    struct gpu_point moved;              /* of the current operation */
    struct d3d12_list *replayer;
    struct gpu_submitter submitter;
    struct gpu_submitter *moved_submitters[GPU_COMMAND_QUEUE_KINDS]; /* for queries on more capable VkQueues */
};

/*
 * `thread` must be zeroed. Call d3d12_queue_thread_finish() even if this fails; it runs the remaining operations but
 * skips their waits.
 */
bool d3d12_queue_thread_init(struct d3d12_queue_thread *thread, struct d3d12_device *device,
                             D3D12_COMMAND_LIST_TYPE type);
void d3d12_queue_thread_finish(struct d3d12_queue_thread *thread);
void d3d12_queue_thread_add(struct d3d12_queue_thread *thread, struct queue_op *op); /* takes ownership of `op` */
