/* ID3D11DeviceContext4: creation, destruction and the vtable. */
#include "d3d11/context/methods.h"

void *d3d11_retain_binding_slow(struct d3d11_context *context, struct d3d11_child **slot)
{
    struct d3d11_child *child = *slot;

    if (LIKELY(child->device == context->child.device)) {
        if (LIKELY(d3d11_ref_set_add(&context->list.refs, child)))
            return child->gpu;
        context->out_of_memory = true;
    } else {
        /* Windows binds another device's object, and its getters return it. So do we, but the GPU gets NULL. */
        reject(context->child.device, OBJECT_OF_ANOTHER_DEVICE);
        if (!d3d11_is_deferred(context)) {
            com_add_ref(child);
            return NULL;
        }
    }
    *slot = NULL;
    return NULL;
}

static D3D11_DEVICE_CONTEXT_TYPE STDMETHODCALLTYPE context_GetType(struct d3d11_context *context)
{
    return d3d11_is_deferred(context) ? D3D11_DEVICE_CONTEXT_DEFERRED : D3D11_DEVICE_CONTEXT_IMMEDIATE;
}

/* CreateDeferredContext accepts only zero for the flags. */
static UINT STDMETHODCALLTYPE context_GetContextFlags(struct d3d11_context *context)
{
    return 0;
}

/* Behaves like a Windows driver without hardware content protection. */

static void STDMETHODCALLTYPE context_SetHardwareProtectionState(struct d3d11_context *context, BOOL enable)
{
    if (enable)
        log_unimplemented("hardware content protection");
}

static void STDMETHODCALLTYPE context_GetHardwareProtectionState(struct d3d11_context *context, BOOL *enabled)
{
    if (enabled)
        *enabled = FALSE;
}

#define OWN(name) .name = COM_METHOD(context_##name)
#define METHOD(name) .name = COM_METHOD(d3d11_##name)
#define BOTH(prefix, name) METHOD(prefix##Set##name), METHOD(prefix##Get##name)
#define STAGE_METHODS(S) \
    BOTH(S, Shader), BOTH(S, ShaderResources), BOTH(S, Samplers), BOTH(S, ConstantBuffers), BOTH(S, ConstantBuffers1)

static const ID3D11DeviceContext4Vtbl vtable = {
    D3D11_CHILD_METHODS,
    STAGE_METHODS(VS),
    STAGE_METHODS(HS),
    STAGE_METHODS(DS),
    STAGE_METHODS(GS),
    STAGE_METHODS(PS),
    STAGE_METHODS(CS),
    BOTH(IA, InputLayout),
    BOTH(IA, VertexBuffers),
    BOTH(IA, IndexBuffer),
    BOTH(IA, PrimitiveTopology),
    BOTH(RS, State),
    BOTH(RS, Viewports),
    BOTH(RS, ScissorRects),
    BOTH(OM, BlendState),
    BOTH(OM, DepthStencilState),
    BOTH(OM, RenderTargets),
    BOTH(OM, RenderTargetsAndUnorderedAccessViews),
    BOTH(CS, UnorderedAccessViews),
    BOTH(SO, Targets),
    BOTH(, Predication),
    BOTH(, ResourceMinLOD),
    METHOD(Draw),
    METHOD(DrawIndexed),
    METHOD(DrawInstanced),
    METHOD(DrawIndexedInstanced),
    METHOD(DrawAuto),
    METHOD(DrawInstancedIndirect),
    METHOD(DrawIndexedInstancedIndirect),
    METHOD(Dispatch),
    METHOD(DispatchIndirect),
    METHOD(Map),
    METHOD(Unmap),
    METHOD(UpdateSubresource),
    METHOD(UpdateSubresource1),
    METHOD(CopySubresourceRegion),
    METHOD(CopySubresourceRegion1),
    METHOD(CopyResource),
    METHOD(CopyStructureCount),
    METHOD(ResolveSubresource),
    METHOD(ClearRenderTargetView),
    METHOD(ClearDepthStencilView),
    METHOD(ClearUnorderedAccessViewUint),
    METHOD(ClearUnorderedAccessViewFloat),
    METHOD(ClearView),
    METHOD(DiscardResource),
    METHOD(DiscardView),
    METHOD(DiscardView1),
    METHOD(GenerateMips),
    METHOD(Begin),
    METHOD(End),
    METHOD(GetData),
    METHOD(Flush),
    METHOD(Flush1),
    METHOD(Signal),
    METHOD(Wait),
    METHOD(ClearState),
    METHOD(SwapDeviceContextState),
    METHOD(FinishCommandList),
    METHOD(ExecuteCommandList),
    METHOD(IsAnnotationEnabled),
    METHOD(BeginEventInt),
    METHOD(SetMarkerInt),
    METHOD(EndEvent),
    OWN(GetType),
    OWN(GetContextFlags),
    OWN(SetHardwareProtectionState),
    OWN(GetHardwareProtectionState),
    METHOD(UpdateTileMappings),
    METHOD(CopyTileMappings),
    METHOD(CopyTiles),
    METHOD(UpdateTiles),
    METHOD(ResizeTilePool),
    METHOD(TiledResourceBarrier),
};

