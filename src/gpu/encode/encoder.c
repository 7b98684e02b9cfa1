/* An encoder's command buffers, labels and dispatches. */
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
    encoder->sync = &encoder->priv->sync;
    list_init(&encoder->priv->queries.active);
    return true;
}

static void release_held(struct encoder_private *priv)
{
    vector_for_each (object, &priv->held)
        gpu_release(*object);
    priv->held.count = 0;
}

void gpu_encoder_finish(struct gpu_encoder *encoder)
{
    if (!encoder->priv)
        return;
    list_for_each (query, &encoder->priv->queries.active, struct gpu_query, active) {
        list_remove(&query->active);
        gpu_release(query);
    }
    release_held(encoder->priv);
    vector_free(&encoder->priv->held);
    gpu_sync_free(encoder->sync);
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
    encoder->priv->pass.discard_count = 0;
    encoder->priv->pass.open = (struct open_pass){0};
    barrier_batch_begin(&encoder->sync->batch, encoder->device, handle, encoder->commands->queue_kind);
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
    release_held(encoder->priv);
    gpu_sync_reset(encoder->sync, encoder->priv->flags & GPU_ENCODER_IS_LIST);
    take_command_buffer(encoder, handle);
    return true;
}

static void unbind_vertices(struct gpu_encoder *encoder)
{
    static const VkBuffer none[GPU_VERTEX_SLOTS];
    static const VkDeviceSize zeros[GPU_VERTEX_SLOTS];

    if (encoder->device->capabilities->quirks.leaks_bound_vertices &&
        encoder->commands->queue_kind == GPU_QUEUE_GRAPHICS)
        encoder->vk->vkCmdBindVertexBuffers2(encoder->handle, 0, GPU_VERTEX_SLOTS, none, zeros, NULL, NULL);
}

static VkCommandBuffer end_command_buffer(struct gpu_encoder *encoder)
{
    const struct gpu_sync *sync = encoder->sync;

    gpu_encoder_flush_pass(encoder);
    gpu_encoder_set_predicate(encoder, NULL, false);
    while (encoder->priv->open_labels)
        gpu_encoder_label(encoder, GPU_LABEL_END, NULL);
    unbind_vertices(encoder);
    if (!sync->is_list || sync->must_flush_before_shaders || sync->layouts.count || sync->accesses.overflow.stages)
        gpu_encoder_flush_accesses(encoder);
    gpu_sync_flush_to_host(encoder->sync);
    gpu_encoder_emit_barriers(encoder);
    if (gpu_check(encoder->device, encoder->vk->vkEndCommandBuffer(encoder->handle), "record commands"))
        return encoder->handle;
    return VK_NULL_HANDLE;
}

VkCommandBuffer gpu_encoder_end(struct gpu_encoder *encoder)
{
    VkCommandBuffer ended = end_command_buffer(encoder);

    release_held(encoder->priv);
    return ended;
}

VkCommandBuffer gpu_encoder_switch(struct gpu_encoder *encoder, VkCommandBuffer next)
{
    VkCommandBuffer ended = end_command_buffer(encoder);

    take_command_buffer(encoder, next);
    return ended;
}

VkCommandBuffer gpu_encoder_move(struct gpu_encoder *encoder, struct gpu_commands *commands)
{
    VkCommandBuffer next = gpu_commands_begin(commands, 0);

    if (!next)
        return VK_NULL_HANDLE;

    VkCommandBuffer ended = end_command_buffer(encoder);
    encoder->commands = commands;
    take_command_buffer(encoder, next);
    return ended;
}

VkCommandBuffer gpu_encoder_split(struct gpu_encoder *encoder)
{
    return gpu_encoder_move(encoder, encoder->commands);
}

bool gpu_encoder_is_empty(const struct gpu_encoder *encoder)
{
    return encoder->bytes_left == GPU_COMMAND_BUFFER_SIZE && barrier_batch_is_empty(&encoder->sync->batch);
}

bool gpu_encoder_can_split(const struct gpu_encoder *encoder)
{
    const struct encoder_private *priv = encoder->priv;

    return !(priv->flags & GPU_ENCODER_NEVER_SPLITS) && !priv->predicate.result.buffer &&
           (encoder->state.dirty & GPU_DIRTY_PASS || encoder->bytes_left < -GPU_RENDER_PASS_ALLOWANCE);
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

void gpu_encoder_label(struct gpu_encoder *encoder, enum gpu_label kind, const char *text)
{
    VkDebugUtilsLabelEXT label = {.sType = VK_STRUCTURE_TYPE_DEBUG_UTILS_LABEL_EXT, .pLabelName = text};

    if (!encoder->device->shared->has_debug_utils || encoder->commands->queue_kind == GPU_QUEUE_TRANSFER)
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
    encoder->device->descriptors.methods->bind(encoder->handle, encoder->state.heaps,
                                               encoder->commands->queue_kind == GPU_QUEUE_GRAPHICS);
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
    if (encoder->priv->bound.compute != pipeline)
        encoder->vk->vkCmdBindPipeline(encoder->handle, VK_PIPELINE_BIND_POINT_COMPUTE, pipeline);
    encoder->priv->bound.compute = pipeline;
    encoder->bytes_left -= GPU_PIPELINE_SIZE;

    return true;
}

bool gpu_encoder_prepare_dispatch(struct gpu_encoder *encoder, struct gpu_shader *shader)
{
    gpu_encoder_end_pass(encoder);
    if (!bind_compute(encoder, shader))
        return false;
    if (encoder->sync->must_flush_before_shaders)
        gpu_encoder_flush_accesses(encoder);
    gpu_encoder_emit_barriers(encoder);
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
    /* A transition in a later list cannot know that a shader did the work. */
    encoder->sync->must_flush_before_shaders |= encoder->sync->is_list;
}
