/* The predication of copies. Conditional rendering does not apply to them, so each gets a segment that can be skipped.
 */
#include "d3d12/command/copy/copies.h"

#include "gpu/encode/predicate.h"

/* No other command may rely on a barrier in that segment, so all accesses are ordered before it and at its end. */
struct gpu_encoder *d3d12_begin_predicated(struct d3d12_list *list)
{
    list->predicate = *gpu_encoder_predicate(&list->encoder);
    if (list->predicate.result.buffer) {
        gpu_encoder_flush_pass(&list->encoder);
        gpu_encoder_flush_accesses(&list->encoder);
        d3d12_list_end_segment(list, (struct d3d12_segment){0});
    }
    return &list->encoder;
}

void d3d12_end_predicated(struct d3d12_list *list)
{
    if (!list->predicate.result.buffer)
        return;
    gpu_encoder_flush_accesses(&list->encoder);
    d3d12_list_end_segment(list, (struct d3d12_segment){.predicate = list->predicate});
    gpu_encoder_resume_predicate(&list->encoder, list->predicate);
}
