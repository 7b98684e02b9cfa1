/* Sampler, blend, depth-stencil and rasteriser states. As on Windows, equal descriptions give the same object. */
#pragma once

#include "d3d11/child.h"

/* A cache key: fields that have no effect are set to their defaults, and the padding is zero. */
union d3d11_state_desc {
    D3D11_SAMPLER_DESC sampler;
    D3D11_BLEND_DESC1 blend;
    D3D11_DEPTH_STENCIL_DESC depth;
    D3D11_RASTERIZER_DESC2 raster;
};

struct d3d11_state_object {
    struct d3d11_child child;
    union d3d11_state_desc desc;
};

struct d3d11_state_class {
    struct d3d11_class base;
    size_t desc_size;
    VkResult (*create_gpu)(struct d3d11_device *device, const union d3d11_state_desc *desc, void **gpu);
};

/* Finds or creates the object for a validated description. Returns S_FALSE if `out` is NULL. */
HRESULT d3d11_intern_state(struct d3d11_device *device, const struct d3d11_state_class *class,
                           const union d3d11_state_desc *desc, struct d3d11_state_object **out);
void d3d11_state_object_destroy(struct com_object *object);

#define D3D11_DECLARE_CREATE_STATE(name, type) \
    HRESULT STDMETHODCALLTYPE d3d11_##name(struct d3d11_device *device, const type *desc, \
                                           struct d3d11_state_object **out)

D3D11_DECLARE_CREATE_STATE(CreateSamplerState, D3D11_SAMPLER_DESC);
D3D11_DECLARE_CREATE_STATE(CreateBlendState, D3D11_BLEND_DESC);
D3D11_DECLARE_CREATE_STATE(CreateBlendState1, D3D11_BLEND_DESC1);
D3D11_DECLARE_CREATE_STATE(CreateDepthStencilState, D3D11_DEPTH_STENCIL_DESC);
D3D11_DECLARE_CREATE_STATE(CreateRasterizerState, D3D11_RASTERIZER_DESC);
D3D11_DECLARE_CREATE_STATE(CreateRasterizerState1, D3D11_RASTERIZER_DESC1);
D3D11_DECLARE_CREATE_STATE(CreateRasterizerState2, D3D11_RASTERIZER_DESC2);

void STDMETHODCALLTYPE d3d11_blend_GetDesc(struct d3d11_state_object *state, D3D11_BLEND_DESC *desc);
