/* ID3D11ClassLinkage and ID3D11ClassInstance. An instance is only a name until SetShader looks it up in a shader. */
#include "d3d11/pipeline/class_linkage.h"

#include "d3d11/device.h"

#include <string.h>

static void STDMETHODCALLTYPE instance_GetClassLinkage(struct d3d11_class_instance *instance,
                                                       struct d3d11_class_linkage **out)
{
    d3d11_return_child(instance->linkage, out);
}

static void STDMETHODCALLTYPE instance_GetDesc(struct d3d11_class_instance *instance, D3D11_CLASS_INSTANCE_DESC *desc)
{
    *desc = instance->desc;
}

/* On input `*size` is the capacity of `out`, on output the size that the whole name needs. */
static void return_name(const char *name, char *out, SIZE_T *size)
{
    size_t needed = strlen(name) + 1;

    if (!size)
        return;
    if (out && *size) {
        memcpy(out, name, MIN(needed, *size));
        out[MIN(needed, *size) - 1] = 0;
    }
    *size = needed;
}

static void STDMETHODCALLTYPE instance_GetInstanceName(struct d3d11_class_instance *instance, char *name, SIZE_T *size)
{
    return_name(instance->desc.Created ? "" : instance->name, name, size);
}

static void STDMETHODCALLTYPE instance_GetTypeName(struct d3d11_class_instance *instance, char *name, SIZE_T *size)
{
    return_name(instance->desc.Created ? instance->name : "", name, size);
}

static void destroy_instance(struct com_object *object)
{
    struct d3d11_class_linkage *linkage = ((struct d3d11_class_instance *)object)->linkage;

    d3d11_child_free(object);
    com_release_internal(&linkage->child.com);
}

static const ID3D11ClassInstanceVtbl instance_vtable = {
    D3D11_CHILD_METHODS,
    .GetClassLinkage = COM_METHOD(instance_GetClassLinkage),
    .GetDesc = COM_METHOD(instance_GetDesc),
    .GetInstanceName = COM_METHOD(instance_GetInstanceName),
    .GetTypeName = COM_METHOD(instance_GetTypeName),
};

static const struct d3d11_class instance_class =
    D3D11_CLASS(KIND_CLASS_INSTANCE, &instance_vtable, destroy_instance, {&IID_ID3D11ClassInstance, 0});

static HRESULT create_instance(struct d3d11_class_linkage *linkage, const char *name,
                               const D3D11_CLASS_INSTANCE_DESC *desc, struct d3d11_class_instance **out)
{
    struct d3d11_device *device = linkage->child.device;

    d3d11_clear_output(out);
    if (!name || !out || desc->ConstantBuffer >= D3D11_COMMONSHADER_CONSTANT_BUFFER_API_SLOT_COUNT ||
        desc->BaseConstantBufferOffset >= D3D11_REQ_CONSTANT_BUFFER_ELEMENT_COUNT ||
        desc->BaseTexture >= GPU_SRV_SLOTS || desc->BaseSampler >= GPU_SAMPLER_SLOTS)
        return reject(device, CLASS_ARGUMENTS_INVALID);

    size_t name_size = strlen(name) + 1;
    struct d3d11_class_instance *instance = d3d11_child_create(device, &instance_class, sizeof(*instance) + name_size);
    if (!instance)
        return reject(device, OUT_OF_MEMORY);
    com_add_ref_internal(&linkage->child.com);
    instance->linkage = linkage;
    instance->desc = *desc;
    memcpy(instance->name, name, name_size);
    *out = instance;
    return S_OK;
}

static HRESULT STDMETHODCALLTYPE linkage_GetClassInstance(struct d3d11_class_linkage *linkage, const char *name,
                                                          UINT index, struct d3d11_class_instance **out)
{
    return create_instance(linkage, name, &(D3D11_CLASS_INSTANCE_DESC){.InstanceIndex = index}, out);
}

static HRESULT STDMETHODCALLTYPE linkage_CreateClassInstance(struct d3d11_class_linkage *linkage, const char *type,
                                                             UINT buffer, UINT offset, UINT texture, UINT sampler,
                                                             struct d3d11_class_instance **out)
{
    const D3D11_CLASS_INSTANCE_DESC desc = {
        .ConstantBuffer = buffer,
        .BaseConstantBufferOffset = offset,
        .BaseTexture = texture,
        .BaseSampler = sampler,
        .Created = TRUE,
    };

    return create_instance(linkage, type, &desc, out);
}

static const ID3D11ClassLinkageVtbl linkage_vtable = {
    D3D11_CHILD_METHODS,
    .GetClassInstance = COM_METHOD(linkage_GetClassInstance),
    .CreateClassInstance = COM_METHOD(linkage_CreateClassInstance),
};

static const struct d3d11_class linkage_class =
    D3D11_CLASS(KIND_CLASS_LINKAGE, &linkage_vtable, d3d11_child_free, {&IID_ID3D11ClassLinkage, 0});

HRESULT STDMETHODCALLTYPE d3d11_CreateClassLinkage(struct d3d11_device *device, struct d3d11_class_linkage **out)
{
    if (!out)
        return reject(device, OUTPUT_MISSING);
    *out = d3d11_child_create(device, &linkage_class, sizeof(**out));
    return *out ? S_OK : reject(device, OUT_OF_MEMORY);
}
