/* Creates the gpu/ view for a validated description, and updates SRVs when their resource's LOD clamp changes. */
#include "d3d11/resource/view.h"

#include "d3d11/device.h"

#define SRV(name) D3D11_SRV_DIMENSION_##name

static enum shader_dimension texture_dimension(const struct d3d11_view *view)
{
    static const enum shader_dimension dimensions[] = {
        [SRV(TEXTURE1D)] = SHADER_1D,
        [SRV(TEXTURE1DARRAY)] = SHADER_1D_ARRAY,
        [SRV(TEXTURE2D)] = SHADER_2D,
        [SRV(TEXTURE2DARRAY)] = SHADER_2D_ARRAY,
        [SRV(TEXTURE2DMS)] = SHADER_2D,
        [SRV(TEXTURE2DMSARRAY)] = SHADER_2D_ARRAY,
        [SRV(TEXTURE3D)] = SHADER_3D,
        [SRV(TEXTURECUBE)] = SHADER_CUBE,
        [SRV(TEXTURECUBEARRAY)] = SHADER_CUBE_ARRAY,
    };
    enum shader_dimension dimension = dimensions[view->desc.dimension];

    /* Direct3D allows a multisampled view of a single-sampled texture, so the texture's sample count decides. */
    if (view->range.resource->desc.samples.Count > 1)
        return dimension == SHADER_2D ? SHADER_2D_MULTISAMPLED : SHADER_2D_MULTISAMPLED_ARRAY;
    return dimension;
}

static VkImageAspectFlags read_only_aspects(const struct d3d11_view_desc *desc)
{
    return (desc->flags & D3D11_DSV_READ_ONLY_DEPTH ? VK_IMAGE_ASPECT_DEPTH_BIT : 0) |
           (desc->flags & D3D11_DSV_READ_ONLY_STENCIL ? VK_IMAGE_ASPECT_STENCIL_BIT : 0);
}

static VkResult create_gpu_view(const struct d3d11_view *view, struct gpu_view **out)
{
    static const enum gpu_image_use uses[] = {GPU_USE_SAMPLED, GPU_USE_COLOUR_TARGET, GPU_USE_DEPTH_TARGET,
                                              GPU_USE_STORAGE};
    const struct d3d11_resource *resource = view->range.resource;
    const struct d3d11_view_desc *desc = &view->desc;
    struct gpu_view_desc gpu = {.use = uses[view->child.kind - KIND_SRV], .format = desc->format};

    if (d3d11_is_buffer(resource)) {
        uint64_t element_size = d3d11_view_element_size(resource, desc);
        bool is_raw = resource->desc.stride || desc->flags & D3D11_BUFFER_UAV_FLAG_RAW;

        gpu.buffer = resource->child.gpu;
        gpu.dimension = is_raw ? SHADER_RAW_BUFFER : SHADER_TYPED_BUFFER;
        gpu.offset = desc->first * element_size;
        gpu.size = desc->count * element_size;
        gpu.counter = desc->flags & (D3D11_BUFFER_UAV_FLAG_APPEND | D3D11_BUFFER_UAV_FLAG_COUNTER);
    } else {
        gpu.image = resource->child.gpu;
        gpu.dimension = texture_dimension(view);
        gpu.first_mip = desc->first_mip;
        gpu.mip_count = desc->mip_count;
        gpu.first_layer = desc->first;
        gpu.layer_count = d3d11_view_layer_count(desc);
        gpu.read_only = read_only_aspects(desc);
        if (gpu.use == GPU_USE_SAMPLED)
            gpu.min_lod = MIN(resource->min_lod, (float)(desc->first_mip + desc->mip_count - 1));
    }
    return gpu_view_create(view->child.device->gpu, &gpu, out);
}

static UINT hazard_aspects(enum d3d11_kind kind, const struct d3d11_resource *texture,
                           const struct d3d11_view_desc *desc)
{
    const struct gpu_format *format = gpu_format(desc->format);

    if (kind == KIND_DSV) {
        UINT all = VK_IMAGE_ASPECT_DEPTH_BIT | (format->flags & GPU_FORMAT_STENCIL ? VK_IMAGE_ASPECT_STENCIL_BIT : 0);
        return all & ~read_only_aspects(desc);
    }
    if (texture->desc.bind & D3D11_BIND_DEPTH_STENCIL)
        return format->flags & GPU_FORMAT_READS_STENCIL ? VK_IMAGE_ASPECT_STENCIL_BIT : VK_IMAGE_ASPECT_DEPTH_BIT;
    return VK_IMAGE_ASPECT_PLANE_0_BIT << desc->plane;
}

