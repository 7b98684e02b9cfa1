/*
 * The encoder turns state and commands into Vulkan calls, for a recorder's tracker and for Direct3D 12 alike. It sends
 * only the state that has changed, opens render passes when a draw needs one, turns clears into load operations, and
 * orders one pass after another on the same target. All other barriers are the caller's.
 *
 * One thread at a time uses an encoder. It takes no references: what it is given must outlive its commands.
 */
#pragma once

#include "gpu/encode/commands.h"
#include "gpu/pipeline/pipeline.h"
#include "gpu/resource/query.h"
#include "gpu/resource/view.h"

/* After changing a member of the encoder that the caller owns, set the bit for it in `dirty`. */
enum gpu_dirty {
    GPU_DIRTY_PIPELINE = 1 << 0,
    GPU_DIRTY_VERTICES = 1 << 1,
    GPU_DIRTY_INDICES = 1 << 2,
    GPU_DIRTY_VIEWPORTS = 1 << 3, /* and scissors */
    GPU_DIRTY_DEPTH_BIAS = 1 << 4,
    GPU_DIRTY_BLEND_FACTOR = 1 << 5,
    GPU_DIRTY_STENCIL_REFERENCE = 1 << 6,
    GPU_DIRTY_DEPTH_BOUNDS = 1 << 7,
    GPU_DIRTY_HEAPS = 1 << 8,
    GPU_DIRTY_PASS = 1 << 9,
    GPU_DIRTY_QUERIES = 1 << 10,
    GPU_DIRTY_ALL = (1 << 11) - 1,
};

enum gpu_label { GPU_LABEL_BEGIN, GPU_LABEL_END, GPU_LABEL_MARKER };

struct gpu_render_targets {
    struct gpu_view *colours[GPU_COLOUR_TARGETS], *depth;
};

struct gpu_so_target {
    struct gpu_slice data, counter; /* the counter holds the offset in `data` to append at */
    uint64_t size;
};

struct gpu_clear {
    struct gpu_view *view;      /* a target or a storage view, of an image or a buffer */
    VkClearValue value;         /* floats, which are converted for integer formats as Direct3D does */
    bool as_bits;               /* storage views: integers, whose low bits are stored as they are */
    VkImageAspectFlags aspects; /* depth targets */
    const VkRect2D *rects;      /* clipped to the view; for a buffer, x counts elements */
    uint32_t rect_count;        /* 0 for all of it */
};

/*
 * RADV reuses one megabyte of a command buffer, and gets all beyond that from the kernel each time, which costs more
 * than recording does. So an encoder estimates what its commands take, in bytes.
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
    GPU_RENDER_PASS_ALLOWANCE = 192 * KIB, /* beyond that, since a cut within a pass makes two of it */
};

enum { PIPELINE_CACHE_BITS = 11, FORMAT_CACHE_SIZE = 61 };
enum { MAX_PENDING_CLEARS = 12, MAX_RENDERED = 32, ACTIVE_QUERY_SLOTS = 2 + GPU_STREAMS };

struct gpu_encoder {
    const struct VolkDeviceTable *vk;
    VkCommandBuffer handle;
    VkPipelineLayout layout;
    uint32_t dirty;
    int64_t bytes_left;     /* what is left of GPU_COMMAND_BUFFER_SIZE */
    bool has_final_barrier; /* the last barrier was one that can end the command buffer */
    /* The bind point whose root the push constants hold; set to another value when the encoder overwrites them. */
    VkPipelineBindPoint root_owner;

    /* The caller's. Of `state`, the encoder sets `formats`, `raster` and `layout`. */
    struct gpu_pipeline_state state;
    const struct gpu_vertex_layout *vertex_layout;
    const struct gpu_raster *raster;
    struct {
        VkBuffer buffer;
        VkDeviceSize offset, size;
        VkIndexType type;
    } indices;
    float blend_factor[4], depth_bounds[2];
    uint32_t stencil_reference;
    uint32_t back_stencil_change; /* the bits in which that of back faces differs */
    bool flips_viewports;         /* a negative height turns the picture over, where otherwise it draws nothing */
    uint32_t viewport_count, scissor_count;
    VkViewport viewports[GPU_VIEWPORTS]; /* as gpu_bind_viewports() and gpu_bind_scissors() take them */
    VkRect2D scissors[GPU_VIEWPORTS];
    struct gpu_heap *heaps[GPU_HEAP_KIND_COUNT];

    /* The encoder's own. */
    struct gpu_device *device;
    struct gpu_commands *commands;
    struct {
        uint32_t dirty;
        VkBuffer buffers[GPU_VERTEX_SLOTS];
        VkDeviceSize offsets[GPU_VERTEX_SLOTS], sizes[GPU_VERTEX_SLOTS], strides[GPU_VERTEX_SLOTS];
    } vertices;
    struct gpu_pipeline *pipeline;             /* of the last draw */
    const struct gpu_pipeline *shader_objects; /* the one whose shader objects and dynamic state are in force */
    VkPipeline optimised, compute;

