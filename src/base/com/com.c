#include "base/com.h"

#include "base/com/notifier.h"
#include "base/refcount.h"
#include "base/log.h"
#include "base/memory.h"

#include <directx/d3dcommon.h>
#include <wchar.h>

/*
 * A private IID for which our objects return their com_object. It contains its own address, so that two copies of the
 * core in one process do not recognise each other's objects.
 */
static const union private_iid {
    GUID guid;
    struct {
        uint64_t random;
        const void *address;
    };
} private_iid = {.random = 0x4f1d90be7d1c3a52, .address = &private_iid};

void com_init(struct com_object *object, const struct com_class *class, const void *vtable, struct com_object *parent)
{
    *object = (struct com_object){.part = {vtable, object}, .class = class, .parent = parent};
    com_add_ref(object);
}

void com_destroy(struct com_object *object)
{
    private_data_free(&object->private_data);
    object->class->destroy(object);
}

ULONG STDMETHODCALLTYPE com_add_ref(void *iface)
{
    struct com_object *object = com_object_of(iface);
    unsigned references = atomic_fetch_add_explicit(&object->references, 1, memory_order_relaxed) + 1;

    if (references == 1) {
        com_add_ref_internal(object);
        if (object->parent)
            com_add_ref(object->parent);
    }
    return references;
}

bool com_try_add_ref(struct com_object *object)
{
    return refcount_try_increment(&object->references);
}

bool com_try_add_ref_internal(struct com_object *object)
{
    return refcount_try_increment(&object->internal_references);
}

void com_free(struct com_object *object)
{
    memory_free(object);
}

ULONG STDMETHODCALLTYPE com_release(void *iface)
{
    struct com_object *object = com_object_of(iface);
    unsigned references = atomic_load_explicit(&object->references, memory_order_relaxed);

    do {
        if (!references) {
            log_once(LOG_WARNING, "The program called Release on an %s whose reference count is already zero.",
                     object->class->name);
            return 0;
        }
    } while (!atomic_compare_exchange_weak(&object->references, &references, references - 1));
    if (references > 1)
        return references - 1;

    struct com_object *parent = object->parent;
    if (object->class->unreferenced)
        object->class->unreferenced(object);
    com_release_internal(object);
    if (parent)
        com_release(parent);
    return 0;
}

void *com_find_interface(struct com_object *object, REFIID id)
{
    if (IsEqualGUID(id, &IID_IUnknown) || IsEqualGUID(id, &private_iid.guid))
        return object;
    for (const struct com_interface *row = object->class->interfaces; row && row->id; row++) {
        struct com_part *part = (struct com_part *)((char *)object + row->offset);

        if (IsEqualGUID(id, row->id) && part->vtable)
            return part;
    }
    if (IsEqualGUID(id, &IID_ID3DDestructionNotifier))
        return com_notifier_of(object);
    return object->class->find_interface ? object->class->find_interface(object, id) : NULL;
}

HRESULT STDMETHODCALLTYPE com_query_interface(void *iface, REFIID id, void **out)
{
    struct com_object *object = com_object_of(iface);

    if (!out)
        return E_POINTER;
    const char *name = object->class->name;
    *out = id ? com_find_interface(object, id) : NULL;
    if (!*out) {
        log_debug("%s has no interface %08lx-%04x.", name, id ? id->Data1 : 0, id ? id->Data2 : 0);
        return E_NOINTERFACE;
    }
    com_add_ref(*out);
    return S_OK;
}

struct com_object *com_from_unknown(void *unknown)
{
    void *object = NULL;

    if (!unknown || FAILED(IUnknown_QueryInterface((IUnknown *)unknown, &private_iid.guid, &object)))
        return NULL;
    return object;
}

HRESULT com_return(struct com_object *object, REFIID id, void **out)
{
    HRESULT result = com_query_interface(object, id, out);

    com_release(object);
    return result;
}

HRESULT STDMETHODCALLTYPE com_query_parent(void *iface, REFIID id, void **out)
{
    struct com_object *parent = com_object_of(iface)->parent;

    if (!out)
        return E_INVALIDARG;
    *out = NULL;
    return parent ? com_query_interface(parent, id, out) : E_NOINTERFACE;
}

void STDMETHODCALLTYPE com_get_parent(void *iface, void **out)
{
    if (!out)
        return;
    *out = com_object_of(iface)->parent;
    com_add_ref(*out);
}

HRESULT STDMETHODCALLTYPE com_get_private_data(void *iface, REFGUID id, UINT *size, void *data)
{
    return private_data_get(&com_object_of(iface)->private_data, id, size, data);
}

HRESULT STDMETHODCALLTYPE com_set_private_data(void *iface, REFGUID id, UINT size, const void *data)
{
    struct private_data *store = &com_object_of(iface)->private_data;

    if (!data)
        return private_data_remove(store, id) ? S_OK : S_FALSE;
    return private_data_set(store, id, data, size);
}

HRESULT STDMETHODCALLTYPE com_set_private_data_interface(void *iface, REFGUID id, const IUnknown *data)
{
    return private_data_set_interface(&com_object_of(iface)->private_data, id, (IUnknown *)data);
}

HRESULT STDMETHODCALLTYPE com_set_name(void *iface, const WCHAR *name)
{
    UINT size = name ? (UINT)((wcslen(name) + 1) * sizeof(*name)) : 0;
    HRESULT result = com_set_private_data(iface, &WKPDID_D3DDebugObjectNameW, size, name);

    return FAILED(result) ? result : S_OK;
}

bool com_debug_name(struct com_object *object, char *name, size_t size)
{
    WCHAR wide[256] = {0};
    UINT length = (UINT)size - 1;

    if (private_data_get(&object->private_data, &WKPDID_D3DDebugObjectName, &length, name) == S_OK) {
        name[length] = 0;
        return true;
    }
    length = sizeof(wide) - sizeof(*wide);
    if (private_data_get(&object->private_data, &WKPDID_D3DDebugObjectNameW, &length, wide) == S_OK &&
        WideCharToMultiByte(CP_UTF8, 0, wide, -1, name, (int)size, NULL, NULL))
        return true;
    name[0] = 0;
    return false;
}
