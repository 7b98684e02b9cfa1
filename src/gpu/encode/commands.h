/* A command pool, with the objects and scratch memory that its commands use. One thread at a time may use it. */
#pragma once

#include "base/containers/vector.h"
#include "gpu/memory/allocator.h"
#include "gpu/resource/query.h"

struct preprocess_page {
    struct gpu_allocation allocation;
    uint64_t size, filled;
};

/* A reset keeps the pages that were used since the previous reset, so that steady recording allocates nothing. */
struct gpu_commands {
    struct gpu_device *device;
    enum gpu_queue_kind queue_kind; /* the kind of queue that executes the commands */
    VkCommandPool pool;
    VECTOR(VkCommandBuffer) buffers;
    size_t buffers_used;
    VECTOR(struct gpu_object *) held;
    struct scratch_pages {
        VECTOR(struct gpu_storage *) all;
        uint32_t used, filled; /* pages in use, and bytes in use of the last page */
    } scratch[GPU_MEMORY_KIND_COUNT];
    struct {
        VECTOR(struct preprocess_page) pages;
        uint64_t size;
    } preprocess;
    struct gpu_query_slot_cache queries;

    /* Used by the submitter that owns it. */
    struct list link;
    uint64_t serial;
};

/* The device must have a queue of that kind. */
struct gpu_commands *gpu_commands_create(struct gpu_device *device, enum gpu_queue_kind queue_kind);
/* The GPU must have finished the commands before either of these is called. */
void gpu_commands_reset(struct gpu_commands *commands);
void gpu_commands_destroy(struct gpu_commands *commands);

/* Returns a command buffer in the recording state. Null: out of memory. */
VkCommandBuffer gpu_commands_begin(struct gpu_commands *commands, VkCommandBufferUsageFlags usage);
/* Takes over a reference, and releases it at the next reset. */
void gpu_commands_keep_alive(struct gpu_commands *commands, void *object);
/*
 * Allocates 16-byte-aligned memory that lasts until the next reset. On failure `buffer` is null and the device is lost.
 */
struct gpu_slice gpu_commands_scratch(struct gpu_commands *commands, enum gpu_memory memory, uint64_t size);
/*
 * Allocates preprocess memory for device-generated commands, until the next reset. Zero if the pool's limit is reached.
 */
VkDeviceAddress gpu_commands_preprocess_memory(struct gpu_commands *commands, const VkMemoryRequirements *needs);
