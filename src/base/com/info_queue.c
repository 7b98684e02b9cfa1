#include "base/com/info_queue.h"

#include "base/text.h"

#include <directx/d3d12sdklayers.h>

#include <d3d11.h>
#include <d3d11sdklayers.h>
#include <string.h>

enum attribute { CATEGORY, SEVERITY, IDENTIFIER };

struct stored_message {
    uint32_t attributes[MESSAGE_ATTRIBUTE_COUNT];
    char text[];
};

/* A callback registered through ID3D12InfoQueue1. */
struct message_callback {
    void(WINAPI *function)(uint32_t category, uint32_t severity, uint32_t id, const char *text, void *context);
    void *context;
    bool ignores_filters;
    DWORD cookie;
};

/* The layout of D3D11_INFO_QUEUE_FILTER, as arrays. A stored filter's values follow it in the same allocation. */
struct message_filter {
    struct attribute_list {
        UINT count;
        uint32_t *values;
    } lists[2 * MESSAGE_ATTRIBUTE_COUNT]; /* the allow lists, then the deny lists */
};

_Static_assert(sizeof(struct message_filter) == sizeof(D3D11_INFO_QUEUE_FILTER), "The layouts must agree.");

static const struct message_filter empty_filter;

static struct info_queue *lock_queue(void *iface)
{
    struct info_queue *queue = iface;

    mutex_lock(&queue->lock);
    return queue;
}

/* Evaluates `expression` under the queue's lock, with the variable `queue` in scope. */
#define WITH_QUEUE(iface, expression) \
    ({ \
        struct info_queue *queue = lock_queue(iface); \
        __auto_type value = (expression); \
        mutex_unlock(&queue->lock); \
        value; \
    })

/* Filters */

static size_t index_of(const uint32_t *values, size_t count, uint32_t value)
{
    size_t index = 0;

    while (index < count && values[index] != value)
        index++;
    return index;
}

static const struct message_filter *top_filter(const struct filter_stack *stack)
{
    return stack->filters.count ? stack->filters.items[stack->filters.count - 1] : &empty_filter;
}

static bool filter_allows(const struct filter_stack *stack, const uint32_t attributes[MESSAGE_ATTRIBUTE_COUNT])
{
    for (unsigned i = 0; i < COUNT_OF(empty_filter.lists); i++) {
        const struct attribute_list *list = &top_filter(stack)->lists[i];
        bool listed = index_of(list->values, list->count, attributes[i % MESSAGE_ATTRIBUTE_COUNT]) < list->count;

        if (i < MESSAGE_ATTRIBUTE_COUNT ? list->count && !listed : listed)
            return false;
    }
    return true;
}

static size_t merged_size(const struct message_filter *first, const struct message_filter *second)
{
    size_t size = sizeof(*first);

    for (unsigned i = 0; i < COUNT_OF(first->lists); i++)
        size += ((size_t)first->lists[i].count + second->lists[i].count) * sizeof(uint32_t);
    return size;
}

static void merge_filters(struct message_filter *to, const struct message_filter *first,
                          const struct message_filter *second)
{
    uint32_t *next = (uint32_t *)(to + 1);

    for (unsigned i = 0; i < COUNT_OF(to->lists); i++) {
        UINT count = first->lists[i].count + second->lists[i].count;

        to->lists[i] = (struct attribute_list){count, count ? next : NULL};
        for (UINT j = 0; j < first->lists[i].count; j++)
            *next++ = first->lists[i].values[j];
        for (UINT j = 0; j < second->lists[i].count; j++)
            *next++ = second->lists[i].values[j];
    }
}

static bool pop_filter(struct filter_stack *stack)
{
    if (!stack->filters.count)
        return false;
    memory_free(stack->filters.items[--stack->filters.count]);
    return true;
}

