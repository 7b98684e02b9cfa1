#include "gpu/sync/access.h"

/* The stages at which each kind of access can happen. */
static const struct gpu_scope access_stages[] = {
    {GPU_STAGE(DRAW_INDIRECT), GPU_ACCESS(INDIRECT_COMMAND_READ)},
    {GPU_STAGE(INDEX_INPUT), GPU_ACCESS(INDEX_READ)},
    {GPU_STAGE(VERTEX_ATTRIBUTE_INPUT), GPU_ACCESS(VERTEX_ATTRIBUTE_READ)},
    {GPU_SHADER_STAGES, GPU_SHADER_READS | GPU_ACCESS(SHADER_STORAGE_WRITE)},
    {GPU_DEPTH_STAGES, GPU_ACCESS(DEPTH_STENCIL_ATTACHMENT_READ) | GPU_ACCESS(DEPTH_STENCIL_ATTACHMENT_WRITE)},
    {GPU_STAGE(COLOR_ATTACHMENT_OUTPUT), GPU_ACCESS(COLOR_ATTACHMENT_READ) | GPU_ACCESS(COLOR_ATTACHMENT_WRITE)},
    {GPU_STAGE(ALL_TRANSFER), GPU_ACCESS(TRANSFER_READ) | GPU_ACCESS(TRANSFER_WRITE)},
    {GPU_STAGE(HOST), GPU_ACCESS(HOST_READ)},
    {VK_PIPELINE_STAGE_2_CONDITIONAL_RENDERING_BIT_EXT, VK_ACCESS_2_CONDITIONAL_RENDERING_READ_BIT_EXT},
    {VK_PIPELINE_STAGE_2_TRANSFORM_FEEDBACK_BIT_EXT, VK_ACCESS_2_TRANSFORM_FEEDBACK_WRITE_BIT_EXT |
                                                         VK_ACCESS_2_TRANSFORM_FEEDBACK_COUNTER_READ_BIT_EXT |
                                                         VK_ACCESS_2_TRANSFORM_FEEDBACK_COUNTER_WRITE_BIT_EXT},
};

struct gpu_scope gpu_scope_restrict(struct gpu_scope scope, VkPipelineStageFlags2 stages)
{
    VkAccessFlags2 possible = GPU_SCOPE_ALL.access;

    scope.stages &= stages;
    if (!scope.stages)
        return (struct gpu_scope){0};

    VkPipelineStageFlags2 covered =
        scope.stages | (scope.stages & GPU_STAGE(ALL_COMMANDS) ? stages & ~GPU_STAGE(HOST) : 0);
    for (size_t i = 0; i < COUNT_OF(access_stages); i++) {
        if (covered & access_stages[i].stages)
            possible |= access_stages[i].access;
    }
    return (struct gpu_scope){scope.stages, scope.access & possible};
}

struct gpu_scope gpu_image_scope(const struct gpu_image *image)
{
    struct gpu_scope scope = GPU_SCOPE_TRANSFER;
    uint32_t uses = image->desc.uses;

    if (uses & GPU_USE_SAMPLED)
        scope = gpu_scope_union(scope, GPU_SCOPE(GPU_SHADER_STAGES, GPU_ACCESS(SHADER_SAMPLED_READ)));
    if (uses & GPU_USE_STORAGE)
        scope = gpu_scope_union(scope, GPU_SCOPE(GPU_SHADER_STAGES, GPU_STORAGE_ACCESS));
    /* A multisampled image may be the source of a resolve attachment, which reads as a colour attachment. */
    if (uses & GPU_USE_COLOUR_TARGET || image->desc.samples > 1)
        scope = gpu_scope_union(scope, GPU_SCOPE_COLOUR);
    if (uses & GPU_USE_DEPTH_TARGET)
        scope = gpu_scope_union(scope, GPU_SCOPE_DEPTH);
    return scope;
}

struct gpu_scope gpu_buffer_scope(uint32_t uses)
{
    /* Meta shaders fill and copy buffers of any use. */
    struct gpu_scope scope = gpu_scope_union(GPU_SCOPE_TRANSFER, GPU_SCOPE_COMPUTE_WRITE);

