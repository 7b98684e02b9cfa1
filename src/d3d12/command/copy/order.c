/* The barriers between copies that touch the same memory, and the predication of copies. */
#include "d3d12/command/copy/copies.h"

#include "gpu/encode/predicate.h"

#define EVERYWHERE {0, UINT64_MAX}

struct copy_area d3d12_area_of_bytes(struct gpu_slice slice, uint64_t size)
{
    return (struct copy_area){NULL, {{slice.address, slice.address + size}, EVERYWHERE, EVERYWHERE, EVERYWHERE}};
}

static struct span span_of(uint64_t first, uint64_t size)
{
    return (struct span){first, first + size};
}

struct copy_area d3d12_area_of_region(const struct gpu_region *region)
{
    return (struct copy_area){region->image,
                              {span_of(region->subresource, 1), span_of(region->offset.x, region->extent.width),
                               span_of(region->offset.y, region->extent.height),
                               span_of(region->offset.z, region->extent.depth)}};
}

struct copy_area d3d12_area_of_resource(const struct d3d12_resource *resource)
{
    if (!resource->image)
        return d3d12_area_of_bytes(resource->buffer->slice, resource->desc.Width);
    return (struct copy_area){resource->image, {EVERYWHERE, EVERYWHERE, EVERYWHERE, EVERYWHERE}};
}

static bool overlap(const struct copy_area *a, const struct copy_area *b)
{
    bool do_overlap = a->image == b->image;

    for (size_t i = 0; i < COUNT_OF(a->axes) && do_overlap; i++)
        do_overlap = a->axes[i].first < b->axes[i].end && b->axes[i].first < a->axes[i].end;
    return do_overlap;
}

static void forget_ordered_copies(struct d3d12_list *list)
{
    if (list->copies.barrier_count != gpu_encoder_barrier_count(&list->encoder))
        list->copies.count = 0;
    list->copies.barrier_count = gpu_encoder_barrier_count(&list->encoder);
}

void d3d12_order_copy(struct d3d12_list *list, struct copy_area to, struct copy_area from)
{
    forget_ordered_copies(list);

    bool needs_barrier = list->copies.count == TRACKED_COPIES;
    for (uint32_t i = 0; i < list->copies.count && !needs_barrier; i++)
        needs_barrier = overlap(&list->copies.written[i], &to) || overlap(&list->copies.written[i], &from);
    if (needs_barrier)
        gpu_encoder_barrier(&list->encoder);
}

void d3d12_note_copy(struct d3d12_list *list, struct copy_area to)
{
    forget_ordered_copies(list);

    /* Uploads are often consecutive in their buffer, so merge adjacent ranges. */
    struct copy_area *last = list->copies.count ? &list->copies.written[list->copies.count - 1] : NULL;
    if (last && !last->image && !to.image && last->axes[0].end == to.axes[0].first)
        last->axes[0].end = to.axes[0].end;
    else
        list->copies.written[list->copies.count++] = to;
}

void d3d12_begin_predicated(struct d3d12_list *list)
{
    list->predicate = *gpu_encoder_predicate(&list->encoder);
    if (list->predicate.result.buffer)
        d3d12_list_end_segment(list, (struct d3d12_segment){0});
}

void d3d12_end_predicated(struct d3d12_list *list)
{
    if (!list->predicate.result.buffer)
        return;
    d3d12_list_end_segment(list, (struct d3d12_segment){.predicate = list->predicate});
    gpu_encoder_resume_predicate(&list->encoder, list->predicate);
}

struct gpu_encoder *d3d12_begin_copy(struct d3d12_list *list, struct copy_area to, struct copy_area from)
{
    d3d12_begin_predicated(list);
    d3d12_order_copy(list, to, from);
    return &list->encoder;
}

void d3d12_end_copy(struct d3d12_list *list, struct copy_area to)
{
    d3d12_note_copy(list, to);
    d3d12_end_predicated(list);
}
