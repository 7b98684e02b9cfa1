#include "program.h"

#include <directx/dxgiformat.h>

#include <d3d11_4.h>
#include <string.h>

static ID3D11Device5 *device;
static ID3D11DeviceContext4 *context;
static IDXGISwapChain *swap_chain;
static void *vertices, *constants, *layout, *vertex_shader, *pixel_shader, *sampler;

static void *make_buffer(D3D11_BUFFER_DESC desc, const void *contents)
{
    return MAKE(device, CreateBuffer, &desc, contents ? &(D3D11_SUBRESOURCE_DATA){.pSysMem = contents} : NULL);
}

static void *make_texture(D3D11_TEXTURE2D_DESC desc, const uint32_t *texel)
{
    desc.Width = desc.Height = MAX(desc.Width, 1);
    desc.MipLevels = MAX(desc.MipLevels, 1);
    desc.ArraySize = 1;
    desc.Format = desc.Format ? desc.Format : DXGI_FORMAT_R8G8B8A8_UNORM;
    desc.SampleDesc.Count = MAX(desc.SampleDesc.Count, 1);
    return MAKE(device, CreateTexture2D, &desc, texel ? &(D3D11_SUBRESOURCE_DATA){texel, 4, 0} : NULL);
}

#define BUFFER(contents, ...) make_buffer((D3D11_BUFFER_DESC){__VA_ARGS__}, contents)
#define TEXTURE(texel, ...) make_texture((D3D11_TEXTURE2D_DESC){__VA_ARGS__}, texel)

static void open(HMODULE dll, HWND window)
{
    typeof(D3D11CreateDeviceAndSwapChain) *create = (void *)GetProcAddress(dll, "D3D11CreateDeviceAndSwapChain");
    DXGI_SWAP_CHAIN_DESC desc = {
        {SIDE, SIDE, .Format = DXGI_FORMAT_R8G8B8A8_UNORM}, {1, 0}, DXGI_USAGE_RENDER_TARGET_OUTPUT, 2, window, TRUE,
        .SwapEffect = DXGI_SWAP_EFFECT_FLIP_DISCARD};
    struct code vertex = CODE("vs_4_0", "float4 main(float2 p : P) : SV_Position { return float4(p, 0.5, 1); }");
    struct code pixel = CODE("ps_4_0", "Texture2D t; SamplerState s; float4 factor;"
                                       "float4 main() : SV_Target { return t.SampleLevel(s, 0, 9) * factor; }");
    ID3D11Device *first;

    try_result(create(NULL, D3D_DRIVER_TYPE_HARDWARE, NULL, 0, NULL, 0, D3D11_SDK_VERSION, &desc, &swap_chain, &first,
                      NULL, NULL));
    hold(first);
    hold(swap_chain);
    device = MAKE(first, QueryInterface, &IID_ID3D11Device5);
    CALL(device, GetImmediateContext3, (void *)&context);
    hold(context);
    vertex_shader = MAKE(device, CreateVertexShader, vertex.bytes, vertex.size, NULL);
    pixel_shader = MAKE(device, CreatePixelShader, pixel.bytes, pixel.size, NULL);
    layout = MAKE(device, CreateInputLayout, &(D3D11_INPUT_ELEMENT_DESC){"P", .Format = DXGI_FORMAT_R32G32_FLOAT}, 1,
                  vertex.bytes, vertex.size);
    sampler = MAKE(device, CreateSamplerState, &(D3D11_SAMPLER_DESC){0, 1, 1, 1, .MaxLOD = 16});
    vertices = BUFFER(((const float[]){-1, 1, 3, 1, -1, -3}), 24, .BindFlags = D3D11_BIND_VERTEX_BUFFER);
    constants =
        BUFFER(NULL, 16, D3D11_USAGE_DYNAMIC, D3D11_BIND_CONSTANT_BUFFER, .CPUAccessFlags = D3D11_CPU_ACCESS_WRITE);
}

static void *back_buffer(void)
{
    return MAKE(swap_chain, GetBuffer, 0, &IID_ID3D11Texture2D);
}

static void write_dynamic(ID3D11DeviceContext4 *on, void *resource, const void *data, size_t size)
{
    D3D11_MAPPED_SUBRESOURCE mapped;

    TRY(on, Map, resource, 0, D3D11_MAP_WRITE_DISCARD, 0, &mapped);
    memcpy(mapped.pData, data, size);
    CALL(on, Unmap, resource, 0);
}

