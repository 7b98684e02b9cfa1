/*
 * D3D12GetInterface, and the Agility SDK objects that it returns. Every requested SDK version gets this implementation.
 */
#include "d3d12/entry_points.h"

#include "d3d12/device.h"

struct d3d12_configuration d3d12_process_configuration;

struct factory {
    struct com_object com;
    struct d3d12_configuration configuration;
    D3D12_DEVICE_FACTORY_FLAGS flags;
};

static D3D12_DEVICE_CONFIGURATION_DESC *STDMETHODCALLTYPE get_desc(struct d3d12_configuration *configuration,
                                                                   D3D12_DEVICE_CONFIGURATION_DESC *desc)
{
    *desc = (D3D12_DEVICE_CONFIGURATION_DESC){.Flags = configuration->flags, .SDKVersion = D3D12_SDK_VERSION};
    return desc;
}

/* No experimental feature can be enabled, so the list is empty. */
static HRESULT STDMETHODCALLTYPE get_experimental_features(void *iface, GUID *ids, UINT count)
{
    return count ? E_INVALIDARG : S_OK;
}

static HRESULT STDMETHODCALLTYPE serialise(void *iface, const D3D12_VERSIONED_ROOT_SIGNATURE_DESC *desc,
                                           ID3DBlob **blob, ID3DBlob **errors)
{
    return triptych_D3D12SerializeVersionedRootSignature(desc, blob, errors);
}

static HRESULT STDMETHODCALLTYPE deserialise(void *iface, const void *data, SIZE_T size, REFIID id, void **out)
{
    return triptych_D3D12CreateVersionedRootSignatureDeserializer(data, size, id, out);
}

static HRESULT STDMETHODCALLTYPE deserialise_from_library(void *iface, const void *data, SIZE_T size, const WCHAR *name,
                                                          REFIID id, void **out)
{
    d3d12_clear_output(out);
    log_unimplemented("root signatures in DXIL libraries");
    return E_NOTIMPL;
}

void d3d12_configuration_init(struct d3d12_configuration *configuration, struct com_object *owner, UINT flags)
{
    static const ID3D12DeviceConfiguration1Vtbl vtable = {
        COM_UNKNOWN_METHODS,
        .GetDesc = COM_METHOD(get_desc),
        .GetEnabledExperimentalFeatures = COM_METHOD(get_experimental_features),
        .SerializeVersionedRootSignature = COM_METHOD(serialise),
        .CreateVersionedRootSignatureDeserializer = COM_METHOD(deserialise),
        .CreateVersionedRootSignatureDeserializerFromSubobjectInLibrary = COM_METHOD(deserialise_from_library),
    };

    com_part_init(&configuration->part, owner, &vtable);
    configuration->flags = flags;
}

static bool is_debug_class(REFCLSID class_id)
{
    return class_id &&
           (IsEqualGUID(class_id, &CLSID_D3D12Debug) || IsEqualGUID(class_id, &CLSID_D3D12DeviceRemovedExtendedData));
}

static HRESULT STDMETHODCALLTYPE factory_InitializeFromGlobalState(struct factory *factory)
{
    factory->configuration.flags = d3d12_process_configuration.flags;
    return S_OK;
}

static HRESULT STDMETHODCALLTYPE factory_ApplyToGlobalState(struct factory *factory)
{
    d3d12_process_configuration.flags = factory->configuration.flags;
    return S_OK;
}

static HRESULT STDMETHODCALLTYPE factory_SetFlags(struct factory *factory, D3D12_DEVICE_FACTORY_FLAGS flags)
{
    factory->flags = flags;
    return S_OK;
}

static D3D12_DEVICE_FACTORY_FLAGS STDMETHODCALLTYPE factory_GetFlags(struct factory *factory)
{
    return factory->flags;
}

static HRESULT STDMETHODCALLTYPE factory_GetConfigurationInterface(struct factory *factory, REFCLSID class_id,
                                                                   REFIID id, void **out)
{
    d3d12_clear_output(out);
    return is_debug_class(class_id) ? d3d12_create_debug_settings(&factory->configuration, &factory->com, id, out)
                                    : E_NOINTERFACE;
}

static HRESULT STDMETHODCALLTYPE factory_EnableExperimentalFeatures(struct factory *factory, UINT count, const IID *ids,
                                                                    void *configurations, UINT *sizes)
{
    return triptych_D3D12EnableExperimentalFeatures(count, ids, configurations, sizes);
}

