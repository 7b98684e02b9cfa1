/* Query heaps and predication. Queries end no render pass: only resolving them does. */
#include "d3d12/command/copy/copies.h"

#include "gpu/encode/predicate.h"

enum { MAX_DIRECT_RESOLVE = 256 };

struct d3d12_query_heap {
    struct com_object com;
    enum gpu_query_kind kind;
    UINT count;
    struct d3d12_query_results *results;
};

static void destroy_heap(struct com_object *object)
{
    gpu_release(((struct d3d12_query_heap *)object)->results);
    memory_free(object);
}

static const ID3D12QueryHeapVtbl vtable = {D3D12_CHILD_METHODS};

static const struct com_class heap_class = {
    .name = "ID3D12QueryHeap",
    .interfaces = D3D12_PAGEABLE_INTERFACES({&IID_ID3D12QueryHeap, 0}),
    .destroy = destroy_heap,
};

HRESULT STDMETHODCALLTYPE d3d12_CreateQueryHeap(struct d3d12_device *device, const D3D12_QUERY_HEAP_DESC *desc,
                                                REFIID id, void **out)
{
    static const enum gpu_query_kind kinds[] = {
        [D3D12_QUERY_HEAP_TYPE_OCCLUSION] = GPU_QUERY_OCCLUSION,
        [D3D12_QUERY_HEAP_TYPE_TIMESTAMP] = GPU_QUERY_TIMESTAMP,
        [D3D12_QUERY_HEAP_TYPE_PIPELINE_STATISTICS] = GPU_QUERY_STATISTICS,
        [D3D12_QUERY_HEAP_TYPE_SO_STATISTICS] = GPU_QUERY_STREAM,
        [D3D12_QUERY_HEAP_TYPE_COPY_QUEUE_TIMESTAMP] = GPU_QUERY_TIMESTAMP,
    };

    d3d12_clear_output(out);
    if (!desc || !desc->Count || (UINT)desc->Type >= COUNT_OF(kinds) || !kinds[desc->Type])
        return reject(device, QUERY_INVALID);
    if (desc->NodeMask > 1)
        return reject(device, NODE_NOT_FIRST);

    struct d3d12_query_heap *heap = NEW(struct d3d12_query_heap);
    if (heap)
        heap->results = d3d12_query_results_create(device->gpu, kinds[desc->Type], desc->Count);
    if (!heap || !heap->results) {
        memory_free(heap);
        return reject(device, OUT_OF_MEMORY);
    }
    com_init(&heap->com, &heap_class, &vtable, &device->com);
    heap->kind = kinds[desc->Type];
    heap->count = desc->Count;

    return d3d12_finish_creation(&heap->com, S_OK, id, out);
}

static bool accepts_queries(struct d3d12_list *list, const struct d3d12_query_heap *heap, D3D12_QUERY_TYPE type,
                            UINT first, UINT count)
{
    static const enum gpu_query_kind kinds[] = {GPU_QUERY_OCCLUSION,  GPU_QUERY_OCCLUSION, GPU_QUERY_TIMESTAMP,
                                                GPU_QUERY_STATISTICS, GPU_QUERY_STREAM,    GPU_QUERY_STREAM,
                                                GPU_QUERY_STREAM,     GPU_QUERY_STREAM};
    bool is_valid =
        heap && (UINT)type < COUNT_OF(kinds) && kinds[type] == heap->kind && range_fits(first, count, heap->count);

    if (!is_valid)
        fail_command(list, QUERY_INVALID);
    if (!is_valid || !d3d12_list_accepts(list, COPY_COMMAND))
        return false;
    /* A transfer queue cannot copy results, and a pool of statistics has counters that only a graphics queue may use.
     */
    return d3d12_list_require_queue(list, heap->kind == GPU_QUERY_TIMESTAMP ? GPU_QUEUE_COMPUTE : GPU_QUEUE_GRAPHICS);
}

/* A zeroed step if there is none. */
static struct d3d12_query_step last_step(const struct d3d12_list *list)
{
    return list->query_steps.count ? list->query_steps.items[list->query_steps.count - 1]
                                   : (struct d3d12_query_step){0};
}

static void add_step(struct d3d12_list *list, struct d3d12_query_step step)
{
    if (last_step(list).results != step.results) {
        gpu_retain(step.results);
        gpu_commands_keep_alive(list->encoder.commands, step.results);
    }
    if (!vector_push(&list->query_steps, step))
        fail_command(list, OUT_OF_MEMORY);
}

/* The step has no query if memory has run out, which has been reported. */
static struct d3d12_query_step start_query(struct d3d12_list *list, const struct d3d12_query_heap *heap,
                                           D3D12_QUERY_TYPE type, UINT index)
{
    UINT stream = heap->kind == GPU_QUERY_STREAM ? type - D3D12_QUERY_TYPE_SO_STATISTICS_STREAM0 : 0;
    struct gpu_query *query = gpu_query_create(list->encoder.device, heap->kind, 1u << stream);
    struct d3d12_query_step step = {QUERY_STARTS,
                                    list->segments.count,
                                    heap->results,
                                    index,
                                    1,
                                    {query, .is_binary = type == D3D12_QUERY_TYPE_BINARY_OCCLUSION}};

    gpu_commands_keep_alive(list->encoder.commands, query);
    if (query)
        add_step(list, step);
    else
        fail_command(list, OUT_OF_MEMORY);
    return step;
}

void STDMETHODCALLTYPE d3d12_BeginQuery(struct d3d12_list *list, struct d3d12_query_heap *heap, D3D12_QUERY_TYPE type,
                                        UINT index)
{
    if (!accepts_queries(list, heap, type, index, 1) || heap->kind == GPU_QUERY_TIMESTAMP)
        return;

    struct d3d12_query_step begun = start_query(list, heap, type, index);
    if (begun.output.query && vector_push(&list->begun_queries, begun))
        gpu_encoder_begin_query(&list->encoder, begun.output.query);
    else
        fail_command(list, OUT_OF_MEMORY);
}

