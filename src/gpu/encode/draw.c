/* Emits the draw state that is dirty. */
#include "gpu/encode/private.h"

#include "gpu/core.h"
#include "gpu/pipeline/fixed.h"

#include <math.h>
#include <string.h>

static const struct gpu_vertex_layout *layout_for_strides(const struct gpu_encoder *encoder)
{
    const struct gpu_vertex_layout *layout = encoder->state.vertex_layout;
    const VkDeviceSize *strides = encoder->state.vertices.strides;
    bool overlaps = false;

    for_each_bit (slot, layout->slots)
        overlaps |= strides[slot] && strides[slot] < layout->extents[slot];
    if (LIKELY(!overlaps))
        return layout;

    struct vertex_layout_key key = {.desc = layout->key.desc, .has_strides = true};
    for_each_bit (slot, layout->slots)
        key.strides[slot] = strides[slot];
    return gpu_vertex_layout_keyed(encoder->device, &key);
}

/*
 * The state is mostly pointers to distinct objects, so multiplying each by its own odd constant mixes it well enough.
 * The count of destroyed shaders is hashed in, so a cache entry never matches after its pipeline is destroyed.
 */
static uint64_t hash_state(const struct gpu_pipeline_state *state, uint64_t shaders_destroyed)
{
    size_t words[sizeof(*state) / sizeof(size_t)];
    uint64_t sum = shaders_destroyed * 0xd6e8feb86659fd93ull;

    memcpy(words, state, sizeof(words));
#pragma GCC unroll 16
    for (uint64_t i = 0; i < COUNT_OF(words); i++) {
        uint64_t factor = (i + 1) * 0x9e3779b97f4a7c15ull;
        sum += words[i] * ((factor ^ factor >> 29) * 0xbf58476d1ce4e5b9ull | 1);
    }
    return sum;
}

static bool holds(const struct cached_pipeline *cached, uint64_t hash, const struct gpu_pipeline_state *state)
{
    return cached->hash == hash && cached->pipeline && !memcmp(&cached->pipeline->state, state, sizeof(*state));
}

static NOINLINE struct gpu_pipeline *fetch_pipeline(struct gpu_encoder *encoder)
{
    const struct gpu_pipeline_state *state = &encoder->state.pipeline;
    struct gpu_pipeline *pipeline = NULL;

    if (state->layout && state->formats && !gpu_device_is_lost(encoder->device))
        pipeline = gpu_pipeline_for(encoder->device, state, false);
    if (!pipeline)
        gpu_lose_device_for_memory(encoder->device, "prepare a draw");
    return pipeline;
}

static struct gpu_pipeline *find_pipeline(struct gpu_encoder *encoder)
{
    struct gpu_pipeline_state *state = &encoder->state.pipeline;

    state->layout = layout_for_strides(encoder);

    uint64_t hash = hash_state(state, atomic_load_explicit(&encoder->device->shaders_destroyed, memory_order_relaxed));
    struct cached_pipeline *pair = &encoder->priv->pipeline_cache[hash >> (64 - PIPELINE_CACHE_BITS) & ~1u];
    if (LIKELY(holds(&pair[0], hash, state)))
        return pair[0].pipeline;
    if (holds(&pair[1], hash, state))
        return pair[1].pipeline;
    pair[1] = pair[0];
    pair[0] = (struct cached_pipeline){hash, fetch_pipeline(encoder)};
    return pair[0].pipeline;
}

static void bind_pipeline(struct gpu_encoder *encoder, struct gpu_pipeline *pipeline)
{
    VkPipeline optimised = atomic_load_explicit(&pipeline->optimised, memory_order_acquire);
    bool loses_strides = !optimised || !encoder->priv->bound.optimised || gpu_fixes_strides(encoder->pipeline);

    if (optimised) {
        encoder->vk->vkCmdBindPipeline(encoder->handle, VK_PIPELINE_BIND_POINT_GRAPHICS, optimised);
        if (UNLIKELY(pipeline->writes) &&
            gpu_fixed_raster(encoder->device, &pipeline->state).core.rasterizerDiscardEnable)
            encoder->vk->vkCmdSetRasterizerDiscardEnable(encoder->handle, VK_TRUE);
        encoder->priv->bound.shader_objects = NULL;
    } else {
        gpu_pipeline_note_use(encoder->device, pipeline);
        gpu_bind_shader_objects(encoder->device, encoder->handle, pipeline, encoder->priv->bound.shader_objects);
        encoder->priv->bound.shader_objects = pipeline;
    }
    encoder->pipeline = pipeline;
    encoder->priv->bound.optimised = optimised;
    encoder->bytes_left -= optimised ? GPU_PIPELINE_SIZE : 2 * GPU_PIPELINE_SIZE;
    if (loses_strides)
        encoder->state.dirty_vertex_slots = UINT32_MAX;
    if (pipeline->null_slot) {
        static const VkBuffer none;
        static const VkDeviceSize zero;
        encoder->vk->vkCmdBindVertexBuffers2(encoder->handle, bit_width(pipeline->null_slot) - 1, 1, &none, &zero, NULL,
                                             pipeline->state.layout->key.has_strides ? NULL : &zero);
        encoder->state.dirty_vertex_slots |= pipeline->null_slot;
    }
}

