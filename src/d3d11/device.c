/* ID3D11Device5: creation, destruction, the vtable, and the methods that concern no particular kind of object. */
#include "d3d11/device.h"

#include "d3d11/context/methods.h"
#include "d3d11/debug/debug.h"
#include "d3d11/pipeline/class_linkage.h"
#include "d3d11/pipeline/input_layout.h"
#include "d3d11/pipeline/shader.h"
#include "d3d11/pipeline/states.h"
#include "d3d11/resource/fence.h"
#include "d3d11/resource/query.h"
#include "d3d11/resource/view.h"

struct refusal d3d11_refusals[] = {D3D11_REFUSALS(REFUSAL_ROW)};

static D3D_FEATURE_LEVEL STDMETHODCALLTYPE device_GetFeatureLevel(struct d3d11_device *device)
{
    return device->immediate->level;
}

static UINT STDMETHODCALLTYPE device_GetCreationFlags(struct d3d11_device *device)
{
    return device->flags;
}

static void STDMETHODCALLTYPE device_GetImmediateContext(struct d3d11_device *device, struct d3d11_context **out)
{
    d3d11_return_child(device->immediate, out);
}

HRESULT STDMETHODCALLTYPE d3d11_SetExceptionMode(struct d3d11_device *device, UINT mode)
{
    if (mode & ~D3D11_RAISE_FLAG_DRIVER_INTERNAL_ERROR)
        return reject_with(device, EXCEPTION_MODE_INVALID, "%#x", mode);
    device->exception_mode = mode;
    return S_OK;
}

static UINT STDMETHODCALLTYPE device_GetExceptionMode(struct d3d11_device *device)
{
    return device->exception_mode;
}

static void set_removal_events(struct gpu_loss_listener *watch)
{
    struct d3d11_device *device = CONTAINER_OF(watch, struct d3d11_device, loss);

    mutex_lock(&device->removal_lock);
    vector_for_each (registered, &device->removal_events)
        SetEvent(registered->event);
    vector_free(&device->removal_events);
    mutex_unlock(&device->removal_lock);
}

HRESULT STDMETHODCALLTYPE d3d11_GetDeviceRemovedReason(struct d3d11_device *device)
{
    return gpu_device_is_lost(device->gpu) ? DXGI_ERROR_DEVICE_REMOVED : S_OK;
}

static HRESULT STDMETHODCALLTYPE device_RegisterDeviceRemovedEvent(struct d3d11_device *device, HANDLE event,
                                                                   DWORD *cookie)
{
    if (!event || !cookie)
        return reject(device, OUTPUT_MISSING);

    mutex_lock(&device->removal_lock);
    *cookie = ++device->last_cookie;
    bool added = vector_push(&device->removal_events, (struct d3d11_removal_event){*cookie, event});
    mutex_unlock(&device->removal_lock);
    if (gpu_device_is_lost(device->gpu))
        set_removal_events(&device->loss);
    return added ? S_OK : reject(device, OUT_OF_MEMORY);
}

static void STDMETHODCALLTYPE device_UnregisterDeviceRemoved(struct d3d11_device *device, DWORD cookie)
{
    mutex_lock(&device->removal_lock);
    vector_for_each (registered, &device->removal_events) {
        if (registered->cookie == cookie) {
            *registered = device->removal_events.items[--device->removal_events.count];
            break;
        }
    }
    mutex_unlock(&device->removal_lock);
}

static void reject_default_texture_map(struct d3d11_device *device)
{
    log_unimplemented("maps of default textures");
    reject(device, DEFAULT_TEXTURE_NOT_MAPPED);
}

static void STDMETHODCALLTYPE device_WriteToSubresource(struct d3d11_device *device, struct d3d11_resource *resource,
                                                        UINT subresource, const D3D11_BOX *box, const void *data,
                                                        UINT row_pitch, UINT slice_pitch)
{
    reject_default_texture_map(device);
}

static void STDMETHODCALLTYPE device_ReadFromSubresource(struct d3d11_device *device, void *data, UINT row_pitch,
                                                         UINT slice_pitch, struct d3d11_resource *resource,
                                                         UINT subresource, const D3D11_BOX *box)
{
    reject_default_texture_map(device);
}

#define OWN(name) .name = COM_METHOD(device_##name)
#define METHOD(name) .name = COM_METHOD(d3d11_##name)