static void finish_recording(struct d3d11_context *context)
{
    d3d11_cancel_texture_maps(context);
    d3d11_clear_state(context, context->state);
    if (context->state_object) {
        com_release_internal((struct com_object *)context->state_object);
        context->state = NULL;
    }
    if (!d3d11_is_deferred(context)) {
        gpu_record_reset(context->recorder);
        d3d11_collect_garbage(context);
    }
    gpu_recorder_destroy(context->recorder);
}

static void destroy(struct com_object *object)
{
    struct d3d11_context *context = (struct d3d11_context *)object;

    if (context->recorder)
        finish_recording(context);
    d3d11_list_contents_free(&context->list);
    vector_free(&context->active_queries);
    memory_free(context->state);
    DeleteCriticalSection(&context->lock);
    d3d11_child_free(object);
}

static const struct d3d11_class context_class =
    D3D11_CLASS(KIND_CONTEXT, &vtable, destroy, {&IID_ID3D11DeviceContext, 0}, {&IID_ID3D11DeviceContext1, 0},
                {&IID_ID3D11DeviceContext2, 0}, {&IID_ID3D11DeviceContext3, 0}, {&IID_ID3D11DeviceContext4, 0},
                {&IID_ID3DUserDefinedAnnotation, offsetof(struct d3d11_context, annotation)},
                {&IID_ID3D11Multithread, offsetof(struct d3d11_context, multithread)});

/* Creates a deferred context if `immediate` is NULL. */
static struct d3d11_context *create(struct d3d11_device *device, const struct d3d11_device_desc *immediate)
{
    struct d3d11_context *context = d3d11_child_create(device, &context_class, sizeof(*context));

    if (!context)
        return NULL;
    InitializeCriticalSection(&context->lock);
    d3d11_annotation_init(context);
    d3d11_update_needs_lock(context);
    context->state = d3d11_state_create();
    if (context->state)
        context->recorder = immediate ? gpu_recorder_create(device->gpu, immediate->draws_nothing)
                                      : gpu_recorder_create_deferred(device->gpu);
    if (context->recorder)
        return context;
    com_release(context);
    return NULL;
}

struct d3d11_context *d3d11_create_immediate_context(struct d3d11_device *device, const struct d3d11_device_desc *desc)
{
    struct d3d11_context *context = create(device, desc);

    if (!context)
        return NULL;
    context->immediate_device = device;
    context->level = desc->level;
    context->has_d3d10_state = desc->for_d3d10;
    context->is_protected = desc->for_d3d10 && !(desc->flags & D3D11_CREATE_DEVICE_SINGLETHREADED);
    d3d11_update_needs_lock(context);
    d3d11_multithread_init(&context->multithread, &context->child.com, context);
    com_add_ref_internal(&context->child.com);
    com_release(context);
    return context;
}

HRESULT STDMETHODCALLTYPE d3d11_CreateDeferredContext(struct d3d11_device *device, UINT flags,
                                                      struct d3d11_context **out)
{
    d3d11_clear_output(out);
    if (device->flags & D3D11_CREATE_DEVICE_SINGLETHREADED)
        return reject(device, DEFERRED_ON_SINGLE_THREAD);
    if (flags)
        return reject_with(device, DEFERRED_FLAGS_INVALID, "%#x", flags);
    if (!out)
        return S_FALSE;
    *out = create(device, NULL);
    return *out ? S_OK : reject(device, OUT_OF_MEMORY);
}