/* Binds each run of consecutive slots with one call. The slots between are left alone, since they may be stale. */
static void emit_vertex_buffers(struct gpu_encoder *encoder)
{
    uint32_t slots = encoder->state.dirty_vertex_slots & encoder->pipeline->vertex_slots;
    bool has_strides = encoder->state.pipeline.layout->key.has_strides;

    encoder->state.dirty_vertex_slots &= ~slots;
    while (slots) {
        unsigned first = __builtin_ctz(slots), count = __builtin_ctzll(~(uint64_t)(slots >> first));
        encoder->vk->vkCmdBindVertexBuffers2(encoder->handle, first, count, &encoder->state.vertices.buffers[first],
                                             &encoder->state.vertices.offsets[first],
                                             &encoder->state.vertices.sizes[first],
                                             has_strides ? NULL : &encoder->state.vertices.strides[first]);
        slots &= ~bit_range(first, count);
        encoder->bytes_left -= GPU_VERTICES_SIZE;
    }
}

static void emit_index_buffer(struct gpu_encoder *encoder)
{
    const struct gpu_slice *zeros = &encoder->device->zeros->slice;
    bool is_bound = encoder->state.index_buffer.buffer;
    VkBuffer buffer = is_bound ? encoder->state.index_buffer.buffer : zeros->buffer;
    VkDeviceSize offset = is_bound ? encoder->state.index_buffer.offset : zeros->offset;

    /*
     * Without a size, indices past the end are read from the next suballocation. Vertex fetches are still
     * bounds-checked.
     */
    if (encoder->device->capabilities->maintenance5.maintenance5)
        encoder->vk->vkCmdBindIndexBuffer2KHR(encoder->handle, buffer, offset,
                                              is_bound ? encoder->state.index_buffer.size : GPU_ZEROS_SIZE,
                                              encoder->state.index_buffer.type);
    else
        encoder->vk->vkCmdBindIndexBuffer(encoder->handle, buffer, offset, encoder->state.index_buffer.type);
}

VkRect2D gpu_clip_rect(VkRect2D rect, VkExtent2D extent)
{
    int64_t left = MAX(rect.offset.x, 0), right = MIN((int64_t)rect.offset.x + rect.extent.width, extent.width);
    int64_t top = MAX(rect.offset.y, 0), bottom = MIN((int64_t)rect.offset.y + rect.extent.height, extent.height);

    if (left >= right || top >= bottom)
        return (VkRect2D){0};
    return (VkRect2D){{(int32_t)left, (int32_t)top}, {right - left, bottom - top}};
}

static VkRect2D intersect(VkRect2D a, VkRect2D b)
{
    VkRect2D moved = {{a.offset.x - b.offset.x, a.offset.y - b.offset.y}, a.extent};
    VkRect2D both = gpu_clip_rect(moved, b.extent);

    return (VkRect2D){{both.offset.x + b.offset.x, both.offset.y + b.offset.y}, both.extent};
}

/* Flips the viewport's Y, and returns the pixels that Direct3D rasterises for it: its bounds, each rounded down. */
static VkRect2D convert_viewport(const VkPhysicalDeviceLimits *limits, VkViewport from, VkViewport *to)
{
    float low = limits->viewportBoundsRange[0], high = limits->viewportBoundsRange[1];
    float width = fminf(fminf(from.width, (float)limits->maxViewportDimensions[0]), high - from.x);
    float height = fminf(fminf(from.height, (float)limits->maxViewportDimensions[1]), high - from.y);

    if (!(width > 0 && height > 0 && from.x >= low && from.y >= low)) {
        *to = (VkViewport){.width = 1, .height = 1};
        return (VkRect2D){0};
    }
    *to = (VkViewport){
        from.x, from.y + height, width, -height, fminf(fmaxf(from.minDepth, 0), 1), fminf(fmaxf(from.maxDepth, 0), 1)};
    float left = floorf(from.x), top = floorf(from.y);
    return (VkRect2D){{(int32_t)left, (int32_t)top},
                      {(uint32_t)(floorf(from.x + width) - left), (uint32_t)(floorf(from.y + height) - top)}};
}

