/* ID3D11Debug. The messages themselves are stored by base/com/info_queue.h. */
#include "d3d11/debug/debug.h"

#include "gpu/queue.h"

#include <stdio.h>

enum { IGNORE_INTERNAL = 4 }; /* a D3D11_RLDO_FLAGS that MinGW lacks */

static struct d3d11_device *device_of(void *iface)
{
    return (struct d3d11_device *)com_object_of(iface);
}

void d3d11_debug_before_work(struct d3d11_context *context, const struct d3d11_work *work)
{
    struct d3d11_device *device = context->child.device;
    UINT features = d3d11_is_deferred(context) ? 0 : device->debug.features;

    d3d11_validate_work(context, work);

    /* These run before the draw. That equals running after the previous draw, except for a frame's last. */
    if (features & D3D11_DEBUG_FEATURE_FINISH_PER_RENDER_OP)
        gpu_queue_wait(gpu_device_queue(device->gpu), gpu_recorder_flush(context->recorder));
    else if (features & D3D11_DEBUG_FEATURE_FLUSH_PER_RENDER_OP)
        gpu_recorder_flush(context->recorder);
    if (features & D3D11_DEBUG_FEATURE_PRESENT_PER_RENDER_OP)
        log_unimplemented("presenting after each draw");
}

HRESULT STDMETHODCALLTYPE d3d11_debug_SetFeatureMask(void *iface, UINT mask)
{
    device_of(iface)->debug.features = mask;
    return S_OK;
}

UINT STDMETHODCALLTYPE d3d11_debug_GetFeatureMask(void *iface)
{
    return device_of(iface)->debug.features;
}

HRESULT STDMETHODCALLTYPE d3d11_debug_SetPresentPerRenderOpDelay(void *iface, UINT milliseconds)
{
    device_of(iface)->debug.present_delay = milliseconds;
    return S_OK;
}

UINT STDMETHODCALLTYPE d3d11_debug_GetPresentPerRenderOpDelay(void *iface)
{
    return device_of(iface)->debug.present_delay;
}

HRESULT STDMETHODCALLTYPE d3d11_debug_SetSwapChain(void *iface, IDXGISwapChain *swap_chain)
{
    device_of(iface)->debug.swap_chain = swap_chain;
    return S_OK;
}

HRESULT STDMETHODCALLTYPE d3d11_debug_GetSwapChain(void *iface, IDXGISwapChain **swap_chain)
{
    if (!swap_chain)
        return reject(device_of(iface), OUTPUT_MISSING);
    *swap_chain = device_of(iface)->debug.swap_chain;
    if (*swap_chain)
        IDXGISwapChain_AddRef(*swap_chain);
    return S_OK;
}

static HRESULT validate(void *iface, struct d3d11_context *context, const struct d3d11_work *work)
{
    if (!d3d11_validate_child(device_of(iface)->immediate, context))
        return E_INVALIDARG;

    D3D11_LOCK(context);
    return d3d11_validate_work(context, work) ? S_OK : E_FAIL;
}

HRESULT STDMETHODCALLTYPE d3d11_debug_ValidateContext(void *iface, struct d3d11_context *context)
{
    return validate(iface, context, &(struct d3d11_work){.is_dispatch = false});
}

static HRESULT STDMETHODCALLTYPE debug_ValidateContextForDispatch(void *iface, struct d3d11_context *context)
{
    return validate(iface, context, &(struct d3d11_work){.is_dispatch = true});
}

static void report(struct d3d11_device *device, D3D11_MESSAGE_ID id, const char *text)
{
    log_warning("%s", text);
    info_queue_add(&device->messages, D3D11_MESSAGE_CATEGORY_STATE_CREATION, MESSAGE_WARNING, id, text);
}

static void report_object(struct d3d11_device *device, struct com_object *object, const char *kind, D3D11_MESSAGE_ID id,
                          unsigned internal)
{
    char name[128], text[256];
    bool is_named = com_debug_name(object, name, sizeof(name));

    snprintf(text, sizeof(text), "Live %s at %p, %s%s%sRefcount: %u, IntRef: %u", kind, (void *)object,
             is_named ? "Name: " : "", name, is_named ? ", " : "", object->references, internal);
    report(device, id, text);
}

static HRESULT STDMETHODCALLTYPE debug_ReportLiveDeviceObjects(void *iface, D3D11_RLDO_FLAGS flags)
{
#define X(kind, name, message_id) message_id,
    static const D3D11_MESSAGE_ID ids[] = {D3D11_KINDS(X)};
#undef X
    struct d3d11_device *device = device_of(iface);
    unsigned count = 0;
    char text[64];

    d3d11_sweep_zombies(device);
    report_object(device, &device->com, "ID3D11Device", D3D11_MESSAGE_ID_LIVE_DEVICE, 0);
    mutex_lock(&device->lock);
    list_for_each (child, &device->live, struct d3d11_child, live) {
        unsigned references = child->com.references, internal_references = child->com.internal_references;
        unsigned internal = internal_references - (references != 0) - !list_empty(&child->zombie) + child->bindings;

        if (!internal_references || (flags & IGNORE_INTERNAL && !references))
            continue;
        count++;
        if (flags & D3D11_RLDO_DETAIL)
            report_object(device, &child->com, d3d11_kind_name(child->kind), ids[child->kind], internal);
    }
    mutex_unlock(&device->lock);
    if (flags & D3D11_RLDO_SUMMARY) {
        snprintf(text, sizeof(text), "Live objects of the device: %u", count);
        report(device, D3D11_MESSAGE_ID_LIVE_OBJECT_SUMMARY, text);
    }
    return S_OK;
}

void d3d11_debug_init(struct d3d11_device *device)
{
    static const ID3D11DebugVtbl vtable = {
        D3D11_DEBUG_METHODS,
        .ValidateContext = COM_METHOD(d3d11_debug_ValidateContext),
        .ValidateContextForDispatch = COM_METHOD(debug_ValidateContextForDispatch),
        .ReportLiveDeviceObjects = COM_METHOD(debug_ReportLiveDeviceObjects),
    };

    com_part_init(&device->debug.part, &device->com, &vtable);
    info_queue_init(&device->messages, &device->com);
    device->listener = device->dxgi.renderer.listener = &device->messages.listener;
}
