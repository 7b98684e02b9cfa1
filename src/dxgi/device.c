#include "dxgi/device.h"

#include "dxgi/frame/pacer.h"
#include "dxgi/refusals.h"
#include "gpu/queue.h"
#include "base/system.h"

enum { HIGHEST_PRIORITY = 7 };

const GUID IID_dxgi_renderer = {0x1b6f04c7, 0x52d3, 0x4a8e, {0x9c, 0x40, 0x54, 0x72, 0x69, 0x70, 0x74, 0x02}};

void dxgi_renderer_init(struct dxgi_renderer *renderer, struct com_object *owner,
                        const struct dxgi_renderer_methods *methods, struct adapter *adapter, struct gpu_device *gpu)
{
    static const IUnknownVtbl vtable = {COM_UNKNOWN_METHODS};

    *renderer = (struct dxgi_renderer){.methods = methods, .adapter = adapter, .gpu = gpu};
    com_part_init(&renderer->part, owner, &vtable);
}

static HRESULT create_buffer(struct dxgi_renderer *renderer, const struct dxgi_buffer_desc *desc,
                             struct dxgi_buffer *buffer)
{
    return renderer->device->hooks->create_buffer(renderer->part.object, desc, buffer);
}

static void present(struct dxgi_renderer *renderer, const struct gpu_present *frame, struct gpu_fence *done,
                    uint64_t value)
{
    uint64_t serial = gpu_record_present(dxgi_borrow_recorder(renderer->device), frame);

    gpu_fence_retain(done);
    gpu_queue_notify(gpu_device_queue(renderer->gpu), serial, gpu_fence_signal_and_release, done, value);
    dxgi_return_recorder(renderer->device);
}

static struct dxgi_device *device_from(IDXGIDevice4 *iface)
{
    return (struct dxgi_device *)iface;
}

static HRESULT STDMETHODCALLTYPE device_GetParent(IDXGIDevice4 *iface, REFIID id, void **parent)
{
    return com_query_interface(device_from(iface)->adapter, id, parent);
}

static HRESULT STDMETHODCALLTYPE device_GetAdapter(IDXGIDevice4 *iface, IDXGIAdapter **adapter)
{
    return adapter ? device_GetParent(iface, &IID_IDXGIAdapter, (void **)adapter) : reject(OUTPUT_POINTER_MISSING);
}

static HRESULT STDMETHODCALLTYPE device_CreateSurface(IDXGIDevice4 *iface, const DXGI_SURFACE_DESC *desc, UINT count,
                                                      DXGI_USAGE usage, const DXGI_SHARED_RESOURCE *shared,
                                                      IDXGISurface **surfaces)
{
    if (!desc || !surfaces)
        return reject(OUTPUT_POINTER_MISSING);

    for (UINT made = 0; made < count; made++) {
        struct dxgi_buffer buffer;
        HRESULT result =
            create_buffer(&device_from(iface)->renderer, &(struct dxgi_buffer_desc){*desc, usage, false}, &buffer);

        if (SUCCEEDED(result))
            result = com_return(buffer.object, &IID_IDXGISurface, (void **)&surfaces[made]);
        if (FAILED(result)) {
            while (made--) {
                com_release(surfaces[made]);
                surfaces[made] = NULL;
            }
            return result;
        }
    }
    return S_OK;
}

static HRESULT STDMETHODCALLTYPE device_QueryResourceResidency(IDXGIDevice4 *iface, IUnknown *const *resources,
                                                               DXGI_RESIDENCY *residency, UINT count)
{
    if (!resources || !residency)
        return reject(OUTPUT_POINTER_MISSING);
    for (UINT i = 0; i < count; i++)
        residency[i] = DXGI_RESIDENCY_FULLY_RESIDENT;
    return S_OK;
}

static HRESULT STDMETHODCALLTYPE device_SetGPUThreadPriority(IDXGIDevice4 *iface, INT priority)
{
    if (priority < -HIGHEST_PRIORITY || priority > HIGHEST_PRIORITY)
        return reject(PRIORITY_RANGE);
    device_from(iface)->priority = priority;
    return S_OK;
}

static HRESULT STDMETHODCALLTYPE device_GetGPUThreadPriority(IDXGIDevice4 *iface, INT *priority)
{
    if (!priority)
        return E_POINTER;
    *priority = device_from(iface)->priority;
    return S_OK;
}

