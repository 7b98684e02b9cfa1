/*
 * The methods that are not implemented, one row each: its result, its name and its parameters. A call writes a line
 * that names the method to the log. docs/limits.md says what is missing as a whole.
 */
#pragma once

#include "d3d12/api.h"

#define D3D12_MISSING_DEVICE(X) \
    X(CREATES, device, CreateGraphicsPipelineState, const D3D12_GRAPHICS_PIPELINE_STATE_DESC *desc, REFIID id, \
      void **out) \
    X(CREATES, device, CreateComputePipelineState, const D3D12_COMPUTE_PIPELINE_STATE_DESC *desc, REFIID id, \
      void **out) \
    X(CREATES, device, CreateRootSignature, UINT node_mask, const void *blob_with_root_signature, \
      SIZE_T blob_length_in_bytes, REFIID id, void **out) \
    X(IGNORED, device, CreateConstantBufferView, const D3D12_CONSTANT_BUFFER_VIEW_DESC *desc, \
      D3D12_CPU_DESCRIPTOR_HANDLE dest_descriptor) \
    X(IGNORED, device, CreateShaderResourceView, ID3D12Resource *resource, \
      const D3D12_SHADER_RESOURCE_VIEW_DESC *desc, D3D12_CPU_DESCRIPTOR_HANDLE dest_descriptor) \
    X(IGNORED, device, CreateUnorderedAccessView, ID3D12Resource *resource, ID3D12Resource *counter_resource, \
      const D3D12_UNORDERED_ACCESS_VIEW_DESC *desc, D3D12_CPU_DESCRIPTOR_HANDLE dest_descriptor) \
    X(IGNORED, device, CreateSampler, const D3D12_SAMPLER_DESC *desc, D3D12_CPU_DESCRIPTOR_HANDLE dest_descriptor) \
    X(SIZES, device, GetResourceAllocationInfo, D3D12_RESOURCE_ALLOCATION_INFO *out, UINT visible_mask, \
      UINT num_resource_descs, const D3D12_RESOURCE_DESC *resource_descs) \
    X(CREATES, device, CreateHeap, const D3D12_HEAP_DESC *desc, REFIID id, void **out) \
    X(CREATES, device, CreatePlacedResource, ID3D12Heap *heap, UINT64 heap_offset, const D3D12_RESOURCE_DESC *desc, \
      D3D12_RESOURCE_STATES initial_state, const D3D12_CLEAR_VALUE *optimized_clear_value, REFIID id, void **out) \
    X(CREATES, device, CreateReservedResource, const D3D12_RESOURCE_DESC *desc, D3D12_RESOURCE_STATES initial_state, \
      const D3D12_CLEAR_VALUE *optimized_clear_value, REFIID id, void **out) \
    X(FAILS, device, CreateSharedHandle, ID3D12DeviceChild *object, const SECURITY_ATTRIBUTES *attributes, \
      DWORD access, LPCWSTR name, HANDLE *handle) \
    X(CREATES, device, OpenSharedHandle, HANDLE nthandle, REFIID id, void **out) \
    X(FAILS, device, OpenSharedHandleByName, LPCWSTR name, DWORD access, HANDLE *nthandle) \
    X(CREATES, device, CreateQueryHeap, const D3D12_QUERY_HEAP_DESC *desc, REFIID id, void **out) \
    X(FAILS, device, SetStablePowerState, BOOL enable) \
    X(CREATES, device, CreateCommandSignature, const D3D12_COMMAND_SIGNATURE_DESC *desc, \
      ID3D12RootSignature *root_signature, REFIID id, void **out) \
    X(IGNORED, device, GetResourceTiling, ID3D12Resource *tiled_resource, UINT *num_tiles_for_entire_resource, \
      D3D12_PACKED_MIP_INFO *packed_mip_desc, D3D12_TILE_SHAPE *standard_tile_shape_for_non_packed_mips, \
      UINT *num_subresource_tilings, UINT first_subresource_tiling_to_get, \
      D3D12_SUBRESOURCE_TILING *subresource_tilings_for_non_packed_mips) \
    X(CREATES, device, CreatePipelineLibrary, const void *library_blob, SIZE_T blob_length, REFIID id, void **out) \
    X(FAILS, device, SetEventOnMultipleFenceCompletion, ID3D12Fence *const *fences, const UINT64 *fence_values, \
      UINT num_fences, D3D12_MULTIPLE_FENCE_WAIT_FLAGS flags, HANDLE event) \
    X(CREATES, device, CreatePipelineState, const D3D12_PIPELINE_STATE_STREAM_DESC *desc, REFIID id, void **out) \
    X(CREATES, device, OpenExistingHeapFromAddress, const void *address, REFIID id, void **out) \
    X(CREATES, device, OpenExistingHeapFromFileMapping, HANDLE file_mapping, REFIID id, void **out) \
    X(CREATES, device, CreateProtectedResourceSession, const D3D12_PROTECTED_RESOURCE_SESSION_DESC *desc, REFIID id, \
      void **out) \
    X(CREATES, device, CreateHeap1, const D3D12_HEAP_DESC *desc, ID3D12ProtectedResourceSession *protected_session, \
      REFIID id, void **out) \
    X(CREATES, device, CreateReservedResource1, const D3D12_RESOURCE_DESC *desc, D3D12_RESOURCE_STATES initial_state, \
      const D3D12_CLEAR_VALUE *optimized_clear_value, ID3D12ProtectedResourceSession *protected_session, REFIID id, \
      void **out) \
    X(SIZES, device, GetResourceAllocationInfo1, D3D12_RESOURCE_ALLOCATION_INFO *out, UINT visible_mask, \
      UINT num_resource_descs, const D3D12_RESOURCE_DESC *resource_descs, \
      D3D12_RESOURCE_ALLOCATION_INFO1 *resource_allocation_info1) \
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
    X(COMMAND, list, DrawInstanced, UINT vertex_count_per_instance, UINT instance_count, UINT start_vertex_location, \
      UINT start_instance_location) \
    X(COMMAND, list, DrawIndexedInstanced, UINT index_count_per_instance, UINT instance_count, \
      UINT start_index_location, INT base_vertex_location, UINT start_instance_location) \
    X(COMMAND, list, Dispatch, UINT thread_group_count_x, UINT thread_group_count_y, UINT thread_group_count_z) \
    X(COMMAND, list, CopyTiles, ID3D12Resource *tiled_resource, \
      const D3D12_TILED_RESOURCE_COORDINATE *tile_region_start_coordinate, \
      const D3D12_TILE_REGION_SIZE *tile_region_size, ID3D12Resource *buffer, UINT64 buffer_start_offset_in_bytes, \
      D3D12_TILE_COPY_FLAGS flags) \
    X(COMMAND, list, IASetPrimitiveTopology, D3D12_PRIMITIVE_TOPOLOGY primitive_topology) \
    X(COMMAND, list, RSSetViewports, UINT num_viewports, const D3D12_VIEWPORT *viewports) \
    X(COMMAND, list, RSSetScissorRects, UINT num_rects, const D3D12_RECT *rects) \
    X(COMMAND, list, OMSetBlendFactor, const FLOAT blend_factor[4]) \
    X(COMMAND, list, OMSetStencilRef, UINT stencil_ref) \
    X(COMMAND, list, SetPipelineState, ID3D12PipelineState *pipeline_state) \
    X(COMMAND, list, ExecuteBundle, ID3D12GraphicsCommandList *command_list) \
    X(COMMAND, list, SetDescriptorHeaps, UINT num_descriptor_heaps, ID3D12DescriptorHeap *const *descriptor_heaps) \
    X(COMMAND, list, SetComputeRootSignature, ID3D12RootSignature *root_signature) \
    X(COMMAND, list, SetGraphicsRootSignature, ID3D12RootSignature *root_signature) \
    X(COMMAND, list, SetComputeRootDescriptorTable, UINT root_parameter_index, \
      D3D12_GPU_DESCRIPTOR_HANDLE base_descriptor) \
    X(COMMAND, list, SetGraphicsRootDescriptorTable, UINT root_parameter_index, \
      D3D12_GPU_DESCRIPTOR_HANDLE base_descriptor) \
    X(COMMAND, list, SetComputeRoot32BitConstant, UINT root_parameter_index, UINT src_data, \
      UINT dest_offset_in32_bit_values) \
    X(COMMAND, list, SetGraphicsRoot32BitConstant, UINT root_parameter_index, UINT src_data, \
      UINT dest_offset_in32_bit_values) \
    X(COMMAND, list, SetComputeRoot32BitConstants, UINT root_parameter_index, UINT num32_bit_values_to_set, \
      const void *src_data, UINT dest_offset_in32_bit_values) \
    X(COMMAND, list, SetGraphicsRoot32BitConstants, UINT root_parameter_index, UINT num32_bit_values_to_set, \
      const void *src_data, UINT dest_offset_in32_bit_values) \
    X(COMMAND, list, SetComputeRootConstantBufferView, UINT root_parameter_index, \
      D3D12_GPU_VIRTUAL_ADDRESS buffer_location) \
    X(COMMAND, list, SetGraphicsRootConstantBufferView, UINT root_parameter_index, \
      D3D12_GPU_VIRTUAL_ADDRESS buffer_location) \
    X(COMMAND, list, SetComputeRootShaderResourceView, UINT root_parameter_index, \
      D3D12_GPU_VIRTUAL_ADDRESS buffer_location) \
    X(COMMAND, list, SetGraphicsRootShaderResourceView, UINT root_parameter_index, \
      D3D12_GPU_VIRTUAL_ADDRESS buffer_location) \
    X(COMMAND, list, SetComputeRootUnorderedAccessView, UINT root_parameter_index, \
      D3D12_GPU_VIRTUAL_ADDRESS buffer_location) \
    X(COMMAND, list, SetGraphicsRootUnorderedAccessView, UINT root_parameter_index, \
      D3D12_GPU_VIRTUAL_ADDRESS buffer_location) \
    X(COMMAND, list, IASetIndexBuffer, const D3D12_INDEX_BUFFER_VIEW *view) \
    X(COMMAND, list, IASetVertexBuffers, UINT start_slot, UINT num_views, const D3D12_VERTEX_BUFFER_VIEW *views) \
    X(COMMAND, list, SOSetTargets, UINT start_slot, UINT num_views, const D3D12_STREAM_OUTPUT_BUFFER_VIEW *views) \
    X(COMMAND, list, OMSetRenderTargets, UINT num_render_target_descriptors, \
      const D3D12_CPU_DESCRIPTOR_HANDLE *render_target_descriptors, BOOL rts_single_handle_to_descriptor_range, \
      const D3D12_CPU_DESCRIPTOR_HANDLE *depth_stencil_descriptor) \
    X(COMMAND, list, ClearUnorderedAccessViewUint, D3D12_GPU_DESCRIPTOR_HANDLE view_gpuhandle_in_current_heap, \
      D3D12_CPU_DESCRIPTOR_HANDLE view_cpuhandle, ID3D12Resource *resource, const UINT values[4], UINT num_rects, \
      const D3D12_RECT *rects) \
    X(COMMAND, list, ClearUnorderedAccessViewFloat, D3D12_GPU_DESCRIPTOR_HANDLE view_gpuhandle_in_current_heap, \
      D3D12_CPU_DESCRIPTOR_HANDLE view_cpuhandle, ID3D12Resource *resource, const FLOAT values[4], UINT num_rects, \
      const D3D12_RECT *rects) \
    X(COMMAND, list, BeginQuery, ID3D12QueryHeap *query_heap, D3D12_QUERY_TYPE type, UINT index) \
    X(COMMAND, list, EndQuery, ID3D12QueryHeap *query_heap, D3D12_QUERY_TYPE type, UINT index) \
    X(COMMAND, list, ResolveQueryData, ID3D12QueryHeap *query_heap, D3D12_QUERY_TYPE type, UINT start_index, \
      UINT num_queries, ID3D12Resource *destination_buffer, UINT64 aligned_destination_buffer_offset) \
    X(COMMAND, list, SetPredication, ID3D12Resource *buffer, UINT64 aligned_buffer_offset, \
      D3D12_PREDICATION_OP operation) \
    X(IGNORED, list, SetMarker, UINT metadata, const void *data, UINT size) \
    X(IGNORED, list, BeginEvent, UINT metadata, const void *data, UINT size) \
    X(IGNORED, list, EndEvent) \
    X(COMMAND, list, ExecuteIndirect, ID3D12CommandSignature *command_signature, UINT max_command_count, \
      ID3D12Resource *argument_buffer, UINT64 argument_buffer_offset, ID3D12Resource *count_buffer, \
      UINT64 count_buffer_offset)

