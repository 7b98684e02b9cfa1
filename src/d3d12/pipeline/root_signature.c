#include "d3d12/pipeline/root_signature.h"

#include "d3d12/resource/descriptors.h"
#include "gpu/pipeline/shader.h"

static const D3D12_DESCRIPTOR_RANGE_TYPE range_types[] = {
    [SHADER_CBV] = D3D12_DESCRIPTOR_RANGE_TYPE_CBV,
    [SHADER_SRV] = D3D12_DESCRIPTOR_RANGE_TYPE_SRV,
    [SHADER_UAV] = D3D12_DESCRIPTOR_RANGE_TYPE_UAV,
    [SHADER_SAMPLER] = D3D12_DESCRIPTOR_RANGE_TYPE_SAMPLER,
};

/*
 * D3D12_SHADER_VISIBILITY is enum shader_stage plus one for the graphics stages. Compute shaders see every parameter.
 */
static bool is_visible(D3D12_SHADER_VISIBILITY visibility, enum shader_stage stage)
{
    return visibility == D3D12_SHADER_VISIBILITY_ALL || stage == SHADER_COMPUTE || (unsigned)visibility == stage + 1u;
}

static bool find_in_table(const D3D12_ROOT_DESCRIPTOR_TABLE1 *table, const struct shader_resource *resource,
                          uint32_t *offset)
{
    UINT next = 0;

    for (UINT i = 0; i < table->NumDescriptorRanges; i++) {
        const D3D12_DESCRIPTOR_RANGE1 *range = &table->pDescriptorRanges[i];
        UINT start = range->OffsetInDescriptorsFromTableStart, within = resource->first - range->BaseShaderRegister;
        if (start == D3D12_DESCRIPTOR_RANGE_OFFSET_APPEND)
            start = next;
        next = start + range->NumDescriptors;
        *offset = start + within;
        if (range->RangeType == range_types[resource->kind] && range->RegisterSpace == resource->space &&
            resource->first >= range->BaseShaderRegister && within < range->NumDescriptors)
            return true;
    }
    return false;
}

static bool is_root_argument(const D3D12_ROOT_PARAMETER1 *parameter, const struct shader_resource *resource)
{
    static const enum shader_class classes[] = {
        [D3D12_ROOT_PARAMETER_TYPE_32BIT_CONSTANTS] = SHADER_CBV,
        [D3D12_ROOT_PARAMETER_TYPE_CBV] = SHADER_CBV,
        [D3D12_ROOT_PARAMETER_TYPE_SRV] = SHADER_SRV,
        [D3D12_ROOT_PARAMETER_TYPE_UAV] = SHADER_UAV,
    };

    return classes[parameter->ParameterType] == resource->kind &&
           parameter->Descriptor.ShaderRegister == resource->first &&
           parameter->Descriptor.RegisterSpace == resource->space && resource->dimension <= SHADER_RAW_BUFFER;
}

static void use_side_table(const struct d3d12_root_signature *signature, const struct shader_resource *resource,
                           struct shader_location *location)
{
    const VkPhysicalDeviceLimits *limits = &d3d12_device_of(&signature->com)->capabilities->properties.limits;
    uint16_t word = signature->system_word + ROOT_SIDE_TABLE;

    location->has_side_table = true;
    if (resource->has_counter)
        location->counter_word = word;
    if (resource->kind == SHADER_CBV || resource->kind == SHADER_SAMPLER ||
        (resource->dimension != SHADER_RAW_BUFFER && resource->dimension != SHADER_TYPED_BUFFER))
        return;
    location->size_word = word;
    /*
     * Raw views start at multiples of 16 bytes, but structured views need not. The side table holds the misalignment.
     */
    if (resource->dimension == SHADER_RAW_BUFFER && limits->minStorageBufferOffsetAlignment > 4 &&
        (resource->stride | 16) % limits->minStorageBufferOffsetAlignment)
        location->bias_word = word;
}

static bool find_static_sampler(const struct d3d12_root_signature *signature, enum shader_stage stage,
                                const struct shader_resource *resource, uint32_t *index)
{
    const D3D12_ROOT_SIGNATURE_DESC2 *desc = &signature->desc->Desc_1_2;

    for (UINT i = 0; i < desc->NumStaticSamplers && resource->kind == SHADER_SAMPLER; i++) {
        const D3D12_STATIC_SAMPLER_DESC1 *sampler = &desc->pStaticSamplers[i];
        *index = signature->static_samplers[i];
        if (is_visible(sampler->ShaderVisibility, stage) && sampler->ShaderRegister == resource->first &&
            sampler->RegisterSpace == resource->space)
            return true;
    }
    return false;
}

