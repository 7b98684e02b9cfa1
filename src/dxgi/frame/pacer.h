/*
 * Frame pacing for the swap chains of every API: the maximum frame latency, and the frame rate limiter.
 *
 * A swap chain tells its pacer which value of a timeline marks each present as finished: a queue's serial in
 * Direct3D 8, a fence's value in DXGI. The pacer returns the value to wait for. One thread at a time may use a pacer.
 */
#pragma once

#include "base/util.h"

enum { DEFAULT_FRAME_LATENCY = 3, MAX_FRAME_LATENCY = 16 };

/* Zero-initialised means that nothing has been presented. */
struct frame_pacer {
    uint64_t presents;
    uint64_t completions[MAX_FRAME_LATENCY + 1]; /* a ring of the latest presents' timeline values */
    uint64_t next_frame;                         /* when the limiter lets it start, by clock_nanoseconds() */
};

/* Returns the maximum frame latency: the program's own, lowered by the setting frame_latency. */
uint32_t frame_latency(uint32_t requested);

/* Counts a present, which has finished once the swap chain's timeline reaches `completion`. */
void frame_pacer_add(struct frame_pacer *pacer, uint64_t completion);

/* Returns the timeline value at which at most `latency` presents are still in flight, or 0 if there are no more. */
uint64_t frame_pacer_wait_value(const struct frame_pacer *pacer, uint32_t latency);

/* Call after a present: sleeps until the setting frame_limit allows the next frame. */
void frame_pacer_limit_rate(struct frame_pacer *pacer);
