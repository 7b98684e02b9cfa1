/* ID3DDestructionNotifier, which every object supports. It is allocated on the first query. Thread-safe. */
#pragma once

#include "base/com.h"

#include <directx/d3dcommon.h>

/* Adds no reference. Returns NULL when out of memory. */
ID3DDestructionNotifier *com_notifier_of(struct com_object *object);
/* Registers a destruction callback for internal use, which cannot be unregistered. Returns false when out of memory. */
bool com_on_destruction(struct com_object *object, PFN_DESTRUCTION_CALLBACK function, void *data);