static HRESULT STDMETHODCALLTYPE device_SetMaximumFrameLatency(IDXGIDevice4 *iface, UINT latency)
{
    if (latency > MAX_FRAME_LATENCY)
        return reject(LATENCY_RANGE);
    device_from(iface)->frame_latency = latency ? latency : DEFAULT_FRAME_LATENCY;
    return S_OK;
}

static HRESULT STDMETHODCALLTYPE device_GetMaximumFrameLatency(IDXGIDevice4 *iface, UINT *latency)
{
    if (!latency)
        return reject(POINTER_MISSING);
    *latency = device_from(iface)->frame_latency;
    return S_OK;
}

/* An offer only permits discarding the contents, so keeping them is valid. */
static HRESULT STDMETHODCALLTYPE device_OfferResources(IDXGIDevice4 *iface, UINT count, IDXGIResource *const *resources,
                                                       DXGI_OFFER_RESOURCE_PRIORITY priority)
{
    if ((count && !resources) || priority < DXGI_OFFER_RESOURCE_PRIORITY_LOW ||
        priority > DXGI_OFFER_RESOURCE_PRIORITY_HIGH)
        return reject(OFFER_ARGUMENTS);
    return S_OK;
}

static HRESULT STDMETHODCALLTYPE device_OfferResources1(IDXGIDevice4 *iface, UINT count,
                                                        IDXGIResource *const *resources,
                                                        DXGI_OFFER_RESOURCE_PRIORITY priority, UINT flags)
{
    return device_OfferResources(iface, count, resources, priority);
}

/* Also implements ReclaimResources1, since DXGI_RECLAIM_RESOURCE_RESULT_OK equals FALSE. */
static HRESULT STDMETHODCALLTYPE device_ReclaimResources(IDXGIDevice4 *iface, UINT count,
                                                         IDXGIResource *const *resources, BOOL *discarded)
{
    if (count && !resources)
        return reject(OFFER_ARGUMENTS);
    for (UINT i = 0; discarded && i < count; i++)
        discarded[i] = FALSE;
    return S_OK;
}

static void set_and_close_event(void *event, uint64_t unused)
{
    SetEvent(event);
    CloseHandle(event);
}

static HRESULT STDMETHODCALLTYPE device_EnqueueSetEvent(IDXGIDevice4 *iface, HANDLE event)
{
    struct dxgi_device *device = device_from(iface);
    HANDLE ours = system_duplicate_handle(event);

    if (!ours)
        return reject(HANDLE_UNKNOWN);

    uint64_t serial = gpu_recorder_flush(dxgi_borrow_recorder(device));
    gpu_queue_notify(gpu_device_queue(device->renderer.gpu), serial, set_and_close_event, ours, 0);
    dxgi_return_recorder(device);
    return S_OK;
}

static void STDMETHODCALLTYPE device_Trim(IDXGIDevice4 *iface)
{
    gpu_collect(device_from(iface)->renderer.gpu);
}

static const IDXGIDevice4Vtbl vtable = {
    COM_UNKNOWN_METHODS,
    COM_PRIVATE_DATA_METHODS,
    .GetParent = device_GetParent,
    .GetAdapter = device_GetAdapter,
    .CreateSurface = device_CreateSurface,
    .QueryResourceResidency = device_QueryResourceResidency,
    .SetGPUThreadPriority = device_SetGPUThreadPriority,
    .GetGPUThreadPriority = device_GetGPUThreadPriority,
    .SetMaximumFrameLatency = device_SetMaximumFrameLatency,
    .GetMaximumFrameLatency = device_GetMaximumFrameLatency,
    .OfferResources = device_OfferResources,
    .ReclaimResources = device_ReclaimResources,
    .EnqueueSetEvent = device_EnqueueSetEvent,
    .Trim = device_Trim,
    .OfferResources1 = device_OfferResources1,
    .ReclaimResources1 = COM_METHOD(device_ReclaimResources),
};

void dxgi_device_init(struct dxgi_device *device, struct com_object *owner, const struct dxgi_device_hooks *hooks,
                      struct dxgi_adapter *adapter, struct gpu_device *gpu)
{
    static const struct dxgi_renderer_methods methods = {.create_buffer = create_buffer, .present = present};

    *device = (struct dxgi_device){.hooks = hooks, .adapter = adapter, .frame_latency = DEFAULT_FRAME_LATENCY};
    com_part_init(&device->part, owner, &vtable);
    dxgi_renderer_init(&device->renderer, owner, &methods, adapter->adapter, gpu);
    device->renderer.device = device;
    com_add_ref(adapter);
}

void dxgi_device_finish(struct dxgi_device *device)
{
    if (device->adapter)
        com_release(device->adapter);
}
