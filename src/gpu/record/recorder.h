/*
 * The recorder: how Direct3D 8 and 11 reach the GPU. A face appends small records, and a worker thread replays them
 * through a tracker, which finds hazards, places barriers and keeps render passes open. A deferred recorder appends the
 * same records to a command list instead.
 *
 * One thread at a time uses a recorder. A device has one immediate recorder and any number of deferred ones.
 *
 * Lifetimes. The binding functions (record/bind.h) take no reference. The face keeps bound objects alive, notes
 * `serial` when it unbinds an object or executes a list that binds it, and passes that to gpu_release_after(). The
 * functions in this file keep their own arguments alive, so those may be released as soon as the call returns.
 */
#pragma once

#include "gpu/fence.h"
#include "gpu/present/presenter.h"
#include "gpu/record/records.h"
#include "gpu/memory/tiles.h"

/* The faces read `serial`; the rest is gpu/'s. */
struct gpu_recorder {
    char *cursor, *limit;
    uint64_t serial;         /* of the submission that is being recorded */
    atomic_bool wants_flush; /* any thread that creates a resource may set it */

    /* The current page of the upload ring, for discarded buffers and staging data. */
    struct gpu_storage *page;
    uint32_t page_used;
};

struct gpu_list;

/* `draws_nothing` drops draws and dispatches, for Direct3D's null driver. */
struct gpu_recorder *gpu_recorder_create(struct gpu_device *device, bool draws_nothing);
struct gpu_recorder *gpu_recorder_create_deferred(struct gpu_device *device);
/* An immediate recorder flushes and waits first. Destroy it after every list and deferred recorder of its device. */
void gpu_recorder_destroy(struct gpu_recorder *recorder);

/* Submission: immediate recorders only. The recorder also flushes by itself when much work or memory has piled up. */

/* Returns a serial that covers everything recorded so far, for gpu_queue_wait() and gpu_queue_notify(). */
uint64_t gpu_recorder_flush(struct gpu_recorder *recorder);
/* Flushes, and returns once the work is on the Vulkan queue, ahead of whatever another device submits later. */
void gpu_recorder_submit(struct gpu_recorder *recorder);
/* Flushes, presents, and returns the frame's serial. It does not wait for the GPU: the caller limits latency. */
uint64_t gpu_record_present(struct gpu_recorder *recorder, const struct gpu_present *present);
void gpu_record_signal(struct gpu_recorder *recorder, struct gpu_fence *fence, uint64_t value);
void gpu_record_wait(struct gpu_recorder *recorder, struct gpu_fence *fence, uint64_t value);

/* Orders the work of one recorder before that of another, on the same VkDevice. A zeroed handover orders nothing. */
struct gpu_handover {
    struct gpu_point point;
    struct gpu_fence *fence; /* a reference, if the work was not submitted yet; it reaches 1 when the work is done */
};

struct gpu_handover gpu_record_hand_over(struct gpu_recorder *recorder);
void gpu_record_take_over(struct gpu_recorder *recorder, struct gpu_handover handover); /* releases its fence */

/* Command lists. A list starts from the state of gpu_record_reset(), and resets to it at its end. */

/* Ends a deferred recorder's list and starts the next. NULL: memory ran out while it was recorded. */
struct gpu_list *gpu_recorder_finish(struct gpu_recorder *recorder);
/* Executes a list on either kind of recorder, any number of times. Release a list with gpu_release(). */
void gpu_record_list(struct gpu_recorder *recorder, struct gpu_list *list);

/* Maps. A NULL result means that memory has run out. */

/* Renames a mappable buffer, and returns its new memory. Works on either kind of recorder. */
void *gpu_discard(struct gpu_recorder *recorder, struct gpu_buffer *buffer);
/*
 * Returns the buffer's current memory without waiting. A deferred recorder returns NULL unless this list has discarded
 * it.
 */
void *gpu_map_unsynchronised(struct gpu_recorder *recorder, struct gpu_buffer *buffer);

enum gpu_map_flags { GPU_MAP_WRITE = 1 << 0, GPU_MAP_NO_WAIT = 1 << 1 };

/*
 * Immediate only. Waits until the GPU is done with the buffer; GPU_MAP_NO_WAIT flushes and returns VK_NOT_READY
 * instead.
 */
VkResult gpu_map(struct gpu_recorder *recorder, struct gpu_buffer *buffer, uint32_t flags, void **data);
/* gpu_map() for a linear image. gpu_image_layout() offsets are relative to `data`. No unmap is needed. */
VkResult gpu_map_image(struct gpu_recorder *recorder, struct gpu_image *image, uint32_t flags, void **data);

/* Ends any map of a buffer. The recorder does not rename a mapped buffer on its own. */
void gpu_unmap(struct gpu_recorder *recorder, struct gpu_buffer *buffer);

