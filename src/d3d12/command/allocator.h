/* ID3D12CommandAllocator. It owns everything that its lists record, until it is reset. */
#pragma once

#include "d3d12/device.h"
#include "gpu/encode/encoder.h"

struct d3d12_allocator {
    struct com_object com;
    D3D12_COMMAND_LIST_TYPE type;
    struct gpu_device *gpu;
    struct gpu_commands *commands;
    VECTOR(void *) kept;
    uint64_t resets;
    bool is_recording;
    atomic_uint executions; /* executions of its lists that the GPU has not finished */
};

/*
 * The commands of a closed list, as segments. Nearly always there is one. Vulkan cannot predicate a copy, and cannot
 * always generate commands from a buffer; in those cases the queue's thread waits for the GPU between segments and
 * decides on the CPU.
 */
struct d3d12_recording {
    atomic_uint executions;
    const struct gpu_sync_summary *accesses;
    size_t segment_count;
    struct d3d12_segment {
        VkCommandBuffer commands;
        struct gpu_predicate predicate;    /* the segment is skipped if this fails */
        const struct d3d12_replay *replay; /* an emulated ExecuteIndirect that follows the segment, or NULL */
    } segments[];
};

HRESULT STDMETHODCALLTYPE d3d12_CreateCommandAllocator(struct d3d12_device *device, D3D12_COMMAND_LIST_TYPE type,
                                                       REFIID id, void **out);
HRESULT d3d12_check_list_type(struct d3d12_device *device, D3D12_COMMAND_LIST_TYPE type);
/* Takes over `memory`, and frees it at the next reset. Returns NULL if `memory` is NULL or memory has run out. */
void *d3d12_allocator_keep(struct d3d12_allocator *allocator, void *memory);
