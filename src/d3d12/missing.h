/*
 * The unimplemented methods, one row each: the stub's behaviour, its interface, its name and its parameters. A stub
 * logs its name once. docs/limits.md describes the missing features.
 */
#pragma once

#include "d3d12/api.h"

#define D3D12_MISSING_DEVICE(X) \
    X(FAILS, device, SetStablePowerState, BOOL enable) \
    X(FAILS, device, ShaderCacheControl, UINT kinds, UINT control) \
    X(CREATES, device, CreateProtectedResourceSession, const void *desc, REFIID id, void **out) \
    X(CREATES, device, CreateProtectedResourceSession1, const void *desc, REFIID id, void **out) \
    X(CREATES, device, CreateLifetimeTracker, void *owner, REFIID id, void **out) \
    X(CREATES, device, CreateStateObject, const void *desc, REFIID id, void **out) \
    X(CREATES, device, AddToStateObject, const void *addition, void *original, REFIID id, void **out) \
    X(CREATES, device, CreateRootSignatureFromSubobjectInLibrary, UINT nodes, const void *library, SIZE_T size, \
      const WCHAR *name, REFIID id, void **out) \
    X(IGNORED, device, GetRaytracingAccelerationStructurePrebuildInfo, const void *desc, void *info) \
    X(IGNORED, device, CreateSamplerFeedbackUnorderedAccessView, void *target, void *feedback, \
      D3D12_CPU_DESCRIPTOR_HANDLE to) \
    X(MATCHES, device, CheckDriverMatchingIdentifier, UINT type, const void *identifier)

#define D3D12_MISSING_LIST(X) \
    X(IGNORED, list, SetSamplePositions, UINT samples, UINT pixels, D3D12_SAMPLE_POSITION *positions) \
    X(IGNORED, list, SetProtectedResourceSession, void *session) \
    X(COMMAND, list, InitializeMetaCommand, void *command, const void *parameters, SIZE_T size) \
    X(COMMAND, list, ExecuteMetaCommand, void *command, const void *parameters, SIZE_T size) \
    X(COMMAND, list, BuildRaytracingAccelerationStructure, const void *desc, UINT count, const void *reports) \
    X(COMMAND, list, EmitRaytracingAccelerationStructurePostbuildInfo, const void *desc, UINT count, \
      const void *sources) \
    X(COMMAND, list, CopyRaytracingAccelerationStructure, UINT64 to, UINT64 from, UINT mode) \
    X(COMMAND, list, SetPipelineState1, void *state) \
    X(COMMAND, list, DispatchRays, const void *desc) \
    X(IGNORED, list, RSSetShadingRate, UINT rate, const void *combiners) \
    X(IGNORED, list, RSSetShadingRateImage, void *image) \
    X(COMMAND, list, DispatchMesh, UINT x, UINT y, UINT z)

#define MISSING_TYPE_CREATES HRESULT
#define MISSING_TYPE_FAILS HRESULT
#define MISSING_TYPE_IGNORED void
#define MISSING_TYPE_COMMAND void
#define MISSING_TYPE_MATCHES D3D12_DRIVER_MATCHING_IDENTIFIER_STATUS

#define MISSING_FUNCTION(kind, owner, name, ...) \
    MISSING_TYPE_##kind STDMETHODCALLTYPE missing_##owner##_##name(void *self, ##__VA_ARGS__)
#define MISSING_DECLARATION(...) MISSING_FUNCTION(__VA_ARGS__);
#define MISSING_ENTRY(kind, owner, name, ...) .name = COM_METHOD(missing_##owner##_##name),

#define D3D12_MISSING(X) D3D12_MISSING_DEVICE(X) D3D12_MISSING_LIST(X)

D3D12_MISSING(MISSING_DECLARATION)
