#include "dxgi/display/output.h"

#include "base/log.h"
#include "dxgi/refusals.h"
#include "dxgi/swap_chain/swap_chain.h"

#include <string.h>

struct dxgi_output {
    struct com_object com;
    struct monitor monitor;
};

static const struct monitor *monitor_of(IDXGIOutput6 *iface)
{
    return &((struct dxgi_output *)iface)->monitor;
}

/* Descriptions */

static HRESULT STDMETHODCALLTYPE output_GetDesc(IDXGIOutput6 *iface, DXGI_OUTPUT_DESC *desc)
{
    const struct monitor *monitor = monitor_of(iface);

    if (!desc)
        return reject(OUTPUT_POINTER_MISSING);
    *desc = (DXGI_OUTPUT_DESC){
        .DesktopCoordinates = monitor_rectangle(monitor),
        .Rotation = DXGI_MODE_ROTATION_IDENTITY + monitor_orientation(monitor),
        .Monitor = monitor_handle(monitor),
    };
    desc->AttachedToDesktop = desc->Monitor != NULL;
    memcpy(desc->DeviceName, monitor->name, sizeof(desc->DeviceName));
    return S_OK;
}

/* Reports the values of a typical SDR or HDR display; the real ones are only in the monitor's EDID. */
static HRESULT STDMETHODCALLTYPE output_GetDesc1(IDXGIOutput6 *iface, DXGI_OUTPUT_DESC1 *desc)
{
    static const DXGI_OUTPUT_DESC1 standard =
                                       {
                                           .BitsPerColor = 8,
                                           .ColorSpace = DXGI_COLOR_SPACE_RGB_FULL_G22_NONE_P709,
                                           .RedPrimary = {0.64f, 0.33f},
                                           .GreenPrimary = {0.3f, 0.6f},
                                           .BluePrimary = {0.15f, 0.06f},
                                           .WhitePoint = {0.3127f, 0.329f},
                                           .MinLuminance = 0.5f,
                                           .MaxLuminance = 270,
                                           .MaxFullFrameLuminance = 270,
                                       },
                                   hdr = {
                                       .BitsPerColor = 10,
                                       .ColorSpace = DXGI_COLOR_SPACE_RGB_FULL_G2084_NONE_P2020,
                                       .RedPrimary = {0.68f, 0.32f},
                                       .GreenPrimary = {0.265f, 0.69f},
                                       .BluePrimary = {0.15f, 0.06f},
                                       .WhitePoint = {0.3127f, 0.329f},
                                       .MinLuminance = 0.01f,
                                       .MaxLuminance = 1000,
                                       .MaxFullFrameLuminance = 600,
                                   };

    if (desc)
        *desc = monitor_is_in_hdr(monitor_of(iface)) ? hdr : standard;
    return output_GetDesc(iface, (DXGI_OUTPUT_DESC *)desc);
}

bool dxgi_output_monitor(IDXGIOutput *output, struct monitor *monitor)
{
    struct com_object *ours = com_from_unknown(output);
    DXGI_OUTPUT_DESC desc = {0};

    if (!ours)
        IDXGIOutput_GetDesc(output, &desc);
    else if (com_find_interface(ours, &IID_IDXGIOutput))
        output_GetDesc((IDXGIOutput6 *)ours, &desc);
    if (ours)
        com_release(ours);
    return monitor_from_handle(desc.Monitor, monitor);
}

/* Modes */

bool dxgi_is_display_format(DXGI_FORMAT format)
{
    switch (format) {
    case DXGI_FORMAT_R8G8B8A8_UNORM:
    case DXGI_FORMAT_R8G8B8A8_UNORM_SRGB:
    case DXGI_FORMAT_B8G8R8A8_UNORM:
    case DXGI_FORMAT_B8G8R8A8_UNORM_SRGB:
    case DXGI_FORMAT_R10G10B10A2_UNORM:
    case DXGI_FORMAT_R16G16B16A16_FLOAT:
        return true;
    default:
        return false;
    }
}

struct display_mode dxgi_display_mode(const DXGI_MODE_DESC *desc)
{
    const DXGI_RATIONAL *rate = &desc->RefreshRate;

