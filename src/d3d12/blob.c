#include "d3d12/blob.h"

#include "base/memory.h"

#include <string.h>

struct blob {
    struct com_object com;
    size_t size;
    _Alignas(8) char data[];
};

static void *STDMETHODCALLTYPE blob_GetBufferPointer(struct blob *blob)
{
    return blob->data;
}

static SIZE_T STDMETHODCALLTYPE blob_GetBufferSize(struct blob *blob)
{
    return blob->size;
}

static const ID3D10BlobVtbl vtable = {
    COM_UNKNOWN_METHODS,
    .GetBufferPointer = COM_METHOD(blob_GetBufferPointer),
    .GetBufferSize = COM_METHOD(blob_GetBufferSize),
};

static const struct com_class blob_class = {
    .name = "ID3DBlob",
    .interfaces = COM_INTERFACES({&IID_ID3D10Blob, 0}),
    .destroy = com_free,
};

HRESULT d3d12_blob_create(const void *data, size_t size, ID3DBlob **out)
{
    if (!out)
        return S_OK;

    struct blob *blob = memory_zeroed(sizeof(*blob) + size);
    *out = (ID3DBlob *)blob;
    if (!blob)
        return E_OUTOFMEMORY;
    com_init(&blob->com, &blob_class, &vtable, NULL);
    blob->size = size;
    memcpy(blob->data, data, size);
    return S_OK;
}