/* Pushes the union of two filters. With `replaces`, the result replaces the top of the stack. */
static HRESULT push_filter(struct filter_stack *stack, const struct message_filter *base, const void *given,
                           bool replaces)
{
    const struct message_filter *added = given;

    if (!added)
        return E_INVALIDARG;
    for (unsigned i = 0; i < COUNT_OF(added->lists); i++) {
        if (added->lists[i].count > UINT16_MAX || (added->lists[i].count && !added->lists[i].values))
            return E_INVALIDARG;
    }
    if (!vector_reserve(&stack->filters, stack->filters.count + 1))
        return E_OUTOFMEMORY;

    struct message_filter *merged = memory_uninitialised(merged_size(base, added));
    if (!merged)
        return E_OUTOFMEMORY;
    merge_filters(merged, base, added);
    if (replaces)
        pop_filter(stack);
    stack->filters.items[stack->filters.count++] = merged;
    return S_OK;
}

/* The two-call size query: S_FALSE without a buffer, S_OK if the buffer is large enough, else E_INVALIDARG. */
static HRESULT report_size(const void *buffer, SIZE_T *size, size_t needed)
{
    if (!size || (buffer && *size < needed))
        return E_INVALIDARG;
    *size = needed;
    return buffer ? S_OK : S_FALSE;
}

static HRESULT get_filter(const struct filter_stack *stack, void *filter, SIZE_T *size)
{
    HRESULT result = report_size(filter, size, merged_size(top_filter(stack), &empty_filter));

    if (result == S_OK)
        merge_filters(filter, top_filter(stack), &empty_filter);
    return result;
}

/* The interface has the same eight methods for each of the two stacks. */
#define DEFINE_FILTER_METHODS(stack) \
    static HRESULT STDMETHODCALLTYPE stack##_add(ID3D11InfoQueue *iface, D3D11_INFO_QUEUE_FILTER *filter) \
    { \
        return WITH_QUEUE(iface, push_filter(&queue->stack, top_filter(&queue->stack), filter, true)); \
    } \
    static HRESULT STDMETHODCALLTYPE stack##_get(ID3D11InfoQueue *iface, D3D11_INFO_QUEUE_FILTER *filter, \
                                                 SIZE_T *size) \
    { \
        return WITH_QUEUE(iface, get_filter(&queue->stack, filter, size)); \
    } \
    static void STDMETHODCALLTYPE stack##_clear(ID3D11InfoQueue *iface) \
    { \
        WITH_QUEUE(iface, push_filter(&queue->stack, &empty_filter, &empty_filter, true)); \
    } \
    static HRESULT STDMETHODCALLTYPE stack##_push(ID3D11InfoQueue *iface, const void *filter) \
    { \
        return WITH_QUEUE(iface, push_filter(&queue->stack, &empty_filter, filter, false)); \
    } \
    static HRESULT STDMETHODCALLTYPE stack##_push_empty(ID3D11InfoQueue *iface) \
    { \
        return stack##_push(iface, &empty_filter); \
    } \
    static HRESULT STDMETHODCALLTYPE stack##_push_copy(ID3D11InfoQueue *iface) \
    { \
        return WITH_QUEUE(iface, push_filter(&queue->stack, top_filter(&queue->stack), &empty_filter, false)); \
    } \
    static void STDMETHODCALLTYPE stack##_pop(ID3D11InfoQueue *iface) \
    { \
        WITH_QUEUE(iface, pop_filter(&queue->stack)); \
    } \
    static UINT STDMETHODCALLTYPE stack##_size(ID3D11InfoQueue *iface) \
    { \
        return (UINT)WITH_QUEUE(iface, queue->stack.filters.count); \
    }

#define FILTER_METHODS(Stack, stack) \
    .Add##Stack##FilterEntries = stack##_add, .Get##Stack##Filter = stack##_get, \
    .Clear##Stack##Filter = stack##_clear, .PushEmpty##Stack##Filter = stack##_push_empty, \
    .PushCopyOf##Stack##Filter = stack##_push_copy, .Push##Stack##Filter = COM_METHOD(stack##_push), \
    .Pop##Stack##Filter = stack##_pop, .Get##Stack##FilterStackSize = stack##_size

DEFINE_FILTER_METHODS(storage)
DEFINE_FILTER_METHODS(retrieval)

/* Debugger breaks */

static bool breaks_on(const struct info_queue *queue, enum attribute attribute, uint32_t value)
{
    return index_of(queue->breaks[attribute].items, queue->breaks[attribute].count, value) <
           queue->breaks[attribute].count;
}

