/* Windows' rules for the description of a buffer or a texture. */
#include "d3d11/device.h"
#include "d3d11/resource/resource.h"

enum {
    OUTPUT_BINDS = BIND(STREAM_OUTPUT) | BIND(RENDER_TARGET) | BIND(DEPTH_STENCIL) | BIND(UNORDERED_ACCESS),
    SHADER_BINDS = BIND(SHADER_RESOURCE) | BIND(UNORDERED_ACCESS),
    TEXTURE_BINDS = SHADER_BINDS | BIND(RENDER_TARGET) | BIND(DEPTH_STENCIL),
    BUFFER_BINDS = SHADER_BINDS | BIND(RENDER_TARGET) | BIND(STREAM_OUTPUT) | BIND(VERTEX_BUFFER) | BIND(INDEX_BUFFER) |
                   BIND(CONSTANT_BUFFER),
    LEVEL_9_BUFFER_BINDS = BIND(VERTEX_BUFFER) | BIND(INDEX_BUFFER) | BIND(CONSTANT_BUFFER),

    SHARING = MISC(SHARED) | MISC(SHARED_KEYEDMUTEX) | MISC(SHARED_NTHANDLE),
    HINTS = MISC(RESTRICTED_CONTENT) | MISC(RESTRICT_SHARED_RESOURCE) | MISC(RESTRICT_SHARED_RESOURCE_DRIVER) |
            MISC(GUARDED),
    BUFFER_MISC = MISC(TILED) | SHARING | HINTS | MISC(DRAWINDIRECT_ARGS) | MISC(BUFFER_ALLOW_RAW_VIEWS) |
                  MISC(BUFFER_STRUCTURED),
    TEXTURE_MISC = MISC(TILED) | SHARING | HINTS | MISC(GENERATE_MIPS) | MISC(RESOURCE_CLAMP),
    TEXTURE_2D_MISC = TEXTURE_MISC | MISC(TEXTURECUBE) | MISC(GDI_COMPATIBLE),

    READ_AND_WRITE = D3D11_CPU_ACCESS_READ | D3D11_CPU_ACCESS_WRITE,
};

static bool usage_allows_binds(const struct d3d11_resource_desc *desc)
{
    if (desc->usage == D3D11_USAGE_DEFAULT)
        return true;
    if (desc->usage == D3D11_USAGE_STAGING)
        return !desc->bind;
    return !(desc->bind & OUTPUT_BINDS) && (desc->bind || desc->misc & MISC(DRAWINDIRECT_ARGS));
}

static bool usage_allows_access(const struct d3d11_device *device, const struct d3d11_resource_desc *desc)
{
    switch (desc->usage) {
    case D3D11_USAGE_DYNAMIC:
        return desc->cpu_access == D3D11_CPU_ACCESS_WRITE;
    case D3D11_USAGE_STAGING:
        return desc->cpu_access && !(desc->cpu_access & ~READ_AND_WRITE);
    case D3D11_USAGE_DEFAULT:
        /* MapOnDefaultBuffers: a default buffer that is bound only as an SRV or a UAV may have CPU access. */
        if (desc->dimension == D3D11_RESOURCE_DIMENSION_BUFFER && device->limits->level >= D3D_FEATURE_LEVEL_11_0 &&
            desc->bind && !(desc->bind & ~SHADER_BINDS))
            return !(desc->cpu_access & ~READ_AND_WRITE);
        return !desc->cpu_access;
    default:
        return !desc->cpu_access;
    }
}

static HRESULT check_usage(struct d3d11_device *device, const struct d3d11_resource_desc *desc)
{
    if ((UINT)desc->usage > D3D11_USAGE_STAGING)
        return reject_with(device, RESOURCE_USAGE_UNKNOWN, "%u", desc->usage);
    if (!usage_allows_binds(desc))
        return reject_with(device, RESOURCE_BIND_USAGE_MISMATCH, "Usage %u, BindFlags %#x", desc->usage, desc->bind);
    if (!usage_allows_access(device, desc))
        return reject_with(device, RESOURCE_ACCESS_USAGE_MISMATCH, "Usage %u, CPUAccessFlags %#x", desc->usage,
                           desc->cpu_access);
    if (desc->misc & SHARING) {
        UINT sharing_mode = desc->misc & (MISC(SHARED) | MISC(SHARED_KEYEDMUTEX));

        if ((sharing_mode != MISC(SHARED) && sharing_mode != MISC(SHARED_KEYEDMUTEX)) ||
            desc->usage != D3D11_USAGE_DEFAULT)
            return reject_with(device, RESOURCE_SHARING_INVALID, "MiscFlags %#x", desc->misc);
    }
    return S_OK;
}

