/* ID3D12CommandSignature. */
#include "d3d12/command/indirect/indirect.h"

#define TOKEN(name) VK_INDIRECT_COMMANDS_TOKEN_TYPE_##name##_EXT

/* The most that a valid signature has: one for each root word and vertex slot, the index buffer, and the draw. */
enum { MAX_ARGUMENTS = ROOT_WORD_LIMIT + GPU_VERTEX_SLOTS + 2 };

struct reader {
    struct d3d12_command_signature *signature;
    const struct d3d12_root_signature *root;
    uint32_t vertex_slots;
    bool binds_indices;
};

static void add_token(struct d3d12_command_signature *signature, VkIndirectCommandsTokenTypeEXT type, uint32_t first,
                      uint32_t count, size_t size)
{
    signature->tokens[signature->token_count++] = (struct gpu_token){type, signature->size, first, count};
    signature->size += size;
}

/* Each add_ function returns the reason why the argument is invalid, or NULL. */
static const char *add_root_words(struct reader *reader, VkIndirectCommandsTokenTypeEXT type,
                                  D3D12_ROOT_PARAMETER_TYPE kind, UINT index, UINT first, UINT count)
{
    struct d3d12_command_signature *signature = reader->signature;

    if (!reader->root)
        return "it changes root arguments, and has no root signature";
    if (index >= reader->root->parameter_count || reader->root->parameters[index].type != kind || !count ||
        !range_fits(first, count, reader->root->parameters[index].size))
        return "an argument does not fit its root parameter";
    first += reader->root->parameters[index].word;
    if (signature->changed_words & bit_range(first, count))
        return "two arguments change the same root argument";
    signature->changed_words |= bit_range(first, count);
    if (kind != D3D12_ROOT_PARAMETER_TYPE_32BIT_CONSTANTS)
        signature->addresses |= 1ull << first;
    add_token(signature, type, first, count, type == TOKEN(PUSH_CONSTANT) ? count * sizeof(uint32_t) : 0);
    return NULL;
}

static const char *add_address(struct reader *reader, D3D12_ROOT_PARAMETER_TYPE kind, UINT index)
{
    return add_root_words(reader, TOKEN(PUSH_CONSTANT), kind, index, 0, 2);
}

static const char *add_change(struct reader *reader, const D3D12_INDIRECT_ARGUMENT_DESC *argument)
{
    UINT slot = argument->VertexBuffer.Slot;

    switch (argument->Type) {
    case D3D12_INDIRECT_ARGUMENT_TYPE_VERTEX_BUFFER_VIEW:
        if (slot >= GPU_VERTEX_SLOTS || reader->vertex_slots >> slot & 1)
            return "a vertex slot is out of range, or comes twice";
        reader->vertex_slots |= 1u << slot;
        add_token(reader->signature, TOKEN(VERTEX_BUFFER), slot, 1, sizeof(D3D12_VERTEX_BUFFER_VIEW));
        return NULL;
    case D3D12_INDIRECT_ARGUMENT_TYPE_INDEX_BUFFER_VIEW:
        if (reader->binds_indices)
            return "the index buffer comes twice";
        reader->binds_indices = true;
        add_token(reader->signature, TOKEN(INDEX_BUFFER), 0, 1, sizeof(D3D12_INDEX_BUFFER_VIEW));
        return NULL;
    case D3D12_INDIRECT_ARGUMENT_TYPE_CONSTANT:
        return add_root_words(reader, TOKEN(PUSH_CONSTANT), D3D12_ROOT_PARAMETER_TYPE_32BIT_CONSTANTS,
                              argument->Constant.RootParameterIndex, argument->Constant.DestOffsetIn32BitValues,
                              argument->Constant.Num32BitValuesToSet);
    case D3D12_INDIRECT_ARGUMENT_TYPE_INCREMENTING_CONSTANT:
        for (uint32_t i = 0; i < reader->signature->token_count; i++) {
            if (reader->signature->tokens[i].type == TOKEN(SEQUENCE_INDEX))
                return "it has two incrementing constants";
        }
        return add_root_words(reader, TOKEN(SEQUENCE_INDEX), D3D12_ROOT_PARAMETER_TYPE_32BIT_CONSTANTS,
                              argument->IncrementingConstant.RootParameterIndex,
                              argument->IncrementingConstant.DestOffsetIn32BitValues, 1);
    case D3D12_INDIRECT_ARGUMENT_TYPE_CONSTANT_BUFFER_VIEW:
        return add_address(reader, D3D12_ROOT_PARAMETER_TYPE_CBV, argument->ConstantBufferView.RootParameterIndex);
    case D3D12_INDIRECT_ARGUMENT_TYPE_SHADER_RESOURCE_VIEW:
        return add_address(reader, D3D12_ROOT_PARAMETER_TYPE_SRV, argument->ShaderResourceView.RootParameterIndex);
    case D3D12_INDIRECT_ARGUMENT_TYPE_UNORDERED_ACCESS_VIEW:
        return add_address(reader, D3D12_ROOT_PARAMETER_TYPE_UAV, argument->UnorderedAccessView.RootParameterIndex);
    default:
        return "an argument before the last is no change of a buffer or a root argument";
    }
}

