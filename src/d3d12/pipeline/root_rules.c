/* Windows' rules for a root signature. */
#include "d3d12/pipeline/root_desc.h"

#include "base/containers/vector.h"

#include <limits.h>

/* A range of registers that a parameter or a static sampler binds. Ranges that one stage sees must not overlap. */
struct binding {
    D3D12_DESCRIPTOR_RANGE_TYPE type;
    D3D12_SHADER_VISIBILITY visibility;
    UINT space, first, last;
};

typedef VECTOR(struct binding) binding_list;

UINT d3d12_root_parameter_words(const D3D12_ROOT_PARAMETER1 *parameter)
{
    if (parameter->ParameterType == D3D12_ROOT_PARAMETER_TYPE_32BIT_CONSTANTS)
        return parameter->Constants.Num32BitValues;
    return parameter->ParameterType == D3D12_ROOT_PARAMETER_TYPE_DESCRIPTOR_TABLE ? 1 : 2;
}

static const char *add_binding(binding_list *bindings, struct binding binding)
{
    vector_for_each (other, bindings) {
        bool share_stage = !binding.visibility || !other->visibility || binding.visibility == other->visibility;
        if (share_stage && other->type == binding.type && other->space == binding.space &&
            other->first <= binding.last && binding.first <= other->last)
            return "two parameters or samplers bind the same register";
    }
    if ((UINT)binding.visibility > D3D12_SHADER_VISIBILITY_MESH)
        return "a visibility is unknown";
    (void)vector_push(bindings, binding); /* when out of memory, overlaps with this range go unnoticed */
    return NULL;
}

static const char *validate_table(binding_list *bindings, const D3D12_ROOT_PARAMETER1 *parameter)
{
    const D3D12_ROOT_DESCRIPTOR_TABLE1 *table = &parameter->DescriptorTable;
    bool follows_unbounded = false;
    const char *error = NULL;

    for (UINT i = 0; i < table->NumDescriptorRanges && !error; i++) {
        const D3D12_DESCRIPTOR_RANGE1 *range = &table->pDescriptorRanges[i];
        bool is_sampler = range->RangeType == D3D12_DESCRIPTOR_RANGE_TYPE_SAMPLER,
             is_unbounded = range->NumDescriptors == UINT_MAX;

        if ((UINT)range->RangeType > D3D12_DESCRIPTOR_RANGE_TYPE_SAMPLER || !range->NumDescriptors ||
            (!is_unbounded && range->NumDescriptors - 1 > UINT_MAX - range->BaseShaderRegister))
            return "a range is empty, too long or of an unknown type";
        if (is_sampler != (table->pDescriptorRanges[0].RangeType == D3D12_DESCRIPTOR_RANGE_TYPE_SAMPLER))
            return "a table mixes samplers with views";
        if (follows_unbounded && range->OffsetInDescriptorsFromTableStart == D3D12_DESCRIPTOR_RANGE_OFFSET_APPEND)
            return "a range is appended to an unbounded one";
        follows_unbounded = is_unbounded;
        error = add_binding(
            bindings,
            (struct binding){range->RangeType, parameter->ShaderVisibility, range->RegisterSpace,
                             range->BaseShaderRegister,
                             is_unbounded ? UINT_MAX : range->BaseShaderRegister + range->NumDescriptors - 1});
    }
    return error;
}

static const char *validate_parameter(binding_list *bindings, const D3D12_ROOT_PARAMETER1 *parameter)
{
    static const D3D12_DESCRIPTOR_RANGE_TYPE types[] = {
        [D3D12_ROOT_PARAMETER_TYPE_32BIT_CONSTANTS] = D3D12_DESCRIPTOR_RANGE_TYPE_CBV,
        [D3D12_ROOT_PARAMETER_TYPE_CBV] = D3D12_DESCRIPTOR_RANGE_TYPE_CBV,
        [D3D12_ROOT_PARAMETER_TYPE_SRV] = D3D12_DESCRIPTOR_RANGE_TYPE_SRV,
        [D3D12_ROOT_PARAMETER_TYPE_UAV] = D3D12_DESCRIPTOR_RANGE_TYPE_UAV,
    };
    /* D3D12_ROOT_CONSTANTS also starts with the register and the space. */
    const D3D12_ROOT_DESCRIPTOR1 *descriptor = &parameter->Descriptor;

    if ((UINT)parameter->ParameterType >= COUNT_OF(types))
        return "a parameter is of an unknown type";
    if (parameter->ParameterType == D3D12_ROOT_PARAMETER_TYPE_DESCRIPTOR_TABLE)
        return validate_table(bindings, parameter);
    return add_binding(bindings, (struct binding){types[parameter->ParameterType], parameter->ShaderVisibility,
                                                  descriptor->RegisterSpace, descriptor->ShaderRegister,
                                                  descriptor->ShaderRegister});
}

const char *d3d12_root_desc_validate(const D3D12_ROOT_SIGNATURE_DESC2 *desc)
{
    const char *error = NULL;
    binding_list bindings = {0};

    for (UINT i = 0; i < desc->NumParameters && !error; i++)
        error = validate_parameter(&bindings, &desc->pParameters[i]);
    for (UINT i = 0; i < desc->NumStaticSamplers && !error; i++) {
        const D3D12_STATIC_SAMPLER_DESC1 *sampler = &desc->pStaticSamplers[i];
        error = add_binding(&bindings,
                            (struct binding){D3D12_DESCRIPTOR_RANGE_TYPE_SAMPLER, sampler->ShaderVisibility,
                                             sampler->RegisterSpace, sampler->ShaderRegister, sampler->ShaderRegister});
    }
    vector_free(&bindings);
    return error;
}
