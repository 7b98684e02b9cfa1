/* Tile pools, and the sparse buffers and images of tiled resources. encode/remapping.c binds tiles to them. */
#include "gpu/memory/tiles.h"

#include "gpu/core.h"
#include "gpu/encode/initialiser.h"

unsigned gpu_tile_tier(const struct gpu_capabilities *capabilities)
{
    const VkPhysicalDeviceFeatures *features = &capabilities->features;
    const VkPhysicalDeviceSparseProperties *sparse = &capabilities->properties.sparseProperties;

    if (!features->sparseBinding || !features->sparseResidencyBuffer || !features->sparseResidencyImage2D ||
        !features->sparseResidencyAliased || !sparse->residencyStandard2DBlockShape)
        return 0;
    if (!features->shaderResourceResidency || !features->shaderResourceMinLod || !sparse->residencyNonResidentStrict ||
        sparse->residencyAlignedMipSize || !capabilities->features12.samplerFilterMinmax)
        return 1;
    return features->sparseResidencyImage3D && sparse->residencyStandard3DBlockShape ? 3 : 2;
}

static const VkBufferCreateFlags SPARSE_BUFFER =
    VK_BUFFER_CREATE_SPARSE_BINDING_BIT | VK_BUFFER_CREATE_SPARSE_RESIDENCY_BIT | VK_BUFFER_CREATE_SPARSE_ALIASED_BIT;
static const VkImageCreateFlags SPARSE_IMAGE =
    VK_IMAGE_CREATE_SPARSE_BINDING_BIT | VK_IMAGE_CREATE_SPARSE_RESIDENCY_BIT | VK_IMAGE_CREATE_SPARSE_ALIASED_BIT;

static void trim_pool(struct gpu_tile_pool *pool)
{
    while (pool->blocks.count > divide_up(pool->tile_count, GPU_TILES_PER_BLOCK))
        gpu_release(pool->blocks.items[--pool->blocks.count]);
}

/* The caller has reserved room in `pool->blocks`. */
static bool add_zeroed_block(struct gpu_tile_pool *pool, uint32_t memory_types)
{
    struct gpu_device *device = pool->object.device;
    struct gpu_block *block;

    if (gpu_block_create_of_types(device, GPU_MEMORY_DEVICE, (uint64_t)GPU_TILES_PER_BLOCK * GPU_TILE_SIZE,
                                  memory_types, &block) ||
        !vector_push(&pool->blocks, block))
        return false;

    struct gpu_storage *whole = gpu_storage_for_block(block);
    bool is_zeroed = whole && !gpu_initialise_storage(device, whole, NULL, 0);
    gpu_release(whole);
    return is_zeroed;
}

VkResult gpu_tile_pool_resize(struct gpu_tile_pool *pool, uint32_t tile_count)
{
    struct gpu_device *device = pool->object.device;
    uint32_t wanted = divide_up(tile_count, GPU_TILES_PER_BLOCK);
    /* A pool's memory must suit sparse buffers, sparse images, and the ordinary buffer that zeroes it. */
    uint32_t types = gpu_buffer_memory_types(device, SPARSE_BUFFER) & gpu_buffer_memory_types(device, 0) &
                     gpu_target_memory_types(device, SPARSE_IMAGE, false);
    bool fits = vector_reserve(&pool->blocks, wanted);

    while (fits && pool->blocks.count < wanted)
        fits = add_zeroed_block(pool, types);
    if (fits)
        pool->tile_count = tile_count;
    trim_pool(pool);
    return fits ? VK_SUCCESS : VK_ERROR_OUT_OF_DEVICE_MEMORY;
}

static void destroy_pool(struct gpu_object *object)
{
    struct gpu_tile_pool *pool = (struct gpu_tile_pool *)object;

    pool->tile_count = 0;
    trim_pool(pool);
    vector_free(&pool->blocks);
    memory_free(pool);
}

