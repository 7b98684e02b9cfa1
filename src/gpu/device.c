/* Creates and destroys a device and its subsystems. */
#include "gpu/core.h"

#include "base/settings.h"
#include "gpu/encode/initialiser.h"
#include "gpu/pipeline/precompile/precompile.h"
#include "gpu/present/draw_count.h"
#include "gpu/memory/allocator.h"
#include "gpu/resource/buffer.h"
#include "gpu/resource/sampler.h"

#include <inttypes.h>

static VkResult create_layout(struct gpu_device *device)
{
    device->push_words = MIN(device->capabilities->properties.limits.maxPushConstantsSize / 4, GPU_PUSH_WORDS);

    VkPipelineLayoutCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO,
        .setLayoutCount = device->descriptors.set_count,
        .pSetLayouts = device->descriptors.layouts,
        .pushConstantRangeCount = 1,
        .pPushConstantRanges = &(VkPushConstantRange){GPU_ALL_STAGES, 0, device->push_words * 4},
    };
    return device->vk.vkCreatePipelineLayout(device->handle, &info, NULL, &device->layout);
}

/* Creates what unbound slots read: zeros, default state, and the default sampler, which gets index 0. */
static VkResult create_defaults(struct gpu_device *device)
{
    struct gpu_sampler_desc sampler = {
        .magnify = VK_FILTER_LINEAR,
        .minify = VK_FILTER_LINEAR,
        .mip = VK_SAMPLER_MIPMAP_MODE_LINEAR,
        .address = {VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE, VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE,
                    VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE},
        .min_lod = -VK_LOD_CLAMP_NONE,
        .max_lod = VK_LOD_CLAMP_NONE,
    };

    /* Zeroing mapped memory on the CPU saves the driver from compiling its fill shader at start-up. */
    enum gpu_memory memory = gpu_maps_video_memory(device->capabilities) ? GPU_MEMORY_UPLOAD : GPU_MEMORY_DEVICE;

    device->zeros = gpu_storage_create(device, memory, GPU_ZEROS_SIZE + GPU_STORAGE_ALIGNMENT);
    if (!device->zeros || !gpu_intern_defaults(device))
        return VK_ERROR_OUT_OF_DEVICE_MEMORY;

    VkResult result = gpu_initialise_storage(device, device->zeros, NULL, device->zeros->size);
    gpu_initialiser_submit(device); /* later uploads may copy from the zeros */
    return result ? result : gpu_sampler_create(device, &sampler, &device->default_sampler);
}

static VkResult create_queue(struct gpu_device *device)
{
    device->queue = gpu_queue_create(device);
    return device->queue ? VK_SUCCESS : VK_ERROR_OUT_OF_HOST_MEMORY;
}

VkResult gpu_device_create(struct gpu_shared_device *shared, struct gpu_device **created)
{
    static VkResult (*const steps[])(struct gpu_device *) = {
        gpu_precompiler_init, gpu_allocator_init,   create_queue,    gpu_descriptors_init,
        create_layout,        gpu_initialiser_init, create_defaults,
    };
    struct gpu_device *device = NEW(struct gpu_device);

    *created = NULL;
    if (!device) {
        shared->release(shared);
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    }
    device->vk = shared->vk;
    if (settings()->hud == HUD_ON || settings()->frame_times)
        gpu_count_draws(device);
    device->handle = shared->device;
    device->capabilities = shared->capabilities;
    device->shared = shared;
    device->references = 1;
    for (size_t i = 0; i < COUNT_OF(device->pools); i++)
        list_init(&device->pools[i].blocks);
    for (size_t i = 0; i < COUNT_OF(device->queries.unused); i++)
        list_init(&device->queries.unused[i]);
    compiler_init(&device->compiler);

    for (size_t i = 0; i < COUNT_OF(steps); i++) {
        VkResult result = steps[i](device);
        if (!gpu_check(device, result, "set up a device")) {
            gpu_device_release(device);
            return result;
        }
    }
    *created = device;
    return VK_SUCCESS;
}

void gpu_device_retain(struct gpu_device *device)
{
    atomic_fetch_add(&device->references, 1);
}

static void log_statistics(const struct gpu_device *device)
{
    struct gpu_statistics totals = gpu_device_statistics(device);

    log_info("The device ends after %" PRIu64 " submissions, %" PRIu64 " render passes, %" PRIu64 " barriers, %" PRIu64
             " blocking compiles and %" PRIu64 " optimised pipelines.",
             totals.submissions, totals.render_passes, totals.barriers, totals.blocking_compiles,
             totals.optimised_pipelines);
    log_info("It has translated %" PRIu64 " shaders that were not in the cache.", device->statistics.translations);
}

void gpu_device_release(struct gpu_device *device)
{
    if (!device || atomic_fetch_sub(&device->references, 1) != 1 || process_is_exiting())
        return;

    log_statistics(device);
    gpu_exports_finish(device);
    gpu_initialiser_finish(device);
    if (device->queue)
        gpu_queue_wait_idle(device->queue);
    for (size_t i = 0; i < META_COUNT; i++)
        gpu_release(device->meta_shaders[i]);
    gpu_release(device->default_sampler);
    gpu_release(device->zeros);
    gpu_collect_all(device);
    gpu_queue_destroy(device->queue);

    compiler_finish(&device->compiler);
    gpu_precompiler_finish(device);
    table_free(&device->pipelines.table);
    table_free(&device->samplers.table);
    gpu_interned_free(device);
    gpu_query_pools_free(device);
    device->vk.vkDestroyPipelineLayout(device->handle, device->layout, NULL);
    gpu_descriptors_finish(device);
    gpu_storage_pools_free(device);
    gpu_addresses_free(device);
    gpu_allocator_finish(device);
    device->shared->release(device->shared);
    memory_free(device);
}

const struct gpu_capabilities *gpu_device_capabilities(const struct gpu_device *device)
{
    return device->capabilities;
}

struct gpu_queue *gpu_device_queue(struct gpu_device *device)
{
    return device->queue;
}

struct gpu_statistics gpu_device_statistics(const struct gpu_device *device)
{
    return (struct gpu_statistics){
        .submissions = device->statistics.submissions,
        .render_passes = device->statistics.render_passes,
        .barriers = device->statistics.barriers,
        .blocking_compiles = device->statistics.blocking_compiles,
        .optimised_pipelines = device->statistics.optimised_pipelines,
    };
}