bool d3d12_root_signature_find_binding(const struct d3d12_root_signature *signature, enum shader_stage stage,
                                       const struct shader_resource *resource, struct shader_location *location)
{
    *location = (struct shader_location){
        .size_word = SHADER_NO_WORD, .bias_word = SHADER_NO_WORD, .counter_word = SHADER_NO_WORD};
    if (resource->space == SHADER_HEAP_SPACE) {
        location->source = SHADER_FROM_FIXED_INDEX;
        use_side_table(signature, resource, location);
        return signature->desc->Desc_1_2.Flags &
               (resource->kind == SHADER_SAMPLER ? D3D12_ROOT_SIGNATURE_FLAG_SAMPLER_HEAP_DIRECTLY_INDEXED
                                                 : D3D12_ROOT_SIGNATURE_FLAG_CBV_SRV_UAV_HEAP_DIRECTLY_INDEXED);
    }
    for (UINT i = 0; i < signature->parameter_count; i++) {
        const D3D12_ROOT_PARAMETER1 *parameter = &signature->desc->Desc_1_2.pParameters[i];
        bool is_table = parameter->ParameterType == D3D12_ROOT_PARAMETER_TYPE_DESCRIPTOR_TABLE;
        if (!is_visible(parameter->ShaderVisibility, stage))
            continue;
        location->word = signature->parameters[i].word;
        if (is_table && find_in_table(&parameter->DescriptorTable, resource, &location->offset)) {
            location->source = SHADER_FROM_INDEX;
            use_side_table(signature, resource, location);
            return true;
        }
        if (!is_table && is_root_argument(parameter, resource)) {
            bool is_constants = parameter->ParameterType == D3D12_ROOT_PARAMETER_TYPE_32BIT_CONSTANTS;
            location->source = is_constants ? SHADER_FROM_ROOT : SHADER_FROM_ADDRESS;
            location->offset = is_constants ? parameter->Constants.Num32BitValues : 0;
            return true;
        }
    }
    location->source = SHADER_FROM_FIXED_INDEX;
    return find_static_sampler(signature, stage, resource, &location->offset);
}

static void destroy_signature(struct com_object *object)
{
    struct d3d12_root_signature *signature = (struct d3d12_root_signature *)object;

    for (uint32_t i = 0; i < signature->static_sampler_count; i++)
        d3d12_remove_static_sampler(d3d12_device_of(object), signature->static_samplers[i]);
    memory_free(signature->desc);
    memory_free(signature->static_samplers);
    memory_free(signature);
}

static const ID3D12RootSignatureVtbl vtable = {D3D12_CHILD_METHODS};

static const struct com_class signature_class = {
    .name = "ID3D12RootSignature",
    .interfaces = D3D12_CHILD_INTERFACES({&IID_ID3D12RootSignature, 0}),
    .destroy = destroy_signature,
};

static HRESULT build_layout(struct d3d12_device *device, struct d3d12_root_signature *signature)
{
    const D3D12_ROOT_SIGNATURE_DESC2 *desc = &signature->desc->Desc_1_2;
    const char *error = d3d12_root_desc_validate(desc);
    uint32_t word = 0, push_words = gpu_push_words(device->gpu);

    if (error)
        return reject_with(device, ROOT_SIGNATURE_INVALID, "%s", error);
    for (UINT i = 0; i < desc->NumParameters; i++) {
        UINT size = d3d12_root_parameter_words(&desc->pParameters[i]);
        if (i == ROOT_WORD_LIMIT || !range_fits(word, size, ROOT_WORD_LIMIT))
            return reject_with(device, ROOT_SIGNATURE_INVALID, "it is longer than 64 words");
        signature->parameters[i] = (struct root_parameter_layout){desc->pParameters[i].ParameterType, word, size};
        word += size;
    }
    signature->parameter_count = desc->NumParameters;
    signature->system_word = word;
    signature->word_count = word + ROOT_SYSTEM_WORDS;
    signature->push_count = gpu_root_push_count(signature->word_count, push_words);

    signature->static_samplers = memory_array(desc->NumStaticSamplers, sizeof(*signature->static_samplers));
    HRESULT result = signature->static_samplers ? S_OK : reject(device, OUT_OF_MEMORY);
    for (UINT i = 0; i < desc->NumStaticSamplers && SUCCEEDED(result); i++) {
        result = d3d12_add_static_sampler(device, &desc->pStaticSamplers[i], &signature->static_samplers[i]);
        signature->static_sampler_count += SUCCEEDED(result);
    }
    return result;
}

static bool compute_fingerprint(struct d3d12_root_signature *signature)
{
    ID3DBlob *blob;

    if (FAILED(d3d12_root_desc_write(signature->desc, &blob)))
        return false;
    signature->fingerprint = hash_bytes(ID3D10Blob_GetBufferPointer(blob), ID3D10Blob_GetBufferSize(blob));
    com_release(blob);
    return true;
}

HRESULT STDMETHODCALLTYPE d3d12_CreateRootSignature(struct d3d12_device *device, UINT nodes, const void *data,
                                                    SIZE_T size, REFIID id, void **out)
{
    root_desc *parsed;

    d3d12_clear_output(out);
    if (nodes > 1)
        return reject(device, NODE_NOT_FIRST);
    HRESULT result = d3d12_root_desc_read(data, size, &parsed);
    if (result == E_FAIL)
        return reject(device, ROOT_SIGNATURE_ABSENT);
    if (FAILED(result))
        return reject(device, result == E_INVALIDARG ? ROOT_SIGNATURE_MALFORMED : OUT_OF_MEMORY);

    struct d3d12_root_signature *signature = NEW(struct d3d12_root_signature);
    if (signature) {
        com_init(&signature->com, &signature_class, &vtable, &device->com);
        signature->desc = d3d12_root_desc_convert(parsed, D3D_ROOT_SIGNATURE_VERSION_1_2);
    }
    memory_free(parsed);
    if (!signature)
        return reject(device, OUT_OF_MEMORY);
    result = signature->desc && compute_fingerprint(signature) ? build_layout(device, signature)
                                                               : reject(device, OUT_OF_MEMORY);
    return d3d12_finish_creation(&signature->com, result, id, out);
}
