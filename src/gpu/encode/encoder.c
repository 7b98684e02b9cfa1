/* An encoder's command buffers, barriers and dispatches. */
#include "gpu/encode/private.h"

#include "gpu/encode/predicate.h"
#include "gpu/pipeline/compiled.h"

#include <string.h>

bool gpu_encoder_init(struct gpu_encoder *encoder, struct gpu_device *device, uint32_t flags)
{
    encoder->device = device;
    encoder->vk = &device->vk;
    encoder->layout = device->layout;
    encoder->priv = NEW(struct encoder_private);
    if (!encoder->priv)
        return false;
    encoder->priv->flags = flags;
    list_init(&encoder->priv->queries.active);
    return true;
}

void gpu_encoder_finish(struct gpu_encoder *encoder)
{
    if (!encoder->priv)
        return;
    list_for_each (query, &encoder->priv->queries.active, struct gpu_query, active) {
        list_remove(&query->active);
        gpu_release(query);
    }
    memory_free(encoder->priv);
    encoder->priv = NULL;
}

static void invalidate_state(struct gpu_encoder *encoder)
{
    encoder->state.dirty = GPU_DIRTY_ALL;
    encoder->state.dirty_vertex_slots = UINT32_MAX;
    encoder->root_owner = VK_PIPELINE_BIND_POINT_MAX_ENUM;
}

void gpu_encoder_restore_state(struct gpu_encoder *encoder, const struct gpu_draw_state *state)
{
    gpu_encoder_set_targets(encoder, &state->targets);

    const struct gpu_target_formats *formats = encoder->state.pipeline.formats;
    encoder->state = *state;
    encoder->state.pipeline.formats = formats;
    invalidate_state(encoder);
}

void gpu_encoder_reset_state(struct gpu_encoder *encoder)
{
    struct gpu_device *device = encoder->device;
    struct gpu_draw_state defaults = {
        .pipeline = {.blend = device->default_blend,
                     .raster = device->default_raster->static_part,
                     .depth = device->default_depth,
                     .sample_mask = UINT32_MAX,
                     .topology = UINT8_MAX},
        .vertex_layout = device->default_vertex_layout,
        .raster = device->default_raster,
        .heaps = {[GPU_HEAP_VIEWS] = device->view_indices.heap, [GPU_HEAP_SAMPLERS] = device->sampler_indices.heap},
        .blend_factor = {1, 1, 1, 1},
        .depth_bounds = {0, 1},
    };

    gpu_encoder_restore_state(encoder, &defaults);
}

static void take_command_buffer(struct gpu_encoder *encoder, VkCommandBuffer handle)
{
    encoder->handle = handle;
    encoder->bytes_left = GPU_COMMAND_BUFFER_SIZE;
    encoder->priv->hazards.has_final_barrier = false;
    encoder->pipeline = NULL;
    encoder->priv->bound.shader_objects = NULL;
    encoder->priv->bound.optimised = encoder->priv->bound.compute = VK_NULL_HANDLE;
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
        .srcAccessMask = encoder->priv->hazards.writes,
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
    encoder->priv->hazards.writes = 0;
    encoder->priv->hazards.has_final_barrier = also_for;
    encoder->priv->hazards.rendered_count = 0;
    encoder->priv->hazards.barrier_count++;
    encoder->bytes_left -= GPU_BARRIER_SIZE;
    encoder->device->statistics.barriers++;
}

void gpu_encoder_barrier(struct gpu_encoder *encoder)
{
    place_barrier(encoder, 0);
}

void gpu_encoder_final_barrier(struct gpu_encoder *encoder)
{
    encoder->priv->hazards.writes = VK_ACCESS_2_MEMORY_WRITE_BIT;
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
    while (encoder->priv->open_labels)
        gpu_encoder_label(encoder, GPU_LABEL_END, NULL);
    unbind_vertices(encoder);
    if (encoder->priv->hazards.writes || !encoder->priv->hazards.has_final_barrier)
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

bool gpu_encoder_can_split(const struct gpu_encoder *encoder)
{
    const struct encoder_private *priv = encoder->priv;

    return !(priv->flags & GPU_ENCODER_NEVER_SPLITS) && !priv->predicate.result.buffer &&
           (!priv->pass.is_open || encoder->bytes_left < -GPU_RENDER_PASS_ALLOWANCE);
}

uint32_t gpu_encoder_barrier_count(const struct gpu_encoder *encoder)
{
    return encoder->priv->hazards.barrier_count;
}

bool gpu_encoder_has_work_since_barrier(const struct gpu_encoder *encoder)
{
    return encoder->priv->hazards.writes;
}

void gpu_encoder_begin_transfer(struct gpu_encoder *encoder)
{
    encoder->bytes_left -= GPU_TRANSFER_SIZE;
    gpu_encoder_flush_pass(encoder);
    encoder->priv->hazards.writes |= VK_ACCESS_2_TRANSFER_WRITE_BIT;
}

bool gpu_encoder_spill_root(struct gpu_encoder *encoder, uint32_t *root, uint32_t push_count, uint32_t word_count)
{
    size_t size = (word_count - push_count) * sizeof(*root);
    struct gpu_slice spilled = gpu_commands_scratch(encoder->commands, GPU_MEMORY_UPLOAD, size);

    if (!spilled.buffer)
        return false;
    memcpy(spilled.mapped, &root[push_count], size);
    memcpy(&root[push_count], &spilled.address, sizeof(spilled.address));
    return true;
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
        encoder->priv->open_labels++;
    } else if (encoder->priv->open_labels) {
        vkCmdEndDebugUtilsLabelEXT(encoder->handle);
        encoder->priv->open_labels--;
    }
}

void gpu_encoder_bind_heaps(struct gpu_encoder *encoder)
{
    encoder->device->descriptors.methods->bind(encoder->handle, encoder->state.heaps);
    encoder->state.dirty &= ~GPU_DIRTY_HEAPS;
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
    if (encoder->priv->bound.compute != pipeline)
        encoder->vk->vkCmdBindPipeline(encoder->handle, VK_PIPELINE_BIND_POINT_COMPUTE, pipeline);
    encoder->priv->bound.compute = pipeline;
    encoder->bytes_left -= GPU_PIPELINE_SIZE;
    encoder->priv->hazards.writes |= VK_ACCESS_2_SHADER_WRITE_BIT;
    return true;
}

bool gpu_encoder_prepare_dispatch(struct gpu_encoder *encoder, struct gpu_shader *shader)
{
    if (!bind_compute(encoder, shader))
        return false;
    if (encoder->state.dirty & GPU_DIRTY_HEAPS)
        gpu_encoder_bind_heaps(encoder);
    gpu_encoder_resume_queries(encoder);
    return true;
}

void gpu_encode_meta_dispatch(struct gpu_encoder *encoder, enum meta_shader which, const void *parameters, size_t size,
                              VkExtent3D groups)
{
    if (!bind_compute(encoder, gpu_meta_shader(encoder->device, which)))
        return;
    gpu_encoder_push(encoder, 0, size / 4, parameters);
    encoder->root_owner = VK_PIPELINE_BIND_POINT_MAX_ENUM;
    encoder->vk->vkCmdDispatch(encoder->handle, groups.width, groups.height, groups.depth);
}
