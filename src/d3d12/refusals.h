/* Every reason for which Direct3D 12 refuses a call. */
#pragma once

#include "base/refusal.h"
#include "d3d12/api.h"

#define BAD(X, name, sentence) X(name, E_INVALIDARG, 0, sentence)
#define BAD_AS(X, name, id, sentence) X(name, E_INVALIDARG, D3D12_MESSAGE_ID_##id, sentence)

#define D3D12_REFUSALS(X) \
    X(OUT_OF_MEMORY, E_OUTOFMEMORY, 0, "Out of memory.") \
    BAD(X, ARGUMENT_MISSING, "A pointer that the call needs is NULL.") \
    BAD(X, NODE_NOT_FIRST, "A node mask or index names a node other than the first, which is the only one.") \
    BAD(X, LEVEL_UNKNOWN, "D3D12CreateDevice: MinimumFeatureLevel is not a feature level of 11_0 or above.") \
    X(DEVICE_WAS_REMOVED, DXGI_ERROR_DEVICE_REMOVED, 0, \
      "D3D12CreateDevice: the adapter's device has been removed; release it first.") \
    BAD(X, FEATURE_UNKNOWN, "CheckFeatureSupport: the feature is unknown, or the size is not that of its data.") \
    BAD(X, LIST_TYPE_INVALID, "The type of command list is not one that this call takes.") \
    BAD(X, FENCE_FLAGS_INVALID, "CreateFence: Flags has an unknown bit.") \
    BAD_AS(X, HEAP_PROPERTIES_INVALID, CREATEHEAP_INVALIDPROPERTIES, \
           "The heap's type, page property and pool are incompatible.") \
    BAD_AS(X, HEAP_FORBIDS_RESOURCE, CREATERESOURCEANDHEAP_INVALIDHEAPPROPERTIES, \
           "Upload and readback heaps hold only buffers, which the GPU cannot write through views.") \
    BAD_AS(X, BUFFER_DESC_INVALID, CREATERESOURCE_INVALIDDESC, \
           "A buffer has a width, one row, layer, mip and sample, no format, and the row-major layout.") \
    BAD_AS(X, TEXTURE_DESC_INVALID, CREATERESOURCE_INVALIDDIMENSIONS, \
           "The texture's size, mips, samples or layout are out of range for its dimension.") \
    BAD_AS(X, TEXTURE_FORMAT_INVALID, CREATERESOURCE_INVALIDFORMAT, \
           "The texture's format is unknown, or does not allow its size or flags.") \
    BAD_AS(X, RESOURCE_FLAGS_INVALID, CREATERESOURCE_INVALIDMISCFLAGS, \
           "The resource's flags contradict each other or its dimension.") \
    BAD_AS(X, CLEAR_VALUE_INVALID, CREATERESOURCE_INVALIDCLEARVALUE, \
           "Only a render target or depth-stencil texture takes an optimised clear value.") \
    BAD_AS(X, NOT_MAPPABLE, MAP_INVALIDRESOURCE, \
           "Map: the heap is not CPU-visible, there is no such subresource, or it asks for the address of a texture.") \
    BAD_AS( \
        X, DESCRIPTOR_HEAP_INVALID, CREATE_DESCRIPTOR_HEAP_INVALID_DESC, \
        "CreateDescriptorHeap: the type is unknown, there are no descriptors, or too many for a shader-visible heap.") \
    BAD(X, VIEW_INVALID, \
        "The view's format, dimension or range is invalid for its resource, or the resource's flags forbid it.") \
    BAD_AS(X, HANDLE_INVALID, INVALID_DESCRIPTOR_HANDLE, \
           "A descriptor handle lies in no heap of the right type, or a range runs past its heap.") \
    BAD_AS(X, SAMPLER_INVALID, CREATE_SAMPLER_INVALID, \
           "The sampler has an unknown address mode or comparison, or is non-normalised and wraps, compares or mixes " \
           "filters.") \
    BAD_AS(X, HEAP_DESC_INVALID, CREATEHEAP_INVALIDARG_RETURN, \
           "CreateHeap: the size is zero, or the alignment or a flag is not one that heaps take.") \
    BAD(X, PLACEMENT_INVALID, \
        "CreatePlacedResource: the resource is misaligned, does not fit, or is of a kind that the heap denies.") \
    BAD_AS(X, ROOT_SIGNATURE_INVALID, CREATE_ROOT_SIGNATURE_INVALID_CONFIGURATION, \
           "The root signature breaks a rule.") \
    BAD_AS(X, ROOT_SIGNATURE_MALFORMED, CREATE_ROOT_SIGNATURE_DESERIALIZE_FAILED, \
           "The data is not a DXBC container, or its root signature is truncated.") \
    X(ROOT_SIGNATURE_ABSENT, E_FAIL, D3D12_MESSAGE_ID_CREATE_ROOT_SIGNATURE_BLOB_NOT_FOUND, \
      "The container has no root signature.") \
    BAD_AS(X, SHADER_INVALID, CREATESHADER_INVALIDBYTECODE, "A shader's bytecode cannot be used.") \
    BAD(X, RESOURCE_NOT_IN_ROOT, "The root signature does not bind a register that a shader uses.") \
    BAD_AS(X, PIPELINE_STREAM_INVALID, CREATEPIPELINESTATE_INVALID_STREAM, \
           "CreatePipelineState: a subobject is unknown, repeated or truncated.") \
    BAD(X, PIPELINE_STATE_INVALID, "A part of the pipeline's description is out of range.") \
    BAD_AS(X, NO_ROOT_SIGNATURE, CREATEGRAPHICSPIPELINESTATE_MISSING_ROOT_SIGNATURE, \
           "The pipeline has no root signature, and its first shader holds none.") \
    BAD_AS( \
        X, STAGES_DO_NOT_MATCH, CREATEGRAPHICSPIPELINESTATE_SHADER_LINKAGE_SEMANTICNAME_NOT_FOUND, \
        "A shader has an input that the stage before does not write, or not in that register and those components.") \
    BAD(X, INPUT_LAYOUT_INVALID, \
        "An input element has a bad format, slot, offset or step, or the vertex shader lacks one.") \
    BAD(X, STREAM_OUTPUT_INVALID, \
        "The entries, strides or rasterised stream of the stream output do not match the shader or each other.") \
    X(TOO_MANY_STATIC_SAMPLERS, E_OUTOFMEMORY, 0, \
      "The root signatures of the device have too many different static samplers.") \
    X(CACHE_OF_OTHER_DRIVER, D3D12_ERROR_DRIVER_VERSION_MISMATCH, \
      D3D12_MESSAGE_ID_CREATEPIPELINELIBRARY_DRIVERVERSIONMISMATCH, \
      "The cached blob or pipeline library is from another driver.") \
    X(CACHE_OF_OTHER_ADAPTER, D3D12_ERROR_ADAPTER_NOT_FOUND, \
      D3D12_MESSAGE_ID_CREATEPIPELINELIBRARY_ADAPTERVERSIONMISMATCH, \
      "The cached blob or pipeline library is from another adapter.") \
    BAD_AS(X, CACHE_DAMAGED, CREATEPIPELINELIBRARY_INVALIDLIBRARYBLOB, \
           "The cached blob or pipeline library is corrupt or truncated.") \
    BAD_AS(X, CACHE_OF_OTHER_PIPELINE, LOADPIPELINE_INVALIDDESC, \
           "The description is not the one that the pipeline was cached or stored with.") \
    BAD_AS(X, PIPELINE_NAME_TAKEN, STOREPIPELINE_DUPLICATENAME, \
           "StorePipeline: the library has a pipeline of this name.") \
    BAD_AS(X, PIPELINE_NAME_UNKNOWN, LOADPIPELINE_NAMENOTFOUND, "The library has no pipeline of this name.") \
    BAD(X, LIBRARY_BUFFER_TOO_SMALL, "Serialize: the memory is NULL, or smaller than GetSerializedSize says.") \
    BAD(X, SESSION_DESC_INVALID, \
        "CreateShaderCacheSession: the identifier is zero, or the mode, a flag or the size is out of range.") \
    X(SESSION_OF_OTHER_VERSION, DXGI_ERROR_ALREADY_EXISTS, 0, \
      "CreateShaderCacheSession: the cache is open with another version.") \
    BAD_AS(X, HEAP_FLAGS_INVALID, CREATEHEAP_INVALIDMISCFLAGS, \
           "A CPU-visible heap cannot be shared or displayed, only such a heap can have write watch, and none " \
           "can be protected.") \
    BAD_AS(X, ALIGNMENT_INVALID, CREATERESOURCE_INVALIDALIGNMENT, \
           "The resource cannot have this alignment, or is too large for it.") \
    BAD(X, INITIAL_STATE_INVALID, \
        "The initial state combines a write state with another, or is not one that the resource's flags or its heap " \
        "allow. A " \
        "buffer's layout is undefined.") \
    BAD_AS(X, CAST_FORMAT_INVALID, CREATERESOURCE_INVALIDFORMAT, \
           "A castable format is unknown, has another size than the resource's, or is compressed while that is not.") \
    BAD(X, RESERVED_RESOURCE_INVALID, \
        "The device's tier of tiled resources has no such resource. A texture needs the layout " \
        "64KB_UNDEFINED_SWIZZLE, one sample and a format that supports TILED, and an array no mips smaller than " \
        "a tile.") \
    BAD(X, RESOURCE_HAS_NO_HEAP, "GetHeapProperties: the resource is a reserved one.") \
    BAD_AS(X, TILE_MAPPING_INVALID, UPDATETILEMAPPINGS_INVALID_PARAMETER, \
           "The resource is not a reserved one, or a region or a range lies outside its resource or heap.") \
    BAD(X, TILE_COPY_INVALID, \
        "CopyTiles: the region is not one of standard tiles of a reserved resource, or the buffer is too small.") \
    BAD_AS(X, TEXTURE_NOT_CPU_ACCESSIBLE, WRITETOSUBRESOURCE_INVALIDRESOURCE, \
           "Only the subresources of a texture with one sample, in a CPU-visible heap, can be written and " \
           "read.") \
    BAD_AS(X, TEXEL_BOX_INVALID, WRITETOSUBRESOURCE_INVALIDBOX, \
           "The box lies outside the subresource, or cuts through blocks.") \
    BAD(X, NOT_SHAREABLE, \
        "CreateSharedHandle: the object is not a heap, committed resource or fence that was created as shared.") \
    BAD(X, SHARED_HANDLE_INVALID, \
        "The handle or name is not that of an object which this process shares on this adapter.") \
    BAD(X, PAGES_INVALID, \
        "The address is not the start of enough writable pages, or the handle is not a writable file mapping.") \
    BAD(X, PAGES_NOT_IMPORTED, \
        "The Vulkan driver cannot use these pages of the process; that needs VK_EXT_external_memory_host.") \
    BAD(X, META_COMMAND_UNKNOWN, "The device has no meta commands.") \
    BAD(X, DEBUG_PARAMETER_UNKNOWN, "The only debug parameter of the device is its feature flags.") \
    X(CREATED_AFTER_REMOVAL, DXGI_ERROR_DEVICE_REMOVED, 0, \
      "Nothing can be created on a device that has been removed.") \
    X(LAYER_ENABLED_LATE, DXGI_ERROR_DEVICE_RESET, 0, \
      "EnableDebugLayer removes the devices that were created before it.") \
    BAD(X, COMMAND_SIGNATURE_INVALID, "The command signature breaks a rule.") \
    BAD(X, QUERY_INVALID, "The query heap is missing or empty, or the type or index is invalid for it.") \
    BAD(X, QUERY_NOT_ENDED, "Close: a query has begun and not ended.") \
    BAD(X, SLOT_INVALID, "The slots lie beyond the last, or their array is NULL.") \
    BAD(X, RANGE_INVALID, "A buffer is missing, or the range in it is misaligned or runs past its end.") \
    BAD(X, HEAP_NOT_VISIBLE, "SetDescriptorHeaps: a heap is not shader-visible.") \
    BAD(X, ROOT_ARGUMENT_INVALID, "No root signature is set, or the argument does not match its parameter.") \
    BAD(X, BUNDLE_INVALID, "ExecuteBundle: the list is not a bundle, is open, or failed to close.") \
    X(WORK_DROPPED, S_OK, 0, \
      "A draw or dispatch is dropped, since no pipeline of its kind with a matching root signature is set.") \
    X(ALLOCATOR_IN_USE, E_FAIL, 0, "ID3D12CommandAllocator::Reset: a list is recording into it.") \
    BAD(X, ALLOCATOR_UNSUITABLE, "The allocator is NULL, of another type than the list, or in use by another list.") \
    X(LIST_IS_OPEN, E_FAIL, 0, "The command list must be closed for this call.") \
    X(LIST_IS_CLOSED, E_FAIL, 0, "The command list must be open for this call.") \
    BAD(X, COMMAND_NOT_FOR_TYPE, "This type of command list does not take the command.") \
    X(COMMAND_NOT_FOR_PASS, E_FAIL, 0, \
      "A render pass cannot hold clears, copies, resolves or a change of render targets.") \
    X(PASS_NOT_ENDED, E_FAIL, 0, "Close: a render pass has begun and not ended.") \
    BAD(X, PASS_INVALID, \
        "BeginRenderPass: an access is unknown, an array is NULL, or there are too many render targets.") \
    BAD(X, PASS_SEQUENCE_INVALID, \
        "Render passes cannot nest, and a suspended render pass must be resumed next, with the same render targets.") \
    BAD(X, BARRIER_INVALID, \
        "ResourceBarrier: the type or flags are unknown, the resource is NULL, or a write state is combined with " \
        "another.") \
    BAD(X, ENHANCED_BARRIER_INVALID, \
        "Barrier: a type is unknown, a resource is NULL or of the wrong kind, or a discard has a defined layout or " \
        "a range outside its texture.") \
    BAD(X, WRITE_INVALID, "WriteBufferImmediate: the parameters are NULL, or a mode is unknown.") \
    BAD(X, RESOLVE_INVALID, \
        "A resolve goes from several samples to one, within both textures, in a typed format of their family that " \
        "its mode allows.") \
    BAD(X, EVENT_INVALID, "The event's handle is not one of this process.") \
    BAD(X, FENCES_INVALID, \
        "SetEventOnMultipleFenceCompletion: a fence or its value is missing, or a flag is unknown.") \
    BAD(X, QUEUE_DESC_INVALID, "CreateCommandQueue: the priority or a flag is unknown.") \
    BAD(X, COPY_INVALID, "The copy's source and destination do not match, or a range lies outside its resource.") \
    X(LIST_NOT_EXECUTABLE, DXGI_ERROR_INVALID_CALL, 0, \
      "ExecuteCommandLists: a list is open, failed to close, is of another type than the queue, or has lost its " \
      "commands to a reset of its allocator.")

enum d3d12_refusal { D3D12_REFUSALS(REFUSAL_NAME) };

extern struct refusal d3d12_refusals[];
