/* A query's result is the sum of the Vulkan queries that ran while it was active. Their pools grow and never shrink. */
#include "gpu/core.h"

#include <string.h>

/* Results that lie in two pools take two copies, so the pools are large. */
enum { POOL_SIZE = 1024 };

static const struct {
    VkQueryType type;
    unsigned values;
} kinds[GPU_QUERY_KIND_COUNT] = {
    [GPU_QUERY_TIMESTAMP] = {VK_QUERY_TYPE_TIMESTAMP, 1},
    [GPU_QUERY_OCCLUSION] = {VK_QUERY_TYPE_OCCLUSION, 1},
    [GPU_QUERY_STATISTICS] = {VK_QUERY_TYPE_PIPELINE_STATISTICS, GPU_QUERY_VALUES},
    [GPU_QUERY_STREAM] = {VK_QUERY_TYPE_TRANSFORM_FEEDBACK_STREAM_EXT, 2},
};

unsigned gpu_query_slot_values(enum gpu_query_kind kind)
{
    return kinds[kind].values;
}

static void free_slot(struct gpu_object *object)
{
    struct gpu_query_slot *slot = (struct gpu_query_slot *)object;
    struct gpu_device *device = object->device;

    mutex_lock(&device->queries.lock);
    list_append(&device->queries.unused[slot->kind], &slot->unused);
    mutex_unlock(&device->queries.lock);
}

static void add_pool(struct gpu_device *device, enum gpu_query_kind kind)
{
    /* Vulkan's first eleven statistics are Direct3D's, in the same order. */
    VkQueryPoolCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_QUERY_POOL_CREATE_INFO,
        .queryType = kinds[kind].type,
        .queryCount = POOL_SIZE,
        .pipelineStatistics = kind == GPU_QUERY_STATISTICS ? bit_range(0, GPU_QUERY_VALUES) : 0,
    };
    struct gpu_query_slot *slots = memory_array(POOL_SIZE, sizeof(*slots));
    VkQueryPool pool;

    if (!slots || !vector_reserve(&device->queries.pools, device->queries.pools.count + 1) ||
        !gpu_check(device, device->vk.vkCreateQueryPool(device->handle, &info, NULL, &pool), "create queries")) {
        memory_free(slots);
        return;
    }
    device->queries.pools.items[device->queries.pools.count++] = slots;
    for (uint32_t i = 0; i < POOL_SIZE; i++) {
        slots[i] = (struct gpu_query_slot){.kind = kind, .pool = pool, .index = i};
        list_append(&device->queries.unused[kind], &slots[i].unused);
    }
}

/* Slots leave the cache in the order of their indices where possible, so that one command can copy many results. */
static void refill_cache(struct gpu_device *device, struct gpu_query_slot_cache *cache, enum gpu_query_kind kind)
{
    struct list *unused = &device->queries.unused[kind];
    struct gpu_query_slot **slots = cache->slots[kind];

    mutex_lock(&device->queries.lock);
    if (list_empty(unused))
        add_pool(device, kind);
    while (!list_empty(unused) && cache->counts[kind] < QUERY_CACHE_SIZE) {
        struct gpu_query_slot *slot = CONTAINER_OF(unused->next, struct gpu_query_slot, unused);
        uint32_t place = cache->counts[kind]++;

        list_remove(&slot->unused);
        for (; place && (uintptr_t)slots[place - 1] < (uintptr_t)slot; place--)
            slots[place] = slots[place - 1];
        slots[place] = slot;
    }
    mutex_unlock(&device->queries.lock);
}

struct gpu_query_slot *gpu_query_slot_take(struct gpu_device *device, struct gpu_query_slot_cache *cache,
                                           enum gpu_query_kind kind)
{
    if (!cache->counts[kind])
        refill_cache(device, cache, kind);
    if (!cache->counts[kind])
        return NULL;

    struct gpu_query_slot *slot = cache->slots[kind][--cache->counts[kind]];
    gpu_object_init(&slot->object, device, free_slot);
    device->vk.vkResetQueryPool(device->handle, slot->pool, slot->index, 1);
    return slot;
}

void gpu_query_slot_cache_free(struct gpu_device *device, struct gpu_query_slot_cache *cache)
{
    if (process_is_exiting())
        return;
    mutex_lock(&device->queries.lock);
    for (size_t kind = 0; kind < GPU_QUERY_KIND_COUNT; kind++) {
        while (cache->counts[kind])
            list_append(&device->queries.unused[kind], &cache->slots[kind][--cache->counts[kind]]->unused);
    }
    mutex_unlock(&device->queries.lock);
}

void gpu_query_pools_free(struct gpu_device *device)
{
    vector_for_each (slots, &device->queries.pools) {
        device->vk.vkDestroyQueryPool(device->handle, (*slots)->pool, NULL);
        memory_free(*slots);
    }
    vector_free(&device->queries.pools);
}

void gpu_query_release_slots(struct gpu_query *query)
{
    vector_for_each (slot, &query->used_slots)
        gpu_release(*slot);
    query->used_slots.count = 0;
}

static void destroy_query(struct gpu_object *object)
{
    struct gpu_query *query = (struct gpu_query *)object;

    gpu_query_release_slots(query);
    vector_free(&query->used_slots);
    memory_free(query);
}

struct gpu_query *gpu_query_create(struct gpu_device *device, enum gpu_query_kind kind, uint32_t streams)
{
    struct gpu_query *query = NEW(struct gpu_query);

    if (query) {
        gpu_object_init(&query->object, device, destroy_query);
        query->kind = kind;
        query->streams = kind == GPU_QUERY_STREAM ? streams : 1;
        list_init(&query->active);
    }
    return query;
}

struct gpu_query *gpu_query_snapshot(const struct gpu_query *query)
{
    struct gpu_query *snapshot = gpu_query_create(query->object.device, query->kind, query->streams);

    if (!snapshot || !vector_reserve(&snapshot->used_slots, query->used_slots.count)) {
        gpu_release(snapshot);
        return NULL;
    }
    vector_for_each (slot, &query->used_slots) {
        gpu_retain(*slot);
        snapshot->used_slots.items[snapshot->used_slots.count++] = *slot;
    }
    return snapshot;
}

bool gpu_query_sum(struct gpu_query *query, bool wait, uint64_t values[GPU_QUERY_VALUES])
{
    struct gpu_device *device = query->object.device;
    VkQueryResultFlags flags = VK_QUERY_RESULT_64_BIT | (wait ? VK_QUERY_RESULT_WAIT_BIT : 0);
    unsigned count = kinds[query->kind].values;

    memset(values, 0, GPU_QUERY_VALUES * sizeof(*values));
    vector_for_each (slot, &query->used_slots) {
        uint64_t part[GPU_QUERY_VALUES];
        VkResult result = device->vk.vkGetQueryPoolResults(device->handle, (*slot)->pool, (*slot)->index, 1,
                                                           sizeof(part), part, sizeof(part), flags);
        if (!gpu_check_or_lose_device(device, result, "read a query") || result == VK_NOT_READY)
            return false;
        for (unsigned i = 0; i < count; i++)
            values[(*slot)->stream * count + i] += part[i];
    }
    return true;
}
