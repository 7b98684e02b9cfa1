/* The members of a device. Only gpu/ includes this. */
#pragma once

#include "base/log.h"
#include "base/containers/table.h"
#include "gpu/pipeline/compiler.h"
#include "gpu/pipeline/interned.h"
#include "gpu/pipeline/meta.h"
#include "gpu/queue.h"
#include "gpu/memory/addresses.h"
#include "gpu/resource/heap.h"
#include "gpu/resource/query.h"
#include "gpu/native.h"

struct locked_table {
    struct mutex lock;
    struct table table;
};

enum { GPU_ZEROS_SIZE = 64 * KIB, GPU_PUSH_WORDS = 64 };

/* Waits time out this often to check for a lost device, since a failed submission never signals. */
enum { GPU_WAIT_TIMEOUT_NANOSECONDS = 1000000000 };

struct gpu_device {
    struct VolkDeviceTable vk;
    VkDevice handle;
    const struct gpu_capabilities *capabilities;
    struct gpu_shared_device *shared;
    atomic_uint references;
    atomic_bool stops_submitting, is_lost; /* see gpu_device_mark_lost() */

    struct VmaAllocator_T *allocator;
    struct storage_pool {
        struct mutex lock;
        struct list blocks;
    } pools[GPU_MEMORY_KIND_COUNT];
    struct address_map addresses;
    /* GPU_ZEROS_SIZE bytes that stay zero, followed by the dummy counter that all UAVs without a counter share. */
    struct gpu_storage *zeros;

    struct gpu_queue *queue;
    struct gpu_initialiser *initialiser;
    struct gpu_exports exports;
    struct {
        struct mutex lock;
        struct gpu_object *first;
        atomic_uint count;
        _Atomic uint64_t created_weight; /* bytes of resources created since the recorder last submitted */
        atomic_bool *wants_flush;        /* the immediate recorder's flag, or NULL */
    } released;

    struct descriptor_model descriptors;
    struct index_pool view_indices, sampler_indices;
    struct locked_table samplers;
    struct gpu_sampler *default_sampler;
    struct mutex texel_view_lock;

    struct {
        struct mutex lock;
        VECTOR(struct gpu_query_slot *) pools; /* each is the array of slots of one VkQueryPool */
        struct list unused[GPU_QUERY_KIND_COUNT];
    } queries;

    VkPipelineLayout layout;
    uint32_t push_words;
    struct compiler compiler;
    struct gpu_precompiler *precompiler;
    struct locked_table interned[INTERNED_KIND_COUNT], pipelines;
    const struct gpu_blend *default_blend;
    const struct gpu_raster *default_raster;
    const struct gpu_depth *default_depth;
    const struct gpu_vertex_layout *default_vertex_layout;
    struct mutex shader_destruction;
    atomic_uint shaders_destroyed; /* a change invalidates the encoders' pipeline caches */
    struct mutex meta_lock;
    _Atomic(struct gpu_shader *) meta_shaders[META_COUNT];

    struct {
        _Atomic uint64_t submissions, render_passes, barriers, blocking_compiles, optimised_pipelines, translations;
    } statistics;
};

/* Logs a failed Vulkan call, and marks the device as lost on VK_ERROR_DEVICE_LOST. True unless `result` is an error. */
bool gpu_check(struct gpu_device *device, VkResult result, const char *what);

/* Inserts `link` at the front of a pNext chain. */
static inline void gpu_chain(const void **next, void *link)
{
    ((VkBaseOutStructure *)link)->pNext = (VkBaseOutStructure *)*next;
    *next = link;
}
