/* What every COM object of ours shares: reference counts, QueryInterface, private data and the way to its parent.
 *
 * An interface pointer points at a `struct com_part`, which knows its object. So one function serves as AddRef in every
 * vtable, and an object gains an interface that another folder implements by embedding that folder's part.
 *
 *     struct d3d11_fence { struct com_object com; struct com_part other; ... };
 *     static const ID3D11FenceVtbl vtable = {COM_UNKNOWN_METHODS, COM_PRIVATE_DATA_METHODS, .GetCompletedValue = ...};
 *     static const struct com_class fence_class = {
 *         .name = "ID3D11Fence",
 *         .interfaces = COM_INTERFACES({&IID_ID3D11Fence}, {&IID_IOther, offsetof(struct d3d11_fence, other)}),
 *         .destroy = destroy,
 *     };
 *
 * Any thread may call any function here. */
#pragma once

#include "base/com/private_data.h"

#include <stdatomic.h>

struct com_object;

struct com_part {
    const void *vtable; /* NULL: this object lacks the interfaces that its class lists for the part */
    struct com_object *object;
};

struct com_interface {
    const GUID *id;
    size_t offset; /* of the part, from the com_object */
};

#define COM_INTERFACES(...) ((const struct com_interface[]){__VA_ARGS__, {NULL, 0}})

struct com_class {
    const char *name;
    const struct com_interface *interfaces;     /* IUnknown goes without saying */
    void (*destroy)(struct com_object *object); /* frees it; private data is gone by then */

    /* Optional. */
    void (*unreferenced)(struct com_object *object);               /* the program's last reference went */
    void *(*find_interface)(struct com_object *object, REFIID id); /* asked after the table; takes no reference */
};

/* The first member of an object. `references` is the count that the program sees. Holds are ours: they keep the memory
 * alive unseen, as a binding does on Windows. While it has references, an object has one hold on itself and one
 * reference to its parent. One that is only held has no claim on its parent, and may be referenced again. */
struct com_object {
    struct com_part part;
    const struct com_class *class;
    struct com_object *parent;
    atomic_uint references, holds;
    struct private_data private_data;
};

/* Starts with one reference. `parent` may be NULL. */
void com_init(struct com_object *object, const struct com_class *class, const void *vtable, struct com_object *parent);

static inline void com_part_init(struct com_part *part, struct com_object *object, const void *vtable)
{
    *part = (struct com_part){vtable, object};
}

/* The object behind any interface pointer that is known to be ours. */
static inline struct com_object *com_object_of(const void *iface)
{
    return ((const struct com_part *)iface)->object;
}

/* The object behind a pointer that may be anyone's, with a reference; NULL if it is not ours. This asks
 * QueryInterface, so it sees through patched vtables and through wrappers that pass on what they do not know. */
struct com_object *com_recognise(void *unknown);

/* The part that serves `id`, or NULL. Takes no reference. */
void *com_find_interface(struct com_object *object, REFIID id);

/* Ends a Create method: trades the reference that com_init() gave for interface `id`, or for the object's end. */
HRESULT com_return(struct com_object *object, REFIID id, void **out);

/* For an object that was found in a list: takes a reference, unless the last one has just gone. */
bool com_try_reference(struct com_object *object);
bool com_try_hold(struct com_object *object); /* the same for a hold */

void com_free(struct com_object *object); /* the `destroy` of a class that owns nothing */

void com_destroy(struct com_object *object); /* for com_drop() */

static inline void com_hold(struct com_object *object)
{
    atomic_fetch_add_explicit(&object->holds, 1, memory_order_relaxed);
}

static inline void com_drop(struct com_object *object)
{
    if (atomic_fetch_sub_explicit(&object->holds, 1, memory_order_acq_rel) == 1)
        com_destroy(object);
}

/* Methods. `iface` is any part of the object, or the object itself. A Release too many is ignored, as long as a hold
 * has kept the object. */
HRESULT STDMETHODCALLTYPE com_query_interface(void *iface, REFIID id, void **out);
ULONG STDMETHODCALLTYPE com_add_ref(void *iface);
ULONG STDMETHODCALLTYPE com_release(void *iface);
HRESULT STDMETHODCALLTYPE com_get_private_data(void *iface, REFGUID id, UINT *size, void *data);
HRESULT STDMETHODCALLTYPE com_set_private_data(void *iface, REFGUID id, UINT size, const void *data);
HRESULT STDMETHODCALLTYPE com_set_private_data_interface(void *iface, REFGUID id, const IUnknown *data);
HRESULT STDMETHODCALLTYPE com_set_name(void *iface, const WCHAR *name);         /* Direct3D 12's SetName */
HRESULT STDMETHODCALLTYPE com_query_parent(void *iface, REFIID id, void **out); /* GetParent; 12's GetDevice */
void STDMETHODCALLTYPE com_get_parent(void *iface, void **out);                 /* Direct3D 11's GetDevice */

/* The name that the program gave the object, in UTF-8; false, and an empty string, if it gave none. */
bool com_debug_name(struct com_object *object, char *name, size_t size);

/* Fits a function whose first parameter has another pointer type into a vtable. */
#define COM_METHOD(function) ((void *)(function))

#define COM_UNKNOWN_METHODS \
    .QueryInterface = COM_METHOD(com_query_interface), .AddRef = COM_METHOD(com_add_ref), \
    .Release = COM_METHOD(com_release)

/* DXGI and Direct3D 10, 11 and 12 agree on these. */
#define COM_PRIVATE_DATA_METHODS \
    .GetPrivateData = COM_METHOD(com_get_private_data), .SetPrivateData = COM_METHOD(com_set_private_data), \
    .SetPrivateDataInterface = COM_METHOD(com_set_private_data_interface)