static HRESULT set_break(struct info_queue *queue, enum attribute attribute, uint32_t value, bool enabled)
{
    __auto_type values = &queue->breaks[attribute];
    size_t index = index_of(values->items, values->count, value);

    if (index < values->count)
        values->items[index] = values->items[--values->count];
    return !enabled || vector_push(values, value) ? S_OK : E_OUTOFMEMORY;
}

#define DEFINE_BREAK_METHODS(name, attribute) \
    static HRESULT STDMETHODCALLTYPE set_break_on_##name(ID3D11InfoQueue *iface, UINT which, BOOL enabled) \
    { \
        return WITH_QUEUE(iface, set_break(queue, attribute, which, enabled)); \
    } \
    static BOOL STDMETHODCALLTYPE get_break_on_##name(ID3D11InfoQueue *iface, UINT which) \
    { \
        return WITH_QUEUE(iface, breaks_on(queue, attribute, which)); \
    }

DEFINE_BREAK_METHODS(category, CATEGORY)
DEFINE_BREAK_METHODS(severity, SEVERITY)
DEFINE_BREAK_METHODS(identifier, IDENTIFIER)

/* Messages */

/* Discards the oldest messages until `count` remain. Returns how many were discarded. */
static size_t trim_messages(struct info_queue *queue, uint64_t count)
{
    if (queue->messages.count <= count)
        return 0;

    size_t surplus = queue->messages.count - count;
    for (size_t i = 0; i < surplus; i++)
        memory_free(queue->messages.items[i]);
    memmove((void *)queue->messages.items, (void *)(queue->messages.items + surplus), count * sizeof(void *));
    queue->messages.count = count;
    return surplus;
}

static void store_message(struct info_queue *queue, const uint32_t attributes[MESSAGE_ATTRIBUTE_COUNT],
                          const char *text)
{
    struct stored_message *message = memory_uninitialised(sizeof(*message) + strlen(text) + 1);

    if (!message)
        return;
    memcpy(message->attributes, attributes, sizeof(message->attributes));
    memcpy(message->text, text, strlen(text) + 1);
    if (!vector_push(&queue->messages, message))
        memory_free(message);
    queue->discarded += trim_messages(queue, queue->limit);
}

static void output_debug_string(enum message_severity severity, const char *text)
{
    static const char *const names[] = {"CORRUPTION", "ERROR", "WARNING", "INFO", "MESSAGE"};
    char *line = text_format("Direct3D %s: %s\n", names[MIN(severity, COUNT_OF(names) - 1)], text);

    if (line)
        OutputDebugStringA(line);
    memory_free(line);
}

/* Callbacks run outside the lock, since they may call the info queue. */
static void invoke_callbacks(struct info_queue *queue, const uint32_t *attributes, const char *text, bool is_allowed)
{
    for (size_t i = 0;; i++) {
        struct message_callback callback = {0};

        mutex_lock(&queue->lock);
        if (i < queue->callbacks.count)
            callback = *queue->callbacks.items[i];
        mutex_unlock(&queue->lock);
        if (!callback.function)
            return;
        if (is_allowed || callback.ignores_filters)
            callback.function(attributes[CATEGORY], attributes[SEVERITY], attributes[IDENTIFIER], text,
                              callback.context);
    }
}

void info_queue_add(struct info_queue *queue, uint32_t category, enum message_severity severity, uint32_t id,
                    const char *text)
{
    const uint32_t attributes[MESSAGE_ATTRIBUTE_COUNT] = {category, severity, id};
    bool breaks = false;

    mutex_lock(&queue->lock);
    bool allowed = filter_allows(&queue->storage, attributes), muted = queue->muted;
    queue->allowed += allowed;
    queue->denied += !allowed;
    if (allowed)
        store_message(queue, attributes, text);
    for (enum attribute attribute = CATEGORY; attribute <= IDENTIFIER; attribute++)
        breaks |= breaks_on(queue, attribute, attributes[attribute]);
    mutex_unlock(&queue->lock);

    invoke_callbacks(queue, attributes, text, allowed);
    if (allowed && !muted)
        output_debug_string(severity, text);
    if (allowed && breaks)
        DebugBreak();
}

