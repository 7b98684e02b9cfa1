/* Microsoft's declarations for Direct3D 12, and what all of its objects share. */
#pragma once

#include "dxgi/api.h"

#include <directx/d3d12.h>
#include <directx/d3d12sdklayers.h>

#define D3D12_OBJECT_METHODS COM_UNKNOWN_METHODS, COM_PRIVATE_DATA_METHODS, .SetName = COM_METHOD(com_set_name)
#define D3D12_CHILD_METHODS D3D12_OBJECT_METHODS, .GetDevice = COM_METHOD(com_query_parent)

#define D3D12_CHILD_INTERFACES(...) COM_INTERFACES(__VA_ARGS__, {&IID_ID3D12Object, 0}, {&IID_ID3D12DeviceChild, 0})
#define D3D12_PAGEABLE_INTERFACES(...) D3D12_CHILD_INTERFACES(__VA_ARGS__, {&IID_ID3D12Pageable, 0})
