/*
 * The encoder turns state and commands into Vulkan calls, for the tracker and for Direct3D 12 alike. It emits only
 * dirty state, begins render passes on demand, turns clears into load operations, and orders all but the accesses of
 * the program's shaders: see encode/barriers.h.
 *
 * One thread at a time uses an encoder. It takes no references: its arguments must outlive its commands.
 */
#pragma once

#include "gpu/encode/commands.h"
#include "gpu/encode/draw_state.h"
#include "gpu/resource/query.h"

enum gpu_label { GPU_LABEL_BEGIN, GPU_LABEL_END, GPU_LABEL_MARKER };

/* A stream output target. */
struct gpu_so_target {
    struct gpu_slice data, counter; /* the counter holds the offset in `data` to append at */
    uint64_t size;
};

struct gpu_clear {
    struct gpu_view *view;      /* an RTV, DSV or UAV, of an image or a buffer */
    VkClearValue value;         /* floats, which are converted for integer formats as Direct3D does */
    bool as_bits;               /* UAVs: the values are integers, whose low bits are stored unconverted */
    VkImageAspectFlags aspects; /* DSVs */
    const VkRect2D *rects;      /* clipped to the view; for a buffer, x counts elements */
    uint32_t rect_count;        /* 0 clears the whole view */
};

struct gpu_predicate {
    struct gpu_slice result; /* a word, which is mapped in Direct3D 12; without a buffer there is no predicate */
    bool inverted;
};

/*
 * Estimated sizes of commands, in bytes. RADV reuses one megabyte of a command buffer and allocates the rest from the
 * kernel each time, which costs more than recording. So long command buffers are split.
 */
enum gpu_command_size {
    GPU_DRAW_SIZE = 72,
    GPU_MERGED_DRAW_SIZE = 40,
    GPU_VERTICES_SIZE = 24,
    GPU_BARRIER_SIZE = 128,
    GPU_PIPELINE_SIZE = 448,
    GPU_TRANSFER_SIZE = 1024,
    GPU_PASS_SIZE = 1024,
    GPU_COMMAND_BUFFER_SIZE = 640 * KIB,
    GPU_RENDER_PASS_ALLOWANCE = 192 * KIB, /* extra room for an open render pass, which a split would cut in two */
};

enum gpu_encoder_flags {
    GPU_ENCODER_FLIPS_VIEWPORTS = 1 << 0, /* a negative height flips the image; otherwise it draws nothing */
    GPU_ENCODER_NEVER_SPLITS = 1 << 1,
    GPU_ENCODER_IS_LIST = 1 << 2, /* its command buffers end without a barrier: see gpu_sync_order_list() */
};

enum { ACTIVE_QUERY_SLOTS = 2 + GPU_STREAMS };

/* Only what the inline functions need is here. Outside encode/, all but `state` and `sync` is read-only. */
struct gpu_encoder {
    const struct VolkDeviceTable *vk;
    VkCommandBuffer handle;
    VkPipelineLayout layout;
    int64_t bytes_left;             /* of GPU_COMMAND_BUFFER_SIZE */
    VkPipelineBindPoint root_owner; /* see gpu_encoder_push_root() */
    struct gpu_pipeline *pipeline;  /* of the last draw */
    struct gpu_device *device;
    struct gpu_commands *commands;
    struct gpu_sync *sync;
    struct encoder_private *priv;
    struct gpu_draw_state state;
};

/* encoder.c */

/* `encoder` must be zeroed. False: out of memory. Call gpu_encoder_finish() in either case. */
bool gpu_encoder_init(struct gpu_encoder *encoder, struct gpu_device *device, uint32_t flags);
void gpu_encoder_finish(struct gpu_encoder *encoder);
/* Sets Direct3D 11's default state, with nothing bound but the device's heaps. */
void gpu_encoder_reset_state(struct gpu_encoder *encoder);
/* Replaces the state with an earlier copy of any encoder's `state`. */
void gpu_encoder_restore_state(struct gpu_encoder *encoder, const struct gpu_draw_state *state);
/* Begins a command buffer. The draw state carries over. False: out of memory. */
bool gpu_encoder_begin(struct gpu_encoder *encoder, struct gpu_commands *commands, VkCommandBufferUsageFlags usage);
/* Orders the declared accesses, unless it is a list. Then ends the command buffer, and returns it. Null on failure. */
VkCommandBuffer gpu_encoder_end(struct gpu_encoder *encoder);
/* gpu_encoder_end(), and then continues in `next`, which must have begun. */
VkCommandBuffer gpu_encoder_switch(struct gpu_encoder *encoder, VkCommandBuffer next);
/* gpu_encoder_switch() to a new command buffer with no usage flags. Recording may continue even if it fails. */
VkCommandBuffer gpu_encoder_split(struct gpu_encoder *encoder);

/* gpu_encoder_split(), with the new command buffer from `commands`, which may be for another kind of queue. */
VkCommandBuffer gpu_encoder_move(struct gpu_encoder *encoder, struct gpu_commands *commands);

