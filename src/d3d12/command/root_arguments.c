/* Root signatures and their arguments in a list, or in a bundle. A draw pushes those that have changed. */
#include "d3d12/command/list.h"

#include "d3d12/command/bundle.h"
#include "d3d12/resource/descriptors.h"

#include <string.h>

/* A root CBV that was never set points at zeros, not at address zero. */
static void set_signature(struct d3d12_list *list, const struct command *command)
{
    const struct d3d12_root_signature *signature = command->object;
    struct root_arguments *root = &list->state.roots[command->values[0]];
    VkDeviceAddress zeros = gpu_zeros_address(list->encoder.device);

    if (root->signature == signature)
        return;
    root->signature = signature;
    root->is_all_dirty = true;
    for (UINT i = 0; signature && i < signature->parameter_count; i++) {
        uint32_t *words = &root->words[signature->parameters[i].word];
        if (signature->parameters[i].type == D3D12_ROOT_PARAMETER_TYPE_CBV && !words[0] && !words[1])
            memcpy(words, &zeros, sizeof(zeros));
    }
}

/* values: the bind point, the parameter, the first word within it, and the number of words at `data`. */
static inline void set_argument(struct d3d12_list *list, const struct command *command)
{
    struct root_arguments *root = &list->state.roots[command->values[0]];
    UINT index = command->values[1], count = command->values[3];

    if (UNLIKELY(!root->signature || index >= root->signature->parameter_count ||
                 !range_fits(command->values[2], count, root->signature->parameters[index].size))) {
        fail_command(list, ROOT_ARGUMENT_INVALID);
        return;
    }
    uint32_t first = root->signature->parameters[index].word + command->values[2];
    memcpy(&root->words[first], command->data, count * sizeof(uint32_t));
    root->first_dirty = MIN(root->first_dirty, first);
    root->end_dirty = MAX(root->end_dirty, first + count);
}

static inline void run_argument(struct d3d12_list *list, VkPipelineBindPoint point, UINT index, UINT first, UINT count,
                                const void *data)
{
    if (UNLIKELY(count > ROOT_WORD_LIMIT || (count && !data)))
        fail_command(list, ROOT_ARGUMENT_INVALID);
    else if (count)
        run_command(list, point == VK_PIPELINE_BIND_POINT_COMPUTE ? COMPUTE_COMMAND : GRAPHICS_COMMAND,
                    (struct command){set_argument, .data = data, .data_size = count * sizeof(uint32_t),
                                     .values = {point, index, first, count}});
}

#define DEFINE_ROOT_METHODS(Name, point, class) \
    void STDMETHODCALLTYPE d3d12_Set##Name##RootSignature(struct d3d12_list *list, \
                                                          struct d3d12_root_signature *signature) \
    { \
        run_command(list, class, (struct command){set_signature, .object = signature, .values = {point}}); \
    } \
    void STDMETHODCALLTYPE d3d12_Set##Name##RootDescriptorTable(struct d3d12_list *list, UINT index, \
                                                                D3D12_GPU_DESCRIPTOR_HANDLE table) \
    { \
        run_argument(list, point, index, 0, 1, &(uint32_t){(uint32_t)table.ptr >> DESCRIPTOR_SHIFT}); \
    } \
    void STDMETHODCALLTYPE d3d12_Set##Name##Root32BitConstant(struct d3d12_list *list, UINT index, UINT value, \
                                                              UINT first) \
    { \
        run_argument(list, point, index, first, 1, &value); \
    } \
    void STDMETHODCALLTYPE d3d12_Set##Name##Root32BitConstants(struct d3d12_list *list, UINT index, UINT count, \
                                                               const void *values, UINT first) \
    { \
        run_argument(list, point, index, first, count, values); \
    } \
    void STDMETHODCALLTYPE d3d12_Set##Name##RootView(struct d3d12_list *list, UINT index, \
                                                     D3D12_GPU_VIRTUAL_ADDRESS address) \
    { \
        if (UNLIKELY(!address)) \
            address = gpu_zeros_address(list->encoder.device); \
        run_argument(list, point, index, 0, 2, &address); \
    }

DEFINE_ROOT_METHODS(Graphics, VK_PIPELINE_BIND_POINT_GRAPHICS, GRAPHICS_COMMAND)
DEFINE_ROOT_METHODS(Compute, VK_PIPELINE_BIND_POINT_COMPUTE, COMPUTE_COMMAND)
