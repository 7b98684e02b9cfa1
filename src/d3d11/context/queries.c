/* Queries, predication, flushes and fences. */
#include "d3d11/context/methods.h"

/* Removes a query from a deferred context's list of active queries. */
static void remove_active_query(struct d3d11_context *context, const struct d3d11_query *query)
{
    vector_for_each (begun, &context->active_queries) {
        if (*begun == query) {
            *begun = context->active_queries.items[--context->active_queries.count];
            return;
        }
    }
}

static bool prepare_query(struct d3d11_context *context, struct d3d11_query *query)
{
    if (!d3d11_validate_child(context, query))
        return false;
    if (query == context->state->predicate) {
        reject(context->child.device, QUERY_IS_PREDICATING);
        return false;
    }
    if (!d3d11_is_deferred(context))
        return true;
    remove_active_query(context, query);
    context->out_of_memory |= !d3d11_ref_set_add(&context->list.refs, &query->child);
    return !context->out_of_memory;
}

CONTEXT_METHOD(Begin, struct d3d11_query *query)
{
    D3D11_LOCK(context);
    if (!prepare_query(context, query))
        return;
    if (!d3d11_query_has_begin(query)) {
        reject(context->child.device, QUERY_HAS_NO_BEGIN);
        return;
    }
    if (d3d11_is_deferred(context))
        context->out_of_memory |= !vector_push(&context->active_queries, query);
    else
        query->phase = QUERY_BEGUN;
    if (query->desc.Query != D3D11_QUERY_TIMESTAMP_DISJOINT)
        gpu_record_begin_query(context->recorder, query->child.gpu);
}

static void end_query(struct d3d11_context *context, struct d3d11_query *query)
{
    if (d3d11_is_deferred(context))
        context->out_of_memory |= !vector_push(&context->list.ended_queries, query);
    else
        query->phase = QUERY_ENDED;
    gpu_record_end_query(context->recorder, query->child.gpu);
}

CONTEXT_METHOD(End, struct d3d11_query *query)
{
    D3D11_LOCK(context);
    if (prepare_query(context, query))
        end_query(context, query);
}

void d3d11_end_active_queries(struct d3d11_context *context)
{
    vector_for_each (begun, &context->active_queries)
        end_query(context, *begun);
    context->active_queries.count = 0;
}

/* Polling makes progress with or without D3D11_ASYNC_GETDATA_DONOTFLUSH, since programs spin on it. */
HRESULT STDMETHODCALLTYPE d3d11_GetData(struct d3d11_context *context, struct d3d11_query *query, void *data, UINT size,
                                        UINT flags)
{
    D3D11_LOCK(context);
    struct d3d11_device *device = context->child.device;
    uint64_t values[GPU_QUERY_VALUES] = {0};

    if (!d3d11_validate_child(context, query))
        return E_INVALIDARG;
    if (size && (!data || size != d3d11_query_GetDataSize(query)))
        return reject_with(device, QUERY_SIZE_WRONG, "%u", size);
    if (flags & ~D3D11_ASYNC_GETDATA_DONOTFLUSH)
        return reject_with(device, QUERY_DATA_FLAGS_INVALID, "%#x", flags);
    if (d3d11_is_deferred(context))
        return reject_with(device, IMMEDIATE_ONLY, "GetData");
    if (query->phase != QUERY_ENDED || query->desc.MiscFlags & D3D11_QUERY_MISC_PREDICATEHINT)
        return reject(device, QUERY_HAS_NO_DATA);

    if (!gpu_query_result(context->recorder, query->child.gpu, values)) {
        if (size && query->desc.Query == D3D11_QUERY_EVENT)
            *(BOOL *)data = FALSE;
        return gpu_device_is_lost(device->gpu) ? reject(device, DEVICE_IS_REMOVED) : S_FALSE;
    }
    if (size)
        d3d11_query_write_data(query, values, data);
    return S_OK;
}

void d3d11_resume_predicate(struct d3d11_context *context)
{
    const struct d3d11_state *state = context->state;

    if (d3d11_gpu_object(context, state->predicate))
        gpu_record_predicate(context->recorder, state->predicate->child.gpu, state->predicate_value,
                             state->predicate->desc.MiscFlags & D3D11_QUERY_MISC_PREDICATEHINT);
}

void d3d11_suspend_predicate(struct d3d11_context *context)
{
    if (context->state->predicate)
        gpu_record_predicate(context->recorder, NULL, false, false);
}

CONTEXT_METHOD(SetPredication, struct d3d11_query *predicate, BOOL value)
{
    D3D11_LOCK_OR_RETURN(context);
    struct d3d11_state *state = context->state;

    if (predicate == state->predicate && value == state->predicate_value)
        return;
    if (predicate &&
        (predicate->child.kind != KIND_PREDICATE || (!d3d11_is_deferred(context) && predicate->phase == QUERY_BEGUN))) {
        reject(context->child.device, PREDICATE_NOT_READY);
        return;
    }
    d3d11_suspend_predicate(context);
    d3d11_rebind(context, &state->predicate, predicate);
    state->predicate_value = value;
    d3d11_resume_predicate(context);
}

static void set_event_on_idle(struct d3d11_context *context, HANDLE event)
{
    struct gpu_fence *done = gpu_fence_create(0);

    if (!done) {
        reject(context->child.device, OUT_OF_MEMORY);
        return;
    }
    if (SUCCEEDED(d3d11_set_event_on_completion(context->child.device, done, 1, event)))
        gpu_record_signal(context->recorder, done, 1);
    gpu_fence_release(done);
}

CONTEXT_METHOD(Flush1, D3D11_CONTEXT_TYPE type, HANDLE event)
{
    D3D11_LOCK(context);
    if (d3d11_is_deferred(context))
        return;
    if (event)
        set_event_on_idle(context, event);
    /* Programs order work on a shared resource between devices by flushing, so the work must be submitted on return. */
    if (context->child.device->has_shared)
        gpu_recorder_submit(context->recorder);
    else
        gpu_recorder_flush(context->recorder);
    d3d11_collect_garbage(context);
}

CONTEXT_METHOD(Flush)
{
    d3d11_Flush1(context, D3D11_CONTEXT_TYPE_ALL, NULL);
}

static HRESULT check_fence(struct d3d11_context *context, const struct d3d11_fence *fence, const char *method)
{
    if (d3d11_is_deferred(context))
        return reject_with(context->child.device, IMMEDIATE_ONLY, "%s", method);
    return d3d11_validate_child(context, fence) ? S_OK : E_INVALIDARG;
}

HRESULT STDMETHODCALLTYPE d3d11_Signal(struct d3d11_context *context, struct d3d11_fence *fence, UINT64 value)
{
    D3D11_LOCK(context);
    HRESULT result = check_fence(context, fence, "Signal");

    if (SUCCEEDED(result)) {
        gpu_record_signal(context->recorder, fence->child.gpu, value);
        gpu_recorder_flush(context->recorder);
    }
    return result;
}

HRESULT STDMETHODCALLTYPE d3d11_Wait(struct d3d11_context *context, struct d3d11_fence *fence, UINT64 value)
{
    D3D11_LOCK(context);
    HRESULT result = check_fence(context, fence, "Wait");

    if (SUCCEEDED(result))
        gpu_record_wait(context->recorder, fence->child.gpu, value);
    return result;
}
