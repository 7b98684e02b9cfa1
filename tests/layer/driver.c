/*
 * Makes lavapipe look like another driver: its extensions, features, limits, formats and memory types. Lavapipe's
 * single memory type backs all the reported ones. The driver's name is unchanged, so that
 * our workarounds for lavapipe still apply.
 */
#include "layer/layer.h"

#include <limits.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

enum {
    LOCAL = VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT,
    MAPPED = VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT | VK_MEMORY_PROPERTY_HOST_COHERENT_BIT,
    CACHED = MAPPED | VK_MEMORY_PROPERTY_HOST_CACHED_BIT,
    MAX_ALLOCATIONS = 4096,
    POISON = 0xcd,
};

static const struct profile {
    const char *name, *hidden;
    uint32_t heap_count, heap_mebibytes[HEAP_COUNT], type_count;
    VkMemoryType types[8];
    uint32_t image_types; /* mask of memory types that images may use; zero for all */
    uint32_t samplers, push_bytes, alignment, granularity;
    bool lacks_depth_24, lacks_64_bits;
} profiles[] = {
    {
        .name = "nvidia",
        .hidden = "VK_EXT_shader_stencil_export",
        .heap_count = 3,
        .heap_mebibytes = {8192, 16384, 256},
        .type_count = 5,
        .types = {{0, HEAP_SYSTEM}, {LOCAL}, {MAPPED, HEAP_SYSTEM}, {CACHED, HEAP_SYSTEM}, {LOCAL | MAPPED, HEAP_BAR}},
        .image_types = 0x3,
        .samplers = 4000,
        .push_bytes = 256,
        .alignment = 64,
        .granularity = 1024,
    },
    {
        .name = "intel",
        .hidden = "VK_EXT_shader_object,VK_EXT_descriptor_buffer,VK_EXT_device_generated_commands,"
                  "VK_EXT_shader_image_atomic_int64",
        .heap_count = 1,
        .heap_mebibytes = {4096},
        .type_count = 3,
        .types = {{LOCAL}, {LOCAL | MAPPED}, {LOCAL | CACHED}},
        .samplers = 4000,
        .push_bytes = 256,
        .alignment = 256,
        .granularity = 1,
        .lacks_64_bits = true,
    },
    {
        .name = "amd",
        .hidden = "VK_EXT_multi_draw,VK_EXT_device_generated_commands",
        .heap_count = 2,
        .heap_mebibytes = {8192, 16384},
        .type_count = 3,
        .types = {{LOCAL}, {MAPPED, HEAP_SYSTEM}, {CACHED, HEAP_SYSTEM}},
        .samplers = 1 << 20,
        .push_bytes = 128,
        .alignment = 16,
        .granularity = 1,
        .lacks_depth_24 = true,
    },
};

static struct profile profile; /* a NULL name leaves lavapipe unchanged */

void driver_choose(void)
{
    const char *name = getenv("TEST_DRIVER"), *video = getenv("TEST_VIDEO_MEMORY");

    for (size_t i = 0; name && i < COUNT_OF(profiles); i++) {
        if (!strcmp(profiles[i].name, name))
            profile = profiles[i];
    }
    if (video)
        profile.heap_mebibytes[HEAP_VIDEO] = strtoul(video, NULL, 10);
}

int driver_sampler_limit(void)
{
    return profile.name ? (int)profile.samplers : INT_MAX;
}

/* Extensions, features and limits */

static bool is_listed(const char *list, const char *name)
{
    for (const char *at = list; at && (at = strstr(at, name)); at++) {
        if (!at[strlen(name)] || at[strlen(name)] == ',')
            return true;
    }
    return false;
}