static void on_refusal(struct refusal_listener *listener, const struct refusal *refusal, const char *text)
{
    info_queue_add(CONTAINER_OF(listener, struct info_queue, listener), D3D11_MESSAGE_CATEGORY_EXECUTION,
                   FAILED(refusal->result) ? MESSAGE_ERROR : MESSAGE_WARNING, refusal->message_id, text);
}

static HRESULT STDMETHODCALLTYPE queue_AddMessage(ID3D11InfoQueue *iface, D3D11_MESSAGE_CATEGORY category,
                                                  D3D11_MESSAGE_SEVERITY severity, D3D11_MESSAGE_ID id,
                                                  const char *text)
{
    if (!text)
        return E_INVALIDARG;
    info_queue_add((struct info_queue *)iface, category, (enum message_severity)severity, id, text);
    return S_OK;
}

/*
 * Application messages get ID 0, as in Direct3D 10 and 11. Direct3D 12 gives them another ID, but uses 0 for nothing
 * else.
 */
static HRESULT STDMETHODCALLTYPE queue_AddApplicationMessage(ID3D11InfoQueue *iface, D3D11_MESSAGE_SEVERITY severity,
                                                             const char *text)
{
    return queue_AddMessage(iface, D3D11_MESSAGE_CATEGORY_APPLICATION_DEFINED, severity, D3D11_MESSAGE_ID_UNKNOWN,
                            text);
}

static HRESULT get_message(const struct info_queue *queue, UINT64 index, D3D11_MESSAGE *out, SIZE_T *size)
{
    for (size_t i = 0; i < queue->messages.count; i++) {
        const struct stored_message *message = queue->messages.items[i];

        if (!filter_allows(&queue->retrieval, message->attributes) || index--)
            continue;

        size_t length = strlen(message->text) + 1;
        HRESULT result = report_size(out, size, sizeof(*out) + length);
        if (result == S_OK)
            *out = (D3D11_MESSAGE){message->attributes[CATEGORY], message->attributes[SEVERITY],
                                   message->attributes[IDENTIFIER], memcpy(out + 1, message->text, length), length};
        return result;
    }
    return E_INVALIDARG;
}

static HRESULT STDMETHODCALLTYPE queue_GetMessage(ID3D11InfoQueue *iface, UINT64 index, D3D11_MESSAGE *out,
                                                  SIZE_T *size)
{
    return WITH_QUEUE(iface, get_message(queue, index, out, size));
}

static UINT64 count_retrievable(const struct info_queue *queue)
{
    UINT64 count = 0;

    for (size_t i = 0; i < queue->messages.count; i++)
        count += filter_allows(&queue->retrieval, queue->messages.items[i]->attributes);
    return count;
}

static HRESULT STDMETHODCALLTYPE queue_SetMessageCountLimit(ID3D11InfoQueue *iface, UINT64 limit)
{
    WITH_QUEUE(iface, queue->discarded += trim_messages(queue, queue->limit = limit));
    return S_OK;
}

static void STDMETHODCALLTYPE queue_ClearStoredMessages(ID3D11InfoQueue *iface)
{
    WITH_QUEUE(iface, trim_messages(queue, 0));
}

static void STDMETHODCALLTYPE queue_SetMuteDebugOutput(ID3D11InfoQueue *iface, BOOL muted)
{
    WITH_QUEUE(iface, queue->muted = muted);
}

#define DEFINE_GETTER(type, name, expression) \
    static type STDMETHODCALLTYPE name(ID3D11InfoQueue *iface) \
    { \
        return WITH_QUEUE(iface, expression); \
    }

DEFINE_GETTER(UINT64, get_allowed, queue->allowed)
DEFINE_GETTER(UINT64, get_denied, queue->denied)
DEFINE_GETTER(UINT64, get_stored, queue->messages.count)
DEFINE_GETTER(UINT64, get_retrievable, count_retrievable(queue))
DEFINE_GETTER(UINT64, get_discarded, queue->discarded)
DEFINE_GETTER(UINT64, get_limit, queue->limit)
DEFINE_GETTER(BOOL, get_muted, queue->muted)

