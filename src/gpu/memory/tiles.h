/* Tiled resources, whose memory is mapped 64 KB at a time from pools. Tiles are numbered as in Direct3D. */
#pragma once

#include "base/containers/vector.h"
#include "gpu/memory/block.h"
#include "gpu/resource/image.h"

enum { GPU_TILE_SIZE = 64 * KIB, GPU_TILES_PER_BLOCK = 16, GPU_MAX_MIPS = 15 };

#define GPU_NO_TILE UINT32_MAX

/* Direct3D's tiled resources tier: 0 for none, 2 with zero reads and residency feedback, 3 with volumes too. */
unsigned gpu_tile_tier(const struct gpu_capabilities *capabilities);

/* The faces read `tile_count`. One thread at a time may resize a pool or map from it. */
struct gpu_tile_pool {
    struct gpu_object object;
    uint32_t tile_count;
    VECTOR(struct gpu_block *) blocks;
};

VkResult gpu_tile_pool_create(struct gpu_device *device, uint32_t tile_count, struct gpu_tile_pool **pool);
/* Tiles beyond the new size stay allocated while they are mapped. On failure the pool is unchanged. */
VkResult gpu_tile_pool_resize(struct gpu_tile_pool *pool, uint32_t tile_count);

/*
 * The tile layout and mappings of a tiled buffer's storage or a tiled image. The faces read the first group of members.
 */
struct gpu_tiling {
    VkExtent3D shape; /* of a tile, in texels; a buffer's texels are bytes */
    uint32_t tile_count, tiles_per_layer;
    uint32_t mips, standard_mips, packed_tiles; /* the packed mips follow the standard ones, and share the last tiles */
    struct gpu_mip_tiles {
        uint32_t first;
        VkExtent3D counts;
    } mip_tiles[GPU_MAX_MIPS];

    struct gpu_object *owner; /* the storage or the image */
    VkBuffer buffer;
    struct gpu_image *image;
    VkDeviceSize packed_offset;

    /* The current mappings. Only the thread that submits remappings uses them. */
    const struct gpu_tile_pool *pool; /* compared, never dereferenced */
    struct gpu_tile {
        struct gpu_block *block; /* retained; NULL if unmapped */
        uint32_t index;
        bool has_changed;
    } tiles[];
};

/*
 * Either a box of tiles in one mip, whose depth counts layers unless the image is a volume, or `count` consecutive
 * tiles.
 */
struct gpu_tile_region {
    VkOffset3D start;
    uint32_t subresource, count;
    VkExtent3D box; /* zero for consecutive tiles */
};

/* The resource-wide number of the region's tile `index`, or GPU_NO_TILE if that lies outside the resource. */
uint32_t gpu_tile_in_region(const struct gpu_tiling *tiling, const struct gpu_tile_region *region, uint32_t index);
/* Finds the texels that a tile of an image covers. False for a tile of the packed mips. */
bool gpu_tile_texels(const struct gpu_tiling *tiling, uint32_t tile, struct gpu_region *region);

/*
 * Maps tiles of `to`. Each source is a tile of `from` if that is set, otherwise of `pool` or `block`; GPU_NO_TILE
 * unmaps.
 */
struct gpu_tile_mappings {
    struct gpu_tiling *to, *from;
    const struct gpu_tile_pool *pool; /* a resource is mapped from one pool at a time, but from any number of blocks */
    struct gpu_block *block;
    const struct gpu_tile_pair {
        uint32_t tile, source;
    } *pairs;
    uint32_t count;
};

/* For gpu/ itself. */

VkResult gpu_tile_buffer(struct gpu_storage *storage, VkBufferUsageFlags usage);
VkResult gpu_tile_image(struct gpu_image *image, VkImageCreateInfo *info);
void gpu_tiling_destroy(struct gpu_tiling *tiling); /* also destroys its VkBuffer or VkImage */
