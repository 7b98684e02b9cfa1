/* Samplers. A descriptor has no end, so each different sampler lives as long as the device. */
#include "d3d12/resource/descriptors.h"

#include "dxgi/translate/translate.h"

bool d3d12_samplers_init(struct d3d12_device *device)
{
    list_init(&device->samplers.heaps);
    device->samplers.kept = memory_array(gpu_heap_capacity(device->gpu, GPU_HEAP_SAMPLERS), sizeof(void *));
    device->samplers.spare_heap = gpu_heap_create(device->gpu, GPU_HEAP_SAMPLERS, SAMPLER_HEAP_SIZE);
    return device->samplers.kept && device->samplers.spare_heap;
}

void d3d12_samplers_finish(struct d3d12_device *device)
{
    for (uint32_t i = 0; device->samplers.kept && i < gpu_heap_capacity(device->gpu, GPU_HEAP_SAMPLERS); i++)
        gpu_release(device->samplers.kept[i]);
    memory_free((void *)device->samplers.kept);
    vector_free(&device->samplers.statics);
    gpu_heap_destroy(device->samplers.spare_heap);
}

static HRESULT keep_sampler(struct d3d12_device *device, const D3D12_SAMPLER_DESC *given, struct gpu_sampler **sampler)
{
    D3D11_SAMPLER_DESC desc = *(const D3D11_SAMPLER_DESC *)given;

    if (reduction_of(desc.Filter) != COMPARISON)
        desc.ComparisonFunc = D3D11_COMPARISON_NEVER;
    desc.MaxAnisotropy = desc.Filter & ANISOTROPIC ? desc.MaxAnisotropy : 0;
    if (!dxgi_is_address_mode(desc.AddressU) || !dxgi_is_address_mode(desc.AddressV) ||
        !dxgi_is_address_mode(desc.AddressW) || !dxgi_is_comparison(desc.ComparisonFunc))
        return reject(device, SAMPLER_INVALID);

    struct gpu_sampler_desc converted = dxgi_sampler_desc(&desc);
    if (gpu_sampler_create(device->gpu, &converted, sampler))
        return reject(device, OUT_OF_MEMORY);
    gpu_release(atomic_exchange(&device->samplers.kept[(*sampler)->index], *sampler));
    return S_OK;
}

void STDMETHODCALLTYPE d3d12_CreateSampler(struct d3d12_device *device, const D3D12_SAMPLER_DESC *desc,
                                           D3D12_CPU_DESCRIPTOR_HANDLE to)
{
    struct gpu_sampler *sampler = NULL;

    if (!desc)
        reject(device, ARGUMENT_MISSING);
    else if (SUCCEEDED(keep_sampler(device, desc, &sampler)) && sampler)
        d3d12_write_descriptor(device, to, D3D12_DESCRIPTOR_HEAP_TYPE_SAMPLER,
                               &(struct gpu_descriptor){SHADER_SAMPLER_DESCRIPTOR, .sampler = sampler->handle}, NULL,
                               NULL);
}

static void store_static(struct d3d12_device *device, struct gpu_heap *heap, size_t index)
{
    _Alignas(16) char baked[GPU_LARGEST_DESCRIPTOR];

    gpu_descriptor_bake(
        device->gpu,
        &(struct gpu_descriptor){SHADER_SAMPLER_DESCRIPTOR, .sampler = device->samplers.statics.items[index]->handle},
        baked);
    gpu_heap_store(heap, STATIC_SAMPLER_BASE + index, baked, 1);
}

static bool place_static(struct d3d12_device *device, struct gpu_sampler *sampler, uint32_t *index)
{
    size_t place = 0;

    while (place < device->samplers.statics.count && device->samplers.statics.items[place] != sampler)
        place++;
    *index = STATIC_SAMPLER_BASE + place;
    if (place < device->samplers.statics.count)
        return true;
    if (*index == SAMPLER_HEAP_SIZE || !vector_push(&device->samplers.statics, sampler))
        return false;
    store_static(device, device->samplers.spare_heap, place);
    list_for_each (heap, &device->samplers.heaps, struct d3d12_descriptor_heap, link)
        store_static(device, heap->gpu, place);
    return true;
}

HRESULT d3d12_add_static_sampler(struct d3d12_device *device, const D3D12_STATIC_SAMPLER_DESC1 *given, uint32_t *index)
{
    float grey = given->BorderColor == D3D12_STATIC_BORDER_COLOR_OPAQUE_WHITE ||
                         given->BorderColor == D3D12_STATIC_BORDER_COLOR_OPAQUE_WHITE_UINT
                     ? 1
                     : 0;
    float alpha = given->BorderColor == D3D12_STATIC_BORDER_COLOR_TRANSPARENT_BLACK ? 0 : 1;
    D3D12_SAMPLER_DESC desc = {
        given->Filter,        given->AddressU,       given->AddressV,           given->AddressW, given->MipLODBias,
        given->MaxAnisotropy, given->ComparisonFunc, {grey, grey, grey, alpha}, given->MinLOD,   given->MaxLOD};
    struct gpu_sampler *sampler = NULL;
    HRESULT result = keep_sampler(device, &desc, &sampler);

    if (FAILED(result))
        return result;
    mutex_lock(&device->samplers.lock);
    bool placed = place_static(device, sampler, index);
    mutex_unlock(&device->samplers.lock);
    return placed ? S_OK : reject(device, OUT_OF_MEMORY);
}

void d3d12_add_sampler_heap(struct d3d12_device *device, struct d3d12_descriptor_heap *heap)
{
    mutex_lock(&device->samplers.lock);
    list_append(&device->samplers.heaps, &heap->link);
    for (size_t i = 0; i < device->samplers.statics.count; i++)
        store_static(device, heap->gpu, i);
    mutex_unlock(&device->samplers.lock);
}

void d3d12_remove_sampler_heap(struct d3d12_device *device, struct d3d12_descriptor_heap *heap)
{
    mutex_lock(&device->samplers.lock);
    list_remove(&heap->link);
    mutex_unlock(&device->samplers.lock);
}
