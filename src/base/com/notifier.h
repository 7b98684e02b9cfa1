/* ID3DDestructionNotifier, which every object has. It costs nothing until it is asked for. Any thread may call. */
#pragma once

#include "base/com.h"

#include <directx/d3dcommon.h>

/* Takes no reference. NULL when memory has run out. */
ID3DDestructionNotifier *com_notifier_of(struct com_object *object);
/* For our own use: the same as registering a callback, with no number to take it back by. False: out of memory. */
bool com_on_destruction(struct com_object *object, PFN_DESTRUCTION_CALLBACK function, void *data);