#define D3D12_MISSING_QUEUE(X) \
    X(IGNORED, queue, UpdateTileMappings, ID3D12Resource *resource, UINT num_resource_regions, \
      const D3D12_TILED_RESOURCE_COORDINATE *resource_region_start_coordinates, \
      const D3D12_TILE_REGION_SIZE *resource_region_sizes, ID3D12Heap *heap, UINT num_ranges, \
      const D3D12_TILE_RANGE_FLAGS *range_flags, const UINT *heap_range_start_offsets, const UINT *range_tile_counts, \
      D3D12_TILE_MAPPING_FLAGS flags) \
    X(IGNORED, queue, CopyTileMappings, ID3D12Resource *dst_resource, \
      const D3D12_TILED_RESOURCE_COORDINATE *dst_region_start_coordinate, ID3D12Resource *src_resource, \
      const D3D12_TILED_RESOURCE_COORDINATE *src_region_start_coordinate, const D3D12_TILE_REGION_SIZE *region_size, \
      D3D12_TILE_MAPPING_FLAGS flags) \
    X(IGNORED, queue, SetMarker, UINT metadata, const void *data, UINT size) \
    X(IGNORED, queue, BeginEvent, UINT metadata, const void *data, UINT size) \
    X(IGNORED, queue, EndEvent) \
    X(FAILS, queue, GetClockCalibration, UINT64 *gpu_timestamp, UINT64 *cpu_timestamp)

