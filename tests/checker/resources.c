/* Memory, buffers, images and views, and the regions that they stand for. */
#include "checker/checker.h"

#include "layer/loader.h"

#define COMPRESSED_USAGE \
    (VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT | VK_IMAGE_USAGE_STORAGE_BIT)

struct memory_handle {
    struct key key;
    struct memory *memory;
};

struct buffer {
    struct key key;
    struct memory *memory;
    uint64_t offset, size;
    VkDeviceAddress address;
};

struct image_handle {
    struct key key;
    struct image *image;
};

struct view {
    struct key key;
    struct region region;
};

struct swapchain {
    struct key key;
    VkImageCreateInfo info;
};

static PFN_vkGetImageMemoryRequirements get_image_requirements;
static VECTOR(struct memory *) memories;
static VECTOR(struct image *) images;
static VECTOR(struct buffer *) addressed_buffers;

void layer_adopt_device(VkDevice device, PFN_vkGetDeviceProcAddr next)
{
    get_image_requirements = (PFN_vkGetImageMemoryRequirements)next(device, "vkGetImageMemoryRequirements");
}

/* Memory */

static struct memory *new_memory(void)
{
    struct memory *memory = NEW(struct memory);

    vector_push(&memories, memory);
    memory->number = memories.count;
    return memory;
}

static struct memory *memory_of(VkDeviceMemory handle)
{
    const struct memory_handle *found = find_object(KEY(DEVICE_MEMORY, handle));

    return found ? found->memory : NULL;
}

HOOK(VkResult, AllocateMemory, VkDevice device, const VkMemoryAllocateInfo *info,
     const VkAllocationCallbacks *allocator, VkDeviceMemory *handle)
{
    const VkImportMemoryHostPointerInfoEXT *imported =
        find_in_chain(info->pNext, VK_STRUCTURE_TYPE_IMPORT_MEMORY_HOST_POINTER_INFO_EXT);
    VkResult result = next_AllocateMemory(device, info, allocator, handle);
    LOCKED;

    if (!result) {
        struct memory_handle *added = add_object(KEY(DEVICE_MEMORY, *handle), sizeof(*added));
        added->memory = new_memory();
        added->memory->mapped = imported ? imported->pHostPointer : NULL;
    }
    return result;
}

HOOK(void, FreeMemory, VkDevice device, VkDeviceMemory handle, const VkAllocationCallbacks *allocator)
{
    LOCKED;
    struct memory *memory = memory_of(handle);

    if (memory) {
        memory->is_freed = true;
        memory->mapped = NULL;
    }
    remove_object(KEY(DEVICE_MEMORY, handle));
    next_FreeMemory(device, handle, allocator);
}

static VkResult note_map(VkResult result, VkDeviceMemory handle, VkDeviceSize offset, void *const *data)
{
    LOCKED;

    if (!result)
        memory_of(handle)->mapped = data ? (char *)*data - offset : NULL;
    return result;
}

HOOK(VkResult, MapMemory, VkDevice device, VkDeviceMemory handle, VkDeviceSize offset, VkDeviceSize size,
     VkMemoryMapFlags flags, void **data)
{
    return note_map(next_MapMemory(device, handle, offset, size, flags, data), handle, offset, data);
}

HOOK(VkResult, MapMemory2KHR, VkDevice device, const VkMemoryMapInfo *info, void **data)
{
    return note_map(next_MapMemory2KHR(device, info, data), info->memory, info->offset, data);
}

HOOK(void, UnmapMemory, VkDevice device, VkDeviceMemory handle)
{
    note_map(VK_SUCCESS, handle, 0, NULL);
    next_UnmapMemory(device, handle);
}

HOOK(VkResult, UnmapMemory2KHR, VkDevice device, const VkMemoryUnmapInfo *info)
{
    note_map(VK_SUCCESS, info->memory, 0, NULL);
    return next_UnmapMemory2KHR(device, info);
}

/* Buffers. A sparse resource counts as having a memory of its own. */

