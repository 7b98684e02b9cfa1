/*
 * 2D, cube and volume textures, and their surfaces and volumes. A standalone surface is the only surface of a hidden
 * texture. Surfaces share their texture's reference count, as on Windows.
 *
 * The contents of render targets, depth-stencil surfaces and static textures in the default pool live on the GPU. All
 * other textures have a system-memory copy, `memory`, which is uploaded at once in the default pool, and by the next
 * draw that uses the texture in the other pools.
 */
#pragma once

#include "d3d8/format.h"
#include "d3d8/resource/backing.h"
#include "d3d8/resource/resource.h"
#include "gpu/resource/view.h"
#include "shader/legacy.h"

struct texture_desc {
    D3DRESOURCETYPE type; /* D3DRTYPE_SURFACE for a standalone surface */
    VkExtent3D extent;
    UINT levels; /* 0 for a full mip chain */
    DWORD usage;
    D3DFORMAT format;
    D3DPOOL pool;
    D3DMULTISAMPLE_TYPE samples;
    bool lockable; /* requested for a render target, or implied by the pool and usage */
};

/* One level of one face: an IDirect3DSurface8 or an IDirect3DVolume8. */
struct surface {
    struct com_part part;
    struct texture *texture;
    struct private_data private_data;
    uint32_t index, level;
    VkExtent3D extent;
    size_t offset; /* in the texture's `memory` */
    uint32_t row_pitch, slice_pitch;
    struct gpu_view *attachment_view;

    bool locked, locked_to_write;
    D3DBOX locked_box;
};

enum { DIRTY_BOXES = 4 };

/* The dirty boxes of one face, in texels of mip level 0. */
struct dirty_region {
    unsigned count;
    D3DBOX boxes[DIRTY_BOXES];
};

struct texture {
    struct resource resource;
    struct gpu_view *view;
    enum legacy_texture kind;
    bool is_stale; /* a draw must call texture_upload() */

    struct texture_desc desc;
    const struct format *format;
    unsigned faces, lod;
    struct gpu_image *image;
    struct backing memory;
    uint64_t palette_hash;      /* of the palette that the image was last converted with */
    struct dirty_region *dirty; /* per face: what to upload (managed pool), or what UpdateTexture copies */
    struct surface surfaces[];
};

static inline struct surface *surface_from(const void *iface)
{
    return (struct surface *)iface;
}

static inline bool texture_is_target(const struct texture *texture)
{
    return texture->desc.usage & (D3DUSAGE_RENDERTARGET | D3DUSAGE_DEPTHSTENCIL);
}

static inline bool surface_is_gpu_only(const struct surface *surface)
{
    return !surface->texture->memory.size || texture_is_target(surface->texture);
}

static inline D3DBOX surface_box(const struct surface *surface)
{
    return (D3DBOX){0, 0, surface->extent.width, surface->extent.height, 0, surface->extent.depth};
}

static inline D3DBOX box_from_rect(const RECT *rect)
{
    return (D3DBOX){rect->left, rect->top, rect->right, rect->bottom, 0, 1};
}

static inline VkExtent3D box_extent(const D3DBOX *box)
{
    return (VkExtent3D){box->Right - box->Left, box->Bottom - box->Top, box->Back - box->Front};
}

/* creation.c */

/* Creates a back buffer or the automatic depth buffer. The caller gets a binding instead of a reference. */
HRESULT surface_create_implicit(struct device *device, const struct texture_desc *desc, struct surface **surface);

/* texture.c, surface.c */

void texture_init_interface(struct texture *texture, struct device *device);
void surface_init_interface(struct surface *surface);
struct gpu_view *surface_attachment_view(struct surface *surface); /* NULL: out of memory */

HRESULT STDMETHODCALLTYPE surface_GetDesc(struct surface *surface, D3DSURFACE_DESC *desc);
HRESULT STDMETHODCALLTYPE surface_LockRect(struct surface *surface, D3DLOCKED_RECT *locked, const RECT *rect,
                                           DWORD flags);
HRESULT STDMETHODCALLTYPE surface_Unlock(struct surface *surface);
HRESULT STDMETHODCALLTYPE volume_GetDesc(struct surface *volume, D3DVOLUME_DESC *desc);
HRESULT STDMETHODCALLTYPE volume_LockBox(struct surface *volume, D3DLOCKED_BOX *locked, const D3DBOX *box, DWORD flags);

/* boxes.c */
bool surface_contains(const struct surface *surface, const D3DBOX *box);
bool surface_box_is_aligned(const struct surface *surface, const D3DBOX *box);       /* to the format's blocks */
D3DBOX surface_scale_box(const struct surface *surface, unsigned level, D3DBOX box); /* down by `level` mips */
struct gpu_texels surface_texels(const struct surface *surface, const D3DBOX *box);  /* needs backing_map() */
struct gpu_region surface_region(const struct surface *surface, const D3DBOX *box);  /* in the texture's image */

/* contents.c. Boxes lie within their surfaces. */

VkResult texture_create_image(struct texture *texture);
bool texture_upload(struct texture *texture); /* also creates `image` and `view`; false: out of memory */
void texture_evict(struct texture *texture);
void texture_mark_stale(struct texture *texture);
void texture_add_dirty(struct texture *texture, unsigned face, const D3DBOX *box); /* NULL: the whole face */

HRESULT surface_changed(struct surface *surface, const D3DBOX *box); /* call after writing to `memory` */
HRESULT surface_write(struct surface *surface, const D3DBOX *box, const struct gpu_texels *texels);
HRESULT surface_read(struct surface *surface, const D3DBOX *box, const struct gpu_texels *to);
