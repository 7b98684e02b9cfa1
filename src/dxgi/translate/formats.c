/* Derives the format support that Direct3D 11 and 12 report from the GPU's capabilities. */
#include "dxgi/translate/translate.h"

#include "gpu/memory/tiles.h"

#define SUPPORT(name) D3D11_FORMAT_SUPPORT_##name
#define SUPPORT2(name) D3D11_FORMAT_SUPPORT2_##name

static const struct {
    uint32_t gpu;
    UINT d3d11;
} translations[] = {
    {GPU_SUPPORTS_LOAD, SUPPORT(SHADER_LOAD)},
    {GPU_SUPPORTS_FILTER, SUPPORT(SHADER_SAMPLE) | SUPPORT(SHADER_GATHER)},
    {GPU_SUPPORTS_COMPARE, SUPPORT(SHADER_SAMPLE_COMPARISON) | SUPPORT(SHADER_GATHER_COMPARISON)},
    {GPU_SUPPORTS_COLOUR_TARGET, SUPPORT(RENDER_TARGET)},
    {GPU_SUPPORTS_BLEND, SUPPORT(BLENDABLE)},
    {GPU_SUPPORTS_DEPTH_TARGET, SUPPORT(DEPTH_STENCIL)},
    {GPU_SUPPORTS_STORAGE | GPU_SUPPORTS_STORAGE_BUFFER, SUPPORT(TYPED_UNORDERED_ACCESS_VIEW)},
    {GPU_SUPPORTS_VERTEX, SUPPORT(IA_VERTEX_BUFFER)},
    {GPU_SUPPORTS_TEXEL_BUFFER, SUPPORT(BUFFER) | SUPPORT(SHADER_LOAD)},
    {GPU_SUPPORTS_MIP_GENERATION, SUPPORT(MIP_AUTOGEN)},
    {GPU_SUPPORTS_RESOLVE, SUPPORT(MULTISAMPLE_RESOLVE)},
};

static UINT texture_dimensions(const struct gpu_format *format)
{
    UINT dimensions = SUPPORT(TEXTURE2D) | SUPPORT(CPU_LOCKABLE);

    if (format->flags & GPU_FORMAT_VIDEO)
        return dimensions;
    dimensions |= SUPPORT(TEXTURECUBE) | SUPPORT(MIP);
    if (!(format->flags & GPU_FORMAT_COMPRESSED))
        dimensions |= SUPPORT(TEXTURE1D);
    if (!(format->flags & (GPU_FORMAT_DEPTH | GPU_FORMAT_STENCIL)))
        dimensions |= SUPPORT(TEXTURE3D);
    if (gpu_format(format->family) && dxgi_is_typeless(gpu_format(format->family)))
        dimensions |= SUPPORT(CAST_WITHIN_BIT_LAYOUT);
    return dimensions;
}

static UINT hardware_support(const struct gpu_capabilities *capabilities, DXGI_FORMAT id)
{
    const struct gpu_format *format = gpu_format(id);
    uint32_t gpu = gpu_format_support(capabilities, id);
    UINT support = gpu & GPU_SUPPORTS_IMAGE ? texture_dimensions(format) : 0;

    if (dxgi_is_typeless(format))
        return support;
    for (size_t i = 0; i < COUNT_OF(translations); i++) {
        if (gpu & translations[i].gpu)
            support |= translations[i].d3d11;
    }
    if (gpu_format_sample_counts(capabilities, id) > VK_SAMPLE_COUNT_1_BIT) {
        if (support & (SUPPORT(RENDER_TARGET) | SUPPORT(DEPTH_STENCIL)))
            support |= SUPPORT(MULTISAMPLE_RENDERTARGET);
        if (support & (SUPPORT(RENDER_TARGET) | SUPPORT(SHADER_SAMPLE_COMPARISON)) ||
            format->flags & GPU_FORMAT_READS_STENCIL)
            support |= SUPPORT(MULTISAMPLE_LOAD);
    }
    if (format->bits[0] == 32 && !(format->flags & (GPU_FORMAT_DEPTH | GPU_FORMAT_STENCIL)))
        support |= SUPPORT(BUFFER) | SUPPORT(SO_BUFFER);
    return support;
}

/* The support bits that Direct3D never reports for this format, whatever Vulkan offers. */
static UINT never_supported(DXGI_FORMAT id, const struct gpu_format *format)
{
    UINT never = 0;

    if (format->number == GPU_UINT || format->number == GPU_SINT)
        never |= SUPPORT(SHADER_SAMPLE) | SUPPORT(BLENDABLE) | SUPPORT(MIP_AUTOGEN) | SUPPORT(MULTISAMPLE_RESOLVE);
    if (format->number == GPU_SRGB)
        never |= BUFFER_SUPPORT | SUPPORT(TYPED_UNORDERED_ACCESS_VIEW);
    if (format->flags & (GPU_FORMAT_DEPTH | GPU_FORMAT_STENCIL))
        never |= BUFFER_SUPPORT | SUPPORT(TYPED_UNORDERED_ACCESS_VIEW) | SUPPORT(RENDER_TARGET);
    if (format->flags & GPU_FORMAT_DEPTH)
        never |= SUPPORT(SHADER_LOAD) | SUPPORT(SHADER_SAMPLE) | SUPPORT(SHADER_SAMPLE_COMPARISON) |
                 SUPPORT(SHADER_GATHER) | SUPPORT(SHADER_GATHER_COMPARISON) | SUPPORT(MULTISAMPLE_LOAD);
    if (id == DXGI_FORMAT_R9G9B9E5_SHAREDEXP || id == DXGI_FORMAT_R10G10B10_XR_BIAS_A2_UNORM)
        never |=
            RENDER_TARGET_SUPPORT | BUFFER_SUPPORT | SUPPORT(TYPED_UNORDERED_ACCESS_VIEW) | SUPPORT(MULTISAMPLE_LOAD);
    if (id == DXGI_FORMAT_A8_UNORM)
        never |= BUFFER_SUPPORT;
    return never;
}

