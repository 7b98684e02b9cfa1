#include "d3d8/direct3d.h"

#include "base/log.h"
#include "d3d8/device.h"
#include "d3d8/format.h"

#include <stdio.h>

/* Today's monitors have only 32-bit modes, so each mode is also listed as an emulated 16-bit mode. */
static const D3DFORMAT mode_formats[] = {D3DFMT_X8R8G8B8, D3DFMT_R5G6B5};

HRESULT d3d8_result(VkResult result)
{
    switch (result) {
    case VK_SUCCESS:
        return D3D_OK;
    case VK_ERROR_OUT_OF_HOST_MEMORY:
    case VK_ERROR_MEMORY_MAP_FAILED:
    case VK_ERROR_TOO_MANY_OBJECTS:
        return E_OUTOFMEMORY;
    case VK_ERROR_OUT_OF_DEVICE_MEMORY:
        return D3DERR_OUTOFVIDEOMEMORY;
    case VK_ERROR_DEVICE_LOST:
        return D3DERR_DEVICELOST;
    case VK_ERROR_FORMAT_NOT_SUPPORTED:
        return D3DERR_INVALIDCALL;
    default:
        return D3DERR_NOTAVAILABLE;
    }
}

static bool supports_d3d8(const struct adapter *adapter)
{
    return adapter && adapter_highest_level(&adapter->capabilities, ADAPTER_DIRECT3D_8);
}

static bool find_monitor(UINT ordinal, struct monitor *monitor)
{
    return monitor_at(ordinal, monitor) || (reject(ADAPTER_ORDINAL), false);
}

/* D3DDEVTYPE_SW needs a rasteriser from RegisterSoftwareDevice, which is not implemented. */
static HRESULT find_adapter(UINT ordinal, D3DDEVTYPE type, struct adapter **adapter)
{
    struct monitor monitor;

    *adapter = NULL;
    if (!find_monitor(ordinal, &monitor))
        return D3DERR_INVALIDCALL;
    if (type < D3DDEVTYPE_HAL || type > D3DDEVTYPE_SW)
        return reject(DEVICE_TYPE);
    if (type != D3DDEVTYPE_SW)
        *adapter = type == D3DDEVTYPE_HAL ? adapter_at(0) : adapter_software();
    return supports_d3d8(*adapter) ? D3D_OK : D3DERR_NOTAVAILABLE;
}

static HRESULT STDMETHODCALLTYPE direct3d_RegisterSoftwareDevice(IDirect3D8 *iface, void *initialise)
{
    log_unimplemented("software rasterisers that a Direct3D 8 program registers");
    return D3DERR_NOTAVAILABLE;
}

static UINT STDMETHODCALLTYPE direct3d_GetAdapterCount(IDirect3D8 *iface)
{
    return GetSystemMetrics(SM_CMONITORS);
}

static HRESULT STDMETHODCALLTYPE direct3d_GetAdapterIdentifier(IDirect3D8 *iface, UINT ordinal, DWORD flags,
                                                               D3DADAPTER_IDENTIFIER8 *identifier)
{
    const struct adapter *adapter = adapter_at(0);
    struct monitor monitor;

    if (!identifier)
        return reject(POINTER_MISSING);
    if (!find_monitor(ordinal, &monitor))
        return D3DERR_INVALIDCALL;

    *identifier = (D3DADAPTER_IDENTIFIER8){.Driver = "triptych.dll", .WHQLLevel = !(flags & D3DENUM_NO_WHQL_LEVEL)};
    snprintf(identifier->Description, sizeof(identifier->Description), "%s",
             adapter ? adapter_name(adapter) : "No GPU");
    if (adapter) {
        identifier->DriverVersion.QuadPart = (LONGLONG)adapter_driver_version();
        identifier->VendorId = adapter_vendor_id(adapter);
        identifier->DeviceId = adapter_device_id(adapter);
        /* Games store this GUID to detect a new card or driver, so it must survive a reboot, which a LUID does not. */
        memcpy(&identifier->DeviceIdentifier, adapter->capabilities.properties11.deviceUUID, sizeof(GUID));
    }
    return D3D_OK;
}

