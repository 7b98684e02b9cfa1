/* Format support: what dxgi/translate derives from the GPU, masked by the device's feature level. */
#include "d3d11/device.h"
#include "dxgi/translate/translate.h"

#define SUPPORT(name) D3D11_FORMAT_SUPPORT_##name

enum {
    NEVER = 0xffff,

    ABSENT_AT_LEVEL_9 = SUPPORT(BUFFER) | SUPPORT(SO_BUFFER) | SUPPORT(TEXTURE1D) | SUPPORT(SHADER_LOAD) |
                        SUPPORT(SHADER_SAMPLE_COMPARISON) | SUPPORT(MULTISAMPLE_LOAD),
};

/*
 * The first 9_x feature level at which a format can be a texture, a render target and a vertex attribute. Unlisted
 * formats are unsupported at 9_x.
 */
static const struct level_9_format {
    DXGI_FORMAT format;
    uint16_t texture, target, vertex;
} level_9_formats[] = {
    {DXGI_FORMAT_R32G32B32A32_FLOAT, LEVEL_9_3, LEVEL_9_3, LEVEL_9_1},
    {DXGI_FORMAT_R32G32B32_FLOAT, NEVER, NEVER, LEVEL_9_1},
    {DXGI_FORMAT_R16G16B16A16_FLOAT, LEVEL_9_2, LEVEL_9_2, LEVEL_9_3},
    {DXGI_FORMAT_R16G16B16A16_UNORM, LEVEL_9_2, LEVEL_9_2, NEVER},
    {DXGI_FORMAT_R16G16B16A16_SNORM, NEVER, NEVER, LEVEL_9_1},
    {DXGI_FORMAT_R16G16B16A16_SINT, NEVER, NEVER, LEVEL_9_1},
    {DXGI_FORMAT_R32G32_FLOAT, LEVEL_9_3, LEVEL_9_3, LEVEL_9_1},
    {DXGI_FORMAT_R8G8B8A8_TYPELESS, LEVEL_9_1, NEVER, NEVER},
    {DXGI_FORMAT_R8G8B8A8_UNORM, LEVEL_9_1, LEVEL_9_1, LEVEL_9_1},
    {DXGI_FORMAT_R8G8B8A8_UNORM_SRGB, LEVEL_9_1, LEVEL_9_1, NEVER},
    {DXGI_FORMAT_R8G8B8A8_UINT, NEVER, NEVER, LEVEL_9_1},
    {DXGI_FORMAT_R8G8B8A8_SNORM, LEVEL_9_1, NEVER, NEVER},
    {DXGI_FORMAT_R16G16_FLOAT, LEVEL_9_2, LEVEL_9_2, LEVEL_9_3},
    {DXGI_FORMAT_R16G16_UNORM, LEVEL_9_2, LEVEL_9_2, NEVER},
    {DXGI_FORMAT_R16G16_SNORM, LEVEL_9_1, NEVER, LEVEL_9_1},
    {DXGI_FORMAT_R16G16_SINT, NEVER, NEVER, LEVEL_9_1},
    {DXGI_FORMAT_R32_FLOAT, LEVEL_9_2, LEVEL_9_2, LEVEL_9_1},
    {DXGI_FORMAT_R24G8_TYPELESS, LEVEL_9_1, NEVER, NEVER},
    {DXGI_FORMAT_D24_UNORM_S8_UINT, LEVEL_9_1, LEVEL_9_1, NEVER},
    {DXGI_FORMAT_R24_UNORM_X8_TYPELESS, LEVEL_9_1, NEVER, NEVER},
    {DXGI_FORMAT_R8G8_UNORM, LEVEL_9_1, LEVEL_9_1, NEVER},
    {DXGI_FORMAT_R8G8_SNORM, LEVEL_9_1, NEVER, NEVER},
    {DXGI_FORMAT_R16_TYPELESS, LEVEL_9_1, NEVER, NEVER},
    {DXGI_FORMAT_D16_UNORM, LEVEL_9_1, LEVEL_9_1, NEVER},
    {DXGI_FORMAT_R16_UNORM, LEVEL_9_1, NEVER, NEVER},
    {DXGI_FORMAT_R8_UNORM, LEVEL_9_1, LEVEL_9_1, NEVER},
    {DXGI_FORMAT_A8_UNORM, LEVEL_9_1, LEVEL_9_1, NEVER},
    {DXGI_FORMAT_BC1_UNORM, LEVEL_9_1, NEVER, NEVER},
    {DXGI_FORMAT_BC1_UNORM_SRGB, LEVEL_9_1, NEVER, NEVER},
    {DXGI_FORMAT_BC2_UNORM, LEVEL_9_1, NEVER, NEVER},
    {DXGI_FORMAT_BC2_UNORM_SRGB, LEVEL_9_1, NEVER, NEVER},
    {DXGI_FORMAT_BC3_UNORM, LEVEL_9_1, NEVER, NEVER},
    {DXGI_FORMAT_BC3_UNORM_SRGB, LEVEL_9_1, NEVER, NEVER},
    {DXGI_FORMAT_B5G6R5_UNORM, LEVEL_9_1, LEVEL_9_1, NEVER},
    {DXGI_FORMAT_B5G5R5A1_UNORM, LEVEL_9_1, NEVER, NEVER},
    {DXGI_FORMAT_B4G4R4A4_UNORM, LEVEL_9_1, NEVER, NEVER},
    {DXGI_FORMAT_B8G8R8A8_TYPELESS, LEVEL_9_1, NEVER, NEVER},
    {DXGI_FORMAT_B8G8R8A8_UNORM, LEVEL_9_1, LEVEL_9_1, NEVER},
    {DXGI_FORMAT_B8G8R8A8_UNORM_SRGB, LEVEL_9_1, LEVEL_9_1, NEVER},
    {DXGI_FORMAT_B8G8R8X8_TYPELESS, LEVEL_9_1, NEVER, NEVER},
    {DXGI_FORMAT_B8G8R8X8_UNORM, LEVEL_9_1, LEVEL_9_1, NEVER},
    {DXGI_FORMAT_B8G8R8X8_UNORM_SRGB, LEVEL_9_1, LEVEL_9_1, NEVER},
    {DXGI_FORMAT_NV12, LEVEL_9_1, LEVEL_9_1, NEVER},
};

