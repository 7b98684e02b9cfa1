/* ID3D11InputLayout. */
#pragma once

#include "d3d11/child.h"
#include "dxgi/translate/layouts.h"

struct d3d11_input_layout {
    struct d3d11_child child; /* `gpu` is a gpu_vertex_layout */

    /* For the debug layer. */
    uint32_t locations, slots, instanced_slots;
    uint16_t slot_sizes[D3D11_IA_VERTEX_INPUT_RESOURCE_SLOT_COUNT]; /* the bytes read per vertex in each slot */
};

HRESULT STDMETHODCALLTYPE d3d11_CreateInputLayout(struct d3d11_device *device, const D3D11_INPUT_ELEMENT_DESC *elements,
                                                  UINT count, const void *code, SIZE_T size,
                                                  struct d3d11_input_layout **out);

/* Reports an error in an input layout or a stream-output declaration as its refusal. */
HRESULT d3d11_reject_layout(struct d3d11_device *device, const struct layout_error *layout_error);
