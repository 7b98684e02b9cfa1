/*
 * The results in a query heap. They stay in Vulkan's query pools, and the heap only knows which query each index had
 * last. That depends on the order of execution, so a list records steps for the queue's thread to take.
 */
#pragma once

#include "gpu/encode/encoder.h"

struct d3d12_query_results; /* begins with a gpu_object */

struct d3d12_query_step {
    enum { QUERY_STARTS, QUERY_ENDS, QUERY_RESOLVE } kind;
    uint32_t segment; /* a start takes effect before that segment, and the others after it */
    struct d3d12_query_results *results;
    uint32_t first, count;
    struct gpu_query_output output; /* `to` is for a resolve, and the rest for the others */
};

/* NULL: out of memory. */
struct d3d12_query_results *d3d12_query_results_create(struct gpu_device *device, enum gpu_query_kind kind,
                                                       uint32_t count);
/* Encodes the resets that the starts among these steps need when their list is executed again. */
void d3d12_reset_started_queries(struct gpu_encoder *encoder, const struct d3d12_query_step *steps, size_t count);
void d3d12_store_query(const struct d3d12_query_step *end);
void d3d12_encode_stored_queries(struct gpu_encoder *encoder, const struct d3d12_query_step *resolve);
