/* Direct3D 10's interfaces to resources, views, states, shaders and queries. */
#include "d3d10/wrapping.h"

enum { SAME_MISC_FLAGS = 0x7, MOVED_MISC_FLAGS = 0x30, MISC_FLAG_SHIFT = 4 };

UINT d3d10_misc_flags_from_11(UINT flags)
{
    return (flags & SAME_MISC_FLAGS) | (flags >> MISC_FLAG_SHIFT & MOVED_MISC_FLAGS);
}

UINT d3d10_misc_flags_to_11(UINT flags)
{
    return (flags & SAME_MISC_FLAGS) | (flags & MOVED_MISC_FLAGS) << MISC_FLAG_SHIFT;
}

static struct d3d11_context *context_of(void *iface)
{
    return ((struct d3d11_child *)d3d10_unwrap(iface))->device->immediate;
}

/* Returns NULL if the device does not expose ID3D10Device. */
static void STDMETHODCALLTYPE child_GetDevice(void *iface, void **device)
{
    com_query_interface(com_object_of(iface)->parent, &IID_ID3D10Device, device);
}

#define CHILD_METHODS COM_UNKNOWN_METHODS, COM_PRIVATE_DATA_METHODS, .GetDevice = COM_METHOD(child_GetDevice)

/* Resources */

static const struct d3d11_resource_desc *desc_of(void *iface)
{
    return &((struct d3d11_resource *)d3d10_unwrap(iface))->desc;
}

#define WRITE_USAGE(own) \
    (D3D10_USAGE)(own)->usage, (own)->bind, (own)->cpu_access, d3d10_misc_flags_from_11((own)->misc)

static void STDMETHODCALLTYPE buffer_GetDesc(void *iface, D3D10_BUFFER_DESC *desc)
{
    *desc = (D3D10_BUFFER_DESC){desc_of(iface)->width, WRITE_USAGE(desc_of(iface))};
}

static void STDMETHODCALLTYPE texture_1d_GetDesc(void *iface, D3D10_TEXTURE1D_DESC *desc)
{
    const struct d3d11_resource_desc *own = desc_of(iface);

    *desc = (D3D10_TEXTURE1D_DESC){own->width, own->mips, own->layers, own->format, WRITE_USAGE(own)};
}

static void STDMETHODCALLTYPE texture_2d_GetDesc(void *iface, D3D10_TEXTURE2D_DESC *desc)
{
    const struct d3d11_resource_desc *own = desc_of(iface);

    *desc = (D3D10_TEXTURE2D_DESC){own->width,  own->height,  own->mips,       own->layers,
                                   own->format, own->samples, WRITE_USAGE(own)};
}

static void STDMETHODCALLTYPE texture_3d_GetDesc(void *iface, D3D10_TEXTURE3D_DESC *desc)
{
    const struct d3d11_resource_desc *own = desc_of(iface);

    *desc = (D3D10_TEXTURE3D_DESC){own->width, own->height, own->depth, own->mips, own->format, WRITE_USAGE(own)};
}

/* Each of Direct3D 10's three map outputs is a prefix of D3D11_MAPPED_SUBRESOURCE. */
static HRESULT map(void *iface, UINT subresource, D3D10_MAP kind, UINT flags, void *out, size_t size)
{
    D3D11_MAPPED_SUBRESOURCE mapped = {0};
    HRESULT result =
        d3d11_Map(context_of(iface), d3d10_unwrap(iface), subresource, (D3D11_MAP)kind, flags, out ? &mapped : NULL);

    if (out)
        memcpy(out, &mapped, SUCCEEDED(result) ? size : sizeof(mapped.pData));
    return result;
}

static HRESULT STDMETHODCALLTYPE buffer_Map(void *iface, D3D10_MAP kind, UINT flags, void **data)
{
    return map(iface, 0, kind, flags, data, sizeof(*data));
}

static HRESULT STDMETHODCALLTYPE texture_1d_Map(void *iface, UINT subresource, D3D10_MAP kind, UINT flags, void **data)
{
    return map(iface, subresource, kind, flags, data, sizeof(*data));
}