HOOK(VkResult, CreateBuffer, VkDevice device, const VkBufferCreateInfo *info, const VkAllocationCallbacks *allocator,
     VkBuffer *handle)
{
    VkResult result = next_CreateBuffer(device, info, allocator, handle);
    LOCKED;

    if (!result) {
        struct buffer *buffer = add_object(KEY(BUFFER, *handle), sizeof(*buffer));
        buffer->size = info->size;
        buffer->memory = info->flags & VK_BUFFER_CREATE_SPARSE_BINDING_BIT ? new_memory() : NULL;
    }
    return result;
}

HOOK(void, DestroyBuffer, VkDevice device, VkBuffer handle, const VkAllocationCallbacks *allocator)
{
    LOCKED;
    const struct buffer *buffer = find_object(KEY(BUFFER, handle));

    vector_for_each (entry, &addressed_buffers) {
        if (*entry == buffer)
            *entry = addressed_buffers.items[--addressed_buffers.count];
    }
    remove_object(KEY(BUFFER, handle));
    next_DestroyBuffer(device, handle, allocator);
}

static void bind_buffer(VkBuffer handle, VkDeviceMemory memory, VkDeviceSize offset)
{
    LOCKED;
    struct buffer *buffer = find_object(KEY(BUFFER, handle));

    buffer->memory = memory_of(memory);
    buffer->offset = offset;
}

HOOK(VkResult, BindBufferMemory, VkDevice device, VkBuffer handle, VkDeviceMemory memory, VkDeviceSize offset)
{
    bind_buffer(handle, memory, offset);
    return next_BindBufferMemory(device, handle, memory, offset);
}

HOOK(VkResult, BindBufferMemory2, VkDevice device, uint32_t count, const VkBindBufferMemoryInfo *infos)
{
    for (uint32_t i = 0; i < count; i++)
        bind_buffer(infos[i].buffer, infos[i].memory, infos[i].memoryOffset);
    return next_BindBufferMemory2(device, count, infos);
}

HOOK(VkDeviceAddress, GetBufferDeviceAddress, VkDevice device, const VkBufferDeviceAddressInfo *info)
{
    LOCKED;
    struct buffer *buffer = find_object(KEY(BUFFER, info->buffer));

    if (!buffer->address)
        vector_push(&addressed_buffers, buffer);
    return buffer->address = next_GetBufferDeviceAddress(device, info);
}

static struct region part_of_buffer(const struct buffer *buffer, uint64_t offset, uint64_t size)
{
    if (!buffer || offset >= buffer->size || !size)
        return (struct region){0};
    return (struct region){buffer->memory, .begin = buffer->offset + offset,
                           .end = buffer->offset + offset + MIN(size, buffer->size - offset)};
}

struct region buffer_region(VkBuffer buffer, uint64_t offset, uint64_t size)
{
    return part_of_buffer(find_object(KEY(BUFFER, buffer)), offset, size);
}

struct region address_region(VkDeviceAddress address, uint64_t size)
{
    vector_for_each (buffer, &addressed_buffers) {
        if (address - (*buffer)->address < (*buffer)->size)
            return part_of_buffer(*buffer, address - (*buffer)->address, size);
    }
    return (struct region){0};
}

bool read_address(VkDeviceAddress address, void *data, size_t size)
{
    struct region region = address_region(address, size);
    bool is_readable = region.memory && region.memory->mapped && region.end - region.begin == size;

    if (is_readable)
        memcpy(data, region.memory->mapped + region.begin, size);
    return is_readable;
}

/* Images */

static void add_image(VkImage handle, const VkImageCreateInfo *info, bool has_own_memory)
{
    struct image_handle *added = add_object(KEY(IMAGE, handle), sizeof(*added));
    struct image *image = added->image = NEW(struct image);

    vector_push(&images, image);
    *image = (struct image){images.count, 1, *info, has_own_memory ? new_memory() : NULL, .end = 1};
    image->subresources = memory_array(2 * info->mipLevels * info->arrayLayers, sizeof(*image->subresources));
}

static void release_image(struct image *image)
{
    if (--image->handle_count)
        return;
    memory_free(image->subresources);
    image->subresources = NULL;
}

