/*
 * The view interfaces and their seven description structs. Each struct is a format, a dimension and a union of structs
 * of UINTs, so one table of what each UINT means converts all of them, in both directions.
 */
#include "d3d11/device.h"
#include "d3d11/resource/view.h"

#include <string.h>

#define SRV(name) D3D11_SRV_DIMENSION_##name
#define FIELD(name) offsetof(struct d3d11_view_desc, name)

/* Offsets into d3d11_view_desc. Offset zero is the format, which no union holds, so zero terminates a row. */
enum {
    MIP = FIELD(first_mip),
    MIPS = FIELD(mip_count),
    FIRST = FIELD(first),
    COUNT = FIELD(count),
    PLANE = FIELD(plane),
    FLAGS = FIELD(flags),
    MAX_WORDS = 5,
    DIMENSION_LIMIT = SRV(BUFFEREX) + 1,
};

struct union_member {
    D3D11_SRV_DIMENSION dimension;
    uint8_t words[MAX_WORDS];
};

/* Indexed by the kind of view, then by that kind's own dimension enum. */
static const struct union_member members[][DIMENSION_LIMIT] = {
    {
        [SRV(BUFFER)] = {SRV(BUFFER), {FIRST, COUNT}},
        [SRV(TEXTURE1D)] = {SRV(TEXTURE1D), {MIP, MIPS}},
        [SRV(TEXTURE1DARRAY)] = {SRV(TEXTURE1DARRAY), {MIP, MIPS, FIRST, COUNT}},
        [SRV(TEXTURE2D)] = {SRV(TEXTURE2D), {MIP, MIPS, PLANE}},
        [SRV(TEXTURE2DARRAY)] = {SRV(TEXTURE2DARRAY), {MIP, MIPS, FIRST, COUNT, PLANE}},
        [SRV(TEXTURE2DMS)] = {SRV(TEXTURE2DMS), {0}},
        [SRV(TEXTURE2DMSARRAY)] = {SRV(TEXTURE2DMSARRAY), {FIRST, COUNT}},
        [SRV(TEXTURE3D)] = {SRV(TEXTURE3D), {MIP, MIPS}},
        [SRV(TEXTURECUBE)] = {SRV(TEXTURECUBE), {MIP, MIPS}},
        [SRV(TEXTURECUBEARRAY)] = {SRV(TEXTURECUBEARRAY), {MIP, MIPS, FIRST, COUNT}},
        [SRV(BUFFEREX)] = {SRV(BUFFEREX), {FIRST, COUNT, FLAGS}},
    },
    {
        [D3D11_RTV_DIMENSION_BUFFER] = {SRV(BUFFER), {FIRST, COUNT}},
        [D3D11_RTV_DIMENSION_TEXTURE1D] = {SRV(TEXTURE1D), {MIP}},
        [D3D11_RTV_DIMENSION_TEXTURE1DARRAY] = {SRV(TEXTURE1DARRAY), {MIP, FIRST, COUNT}},
        [D3D11_RTV_DIMENSION_TEXTURE2D] = {SRV(TEXTURE2D), {MIP, PLANE}},
        [D3D11_RTV_DIMENSION_TEXTURE2DARRAY] = {SRV(TEXTURE2DARRAY), {MIP, FIRST, COUNT, PLANE}},
        [D3D11_RTV_DIMENSION_TEXTURE2DMS] = {SRV(TEXTURE2DMS), {0}},
        [D3D11_RTV_DIMENSION_TEXTURE2DMSARRAY] = {SRV(TEXTURE2DMSARRAY), {FIRST, COUNT}},
        [D3D11_RTV_DIMENSION_TEXTURE3D] = {SRV(TEXTURE3D), {MIP, FIRST, COUNT}},
    },
    {
        [D3D11_DSV_DIMENSION_TEXTURE1D] = {SRV(TEXTURE1D), {MIP}},
        [D3D11_DSV_DIMENSION_TEXTURE1DARRAY] = {SRV(TEXTURE1DARRAY), {MIP, FIRST, COUNT}},
        [D3D11_DSV_DIMENSION_TEXTURE2D] = {SRV(TEXTURE2D), {MIP}},
        [D3D11_DSV_DIMENSION_TEXTURE2DARRAY] = {SRV(TEXTURE2DARRAY), {MIP, FIRST, COUNT}},
        [D3D11_DSV_DIMENSION_TEXTURE2DMS] = {SRV(TEXTURE2DMS), {0}},
        [D3D11_DSV_DIMENSION_TEXTURE2DMSARRAY] = {SRV(TEXTURE2DMSARRAY), {FIRST, COUNT}},
    },
    {
        [D3D11_UAV_DIMENSION_BUFFER] = {SRV(BUFFER), {FIRST, COUNT, FLAGS}},
        [D3D11_UAV_DIMENSION_TEXTURE1D] = {SRV(TEXTURE1D), {MIP}},
        [D3D11_UAV_DIMENSION_TEXTURE1DARRAY] = {SRV(TEXTURE1DARRAY), {MIP, FIRST, COUNT}},
        [D3D11_UAV_DIMENSION_TEXTURE2D] = {SRV(TEXTURE2D), {MIP, PLANE}},
        [D3D11_UAV_DIMENSION_TEXTURE2DARRAY] = {SRV(TEXTURE2DARRAY), {MIP, FIRST, COUNT, PLANE}},
        [D3D11_UAV_DIMENSION_TEXTURE3D] = {SRV(TEXTURE3D), {MIP, FIRST, COUNT}},
    },
};

