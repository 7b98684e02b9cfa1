#include "gpu/sync/layouts.h"

/* A render pass makes the most accesses: one for each colour attachment, and two for depth and stencil. */
enum { MAX_DISPLACED_BY_A_COMMAND = 10 };

static struct gpu_access whole_subresources(const struct gpu_access *access, struct gpu_scope scope)
{
    return gpu_access_subresources(access->image, access->range, scope);
}

static const struct displaced *find_overlap(const struct gpu_layouts *layouts, const struct gpu_access *access)
{
    for (uint32_t i = 0; i < layouts->count; i++) {
        if (gpu_texels_overlap(&layouts->displaced[i].subresources, access))
            return &layouts->displaced[i];
    }
    return NULL;
}

bool gpu_layouts_conflict(const struct gpu_layouts *layouts, const struct gpu_access_set *earlier,
                          const struct gpu_access *access)
{
    VkImageLayout layout = gpu_access_layout(access);
    const struct displaced *found = find_overlap(layouts, access);

    if (found)
        return found->layout != layout || !gpu_texels_contain(&found->subresources, access);
    if (layout == access->image->layout)
        return false;

    /* A change of layout writes whole subresources. */
    struct gpu_access written = whole_subresources(access, GPU_SCOPE_ALL);
    return layouts->count + MAX_DISPLACED_BY_A_COMMAND > MAX_DISPLACED || gpu_access_set_conflicts(earlier, &written);
}

bool gpu_layouts_displace(struct gpu_layouts *layouts, struct barrier_batch *batch, const struct gpu_access *access,
                          VkPipelineStageFlags2 before)
{
    VkImageLayout layout = gpu_access_layout(access);

    if (layout == access->image->layout || find_overlap(layouts, access))
        return false;

    struct gpu_access subresources = whole_subresources(access, GPU_SCOPE(before, 0));
    barrier_batch_add_image(batch, &subresources, access->scope, access->image->layout, layout);
    subresources.scope.stages = access->scope.stages;
    layouts->displaced[layouts->count++] = (struct displaced){subresources, layout, false};
    return true;
}

void gpu_layouts_keep(struct gpu_layouts *layouts, const struct gpu_access *access, bool stays)
{
    for (uint32_t i = 0; i < layouts->count; i++) {
        if (layouts->displaced[i].layout == VK_IMAGE_LAYOUT_ATTACHMENT_OPTIMAL &&
            gpu_texels_overlap(&layouts->displaced[i].subresources, access))
            layouts->displaced[i].stays = stays;
    }
}

VkImageLayout gpu_layouts_current(const struct gpu_layouts *layouts, const struct gpu_access *access)
{
    const struct displaced *found = find_overlap(layouts, access);

    return found ? found->layout : access->image->layout;
}

void gpu_layouts_restore(struct gpu_layouts *layouts, struct barrier_batch *batch, struct gpu_access_set *accesses,
                         const struct gpu_access *within)
{
    for (uint32_t i = layouts->count; i--;) {
        struct displaced entry = layouts->displaced[i];
        const struct gpu_image *image = entry.subresources.image;

        layouts->displaced[i].stays = false;
        if (within ? !gpu_texels_overlap(within, &entry.subresources) : entry.stays)
            continue;
        entry.subresources.scope =
            gpu_scope_union(entry.subresources.scope, gpu_access_set_remove(accesses, &entry.subresources));
        barrier_batch_add_image(batch, &entry.subresources, gpu_image_scope(image), entry.layout, image->layout);
        layouts->displaced[i] = layouts->displaced[--layouts->count];
    }
}