static HRESULT STDMETHODCALLTYPE register_callback(struct info_queue *queue, void *function, UINT flags, void *context,
                                                   DWORD *cookie)
{
    if (!function || !cookie || flags > 1)
        return E_INVALIDARG;

    struct message_callback *callback = NEW(struct message_callback);
    mutex_lock(&queue->lock);
    bool is_added = callback && vector_push(&queue->callbacks, callback);
    if (is_added) {
        *cookie = ++queue->last_cookie;
        *callback = (struct message_callback){function, context, flags, *cookie};
    }
    mutex_unlock(&queue->lock);
    if (!is_added)
        memory_free(callback);
    return is_added ? S_OK : E_OUTOFMEMORY;
}

static HRESULT STDMETHODCALLTYPE unregister_callback(struct info_queue *queue, DWORD cookie)
{
    size_t kept = 0;

    mutex_lock(&queue->lock);
    vector_for_each (callback, &queue->callbacks) {
        if ((*callback)->cookie == cookie)
            memory_free(*callback);
        else
            queue->callbacks.items[kept++] = *callback;
    }
    HRESULT result = kept < queue->callbacks.count ? S_OK : E_INVALIDARG;
    queue->callbacks.count = kept;
    mutex_unlock(&queue->lock);
    return result;
}

/* ID3D12InfoQueue1's vtable: the methods that it shares with ID3D11InfoQueue, and the two that it appends. */
static const struct {
    ID3D11InfoQueueVtbl common;
    __typeof__(((ID3D12InfoQueue1Vtbl *)0)->RegisterMessageCallback) RegisterMessageCallback;
    __typeof__(((ID3D12InfoQueue1Vtbl *)0)->UnregisterMessageCallback) UnregisterMessageCallback;
} vtable = {{
                COM_UNKNOWN_METHODS,
                FILTER_METHODS(Storage, storage),
                FILTER_METHODS(Retrieval, retrieval),
                .SetMessageCountLimit = queue_SetMessageCountLimit,
                .ClearStoredMessages = queue_ClearStoredMessages,
                .GetMessage = queue_GetMessage,
                .GetNumMessagesAllowedByStorageFilter = get_allowed,
                .GetNumMessagesDeniedByStorageFilter = get_denied,
                .GetNumStoredMessages = get_stored,
                .GetNumStoredMessagesAllowedByRetrievalFilter = get_retrievable,
                .GetNumMessagesDiscardedByMessageCountLimit = get_discarded,
                .GetMessageCountLimit = get_limit,
                .AddMessage = queue_AddMessage,
                .AddApplicationMessage = queue_AddApplicationMessage,
                .SetBreakOnCategory = COM_METHOD(set_break_on_category),
                .SetBreakOnSeverity = COM_METHOD(set_break_on_severity),
                .SetBreakOnID = COM_METHOD(set_break_on_identifier),
                .GetBreakOnCategory = COM_METHOD(get_break_on_category),
                .GetBreakOnSeverity = COM_METHOD(get_break_on_severity),
                .GetBreakOnID = COM_METHOD(get_break_on_identifier),
                .SetMuteDebugOutput = queue_SetMuteDebugOutput,
                .GetMuteDebugOutput = get_muted,
            },
            COM_METHOD(register_callback),
            COM_METHOD(unregister_callback)};

void info_queue_init(struct info_queue *queue, struct com_object *owner)
{
    *queue = (struct info_queue){.listener = {on_refusal}, .limit = D3D11_INFO_QUEUE_DEFAULT_MESSAGE_COUNT_LIMIT};
    com_part_init(&queue->part, owner, &vtable);
}

void info_queue_finish(struct info_queue *queue)
{
    trim_messages(queue, 0);
    while (pop_filter(&queue->storage) || pop_filter(&queue->retrieval))
        continue;
    vector_for_each (callback, &queue->callbacks)
        memory_free(*callback);
    vector_free(&queue->callbacks);
    vector_free(&queue->messages);
    vector_free(&queue->storage.filters);
    vector_free(&queue->retrieval.filters);
    for (enum attribute attribute = CATEGORY; attribute <= IDENTIFIER; attribute++)
        vector_free(&queue->breaks[attribute]);
}
