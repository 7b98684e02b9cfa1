/* ID3D12CommandAllocator. It owns everything that its lists record, until it is reset. */
#pragma once

#include "d3d12/command/query_results.h"
#include "d3d12/device.h"

struct d3d12_allocator {
    struct com_object com;
    D3D12_COMMAND_LIST_TYPE type;
    struct gpu_device *gpu;
    enum gpu_queue_kind queue_kind;                         /* where its lists start */
    struct gpu_commands *commands[GPU_COMMAND_QUEUE_KINDS]; /* those of other kinds are created on demand */
    VECTOR(void *) kept;
    uint64_t resets;
    bool is_recording;
    atomic_uint executions; /* executions of its lists that the GPU has not finished */
};

/*
 * The commands of a closed list, as segments. Nearly always there is one. Vulkan cannot predicate a copy, and cannot
 * always generate commands from a buffer; in those cases the queue's thread waits for the GPU between segments and
 * decides on the CPU. A segment also ends where the list moves to a more capable kind of VkQueue, and where it resolves
 * queries that other lists have ended.
 */
struct d3d12_recording {
    atomic_uint executions;
    /* Guarded by the queues' `execution_lock`. */
    bool is_claimed; /* a queue's thread is submitting it */
    struct d3d12_recording *next_claimed;
    struct gpu_point last_execution;

    const struct gpu_sync_summary *accesses;
    const struct d3d12_query_step *query_steps; /* in the order of their segments */
    size_t query_step_count;
    bool has_run; /* so its queries need a reset; only the thread that has claimed it uses this */
    size_t segment_count;
    struct d3d12_segment {
        VkCommandBuffer commands;
        enum gpu_queue_kind queue_kind;
        struct gpu_predicate predicate;    /* the segment is skipped if this fails */
        const struct d3d12_replay *replay; /* an emulated ExecuteIndirect that follows the segment, or NULL */
    } segments[];
};

HRESULT STDMETHODCALLTYPE d3d12_CreateCommandAllocator(struct d3d12_device *device, D3D12_COMMAND_LIST_TYPE type,
                                                       REFIID id, void **out);
HRESULT d3d12_check_list_type(struct d3d12_device *device, D3D12_COMMAND_LIST_TYPE type);
/* The kind of VkQueue on which the lists of this type start. */
enum gpu_queue_kind d3d12_queue_kind(const struct d3d12_device *device, D3D12_COMMAND_LIST_TYPE type);
struct gpu_commands *d3d12_allocator_commands(struct d3d12_allocator *allocator,
                                              enum gpu_queue_kind kind); /* or NULL */
/* Takes over `memory`, and frees it at the next reset. Returns NULL if `memory` is NULL or memory has run out. */
void *d3d12_allocator_keep(struct d3d12_allocator *allocator, void *memory);
