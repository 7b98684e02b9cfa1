/* Command lists: a deferred context's records, and internal references to every object that they bind. */
#include "d3d11/context/methods.h"

struct d3d11_command_list {
    struct d3d11_child child; /* `gpu` is a gpu_list */
    struct d3d11_list_contents contents;
};

void d3d11_list_contents_free(struct d3d11_list_contents *contents)
{
    d3d11_ref_set_free(&contents->refs);
    vector_free(&contents->ended_queries);
}

static void destroy(struct com_object *object)
{
    struct d3d11_list_contents contents = ((struct d3d11_command_list *)object)->contents;

    d3d11_child_free_with_gpu(object);
    d3d11_list_contents_free(&contents);
}

static UINT STDMETHODCALLTYPE list_GetContextFlags(struct d3d11_command_list *list)
{
    return 0;
}

static const ID3D11CommandListVtbl vtable = {D3D11_CHILD_METHODS, .GetContextFlags = COM_METHOD(list_GetContextFlags)};
static const struct d3d11_class list_class =
    D3D11_CLASS(KIND_COMMAND_LIST, &vtable, destroy, {&IID_ID3D11CommandList, 0});

/* Finishing or executing a command list resets the recorder, so the context's state is either re-emitted or cleared. */
static void restore_or_clear_state(struct d3d11_context *context, BOOL restore_state)
{
    if (restore_state)
        d3d11_emit_state(context);
    else
        d3d11_clear_state(context, context->state);
}

HRESULT STDMETHODCALLTYPE d3d11_FinishCommandList(struct d3d11_context *context, BOOL restore_state,
                                                  struct d3d11_command_list **out)
{
    D3D11_LOCK(context);
    struct d3d11_device *device = context->child.device;

    d3d11_clear_output(out);
    if (!d3d11_is_deferred(context))
        return reject(device, FINISH_ON_IMMEDIATE);
    d3d11_end_active_queries(context);

    struct gpu_list *records = gpu_recorder_finish(context->recorder);
    struct d3d11_list_contents contents = context->list;
    bool is_complete = records && !context->out_of_memory;
    context->list = (struct d3d11_list_contents){.refs.size_hint = contents.refs.count};
    context->out_of_memory = false;
    restore_or_clear_state(context, restore_state);

    struct d3d11_command_list *list =
        is_complete && out ? d3d11_child_create(device, &list_class, sizeof(*list)) : NULL;
    if (!list) {
        gpu_release(records);
        d3d11_list_contents_free(&contents);
        return is_complete && !out ? S_OK : reject(device, OUT_OF_MEMORY);
    }
    list->child.gpu = records;
    list->contents = contents;
    *out = list;
    return S_OK;
}

/* Adds a nested command list's references and queries to the outer list. Returns false when out of memory. */
static bool merge_nested_list(struct d3d11_list_contents *outer, struct d3d11_list_contents *inner)
{
    for (uint32_t i = 0; i < inner->refs.capacity; i++) {
        if (inner->refs.slots[i] && !d3d11_ref_set_add(&outer->refs, inner->refs.slots[i]))
            return false;
    }
    vector_for_each (query, &inner->ended_queries) {
        if (!vector_push(&outer->ended_queries, *query))
            return false;
    }
    return true;
}

static void mark_executed(struct d3d11_list_contents *contents, uint64_t serial)
{
    for (uint32_t i = 0; i < contents->refs.capacity; i++) {
        if (contents->refs.slots[i])
            atomic_store_explicit(&contents->refs.slots[i]->last_use, serial, memory_order_relaxed);
    }
    vector_for_each (query, &contents->ended_queries)
        (*query)->phase = QUERY_ENDED;
}

CONTEXT_METHOD(ExecuteCommandList, struct d3d11_command_list *list, BOOL restore_state)
{
    D3D11_LOCK_OR_RETURN(context);
    if (!d3d11_validate_child(context, list))
        return;
    gpu_record_list(context->recorder, list->child.gpu);
    if (d3d11_is_deferred(context))
        context->out_of_memory |= !merge_nested_list(&context->list, &list->contents);
    else
        mark_executed(&list->contents, context->recorder->serial);
    restore_or_clear_state(context, restore_state);
}
