#include "d3d12/command/scopes.h"

#define STATE(name) D3D12_RESOURCE_STATE_##name
#define ACCESS(name) D3D12_BARRIER_ACCESS_##name
#define SYNC(name) D3D12_BARRIER_SYNC_##name

#define NON_PIXEL_STAGES (GPU_STAGE(PRE_RASTERIZATION_SHADERS) | GPU_STAGE(COMPUTE_SHADER))
#define VERTEX_STAGES \
    (GPU_STAGE(VERTEX_ATTRIBUTE_INPUT) | GPU_STAGE(PRE_RASTERIZATION_SHADERS) | GPU_SCOPE_STREAM_OUTPUT.stages)

enum {
    RESOLVE_STATES = STATE(RESOLVE_SOURCE) | STATE(RESOLVE_DEST),
    RESOLVE_ACCESSES = ACCESS(RESOLVE_SOURCE) | ACCESS(RESOLVE_DEST),
};

/* The scope of some legacy states and some enhanced kinds of access. */
static struct gpu_scope scope_of(uint32_t states, uint32_t accesses)
{
    const struct {
        uint32_t states, accesses;
        struct gpu_scope scope;
    } uses[] = {
        {STATE(VERTEX_AND_CONSTANT_BUFFER), ACCESS(VERTEX_BUFFER), GPU_SCOPE_VERTICES},
        {STATE(VERTEX_AND_CONSTANT_BUFFER),
         ACCESS(CONSTANT_BUFFER),
         {GPU_SHADER_STAGES, GPU_ACCESS(SHADER_STORAGE_READ)}},
        {STATE(INDEX_BUFFER), ACCESS(INDEX_BUFFER), GPU_SCOPE_INDICES},
        {STATE(RENDER_TARGET), ACCESS(RENDER_TARGET), GPU_SCOPE_COLOUR},
        {STATE(UNORDERED_ACCESS), ACCESS(UNORDERED_ACCESS), {GPU_SHADER_STAGES, GPU_STORAGE_ACCESS}},
        {STATE(DEPTH_WRITE), ACCESS(DEPTH_STENCIL_WRITE), GPU_SCOPE_DEPTH},
        {STATE(DEPTH_READ), ACCESS(DEPTH_STENCIL_READ), GPU_SCOPE_DEPTH_READ},
        {STATE(NON_PIXEL_SHADER_RESOURCE), ACCESS(SHADER_RESOURCE), {NON_PIXEL_STAGES, GPU_SHADER_READS}},
        {STATE(PIXEL_SHADER_RESOURCE), ACCESS(SHADER_RESOURCE), {GPU_STAGE(FRAGMENT_SHADER), GPU_SHADER_READS}},
        {STATE(STREAM_OUT), ACCESS(STREAM_OUTPUT), GPU_SCOPE_STREAM_OUTPUT},
        {STATE(INDIRECT_ARGUMENT), ACCESS(INDIRECT_ARGUMENT), GPU_SCOPE_ARGUMENTS},
        {STATE(COPY_DEST) | STATE(RESOLVE_DEST), ACCESS(COPY_DEST) | ACCESS(RESOLVE_DEST), GPU_SCOPE_TRANSFER_WRITE},
        {STATE(COPY_SOURCE) | STATE(RESOLVE_SOURCE), ACCESS(COPY_SOURCE) | ACCESS(RESOLVE_SOURCE),
         GPU_SCOPE_TRANSFER_READ},
    };
    struct gpu_scope scope = {0};

    for (size_t i = 0; i < COUNT_OF(uses); i++) {
        if (states & uses[i].states || accesses & uses[i].accesses)
            scope = gpu_scope_union(scope, uses[i].scope);
    }
    return scope;
}

static VkPipelineStageFlags2 stages_of(uint32_t sync)
{
    const struct {
        uint32_t sync;
        VkPipelineStageFlags2 stages;
    } scopes[] = {
        {SYNC(ALL), GPU_STAGE(ALL_COMMANDS)},
        {SYNC(DRAW) | SYNC(INDEX_INPUT), GPU_STAGE(INDEX_INPUT)},
        {SYNC(DRAW) | SYNC(VERTEX_SHADING) | SYNC(NON_PIXEL_SHADING) | SYNC(ALL_SHADING), VERTEX_STAGES},
        {SYNC(DRAW) | SYNC(PIXEL_SHADING) | SYNC(ALL_SHADING), GPU_STAGE(FRAGMENT_SHADER)},
        {SYNC(DRAW) | SYNC(DEPTH_STENCIL), GPU_DEPTH_STAGES},
        {SYNC(DRAW) | SYNC(RENDER_TARGET), GPU_STAGE(COLOR_ATTACHMENT_OUTPUT)},
        {SYNC(COMPUTE_SHADING) | SYNC(NON_PIXEL_SHADING) | SYNC(ALL_SHADING), GPU_STAGE(COMPUTE_SHADER)},
        {SYNC(COPY) | SYNC(RESOLVE), GPU_STAGE(ALL_TRANSFER)},
        {SYNC(CLEAR_UNORDERED_ACCESS_VIEW), GPU_STAGE(ALL_TRANSFER) | GPU_STAGE(COMPUTE_SHADER)},
        {SYNC(EXECUTE_INDIRECT), GPU_STAGE(DRAW_INDIRECT)},
    };
    VkPipelineStageFlags2 stages = 0;

    for (size_t i = 0; i < COUNT_OF(scopes); i++)
        stages |= sync & scopes[i].sync ? scopes[i].stages : 0;
    return stages;
}

