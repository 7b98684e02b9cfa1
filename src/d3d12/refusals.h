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
        "CreateDescriptorHeap: the type is unknown, there are no descriptors, or targets are to be shader-visible.") \
    BAD(X, VIEW_INVALID, \
        "The view's format, dimension or range does not fit its resource, or the resource's flags forbid it.") \
    X(ALLOCATOR_IN_USE, E_FAIL, 0, "ID3D12CommandAllocator::Reset: a list is recording into it.") \
    BAD(X, ALLOCATOR_UNSUITABLE, "The allocator is NULL, of another type than the list, or in use by another list.") \
    X(LIST_IS_OPEN, E_FAIL, 0, "The command list must be closed for this call.") \
    X(LIST_IS_CLOSED, E_FAIL, 0, "The command list must be open for this call.") \
    BAD(X, COMMAND_NOT_FOR_TYPE, "This type of command list does not take the command.") \
    BAD(X, COPY_INVALID, "The copy's source and destination do not match, or a range lies outside its resource.") \
    X(LIST_NOT_EXECUTABLE, DXGI_ERROR_INVALID_CALL, 0, \
      "ExecuteCommandLists: a list is open, failed to close, or is of another type than the queue.")

enum d3d12_refusal { D3D12_REFUSALS(REFUSAL_NAME) };

extern struct refusal d3d12_refusals[];