/* Binds the state for a draw that shows the texture's last mip level. */
static void prepare(ID3D11DeviceContext4 *on, void *texture)
{
    void *target = MAKE(device, CreateRenderTargetView, back_buffer(), NULL);
    void *view = MAKE(device, CreateShaderResourceView, texture, NULL);

    write_dynamic(on, constants, (const float[]){1, 1, 1, 1}, 16);
    CALL(on, OMSetRenderTargets, 1, (void *)&target, NULL);
    CALL(on, RSSetViewports, 1, &(D3D11_VIEWPORT){0, 0, SIDE, SIDE, 0, 1});
    CALL(on, IASetInputLayout, layout);
    CALL(on, IASetPrimitiveTopology, D3D_PRIMITIVE_TOPOLOGY_TRIANGLELIST);
    CALL(on, IASetVertexBuffers, 0, 1, (void *)&vertices, &(UINT){8}, &(UINT){0});
    CALL(on, VSSetShader, vertex_shader, NULL, 0);
    CALL(on, PSSetShader, pixel_shader, NULL, 0);
    CALL(on, PSSetShaderResources, 0, 1, (void *)&view);
    CALL(on, PSSetSamplers, 0, 1, (void *)&sampler);
    CALL(on, PSSetConstantBuffers, 0, 1, (void *)&constants);
}

static void *solid(uint32_t colour)
{
    return TEXTURE(&colour, .BindFlags = D3D11_BIND_SHADER_RESOURCE);
}

static void draw(uint32_t colour)
{
    unsigned before = held_count();

    prepare(context, solid(colour));
    CALL(context, IASetIndexBuffer, BUFFER(((const uint16_t[]){0, 1, 2}), 6, .BindFlags = D3D11_BIND_INDEX_BUFFER),
         DXGI_FORMAT_R16_UINT, 0);
    CALL(context, DrawIndexed, 3, 0, 0);
    release_down_to(before);
}

static uint32_t first_word(void *staging, void *resource)
{
    D3D11_MAPPED_SUBRESOURCE mapped;

    CALL(context, CopyResource, staging, resource);
    TRY(context, Map, staging, 0, D3D11_MAP_READ, 0, &mapped);

    uint32_t word = *(const uint32_t *)mapped.pData;
    CALL(context, Unmap, staging, 0);
    return word;
}

#define STAGING .Usage = D3D11_USAGE_STAGING, .CPUAccessFlags = D3D11_CPU_ACCESS_READ

static void expect(uint32_t colour)
{
    unsigned before = held_count();

    EXPECT(first_word(TEXTURE(NULL, SIDE, STAGING), back_buffer()), colour);
    release_down_to(before);
}

static void present(void)
{
    TRY(swap_chain, Present, 0, 0);
}

static void expect_texture(void *texture, uint32_t colour)
{
    prepare(context, texture);
    CALL(context, Draw, 3, 0);
    expect(colour);
}

static void visit_textures(void)
{
    static uint32_t large[160 * 160];
    const UINT both = D3D11_BIND_SHADER_RESOURCE | D3D11_BIND_RENDER_TARGET;
    void *mipped =
        TEXTURE(NULL, 160, .MipLevels = 2, .BindFlags = both, .MiscFlags = D3D11_RESOURCE_MISC_GENERATE_MIPS);
    void *dynamic = TEXTURE(NULL, .Usage = D3D11_USAGE_DYNAMIC, .BindFlags = D3D11_BIND_SHADER_RESOURCE,
                            .CPUAccessFlags = D3D11_CPU_ACCESS_WRITE);
    void *samples = TEXTURE(NULL, SIDE, .SampleDesc.Count = 4, .BindFlags = both);

    for (size_t i = 0; i < COUNT_OF(large); i++)
        large[i] = colour_for(2);
    CALL(context, UpdateSubresource, mipped, 0, NULL, large, 160 * 4, 0);
    CALL(context, GenerateMips, MAKE(device, CreateShaderResourceView, mipped, NULL));
    expect_texture(mipped, colour_for(2));
    write_dynamic(context, dynamic, &(uint32_t){colour_for(3)}, 4);
    expect_texture(dynamic, colour_for(3));
    CALL(context, ClearView, MAKE(device, CreateRenderTargetView, samples, NULL), (const float[]){0, 1, 0, 1},
         &(D3D11_RECT){4, 0, 8, 8}, 1);
    CALL(context, ResolveSubresource, back_buffer(), 0, samples, 0, DXGI_FORMAT_R8G8B8A8_UNORM);
    CALL(context, CopySubresourceRegion, back_buffer(), 0, 0, 0, 0, back_buffer(), 0, &(D3D11_BOX){4, 0, 0, 12, 8, 1});
    expect(0xff00ff00);
}