/* Looks up mode `index` and returns the mode count. Games enumerate one mode per call, so the list is cached. */
static UINT find_mode(const struct monitor *monitor, bool refresh, UINT index, D3DDISPLAYMODE *mode)
{
    static struct mutex lock;
    static struct monitor listed;
    static struct display_modes modes;

    mutex_lock(&lock);
    if (refresh || !monitor_equal(monitor, &listed)) {
        vector_free(&modes.list);
        modes = monitor_modes(monitor);
        listed = *monitor;
    }
    UINT count = modes.list.count * COUNT_OF(mode_formats);
    if (index < count) {
        const struct display_mode *found = &modes.list.items[index % modes.list.count];

        *mode =
            (D3DDISPLAYMODE){found->width, found->height, found->refresh_rate, mode_formats[index / modes.list.count]};
    }
    mutex_unlock(&lock);
    return count;
}

static UINT STDMETHODCALLTYPE direct3d_GetAdapterModeCount(IDirect3D8 *iface, UINT ordinal)
{
    struct monitor monitor;
    D3DDISPLAYMODE unused;

    return find_monitor(ordinal, &monitor) ? find_mode(&monitor, true, 0, &unused) : 0;
}

static HRESULT STDMETHODCALLTYPE direct3d_EnumAdapterModes(IDirect3D8 *iface, UINT ordinal, UINT index,
                                                           D3DDISPLAYMODE *mode)
{
    struct monitor monitor;

    if (!mode)
        return reject(POINTER_MISSING);
    return find_monitor(ordinal, &monitor) && index < find_mode(&monitor, !index, index, mode) ? D3D_OK
                                                                                               : D3DERR_INVALIDCALL;
}

D3DDISPLAYMODE direct3d_display_mode(const struct monitor *monitor)
{
    struct display_mode mode = monitor_current_mode(monitor);

    return (D3DDISPLAYMODE){mode.width, mode.height, mode.refresh_rate,
                            mode.bits == 16 ? D3DFMT_R5G6B5 : D3DFMT_X8R8G8B8};
}

static HRESULT STDMETHODCALLTYPE direct3d_GetAdapterDisplayMode(IDirect3D8 *iface, UINT ordinal, D3DDISPLAYMODE *mode)
{
    struct monitor monitor;

    return find_monitor(ordinal, &monitor) ? SET_OUTPUT(mode, direct3d_display_mode(&monitor)) : D3DERR_INVALIDCALL;
}

static HRESULT STDMETHODCALLTYPE direct3d_CheckDeviceFormat(IDirect3D8 *iface, UINT ordinal, D3DDEVTYPE device_type,
                                                            D3DFORMAT display, DWORD usage, D3DRESOURCETYPE type,
                                                            D3DFORMAT id)
{
    const struct format *format = format_find(id);
    struct adapter *adapter;

    if (display == D3DFMT_UNKNOWN || type < D3DRTYPE_SURFACE || type > D3DRTYPE_CUBETEXTURE)
        return reject(FORMAT_UNSUPPORTED);

    HRESULT result = find_adapter(ordinal, device_type, &adapter);
    if (FAILED(result))
        return result;
    bool is_display = display == D3DFMT_X8R8G8B8 || display == D3DFMT_R5G6B5 || display == D3DFMT_X1R5G5B5;
    return is_display && format && !(format->traits & FORMAT_UNLISTED) &&
                   format_is_supported(&adapter->capabilities, format, type, usage)
               ? D3D_OK
               : D3DERR_NOTAVAILABLE;
}

static HRESULT STDMETHODCALLTYPE direct3d_CheckDeviceType(IDirect3D8 *iface, UINT ordinal, D3DDEVTYPE type,
                                                          D3DFORMAT display, D3DFORMAT back_buffer, BOOL windowed)
{
    HRESULT result =
        direct3d_CheckDeviceFormat(iface, ordinal, type, display, D3DUSAGE_RENDERTARGET, D3DRTYPE_SURFACE, back_buffer);

    if (SUCCEEDED(result) &&
        (format_without_alpha(back_buffer) != display || (!windowed && display == D3DFMT_X1R5G5B5)))
        return D3DERR_NOTAVAILABLE;
    return result;
}

static HRESULT STDMETHODCALLTYPE direct3d_CheckDeviceMultiSampleType(IDirect3D8 *iface, UINT ordinal, D3DDEVTYPE type,
                                                                     D3DFORMAT id, BOOL windowed,
                                                                     D3DMULTISAMPLE_TYPE samples)
{
    const struct format *format = format_find(id);
    struct adapter *adapter;
    HRESULT result = find_adapter(ordinal, type, &adapter);

    if (FAILED(result))
        return result;
    if (id == D3DFMT_UNKNOWN || (UINT)samples > D3DMULTISAMPLE_16_SAMPLES)
        return reject(FORMAT_UNSUPPORTED);
    return !samples || (format && format_samples(&adapter->capabilities, format, samples)) ? D3D_OK
                                                                                           : D3DERR_NOTAVAILABLE;
}

