/* Plays a frame in Direct3D 12. Each frame waits for the one before. */
#include "barriers.h"

static struct queue_state {
    ID3D12CommandAllocator *allocator;
    ID3D12GraphicsCommandList *lists[MAX_PASSES];
    unsigned list_count, submitted_count;
    ID3D12Fence *fence;
    uint64_t fence_value;
} queues[QUEUE_COUNT];
static ID3D12GraphicsCommandList *list; /* the one that is open */
static uint64_t upload_used;

static void open_device(HWND window)
{
    create_objects(window);
    for (enum queue queue = 0; queue < QUEUE_COUNT; queue++) {
        if (!d3d12.queues[queue])
            continue;
        CHECK(ID3D12Device_CreateCommandAllocator(d3d12.device, list_type(queue), &IID_ID3D12CommandAllocator,
                                                  (void **)&queues[queue].allocator));
        CHECK(ID3D12Device_CreateFence(d3d12.device, 0, 0, &IID_ID3D12Fence, (void **)&queues[queue].fence));
    }
}

static void open_enhanced(HWND window)
{
    uses_enhanced_barriers = true;
    open_device(window);
}

static void open_list(enum queue queue)
{
    struct queue_state *state = &queues[queue];
    ID3D12GraphicsCommandList **next = &state->lists[state->list_count++];

    if (*next)
        CHECK(ID3D12GraphicsCommandList_Reset(*next, state->allocator, NULL));
    else
        CHECK(ID3D12Device_CreateCommandList(d3d12.device, 0, list_type(queue), state->allocator, NULL,
                                             &IID_ID3D12GraphicsCommandList, (void **)next));
    list = *next;
    if (queue == COPY_QUEUE)
        return;
    ID3D12GraphicsCommandList_SetDescriptorHeaps(list, 1, &d3d12.heaps[TABLE_HEAP]);
    ID3D12GraphicsCommandList_SetComputeRootSignature(list, d3d12.root);
    if (queue == GRAPHICS_QUEUE)
        ID3D12GraphicsCommandList_SetGraphicsRootSignature(list, d3d12.root);
}

static void close_list(void)
{
    flush_barriers(list);
    CHECK(ID3D12GraphicsCommandList_Close(list));
    list = NULL;
}

static void execute_lists(enum queue queue)
{
    struct queue_state *state = &queues[queue];

    ID3D12CommandQueue_ExecuteCommandLists(d3d12.queues[queue], state->list_count - state->submitted_count,
                                           (ID3D12CommandList **)&state->lists[state->submitted_count]);
    state->submitted_count = state->list_count;
    forget_uav_writes();
}

static void signal_fence(enum queue queue)
{
    CHECK(ID3D12CommandQueue_Signal(d3d12.queues[queue], queues[queue].fence, ++queues[queue].fence_value));
}

/* Returns an offset in the upload buffer. */
static uint64_t allocate_upload(uint64_t size)
{
    uint64_t offset = upload_used, alignment = D3D12_TEXTURE_DATA_PLACEMENT_ALIGNMENT;

    upload_used += (size + alignment - 1) / alignment * alignment;
    return offset;
}

static D3D12_GPU_VIRTUAL_ADDRESS new_constants(void)
{
    return ID3D12Resource_GetGPUVirtualAddress(d3d12.upload) + allocate_upload(CONSTANT_BYTES);
}

static void copy_update(const struct update *update)
{
    ID3D12Resource *resource = d3d12.resources[update->resource];
    struct region region = next_region(update);
    UINT alignment = D3D12_TEXTURE_DATA_PITCH_ALIGNMENT,
         pitch = (region.width * 4 + alignment - 1) / alignment * alignment;

    if (is_buffer(update->resource)) {
        ID3D12GraphicsCommandList_CopyBufferRegion(list, resource, region.x, d3d12.upload,
                                                   allocate_upload(region.width), region.width);
        return;
    }
    D3D12_SUBRESOURCE_FOOTPRINT shape = {frame->resources[update->resource].format, region.width, region.height, 1,
                                         pitch};
    D3D12_TEXTURE_COPY_LOCATION source = {d3d12.upload, D3D12_TEXTURE_COPY_TYPE_PLACED_FOOTPRINT,
                                          .PlacedFootprint = {allocate_upload(pitch * region.height), shape}};

    ID3D12GraphicsCommandList_CopyTextureRegion(list, &(D3D12_TEXTURE_COPY_LOCATION){resource}, region.x, region.y, 0,
                                                &source, NULL);
}