#define D3D12_MISSING_RESOURCE(X) \
    X(FAILS, resource, WriteToSubresource, UINT dst_subresource, const D3D12_BOX *dst_box, const void *src_data, \
      UINT src_row_pitch, UINT src_depth_pitch) \
    X(FAILS, resource, ReadFromSubresource, void *dst_data, UINT dst_row_pitch, UINT dst_depth_pitch, \
      UINT src_subresource, const D3D12_BOX *src_box)

#define MISSING_TYPE_CREATES HRESULT
#define MISSING_TYPE_FAILS HRESULT
#define MISSING_TYPE_IGNORED void
#define MISSING_TYPE_COMMAND void
#define MISSING_TYPE_SIZES D3D12_RESOURCE_ALLOCATION_INFO *
#define MISSING_TYPE_MATCHES D3D12_DRIVER_MATCHING_IDENTIFIER_STATUS

#define MISSING_FUNCTION(kind, owner, name, ...) \
    MISSING_TYPE_##kind STDMETHODCALLTYPE missing_##owner##_##name(void *self, ##__VA_ARGS__)
#define MISSING_DECLARATION(...) MISSING_FUNCTION(__VA_ARGS__);
#define MISSING_ENTRY(kind, owner, name, ...) .name = COM_METHOD(missing_##owner##_##name),

#define D3D12_MISSING(X) D3D12_MISSING_DEVICE(X) D3D12_MISSING_LIST(X) D3D12_MISSING_QUEUE(X) D3D12_MISSING_RESOURCE(X)

D3D12_MISSING(MISSING_DECLARATION)
