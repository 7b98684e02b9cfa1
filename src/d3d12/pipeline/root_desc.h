/* Descriptions of root signatures: their three versions, their rules, and their serialised form. */
#pragma once

#include "d3d12/api.h"

typedef D3D12_VERSIONED_ROOT_SIGNATURE_DESC root_desc;

enum { ROOT_WORD_LIMIT = D3D12_MAX_ROOT_COST };

/* root_versions.c. Each result is a single allocation, for memory_free(), or NULL when out of memory. */

root_desc *d3d12_root_desc_allocate(D3D_ROOT_SIGNATURE_VERSION version, UINT parameters, size_t ranges, UINT samplers,
                                    void **first_range);
root_desc *d3d12_root_desc_convert(const root_desc *desc, D3D_ROOT_SIGNATURE_VERSION version);
bool d3d12_is_root_version(D3D_ROOT_SIGNATURE_VERSION version);
size_t d3d12_static_sampler_size(D3D_ROOT_SIGNATURE_VERSION version);

/* root_rules.c */

const char *d3d12_root_desc_validate(const D3D12_ROOT_SIGNATURE_DESC2 *desc); /* NULL if valid */
UINT d3d12_root_parameter_words(const D3D12_ROOT_PARAMETER1 *parameter);

/* root_bytes.c */

HRESULT d3d12_root_desc_write(const root_desc *desc, ID3DBlob **blob);
/*
 * Keeps the serialised version. Returns E_FAIL if the container has no root signature, and E_INVALIDARG if it is
 * malformed.
 */
HRESULT d3d12_root_desc_read(const void *data, size_t size, root_desc **desc);
