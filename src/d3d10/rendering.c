/* The methods of ID3D10Device1 that Direct3D 11 moved to the immediate context. */
#include "d3d10/wrapping.h"

struct call {
    struct d3d11_context *context, *locked;
};

/* Marks the call as Direct3D 10's, which exempts it from the lock-out. Only a context that locks can be locked out. */
static struct call begin_call(void *iface)
{
    struct call call = {d3d10_context(iface), d3d11_lock(d3d10_context(iface))};

    if (call.locked)
        call.context->d3d10_call_depth++;
    return call;
}

static void end_call(struct call *call)
{
    if (call->locked)
        call->context->d3d10_call_depth--;
    d3d11_unlock(&call->locked);
}

#define METHOD(name, ...) static void STDMETHODCALLTYPE device_##name(void *iface, ##__VA_ARGS__)

#define FORWARD(name, ...) \
    do { \
        struct call call = begin_call(iface); \
        d3d11_##name(call.context, ##__VA_ARGS__); \
        end_call(&call); \
    } while (0)

/* Returns NULL for an empty, NULL or oversized array. The Direct3D 11 method then refuses the last two. */
static void *unwrap_all(void **children, size_t limit, void *const *ifaces, UINT count)
{
    if (!ifaces || !count || count > limit)
        return NULL;
    for (UINT i = 0; i < count; i++)
        children[i] = d3d10_unwrap(ifaces[i]);
    return children;
}

#define UNWRAP_ALL(children, ifaces, count) unwrap_all(children, COUNT_OF(children), ifaces, count)

/* Direct3D 10 unbinds an object on its last Release, except for blend, depth-stencil and rasteriser states. */
static bool counts_as_unbound(const struct d3d11_child *child)
{
    return child->com.references == 1 && (child->kind < KIND_BLEND_STATE || child->kind > KIND_RASTER_STATE);
}

/* Replaces the referenced objects that a Direct3D 11 getter has returned with their Direct3D 10 interfaces. */
static void wrap_all(void *out, UINT count)
{
    void **children = out;

    for (UINT i = 0; children && i < count; i++) {
        if (children[i] && counts_as_unbound(children[i])) {
            com_release(children[i]);
            children[i] = NULL;
        }
        children[i] = d3d10_wrap(children[i]);
    }
}

#define DEFINE_SLOTS(set, get, limit) \
    METHOD(set, UINT first, UINT count, void *const *ifaces) \
    { \
        void *children[limit]; \
\
        FORWARD(set, first, count, UNWRAP_ALL(children, ifaces, count)); \
    } \
\
    METHOD(get, UINT first, UINT count, void *out) \
    { \
        FORWARD(get, first, count, out); \
        wrap_all(out, count); \
    }