/* Copies. Source and destination may overlap. All of them obey the predicate. */

void gpu_record_update_buffer(struct gpu_recorder *recorder, struct gpu_buffer *buffer, uint64_t offset, uint64_t size,
                              const void *data);
void gpu_record_update_image(struct gpu_recorder *recorder, const struct gpu_region *region,
                             const struct gpu_texels *texels);
/*
 * Updates an image from storage that the caller has filled, which saves a copy. A dynamic texture is mapped with
 * gpu_storage_create(), and unmapped with this and gpu_release(). `row_pitch` must be a multiple of the block size, and
 * `slice_pitch` a multiple of `row_pitch`.
 */
void gpu_record_upload(struct gpu_recorder *recorder, const struct gpu_region *region, struct gpu_storage *storage,
                       uint32_t row_pitch, uint32_t slice_pitch);
void gpu_record_copy_buffer(struct gpu_recorder *recorder, struct gpu_buffer *to, uint64_t to_offset,
                            struct gpu_buffer *from, uint64_t from_offset, uint64_t size);
/*
 * Between any two images of the same block size and sample count: linear or not, depth or colour, compressed or not.
 * `to->extent` is ignored.
 */
void gpu_record_copy_image(struct gpu_recorder *recorder, const struct gpu_region *to, const struct gpu_region *from);

/* Between a buffer and an image, with pitches as for gpu_record_upload(). */
struct gpu_texel_copy {
    struct gpu_region region;
    struct gpu_buffer *buffer;
    uint64_t offset;
    uint32_t row_pitch, slice_pitch;
    bool to_image;
};

void gpu_record_copy_texels(struct gpu_recorder *recorder, const struct gpu_texel_copy *copy);
void gpu_record_resolve(struct gpu_recorder *recorder, const struct gpu_region *to, const struct gpu_region *from,
                        DXGI_FORMAT format);
/* Generates an SRV's smaller mips from its first. The image must have GPU_USE_COLOUR_TARGET. */
void gpu_record_generate_mips(struct gpu_recorder *recorder, struct gpu_view *view);
/* Sets a UAV counter or a stream output counter. It ignores the predicate. */
void gpu_record_counter(struct gpu_recorder *recorder, struct gpu_buffer *counter, uint32_t value);

void gpu_record_clear(struct gpu_recorder *recorder, const struct gpu_clear *clear);

/* Lets the next render pass skip loading the subresources. */
void gpu_record_discard_image(struct gpu_recorder *recorder, struct gpu_image *image, VkImageSubresourceRange range);
void gpu_record_discard_view(struct gpu_recorder *recorder, const struct gpu_view *view);

/* Indirect draws and dispatches. The direct ones are in record/bind.h. */

void gpu_record_indirect(struct gpu_recorder *recorder, enum gpu_indirect kind, struct gpu_buffer *arguments,
                         uint32_t offset);
/* DrawAuto: draws what stream output has written to the buffer in vertex slot 0. */
void gpu_record_draw_auto(struct gpu_recorder *recorder, struct gpu_buffer *counter);

/* Tiles */

bool gpu_record_map_tiles(struct gpu_recorder *recorder,
                          const struct gpu_tile_mappings *mappings); /* false: out of memory */
/* A full barrier, for resources that alias through shared tiles. */
void gpu_record_barrier(struct gpu_recorder *recorder);

/* Queries */

/* Beginning an active query restarts it. A query that ends without having begun counts nothing. */
void gpu_record_begin_query(struct gpu_recorder *recorder, struct gpu_query *query);
void gpu_record_end_query(struct gpu_recorder *recorder, struct gpu_query *query);
/* Immediate only, for a query that has ended. False if the result is not ready; polling flushes, so it will be. */
bool gpu_query_result(struct gpu_recorder *recorder, struct gpu_query *query, uint64_t values[GPU_QUERY_VALUES]);
/*
 * Draws, dispatches, clears and copies are skipped while the query's result equals `skip_when`. An occlusion query is
 * true if a sample passed, and a stream query if a buffer overflowed. NULL ends predication. The face keeps the query
 * alive, as it does bound objects. With `is_hint`, nothing is skipped unless the result is already known.
 */
void gpu_record_predicate(struct gpu_recorder *recorder, struct gpu_query *query, bool skip_when, bool is_hint);

/* For Vulkan's debugging tools. `text` is UTF-8, and unused for GPU_LABEL_END. */
void gpu_record_label(struct gpu_recorder *recorder, enum gpu_label kind, const char *text);
/* Unbinds everything and sets all state to Direct3D 11's defaults, as at creation. Active queries stay active. */
void gpu_record_reset(struct gpu_recorder *recorder);
