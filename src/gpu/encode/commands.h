/* Command buffers, and all that must live until the GPU has run them. One thread at a time uses one of these. */
#pragma once

#include "base/containers/vector.h"
#include "gpu/memory/allocator.h"
#include "gpu/resource/query.h"

struct workspace_page {
    struct gpu_allocation allocation;
    uint64_t size, filled;
};

/* A reset keeps as many pages as were used since the one before, so that steady recording allocates nothing. */
struct gpu_commands {
    struct gpu_device *device;
    VkCommandPool pool;
    VECTOR(VkCommandBuffer) buffers;
    size_t buffers_used;
    VECTOR(struct gpu_object *) held;
    struct scratch_pages {
        VECTOR(struct gpu_storage *) all;
        uint32_t used, filled; /* pages, and bytes of the last of those */
    } scratch[GPU_MEMORY_KIND_COUNT];
    struct {
        VECTOR(struct workspace_page) pages;
        uint64_t size;
    } workspace;
    struct gpu_query_stock queries;

    /* For a stream. */
    struct list link;
    uint64_t serial;
};

struct gpu_commands *gpu_commands_create(struct gpu_device *device);
/* For these two, the GPU must be done with the commands. */
void gpu_commands_reset(struct gpu_commands *commands);
void gpu_commands_destroy(struct gpu_commands *commands);

/* A command buffer that has begun. Null when memory has run out. */
VkCommandBuffer gpu_commands_begin(struct gpu_commands *commands, VkCommandBufferUsageFlags usage);
/* Takes over a reference, until the next reset. */
void gpu_commands_hold(struct gpu_commands *commands, void *object);
/* Memory that lasts until the next reset, aligned to 16 bytes. Without memory, `buffer` is null and the device lost. */
struct gpu_slice gpu_commands_scratch(struct gpu_commands *commands, enum gpu_memory memory, uint64_t size);
/* The same for the driver to generate commands in. Zero when these commands have had their share. */
VkDeviceAddress gpu_commands_workspace(struct gpu_commands *commands, const VkMemoryRequirements *needs);