static HRESULT check_structure(struct d3d11_device *device, const struct d3d11_resource_desc *desc)
{
    if (desc->misc & (MISC(BUFFER_ALLOW_RAW_VIEWS) | MISC(DRAWINDIRECT_ARGS)) || desc->bind & ~SHADER_BINDS)
        return reject(device, BUFFER_STRUCTURED_CONFLICT);
    if (!desc->stride || desc->stride % 4 || desc->stride > D3D11_REQ_MULTI_ELEMENT_STRUCTURE_SIZE_IN_BYTES ||
        desc->width % desc->stride)
        return reject_with(device, BUFFER_STRIDE_INVALID, "%u in %u bytes", desc->stride, desc->width);
    return S_OK;
}

static HRESULT check_buffer(struct d3d11_device *device, struct d3d11_resource_desc *desc)
{
    UINT binds = device->limits->level < D3D_FEATURE_LEVEL_10_0 ? LEVEL_9_BUFFER_BINDS : BUFFER_BINDS;

    if (!desc->width)
        return reject(device, BUFFER_EMPTY);
    if (desc->bind & ~binds)
        return reject_with(device, BUFFER_BINDS_INVALID, "%#x", desc->bind);
    if (desc->misc & ~BUFFER_MISC)
        return reject_with(device, BUFFER_MISC_INVALID, "%#x", desc->misc);
    if (desc->bind & BIND(CONSTANT_BUFFER) && (desc->bind != BIND(CONSTANT_BUFFER) || desc->width % 16))
        return reject_with(device, BUFFER_CONSTANTS_INVALID, "BindFlags %#x, ByteWidth %u", desc->bind, desc->width);
    if (desc->misc & MISC(BUFFER_ALLOW_RAW_VIEWS) && !(desc->bind & SHADER_BINDS))
        return reject(device, BUFFER_RAW_WITHOUT_VIEWS);
    if (desc->misc & MISC(BUFFER_STRUCTURED))
        return check_structure(device, desc);
    desc->stride = 0;
    return S_OK;
}

static HRESULT check_format(struct d3d11_device *device, const struct d3d11_resource_desc *desc)
{
    static const struct {
        UINT bind, support;
    } requirements[] = {
        {BIND(SHADER_RESOURCE), D3D11_FORMAT_SUPPORT_SHADER_LOAD | D3D11_FORMAT_SUPPORT_SHADER_SAMPLE},
        {BIND(RENDER_TARGET), D3D11_FORMAT_SUPPORT_RENDER_TARGET | D3D11_FORMAT_SUPPORT_DISPLAY},
        {BIND(DEPTH_STENCIL), D3D11_FORMAT_SUPPORT_DEPTH_STENCIL},
        {BIND(UNORDERED_ACCESS), D3D11_FORMAT_SUPPORT_TYPED_UNORDERED_ACCESS_VIEW},
    };
    UINT support = d3d11_resource_format_support(device, desc->format);
    UINT dimension_bit = D3D11_FORMAT_SUPPORT_TEXTURE1D << (desc->dimension - D3D11_RESOURCE_DIMENSION_TEXTURE1D);

    /* Windows allows BIND_UNORDERED_ACCESS on an sRGB texture, although no UAV can have that format. */
    if (support && gpu_format(desc->format)->number == GPU_SRGB)
        support |= d3d11_resource_format_support(device, gpu_format(desc->format)->family) &
                   D3D11_FORMAT_SUPPORT_TYPED_UNORDERED_ACCESS_VIEW;
    if (!(support & dimension_bit) || (desc->mips > 1 && !(support & D3D11_FORMAT_SUPPORT_MIP)))
        return reject_with(device, TEXTURE_FORMAT_UNSUPPORTED, "format %u", desc->format);
    for (size_t i = 0; i < COUNT_OF(requirements); i++) {
        if (desc->bind & requirements[i].bind && !(support & requirements[i].support))
            return reject_with(device, TEXTURE_FORMAT_BIND_MISMATCH, "%s, bind flag %#x",
                               gpu_format(desc->format)->name, requirements[i].bind);
    }
    return S_OK;
}

