/* ID3D12PipelineState. */
#pragma once

#include "d3d12/pipeline/root_signature.h"
#include "dxgi/translate/layouts.h"
#include "gpu/pipeline/pipeline.h"

struct d3d12_pipeline_state {
    struct com_object com;
    struct d3d12_root_signature *signature; /* an internal reference */
    struct gpu_shader *compute;
    struct gpu_pipeline_state graphics; /* the command list supplies the topology and the render targets */
    const struct gpu_raster *raster;
    uint32_t samples;
    bool has_stream_output;
    uint64_t fingerprint;
    struct d3d12_view_instancing {
        uint32_t all; /* a bit for each view; zero without view instancing */
        bool are_masked;
        uint32_t words[D3D12_MAX_VIEW_INSTANCE_COUNT]; /* packed with SHADER_VIEW() */
    } views;
};

/* The common form of graphics, compute and stream descriptions, with the newest version of each struct. */
struct pipeline_desc {
    struct d3d12_root_signature *signature;
    D3D12_SHADER_BYTECODE shaders[SHADER_STAGE_COUNT];
    D3D12_STREAM_OUTPUT_DESC stream_output;
    D3D12_BLEND_DESC blend;
    UINT sample_mask;
    D3D12_RASTERIZER_DESC2 raster;
    D3D12_DEPTH_STENCIL_DESC2 depth;
    D3D12_INPUT_LAYOUT_DESC layout;
    D3D12_INDEX_BUFFER_STRIP_CUT_VALUE cut;
    D3D12_PRIMITIVE_TOPOLOGY_TYPE topology;
    struct D3D12_RT_FORMAT_ARRAY targets;
    DXGI_FORMAT depth_format;
    DXGI_SAMPLE_DESC samples;
    UINT nodes;
    D3D12_CACHED_PIPELINE_STATE cached;
    D3D12_PIPELINE_STATE_FLAGS flags;
    D3D12_VIEW_INSTANCING_DESC views;
    D3D12_SHADER_BYTECODE amplification, mesh;
};

/* state.c */
HRESULT d3d12_create_pipeline_state(struct d3d12_device *device, const struct pipeline_desc *desc, REFIID id,
                                    void **out);

/* descriptions.c */
HRESULT d3d12_read_graphics_desc(struct d3d12_device *device, const D3D12_GRAPHICS_PIPELINE_STATE_DESC *given,
                                 struct pipeline_desc *desc);
HRESULT d3d12_read_compute_desc(struct d3d12_device *device, const D3D12_COMPUTE_PIPELINE_STATE_DESC *given,
                                struct pipeline_desc *desc);
HRESULT d3d12_read_stream_desc(struct d3d12_device *device, const D3D12_PIPELINE_STATE_STREAM_DESC *stream,
                               struct pipeline_desc *desc);
HRESULT STDMETHODCALLTYPE d3d12_CreateGraphicsPipelineState(struct d3d12_device *device,
                                                            const D3D12_GRAPHICS_PIPELINE_STATE_DESC *desc, REFIID id,
                                                            void **out);
HRESULT STDMETHODCALLTYPE d3d12_CreateComputePipelineState(struct d3d12_device *device,
                                                           const D3D12_COMPUTE_PIPELINE_STATE_DESC *desc, REFIID id,
                                                           void **out);
HRESULT STDMETHODCALLTYPE d3d12_CreatePipelineState(struct d3d12_device *device,
                                                    const D3D12_PIPELINE_STATE_STREAM_DESC *given, REFIID id,
                                                    void **out);

/* view_instancing.c */
HRESULT d3d12_convert_view_instancing(struct d3d12_device *device, const D3D12_VIEW_INSTANCING_DESC *desc,
                                      struct d3d12_view_instancing *views);
struct shader_view_instancing d3d12_shader_views(const struct d3d12_pipeline_state *state, bool feeds_rasteriser);

/* fixed_state.c */
HRESULT d3d12_convert_fixed_state(struct d3d12_device *device, const struct pipeline_desc *desc,
                                  struct d3d12_pipeline_state *state);

/* linkage.c */
HRESULT d3d12_validate_linkage(struct d3d12_device *device,
                               struct gpu_shader *const shaders[SHADER_GRAPHICS_STAGE_COUNT]);

/* fingerprint.c */
uint64_t d3d12_fingerprint(const struct pipeline_desc *desc);

/* library.c */
HRESULT d3d12_cached_blob(struct d3d12_pipeline_state *state, ID3DBlob **blob);
HRESULT d3d12_check_cached_blob(struct d3d12_device *device, const D3D12_CACHED_PIPELINE_STATE *cached,
                                uint64_t fingerprint);
HRESULT STDMETHODCALLTYPE d3d12_CreatePipelineLibrary(struct d3d12_device *device, const void *bytes, SIZE_T size,
                                                      REFIID id, void **out);

/* session.c */
HRESULT STDMETHODCALLTYPE d3d12_CreateShaderCacheSession(struct d3d12_device *device,
                                                         const D3D12_SHADER_CACHE_SESSION_DESC *desc, REFIID id,
                                                         void **out);
