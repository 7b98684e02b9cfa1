/* Command lists: a deferred context's records, and internal references to every object that they bind. */
#include "d3d11/context/methods.h"

struct d3d11_command_list {
    struct d3d11_child child; /* `gpu` is a gpu_list */
    struct d3d11_list_contents contents;
};

void d3d11_list_contents_free(struct d3d11_list_contents *contents)
{
    d3d11_holds_free(&contents->holds);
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
static void resume(struct d3d11_context *context, BOOL keeps_state)
{
    if (keeps_state)
        d3d11_send_state(context);
    else
        d3d11_clear_state(context, context->state);
}

HRESULT STDMETHODCALLTYPE d3d11_FinishCommandList(struct d3d11_context *context, BOOL keeps_state,
                                                  struct d3d11_command_list **out)
{
    D3D11_LOCK(context);
    struct d3d11_device *device = context->child.device;

    d3d11_clear_output(out);
    if (!d3d11_is_deferred(context))
        return reject(device, FINISH_ON_IMMEDIATE);
    d3d11_end_begun_queries(context);

    struct gpu_list *records = gpu_recorder_finish(context->recorder);
    struct d3d11_list_contents contents = context->list;
    bool is_complete = records && !context->ran_out_of_memory;
    context->list = (struct d3d11_list_contents){.holds.expected = contents.holds.count};
    context->ran_out_of_memory = false;
    resume(context, keeps_state);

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
static bool inherit(struct d3d11_list_contents *outer, struct d3d11_list_contents *inner)
{
    for (uint32_t i = 0; i < inner->holds.capacity; i++) {
        if (inner->holds.slots[i] && !d3d11_holds_add(&outer->holds, inner->holds.slots[i]))
            return false;
    }
    vector_for_each (query, &inner->ended_queries) {
        if (!vector_push(&outer->ended_queries, *query))
            return false;
    }
    return true;
}

static void note_use(struct d3d11_list_contents *contents, uint64_t serial)
{
    for (uint32_t i = 0; i < contents->holds.capacity; i++) {
        if (contents->holds.slots[i])
            atomic_store_explicit(&contents->holds.slots[i]->last_use, serial, memory_order_relaxed);
    }
    vector_for_each (query, &contents->ended_queries)
        (*query)->phase = QUERY_ENDED;
}

CONTEXT_METHOD(ExecuteCommandList, struct d3d11_command_list *list, BOOL keeps_state)
{
    D3D11_LOCK_OR_RETURN(context);
    if (!d3d11_accepts(context, list))
        return;
    gpu_record_list(context->recorder, list->child.gpu);
    if (d3d11_is_deferred(context))
        context->ran_out_of_memory |= !inherit(&context->list, &list->contents);
    else
        note_use(&list->contents, context->recorder->serial);
    resume(context, keeps_state);
}