static void visit_depth_and_states(void)
{
    const D3D11_TEXTURE2D_DESC desc = {SIDE, .Format = DXGI_FORMAT_D24_UNORM_S8_UINT, STAGING};
    void *depth = TEXTURE(NULL, SIDE, .Format = desc.Format, .BindFlags = D3D11_BIND_DEPTH_STENCIL);
    void *view = MAKE(device, CreateDepthStencilView, depth, NULL);
    D3D11_DEPTH_STENCILOP_DESC replace = {1, 1, D3D11_STENCIL_OP_REPLACE, D3D11_COMPARISON_ALWAYS};

    prepare(context, solid(0));
    CALL(context, OMSetRenderTargets, 0, NULL, view);
    CALL(context, ClearDepthStencilView, view, D3D11_CLEAR_DEPTH, 1, 0);
    CALL(context, OMSetDepthStencilState,
         MAKE(device, CreateDepthStencilState, &(D3D11_DEPTH_STENCIL_DESC){0, 0, 1, TRUE, 255, 255, replace, replace}),
         9);
    CALL(context, RSSetState,
         MAKE(device, CreateRasterizerState, &(D3D11_RASTERIZER_DESC){D3D11_FILL_SOLID, .CullMode = D3D11_CULL_NONE}));
    CALL(context, OMSetBlendState, MAKE(device, CreateBlendState, &(D3D11_BLEND_DESC){0}), NULL, ~0u);
    CALL(context, Draw, 3, 0);
    EXPECT(first_word(make_texture(desc, NULL), depth), 0x09ffffff);
    CALL(context, ClearState);
}

static void visit_compute(void)
{
    struct code code = CODE("cs_5_0", "Buffer<uint> from; RWStructuredBuffer<uint> to; uint4 far[40];"
                                      "[numthreads(1, 1, 1)] void main()"
                                      "{ to[to.IncrementCounter()] += from[0] + far[0].x + far[39].x; }");
    void *from =
        BUFFER(NULL, 16, D3D11_USAGE_DYNAMIC, D3D11_BIND_SHADER_RESOURCE, .CPUAccessFlags = D3D11_CPU_ACCESS_WRITE);
    void *to = BUFFER(NULL, 16, 0, D3D11_BIND_UNORDERED_ACCESS, 0, D3D11_RESOURCE_MISC_BUFFER_STRUCTURED, 4);
    void *too_short = BUFFER(((const uint32_t[4]){100}), 16, .BindFlags = D3D11_BIND_CONSTANT_BUFFER);
    void *arguments = BUFFER(((const uint32_t[]){0, 1, 1}), 12, .MiscFlags = D3D11_RESOURCE_MISC_DRAWINDIRECT_ARGS);
    void *read = MAKE(
        device, CreateShaderResourceView, from,
        &(D3D11_SHADER_RESOURCE_VIEW_DESC){DXGI_FORMAT_R32_UINT, D3D11_SRV_DIMENSION_BUFFER, .Buffer.NumElements = 4});
    void *written = MAKE(device, CreateUnorderedAccessView, to,
                         &(D3D11_UNORDERED_ACCESS_VIEW_DESC){0, D3D11_UAV_DIMENSION_BUFFER,
                                                             .Buffer = {0, 4, D3D11_BUFFER_UAV_FLAG_COUNTER}});

    write_dynamic(context, from, &(uint32_t){20}, 4);
    CALL(context, ClearUnorderedAccessViewUint, written, (const UINT[4]){3});
    CALL(context, CSSetShader, MAKE(device, CreateComputeShader, code.bytes, code.size, NULL), NULL, 0);
    CALL(context, CSSetShaderResources, 0, 1, (void *)&read);
    CALL(context, CSSetConstantBuffers, 0, 1, (void *)&too_short);
    CALL(context, CSSetUnorderedAccessViews, 0, 1, (void *)&written, &(UINT){0});
    CALL(context, Dispatch, 1, 1, 1);
    CALL(context, CopyStructureCount, arguments, 0, written);
    CALL(context, CSSetUnorderedAccessViews, 0, 1, (void *)&written, &(UINT){0});
    CALL(context, DispatchIndirect, arguments, 0);
    EXPECT(first_word(BUFFER(NULL, 16, STAGING), to), 243);
}

