/* IDirect3D8. Its adapters are the monitors, as on Windows, and one GPU draws for all of them. */
#pragma once

#include "adapter/adapter.h"
#include "d3d8/api.h"
#include "dxgi/display/monitor.h"

enum { MAX_TEXTURE_SIZE = 8192, MAX_VOLUME_SIZE = 2048, STREAMS = 16, MAX_POINT_SIZE = 256, MAX_VERTEX_STRIDE = 2048 };

enum { MAX_PRIMITIVES = 0x555555 };

IDirect3D8 *direct3d_create(void); /* NULL: out of memory */

void direct3d_fill_caps(const struct adapter *adapter, UINT ordinal, D3DDEVTYPE type, D3DCAPS8 *caps);
D3DDISPLAYMODE direct3d_display_mode(const struct monitor *monitor);
HRESULT d3d8_result(VkResult result);
