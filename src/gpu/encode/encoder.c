/* An encoder's command buffers, barriers and dispatches. */
#include "gpu/encode/encoder.h"

#include "gpu/encode/predicate.h"
#include "gpu/pipeline/compiled.h"

#include <string.h>

void gpu_encoder_init(struct gpu_encoder *encoder, struct gpu_device *device)
{
    encoder->device = device;
    encoder->vk = &device->vk;
    encoder->layout = device->layout;
    list_init(&encoder->active_queries);
}

static void invalidate_state(struct gpu_encoder *encoder)
{
    encoder->dirty = GPU_DIRTY_ALL;
    encoder->vertices.dirty = UINT32_MAX;
    encoder->root_owner = VK_PIPELINE_BIND_POINT_MAX_ENUM;
}

void gpu_encoder_reset_state(struct gpu_encoder *encoder)
{
    struct gpu_device *device = encoder->device;

    encoder->state = (struct gpu_pipeline_state){
        .blend = device->default_blend,
        .raster = device->default_raster->static_part,
        .depth = device->default_depth,
        .formats = encoder->state.formats,
        .sample_mask = UINT32_MAX,
        .topology = UINT8_MAX,
    };
    encoder->vertex_layout = device->default_vertex_layout;
    encoder->raster = device->default_raster;
    memset(&encoder->indices, 0, sizeof(encoder->indices));
    memset(&encoder->vertices, 0, sizeof(encoder->vertices));
    for (size_t i = 0; i < COUNT_OF(encoder->blend_factor); i++)
        encoder->blend_factor[i] = 1;
    encoder->depth_bounds[0] = 0;
    encoder->depth_bounds[1] = 1;
    encoder->stencil_reference = encoder->back_stencil_change = 0;
    encoder->viewport_count = encoder->scissor_count = 0;
    encoder->heaps[GPU_HEAP_VIEWS] = device->view_indices.heap;
    encoder->heaps[GPU_HEAP_SAMPLERS] = device->sampler_indices.heap;
    gpu_encoder_set_targets(encoder, &(struct gpu_render_targets){0});
    invalidate_state(encoder);
}

static void take_command_buffer(struct gpu_encoder *encoder, VkCommandBuffer handle)
{
    encoder->handle = handle;
    encoder->bytes_left = GPU_COMMAND_BUFFER_SIZE;
    encoder->has_final_barrier = false;
    encoder->pipeline = NULL;
    encoder->shader_objects = NULL;
    encoder->optimised = encoder->compute = VK_NULL_HANDLE;
    invalidate_state(encoder);
}

bool gpu_encoder_begin(struct gpu_encoder *encoder, struct gpu_commands *commands, VkCommandBufferUsageFlags usage)
{
    VkCommandBuffer handle = gpu_commands_begin(commands, usage);

    if (!handle)
        return false;
    encoder->commands = commands;
    take_command_buffer(encoder, handle);
    return true;
}

static void place_barrier(struct gpu_encoder *encoder, VkPipelineStageFlags2 also_for)
{
    VkMemoryBarrier2 barrier = {
        .sType = VK_STRUCTURE_TYPE_MEMORY_BARRIER_2,
        .srcStageMask = VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT,
        .srcAccessMask = encoder->writes,
        .dstStageMask = VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT | also_for,
        .dstAccessMask = VK_ACCESS_2_MEMORY_READ_BIT | VK_ACCESS_2_MEMORY_WRITE_BIT,
    };
    VkDependencyInfo info = {
        .sType = VK_STRUCTURE_TYPE_DEPENDENCY_INFO,
        .memoryBarrierCount = 1,
        .pMemoryBarriers = &barrier,
    };

    gpu_encoder_end_pass(encoder);
    encoder->vk->vkCmdPipelineBarrier2(encoder->handle, &info);
    encoder->writes = 0;
    encoder->has_final_barrier = also_for;
    encoder->rendered_count = 0;
    encoder->barrier_count++;
    encoder->bytes_left -= GPU_BARRIER_SIZE;
    encoder->device->statistics.barriers++;
}

