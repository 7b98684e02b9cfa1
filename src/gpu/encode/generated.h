/* Commands that the GPU makes from a buffer: each binds some buffers and root words, and then draws or dispatches. */
#pragma once

#include "gpu/encode/encoder.h"

struct gpu_token {
    VkIndirectCommandsTokenTypeEXT type;
    uint32_t offset;       /* of its data within a command, which is laid out as in Direct3D 12 */
    uint32_t first, count; /* the root's words, or a vertex slot */
};

struct gpu_command_layout; /* begins with a gpu_object */

/* The last token is the work. NULL if the device cannot run such commands. */
struct gpu_command_layout *gpu_command_layout_create(struct gpu_device *device, const struct gpu_token *tokens,
                                                     uint32_t count, uint32_t stride);

/*
 * Follows the preparation of a draw or a dispatch. Without a buffer in `count`, all of `most` run. What the tokens
 * bind is undefined afterwards. False, and nothing is done, if the device cannot in this state or for so many.
 */
bool gpu_encode_generated(struct gpu_encoder *encoder, struct gpu_command_layout *layout, struct gpu_slice arguments,
                          struct gpu_slice count, uint32_t most, bool streams_out);
