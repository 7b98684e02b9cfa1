/* Copies, blits, resolves, fills and clears. */
#include "checker/commands.h"

#define READ(stage) READ_AT(STAGE(stage), ACCESS(TRANSFER_READ))
#define WRITE(stage) WRITE_AT(STAGE(stage), ACCESS(TRANSFER_WRITE))

struct block {
    uint32_t side, size; /* in texels and in bytes */
};

/* For formats that are not listed, one byte a texel errs towards no report. */
static struct block block_of(const struct region *region)
{
    /* Each row holds for the formats after the row before it. */
    static const struct {
        VkFormat last;
        struct block block;
    } runs[] = {
        {VK_FORMAT_R4G4_UNORM_PACK8, {1, 1}},
        {VK_FORMAT_A1R5G5B5_UNORM_PACK16, {1, 2}},
        {VK_FORMAT_R8_SRGB, {1, 1}},
        {VK_FORMAT_R8G8_SRGB, {1, 2}},
        {VK_FORMAT_B8G8R8_SRGB, {1, 3}},
        {VK_FORMAT_A2B10G10R10_SINT_PACK32, {1, 4}},
        {VK_FORMAT_R16_SFLOAT, {1, 2}},
        {VK_FORMAT_R16G16_SFLOAT, {1, 4}},
        {VK_FORMAT_R16G16B16_SFLOAT, {1, 6}},
        {VK_FORMAT_R16G16B16A16_SFLOAT, {1, 8}},
        {VK_FORMAT_R32_SFLOAT, {1, 4}},
        {VK_FORMAT_R32G32_SFLOAT, {1, 8}},
        {VK_FORMAT_R32G32B32_SFLOAT, {1, 12}},
        {VK_FORMAT_R32G32B32A32_SFLOAT, {1, 16}},
        {VK_FORMAT_R64G64B64A64_SFLOAT, {1, 8}},
        {VK_FORMAT_E5B9G9R9_UFLOAT_PACK32, {1, 4}},
        {VK_FORMAT_D16_UNORM, {1, 2}},
        {VK_FORMAT_D32_SFLOAT, {1, 4}},
        {VK_FORMAT_D16_UNORM_S8_UINT, {1, 2}},
        {VK_FORMAT_D32_SFLOAT_S8_UINT, {1, 4}},
        {VK_FORMAT_BC1_RGBA_SRGB_BLOCK, {4, 8}},
        {VK_FORMAT_BC3_SRGB_BLOCK, {4, 16}},
        {VK_FORMAT_BC4_SNORM_BLOCK, {4, 8}},
        {VK_FORMAT_BC7_SRGB_BLOCK, {4, 16}},
    };

    for (size_t i = 0; region->image && !region->spans[AXIS_PLANE].begin && i < COUNT_OF(runs); i++) {
        if (region->image->info.format <= runs[i].last)
            return runs[i].block;
    }
    return (struct block){1, 1};
}

static struct region box_region(VkImage image, VkImageSubresourceLayers layers, VkOffset3D offset, VkExtent3D extent)
{
    VkImageSubresourceRange range = {layers.aspectMask, layers.mipLevel, 1, layers.baseArrayLayer, layers.layerCount};

    return crop_region(image_region(image, range), offset, extent);
}

HOOK(void, CmdCopyBuffer, VkCommandBuffer handle, VkBuffer from, VkBuffer to, uint32_t count,
     const VkBufferCopy *copies)
{
    BEGIN_COMMAND(handle);

    for (uint32_t i = 0; i < count; i++) {
        add_buffer_access(commands, buffer_region(from, copies[i].srcOffset, copies[i].size), READ(COPY));
        add_buffer_access(commands, buffer_region(to, copies[i].dstOffset, copies[i].size), WRITE(COPY));
    }
    next_CmdCopyBuffer(handle, from, to, count, copies);
}

