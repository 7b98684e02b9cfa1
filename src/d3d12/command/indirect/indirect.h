/* Command signatures, and the CPU replay of their commands for GPUs that cannot generate them. */
#pragma once

#include "d3d12/command/list.h"
#include "gpu/encode/generated.h"

struct d3d12_command_signature {
    struct com_object com;
    struct gpu_device *gpu;
    UINT stride, size;                 /* `size` is that of the last command, which need not fill its stride */
    uint32_t root_words;               /* the size of the root signature, if any root argument changes */
    uint64_t changed_words, addresses; /* masks of root words; `addresses` has the first word of each address */
    struct gpu_command_layout *layout; /* NULL if device-generated commands are unavailable or not needed */
    uint32_t token_count;
    struct gpu_token tokens[]; /* the last is the draw or dispatch */
};

static inline VkIndirectCommandsTokenTypeEXT d3d12_work_of(const struct d3d12_command_signature *signature)
{
    return signature->tokens[signature->token_count - 1].type;
}

static inline VkPipelineBindPoint d3d12_bind_point_of(const struct d3d12_command_signature *signature)
{
    return d3d12_work_of(signature) == VK_INDIRECT_COMMANDS_TOKEN_TYPE_DISPATCH_EXT ? VK_PIPELINE_BIND_POINT_COMPUTE
                                                                                    : VK_PIPELINE_BIND_POINT_GRAPHICS;
}

struct indirect_work {
    const struct d3d12_command_signature *signature;
    struct gpu_slice arguments, count; /* if `count` has no buffer, all `max_count` commands run */
    UINT max_count;
};

static inline uint64_t d3d12_size_of_commands(const struct d3d12_command_signature *signature, UINT count)
{
    return (uint64_t)(count - 1) * signature->stride + signature->size;
}

/* replay.c */

/* Ends the list's current segment with a replay of `work`. */
void d3d12_record_replay(struct d3d12_list *list, const struct indirect_work *work);

/* Creates an internal command list in which one thread records replays. NULL: out of memory. */
struct d3d12_list *d3d12_replayer_create(struct d3d12_device *device);
void d3d12_replayer_destroy(struct d3d12_list *replayer);
/*
 * Records a replay. The GPU must have finished its segment and the replayer's previous commands. Null: out of memory.
 */
VkCommandBuffer d3d12_replay(struct d3d12_list *replayer, const struct d3d12_replay *replay, bool ends_with_barrier);