/* Descriptions older than Direct3D 11.3 have no PlaneSlice; the format selects the plane. */
enum version { WITHOUT_PLANES, WITH_PLANES };

/* A DSV description has Flags between the dimension and the union. */
static unsigned union_start(enum d3d11_kind kind)
{
    return kind == KIND_DSV ? 3 : 2;
}

static struct d3d11_view_desc read_desc(enum d3d11_kind kind, enum version version, const UINT *words)
{
    struct d3d11_view_desc desc = {.format = words[0], .mip_count = 1, .count = 1, .plane = ~0u};

    if (words[1] >= DIMENSION_LIMIT)
        return desc;

    const struct union_member *member = &members[kind - KIND_SRV][words[1]];
    desc.dimension = member->dimension;
    desc.flags = kind == KIND_DSV ? words[2] : 0;
    for (unsigned i = 0; i < MAX_WORDS && member->words[i]; i++) {
        if (member->words[i] != PLANE || version == WITH_PLANES)
            memcpy((char *)&desc + member->words[i], &words[union_start(kind) + i], sizeof(UINT));
    }
    return desc;
}

static void write_desc(const struct d3d11_view *view, enum version version, void *out, size_t size)
{
    enum d3d11_kind kind = view->child.kind;
    const struct union_member *rows = members[kind - KIND_SRV];
    UINT *words = out, dimension = 0;

    if (!out)
        return;
    while (rows[dimension].dimension != view->desc.dimension)
        dimension++;
    memset(out, 0, size);
    words[0] = view->desc.format;
    words[1] = dimension;
    if (kind == KIND_DSV)
        words[2] = view->desc.flags;
    for (unsigned i = 0; i < MAX_WORDS && rows[dimension].words[i]; i++) {
        if (rows[dimension].words[i] != PLANE || version == WITH_PLANES)
            memcpy(&words[union_start(kind) + i], (const char *)&view->desc + rows[dimension].words[i], sizeof(UINT));
    }
}

static HRESULT create(struct d3d11_device *device, enum d3d11_kind kind, enum version version,
                      struct d3d11_resource *resource, const void *given, struct d3d11_view **out)
{
    if (!given)
        return d3d11_create_view(device, kind, resource, NULL, out);

    struct d3d11_view_desc desc = read_desc(kind, version, given);
    return d3d11_create_view(device, kind, resource, &desc, out);
}

#define DEFINE_METHODS(create_name, get_name, type, kind, version) \
    D3D11_DECLARE_CREATE_VIEW(create_name, type) \
    { \
        return create(device, kind, version, resource, desc, out); \
    } \
