/*
 * Device-generated commands, for ExecuteIndirect. Each command binds buffers and root words, then draws or dispatches.
 */
#pragma once

#include "gpu/encode/encoder.h"

struct gpu_token {
    VkIndirectCommandsTokenTypeEXT type;
    uint32_t offset;       /* of its data within a command, which is laid out as in Direct3D 12 */
    uint32_t first, count; /* a range of root words, or a vertex buffer slot */
};

struct gpu_command_layout; /* begins with a gpu_object */

/* The last token must be the draw or dispatch. NULL if the device cannot generate such commands. */
struct gpu_command_layout *gpu_command_layout_create(struct gpu_device *device, const struct gpu_token *tokens,
                                                     uint32_t count, uint32_t stride);

/*
 * Call it after preparing a draw or dispatch. If `count` has no buffer, all `max_count` commands run. The state that
 * the tokens bind is undefined afterwards. It returns false and does nothing if the device cannot handle this state or
 * count.
 */
bool gpu_encode_generated(struct gpu_encoder *encoder, struct gpu_command_layout *layout, struct gpu_slice arguments,
                          struct gpu_slice count, uint32_t max_count, bool streams_out);
