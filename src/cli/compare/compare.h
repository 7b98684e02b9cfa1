/* triptych compare: the comparison rules, and the results that the reports show. */
#pragma once

#include "base/picture.h"
#include "cli/cli.h"
#include "cli/formats/manifest.h"

struct box {
    uint32_t x, y, width, height;
};

struct rules {
    uint8_t tolerances[3]; /* red, green, blue */
    double fraction;       /* the fraction of pixels that may exceed the tolerances, from 0 to 1 */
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
    const char *name; /* the file name, without ".png" */
    const char *reference_path, *new_path;
    enum { FRAME_SAME, FRAME_DIFFERENT, FRAME_UNREADABLE } kind;
    const char *message;
    struct bytes reference, new, difference; /* PNG data; kept only for a frame that fails, and any may be absent */
    uint32_t width, height;                  /* of the difference image */
    struct box changed;
};

struct comparison {
    const char *reference, *new;
    struct manifest manifests[2]; /* the reference's, then the new frames' */
    struct rules rules;
    VECTOR(struct verdict) verdicts;
    size_t counts[FRAME_UNREADABLE + 1];
};

/* pixels.c: compares the two files that `verdict` names, and fills in its other members. */
void compare_frame(const struct rules *rules, struct verdict *verdict);

/* reports.c */
void write_junit(const struct comparison *comparison, struct text *xml);
void write_page(const struct comparison *comparison, struct text *html);