REPLACE(VkResult, EnumerateDeviceExtensionProperties, VkPhysicalDevice physical, const char *layer, uint32_t *count,
        VkExtensionProperties *out)
{
    VkExtensionProperties all[400];
    uint32_t offered = COUNT_OF(all), kept = 0;
    VkResult result = next_EnumerateDeviceExtensionProperties(physical, layer, &offered, all);

    for (uint32_t i = 0; !result && i < offered; i++) {
        if (is_listed(profile.hidden, all[i].extensionName) || is_listed(getenv("TEST_HIDE"), all[i].extensionName))
            continue;
        if (out && kept == *count)
            return VK_INCOMPLETE;
        if (out)
            out[kept] = all[i];
        kept++;
    }
    *count = kept;
    return result;
}

static void hide_features(VkPhysicalDeviceFeatures *features, void *chain)
{
    VkPhysicalDeviceVulkan12Features *newer = find_in(chain, VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_2_FEATURES);

    if (profile.lacks_64_bits)
        features->shaderFloat64 = features->shaderInt64 = false;
    if (profile.lacks_64_bits && newer)
        newer->shaderBufferInt64Atomics = newer->shaderSharedInt64Atomics = false;
}

REPLACE(void, GetPhysicalDeviceFeatures, VkPhysicalDevice physical, VkPhysicalDeviceFeatures *features)
{
    next_GetPhysicalDeviceFeatures(physical, features);
    hide_features(features, NULL);
}

REPLACE(void, GetPhysicalDeviceFeatures2, VkPhysicalDevice physical, VkPhysicalDeviceFeatures2 *features)
{
    next_GetPhysicalDeviceFeatures2(physical, features);
    hide_features(&features->features, features->pNext);
}

static void lower_limits(VkPhysicalDeviceLimits *limits)
{
    if (!profile.name)
        return;
    limits->maxSamplerAllocationCount = profile.samplers;
    limits->maxMemoryAllocationCount = MAX_ALLOCATIONS;
    limits->maxPushConstantsSize = profile.push_bytes;
    limits->minUniformBufferOffsetAlignment = limits->minStorageBufferOffsetAlignment = profile.alignment;
    limits->minTexelBufferOffsetAlignment = profile.alignment;
    limits->optimalBufferCopyOffsetAlignment = limits->nonCoherentAtomSize = profile.alignment;
    limits->bufferImageGranularity = profile.granularity;
}

REPLACE(void, GetPhysicalDeviceProperties, VkPhysicalDevice physical, VkPhysicalDeviceProperties *properties)
{
    next_GetPhysicalDeviceProperties(physical, properties);
    lower_limits(&properties->limits);
}

REPLACE(void, GetPhysicalDeviceProperties2, VkPhysicalDevice physical, VkPhysicalDeviceProperties2 *properties)
{
    next_GetPhysicalDeviceProperties2(physical, properties);
    lower_limits(&properties->properties.limits);
}

/* Formats */

static bool is_hidden(VkFormat format)
{
    return profile.lacks_depth_24 && (format == VK_FORMAT_D24_UNORM_S8_UINT || format == VK_FORMAT_X8_D24_UNORM_PACK32);
}

REPLACE(void, GetPhysicalDeviceFormatProperties, VkPhysicalDevice physical, VkFormat format, void *properties)
{
    next_GetPhysicalDeviceFormatProperties(physical, is_hidden(format) ? VK_FORMAT_UNDEFINED : format, properties);
}

REPLACE(void, GetPhysicalDeviceFormatProperties2, VkPhysicalDevice physical, VkFormat format, void *properties)
{
    next_GetPhysicalDeviceFormatProperties2(physical, is_hidden(format) ? VK_FORMAT_UNDEFINED : format, properties);
}

REPLACE(VkResult, GetPhysicalDeviceImageFormatProperties, VkPhysicalDevice physical, VkFormat format, VkImageType type,
        VkImageTiling tiling, VkImageUsageFlags usage, VkImageCreateFlags flags, void *out)
{
    return is_hidden(format)
               ? VK_ERROR_FORMAT_NOT_SUPPORTED
               : next_GetPhysicalDeviceImageFormatProperties(physical, format, type, tiling, usage, flags, out);
}

/* Memory */

