/* Predication. A predicate applies to draws, dispatches, and clears of render targets and buffers. */
#pragma once

#include "gpu/encode/encoder.h"

/*
 * Skips later work if the 64-bit value now at `value` is zero, or non-zero with `inverted`. NULL ends predication, and
 * so does the end of the command buffer.
 */
void gpu_encoder_set_predicate(struct gpu_encoder *encoder, const struct gpu_slice *value, bool inverted);
/* The same for the result of an occlusion query that has ended. The device must have conditional rendering. */
void gpu_encoder_set_query_predicate(struct gpu_encoder *encoder, struct gpu_query *query, bool inverted);
const struct gpu_predicate *gpu_encoder_predicate(const struct gpu_encoder *encoder);
/* Continues with the predicate of an earlier command buffer. */
void gpu_encoder_resume_predicate(struct gpu_encoder *encoder, struct gpu_predicate predicate);
void gpu_encoder_pause_predicate(struct gpu_encoder *encoder, bool pause);

/* Evaluates a predicate on the CPU. The GPU must have finished the commands that set it. */
static inline bool gpu_predicate_passes(const struct gpu_predicate *predicate)
{
    return !predicate->result.mapped ||
           (*(const volatile uint32_t *)predicate->result.mapped != 0) != predicate->inverted;
}

/* A buffer copy can obey the predicate if its ranges are word-aligned and disjoint. */
bool gpu_can_predicate_copy(struct gpu_slice to, struct gpu_slice from, uint64_t size);
void gpu_encode_predicated_copy(struct gpu_encoder *encoder, struct gpu_slice to, struct gpu_slice from, uint64_t size);
/*
 * Emulates an indirect dispatch count: returns `max_count` packed arguments, of which those past the value at `count`
 * are empty.
 */
struct gpu_slice gpu_encode_counted_dispatches(struct gpu_encoder *encoder, struct gpu_slice arguments, uint32_t stride,
                                               struct gpu_slice count, uint32_t max_count);
