/* Shaders of all six stages. */
#pragma once

#include "d3d11/child.h"
#include "dxgi/translate/layouts.h"
#include "gpu/pipeline/shader.h"

struct d3d11_class_linkage;

struct d3d11_shader {
    struct d3d11_child child; /* `gpu` is a gpu_shader */
    UINT interface_count;
    const struct shader_program *program; /* owned by the gpu_shader */
    struct d3d11_class_linkage *linkage;  /* an internal reference; may be NULL */
    struct list variants;                 /* class-linkage variants; guarded by the device's lock */
    struct so_layout *stream_output;      /* kept only to create those variants */
    uint8_t so_buffers;                   /* a mask of the stream-output slots that are written */
};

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