void STDMETHODCALLTYPE d3d12_EndQuery(struct d3d12_list *list, struct d3d12_query_heap *heap, D3D12_QUERY_TYPE type,
                                      UINT index)
{
    struct d3d12_query_step ended = {0};

    if (!accepts_queries(list, heap, type, index, 1))
        return;
    for (size_t i = 0; i < list->begun_queries.count && !ended.output.query; i++) {
        if (list->begun_queries.items[i].results == heap->results && list->begun_queries.items[i].first == index) {
            ended = list->begun_queries.items[i];
            list->begun_queries.items[i] = list->begun_queries.items[--list->begun_queries.count];
        }
    }
    if (!ended.output.query)
        ended = start_query(list, heap, type, index);
    if (!ended.output.query)
        return;
    gpu_encoder_end_query(&list->encoder, ended.output.query);
    ended.kind = QUERY_ENDS;
    ended.segment = list->segments.count;
    add_step(list, ended);
}

/* Encodes a resolve if this list has ended all its queries. It looks only at the latest steps, which bounds its time.
 */
static bool try_direct_resolve(struct d3d12_list *list, const struct d3d12_query_step *resolve, uint64_t size)
{
    struct gpu_query_output outputs[MAX_DIRECT_RESOLVE];
    size_t left = MIN(list->query_steps.count, 4 * MAX_DIRECT_RESOLVE), found = 0;

    if (resolve->count > MAX_DIRECT_RESOLVE)
        return false;
    memset(outputs, 0, resolve->count * sizeof(*outputs));
    for (size_t next = list->query_steps.count; left && found < resolve->count; left--) {
        const struct d3d12_query_step *step = &list->query_steps.items[--next];
        uint32_t index = step->first - resolve->first;

        if (step->kind != QUERY_ENDS || step->results != resolve->results || index >= resolve->count ||
            outputs[index].query)
            continue;
        outputs[index] = step->output;
        outputs[index].to = gpu_slice_at(resolve->output.to, index * size);
        found++;
    }
    if (found == resolve->count)
        gpu_encode_query_outputs(&list->encoder, outputs, found);
    return found == resolve->count;
}

/* The queue's thread encodes it between two segments, and follows it with a barrier. Adjacent resolves share the gap.
 */
static void defer_resolve(struct d3d12_list *list, struct d3d12_query_step resolve, uint64_t size)
{
    struct gpu_encoder *encoder = &list->encoder;
    struct gpu_predicate predicate = *gpu_encoder_predicate(encoder);
    struct gpu_access written = gpu_access_bytes(resolve.output.to, resolve.count * size,
                                                 gpu_scope_union(GPU_SCOPE_TRANSFER_WRITE, GPU_SCOPE_COMPUTE_WRITE));

    written.is_mapped = false; /* that barrier includes the host */
    gpu_encoder_resolve_hazards(encoder, &written, 1);
    gpu_encoder_add_accesses(encoder, &written, 1);
    if (last_step(list).kind != QUERY_RESOLVE || last_step(list).segment + 1 != list->segments.count ||
        !gpu_encoder_is_empty(encoder)) {
        d3d12_list_end_segment(list, (struct d3d12_segment){0});
        gpu_encoder_resume_predicate(encoder, predicate);
    }
    resolve.segment = list->segments.count - 1;
    add_step(list, resolve);
}

/* It ignores predication. */
void STDMETHODCALLTYPE d3d12_ResolveQueryData(struct d3d12_list *list, struct d3d12_query_heap *heap,
                                              D3D12_QUERY_TYPE type, UINT first, UINT count, struct d3d12_resource *to,
                                              UINT64 offset)
{
    if (!d3d12_list_accepts_outside_pass(list, COPY_COMMAND) || !accepts_queries(list, heap, type, first, count))
        return;

    uint64_t size = gpu_query_result_size(heap->kind);
    if (!to || !to->buffer || offset % 8 || !range_fits(offset, count * size, to->desc.Width)) {
        fail_command(list, RANGE_INVALID);
        return;
    }

    struct d3d12_query_step resolve = {QUERY_RESOLVE, 0,     heap->results,
                                       first,         count, {.to = gpu_slice_at(to->buffer->slice, offset)}};
    if (count && !try_direct_resolve(list, &resolve, size))
        defer_resolve(list, resolve, size);
}

void d3d12_finish_queries(struct d3d12_list *list)
{
    if (list->begun_queries.count)
        fail_command(list, QUERY_NOT_ENDED);
    vector_for_each (begun, &list->begun_queries)
        gpu_encoder_end_query(&list->encoder, begun->output.query);
    list->begun_queries.count = 0;
}

void STDMETHODCALLTYPE d3d12_SetPredication(struct d3d12_list *list, struct d3d12_resource *buffer, UINT64 offset,
                                            D3D12_PREDICATION_OP skip_when)
{
    if (!d3d12_list_accepts(list, COPY_COMMAND))
        return;
    if (buffer && (!buffer->buffer || offset % 8 || !range_fits(offset, 8, buffer->desc.Width))) {
        fail_command(list, RANGE_INVALID);
        return;
    }
    if (buffer && !d3d12_list_require_queue(list, GPU_QUEUE_COMPUTE))
        return;
    struct gpu_slice value = buffer ? gpu_slice_at(buffer->buffer->slice, offset) : (struct gpu_slice){0};
    gpu_encoder_set_predicate(&list->encoder, buffer ? &value : NULL, skip_when == D3D12_PREDICATION_OP_NOT_EQUAL_ZERO);
}