HOOK(VkResult, CreateImage, VkDevice device, const VkImageCreateInfo *info, const VkAllocationCallbacks *allocator,
     VkImage *handle)
{
    VkResult result = next_CreateImage(device, info, allocator, handle);
    LOCKED;

    if (!result)
        add_image(*handle, info, info->flags & VK_IMAGE_CREATE_SPARSE_BINDING_BIT);
    return result;
}

HOOK(void, DestroyImage, VkDevice device, VkImage handle, const VkAllocationCallbacks *allocator)
{
    LOCKED;
    const struct image_handle *found = find_object(KEY(IMAGE, handle));

    if (found)
        release_image(found->image);
    remove_object(KEY(IMAGE, handle));
    next_DestroyImage(device, handle, allocator);
}

static bool is_identical_alias(const struct image *one, const struct image *other)
{
    const VkImageCreateInfo *a = &one->info, *b = &other->info;

    return one != other && other->handle_count && one->memory == other->memory && one->begin == other->begin &&
           a->format == b->format && !memcmp(&a->extent, &b->extent, sizeof(a->extent)) &&
           a->mipLevels == b->mipLevels && a->arrayLayers == b->arrayLayers && a->samples == b->samples;
}

static void bind_image(VkDevice device, VkImage handle, VkDeviceMemory memory, VkDeviceSize offset)
{
    LOCKED;
    struct image_handle *found = find_object(KEY(IMAGE, handle));
    struct image *image = found->image;
    VkMemoryRequirements needs;

    get_image_requirements(device, handle, &needs);
    image->memory = memory_of(memory);
    image->begin = offset;
    image->end = offset + needs.size;
    for (size_t i = 0; image->info.flags & VK_IMAGE_CREATE_ALIAS_BIT && i < images.count; i++) {
        if (is_identical_alias(image, images.items[i])) {
            release_image(image);
            found->image = images.items[i];
            found->image->handle_count++;
            return;
        }
    }
    if (image->info.flags & VK_IMAGE_CREATE_ALIAS_BIT && image->info.usage & COMPRESSED_USAGE)
        vector_push(&image->memory->aliasing_targets, image);
}

HOOK(VkResult, BindImageMemory, VkDevice device, VkImage handle, VkDeviceMemory memory, VkDeviceSize offset)
{
    bind_image(device, handle, memory, offset);
    return next_BindImageMemory(device, handle, memory, offset);
}

HOOK(VkResult, BindImageMemory2, VkDevice device, uint32_t count, const VkBindImageMemoryInfo *infos)
{
    for (uint32_t i = 0; i < count; i++)
        bind_image(device, infos[i].image, infos[i].memory, infos[i].memoryOffset);
    return next_BindImageMemory2(device, count, infos);
}

HOOK(VkResult, CreateSwapchainKHR, VkDevice device, const VkSwapchainCreateInfoKHR *info,
     const VkAllocationCallbacks *allocator, VkSwapchainKHR *handle)
{
    VkResult result = next_CreateSwapchainKHR(device, info, allocator, handle);
    LOCKED;

    if (!result) {
        struct swapchain *swapchain = add_object(KEY(SWAPCHAIN_KHR, *handle), sizeof(*swapchain));
        swapchain->info = (VkImageCreateInfo){.imageType = VK_IMAGE_TYPE_2D,
                                              .format = info->imageFormat,
                                              .extent = {info->imageExtent.width, info->imageExtent.height, 1},
                                              .mipLevels = 1,
                                              .arrayLayers = info->imageArrayLayers};
    }
    return result;
}

HOOK(VkResult, GetSwapchainImagesKHR, VkDevice device, VkSwapchainKHR handle, uint32_t *count, VkImage *handles)
{
    VkResult result = next_GetSwapchainImagesKHR(device, handle, count, handles);
    LOCKED;
    const struct swapchain *swapchain = find_object(KEY(SWAPCHAIN_KHR, handle));

    for (uint32_t i = 0; result >= 0 && handles && i < *count; i++) {
        add_image(handles[i], &swapchain->info, true);
        struct swapchain_image *image = add_object(SWAPCHAIN_IMAGE_KEY(handle, i), sizeof(*image));
        image->handle = handles[i];
    }
    return result;
}

