/* d3d12core.dll */
#include "d3d12/entry_points.h"
#include "shim/shim.h"

const UINT D3D12SDKVersion = D3D12_SDK_VERSION;

/* See module_relocate_vtable(). */
void *triptych_vtable_storage[VTABLE_STORAGE_SIZE / sizeof(void *)];

HRESULT WINAPI D3D12GetInterface(REFCLSID class_id, REFIID id, void **out)
{
    return FORWARD(D3D12GetInterface, E_NOINTERFACE, class_id, id, out);
}
