/* Every reason for which Direct3D 12 refuses a call. */
#pragma once

#include "base/refusal.h"
#include "d3d12/api.h"

#define BAD(X, name, sentence) X(name, E_INVALIDARG, 0, sentence)

#define D3D12_REFUSALS(X) \
    X(OUT_OF_MEMORY, E_OUTOFMEMORY, 0, "Memory has run out.") \
    BAD(X, ARGUMENT_MISSING, "A pointer that the call needs is NULL.") \
    BAD(X, NODE_NOT_FIRST, "A node mask or index names a node other than the first, which is the only one.") \
    BAD(X, LEVEL_UNKNOWN, "D3D12CreateDevice: MinimumFeatureLevel is no feature level from 11_0 on.") \
    X(DEVICE_WAS_REMOVED, DXGI_ERROR_DEVICE_REMOVED, 0, \
      "D3D12CreateDevice: the adapter's device has been removed; release it first.") \
    BAD(X, FEATURE_UNKNOWN, "CheckFeatureSupport: the feature is unknown, or the size is not that of its data.") \
    BAD(X, LIST_TYPE_INVALID, "The type of command list is not one that this call takes.") \
    BAD(X, FENCE_FLAGS_INVALID, "CreateFence: Flags has an unknown bit.") \
    BAD(X, HEAP_PROPERTIES_INVALID, "The heap's type, page property and pool do not go together.") \
    BAD(X, HEAP_FORBIDS_RESOURCE, \
        "Upload and readback heaps hold only buffers, which the GPU cannot write through views.") \
    BAD(X, BUFFER_DESC_INVALID, \
        "A buffer has a width, one row, layer, mip and sample, no format, and the row-major layout.") \
    BAD(X, TEXTURE_DESC_INVALID, "The texture's size, mips, samples or layout are out of range for its dimension.") \
    BAD(X, TEXTURE_FORMAT_INVALID, "The texture's format is unknown, or does not allow its size or flags.") \
    BAD(X, RESOURCE_FLAGS_INVALID, "The resource's flags contradict each other or its dimension.") \
    BAD(X, CLEAR_VALUE_INVALID, "Only a texture that can be a target takes an optimised clear value.") \
    BAD(X, NOT_MAPPABLE, "Only a buffer in a heap that the CPU can reach can be mapped, as subresource 0.") \
    BAD(X, DESCRIPTOR_HEAP_INVALID, \
        "CreateDescriptorHeap: the type is unknown, there are no descriptors, or more than shaders can see.") \
    BAD(X, VIEW_INVALID, \
        "The view's format, dimension or range does not fit its resource, or the resource's flags forbid it.") \
    BAD(X, HANDLE_INVALID, "A descriptor handle lies in no heap of the right type, or a range runs past its heap.") \
    BAD(X, SAMPLER_INVALID, "The sampler has an unknown address mode or comparison.") \
    BAD(X, HEAP_DESC_INVALID, "CreateHeap: the size is zero, or the alignment or a flag is not one that heaps take.") \
    BAD(X, PLACEMENT_INVALID, \
        "CreatePlacedResource: the resource is misaligned, does not fit, or is of a kind that the heap denies.") \
    BAD(X, ROOT_SIGNATURE_INVALID, "The root signature breaks a rule.") \
    BAD(X, ROOT_SIGNATURE_MALFORMED, "The bytes are no container with a root signature.") \
    BAD(X, SHADER_INVALID, "A shader's bytecode cannot be used.") \
    BAD(X, RESOURCE_NOT_IN_ROOT, "The root signature does not bind a register that a shader uses.") \
    BAD(X, PIPELINE_STREAM_INVALID, "CreatePipelineState: a subobject is unknown, repeated or cut short.") \
    BAD(X, PIPELINE_STATE_INVALID, "A part of the pipeline's description is out of range.") \
    X(CACHED_PIPELINE_STALE, D3D12_ERROR_DRIVER_VERSION_MISMATCH, 0, "The cached pipeline is from another driver.") \
    BAD(X, COMMAND_SIGNATURE_INVALID, "The command signature breaks a rule.") \
    BAD(X, QUERY_INVALID, "The query heap is missing or empty, or the type or index is not one of its.") \
    BAD(X, QUERY_NOT_ENDED, "Close: a query has begun and not ended.") \
    BAD(X, SLOT_INVALID, "The slots lie beyond the last, or their array is NULL.") \
    BAD(X, RANGE_INVALID, "A buffer is missing, or the range in it is misaligned or runs past its end.") \
    BAD(X, HEAP_NOT_VISIBLE, "SetDescriptorHeaps: a heap is not shader-visible.") \
    BAD(X, ROOT_ARGUMENT_INVALID, "No root signature is set, or the argument does not fit its parameter.") \
    BAD(X, BUNDLE_INVALID, "ExecuteBundle: the list is no bundle, is open, or failed to close.") \
    X(WORK_DROPPED, S_OK, 0, \
      "A draw or dispatch is dropped, since no pipeline of its kind with a matching root signature is set.") \
    X(ALLOCATOR_IN_USE, E_FAIL, 0, "ID3D12CommandAllocator::Reset: a list is recording into it.") \
    BAD(X, ALLOCATOR_UNSUITABLE, "The allocator is NULL, of another type than the list, or in use by another list.") \
    X(LIST_IS_OPEN, E_FAIL, 0, "The command list must be closed for this call.") \
    X(LIST_IS_CLOSED, E_FAIL, 0, "The command list must be open for this call.") \
    BAD(X, COMMAND_NOT_FOR_TYPE, "This type of command list does not take the command.") \
    X(COMMAND_NOT_FOR_PASS, E_FAIL, 0, "A render pass cannot hold clears, copies, resolves or a change of targets.") \
    X(PASS_NOT_ENDED, E_FAIL, 0, "Close: a render pass has begun and not ended.") \
    BAD(X, PASS_INVALID, "BeginRenderPass: an access is unknown, an array is NULL, or there are too many targets.") \
    BAD(X, PASS_OUT_OF_TURN, \
        "Render passes begin and end in turn, and the one after a suspended pass resumes it with the same targets.") \
    BAD(X, BARRIER_INVALID, \
        "ResourceBarrier: the type or flags are unknown, the resource is NULL, or a state mixes a write with more.") \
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