/*
 * The range for hazard checks. Windows tracks hazards per subresource, so an SRV covers a whole buffer, and all depth
 * slices of a 3D mip.
 */
static struct d3d11_range hazard_range(enum d3d11_kind kind, struct d3d11_resource *resource,
                                       const struct d3d11_view_desc *desc)
{
    struct d3d11_range range = d3d11_whole_resource(resource);

    if (d3d11_is_buffer(resource)) {
        if (kind != KIND_SRV) {
            range.first_layer = desc->first * d3d11_view_element_size(resource, desc);
            range.end_layer = range.first_layer + desc->count * d3d11_view_element_size(resource, desc);
        }
        return range;
    }
    range.first_mip = desc->first_mip;
    range.end_mip = desc->first_mip + desc->mip_count;
    range.aspects = hazard_aspects(kind, resource, desc);
    if (kind != KIND_SRV || desc->dimension != SRV(TEXTURE3D)) {
        range.first_layer = desc->first;
        range.end_layer = desc->first + d3d11_view_layer_count(desc);
    }
    return range;
}

static bool uses_lod_clamp(const struct d3d11_view *view)
{
    return view->child.kind == KIND_SRV && view->range.resource->desc.misc & D3D11_RESOURCE_MISC_RESOURCE_CLAMP;
}

static VkResult attach_gpu_view(struct d3d11_view *view)
{
    struct d3d11_device *device = view->child.device;
    struct gpu_view **gpu = (struct gpu_view **)&view->child.gpu;

    if (!uses_lod_clamp(view))
        return create_gpu_view(view, gpu);

    mutex_lock(&device->lock);
    VkResult result = create_gpu_view(view, gpu);
    if (result == VK_SUCCESS)
        list_append(&view->range.resource->clamped_views, &view->clamped);
    mutex_unlock(&device->lock);
    return result;
}

HRESULT d3d11_create_view(struct d3d11_device *device, enum d3d11_kind kind, struct d3d11_resource *resource,
                          const struct d3d11_view_desc *given, struct d3d11_view **out)
{
    struct d3d11_view_desc desc = given ? *given : (struct d3d11_view_desc){0};

    d3d11_clear_output(out);
    HRESULT result = d3d11_validate_view(device, kind, resource, !given, &desc);
    if (FAILED(result) || !out)
        return FAILED(result) ? result : S_FALSE;

    struct d3d11_view *view = d3d11_child_create(device, &d3d11_view_classes[kind - KIND_SRV], sizeof(*view));
    if (!view)
        return reject(device, OUT_OF_MEMORY);
    com_add_ref_internal(&resource->child.com);
    view->child.may_be_output = resource->child.may_be_output;
    view->range = hazard_range(kind, resource, &desc);
    view->desc = desc;
    list_init(&view->clamped);
    return d3d11_finish_creation(&view->child, attach_gpu_view(view), out);
}

static void release_superseded(struct d3d11_view *view, uint64_t last_use)
{
    vector_for_each (old, &view->superseded)
        gpu_release_after(*old, last_use);
    vector_free(&view->superseded);
}

void d3d11_view_destroy(struct com_object *object)
{
    struct d3d11_view *view = (struct d3d11_view *)object;
    struct d3d11_resource *resource = view->range.resource;

    if (uses_lod_clamp(view)) {
        mutex_lock(&view->child.device->lock);
        list_remove(&view->clamped);
        mutex_unlock(&view->child.device->lock);
        release_superseded(view, view->child.last_use);
    }
    d3d11_child_free_with_gpu(object);
    com_release_internal(&resource->child.com);
}

void d3d11_update_lod_clamp(struct d3d11_resource *resource, uint64_t serial)
{
    struct d3d11_device *device = resource->child.device;

    mutex_lock(&device->lock);
    list_for_each (view, &resource->clamped_views, struct d3d11_view, clamped) {
        struct gpu_view *replacement;

        if (!vector_reserve(&view->superseded, view->superseded.count + 1) ||
            create_gpu_view(view, &replacement) != VK_SUCCESS) {
            reject(device, OUT_OF_MEMORY);
            continue;
        }
        view->superseded.items[view->superseded.count++] = view->child.gpu;
        view->child.gpu = replacement;
        view->child.last_use = serial;
        /*
         * The old gpu/ views can go only if no command list refers to them: if the sole internal reference is the one
         * that the public count holds.
         */
        atomic_thread_fence(memory_order_seq_cst);
        if (view->child.com.internal_references == 1 && view->child.com.references)
            release_superseded(view, serial);
    }
    mutex_unlock(&device->lock);
}
