/*
 * ID3D12RootSignature: the offset of each parameter in the root. After the parameters come the address of the
 * descriptor heap's side table, the rasteriser's sample count, and the current view instance.
 */
#pragma once

#include "d3d12/device.h"
#include "d3d12/pipeline/root_desc.h"
#include "shader/shader.h"

enum { ROOT_SIDE_TABLE = 0, ROOT_SAMPLE_COUNT = 2, ROOT_VIEW_INSTANCE, ROOT_SYSTEM_WORDS };

struct d3d12_root_signature {
    struct com_object com;
    root_desc *desc; /* of version 1.2 */
    struct root_parameter_layout {
        uint8_t type, word, size;
    } parameters[ROOT_WORD_LIMIT];
    uint32_t parameter_count, system_word, word_count;
    uint32_t push_count;       /* less than `word_count` if the rest spills to memory */
    uint32_t *static_samplers; /* their indices, the same in every sampler heap */
    uint32_t static_sampler_count;
    uint64_t fingerprint; /* of the description */
};

HRESULT STDMETHODCALLTYPE d3d12_CreateRootSignature(struct d3d12_device *device, UINT nodes, const void *data,
                                                    SIZE_T size, REFIID id, void **out);
/* Finds where a shader gets a resource from. Returns false if the root signature does not bind it for that stage. */
bool d3d12_root_signature_find_binding(const struct d3d12_root_signature *signature, enum shader_stage stage,
                                       const struct shader_resource *resource, struct shader_location *location);
