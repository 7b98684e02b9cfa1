/*
 * The methods that are not implemented, one row each: its result, its name and its parameters. A call writes a line
 * that names the method to the log. docs/limits.md says what is missing as a whole.
 */
#pragma once

#include "d3d12/api.h"

#define D3D12_MISSING_DEVICE(X) \
    X(CREATES, device, CreateReservedResource, const D3D12_RESOURCE_DESC *desc, D3D12_RESOURCE_STATES initial_state, \
      const D3D12_CLEAR_VALUE *optimized_clear_value, REFIID id, void **out) \
    X(FAILS, device, CreateSharedHandle, ID3D12DeviceChild *object, const SECURITY_ATTRIBUTES *attributes, \
      DWORD access, LPCWSTR name, HANDLE *handle) \
    X(CREATES, device, OpenSharedHandle, HANDLE nthandle, REFIID id, void **out) \
    X(FAILS, device, OpenSharedHandleByName, LPCWSTR name, DWORD access, HANDLE *nthandle) \
    X(FAILS, device, SetStablePowerState, BOOL enable) \
    X(IGNORED, device, GetResourceTiling, ID3D12Resource *tiled_resource, UINT *num_tiles_for_entire_resource, \
      D3D12_PACKED_MIP_INFO *packed_mip_desc, D3D12_TILE_SHAPE *standard_tile_shape_for_non_packed_mips, \
      UINT *num_subresource_tilings, UINT first_subresource_tiling_to_get, \
      D3D12_SUBRESOURCE_TILING *subresource_tilings_for_non_packed_mips) \
    X(CREATES, device, CreatePipelineLibrary, const void *library_blob, SIZE_T blob_length, REFIID id, void **out) \
    X(CREATES, device, OpenExistingHeapFromAddress, const void *address, REFIID id, void **out) \
    X(CREATES, device, OpenExistingHeapFromFileMapping, HANDLE file_mapping, REFIID id, void **out) \
    X(CREATES, device, CreateProtectedResourceSession, const D3D12_PROTECTED_RESOURCE_SESSION_DESC *desc, REFIID id, \
      void **out) \
    X(CREATES, device, CreateReservedResource1, const D3D12_RESOURCE_DESC *desc, D3D12_RESOURCE_STATES initial_state, \
      const D3D12_CLEAR_VALUE *optimized_clear_value, ID3D12ProtectedResourceSession *protected_session, REFIID id, \
      void **out) \
    X(CREATES, device, CreateLifetimeTracker, ID3D12LifetimeOwner *owner, REFIID id, void **out) \
    X(FAILS, device, EnumerateMetaCommands, UINT *num_meta_commands, D3D12_META_COMMAND_DESC *descs) \
    X(FAILS, device, EnumerateMetaCommandParameters, REFGUID command_id, D3D12_META_COMMAND_PARAMETER_STAGE stage, \
      UINT *total_structure_size_in_bytes, UINT *parameter_count, D3D12_META_COMMAND_PARAMETER_DESC *parameter_descs) \
    X(CREATES, device, CreateMetaCommand, REFGUID command_id, UINT node_mask, const void *creation_parameters_data, \
      SIZE_T creation_parameters_data_size_in_bytes, REFIID id, void **out) \
    X(CREATES, device, CreateStateObject, const D3D12_STATE_OBJECT_DESC *desc, REFIID id, void **out) \
    X(IGNORED, device, GetRaytracingAccelerationStructurePrebuildInfo, \
      const D3D12_BUILD_RAYTRACING_ACCELERATION_STRUCTURE_INPUTS *desc, \
      D3D12_RAYTRACING_ACCELERATION_STRUCTURE_PREBUILD_INFO *info) \
    X(MATCHES, device, CheckDriverMatchingIdentifier, D3D12_SERIALIZED_DATA_TYPE serialized_data_type, \
      const D3D12_SERIALIZED_DATA_DRIVER_MATCHING_IDENTIFIER *identifier_to_check)

#define D3D12_MISSING_LIST(X) \
    X(IGNORED, list, SetSamplePositions, UINT samples, UINT pixels, D3D12_SAMPLE_POSITION *positions) \
    X(COMMAND, list, CopyTiles, ID3D12Resource *tiled_resource, \
      const D3D12_TILED_RESOURCE_COORDINATE *tile_region_start_coordinate, \
      const D3D12_TILE_REGION_SIZE *tile_region_size, ID3D12Resource *buffer, UINT64 buffer_start_offset_in_bytes, \
      D3D12_TILE_COPY_FLAGS flags) \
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

#define D3D12_MISSING_QUEUE(X) \
    X(IGNORED, queue, UpdateTileMappings, ID3D12Resource *resource, UINT num_resource_regions, \
      const D3D12_TILED_RESOURCE_COORDINATE *resource_region_start_coordinates, \
      const D3D12_TILE_REGION_SIZE *resource_region_sizes, ID3D12Heap *heap, UINT num_ranges, \
      const D3D12_TILE_RANGE_FLAGS *range_flags, const UINT *heap_range_start_offsets, const UINT *range_tile_counts, \
      D3D12_TILE_MAPPING_FLAGS flags) \
    X(IGNORED, queue, CopyTileMappings, ID3D12Resource *dst_resource, \
      const D3D12_TILED_RESOURCE_COORDINATE *dst_region_start_coordinate, ID3D12Resource *src_resource, \
      const D3D12_TILED_RESOURCE_COORDINATE *src_region_start_coordinate, const D3D12_TILE_REGION_SIZE *region_size, \
      D3D12_TILE_MAPPING_FLAGS flags)

#define D3D12_MISSING_RESOURCE(X) \
    X(FAILS, resource, WriteToSubresource, UINT dst_subresource, const D3D12_BOX *dst_box, const void *src_data, \
      UINT src_row_pitch, UINT src_depth_pitch) \
    X(FAILS, resource, ReadFromSubresource, void *dst_data, UINT dst_row_pitch, UINT dst_depth_pitch, \
      UINT src_subresource, const D3D12_BOX *src_box)

#define MISSING_TYPE_CREATES HRESULT
#define MISSING_TYPE_FAILS HRESULT
#define MISSING_TYPE_IGNORED void
#define MISSING_TYPE_COMMAND void
#define MISSING_TYPE_MATCHES D3D12_DRIVER_MATCHING_IDENTIFIER_STATUS

#define MISSING_FUNCTION(kind, owner, name, ...) \
    MISSING_TYPE_##kind STDMETHODCALLTYPE missing_##owner##_##name(void *self, ##__VA_ARGS__)
#define MISSING_DECLARATION(...) MISSING_FUNCTION(__VA_ARGS__);
#define MISSING_ENTRY(kind, owner, name, ...) .name = COM_METHOD(missing_##owner##_##name),

#define D3D12_MISSING(X) D3D12_MISSING_DEVICE(X) D3D12_MISSING_LIST(X) D3D12_MISSING_QUEUE(X) D3D12_MISSING_RESOURCE(X)

D3D12_MISSING(MISSING_DECLARATION)
