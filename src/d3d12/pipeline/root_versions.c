/* Converts between the versions of a root signature's description. Later ones add flags to ranges, descriptors and
 * samplers. */
#include "d3d12/pipeline/root_desc.h"

#include "base/memory.h"

#include <string.h>

bool d3d12_is_root_version(D3D_ROOT_SIGNATURE_VERSION version)
{
    return version >= D3D_ROOT_SIGNATURE_VERSION_1_0 && version <= D3D_ROOT_SIGNATURE_VERSION_1_2;
}

/*
 * The three description structs share a layout, as do the two parameter structs, so the newest types are used for all.
 */
root_desc *d3d12_root_desc_allocate(D3D_ROOT_SIGNATURE_VERSION version, UINT parameters, size_t ranges, UINT samplers,
                                    void **first_range)
{
    uint64_t size = sizeof(root_desc) + (uint64_t)parameters * sizeof(D3D12_ROOT_PARAMETER1) +
                    (uint64_t)samplers * sizeof(D3D12_STATIC_SAMPLER_DESC1) +
                    (uint64_t)ranges * sizeof(D3D12_DESCRIPTOR_RANGE1);
    root_desc *desc = size < INT32_MAX ? memory_zeroed(size) : NULL;

    if (!desc)
        return NULL;
    D3D12_ROOT_PARAMETER1 *first_parameter = (void *)(desc + 1);
    D3D12_STATIC_SAMPLER_DESC1 *first_sampler = (void *)(first_parameter + parameters);
    desc->Version = version;
    desc->Desc_1_2 = (D3D12_ROOT_SIGNATURE_DESC2){parameters, parameters ? first_parameter : NULL, samplers,
                                                  samplers ? first_sampler : NULL, 0};
    *first_range = first_sampler + samplers;
    return desc;
}

static D3D12_DESCRIPTOR_RANGE1 range_at(const D3D12_ROOT_DESCRIPTOR_TABLE1 *table, bool has_flags, UINT index)
{
    if (has_flags)
        return table->pDescriptorRanges[index];

    D3D12_DESCRIPTOR_RANGE old = ((const D3D12_DESCRIPTOR_RANGE *)table->pDescriptorRanges)[index];
    UINT flags = D3D12_DESCRIPTOR_RANGE_FLAG_DESCRIPTORS_VOLATILE |
                 (old.RangeType == D3D12_DESCRIPTOR_RANGE_TYPE_SAMPLER ? 0 : D3D12_DESCRIPTOR_RANGE_FLAG_DATA_VOLATILE);
    return (D3D12_DESCRIPTOR_RANGE1){old.RangeType,
                                     old.NumDescriptors,
                                     old.BaseShaderRegister,
                                     old.RegisterSpace,
                                     flags,
                                     old.OffsetInDescriptorsFromTableStart};
}

static D3D12_ROOT_PARAMETER1 convert_parameter(D3D12_ROOT_PARAMETER1 parameter, bool had_flags, bool gets_flags,
                                               D3D12_DESCRIPTOR_RANGE1 **next_range)
{
    D3D12_ROOT_DESCRIPTOR_TABLE1 *table = &parameter.DescriptorTable;

    if (parameter.ParameterType > D3D12_ROOT_PARAMETER_TYPE_32BIT_CONSTANTS && !had_flags)
        parameter.Descriptor.Flags = D3D12_ROOT_DESCRIPTOR_FLAG_DATA_VOLATILE;
    if (parameter.ParameterType != D3D12_ROOT_PARAMETER_TYPE_DESCRIPTOR_TABLE)
        return parameter;

    for (UINT i = 0; i < table->NumDescriptorRanges; i++) {
        D3D12_DESCRIPTOR_RANGE1 range = range_at(table, had_flags, i);
        if (gets_flags)
            (*next_range)[i] = range;
        else
            ((D3D12_DESCRIPTOR_RANGE *)*next_range)[i] =
                (D3D12_DESCRIPTOR_RANGE){range.RangeType, range.NumDescriptors, range.BaseShaderRegister,
                                         range.RegisterSpace, range.OffsetInDescriptorsFromTableStart};
    }
    table->pDescriptorRanges = *next_range;
    *next_range += table->NumDescriptorRanges;
    return parameter;
}

size_t d3d12_static_sampler_size(D3D_ROOT_SIGNATURE_VERSION version)
{
    return version == D3D_ROOT_SIGNATURE_VERSION_1_2 ? sizeof(D3D12_STATIC_SAMPLER_DESC1)
                                                     : sizeof(D3D12_STATIC_SAMPLER_DESC);
}

root_desc *d3d12_root_desc_convert(const root_desc *original, D3D_ROOT_SIGNATURE_VERSION version)
{
    const D3D12_ROOT_SIGNATURE_DESC2 *from = &original->Desc_1_2;
    size_t range_count = 0, from_size = d3d12_static_sampler_size(original->Version),
           to_size = d3d12_static_sampler_size(version);
    D3D12_DESCRIPTOR_RANGE1 *next_range;

    for (UINT i = 0; i < from->NumParameters; i++) {
        if (from->pParameters[i].ParameterType == D3D12_ROOT_PARAMETER_TYPE_DESCRIPTOR_TABLE)
            range_count += from->pParameters[i].DescriptorTable.NumDescriptorRanges;
    }
    root_desc *desc = d3d12_root_desc_allocate(version, from->NumParameters, range_count, from->NumStaticSamplers,
                                               (void **)&next_range);
    if (!desc)
        return NULL;

    desc->Desc_1_2.Flags = from->Flags;
    for (UINT i = 0; i < from->NumParameters; i++)
        ((D3D12_ROOT_PARAMETER1 *)desc->Desc_1_2.pParameters)[i] =
            convert_parameter(from->pParameters[i], original->Version > D3D_ROOT_SIGNATURE_VERSION_1_0,
                              version > D3D_ROOT_SIGNATURE_VERSION_1_0, &next_range);
    for (size_t i = 0; i < from->NumStaticSamplers; i++)
        memcpy((char *)desc->Desc_1_2.pStaticSamplers + i * to_size,
               (const char *)from->pStaticSamplers + i * from_size, MIN(from_size, to_size));
    return desc;
}
