/* Suballocates storage from large VkBuffers, so that creating or discarding a buffer seldom calls Vulkan. */
#include "gpu/core.h"

#include "gpu/memory/allocator.h"
#include "gpu/memory/tiles.h"
#include "gpu/memory/vma.h"

/* Each new block is twice as large as the one before, up to the last size, so that small programs use little memory. */
enum { FIRST_BLOCK_SIZE = 4 * MIB, LAST_BLOCK_SIZE = (sizeof(void *) == 4 ? 16 : 64) * MIB, SPARE_BLOCKS = 2 };

struct storage_block {
    struct list link;
    struct storage_pool *pool;
    struct gpu_allocation allocation;
    VmaVirtualBlock ranges;
    uint64_t size;
    uint32_t users;
};

struct texel_view {
    struct texel_view_key {
        uint64_t offset, size, format;
    } key;
    VkBufferView handle;
};

static VkBufferUsageFlags all_usage_flags(const struct gpu_capabilities *capabilities)
{
    VkBufferUsageFlags usage = VK_BUFFER_USAGE_TRANSFER_SRC_BIT | VK_BUFFER_USAGE_TRANSFER_DST_BIT |
                               VK_BUFFER_USAGE_UNIFORM_TEXEL_BUFFER_BIT | VK_BUFFER_USAGE_STORAGE_TEXEL_BUFFER_BIT |
                               VK_BUFFER_USAGE_STORAGE_BUFFER_BIT | VK_BUFFER_USAGE_INDEX_BUFFER_BIT |
                               VK_BUFFER_USAGE_VERTEX_BUFFER_BIT | VK_BUFFER_USAGE_INDIRECT_BUFFER_BIT;

    if (capabilities->transform_feedback.transformFeedback)
        usage |= VK_BUFFER_USAGE_TRANSFORM_FEEDBACK_BUFFER_BIT_EXT |
                 VK_BUFFER_USAGE_TRANSFORM_FEEDBACK_COUNTER_BUFFER_BIT_EXT;
    if (capabilities->conditional_rendering.conditionalRendering)
        usage |= VK_BUFFER_USAGE_CONDITIONAL_RENDERING_BIT_EXT;
    return usage;
}

static void destroy_block(struct gpu_device *device, struct storage_block *block)
{
    gpu_address_remove(device, block->allocation.slice.address);
    vmaDestroyVirtualBlock(block->ranges);
    gpu_free_buffer(device, &block->allocation);
    memory_free(block);
}

static struct storage_block *create_block(struct gpu_device *device, enum gpu_memory memory, uint64_t size)
{
    struct storage_block *block = NEW(struct storage_block);

    if (!block)
        return NULL;
    block->pool = &device->pools[memory];
    block->size = size;
    if (gpu_allocate_buffer(device, memory, all_usage_flags(device->capabilities), size, &block->allocation) ||
        vmaCreateVirtualBlock(&(VmaVirtualBlockCreateInfo){.size = size}, &block->ranges) ||
        !gpu_address_add(device, block->allocation.slice, size)) {
        destroy_block(device, block);
        return NULL;
    }
    return block;
}

/* All sizes are multiples of the alignment, so all offsets are too. */
static bool suballocate(struct storage_block *block, struct gpu_storage *storage)
{
    VmaVirtualAllocation range;
    VkDeviceSize offset;

    if (vmaVirtualAllocate(block->ranges, &(VmaVirtualAllocationCreateInfo){.size = storage->size}, &range, &offset))
        return false;
    block->users++;
    storage->block = block;
    storage->allocation = (uint64_t)range;
    storage->slice = gpu_slice_at(block->allocation.slice, offset);
    return true;
}

