/*
 * Converts Direct3D 10 to 12 descriptions to gpu/'s. The types are Direct3D 11's: Direct3D 12's have the same values,
 * and mostly the same layout. Callers validate a description before they convert it.
 */
#pragma once

#include "dxgi/api.h"
#include "gpu/pipeline/state.h"
#include "gpu/resource/sampler.h"

#include <d3d11_4.h>

/* state.c */

enum blend_error {
    BLEND_ERROR_NONE,
    BLEND_ERROR_LOGIC_OP,
    BLEND_ERROR_FACTOR,
    BLEND_ERROR_ALPHA_FACTOR,
    BLEND_ERROR_OP
};

enum blend_error dxgi_validate_blend_target(const D3D11_RENDER_TARGET_BLEND_DESC1 *target);
/* Resets the fields of disabled blending and of a disabled logic operation to their defaults. */
void dxgi_normalise_blend_target(D3D11_RENDER_TARGET_BLEND_DESC1 *out, const D3D11_RENDER_TARGET_BLEND_DESC1 *target);
bool dxgi_is_valid_stencil_face(const D3D11_DEPTH_STENCILOP_DESC *face);

struct gpu_blend_desc dxgi_blend_desc(const D3D11_BLEND_DESC1 *desc); /* its render targets must be normalised */
struct gpu_depth_desc dxgi_depth_desc(const D3D11_DEPTH_STENCIL_DESC *desc);
struct gpu_raster_desc dxgi_raster_desc(const D3D11_RASTERIZER_DESC2 *desc);
struct gpu_sampler_desc dxgi_sampler_desc(const D3D11_SAMPLER_DESC *desc);

/* The fields of a D3D11_FILTER. */
enum {
    MIP_LINEAR = 0x01,
    MAGNIFY_LINEAR = 0x04,
    MINIFY_LINEAR = 0x10,
    ANISOTROPIC = 0x40,
    REDUCTION_SHIFT = 7,
    REDUCTION_BITS = 3 << REDUCTION_SHIFT,
};

enum reduction { AVERAGE, COMPARISON, MINIMUM, MAXIMUM };

static inline enum reduction dxgi_filter_reduction(D3D11_FILTER filter)
{
    return (filter & REDUCTION_BITS) >> REDUCTION_SHIFT;
}

/* D3D11_COMPARISON_FUNC is VkCompareOp plus one. */
static inline bool dxgi_is_comparison(D3D11_COMPARISON_FUNC function)
{
    return function >= D3D11_COMPARISON_NEVER && function <= D3D11_COMPARISON_ALWAYS;
}

static inline VkCompareOp dxgi_compare_op(D3D11_COMPARISON_FUNC function)
{
    return (VkCompareOp)(function - D3D11_COMPARISON_NEVER);
}

static inline bool dxgi_is_address_mode(D3D11_TEXTURE_ADDRESS_MODE mode)
{
    return mode >= D3D11_TEXTURE_ADDRESS_WRAP && mode <= D3D11_TEXTURE_ADDRESS_MIRROR_ONCE;
}

/* An inverted rectangle becomes empty. Coordinates are clamped, so that adding a size to one cannot overflow. */
static inline VkRect2D dxgi_rect(const RECT *rect)
{
    const LONG limit = 1 << 28;
    LONG left = CLAMP(rect->left, -limit, limit), top = CLAMP(rect->top, -limit, limit);

    return (VkRect2D){{left, top}, {CLAMP(rect->right, left, limit) - left, CLAMP(rect->bottom, top, limit) - top}};
}

static inline unsigned dxgi_index_size(DXGI_FORMAT format)
{
    return format == DXGI_FORMAT_R32_UINT ? 4 : 2;
}

struct dxgi_topology {
    VkPrimitiveTopology vulkan;
    uint8_t control_points;
    bool is_strip;
};

/* For an invalid or undefined topology, `vulkan` is GPU_NO_TOPOLOGY. */
struct dxgi_topology dxgi_topology(D3D_PRIMITIVE_TOPOLOGY topology);

/* formats.c. Direct3D 12's support bits have the values of Direct3D 11's. */

enum {
    RENDER_TARGET_SUPPORT = D3D11_FORMAT_SUPPORT_RENDER_TARGET | D3D11_FORMAT_SUPPORT_BLENDABLE |
                            D3D11_FORMAT_SUPPORT_MIP_AUTOGEN | D3D11_FORMAT_SUPPORT_MULTISAMPLE_RENDERTARGET |
                            D3D11_FORMAT_SUPPORT_MULTISAMPLE_RESOLVE,
    BUFFER_SUPPORT = D3D11_FORMAT_SUPPORT_BUFFER | D3D11_FORMAT_SUPPORT_IA_VERTEX_BUFFER |
                     D3D11_FORMAT_SUPPORT_IA_INDEX_BUFFER | D3D11_FORMAT_SUPPORT_SO_BUFFER,
    UAV_ATOMIC_SUPPORT2 =
        D3D11_FORMAT_SUPPORT2_UAV_ATOMIC_ADD | D3D11_FORMAT_SUPPORT2_UAV_ATOMIC_BITWISE_OPS |
        D3D11_FORMAT_SUPPORT2_UAV_ATOMIC_COMPARE_STORE_OR_COMPARE_EXCHANGE | D3D11_FORMAT_SUPPORT2_UAV_ATOMIC_EXCHANGE |
        D3D11_FORMAT_SUPPORT2_UAV_ATOMIC_SIGNED_MIN_OR_MAX | D3D11_FORMAT_SUPPORT2_UAV_ATOMIC_UNSIGNED_MIN_OR_MAX,
};

/* Both return D3D11_FORMAT_SUPPORT bits, for a format that gpu_format() knows. A face reports their union. */
UINT dxgi_format_support(const struct gpu_capabilities *capabilities, DXGI_FORMAT id);
UINT dxgi_fixed_format_support(DXGI_FORMAT id, D3D_FEATURE_LEVEL level);

/* Returns D3D11_FORMAT_SUPPORT2 bits for any `id`. `support` is the D3D11_FORMAT_SUPPORT that the face reports. */
UINT dxgi_format_support2(const struct gpu_capabilities *capabilities, DXGI_FORMAT id, UINT support);

/* Whether a tiled (reserved) resource may have the format. DXGI_FORMAT_UNKNOWN stands for buffers. */
bool dxgi_supports_tiling(const struct gpu_capabilities *capabilities, DXGI_FORMAT id);
bool dxgi_supports_sample_count(const struct gpu_capabilities *capabilities, DXGI_FORMAT id, UINT samples);

/* TypedUAVLoadAdditionalFormats. */
bool dxgi_has_typed_uav_load_formats(const struct gpu_capabilities *capabilities);

static inline bool dxgi_is_typeless(const struct gpu_format *format)
{
    return format->number == GPU_TYPELESS && !(format->flags & GPU_FORMAT_VIDEO);
}
