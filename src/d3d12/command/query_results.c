#include "d3d12/command/query_results.h"

#include "gpu/core.h"

enum { BATCH_SIZE = 256 };

struct d3d12_query_results {
    struct gpu_object object;
    struct gpu_query *never_ended; /* its result is zero */
    uint32_t count;
    struct mutex lock;
    struct stored_query {
        struct gpu_query *query; /* a reference, or NULL */
        bool is_binary;
    } *stored;
};

static void destroy_results(struct gpu_object *object)
{
    struct d3d12_query_results *results = (struct d3d12_query_results *)object;

    for (uint32_t i = 0; results->stored && i < results->count; i++)
        gpu_release(results->stored[i].query);
    gpu_release(results->never_ended);
    memory_free(results->stored);
    memory_free(results);
}

struct d3d12_query_results *d3d12_query_results_create(struct gpu_device *device, enum gpu_query_kind kind,
                                                       uint32_t count)
{
    struct d3d12_query_results *results = NEW(struct d3d12_query_results);

    if (!results)
        return NULL;
    gpu_object_init(&results->object, device, destroy_results);
    results->count = count;
    results->never_ended = gpu_query_create(device, kind, 1);
    results->stored = memory_array(count, sizeof(*results->stored));
    if (results->never_ended && results->stored)
        return results;
    gpu_release(results);
    return NULL;
}

void d3d12_reset_started_queries(struct gpu_encoder *encoder, const struct d3d12_query_step *steps, size_t count)
{
    struct gpu_query_output batch[BATCH_SIZE];
    size_t batched = 0;

    for (size_t i = 0; i < count; i++) {
        if (steps[i].kind == QUERY_STARTS)
            batch[batched++] = steps[i].output;
        if (batched == BATCH_SIZE || i + 1 == count) {
            gpu_encode_query_resets(encoder, batch, batched);
            batched = 0;
        }
    }
}

void d3d12_store_query(const struct d3d12_query_step *end)
{
    struct stored_query *stored = &end->results->stored[end->first];

    gpu_retain(end->output.query);
    mutex_lock(&end->results->lock);
    struct gpu_query *replaced = stored->query;
    *stored = (struct stored_query){end->output.query, end->output.is_binary};
    mutex_unlock(&end->results->lock);
    gpu_release(replaced);
}

void d3d12_encode_stored_queries(struct gpu_encoder *encoder, const struct d3d12_query_step *resolve)
{
    struct d3d12_query_results *results = resolve->results;
    uint64_t size = gpu_query_result_size(results->never_ended->kind);
    struct gpu_query_output batch[BATCH_SIZE];

    for (uint32_t done = 0, count; done < resolve->count; done += count) {
        count = MIN(resolve->count - done, BATCH_SIZE);
        mutex_lock(&results->lock);
        for (uint32_t i = 0; i < count; i++) {
            struct stored_query stored = results->stored[resolve->first + done + i];

            batch[i] = (struct gpu_query_output){stored.query ? stored.query : results->never_ended,
                                                 gpu_slice_at(resolve->output.to, (done + i) * size), stored.is_binary};
            gpu_retain(stored.query);
            gpu_commands_keep_alive(encoder->commands, stored.query);
        }
        mutex_unlock(&results->lock);
        gpu_encode_query_outputs(encoder, batch, count);
    }
}
