#include "gpu/encode/commands.h"

#include "gpu/core.h"

enum { SCRATCH_PAGE_SIZE = 64 * KIB, PREPROCESS_PAGE_SIZE = 1 * MIB, PREPROCESS_LIMIT = 128 * MIB };

/* References that could not be added to their `held` vector for lack of memory. */
static struct {
    struct mutex lock;
    atomic_uint count;
    struct hold {
        const struct gpu_commands *commands;
        void *object;
    } holds[256];
} overflow;

static void *take_overflowed(const struct gpu_commands *commands)
{
    void *object = NULL;

    mutex_lock(&overflow.lock);
    for (unsigned i = 0; i < overflow.count && !object; i++) {
        if (overflow.holds[i].commands == commands) {
            object = overflow.holds[i].object;
            overflow.holds[i] = overflow.holds[--overflow.count];
        }
    }
    mutex_unlock(&overflow.lock);
    return object;
}

struct gpu_commands *gpu_commands_create(struct gpu_device *device, enum gpu_queue_kind queue_kind)
{
    VkCommandPoolCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO,
        .queueFamilyIndex = device->shared->queues[queue_kind].family,
    };
    struct gpu_commands *commands = NEW(struct gpu_commands);

    if (!commands)
        return NULL;
    commands->device = device;
    commands->queue_kind = queue_kind;
    list_init(&commands->link);
    if (gpu_check(device, device->vk.vkCreateCommandPool(device->handle, &info, NULL, &commands->pool),
                  "create a command pool"))
        return commands;
    memory_free(commands);
    return NULL;
}

static void free_unused_pages(struct gpu_commands *commands)
{
    size_t kept = 0;

    for (struct scratch_pages *pages = commands->scratch; pages < commands->scratch + GPU_MEMORY_KIND_COUNT; pages++) {
        while (pages->all.count > pages->used)
            gpu_release(pages->all.items[--pages->all.count]);
        pages->used = 0;
    }
    vector_for_each (page, &commands->preprocess.pages) {
        if (page->filled) {
            commands->preprocess.pages.items[kept++] = (struct preprocess_page){page->allocation, page->size, 0};
        } else {
            commands->preprocess.size -= page->size;
            gpu_free_buffer(commands->device, &page->allocation);
        }
    }
    commands->preprocess.pages.count = kept;
}

/* If the reset fails, the old command buffers are not reused, and new ones are allocated. */
static void reset_pool(struct gpu_commands *commands)
{
    struct gpu_device *device = commands->device;

    if (gpu_check(device, device->vk.vkResetCommandPool(device->handle, commands->pool, 0), "reset a command pool"))
        commands->buffers_used = 0;
}

void gpu_commands_reset(struct gpu_commands *commands)
{
    if (commands->buffers_used)
        reset_pool(commands);
    vector_for_each (object, &commands->held)
        gpu_release(*object);
    commands->held.count = 0;
    for (void *object; overflow.count && (object = take_overflowed(commands));)
        gpu_release(object);
    free_unused_pages(commands);
}

void gpu_commands_destroy(struct gpu_commands *commands)
{
    if (!commands)
        return;
    gpu_commands_reset(commands);
    free_unused_pages(commands);
    for (size_t i = 0; i < COUNT_OF(commands->scratch); i++)
        vector_free(&commands->scratch[i].all);
    vector_free(&commands->preprocess.pages);
    gpu_query_slot_cache_free(commands->device, &commands->queries);
    commands->device->vk.vkDestroyCommandPool(commands->device->handle, commands->pool, NULL);
    vector_free(&commands->buffers);
    vector_free(&commands->held);
    memory_free(commands);
}

static bool add_buffer(struct gpu_commands *commands)
{
    struct gpu_device *device = commands->device;
    VkCommandBufferAllocateInfo info = {
        .sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO,
        .commandPool = commands->pool,
        .commandBufferCount = 1,
    };
    VkCommandBuffer buffer;

    return gpu_check(device, device->vk.vkAllocateCommandBuffers(device->handle, &info, &buffer),
                     "create a command buffer") &&
           vector_push(&commands->buffers, buffer);
}

