/* Names and formats of frame capture that the DLL and the triptych command share. docs/ci.md describes the formats. */
#pragma once

#include "base/util.h"

#define CAPTURE_MANIFEST "manifest.json"
#define CAPTURE_FRAME_NAME "frame-%04u"
#define CLOCK_DLL "triptych-clock.dll"
#define CLOCK_RATE_VARIABLE "TRIPTYCH_CLOCK_RATE"

enum { CAPTURE_FORMAT_VERSION = 1 };

/* A list of frames is like "1,60,100-110". The first frame is 1. */
struct frame_range {
    uint32_t first, last;
};

/*
 * Parses one range and advances `*list`. Returns false at the end of the list (`*list` is empty) or on a syntax error.
 */
bool frame_list_next(const char **list, struct frame_range *range);
bool frame_list_is_valid(const char *list);
bool frame_list_has(const char *list, uint32_t frame);
