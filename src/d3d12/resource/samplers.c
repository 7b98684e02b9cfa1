/*
 * Samplers. Descriptors are never destroyed, and some drivers allow only 4,000 samplers, so samplers are
 * garbage-collected. Each heap remembers the sampler of each descriptor, and a mark-and-sweep pass frees those that
 * none refers to.
 */
#include "d3d12/resource/descriptors.h"

#include "dxgi/translate/translate.h"

struct cached_sampler {
    struct gpu_sampler_desc key;
    struct gpu_sampler *gpu;
    bool is_marked;
};

bool d3d12_samplers_init(struct d3d12_device *device)
{
    list_init(&device->samplers.heaps);
    device->samplers.next_sweep = GPU_SAMPLER_BUDGET;
    device->samplers.fallback_heap = gpu_heap_create(device->gpu, GPU_HEAP_SAMPLERS, SAMPLER_HEAP_SIZE);
    return device->samplers.fallback_heap;
}

/* Frees the unmarked samplers. If there is no memory for the new table, it frees nothing. */
static void free_unmarked(struct table *cache)
{
    struct table marked = {0};

    for (uint32_t i = 0; i < cache->capacity; i++) {
        struct cached_sampler *sampler = cache->slots[i].entry;

        if (sampler && sampler->is_marked && !table_insert(&marked, sampler, sizeof(sampler->key))) {
            table_free(&marked);
            return;
        }
    }
    for (uint32_t i = 0; i < cache->capacity; i++) {
        struct cached_sampler *sampler = cache->slots[i].entry;

        if (sampler && sampler->is_marked) {
            sampler->is_marked = false;
        } else if (sampler) {
            gpu_release(sampler->gpu);
            memory_free(sampler);
        }
    }
    table_free(cache);
    *cache = marked;
}

void d3d12_samplers_finish(struct d3d12_device *device)
{
    free_unmarked(&device->samplers.cache);
    table_free(&device->samplers.cache);
    vector_free(&device->samplers.statics);
    gpu_heap_destroy(device->samplers.fallback_heap);
}

static void sweep(struct d3d12_device *device)
{
    device->samplers.is_sweeping = true;
    list_for_each (heap, &device->samplers.heaps, struct d3d12_descriptor_heap, link) {
        for (UINT i = 0; i < heap->desc.NumDescriptors; i++) {
            struct cached_sampler *sampler = atomic_load_explicit(&heap->samplers[i], memory_order_relaxed);

            if (sampler)
                sampler->is_marked = true;
        }
    }
    device->samplers.is_sweeping = false;
    vector_for_each (slot, &device->samplers.statics) {
        if (slot->users)
            slot->sampler->is_marked = true;
    }
    free_unmarked(&device->samplers.cache);

    device->samplers.next_sweep = gpu_sampler_budget(device->gpu, device->samplers.cache.count);
}

/*
 * A running collection may already have scanned the destination. Wait for it, so the source cannot change before it is
 * scanned.
 */
void d3d12_copy_samplers(struct d3d12_device *device, struct descriptor_location to, struct descriptor_location from,
                         UINT count)
{
    for (UINT i = 0; i < count; i++)
        atomic_store_explicit(&to.heap->samplers[to.index + i],
                              atomic_load_explicit(&from.heap->samplers[from.index + i], memory_order_relaxed),
                              memory_order_relaxed);
    atomic_thread_fence(memory_order_seq_cst);
    if (UNLIKELY(device->samplers.is_sweeping)) {
        mutex_lock(&device->samplers.lock);
        mutex_unlock(&device->samplers.lock);
    }
}

/* The caller holds the lock. NULL when memory or samplers have run out. */
static struct cached_sampler *find_or_create_sampler(struct d3d12_device *device, const struct gpu_sampler_desc *desc)
{
    struct cached_sampler *sampler = table_find(&device->samplers.cache, desc, sizeof(*desc));

    if (sampler)
        return sampler;
    if (device->samplers.cache.count >= device->samplers.next_sweep)
        sweep(device);
    sampler = memory_copy_of(&(struct cached_sampler){.key = *desc}, sizeof(*sampler));
    if (!sampler)
        return NULL;
    if (!gpu_sampler_create(device->gpu, desc, &sampler->gpu) &&
        table_insert(&device->samplers.cache, sampler, sizeof(*desc)))
        return sampler;
    gpu_release(sampler->gpu);
    memory_free(sampler);
    return NULL;
}

