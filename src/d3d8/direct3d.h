/* IDirect3D8. Its adapters are the monitors, as on Windows, and one GPU draws for all of them. */
#pragma once

#include "adapter/adapter.h"
#include "d3d8/api.h"
#include "dxgi/display/monitor.h"

enum { LARGEST_TEXTURE = 8192, LARGEST_VOLUME = 2048, STREAMS = 16, LARGEST_POINT = 256, LARGEST_STRIDE = 2048 };

enum { MOST_PRIMITIVES = 0x555555 };

IDirect3D8 *direct3d_create(void); /* NULL: out of memory */

void direct3d_fill_caps(const struct adapter *adapter, UINT ordinal, D3DDEVTYPE type, D3DCAPS8 *caps);
D3DDISPLAYMODE direct3d_display_mode(const struct monitor *monitor);
HRESULT d3d8_result(VkResult result);
