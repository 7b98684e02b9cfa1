/* The geometry of regions. */
#include "checker/checker.h"

static bool is_same_image(const struct region *one, const struct region *other)
{
    return one->image && one->image == other->image;
}

bool regions_overlap(const struct region *one, const struct region *other)
{
    if (one->memory != other->memory || one->begin >= other->end || other->begin >= one->end)
        return false;
    for (enum axis axis = 0; is_same_image(one, other) && axis < AXIS_COUNT; axis++) {
        if (one->spans[axis].begin >= other->spans[axis].end || other->spans[axis].begin >= one->spans[axis].end)
            return false;
    }
    return true;
}

bool region_contains(const struct region *outer, const struct region *inner)
{
    if (outer->memory != inner->memory || outer->image != inner->image || outer->begin > inner->begin ||
        outer->end < inner->end)
        return false;
    for (enum axis axis = 0; outer->image && axis < AXIS_COUNT; axis++) {
        if (outer->spans[axis].begin > inner->spans[axis].begin || outer->spans[axis].end < inner->spans[axis].end)
            return false;
    }
    return true;
}

struct region clip_region(struct region region, const struct region *other)
{
    if (!region.image) {
        region.begin = MAX(region.begin, other->begin);
        region.end = MIN(region.end, other->end);
    }
    for (enum axis axis = 0; is_same_image(&region, other) && axis < AXIS_COUNT; axis++) {
        region.spans[axis].begin = MAX(region.spans[axis].begin, other->spans[axis].begin);
        region.spans[axis].end = MIN(region.spans[axis].end, other->spans[axis].end);
    }
    return region;
}

uint32_t subresource_count(const struct region *region)
{
    uint32_t count = 1;

    for (enum axis axis = 0; region->image && axis <= AXIS_LAYER; axis++)
        count *= region->spans[axis].end - region->spans[axis].begin;
    return count;
}

struct region subresource_region(struct region region, uint32_t index)
{
    for (enum axis axis = 0; region.image && axis <= AXIS_LAYER; axis++) {
        struct span *span = &region.spans[axis];
        uint32_t length = span->end - span->begin;

        span->begin += index % length;
        span->end = span->begin + 1;
        index /= length;
    }
    return region;
}