VkResult gpu_tile_pool_create(struct gpu_device *device, uint32_t tile_count, struct gpu_tile_pool **created)
{
    struct gpu_tile_pool *pool = NEW(struct gpu_tile_pool);

    *created = NULL;
    if (!pool)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    gpu_object_init(&pool->object, device, destroy_pool);

    VkResult result = gpu_tile_pool_resize(pool, tile_count);
    if (result)
        gpu_release(pool);
    else
        *created = pool;
    return result;
}

static struct gpu_tiling *add_tiles(const struct gpu_tiling *head)
{
    struct gpu_tiling *tiling = memory_zeroed(sizeof(*tiling) + (size_t)head->tile_count * sizeof(*tiling->tiles));

    if (tiling)
        *tiling = *head;
    return tiling;
}

VkResult gpu_tile_buffer(struct gpu_storage *storage, VkBufferUsageFlags usage)
{
    struct gpu_device *device = storage->object.device;
    uint32_t count = storage->size / GPU_TILE_SIZE;
    VkBufferCreateInfo info = {VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO, .flags = SPARSE_BUFFER, .size = storage->size,
                               .usage = usage | VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT};
    struct gpu_tiling *tiling = add_tiles(&(struct gpu_tiling){
        .shape = {GPU_TILE_SIZE, 1, 1},
        .tile_count = count,
        .tiles_per_layer = count,
        .mips = 1,
        .standard_mips = 1,
        .mip_tiles = {{0, {count, 1, 1}}},
        .owner = &storage->object,
    });

    gpu_set_buffer_families(device, &info);
    if (!tiling || device->vk.vkCreateBuffer(device->handle, &info, NULL, &tiling->buffer)) {
        memory_free(tiling);
        return VK_ERROR_OUT_OF_DEVICE_MEMORY;
    }
    storage->tiling = tiling;
    storage->slice.buffer = tiling->buffer;
    storage->slice.address = device->vk.vkGetBufferDeviceAddress(
        device->handle,
        &(VkBufferDeviceAddressInfo){VK_STRUCTURE_TYPE_BUFFER_DEVICE_ADDRESS_INFO, .buffer = tiling->buffer});
    return VK_SUCCESS;
}

/* False if the driver's sparse layout is not one that Direct3D can describe. */
static bool describe_image(struct gpu_image *image, struct gpu_tiling *tiling)
{
    struct gpu_device *device = image->object.device;
    VkSparseImageMemoryRequirements aspects[2];
    uint32_t count = COUNT_OF(aspects);

    device->vk.vkGetImageSparseMemoryRequirements(device->handle, image->handle, &count, aspects);
    if (count != 1 || aspects->formatProperties.flags & VK_SPARSE_IMAGE_FORMAT_NONSTANDARD_BLOCK_SIZE_BIT)
        return false;

    VkExtent3D shape = aspects->formatProperties.imageGranularity;
    *tiling = (struct gpu_tiling){.shape = shape, .mips = image->desc.mips, .owner = &image->object, .image = image};
    tiling->standard_mips = MIN(aspects->imageMipTailFirstLod, tiling->mips);
    for (uint32_t mip = 0; mip < tiling->standard_mips; mip++) {
        VkExtent3D extent = gpu_mip_extent(&image->desc, mip);
        VkExtent3D counts = {divide_up(extent.width, shape.width), divide_up(extent.height, shape.height),
                             divide_up(extent.depth, shape.depth)};
        tiling->mip_tiles[mip] = (struct gpu_mip_tiles){tiling->tiles_per_layer, counts};
        tiling->tiles_per_layer += counts.width * counts.height * counts.depth;
    }
    if (tiling->standard_mips < tiling->mips) {
        tiling->packed_tiles = divide_up(aspects->imageMipTailSize, GPU_TILE_SIZE);
        tiling->packed_offset = aspects->imageMipTailOffset;
        tiling->tiles_per_layer += tiling->packed_tiles;
    }
    tiling->tile_count = tiling->tiles_per_layer * image->desc.layers;
    return !tiling->packed_tiles || image->desc.layers == 1;
}

