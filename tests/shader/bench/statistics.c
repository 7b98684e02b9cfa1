/*
 * statistics API [NAME SOURCE ENTRY ENTRY]...: makes the driver compile each pipeline, after printing its name. The API
 * is 11 or 12. The entries are a vertex and a pixel shader, or a compute shader and a dash. Nothing needs to execute.
 */
#include "base/files/file.h"
#include "harness/dxc.h"
#include "shader/runner/code.h"
#include "shader/shader.h"
#include "harness/windows.h"

#include <directx/d3d12.h>

#include <d3d11.h>
#include <d3dcompiler.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_INPUTS = 16, MAX_TARGETS = 8, SIDE = 64, REGISTERS = 16 };

#define MUST(call) (SUCCEEDED(call) ? (void)0 : fail(#call))

struct pipeline {
    struct shader_code first, pixel; /* without `pixel`, `first` is a compute shader */
    D3D11_INPUT_ELEMENT_DESC inputs[MAX_INPUTS];
    UINT input_count, target_count;
};

_Static_assert(sizeof(D3D11_INPUT_ELEMENT_DESC) == sizeof(D3D12_INPUT_ELEMENT_DESC), "one stands for the other");

static _Noreturn void fail(const char *what)
{
    printf("This failed: %s\n", what);
    exit(1);
}

static struct shader_code compile(const char *source, const char *entry, char stage, bool to_dxil)
{
    pD3DCompile to_dxbc = (void *)GetProcAddress(LoadLibraryA("d3dcompiler_47.dll"), "D3DCompile");
    ID3DBlob *code = NULL, *errors = NULL;
    char text[128];

    if (to_dxil) {
        snprintf(text, sizeof(text), "-T %cs_6_0 -HV 2018 -E %s", stage, entry);
        code = dxc_compile(source, text);
    } else {
        snprintf(text, sizeof(text), "%cs_5_0", stage);
        to_dxbc(source, strlen(source), entry, NULL, NULL, entry, text, D3DCOMPILE_OPTIMIZATION_LEVEL3, 0, &code,
                &errors);
    }
    if (!code)
        fail(errors ? CALL(errors, GetBufferPointer) : entry);
    return take_blob(code);
}

static const struct shader_info *reflect(struct shader_code code)
{
    struct shader_program *program;
    struct shader_error error;

    if (shader_parse(code.data, code.size, &program, &error))
        fail(error.message);
    return shader_info(program);
}

/* Compiles a pipeline's shaders, and derives an input layout with 16 bytes for each vertex shader input. */
static struct pipeline describe(char **arguments, bool to_dxil)
{
    static const DXGI_FORMAT floats[] = {0, DXGI_FORMAT_R32_FLOAT, DXGI_FORMAT_R32G32_FLOAT,
                                         DXGI_FORMAT_R32G32B32_FLOAT, DXGI_FORMAT_R32G32B32A32_FLOAT};
    size_t size;
    char *source = file_read(arguments[1], MIB, &size);
    bool computes = !strcmp(arguments[3], "-");

    if (!source)
        fail(arguments[1]);

    struct pipeline pipeline = {.first = compile(source, arguments[2], computes ? 'c' : 'v', to_dxil)};
    if (computes)
        return pipeline;
    pipeline.pixel = compile(source, arguments[3], 'p', to_dxil);
    pipeline.target_count = bit_width(reflect(pipeline.pixel)->output_locations);

    struct shader_signature inputs = reflect(pipeline.first)->inputs;
    for (const struct shader_element *input = inputs.elements; input < inputs.elements + inputs.count; input++) {
        DXGI_FORMAT format = input->scalar == SHADER_FLOAT ? floats[bit_width(input->mask)] : DXGI_FORMAT_R8G8B8A8_UINT;
        UINT index = pipeline.input_count;

        if (!input->system_value)
            pipeline.inputs[pipeline.input_count++] = (D3D11_INPUT_ELEMENT_DESC){
                input->semantic, input->semantic_index, format, .AlignedByteOffset = 16 * index};
    }
    return pipeline;
}

static ID3D11Device *device11;
static ID3D11DeviceContext *context;

