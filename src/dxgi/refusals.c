#include "dxgi/refusals.h"

#include "dxgi/adapter.h"

struct refusal dxgi_refusals[] = {DXGI_REFUSALS(REFUSAL_ROW)};

HRESULT dxgi_result(VkResult result)
{
    switch (result) {
    case VK_SUCCESS:
        return S_OK;
    case VK_NOT_READY:
        return DXGI_ERROR_WAS_STILL_DRAWING;
    case VK_ERROR_OUT_OF_HOST_MEMORY:
    case VK_ERROR_OUT_OF_DEVICE_MEMORY:
    case VK_ERROR_OUT_OF_POOL_MEMORY:
    case VK_ERROR_MEMORY_MAP_FAILED:
    case VK_ERROR_TOO_MANY_OBJECTS:
        return E_OUTOFMEMORY;
    case VK_ERROR_DEVICE_LOST:
        return DXGI_ERROR_DEVICE_REMOVED;
    case VK_ERROR_FORMAT_NOT_SUPPORTED:
        return E_INVALIDARG;
    case VK_ERROR_EXTENSION_NOT_PRESENT:
    case VK_ERROR_FEATURE_NOT_PRESENT:
    case VK_ERROR_INCOMPATIBLE_DRIVER:
        return DXGI_ERROR_UNSUPPORTED;
    default:
        return E_FAIL;
    }
}
