/* Every reason for which DXGI refuses a call. */
#pragma once

#include "base/refusal.h"
#include "dxgi/api.h"

#define INVALID(X, name, sentence) X(name, DXGI_ERROR_INVALID_CALL, 0, sentence)

#define DXGI_REFUSALS(X) \
    INVALID(X, POINTER_MISSING, "A pointer that the call needs is NULL.") \
    X(OUTPUT_POINTER_MISSING, E_INVALIDARG, 0, "The pointer for the result is NULL.") \
    X(NOT_AN_ADAPTER, E_INVALIDARG, 0, "The object that was passed as an adapter is no IDXGIAdapter.") \
    INVALID(X, FACTORY_FLAGS, "CreateDXGIFactory2: the only flag is DXGI_CREATE_FACTORY_DEBUG.") \
    INVALID(X, ASSOCIATION_FLAGS, "MakeWindowAssociation: Flags has a bit outside DXGI_MWA_VALID.") \
    INVALID(X, FEATURE_QUERY, "CheckFeatureSupport: the feature is unknown, or the size is not that of its data.") \
    INVALID(X, GPU_PREFERENCE_UNKNOWN, "EnumAdapterByGpuPreference: GpuPreference is none of its three values.") \
    X(MEMORY_SEGMENT, E_INVALIDARG, 0, "NodeIndex must be 0, and MemorySegmentGroup local or non-local.") \
    X(RESERVATION_TOO_LARGE, E_INVALIDARG, 0, "SetVideoMemoryReservation: it exceeds AvailableForReservation.") \
    INVALID(X, MODE_INCOMPLETE, "FindClosestMatchingMode: give both sizes or neither, and a format or a device.") \
    INVALID(X, NOT_IN_FULL_SCREEN, "This method of an output needs a swap chain that is in full screen on it.") \
    INVALID(X, GAMMA_NOT_SET, "GetGammaControl: SetGammaControl has not been called.") \
    INVALID(X, LATENCY_RANGE, "SetMaximumFrameLatency: MaxLatency is out of range.") \
    X(PRIORITY_RANGE, E_INVALIDARG, 0, "SetGPUThreadPriority: Priority must lie from -7 to 7.") \
    X(OFFER_ARGUMENTS, E_INVALIDARG, 0, "OfferResources: the resources or the priority are not valid.") \
    X(DEVICE_NOT_OURS, DXGI_ERROR_UNSUPPORTED, 0, \
      "CreateSwapChain: the device is not Triptych's. Its d3d11.dll or d3d12.dll must be in use along with its " \
      "dxgi.dll.") \
    INVALID(X, DEVICE_CANNOT_PRESENT, \
            "A swap chain needs a Direct3D 10 or 11 device, or a direct queue of Direct3D 12.") \
    X(IN_SESSION_0, DXGI_ERROR_NOT_CURRENTLY_AVAILABLE, 0, "A process in Session 0 cannot create a swap chain.") \
    X(DESKTOP_WINDOW, E_ACCESSDENIED, 0, "CreateSwapChain: the flip model cannot take the desktop's window.") \
    INVALID(X, WINDOW_INVALID, "CreateSwapChain: the window handle is not that of a window.") \
    INVALID(X, SWAP_EFFECT, "SwapEffect is unknown, or is no flip effect although the device is Direct3D 12's.") \
    INVALID(X, BUFFER_COUNT, "BufferCount must lie from 1 to 16, and be at least 2 with a flip effect.") \
    X(FORMAT_NOT_DISPLAYABLE, E_INVALIDARG, 0, "The format is not one that back buffers can have.") \
    INVALID(X, FLIP_FORMAT, \
            "A flip effect needs R8G8B8A8_UNORM, B8G8R8A8_UNORM, R10G10B10A2_UNORM or R16G16B16A16_FLOAT.") \
    INVALID(X, SAMPLE_COUNT, "SampleDesc.Count must be at least 1, and exactly 1 with a flip effect.") \
    INVALID(X, NEEDS_FLIP, "Tearing, a waitable object and DXGI_SCALING_NONE each need a flip effect.") \
    INVALID(X, SCALING_OR_ALPHA, "A swap chain for a window must have a known Scaling, and ignore alpha.") \
    INVALID(X, STEREO, "Stereo swap chains need a stereo display.") \
    INVALID(X, GDI_FORMAT, \
            "DXGI_SWAP_CHAIN_FLAG_GDI_COMPATIBLE needs a B8G8R8A8 format, one sample, and Direct3D 10 or 11.") \
    INVALID(X, BUFFER_INDEX, "GetBuffer: the index is past the last buffer; with a discard effect only 0 is allowed.") \
    INVALID(X, BUFFERS_IN_USE, "ResizeBuffers: the program still has a reference to a back buffer.") \
    X(FLAGS_FIXED, E_INVALIDARG, 0, "ResizeBuffers: the flags for tearing and for the waitable object cannot change.") \
    INVALID(X, PRESENT_QUEUES, \
            "ResizeBuffers1: needs Direct3D 12, and node 0 and the swap chain's queue for each buffer.") \
    INVALID(X, SYNC_INTERVAL, "Present: SyncInterval must lie from 0 to 4.") \
    INVALID(X, TEARING, \
            "Present: tearing needs DXGI_SWAP_CHAIN_FLAG_ALLOW_TEARING, a SyncInterval of 0 and a window.") \
    INVALID(X, DIRTY_RECTANGLES, "Present1: the dirty rectangles are missing, or reach outside the back buffer.") \
    INVALID(X, NOT_WAITABLE, "The swap chain lacks DXGI_SWAP_CHAIN_FLAG_FRAME_LATENCY_WAITABLE_OBJECT.") \
    INVALID(X, TARGET_WHEN_WINDOWED, "SetFullscreenState: pTarget must be NULL when Fullscreen is FALSE.") \
    X(FULL_SCREEN_UNAVAILABLE, DXGI_ERROR_NOT_CURRENTLY_AVAILABLE, 0, \
      "Full screen is not available: the window or the monitor is gone, or the display refused the mode.") \
    INVALID(X, NOT_FOR_WINDOWS, \
            "The method is for swap chains of composition or of a CoreWindow, or needs a flip effect.") \
    X(SOURCE_SIZE, E_INVALIDARG, 0, "SetSourceSize: the size must be at least 1 and fit the back buffer.") \
    X(COLOUR_SPACE, E_INVALIDARG, 0, "SetColorSpace1: CheckColorSpaceSupport does not report this colour space.") \
    X(HDR_METADATA_INVALID, E_INVALIDARG, 0, "SetHDRMetaData: the size or the data do not fit the type.") \
    X(SUBRESOURCE_INDEX, E_INVALIDARG, 0, "CreateSubresourceSurface: the resource has no such surface.") \
    INVALID(X, NOT_GDI_COMPATIBLE, "GetDC: the surface was not created GDI-compatible, or its DC is already out.") \
    INVALID(X, NO_DC_OUT, "ReleaseDC: GetDC has not been called.") \
    X(HANDLE_KIND, E_INVALIDARG, 0, \
      "CreateSharedHandle is for resources with SHARED_NTHANDLE, and GetSharedHandle for others.") \
    X(HANDLE_UNKNOWN, E_INVALIDARG, 0, \
      "The handle or name is not of this kind, or not of an object that this process shares.") \
    X(NAME_TAKEN, DXGI_ERROR_NAME_ALREADY_EXISTS, 0, "CreateSharedHandle: the name is in use.") \
    INVALID(X, MUTEX_ALREADY_HELD, "AcquireSync: this device holds the keyed mutex already.") \
    INVALID(X, MUTEX_NOT_HELD, "ReleaseSync: this device does not hold the keyed mutex.")

enum dxgi_refusal { DXGI_REFUSALS(REFUSAL_NAME) };

extern struct refusal dxgi_refusals[];

/* Logs a refusal with the calling function's name, and evaluates to the refusal's HRESULT. */
#define reject(name) reject_to(NULL, name)
#define reject_to(listener, name) dxgi_failure(refuse_with(listener, &dxgi_refusals[name], "in %s", __func__))

/* Lets the compiler and the analyser see that a refusal's result is a failure code. */
static inline HRESULT dxgi_failure(HRESULT result)
{
    return FAILED(result) ? result : E_FAIL;
}
