#include "base/capture.h"

#include <string.h>

enum { LAST_FRAME = 1000000000 };

/* Returns zero if the text does not start with a valid frame number. */
static uint32_t read_frame(const char **text)
{
    uint64_t frame = 0;

    for (*text += strspn(*text, " "); **text >= '0' && **text <= '9' && frame <= LAST_FRAME; ++*text)
        frame = frame * 10 + (**text - '0');
    *text += strspn(*text, " ");
    return frame <= LAST_FRAME ? frame : 0;
}

bool frame_list_next(const char **list, struct frame_range *range)
{
    const char *text = *list;

    range->first = range->last = read_frame(&text);
    if (*text == '-') {
        text++;
        range->last = read_frame(&text);
    }
    if (!range->first || range->last < range->first || (*text && *text != ','))
        return false;
    *list = text + (*text == ',');
    return true;
}

bool frame_list_is_valid(const char *list)
{
    struct frame_range range;
    bool has_any = false;

    while (frame_list_next(&list, &range))
        has_any = true;
    return has_any && !*list;
}

bool frame_list_has(const char *list, uint32_t frame)
{
    struct frame_range range;

    while (frame_list_next(&list, &range)) {
        if (frame >= range.first && frame <= range.last)
            return true;
    }
    return false;
}
