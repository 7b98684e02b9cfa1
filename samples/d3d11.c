/* Direct3D 11: lit, textured cubes in fog. */
#include "sample.h"

#include <d3d11.h>
#include <stddef.h>

static ID3D11Device *device;
static ID3D11DeviceContext *context;

static const void *start_of(ID3DBlob *blob)
{
    return ID3D10Blob_GetBufferPointer(blob);
}

static SIZE_T size_of(ID3DBlob *blob)
{
    return ID3D10Blob_GetBufferSize(blob);
}

static void set_shaders(void)
{
    static const D3D11_INPUT_ELEMENT_DESC elements[] = {
        {"POSITION", .Format = DXGI_FORMAT_R32G32B32_FLOAT, .AlignedByteOffset = offsetof(struct vertex, position)},
        {"NORMAL", .Format = DXGI_FORMAT_R32G32B32_FLOAT, .AlignedByteOffset = offsetof(struct vertex, normal)},
        {"UV", .Format = DXGI_FORMAT_R32G32_FLOAT, .AlignedByteOffset = offsetof(struct vertex, uv)},
    };
    ID3DBlob *vertex_code = sample_compile("vertex", "vs_4_0"), *pixel_code = sample_compile("pixel", "ps_4_0");
    ID3D11VertexShader *vertex_shader;
    ID3D11PixelShader *pixel_shader;
    ID3D11InputLayout *layout;

    TRY(ID3D11Device_CreateVertexShader(device, start_of(vertex_code), size_of(vertex_code), NULL, &vertex_shader));
    TRY(ID3D11Device_CreatePixelShader(device, start_of(pixel_code), size_of(pixel_code), NULL, &pixel_shader));
    TRY(ID3D11Device_CreateInputLayout(device, elements, ARRAYSIZE(elements), start_of(vertex_code),
                                       size_of(vertex_code), &layout));
    ID3D11DeviceContext_VSSetShader(context, vertex_shader, NULL, 0);
    ID3D11DeviceContext_PSSetShader(context, pixel_shader, NULL, 0);
    ID3D11DeviceContext_IASetInputLayout(context, layout);
}

static ID3D11Buffer *create_buffer(UINT bind, const void *data, UINT size)
{
    ID3D11Buffer *buffer;

    TRY(ID3D11Device_CreateBuffer(device, (&(D3D11_BUFFER_DESC){size, .BindFlags = bind}),
                                  &(D3D11_SUBRESOURCE_DATA){.pSysMem = data}, &buffer));
    return buffer;
}

static ID3D11Resource *create_texture(UINT width, UINT height, DXGI_FORMAT format, UINT bind, const uint32_t *texels)
{
    const D3D11_TEXTURE2D_DESC desc = {width, height, 1, 1, format, {1, 0}, .BindFlags = bind};
    ID3D11Texture2D *texture;

    TRY(ID3D11Device_CreateTexture2D(device, &desc, texels ? (&(D3D11_SUBRESOURCE_DATA){texels, width * 4, 0}) : NULL,
                                     &texture));
    return (ID3D11Resource *)texture;
}

static void set_cube(void)
{
    static uint32_t texels[CHECKER_SIZE * CHECKER_SIZE];
    struct vertex cube[CUBE_VERTEX_COUNT];
    ID3D11ShaderResourceView *checker;

    sample_cube(cube);
    sample_checker(texels, CHECKER_SIZE * 4);

    ID3D11Buffer *vertices = create_buffer(D3D11_BIND_VERTEX_BUFFER, cube, sizeof(cube));
    ID3D11Resource *texture =
        create_texture(CHECKER_SIZE, CHECKER_SIZE, DXGI_FORMAT_B8G8R8A8_UNORM, D3D11_BIND_SHADER_RESOURCE, texels);
    TRY(ID3D11Device_CreateShaderResourceView(device, texture, NULL, &checker));
    ID3D11DeviceContext_PSSetShaderResources(context, 0, 1, &checker);
    ID3D11DeviceContext_IASetVertexBuffers(context, 0, 1, &vertices, &(UINT){sizeof(*cube)}, &(UINT){0});
    ID3D11DeviceContext_IASetPrimitiveTopology(context, D3D11_PRIMITIVE_TOPOLOGY_TRIANGLELIST);
}

static void draw(ID3D11Resource *back_buffer)
{
    struct constants constants = sample_constants(0);
    ID3D11Buffer *buffer = create_buffer(D3D11_BIND_CONSTANT_BUFFER, &constants, sizeof(constants));
    ID3D11Resource *depths = create_texture(WIDTH, HEIGHT, DXGI_FORMAT_D32_FLOAT, D3D11_BIND_DEPTH_STENCIL, NULL);
    ID3D11RenderTargetView *target;
    ID3D11DepthStencilView *depth;

    TRY(ID3D11Device_CreateRenderTargetView(device, back_buffer, NULL, &target));
    TRY(ID3D11Device_CreateDepthStencilView(device, depths, NULL, &depth));
    ID3D11DeviceContext_OMSetRenderTargets(context, 1, &target, depth);
    ID3D11DeviceContext_RSSetViewports(context, 1, (&(D3D11_VIEWPORT){0, 0, WIDTH, HEIGHT, 0, 1}));
    ID3D11DeviceContext_ClearRenderTargetView(context, target, constants.fog);
    ID3D11DeviceContext_ClearDepthStencilView(context, depth, D3D11_CLEAR_DEPTH, 1, 0);
    ID3D11DeviceContext_VSSetConstantBuffers(context, 0, 1, &buffer);
    ID3D11DeviceContext_PSSetConstantBuffers(context, 0, 1, &buffer);
    for (unsigned i = 0; i < CUBE_COUNT; i++) {
        constants = sample_constants(i);
        ID3D11DeviceContext_UpdateSubresource(context, (ID3D11Resource *)buffer, 0, NULL, &constants, 0, 0);
        ID3D11DeviceContext_Draw(context, CUBE_VERTEX_COUNT, 0);
    }
}

int main(void)
{
    const DXGI_SWAP_CHAIN_DESC desc = {
        .BufferDesc.Format = DXGI_FORMAT_B8G8R8A8_UNORM,
        .SampleDesc.Count = 1,
        .BufferUsage = DXGI_USAGE_RENDER_TARGET_OUTPUT,
        .BufferCount = 2,
        .OutputWindow = sample_window("Direct3D 11"),
        .Windowed = TRUE,
        .SwapEffect = DXGI_SWAP_EFFECT_FLIP_DISCARD,
    };
    IDXGISwapChain *swap_chain;
    ID3D11Resource *back_buffer;

    TRY(D3D11CreateDeviceAndSwapChain(NULL, D3D_DRIVER_TYPE_HARDWARE, NULL, 0, NULL, 0, D3D11_SDK_VERSION, &desc,
                                      &swap_chain, &device, NULL, &context));
    TRY(IDXGISwapChain_GetBuffer(swap_chain, 0, &IID_ID3D11Resource, (void **)&back_buffer));
    set_shaders();
    set_cube();
    draw(back_buffer);
    TRY(IDXGISwapChain_Present(swap_chain, 1, 0));
    return 0;
}
