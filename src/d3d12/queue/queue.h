/* ID3D12CommandQueue. */
#pragma once

#include "d3d12/device.h"

HRESULT STDMETHODCALLTYPE d3d12_CreateCommandQueue(struct d3d12_device *device, const D3D12_COMMAND_QUEUE_DESC *desc,
                                                   REFIID id, void **out);

struct d3d12_queue;

/* Calls a function on the queue's thread once the GPU has finished all earlier operations. Later ones wait for it. */
HRESULT d3d12_queue_call(struct d3d12_queue *queue, void (*call)(void *data), void *data);
