/* Meta draws: a fullscreen triangle between the program's draws, which leaves the program's state as it was. */
#include "gpu/encode/encoder.h"

#include "gpu/pipeline/compiled.h"

#include <string.h>

struct saved_state {
    struct gpu_pipeline_state state;
    struct gpu_render_targets targets;
    const struct gpu_vertex_layout *vertex_layout;
    const struct gpu_raster *raster;
    struct gpu_heap *heaps[GPU_HEAP_KIND_COUNT];
    uint32_t viewport_count;
    VkViewport viewport;
};

static struct saved_state save(const struct gpu_encoder *encoder)
{
    return (struct saved_state){
        .state = encoder->state,
        .targets = encoder->targets,
        .vertex_layout = encoder->vertex_layout,
        .raster = encoder->raster,
        .heaps = {encoder->heaps[GPU_HEAP_VIEWS], encoder->heaps[GPU_HEAP_SAMPLERS]},
        .viewport_count = encoder->viewport_count,
        .viewport = encoder->viewports[0],
    };
}

static void restore(struct gpu_encoder *encoder, const struct saved_state *saved)
{
    gpu_encoder_set_targets(encoder, &saved->targets);

    const struct gpu_target_formats *formats = encoder->state.formats;
    encoder->state = saved->state;
    encoder->state.formats = formats;
    encoder->vertex_layout = saved->vertex_layout;
    encoder->raster = saved->raster;
    memcpy((void *)encoder->heaps, (const void *)saved->heaps, sizeof(saved->heaps));
    encoder->viewport_count = saved->viewport_count;
    encoder->viewports[0] = saved->viewport;
    encoder->dirty = GPU_DIRTY_ALL;
    encoder->root_owner = VK_PIPELINE_BIND_POINT_MAX_ENUM;
}

void gpu_draw_fullscreen_triangle(struct gpu_encoder *encoder, struct gpu_shader *shader,
                                  const struct gpu_render_targets *targets, VkRect2D rect, const void *parameters,
                                  size_t size)
{
    static const struct gpu_raster_desc both_faces = {.depth_clip = true};
    static const struct gpu_depth_desc always = {.test = true, .write = true, .compare = VK_COMPARE_OP_ALWAYS};
    struct gpu_device *device = encoder->device;
    const struct gpu_raster *raster = gpu_raster(device, &both_faces);
    const struct gpu_depth *depth = gpu_depth(device, &always);
    struct saved_state program = save(encoder);

    if (!shader || !raster || !depth)
        return;
    gpu_encoder_end_pass(encoder);
    restore(
        encoder,
        &(struct saved_state){
            .state = {.shaders = {[SHADER_VERTEX] = gpu_meta_shader(device, META_FULLSCREEN), [SHADER_PIXEL] = shader},
                      .blend = device->default_blend,
                      .raster = raster->static_part,
                      .depth = depth,
                      .sample_mask = UINT32_MAX,
                      .topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST},
            .targets = *targets,
            .vertex_layout = device->default_vertex_layout,
            .raster = raster,
            .heaps = {device->view_indices.heap, device->sampler_indices.heap},
            .viewport_count = 1,
            .viewport = {(float)rect.offset.x, (float)rect.offset.y, (float)rect.extent.width,
                         (float)rect.extent.height, 0, 1},
        });
    gpu_encoder_flush_clears(encoder, true);
    encoder->pauses_queries = true;
    if (gpu_encoder_prepare_draw(encoder)) {
        gpu_encoder_push(encoder, 0, size / 4, parameters);
        device->shared->vk.vkCmdDraw(encoder->handle, 3, 1, 0, 0); /* bypasses the overlay's draw counter */
    }
    gpu_encoder_flush_pass(encoder);
    encoder->pauses_queries = false;
    restore(encoder, &program);
}
