/* IDXGISurface2: one subresource. */
#pragma once

#include "dxgi/resource.h"

void dxgi_surface_init(struct dxgi_surface *surface, struct com_object *owner, struct dxgi_resource *resource,
                       UINT subresource);
void dxgi_surface_finish(struct dxgi_surface *surface);

/* Creates a separate COM object for one subresource, which keeps the resource alive. */
HRESULT dxgi_surface_create(struct dxgi_resource *resource, UINT subresource, IDXGISurface2 **surface);
