#include "base/com/private_data.h"

#include "base/memory.h"
#include "base/thread.h"

#include <string.h>

struct private_entry {
    struct private_entry *next;
    GUID id;
    IUnknown *object; /* referenced, if the data is an interface pointer */
    UINT size;
    uint8_t data[];
};

/*
 * Private data is rare, so all objects share one lock. Release may run the program's code, so it is never called under
 * the lock.
 */
static struct mutex lock;

static struct private_entry **find_link(struct private_data *store, REFGUID id)
{
    struct private_entry **link = &store->first;

    while (*link && !IsEqualGUID(&(*link)->id, id))
        link = &(*link)->next;
    return link;
}

static void free_entry(struct private_entry *entry)
{
    if (entry->object)
        IUnknown_Release(entry->object);
    memory_free(entry);
}

/* Replaces the entry for `id`, or removes it if `entry` is NULL. Returns whether there was one. */
static bool replace_entry(struct private_data *store, REFGUID id, struct private_entry *entry)
{
    mutex_lock(&lock);
    struct private_entry **link = find_link(store, id), *old = *link;
    if (old)
        *link = old->next;
    if (entry) {
        entry->next = store->first;
        store->first = entry;
    }
    mutex_unlock(&lock);

    if (!old)
        return false;
    free_entry(old);
    return true;
}

static HRESULT set_entry(struct private_data *store, REFGUID id, const void *data, UINT size, IUnknown *object)
{
    if (!id)
        return E_INVALIDARG;

    struct private_entry *entry = size < INT32_MAX ? memory_uninitialised(sizeof(*entry) + size) : NULL;
    if (!entry)
        return E_OUTOFMEMORY;
    *entry = (struct private_entry){.id = *id, .object = object, .size = size};
    memcpy(entry->data, data, size);
    if (object)
        IUnknown_AddRef(object);
    replace_entry(store, id, entry);
    return S_OK;
}

HRESULT private_data_set(struct private_data *store, REFGUID id, const void *data, UINT size)
{
    return set_entry(store, id, data, size, NULL);
}

HRESULT private_data_set_interface(struct private_data *store, REFGUID id, IUnknown *object)
{
    return set_entry(store, id, (const void *)&object, sizeof(void *), object);
}

HRESULT private_data_get(struct private_data *store, REFGUID id, UINT *size, void *data)
{
    HRESULT result = S_OK;

    if (!id || !size)
        return E_INVALIDARG;

    mutex_lock(&lock);
    const struct private_entry *entry = *find_link(store, id);
    if (!entry) {
        result = DXGI_ERROR_NOT_FOUND;
    } else if (data && *size < entry->size) {
        result = DXGI_ERROR_MORE_DATA;
    } else if (data) {
        memcpy(data, entry->data, entry->size);
        if (entry->object)
            IUnknown_AddRef(entry->object);
    }
    *size = entry ? entry->size : 0;
    mutex_unlock(&lock);
    return result;
}

bool private_data_remove(struct private_data *store, REFGUID id)
{
    return id && replace_entry(store, id, NULL);
}

void private_data_free(struct private_data *store)
{
    while (store->first) {
        struct private_entry *entry = store->first;

        store->first = entry->next;
        free_entry(entry);
    }
}
