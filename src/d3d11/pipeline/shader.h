/* Shaders of all six stages. */
#pragma once

#include "d3d11/child.h"
#include "gpu/pipeline/shader.h"

struct d3d11_class_linkage;

struct d3d11_shader {
    struct d3d11_child child; /* `gpu` is a gpu_shader */
    UINT interface_count;
    const struct shader_program *program; /* the gpu_shader's */
    struct d3d11_class_linkage *linkage;  /* held; may be NULL */
    struct list linked;                   /* its forms for the class instances seen so far; under the device's lock */
    struct d3d11_stream_layout *streams;  /* kept only to make those forms */
    uint8_t stream_buffers;               /* the stream-output slots that it writes */
};

/* The arguments of CreateGeometryShaderWithStreamOutput. */
struct d3d11_stream_declaration {
    const D3D11_SO_DECLARATION_ENTRY *entries;
    UINT entry_count;
    const UINT *strides;
    UINT stride_count, rasterised_stream;
};

struct d3d11_stream_layout {
    struct shader_stream_output output;
    struct shader_stream_element elements[D3D11_SO_STREAM_COUNT * D3D11_SO_OUTPUT_COMPONENT_COUNT];
    uint8_t buffers;
};

/* Checks a declaration against a shader's outputs, and finds the register and the offset of each entry. */
HRESULT d3d11_lay_out_streams(struct d3d11_device *device, const struct d3d11_stream_declaration *declaration,
                              const struct shader_info *info, struct d3d11_stream_layout *layout);

#define D3D11_DECLARE_CREATE_SHADER(name) \
    HRESULT STDMETHODCALLTYPE d3d11_##name(struct d3d11_device *device, const void *code, SIZE_T size, \
                                           struct d3d11_class_linkage *linkage, struct d3d11_shader **out)

D3D11_DECLARE_CREATE_SHADER(CreateVertexShader);
D3D11_DECLARE_CREATE_SHADER(CreateHullShader);
D3D11_DECLARE_CREATE_SHADER(CreateDomainShader);
D3D11_DECLARE_CREATE_SHADER(CreateGeometryShader);
D3D11_DECLARE_CREATE_SHADER(CreatePixelShader);
D3D11_DECLARE_CREATE_SHADER(CreateComputeShader);

HRESULT STDMETHODCALLTYPE d3d11_CreateGeometryShaderWithStreamOutput(
    struct d3d11_device *device, const void *code, SIZE_T size, const D3D11_SO_DECLARATION_ENTRY *entries,
    UINT entry_count, const UINT *strides, UINT stride_count, UINT rasterised_stream,
    struct d3d11_class_linkage *linkage, struct d3d11_shader **out);