static void *make_buffer(D3D11_BUFFER_DESC desc)
{
    ID3D11Buffer *buffer;

    desc.ByteWidth = 4 * KIB;
    MUST(CALL(device11, CreateBuffer, &desc, NULL, &buffer));
    return buffer;
}

static void *make_texture(DXGI_FORMAT format, UINT bind)
{
    D3D11_TEXTURE2D_DESC desc = {SIDE, SIDE, 1, 1, format, {1, 0}, .BindFlags = bind};
    ID3D11Texture2D *texture;

    MUST(CALL(device11, CreateTexture2D, &desc, NULL, &texture));
    return texture;
}

static void draw(const struct pipeline *pipeline)
{
    ID3D11Buffer *vertices = make_buffer((D3D11_BUFFER_DESC){.BindFlags = D3D11_BIND_VERTEX_BUFFER});
    ID3D11RenderTargetView *targets[MAX_TARGETS];
    ID3D11DepthStencilView *depth;
    ID3D11VertexShader *vertex;
    ID3D11PixelShader *pixel;
    ID3D11InputLayout *layout = NULL;

    for (UINT i = 0; i < pipeline->target_count; i++)
        MUST(CALL(device11, CreateRenderTargetView,
                  make_texture(DXGI_FORMAT_R16G16B16A16_FLOAT, D3D11_BIND_RENDER_TARGET), NULL, &targets[i]));
    MUST(CALL(device11, CreateDepthStencilView, make_texture(DXGI_FORMAT_D32_FLOAT, D3D11_BIND_DEPTH_STENCIL), NULL,
              &depth));
    MUST(CALL(device11, CreateVertexShader, pipeline->first.data, pipeline->first.size, NULL, &vertex));
    MUST(CALL(device11, CreatePixelShader, pipeline->pixel.data, pipeline->pixel.size, NULL, &pixel));
    if (pipeline->input_count)
        MUST(CALL(device11, CreateInputLayout, pipeline->inputs, pipeline->input_count, pipeline->first.data,
                  pipeline->first.size, &layout));
    CALL(context, OMSetRenderTargets, pipeline->target_count, targets, depth);
    CALL(context, RSSetViewports, 1, &(D3D11_VIEWPORT){0, 0, SIDE, SIDE, 0, 1});
    CALL(context, IASetPrimitiveTopology, D3D_PRIMITIVE_TOPOLOGY_TRIANGLELIST);
    CALL(context, IASetInputLayout, layout);
    CALL(context, IASetVertexBuffers, 0, 1, &vertices, &(UINT){16 * MAX_INPUTS}, &(UINT){0});
    CALL(context, VSSetShader, vertex, NULL, 0);
    CALL(context, PSSetShader, pixel, NULL, 0);
    CALL(context, Draw, 3, 0);
}

static void run_on_d3d11(const struct pipeline *pipeline)
{
    ID3D11ComputeShader *compute;
    D3D11_MAPPED_SUBRESOURCE mapped;

    if (!device11)
        MUST(D3D11CreateDevice(NULL, D3D_DRIVER_TYPE_HARDWARE, NULL, 0, NULL, 0, D3D11_SDK_VERSION, &device11, NULL,
                               &context));
    if (pipeline->pixel.data) {
        draw(pipeline);
    } else {
        MUST(CALL(device11, CreateComputeShader, pipeline->first.data, pipeline->first.size, NULL, &compute));
        CALL(context, CSSetShader, compute, NULL, 0);
        CALL(context, Dispatch, 1, 1, 1);
    }

    /* A readback waits for the compiler threads. */
    void *staging =
        make_buffer((D3D11_BUFFER_DESC){.Usage = D3D11_USAGE_STAGING, .CPUAccessFlags = D3D11_CPU_ACCESS_READ});
    CALL(context, CopyResource, staging, make_buffer((D3D11_BUFFER_DESC){.BindFlags = D3D11_BIND_VERTEX_BUFFER}));
    MUST(CALL(context, Map, staging, 0, D3D11_MAP_READ, 0, &mapped));
}

