/* Direct3D 8's own header, and every reason for which this face refuses a call. */
#pragma once

#include "base/com.h"
#include "base/refusal.h"

#include <d3d8.h>
#include <string.h>

#ifndef D3DPV_DONOTCOPYDATA
#define D3DPV_DONOTCOPYDATA 1
#endif

#define INVALID(X, name, sentence) X(name, D3DERR_INVALIDCALL, 0, sentence)

#define D3D8_REFUSALS(X) \
    INVALID(X, POINTER_MISSING, "A pointer that the call needs is NULL.") \
    INVALID(X, ADAPTER_ORDINAL, "Adapter is not below GetAdapterCount(), or the index of the mode is past the last.") \
    INVALID(X, DEVICE_TYPE, "DeviceType is none of D3DDEVTYPE.") \
    X(DEVICE_UNAVAILABLE, D3DERR_NOTAVAILABLE, 0, "CreateDevice: there is no device of this type.") \
    INVALID(X, VERTEX_PROCESSING, \
            "BehaviorFlags needs exactly one kind of vertex processing, and hardware's if it is pure.") \
    INVALID(X, WINDOW_INVALID, "There is no window, or full screen was asked for without a top-level focus window.") \
    X(OTHER_THREAD, D3D_OK, 0, \
      "Direct3D 8 wants this call on the thread that created the device and owns its focus window.") \
    INVALID(X, SWAP_EFFECT, "SwapEffect is unknown, or is not D3DSWAPEFFECT_DISCARD although there is multisampling.") \
    INVALID(X, BACK_BUFFER_COUNT, "BackBufferCount is above 3, or above 1 with a copy effect. It has been corrected.") \
    INVALID(X, PRESENTATION_INTERVAL, "FullScreen_PresentationInterval is none of D3DPRESENT_INTERVAL_*.") \
    INVALID(X, BACK_BUFFER_FORMAT, "BackBufferFormat is not one that can be displayed.") \
    INVALID(X, MODE_UNKNOWN, "The monitor has no mode of this size, or refused it.") \
    INVALID(X, LOCKABLE_MULTISAMPLED, "A multisampled surface cannot be lockable.") \
    INVALID(X, EXTRA_CHAIN_IN_FULL_SCREEN, "An additional swap chain, and its device, must be windowed.") \
    X(DEFAULT_POOL_IN_USE, D3DERR_DEVICELOST, 0, \
      "Reset: the program still has a resource of D3DPOOL_DEFAULT, a back buffer or an additional swap chain.") \
    INVALID(X, PURE_DEVICE, "A pure device does not give back its state. The setting relax_pure_device lets it.") \
    INVALID(X, INDEX_RANGE, "An index, a level or a count is out of range.") \
    INVALID(X, FORMAT_UNSUPPORTED, "The format is unknown, or cannot have this usage or kind of resource.") \
    X(DEPTH_FORMAT_COMPRESSED, E_INVALIDARG, 0, "CreateDepthStencilSurface: the format is a compressed one.") \
    X(SAMPLES_UNAVAILABLE, D3DERR_NOTAVAILABLE, 0, "The device lacks this kind of multisampling for the format.") \
    INVALID(X, SIZE_INVALID, \
            "A size is zero or too large, is no multiple of the format's block, or has too many levels.") \
    INVALID(X, USAGE_INVALID, "The usage does not fit the pool or the kind of resource.") \
    INVALID(X, NOT_LOCKABLE, "The resource is in D3DPOOL_DEFAULT, and neither dynamic nor lockable.") \
    INVALID(X, ALREADY_LOCKED, "The surface or volume is locked.") \
    INVALID(X, NOT_LOCKED, "The surface or volume is not locked.") \
    INVALID(X, REGION_INVALID, "A rectangle or a box is empty, reaches outside its surface, or splits a block.") \
    INVALID(X, COPY_FORMATS, "The two sides of a copy must have the same format, which is no depth format.") \
    INVALID(X, UPDATE_POOLS, \
            "UpdateTexture goes from D3DPOOL_SYSTEMMEM to D3DPOOL_DEFAULT, between textures of one kind.") \
    INVALID(X, FRONT_BUFFER_TARGET, "GetFrontBuffer needs an A8R8G8B8 surface in system memory.") \
    INVALID(X, PRIVATE_DATA_SIZE, "SetPrivateData: with D3DSPD_IUNKNOWN the size must be that of a pointer.") \
    INVALID(X, OTHER_DEVICE, "The resource belongs to another device.") \
    INVALID(X, TARGET_USAGE, "SetRenderTarget: a surface lacks the usage.") \
    INVALID(X, DEPTH_MISMATCH, "The depth surface is smaller than the target, or has other multisampling.") \
    INVALID(X, CLEAR_WITHOUT_DEPTH, "Clear: depth or stencil was asked for, and there is no depth surface.") \
    INVALID(X, VIEWPORT_RANGE, "SetViewport: the viewport reaches outside the render target.") \
    INVALID(X, SCENE_ORDER, "BeginScene and EndScene must take turns.") \
    INVALID(X, LIGHT_INVALID, "The light has never been set, or its type or attenuation is not valid.") \
    INVALID(X, RECORDING, "A state block is being recorded, or, for EndStateBlock, none is.") \
    INVALID(X, HANDLE_UNKNOWN, "The handle or token is not that of a living shader or state block.") \
    INVALID(X, BUFFER_TOO_SMALL, "The buffer for the result is too small.") \
    INVALID(X, DECLARATION_INVALID, "The vertex declaration is not valid.") \
    INVALID(X, SHADER_INVALID, "The shader's code is not valid.") \
    INVALID(X, PALETTE_UNKNOWN, "The palette has never been set.") \
    INVALID(X, PRIMITIVE_INVALID, "The primitive type, the stride or the index format is not valid.") \
    INVALID(X, PRIMITIVE_COUNT, "PrimitiveCount is above MaxPrimitiveCount.") \
    INVALID(X, DRAW_INCOMPLETE, \
            "A draw needs a vertex shader or an FVF, and a pixel shader that has not been deleted.") \
    X(DRAW_LACKS_MEMORY, E_OUTOFMEMORY, 0, "Memory has run out, so a draw is left out.") \
    INVALID(X, PROCESS_TARGET, "ProcessVertices: the destination needs an FVF with D3DFVF_XYZRHW, and room.") \
    INVALID(X, CURSOR_INVALID, "A cursor is A8R8G8B8, and its sizes are powers of two that fit the display mode.")

