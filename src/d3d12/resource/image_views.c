/* Converts the descriptions of texture views to gpu/ views, which their resources cache and own. */
#include "d3d12/resource/descriptors.h"

static struct gpu_view_desc make_range(enum shader_dimension dimension, UINT mip, UINT first_layer, UINT layer_count)
{
    return (struct gpu_view_desc){.dimension = dimension,
                                  .first_mip = mip,
                                  .mip_count = 1,
                                  .first_layer = first_layer,
                                  .layer_count = layer_count};
}

/* The default view. Attachments are always array views in Vulkan. */
static struct gpu_view_desc default_range(const struct gpu_image *image)
{
    static const enum shader_dimension dimensions[] = {SHADER_1D_ARRAY, SHADER_2D_ARRAY, SHADER_3D};

    return make_range(image->desc.samples > 1 ? SHADER_2D_MULTISAMPLED_ARRAY : dimensions[image->desc.type], 0, 0,
                      UINT32_MAX);
}

static struct gpu_view_desc rtv_range(const D3D12_RENDER_TARGET_VIEW_DESC *desc)
{
    switch (desc->ViewDimension) {
    case D3D12_RTV_DIMENSION_TEXTURE1D:
        return make_range(SHADER_1D_ARRAY, desc->Texture1D.MipSlice, 0, 1);
    case D3D12_RTV_DIMENSION_TEXTURE1DARRAY:
        return make_range(SHADER_1D_ARRAY, desc->Texture1DArray.MipSlice, desc->Texture1DArray.FirstArraySlice,
                          desc->Texture1DArray.ArraySize);
    case D3D12_RTV_DIMENSION_TEXTURE2D:
        return make_range(SHADER_2D_ARRAY, desc->Texture2D.MipSlice, 0, 1);
    case D3D12_RTV_DIMENSION_TEXTURE2DARRAY:
        return make_range(SHADER_2D_ARRAY, desc->Texture2DArray.MipSlice, desc->Texture2DArray.FirstArraySlice,
                          desc->Texture2DArray.ArraySize);
    case D3D12_RTV_DIMENSION_TEXTURE2DMS:
        return make_range(SHADER_2D_MULTISAMPLED_ARRAY, 0, 0, 1);
    case D3D12_RTV_DIMENSION_TEXTURE2DMSARRAY:
        return make_range(SHADER_2D_MULTISAMPLED_ARRAY, 0, desc->Texture2DMSArray.FirstArraySlice,
                          desc->Texture2DMSArray.ArraySize);
    case D3D12_RTV_DIMENSION_TEXTURE3D:
        return make_range(SHADER_3D, desc->Texture3D.MipSlice, desc->Texture3D.FirstWSlice, desc->Texture3D.WSize);
    default:
        return make_range(SHADER_DIMENSION_NONE, 0, 0, 0);
    }
}

/* A DSV description is an RTV description with other dimension values and no 3D textures. */
static struct gpu_view_desc dsv_range(const D3D12_DEPTH_STENCIL_VIEW_DESC *desc)
{
    D3D12_RENDER_TARGET_VIEW_DESC colour = {
        .ViewDimension = desc->ViewDimension - D3D12_DSV_DIMENSION_TEXTURE1D + D3D12_RTV_DIMENSION_TEXTURE1D,
        .Texture1DArray = {desc->Texture1DArray.MipSlice, desc->Texture1DArray.FirstArraySlice,
                           desc->Texture1DArray.ArraySize},
    };

    return rtv_range(&colour);
}

static struct gpu_view_desc with_mips(struct gpu_view_desc view, UINT count, float min_lod)
{
    view.mip_count = count;
    view.min_lod = min_lod;
    return view;
}

static struct gpu_view_desc srv_range(const D3D12_SHADER_RESOURCE_VIEW_DESC *desc)
{
    const D3D12_TEX1D_SRV *common = &desc->Texture1D; /* every member with mips starts with these fields */
    const D3D12_TEX1D_ARRAY_SRV *array = &desc->Texture1DArray;
    UINT first = common->MostDetailedMip, count = common->MipLevels;

