/* The entry points of Direct3D 12. src/shim/d3d12.c forwards to them. */
#pragma once

#include "base/module.h"
#include "dxgi/api.h"

#include <directx/d3d12.h>

ENTRY_POINT HRESULT WINAPI triptych_D3D12CreateDevice(IUnknown *adapter, D3D_FEATURE_LEVEL minimum_level, REFIID id,
                                                      void **device);
ENTRY_POINT HRESULT WINAPI triptych_D3D12GetDebugInterface(REFIID id, void **debug);
ENTRY_POINT HRESULT WINAPI triptych_D3D12CreateRootSignatureDeserializer(const void *data, SIZE_T size, REFIID id,
                                                                         void **deserializer);
ENTRY_POINT HRESULT WINAPI triptych_D3D12CreateVersionedRootSignatureDeserializer(const void *data, SIZE_T size,
                                                                                  REFIID id, void **deserializer);
ENTRY_POINT HRESULT WINAPI triptych_D3D12EnableExperimentalFeatures(UINT count, const IID *ids, void *configurations,
                                                                    UINT *configuration_sizes);
ENTRY_POINT HRESULT WINAPI triptych_D3D12GetInterface(REFCLSID class_id, REFIID id, void **out);
ENTRY_POINT HRESULT WINAPI triptych_D3D12SerializeRootSignature(const D3D12_ROOT_SIGNATURE_DESC *desc,
                                                                D3D_ROOT_SIGNATURE_VERSION version, ID3DBlob **blob,
                                                                ID3DBlob **errors);
ENTRY_POINT HRESULT WINAPI triptych_D3D12SerializeVersionedRootSignature(
    const D3D12_VERSIONED_ROOT_SIGNATURE_DESC *desc, ID3DBlob **blob, ID3DBlob **errors);
