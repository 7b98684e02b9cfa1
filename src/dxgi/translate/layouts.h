/* Validates input layouts and stream-output declarations, and maps their semantics to registers and offsets. */
#pragma once

#include "dxgi/translate/translate.h"
#include "shader/shader.h"

/* Each error has the name of the corresponding Direct3D 11 refusal. */
// clang-format off
#define LAYOUT_ERRORS(X) \
    X(LAYOUT_SEMANTIC_NULL) \
    X(LAYOUT_FORMAT_INVALID) \
    X(LAYOUT_SLOT_INVALID) \
    X(LAYOUT_OFFSET_INVALID) \
    X(LAYOUT_STEP_INVALID) \
    X(LAYOUT_STEP_CHANGES) \
    X(LAYOUT_ELEMENT_MISSING) \
    X(STREAM_SEMANTIC_MISSING) \
    X(STREAM_COMPONENTS_INVALID) \
    X(STREAM_OUTPUT_REPEATED) \
    X(STREAM_SLOT_INVALID) \
    X(STREAM_GAP_INVALID) \
    X(STREAM_ONLY_GAPS) \
    X(STREAM_STRIDE_INVALID) \
    X(STREAM_ENTRY_COUNT_INVALID) \
    X(STREAM_RASTERISED_INVALID) \
    X(STREAM_NEEDS_LEVEL_11)
// clang-format on

#define LAYOUT_ERROR_NAME(name) ERR_##name,

struct layout_error {
    enum layout_error_kind { LAYOUT_ERRORS(LAYOUT_ERROR_NAME) } kind;
    char details[128];
};

/* An input layout's elements, at most GPU_VERTEX_ATTRIBUTES, and the device's limits for them. */
struct vertex_declaration {
    const D3D11_INPUT_ELEMENT_DESC *elements;
    UINT count, slot_count;
    uint32_t unsupported; /* a mask of the elements whose format is not a vertex format */
    UINT offsets[GPU_VERTEX_ATTRIBUTES];
};

/* Both return false and fill in the error if a rule is broken. The first computes `offsets`, which the second needs. */
bool dxgi_compute_vertex_offsets(struct vertex_declaration *declaration, struct layout_error *error);
bool dxgi_match_vertex_inputs(const struct vertex_declaration *declaration, const struct shader_signature *inputs,
                              struct gpu_vertex_desc *layout, struct layout_error *error);

/* The members of D3D12_STREAM_OUTPUT_DESC, and the arguments of CreateGeometryShaderWithStreamOutput. */
struct so_declaration {
    const D3D11_SO_DECLARATION_ENTRY *entries;
    UINT entry_count;
    const UINT *strides;
    UINT stride_count, rasterised_stream;
};

struct so_layout {
    struct shader_stream_output output;
    struct shader_stream_element elements[D3D11_SO_STREAM_COUNT * D3D11_SO_OUTPUT_COMPONENT_COUNT];
    uint8_t buffers; /* a mask of the buffer slots that are written */
};

bool dxgi_build_so_layout(const struct so_declaration *declaration, const struct shader_info *info,
                          D3D_FEATURE_LEVEL level, struct so_layout *layout, struct layout_error *error);

/* Fills in the error and returns false. Internal to vertex_layout.c and stream_output.c. */
bool dxgi_layout_error(struct layout_error *error, enum layout_error_kind kind, const char *details, ...)
    PRINTF_LIKE(3, 4);
