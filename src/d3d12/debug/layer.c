/*
 * The debug layer's per-device part: the info queue, the live-object report, and DRED (Device Removed Extended Data).
 */
#include "d3d12/device.h"

#include "base/com/notifier.h"

#include <stdio.h>

/* The list of live objects is per process, since a back buffer can outlive its device. */
struct live_object {
    struct list link;
    struct com_object *child;
};

static struct mutex live_objects_lock;
static struct list live_objects = {&live_objects, &live_objects};

static struct d3d12_device *device_of(void *iface)
{
    return (struct d3d12_device *)com_object_of(iface);
}

static void WINAPI untrack_object(void *data)
{
    mutex_lock(&live_objects_lock);
    list_remove(&((struct live_object *)data)->link);
    mutex_unlock(&live_objects_lock);
    memory_free(data);
}

void d3d12_debug_track_child(struct d3d12_device *device, struct com_object *child)
{
    struct live_object *live_object = device->listener ? NEW(struct live_object) : NULL;

    if (!live_object)
        return;
    live_object->child = child;
    mutex_lock(&live_objects_lock);
    list_append(&live_objects, &live_object->link);
    mutex_unlock(&live_objects_lock);
    if (!com_on_destruction(child, untrack_object, live_object))
        untrack_object(live_object);
}

static void report_object(struct d3d12_device *device, struct com_object *object, D3D12_MESSAGE_ID id, UINT references)
{
    char name[128], text[256];

    com_debug_name(object, name, sizeof(name));
    snprintf(text, sizeof(text), "Live %s at %p, name \"%s\", references: %u", object->class->name, (void *)object,
             name, references);
    info_queue_add(&device->debug.messages, D3D12_MESSAGE_CATEGORY_STATE_CREATION, MESSAGE_WARNING, id, text);
}

static HRESULT STDMETHODCALLTYPE report_live_objects(void *iface, D3D12_RLDO_FLAGS flags)
{
    struct d3d12_device *device = device_of(iface);
    VECTOR(struct com_object *) children = {0};
    char text[64];

    /* A message can invoke the program's callback, so messages are sent outside the lock. */
    mutex_lock(&live_objects_lock);
    list_for_each (live_object, &live_objects, struct live_object, link) {
        if (live_object->child->parent == &device->com && vector_reserve(&children, children.count + 1) &&
            com_try_add_ref(live_object->child))
            children.items[children.count++] = live_object->child;
    }
    mutex_unlock(&live_objects_lock);

    report_object(device, &device->com, D3D12_MESSAGE_ID_LIVE_DEVICE, device->com.references);
    vector_for_each (child, &children) {
        if (flags & D3D12_RLDO_DETAIL)
            report_object(device, *child, D3D12_MESSAGE_ID_UNKNOWN, (*child)->references - 1);
        com_release(*child);
    }
    snprintf(text, sizeof(text), "Live objects: %zu", children.count);
    if (flags & D3D12_RLDO_SUMMARY)
        info_queue_add(&device->debug.messages, D3D12_MESSAGE_CATEGORY_STATE_CREATION, MESSAGE_WARNING,
                       D3D12_MESSAGE_ID_LIVE_OBJECT_SUMMARY, text);
    vector_free(&children);
    return S_OK;
}

static HRESULT STDMETHODCALLTYPE set_features(void *iface, D3D12_DEBUG_FEATURE features)
{
    device_of(iface)->debug.features = features;
    return S_OK;
}

static D3D12_DEBUG_FEATURE STDMETHODCALLTYPE get_features(void *iface)
{
    return device_of(iface)->debug.features;
}

static HRESULT check_parameter(void *iface, D3D12_DEBUG_DEVICE_PARAMETER_TYPE type, const void *data, UINT size)
{
    bool is_known = type == D3D12_DEBUG_DEVICE_PARAMETER_FEATURE_FLAGS && data && size == sizeof(D3D12_DEBUG_FEATURE);

    return is_known ? S_OK : reject(device_of(iface), DEBUG_PARAMETER_UNKNOWN);
}

static HRESULT STDMETHODCALLTYPE set_parameter(void *iface, D3D12_DEBUG_DEVICE_PARAMETER_TYPE type,
                                               const D3D12_DEBUG_FEATURE *data, UINT size)
{
    return SUCCEEDED(check_parameter(iface, type, data, size)) && data ? set_features(iface, *data) : E_INVALIDARG;
}

static HRESULT STDMETHODCALLTYPE get_parameter(void *iface, D3D12_DEBUG_DEVICE_PARAMETER_TYPE type,
                                               D3D12_DEBUG_FEATURE *data, UINT size)
{
    HRESULT result = check_parameter(iface, type, data, size);

    if (SUCCEEDED(result) && data)
        *data = get_features(iface);
    return result;
}

/* DRED collects nothing here. These are the errors that Windows returns when it has collected nothing. */
static HRESULT STDMETHODCALLTYPE get_dred_output(void *iface, void *output)
{
    return FAILED(device_of(iface)->removed_reason) ? DXGI_ERROR_UNSUPPORTED : DXGI_ERROR_NOT_CURRENTLY_AVAILABLE;
}

static D3D12_DRED_DEVICE_STATE STDMETHODCALLTYPE get_device_state(void *iface)
{
    return D3D12_DRED_DEVICE_STATE_UNKNOWN;
}

#define PARAMETER_METHODS \
    .SetDebugParameter = COM_METHOD(set_parameter), .GetDebugParameter = COM_METHOD(get_parameter), \
    .ReportLiveDeviceObjects = COM_METHOD(report_live_objects)

static const ID3D12DebugDevice1Vtbl device1_vtable = {COM_UNKNOWN_METHODS, PARAMETER_METHODS};
static const ID3D12DebugDevice2Vtbl vtable = {COM_UNKNOWN_METHODS, PARAMETER_METHODS,
                                              .SetFeatureMask = COM_METHOD(set_features),
                                              .GetFeatureMask = COM_METHOD(get_features)};

static const ID3D12DeviceRemovedExtendedData2Vtbl dred_vtable = {
    COM_UNKNOWN_METHODS,
    .GetAutoBreadcrumbsOutput = COM_METHOD(get_dred_output),
    .GetAutoBreadcrumbsOutput1 = COM_METHOD(get_dred_output),
    .GetPageFaultAllocationOutput = COM_METHOD(get_dred_output),
    .GetPageFaultAllocationOutput1 = COM_METHOD(get_dred_output),
    .GetPageFaultAllocationOutput2 = COM_METHOD(get_dred_output),
    .GetDeviceState = COM_METHOD(get_device_state),
};

void d3d12_debug_init(struct d3d12_device *device)
{
    struct d3d12_debug *debug = &device->debug;

    com_part_init(&debug->dred, &device->com, &dred_vtable);
    if (!(device->configuration.flags & D3D12_DEVICE_FLAG_DEBUG_LAYER_ENABLED))
        return;
    com_part_init(&debug->device, &device->com, &vtable);
    com_part_init(&debug->device1, &device->com, &device1_vtable);
    info_queue_init(&debug->messages, &device->com);
    device->listener = &debug->messages.listener;
}

void d3d12_debug_finish(struct d3d12_device *device)
{
    if (device->listener)
        info_queue_finish(&device->debug.messages);
}