static VkViewport flip_y(VkViewport viewport)
{
    viewport.y += viewport.height;
    viewport.height = -viewport.height;
    return viewport;
}

static void emit_viewports(struct gpu_encoder *encoder)
{
    const VkPhysicalDeviceLimits *limits = &encoder->device->capabilities->properties.limits;
    /* A viewport that is not set draws nothing. That only matters if a shader writes the viewport index. */
    uint32_t count = encoder->pipeline->picks_viewport ? MIN(GPU_VIEWPORTS, limits->maxViewports) : 1;
    VkViewport viewports[GPU_VIEWPORTS];
    VkRect2D scissors[GPU_VIEWPORTS];

    for (uint32_t i = 0; i < count; i++) {
        VkViewport viewport = i < encoder->state.viewport_count ? encoder->state.viewports[i] : (VkViewport){0};
        VkRect2D scissor = i < encoder->state.scissor_count ? encoder->state.scissors[i] : (VkRect2D){0};
        bool is_flipped = viewport.height < 0 && encoder->priv->flags & GPU_ENCODER_FLIPS_VIEWPORTS;
        scissors[i] = gpu_clip_rect(convert_viewport(limits, is_flipped ? flip_y(viewport) : viewport, &viewports[i]),
                                    encoder->priv->pass.area);
        if (is_flipped)
            viewports[i] = flip_y(viewports[i]);
        if (encoder->state.raster->desc.scissor)
            scissors[i] = intersect(gpu_clip_rect(scissor, encoder->priv->pass.area), scissors[i]);
    }
    encoder->vk->vkCmdSetViewportWithCount(encoder->handle, count, viewports);
    encoder->vk->vkCmdSetScissorWithCount(encoder->handle, count, scissors);
}

/*
 * Direct3D's depth bias counts in units of the format's lowest bit. Vulkan allows a unit twice as large, and 24-bit
 * depth may be stored as a float.
 */
static void emit_depth_bias(struct gpu_encoder *encoder)
{
    const struct gpu_capabilities *capabilities = encoder->device->capabilities;
    const VkPhysicalDeviceDepthBiasControlFeaturesEXT *control = &capabilities->depth_bias_control;
    const struct gpu_raster_desc *raster = &encoder->state.raster->desc;
    DXGI_FORMAT format = encoder->state.pipeline.formats->depth;
    bool is_fixed_point = format == DXGI_FORMAT_D24_UNORM_S8_UINT || format == DXGI_FORMAT_D16_UNORM;

    if (is_fixed_point && control->leastRepresentableValueForceUnormRepresentation) {
        VkDepthBiasRepresentationInfoEXT unit = {
            .sType = VK_STRUCTURE_TYPE_DEPTH_BIAS_REPRESENTATION_INFO_EXT,
            .depthBiasRepresentation = VK_DEPTH_BIAS_REPRESENTATION_LEAST_REPRESENTABLE_VALUE_FORCE_UNORM_EXT,
            .depthBiasExact = control->depthBiasExact,
        };
        encoder->vk->vkCmdSetDepthBias2EXT(
            encoder->handle, &(VkDepthBiasInfoEXT){VK_STRUCTURE_TYPE_DEPTH_BIAS_INFO_EXT, &unit, raster->depth_bias,
                                                   raster->depth_bias_clamp, raster->slope_bias});
        return;
    }
    bool counts_double = is_fixed_point && capabilities->formats[format].depth_format != VK_FORMAT_D32_SFLOAT_S8_UINT &&
                         capabilities->quirks.doubles_depth_bias;
    encoder->vk->vkCmdSetDepthBias(encoder->handle, raster->depth_bias / (counts_double ? 2 : 1),
                                   raster->depth_bias_clamp, raster->slope_bias);
}

static void emit_stencil_reference(struct gpu_encoder *encoder)
{
    uint32_t front = encoder->state.front_stencil_reference, back = encoder->state.back_stencil_reference;

    encoder->vk->vkCmdSetStencilReference(encoder->handle, VK_STENCIL_FACE_FRONT_AND_BACK, front);
    if (back != front)
        encoder->vk->vkCmdSetStencilReference(encoder->handle, VK_STENCIL_FACE_BACK_BIT, back);
}