static bool is_within_limits(const struct d3d11_limits *limits, const struct d3d11_resource_desc *desc)
{
    UINT longest = MAX(desc->width, MAX(desc->height, desc->depth));

    if (desc->dimension == D3D11_RESOURCE_DIMENSION_TEXTURE3D)
        return longest <= limits->volume_size;
    if (!(desc->misc & MISC(TEXTURECUBE)))
        return longest <= limits->texture_size && desc->layers <= limits->layers;
    return longest <= limits->cube_size &&
           desc->layers <= (limits->level < D3D_FEATURE_LEVEL_10_1 ? 6 : limits->layers);
}

static HRESULT check_size(struct d3d11_device *device, struct d3d11_resource_desc *desc)
{
    UINT max_mips = bit_width(desc->width | desc->height | desc->depth);

    if (!desc->width || !desc->height || !desc->depth || !desc->layers || !is_within_limits(device->limits, desc))
        return reject_with(device, TEXTURE_SIZE_INVALID, "%u x %u x %u, ArraySize %u", desc->width, desc->height,
                           desc->depth, desc->layers);
    if (desc->misc & MISC(TEXTURECUBE) && (desc->width != desc->height || desc->layers < 6))
        return reject(device, TEXTURE_CUBE_INVALID);
    if (desc->mips > max_mips)
        return reject_with(device, TEXTURE_TOO_MANY_MIPS, "%u of %u", desc->mips, max_mips);
    if (!desc->mips)
        desc->mips = max_mips;
    return S_OK;
}

static HRESULT check_blocks(struct d3d11_device *device, const struct d3d11_resource_desc *desc)
{
    const struct gpu_format *format = gpu_format(desc->format);
    UINT width = format->planes[1] ? 2 : format->block_width, height = format->planes[1] ? 2 : format->block_height;

    if (desc->width % width || desc->height % height)
        return reject_with(device, TEXTURE_PARTIAL_BLOCK, "%u x %u in %s", desc->width, desc->height, format->name);
    return S_OK;
}

static HRESULT check_samples(struct d3d11_device *device, const struct d3d11_resource_desc *desc)
{
    UINT count = desc->samples.Count, quality = desc->samples.Quality;
    bool is_pattern = quality == D3D11_STANDARD_MULTISAMPLE_PATTERN || quality == D3D11_CENTER_MULTISAMPLE_PATTERN;
    UINT levels = d3d11_quality_levels(device, desc->format, count);

    if (!levels || (quality >= levels && !is_pattern))
        return reject_with(device, TEXTURE_SAMPLES_UNSUPPORTED, "Count %u, Quality %u", count, quality);
    if (count > 1 && (desc->mips > 1 || desc->usage != D3D11_USAGE_DEFAULT || desc->misc & MISC(TEXTURECUBE) ||
                      desc->bind & BIND(UNORDERED_ACCESS)))
        return reject(device, TEXTURE_MULTISAMPLED_INVALID);
    return S_OK;
}

static HRESULT check_texture_flags(struct d3d11_device *device, const struct d3d11_resource_desc *desc)
{
    const UINT mip_binds = BIND(SHADER_RESOURCE) | BIND(RENDER_TARGET);
    UINT misc = desc->dimension == D3D11_RESOURCE_DIMENSION_TEXTURE2D ? TEXTURE_2D_MISC : TEXTURE_MISC;

    if (desc->bind & ~TEXTURE_BINDS)
        return reject_with(device, TEXTURE_BINDS_INVALID, "%#x", desc->bind);
    if (desc->bind & BIND(DEPTH_STENCIL) && (desc->bind & (BIND(RENDER_TARGET) | BIND(UNORDERED_ACCESS)) ||
                                             desc->dimension == D3D11_RESOURCE_DIMENSION_TEXTURE3D))
        return reject(device, TEXTURE_DEPTH_CONFLICT);
    if (desc->misc & ~misc)
        return reject_with(device, TEXTURE_MISC_INVALID, "%#x", desc->misc);
    if (desc->misc & MISC(GENERATE_MIPS) && (desc->bind & mip_binds) != mip_binds)
        return reject(device, TEXTURE_MIP_GENERATION_BINDS);
    if (desc->misc & MISC(GDI_COMPATIBLE) &&
        (gpu_format(desc->format)->family != DXGI_FORMAT_B8G8R8A8_TYPELESS || desc->samples.Count > 1 ||
         desc->usage == D3D11_USAGE_STAGING || desc->usage == D3D11_USAGE_IMMUTABLE))
        return reject(device, TEXTURE_GDI_INVALID);
    /* Level 9 shares only the formats that Direct3D 9 has. */
    if (desc->misc & SHARING && device->limits->level < D3D_FEATURE_LEVEL_10_0 &&
        gpu_format(desc->format)->family == DXGI_FORMAT_R8G8B8A8_TYPELESS)
        return reject(device, TEXTURE_NOT_SHAREABLE);
    if (desc->usage == D3D11_USAGE_DYNAMIC && d3d11_subresource_count(desc) > 1)
        return reject(device, TEXTURE_DYNAMIC_SUBRESOURCES);
    if (desc->layout != D3D11_TEXTURE_LAYOUT_UNDEFINED)
        return reject(device, TEXTURE_LAYOUT_UNSUPPORTED);
    return S_OK;
}