    return (struct display_mode){
        .width = desc->Width,
        .height = desc->Height,
        .refresh_rate = rate->Denominator ? ((uint64_t)rate->Numerator + rate->Denominator / 2) / rate->Denominator : 0,
        .interlaced = desc->ScanlineOrdering > DXGI_MODE_SCANLINE_ORDER_PROGRESSIVE,
    };
}

/* DXGI_MODE_DESC is a prefix of DXGI_MODE_DESC1. */
static void write_mode(void *out, size_t size, const struct display_mode *mode, DXGI_FORMAT format)
{
    const DXGI_MODE_DESC1 desc = {
        .Width = mode->width,
        .Height = mode->height,
        .RefreshRate = {mode->refresh_rate * 1000, 1000},
        .Format = format,
        .ScanlineOrdering =
            mode->interlaced ? DXGI_MODE_SCANLINE_ORDER_UPPER_FIELD_FIRST : DXGI_MODE_SCANLINE_ORDER_PROGRESSIVE,
    };

    memcpy(out, &desc, size);
}

static HRESULT list_modes(IDXGIOutput6 *iface, DXGI_FORMAT format, UINT flags, UINT *count, void *out, size_t size)
{
    struct display_modes modes = {0};
    UINT found = 0;

    if (!count)
        return reject(POINTER_MISSING);
    if (dxgi_is_display_format(format))
        modes = monitor_modes(monitor_of(iface));
    vector_for_each (mode, &modes.list) {
        if (mode->interlaced && !(flags & DXGI_ENUM_MODES_INTERLACED))
            continue;
        if (out && found < *count)
            write_mode((char *)out + found * size, size, mode, format);
        found++;
    }
    vector_free(&modes.list);
    if (out && found > *count)
        return DXGI_ERROR_MORE_DATA;
    *count = found;
    return S_OK;
}

static HRESULT STDMETHODCALLTYPE output_GetDisplayModeList(IDXGIOutput6 *iface, DXGI_FORMAT format, UINT flags,
                                                           UINT *count, DXGI_MODE_DESC *modes)
{
    return list_modes(iface, format, flags, count, modes, sizeof(*modes));
}

static HRESULT STDMETHODCALLTYPE output_GetDisplayModeList1(IDXGIOutput6 *iface, DXGI_FORMAT format, UINT flags,
                                                            UINT *count, DXGI_MODE_DESC1 *modes)
{
    return list_modes(iface, format, flags, count, modes, sizeof(*modes));
}

static HRESULT find_mode(IDXGIOutput6 *iface, const DXGI_MODE_DESC *wanted, IUnknown *device, void *out, size_t size)
{
    if (!wanted || !out)
        return reject(POINTER_MISSING);
    if (!wanted->Width != !wanted->Height || (!wanted->Format && !device))
        return reject(MODE_INCOMPLETE);
    if (wanted->Format && !dxgi_is_display_format(wanted->Format))
        return DXGI_ERROR_NOT_FOUND;

    struct display_mode closest = monitor_closest_mode(monitor_of(iface), dxgi_display_mode(wanted));
    write_mode(out, size, &closest, wanted->Format ? wanted->Format : DXGI_FORMAT_R8G8B8A8_UNORM);
    return S_OK;
}

static HRESULT STDMETHODCALLTYPE output_FindClosestMatchingMode(IDXGIOutput6 *iface, const DXGI_MODE_DESC *wanted,
                                                                DXGI_MODE_DESC *closest, IUnknown *device)
{
    return find_mode(iface, wanted, device, closest, sizeof(*closest));
}

static HRESULT STDMETHODCALLTYPE output_FindClosestMatchingMode1(IDXGIOutput6 *iface, const DXGI_MODE_DESC1 *wanted,
                                                                 DXGI_MODE_DESC1 *closest, IUnknown *device)
{
    return find_mode(iface, (const DXGI_MODE_DESC *)wanted, device, closest, sizeof(*closest));
}

static HRESULT STDMETHODCALLTYPE output_WaitForVBlank(IDXGIOutput6 *iface)
{
    monitor_wait_for_vblank(monitor_of(iface));
    return S_OK;
}

/* Ownership. As on current Windows, full screen is a window that covers the monitor, and nobody owns an output. */

