/* Work that depends on a value in a buffer. A condition covers draws, dispatches, and clears of targets and buffers. */
#pragma once

#include "gpu/encode/encoder.h"

/*
 * Work is skipped while the 64-bit value that is now at `value` is zero, or, with `inverted`, is not. NULL ends that,
 * as does the end of the command buffer.
 */
void gpu_encoder_set_condition(struct gpu_encoder *encoder, const struct gpu_slice *value, bool inverted);
/* Takes up a condition that an earlier command buffer had. */
void gpu_encoder_resume_condition(struct gpu_encoder *encoder, struct gpu_condition condition);
void gpu_encoder_pause_condition(struct gpu_encoder *encoder, bool pause);

/* For the CPU, once the GPU has run the commands that set it. */
static inline bool gpu_condition_holds(const struct gpu_condition *condition)
{
    return !condition->truth.mapped ||
           (*(const volatile uint32_t *)condition->truth.mapped != 0) != condition->inverted;
}

/* A copy that the condition covers. False, and nothing is done, unless it is of whole words that do not overlap. */
bool gpu_encode_conditional_copy(struct gpu_encoder *encoder, struct gpu_slice to, struct gpu_slice from,
                                 uint64_t size);
/* Packed arguments for `most` dispatches, of which those from the number at `count` on do nothing. */
struct gpu_slice gpu_encode_counted_dispatches(struct gpu_encoder *encoder, struct gpu_slice arguments, uint32_t stride,
                                               struct gpu_slice count, uint32_t most);
