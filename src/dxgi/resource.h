/*
 * IDXGIResource1, IDXGISurface2 and IDXGIKeyedMutex: parts of a Direct3D 10 or 11 resource, which lists
 * DXGI_RESOURCE_INTERFACES among its interfaces. QueryInterface finds each only on the resources that have it on
 * Windows.
 */
#pragma once

#include "dxgi/device.h"
#include "dxgi/sharing.h"

struct dxgi_resource_desc {
    struct dxgi_device *device;
    struct gpu_image *image; /* NULL for a buffer */
    DXGI_USAGE usage;
    bool is_surface; /* a buffer, or a 1D or 2D texture with one subresource */
    bool gdi_compatible;
    uint32_t buffer_size;
    struct dxgi_shared *shared; /* optional; the resource takes over the reference */
};

struct dxgi_resource {
    struct com_part part;
    struct dxgi_surface {
        struct com_part part;
        struct dxgi_resource *resource;
        UINT subresource;
        struct dxgi_gdi_surface *gdi; /* between GetDC and ReleaseDC */
    } surface;
    struct com_part keyed_mutex;
    struct dxgi_resource_desc desc;
    UINT eviction_priority; /* also returned by ID3D11Resource */
};

#define DXGI_SURFACE_AT(offset) ((offset) + offsetof(struct dxgi_resource, surface))

/* `offset` is that of the dxgi_resource in its owner. */
#define DXGI_RESOURCE_INTERFACES(offset) \
    {&IID_IDXGIObject, offset}, {&IID_IDXGIDeviceSubObject, offset}, {&IID_IDXGIResource, offset}, \
        {&IID_IDXGIResource1, offset}, {&IID_IDXGISurface, DXGI_SURFACE_AT(offset)}, \
        {&IID_IDXGISurface1, DXGI_SURFACE_AT(offset)}, {&IID_IDXGISurface2, DXGI_SURFACE_AT(offset)}, \
    { \
        &IID_IDXGIKeyedMutex, (offset) + offsetof(struct dxgi_resource, keyed_mutex) \
    }

void dxgi_resource_init(struct dxgi_resource *resource, struct com_object *owner,
                        const struct dxgi_resource_desc *desc);
void dxgi_resource_finish(struct dxgi_resource *resource);
