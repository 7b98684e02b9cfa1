/* Creates CBV, SRV and UAV descriptors. */
#include "d3d12/resource/descriptors.h"

#include <string.h>

/*
 * Games create the same SRV of a texture over and over, so a resource caches its first SRV. Immutable once published.
 */
struct cached_srv {
    bool has_desc;
    D3D12_SHADER_RESOURCE_VIEW_DESC desc;
    struct gpu_view *view;
    char baked[];
};

static void write_view(struct d3d12_device *device, D3D12_CPU_DESCRIPTOR_HANDLE to,
                       const struct gpu_descriptor *descriptor, const struct side_entry *side,
                       const struct view_metadata *metadata)
{
    const struct side_entry null_entry = {.counter = gpu_dummy_counter_address(device->gpu)};

    d3d12_write_descriptor(device, to, D3D12_DESCRIPTOR_HEAP_TYPE_CBV_SRV_UAV, descriptor, side ? side : &null_entry,
                           metadata);
}

void STDMETHODCALLTYPE d3d12_CreateConstantBufferView(struct d3d12_device *device,
                                                      const D3D12_CONSTANT_BUFFER_VIEW_DESC *desc,
                                                      D3D12_CPU_DESCRIPTOR_HANDLE to)
{
    struct gpu_descriptor descriptor = {.type = SHADER_STORAGE_BUFFER};

    if (desc && desc->BufferLocation % D3D12_CONSTANT_BUFFER_DATA_PLACEMENT_ALIGNMENT) {
        reject(device, VIEW_INVALID);
    } else if (desc && desc->BufferLocation) {
        descriptor.offset = desc->BufferLocation;
        descriptor.size = desc->SizeInBytes;
    }
    write_view(device, to, &descriptor, NULL, NULL);
}

struct buffer_elements {
    UINT64 first;
    UINT count, stride;
    DXGI_FORMAT format;
    bool is_raw;
};

static void write_buffer_view(struct d3d12_device *device, struct d3d12_resource *resource,
                              struct buffer_elements elements, enum gpu_image_use use, VkDeviceAddress counter,
                              D3D12_CPU_DESCRIPTOR_HANDLE to)
{
    bool is_typed = !elements.is_raw && !elements.stride;
    uint32_t required = use == GPU_USE_STORAGE ? GPU_SUPPORTS_STORAGE_BUFFER : GPU_SUPPORTS_TEXEL_BUFFER;
    uint64_t size = elements.is_raw ? 4 : elements.stride;
    struct gpu_view_desc view = {.use = use,
                                 .dimension = is_typed ? SHADER_TYPED_BUFFER : SHADER_RAW_BUFFER,
                                 .format = is_typed ? elements.format : 0};
    struct gpu_descriptor descriptor = {.type = gpu_descriptor_type(view.dimension, use == GPU_USE_STORAGE)};
    struct side_entry side = {counter, 0, 0};

    if (is_typed && gpu_format_support(device->capabilities, elements.format) & required)
        size = gpu_format(elements.format)->block_size;
    if (resource && resource->buffer && size && elements.first <= resource->desc.Width / size) {
        view.buffer = resource->buffer;
        view.offset = elements.first * size;
        view.size = MIN(elements.count, resource->desc.Width / size - elements.first) * size;
        descriptor = gpu_describe_buffer(&view, &side.bias);
        descriptor.aliases_raw_and_typed = is_typed || !side.bias; /* typed reads cannot apply a bias */
        descriptor.is_writable = use == GPU_USE_STORAGE;
        side.size = MIN(is_typed ? view.size / size : view.size, UINT32_MAX);
    } else if (resource) {
        reject(device, VIEW_INVALID);
    }
    write_view(device, to, &descriptor, &side, &(struct view_metadata){NULL, view.offset, view.size, view.format});
}

/* Compares field by field, since programs may leave garbage in the padding and in the unused end of the union. */
static bool matches_cached_srv(const struct cached_srv *cached, const D3D12_SHADER_RESOURCE_VIEW_DESC *desc)
{
    const D3D12_SHADER_RESOURCE_VIEW_DESC *own = &cached->desc;

    if (!desc || !cached->has_desc)
        return !desc && !cached->has_desc;

    size_t size =
        own->ViewDimension == D3D12_SRV_DIMENSION_TEXTURE2D ? sizeof(own->Texture2D) : sizeof(own->Texture2DArray);
    return desc->Format == own->Format && desc->ViewDimension == own->ViewDimension &&
           desc->Shader4ComponentMapping == own->Shader4ComponentMapping &&
           !memcmp((const char *)&desc->Texture2DArray, (const char *)&own->Texture2DArray, size);
}