#define DEFINE_STAGE(S) \
    DEFINE_SLOTS(S##SetConstantBuffers, S##GetConstantBuffers, CONSTANT_SLOTS) \
    DEFINE_SLOTS(S##SetShaderResources, S##GetShaderResources, GPU_SRV_SLOTS) \
    DEFINE_SLOTS(S##SetSamplers, S##GetSamplers, GPU_SAMPLER_SLOTS) \
\
    METHOD(S##SetShader, void *shader) \
    { \
        FORWARD(S##SetShader, d3d10_unwrap(shader), NULL, 0); \
    } \
\
    METHOD(S##GetShader, void *out) \
    { \
        FORWARD(S##GetShader, out, NULL, NULL); \
        wrap_all(out, 1); \
    }

#define DEFINE_SINGLE_SLOT(set, get) \
    METHOD(set, void *child) \
    { \
        FORWARD(set, d3d10_unwrap(child)); \
    } \
\
    METHOD(get, void *out) \
    { \
        FORWARD(get, out); \
        wrap_all(out, 1); \
    }

DEFINE_STAGE(VS)
DEFINE_STAGE(GS)
DEFINE_STAGE(PS)
DEFINE_SINGLE_SLOT(IASetInputLayout, IAGetInputLayout)
DEFINE_SINGLE_SLOT(RSSetState, RSGetState)

METHOD(IASetVertexBuffers, UINT first, UINT count, void *const *buffers, const UINT *strides, const UINT *offsets)
{
    void *children[GPU_VERTEX_SLOTS];

    FORWARD(IASetVertexBuffers, first, count, UNWRAP_ALL(children, buffers, count), strides, offsets);
}

METHOD(IAGetVertexBuffers, UINT first, UINT count, void *buffers, UINT *strides, UINT *offsets)
{
    FORWARD(IAGetVertexBuffers, first, count, buffers, strides, offsets);
    wrap_all(buffers, count);
}

METHOD(IASetIndexBuffer, void *buffer, DXGI_FORMAT format, UINT offset)
{
    FORWARD(IASetIndexBuffer, d3d10_unwrap(buffer), format, offset);
}

METHOD(IAGetIndexBuffer, void *buffer, DXGI_FORMAT *format, UINT *offset)
{
    FORWARD(IAGetIndexBuffer, buffer, format, offset);
    wrap_all(buffer, 1);
}

METHOD(IASetPrimitiveTopology, D3D_PRIMITIVE_TOPOLOGY topology)
{
    FORWARD(IASetPrimitiveTopology, topology);
}

METHOD(IAGetPrimitiveTopology, D3D_PRIMITIVE_TOPOLOGY *topology)
{
    FORWARD(IAGetPrimitiveTopology, topology);
}

METHOD(RSSetViewports, UINT count, const D3D10_VIEWPORT *viewports)
{
    D3D11_VIEWPORT d3d11[GPU_VIEWPORTS];

    for (UINT i = 0; viewports && i < MIN(count, GPU_VIEWPORTS); i++) {
        const D3D10_VIEWPORT *from = &viewports[i];

        d3d11[i] =
            (D3D11_VIEWPORT){from->TopLeftX, from->TopLeftY, from->Width, from->Height, from->MinDepth, from->MaxDepth};
    }
    FORWARD(RSSetViewports, count, viewports ? d3d11 : NULL);
}

METHOD(RSGetViewports, UINT *count, D3D10_VIEWPORT *viewports)
{
    D3D11_VIEWPORT d3d11[GPU_VIEWPORTS];
    UINT bound = GPU_VIEWPORTS;

    if (!count)
        return;
    FORWARD(RSGetViewports, &bound, d3d11);
    for (UINT i = 0; viewports && i < *count; i++) {
        const D3D11_VIEWPORT from = i < bound ? d3d11[i] : (D3D11_VIEWPORT){0};

        viewports[i] =
            (D3D10_VIEWPORT){from.TopLeftX, from.TopLeftY, from.Width, from.Height, from.MinDepth, from.MaxDepth};
    }
    *count = viewports ? MIN(*count, bound) : bound;
}

METHOD(RSSetScissorRects, UINT count, const RECT *rects)
{
    FORWARD(RSSetScissorRects, count, rects);
}

METHOD(RSGetScissorRects, UINT *count, RECT *rects)
{
    FORWARD(RSGetScissorRects, count, rects);
}

METHOD(OMSetRenderTargets, UINT count, void *const *targets, void *depth)
{
    void *children[GPU_COLOUR_TARGETS];

    if (d3d11_validate_slots(d3d10_context(iface), 0, count, GPU_COLOUR_TARGETS, iface))
        FORWARD(OMSetRenderTargets, count, UNWRAP_ALL(children, targets, count), d3d10_unwrap(depth));
}

METHOD(OMGetRenderTargets, UINT count, void *targets, void *depth)
{
    FORWARD(OMGetRenderTargets, count, targets, depth);
    wrap_all(targets, count);
    wrap_all(depth, 1);
}

METHOD(OMSetBlendState, void *blend, const float *factor, UINT sample_mask)
{
    FORWARD(OMSetBlendState, d3d10_unwrap(blend), factor, sample_mask);
}

METHOD(OMGetBlendState, void *blend, float *factor, UINT *sample_mask)
{
    FORWARD(OMGetBlendState, blend, factor, sample_mask);
    wrap_all(blend, 1);
}

METHOD(OMSetDepthStencilState, void *depth, UINT stencil_reference)
{
    FORWARD(OMSetDepthStencilState, d3d10_unwrap(depth), stencil_reference);
}

METHOD(OMGetDepthStencilState, void *depth, UINT *stencil_reference)
{
    FORWARD(OMGetDepthStencilState, depth, stencil_reference);
    wrap_all(depth, 1);
}

METHOD(SOSetTargets, UINT count, void *const *buffers, const UINT *offsets)
{
    void *children[SO_SLOTS];

    if (d3d11_validate_slots(d3d10_context(iface), 0, count, SO_SLOTS, iface))
        FORWARD(SOSetTargets, count, UNWRAP_ALL(children, buffers, count), offsets);
}

/* A bound buffer's offset reads as ~0u (append), so that binding the returned values again changes nothing. */
METHOD(SOGetTargets, UINT count, void *buffers, UINT *offsets)
{
    FORWARD(SOGetTargets, count, buffers);
    wrap_all(buffers, count);
    for (UINT i = 0; offsets && i < count; i++)
        offsets[i] = i < SO_SLOTS && d3d10_context(iface)->state->so_targets[i] ? ~0u : 0;
}

METHOD(SetPredication, void *predicate, BOOL value)
{
    FORWARD(SetPredication, d3d10_unwrap(predicate), value);
}

METHOD(GetPredication, void *predicate, BOOL *value)
{
    FORWARD(GetPredication, predicate, value);
    wrap_all(predicate, 1);
}

METHOD(Draw, UINT count, UINT first)
{
    FORWARD(Draw, count, first);
}

METHOD(DrawIndexed, UINT count, UINT first, INT base_vertex)
{
    FORWARD(DrawIndexed, count, first, base_vertex);
}

METHOD(DrawInstanced, UINT count, UINT instances, UINT first, UINT first_instance)
{
    FORWARD(DrawInstanced, count, instances, first, first_instance);
}

METHOD(DrawIndexedInstanced, UINT count, UINT instances, UINT first, INT base_vertex, UINT first_instance)
{
    FORWARD(DrawIndexedInstanced, count, instances, first, base_vertex, first_instance);
}

METHOD(DrawAuto)
{
    FORWARD(DrawAuto);
}

METHOD(UpdateSubresource, void *to, UINT subresource, const D3D11_BOX *box, const void *data, UINT row_pitch,
       UINT slice_pitch)
{
    FORWARD(UpdateSubresource, d3d10_unwrap(to), subresource, box, data, row_pitch, slice_pitch);
}

METHOD(CopySubresourceRegion, void *to, UINT to_subresource, UINT x, UINT y, UINT z, void *from, UINT from_subresource,
       const D3D11_BOX *box)
{
    FORWARD(CopySubresourceRegion, d3d10_unwrap(to), to_subresource, x, y, z, d3d10_unwrap(from), from_subresource,
            box);
}

METHOD(CopyResource, void *to, void *from)
{
    FORWARD(CopyResource, d3d10_unwrap(to), d3d10_unwrap(from));
}

METHOD(ResolveSubresource, void *to, UINT to_subresource, void *from, UINT from_subresource, DXGI_FORMAT format)
{
    FORWARD(ResolveSubresource, d3d10_unwrap(to), to_subresource, d3d10_unwrap(from), from_subresource, format);
}

METHOD(ClearRenderTargetView, void *view, const float *colour)
{
    FORWARD(ClearRenderTargetView, d3d10_unwrap(view), colour);
}

METHOD(ClearDepthStencilView, void *view, UINT flags, float depth, UINT8 stencil)
{
    FORWARD(ClearDepthStencilView, d3d10_unwrap(view), flags, depth, stencil);
}

METHOD(GenerateMips, void *view)
{
    FORWARD(GenerateMips, d3d10_unwrap(view));
}

METHOD(ClearState)
{
    FORWARD(ClearState);
}

METHOD(Flush)
{
    FORWARD(Flush);
}

#define ADD(name) vtable->name = COM_METHOD(device_##name)
#define ADD_BOTH(prefix, name) (ADD(prefix##Set##name), ADD(prefix##Get##name))
#define ADD_STAGE(S) \
    (ADD_BOTH(S, Shader), ADD_BOTH(S, ConstantBuffers), ADD_BOTH(S, ShaderResources), ADD_BOTH(S, Samplers))

void d3d10_add_rendering_methods(ID3D10Device1Vtbl *vtable)
{
    ADD_STAGE(VS);
    ADD_STAGE(GS);
    ADD_STAGE(PS);
    ADD_BOTH(IA, InputLayout);
    ADD_BOTH(IA, VertexBuffers);
    ADD_BOTH(IA, IndexBuffer);
    ADD_BOTH(IA, PrimitiveTopology);
    ADD_BOTH(RS, State);
    ADD_BOTH(RS, Viewports);
    ADD_BOTH(RS, ScissorRects);
    ADD_BOTH(OM, RenderTargets);
    ADD_BOTH(OM, BlendState);
    ADD_BOTH(OM, DepthStencilState);
    ADD_BOTH(SO, Targets);
    ADD_BOTH(, Predication);
    ADD(Draw);
    ADD(DrawIndexed);
    ADD(DrawInstanced);
    ADD(DrawIndexedInstanced);
    ADD(DrawAuto);
    ADD(UpdateSubresource);
    ADD(CopySubresourceRegion);
    ADD(CopyResource);
    ADD(ResolveSubresource);
    ADD(ClearRenderTargetView);
    ADD(ClearDepthStencilView);
    ADD(GenerateMips);
    ADD(ClearState);
    ADD(Flush);
}
