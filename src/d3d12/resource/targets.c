/* Render target and depth-stencil views. */
#include "d3d12/resource/descriptors.h"

static struct gpu_view_desc span(enum shader_dimension dimension, UINT mip, UINT first_layer, UINT layer_count)
{
    return (struct gpu_view_desc){.dimension = dimension,
                                  .first_mip = mip,
                                  .mip_count = 1,
                                  .first_layer = first_layer,
                                  .layer_count = layer_count};
}

/* Targets are all arrays to Vulkan. */
static struct gpu_view_desc whole_first_mip(const struct gpu_image *image)
{
    static const enum shader_dimension dimensions[] = {SHADER_1D_ARRAY, SHADER_2D_ARRAY, SHADER_3D};

    return span(image->desc.samples > 1 ? SHADER_2D_MULTISAMPLED_ARRAY : dimensions[image->desc.type], 0, 0,
                UINT32_MAX);
}

static struct gpu_view_desc colour_span(const D3D12_RENDER_TARGET_VIEW_DESC *desc)
{
    switch (desc->ViewDimension) {
    case D3D12_RTV_DIMENSION_TEXTURE1D:
        return span(SHADER_1D_ARRAY, desc->Texture1D.MipSlice, 0, 1);
    case D3D12_RTV_DIMENSION_TEXTURE1DARRAY:
        return span(SHADER_1D_ARRAY, desc->Texture1DArray.MipSlice, desc->Texture1DArray.FirstArraySlice,
                    desc->Texture1DArray.ArraySize);
    case D3D12_RTV_DIMENSION_TEXTURE2D:
        return span(SHADER_2D_ARRAY, desc->Texture2D.MipSlice, 0, 1);
    case D3D12_RTV_DIMENSION_TEXTURE2DARRAY:
        return span(SHADER_2D_ARRAY, desc->Texture2DArray.MipSlice, desc->Texture2DArray.FirstArraySlice,
                    desc->Texture2DArray.ArraySize);
    case D3D12_RTV_DIMENSION_TEXTURE2DMS:
        return span(SHADER_2D_MULTISAMPLED_ARRAY, 0, 0, 1);
    case D3D12_RTV_DIMENSION_TEXTURE2DMSARRAY:
        return span(SHADER_2D_MULTISAMPLED_ARRAY, 0, desc->Texture2DMSArray.FirstArraySlice,
                    desc->Texture2DMSArray.ArraySize);
    case D3D12_RTV_DIMENSION_TEXTURE3D:
        return span(SHADER_3D, desc->Texture3D.MipSlice, desc->Texture3D.FirstWSlice, desc->Texture3D.WSize);
    default:
        return span(SHADER_DIMENSION_NONE, 0, 0, 0);
    }
}

/* A depth view's description is a colour view's with other numbers for the dimensions, and no volumes. */
static struct gpu_view_desc depth_span(const D3D12_DEPTH_STENCIL_VIEW_DESC *desc)
{
    D3D12_RENDER_TARGET_VIEW_DESC colour = {
        .ViewDimension = desc->ViewDimension - D3D12_DSV_DIMENSION_TEXTURE1D + D3D12_RTV_DIMENSION_TEXTURE1D,
        .Texture1DArray = {desc->Texture1DArray.MipSlice, desc->Texture1DArray.FirstArraySlice,
                           desc->Texture1DArray.ArraySize},
    };

    return colour_span(&colour);
}

static bool fit_to_image(const struct d3d12_device *device, struct gpu_view_desc *view)
{
    const struct gpu_image *image = view->image;
    const struct gpu_format *format = gpu_format(view->format);
    VkImageType type = view->dimension == SHADER_1D_ARRAY ? VK_IMAGE_TYPE_1D : VK_IMAGE_TYPE_2D;
    uint32_t needs = view->use == GPU_USE_DEPTH_TARGET ? GPU_SUPPORTS_DEPTH_TARGET : GPU_SUPPORTS_COLOUR_TARGET;

    if (view->dimension == SHADER_3D)
        type = VK_IMAGE_TYPE_3D;
    if (!(image->desc.uses & view->use) || type != image->desc.type || view->first_mip >= image->desc.mips ||
        !(gpu_format_support(device->capabilities, view->format) & needs) || format->planes[0])
        return false;
    if (format->family != image->format->family && format->family != image->format->planes[0] &&
        format->family != image->format->planes[1])
        return false;

    uint32_t layers =
        type == VK_IMAGE_TYPE_3D ? gpu_mip_extent(&image->desc, view->first_mip).depth : image->desc.layers;
    if (view->first_layer >= layers || !view->layer_count)
        return false;
    view->layer_count = MIN(view->layer_count, layers - view->first_layer);
    return true;
}

static struct gpu_view *create_target(struct d3d12_device *device, struct d3d12_resource *resource,
                                      struct gpu_view_desc view, enum gpu_image_use use, DXGI_FORMAT format)
{
    view.image = resource->image;
    view.use = use;
    view.format = format ? format : resource->desc.Format;
    if (view.image && fit_to_image(device, &view))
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
        view = desc ? colour_span(desc) : whole_first_mip(resource->image);
    *d3d12_target_descriptor(to) =
        resource ? create_target(device, resource, view, GPU_USE_COLOUR_TARGET, desc ? desc->Format : 0) : NULL;
}

void STDMETHODCALLTYPE d3d12_CreateDepthStencilView(struct d3d12_device *device, struct d3d12_resource *resource,
                                                    const D3D12_DEPTH_STENCIL_VIEW_DESC *desc,
                                                    D3D12_CPU_DESCRIPTOR_HANDLE to)
{
    struct gpu_view_desc view = {0};

    if (resource && resource->image)
        view = desc ? depth_span(desc) : whole_first_mip(resource->image);
    if (desc && desc->Flags & D3D12_DSV_FLAG_READ_ONLY_DEPTH)
        view.read_only |= VK_IMAGE_ASPECT_DEPTH_BIT;
    if (desc && desc->Flags & D3D12_DSV_FLAG_READ_ONLY_STENCIL)
        view.read_only |= VK_IMAGE_ASPECT_STENCIL_BIT;
    *d3d12_target_descriptor(to) =
        resource ? create_target(device, resource, view, GPU_USE_DEPTH_TARGET, desc ? desc->Format : 0) : NULL;
}
