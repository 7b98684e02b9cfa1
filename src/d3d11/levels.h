/* What each feature level allows: limits, formats and optional features. */
#pragma once

#include "d3d11/api.h"
#include "dxgi/translate/translate.h"

struct d3d11_device;

struct d3d11_limits {
    D3D_FEATURE_LEVEL level;
    UINT texture_size, cube_size, volume_size, layers;
    UINT anisotropy, targets, viewports, vertex_slots, uav_slots;
    UINT shader_model; /* 0x41 for 4.1 */
};

const struct d3d11_limits *d3d11_limits(D3D_FEATURE_LEVEL level); /* NULL if there is no such level */

UINT d3d11_format_support(const struct d3d11_device *device, DXGI_FORMAT format);  /* D3D11_FORMAT_SUPPORT */
UINT d3d11_format_support2(const struct d3d11_device *device, DXGI_FORMAT format); /* D3D11_FORMAT_SUPPORT2 */
/* D3D11_FORMAT_SUPPORT for creating a resource: a typeless format also gets the bits of its family's typed formats. */
UINT d3d11_resource_format_support(const struct d3d11_device *device, DXGI_FORMAT format);
UINT d3d11_quality_levels(const struct d3d11_device *device, DXGI_FORMAT format, UINT samples);

/* D3D_SHADER_REQUIRES_*: the optional features that shaders may use on the device. */
uint64_t d3d11_shader_features(const struct d3d11_device *device);
bool d3d11_has_logic_ops(const struct d3d11_device *device);
bool d3d11_has_min_max_filters(const struct d3d11_device *device);
D3D11_TILED_RESOURCES_TIER d3d11_tile_tier(const struct d3d11_device *device);
D3D11_CONSERVATIVE_RASTERIZATION_TIER d3d11_conservative_tier(const struct d3d11_device *device);

HRESULT STDMETHODCALLTYPE d3d11_CheckFormatSupport(struct d3d11_device *device, DXGI_FORMAT format, UINT *support);
HRESULT STDMETHODCALLTYPE d3d11_CheckMultisampleQualityLevels(struct d3d11_device *device, DXGI_FORMAT format,
                                                              UINT samples, UINT *levels);
HRESULT STDMETHODCALLTYPE d3d11_CheckMultisampleQualityLevels1(struct d3d11_device *device, DXGI_FORMAT format,
                                                               UINT samples, UINT flags, UINT *levels);
HRESULT STDMETHODCALLTYPE d3d11_CheckFeatureSupport(struct d3d11_device *device, D3D11_FEATURE feature, void *data,
                                                    UINT size);