static pthread_mutex_t memory_lock = PTHREAD_MUTEX_INITIALIZER;
static struct allocation {
    VkDeviceMemory memory;
    uint64_t size;
    enum heap heap;
} allocations[MAX_ALLOCATIONS];
static PFN_vkMapMemory map_memory;
static PFN_vkUnmapMemory unmap_memory;

void driver_adopt_device(VkDevice device, PFN_vkGetDeviceProcAddr find)
{
    map_memory = (PFN_vkMapMemory)find(device, "vkMapMemory");
    unmap_memory = (PFN_vkUnmapMemory)find(device, "vkUnmapMemory");
}

static uint64_t heap_size(enum heap heap)
{
    return profile.name ? (uint64_t)profile.heap_mebibytes[heap] * MIB : INT64_MAX;
}

static void describe_memory(VkPhysicalDeviceMemoryProperties *memory, void *chain)
{
    VkPhysicalDeviceMemoryBudgetPropertiesEXT *budget =
        find_in(chain, VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MEMORY_BUDGET_PROPERTIES_EXT);

    if (!profile.name)
        return;
    memory->memoryTypeCount = profile.type_count;
    memcpy(memory->memoryTypes, profile.types, sizeof(profile.types));
    memory->memoryHeapCount = profile.heap_count;
    for (enum heap i = 0; i < profile.heap_count; i++) {
        memory->memoryHeaps[i] = (VkMemoryHeap){heap_size(i), i == HEAP_SYSTEM ? 0 : VK_MEMORY_HEAP_DEVICE_LOCAL_BIT};
        if (budget) {
            budget->heapBudget[i] = heap_size(i);
            budget->heapUsage[i] = control->bytes[i];
        }
    }
}

REPLACE(void, GetPhysicalDeviceMemoryProperties, VkPhysicalDevice physical, VkPhysicalDeviceMemoryProperties *memory)
{
    next_GetPhysicalDeviceMemoryProperties(physical, memory);
    describe_memory(memory, NULL);
}

REPLACE(void, GetPhysicalDeviceMemoryProperties2, VkPhysicalDevice physical, VkPhysicalDeviceMemoryProperties2 *memory)
{
    next_GetPhysicalDeviceMemoryProperties2(physical, memory);
    describe_memory(&memory->memoryProperties, memory->pNext);
}

static void allow_types(uint32_t *types, bool is_for_image)
{
    if (profile.name)
        *types = is_for_image && profile.image_types ? profile.image_types : bit_range(0, profile.type_count);
}

#define REQUIREMENTS(name, type, member, is_for_image) \
    REPLACE(void, name, VkDevice device, void *subject, type *requirements) \
    { \
        next_##name(device, subject, requirements); \
        allow_types(&requirements->member, is_for_image); \
    }

REQUIREMENTS(GetBufferMemoryRequirements, VkMemoryRequirements, memoryTypeBits, false)
REQUIREMENTS(GetImageMemoryRequirements, VkMemoryRequirements, memoryTypeBits, true)
REQUIREMENTS(GetBufferMemoryRequirements2, VkMemoryRequirements2, memoryRequirements.memoryTypeBits, false)
REQUIREMENTS(GetImageMemoryRequirements2, VkMemoryRequirements2, memoryRequirements.memoryTypeBits, true)
REQUIREMENTS(GetDeviceBufferMemoryRequirements, VkMemoryRequirements2, memoryRequirements.memoryTypeBits, false)
REQUIREMENTS(GetDeviceImageMemoryRequirements, VkMemoryRequirements2, memoryRequirements.memoryTypeBits, true)
REQUIREMENTS(GetGeneratedCommandsMemoryRequirementsEXT, VkMemoryRequirements2, memoryRequirements.memoryTypeBits, false)

REPLACE(VkResult, GetMemoryHostPointerPropertiesEXT, VkDevice device, VkFlags kind, const void *pointer,
        VkMemoryHostPointerPropertiesEXT *properties)
{
    VkResult result = next_GetMemoryHostPointerPropertiesEXT(device, kind, pointer, properties);

    allow_types(&properties->memoryTypeBits, false);
    return result;
}

