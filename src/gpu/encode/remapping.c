#include "gpu/encode/remapping.h"

#include "gpu/core.h"
#include "gpu/encode/submitter.h"

struct gpu_remapping {
    struct gpu_object object;
    struct gpu_tiling *to, *from; /* `from` is NULL unless mappings are copied */
    const struct gpu_tile_pool *pool;
    uint32_t count;
    struct change {
        uint32_t tile, source_tile;
        struct gpu_tile source; /* retained, unless mappings are copied */
    } changes[];
};

/* The semaphores that order one vkQueueBindSparse() between two submissions. */
struct bind_semaphores {
    struct gpu_object object;
    VkSemaphore before, after;
};

static void destroy_bind_semaphores(struct gpu_object *object)
{
    struct bind_semaphores *bind_semaphores = (struct bind_semaphores *)object;

    object->device->vk.vkDestroySemaphore(object->device->handle, bind_semaphores->before, NULL);
    object->device->vk.vkDestroySemaphore(object->device->handle, bind_semaphores->after, NULL);
    memory_free(bind_semaphores);
}

static struct bind_semaphores *create_bind_semaphores(struct gpu_encoder *encoder)
{
    static const VkSemaphoreCreateInfo info = {.sType = VK_STRUCTURE_TYPE_SEMAPHORE_CREATE_INFO};
    struct gpu_device *device = encoder->device;
    struct bind_semaphores *bind_semaphores = NEW(struct bind_semaphores);

    if (!bind_semaphores)
        return NULL;
    gpu_object_init(&bind_semaphores->object, device, destroy_bind_semaphores);
    gpu_commands_keep_alive(encoder->commands, bind_semaphores);
    if (device->vk.vkCreateSemaphore(device->handle, &info, NULL, &bind_semaphores->before) ||
        device->vk.vkCreateSemaphore(device->handle, &info, NULL, &bind_semaphores->after))
        return NULL;
    return bind_semaphores;
}

struct binds {
    VECTOR(VkSparseMemoryBind) ranges; /* of a buffer, or of an image's packed mips */
    VECTOR(VkSparseImageMemoryBind) boxes;
};

static bool add_bind(struct binds *binds, const struct gpu_tiling *tiling, uint32_t number)
{
    const struct gpu_tile *tile = &tiling->tiles[number];
    VkDeviceMemory memory = tile->block ? tile->block->memory : VK_NULL_HANDLE;
    VkDeviceSize offset = tile->block ? tile->block->offset + (VkDeviceSize)tile->index * GPU_TILE_SIZE : 0;
    struct gpu_region texels;

    if (tiling->image && gpu_tile_texels(tiling, number, &texels)) {
        VkImageSubresource subresource = {tiling->image->aspects, texels.subresource % tiling->mips,
                                          texels.subresource / tiling->mips};
        return vector_push(&binds->boxes,
                           (VkSparseImageMemoryBind){subresource, texels.offset, texels.extent, memory, offset, 0});
    }

    VkDeviceSize index = tiling->image ? number - (tiling->tile_count - tiling->packed_tiles) : number;
    return vector_push(&binds->ranges, (VkSparseMemoryBind){tiling->packed_offset + index * GPU_TILE_SIZE,
                                                            GPU_TILE_SIZE, memory, offset, 0});
}

static VkResult submit_binds(struct gpu_device *device, const struct gpu_tiling *tiling, const struct binds *binds,
                             const struct bind_semaphores *bind_semaphores)
{
    struct gpu_hardware_queue *queues = device->shared->queues;
    struct gpu_hardware_queue *queue = &queues[queues[GPU_QUEUE_SPARSE].handle ? GPU_QUEUE_SPARSE : GPU_QUEUE_GRAPHICS];
    VkImage image = tiling->image ? tiling->image->handle : VK_NULL_HANDLE;
    VkBindSparseInfo info = {
        .sType = VK_STRUCTURE_TYPE_BIND_SPARSE_INFO,
        .waitSemaphoreCount = 1,
        .pWaitSemaphores = &bind_semaphores->before,
        .bufferBindCount = !image && binds->ranges.count,
        .pBufferBinds = &(VkSparseBufferMemoryBindInfo){tiling->buffer, binds->ranges.count, binds->ranges.items},
        .imageOpaqueBindCount = image && binds->ranges.count,
        .pImageOpaqueBinds = &(VkSparseImageOpaqueMemoryBindInfo){image, binds->ranges.count, binds->ranges.items},
        .imageBindCount = binds->boxes.count != 0,
        .pImageBinds = &(VkSparseImageMemoryBindInfo){image, binds->boxes.count, binds->boxes.items},
        .signalSemaphoreCount = 1,
        .pSignalSemaphores = &bind_semaphores->after,
    };

    mutex_lock(&queue->lock);
    VkResult result = device->vk.vkQueueBindSparse(queue->handle, 1, &info, VK_NULL_HANDLE);
    mutex_unlock(&queue->lock);
    return result;
}

