/*
 * The device functions that we load. Loading all that volk knows takes a tenth of start-up. `./dev lint` checks the
 * list.
 */
#include "adapter/vulkan.h"

#include <string.h>

#define F(name) {#name, offsetof(struct VolkDeviceTable, name)}

/* clang-format off */
static const struct {
    const char *name;
    size_t offset;
} functions[] = {
    F(vkAcquireNextImageKHR), F(vkAllocateCommandBuffers), F(vkAllocateDescriptorSets), F(vkAllocateMemory),
    F(vkBeginCommandBuffer), F(vkBindBufferMemory), F(vkBindImageMemory), F(vkCmdBeginConditionalRenderingEXT),
    F(vkCmdBeginQuery), F(vkCmdBeginQueryIndexedEXT), F(vkCmdBeginRendering), F(vkCmdBeginTransformFeedbackEXT),
    F(vkCmdBindDescriptorBuffersEXT), F(vkCmdBindDescriptorSets), F(vkCmdBindIndexBuffer), F(vkCmdBindIndexBuffer2KHR),
    F(vkCmdBindPipeline), F(vkCmdBindShadersEXT), F(vkCmdBindTransformFeedbackBuffersEXT), F(vkCmdBindVertexBuffers2),
    F(vkCmdBlitImage), F(vkCmdClearAttachments), F(vkCmdClearColorImage), F(vkCmdClearDepthStencilImage),
    F(vkCmdCopyBuffer), F(vkCmdCopyBufferToImage), F(vkCmdCopyImage), F(vkCmdCopyImageToBuffer),
    F(vkCmdCopyQueryPoolResults), F(vkCmdDispatch), F(vkCmdDispatchIndirect), F(vkCmdDraw), F(vkCmdDrawIndexed),
    F(vkCmdDrawIndexedIndirect), F(vkCmdDrawIndexedIndirectCount), F(vkCmdDrawIndirect),
    F(vkCmdDrawIndirectByteCountEXT), F(vkCmdDrawIndirectCount), F(vkCmdDrawMultiEXT), F(vkCmdDrawMultiIndexedEXT),
    F(vkCmdEndConditionalRenderingEXT), F(vkCmdEndQuery), F(vkCmdEndQueryIndexedEXT), F(vkCmdEndRendering),
    F(vkCmdEndTransformFeedbackEXT), F(vkCmdExecuteGeneratedCommandsEXT), F(vkCmdFillBuffer), F(vkCmdPipelineBarrier2),
    F(vkCmdPushConstants), F(vkCmdResetQueryPool), F(vkCmdResolveImage), F(vkCmdSetAlphaToCoverageEnableEXT),
    F(vkCmdSetAlphaToOneEnableEXT), F(vkCmdSetBlendConstants), F(vkCmdSetColorBlendEnableEXT),
    F(vkCmdSetColorBlendEquationEXT), F(vkCmdSetColorWriteMaskEXT), F(vkCmdSetConservativeRasterizationModeEXT),
    F(vkCmdSetCullMode), F(vkCmdSetDepthBias), F(vkCmdSetDepthBias2EXT), F(vkCmdSetDepthBiasEnable),
    F(vkCmdSetDepthBounds), F(vkCmdSetDepthBoundsTestEnable), F(vkCmdSetDepthClampEnableEXT),
    F(vkCmdSetDepthClipEnableEXT), F(vkCmdSetDepthCompareOp), F(vkCmdSetDepthTestEnable), F(vkCmdSetDepthWriteEnable),
    F(vkCmdSetDescriptorBufferOffsetsEXT), F(vkCmdSetExtraPrimitiveOverestimationSizeEXT), F(vkCmdSetFrontFace),
    F(vkCmdSetLineRasterizationModeEXT), F(vkCmdSetLineStippleEnableEXT), F(vkCmdSetLineWidth), F(vkCmdSetLogicOpEXT),
    F(vkCmdSetLogicOpEnableEXT), F(vkCmdSetPatchControlPointsEXT), F(vkCmdSetPolygonModeEXT),
    F(vkCmdSetPrimitiveRestartEnable), F(vkCmdSetPrimitiveTopology), F(vkCmdSetRasterizationSamplesEXT),
    F(vkCmdSetRasterizationStreamEXT), F(vkCmdSetRasterizerDiscardEnable), F(vkCmdSetSampleMaskEXT),
    F(vkCmdSetScissorWithCount), F(vkCmdSetStencilCompareMask), F(vkCmdSetStencilOp), F(vkCmdSetStencilReference),
    F(vkCmdSetStencilTestEnable), F(vkCmdSetStencilWriteMask), F(vkCmdSetTessellationDomainOriginEXT),
    F(vkCmdSetVertexInputEXT), F(vkCmdSetViewportWithCount), F(vkCmdUpdateBuffer), F(vkCmdWriteTimestamp2),
    F(vkCreateBuffer), F(vkCreateBufferView), F(vkCreateCommandPool), F(vkCreateComputePipelines),
    F(vkCreateDescriptorPool), F(vkCreateDescriptorSetLayout), F(vkCreateGraphicsPipelines), F(vkCreateImage),
    F(vkCreateImageView), F(vkCreateIndirectCommandsLayoutEXT), F(vkCreatePipelineLayout), F(vkCreateQueryPool),
    F(vkCreateSampler), F(vkCreateSemaphore), F(vkCreateShaderModule), F(vkCreateShadersEXT), F(vkCreateSwapchainKHR),
    F(vkDestroyBuffer), F(vkDestroyBufferView), F(vkDestroyCommandPool), F(vkDestroyDescriptorPool),
    F(vkDestroyDescriptorSetLayout), F(vkDestroyDevice), F(vkDestroyImage), F(vkDestroyImageView),
    F(vkDestroyIndirectCommandsLayoutEXT), F(vkDestroyPipeline), F(vkDestroyPipelineLayout), F(vkDestroyQueryPool),
    F(vkDestroySampler), F(vkDestroySemaphore), F(vkDestroyShaderEXT), F(vkDestroyShaderModule),
    F(vkDestroySwapchainKHR), F(vkEndCommandBuffer), F(vkFreeMemory), F(vkGetBufferDeviceAddress),
    F(vkGetCalibratedTimestampsEXT), F(vkGetDescriptorEXT), F(vkGetDescriptorSetLayoutBindingOffsetEXT),
    F(vkGetDeviceBufferMemoryRequirements), F(vkGetDeviceImageMemoryRequirements), F(vkGetDeviceQueue),
    F(vkGetGeneratedCommandsMemoryRequirementsEXT), F(vkGetImageSparseMemoryRequirements),
    F(vkGetMemoryHostPointerPropertiesEXT), F(vkGetQueryPoolResults), F(vkGetSemaphoreCounterValue),
    F(vkGetSwapchainImagesKHR), F(vkQueueBindSparse), F(vkQueuePresentKHR), F(vkQueueSubmit), F(vkQueueWaitIdle),
    F(vkResetCommandPool), F(vkResetQueryPool), F(vkSetHdrMetadataEXT), F(vkUpdateDescriptorSets), F(vkWaitSemaphores),
};
/* clang-format on */

void vulkan_load_functions(struct VolkDeviceTable *table, VkDevice device)
{
    for (size_t i = 0; i < COUNT_OF(functions); i++) {
        PFN_vkVoidFunction function = vkGetDeviceProcAddr(device, functions[i].name);

        memcpy((char *)table + functions[i].offset, (const void *)&function, sizeof(function));
    }
}
