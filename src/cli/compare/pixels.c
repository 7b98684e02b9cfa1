/* Compares two frames, and paints their difference. */
#include "cli/compare/compare.h"

#include "base/files/file.h"
#include "cli/os.h"

#include <stdlib.h>
#include <string.h>

enum { MAX_FILE_SIZE = 1024 * MIB };

struct tally {
    uint64_t compared, differing;
    unsigned maximum; /* the largest difference in any channel */
    uint32_t left, top, right, bottom;
};

static bool is_masked(const struct rules *rules, const char *name, uint32_t x, uint32_t y)
{
    vector_for_each (mask, &rules->masks) {
        if (x - mask->box.x < mask->box.width && y - mask->box.y < mask->box.height &&
            (!mask->name || !strcmp(mask->name, name)))
            return true;
    }
    return false;
}

static bool count_pixel(const struct rules *rules, const uint8_t *old, const uint8_t *new, struct tally *tally)
{
    bool differs = false;

    for (int channel = 0; channel < 3; channel++) {
        unsigned distance = abs(old[channel] - new[channel]);
        differs |= distance > rules->tolerances[channel];
        tally->maximum = MAX(tally->maximum, distance);
    }
    tally->compared++;
    tally->differing += differs;
    return differs;
}

/*
 * Overwrites `reference` with the difference image: dim grey where pixels match, magenta where not, blue under masks.
 */
static struct tally paint_difference(const struct rules *rules, const char *name, struct picture *reference,
                                     const struct picture *new)
{
    struct tally tally = {.left = UINT32_MAX, .top = UINT32_MAX};

    for (size_t i = 0; i < (size_t)reference->width * reference->height; i++) {
        uint32_t x = i % reference->width, y = i / reference->width;
        uint8_t *texel = &reference->texels[i * 4], grey = (texel[0] + 2 * texel[1] + texel[2]) / 12;
        if (is_masked(rules, name, x, y)) {
            memcpy(texel, (uint8_t[]){grey, grey, grey + 96}, 3);
        } else if (count_pixel(rules, texel, &new->texels[i * 4], &tally)) {
            memcpy(texel, (uint8_t[]){255, 0, 255}, 3);
            tally.left = MIN(tally.left, x);
            tally.top = MIN(tally.top, y);
            tally.right = MAX(tally.right, x + 1);
            tally.bottom = y + 1;
        } else {
            memset(texel, grey, 3);
        }
    }
    return tally;
}

static void compare_pixels(const struct rules *rules, struct verdict *verdict, struct picture *reference,
                           const struct picture *new)
{
    struct tally tally = paint_difference(rules, verdict->name, reference, new);

    if (!tally.compared) {
        verdict->kind = FRAME_UNREADABLE;
        verdict->message = "The masks cover all of it.";
        return;
    }
    if (!tally.differing) {
        verdict->kind = FRAME_SAME;
        verdict->message =
            tally.maximum ? format_string("No channel differs by more than %u.", tally.maximum) : "Equal.";
        return;
    }
    double fraction = (double)tally.differing / (double)tally.compared;
    verdict->changed = (struct box){tally.left, tally.top, tally.right - tally.left, tally.bottom - tally.top};
    verdict->message =
        format_string("%llu of %llu pixels (%.3g%%) differ, by up to %u, within the box %u,%u,%u,%u.",
                      (unsigned long long)tally.differing, (unsigned long long)tally.compared, fraction * 100,
                      tally.maximum, tally.left, tally.top, verdict->changed.width, verdict->changed.height);
    verdict->kind = fraction > rules->fraction ? FRAME_DIFFERENT : FRAME_SAME;
    verdict->width = reference->width;
    verdict->height = reference->height;
    if (verdict->kind == FRAME_DIFFERENT)
        verdict->difference.data = check_alloc(picture_to_png(reference, &verdict->difference.size));
}

static void free_bytes(struct bytes *bytes)
{
    memory_free(bytes->data);
    *bytes = (struct bytes){0};
}

/* Loads a frame. A file that exists but is not a valid PNG sets FRAME_UNREADABLE. */
static struct picture read_frame(struct verdict *verdict, const char *path, struct bytes *png)
{
    png->data = file_read(path, MAX_FILE_SIZE, &png->size);

    struct picture picture = png->data ? picture_from_png(png->data, png->size) : (struct picture){0};
    if (!picture.texels && os_is_file(path)) {
        free_bytes(png);
        verdict->kind = FRAME_UNREADABLE;
        verdict->message = format_string("%s cannot be read as a PNG.", path);
    }
    return picture;
}

void compare_frame(const struct rules *rules, struct verdict *verdict)
{
    verdict->kind = FRAME_DIFFERENT;

    struct picture reference = read_frame(verdict, verdict->reference_path, &verdict->reference);
    struct picture new = read_frame(verdict, verdict->new_path, &verdict->new);
    if (reference.texels && new.texels && reference.width == new.width &&reference.height == new.height)
        compare_pixels(rules, verdict, &reference, &new);
    else if (reference.texels && new.texels)
        verdict->message = format_string("The size has changed from %ux%u to %ux%u.", reference.width, reference.height,
                                         new.width, new.height);
    else if (verdict->kind != FRAME_UNREADABLE)
        verdict->message = new.texels ? "It has no reference." : "It is missing from the new frames.";
    memory_free(reference.texels);
    memory_free(new.texels);
    if (verdict->kind == FRAME_SAME) {
        free_bytes(&verdict->reference);
        free_bytes(&verdict->new);
    }
}
