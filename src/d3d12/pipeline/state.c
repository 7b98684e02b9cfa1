/*
 * Creates pipeline states and their shaders. Creation returns once the state can draw; the optimised pipeline compiles
 * in the background.
 */
#include "d3d12/pipeline/state.h"

#include "dxgi/adapter.h"
#include "gpu/pipeline/support.h"

static void destroy_state(struct com_object *object)
{
    struct d3d12_pipeline_state *state = (struct d3d12_pipeline_state *)object;

    gpu_release(state->compute);
    for (size_t i = 0; i < COUNT_OF(state->graphics.shaders); i++)
        gpu_release(state->graphics.shaders[i]);
    if (state->signature)
        com_release_internal(&state->signature->com);
    memory_free(state);
}

static HRESULT STDMETHODCALLTYPE state_GetCachedBlob(struct d3d12_pipeline_state *state, ID3DBlob **blob)
{
    return blob ? d3d12_cached_blob(state, blob) : reject(d3d12_device_of(&state->com), ARGUMENT_MISSING);
}

static const ID3D12PipelineStateVtbl vtable = {D3D12_CHILD_METHODS, .GetCachedBlob = COM_METHOD(state_GetCachedBlob)};

static const struct com_class state_class = {
    .name = "ID3D12PipelineState",
    .interfaces = D3D12_PAGEABLE_INTERFACES({&IID_ID3D12PipelineState, 0}),
    .destroy = destroy_state,
};

static HRESULT parse(struct d3d12_device *device, D3D12_SHADER_BYTECODE code, enum shader_stage stage,
                     struct shader_program **program)
{
    struct shader_error error = {"it is NULL"};
    enum shader_result result = code.pShaderBytecode
                                    ? shader_parse(code.pShaderBytecode, code.BytecodeLength, program, &error)
                                    : SHADER_MALFORMED;

    if (result)
        return result == SHADER_OUT_OF_MEMORY ? reject(device, OUT_OF_MEMORY)
                                              : reject_with(device, SHADER_INVALID, "%s", error.message);
    const struct shader_info *info = shader_info(*program);
    const char *missing_feature = gpu_shader_missing_feature(device->capabilities, info);
    if (info->stage == stage && !info->interface_count && !missing_feature)
        return S_OK;
    shader_free(*program);
    if (missing_feature)
        return reject_with(device, SHADER_INVALID, "the device lacks %s", missing_feature);
    return reject_with(device, SHADER_INVALID, "it is for another stage, or needs class linkage");
}

static HRESULT locate_resources(const struct d3d12_pipeline_state *state, const struct shader_info *info,
                                struct shader_location *locations)
{
    for (uint32_t i = 0; i < info->resource_count; i++) {
        const struct shader_resource *resource = &info->resources[i];
        if (!d3d12_root_signature_find_binding(state->signature, info->stage, resource, &locations[i]))
            return reject_with(d3d12_device_of(&state->com), RESOURCE_NOT_IN_ROOT, "%c%u of space %u",
                               "btus"[resource->kind], resource -> first, resource -> space);
    }
    return S_OK;
}

static HRESULT create_shader(struct d3d12_pipeline_state *state, D3D12_SHADER_BYTECODE code, enum shader_stage stage,
                             const D3D12_STREAM_OUTPUT_DESC *streams, bool feeds_rasteriser, struct gpu_shader **shader)
{
    struct d3d12_device *device = d3d12_device_of(&state->com);
    struct so_layout layout;
    struct layout_error so_error;
    struct shader_program *program = NULL;
    HRESULT result = parse(device, code, stage, &program);

    if (FAILED(result))
        return result;
    const struct shader_info *info = shader_info(program);
    struct shader_location *locations = memory_array(info->resource_count, sizeof(*locations));
    struct gpu_root_layout root = {locations, state->signature->push_count,
                                   state->signature->system_word + ROOT_SAMPLE_COUNT,
                                   d3d12_shader_views(state, feeds_rasteriser)};

    result = locations ? locate_resources(state, info, locations) : reject(device, OUT_OF_MEMORY);
    if (SUCCEEDED(result) && streams &&
        !dxgi_build_so_layout((const struct so_declaration *)streams, info, D3D_FEATURE_LEVEL_11_0, &layout, &so_error))
        result = reject_with(device, STREAM_OUTPUT_INVALID, "%s", so_error.details);
    if (SUCCEEDED(result))
        result = dxgi_result(gpu_shader_create(
            device->gpu, &(struct gpu_shader_desc){program, streams ? &layout.output : NULL, .root = &root}, shader));
    else
        shader_free(program);
    memory_free(locations);
    return result;
}

static HRESULT create_graphics_shaders(struct d3d12_pipeline_state *state, const struct pipeline_desc *desc)
{
    struct gpu_shader **shaders = state->graphics.shaders;
    enum shader_stage last = SHADER_VERTEX;
    HRESULT result = S_OK;

    state->has_stream_output = desc->stream_output.NumEntries;
    enum shader_stage last_pre_raster_stage =
        desc->shaders[SHADER_DOMAIN].BytecodeLength ? SHADER_DOMAIN : SHADER_VERTEX;
    if (desc->shaders[SHADER_GEOMETRY].BytecodeLength || state->has_stream_output)
        last_pre_raster_stage = SHADER_GEOMETRY;
    for (enum shader_stage stage = 0; stage < SHADER_GRAPHICS_STAGE_COUNT && SUCCEEDED(result); stage++) {
        bool is_present = desc->shaders[stage].BytecodeLength || stage == SHADER_VERTEX,
             streams = state->has_stream_output && stage == SHADER_GEOMETRY;
        if (is_present)
            last = stage;
        if (is_present || streams)
            result = create_shader(state, desc->shaders[last], last, streams ? &desc->stream_output : NULL,
                                   stage == last_pre_raster_stage, &shaders[stage]);
    }
    return result;
}

