/* Meta draws: a fullscreen triangle between the program's draws, which leaves the program's state as it was. */
#include "gpu/encode/private.h"

#include "gpu/pipeline/compiled.h"

void gpu_draw_fullscreen_triangle(struct gpu_encoder *encoder, struct gpu_shader *shader, const struct gpu_view *source,
                                  const struct gpu_render_targets *targets, VkRect2D rect, const void *parameters,
                                  size_t size)
{
    static const struct gpu_raster_desc both_faces = {.depth_clip = true};
    static const struct gpu_depth_desc always = {.test = true, .write = true, .compare = VK_COMPARE_OP_ALWAYS};
    struct gpu_device *device = encoder->device;
    const struct gpu_raster *raster = gpu_raster(device, &both_faces);
    const struct gpu_depth *depth = gpu_depth(device, &always);
    struct gpu_access read =
        gpu_access_view(source, GPU_SCOPE(GPU_STAGE(FRAGMENT_SHADER), GPU_ACCESS(SHADER_SAMPLED_READ)));
    struct gpu_draw_state saved = encoder->state, *state = &encoder->state;
    VkViewport viewport = {
        (float)rect.offset.x, (float)rect.offset.y, (float)rect.extent.width, (float)rect.extent.height, 0, 1};

    if (!shader || !raster || !depth)
        return;
    gpu_encoder_end_pass(encoder);
    gpu_encoder_reset_state(encoder);
    gpu_encoder_set_targets(encoder, targets);
    gpu_set_shader(state, SHADER_VERTEX, gpu_meta_shader(device, META_FULLSCREEN));
    gpu_set_shader(state, SHADER_PIXEL, shader);
    gpu_set_raster(state, raster);
    gpu_set_depth(state, depth);
    gpu_set_topology(state, VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST, 0);
    gpu_set_viewports(state, 1, &viewport);
    gpu_encoder_resolve_hazards(encoder, &read, 1);
    encoder->priv->queries.is_paused = true;
    if (gpu_encoder_prepare_draw(encoder)) {
        gpu_encoder_add_accesses(encoder, &read, 1);
        gpu_encoder_push(encoder, 0, size / 4, parameters);
        device->shared->vk.vkCmdDraw(encoder->handle, 3, 1, 0, 0); /* bypasses the overlay's draw counter */
    }
    gpu_encoder_end_pass(encoder);
    encoder->sync->must_flush_before_shaders |= encoder->sync->is_list; /* as after a meta dispatch */
    encoder->priv->queries.is_paused = false;
    gpu_encoder_restore_state(encoder, &saved);
}
