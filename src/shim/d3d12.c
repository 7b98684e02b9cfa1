/* d3d12.dll */
#include "d3d12/entry_points.h"
#include "shim/shim.h"

HRESULT WINAPI D3D12CreateDevice(IUnknown *adapter, D3D_FEATURE_LEVEL minimum_level, REFIID id, void **device)
{
    return FORWARD(D3D12CreateDevice, DXGI_ERROR_UNSUPPORTED, adapter, minimum_level, id, device);
}

HRESULT WINAPI D3D12GetDebugInterface(REFIID id, void **debug)
{
    return FORWARD(D3D12GetDebugInterface, DXGI_ERROR_SDK_COMPONENT_MISSING, id, debug);
}

HRESULT WINAPI D3D12CreateRootSignatureDeserializer(const void *data, SIZE_T size, REFIID id, void **deserializer)
{
    return FORWARD(D3D12CreateRootSignatureDeserializer, E_FAIL, data, size, id, deserializer);
}

HRESULT WINAPI D3D12CreateVersionedRootSignatureDeserializer(const void *data, SIZE_T size, REFIID id,
                                                             void **deserializer)
{
    return FORWARD(D3D12CreateVersionedRootSignatureDeserializer, E_FAIL, data, size, id, deserializer);
}

HRESULT WINAPI D3D12EnableExperimentalFeatures(UINT count, const IID *ids, void *configurations,
                                               UINT *configuration_sizes)
{
    return FORWARD(D3D12EnableExperimentalFeatures, E_NOINTERFACE, count, ids, configurations, configuration_sizes);
}

HRESULT WINAPI D3D12GetInterface(REFCLSID class_id, REFIID id, void **out)
{
    return FORWARD(D3D12GetInterface, E_NOINTERFACE, class_id, id, out);
}

HRESULT WINAPI D3D12SerializeRootSignature(const D3D12_ROOT_SIGNATURE_DESC *desc, D3D_ROOT_SIGNATURE_VERSION version,
                                           ID3DBlob **blob, ID3DBlob **errors)
{
    return FORWARD(D3D12SerializeRootSignature, E_FAIL, desc, version, blob, errors);
}

HRESULT WINAPI D3D12SerializeVersionedRootSignature(const D3D12_VERSIONED_ROOT_SIGNATURE_DESC *desc, ID3DBlob **blob,
                                                    ID3DBlob **errors)
{
    return FORWARD(D3D12SerializeVersionedRootSignature, E_FAIL, desc, blob, errors);
}
