/* triptych compare: what it has found, for the reports. */
#pragma once

#include "base/picture.h"
#include "cli/cli.h"
#include "cli/formats/manifest.h"

struct box {
    uint32_t x, y, width, height;
};

struct rules {
    uint8_t tolerances[3]; /* red, green, blue */
    double share;          /* of the pixels that may differ by more, from 0 to 1 */
    VECTOR(struct mask {
        const char *name; /* NULL for every frame */
        struct box box;
    })
    masks;
};

struct bytes {
    void *data;
    size_t size;
};

struct verdict {
    const char *name; /* the file's, without ".png" */
    const char *reference_path, *new_path;
    enum { FRAME_SAME, FRAME_DIFFERENT, FRAME_UNREADABLE } kind;
    const char *sentence;
    struct bytes reference, new, difference; /* PNG; kept only if the frame is not the same, and any may be absent */
    uint32_t width, height;                  /* of the difference */
    struct box changed;
};

struct comparison {
    const char *reference, *new;
    struct manifest manifests[2]; /* in that order */
    struct rules rules;
    VECTOR(struct verdict) verdicts;
    size_t counts[FRAME_UNREADABLE + 1];
};

/* pixels.c: fills in all that follows the paths. */
void judge_frame(const struct rules *rules, struct verdict *verdict);

/* reports.c */
void write_junit(const struct comparison *comparison, struct text *xml);
void write_page(const struct comparison *comparison, struct text *html);