/* Precompiles the pipeline for the most likely topology of its topology type. */
static HRESULT precompile_pipeline(struct d3d12_pipeline_state *state, D3D12_PRIMITIVE_TOPOLOGY_TYPE type)
{
    static const uint8_t topologies[] = {
        [D3D12_PRIMITIVE_TOPOLOGY_TYPE_POINT] = VK_PRIMITIVE_TOPOLOGY_POINT_LIST,
        [D3D12_PRIMITIVE_TOPOLOGY_TYPE_LINE] = VK_PRIMITIVE_TOPOLOGY_LINE_LIST,
        [D3D12_PRIMITIVE_TOPOLOGY_TYPE_TRIANGLE] = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST,
        [D3D12_PRIMITIVE_TOPOLOGY_TYPE_PATCH] = VK_PRIMITIVE_TOPOLOGY_PATCH_LIST,
    };
    struct d3d12_device *device = d3d12_device_of(&state->com);
    struct gpu_pipeline_state likely = state->graphics;
    struct gpu_shader *hull = likely.shaders[SHADER_HULL];

    if (!type || (UINT)type >= COUNT_OF(topologies) || !hull == (type == D3D12_PRIMITIVE_TOPOLOGY_TYPE_PATCH) ||
        !hull != !likely.shaders[SHADER_DOMAIN])
        return reject_with(device, PIPELINE_STATE_INVALID, "the topology type does not go with the stages");
    likely.topology = topologies[type];
    likely.control_points = hull ? gpu_shader_info(hull)->input_control_points : 0;
    /*
     * A geometry shader may need adjacency, which the topology type does not tell, so its pipeline is not precompiled.
     */
    if (!likely.shaders[SHADER_GEOMETRY] && !gpu_pipeline_for(device->gpu, &likely, true))
        return reject(device, OUT_OF_MEMORY);
    for (size_t i = 0; i < COUNT_OF(likely.shaders); i++) {
        if (likely.shaders[i] && !gpu_shader_wait(likely.shaders[i]))
            return reject_with(device, SHADER_INVALID, "it does not compile");
    }
    return S_OK;
}

static HRESULT set_root_signature(struct d3d12_pipeline_state *state, const struct pipeline_desc *desc,
                                  D3D12_SHADER_BYTECODE first)
{
    struct d3d12_root_signature *embedded = NULL;
    HRESULT result =
        desc->signature ? S_OK
                        : d3d12_CreateRootSignature(d3d12_device_of(&state->com), 0, first.pShaderBytecode,
                                                    first.BytecodeLength, &IID_ID3D12RootSignature, (void **)&embedded);

    if (FAILED(result))
        return result == E_FAIL ? reject(d3d12_device_of(&state->com), NO_ROOT_SIGNATURE) : result;
    state->signature = embedded ? embedded : desc->signature;
    com_add_ref_internal(&state->signature->com);
    if (embedded)
        com_release(embedded);
    return S_OK;
}

static HRESULT build(struct d3d12_pipeline_state *state, const struct pipeline_desc *desc)
{
    struct d3d12_device *device = d3d12_device_of(&state->com);
    bool is_compute = desc->shaders[SHADER_COMPUTE].BytecodeLength;
    HRESULT result = set_root_signature(state, desc, desc->shaders[is_compute ? SHADER_COMPUTE : SHADER_VERTEX]);

    if (FAILED(result))
        return result;
    if (is_compute) {
        result = create_shader(state, desc->shaders[SHADER_COMPUTE], SHADER_COMPUTE, NULL, false, &state->compute);
        return FAILED(result) || gpu_shader_wait(state->compute)
                   ? result
                   : reject_with(device, SHADER_INVALID, "it does not compile");
    }
    if (desc->stream_output.NumEntries &&
        !(state->signature->desc->Desc_1_2.Flags & D3D12_ROOT_SIGNATURE_FLAG_ALLOW_STREAM_OUTPUT))
        return reject_with(device, PIPELINE_STATE_INVALID, "the root signature does not allow stream output");
    result = d3d12_convert_view_instancing(device, &desc->views, &state->views);
    if (SUCCEEDED(result))
        result = create_graphics_shaders(state, desc);
    if (SUCCEEDED(result))
        result = d3d12_validate_linkage(device, state->graphics.shaders);
    if (SUCCEEDED(result))
        result = d3d12_convert_fixed_state(device, desc, state);
    return FAILED(result) ? result : precompile_pipeline(state, desc->topology);
}

HRESULT d3d12_create_pipeline_state(struct d3d12_device *device, const struct pipeline_desc *desc, REFIID id,
                                    void **out)
{
    if (desc->nodes > 1)
        return reject(device, NODE_NOT_FIRST);
    if (desc->mesh.BytecodeLength || desc->amplification.BytecodeLength ||
        (desc->shaders[SHADER_COMPUTE].BytecodeLength && desc->shaders[SHADER_VERTEX].BytecodeLength))
        return reject_with(device, PIPELINE_STATE_INVALID, "it has mesh shaders, or both graphics and compute");

    struct d3d12_pipeline_state *state = NEW(struct d3d12_pipeline_state);
    if (!state)
        return reject(device, OUT_OF_MEMORY);
    com_init(&state->com, &state_class, &vtable, &device->com);
    state->fingerprint = d3d12_fingerprint(desc);

    HRESULT result = d3d12_check_cached_blob(device, &desc->cached, state->fingerprint);
    return d3d12_finish_creation(&state->com, FAILED(result) ? result : build(state, desc), id, out);
}