static struct span clipped_span(uint32_t first, uint32_t count, uint32_t limit)
{
    return (struct span){MIN(first, limit), MIN((uint64_t)first + count, limit)};
}

/* An axis that covers its mip is unbounded, so that a region of several mips can be compared with one of a single mip.
 */
static struct span texel_span(uint32_t first, uint32_t count, uint32_t size, uint32_t mip)
{
    return (struct span){first, first + count >= MAX(size >> mip, 1) ? UINT32_MAX : first + count};
}

struct region image_region(VkImage handle, VkImageSubresourceRange range)
{
    const struct image_handle *found = find_object(KEY(IMAGE, handle));

    if (!found)
        return (struct region){0};

    struct image *image = found->image;
    bool has_stencil = range.aspectMask & VK_IMAGE_ASPECT_STENCIL_BIT;
    return (struct region){image->memory,
                           image->begin,
                           image->end,
                           image,
                           {{range.aspectMask == VK_IMAGE_ASPECT_STENCIL_BIT, 1 + has_stencil},
                            clipped_span(range.baseMipLevel, range.levelCount, image->info.mipLevels),
                            clipped_span(range.baseArrayLayer, range.layerCount, image->info.arrayLayers),
                            {0, UINT32_MAX},
                            {0, UINT32_MAX},
                            {0, UINT32_MAX}}};
}

struct region crop_region(struct region region, VkOffset3D offset, VkExtent3D extent)
{
    if (!region.image)
        return region;

    const VkImageCreateInfo *info = &region.image->info;
    uint32_t mip = region.spans[AXIS_MIP].begin;
    region.spans[AXIS_X] = texel_span(offset.x, extent.width, info->extent.width, mip);
    region.spans[AXIS_Y] = texel_span(offset.y, extent.height, info->extent.height, mip);
    if (info->imageType == VK_IMAGE_TYPE_3D && extent.depth)
        region.spans[AXIS_Z] = texel_span(offset.z, extent.depth, info->extent.depth, mip);
    return region;
}

/* Views */

HOOK(VkResult, CreateImageView, VkDevice device, const VkImageViewCreateInfo *info,
     const VkAllocationCallbacks *allocator, VkImageView *handle)
{
    const VkImageViewSlicedCreateInfoEXT *slices =
        find_in_chain(info->pNext, VK_STRUCTURE_TYPE_IMAGE_VIEW_SLICED_CREATE_INFO_EXT);
    VkResult result = next_CreateImageView(device, info, allocator, handle);
    VkImageSubresourceRange range = info->subresourceRange;
    LOCKED;

    if (result)
        return result;

    struct view *view = add_object(KEY(IMAGE_VIEW, *handle), sizeof(*view));
    struct region *region = &view->region;
    *region = image_region(info->image, range);
    if (region->image && region->image->info.imageType == VK_IMAGE_TYPE_3D && info->viewType != VK_IMAGE_VIEW_TYPE_3D) {
        region->spans[AXIS_LAYER] = (struct span){0, 1};
        region->spans[AXIS_Z] = clipped_span(range.baseArrayLayer, range.layerCount, UINT32_MAX);
    }
    if (slices)
        region->spans[AXIS_Z] = clipped_span(slices->sliceOffset, slices->sliceCount, UINT32_MAX);
    return result;
}

HOOK(void, DestroyImageView, VkDevice device, VkImageView handle, const VkAllocationCallbacks *allocator)
{
    LOCKED;

    remove_object(KEY(IMAGE_VIEW, handle));
    next_DestroyImageView(device, handle, allocator);
}

HOOK(VkResult, CreateBufferView, VkDevice device, const VkBufferViewCreateInfo *info,
     const VkAllocationCallbacks *allocator, VkBufferView *handle)
{
    VkResult result = next_CreateBufferView(device, info, allocator, handle);
    LOCKED;

    if (!result) {
        struct view *view = add_object(KEY(BUFFER_VIEW, *handle), sizeof(*view));
        view->region = buffer_region(info->buffer, info->offset, info->range);
    }
    return result;
}

struct region view_region(struct key key)
{
    const struct view *view = find_object(key);

    return view ? view->region : (struct region){0};
}
