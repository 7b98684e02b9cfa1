/* The interfaces of buffers and textures, and their description structs. */
#include "d3d11/device.h"
#include "d3d11/resource/resource.h"

#include <string.h>

static HRESULT refuse_missing_desc(struct d3d11_device *device, void *out)
{
    d3d11_clear_output(out);
    return reject(device, DESC_MISSING);
}

/* Reads the fields that all four descriptions have, and sets defaults for the others. */
#define READ_DESC(desc, dimension_) \
    {.dimension = D3D11_RESOURCE_DIMENSION_##dimension_, \
     .height = 1, \
     .depth = 1, \
     .mips = 1, \
     .layers = 1, \
     .samples = {1, 0}, \
     .usage = (desc)->Usage, \
     .bind = (desc)->BindFlags, \
     .cpu_access = (desc)->CPUAccessFlags, \
     .misc = (desc)->MiscFlags}

#define WRITE_USAGE(own) \
    .Usage = (own)->usage, .BindFlags = (own)->bind, .CPUAccessFlags = (own)->cpu_access, .MiscFlags = (own)->misc

HRESULT STDMETHODCALLTYPE d3d11_CreateBuffer(struct d3d11_device *device, const D3D11_BUFFER_DESC *desc,
                                             const D3D11_SUBRESOURCE_DATA *contents, struct d3d11_resource **out)
{
    if (!desc)
        return refuse_missing_desc(device, out);

    struct d3d11_resource_desc own = READ_DESC(desc, BUFFER);
    own.width = desc->ByteWidth;
    own.stride = desc->StructureByteStride;
    return d3d11_create_resource(device, own, contents, out);
}

HRESULT STDMETHODCALLTYPE d3d11_CreateTexture1D(struct d3d11_device *device, const D3D11_TEXTURE1D_DESC *desc,
                                                const D3D11_SUBRESOURCE_DATA *contents, struct d3d11_resource **out)
{
    if (!desc)
        return refuse_missing_desc(device, out);

    struct d3d11_resource_desc own = READ_DESC(desc, TEXTURE1D);
    own.width = desc->Width;
    own.mips = desc->MipLevels;
    own.layers = desc->ArraySize;
    own.format = desc->Format;
    return d3d11_create_resource(device, own, contents, out);
}

HRESULT STDMETHODCALLTYPE d3d11_CreateTexture2D1(struct d3d11_device *device, const D3D11_TEXTURE2D_DESC1 *desc,
                                                 const D3D11_SUBRESOURCE_DATA *contents, struct d3d11_resource **out)
{
    if (!desc)
        return refuse_missing_desc(device, out);

    struct d3d11_resource_desc own = READ_DESC(desc, TEXTURE2D);
    own.width = desc->Width;
    own.height = desc->Height;
    own.mips = desc->MipLevels;
    own.layers = desc->ArraySize;
    own.format = desc->Format;
    own.samples = desc->SampleDesc;
    own.layout = desc->TextureLayout;
    return d3d11_create_resource(device, own, contents, out);
}

HRESULT STDMETHODCALLTYPE d3d11_CreateTexture3D1(struct d3d11_device *device, const D3D11_TEXTURE3D_DESC1 *desc,
                                                 const D3D11_SUBRESOURCE_DATA *contents, struct d3d11_resource **out)
{
    if (!desc)
        return refuse_missing_desc(device, out);

    struct d3d11_resource_desc own = READ_DESC(desc, TEXTURE3D);
    own.width = desc->Width;
    own.height = desc->Height;
    own.depth = desc->Depth;
    own.mips = desc->MipLevels;
    own.format = desc->Format;
    own.layout = desc->TextureLayout;
    return d3d11_create_resource(device, own, contents, out);
}

/* Each older description is a prefix of the newer one, which appends TextureLayout. */

HRESULT STDMETHODCALLTYPE d3d11_CreateTexture2D(struct d3d11_device *device, const D3D11_TEXTURE2D_DESC *desc,
                                                const D3D11_SUBRESOURCE_DATA *contents, struct d3d11_resource **out)
{
    D3D11_TEXTURE2D_DESC1 newest = {0};

    return d3d11_CreateTexture2D1(device, desc ? memcpy(&newest, desc, sizeof(*desc)) : NULL, contents, out);
}

HRESULT STDMETHODCALLTYPE d3d11_CreateTexture3D(struct d3d11_device *device, const D3D11_TEXTURE3D_DESC *desc,
                                                const D3D11_SUBRESOURCE_DATA *contents, struct d3d11_resource **out)
{
    D3D11_TEXTURE3D_DESC1 newest = {0};

    return d3d11_CreateTexture3D1(device, desc ? memcpy(&newest, desc, sizeof(*desc)) : NULL, contents, out);
}

static void STDMETHODCALLTYPE buffer_GetDesc(struct d3d11_resource *buffer, D3D11_BUFFER_DESC *desc)
{
    const struct d3d11_resource_desc *own = &buffer->desc;

    *desc = (D3D11_BUFFER_DESC){.ByteWidth = own->width, .StructureByteStride = own->stride, WRITE_USAGE(own)};
}

static void STDMETHODCALLTYPE texture_1d_GetDesc(struct d3d11_resource *texture, D3D11_TEXTURE1D_DESC *desc)
{
    const struct d3d11_resource_desc *own = &texture->desc;

    *desc = (D3D11_TEXTURE1D_DESC){own->width, own->mips, own->layers, own->format, WRITE_USAGE(own)};
}