static const char *add_work(struct reader *reader, D3D12_INDIRECT_ARGUMENT_TYPE type)
{
    if (reader->binds_indices && type != D3D12_INDIRECT_ARGUMENT_TYPE_DRAW_INDEXED)
        return "only an indexed draw can change the index buffer";
    if (type == D3D12_INDIRECT_ARGUMENT_TYPE_DRAW)
        add_token(reader->signature, TOKEN(DRAW), 0, 0, sizeof(D3D12_DRAW_ARGUMENTS));
    else if (type == D3D12_INDIRECT_ARGUMENT_TYPE_DRAW_INDEXED)
        add_token(reader->signature, TOKEN(DRAW_INDEXED), 0, 0, sizeof(D3D12_DRAW_INDEXED_ARGUMENTS));
    else if (type == D3D12_INDIRECT_ARGUMENT_TYPE_DISPATCH && !reader->vertex_slots)
        add_token(reader->signature, TOKEN(DISPATCH), 0, 0, sizeof(D3D12_DISPATCH_ARGUMENTS));
    else
        return "the last argument is neither a draw, nor a dispatch without vertex buffers";
    return NULL;
}

static const char *read_arguments(struct reader *reader, const D3D12_COMMAND_SIGNATURE_DESC *desc)
{
    UINT last = desc->NumArgumentDescs - 1;
    const char *fault = NULL;

    for (UINT i = 0; i < last && !fault; i++)
        fault = add_change(reader, &desc->pArgumentDescs[i]);
    if (!fault)
        fault = add_work(reader, desc->pArgumentDescs[last].Type);
    if (!fault && (desc->ByteStride % 4 || desc->ByteStride < reader->signature->size))
        return "the stride is no multiple of 4, or is shorter than a command";
    if (!fault && reader->root && !reader->signature->changed_words)
        return "it has a root signature, and changes no root argument";
    return fault;
}

static void destroy_signature(struct com_object *object)
{
    struct d3d12_command_signature *signature = (struct d3d12_command_signature *)object;

    gpu_release(signature->layout);
    gpu_device_release(signature->gpu);
    memory_free(signature);
}

static const ID3D12CommandSignatureVtbl vtable = {D3D12_CHILD_METHODS};

static const struct com_class signature_class = {
    .name = "ID3D12CommandSignature",
    .interfaces = D3D12_PAGEABLE_INTERFACES({&IID_ID3D12CommandSignature, 0}),
    .destroy = destroy_signature,
};

HRESULT STDMETHODCALLTYPE d3d12_CreateCommandSignature(struct d3d12_device *device,
                                                       const D3D12_COMMAND_SIGNATURE_DESC *desc,
                                                       struct d3d12_root_signature *root, REFIID id, void **out)
{
    d3d12_clear_output(out);
    if (!desc || !desc->NumArgumentDescs || !desc->pArgumentDescs)
        return reject(device, ARGUMENT_MISSING);
    if (desc->NodeMask > 1)
        return reject(device, NODE_NOT_FIRST);

    struct d3d12_command_signature *signature =
        memory_zeroed(sizeof(*signature) + MIN(desc->NumArgumentDescs, MAX_ARGUMENTS) * sizeof(*signature->tokens));
    if (!signature)
        return reject(device, OUT_OF_MEMORY);
    const char *fault = read_arguments(&(struct reader){.signature = signature, .root = root}, desc);
    if (fault || !out) {
        memory_free(signature);
        return fault ? reject_with(device, COMMAND_SIGNATURE_INVALID, "%s", fault) : S_FALSE;
    }
    com_init(&signature->com, &signature_class, &vtable, &device->com);
    signature->gpu = device->gpu;
    gpu_device_retain(device->gpu);
    signature->stride = desc->ByteStride;
    signature->root_words = root ? root->system_word : 0;
    /* Generated commands can update push constants, but not the part of a long root that spills to memory. */
    if (signature->token_count > 1 && (!root || bit_width(signature->changed_words) <= root->push_count))
        signature->layout =
            gpu_command_layout_create(device->gpu, signature->tokens, signature->token_count, signature->stride);
    return d3d12_finish_creation(&signature->com, S_OK, id, out);
}
