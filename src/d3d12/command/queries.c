/*
 * Query heaps and predication. A heap is a buffer of results. A list remembers the queries that it has ended, and
 * writes their results to the heap only when they are needed, so that queries do not split render passes.
 */
#include "d3d12/command/copy/copies.h"

#include "gpu/encode/predicate.h"

enum { MAX_UNWRITTEN = 1024 };

struct d3d12_query_heap {
    struct com_object com;
    enum gpu_query_kind kind;
    UINT count, size; /* of each result */
    struct gpu_buffer *results;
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
    UINT size = gpu_query_slot_values(kinds[desc->Type]) * sizeof(uint64_t);
    if (!heap || gpu_buffer_create(device->gpu, &(struct gpu_buffer_desc){.size = (uint64_t)desc->Count * size},
                                   &heap->results)) {
        memory_free(heap);
        return reject(device, OUT_OF_MEMORY);
    }
    com_init(&heap->com, &heap_class, &vtable, &device->com);
    heap->kind = kinds[desc->Type];
    heap->count = desc->Count;
    heap->size = size;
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

static struct gpu_query_output new_query(struct d3d12_list *list, const struct d3d12_query_heap *heap,
                                         D3D12_QUERY_TYPE type, UINT index)
{
    UINT stream = heap->kind == GPU_QUERY_STREAM ? type - D3D12_QUERY_TYPE_SO_STATISTICS_STREAM0 : 0;
    struct gpu_query *query = gpu_query_create(list->encoder.device, heap->kind, 1u << stream);

    gpu_commands_keep_alive(list->encoder.commands, query);
    return (struct gpu_query_output){query, gpu_slice_at(heap->results->slice, (uint64_t)index * heap->size),
                                     type == D3D12_QUERY_TYPE_BINARY_OCCLUSION};
}

void STDMETHODCALLTYPE d3d12_BeginQuery(struct d3d12_list *list, struct d3d12_query_heap *heap, D3D12_QUERY_TYPE type,
                                        UINT index)
{
    if (!accepts_queries(list, heap, type, index, 1) || heap->kind == GPU_QUERY_TIMESTAMP)
        return;
    struct gpu_query_output begun = new_query(list, heap, type, index);
    if (begun.query && vector_push(&list->begun_queries, begun))
        gpu_encoder_begin_query(&list->encoder, begun.query);
    else
        fail_command(list, OUT_OF_MEMORY);
}

static void write_results(struct d3d12_list *list)
{
    size_t count = list->ended_queries.count - list->written_queries;

    if (!count)
        return;

    gpu_encode_query_outputs(&list->encoder, &list->ended_queries.items[list->written_queries], count);
    list->written_queries = list->ended_queries.count;
}

void STDMETHODCALLTYPE d3d12_EndQuery(struct d3d12_list *list, struct d3d12_query_heap *heap, D3D12_QUERY_TYPE type,
                                      UINT index)
{
    struct gpu_query_output ended = {0};

    if (!accepts_queries(list, heap, type, index, 1))
        return;
    VkDeviceAddress address = heap->results->slice.address + (uint64_t)index * heap->size;
    for (size_t i = 0; i < list->begun_queries.count && !ended.query; i++) {
        if (list->begun_queries.items[i].to.address == address) {
            ended = list->begun_queries.items[i];
            list->begun_queries.items[i] = list->begun_queries.items[--list->begun_queries.count];
        }
    }
    if (!ended.query)
        ended = new_query(list, heap, type, index);
    if (ended.query)
        gpu_encoder_end_query(&list->encoder, ended.query);

    /* A batch of results is written in no particular order, so flush an earlier result for the same index first. */
    for (size_t i = list->written_queries; i < list->ended_queries.count; i++) {
        if (list->ended_queries.items[i].to.address == address)
            write_results(list);
    }
    if (list->ended_queries.count - list->written_queries == MAX_UNWRITTEN)
        write_results(list);
    if (!ended.query || !vector_push(&list->ended_queries, ended))
        fail_command(list, OUT_OF_MEMORY);
}

void STDMETHODCALLTYPE d3d12_ResolveQueryData(struct d3d12_list *list, struct d3d12_query_heap *heap,
                                              D3D12_QUERY_TYPE type, UINT first, UINT count, struct d3d12_resource *to,
                                              UINT64 offset)
{
    if (!d3d12_list_accepts_outside_pass(list, COPY_COMMAND) || !accepts_queries(list, heap, type, first, count))
        return;
    uint64_t size = (uint64_t)count * heap->size;
    if (!to || !to->buffer || offset % 8 || !range_fits(offset, size, to->desc.Width)) {
        fail_command(list, RANGE_INVALID);
        return;
    }
    write_results(list);

    /* This copy ignores predication. */
    struct gpu_slice target = gpu_slice_at(to->buffer->slice, offset);
    gpu_encode_copy_buffer(&list->encoder, target, gpu_slice_at(heap->results->slice, (uint64_t)first * heap->size),
                           size);
}

void d3d12_finish_queries(struct d3d12_list *list)
{
    if (list->begun_queries.count)
        fail_command(list, QUERY_NOT_ENDED);
    vector_for_each (begun, &list->begun_queries)
        gpu_encoder_end_query(&list->encoder, begun->query);
    write_results(list);
    gpu_encode_query_resets(&list->encoder, list->ended_queries.items, list->ended_queries.count);
    list->begun_queries.count = list->ended_queries.count = list->written_queries = 0;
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