/*
 * Always creates an independent device. The factory's flags only permit returning an existing one, and never require
 * it.
 */
static HRESULT STDMETHODCALLTYPE factory_CreateDevice(struct factory *factory, IUnknown *adapter,
                                                      D3D_FEATURE_LEVEL level, REFIID id, void **out)
{
    return d3d12_create_device(adapter, level, &factory->configuration, id, out);
}

static HRESULT create_factory(REFIID id, void **out)
{
    static const ID3D12DeviceFactoryVtbl vtable = {
        COM_UNKNOWN_METHODS,
        .InitializeFromGlobalState = COM_METHOD(factory_InitializeFromGlobalState),
        .ApplyToGlobalState = COM_METHOD(factory_ApplyToGlobalState),
        .SetFlags = COM_METHOD(factory_SetFlags),
        .GetFlags = COM_METHOD(factory_GetFlags),
        .GetConfigurationInterface = COM_METHOD(factory_GetConfigurationInterface),
        .EnableExperimentalFeatures = COM_METHOD(factory_EnableExperimentalFeatures),
        .CreateDevice = COM_METHOD(factory_CreateDevice),
    };
    static const struct com_interface interfaces[] = {
        {&IID_ID3D12DeviceFactory, 0},
        {&IID_ID3D12DeviceConfiguration, offsetof(struct factory, configuration)},
        {&IID_ID3D12DeviceConfiguration1, offsetof(struct factory, configuration)},
        {NULL, 0}};
    static const struct com_class class = {
        .name = "ID3D12DeviceFactory", .interfaces = interfaces, .destroy = com_free};
    struct factory *factory = NEW(struct factory);

    if (!factory)
        return E_OUTOFMEMORY;
    com_init(&factory->com, &class, &vtable, NULL);
    d3d12_configuration_init(&factory->configuration, &factory->com, 0);
    return com_return(&factory->com, id, out);
}

static HRESULT STDMETHODCALLTYPE sdk_SetSDKVersion(void *iface, UINT version, const char *path)
{
    log_info("The program asks for version %u of the Agility SDK, and gets our version %u.", version,
             D3D12_SDK_VERSION);
    return S_OK;
}

static HRESULT STDMETHODCALLTYPE sdk_CreateDeviceFactory(void *iface, UINT version, const char *path, REFIID id,
                                                         void **out)
{
    d3d12_clear_output(out);
    sdk_SetSDKVersion(iface, version, path);
    return create_factory(id, out);
}

/* No SDK is ever loaded, so there is nothing to free. */
static void STDMETHODCALLTYPE sdk_FreeUnusedSDKs(void *iface)
{
}

static HRESULT create_sdk_configuration(REFIID id, void **out)
{
    static const ID3D12SDKConfiguration1Vtbl vtable = {
        COM_UNKNOWN_METHODS,
        .SetSDKVersion = COM_METHOD(sdk_SetSDKVersion),
        .CreateDeviceFactory = COM_METHOD(sdk_CreateDeviceFactory),
        .FreeUnusedSDKs = COM_METHOD(sdk_FreeUnusedSDKs),
    };
    static const struct com_interface interfaces[] = {
        {&IID_ID3D12SDKConfiguration, 0}, {&IID_ID3D12SDKConfiguration1, 0}, {NULL, 0}};
    static const struct com_class class = {
        .name = "ID3D12SDKConfiguration", .interfaces = interfaces, .destroy = com_free};
    struct com_object *object = NEW(struct com_object);

    if (!object)
        return E_OUTOFMEMORY;
    com_init(object, &class, &vtable, NULL);
    return com_return(object, id, out);
}

HRESULT WINAPI triptych_D3D12GetInterface(REFCLSID class_id, REFIID id, void **out)
{
    d3d12_clear_output(out);
    if (is_debug_class(class_id))
        return triptych_D3D12GetDebugInterface(id, out);
    if (class_id && IsEqualGUID(class_id, &CLSID_D3D12SDKConfiguration))
        return out ? create_sdk_configuration(id, out) : S_FALSE;
    if (class_id && IsEqualGUID(class_id, &CLSID_D3D12DeviceFactory))
        return out ? create_factory(id, out) : S_FALSE;
    log_unimplemented("the interfaces for tools of D3D12GetInterface");
    return E_NOINTERFACE;
}