\
    void STDMETHODCALLTYPE d3d11_##get_name(struct d3d11_view *view, typeof(type) *desc) \
    { \
        write_desc(view, version, desc, sizeof(*desc)); \
    }

/* clang-format off */
DEFINE_METHODS(CreateShaderResourceView, srv_GetDesc, D3D11_SHADER_RESOURCE_VIEW_DESC, KIND_SRV,
               WITHOUT_PLANES)
DEFINE_METHODS(CreateShaderResourceView1, srv_GetDesc1, D3D11_SHADER_RESOURCE_VIEW_DESC1, KIND_SRV,
               WITH_PLANES)
DEFINE_METHODS(CreateRenderTargetView, rtv_GetDesc, D3D11_RENDER_TARGET_VIEW_DESC, KIND_RTV,
               WITHOUT_PLANES)
DEFINE_METHODS(CreateRenderTargetView1, rtv_GetDesc1, D3D11_RENDER_TARGET_VIEW_DESC1, KIND_RTV,
               WITH_PLANES)
DEFINE_METHODS(CreateDepthStencilView, dsv_GetDesc, D3D11_DEPTH_STENCIL_VIEW_DESC, KIND_DSV,
               WITHOUT_PLANES)
DEFINE_METHODS(CreateUnorderedAccessView, uav_GetDesc, D3D11_UNORDERED_ACCESS_VIEW_DESC, KIND_UAV,
               WITHOUT_PLANES)
DEFINE_METHODS(CreateUnorderedAccessView1, uav_GetDesc1, D3D11_UNORDERED_ACCESS_VIEW_DESC1, KIND_UAV,
               WITH_PLANES)
/* clang-format on */

static void STDMETHODCALLTYPE view_GetResource(struct d3d11_view *view, struct d3d11_resource **out)
{
    d3d11_return_child(view->range.resource, out);
}

#define VIEW_METHODS D3D11_CHILD_METHODS, .GetResource = COM_METHOD(view_GetResource)

static const ID3D11ShaderResourceView1Vtbl srv_vtable = {
    VIEW_METHODS,
    .GetDesc = COM_METHOD(d3d11_srv_GetDesc),
    .GetDesc1 = COM_METHOD(d3d11_srv_GetDesc1),
};

static const ID3D11RenderTargetView1Vtbl rtv_vtable = {
    VIEW_METHODS,
    .GetDesc = COM_METHOD(d3d11_rtv_GetDesc),
    .GetDesc1 = COM_METHOD(d3d11_rtv_GetDesc1),
};

static const ID3D11DepthStencilViewVtbl dsv_vtable = {
    VIEW_METHODS,
    .GetDesc = COM_METHOD(d3d11_dsv_GetDesc),
};

static const ID3D11UnorderedAccessView1Vtbl uav_vtable = {
    VIEW_METHODS,
    .GetDesc = COM_METHOD(d3d11_uav_GetDesc),
    .GetDesc1 = COM_METHOD(d3d11_uav_GetDesc1),
};

#define VIEW_CLASS(kind, vtable, ...) D3D11_CLASS(kind, vtable, d3d11_view_destroy, __VA_ARGS__, {&IID_ID3D11View, 0})

const struct d3d11_class d3d11_view_classes[] = {
    VIEW_CLASS(KIND_SRV, &srv_vtable, {&IID_ID3D11ShaderResourceView, 0}, {&IID_ID3D11ShaderResourceView1, 0}),
    VIEW_CLASS(KIND_RTV, &rtv_vtable, {&IID_ID3D11RenderTargetView, 0}, {&IID_ID3D11RenderTargetView1, 0}),
    VIEW_CLASS(KIND_DSV, &dsv_vtable, {&IID_ID3D11DepthStencilView, 0}),
    VIEW_CLASS(KIND_UAV, &uav_vtable, {&IID_ID3D11UnorderedAccessView, 0}, {&IID_ID3D11UnorderedAccessView1, 0}),
};
