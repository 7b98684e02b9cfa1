/* Microsoft's declarations for Direct3D 11, in the order that MinGW and DirectX-Headers need to agree. */
#pragma once

#include "dxgi/api.h"
#include "gpu/format.h"

#include <d3d11_4.h>
#include <d3d11sdklayers.h>
