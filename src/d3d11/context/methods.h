/* The methods of ID3D11DeviceContext4, grouped by the file that defines them. The Direct3D 10 device calls them too. */
#pragma once

#include "d3d11/context/context.h"
#include "d3d11/resource/fence.h"

struct d3d11_command_list;

/* Declares or defines a method that returns nothing. */
#define CONTEXT_METHOD(name, ...) void STDMETHODCALLTYPE d3d11_##name(struct d3d11_context *context, ##__VA_ARGS__)

#define D3D11_STAGES(X) \
    X(VS, SHADER_VERTEX) \
    X(HS, SHADER_HULL) \
    X(DS, SHADER_DOMAIN) \
    X(GS, SHADER_GEOMETRY) \
    X(PS, SHADER_PIXEL) \
    X(CS, SHADER_COMPUTE)

/* stages.c and getters.c */
#define X(S, stage) \
    CONTEXT_METHOD(S##SetShader, struct d3d11_shader *shader, struct d3d11_class_instance *const *instances, \
                   UINT count); \
    CONTEXT_METHOD(S##SetShaderResources, UINT first, UINT count, struct d3d11_view *const *views); \
    CONTEXT_METHOD(S##SetSamplers, UINT first, UINT count, struct d3d11_state_object *const *samplers); \
    CONTEXT_METHOD(S##SetConstantBuffers, UINT first, UINT count, struct d3d11_resource *const *buffers); \
    CONTEXT_METHOD(S##SetConstantBuffers1, UINT first, UINT count, struct d3d11_resource *const *buffers, \
                   const UINT *offsets, const UINT *sizes); \
    CONTEXT_METHOD(S##GetShader, struct d3d11_shader **shader, struct d3d11_class_instance **instances, UINT *count); \
    CONTEXT_METHOD(S##GetShaderResources, UINT first, UINT count, struct d3d11_view **views); \
    CONTEXT_METHOD(S##GetSamplers, UINT first, UINT count, struct d3d11_state_object **samplers); \
    CONTEXT_METHOD(S##GetConstantBuffers, UINT first, UINT count, struct d3d11_resource **buffers); \
    CONTEXT_METHOD(S##GetConstantBuffers1, UINT first, UINT count, struct d3d11_resource **buffers, UINT *offsets, \
                   UINT *sizes);
D3D11_STAGES(X)
#undef X

/* fixed_state.c */
CONTEXT_METHOD(IASetInputLayout, struct d3d11_input_layout *layout);
CONTEXT_METHOD(IASetVertexBuffers, UINT first, UINT count, struct d3d11_resource *const *buffers, const UINT *strides,
               const UINT *offsets);
CONTEXT_METHOD(IASetIndexBuffer, struct d3d11_resource *buffer, DXGI_FORMAT format, UINT offset);
CONTEXT_METHOD(IASetPrimitiveTopology, D3D11_PRIMITIVE_TOPOLOGY topology);
CONTEXT_METHOD(RSSetState, struct d3d11_state_object *raster);
CONTEXT_METHOD(RSSetViewports, UINT count, const D3D11_VIEWPORT *viewports);
CONTEXT_METHOD(RSSetScissorRects, UINT count, const D3D11_RECT *rects);
CONTEXT_METHOD(OMSetBlendState, struct d3d11_state_object *blend, const float *factor, UINT sample_mask);
CONTEXT_METHOD(OMSetDepthStencilState, struct d3d11_state_object *depth, UINT stencil_reference);

/* outputs.c */
CONTEXT_METHOD(OMSetRenderTargets, UINT count, struct d3d11_view *const *targets, struct d3d11_view *depth);
CONTEXT_METHOD(OMSetRenderTargetsAndUnorderedAccessViews, UINT target_count, struct d3d11_view *const *targets,
               struct d3d11_view *depth, UINT first, UINT count, struct d3d11_view *const *views, const UINT *counters);
CONTEXT_METHOD(CSSetUnorderedAccessViews, UINT first, UINT count, struct d3d11_view *const *views,
               const UINT *counters);
CONTEXT_METHOD(SOSetTargets, UINT count, struct d3d11_resource *const *buffers, const UINT *offsets);

/* getters.c */
CONTEXT_METHOD(IAGetInputLayout, struct d3d11_input_layout **layout);
CONTEXT_METHOD(IAGetVertexBuffers, UINT first, UINT count, struct d3d11_resource **buffers, UINT *strides,
               UINT *offsets);
CONTEXT_METHOD(IAGetIndexBuffer, struct d3d11_resource **buffer, DXGI_FORMAT *format, UINT *offset);
CONTEXT_METHOD(IAGetPrimitiveTopology, D3D11_PRIMITIVE_TOPOLOGY *topology);
CONTEXT_METHOD(RSGetState, struct d3d11_state_object **raster);
CONTEXT_METHOD(RSGetViewports, UINT *count, D3D11_VIEWPORT *viewports);
CONTEXT_METHOD(RSGetScissorRects, UINT *count, D3D11_RECT *rects);
CONTEXT_METHOD(OMGetBlendState, struct d3d11_state_object **blend, float *factor, UINT *sample_mask);
CONTEXT_METHOD(OMGetDepthStencilState, struct d3d11_state_object **depth, UINT *stencil_reference);
CONTEXT_METHOD(OMGetRenderTargets, UINT count, struct d3d11_view **targets, struct d3d11_view **depth);
CONTEXT_METHOD(OMGetRenderTargetsAndUnorderedAccessViews, UINT target_count, struct d3d11_view **targets,
               struct d3d11_view **depth, UINT first, UINT count, struct d3d11_view **views);
CONTEXT_METHOD(CSGetUnorderedAccessViews, UINT first, UINT count, struct d3d11_view **views);
CONTEXT_METHOD(SOGetTargets, UINT count, struct d3d11_resource **buffers);
CONTEXT_METHOD(GetPredication, struct d3d11_query **predicate, BOOL *value);

/* draws.c */
CONTEXT_METHOD(Draw, UINT count, UINT first);
CONTEXT_METHOD(DrawIndexed, UINT count, UINT first, INT base_vertex);
CONTEXT_METHOD(DrawInstanced, UINT count, UINT instances, UINT first, UINT first_instance);
CONTEXT_METHOD(DrawIndexedInstanced, UINT count, UINT instances, UINT first, INT base_vertex, UINT first_instance);
CONTEXT_METHOD(DrawAuto);
CONTEXT_METHOD(DrawInstancedIndirect, struct d3d11_resource *arguments, UINT offset);
CONTEXT_METHOD(DrawIndexedInstancedIndirect, struct d3d11_resource *arguments, UINT offset);
CONTEXT_METHOD(Dispatch, UINT x, UINT y, UINT z);
CONTEXT_METHOD(DispatchIndirect, struct d3d11_resource *arguments, UINT offset);

/* maps.c */
HRESULT STDMETHODCALLTYPE d3d11_Map(struct d3d11_context *context, struct d3d11_resource *resource, UINT subresource,
                                    D3D11_MAP kind, UINT flags, D3D11_MAPPED_SUBRESOURCE *mapped);
CONTEXT_METHOD(Unmap, struct d3d11_resource *resource, UINT subresource);

/* copies.c */
CONTEXT_METHOD(UpdateSubresource, struct d3d11_resource *to, UINT subresource, const D3D11_BOX *box, const void *data,
               UINT row_pitch, UINT slice_pitch);
CONTEXT_METHOD(UpdateSubresource1, struct d3d11_resource *to, UINT subresource, const D3D11_BOX *box, const void *data,
               UINT row_pitch, UINT slice_pitch, UINT flags);
CONTEXT_METHOD(CopySubresourceRegion, struct d3d11_resource *to, UINT to_subresource, UINT x, UINT y, UINT z,
               struct d3d11_resource *from, UINT from_subresource, const D3D11_BOX *box);
CONTEXT_METHOD(CopySubresourceRegion1, struct d3d11_resource *to, UINT to_subresource, UINT x, UINT y, UINT z,
               struct d3d11_resource *from, UINT from_subresource, const D3D11_BOX *box, UINT flags);
CONTEXT_METHOD(CopyResource, struct d3d11_resource *to, struct d3d11_resource *from);
CONTEXT_METHOD(CopyStructureCount, struct d3d11_resource *to, UINT offset, struct d3d11_view *view);
CONTEXT_METHOD(ResolveSubresource, struct d3d11_resource *to, UINT to_subresource, struct d3d11_resource *from,
               UINT from_subresource, DXGI_FORMAT format);

/* clears.c */
CONTEXT_METHOD(ClearRenderTargetView, struct d3d11_view *view, const float *colour);
CONTEXT_METHOD(ClearDepthStencilView, struct d3d11_view *view, UINT flags, float depth, UINT8 stencil);
CONTEXT_METHOD(ClearUnorderedAccessViewUint, struct d3d11_view *view, const UINT *values);
CONTEXT_METHOD(ClearUnorderedAccessViewFloat, struct d3d11_view *view, const float *values);
CONTEXT_METHOD(ClearView, struct d3d11_view *view, const float *colour, const D3D11_RECT *rects, UINT count);
CONTEXT_METHOD(DiscardResource, struct d3d11_resource *resource);
CONTEXT_METHOD(DiscardView, struct d3d11_view *view);
CONTEXT_METHOD(DiscardView1, struct d3d11_view *view, const D3D11_RECT *rects, UINT count);
CONTEXT_METHOD(GenerateMips, struct d3d11_view *view);
CONTEXT_METHOD(SetResourceMinLOD, struct d3d11_resource *resource, float lod);
float STDMETHODCALLTYPE d3d11_GetResourceMinLOD(struct d3d11_context *context, struct d3d11_resource *resource);

/* tiles.c */
HRESULT STDMETHODCALLTYPE d3d11_UpdateTileMappings(struct d3d11_context *context, struct d3d11_resource *resource,
                                                   UINT region_count, const D3D11_TILED_RESOURCE_COORDINATE *starts,
                                                   const D3D11_TILE_REGION_SIZE *sizes, struct d3d11_resource *pool,
                                                   UINT range_count, const UINT *range_flags, const UINT *offsets,
                                                   const UINT *range_sizes, UINT flags);
HRESULT STDMETHODCALLTYPE d3d11_CopyTileMappings(struct d3d11_context *context, struct d3d11_resource *to,
                                                 const D3D11_TILED_RESOURCE_COORDINATE *to_start,
                                                 struct d3d11_resource *from,
                                                 const D3D11_TILED_RESOURCE_COORDINATE *from_start,
                                                 const D3D11_TILE_REGION_SIZE *size, UINT flags);
CONTEXT_METHOD(CopyTiles, struct d3d11_resource *tiled, const D3D11_TILED_RESOURCE_COORDINATE *start,
               const D3D11_TILE_REGION_SIZE *size, struct d3d11_resource *buffer, UINT64 offset, UINT flags);
CONTEXT_METHOD(UpdateTiles, struct d3d11_resource *tiled, const D3D11_TILED_RESOURCE_COORDINATE *start,
               const D3D11_TILE_REGION_SIZE *size, const void *data, UINT flags);
HRESULT STDMETHODCALLTYPE d3d11_ResizeTilePool(struct d3d11_context *context, struct d3d11_resource *pool, UINT64 size);
CONTEXT_METHOD(TiledResourceBarrier, struct d3d11_child *before, struct d3d11_child *after);
void STDMETHODCALLTYPE d3d11_GetResourceTiling(struct d3d11_device *device, struct d3d11_resource *resource,
                                               UINT *tile_count, D3D11_PACKED_MIP_DESC *packed, D3D11_TILE_SHAPE *shape,
                                               UINT *count, UINT first, D3D11_SUBRESOURCE_TILING *subresources);

/* queries.c */
CONTEXT_METHOD(Begin, struct d3d11_query *query);
CONTEXT_METHOD(End, struct d3d11_query *query);
HRESULT STDMETHODCALLTYPE d3d11_GetData(struct d3d11_context *context, struct d3d11_query *query, void *data, UINT size,
                                        UINT flags);
CONTEXT_METHOD(SetPredication, struct d3d11_query *predicate, BOOL value);
CONTEXT_METHOD(Flush);
CONTEXT_METHOD(Flush1, D3D11_CONTEXT_TYPE type, HANDLE event);
HRESULT STDMETHODCALLTYPE d3d11_Signal(struct d3d11_context *context, struct d3d11_fence *fence, UINT64 value);
HRESULT STDMETHODCALLTYPE d3d11_Wait(struct d3d11_context *context, struct d3d11_fence *fence, UINT64 value);

/* state.c */
CONTEXT_METHOD(ClearState);
CONTEXT_METHOD(SwapDeviceContextState, struct d3d11_context_state *next, struct d3d11_context_state **previous);
HRESULT STDMETHODCALLTYPE d3d11_CreateDeviceContextState(struct d3d11_device *device, UINT flags,
                                                         const D3D_FEATURE_LEVEL *levels, UINT count, UINT sdk_version,
                                                         REFIID emulated, D3D_FEATURE_LEVEL *chosen,
                                                         struct d3d11_context_state **out);

/* command_lists.c */
HRESULT STDMETHODCALLTYPE d3d11_FinishCommandList(struct d3d11_context *context, BOOL restore_state,
                                                  struct d3d11_command_list **out);
CONTEXT_METHOD(ExecuteCommandList, struct d3d11_command_list *list, BOOL restore_state);

/* annotation.c */
BOOL STDMETHODCALLTYPE d3d11_IsAnnotationEnabled(struct d3d11_context *context);
CONTEXT_METHOD(BeginEventInt, const WCHAR *label, INT data);
CONTEXT_METHOD(SetMarkerInt, const WCHAR *label, INT data);
CONTEXT_METHOD(EndEvent);

/* context.c */
HRESULT STDMETHODCALLTYPE d3d11_CreateDeferredContext(struct d3d11_device *device, UINT flags,
                                                      struct d3d11_context **out);