static bool place(struct gpu_device *device, enum gpu_memory memory, struct gpu_storage *storage)
{
    struct storage_pool *pool = &device->pools[memory];
    uint64_t block_size = FIRST_BLOCK_SIZE;
    bool placed = false;

    mutex_lock(&pool->lock);
    list_for_each (block, &pool->blocks, struct storage_block, link) {
        placed = suballocate(block, storage);
        if (placed)
            break;
        block_size = MIN(block_size * 2, LAST_BLOCK_SIZE);
    }
    mutex_unlock(&pool->lock);
    if (placed)
        return true;

    struct storage_block *block = create_block(device, memory, MAX(block_size, storage->size));
    if (!block && storage->size < block_size)
        block = create_block(device, memory, storage->size);
    if (!block)
        return false;
    placed = suballocate(block, storage);
    mutex_lock(&pool->lock);
    list_append(&pool->blocks, &block->link);
    mutex_unlock(&pool->lock);
    return placed;
}

/* A few empty blocks are kept; otherwise a program that streams data would allocate a block in every frame. */
static bool is_surplus(struct storage_block *block)
{
    unsigned empty = 0;

    if (block->users)
        return false;
    list_for_each (other, &block->pool->blocks, struct storage_block, link)
        empty += !other->users;
    return empty > SPARE_BLOCKS || block->size > LAST_BLOCK_SIZE;
}

static void free_range(struct gpu_device *device, struct gpu_storage *storage)
{
    struct storage_block *block = storage->block;

    mutex_lock(&block->pool->lock);
    vmaVirtualFree(block->ranges, (VmaVirtualAllocation)storage->allocation); /* NOLINT(performance-no-int-to-ptr) */
    block->users--;
    bool surplus = is_surplus(block);
    if (surplus)
        list_remove(&block->link);
    mutex_unlock(&block->pool->lock);
    if (surplus)
        destroy_block(device, block);
}

static void destroy_storage(struct gpu_object *object)
{
    struct gpu_storage *storage = (struct gpu_storage *)object;
    struct gpu_device *device = object->device;

    for (uint32_t i = 0; i < storage->texel_views.capacity; i++) {
        struct texel_view *view = storage->texel_views.slots[i].entry;
        if (view)
            device->vk.vkDestroyBufferView(device->handle, view->handle, NULL);
        memory_free(view);
    }
    table_free(&storage->texel_views);
    if (storage->registered)
        gpu_address_remove(device, storage->registered);
    if (storage->heap_block) {
        device->vk.vkDestroyBuffer(device->handle, storage->slice.buffer, NULL);
        gpu_release(storage->heap_block);
    } else if (storage->original) {
        gpu_release_foreign(&storage->original->object);
    } else if (storage->tiling) {
        gpu_tiling_destroy(storage->tiling);
    } else {
        free_range(device, storage);
    }
    memory_free(storage);
}

static struct gpu_storage *new_storage(struct gpu_device *device, uint64_t size)
{
    struct gpu_storage *storage = NEW(struct gpu_storage);

    if (storage) {
        gpu_object_init(&storage->object, device, destroy_storage);
        storage->size = size;
        list_init(&storage->link);
        list_init(&storage->page_buffers);
    }
    return storage;
}

struct gpu_storage *gpu_storage_create(struct gpu_device *device, enum gpu_memory memory, uint64_t size)
{
    bool possible = size <= device->capabilities->properties13.maxBufferSize;
    struct gpu_storage *storage = possible ? new_storage(device, align_up(MAX(size, 1), GPU_STORAGE_ALIGNMENT)) : NULL;

    if (storage && place(device, memory, storage))
        return storage;
    if (storage) {
        gpu_reclaim(device);
        if (place(device, memory, storage))
            return storage;
    }
    log_warning("There is no memory left for a buffer of %.1f MB.", (double)size / MIB);
    memory_free(storage);
    return NULL;
}

/* Adds storage from outside the pools to the address map. On failure it releases the storage. */
static struct gpu_storage *register_buffer(struct gpu_storage *storage, struct gpu_slice whole, uint64_t size)
{
    if (gpu_address_add(storage->object.device, whole, size)) {
        storage->registered = whole.address;
        return storage;
    }
    gpu_release(storage);
    return NULL;
}

struct gpu_storage *gpu_storage_for_block(struct gpu_block *block)
{
    struct gpu_device *device = block->object.device;
    struct gpu_storage *storage = new_storage(device, align_up(block->size, GPU_STORAGE_ALIGNMENT));