void gpu_encoder_barrier(struct gpu_encoder *encoder)
{
    place_barrier(encoder, 0);
}

void gpu_encoder_final_barrier(struct gpu_encoder *encoder)
{
    encoder->writes = VK_ACCESS_2_MEMORY_WRITE_BIT;
    place_barrier(encoder, VK_PIPELINE_STAGE_2_HOST_BIT);
}

static void unbind_vertices(struct gpu_encoder *encoder)
{
    static const VkBuffer none[GPU_VERTEX_SLOTS];
    static const VkDeviceSize zeros[GPU_VERTEX_SLOTS];

    if (encoder->device->capabilities->quirks.leaks_bound_vertices)
        encoder->vk->vkCmdBindVertexBuffers2(encoder->handle, 0, GPU_VERTEX_SLOTS, none, zeros, NULL, NULL);
}

VkCommandBuffer gpu_encoder_end(struct gpu_encoder *encoder)
{
    gpu_encoder_flush_pass(encoder);
    gpu_encoder_set_predicate(encoder, NULL, false);
    while (encoder->open_labels)
        gpu_encoder_label(encoder, GPU_LABEL_END, NULL);
    unbind_vertices(encoder);
    if (encoder->writes || !encoder->has_final_barrier)
        gpu_encoder_final_barrier(encoder);
    if (gpu_check(encoder->device, encoder->vk->vkEndCommandBuffer(encoder->handle), "record commands"))
        return encoder->handle;
    return VK_NULL_HANDLE;
}

VkCommandBuffer gpu_encoder_switch(struct gpu_encoder *encoder, VkCommandBuffer next)
{
    VkCommandBuffer ended = gpu_encoder_end(encoder);

    take_command_buffer(encoder, next);
    return ended;
}

VkCommandBuffer gpu_encoder_split(struct gpu_encoder *encoder)
{
    VkCommandBuffer next = gpu_commands_begin(encoder->commands, 0);

    return next ? gpu_encoder_switch(encoder, next) : VK_NULL_HANDLE;
}

static void change_layout(struct gpu_encoder *encoder, const struct gpu_image *image, VkImageSubresourceRange range,
                          VkImageLayout from, VkImageLayout to, VkPipelineStageFlags2 after)
{
    VkImageMemoryBarrier2 barrier = {
        .sType = VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER_2,
        .srcStageMask = after,
        .srcAccessMask = after ? VK_ACCESS_2_MEMORY_WRITE_BIT : 0,
        .dstStageMask = VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT,
        .dstAccessMask = VK_ACCESS_2_MEMORY_READ_BIT | VK_ACCESS_2_MEMORY_WRITE_BIT,
        .oldLayout = from,
        .newLayout = to,
        .image = image->handle,
        .subresourceRange = range,
    };
    VkDependencyInfo info = {
        .sType = VK_STRUCTURE_TYPE_DEPENDENCY_INFO,
        .imageMemoryBarrierCount = 1,
        .pImageMemoryBarriers = &barrier,
    };

    encoder->vk->vkCmdPipelineBarrier2(encoder->handle, &info);
}

void gpu_encoder_change_layout(struct gpu_encoder *encoder, const struct gpu_image *image, VkImageLayout from,
                               VkImageLayout to, VkPipelineStageFlags2 after)
{
    VkImageSubresourceRange all = {image->aspects, 0, VK_REMAINING_MIP_LEVELS, 0, VK_REMAINING_ARRAY_LAYERS};

    gpu_encoder_flush_pass(encoder);
    change_layout(encoder, image, all, from, to, after);
}

/* A pending clear need not be flushed first: it runs later, and defines the discarded contents. */
void gpu_encoder_discard(struct gpu_encoder *encoder, const struct gpu_image *image, VkImageSubresourceRange range)
{
    if (!image->is_placed || !image->handle)
        return;
    gpu_encoder_end_pass(encoder);
    change_layout(encoder, image, range, VK_IMAGE_LAYOUT_UNDEFINED, VK_IMAGE_LAYOUT_GENERAL,
                  VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT);
}

