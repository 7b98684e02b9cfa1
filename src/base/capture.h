/* What the DLL, which captures frames, and the commands, which ask for them, agree on. docs/ci.md has the formats. */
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

/* Reads one range and moves past it. False at the end of the list, where `*list` is empty, and at a mistake. */
bool frame_list_next(const char **list, struct frame_range *range);
bool frame_list_is_valid(const char *list);
bool frame_list_has(const char *list, uint32_t frame);
