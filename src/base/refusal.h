/* Why a call was refused, or looks wrong. Each face keeps one table that gives every reason a name, the result that
 * Windows returns, the debug layer's message identifier (or 0) and a sentence that names the argument and the rule:
 *
 *     #define D3D11_REFUSALS(X) \
 *         X(MAP_KIND_NOT_ALLOWED, E_INVALIDARG, D3D11_MESSAGE_ID_RESOURCE_MAP_INVALIDMAPTYPE, "Map: MapType needs...")
 *
 *     enum d3d11_refusal { D3D11_REFUSALS(REFUSAL_NAME) };                          // in a header
 *     static struct refusal refusals[] = {D3D11_REFUSALS(REFUSAL_ROW)};             // beside the face's reject()
 *
 * A row whose result is a success code is a warning. Any thread may report. */
#pragma once

#include "base/util.h"

#include <stdatomic.h>

struct refusal {
    const char *name, *sentence;
    int32_t result; /* an HRESULT */
    uint32_t message_id;
    atomic_bool logged;
};

#define REFUSAL_NAME(name, result, message_id, sentence) name,
#define REFUSAL_ROW(name, result, message_id, sentence) [name] = {#name, sentence, result, message_id, false},

/* Implemented by a debug layer, to receive every refusal. */
struct refusal_listener {
    void (*on_refusal)(struct refusal_listener *listener, const struct refusal *refusal, const char *text);
};

/* Both return the refusal's result. The log gets each refusal once, or every time at the debug level; the listener,
 * which may be NULL, gets it every time. The details follow the sentence in brackets. */
int32_t refuse(struct refusal_listener *listener, struct refusal *refusal) __attribute__((cold));
int32_t refuse_with(struct refusal_listener *listener, struct refusal *refusal, const char *details, ...)
    PRINTF_LIKE(3, 4) __attribute__((cold));