static struct allocation *find_allocation(VkDeviceMemory memory)
{
    for (size_t i = 0; i < MAX_ALLOCATIONS; i++) {
        if (allocations[i].memory == memory)
            return &allocations[i];
    }
    return NULL;
}

/* Lavapipe's new memory is zero, which would hide a resource that we failed to clear. Poisoning 4 MiB is enough. */
static void poison(VkDevice device, const VkMemoryAllocateInfo *info, VkDeviceMemory memory)
{
    void *mapped;

    if (!profile.name || find_in(info->pNext, VK_STRUCTURE_TYPE_IMPORT_MEMORY_HOST_POINTER_INFO_EXT) ||
        map_memory(device, memory, 0, VK_WHOLE_SIZE, 0, &mapped))
        return;
    memset(mapped, POISON, MIN(info->allocationSize, 4 * MIB));
    unmap_memory(device, memory);
}

REPLACE(VkResult, AllocateMemory, VkDevice device, const VkMemoryAllocateInfo *info, const void *allocator,
        VkDeviceMemory *memory)
{
    VkMemoryAllocateInfo real = *info;
    enum heap heap = profile.name ? profile.types[info->memoryTypeIndex].heapIndex : HEAP_VIDEO;
    VkResult result = fault_for(CALL_AllocateMemory);

    real.memoryTypeIndex = profile.name ? 0 : info->memoryTypeIndex;
    pthread_mutex_lock(&memory_lock);
    struct allocation *entry = find_allocation(VK_NULL_HANDLE);
    if (!entry || control->bytes[heap] + info->allocationSize > heap_size(heap))
        result = entry ? VK_ERROR_OUT_OF_DEVICE_MEMORY : VK_ERROR_TOO_MANY_OBJECTS;
    if (!result && !(result = next_AllocateMemory(device, &real, allocator, memory))) {
        *entry = (struct allocation){*memory, info->allocationSize, heap};
        control->bytes[heap] += (int64_t)entry->size;
        control->live[CALL_AllocateMemory]++;
        poison(device, info, *memory);
    }
    pthread_mutex_unlock(&memory_lock);
    return result;
}

REPLACE(void, FreeMemory, VkDevice device, VkDeviceMemory memory, const void *allocator)
{
    pthread_mutex_lock(&memory_lock);
    struct allocation *entry = memory ? find_allocation(memory) : NULL;
    if (entry) {
        control->bytes[entry->heap] -= (int64_t)entry->size;
        control->live[CALL_AllocateMemory]--;
        entry->memory = VK_NULL_HANDLE;
    }
    pthread_mutex_unlock(&memory_lock);
    next_FreeMemory(device, memory, allocator);
}

/* clang-format off */
const struct hook driver_hooks[] = {
    HOOK(EnumerateDeviceExtensionProperties) HOOK(GetPhysicalDeviceFeatures) HOOK(GetPhysicalDeviceFeatures2)
    HOOK(GetPhysicalDeviceProperties) HOOK(GetPhysicalDeviceProperties2) HOOK(GetPhysicalDeviceFormatProperties)
    HOOK(GetPhysicalDeviceFormatProperties2) HOOK(GetPhysicalDeviceImageFormatProperties)
    HOOK(GetPhysicalDeviceMemoryProperties) HOOK(GetPhysicalDeviceMemoryProperties2)
    HOOK(GetBufferMemoryRequirements) HOOK(GetImageMemoryRequirements) HOOK(GetBufferMemoryRequirements2)
    HOOK(GetImageMemoryRequirements2) HOOK(GetDeviceBufferMemoryRequirements) HOOK(GetDeviceImageMemoryRequirements)
    HOOK(GetGeneratedCommandsMemoryRequirementsEXT) HOOK(GetMemoryHostPointerPropertiesEXT) HOOK(AllocateMemory)
    HOOK(FreeMemory)
    {0},
};
/* clang-format on */