/* True if the command buffer has no work and no barrier yet. */
bool gpu_encoder_is_empty(const struct gpu_encoder *encoder);
bool gpu_encoder_can_split(const struct gpu_encoder *encoder);

/* True if the caller should split the command buffer before its next draw or dispatch. Ignoring it only costs time. */
static inline bool gpu_encoder_is_full(const struct gpu_encoder *encoder)
{
    return UNLIKELY(encoder->bytes_left < 0) && gpu_encoder_can_split(encoder);
}

void gpu_encoder_label(struct gpu_encoder *encoder, enum gpu_label kind, const char *text);

static inline void gpu_encoder_push(struct gpu_encoder *encoder, uint32_t first, uint32_t count, const void *words)
{
    encoder->vk->vkCmdPushConstants(encoder->handle, encoder->layout, GPU_ALL_STAGES, first * 4, count * 4, words);
}

/* Pushes a whole root. `root_owner` is then `point`, until the encoder overwrites the push constants itself. */
static inline void gpu_encoder_push_root(struct gpu_encoder *encoder, VkPipelineBindPoint point, uint32_t count,
                                         const uint32_t *words)
{
    gpu_encoder_push(encoder, 0, count, words);
    encoder->root_owner = point;
}

/*
 * Spills the words of a root from `push_count` on to scratch memory, and replaces the first two of them with its
 * address. False: out of memory.
 */
bool gpu_encoder_spill_root(struct gpu_encoder *encoder, uint32_t *root, uint32_t push_count, uint32_t word_count);

/* Follow it with a dispatch of encode/work.h. False if the dispatch must be dropped. */
bool gpu_encoder_prepare_dispatch(struct gpu_encoder *encoder, struct gpu_shader *shader);

/* draw.c */

bool gpu_encoder_emit_state(struct gpu_encoder *encoder);

/* Follow it with the root and a draw of encode/work.h. False if the draw must be dropped. */
static inline bool gpu_encoder_prepare_draw(struct gpu_encoder *encoder)
{
    encoder->bytes_left -= GPU_DRAW_SIZE;
    return LIKELY(!encoder->state.dirty) || gpu_encoder_emit_state(encoder);
}

/* These bracket one prepared draw. The caller declares gpu_stream_output_accesses(). */
void gpu_encoder_begin_stream_output(struct gpu_encoder *encoder, const struct gpu_so_target targets[GPU_STREAMS]);
void gpu_encoder_end_stream_output(struct gpu_encoder *encoder, const struct gpu_so_target targets[GPU_STREAMS]);

/* fullscreen.c */

/* Runs a meta pixel shader that samples `source`, in its own render pass. `parameters` are its push constants. */
void gpu_draw_fullscreen_triangle(struct gpu_encoder *encoder, struct gpu_shader *shader, const struct gpu_view *source,
                                  const struct gpu_render_targets *targets, VkRect2D rect, const void *parameters,
                                  size_t size);

/* pass.c */

void gpu_encoder_set_targets(struct gpu_encoder *encoder, const struct gpu_render_targets *targets);
void gpu_encode_clear(struct gpu_encoder *encoder, const struct gpu_clear *clear);
/* Ends the render pass and executes all pending clears. */
void gpu_encoder_flush_pass(struct gpu_encoder *encoder);

/* Makes the next draw take the path of the first in a render pass. The pass itself stays open. */
static inline void gpu_encoder_revalidate_pass(struct gpu_encoder *encoder)
{
    encoder->state.dirty |= GPU_DIRTY_PASS;
}

/* queries.c */

void gpu_encoder_begin_query(struct gpu_encoder *encoder, struct gpu_query *query);
void gpu_encoder_end_query(struct gpu_encoder *encoder, struct gpu_query *query);
/* Ends the running Vulkan queries. The next draw or dispatch begins new ones. */
void gpu_encoder_suspend_queries(struct gpu_encoder *encoder);
/*
 * Lets the active queries count work that another encoder records. That encoder brackets the work, outside any render
 * pass, with the two functions that follow. Unused slots stay NULL.
 */
void gpu_encoder_reserve_query_slots(struct gpu_encoder *encoder, struct gpu_query_slot *slots[ACTIVE_QUERY_SLOTS]);
void gpu_encode_begin_query_slots(struct gpu_encoder *encoder, struct gpu_query_slot *const slots[ACTIVE_QUERY_SLOTS]);
void gpu_encode_end_query_slots(struct gpu_encoder *encoder, struct gpu_query_slot *const slots[ACTIVE_QUERY_SLOTS]);

/* Where the GPU writes the result of a query that has ended. A stream query must count only one stream. */
struct gpu_query_output {
    struct gpu_query *query;
    struct gpu_slice to;
    bool is_binary; /* any value above zero becomes one */
};

/* The queries must be of one kind. */
void gpu_encode_query_outputs(struct gpu_encoder *encoder, const struct gpu_query_output *outputs, size_t count);
/* Resets the queries' slots on the GPU, so that their command buffer can be executed again. */
void gpu_encode_query_resets(struct gpu_encoder *encoder, const struct gpu_query_output *outputs, size_t count);
