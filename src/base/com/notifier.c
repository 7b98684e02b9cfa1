/*
 * The notifier is stored as private data of the watched object, so it is destroyed, and calls back, when that object
 * is.
 */
#include "base/com/notifier.h"

#include "base/thread.h"
#include "base/containers/vector.h"

struct notifier {
    struct com_object com; /* the notifier's own lifetime; referenced only by the private data */
    struct com_part part;  /* ID3DDestructionNotifier, as an interface of the watched object */
    VECTOR(struct callback {
        PFN_DESTRUCTION_CALLBACK function;
        void *data;
        UINT id;
    })
    callbacks;
    UINT last_id;
};

static const GUID key = {0x6c1f0a57, 0x3be2, 0x4d18, {0x9a, 0x41, 0x5e, 0x7b, 0x02, 0xc8, 0xd6, 0x93}};
static struct mutex lock;

static void destroy_notifier(struct com_object *object)
{
    struct notifier *notifier = (struct notifier *)object;

    vector_for_each (callback, &notifier->callbacks)
        callback->function(callback->data);
    vector_free(&notifier->callbacks);
    memory_free(notifier);
}

static HRESULT STDMETHODCALLTYPE add_callback(void *iface, PFN_DESTRUCTION_CALLBACK function, void *data, UINT *id)
{
    struct notifier *notifier = CONTAINER_OF(iface, struct notifier, part);

    if (!function)
        return DXGI_ERROR_INVALID_CALL;
    mutex_lock(&lock);
    bool is_added =
        vector_push(&notifier->callbacks, (struct callback){function, data, id ? notifier->last_id + 1 : 0});
    if (is_added && id)
        *id = ++notifier->last_id;
    mutex_unlock(&lock);
    return is_added ? S_OK : E_OUTOFMEMORY;
}

static HRESULT STDMETHODCALLTYPE remove_callback(void *iface, UINT id)
{
    struct notifier *notifier = CONTAINER_OF(iface, struct notifier, part);
    size_t kept = 0;

    mutex_lock(&lock);
    vector_for_each (callback, &notifier->callbacks) {
        if (!id || callback->id != id)
            notifier->callbacks.items[kept++] = *callback;
    }
    HRESULT result = kept < notifier->callbacks.count ? S_OK : DXGI_ERROR_NOT_FOUND;
    notifier->callbacks.count = kept;
    mutex_unlock(&lock);
    return result;
}

static struct notifier *attach_notifier(struct com_object *object)
{
    static const IUnknownVtbl own_vtable = {COM_UNKNOWN_METHODS};
    static const ID3DDestructionNotifierVtbl vtable = {
        COM_UNKNOWN_METHODS,
        .RegisterDestructionCallback = COM_METHOD(add_callback),
        .UnregisterDestructionCallback = COM_METHOD(remove_callback),
    };
    static const struct com_class class = {.name = "ID3DDestructionNotifier", .destroy = destroy_notifier};
    struct notifier *notifier = NEW(struct notifier);

    if (!notifier)
        return NULL;
    com_init(&notifier->com, &class, &own_vtable, NULL);
    com_part_init(&notifier->part, object, &vtable);
    if (SUCCEEDED(private_data_set_interface(&object->private_data, &key, (IUnknown *)notifier)))
        return notifier;
    com_release(notifier);
    return NULL;
}

ID3DDestructionNotifier *com_notifier_of(struct com_object *object)
{
    struct notifier *notifier = NULL;
    UINT size = sizeof(void *);

    mutex_lock(&lock);
    if (private_data_get(&object->private_data, &key, &size, (void *)&notifier) != S_OK)
        notifier = attach_notifier(object);
    mutex_unlock(&lock);
    if (!notifier)
        return NULL;
    com_release(notifier);
    return (ID3DDestructionNotifier *)&notifier->part;
}

bool com_on_destruction(struct com_object *object, PFN_DESTRUCTION_CALLBACK function, void *data)
{
    ID3DDestructionNotifier *notifier = com_notifier_of(object);

    return notifier && SUCCEEDED(add_callback(notifier, function, data, NULL));
}