    struct gpu_render_targets targets;
    VkExtent2D area;
    uint32_t layers;
    bool in_pass, sample_counts_match;
    uint32_t clear_count, rendered_count;
    struct gpu_clear clears[MAX_PENDING_CLEARS];
    struct rendered {
        const struct gpu_image *image;
        uint64_t range_mask;
    } rendered[MAX_RENDERED]; /* the targets of the passes since the last barrier */
    VkAccessFlags2 writes;    /* the kinds since the last barrier; any work at all sets one */
    uint32_t barrier_count;

    struct list active_queries;
    struct gpu_query_slot *query_slots[ACTIVE_QUERY_SLOTS];
    bool has_running_slots, pauses_queries;
    uint32_t open_labels;
    struct gpu_predicate {
        struct gpu_slice result; /* a mapped word; without a buffer there is no condition */
        bool inverted;
    } predicate;

    /* Last, and not a part of a snapshot. */
    struct cached_pipeline {
        uint64_t hash;
        struct gpu_pipeline *pipeline;
    } cache[1 << PIPELINE_CACHE_BITS];
    const struct gpu_target_formats *format_cache[FORMAT_CACHE_SIZE];
};

/* encoder.c */

/* `encoder` is zeroed memory. It needs no cleaning up. */
void gpu_encoder_init(struct gpu_encoder *encoder, struct gpu_device *device);
/* Direct3D 11's default state, nothing bound, and the device's own heaps. */
void gpu_encoder_reset_state(struct gpu_encoder *encoder);
/* Starts a command buffer; the state carries over. False: out of memory. */
bool gpu_encoder_begin(struct gpu_encoder *encoder, struct gpu_commands *commands, VkCommandBufferUsageFlags usage);
/* Ends it with a barrier for everything, the CPU included. Null if Vulkan failed along the way. */
VkCommandBuffer gpu_encoder_end(struct gpu_encoder *encoder);
/* Ends it in the same way, and begins another with no usage flags. Even after a failure, recording may go on. */
VkCommandBuffer gpu_encoder_split(struct gpu_encoder *encoder);
VkCommandBuffer gpu_encoder_switch(struct gpu_encoder *encoder,
                                   VkCommandBuffer next); /* the same, to one that has begun */

/* Then the caller should go on in another command buffer before its next draw or dispatch. Nothing breaks if not. */
static inline bool gpu_encoder_is_full(const struct gpu_encoder *encoder)
{
    return UNLIKELY(encoder->bytes_left < 0) && !encoder->predicate.result.buffer &&
           (!encoder->in_pass || encoder->bytes_left < -GPU_RENDER_PASS_ALLOWANCE);
}

/* Everything after this waits for everything before it, and sees what that wrote. Clears that wait stay waiting. */
void gpu_encoder_barrier(struct gpu_encoder *encoder);
/* The same, for the CPU too. Every command buffer ends with one, which this saves if no work follows. */
void gpu_encoder_final_barrier(struct gpu_encoder *encoder);
/* Makes an image usable, with undefined contents. Unless its memory is new, that waits for all that came before. */
void gpu_encoder_init_layout(struct gpu_encoder *encoder, const struct gpu_image *image, bool is_new);
/* The same for some subresources of a placed image, whose compression may hold what another resource wrote. */
void gpu_encoder_discard(struct gpu_encoder *encoder, const struct gpu_image *image, VkImageSubresourceRange range);
void gpu_encoder_discard_view(struct gpu_encoder *encoder, const struct gpu_view *view);
/* Between command buffers: the state, for memory_free(), and a way to go on from it in another encoder. */
void *gpu_encoder_snapshot(const struct gpu_encoder *encoder);
void gpu_encoder_restore(struct gpu_encoder *encoder, const void *snapshot); /* but for queries and the condition */
void gpu_encoder_label(struct gpu_encoder *encoder, enum gpu_label kind, const char *text);

static inline void gpu_encoder_push(struct gpu_encoder *encoder, uint32_t first, uint32_t count, const void *words)
{
    encoder->vk->vkCmdPushConstants(encoder->handle, encoder->layout, GPU_ALL_STAGES, first * 4, count * 4, words);
}

/* False if the dispatch must be dropped. Call gpu_encoder_stop_counting() after it. */
bool gpu_encoder_prepare_dispatch(struct gpu_encoder *encoder, struct gpu_shader *shader);

/* draw.c */

void gpu_encoder_set_raster(struct gpu_encoder *encoder, const struct gpu_raster *raster);