static HRESULT STDMETHODCALLTYPE texture_2d_Map(void *iface, UINT subresource, D3D10_MAP kind, UINT flags,
                                                D3D10_MAPPED_TEXTURE2D *mapped)
{
    return map(iface, subresource, kind, flags, mapped, sizeof(*mapped));
}

static HRESULT STDMETHODCALLTYPE texture_3d_Map(void *iface, UINT subresource, D3D10_MAP kind, UINT flags,
                                                D3D10_MAPPED_TEXTURE3D *mapped)
{
    return map(iface, subresource, kind, flags, mapped, sizeof(*mapped));
}

static void STDMETHODCALLTYPE texture_Unmap(void *iface, UINT subresource)
{
    d3d11_Unmap(context_of(iface), d3d10_unwrap(iface), subresource);
}

static void STDMETHODCALLTYPE buffer_Unmap(void *iface)
{
    texture_Unmap(iface, 0);
}

#define RESOURCE_METHODS(name, unmap) \
    CHILD_METHODS, D3D11_RESOURCE_METHODS, .Map = COM_METHOD(name##_Map), .Unmap = COM_METHOD(unmap), \
        .GetDesc = COM_METHOD(name##_GetDesc)

static const ID3D10BufferVtbl buffer_vtable = {RESOURCE_METHODS(buffer, buffer_Unmap)};
static const ID3D10Texture1DVtbl texture_1d_vtable = {RESOURCE_METHODS(texture_1d, texture_Unmap)};
static const ID3D10Texture2DVtbl texture_2d_vtable = {RESOURCE_METHODS(texture_2d, texture_Unmap)};
static const ID3D10Texture3DVtbl texture_3d_vtable = {RESOURCE_METHODS(texture_3d, texture_Unmap)};

/* Views */

static void STDMETHODCALLTYPE view_GetResource(void *iface, void **resource)
{
    d3d11_return_child(d3d10_wrap(((struct d3d11_view *)d3d10_unwrap(iface))->range.resource), resource);
}

static void STDMETHODCALLTYPE srv_GetDesc(void *iface, D3D11_SHADER_RESOURCE_VIEW_DESC *desc)
{
    d3d11_srv_GetDesc(d3d10_unwrap(iface), desc);
}

static void STDMETHODCALLTYPE rtv_GetDesc(void *iface, D3D11_RENDER_TARGET_VIEW_DESC *desc)
{
    d3d11_rtv_GetDesc(d3d10_unwrap(iface), desc);
}

static void STDMETHODCALLTYPE dsv_GetDesc(void *iface, D3D10_DEPTH_STENCIL_VIEW_DESC *desc)
{
    D3D11_DEPTH_STENCIL_VIEW_DESC d3d11;

    d3d11_dsv_GetDesc(d3d10_unwrap(iface), &d3d11);
    desc->Format = d3d11.Format;
    desc->ViewDimension = (D3D10_DSV_DIMENSION)d3d11.ViewDimension;
    memcpy(&desc->Texture2DArray, &d3d11.Texture2DArray, sizeof(desc->Texture2DArray));
}

#define VIEW_METHODS(name) \
    CHILD_METHODS, .GetResource = COM_METHOD(view_GetResource), .GetDesc = COM_METHOD(name##_GetDesc)

static const ID3D10ShaderResourceView1Vtbl srv_vtable = {VIEW_METHODS(srv), .GetDesc1 = COM_METHOD(srv_GetDesc)};
static const ID3D10RenderTargetViewVtbl rtv_vtable = {VIEW_METHODS(rtv)};
static const ID3D10DepthStencilViewVtbl dsv_vtable = {VIEW_METHODS(dsv)};

/* States */

static const union d3d11_state_desc *state_of(void *iface)
{
    return &((struct d3d11_state_object *)d3d10_unwrap(iface))->desc;
}

static void STDMETHODCALLTYPE sampler_GetDesc(void *iface, D3D10_SAMPLER_DESC *desc)
{
    memcpy(desc, state_of(iface), sizeof(*desc));
}

static void STDMETHODCALLTYPE depth_GetDesc(void *iface, D3D10_DEPTH_STENCIL_DESC *desc)
{
    memcpy(desc, state_of(iface), sizeof(*desc));
}

static void STDMETHODCALLTYPE raster_GetDesc(void *iface, D3D10_RASTERIZER_DESC *desc)
{
    memcpy(desc, state_of(iface), sizeof(*desc));
}

static void STDMETHODCALLTYPE blend_GetDesc1(void *iface, D3D11_BLEND_DESC *desc)
{
    d3d11_blend_GetDesc(d3d10_unwrap(iface), desc);
}

/* Direct3D 10.0 has one blend equation for all render targets, so this reports the first enabled target's. */
static void STDMETHODCALLTYPE blend_GetDesc(void *iface, D3D10_BLEND_DESC *desc)
{
    const D3D11_BLEND_DESC1 *d3d11 = &state_of(iface)->blend;
    const D3D11_RENDER_TARGET_BLEND_DESC1 *equation = d3d11->RenderTarget;

    for (unsigned i = 0; i < GPU_COLOUR_TARGETS; i++) {
        desc->BlendEnable[i] = d3d11->RenderTarget[i].BlendEnable;
        desc->RenderTargetWriteMask[i] = d3d11->RenderTarget[i].RenderTargetWriteMask;
        if (!equation->BlendEnable && desc->BlendEnable[i])
            equation = &d3d11->RenderTarget[i];
    }
    desc->AlphaToCoverageEnable = d3d11->AlphaToCoverageEnable;
    desc->SrcBlend = (D3D10_BLEND)equation->SrcBlend;
    desc->DestBlend = (D3D10_BLEND)equation->DestBlend;
    desc->BlendOp = (D3D10_BLEND_OP)equation->BlendOp;
    desc->SrcBlendAlpha = (D3D10_BLEND)equation->SrcBlendAlpha;
    desc->DestBlendAlpha = (D3D10_BLEND)equation->DestBlendAlpha;
    desc->BlendOpAlpha = (D3D10_BLEND_OP)equation->BlendOpAlpha;
}

static const ID3D10SamplerStateVtbl sampler_vtable = {CHILD_METHODS, .GetDesc = COM_METHOD(sampler_GetDesc)};
static const ID3D10DepthStencilStateVtbl depth_vtable = {CHILD_METHODS, .GetDesc = COM_METHOD(depth_GetDesc)};
static const ID3D10RasterizerStateVtbl raster_vtable = {CHILD_METHODS, .GetDesc = COM_METHOD(raster_GetDesc)};
static const ID3D10BlendState1Vtbl blend_vtable = {CHILD_METHODS, .GetDesc = COM_METHOD(blend_GetDesc),
                                                   .GetDesc1 = COM_METHOD(blend_GetDesc1)};
static const ID3D10DeviceChildVtbl plain_vtable = {CHILD_METHODS};

/* Queries */

static void STDMETHODCALLTYPE query_Begin(void *iface)
{
    d3d11_Begin(context_of(iface), d3d10_unwrap(iface));
}

static void STDMETHODCALLTYPE query_End(void *iface)
{
    d3d11_End(context_of(iface), d3d10_unwrap(iface));
}

static UINT STDMETHODCALLTYPE query_GetDataSize(void *iface)
{
    struct d3d11_query *query = d3d10_unwrap(iface);

    if (query->desc.Query == D3D11_QUERY_PIPELINE_STATISTICS)
        return sizeof(D3D10_QUERY_DATA_PIPELINE_STATISTICS);
    return d3d11_query_GetDataSize(query);
}

/* Direct3D 10's pipeline statistics lack the last three counters of Direct3D 11's. */
static HRESULT STDMETHODCALLTYPE query_GetData(void *iface, void *data, UINT size, UINT flags)
{
    struct d3d11_query *query = d3d10_unwrap(iface);
    D3D11_QUERY_DATA_PIPELINE_STATISTICS all;

    if (query->desc.Query != D3D11_QUERY_PIPELINE_STATISTICS || !size)
        return d3d11_GetData(context_of(iface), query, data, size, flags);
    if (!data || size != query_GetDataSize(iface))
        return reject_with(query->child.device, QUERY_SIZE_WRONG, "%u", size);

    HRESULT result = d3d11_GetData(context_of(iface), query, &all, sizeof(all), flags);
    if (result == S_OK)
        memcpy(data, &all, size);
    return result;
}

static void STDMETHODCALLTYPE query_GetDesc(void *iface, D3D10_QUERY_DESC *desc)
{
    memcpy(desc, &((struct d3d11_query *)d3d10_unwrap(iface))->desc, sizeof(*desc));
}

static const ID3D10QueryVtbl query_vtable = {
    CHILD_METHODS,
    .Begin = COM_METHOD(query_Begin),
    .End = COM_METHOD(query_End),
    .GetData = COM_METHOD(query_GetData),
    .GetDataSize = COM_METHOD(query_GetDataSize),
    .GetDesc = COM_METHOD(query_GetDesc),
};

static const struct {
    const void *vtable;
    const GUID *ids[3];
} interfaces[KIND_COUNT] = {
    [KIND_BUFFER] = {&buffer_vtable, {&IID_ID3D10Buffer, &IID_ID3D10Resource}},
    [KIND_TEXTURE_1D] = {&texture_1d_vtable, {&IID_ID3D10Texture1D, &IID_ID3D10Resource}},
    [KIND_TEXTURE_2D] = {&texture_2d_vtable, {&IID_ID3D10Texture2D, &IID_ID3D10Resource}},
    [KIND_TEXTURE_3D] = {&texture_3d_vtable, {&IID_ID3D10Texture3D, &IID_ID3D10Resource}},
    [KIND_SRV] = {&srv_vtable, {&IID_ID3D10ShaderResourceView, &IID_ID3D10ShaderResourceView1, &IID_ID3D10View}},
    [KIND_RTV] = {&rtv_vtable, {&IID_ID3D10RenderTargetView, &IID_ID3D10View}},
    [KIND_DSV] = {&dsv_vtable, {&IID_ID3D10DepthStencilView, &IID_ID3D10View}},
    [KIND_VERTEX_SHADER] = {&plain_vtable, {&IID_ID3D10VertexShader}},
    [KIND_GEOMETRY_SHADER] = {&plain_vtable, {&IID_ID3D10GeometryShader}},
    [KIND_PIXEL_SHADER] = {&plain_vtable, {&IID_ID3D10PixelShader}},
    [KIND_INPUT_LAYOUT] = {&plain_vtable, {&IID_ID3D10InputLayout}},
    [KIND_SAMPLER] = {&sampler_vtable, {&IID_ID3D10SamplerState}},
    [KIND_BLEND_STATE] = {&blend_vtable, {&IID_ID3D10BlendState, &IID_ID3D10BlendState1}},
    [KIND_DEPTH_STATE] = {&depth_vtable, {&IID_ID3D10DepthStencilState}},
    [KIND_RASTER_STATE] = {&raster_vtable, {&IID_ID3D10RasterizerState}},
    [KIND_QUERY] = {&query_vtable, {&IID_ID3D10Query, &IID_ID3D10Asynchronous}},
    [KIND_PREDICATE] = {&query_vtable, {&IID_ID3D10Predicate, &IID_ID3D10Query, &IID_ID3D10Asynchronous}},
};

void *d3d10_wrap(void *any_child)
{
    struct d3d11_child *child = any_child;

    if (!child)
        return NULL;
    com_part_init(&child->d3d10, &child->com, interfaces[child->kind].vtable);
    return &child->d3d10;
}

static bool is_d3d11_only(const struct d3d11_child *child)
{
    const UINT d3d11_flags = D3D11_RESOURCE_MISC_BUFFER_STRUCTURED | D3D11_RESOURCE_MISC_RESOURCE_CLAMP;

    return !interfaces[child->kind].vtable ||
           (child->kind <= KIND_TEXTURE_3D && ((const struct d3d11_resource *)child)->desc.misc & d3d11_flags);
}

void *d3d10_find_child_interface(struct com_object *object, REFIID id)
{
    struct d3d11_child *child = (struct d3d11_child *)object;
    const GUID *const *ids = interfaces[child->kind].ids;

    if (is_d3d11_only(child))
        return NULL;
    for (size_t i = 0; i < COUNT_OF(interfaces[0].ids) && ids[i]; i++) {
        if (IsEqualGUID(id, ids[i]))
            return d3d10_wrap(child);
    }
    return IsEqualGUID(id, &IID_ID3D10DeviceChild) ? d3d10_wrap(child) : NULL;
}
