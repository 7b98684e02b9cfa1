/*
 * What all of our COM objects share: reference counts, QueryInterface, private data and a parent pointer.
 *
 * An interface pointer points at a `struct com_part`, which points back at its object. So one function serves as AddRef
 * in every vtable, and an object gains an interface that another folder implements by embedding that folder's part.
 *
 *     struct d3d11_fence { struct com_object com; struct com_part other; ... };
 *     static const ID3D11FenceVtbl vtable = {COM_UNKNOWN_METHODS, COM_PRIVATE_DATA_METHODS, .GetCompletedValue = ...};
 *     static const struct com_class fence_class = {
 *         .name = "ID3D11Fence",
 *         .interfaces = COM_INTERFACES({&IID_ID3D11Fence}, {&IID_IOther, offsetof(struct d3d11_fence, other)}),
 *         .destroy = destroy,
 *     };
 *
 * Every function here is thread-safe.
 */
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
    const struct com_interface *interfaces;     /* IUnknown is implicit */
    void (*destroy)(struct com_object *object); /* frees the object; its private data is already released */

    /* The rest is optional. */
    void (*unreferenced)(struct com_object *object); /* called when the public count drops to zero */
    /* Fallback for IIDs not in the table; adds no reference. */
    void *(*find_interface)(struct com_object *object, REFIID id);
};

/*
 * The first member of every COM object. `references` is the public count, which AddRef and Release return. Internal
 * references keep the object alive without showing in that count, as a binding does on Windows.
 *
 * While its public count is above zero, an object has one internal reference to itself and one public reference to its
 * parent. With only internal references left, it does not keep its parent alive, and AddRef may revive it.
 */
struct com_object {
    struct com_part part;
    const struct com_class *class;
    struct com_object *parent;
    atomic_uint references, internal_references;
    struct private_data private_data;
};

/* The object starts with one public reference. `parent` may be NULL. */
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

/*
 * Returns our object behind an interface pointer of unknown origin, with a reference, or NULL if the object is not
 * ours. Uses QueryInterface, so it sees through patched vtables and through wrappers that forward unknown IIDs.
 */
struct com_object *com_from_unknown(void *unknown);

/* Returns the part that implements `id`, or NULL. Adds no reference. */
void *com_find_interface(struct com_object *object, REFIID id);

/*
 * Ends a Create method: queries interface `id` and releases com_init()'s reference, so a failed query destroys the
 * object.
 */
HRESULT com_return(struct com_object *object, REFIID id, void **out);

/* Upgrades a weak pointer, such as one found in a list: adds a reference unless the count has already reached zero. */
bool com_try_add_ref(struct com_object *object);
bool com_try_add_ref_internal(struct com_object *object); /* likewise, an internal reference */

void com_free(struct com_object *object); /* the `destroy` of a class that owns nothing */

void com_destroy(struct com_object *object); /* only com_release_internal() calls this */

static inline void com_add_ref_internal(struct com_object *object)
{
    atomic_fetch_add_explicit(&object->internal_references, 1, memory_order_relaxed);
}

static inline void com_release_internal(struct com_object *object)
{
    if (atomic_fetch_sub_explicit(&object->internal_references, 1, memory_order_acq_rel) == 1)
        com_destroy(object);
}

/*
 * Shared method implementations. `iface` is any part of the object, or the object itself. A surplus Release is ignored
 * if an internal reference has kept the object alive.
 */
HRESULT STDMETHODCALLTYPE com_query_interface(void *iface, REFIID id, void **out);
ULONG STDMETHODCALLTYPE com_add_ref(void *iface);
ULONG STDMETHODCALLTYPE com_release(void *iface);
HRESULT STDMETHODCALLTYPE com_get_private_data(void *iface, REFGUID id, UINT *size, void *data);
HRESULT STDMETHODCALLTYPE com_set_private_data(void *iface, REFGUID id, UINT size, const void *data);
HRESULT STDMETHODCALLTYPE com_set_private_data_interface(void *iface, REFGUID id, const IUnknown *data);
HRESULT STDMETHODCALLTYPE com_set_name(void *iface, const WCHAR *name);         /* Direct3D 12's SetName */
HRESULT STDMETHODCALLTYPE com_query_parent(void *iface, REFIID id, void **out); /* GetParent; 12's GetDevice */
void STDMETHODCALLTYPE com_get_parent(void *iface, void **out);                 /* Direct3D 11's GetDevice */

/* Copies the object's debug name as UTF-8. Returns false and an empty string if the program set none. */
bool com_debug_name(struct com_object *object, char *name, size_t size);

/*
 * Casts a method for its vtable slot, so that it can take our structs in place of interface pointers. The compiler
 * checks nothing through the cast; the lint `com-methods` compares the signatures, and finds the casts by this type's
 * name.
 */
typedef void *com_method;
#define COM_METHOD(function) ((com_method)(function))

#define COM_UNKNOWN_METHODS \
    .QueryInterface = COM_METHOD(com_query_interface), .AddRef = COM_METHOD(com_add_ref), \
    .Release = COM_METHOD(com_release)

/* These three have the same signatures in DXGI and Direct3D 10, 11 and 12. */
#define COM_PRIVATE_DATA_METHODS \
    .GetPrivateData = COM_METHOD(com_get_private_data), .SetPrivateData = COM_METHOD(com_set_private_data), \
    .SetPrivateDataInterface = COM_METHOD(com_set_private_data_interface)
