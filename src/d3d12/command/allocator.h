/* A command allocator owns all that its lists have recorded, until it is reset. */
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
    atomic_uint executions; /* of its lists, that the GPU has not finished */
};

/*
 * What a closed list holds. Nearly always that is one command buffer. Vulkan cannot make a copy depend on a value in
 * a buffer, nor always generate commands from one, so for those the queue's thread waits for the value and decides.
 */
struct d3d12_recording {
    atomic_uint executions;
    size_t part_count;
    struct d3d12_part {
        VkCommandBuffer commands;
        struct gpu_condition condition;    /* without which the commands are left out */
        const struct d3d12_replay *replay; /* follows the commands, if there is one */
    } parts[];
};

HRESULT STDMETHODCALLTYPE d3d12_CreateCommandAllocator(struct d3d12_device *device, D3D12_COMMAND_LIST_TYPE type,
                                                       REFIID id, void **out);
HRESULT d3d12_check_list_type(struct d3d12_device *device, D3D12_COMMAND_LIST_TYPE type);
/* Takes over memory, which may be NULL, and frees it at the next reset. NULL: out of memory. */
void *d3d12_allocator_keep(struct d3d12_allocator *allocator, void *memory);