/*
 * A batch may bind each tile only once, so all changes are applied to the table first, and the binds are built from it.
 */
static bool bind_changed_tiles(struct gpu_submitter *submitter, struct gpu_tiling *tiling)
{
    struct gpu_device *device = submitter->encoder.device;
    struct binds binds = {0};
    bool is_complete = true;

    for (uint32_t i = 0; i < tiling->tile_count; i++) {
        if (tiling->tiles[i].has_changed)
            is_complete &= add_bind(&binds, tiling, i);
        tiling->tiles[i].has_changed = false;
    }
    bool submits = binds.ranges.count || binds.boxes.count || !is_complete;
    if (submits) {
        struct bind_semaphores *bind_semaphores = is_complete ? create_bind_semaphores(&submitter->encoder) : NULL;
        if (bind_semaphores)
            gpu_submitter_submit(submitter, 0, VK_NULL_HANDLE, bind_semaphores->before);
        if (bind_semaphores && !gpu_device_is_lost(device) &&
            gpu_check(device, submit_binds(device, tiling, &binds, bind_semaphores), "map tiles"))
            gpu_submitter_submit(submitter, 0, bind_semaphores->after, VK_NULL_HANDLE);
        else
            gpu_lose_device_for_memory(device, "map tiles");
    }
    vector_free(&binds.ranges);
    vector_free(&binds.boxes);
    return submits;
}

static void set_tile(struct gpu_submitter *submitter, struct gpu_tile *tile, struct gpu_tile source)
{
    if (tile->block == source.block && tile->index == source.index)
        return;
    gpu_retain(source.block);
    gpu_commands_keep_alive(submitter->encoder.commands, tile->block);
    *tile = (struct gpu_tile){source.block, source.index, true};
}

bool gpu_remap(struct gpu_submitter *submitter, struct gpu_remapping *remapping)
{
    struct gpu_tiling *to = remapping->to, *from = remapping->from;
    const struct gpu_tile_pool *pool = from ? from->pool : remapping->pool;

    /* Read all sources first, since the two regions of a copy may overlap. */
    for (uint32_t i = 0; from && i < remapping->count; i++)
        remapping->changes[i].source = from->tiles[remapping->changes[i].source_tile];
    /* Mapping from a different pool unmaps all tiles of the old one. */
    for (uint32_t i = 0; pool && to->pool && pool != to->pool && i < to->tile_count; i++)
        set_tile(submitter, &to->tiles[i], (struct gpu_tile){0});
    to->pool = pool ? pool : to->pool;
    for (uint32_t i = 0; i < remapping->count; i++)
        set_tile(submitter, &to->tiles[remapping->changes[i].tile], remapping->changes[i].source);
    return bind_changed_tiles(submitter, to);
}

static void destroy_remapping(struct gpu_object *object)
{
    struct gpu_remapping *remapping = (struct gpu_remapping *)object;

    for (uint32_t i = 0; !remapping->from && i < remapping->count; i++)
        gpu_release(remapping->changes[i].source.block);
    memory_free(remapping);
}

static struct gpu_tile source_of(const struct gpu_tile_mappings *mappings, uint32_t number)
{
    if (mappings->from || number == GPU_NO_TILE)
        return (struct gpu_tile){0};
    if (mappings->block)
        return (struct gpu_tile){mappings->block, number, false};
    return (struct gpu_tile){mappings->pool->blocks.items[number / GPU_TILES_PER_BLOCK], number % GPU_TILES_PER_BLOCK,
                             false};
}

struct gpu_remapping *gpu_remapping_create(const struct gpu_tile_mappings *mappings)
{
    struct gpu_remapping *remapping =
        memory_zeroed(sizeof(*remapping) + (size_t)mappings->count * sizeof(struct change));

    if (!remapping)
        return NULL;
    *remapping = (struct gpu_remapping){
        .to = mappings->to, .from = mappings->from, .pool = mappings->pool, .count = mappings->count};
    gpu_object_init(&remapping->object, mappings->to->owner->device, destroy_remapping);
    for (uint32_t i = 0; i < mappings->count; i++) {
        struct gpu_tile_pair pair = mappings->pairs[i];

        remapping->changes[i] = (struct change){pair.tile, pair.source, source_of(mappings, pair.source)};
        gpu_retain(remapping->changes[i].source.block);
    }
    return remapping;
}
