/* ID3D10Device1 and ID3D10Debug, and the entry point through which the system's d3d10.dll creates a device. */
#include "d3d10/wrapping.h"
#include "d3d10/entry_points.h"
#include "d3d11/debug/debug.h"

#include <d3d10sdklayers.h>

static HRESULT STDMETHODCALLTYPE device_GetDeviceRemovedReason(void *iface)
{
    return d3d11_GetDeviceRemovedReason(d3d10_device(iface));
}

static HRESULT STDMETHODCALLTYPE device_SetExceptionMode(void *iface, UINT mode)
{
    return d3d11_SetExceptionMode(d3d10_device(iface), mode);
}

static UINT STDMETHODCALLTYPE device_GetExceptionMode(void *iface)
{
    return d3d10_device(iface)->exception_mode;
}

static UINT STDMETHODCALLTYPE device_GetCreationFlags(void *iface)
{
    return d3d10_device(iface)->flags;
}

static D3D10_FEATURE_LEVEL1 STDMETHODCALLTYPE device_GetFeatureLevel(void *iface)
{
    return (D3D10_FEATURE_LEVEL1)MIN(d3d10_context(iface)->level, D3D_FEATURE_LEVEL_10_1);
}

static HRESULT STDMETHODCALLTYPE device_CheckFormatSupport(void *iface, DXGI_FORMAT format, UINT *support)
{
    HRESULT result = d3d11_CheckFormatSupport(d3d10_device(iface), format, support);

    if (SUCCEEDED(result))
        *support &= D3D11_FORMAT_SUPPORT_TYPED_UNORDERED_ACCESS_VIEW - 1;
    return result;
}

static HRESULT STDMETHODCALLTYPE device_CheckMultisampleQualityLevels(void *iface, DXGI_FORMAT format, UINT samples,
                                                                      UINT *levels)
{
    return d3d11_CheckMultisampleQualityLevels(d3d10_device(iface), format, samples, levels);
}

/* The size is only stored: it affects only the 1-bit text filter, which no supported format uses. */
static void STDMETHODCALLTYPE device_SetTextFilterSize(void *iface, UINT width, UINT height)
{
    d3d10_device(iface)->text_filter_size[0] = width;
    d3d10_device(iface)->text_filter_size[1] = height;
}

static void STDMETHODCALLTYPE device_GetTextFilterSize(void *iface, UINT *width, UINT *height)
{
    if (width)
        *width = MAX(d3d10_device(iface)->text_filter_size[0], 1);
    if (height)
        *height = MAX(d3d10_device(iface)->text_filter_size[1], 1);
}

#define OWN(name) .name = COM_METHOD(device_##name)

static ID3D10Device1Vtbl device_vtable = {
    COM_UNKNOWN_METHODS,
    COM_PRIVATE_DATA_METHODS,
    OWN(GetDeviceRemovedReason),
    OWN(SetExceptionMode),
    OWN(GetExceptionMode),
    OWN(GetCreationFlags),
    OWN(GetFeatureLevel),
    OWN(CheckFormatSupport),
    OWN(CheckMultisampleQualityLevels),
    OWN(SetTextFilterSize),
    OWN(GetTextFilterSize),
    .CreateCounter = COM_METHOD(d3d11_CreateCounter),
    .CheckCounterInfo = COM_METHOD(d3d11_CheckCounterInfo),
    .CheckCounter = COM_METHOD(d3d11_CheckCounter),
};

static HRESULT STDMETHODCALLTYPE debug_Validate(void *iface)
{
    return d3d11_debug_ValidateContext(iface, d3d10_context(iface));
}

static const ID3D10DebugVtbl debug_vtable = {D3D11_DEBUG_METHODS, .Validate = COM_METHOD(debug_Validate)};

static void *find_device_interface(struct com_object *object, REFIID id)
{
    struct d3d11_device *device = (struct d3d11_device *)object;

    if (!device->exposes_d3d10)
        return NULL;
    if (IsEqualGUID(id, &IID_ID3D10Device) || IsEqualGUID(id, &IID_ID3D10Device1)) {
        com_part_init(&device->d3d10, object, &device_vtable);
        return &device->d3d10;
    }
    if (device->listener && IsEqualGUID(id, &IID_ID3D10Debug)) {
        com_part_init(&device->d3d10_debug, object, &debug_vtable);
        return &device->d3d10_debug;
    }
    return device->listener && IsEqualGUID(id, &IID_ID3D10InfoQueue) ? &device->messages : NULL;
}

/*
 * Runs when the DLL loads, since objects that were created through Direct3D 11 have Direct3D 10 interfaces too. Adds
 * the other files' static methods to the vtable, and registers the interfaces with d3d11/.
 */
__attribute__((constructor)) static void register_interfaces(void)
{
    static const struct d3d11_interface_hooks hooks = {
        .find_child_interface = d3d10_find_child_interface,
        .find_device_interface = find_device_interface,
    };

    d3d10_add_creation_methods(&device_vtable);
    d3d10_add_rendering_methods(&device_vtable);
    d3d11_set_interface_hooks(&hooks);
}

HRESULT WINAPI triptych_D3D10CoreCreateDevice(IDXGIFactory *factory, IDXGIAdapter *adapter, UINT flags,
                                              D3D_FEATURE_LEVEL level, ID3D10Device **out)
{
    /* SWITCH_TO_REF takes effect only through ID3D10SwitchToRef, which we lack, so the flag is ignored. */
    struct d3d11_device_desc desc = {.flags = flags & ~D3D10_CREATE_DEVICE_SWITCH_TO_REF, .for_d3d10 = true};
    struct d3d11_device *device = NULL;

    d3d11_clear_output(out);
    if (level > D3D_FEATURE_LEVEL_10_1)
        return reject_with(NULL, LEVEL_UNKNOWN, "%#x for Direct3D 10", level);

    HRESULT result = d3d11_validate_device_flags(desc.flags);
    if (SUCCEEDED(result))
        result = dxgi_adapter_choose((IUnknown *)adapter, false, &desc.adapter);
    if (FAILED(result))
        return result;
    result = d3d11_choose_level(desc.adapter->adapter, &level, 1, &desc.level);
    if (SUCCEEDED(result))
        result = out ? d3d11_device_create(&desc, &device) : S_FALSE;
    com_release(desc.adapter);
    return device ? com_return(&device->com, &IID_ID3D10Device, (void **)out) : result;
}
