/* What render passes do to their attachments: load, draw, clear, resolve and store. */
#include "checker/commands.h"

#define COLOUR_READ READ_AT(STAGE(COLOR_ATTACHMENT_OUTPUT), ACCESS(COLOR_ATTACHMENT_READ))
#define COLOUR_WRITE WRITE_AT(STAGE(COLOR_ATTACHMENT_OUTPUT), ACCESS(COLOR_ATTACHMENT_WRITE))

/* `depth_stage` applies only to depth and stencil. */
static void use_attachment(struct commands *commands, const struct attachment *attachment,
                           VkPipelineStageFlags2 depth_stage, bool writes)
{
    struct usage colour = writes ? COLOUR_WRITE : COLOUR_READ;
    struct usage depth = writes ? WRITE_AT(depth_stage, ACCESS(DEPTH_STENCIL_ATTACHMENT_WRITE))
                                : READ_AT(depth_stage, ACCESS(DEPTH_STENCIL_ATTACHMENT_READ));

    add_access(commands, attachment->region, attachment->is_colour ? colour : depth, attachment->layout,
               commands->bound.pass_group);
}

static struct region rendered_region(const VkRenderingInfo *pass, VkImageView view, uint32_t plane)
{
    const VkRect2D *area = &pass->renderArea;
    struct region region =
        crop_region(view_region(KEY(IMAGE_VIEW, view)), (VkOffset3D){area->offset.x, area->offset.y, 0},
                    (VkExtent3D){area->extent.width, area->extent.height, 0});
    bool is_volume = region.image && region.image->info.imageType == VK_IMAGE_TYPE_3D;
    struct span *layers = &region.spans[is_volume ? AXIS_Z : AXIS_LAYER];

    region.spans[AXIS_PLANE] = (struct span){plane, plane + 1};
    layers->end = MIN(layers->end, layers->begin + pass->layerCount);
    return region;
}

static void load(struct commands *commands, const VkRenderingInfo *pass, const VkRenderingAttachmentInfo *info,
                 unsigned index)
{
    struct attachment *attachment = &commands->bound.attachments[index];
    uint32_t plane = index == ATTACHMENTS - 1;

    if (!info || !info->imageView)
        return;
    *attachment = (struct attachment){
        .region = rendered_region(pass, info->imageView, plane),
        .resolved = rendered_region(pass, info->resolveMode ? info->resolveImageView : VK_NULL_HANDLE, plane),
        .layout = info->imageLayout,
        .resolved_layout = info->resolveImageLayout,
        .is_colour = index < ATTACHMENTS - 2,
        .is_stored = info->storeOp != VK_ATTACHMENT_STORE_OP_NONE,
    };
    if (info->loadOp != VK_ATTACHMENT_LOAD_OP_NONE)
        use_attachment(commands, attachment, STAGE(EARLY_FRAGMENT_TESTS), info->loadOp != VK_ATTACHMENT_LOAD_OP_LOAD);
}

HOOK(void, CmdBeginRendering, VkCommandBuffer handle, const VkRenderingInfo *info)
{
    BEGIN_COMMAND(handle);

    memset(commands->bound.attachments, 0, sizeof(commands->bound.attachments));
    commands->bound.pass_group = commands->position;
    commands->bound.has_drawn = false;
    for (uint32_t i = 0; i < info->colorAttachmentCount; i++)
        load(commands, info, &info->pColorAttachments[i], i);
    load(commands, info, info->pDepthAttachment, ATTACHMENTS - 2);
    load(commands, info, info->pStencilAttachment, ATTACHMENTS - 1);
    next_CmdBeginRendering(handle, info);
}

/*
 * The first draw stands for all of the pass. An attachment that is stored counts as written; depth and stencil are
 * tested early or late, as the driver chooses.
 */
void add_attachment_accesses(struct commands *commands)
{
    for (unsigned i = 0; !commands->bound.has_drawn && i < ATTACHMENTS; i++) {
        const struct attachment *attachment = &commands->bound.attachments[i];

        use_attachment(commands, attachment, STAGE(EARLY_FRAGMENT_TESTS), attachment->is_stored);
        if (!attachment->is_colour)
            use_attachment(commands, attachment, STAGE(LATE_FRAGMENT_TESTS), attachment->is_stored);
    }
    commands->bound.has_drawn = true;
}

HOOK(void, CmdClearAttachments, VkCommandBuffer handle, uint32_t count, const VkClearAttachment *targets,
     uint32_t rect_count, const VkClearRect *rects)
{
    BEGIN_COMMAND(handle);

    add_attachment_accesses(commands);
    next_CmdClearAttachments(handle, count, targets, rect_count, rects);
}

HOOK(void, CmdEndRendering, VkCommandBuffer handle)
{
    BEGIN_COMMAND(handle);
    uint64_t group = commands->bound.pass_group;

    for (unsigned i = 0; i < ATTACHMENTS; i++) {
        const struct attachment *attachment = &commands->bound.attachments[i];

        /* Depth and stencil, too, are resolved with the stage and the accesses of colour. */
        if (attachment->resolved.memory) {
            add_access(commands, attachment->region, COLOUR_READ, attachment->layout, group);
            add_access(commands, attachment->resolved, COLOUR_WRITE, attachment->resolved_layout, group);
        }
        if (attachment->is_stored)
            use_attachment(commands, attachment, STAGE(LATE_FRAGMENT_TESTS), true);
    }
    next_CmdEndRendering(handle);
}