VkResult gpu_tile_image(struct gpu_image *image, VkImageCreateInfo *info)
{
    struct gpu_device *device = image->object.device;
    struct gpu_tiling head;
    uint32_t aspects = 0;

    vkGetPhysicalDeviceSparseImageFormatProperties(device->shared->physical_device, info->format, info->imageType,
                                                   info->samples, info->usage, info->tiling, &aspects, NULL);
    if (!aspects)
        return VK_ERROR_FORMAT_NOT_SUPPORTED;
    info->flags |= SPARSE_IMAGE;

    VkResult result = device->vk.vkCreateImage(device->handle, info, NULL, &image->handle);
    if (result)
        return result;
    if (!describe_image(image, &head))
        result = VK_ERROR_FORMAT_NOT_SUPPORTED;
    else if (!(image->tiling = add_tiles(&head)))
        result = VK_ERROR_OUT_OF_HOST_MEMORY;
    if (result)
        device->vk.vkDestroyImage(device->handle, image->handle, NULL);
    return result;
}

void gpu_tiling_destroy(struct gpu_tiling *tiling)
{
    struct gpu_device *device = tiling->owner->device;

    if (tiling->image)
        device->vk.vkDestroyImage(device->handle, tiling->image->handle, NULL);
    else
        device->vk.vkDestroyBuffer(device->handle, tiling->buffer, NULL);
    for (uint32_t i = 0; i < tiling->tile_count; i++)
        gpu_release(tiling->tiles[i].block);
    memory_free(tiling);
}

static uint64_t tile_at(const struct gpu_tiling *tiling, uint64_t layer, uint32_t mip, uint64_t x, uint64_t y,
                        uint64_t z)
{
    uint64_t layer_start = layer * tiling->tiles_per_layer;

    if (mip >= tiling->standard_mips) {
        bool is_inside = x < tiling->packed_tiles && !y && !z;
        return is_inside ? layer_start + tiling->tiles_per_layer - tiling->packed_tiles + x : GPU_NO_TILE;
    }

    VkExtent3D counts = tiling->mip_tiles[mip].counts;
    if (x >= counts.width || y >= counts.height || z >= counts.depth)
        return GPU_NO_TILE;
    return layer_start + tiling->mip_tiles[mip].first + (z * counts.height + y) * counts.width + x;
}

uint32_t gpu_tile_in_region(const struct gpu_tiling *tiling, const struct gpu_tile_region *region, uint32_t index)
{
    uint64_t layer = region->subresource / tiling->mips, x = (uint32_t)region->start.x, y = (uint32_t)region->start.y,
             z = (uint32_t)region->start.z;
    VkExtent3D box = region->box;

    if (box.width) {
        x += index % box.width;
        y += index / box.width % box.height;
        *(tiling->shape.depth > 1 ? &z : &layer) += index / box.width / box.height;
    }

    uint64_t tile = tile_at(tiling, layer, region->subresource % tiling->mips, x, y, z) + (box.width ? 0 : index);
    return tile < tiling->tile_count ? tile : GPU_NO_TILE;
}

bool gpu_tile_texels(const struct gpu_tiling *tiling, uint32_t tile, struct gpu_region *region)
{
    uint32_t layer = tile / tiling->tiles_per_layer, rest = tile % tiling->tiles_per_layer, mip = 0;

    if (rest >= tiling->tiles_per_layer - tiling->packed_tiles)
        return false;
    while (mip + 1 < tiling->standard_mips && rest >= tiling->mip_tiles[mip + 1].first)
        mip++;
    rest -= tiling->mip_tiles[mip].first;

    VkExtent3D counts = tiling->mip_tiles[mip].counts, shape = tiling->shape;
    uint32_t x = rest % counts.width * shape.width, y = rest / counts.width % counts.height * shape.height,
             z = rest / counts.width / counts.height * shape.depth;
    *region = gpu_whole_subresource(tiling->image, layer * tiling->mips + mip);
    region->offset = (VkOffset3D){(int32_t)x, (int32_t)y, (int32_t)z};
    region->extent =
        (VkExtent3D){MIN(shape.width, region->extent.width - x), MIN(shape.height, region->extent.height - y),
                     MIN(shape.depth, region->extent.depth - z)};
    return true;
}