static UINT level_9_mask(DXGI_FORMAT id, UINT level)
{
    for (size_t i = 0; i < COUNT_OF(level_9_formats); i++) {
        const struct level_9_format *row = &level_9_formats[i];

        if (row->format != id)
            continue;
        UINT mask = level >= row->texture ? ~(UINT)(ABSENT_AT_LEVEL_9 | BUFFER_SUPPORT) : 0;
        if (level < row->target)
            mask &= ~(UINT)RENDER_TARGET_SUPPORT;
        /* Of the formats with more than 8 bits per channel, only R16G16B16A16_FLOAT blends, and only at level 9_3. */
        if (gpu_format(id)->bits[0] > 8 && (id != DXGI_FORMAT_R16G16B16A16_FLOAT || level < LEVEL_9_3))
            mask &= ~(UINT)SUPPORT(BLENDABLE);
        return level >= row->vertex ? mask | SUPPORT(IA_VERTEX_BUFFER) : mask;
    }
    return 0;
}

static UINT level_mask(DXGI_FORMAT id, const struct gpu_format *format, D3D_FEATURE_LEVEL level)
{
    UINT mask = level < D3D_FEATURE_LEVEL_10_0 ? level_9_mask(id, level) : ~0u;

    if (level < D3D_FEATURE_LEVEL_10_1) {
        mask &= ~(UINT)SUPPORT(SHADER_GATHER);
        if (format->number == GPU_SNORM)
            mask &= ~(UINT)SUPPORT(BLENDABLE);
    }
    if (level < D3D_FEATURE_LEVEL_11_0) {
        mask &= ~(UINT)(SUPPORT(SHADER_GATHER_COMPARISON) | SUPPORT(TYPED_UNORDERED_ACCESS_VIEW));
        if (format->family == DXGI_FORMAT_BC6H_TYPELESS || format->family == DXGI_FORMAT_BC7_TYPELESS)
            return 0;
    }
    return mask;
}

