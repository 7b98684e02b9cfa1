/*
 * Direct3D 10 and 10.1: a second set of interfaces on Direct3D 11's objects. Each is a com_part of the object, and each
 * method converts its arguments and calls Direct3D 11's. Most structs and all enums have the same layout in both.
 */
#pragma once

#include "d3d11/context/methods.h"

#include <d3d10_1.h>

static inline struct d3d11_device *d3d10_device(void *iface)
{
    return (struct d3d11_device *)com_object_of(iface);
}

static inline struct d3d11_context *d3d10_context(void *iface)
{
    return d3d10_device(iface)->immediate;
}

/* Convert between a Direct3D 10 interface and its Direct3D 11 object. Both map NULL to NULL, and add no reference. */
static inline void *d3d10_unwrap(const void *iface)
{
    return iface ? com_object_of(iface) : NULL;
}

void *d3d10_wrap(void *child);

/* Implements d3d11_interface_hooks.find_child_interface. */
void *d3d10_find_child_interface(struct com_object *child, REFIID id);

UINT d3d10_misc_flags_from_11(UINT flags);
UINT d3d10_misc_flags_to_11(UINT flags);

/* Each fills in one file's slots of the device's vtable. */
void d3d10_add_creation_methods(ID3D10Device1Vtbl *vtable);
void d3d10_add_rendering_methods(ID3D10Device1Vtbl *vtable);