/* Vulkan cannot discard only some slices of a volume. */
void gpu_encoder_discard_view(struct gpu_encoder *encoder, const struct gpu_view *view)
{
    const struct gpu_image *image = view->image;

    if (image->is_placed && (image->desc.type != VK_IMAGE_TYPE_3D ||
                             view->desc.layer_count == gpu_mip_extent(&image->desc, view->desc.first_mip).depth))
        gpu_encoder_discard(encoder, image, gpu_view_range(view));
}

void *gpu_encoder_snapshot(const struct gpu_encoder *encoder)
{
    return memory_copy_of(encoder, offsetof(struct gpu_encoder, cache));
}

void gpu_encoder_restore(struct gpu_encoder *encoder, const void *snapshot)
{
    memcpy(encoder, snapshot, offsetof(struct gpu_encoder, cache));
    list_init(&encoder->active_queries);
}

void gpu_encoder_init_layout(struct gpu_encoder *encoder, const struct gpu_image *image, bool is_new)
{
    const struct gpu_image *parts[] = {image, image->planes[0], image->planes[1]};

    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        if (parts[i] && parts[i]->handle)
            gpu_encoder_change_layout(encoder, parts[i], VK_IMAGE_LAYOUT_UNDEFINED, VK_IMAGE_LAYOUT_GENERAL,
                                      is_new ? VK_PIPELINE_STAGE_2_NONE : VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT);
    }
}

void gpu_encoder_label(struct gpu_encoder *encoder, enum gpu_label kind, const char *text)
{
    VkDebugUtilsLabelEXT label = {.sType = VK_STRUCTURE_TYPE_DEBUG_UTILS_LABEL_EXT, .pLabelName = text};

    if (!encoder->device->shared->has_debug_utils)
        return;
    if (kind == GPU_LABEL_MARKER) {
        vkCmdInsertDebugUtilsLabelEXT(encoder->handle, &label);
    } else if (kind == GPU_LABEL_BEGIN) {
        vkCmdBeginDebugUtilsLabelEXT(encoder->handle, &label);
        encoder->open_labels++;
    } else if (encoder->open_labels) {
        vkCmdEndDebugUtilsLabelEXT(encoder->handle);
        encoder->open_labels--;
    }
}

void gpu_encoder_bind_heaps(struct gpu_encoder *encoder)
{
    encoder->device->descriptors.methods->bind(encoder->handle, encoder->heaps);
    encoder->dirty &= ~GPU_DIRTY_HEAPS;
}

static bool bind_compute(struct gpu_encoder *encoder, struct gpu_shader *shader)
{
    bool blocked = false;
    VkPipeline pipeline = shader ? gpu_shader_compute_pipeline(shader, &blocked) : VK_NULL_HANDLE;

    if (blocked)
        gpu_note_blocking_compile(encoder->device);
    if (!pipeline)
        return false;
    gpu_encoder_flush_pass(encoder);
    if (encoder->compute != pipeline)
        encoder->vk->vkCmdBindPipeline(encoder->handle, VK_PIPELINE_BIND_POINT_COMPUTE, pipeline);
    encoder->compute = pipeline;
    encoder->bytes_left -= GPU_PIPELINE_SIZE;
    encoder->writes |= VK_ACCESS_2_SHADER_WRITE_BIT;
    return true;
}

bool gpu_encoder_prepare_dispatch(struct gpu_encoder *encoder, struct gpu_shader *shader)
{
    if (!bind_compute(encoder, shader))
        return false;
    if (encoder->dirty & GPU_DIRTY_HEAPS)
        gpu_encoder_bind_heaps(encoder);
    gpu_encoder_resume_queries(encoder);
    return true;
}

void gpu_encode_meta_dispatch(struct gpu_encoder *encoder, unsigned which, const void *parameters, size_t size,
                              VkExtent3D groups)
{
    if (!bind_compute(encoder, gpu_meta_shader(encoder->device, which)))
        return;
    gpu_encoder_push(encoder, 0, size / 4, parameters);
    encoder->root_owner = VK_PIPELINE_BIND_POINT_MAX_ENUM;
    encoder->vk->vkCmdDispatch(encoder->handle, groups.width, groups.height, groups.depth);
}
