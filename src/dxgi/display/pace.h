/* The frame rate limiter (the setting frame_limit), for the swap chains of every API. */
#pragma once

#include "base/util.h"

/* Zero-initialised means that no frame has been shown. */
struct pace {
    uint64_t next_frame; /* by clock_nanoseconds() */
};

/* After a present: waits until the next frame is due. */
void pace_frame(struct pace *pace);