static void cache_srv(struct d3d12_resource *resource, const D3D12_SHADER_RESOURCE_VIEW_DESC *desc,
                      struct gpu_view *view, const char *baked)
{
    size_t size = gpu_descriptor_size(resource->gpu, GPU_HEAP_VIEWS);
    struct cached_srv *none = NULL, *cached = memory_zeroed(sizeof(*cached) + size);

    if (!cached)
        return;
    cached->has_desc = desc;
    if (desc)
        cached->desc = *desc;
    cached->view = view;
    memcpy(cached->baked, baked, size);
    if (!atomic_compare_exchange_strong(&resource->cached_srv, &none, cached))
        memory_free(cached);
}

/* Writes a null descriptor if `view` is NULL. Otherwise also leaves the descriptor's bytes in `baked`. */
static void write_image_view(struct d3d12_device *device, enum shader_descriptor_type type, struct gpu_view *view,
                             D3D12_CPU_DESCRIPTOR_HANDLE to, char baked[GPU_MAX_DESCRIPTOR_SIZE])
{
    if (!view) {
        write_view(device, to, &(struct gpu_descriptor){.type = type}, NULL, NULL);
        return;
    }
    gpu_descriptor_bake(device->gpu,
                        &(struct gpu_descriptor){type, .image = view->handle, .layout = view->image->layout}, baked);
    d3d12_write_image(device, to, baked, view);
}

static NOINLINE void write_texture_srv_slow(struct d3d12_device *device, struct d3d12_resource *resource,
                                            const D3D12_SHADER_RESOURCE_VIEW_DESC *desc, D3D12_CPU_DESCRIPTOR_HANDLE to)
{
    struct gpu_view *view = resource ? d3d12_texture_srv(device, resource, desc) : NULL;
    _Alignas(16) char baked[GPU_MAX_DESCRIPTOR_SIZE];

    write_image_view(device, SHADER_SAMPLED_IMAGE, view, to, baked);
    if (view && !resource->cached_srv)
        cache_srv(resource, desc, view, baked);
}

void STDMETHODCALLTYPE d3d12_CreateShaderResourceView(struct d3d12_device *device, struct d3d12_resource *resource,
                                                      const D3D12_SHADER_RESOURCE_VIEW_DESC *desc,
                                                      D3D12_CPU_DESCRIPTOR_HANDLE to)
{
    const struct cached_srv *cached = resource ? resource->cached_srv : NULL;

    if (cached && matches_cached_srv(cached, desc)) {
        d3d12_write_image(device, to, cached->baked, cached->view);
    } else if (desc && desc->ViewDimension == D3D12_SRV_DIMENSION_BUFFER) {
        const D3D12_BUFFER_SRV *range = &desc->Buffer;
        struct buffer_elements elements = {range->FirstElement, range->NumElements, range->StructureByteStride,
                                           desc->Format, range->Flags & D3D12_BUFFER_SRV_FLAG_RAW};
        write_buffer_view(device, resource, elements, GPU_USE_SAMPLED, gpu_dummy_counter_address(device->gpu), to);
    } else {
        write_texture_srv_slow(device, resource, desc, to);
    }
}

void STDMETHODCALLTYPE d3d12_CreateUnorderedAccessView(struct d3d12_device *device, struct d3d12_resource *resource,
                                                       struct d3d12_resource *counter,
                                                       const D3D12_UNORDERED_ACCESS_VIEW_DESC *desc,
                                                       D3D12_CPU_DESCRIPTOR_HANDLE to)
{
    if (desc && desc->ViewDimension == D3D12_UAV_DIMENSION_BUFFER) {
        const D3D12_BUFFER_UAV *range = &desc->Buffer;
        struct buffer_elements elements = {range->FirstElement, range->NumElements, range->StructureByteStride,
                                           desc->Format, range->Flags & D3D12_BUFFER_UAV_FLAG_RAW};
        bool has_counter =
            counter && counter->buffer && range_fits(range->CounterOffsetInBytes, 4, counter->desc.Width);
        write_buffer_view(device, resource, elements, GPU_USE_STORAGE,
                          has_counter ? counter->buffer->slice.address + range->CounterOffsetInBytes
                                      : gpu_dummy_counter_address(device->gpu),
                          to);
    } else {
        struct gpu_view *view = resource ? d3d12_texture_uav(device, resource, desc) : NULL;
        _Alignas(16) char baked[GPU_MAX_DESCRIPTOR_SIZE];

        write_image_view(device, SHADER_STORAGE_IMAGE, view, to, baked);
    }
}
