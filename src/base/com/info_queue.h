/*
 * The debug layers' message queue. ID3D10InfoQueue, ID3D11InfoQueue and ID3D12InfoQueue have the same methods and
 * struct layouts, so one part implements all three, and ID3D12InfoQueue1: a device lists all their IIDs at the part's
 * offset. Thread-safe.
 */
#pragma once

#include "base/com.h"
#include "base/refusal.h"
#include "base/thread.h"
#include "base/containers/vector.h"

/* The values of D3D11_MESSAGE_SEVERITY. */
enum message_severity { MESSAGE_CORRUPTION, MESSAGE_ERROR, MESSAGE_WARNING, MESSAGE_INFO };

enum { MESSAGE_ATTRIBUTE_COUNT = 3 }; /* category, severity, identifier */

struct filter_stack {
    VECTOR(struct message_filter *) filters;
};

/* While zero-initialised, the queue is hidden from QueryInterface and needs no info_queue_finish(). */
struct info_queue {
    struct com_part part;
    struct refusal_listener listener; /* receives the messages of refuse() */

    struct mutex lock;
    VECTOR(struct stored_message *) messages;
    struct filter_stack storage, retrieval;
    VECTOR(uint32_t) breaks[MESSAGE_ATTRIBUTE_COUNT];
    VECTOR(struct message_callback *) callbacks;
    DWORD last_cookie;
    uint64_t limit, allowed, denied, discarded;
    bool muted;
};

void info_queue_init(struct info_queue *queue, struct com_object *owner);
void info_queue_finish(struct info_queue *queue);

/*
 * Adds a message that is not a refusal, such as a line of the live-object report. `category` and `id` are the API's
 * values.
 */
void info_queue_add(struct info_queue *queue, uint32_t category, enum message_severity severity, uint32_t id,
                    const char *text);