/*
 * Sets up unnormalised coordinates. Vulkan has Direct3D's rules for them, and also restricts state that has no effect.
 */
static bool make_unnormalised(struct gpu_sampler_desc *desc)
{
    desc->unnormalised = true;
    desc->mip = VK_SAMPLER_MIPMAP_MODE_NEAREST;
    desc->min_lod = desc->max_lod = 0;
    for (size_t i = 0; i < 2; i++) {
        if (desc->address[i] != VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE &&
            desc->address[i] != VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER)
            return false;
    }
    return desc->minify == desc->magnify && !desc->compares && !desc->anisotropy;
}

static HRESULT convert(struct d3d12_device *device, const D3D12_SAMPLER_DESC *given, D3D12_SAMPLER_FLAGS flags,
                       struct gpu_sampler_desc *converted)
{
    D3D11_SAMPLER_DESC desc = *(const D3D11_SAMPLER_DESC *)given;

    if (dxgi_filter_reduction(desc.Filter) != COMPARISON)
        desc.ComparisonFunc = D3D11_COMPARISON_NEVER;
    desc.MaxAnisotropy = desc.Filter & ANISOTROPIC ? desc.MaxAnisotropy : 0;
    if (!dxgi_is_address_mode(desc.AddressU) || !dxgi_is_address_mode(desc.AddressV) ||
        !dxgi_is_address_mode(desc.AddressW) || !dxgi_is_comparison(desc.ComparisonFunc))
        return reject(device, SAMPLER_INVALID);

    *converted = dxgi_sampler_desc(&desc);
    converted->no_heap_slot = true;
    converted->integer_border = !!(flags & D3D12_SAMPLER_FLAG_UINT_BORDER_COLOR);
    if (flags & D3D12_SAMPLER_FLAG_NON_NORMALIZED_COORDINATES && !make_unnormalised(converted))
        return reject(device, SAMPLER_INVALID);
    return S_OK;
}

static void store(struct gpu_heap *heap, uint32_t index, const struct cached_sampler *sampler)
{
    _Alignas(16) char baked[GPU_MAX_DESCRIPTOR_SIZE];

    gpu_descriptor_bake(heap->device,
                        &(struct gpu_descriptor){SHADER_SAMPLER_DESCRIPTOR, .sampler = sampler->gpu->handle}, baked);
    gpu_heap_store(heap, index, baked);
}

static void write_sampler(struct d3d12_device *device, const D3D12_SAMPLER_DESC *given, D3D12_SAMPLER_FLAGS flags,
                          D3D12_CPU_DESCRIPTOR_HANDLE handle)
{
    struct descriptor_location to = d3d12_descriptor_at(handle, D3D12_DESCRIPTOR_HEAP_TYPE_SAMPLER);
    struct gpu_sampler_desc desc;

    if (!given || !to.heap) {
        reject(device, given ? HANDLE_INVALID : ARGUMENT_MISSING);
        return;
    }
    if (FAILED(convert(device, given, flags, &desc)))
        return;
    mutex_lock(&device->samplers.lock);
    struct cached_sampler *sampler = find_or_create_sampler(device, &desc);
    if (sampler)
        atomic_store_explicit(&to.heap->samplers[to.index], sampler, memory_order_relaxed);
    mutex_unlock(&device->samplers.lock);

    if (sampler)
        d3d12_write_descriptor(device, handle, D3D12_DESCRIPTOR_HEAP_TYPE_SAMPLER,
                               &(struct gpu_descriptor){SHADER_SAMPLER_DESCRIPTOR, .sampler = sampler->gpu->handle},
                               NULL, NULL);
    else
        d3d12_device_remove(device, reject(device, OUT_OF_MEMORY));
}

void STDMETHODCALLTYPE d3d12_CreateSampler(struct d3d12_device *device, const D3D12_SAMPLER_DESC *desc,
                                           D3D12_CPU_DESCRIPTOR_HANDLE to)
{
    write_sampler(device, desc, 0, to);
}

