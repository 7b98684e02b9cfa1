#include "d3d12/command/allocator.h"

HRESULT d3d12_check_list_type(struct d3d12_device *device, D3D12_COMMAND_LIST_TYPE type)
{
    return (UINT)type <= D3D12_COMMAND_LIST_TYPE_COPY ? S_OK : reject_with(device, LIST_TYPE_INVALID, "%u", type);
}

enum gpu_queue_kind d3d12_queue_kind(const struct d3d12_device *device, D3D12_COMMAND_LIST_TYPE type)
{
    static const enum gpu_queue_kind kinds[] = {
        [D3D12_COMMAND_LIST_TYPE_COMPUTE] = GPU_QUEUE_COMPUTE, [D3D12_COMMAND_LIST_TYPE_COPY] = GPU_QUEUE_TRANSFER};

    return gpu_available_queue(device->gpu, kinds[type]);
}

struct gpu_commands *d3d12_allocator_commands(struct d3d12_allocator *allocator, enum gpu_queue_kind kind)
{
    if (!allocator->commands[kind])
        allocator->commands[kind] = gpu_commands_create(allocator->gpu, kind);
    return allocator->commands[kind];
}

void *d3d12_allocator_keep(struct d3d12_allocator *allocator, void *memory)
{
    if (memory && vector_push(&allocator->kept, memory))
        return memory;
    memory_free(memory);
    return NULL;
}

static void free_kept(struct d3d12_allocator *allocator)
{
    vector_for_each (memory, &allocator->kept)
        memory_free(*memory);
    allocator->kept.count = 0;
}

static void destroy_allocator(struct com_object *object)
{
    struct d3d12_allocator *allocator = (struct d3d12_allocator *)object;

    free_kept(allocator);
    vector_free(&allocator->kept);
    for (size_t kind = 0; kind < COUNT_OF(allocator->commands); kind++)
        gpu_commands_destroy(allocator->commands[kind]);
    gpu_device_release(allocator->gpu);
    memory_free(allocator);
}

/*
 * Some games reset an allocator that the GPU is still executing. The reset is then skipped, and the next one frees it
 * all.
 */
static HRESULT STDMETHODCALLTYPE allocator_Reset(struct d3d12_allocator *allocator)
{
    if (allocator->is_recording)
        return reject(d3d12_device_of(&allocator->com), ALLOCATOR_IN_USE);
    if (allocator->executions)
        return S_OK;
    for (size_t kind = 0; kind < COUNT_OF(allocator->commands); kind++) {
        if (allocator->commands[kind])
            gpu_commands_reset(allocator->commands[kind]);
    }
    free_kept(allocator);
    allocator->resets++;
    return S_OK;
}

static const ID3D12CommandAllocatorVtbl vtable = {D3D12_CHILD_METHODS, .Reset = COM_METHOD(allocator_Reset)};

static const struct com_class allocator_class = {
    .name = "ID3D12CommandAllocator",
    .interfaces = D3D12_PAGEABLE_INTERFACES({&IID_ID3D12CommandAllocator, 0}),
    .destroy = destroy_allocator,
};

HRESULT STDMETHODCALLTYPE d3d12_CreateCommandAllocator(struct d3d12_device *device, D3D12_COMMAND_LIST_TYPE type,
                                                       REFIID id, void **out)
{
    d3d12_clear_output(out);
    HRESULT result = d3d12_check_list_type(device, type);
    if (FAILED(result))
        return result;

    struct d3d12_allocator *allocator = NEW(struct d3d12_allocator);
    if (allocator)
        *allocator =
            (struct d3d12_allocator){.type = type, .gpu = device->gpu, .queue_kind = d3d12_queue_kind(device, type)};
    if (!allocator || !d3d12_allocator_commands(allocator, allocator->queue_kind)) {
        memory_free(allocator);
        return reject(device, OUT_OF_MEMORY);
    }
    com_init(&allocator->com, &allocator_class, &vtable, &device->com);

    gpu_device_retain(device->gpu);
    return d3d12_finish_creation(&allocator->com, S_OK, id, out);
}