/* The bytes from the first texel to the last, with the gaps between rows. */
static uint64_t bytes_spanned(const VkBufferImageCopy *copy, struct block block)
{
    VkExtent3D extent = copy->imageExtent;
    uint64_t row = divide_up(MAX(copy->bufferRowLength, extent.width), block.side);
    uint64_t slice = row * divide_up(MAX(copy->bufferImageHeight, extent.height), block.side);

    return block.size * (slice * (extent.depth * copy->imageSubresource.layerCount - 1) +
                         row * (divide_up(extent.height, block.side) - 1) + divide_up(extent.width, block.side));
}

static void copy_texels(struct commands *commands, VkBuffer buffer, VkImage image, VkImageLayout layout,
                        const VkBufferImageCopy *copy, bool is_upload)
{
    struct region texels = box_region(image, copy->imageSubresource, copy->imageOffset, copy->imageExtent);

    add_buffer_access(commands, buffer_region(buffer, copy->bufferOffset, bytes_spanned(copy, block_of(&texels))),
                      is_upload ? READ(COPY) : WRITE(COPY));
    add_access(commands, texels, is_upload ? WRITE(COPY) : READ(COPY), layout, 0);
}

HOOK(void, CmdCopyBufferToImage, VkCommandBuffer handle, VkBuffer from, VkImage to, VkImageLayout layout,
     uint32_t count, const VkBufferImageCopy *copies)
{
    BEGIN_COMMAND(handle);

    for (uint32_t i = 0; i < count; i++)
        copy_texels(commands, from, to, layout, &copies[i], true);
    next_CmdCopyBufferToImage(handle, from, to, layout, count, copies);
}

HOOK(void, CmdCopyImageToBuffer, VkCommandBuffer handle, VkImage from, VkImageLayout layout, VkBuffer to,
     uint32_t count, const VkBufferImageCopy *copies)
{
    BEGIN_COMMAND(handle);

    for (uint32_t i = 0; i < count; i++)
        copy_texels(commands, to, from, layout, &copies[i], false);
    next_CmdCopyImageToBuffer(handle, from, layout, to, count, copies);
}

HOOK(void, CmdCopyImage, VkCommandBuffer handle, VkImage from, VkImageLayout from_layout, VkImage to,
     VkImageLayout to_layout, uint32_t count, const VkImageCopy *copies)
{
    BEGIN_COMMAND(handle);

    for (const VkImageCopy *copy = copies; copy < copies + count; copy++) {
        struct region source = box_region(from, copy->srcSubresource, copy->srcOffset, copy->extent);
        struct region destination = box_region(to, copy->dstSubresource, copy->dstOffset, copy->extent);
        uint32_t from_side = block_of(&source).side, to_side = block_of(&destination).side;
        VkExtent3D scaled = {divide_up(copy->extent.width, from_side) * to_side,
                             divide_up(copy->extent.height, from_side) * to_side, copy->extent.depth};

        add_access(commands, source, READ(COPY), from_layout, 0);
        add_access(commands, crop_region(destination, copy->dstOffset, scaled), WRITE(COPY), to_layout, 0);
    }
    next_CmdCopyImage(handle, from, from_layout, to, to_layout, count, copies);
}

static struct region region_between(VkImage image, VkImageSubresourceLayers layers, const VkOffset3D corners[2])
{
    VkOffset3D a = corners[0], b = corners[1], low = {MIN(a.x, b.x), MIN(a.y, b.y), MIN(a.z, b.z)};

    return box_region(image, layers, low,
                      (VkExtent3D){MAX(a.x, b.x) - low.x, MAX(a.y, b.y) - low.y, MAX(a.z, b.z) - low.z});
}