/* A pass's updates do not overlap, so they are all copied before it. Those of an upload heap need no command. */
static void copy_updates(const struct pass *pass)
{
    const struct update *end = pass->updates + ARRAYSIZE(pass->updates);

    for (const struct update *update = pass->updates; update < end; update++)
        require(update->resource, D3D12_RESOURCE_STATE_COPY_DEST);
    flush_barriers(list);
    for (const struct update *update = pass->updates; update < end; update++) {
        for (unsigned i = 0; i < update->times && !is_in_upload_heap(update->resource); i++)
            copy_update(update);
    }
}

static void set_targets(const struct pass *pass)
{
    const struct resource *target = main_target(pass);
    D3D12_CPU_DESCRIPTOR_HANDLE depth = cpu_handle(DSV_HEAP, 2 * pass->depth + (pass->depth_use == READ_ONLY_DEPTH));
    D3D12_CPU_DESCRIPTOR_HANDLE colours[MAX_COLOURS];

    for (unsigned i = 0; i < LENGTH(pass->colours); i++) {
        colours[i] = cpu_handle(RTV_HEAP, pass->colours[i]);
        if (pass->clears)
            ID3D12GraphicsCommandList_ClearRenderTargetView(list, colours[i], (float[4]){0}, 0, NULL);
    }
    if (pass->clears && pass->depth && pass->depth_use == WRITES_DEPTH) {
        D3D12_CLEAR_FLAGS stencil = has_stencil(&frame->resources[pass->depth]) ? D3D12_CLEAR_FLAG_STENCIL : 0;

        ID3D12GraphicsCommandList_ClearDepthStencilView(list, depth, D3D12_CLEAR_FLAG_DEPTH | stencil, 1, 0, 0, NULL);
    }
    ID3D12GraphicsCommandList_OMSetRenderTargets(list, LENGTH(pass->colours), colours, FALSE,
                                                 pass->depth ? &depth : NULL);
    ID3D12GraphicsCommandList_RSSetViewports(list, 1, &(D3D12_VIEWPORT){0, 0, target->width, target->height, 0, 1});
    ID3D12GraphicsCommandList_RSSetScissorRects(list, 1, &(D3D12_RECT){0, 0, target->width, target->height});
}

static void draw_directly(const struct pass *pass)
{
    unsigned query = 0;

    for (unsigned i = 0; i < pass->draws; i++) {
        bool is_queried = is_due(pass, i, pass->queries);

        if (frame->constants)
            ID3D12GraphicsCommandList_SetGraphicsRootConstantBufferView(list, ROOT_CONSTANTS, new_constants());
        if (is_queried)
            ID3D12GraphicsCommandList_BeginQuery(list, d3d12.occlusion_queries, D3D12_QUERY_TYPE_OCCLUSION, query);
        ID3D12GraphicsCommandList_DrawInstanced(list, vertex_count(pass, i), 1, first_vertex(pass, i), 0);
        if (is_queried)
            ID3D12GraphicsCommandList_EndQuery(list, d3d12.occlusion_queries, D3D12_QUERY_TYPE_OCCLUSION, query++);
    }
    if (query)
        ID3D12GraphicsCommandList_ResolveQueryData(list, d3d12.occlusion_queries, D3D12_QUERY_TYPE_OCCLUSION, 0, query,
                                                   d3d12.query_results, 0);
}

static void draw(const struct pass *pass, unsigned index)
{
    D3D12_VERTEX_BUFFER_VIEW vertices = {ID3D12Resource_GetGPUVirtualAddress(d3d12.resources[pass->vertices]),
                                         frame->resources[pass->vertices].width, VERTEX_STRIDE};

    ID3D12GraphicsCommandList_SetPipelineState(list, d3d12.pipelines[index]);
    ID3D12GraphicsCommandList_SetGraphicsRootDescriptorTable(list, ROOT_TABLE, gpu_handle(index * TABLE_SIZE));
    ID3D12GraphicsCommandList_SetGraphicsRootConstantBufferView(list, ROOT_CONSTANTS, new_constants());
    set_targets(pass);
    ID3D12GraphicsCommandList_IASetPrimitiveTopology(list, D3D_PRIMITIVE_TOPOLOGY_TRIANGLELIST);
    ID3D12GraphicsCommandList_IASetVertexBuffers(list, 0, 1, &vertices);
    if (pass->arguments)
        ID3D12GraphicsCommandList_ExecuteIndirect(list, d3d12.draw_signature, pass->draws,
                                                  d3d12.resources[pass->arguments], 0, NULL, 0);
    else
        draw_directly(pass);
}

