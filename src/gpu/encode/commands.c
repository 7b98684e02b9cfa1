#include "gpu/encode/commands.h"

#include "gpu/core.h"

enum { SCRATCH_PAGE_SIZE = 64 * KIB };

struct gpu_commands *gpu_commands_create(struct gpu_device *device)
{
    VkCommandPoolCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO,
        .queueFamilyIndex = device->driver->queues[GPU_QUEUE_GRAPHICS].family,
    };
    struct gpu_commands *commands = NEW(struct gpu_commands);

    if (!commands)
        return NULL;
    commands->device = device;
    list_init(&commands->link);
    if (gpu_check(device, device->vk.vkCreateCommandPool(device->handle, &info, NULL, &commands->pool),
                  "create a command pool"))
        return commands;
    memory_free(commands);
    return NULL;
}

void gpu_commands_reset(struct gpu_commands *commands)
{
    struct gpu_device *device = commands->device;

    if (commands->buffers_used)
        gpu_check(device, device->vk.vkResetCommandPool(device->handle, commands->pool, 0), "reset a command pool");
    commands->buffers_used = 0;
    vector_for_each (object, &commands->held)
        gpu_release(*object);
    commands->held.count = 0;
    commands->page = NULL;
}

void gpu_commands_destroy(struct gpu_commands *commands)
{
    if (!commands)
        return;
    gpu_commands_reset(commands);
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

void gpu_commands_hold(struct gpu_commands *commands, void *object)
{
    /* Commands that refer to it may be recorded already, so it cannot be freed. */
    if (object && !vector_push(&commands->held, object))
        log_once(LOG_WARNING, "Memory has run out, and an object will never be freed.");
}

struct gpu_slice gpu_commands_scratch(struct gpu_commands *commands, enum gpu_memory memory, uint64_t size)
{
    bool is_paged = memory == GPU_MEMORY_UPLOAD && size <= SCRATCH_PAGE_SIZE / 4;

    size = align_up(size, 16);
    if (!is_paged || !commands->page || commands->page_used + size > SCRATCH_PAGE_SIZE) {
        struct gpu_storage *storage = gpu_storage_create(commands->device, memory, is_paged ? SCRATCH_PAGE_SIZE : size);
        if (!storage)
            return (struct gpu_slice){0};
        gpu_commands_hold(commands, storage);
        if (!is_paged)
            return storage->slice;
        commands->page = storage;
        commands->page_used = 0;
    }
    commands->page_used += size;
    return gpu_slice_at(commands->page->slice, commands->page_used - size);
}