static NOINLINE void emit_rare_state(struct gpu_encoder *encoder, uint32_t dirty)
{
    const struct VolkDeviceTable *vk = encoder->vk;

    if (dirty & GPU_DIRTY_VIEWPORTS)
        emit_viewports(encoder);
    if (dirty & GPU_DIRTY_DEPTH_BIAS)
        emit_depth_bias(encoder);
    if (dirty & GPU_DIRTY_BLEND_FACTOR)
        vk->vkCmdSetBlendConstants(encoder->handle, encoder->state.blend_factor);
    if (dirty & GPU_DIRTY_STENCIL_REFERENCE)
        emit_stencil_reference(encoder);
    if (dirty & GPU_DIRTY_DEPTH_BOUNDS)
        vk->vkCmdSetDepthBounds(encoder->handle, encoder->state.depth_bounds[0], encoder->state.depth_bounds[1]);
    if (dirty & GPU_DIRTY_HEAPS)
        gpu_encoder_bind_heaps(encoder);
    if (dirty & GPU_DIRTY_QUERIES)
        gpu_encoder_resume_queries(encoder);
}

bool gpu_encoder_emit_state(struct gpu_encoder *encoder)
{
    const uint32_t common = GPU_DIRTY_PIPELINE | GPU_DIRTY_VERTEX_BUFFERS | GPU_DIRTY_INDEX_BUFFER;
    struct gpu_pipeline *pipeline = encoder->pipeline;

    if (encoder->state.dirty & GPU_DIRTY_PIPELINE) {
        pipeline = find_pipeline(encoder);
        if (UNLIKELY(!pipeline || !pipeline->can_draw))
            return false;
    }
    if (UNLIKELY(encoder->state.dirty & (GPU_DIRTY_PASS | GPU_DIRTY_VIEWPORTS)) && !gpu_encoder_begin_pass(encoder))
        return false;

    uint32_t dirty = encoder->state.dirty;
    if (pipeline != encoder->pipeline) {
        dirty |= pipeline->picks_viewport ? GPU_DIRTY_VIEWPORTS : 0;
        bind_pipeline(encoder, pipeline);
    }
    emit_vertex_buffers(encoder);
    if (dirty & GPU_DIRTY_INDEX_BUFFER)
        emit_index_buffer(encoder);
    if (dirty & ~common)
        emit_rare_state(encoder, dirty);
    encoder->state.dirty = 0;
    return true;
}

static void list_counters(const struct gpu_so_target targets[GPU_STREAMS], VkBuffer buffers[GPU_STREAMS],
                          VkDeviceSize offsets[GPU_STREAMS])
{
    for (unsigned i = 0; i < GPU_STREAMS; i++) {
        buffers[i] = targets[i].data.buffer ? targets[i].counter.buffer : VK_NULL_HANDLE;
        offsets[i] = targets[i].counter.offset;
    }
}

/* Vulkan needs a buffer in every slot that the shader writes, so an unbound slot gets one of size zero. */
void gpu_encoder_begin_stream_output(struct gpu_encoder *encoder, const struct gpu_so_target targets[GPU_STREAMS])
{
    VkBuffer buffers[GPU_STREAMS];
    VkDeviceSize offsets[GPU_STREAMS], sizes[GPU_STREAMS];
    struct gpu_slice nowhere = gpu_slice_at(encoder->device->zeros->slice, GPU_ZEROS_SIZE);

    for (unsigned i = 0; i < GPU_STREAMS; i++) {
        const struct gpu_slice *data = targets[i].data.buffer ? &targets[i].data : &nowhere;
        buffers[i] = data->buffer;
        offsets[i] = data->offset;
        sizes[i] = targets[i].data.buffer ? targets[i].size : 0;
    }
    encoder->vk->vkCmdBindTransformFeedbackBuffersEXT(encoder->handle, 0, GPU_STREAMS, buffers, offsets, sizes);
    list_counters(targets, buffers, offsets);
    encoder->vk->vkCmdBeginTransformFeedbackEXT(encoder->handle, 0, GPU_STREAMS, buffers, offsets);
}

void gpu_encoder_end_stream_output(struct gpu_encoder *encoder, const struct gpu_so_target targets[GPU_STREAMS])
{
    VkBuffer buffers[GPU_STREAMS];
    VkDeviceSize offsets[GPU_STREAMS];

    list_counters(targets, buffers, offsets);
    encoder->vk->vkCmdEndTransformFeedbackEXT(encoder->handle, 0, GPU_STREAMS, buffers, offsets);
}