static void dispatch(const struct pass *pass, unsigned index)
{
    struct region groups = dispatch_size(pass);

    ID3D12GraphicsCommandList_SetPipelineState(list, d3d12.pipelines[index]);
    ID3D12GraphicsCommandList_SetComputeRootDescriptorTable(list, ROOT_TABLE, gpu_handle(index * TABLE_SIZE));
    ID3D12GraphicsCommandList_SetComputeRootConstantBufferView(list, ROOT_CONSTANTS, new_constants());
    if (pass->arguments)
        ID3D12GraphicsCommandList_ExecuteIndirect(list, d3d12.dispatch_signature, 1, d3d12.resources[pass->arguments],
                                                  0, NULL, 0);
    else
        ID3D12GraphicsCommandList_Dispatch(list, groups.width, groups.height, 1);
}

static void record_work(const struct pass *pass, unsigned index)
{
    ID3D12Resource *input = d3d12.resources[pass->inputs[0]], *output = d3d12.resources[pass->outputs[0]];

    switch (pass->kind) {
    case DRAW:
        draw(pass, index);
        break;
    case DISPATCH:
        dispatch(pass, index);
        break;
    case COPY:
        ID3D12GraphicsCommandList_CopyResource(list, output, input);
        break;
    case RESOLVE:
        ID3D12GraphicsCommandList_ResolveSubresource(list, output, 0, input, 0,
                                                     frame->resources[pass->outputs[0]].format);
        break;
    case CLEAR_STORAGE:
        ID3D12GraphicsCommandList_ClearUnorderedAccessViewUint(list, gpu_handle(index * TABLE_SIZE + FIRST_OUTPUT),
                                                               cpu_handle(CLEAR_HEAP, pass->outputs[0]), output,
                                                               (UINT[4]){0}, 0, NULL);
        break;
    case GENERATE_MIPS: /* Direct3D 12 has no such call, and the frame goes without */
    case UPLOAD:
    case END:
        break;
    }
    if (frame->has_timestamps)
        ID3D12GraphicsCommandList_EndQuery(list, d3d12.timestamps, D3D12_QUERY_TYPE_TIMESTAMP, index);
}

static void run_pass(const struct pass *pass)
{
    unsigned index = pass - frame->passes;

    for (enum queue other = 0; other < QUEUE_COUNT; other++) {
        if (pass->waits_for[other])
            CHECK(ID3D12CommandQueue_Wait(d3d12.queues[pass->queue], queues[other].fence, queues[other].fence_value));
    }
    if (!list)
        open_list(pass->queue);
    copy_updates(pass);
    require_for(pass);
    flush_barriers(list);
    record_work(pass, index);
    if (pass[1].kind == END && frame->has_timestamps)
        ID3D12GraphicsCommandList_ResolveQueryData(list, d3d12.timestamps, D3D12_QUERY_TYPE_TIMESTAMP, 0, index + 1,
                                                   d3d12.query_results, MAX_QUERIES * sizeof(uint64_t));
    if (pass->submits && pass->queue == GRAPHICS_QUEUE)
        hand_over_to(pass + 1);
    if (pass->ends_list || pass->submits)
        close_list();
    if (pass->submits) {
        execute_lists(pass->queue);
        signal_fence(pass->queue);
    }
}

static void end_frame(void)
{
    require(BACK_BUFFER, D3D12_RESOURCE_STATE_PRESENT);
    close_list();
    execute_lists(GRAPHICS_QUEUE);
    if (d3d12.swap_chain)
        CHECK(IDXGISwapChain3_Present(d3d12.swap_chain, 0, 0));
    signal_fence(GRAPHICS_QUEUE);
    for (struct queue_state *state = queues; state < queues + QUEUE_COUNT; state++) {
        if (!state->fence)
            continue;
        CHECK(ID3D12Fence_SetEventOnCompletion(state->fence, state->fence_value, NULL));
        CHECK(ID3D12CommandAllocator_Reset(state->allocator));
        state->list_count = state->submitted_count = 0;
    }
    upload_used = 0;
    if (d3d12.swap_chain)
        take_back_buffer();
}

const struct api d3d12_api = {"d3d12", open_device, run_pass, end_frame};
const struct api d3d12_enhanced_api = {"d3d12-enhanced", open_enhanced, run_pass, end_frame};