    switch (desc->ViewDimension) {
    case D3D12_SRV_DIMENSION_TEXTURE1D:
        return with_mips(make_range(SHADER_1D, first, 0, 1), count, common->ResourceMinLODClamp);
    case D3D12_SRV_DIMENSION_TEXTURE1DARRAY:
        return with_mips(make_range(SHADER_1D_ARRAY, first, array->FirstArraySlice, array->ArraySize), count,
                         array->ResourceMinLODClamp);
    case D3D12_SRV_DIMENSION_TEXTURE2D:
        return with_mips(make_range(SHADER_2D, first, 0, 1), count, desc->Texture2D.ResourceMinLODClamp);
    case D3D12_SRV_DIMENSION_TEXTURE2DARRAY:
        return with_mips(make_range(SHADER_2D_ARRAY, first, array->FirstArraySlice, array->ArraySize), count,
                         desc->Texture2DArray.ResourceMinLODClamp);
    case D3D12_SRV_DIMENSION_TEXTURE2DMS:
        return make_range(SHADER_2D_MULTISAMPLED, 0, 0, 1);
    case D3D12_SRV_DIMENSION_TEXTURE2DMSARRAY:
        return make_range(SHADER_2D_MULTISAMPLED_ARRAY, 0, desc->Texture2DMSArray.FirstArraySlice,
                          desc->Texture2DMSArray.ArraySize);
    case D3D12_SRV_DIMENSION_TEXTURE3D:
        return with_mips(make_range(SHADER_3D, first, 0, UINT32_MAX), count, common->ResourceMinLODClamp);
    case D3D12_SRV_DIMENSION_TEXTURECUBE:
        return with_mips(make_range(SHADER_CUBE, first, 0, 6), count, common->ResourceMinLODClamp);
    case D3D12_SRV_DIMENSION_TEXTURECUBEARRAY:
        return with_mips(
            make_range(SHADER_CUBE_ARRAY, first, array->FirstArraySlice, MIN(array->ArraySize, UINT16_MAX) * 6), count,
            array->ResourceMinLODClamp);
    default:
        return make_range(SHADER_DIMENSION_NONE, 0, 0, 0);
    }
}

/* In enum shader_dimension, each array dimension directly follows its non-array one. */
static struct gpu_view_desc as_non_array(struct gpu_view_desc view, bool is_single)
{
    view.dimension -= is_single && view.dimension != SHADER_3D;
    return view;
}

static bool can_view_as(const struct d3d12_device *device, const struct gpu_view_desc *view)
{
    const struct gpu_format *format = gpu_format(view->format), *own = view->image->format;
    bool has_casts = view->image->desc.cast_formats[0] || view->image->desc.cast_formats[1];
    uint32_t required = view->use == GPU_USE_SAMPLED ? GPU_SUPPORTS_LOAD : GPU_SUPPORTS_STORAGE;

    if (view->use & (GPU_USE_COLOUR_TARGET | GPU_USE_DEPTH_TARGET))
        required = view->use == GPU_USE_DEPTH_TARGET ? GPU_SUPPORTS_DEPTH_TARGET : GPU_SUPPORTS_COLOUR_TARGET;
    if (!(view->image->desc.uses & view->use) || !(gpu_format_support(device->capabilities, view->format) & required) ||
        format->planes[0])
        return false;
    if (view->image->aspects == VK_IMAGE_ASPECT_COLOR_BIT && !own->planes[0])
        return gpu_image_allows_view(view->image, view->format) &&
               (format->family == own->family || view->use == GPU_USE_STORAGE || has_casts);
    if (!view->image->desc.castable && own->number != GPU_TYPELESS && !own->planes[0]) /* shared by Direct3D 11 */
        return format == own;
    if (has_casts)
        return (format == own || gpu_casts_to(&view->image->desc, view->format)) &&
               (view->image->aspects == VK_IMAGE_ASPECT_COLOR_BIT || format->family == own->family);
    if (view->use == GPU_USE_STORAGE && format->family == DXGI_FORMAT_R32_TYPELESS && own->block_size == 4)
        return true;
    return format->family == own->family || format->family == own->planes[0] || format->family == own->planes[1];
}

/* Validates the view against its image, and clamps mip and layer counts that run past the end. */
static bool clamp_to_image(const struct d3d12_device *device, struct gpu_view_desc *view)
{
    const struct gpu_image_desc *image = &view->image->desc;
    VkImageType type = view->dimension <= SHADER_1D_ARRAY ? VK_IMAGE_TYPE_1D : VK_IMAGE_TYPE_2D;
    bool is_cube = view->dimension >= SHADER_CUBE;

    if (view->dimension == SHADER_3D)
        type = VK_IMAGE_TYPE_3D;
    if (!can_view_as(device, view) || type != image->type || view->first_mip >= image->mips ||
        (is_cube && !image->cube))
        return false;

    uint32_t layers = type == VK_IMAGE_TYPE_3D ? gpu_mip_extent(image, view->first_mip).depth : image->layers;
    view->mip_count = MIN(view->mip_count, image->mips - view->first_mip);
    if (gpu_format(view->format)->block_height < view->image->format->block_height) /* an uncompressed view */
        view->mip_count = MIN(view->mip_count, 1);
    view->layer_count = MIN(view->layer_count, layers - MIN(view->first_layer, layers));
    view->layer_count -= is_cube ? view->layer_count % 6 : 0;
    return view->layer_count && view->mip_count;
}