/* A typical game's root signature: root CBVs for the frame's and the object's constants, and tables for the rest. */
static ID3D12RootSignature *make_signature(ID3D12Device *device)
{
    static const D3D12_DESCRIPTOR_RANGE ranges[] = {
        {D3D12_DESCRIPTOR_RANGE_TYPE_SRV, REGISTERS, 0, 0, 0},
        {D3D12_DESCRIPTOR_RANGE_TYPE_UAV, REGISTERS, 0, 0, REGISTERS},
        {D3D12_DESCRIPTOR_RANGE_TYPE_CBV, 2, 2, 0, 2 * REGISTERS},
        {D3D12_DESCRIPTOR_RANGE_TYPE_SAMPLER, REGISTERS, 0, 0, 0},
    };
    static const D3D12_ROOT_PARAMETER parameters[] = {
        {D3D12_ROOT_PARAMETER_TYPE_CBV, .Descriptor = {0, 0}},
        {D3D12_ROOT_PARAMETER_TYPE_CBV, .Descriptor = {1, 0}},
        {.DescriptorTable = {3, ranges}},
        {.DescriptorTable = {1, ranges + 3}},
    };
    const D3D12_ROOT_SIGNATURE_DESC desc = {COUNT_OF(parameters), parameters,
                                            .Flags = D3D12_ROOT_SIGNATURE_FLAG_ALLOW_INPUT_ASSEMBLER_INPUT_LAYOUT};
    ID3D12RootSignature *signature;
    ID3DBlob *blob;

    MUST(D3D12SerializeRootSignature(&desc, D3D_ROOT_SIGNATURE_VERSION_1, &blob, NULL));
    MUST(CALL(device, CreateRootSignature, 0, CALL(blob, GetBufferPointer), CALL(blob, GetBufferSize),
              &IID_ID3D12RootSignature, (void **)&signature));
    return signature;
}

static void run_on_d3d12(const struct pipeline *pipeline)
{
    static ID3D12Device *device;
    void *state;

    if (!device)
        MUST(D3D12CreateDevice(NULL, D3D_FEATURE_LEVEL_11_0, &IID_ID3D12Device, (void **)&device));

    D3D12_GRAPHICS_PIPELINE_STATE_DESC desc = {
        .pRootSignature = make_signature(device),
        .VS = {pipeline->first.data, pipeline->first.size},
        .PS = {pipeline->pixel.data, pipeline->pixel.size},
        .BlendState.RenderTarget[0].RenderTargetWriteMask = D3D12_COLOR_WRITE_ENABLE_ALL,
        .SampleMask = UINT32_MAX,
        .RasterizerState = {D3D12_FILL_MODE_SOLID, D3D12_CULL_MODE_BACK, .DepthClipEnable = TRUE},
        .DepthStencilState = {TRUE, D3D12_DEPTH_WRITE_MASK_ALL, .DepthFunc = D3D12_COMPARISON_FUNC_LESS},
        .InputLayout = {(const void *)pipeline->inputs, pipeline->input_count},
        .PrimitiveTopologyType = D3D12_PRIMITIVE_TOPOLOGY_TYPE_TRIANGLE,
        .NumRenderTargets = pipeline->target_count,
        .DSVFormat = DXGI_FORMAT_D32_FLOAT,
        .SampleDesc.Count = 1,
    };
    D3D12_COMPUTE_PIPELINE_STATE_DESC compute = {desc.pRootSignature, .CS = desc.VS};

    for (UINT i = 0; i < pipeline->target_count; i++)
        desc.RTVFormats[i] = DXGI_FORMAT_R16G16B16A16_FLOAT;
    if (pipeline->pixel.data)
        MUST(CALL(device, CreateGraphicsPipelineState, &desc, &IID_ID3D12PipelineState, &state));
    else
        MUST(CALL(device, CreateComputePipelineState, &compute, &IID_ID3D12PipelineState, &state));
}

int main(int count, char **arguments)
{
    for (int at = 2; at + 4 <= count; at += 4) {
        bool is_12 = !strcmp(arguments[1], "12");
        struct pipeline pipeline = describe(arguments + at, is_12);

        printf("#pipeline %s\n", arguments[at]);
        fflush(stdout);
        (is_12 ? run_on_d3d12 : run_on_d3d11)(&pipeline);
    }
    return 0;
}
