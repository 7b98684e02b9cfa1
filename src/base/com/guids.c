/* Defines the GUIDs that the headers of DXGI and Direct3D 10 to 12 declare. */
#include <windows.h>
#include <unknwn.h>

#include <initguid.h>

#include <directx/d3d12.h>
#include <directx/d3d12sdklayers.h>

#include <d3d10_1.h>
#include <d3d11_4.h>
#include <d3d11sdklayers.h>
#include <dxgi1_6.h>
#include <dxgidebug.h>