void STDMETHODCALLTYPE d3d12_CreateSampler2(struct d3d12_device *device, const D3D12_SAMPLER_DESC2 *desc,
                                            D3D12_CPU_DESCRIPTOR_HANDLE to)
{
    write_sampler(device, (const D3D12_SAMPLER_DESC *)desc, desc ? desc->Flags : 0, to);
}

/* The caller holds the lock. */
static bool place_static(struct d3d12_device *device, struct cached_sampler *sampler, uint32_t *index)
{
    size_t count = device->samplers.statics.count, vacant = count;

    for (size_t i = 0; i < count; i++) {
        struct static_slot *slot = &device->samplers.statics.items[i];

        if (slot->users && slot->sampler == sampler) {
            slot->users++;
            *index = STATIC_SAMPLER_BASE + i;
            return true;
        }
        if (!slot->users)
            vacant = MIN(vacant, i);
    }
    *index = STATIC_SAMPLER_BASE + vacant;
    if (vacant == count &&
        (*index == SAMPLER_HEAP_SIZE || !vector_push(&device->samplers.statics, (struct static_slot){0})))
        return false;
    device->samplers.statics.items[vacant] = (struct static_slot){sampler, 1};
    store(device->samplers.fallback_heap, *index, sampler);
    list_for_each (heap, &device->samplers.heaps, struct d3d12_descriptor_heap, link) {
        if (heap->gpu)
            store(heap->gpu, *index, sampler);
    }
    return true;
}

HRESULT d3d12_add_static_sampler(struct d3d12_device *device, const D3D12_STATIC_SAMPLER_DESC1 *given, uint32_t *index)
{
    D3D12_STATIC_BORDER_COLOR border = given->BorderColor;
    bool is_integer = border >= D3D12_STATIC_BORDER_COLOR_OPAQUE_BLACK_UINT;
    bool is_white =
        border == D3D12_STATIC_BORDER_COLOR_OPAQUE_WHITE || border == D3D12_STATIC_BORDER_COLOR_OPAQUE_WHITE_UINT;
    D3D12_SAMPLER_DESC2 desc = {given->Filter,         given->AddressU,         given->AddressV,
                                given->AddressW,       given->MipLODBias,       given->MaxAnisotropy,
                                given->ComparisonFunc, .MinLOD = given->MinLOD, .MaxLOD = given->MaxLOD};
    struct gpu_sampler_desc converted;

    for (size_t i = is_white ? 0 : 3; border != D3D12_STATIC_BORDER_COLOR_TRANSPARENT_BLACK && i < 4; i++) {
        if (is_integer)
            desc.UintBorderColor[i] = 1;
        else
            desc.FloatBorderColor[i] = 1;
    }
    HRESULT result = convert(device, (const D3D12_SAMPLER_DESC *)&desc,
                             given->Flags | (is_integer ? D3D12_SAMPLER_FLAG_UINT_BORDER_COLOR : 0), &converted);
    if (FAILED(result))
        return result;
    mutex_lock(&device->samplers.lock);
    struct cached_sampler *sampler = find_or_create_sampler(device, &converted);
    bool is_placed = sampler && place_static(device, sampler, index);
    mutex_unlock(&device->samplers.lock);
    return is_placed ? S_OK : reject(device, TOO_MANY_STATIC_SAMPLERS);
}

void d3d12_remove_static_sampler(struct d3d12_device *device, uint32_t index)
{
    mutex_lock(&device->samplers.lock);
    device->samplers.statics.items[index - STATIC_SAMPLER_BASE].users--;
    mutex_unlock(&device->samplers.lock);
}

void d3d12_add_sampler_heap(struct d3d12_device *device, struct d3d12_descriptor_heap *heap)
{
    mutex_lock(&device->samplers.lock);
    list_append(&device->samplers.heaps, &heap->link);
    for (size_t i = 0; heap->gpu && i < device->samplers.statics.count; i++) {
        const struct static_slot *slot = &device->samplers.statics.items[i];

        if (slot->users)
            store(heap->gpu, STATIC_SAMPLER_BASE + i, slot->sampler);
    }
    mutex_unlock(&device->samplers.lock);
}

void d3d12_remove_sampler_heap(struct d3d12_device *device, struct d3d12_descriptor_heap *heap)
{
    mutex_lock(&device->samplers.lock);
    list_remove(&heap->link);
    mutex_unlock(&device->samplers.lock);
}