static inline void gpu_encoder_set_vertices(struct gpu_encoder *encoder, unsigned slot, VkBuffer buffer,
                                            VkDeviceSize offset, VkDeviceSize size, uint32_t stride)
{
    if (encoder->vertices.strides[slot] != stride)
        encoder->dirty |= GPU_DIRTY_PIPELINE; /* see vertex_layout_key */
    encoder->vertices.buffers[slot] = buffer;
    encoder->vertices.offsets[slot] = offset;
    encoder->vertices.sizes[slot] = size;
    encoder->vertices.strides[slot] = stride;
    encoder->vertices.dirty |= 1u << slot;
    encoder->dirty |= GPU_DIRTY_VERTICES;
}

bool gpu_encoder_emit_state(struct gpu_encoder *encoder);

/* After this the caller pushes its root and calls vkCmdDraw*() on `handle`. False if the draw must be dropped. */
static inline bool gpu_encoder_prepare_draw(struct gpu_encoder *encoder)
{
    encoder->bytes_left -= GPU_DRAW_SIZE;
    return LIKELY(!encoder->dirty) || gpu_encoder_emit_state(encoder);
}

/* These go round one prepared draw. The next use of the data or the counters needs a barrier. */
void gpu_encoder_begin_stream_output(struct gpu_encoder *encoder, const struct gpu_so_target targets[GPU_STREAMS]);
void gpu_encoder_end_stream_output(struct gpu_encoder *encoder, const struct gpu_so_target targets[GPU_STREAMS]);

/* pass.c */

void gpu_encoder_set_targets(struct gpu_encoder *encoder, const struct gpu_render_targets *targets);
void gpu_encoder_end_pass(struct gpu_encoder *encoder);
/* Carries out the clears that wait to become load operations: all, or those that the present targets cannot take. */
void gpu_encoder_flush_clears(struct gpu_encoder *encoder, bool keep_load_ops);
bool gpu_encoder_flush_clears_of(struct gpu_encoder *encoder,
                                 const struct gpu_view *view); /* true: its texels had any */
/* Ends the pass and flushes all clears: what comes before any command that is no draw. */
void gpu_encoder_flush_pass(struct gpu_encoder *encoder);
void gpu_encode_clear(struct gpu_encoder *encoder, const struct gpu_clear *clear);

/* queries.c */

void gpu_encoder_begin_query(struct gpu_encoder *encoder, struct gpu_query *query);
void gpu_encoder_end_query(struct gpu_encoder *encoder, struct gpu_query *query);
void gpu_encoder_suspend_queries(struct gpu_encoder *encoder);
/* For work that another encoder will record, outside a pass and between the other two calls. NULL is an unused one. */
void gpu_encoder_reserve_query_slots(struct gpu_encoder *encoder,
                                     struct gpu_query_slot *query_slots[ACTIVE_QUERY_SLOTS]);
void gpu_encode_begin_query_slots(struct gpu_encoder *encoder,
                                  struct gpu_query_slot *const query_slots[ACTIVE_QUERY_SLOTS]);
void gpu_encode_end_query_slots(struct gpu_encoder *encoder,
                                struct gpu_query_slot *const query_slots[ACTIVE_QUERY_SLOTS]);
/*
 * Writes the values of queries that have ended, on the GPU. A stream query counts one stream. With `is_binary`, any
 * value above zero becomes one.
 */
struct gpu_query_output {
    struct gpu_query *query;
    struct gpu_slice to;
    bool is_binary;
};

void gpu_encode_query_outputs(struct gpu_encoder *encoder, const struct gpu_query_output *outputs, size_t count);
/* Lets commands that have written a query's outputs run again. */
void gpu_encode_query_reset(struct gpu_encoder *encoder, const struct gpu_query *query);

/* For gpu/ itself. */

void gpu_encoder_change_layout(struct gpu_encoder *encoder, const struct gpu_image *image, VkImageLayout from,
                               VkImageLayout to, VkPipelineStageFlags2 after);
/* Runs a pixel shader of ours over a rectangle, in a pass of its own. The caller's state comes back afterwards. */
void gpu_draw_fullscreen_triangle(struct gpu_encoder *encoder, struct gpu_shader *shader,
                                  const struct gpu_render_targets *targets, VkRect2D rect, const void *parameters,
                                  size_t size);
enum { MAX_GROUPS = 65535 }; /* of a dispatch, along one axis */
/* `which` is an enum builtin_shader, and `parameters` become its push constants. */
void gpu_encode_meta_dispatch(struct gpu_encoder *encoder, unsigned which, const void *parameters, size_t size,
                              VkExtent3D groups);
bool gpu_encoder_begin_pass(struct gpu_encoder *encoder);
void gpu_encoder_resume_queries(struct gpu_encoder *encoder);
void gpu_encoder_bind_heaps(struct gpu_encoder *encoder);
/* An empty pass that resolves `from` into `to`. */
void gpu_encoder_resolve_pass(struct gpu_encoder *encoder, struct gpu_view *to, struct gpu_view *from,
                              VkResolveModeFlagBits mode);
/* The part of `rect` that lies in `extent`; its own extent is zero if there is none. */
VkRect2D gpu_clip_rect(VkRect2D rect, VkExtent2D extent);