static void visit_lists_and_queries(void)
{
    ID3D11DeviceContext4 *deferred = MAKE(device, CreateDeferredContext3, 0);
    void *query = MAKE(device, CreateQuery, &(D3D11_QUERY_DESC){D3D11_QUERY_OCCLUSION, 0});
    void *predicate = MAKE(device, CreatePredicate, &(D3D11_QUERY_DESC){D3D11_QUERY_OCCLUSION_PREDICATE, 0});
    ID3D11Fence *fence = MAKE(device, CreateFence, 0, 0, &IID_ID3D11Fence);
    void *texture = solid(0);
    UINT64 samples;

    CALL(deferred, UpdateSubresource, texture, 0, NULL, &(uint32_t){colour_for(4)}, 4, 0);
    prepare(deferred, texture);
    CALL(deferred, Begin, query);
    CALL(deferred, Draw, 3, 0);
    CALL(deferred, End, query);
    CALL(context, ExecuteCommandList, MAKE(deferred, FinishCommandList, FALSE), TRUE);
    while (TRY(context, GetData, query, &samples, sizeof(samples), 0) == S_FALSE)
        Sleep(1);
    EXPECT(samples, SIDE * SIDE);

    prepare(context, solid(0));
    CALL(context, Begin, predicate);
    CALL(context, End, predicate);
    CALL(context, SetPredication, predicate, FALSE);
    CALL(context, Draw, 3, 0);
    CALL(context, SetPredication, NULL, FALSE);
    TRY(context, Signal, fence, 1);
    TRY(fence, SetEventOnCompletion, 1, NULL);
    expect(colour_for(4));
    TRY(fence, SetPrivateData, &IID_IUnknown, 5, "name");
}

static void visit_stream_output(void)
{
    struct code code = CODE("vs_4_0", "uint main(uint id : SV_VertexID) : N { return id + 7; }");
    void *buffer = BUFFER(NULL, 16, .BindFlags = D3D11_BIND_STREAM_OUTPUT);

    CALL(context, ClearState);
    CALL(context, VSSetShader, MAKE(device, CreateVertexShader, code.bytes, code.size, NULL), NULL, 0);
    CALL(context, GSSetShader,
         MAKE(device, CreateGeometryShaderWithStreamOutput, code.bytes, code.size,
              &(D3D11_SO_DECLARATION_ENTRY){0, "N", 0, 0, 1, 0}, 1, NULL, 0, D3D11_SO_NO_RASTERIZED_STREAM, NULL),
         NULL, 0);
    CALL(context, IASetPrimitiveTopology, D3D_PRIMITIVE_TOPOLOGY_POINTLIST);
    CALL(context, SOSetTargets, 1, (void *)&buffer, &(UINT){0});
    CALL(context, Draw, 1, 0);
    EXPECT(first_word(BUFFER(NULL, 16, STAGING), buffer), 7);
}

static void tour(void)
{
    void (*const visits[])(void) = {visit_textures, visit_depth_and_states, visit_compute, visit_lists_and_queries,
                                    visit_stream_output};
    unsigned before = held_count();

    for (size_t i = 0; i < COUNT_OF(visits); i++) {
        visits[i]();
        release_down_to(before);
    }
    CALL(context, ClearState);
    TRY(swap_chain, ResizeBuffers, 3, SIDE, SIDE, DXGI_FORMAT_UNKNOWN, 0);
}

static HRESULT status(void)
{
    return CALL(device, GetDeviceRemovedReason);
}

const struct program program11 = {"Direct3D 11", "d3d11.dll", open, draw, expect, present, tour, status};