VkCommandBuffer gpu_commands_begin(struct gpu_commands *commands, VkCommandBufferUsageFlags usage)
{
    struct gpu_device *device = commands->device;
    VkCommandBufferBeginInfo info = {.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO, .flags = usage};

    if (commands->buffers_used == commands->buffers.count && !add_buffer(commands))
        return VK_NULL_HANDLE;
    VkCommandBuffer buffer = commands->buffers.items[commands->buffers_used++];
    return gpu_check(device, device->vk.vkBeginCommandBuffer(buffer, &info), "begin a command buffer") ? buffer
                                                                                                       : VK_NULL_HANDLE;
}

/* The caller goes on using the object, so it cannot be released here even when memory has run out. */
void gpu_commands_keep_alive(struct gpu_commands *commands, void *object)
{
    if (!object || vector_push(&commands->held, object))
        return;
    mutex_lock(&overflow.lock);
    if (overflow.count < COUNT_OF(overflow.holds))
        overflow.holds[overflow.count++] = (struct hold){commands, object};
    else
        log_once(LOG_WARNING, "Memory has run out, and an object will never be freed.");
    mutex_unlock(&overflow.lock);
}

static bool start_new_page(struct gpu_commands *commands, enum gpu_memory memory)
{
    struct scratch_pages *pages = &commands->scratch[memory];

    if (pages->used == pages->all.count) {
        struct gpu_storage *page = gpu_storage_create(commands->device, memory, SCRATCH_PAGE_SIZE);
        if (!page || !vector_push(&pages->all, page)) {
            gpu_release(page);
            gpu_lose_device_for_memory(commands->device, "record a command");
            return false;
        }
    }
    pages->used++;
    pages->filled = 0;
    return true;
}

struct gpu_slice gpu_commands_scratch(struct gpu_commands *commands, enum gpu_memory memory, uint64_t size)
{
    struct scratch_pages *pages = &commands->scratch[memory];

    size = align_up(size, 16);
    if (size > SCRATCH_PAGE_SIZE / 4) {
        struct gpu_storage *storage = gpu_storage_create(commands->device, memory, size);
        if (!storage)
            gpu_lose_device_for_memory(commands->device, "record a command");
        gpu_commands_keep_alive(commands, storage);
        return storage ? storage->slice : (struct gpu_slice){0};
    }
    if ((!pages->used || pages->filled + size > SCRATCH_PAGE_SIZE) && !start_new_page(commands, memory))
        return (struct gpu_slice){0};
    pages->filled += size;
    return gpu_slice_at(pages->all.items[pages->used - 1]->slice, pages->filled - size);
}

static VkDeviceAddress take_from(struct preprocess_page *page, const VkMemoryRequirements *needs)
{
    VkDeviceAddress start = page->allocation.slice.address, address = align_up(start + page->filled, needs->alignment);

    if (!range_fits(address - start, needs->size, page->size))
        return 0;
    page->filled = address - start + needs->size;
    return address;
}

VkDeviceAddress gpu_commands_preprocess_memory(struct gpu_commands *commands, const VkMemoryRequirements *needs)
{
    struct preprocess_page fresh = {.size = MAX(needs->size + needs->alignment, PREPROCESS_PAGE_SIZE)};

    vector_for_each (page, &commands->preprocess.pages) {
        VkDeviceAddress address = take_from(page, needs);
        if (address)
            return address;
    }
    if (commands->preprocess.size + fresh.size > PREPROCESS_LIMIT ||
        !vector_reserve(&commands->preprocess.pages, commands->preprocess.pages.count + 1) ||
        gpu_allocate_preprocess_buffer(commands->device, needs->memoryTypeBits, fresh.size, &fresh.allocation))
        return 0;
    VkDeviceAddress address = take_from(&fresh, needs);
    commands->preprocess.pages.items[commands->preprocess.pages.count++] = fresh;
    commands->preprocess.size += fresh.size;
    return address;
}
