/* The methods of ID3D10Device1 that create objects. */
#include "d3d10/wrapping.h"

/* Replaces the Direct3D 11 object in `*out` with its Direct3D 10 interface. */
static HRESULT wrap_result(HRESULT result, void *out)
{
    if (out)
        *(void **)out = d3d10_wrap(*(void **)out);
    return result;
}

#define CREATE(name, ...) wrap_result(d3d11_##name(d3d10_device(iface), __VA_ARGS__, out), out)
#define CREATE_METHOD(name, ...) static HRESULT STDMETHODCALLTYPE device_##name(void *iface, __VA_ARGS__, void *out)

/* Each Direct3D 10 resource description is a prefix of Direct3D 11's, except that the MiscFlags values differ. */
#define DEFINE_CREATE_RESOURCE(name, suffix) \
    CREATE_METHOD(name, const D3D10_##suffix *desc, const D3D11_SUBRESOURCE_DATA *contents) \
    { \
        D3D11_##suffix d3d11 = {0}; \
\
        if (desc) { \
            memcpy(&d3d11, desc, sizeof(*desc)); \
            d3d11.MiscFlags = d3d10_misc_flags_to_11(desc->MiscFlags); \
        } \
        return CREATE(name, desc ? &d3d11 : NULL, contents); \
    }

DEFINE_CREATE_RESOURCE(CreateBuffer, BUFFER_DESC)
DEFINE_CREATE_RESOURCE(CreateTexture1D, TEXTURE1D_DESC)
DEFINE_CREATE_RESOURCE(CreateTexture2D, TEXTURE2D_DESC)
DEFINE_CREATE_RESOURCE(CreateTexture3D, TEXTURE3D_DESC)

CREATE_METHOD(CreateShaderResourceView, void *resource, const D3D11_SHADER_RESOURCE_VIEW_DESC *desc)
{
    return CREATE(CreateShaderResourceView, d3d10_unwrap(resource), desc);
}

CREATE_METHOD(CreateRenderTargetView, void *resource, const D3D11_RENDER_TARGET_VIEW_DESC *desc)
{
    return CREATE(CreateRenderTargetView, d3d10_unwrap(resource), desc);
}

CREATE_METHOD(CreateDepthStencilView, void *resource, const D3D10_DEPTH_STENCIL_VIEW_DESC *desc)
{
    D3D11_DEPTH_STENCIL_VIEW_DESC d3d11 = {0};

    if (desc) {
        d3d11.Format = desc->Format;
        d3d11.ViewDimension = (D3D11_DSV_DIMENSION)desc->ViewDimension;
        memcpy(&d3d11.Texture2DArray, &desc->Texture2DArray, sizeof(d3d11.Texture2DArray));
    }
    return CREATE(CreateDepthStencilView, d3d10_unwrap(resource), desc ? &d3d11 : NULL);
}

CREATE_METHOD(CreateInputLayout, const D3D11_INPUT_ELEMENT_DESC *elements, UINT count, const void *code, SIZE_T size)
{
    return CREATE(CreateInputLayout, elements, count, code, size);
}

#define DEFINE_CREATE_SHADER(name) \
    CREATE_METHOD(name, const void *code, SIZE_T size) \
    { \
        return CREATE(name, code, size, NULL); \
    }

DEFINE_CREATE_SHADER(CreateVertexShader)
DEFINE_CREATE_SHADER(CreateGeometryShader)
DEFINE_CREATE_SHADER(CreatePixelShader)

/* With several buffers, each takes one element, and the stride must be zero. */
CREATE_METHOD(CreateGeometryShaderWithStreamOutput, const void *code, SIZE_T size,
              const D3D10_SO_DECLARATION_ENTRY *entries, UINT count, UINT stride)
{
    D3D11_SO_DECLARATION_ENTRY d3d11[D3D10_SO_SINGLE_BUFFER_COMPONENT_LIMIT];
    bool has_several_buffers = false;

    d3d11_clear_output(out);
    if (count > COUNT_OF(d3d11) || (count && !entries))
        return reject_with(d3d10_device(iface), STREAM_ENTRY_COUNT_INVALID, "%u", count);
    for (UINT i = 0; i < count; i++) {
        d3d11[i] = (D3D11_SO_DECLARATION_ENTRY){
            .SemanticName = entries[i].SemanticName,
            .SemanticIndex = entries[i].SemanticIndex,
            .StartComponent = entries[i].StartComponent,
            .ComponentCount = entries[i].ComponentCount,
            .OutputSlot = entries[i].OutputSlot,
        };
        has_several_buffers |= entries[i].OutputSlot != 0;
    }

    UINT stride_count = stride || (count && !has_several_buffers);
    return CREATE(CreateGeometryShaderWithStreamOutput, code, size, entries ? d3d11 : NULL, count, &stride,
                  stride_count, 0, NULL);
}

CREATE_METHOD(CreateBlendState1, const D3D11_BLEND_DESC *desc)
{
    return CREATE(CreateBlendState, desc);
}

CREATE_METHOD(CreateBlendState, const D3D10_BLEND_DESC *desc)
{
    if (!desc)
        return CREATE(CreateBlendState, NULL);

    D3D11_BLEND_DESC d3d11 = {.AlphaToCoverageEnable = desc->AlphaToCoverageEnable};
    for (unsigned i = 0; i < GPU_COLOUR_TARGETS; i++) {
        d3d11.RenderTarget[i] = (D3D11_RENDER_TARGET_BLEND_DESC){
            .BlendEnable = desc->BlendEnable[i],
            .SrcBlend = (D3D11_BLEND)desc->SrcBlend,
            .DestBlend = (D3D11_BLEND)desc->DestBlend,
            .BlendOp = (D3D11_BLEND_OP)desc->BlendOp,
            .SrcBlendAlpha = (D3D11_BLEND)desc->SrcBlendAlpha,
            .DestBlendAlpha = (D3D11_BLEND)desc->DestBlendAlpha,
            .BlendOpAlpha = (D3D11_BLEND_OP)desc->BlendOpAlpha,
            .RenderTargetWriteMask = desc->RenderTargetWriteMask[i],
        };
        d3d11.IndependentBlendEnable |= !desc->BlendEnable[i] != !desc->BlendEnable[0] ||
                                        desc->RenderTargetWriteMask[i] != desc->RenderTargetWriteMask[0];
    }
    return CREATE(CreateBlendState, &d3d11);
}

#define DEFINE_CREATE_FROM_DESC(name, type) \
    CREATE_METHOD(name, const type *desc) \
    { \
        return CREATE(name, desc); \
    }

DEFINE_CREATE_FROM_DESC(CreateDepthStencilState, D3D11_DEPTH_STENCIL_DESC)
DEFINE_CREATE_FROM_DESC(CreateRasterizerState, D3D11_RASTERIZER_DESC)
DEFINE_CREATE_FROM_DESC(CreateSamplerState, D3D11_SAMPLER_DESC)
DEFINE_CREATE_FROM_DESC(CreateQuery, D3D11_QUERY_DESC)
DEFINE_CREATE_FROM_DESC(CreatePredicate, D3D11_QUERY_DESC)

CREATE_METHOD(OpenSharedResource, HANDLE handle, REFIID id)
{
    return d3d11_OpenSharedResource(d3d10_device(iface), handle, id, out);
}

#define ADD(name) vtable->name = COM_METHOD(device_##name)

void d3d10_add_creation_methods(ID3D10Device1Vtbl *vtable)
{
    ADD(CreateBuffer);
    ADD(CreateTexture1D);
    ADD(CreateTexture2D);
    ADD(CreateTexture3D);
    ADD(OpenSharedResource);
    ADD(CreateShaderResourceView);
    vtable->CreateShaderResourceView1 = COM_METHOD(device_CreateShaderResourceView);
    ADD(CreateRenderTargetView);
    ADD(CreateDepthStencilView);
    ADD(CreateInputLayout);
    ADD(CreateVertexShader);
    ADD(CreateGeometryShader);
    ADD(CreateGeometryShaderWithStreamOutput);
    ADD(CreatePixelShader);
    ADD(CreateBlendState);
    ADD(CreateBlendState1);
    ADD(CreateDepthStencilState);
    ADD(CreateRasterizerState);
    ADD(CreateSamplerState);
    ADD(CreateQuery);
    ADD(CreatePredicate);
}