    if (uses & GPU_USE_VERTICES)
        scope = gpu_scope_union(scope, GPU_SCOPE_VERTICES);
    if (uses & GPU_USE_INDICES)
        scope = gpu_scope_union(scope, GPU_SCOPE_INDICES);
    if (uses & (GPU_USE_CONSTANTS | GPU_USE_SHADER_READS | GPU_USE_SHADER_WRITES))
        scope = gpu_scope_union(scope, GPU_SCOPE(GPU_SHADER_STAGES, GPU_SHADER_READS));
    if (uses & GPU_USE_STREAM_OUTPUT)
        scope = gpu_scope_union(scope, GPU_SCOPE_STREAM_OUTPUT);
    if (uses & GPU_USE_ARGUMENTS)
        scope = gpu_scope_union(scope, GPU_SCOPE_ARGUMENTS);
    return scope;
}

struct gpu_access gpu_access_region(const struct gpu_region *region, struct gpu_scope scope)
{
    const struct gpu_image *image = region->image;
    uint32_t x = region->offset.x, y = region->offset.y, z = region->offset.z;

    return (struct gpu_access){
        .scope = scope,
        .image = image,
        .range = {image->aspects, region->subresource % image->desc.mips, 1, region->subresource / image->desc.mips, 1},
        .box = {{x, x + region->extent.width}, {y, y + region->extent.height}, {z, z + region->extent.depth}},
    };
}

struct gpu_access gpu_access_view(const struct gpu_view *view, struct gpu_scope scope)
{
    const struct gpu_view_desc *desc = &view->desc;

    if (!view->image)
        return gpu_access_bytes(gpu_slice_at(desc->buffer->slice, desc->offset), desc->size, scope);

    struct gpu_access access = gpu_access_subresources(view->image, gpu_view_range(view), scope);
    /* The layers of a volume's RTV are slices of one subresource. */
    if (view->image->desc.type == VK_IMAGE_TYPE_3D && desc->use == GPU_USE_COLOUR_TARGET) {
        access.range.baseArrayLayer = 0;
        access.range.layerCount = 1;
        access.box[2].start = desc->first_layer;
        access.box[2].end = desc->first_layer + desc->layer_count;
    }
    return access;
}

bool gpu_ranges_overlap(const VkImageSubresourceRange *a, const VkImageSubresourceRange *b)
{
    return a->aspectMask & b->aspectMask && a->baseMipLevel < b->baseMipLevel + b->levelCount &&
           b->baseMipLevel < a->baseMipLevel + a->levelCount && a->baseArrayLayer < b->baseArrayLayer + b->layerCount &&
           b->baseArrayLayer < a->baseArrayLayer + a->layerCount;
}

bool gpu_texels_overlap(const struct gpu_access *a, const struct gpu_access *b)
{
    bool overlaps = a->image == b->image && gpu_ranges_overlap(&a->range, &b->range);

    for (size_t axis = 0; axis < COUNT_OF(a->box) && overlaps; axis++)
        overlaps = a->box[axis].start < b->box[axis].end && b->box[axis].start < a->box[axis].end;
    return overlaps;
}

bool gpu_texels_contain(const struct gpu_access *outer, const struct gpu_access *inner)
{
    const VkImageSubresourceRange *p = &outer->range, *q = &inner->range;
    bool contains =
        outer->image == inner->image && !(q->aspectMask & ~p->aspectMask) && p->baseMipLevel <= q->baseMipLevel &&
        q->baseMipLevel + q->levelCount <= p->baseMipLevel + p->levelCount && p->baseArrayLayer <= q->baseArrayLayer &&
        q->baseArrayLayer + q->layerCount <= p->baseArrayLayer + p->layerCount;

    for (size_t axis = 0; axis < COUNT_OF(outer->box) && contains; axis++)
        contains = outer->box[axis].start <= inner->box[axis].start && inner->box[axis].end <= outer->box[axis].end;
    return contains;
}
