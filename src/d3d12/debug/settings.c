/* The debug settings that a program makes before it creates a device: every version of ID3D12Debug, and DRED's. */
#include "d3d12/device.h"

struct debug_settings {
    struct com_object com;
    struct com_part debug1, debug2, dred; /* ID3D12Debug1 and 2 are outside ID3D12Debug6's inheritance chain */
    struct d3d12_configuration *configuration;
};

static struct d3d12_configuration *configuration_of(void *iface)
{
    return ((struct debug_settings *)com_object_of(iface))->configuration;
}

/* Returns true if the flag changed. */
static bool set_flag(void *iface, UINT flag, bool is_on)
{
    atomic_uint *flags = &configuration_of(iface)->flags;
    UINT before = is_on ? atomic_fetch_or(flags, flag) : atomic_fetch_and(flags, ~flag);

    return !(before & flag) == is_on;
}

/* On Windows, enabling the debug layer removes the devices that were created without it. */
static void STDMETHODCALLTYPE enable_layer(void *iface)
{
    if (set_flag(iface, D3D12_DEVICE_FLAG_DEBUG_LAYER_ENABLED, true) &&
        configuration_of(iface) == &d3d12_process_configuration)
        d3d12_remove_devices_without_layer();
}

static void STDMETHODCALLTYPE disable_layer(void *iface)
{
    set_flag(iface, D3D12_DEVICE_FLAG_DEBUG_LAYER_ENABLED, false);
}

static void STDMETHODCALLTYPE set_unimplemented_validation(void *iface, BOOL is_on)
{
    if (is_on)
        log_unimplemented("the debug layer's validation on the GPU, and of resource states");
}

/* For the settings that only tune validation which is not implemented. */
static void STDMETHODCALLTYPE ignore_setting(void *iface, UINT value)
{
}

static void STDMETHODCALLTYPE set_dred_enablement(void *iface, D3D12_DRED_ENABLEMENT enablement)
{
    if (enablement == D3D12_DRED_ENABLEMENT_FORCED_ON)
        log_unimplemented("breadcrumbs and page faults of a removed device");
}

static const ID3D12Debug6Vtbl vtable = {
    COM_UNKNOWN_METHODS,
    .EnableDebugLayer = COM_METHOD(enable_layer),
    .DisableDebugLayer = COM_METHOD(disable_layer),
    .SetEnableGPUBasedValidation = COM_METHOD(set_unimplemented_validation),
    .SetForceLegacyBarrierValidation = COM_METHOD(set_unimplemented_validation),
    .SetEnableSynchronizedCommandQueueValidation = COM_METHOD(ignore_setting),
    .SetGPUBasedValidationFlags = COM_METHOD(ignore_setting),
    .SetEnableAutoName = COM_METHOD(ignore_setting),
};

static const ID3D12Debug1Vtbl debug1_vtable = {
    COM_UNKNOWN_METHODS,
    .EnableDebugLayer = COM_METHOD(enable_layer),
    .SetEnableGPUBasedValidation = COM_METHOD(set_unimplemented_validation),
    .SetEnableSynchronizedCommandQueueValidation = COM_METHOD(ignore_setting),
};

static const ID3D12Debug2Vtbl debug2_vtable = {COM_UNKNOWN_METHODS,
                                               .SetGPUBasedValidationFlags = COM_METHOD(ignore_setting)};

static const ID3D12DeviceRemovedExtendedDataSettings2Vtbl dred_vtable = {
    COM_UNKNOWN_METHODS,
    .SetAutoBreadcrumbsEnablement = COM_METHOD(set_dred_enablement),
    .SetPageFaultEnablement = COM_METHOD(set_dred_enablement),
    .SetWatsonDumpEnablement = COM_METHOD(set_dred_enablement),
    .SetBreadcrumbContextEnablement = COM_METHOD(set_dred_enablement),
    .UseMarkersOnlyAutoBreadcrumbs = COM_METHOD(ignore_setting),
};

#define AT(member) offsetof(struct debug_settings, member)

static const struct com_class settings_class = {
    .name = "ID3D12Debug",
    .interfaces =
        COM_INTERFACES({&IID_ID3D12Debug, 0}, {&IID_ID3D12Debug1, AT(debug1)}, {&IID_ID3D12Debug2, AT(debug2)},
                       {&IID_ID3D12Debug3, 0}, {&IID_ID3D12Debug4, 0}, {&IID_ID3D12Debug5, 0}, {&IID_ID3D12Debug6, 0},
                       {&IID_ID3D12DeviceRemovedExtendedDataSettings, AT(dred)},
                       {&IID_ID3D12DeviceRemovedExtendedDataSettings1, AT(dred)},
                       {&IID_ID3D12DeviceRemovedExtendedDataSettings2, AT(dred)}),
    .destroy = com_free,
};

HRESULT d3d12_create_debug_settings(struct d3d12_configuration *configuration, struct com_object *factory, REFIID id,
                                    void **out)
{
    d3d12_clear_output(out);
    if (!out)
        return S_FALSE;

    struct debug_settings *settings = NEW(struct debug_settings);
    if (!settings)
        return E_OUTOFMEMORY;
    com_init(&settings->com, &settings_class, &vtable, factory);
    com_part_init(&settings->debug1, &settings->com, &debug1_vtable);
    com_part_init(&settings->debug2, &settings->com, &debug2_vtable);
    com_part_init(&settings->dred, &settings->com, &dred_vtable);
    settings->configuration = configuration;
    return com_return(&settings->com, id, out);
}
