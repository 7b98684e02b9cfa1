/* ID3D12CommandQueue. */
#pragma once

#include "d3d12/device.h"

HRESULT STDMETHODCALLTYPE d3d12_CreateCommandQueue(struct d3d12_device *device, const D3D12_COMMAND_QUEUE_DESC *desc,
                                                   REFIID id, void **out);
