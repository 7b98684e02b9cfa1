#include "gpu/present/draw_count.h"

#include "gpu/core.h"

#define INDIRECT \
    (VkBuffer buffer, VkDeviceSize offset, uint32_t max_count, uint32_t stride), (buffer, offset, max_count, stride)
#define COUNTED \
    (VkBuffer buffer, VkDeviceSize offset, VkBuffer count, VkDeviceSize at, uint32_t max_count, uint32_t stride), \
        (buffer, offset, count, at, max_count, stride)

/*
 * Each row has the function, its number of draws, and its parameters after the command buffer, with and without types.
 */
#define DRAWS(X) \
    X(vkCmdDraw, 1, (uint32_t count, uint32_t instances, uint32_t first, uint32_t first_instance), \
      (count, instances, first, first_instance)) \
    X(vkCmdDrawIndexed, 1, \
      (uint32_t count, uint32_t instances, uint32_t first, int32_t base, uint32_t first_instance), \
      (count, instances, first, base, first_instance)) \
    X(vkCmdDrawMultiEXT, count, \
      (uint32_t count, const VkMultiDrawInfoEXT *draws, uint32_t instances, uint32_t first, uint32_t stride), \
      (count, draws, instances, first, stride)) \
    X(vkCmdDrawMultiIndexedEXT, count, \
      (uint32_t count, const VkMultiDrawIndexedInfoEXT *draws, uint32_t instances, uint32_t first, uint32_t stride, \
       const int32_t *base), \
      (count, draws, instances, first, stride, base)) \
    X(vkCmdDrawIndirect, 1, INDIRECT) \
    X(vkCmdDrawIndexedIndirect, 1, INDIRECT) \
    X(vkCmdDrawIndirectCount, 1, COUNTED) \
    X(vkCmdDrawIndexedIndirectCount, 1, COUNTED) \
    X(vkCmdDrawIndirectByteCountEXT, 1, \
      (uint32_t instances, uint32_t first, VkBuffer count, VkDeviceSize at, uint32_t offset, uint32_t stride), \
      (instances, first, count, at, offset, stride)) \
    X(vkCmdExecuteGeneratedCommandsEXT, info->shaderStages != VK_SHADER_STAGE_COMPUTE_BIT, \
      (VkBool32 is_preprocessed, const VkGeneratedCommandsInfoEXT *info), (is_preprocessed, info))

static atomic_uint drawn;

#define LIST(...) __VA_ARGS__
#define DEFINE_EXPANDED(name, number, parameters, arguments) \
    static _Atomic PFN_##name real_##name; \
    static void VKAPI_CALL count_##name(VkCommandBuffer commands, LIST parameters) \
    { \
        atomic_fetch_add_explicit(&drawn, number, memory_order_relaxed); \
        real_##name(commands, LIST arguments); \
    }
#define DEFINE(...) DEFINE_EXPANDED(__VA_ARGS__)

DRAWS(DEFINE)

/* The wrappers remember one driver's functions, so draws on a second driver are not counted. */
#define REPLACE(name, ...) \
    atomic_compare_exchange_strong(&real_##name, &(PFN_##name){NULL}, device->vk.name); \
    if (device->vk.name && real_##name == device->vk.name) \
        device->vk.name = count_##name;

void gpu_count_draws(struct gpu_device *device){DRAWS(REPLACE)}

uint32_t gpu_counted_draws(void)
{
    return drawn;
}