static HRESULT STDMETHODCALLTYPE output_TakeOwnership(IDXGIOutput6 *iface, IUnknown *device, BOOL exclusive)
{
    IUnknown *dxgi_device;

    if (!device)
        return reject(POINTER_MISSING);
    if (FAILED(IUnknown_QueryInterface(device, &IID_IDXGIDevice, (void **)&dxgi_device)))
        return E_NOINTERFACE;
    IUnknown_Release(dxgi_device);
    return S_OK;
}

static void STDMETHODCALLTYPE output_ReleaseOwnership(IDXGIOutput6 *iface)
{
}

/* Methods that need a full-screen swap chain */

static HRESULT with_swap_chain(IDXGIOutput6 *iface, HRESULT (*method)(struct swap_chain *, void *),
                               const void *argument)
{
    if (!argument)
        return reject(POINTER_MISSING);

    struct swap_chain *chain = swap_chain_covering(monitor_of(iface));
    if (!chain)
        return reject(NOT_IN_FULL_SCREEN);

    HRESULT result = method(chain, (void *)argument);
    com_release(chain);
    return result;
}

static HRESULT describe_gamma(struct swap_chain *chain, void *argument)
{
    DXGI_GAMMA_CONTROL_CAPABILITIES *capabilities = argument;

    *capabilities =
        (DXGI_GAMMA_CONTROL_CAPABILITIES){.MaxConvertedValue = 1, .NumGammaControlPoints = GPU_GAMMA_POINTS};
    for (unsigned i = 0; i < GPU_GAMMA_POINTS; i++)
        capabilities->ControlPointPositions[i] = (float)i / (GPU_GAMMA_POINTS - 1);
    return S_OK;
}

static HRESULT set_gamma(struct swap_chain *chain, void *argument)
{
    const DXGI_GAMMA_CONTROL *control = argument;

    if (!chain->gamma && !(chain->gamma = NEW(struct gpu_gamma)))
        return E_OUTOFMEMORY;
    for (unsigned i = 0; i < GPU_GAMMA_POINTS; i++)
        memcpy(chain->gamma->points[i], &control->GammaCurve[i], sizeof(DXGI_RGB));
    gpu_presenter_set_gamma(chain->presenter, chain->gamma);
    return S_OK;
}

static HRESULT get_gamma(struct swap_chain *chain, void *argument)
{
    DXGI_GAMMA_CONTROL *control = argument;

    if (!chain->gamma)
        return reject(GAMMA_NOT_SET);
    *control = (DXGI_GAMMA_CONTROL){.Scale = {1, 1, 1}};
    for (unsigned i = 0; i < GPU_GAMMA_POINTS; i++)
        memcpy(&control->GammaCurve[i], chain->gamma->points[i], sizeof(DXGI_RGB));
    return S_OK;
}

static HRESULT get_statistics(struct swap_chain *chain, void *statistics)
{
    return swap_chain_GetFrameStatistics((IDXGISwapChain4 *)chain, statistics);
}

static HRESULT STDMETHODCALLTYPE output_GetGammaControlCapabilities(IDXGIOutput6 *iface,
                                                                    DXGI_GAMMA_CONTROL_CAPABILITIES *capabilities)
{
    return with_swap_chain(iface, describe_gamma, capabilities);
}

static HRESULT STDMETHODCALLTYPE output_SetGammaControl(IDXGIOutput6 *iface, const DXGI_GAMMA_CONTROL *control)
{
    return with_swap_chain(iface, set_gamma, control);
}

static HRESULT STDMETHODCALLTYPE output_GetGammaControl(IDXGIOutput6 *iface, DXGI_GAMMA_CONTROL *control)
{
    return with_swap_chain(iface, get_gamma, control);
}

static HRESULT STDMETHODCALLTYPE output_GetFrameStatistics(IDXGIOutput6 *iface, DXGI_FRAME_STATISTICS *statistics)
{
    return with_swap_chain(iface, get_statistics, statistics);
}

/* Methods that only the system's compositor could implement */

static HRESULT STDMETHODCALLTYPE output_access_display(IDXGIOutput6 *iface, void *surface)
{
    log_unimplemented("reading or setting an output's display surface");
    return DXGI_ERROR_INVALID_CALL;
}

