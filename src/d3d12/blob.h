/* ID3DBlob. */
#pragma once

#include "d3d12/api.h"

/* Copies `data`. `out` may be NULL. */
HRESULT d3d12_blob_create(const void *data, size_t size, ID3DBlob **out);
