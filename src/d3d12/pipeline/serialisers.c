/* The entry points that serialise root signatures, and the deserialiser objects. */
#include "d3d12/entry_points.h"

#include "d3d12/blob.h"
#include "d3d12/device.h"
#include "d3d12/pipeline/root_desc.h"

#include <string.h>

static HRESULT reject_serialisation(const char *message, ID3DBlob **errors)
{
    d3d12_blob_create(message, strlen(message) + 1, errors);
    return refuse_with(NULL, &d3d12_refusals[ROOT_SIGNATURE_INVALID], "%s", message);
}

HRESULT WINAPI triptych_D3D12SerializeVersionedRootSignature(const root_desc *desc, ID3DBlob **blob, ID3DBlob **errors)
{
    d3d12_clear_output((void **)errors);
    if (!desc || !blob || !d3d12_is_root_version(desc->Version))
        return reject_serialisation("the description or the output is missing, or the version is unknown", errors);
    *blob = NULL;

    root_desc *newest = d3d12_root_desc_convert(desc, D3D_ROOT_SIGNATURE_VERSION_1_2);
    if (!newest)
        return E_OUTOFMEMORY;
    const char *message = d3d12_root_desc_validate(&newest->Desc_1_2);
    memory_free(newest);
    return message ? reject_serialisation(message, errors) : d3d12_root_desc_write(desc, blob);
}

HRESULT WINAPI triptych_D3D12SerializeRootSignature(const D3D12_ROOT_SIGNATURE_DESC *desc,
                                                    D3D_ROOT_SIGNATURE_VERSION version, ID3DBlob **blob,
                                                    ID3DBlob **errors)
{
    root_desc versioned = {.Version = version == D3D_ROOT_SIGNATURE_VERSION_1_0 && desc ? version : 0};

    if (desc)
        versioned.Desc_1_0 = *desc;
    return triptych_D3D12SerializeVersionedRootSignature(&versioned, blob, errors);
}

struct deserialiser {
    struct com_object com;
    root_desc *versions[D3D_ROOT_SIGNATURE_VERSION_1_2 + 1]; /* by version; [0] is the unconverted one */
};

static void destroy_deserialiser(struct com_object *object)
{
    struct deserialiser *deserialiser = (struct deserialiser *)object;

    for (size_t i = 0; i < COUNT_OF(deserialiser->versions); i++)
        memory_free(deserialiser->versions[i]);
    memory_free(deserialiser);
}

static const D3D12_ROOT_SIGNATURE_DESC *STDMETHODCALLTYPE get_first_version(struct deserialiser *deserialiser)
{
    return &deserialiser->versions[D3D_ROOT_SIGNATURE_VERSION_1_0]->Desc_1_0;
}

static const root_desc *STDMETHODCALLTYPE get_unconverted(struct deserialiser *deserialiser)
{
    return deserialiser->versions[0];
}

static HRESULT STDMETHODCALLTYPE get_at_version(struct deserialiser *deserialiser, D3D_ROOT_SIGNATURE_VERSION version,
                                                const root_desc **desc)
{
    if (!desc || !d3d12_is_root_version(version))
        return refuse_with(NULL, &d3d12_refusals[ROOT_SIGNATURE_INVALID], "version %u", version);
    *desc = deserialiser->versions[version == deserialiser->versions[0]->Version ? 0 : version];
    return S_OK;
}

/* Unlike every other COM object, Windows' deserialisers fail QueryInterface for IUnknown. */
static HRESULT STDMETHODCALLTYPE query_interface(struct deserialiser *deserialiser, REFIID id, void **out)
{
    if (!id || !IsEqualGUID(id, &IID_IUnknown))
        return com_query_interface(deserialiser, id, out);
    d3d12_clear_output(out);
    return E_NOINTERFACE;
}

#define DESERIALISER_METHODS \
    .QueryInterface = COM_METHOD(query_interface), .AddRef = COM_METHOD(com_add_ref), .Release = COM_METHOD(com_release)

static HRESULT create_deserialiser(const struct com_class *class, const void *vtable, const void *data, SIZE_T size,
                                   REFIID id, void **out)
{
    d3d12_clear_output(out);
    if (id && IsEqualGUID(id, &IID_IUnknown))
        return E_NOINTERFACE;

    struct deserialiser *deserialiser = NEW(struct deserialiser);
    if (!deserialiser)
        return E_OUTOFMEMORY;
    com_init(&deserialiser->com, class, vtable, NULL);
    HRESULT result = d3d12_root_desc_read(data, size, &deserialiser->versions[0]);
    for (unsigned version = 1; version < COUNT_OF(deserialiser->versions) && SUCCEEDED(result); version++) {
        deserialiser->versions[version] = d3d12_root_desc_convert(deserialiser->versions[0], version);
        result = deserialiser->versions[version] ? S_OK : E_OUTOFMEMORY;
    }
    if (SUCCEEDED(result))
        return com_return(&deserialiser->com, id, out);
    com_release(deserialiser);
    return result != E_OUTOFMEMORY ? refuse(NULL, &d3d12_refusals[ROOT_SIGNATURE_MALFORMED]) : result;
}

static const struct com_class plain_class = {
    .name = "ID3D12RootSignatureDeserializer",
    .interfaces = COM_INTERFACES({&IID_ID3D12RootSignatureDeserializer, 0}),
    .destroy = destroy_deserialiser,
};

static const struct com_class versioned_class = {
    .name = "ID3D12VersionedRootSignatureDeserializer",
    .interfaces = COM_INTERFACES({&IID_ID3D12VersionedRootSignatureDeserializer, 0}),
    .destroy = destroy_deserialiser,
};

HRESULT WINAPI triptych_D3D12CreateRootSignatureDeserializer(const void *data, SIZE_T size, REFIID id, void **out)
{
    static const ID3D12RootSignatureDeserializerVtbl vtable = {DESERIALISER_METHODS,
                                                               .GetRootSignatureDesc = COM_METHOD(get_first_version)};

    return create_deserialiser(&plain_class, &vtable, data, size, id, out);
}

HRESULT WINAPI triptych_D3D12CreateVersionedRootSignatureDeserializer(const void *data, SIZE_T size, REFIID id,
                                                                      void **out)
{
    static const ID3D12VersionedRootSignatureDeserializerVtbl vtable = {
        DESERIALISER_METHODS,
        .GetRootSignatureDescAtVersion = COM_METHOD(get_at_version),
        .GetUnconvertedRootSignatureDesc = COM_METHOD(get_unconverted),
    };

    return create_deserialiser(&versioned_class, &vtable, data, size, id, out);
}