    if (!storage || gpu_block_bind_buffer(block, all_usage_flags(device->capabilities), &storage->slice)) {
        memory_free(storage);
        return NULL;
    }
    gpu_retain(block);
    storage->heap_block = block;
    return register_buffer(storage, storage->slice, storage->size);
}

struct gpu_storage *gpu_storage_create_tiled(struct gpu_device *device, uint64_t size)
{
    bool possible = size <= device->capabilities->properties13.maxBufferSize;
    struct gpu_storage *storage = possible ? new_storage(device, align_up(size, GPU_TILE_SIZE)) : NULL;

    if (storage && gpu_tile_buffer(storage, all_usage_flags(device->capabilities)) == VK_SUCCESS)
        return register_buffer(storage, storage->slice, storage->size);
    memory_free(storage);
    return NULL;
}

struct gpu_storage *gpu_storage_share(struct gpu_device *device, struct gpu_storage *original)
{
    if (original->original)
        original = original->original;

    struct gpu_storage *storage = new_storage(device, original->size);
    struct gpu_slice whole;
    uint64_t size;

    if (!storage)
        return NULL;
    gpu_retain_foreign(&original->object);
    storage->original = original;
    storage->slice = original->slice;
    return gpu_find_address(original->object.device, original->slice.address, &whole, &size)
               ? register_buffer(storage, whole, size)
               : storage;
}

static struct texel_view *create_texel_view(struct gpu_storage *storage, const struct texel_view_key *key)
{
    struct gpu_device *device = storage->object.device;
    struct texel_view *view = NEW(struct texel_view);
    VkBufferUsageFlags2CreateInfoKHR usage = {
        .sType = VK_STRUCTURE_TYPE_BUFFER_USAGE_FLAGS_2_CREATE_INFO_KHR,
        .usage = VK_BUFFER_USAGE_2_UNIFORM_TEXEL_BUFFER_BIT_KHR,
    };
    VkBufferViewCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_BUFFER_VIEW_CREATE_INFO,
        .buffer = storage->slice.buffer,
        .format = (VkFormat)key->format,
        .offset = storage->slice.offset + key->offset,
        .range = key->size,
    };
    VkFormatProperties properties;

    if (!view)
        return NULL;
    /* The buffer has storage texel usage, which not every format supports, so narrow the view's usage. */
    vkGetPhysicalDeviceFormatProperties(device->shared->physical_device, info.format, &properties);
    if (!(properties.bufferFeatures & VK_FORMAT_FEATURE_STORAGE_TEXEL_BUFFER_BIT) &&
        device->capabilities->maintenance5.maintenance5)
        info.pNext = &usage;

    view->key = *key;
    if (gpu_check(device, device->vk.vkCreateBufferView(device->handle, &info, NULL, &view->handle),
                  "create a buffer view") &&
        table_insert(&storage->texel_views, view, sizeof(*key)))
        return view;
    device->vk.vkDestroyBufferView(device->handle, view->handle, NULL);
    memory_free(view);
    return NULL;
}

VkBufferView gpu_storage_texels(struct gpu_storage *storage, VkFormat format, uint64_t offset, uint64_t size)
{
    struct gpu_device *device = storage->object.device;
    struct texel_view_key key = {offset, size, format};

    mutex_lock(&device->texel_view_lock);
    struct texel_view *view = table_find(&storage->texel_views, &key, sizeof(key));
    if (!view)
        view = create_texel_view(storage, &key);
    mutex_unlock(&device->texel_view_lock);
    if (!view)
        gpu_lose_device_for_memory(device, "create a buffer view");
    return view ? view->handle : VK_NULL_HANDLE;
}

void gpu_storage_pools_free(struct gpu_device *device)
{
    for (size_t i = 0; i < COUNT_OF(device->pools); i++) {
        list_for_each (block, &device->pools[i].blocks, struct storage_block, link)
            destroy_block(device, block);
    }
}

VkDeviceAddress gpu_zeros_address(const struct gpu_device *device)
{
    return device->zeros->slice.address;
}

VkDeviceAddress gpu_dummy_counter_address(const struct gpu_device *device)
{
    return device->zeros->slice.address + GPU_ZEROS_SIZE + SHADER_COUNTER_IS_ABSENT;
}
