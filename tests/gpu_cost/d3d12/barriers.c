#include "barriers.h"

#include <string.h>

#define PIXEL_READ D3D12_RESOURCE_STATE_PIXEL_SHADER_RESOURCE
#define OTHER_READ D3D12_RESOURCE_STATE_NON_PIXEL_SHADER_RESOURCE

bool uses_enhanced_barriers;

static D3D12_RESOURCE_STATES states[MAX_RESOURCES];
static bool has_uav_writes[MAX_RESOURCES];
static D3D12_RESOURCE_BARRIER batch[MAX_BATCH];
static unsigned batch_size;
static const struct pass *run_end; /* the passes before this have their barriers */

void require(unsigned index, D3D12_RESOURCE_STATES state)
{
    const struct resource *resource = &frame->resources[index];
    UINT subresource = resource->parent ? resource->level + resource->layer : D3D12_RESOURCE_BARRIER_ALL_SUBRESOURCES;

    for (unsigned part = 0; part < part_count(resource); part++)
        require(index + 1 + part, state);
    if (!index || part_count(resource) || is_in_upload_heap(index) || resource->uses & (READ_BACK | STREAMED))
        return;
    if (state ? (states[index] & state) != state : states[index] != state) {
        batch[batch_size++] =
            (D3D12_RESOURCE_BARRIER){.Transition = {d3d12.resources[index], subresource, states[index], state}};
        states[index] = state;
    } else if (has_uav_writes[index]) {
        batch[batch_size++] =
            (D3D12_RESOURCE_BARRIER){D3D12_RESOURCE_BARRIER_TYPE_UAV, .UAV = {d3d12.resources[index]}};
    }
    has_uav_writes[index] = state == D3D12_RESOURCE_STATE_UNORDERED_ACCESS;
}

static D3D12_RESOURCE_STATES input_state(const struct pass *pass, unsigned input)
{
    if (pass->kind == COPY || pass->kind == RESOLVE)
        return pass->kind == COPY ? D3D12_RESOURCE_STATE_COPY_SOURCE : D3D12_RESOURCE_STATE_RESOLVE_SOURCE;
    if (input == pass->depth)
        return PIXEL_READ | D3D12_RESOURCE_STATE_DEPTH_READ;
    return !frame->has_narrow_states ? PIXEL_READ | OTHER_READ : pass->kind == DRAW ? PIXEL_READ : OTHER_READ;
}

static D3D12_RESOURCE_STATES output_state(const struct pass *pass)
{
    if (pass->kind == COPY || pass->kind == RESOLVE)
        return pass->kind == COPY ? D3D12_RESOURCE_STATE_COPY_DEST : D3D12_RESOURCE_STATE_RESOLVE_DEST;
    return D3D12_RESOURCE_STATE_UNORDERED_ACCESS;
}

static void require_for_one(const struct pass *pass)
{
    for (unsigned i = 0; i < LENGTH(pass->inputs); i++)
        require(pass->inputs[i], input_state(pass, pass->inputs[i]));
    for (unsigned i = 0; i < LENGTH(pass->outputs); i++)
        require(pass->outputs[i], output_state(pass));
    for (unsigned i = 0; i < LENGTH(pass->colours); i++)
        require(pass->colours[i], D3D12_RESOURCE_STATE_RENDER_TARGET);
    require(pass->depth,
            pass->depth_use == READ_ONLY_DEPTH ? D3D12_RESOURCE_STATE_DEPTH_READ : D3D12_RESOURCE_STATE_DEPTH_WRITE);
    require(pass->vertex_input, OTHER_READ);
    require(pass->arguments, D3D12_RESOURCE_STATE_INDIRECT_ARGUMENT);
    if (pass->kind == DRAW)
        require(pass->vertices, D3D12_RESOURCE_STATE_VERTEX_AND_CONSTANT_BUFFER);
}

/* A bit for each resource of a list. A texture stands for its parts too. */
static uint64_t resource_set(const unsigned *list, unsigned count)
{
    uint64_t set = 0;

    for (unsigned i = 0; i < count; i++)
        set |= ((2ull << part_count(&frame->resources[list[i]])) - 1) << list[i];
    return set & ~(1ull << NONE);
}

static bool has_updates(const struct pass *pass)
{
    return pass->updates[0].times;
}

/* Dispatches that do not touch each other's outputs, or draws into the same targets that are in the same states. */
static const struct pass *find_run_end(const struct pass *first)
{
    uint64_t read = 0, written = 0;
    const struct pass *pass = first;

    for (; pass->kind == first->kind && pass->queue == first->queue; pass++) {
        uint64_t reads = resource_set(pass->inputs, MAX_INPUTS) | resource_set(&pass->arguments, 1);
        uint64_t writes = resource_set(pass->outputs, MAX_OUTPUTS);
        bool has_other_targets = memcmp(pass->colours, first->colours, sizeof(pass->colours)) != 0 ||
                                 pass->depth != first->depth || pass->depth_use != first->depth_use;

        if (pass != first &&
            ((reads | writes) & written || writes & read || has_other_targets || has_updates(pass) || pass[-1].submits))
            break;
        read |= reads;
        written |= writes;
    }
    return pass;
}

void require_for(const struct pass *pass)
{
    if (pass != frame->passes && pass < run_end)
        return;
    for (run_end = find_run_end(pass); pass < run_end; pass++)
        require_for_one(pass);
}

void hand_over_to(const struct pass *pass)
{
    uint64_t written = 0;

    for (; pass->queue == COMPUTE_QUEUE; pass++) {
        for (unsigned i = 0; i < LENGTH(pass->inputs); i++) {
            if (!(written >> pass->inputs[i] & 1))
                require(pass->inputs[i], OTHER_READ);
        }
        for (unsigned i = 0; i < LENGTH(pass->outputs); i++)
            require(pass->outputs[i], D3D12_RESOURCE_STATE_UNORDERED_ACCESS);
        written |= resource_set(pass->outputs, MAX_OUTPUTS);
    }
}

void flush_barriers(ID3D12GraphicsCommandList *list)
{
    if (batch_size && uses_enhanced_barriers)
        record_enhanced(list, batch, batch_size);
    else if (batch_size)
        ID3D12GraphicsCommandList_ResourceBarrier(list, batch_size, batch);
    batch_size = 0;
}

void forget_uav_writes(void)
{
    memset(has_uav_writes, 0, sizeof(has_uav_writes));
}