static HRESULT check_texture(struct d3d11_device *device, struct d3d11_resource_desc *desc)
{
    HRESULT result = check_size(device, desc);

    if (SUCCEEDED(result))
        result = check_format(device, desc);
    if (SUCCEEDED(result))
        result = check_blocks(device, desc);
    if (SUCCEEDED(result))
        result = check_samples(device, desc);
    return SUCCEEDED(result) ? check_texture_flags(device, desc) : result;
}

static HRESULT check_contents(struct d3d11_device *device, const struct d3d11_resource_desc *desc,
                              const D3D11_SUBRESOURCE_DATA *contents)
{
    if (!contents)
        return desc->usage == D3D11_USAGE_IMMUTABLE ? reject(device, RESOURCE_IMMUTABLE_AND_EMPTY) : S_OK;
    if (desc->samples.Count > 1)
        return reject(device, TEXTURE_MULTISAMPLED_INVALID);
    for (UINT i = 0; i < d3d11_subresource_count(desc); i++) {
        if (!contents[i].pSysMem)
            return reject_with(device, RESOURCE_CONTENTS_MISSING, "subresource %u", i);
    }
    return S_OK;
}

static HRESULT check_tiling(struct d3d11_device *device, const struct d3d11_resource_desc *desc, bool has_contents)
{
    bool is_buffer = desc->dimension == D3D11_RESOURCE_DIMENSION_BUFFER;
    unsigned tier = d3d11_tile_tier(device);

    if (!tier)
        return reject(device, TILED_RESOURCES_ABSENT);
    if (desc->usage != D3D11_USAGE_DEFAULT || desc->cpu_access || has_contents ||
        desc->misc & (SHARING | MISC(GDI_COMPATIBLE)) || desc->bind & (BIND(CONSTANT_BUFFER) | BIND(STREAM_OUTPUT)))
        return reject(device, TILED_RESOURCE_INVALID);
    if (desc->misc & MISC(TILE_POOL))
        return is_buffer && desc->misc == MISC(TILE_POOL) && !desc->bind && desc->width % GPU_TILE_SIZE == 0
                   ? S_OK
                   : reject(device, TILE_POOL_INVALID);
    if (!is_buffer && (desc->dimension == D3D11_RESOURCE_DIMENSION_TEXTURE1D || desc->samples.Count > 1 ||
                       (desc->dimension == D3D11_RESOURCE_DIMENSION_TEXTURE3D && tier < 3) ||
                       !(d3d11_format_support2(device, desc->format) & D3D11_FORMAT_SUPPORT2_TILED)))
        return reject(device, TILED_TEXTURE_INVALID);
    return S_OK;
}

HRESULT d3d11_validate_resource(struct d3d11_device *device, struct d3d11_resource_desc *desc,
                                const D3D11_SUBRESOURCE_DATA *contents)
{
    HRESULT result = check_usage(device, desc);

    if (SUCCEEDED(result) && desc->misc & (MISC(TILED) | MISC(TILE_POOL)))
        result = check_tiling(device, desc, contents);
    if (FAILED(result) || desc->misc & MISC(TILE_POOL))
        return result;
    result =
        desc->dimension == D3D11_RESOURCE_DIMENSION_BUFFER ? check_buffer(device, desc) : check_texture(device, desc);
    return FAILED(result) ? result : check_contents(device, desc, contents);
}