static void STDMETHODCALLTYPE texture_2d_GetDesc(struct d3d11_resource *texture, D3D11_TEXTURE2D_DESC *desc)
{
    const struct d3d11_resource_desc *own = &texture->desc;

    *desc = (D3D11_TEXTURE2D_DESC){own->width,  own->height,  own->mips,       own->layers,
                                   own->format, own->samples, WRITE_USAGE(own)};
}

static void STDMETHODCALLTYPE texture_2d_GetDesc1(struct d3d11_resource *texture, D3D11_TEXTURE2D_DESC1 *desc)
{
    texture_2d_GetDesc(texture, (D3D11_TEXTURE2D_DESC *)desc);
    desc->TextureLayout = texture->desc.layout;
}

static void STDMETHODCALLTYPE texture_3d_GetDesc(struct d3d11_resource *texture, D3D11_TEXTURE3D_DESC *desc)
{
    const struct d3d11_resource_desc *own = &texture->desc;

    *desc = (D3D11_TEXTURE3D_DESC){own->width, own->height, own->depth, own->mips, own->format, WRITE_USAGE(own)};
}

static void STDMETHODCALLTYPE texture_3d_GetDesc1(struct d3d11_resource *texture, D3D11_TEXTURE3D_DESC1 *desc)
{
    texture_3d_GetDesc(texture, (D3D11_TEXTURE3D_DESC *)desc);
    desc->TextureLayout = texture->desc.layout;
}

/* These three serve Direct3D 10's interfaces too. */

void STDMETHODCALLTYPE d3d11_resource_GetType(void *iface, D3D11_RESOURCE_DIMENSION *dimension)
{
    *dimension = ((struct d3d11_resource *)com_object_of(iface))->desc.dimension;
}

void STDMETHODCALLTYPE d3d11_resource_SetEvictionPriority(void *iface, UINT priority)
{
    ((struct d3d11_resource *)com_object_of(iface))->dxgi.eviction_priority = priority;
}

UINT STDMETHODCALLTYPE d3d11_resource_GetEvictionPriority(void *iface)
{
    return ((struct d3d11_resource *)com_object_of(iface))->dxgi.eviction_priority;
}

/* Also forwards a texture's debug name to Vulkan, for capture tools. */
static HRESULT STDMETHODCALLTYPE texture_SetPrivateData(struct d3d11_resource *texture, REFGUID id, UINT size,
                                                        const void *data)
{
    HRESULT result = com_set_private_data(texture, id, size, data);
    char name[256];

    if (result == S_OK &&
        (IsEqualGUID(id, &WKPDID_D3DDebugObjectName) || IsEqualGUID(id, &WKPDID_D3DDebugObjectNameW)) &&
        com_debug_name(&texture->child.com, name, sizeof(name)))
        gpu_image_set_name(texture->child.gpu, name);
    return result;
}

#define TEXTURE_METHODS \
    COM_UNKNOWN_METHODS, .GetDevice = COM_METHOD(com_get_parent), .GetPrivateData = COM_METHOD(com_get_private_data), \
        .SetPrivateData = COM_METHOD(texture_SetPrivateData), \
        .SetPrivateDataInterface = COM_METHOD(com_set_private_data_interface), D3D11_RESOURCE_METHODS

static const ID3D11BufferVtbl buffer_vtable = {
    D3D11_CHILD_METHODS,
    D3D11_RESOURCE_METHODS,
    .GetDesc = COM_METHOD(buffer_GetDesc),
};

static const ID3D11Texture1DVtbl texture_1d_vtable = {TEXTURE_METHODS, .GetDesc = COM_METHOD(texture_1d_GetDesc)};

static const ID3D11Texture2D1Vtbl texture_2d_vtable = {
    TEXTURE_METHODS,
    .GetDesc = COM_METHOD(texture_2d_GetDesc),
    .GetDesc1 = COM_METHOD(texture_2d_GetDesc1),
};

static const ID3D11Texture3D1Vtbl texture_3d_vtable = {
    TEXTURE_METHODS,
    .GetDesc = COM_METHOD(texture_3d_GetDesc),
    .GetDesc1 = COM_METHOD(texture_3d_GetDesc1),
};

#define RESOURCE_CLASS(kind, vtable, ...) \
    D3D11_CLASS(kind, vtable, d3d11_resource_destroy, __VA_ARGS__, {&IID_ID3D11Resource, 0}, \
                DXGI_RESOURCE_INTERFACES(offsetof(struct d3d11_resource, dxgi)))

const struct d3d11_class d3d11_resource_classes[] = {
    RESOURCE_CLASS(KIND_BUFFER, &buffer_vtable, {&IID_ID3D11Buffer, 0}),
    RESOURCE_CLASS(KIND_TEXTURE_1D, &texture_1d_vtable, {&IID_ID3D11Texture1D, 0}),
    RESOURCE_CLASS(KIND_TEXTURE_2D, &texture_2d_vtable, {&IID_ID3D11Texture2D, 0}, {&IID_ID3D11Texture2D1, 0}),
    RESOURCE_CLASS(KIND_TEXTURE_3D, &texture_3d_vtable, {&IID_ID3D11Texture3D, 0}, {&IID_ID3D11Texture3D1, 0}),
};