/* Support that does not depend on the GPU: index buffers and display. */
UINT dxgi_fixed_format_support(DXGI_FORMAT id, D3D_FEATURE_LEVEL level)
{
    const UINT display = SUPPORT(DISPLAY) | SUPPORT(BACK_BUFFER_CAST);

    switch (id) {
    case DXGI_FORMAT_R16_UINT:
        return SUPPORT(IA_INDEX_BUFFER);
    case DXGI_FORMAT_R32_UINT:
        return level >= D3D_FEATURE_LEVEL_9_2 ? SUPPORT(IA_INDEX_BUFFER) : 0;
    case DXGI_FORMAT_R8G8B8A8_UNORM:
    case DXGI_FORMAT_R8G8B8A8_UNORM_SRGB:
    case DXGI_FORMAT_B8G8R8A8_UNORM:
    case DXGI_FORMAT_B8G8R8A8_UNORM_SRGB:
        return display;
    case DXGI_FORMAT_R16G16B16A16_FLOAT:
    case DXGI_FORMAT_R10G10B10A2_UNORM:
    case DXGI_FORMAT_R10G10B10_XR_BIAS_A2_UNORM:
        return level >= D3D_FEATURE_LEVEL_10_0 ? display : 0;
    default:
        return 0;
    }
}

UINT dxgi_format_support(const struct gpu_capabilities *capabilities, DXGI_FORMAT id)
{
    return hardware_support(capabilities, id) & ~never_supported(id, gpu_format(id));
}

/*
 * Direct3D defines no tile shape for 96-bit, video and 2x1 packed formats. Formats with stencil have two aspects, which
 * Vulkan tiles separately.
 */
bool dxgi_supports_tiling(const struct gpu_capabilities *capabilities, DXGI_FORMAT id)
{
    const struct gpu_format *format = gpu_format(id);

    if (!gpu_tile_tier(capabilities))
        return false;
    if (!format)
        return id == DXGI_FORMAT_UNKNOWN;
    return gpu_format_support(capabilities, id) & GPU_SUPPORTS_IMAGE && format->block_size != 12 &&
           format->block_width == format->block_height && !(format->flags & (GPU_FORMAT_STENCIL | GPU_FORMAT_VIDEO));
}

UINT dxgi_format_support2(const struct gpu_capabilities *capabilities, DXGI_FORMAT id, UINT support)
{
    const struct gpu_format *format = gpu_format(id);
    uint32_t gpu = gpu_format_support(capabilities, id);
    UINT support2 = dxgi_supports_tiling(capabilities, id) ? SUPPORT2(TILED) : 0;

    if (!format)
        return support2;
    if (support & SUPPORT(TYPED_UNORDERED_ACCESS_VIEW)) {
        support2 |= SUPPORT2(UAV_TYPED_STORE);
        if (gpu & GPU_SUPPORTS_STORAGE_LOAD)
            support2 |= SUPPORT2(UAV_TYPED_LOAD);
        if (gpu & GPU_SUPPORTS_ATOMICS && format->number != GPU_FLOAT)
            support2 |= UAV_ATOMIC_SUPPORT2;
    }
    if (support & SUPPORT(RENDER_TARGET) && format->number == GPU_UINT && capabilities->features.logicOp)
        support2 |= SUPPORT2(OUTPUT_MERGER_LOGIC_OP);
    return support2;
}

bool dxgi_supports_sample_count(const struct gpu_capabilities *capabilities, DXGI_FORMAT id, UINT samples)
{
    return !(samples & (samples - 1)) && gpu_format_sample_counts(capabilities, id) & samples;
}

/* TypedUAVLoadAdditionalFormats promises all of these formats at once. */
bool dxgi_has_typed_uav_load_formats(const struct gpu_capabilities *capabilities)
{
    static const DXGI_FORMAT formats[] = {
        DXGI_FORMAT_R32G32B32A32_FLOAT, DXGI_FORMAT_R32G32B32A32_UINT, DXGI_FORMAT_R32G32B32A32_SINT,
        DXGI_FORMAT_R16G16B16A16_FLOAT, DXGI_FORMAT_R16G16B16A16_UINT, DXGI_FORMAT_R16G16B16A16_SINT,
        DXGI_FORMAT_R8G8B8A8_UNORM,     DXGI_FORMAT_R8G8B8A8_UINT,     DXGI_FORMAT_R8G8B8A8_SINT,
        DXGI_FORMAT_R16_FLOAT,          DXGI_FORMAT_R16_UINT,          DXGI_FORMAT_R16_SINT,
        DXGI_FORMAT_R8_UNORM,           DXGI_FORMAT_R8_UINT,           DXGI_FORMAT_R8_SINT,
    };

    for (size_t i = 0; i < COUNT_OF(formats); i++) {
        if (!(gpu_format_support(capabilities, formats[i]) & GPU_SUPPORTS_STORAGE_LOAD))
            return false;
    }
    return true;
}