static HRESULT STDMETHODCALLTYPE direct3d_CheckDepthStencilMatch(IDirect3D8 *iface, UINT ordinal, D3DDEVTYPE type,
                                                                 D3DFORMAT display, D3DFORMAT target, D3DFORMAT depth)
{
    HRESULT result =
        direct3d_CheckDeviceFormat(iface, ordinal, type, display, D3DUSAGE_RENDERTARGET, D3DRTYPE_SURFACE, target);

    return FAILED(result) ? result
                          : direct3d_CheckDeviceFormat(iface, ordinal, type, display, D3DUSAGE_DEPTHSTENCIL,
                                                       D3DRTYPE_SURFACE, depth);
}

static HRESULT STDMETHODCALLTYPE direct3d_GetDeviceCaps(IDirect3D8 *iface, UINT ordinal, D3DDEVTYPE type,
                                                        D3DCAPS8 *caps)
{
    struct adapter *adapter;
    HRESULT result = caps ? find_adapter(ordinal, type, &adapter) : reject(POINTER_MISSING);

    if (SUCCEEDED(result))
        direct3d_fill_caps(adapter, ordinal, type, caps);
    return result;
}

static HMONITOR STDMETHODCALLTYPE direct3d_GetAdapterMonitor(IDirect3D8 *iface, UINT ordinal)
{
    struct monitor monitor;

    return find_monitor(ordinal, &monitor) ? monitor_handle(&monitor) : NULL;
}

static HRESULT STDMETHODCALLTYPE direct3d_CreateDevice(IDirect3D8 *iface, UINT ordinal, D3DDEVTYPE type, HWND focus,
                                                       DWORD behaviour, D3DPRESENT_PARAMETERS *parameters,
                                                       IDirect3DDevice8 **out)
{
    DWORD processing = behaviour & (D3DCREATE_HARDWARE_VERTEXPROCESSING | D3DCREATE_MIXED_VERTEXPROCESSING |
                                    D3DCREATE_SOFTWARE_VERTEXPROCESSING);
    struct adapter *adapter;

    if (out)
        *out = NULL;
    if (!out || !parameters)
        return reject(POINTER_MISSING);

    HRESULT result = find_adapter(ordinal, type, &adapter);
    if (result == D3DERR_NOTAVAILABLE && adapter)
        adapter_log_missing_features(adapter, ADAPTER_DIRECT3D_8, LEVEL_9_1);
    if (FAILED(result))
        return result == D3DERR_NOTAVAILABLE ? reject(DEVICE_UNAVAILABLE) : result;
    if (__builtin_popcount(processing) != 1 ||
        ((behaviour & D3DCREATE_PUREDEVICE) && processing != D3DCREATE_HARDWARE_VERTEXPROCESSING))
        return reject(VERTEX_PROCESSING);
    return device_create(com_object_of(iface), adapter,
                         &(D3DDEVICE_CREATION_PARAMETERS){ordinal, type, focus, behaviour}, parameters, out);
}

static const IDirect3D8Vtbl vtable = {
    COM_UNKNOWN_METHODS,
    .RegisterSoftwareDevice = direct3d_RegisterSoftwareDevice,
    .GetAdapterCount = direct3d_GetAdapterCount,
    .GetAdapterIdentifier = direct3d_GetAdapterIdentifier,
    .GetAdapterModeCount = direct3d_GetAdapterModeCount,
    .EnumAdapterModes = direct3d_EnumAdapterModes,
    .GetAdapterDisplayMode = direct3d_GetAdapterDisplayMode,
    .CheckDeviceType = direct3d_CheckDeviceType,
    .CheckDeviceFormat = direct3d_CheckDeviceFormat,
    .CheckDeviceMultiSampleType = direct3d_CheckDeviceMultiSampleType,
    .CheckDepthStencilMatch = direct3d_CheckDepthStencilMatch,
    .GetDeviceCaps = direct3d_GetDeviceCaps,
    .GetAdapterMonitor = direct3d_GetAdapterMonitor,
    .CreateDevice = direct3d_CreateDevice,
};

static const struct com_class direct3d_class = {
    .name = "IDirect3D8",
    .interfaces = COM_INTERFACES({&IID_IDirect3D8, 0}),
    .destroy = COM_METHOD(memory_free),
};

IDirect3D8 *direct3d_create(void)
{
    struct com_object *direct3d = NEW(struct com_object);

    if (direct3d)
        com_init(direct3d, &direct3d_class, &vtable, NULL);
    return (IDirect3D8 *)direct3d;
}
