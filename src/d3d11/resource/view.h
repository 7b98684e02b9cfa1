/* Views. One struct serves as SRV, RTV, DSV and UAV. */
#pragma once

#include "d3d11/resource/resource.h"
#include "gpu/resource/view.h"

#include "base/containers/vector.h"

/* The common form of the four view descriptions. Before validation, a count of ~0u means all that remain. */
struct d3d11_view_desc {
    DXGI_FORMAT format;
    D3D11_SRV_DIMENSION dimension; /* the SRV enum is used for every kind, since it has the most dimensions */
    UINT first_mip, mip_count;
    UINT first, count; /* layers, depth slices or a buffer's elements; for a cube array, `count` is in cubes */
    UINT plane;
    UINT flags; /* D3D11_BUFFER_UAV_FLAG, D3D11_BUFFEREX_SRV_FLAG or D3D11_DSV_FLAG */
};

/* The part of a resource that a binding reads or writes. */
struct d3d11_range {
    struct d3d11_resource *resource;
    UINT first_mip, end_mip, first_layer, end_layer; /* byte offsets for a buffer's RTV or UAV */
    UINT aspects;                                    /* depth and stencil, or the planes of a video format */
};

struct d3d11_view {
    struct d3d11_child child; /* `gpu` is a gpu_view */
    struct d3d11_range range; /* the view has an internal reference to the resource */
    struct d3d11_view_desc desc;

    struct list clamped;                  /* in the resource's `clamped_views` */
    VECTOR(struct gpu_view *) superseded; /* replaced by LOD clamp changes, but maybe still in command lists */
};

static inline struct d3d11_range d3d11_whole_resource(struct d3d11_resource *resource)
{
    return (struct d3d11_range){resource, 0, ~0u, 0, ~0u, ~0u};
}

static inline bool d3d11_ranges_overlap(const struct d3d11_range *a, const struct d3d11_range *b)
{
    return a->resource == b->resource && a->aspects & b->aspects && a->first_mip < b->end_mip &&
           b->first_mip < a->end_mip && a->first_layer < b->end_layer && b->first_layer < a->end_layer;
}

/*
 * Validates a description and resolves its defaults. With `is_default`, derives the whole description from the
 * resource.
 */
HRESULT d3d11_validate_view(struct d3d11_device *device, enum d3d11_kind kind, const struct d3d11_resource *resource,
                            bool is_default, struct d3d11_view_desc *desc);
UINT d3d11_view_element_size(const struct d3d11_resource *buffer, const struct d3d11_view_desc *desc);
UINT d3d11_view_layer_count(const struct d3d11_view_desc *desc);

/* Validates the description, which may be NULL, and creates the view. With a NULL `out`, only validates. */
HRESULT d3d11_create_view(struct d3d11_device *device, enum d3d11_kind kind, struct d3d11_resource *resource,
                          const struct d3d11_view_desc *desc, struct d3d11_view **out);

/* Recreates the gpu/ views of a resource's SRVs with its new `min_lod`. `serial` is the immediate recorder's. */
void d3d11_update_lod_clamp(struct d3d11_resource *resource, uint64_t serial);

/* The COM class of each kind of view, indexed from KIND_SRV. */
extern const struct d3d11_class d3d11_view_classes[4];
void d3d11_view_destroy(struct com_object *object);

void STDMETHODCALLTYPE d3d11_srv_GetDesc(struct d3d11_view *view, D3D11_SHADER_RESOURCE_VIEW_DESC *desc);
void STDMETHODCALLTYPE d3d11_rtv_GetDesc(struct d3d11_view *view, D3D11_RENDER_TARGET_VIEW_DESC *desc);
void STDMETHODCALLTYPE d3d11_dsv_GetDesc(struct d3d11_view *view, D3D11_DEPTH_STENCIL_VIEW_DESC *desc);

#define D3D11_DECLARE_CREATE_VIEW(name, type) \
    HRESULT STDMETHODCALLTYPE d3d11_##name(struct d3d11_device *device, struct d3d11_resource *resource, \
                                           const type *desc, struct d3d11_view **out)

D3D11_DECLARE_CREATE_VIEW(CreateShaderResourceView, D3D11_SHADER_RESOURCE_VIEW_DESC);
D3D11_DECLARE_CREATE_VIEW(CreateShaderResourceView1, D3D11_SHADER_RESOURCE_VIEW_DESC1);
D3D11_DECLARE_CREATE_VIEW(CreateRenderTargetView, D3D11_RENDER_TARGET_VIEW_DESC);
D3D11_DECLARE_CREATE_VIEW(CreateRenderTargetView1, D3D11_RENDER_TARGET_VIEW_DESC1);
D3D11_DECLARE_CREATE_VIEW(CreateDepthStencilView, D3D11_DEPTH_STENCIL_VIEW_DESC);
D3D11_DECLARE_CREATE_VIEW(CreateUnorderedAccessView, D3D11_UNORDERED_ACCESS_VIEW_DESC);
D3D11_DECLARE_CREATE_VIEW(CreateUnorderedAccessView1, D3D11_UNORDERED_ACCESS_VIEW_DESC1);
