/* What is bound to a context, as the program sees it. */
#pragma once

#include "d3d11/pipeline/class_linkage.h"
#include "d3d11/pipeline/input_layout.h"
#include "d3d11/pipeline/shader.h"
#include "d3d11/pipeline/states.h"
#include "d3d11/resource/query.h"
#include "d3d11/resource/view.h"
#include "gpu/pipeline/state.h"

enum {
    CONSTANT_SLOTS = D3D11_COMMONSHADER_CONSTANT_BUFFER_API_SLOT_COUNT,
    SO_SLOTS = D3D11_SO_BUFFER_SLOT_COUNT,
    MAX_CONSTANTS = D3D11_REQ_CONSTANT_BUFFER_ELEMENT_COUNT,
    CONSTANT_SIZE = 16,
};

/* The slot masks may have stale bits: binding sets a bit, and only code that walks a mask clears it. */
struct d3d11_stage {
    struct d3d11_shader *shader;
    struct d3d11_class_table *classes;
    uint32_t constant_slots, sampler_slots;
    uint32_t srv_end;        /* no SRV is bound from this slot on */
    uint64_t hazard_srvs[2]; /* the SRVs whose resources can be bound as outputs */
    struct d3d11_cbuffer_binding {
        struct d3d11_resource *buffer;
        UINT first, count; /* in constants; both zero with no buffer */
    } constants[CONSTANT_SLOTS];
    struct d3d11_state_object *samplers[GPU_SAMPLER_SLOTS];
    struct d3d11_view *views[GPU_SRV_SLOTS];
};

/* The UAVs of the compute stage, or the UAVs that all graphics stages share. */
struct d3d11_uav_bindings {
    uint64_t slots;
    struct d3d11_view *views[GPU_UAV_SLOTS];
};

struct d3d11_state {
    struct d3d11_input_layout *input_layout;
    D3D11_PRIMITIVE_TOPOLOGY topology;
    uint32_t vertex_slots;
    struct d3d11_resource *indices;
    DXGI_FORMAT index_format;
    UINT index_offset;

    struct d3d11_state_object *raster, *blend, *depth;
    UINT sample_mask, stencil_reference;
    float blend_factor[4];

    struct d3d11_view *targets[GPU_COLOUR_TARGETS], *dsv;
    struct d3d11_resource *so_targets[SO_SLOTS];
    struct d3d11_query *predicate;
    BOOL predicate_value;
    UINT viewport_count, scissor_count;

    struct d3d11_vertex_binding {
        struct d3d11_resource *buffer;
        UINT stride, offset;
    } vertices[GPU_VERTEX_SLOTS];
    D3D11_VIEWPORT viewports[GPU_VIEWPORTS];
    D3D11_RECT scissors[GPU_VIEWPORTS];
    struct d3d11_uav_bindings graphics_uavs, compute_uavs;
    struct d3d11_stage stages[SHADER_STAGE_COUNT];

    struct list orphaned;
};

/* A state with nothing bound. */
#define D3D11_DEFAULT_STATE .sample_mask = D3D11_DEFAULT_SAMPLE_MASK, .blend_factor = {1, 1, 1, 1}

struct d3d11_state *d3d11_state_create(void); /* free with memory_free(); NULL when out of memory */

static inline struct d3d11_uav_bindings *d3d11_stage_uavs(struct d3d11_state *state, enum shader_stage stage)
{
    return stage == SHADER_COMPUTE ? &state->compute_uavs : &state->graphics_uavs;
}