HOOK(void, CmdBlitImage, VkCommandBuffer handle, VkImage from, VkImageLayout from_layout, VkImage to,
     VkImageLayout to_layout, uint32_t count, const VkImageBlit *blits, VkFilter filter)
{
    BEGIN_COMMAND(handle);

    for (const VkImageBlit *blit = blits; blit < blits + count; blit++) {
        add_access(commands, region_between(from, blit->srcSubresource, blit->srcOffsets), READ(BLIT), from_layout, 0);
        add_access(commands, region_between(to, blit->dstSubresource, blit->dstOffsets), WRITE(BLIT), to_layout, 0);
    }
    next_CmdBlitImage(handle, from, from_layout, to, to_layout, count, blits, filter);
}

HOOK(void, CmdResolveImage, VkCommandBuffer handle, VkImage from, VkImageLayout from_layout, VkImage to,
     VkImageLayout to_layout, uint32_t count, const VkImageResolve *parts)
{
    BEGIN_COMMAND(handle);

    for (const VkImageResolve *part = parts; part < parts + count; part++) {
        add_access(commands, box_region(from, part->srcSubresource, part->srcOffset, part->extent), READ(RESOLVE),
                   from_layout, 0);
        add_access(commands, box_region(to, part->dstSubresource, part->dstOffset, part->extent), WRITE(RESOLVE),
                   to_layout, 0);
    }
    next_CmdResolveImage(handle, from, from_layout, to, to_layout, count, parts);
}

HOOK(void, CmdFillBuffer, VkCommandBuffer handle, VkBuffer buffer, VkDeviceSize offset, VkDeviceSize size,
     uint32_t value)
{
    BEGIN_COMMAND(handle);

    add_buffer_access(commands, buffer_region(buffer, offset, size), WRITE(CLEAR));
    next_CmdFillBuffer(handle, buffer, offset, size, value);
}

HOOK(void, CmdUpdateBuffer, VkCommandBuffer handle, VkBuffer buffer, VkDeviceSize offset, VkDeviceSize size,
     const void *data)
{
    BEGIN_COMMAND(handle);

    add_buffer_access(commands, buffer_region(buffer, offset, size), WRITE(CLEAR));
    next_CmdUpdateBuffer(handle, buffer, offset, size, data);
}

HOOK(void, CmdClearColorImage, VkCommandBuffer handle, VkImage image, VkImageLayout layout,
     const VkClearColorValue *value, uint32_t count, const VkImageSubresourceRange *ranges)
{
    BEGIN_COMMAND(handle);

    for (uint32_t i = 0; i < count; i++)
        add_access(commands, image_region(image, ranges[i]), WRITE(CLEAR), layout, 0);
    next_CmdClearColorImage(handle, image, layout, value, count, ranges);
}

HOOK(void, CmdClearDepthStencilImage, VkCommandBuffer handle, VkImage image, VkImageLayout layout,
     const VkClearDepthStencilValue *value, uint32_t count, const VkImageSubresourceRange *ranges)
{
    BEGIN_COMMAND(handle);

    for (uint32_t i = 0; i < count; i++)
        add_access(commands, image_region(image, ranges[i]), WRITE(CLEAR), layout, 0);
    next_CmdClearDepthStencilImage(handle, image, layout, value, count, ranges);
}

/* Only the first value of each query is sure to be written. */
HOOK(void, CmdCopyQueryPoolResults, VkCommandBuffer handle, VkQueryPool pool, uint32_t first, uint32_t count,
     VkBuffer buffer, VkDeviceSize offset, VkDeviceSize stride, VkQueryResultFlags flags)
{
    BEGIN_COMMAND(handle);
    uint64_t size = flags & VK_QUERY_RESULT_64_BIT ? 8 : 4;

    if (stride == size)
        add_buffer_access(commands, buffer_region(buffer, offset, count * size), WRITE(COPY));
    for (uint32_t i = 0; stride != size && i < count; i++)
        add_buffer_access(commands, buffer_region(buffer, offset + i * stride, size), WRITE(COPY));
    next_CmdCopyQueryPoolResults(handle, pool, first, count, buffer, offset, stride, flags);
}