struct gpu_scope d3d12_resource_scope(const struct d3d12_resource *resource)
{
    if (!resource)
        return GPU_SCOPE_ALL;
    return resource->image ? gpu_image_scope(resource->image) : gpu_buffer_scope(UINT32_MAX);
}

/* The accesses with which we implement some commands, beyond those that the commands mean. */
static struct gpu_scope implementation_scope(const struct d3d12_resource *resource, VkAccessFlags2 access,
                                             bool resolves)
{
    bool is_buffer = !resource || resource->buffer;
    bool is_drawn = resolves || !resource || resource->desc.SampleDesc.Count > 1;
    const struct {
        VkAccessFlags2 access;
        bool applies;
        struct gpu_scope scope;
    } extras[] = {
        /* Clears of UAVs. */
        {GPU_ACCESS(SHADER_STORAGE_WRITE), true, GPU_SCOPE_TRANSFER_WRITE},
        /* A DSV that is not read-only is stored, even if no draw writes it. */
        {GPU_ACCESS(DEPTH_STENCIL_ATTACHMENT_READ), true, GPU_SCOPE_DEPTH},
        /* Predicates, dispatch counts, and commands that are replayed on the CPU. */
        {GPU_ACCESS(INDIRECT_COMMAND_READ), is_buffer,
         gpu_scope_union(GPU_SCOPE_COMPUTE_READ, GPU_SCOPE_TRANSFER_READ)},
        /* Predicated copies, and copies of depth. */
        {GPU_ACCESS(TRANSFER_READ), is_buffer, GPU_SCOPE_COMPUTE_READ},
        {GPU_ACCESS(TRANSFER_WRITE), is_buffer, GPU_SCOPE_COMPUTE_WRITE},
        /* Resolves and multisampled copies. */
        {GPU_ACCESS(TRANSFER_READ), is_drawn, {GPU_STAGE(FRAGMENT_SHADER), GPU_ACCESS(SHADER_SAMPLED_READ)}},
        {GPU_ACCESS(TRANSFER_WRITE), is_drawn, gpu_scope_union(GPU_SCOPE_COLOUR, GPU_SCOPE_DEPTH)},
    };
    struct gpu_scope scope = {0};

    for (size_t i = 0; i < COUNT_OF(extras); i++) {
        if (access & extras[i].access && extras[i].applies)
            scope = gpu_scope_union(scope, extras[i].scope);
    }
    return resource ? gpu_scope_restrict(scope, d3d12_resource_scope(resource).stages) : scope;
}

static struct gpu_scope finish_scope(const struct d3d12_resource *resource, struct gpu_scope scope, bool resolves,
                                     enum barrier_side side)
{
    if (resource)
        scope.access &= d3d12_resource_scope(resource).access;
    if (side == BARRIER_DESTINATION && scope.stages)
        scope = gpu_scope_union(scope, implementation_scope(resource, scope.access, resolves));
    return scope;
}

/* A resource in the COMMON state is promoted on first use. For most textures, only copies and reads by shaders do that.
 */
struct gpu_scope d3d12_state_scope(const struct d3d12_resource *resource, D3D12_RESOURCE_STATES state,
                                   enum barrier_side side)
{
    uint32_t states = state;

    if (state == STATE(COMMON)) {
        if (resource->buffer || resource->desc.Flags & D3D12_RESOURCE_FLAG_ALLOW_SIMULTANEOUS_ACCESS)
            return d3d12_resource_scope(resource);
        states =
            STATE(NON_PIXEL_SHADER_RESOURCE) | STATE(PIXEL_SHADER_RESOURCE) | STATE(COPY_SOURCE) | STATE(COPY_DEST);
    }
    return finish_scope(resource, scope_of(states, 0), states & RESOLVE_STATES, side);
}

/* The second half of a split barrier does not repeat the first half's stages, so they follow from the access. */
struct gpu_scope d3d12_enhanced_scope(const struct d3d12_resource *resource, D3D12_BARRIER_SYNC sync,
                                      D3D12_BARRIER_ACCESS access, enum barrier_side side)
{
    struct gpu_scope scope = access == ACCESS(COMMON) ? d3d12_resource_scope(resource) : scope_of(0, access);
    bool resolves = access & RESOLVE_ACCESSES || (access == ACCESS(COMMON) && sync & SYNC(RESOLVE));

    if (!((UINT)sync & (UINT)SYNC(SPLIT)))
        scope.stages = stages_of(sync);
    else if (!scope.stages)
        scope.stages = GPU_STAGE(ALL_COMMANDS);
    if (access == ACCESS(COMMON) && !resource && !(scope.stages & GPU_STAGE(ALL_COMMANDS)))
        scope.access = scope_of(UINT32_MAX, 0).access;
    if (sync & SYNC(CLEAR_UNORDERED_ACCESS_VIEW) && scope.access & GPU_ACCESS(SHADER_STORAGE_WRITE))
        scope.access |= GPU_ACCESS(TRANSFER_WRITE);
    return finish_scope(resource, gpu_scope_restrict(scope, ~(VkPipelineStageFlags2)0), resolves, side);
}

struct gpu_scope d3d12_scope_in_list(struct gpu_scope scope, D3D12_COMMAND_LIST_TYPE type)
{
    const VkPipelineStageFlags2 without_graphics =
        GPU_STAGE(ALL_COMMANDS) | GPU_STAGE(ALL_TRANSFER) | GPU_STAGE(COMPUTE_SHADER) | GPU_STAGE(DRAW_INDIRECT);

    return type == D3D12_COMMAND_LIST_TYPE_DIRECT ? scope : gpu_scope_restrict(scope, without_graphics);
}
