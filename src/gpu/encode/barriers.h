/*
 * How an encoder uses gpu/sync. Transfers, meta shaders and render passes declare their own accesses, so they are
 * always ordered among themselves. For draws and dispatches, the caller either declares the accesses or adds
 * transitions.
 *
 * A barrier ends the render pass, and is recorded with the others of its batch before the next command.
 */
#pragma once

#include "gpu/encode/encoder.h"
#include "gpu/sync/sync.h"

/* Before preparing a draw or a dispatch: orders all that conflicts with its accesses, pending clears too. */
void gpu_encoder_resolve_hazards(struct gpu_encoder *encoder, const struct gpu_access *accesses, size_t count);
/* After preparing it: declares them. */
void gpu_encoder_add_accesses(struct gpu_encoder *encoder, const struct gpu_access *accesses, size_t count);
/* Orders all declared accesses before any later use of their resources. */
void gpu_encoder_flush_accesses(struct gpu_encoder *encoder);
/* The same, but the bound render targets may stay in the attachment layout. */
void gpu_encoder_flush_between_draws(struct gpu_encoder *encoder);

/* A barrier for the bytes or the subresources of `before`. */
void gpu_encoder_transition(struct gpu_encoder *encoder, const struct gpu_access *before, struct gpu_scope after);
void gpu_encoder_global_barrier(struct gpu_encoder *encoder, struct gpu_scope before, struct gpu_scope after);

static inline void gpu_encoder_full_barrier(struct gpu_encoder *encoder)
{
    gpu_encoder_global_barrier(encoder, GPU_SCOPE_ALL, GPU_SCOPE_ALL);
}

/* Gives an image its layout, with undefined contents, after the accesses of `before` to its memory. */
void gpu_encoder_init_layout(struct gpu_encoder *encoder, const struct gpu_image *image, struct gpu_scope before);
/* Orders the declared accesses to a swap chain image before its change to the layout for presenting. */
void gpu_encoder_release_to_present(struct gpu_encoder *encoder, const struct gpu_image *image);

/*
 * Makes the contents of subresources undefined, so that the next render pass need not load them. It also reinitialises
 * a placed image, whose compression metadata an aliasing resource may have overwritten.
 */
void gpu_encoder_discard(struct gpu_encoder *encoder, const struct gpu_image *image, VkImageSubresourceRange range);
void gpu_encoder_discard_view(struct gpu_encoder *encoder, const struct gpu_view *view);

/* Lists the accesses of a draw to its stream output targets, and returns their number. */
size_t gpu_stream_output_accesses(const struct gpu_so_target targets[GPU_STREAMS],
                                  struct gpu_access accesses[2 * GPU_STREAMS]);

/* For gpu/ itself. */

/* Call it before each command that goes outside a render pass. It resolves hazards, and declares the accesses. */
void gpu_encoder_begin_work(struct gpu_encoder *encoder, const struct gpu_access *accesses, size_t count);

#define GPU_ACCESS_LIST(...) \
    (const struct gpu_access[]){__VA_ARGS__}, sizeof((struct gpu_access[]){__VA_ARGS__}) / sizeof(struct gpu_access)