static HRESULT STDMETHODCALLTYPE output_DuplicateOutput(IDXGIOutput6 *iface, IUnknown *device,
                                                        IDXGIOutputDuplication **out)
{
    if (out)
        *out = NULL;
    log_unimplemented("desktop duplication");
    return DXGI_ERROR_UNSUPPORTED;
}

static HRESULT STDMETHODCALLTYPE output_DuplicateOutput1(IDXGIOutput6 *iface, IUnknown *device, UINT flags, UINT count,
                                                         const DXGI_FORMAT *formats, IDXGIOutputDuplication **out)
{
    return output_DuplicateOutput(iface, device, out);
}

static HRESULT STDMETHODCALLTYPE output_CheckHardwareCompositionSupport(IDXGIOutput6 *iface, UINT *flags)
{
    if (!flags)
        return reject(POINTER_MISSING);
    *flags = 0;
    return S_OK;
}

static HRESULT STDMETHODCALLTYPE output_CheckOverlaySupport(IDXGIOutput6 *iface, DXGI_FORMAT format, IUnknown *device,
                                                            UINT *flags)
{
    return output_CheckHardwareCompositionSupport(iface, flags);
}

static HRESULT STDMETHODCALLTYPE output_CheckOverlayColorSpaceSupport(IDXGIOutput6 *iface, DXGI_FORMAT format,
                                                                      DXGI_COLOR_SPACE_TYPE colour_space,
                                                                      IUnknown *device, UINT *flags)
{
    return output_CheckHardwareCompositionSupport(iface, flags);
}

static const IDXGIOutput6Vtbl vtable = {
    COM_UNKNOWN_METHODS,
    COM_PRIVATE_DATA_METHODS,
    .GetParent = COM_METHOD(com_query_parent),
    .GetDesc = output_GetDesc,
    .GetDisplayModeList = output_GetDisplayModeList,
    .FindClosestMatchingMode = output_FindClosestMatchingMode,
    .WaitForVBlank = output_WaitForVBlank,
    .TakeOwnership = output_TakeOwnership,
    .ReleaseOwnership = output_ReleaseOwnership,
    .GetGammaControlCapabilities = output_GetGammaControlCapabilities,
    .SetGammaControl = output_SetGammaControl,
    .GetGammaControl = output_GetGammaControl,
    .SetDisplaySurface = COM_METHOD(output_access_display),
    .GetDisplaySurfaceData = COM_METHOD(output_access_display),
    .GetFrameStatistics = output_GetFrameStatistics,
    .GetDisplayModeList1 = output_GetDisplayModeList1,
    .FindClosestMatchingMode1 = output_FindClosestMatchingMode1,
    .GetDisplaySurfaceData1 = COM_METHOD(output_access_display),
    .DuplicateOutput = output_DuplicateOutput,
    .SupportsOverlays = COM_METHOD(dxgi_return_false),
    .CheckOverlaySupport = output_CheckOverlaySupport,
    .CheckOverlayColorSpaceSupport = output_CheckOverlayColorSpaceSupport,
    .DuplicateOutput1 = output_DuplicateOutput1,
    .GetDesc1 = output_GetDesc1,
    .CheckHardwareCompositionSupport = output_CheckHardwareCompositionSupport,
};

static const struct com_class output_class = {
    .name = "IDXGIOutput",
    .interfaces =
        COM_INTERFACES({&IID_IDXGIObject, 0}, {&IID_IDXGIOutput, 0}, {&IID_IDXGIOutput1, 0}, {&IID_IDXGIOutput2, 0},
                       {&IID_IDXGIOutput3, 0}, {&IID_IDXGIOutput4, 0}, {&IID_IDXGIOutput5, 0}, {&IID_IDXGIOutput6, 0}),
    .destroy = COM_METHOD(memory_free),
};

IDXGIOutput *dxgi_output_create(struct com_object *adapter, const struct monitor *monitor)
{
    struct dxgi_output *output = NEW(struct dxgi_output);

    if (!output)
        return NULL;
    com_init(&output->com, &output_class, &vtable, adapter);
    output->monitor = *monitor;
    return (IDXGIOutput *)output;
}
