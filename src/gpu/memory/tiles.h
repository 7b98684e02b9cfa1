/* Tiled resources, whose memory is mapped 64 KB at a time from pools. Tiles are numbered as in Direct3D. */
#pragma once

#include "base/containers/vector.h"
#include "gpu/memory/block.h"
#include "gpu/resource/image.h"

enum { GPU_TILE_SIZE = 64 * KIB, GPU_TILES_IN_A_BLOCK = 16, GPU_MOST_MIPS = 15 };

#define GPU_NO_TILE UINT32_MAX

/* Direct3D's tier: 0 for none, 2 if unmapped tiles read as zero and shaders can tell, 3 with volumes. */
unsigned gpu_tile_tier(const struct gpu_capabilities *capabilities);

/* The faces read `tile_count`. One thread at a time may resize a pool or map from it. */
struct gpu_tile_pool {
    struct gpu_object object;
    uint32_t tile_count;
    VECTOR(struct gpu_block *) blocks;
};

VkResult gpu_tile_pool_create(struct gpu_device *device, uint32_t tile_count, struct gpu_tile_pool **pool);
/* Tiles that are cut off live on for as long as they are mapped. Failure changes nothing. */
VkResult gpu_tile_pool_resize(struct gpu_tile_pool *pool, uint32_t tile_count);

/* A tiled buffer's `storage` has one, and a tiled image. The faces read the first group of members. */
struct gpu_tiling {
    VkExtent3D shape; /* of a tile, in texels; a buffer's texels are bytes */
    uint32_t tile_count, tiles_in_a_layer;
    uint32_t mips, standard_mips, packed_tiles; /* the mips after the standard ones share the last tiles */
    struct gpu_mip_tiles {
        uint32_t first;
        VkExtent3D counts;
    } mip_tiles[GPU_MOST_MIPS];

    struct gpu_object *owner; /* the storage or the image */
    VkBuffer buffer;
    struct gpu_image *image;
    VkDeviceSize packed_offset;

    /* Of the stream that maps its tiles. */
    const struct gpu_tile_pool *pool; /* only compared */
    struct gpu_tile {
        struct gpu_block *block; /* retained; NULL if unmapped */
        uint32_t index;
        bool has_changed;
    } tiles[];
};

/* A box of tiles in one mip, whose depth is layers unless it is a volume; or `count` tiles in their order. */
struct gpu_tile_region {
    VkOffset3D start;
    uint32_t subresource, count;
    VkExtent3D box; /* zero if it is none */
};

/* The number of a region's tile, or GPU_NO_TILE if it lies outside the resource. */
uint32_t gpu_tile_in_region(const struct gpu_tiling *tiling, const struct gpu_tile_region *region, uint32_t index);
/* The texels of a tile of an image. False for a tile of the packed mips. */
bool gpu_tile_texels(const struct gpu_tiling *tiling, uint32_t tile, struct gpu_region *region);

/* The sources are tiles of `from`, or else of the pool or the block, or GPU_NO_TILE. */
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
void gpu_tiling_destroy(struct gpu_tiling *tiling); /* and its buffer or image handle */
