/*
 * Image layouts. Each image rests in one layout, which its descriptors name. A command that needs another one displaces
 * the subresources that it uses, until the next barrier for them.
 */
#pragma once

#include "gpu/sync/access_set.h"
#include "gpu/sync/batch.h"

enum { MAX_DISPLACED = 48 };

struct gpu_layouts {
    uint32_t count;
    struct displaced {
        struct gpu_access subresources; /* with the stages that use them */
        VkImageLayout layout;
        bool stays; /* for the next restore of all, which skips it */
    } displaced[MAX_DISPLACED];
};

/* The layout in which a command makes these kinds of access. */
static inline VkImageLayout gpu_layout_for(const struct gpu_image *image, VkAccessFlags2 access)
{
    if (image->layout == VK_IMAGE_LAYOUT_GENERAL)
        return image->layout;
    if (access & GPU_SCOPE_TRANSFER.access)
        return access & GPU_ACCESS(TRANSFER_WRITE) ? VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL
                                                   : VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL;
    if (access & (GPU_SCOPE_COLOUR.access | GPU_ACCESS(DEPTH_STENCIL_ATTACHMENT_WRITE)))
        return VK_IMAGE_LAYOUT_ATTACHMENT_OPTIMAL;
    return image->layout;
}

static inline VkImageLayout gpu_access_layout(const struct gpu_access *access)
{
    return access->needs_attachment_layout ? VK_IMAGE_LAYOUT_ATTACHMENT_OPTIMAL
                                           : gpu_layout_for(access->image, access->scope.access);
}

static inline bool gpu_access_may_displace(const struct gpu_access *access)
{
    return access->image->layout != VK_IMAGE_LAYOUT_GENERAL || access->needs_attachment_layout;
}

static inline VkImageLayout gpu_source_layout(const struct gpu_image *image)
{
    return gpu_layout_for(image, GPU_ACCESS(TRANSFER_READ));
}

static inline VkImageLayout gpu_destination_layout(const struct gpu_image *image)
{
    return gpu_layout_for(image, GPU_ACCESS(TRANSFER_WRITE));
}

/* True if the `earlier` accesses must be ordered, and all layouts restored, before an access can have its layout. */
bool gpu_layouts_conflict(const struct gpu_layouts *layouts, const struct gpu_access_set *earlier,
                          const struct gpu_access *access);
/* Gives an access its layout, after the stages `before`. There must be no conflict. True if the layout changed. */
bool gpu_layouts_displace(struct gpu_layouts *layouts, struct barrier_batch *batch, const struct gpu_access *access,
                          VkPipelineStageFlags2 before);
/* Lets the next restore of all skip these subresources, since they will be used in their present layout again. */
void gpu_layouts_keep(struct gpu_layouts *layouts, const struct gpu_access *access, bool stays);
/* The layout that the subresources of a declared access have now. */
VkImageLayout gpu_layouts_current(const struct gpu_layouts *layouts, const struct gpu_access *access);
/* Restores what overlaps `within`, or all if it is NULL. That orders the accesses to it, which leave `accesses`. */
void gpu_layouts_restore(struct gpu_layouts *layouts, struct barrier_batch *batch, struct gpu_access_set *accesses,
                         const struct gpu_access *within);