static struct gpu_view *find_view(struct d3d12_device *device, struct d3d12_resource *resource,
                                  struct gpu_view_desc view, enum gpu_image_use use, DXGI_FORMAT format)
{
    view.image = resource->image;
    view.use = use;
    view.no_heap_slot = true;
    view.format = format ? format : resource->desc.Format;
    if (view.image && clamp_to_image(device, &view))
        return d3d12_resource_view(resource, &view);
    reject(device, VIEW_INVALID);
    return NULL;
}

void STDMETHODCALLTYPE d3d12_CreateRenderTargetView(struct d3d12_device *device, struct d3d12_resource *resource,
                                                    const D3D12_RENDER_TARGET_VIEW_DESC *desc,
                                                    D3D12_CPU_DESCRIPTOR_HANDLE to)
{
    struct gpu_view_desc view = {0};

    if (resource && resource->image)
        view = desc ? rtv_range(desc) : default_range(resource->image);
    struct view_metadata metadata = {
        .view = resource ? find_view(device, resource, view, GPU_USE_COLOUR_TARGET, desc ? desc->Format : 0) : NULL};
    d3d12_write_descriptor(device, to, D3D12_DESCRIPTOR_HEAP_TYPE_RTV, NULL, NULL, &metadata);
}

void STDMETHODCALLTYPE d3d12_CreateDepthStencilView(struct d3d12_device *device, struct d3d12_resource *resource,
                                                    const D3D12_DEPTH_STENCIL_VIEW_DESC *desc,
                                                    D3D12_CPU_DESCRIPTOR_HANDLE to)
{
    struct gpu_view_desc view = {0};

    if (resource && resource->image)
        view = desc ? dsv_range(desc) : default_range(resource->image);
    if (desc && desc->Flags & D3D12_DSV_FLAG_READ_ONLY_DEPTH)
        view.read_only |= VK_IMAGE_ASPECT_DEPTH_BIT;
    if (desc && desc->Flags & D3D12_DSV_FLAG_READ_ONLY_STENCIL)
        view.read_only |= VK_IMAGE_ASPECT_STENCIL_BIT;
    struct view_metadata metadata = {
        .view = resource ? find_view(device, resource, view, GPU_USE_DEPTH_TARGET, desc ? desc->Format : 0) : NULL};
    d3d12_write_descriptor(device, to, D3D12_DESCRIPTOR_HEAP_TYPE_DSV, NULL, NULL, &metadata);
}

static VkComponentSwizzle swizzle_of(UINT mapping, unsigned channel)
{
    UINT source = D3D12_DECODE_SHADER_4_COMPONENT_MAPPING(channel, mapping);

    if (source < D3D12_SHADER_COMPONENT_MAPPING_FORCE_VALUE_0)
        return VK_COMPONENT_SWIZZLE_R + source;
    return source == D3D12_SHADER_COMPONENT_MAPPING_FORCE_VALUE_0 ? VK_COMPONENT_SWIZZLE_ZERO
                                                                  : VK_COMPONENT_SWIZZLE_ONE;
}

struct gpu_view *d3d12_texture_srv(struct d3d12_device *device, struct d3d12_resource *resource,
                                   const D3D12_SHADER_RESOURCE_VIEW_DESC *desc)
{
    UINT mapping = desc ? desc->Shader4ComponentMapping : D3D12_DEFAULT_SHADER_4_COMPONENT_MAPPING;
    const struct gpu_image *image = resource->image;
    struct gpu_view_desc view = {0};

    if (image)
        view = desc ? srv_range(desc)
                    : with_mips(as_non_array(default_range(image), image->desc.layers == 1), UINT32_MAX, 0);
    view.swizzle = (VkComponentMapping){swizzle_of(mapping, 0), swizzle_of(mapping, 1), swizzle_of(mapping, 2),
                                        swizzle_of(mapping, 3)};
    return find_view(device, resource, view, GPU_USE_SAMPLED, desc ? desc->Format : 0);
}

/* A texture UAV's description has the same layout and dimension values as an RTV's. */
struct gpu_view *d3d12_texture_uav(struct d3d12_device *device, struct d3d12_resource *resource,
                                   const D3D12_UNORDERED_ACCESS_VIEW_DESC *desc)
{
    const struct gpu_image *image = resource->image;
    struct gpu_view_desc view = {0};

    if (image && desc)
        view = as_non_array(rtv_range((const D3D12_RENDER_TARGET_VIEW_DESC *)desc),
                            desc->ViewDimension == D3D12_UAV_DIMENSION_TEXTURE1D ||
                                desc->ViewDimension == D3D12_UAV_DIMENSION_TEXTURE2D);
    else if (image)
        view = as_non_array(default_range(image), image->desc.layers == 1);
    return find_view(device, resource, view, GPU_USE_STORAGE, desc ? desc->Format : 0);
}