enum d3d8_refusal { D3D8_REFUSALS(REFUSAL_NAME) };

extern struct refusal d3d8_refusals[];

/* Logs a refusal, with the calling function's name or `detail`, and evaluates to the refusal's HRESULT. */
#define reject(name) reject_because(name, __func__)
#define reject_because(name, detail) d3d8_failure(refuse_with(NULL, &d3d8_refusals[name], "%s", detail))

/* Lets the compiler and the analyser see that a refusal's result is a failure code. */
static inline HRESULT d3d8_failure(HRESULT result)
{
    return FAILED(result) ? result : E_FAIL;
}

/* The body of a getter: stores the value through `out`, or refuses a NULL pointer. */
#define SET_OUTPUT(out, ...) ((out) ? (*(out) = (__VA_ARGS__), D3D_OK) : reject(POINTER_MISSING))

/* Render states and texture stage states store floats as bit patterns in a DWORD. */
static inline float float_from(DWORD bits)
{
    float number;

    memcpy(&number, &bits, sizeof(number));
    return number;
}

static inline DWORD bits_from(float number)
{
    DWORD bits;

    memcpy(&bits, &number, sizeof(bits));
    return bits;
}

static inline void colour_to_floats(float out[4], D3DCOLOR colour)
{
    static const uint8_t shifts[] = {16, 8, 0, 24};

    for (unsigned i = 0; i < 4; i++)
        out[i] = (float)(colour >> shifts[i] & 0xff) * (1 / 255.0f);
}