UINT d3d11_format_support(const struct d3d11_device *device, DXGI_FORMAT id)
{
    const struct gpu_format *format = gpu_format(id);
    D3D_FEATURE_LEVEL level = device->limits->level;

    if (!format)
        return id == DXGI_FORMAT_UNKNOWN && level >= D3D_FEATURE_LEVEL_10_0 ? SUPPORT(BUFFER) | SUPPORT(CPU_LOCKABLE)
                                                                            : 0;

    return (dxgi_format_support(device->capabilities, id) & level_mask(id, format, level)) |
           dxgi_fixed_format_support(id, level);
}

UINT d3d11_format_support2(const struct d3d11_device *device, DXGI_FORMAT id)
{
    D3D_FEATURE_LEVEL level = device->limits->level;

    if (level < D3D_FEATURE_LEVEL_10_0)
        return 0;

    UINT support = d3d11_format_support(device, id);
    UINT support2 = dxgi_format_support2(device->capabilities, id, support);
    if (level < D3D_FEATURE_LEVEL_11_0)
        support2 &= ~(UINT)D3D11_FORMAT_SUPPORT2_TILED;
    else if (id == DXGI_FORMAT_UNKNOWN) /* structured buffers */
        support2 |= UAV_ATOMIC_SUPPORT2;
    return support & SUPPORT(TEXTURE2D) ? support2 | D3D11_FORMAT_SUPPORT2_SHAREABLE : support2;
}

UINT d3d11_resource_format_support(const struct d3d11_device *device, DXGI_FORMAT id)
{
    /* Every format of a family has a DXGI_FORMAT value within this distance of the typeless format's. */
    enum { FAMILY_SPAN = 6 };
    const struct gpu_format *format = gpu_format(id);
    UINT support = format ? d3d11_format_support(device, id) : 0;

    if (!support || !dxgi_is_typeless(format))
        return support;

    const UINT dimensions = SUPPORT(TEXTURE1D) | SUPPORT(TEXTURE2D) | SUPPORT(TEXTURE3D) | SUPPORT(TEXTURECUBE);
    for (int member = (int)id - FAMILY_SPAN; member <= (int)id + FAMILY_SPAN; member++) {
        if (member > 0 && gpu_format(member) && gpu_format(member)->family == id)
            support |= d3d11_format_support(device, member) & ~dimensions;
    }
    return support;
}

UINT d3d11_quality_levels(const struct d3d11_device *device, DXGI_FORMAT id, UINT samples)
{
    UINT support = d3d11_resource_format_support(device, id);

    if (samples == 1)
        return support || id == DXGI_FORMAT_UNKNOWN;
    return support & (SUPPORT(MULTISAMPLE_RENDERTARGET) | SUPPORT(MULTISAMPLE_LOAD)) &&
           dxgi_supports_sample_count(device->capabilities, id, samples);
}

HRESULT STDMETHODCALLTYPE d3d11_CheckFormatSupport(struct d3d11_device *device, DXGI_FORMAT format, UINT *support)
{
    if (!support)
        return reject(device, OUTPUT_MISSING);
    *support = d3d11_format_support(device, format);
    return *support ? S_OK : E_FAIL;
}

HRESULT STDMETHODCALLTYPE d3d11_CheckMultisampleQualityLevels1(struct d3d11_device *device, DXGI_FORMAT format,
                                                               UINT samples, UINT flags, UINT *levels)
{
    if (!levels)
        return reject(device, OUTPUT_MISSING);
    if ((UINT)format > DXGI_FORMAT_V408)
        return reject_with(device, FORMAT_UNKNOWN, "%u", format);
    *levels = 0;
    if (!samples || samples > D3D11_MAX_MULTISAMPLE_SAMPLE_COUNT)
        return E_FAIL;
    if (!(flags & D3D11_CHECK_MULTISAMPLE_QUALITY_LEVELS_TILED_RESOURCE))
        *levels = d3d11_quality_levels(device, format, samples);
    return S_OK;
}

HRESULT STDMETHODCALLTYPE d3d11_CheckMultisampleQualityLevels(struct d3d11_device *device, DXGI_FORMAT format,
                                                              UINT samples, UINT *levels)
{
    return d3d11_CheckMultisampleQualityLevels1(device, format, samples, 0, levels);
}
