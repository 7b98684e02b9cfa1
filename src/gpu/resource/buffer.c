#include "gpu/resource/buffer.h"

#include "gpu/core.h"
#include "gpu/encode/initialiser.h"

enum { MAX_RENAMED_SIZE = 4 * MIB };

/* A buffer is never destroyed while it lies in a ring page, because the recorder has a reference to it until then. */
static void destroy_buffer(struct gpu_object *object)
{
    struct gpu_buffer *buffer = (struct gpu_buffer *)object;

    gpu_release(buffer->storage);
    memory_free(buffer);
}

VkResult gpu_buffer_place(struct gpu_storage *storage, uint64_t offset, const struct gpu_buffer_desc *desc,
                          struct gpu_buffer **created)
{
    struct gpu_buffer *buffer = storage ? NEW(struct gpu_buffer) : NULL;

    *created = buffer;
    if (!buffer) {
        gpu_release(storage);
        return VK_ERROR_OUT_OF_DEVICE_MEMORY;
    }
    gpu_object_init(&buffer->object, storage->object.device, destroy_buffer);
    buffer->size = desc->size;
    buffer->uses = desc->uses;
    buffer->memory = desc->memory;
    buffer->storage = buffer->backing = storage;
    buffer->slice = gpu_slice_at(storage->slice, offset);
    buffer->mapped = buffer->slice.mapped;
    buffer->gpu_writes = desc->uses & (GPU_USE_SHADER_WRITES | GPU_USE_STREAM_OUTPUT);
    buffer->worker_renames = desc->is_private && desc->memory == GPU_MEMORY_DEVICE && !desc->tiled &&
                             !buffer->gpu_writes && !(desc->uses & GPU_USE_CONSTANTS) && desc->size <= MAX_RENAMED_SIZE;
    buffer->tracking.buffer_uses = desc->uses;
    buffer->tracking.is_bindable = desc->uses;
    buffer->tracking.is_declared = buffer->gpu_writes;
    buffer->tracking.is_aliased = desc->tiled || storage->original;
    list_init(&buffer->page_link);
    return VK_SUCCESS;
}

VkResult gpu_buffer_create(struct gpu_device *device, const struct gpu_buffer_desc *desc, struct gpu_buffer **buffer)
{
    gpu_collect_backlog(device, desc->tiled ? 0 : desc->size);
    if (desc->tiled)
        return gpu_buffer_place(gpu_storage_create_tiled(device, desc->size), 0, desc, buffer);

    struct gpu_storage *storage =
        gpu_storage_create(device, desc->memory, gpu_storage_size_for(desc->size, desc->uses));
    if (storage && gpu_initialise_storage(device, storage, desc->contents, desc->size)) {
        gpu_release(storage);
        storage = NULL;
    }
    return gpu_buffer_place(storage, 0, desc, buffer);
}

VkResult gpu_buffer_share(struct gpu_device *device, struct gpu_buffer *original, struct gpu_buffer **buffer)
{
    struct gpu_buffer_desc desc = {.size = original->size, .uses = original->uses, .memory = original->memory};

    original->tracking.is_aliased = true;
    gpu_initialiser_submit(original->object.device);
    return gpu_buffer_place(gpu_storage_share(device, original->storage), 0, &desc, buffer);
}