static const ID3D11Device5Vtbl vtable = {
    COM_UNKNOWN_METHODS,
    COM_PRIVATE_DATA_METHODS,
    METHOD(CreateBuffer),
    METHOD(CreateTexture1D),
    METHOD(CreateTexture2D),
    METHOD(CreateTexture2D1),
    METHOD(CreateTexture3D),
    METHOD(CreateTexture3D1),
    METHOD(OpenSharedResource),
    METHOD(OpenSharedResource1),
    METHOD(OpenSharedResourceByName),
    METHOD(CreateShaderResourceView),
    METHOD(CreateShaderResourceView1),
    METHOD(CreateUnorderedAccessView),
    METHOD(CreateUnorderedAccessView1),
    METHOD(CreateRenderTargetView),
    METHOD(CreateRenderTargetView1),
    METHOD(CreateDepthStencilView),
    METHOD(CreateInputLayout),
    METHOD(CreateVertexShader),
    METHOD(CreateHullShader),
    METHOD(CreateDomainShader),
    METHOD(CreateGeometryShader),
    METHOD(CreateGeometryShaderWithStreamOutput),
    METHOD(CreatePixelShader),
    METHOD(CreateComputeShader),
    METHOD(CreateClassLinkage),
    METHOD(CreateBlendState),
    METHOD(CreateBlendState1),
    METHOD(CreateDepthStencilState),
    METHOD(CreateRasterizerState),
    METHOD(CreateRasterizerState1),
    METHOD(CreateRasterizerState2),
    METHOD(CreateSamplerState),
    METHOD(CreateQuery),
    METHOD(CreateQuery1),
    METHOD(CreatePredicate),
    METHOD(CreateCounter),
    METHOD(CheckCounterInfo),
    METHOD(CheckCounter),
    METHOD(CreateFence),
    METHOD(OpenSharedFence),
    METHOD(CreateDeviceContextState),
    METHOD(CreateDeferredContext),
    .CreateDeferredContext1 = COM_METHOD(d3d11_CreateDeferredContext),
    .CreateDeferredContext2 = COM_METHOD(d3d11_CreateDeferredContext),
    .CreateDeferredContext3 = COM_METHOD(d3d11_CreateDeferredContext),
    OWN(GetImmediateContext),
    .GetImmediateContext1 = COM_METHOD(device_GetImmediateContext),
    .GetImmediateContext2 = COM_METHOD(device_GetImmediateContext),
    .GetImmediateContext3 = COM_METHOD(device_GetImmediateContext),
    METHOD(CheckFormatSupport),
    METHOD(CheckMultisampleQualityLevels),
    METHOD(CheckMultisampleQualityLevels1),
    METHOD(CheckFeatureSupport),
    OWN(GetFeatureLevel),
    OWN(GetCreationFlags),
    METHOD(GetDeviceRemovedReason),
    METHOD(SetExceptionMode),
    OWN(GetExceptionMode),
    OWN(RegisterDeviceRemovedEvent),
    OWN(UnregisterDeviceRemoved),
    METHOD(GetResourceTiling),
    OWN(WriteToSubresource),
    OWN(ReadFromSubresource),
};

static void destroy(struct com_object *object)
{
    struct d3d11_device *device = (struct d3d11_device *)object;

    gpu_remove_loss_listener(&device->loss);
    if (device->immediate)
        com_release_internal(&device->immediate->child.com);
    dxgi_device_finish(&device->dxgi);
    gpu_device_release(device->gpu);
    if (device->listener)
        info_queue_finish(&device->messages);
    for (size_t i = 0; i < COUNT_OF(device->state_objects); i++)
        table_free(&device->state_objects[i]);
    vector_free(&device->removal_events);
    memory_free(device);
}

#define AT(member) offsetof(struct d3d11_device, member)

static const struct com_class device_class = {
    .name = "ID3D11Device",
    .interfaces = COM_INTERFACES({&IID_ID3D11Device, 0}, {&IID_ID3D11Device1, 0}, {&IID_ID3D11Device2, 0},
                                 {&IID_ID3D11Device3, 0}, {&IID_ID3D11Device4, 0}, {&IID_ID3D11Device5, 0},
                                 {&IID_ID3D11Multithread, AT(multithread)}, {&IID_ID3D11Debug, AT(debug)},
                                 {&IID_ID3D11InfoQueue, AT(messages)}, DXGI_DEVICE_INTERFACES(AT(dxgi))),
    .destroy = destroy,
    .find_interface = d3d11_find_device_interface,
};

HRESULT d3d11_device_create(const struct d3d11_device_desc *desc, struct d3d11_device **out)
{
    struct d3d11_device *device = NEW(struct d3d11_device);

    if (!device)
        return reject(NULL, OUT_OF_MEMORY);

    VkResult result = adapter_create_device(desc->adapter->adapter, &device->gpu);
    if (result != VK_SUCCESS) {
        memory_free(device);
        return dxgi_result(result);
    }
    com_init(&device->com, &device_class, &vtable, NULL);
    device->capabilities = gpu_device_capabilities(device->gpu);
    device->limits = d3d11_limits(desc->level);
    device->flags = desc->flags;
    device->exposes_d3d10 = desc->for_d3d10;
    list_init(&device->zombies);
    list_init(&device->orphaned_states);
    list_init(&device->live);
    gpu_add_loss_listener(device->gpu, &device->loss, set_removal_events);
    dxgi_device_init(&device->dxgi, &device->com, &d3d11_dxgi_hooks, desc->adapter, device->gpu);
    if (desc->flags & D3D11_CREATE_DEVICE_DEBUG)
        d3d11_debug_init(device);

    device->immediate = d3d11_create_immediate_context(device, desc);
    if (!device->immediate) {
        com_release(device);
        return reject(NULL, OUT_OF_MEMORY);
    }
    d3d11_multithread_init(&device->multithread, &device->com, device->immediate);
    log_info("Created a Direct3D %u device of feature level %u_%u on %s.", desc->for_d3d10 ? 10 : 11, desc->level >> 12,
             desc->level >> 8 & 0xf, adapter_name(desc->adapter->adapter));
    *out = device;
    return S_OK;
}
