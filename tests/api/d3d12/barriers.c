/* Barriers and render passes. A missing barrier has no effect on lavapipe, so the validation layer checks for those. */
#include "fixture.h"

#define STATE(name) D3D12_RESOURCE_STATE_##name
#define BEGINS(name) D3D12_RENDER_PASS_BEGINNING_ACCESS_TYPE_##name
#define ENDS(name) D3D12_RENDER_PASS_ENDING_ACCESS_TYPE_##name

static void transition(ID3D12Resource *resource, D3D12_RESOURCE_STATES before, D3D12_RESOURCE_STATES after,
                       D3D12_RESOURCE_BARRIER_FLAGS flags)
{
    RECORD(ResourceBarrier, 1,
           &(D3D12_RESOURCE_BARRIER){.Flags = flags,
                                     .Transition = {resource, D3D12_RESOURCE_BARRIER_ALL_SUBRESOURCES, before, after}});
}

DEVICE_TEST(a_split_barrier_orders_at_its_end_and_flushes_a_deferred_clear)
{
    ID3D12Resource *copy = TEXTURE(), *other = TEXTURE(.Flags = D3D12_RESOURCE_FLAG_ALLOW_RENDER_TARGET);

    RECORD(ClearRenderTargetView, target_rtv, green, 0, NULL);
    RECORD(ClearRenderTargetView, make_rtv(other), red, 0, NULL);
    transition(target, STATE(RENDER_TARGET), STATE(COPY_SOURCE), D3D12_RESOURCE_BARRIER_FLAG_BEGIN_ONLY);
    transition(copy, STATE(COMMON), STATE(COPY_DEST), 0);
    transition(target, STATE(RENDER_TARGET), STATE(COPY_SOURCE), D3D12_RESOURCE_BARRIER_FLAG_END_ONLY);
    RECORD(CopyResource, copy, target);
    transition(target, STATE(COPY_SOURCE), STATE(PIXEL_SHADER_RESOURCE), 0);
    transition(target, STATE(PIXEL_SHADER_RESOURCE), STATE(COPY_DEST), 0);
    transition(other, STATE(RENDER_TARGET), STATE(COPY_SOURCE), 0);
    RECORD(CopyResource, target, other);
    CHECK_EQUAL(read_texture(copy, 0)[0], GREEN);
    CHECK_EQUAL(PIXEL(0, 0), RED);
}

DEVICE_TEST(states_are_promoted_and_decay_between_lists)
{
    ID3D12GraphicsCommandList *second =
        CREATE(ID3D12GraphicsCommandList, CreateCommandList, 0, D3D12_COMMAND_LIST_TYPE_DIRECT,
               CREATE(ID3D12CommandAllocator, CreateCommandAllocator, D3D12_COMMAND_LIST_TYPE_DIRECT), NULL);
    ID3D12Resource *buffer = make_uav_buffer(4);

    RECORD(CopyResource, buffer, make_upload(&(UINT){42}, 4));
    REQUIRE_OK(RECORD(Close));
    CALL(second, CopyBufferRegion, readback, 0, buffer, 0, 4);
    REQUIRE_OK(CALL(second, Close));
    CALL(queue, ExecuteCommandLists, 1, (ID3D12CommandList **)&list);
    CALL(queue, ExecuteCommandLists, 1, (ID3D12CommandList **)&second);
    wait_for(queue);
    CHECK_EQUAL(words_of(readback)[0], 42);
}

DEVICE_TEST(a_uav_barrier_orders_dispatches)
{
    ID3D12Resource *buffer = make_uav_buffer(4);

    use_compute(SIGNATURE(ROOT_VIEW(UAV, 0)),
                "RWStructuredBuffer<uint> n; [numthreads(1, 1, 1)] void main() { n[0] = n[0] * 3 + 1; }");
    RECORD(SetComputeRootUnorderedAccessView, 0, address_of(buffer));
    for (int i = 0; i < 3; i++) {
        RECORD(Dispatch, 1, 1, 1);
        RECORD(ResourceBarrier, 1, &(D3D12_RESOURCE_BARRIER){D3D12_RESOURCE_BARRIER_TYPE_UAV, .UAV = {buffer}});
    }
    CHECK_EQUAL(read_buffer(buffer, 0, 4)[0], 13);
}

static void texture_barrier(D3D12_TEXTURE_BARRIER barrier)
{
    RECORD(Barrier, 1, &(D3D12_BARRIER_GROUP){D3D12_BARRIER_TYPE_TEXTURE, 1, .pTextureBarriers = &barrier});
}

DEVICE_TEST(enhanced_barriers_order_textures_buffers_and_everything)
{
    ID3D12Resource *buffer = make_uav_buffer(PITCH), *copy = make_uav_buffer(PITCH);
    const D3D12_TEXTURE_COPY_LOCATION row = {buffer, D3D12_TEXTURE_COPY_TYPE_PLACED_FOOTPRINT,
                                             .PlacedFootprint = {0, {DXGI_FORMAT_R8G8B8A8_UNORM, SIDE, 1, 1, PITCH}}};
    D3D12_TEXTURE_BARRIER half = {D3D12_BARRIER_SYNC_RENDER_TARGET,
                                  D3D12_BARRIER_SYNC_SPLIT,
                                  D3D12_BARRIER_ACCESS_RENDER_TARGET,
                                  D3D12_BARRIER_ACCESS_COPY_SOURCE,
                                  D3D12_BARRIER_LAYOUT_RENDER_TARGET,
                                  D3D12_BARRIER_LAYOUT_COPY_SOURCE,
                                  .pResource = target};
    const D3D12_BUFFER_BARRIER written = {D3D12_BARRIER_SYNC_COPY,
                                          D3D12_BARRIER_SYNC_COPY,
                                          D3D12_BARRIER_ACCESS_COPY_DEST,
                                          D3D12_BARRIER_ACCESS_COPY_SOURCE,
                                          buffer,
                                          .Size = UINT64_MAX};
    const D3D12_GLOBAL_BARRIER all = {.SyncBefore = D3D12_BARRIER_SYNC_ALL, .SyncAfter = D3D12_BARRIER_SYNC_ALL};

    CHECK(FEATURE(D3D12_OPTIONS12).EnhancedBarriersSupported);
    RECORD(ClearRenderTargetView, target_rtv, blue, 0, NULL);
    texture_barrier(half);
    half.SyncBefore = D3D12_BARRIER_SYNC_SPLIT;
    half.SyncAfter = D3D12_BARRIER_SYNC_COPY;
    texture_barrier(half);
    RECORD(CopyTextureRegion, &row, 0, 0, 0, &(D3D12_TEXTURE_COPY_LOCATION){.pResource = target},
           &(D3D12_BOX){0, 0, 0, SIDE, 1, 1});
    RECORD(Barrier, 1, &(D3D12_BARRIER_GROUP){D3D12_BARRIER_TYPE_BUFFER, 1, .pBufferBarriers = &written});
    RECORD(CopyResource, copy, buffer);
    RECORD(Barrier, 1, &(D3D12_BARRIER_GROUP){D3D12_BARRIER_TYPE_GLOBAL, 1, .pGlobalBarriers = &all});
    RECORD(CopyBufferRegion, buffer, 0, make_upload(NULL, 4), 0, 4);
    CHECK_EQUAL(read_buffer(copy, 0, 4)[0], BLUE);
}

DEVICE_TEST(aliased_render_targets_are_initialised_in_every_way)
{
    const D3D12_RESOURCE_DESC desc = TEXTURE_DESC(.Flags = D3D12_RESOURCE_FLAG_ALLOW_RENDER_TARGET);
    ID3D12Heap *heap = CREATE(ID3D12Heap, CreateHeap,
                              &(D3D12_HEAP_DESC){.SizeInBytes = MIB, .Properties.Type = D3D12_HEAP_TYPE_DEFAULT});

    fill_texture(target, 0, GREEN);
    for (int way = 0; way < 4; way++) {
        ID3D12Resource *placed = CREATE(ID3D12Resource, CreatePlacedResource, heap, 0, &desc, STATE(COMMON), NULL);
        D3D12_CPU_DESCRIPTOR_HANDLE view = make_rtv(placed);
        test_context("way %d", way);
        RECORD(ResourceBarrier, 1,
               &(D3D12_RESOURCE_BARRIER){D3D12_RESOURCE_BARRIER_TYPE_ALIASING, .Aliasing = {NULL, placed}});
        if (way == 0)
            RECORD(DiscardResource, placed, &(D3D12_DISCARD_REGION){.NumSubresources = 1});
        if (way == 1)
            texture_barrier((D3D12_TEXTURE_BARRIER){.SyncAfter = D3D12_BARRIER_SYNC_RENDER_TARGET,
                                                    .LayoutBefore = D3D12_BARRIER_LAYOUT_UNDEFINED,
                                                    .pResource = placed,
                                                    .Subresources = {0, 1, 0, 1, 0, 1},
                                                    .Flags = D3D12_TEXTURE_BARRIER_FLAG_DISCARD});
        if (way == 2)
            RECORD(CopyResource, placed, target);
        else
            RECORD(ClearRenderTargetView, view, green, way < 2, &(D3D12_RECT){0, 0, 1, 1});
        CHECK_EQUAL(read_texture(placed, 0)[0], GREEN);
        fill_texture(placed, 0, RED);
    }
    finish();
}

DEVICE_TEST(a_bad_barrier_makes_close_fail)
{
    transition(NULL, STATE(COMMON), STATE(COPY_DEST), 0);
    check_close(E_INVALIDARG);
    transition(target, STATE(COMMON), STATE(RENDER_TARGET) | STATE(COPY_SOURCE), 0);
    check_close(E_INVALIDARG);
    transition(target, STATE(COMMON), STATE(COPY_DEST),
               D3D12_RESOURCE_BARRIER_FLAG_BEGIN_ONLY | D3D12_RESOURCE_BARRIER_FLAG_END_ONLY);
    check_close(E_INVALIDARG);
    texture_barrier((D3D12_TEXTURE_BARRIER){.pResource = readback});
    check_close(E_INVALIDARG);
    texture_barrier((D3D12_TEXTURE_BARRIER){.pResource = target, .Flags = D3D12_TEXTURE_BARRIER_FLAG_DISCARD});
    check_close(E_INVALIDARG);
}

static D3D12_RENDER_PASS_RENDER_TARGET_DESC cleared_to_blue(D3D12_CPU_DESCRIPTOR_HANDLE view)
{
    return (D3D12_RENDER_PASS_RENDER_TARGET_DESC){
        view, {BEGINS(CLEAR), .Clear.ClearValue.Color = {0, 0, 1, 1}}, {.Type = ENDS(PRESERVE)}};
}

DEVICE_TEST(a_suspended_render_pass_clears_once_and_resolves_at_its_end)
{
    ID3D12Resource *samples = TEXTURE(.SampleDesc.Count = 4, .Flags = D3D12_RESOURCE_FLAG_ALLOW_RENDER_TARGET);
    const D3D12_RENDER_PASS_ENDING_ACCESS_RESOLVE_SUBRESOURCE_PARAMETERS where = {.SrcRect = {0, 0, SIDE, SIDE / 2}};
    /* A render target with NO_ACCESS takes no slot. */
    D3D12_RENDER_PASS_RENDER_TARGET_DESC targets[] = {
        {target_rtv, {.Type = BEGINS(NO_ACCESS)}, {.Type = ENDS(NO_ACCESS)}},
        cleared_to_blue(make_rtv(samples)),
    };
    D3D12_GRAPHICS_PIPELINE_STATE_DESC desc = fullscreen_pipeline(
        SIGNATURE(ROOT_CONSTANTS(0, 1)), "float4 main() : SV_Target { return float4(1, 0, 0, 1); }");

    CHECK(FEATURE(D3D12_OPTIONS18).RenderPassesValid);
    desc.SampleDesc.Count = 4;
    targets[1].EndingAccess = (D3D12_RENDER_PASS_ENDING_ACCESS){
        ENDS(RESOLVE), .Resolve = {samples, target, 1, &where, DXGI_FORMAT_R8G8B8A8_UNORM, D3D12_RESOLVE_MODE_AVERAGE}};
    use_graphics(desc);
    RECORD(RSSetScissorRects, 1, &(D3D12_RECT){0, 0, 8, SIDE});
    RECORD(BeginRenderPass, 2, targets, NULL, D3D12_RENDER_PASS_FLAG_SUSPENDING_PASS);
    RECORD(DrawInstanced, 3, 1, 0, 0);
    RECORD(EndRenderPass);
    CHECK_EQUAL(PIXEL(0, 0), 0);

    RECORD(BeginRenderPass, 2, targets, NULL, D3D12_RENDER_PASS_FLAG_RESUMING_PASS);
    RECORD(EndRenderPass);
    CHECK_EQUAL(PIXEL(0, 0), RED);
    CHECK_EQUAL(PIXEL(8, 0), BLUE);
    CHECK_EQUAL(PIXEL(0, SIDE / 2), 0);
}

DEVICE_TEST(a_render_pass_clears_only_stencil_and_unbinds_its_render_targets)
{
    ID3D12Resource *depths =
        TEXTURE(.Format = DXGI_FORMAT_D32_FLOAT_S8X24_UINT, .Flags = D3D12_RESOURCE_FLAG_ALLOW_DEPTH_STENCIL);
    const D3D12_RENDER_PASS_RENDER_TARGET_DESC colour = cleared_to_blue(target_rtv);
    const D3D12_RENDER_PASS_DEPTH_STENCIL_DESC depth = {make_dsv(depths),
                                                        {.Type = BEGINS(PRESERVE)},
                                                        {BEGINS(CLEAR), .Clear.ClearValue.DepthStencil = {1, 7}},
                                                        {.Type = ENDS(PRESERVE)},
                                                        {.Type = ENDS(PRESERVE)}};
    D3D12_GRAPHICS_PIPELINE_STATE_DESC desc = fullscreen_pipeline(SIGNATURE(ROOT_CONSTANTS(0, 1)), NULL);

    desc.DepthStencilState =
        (D3D12_DEPTH_STENCIL_DESC){TRUE, D3D12_DEPTH_WRITE_MASK_ALL, .DepthFunc = D3D12_COMPARISON_FUNC_ALWAYS};
    desc.DSVFormat = DXGI_FORMAT_D32_FLOAT_S8X24_UINT;
    use_graphics(desc);
    RECORD(BeginRenderPass, 1, &colour, &depth, 0);
    RECORD(EndRenderPass);
    RECORD(DrawInstanced, 3, 1, 0, 0);
    CHECK_EQUAL(PIXEL(0, 0), BLUE);
    CHECK_EQUAL(read_texture(depths, 0)[0], 0);
    CHECK_EQUAL(read_texture(depths, 1)[0], 0x07070707);
}

DEVICE_TEST(unbalanced_render_passes_make_close_fail)
{
    const D3D12_RENDER_PASS_RENDER_TARGET_DESC colour = cleared_to_blue(target_rtv);

    RECORD(BeginRenderPass, 1, &colour, NULL, 0);
    check_close(E_FAIL);
    RECORD(EndRenderPass);
    check_close(E_INVALIDARG);
    RECORD(BeginRenderPass, 1, &colour, NULL, 0);
    RECORD(CopyResource, TEXTURE(), target);
    RECORD(EndRenderPass);
    check_close(E_FAIL);
    RECORD(BeginRenderPass, 1, &colour, NULL, D3D12_RENDER_PASS_FLAG_SUSPENDING_PASS);
    RECORD(EndRenderPass);
    RECORD(BeginRenderPass, 0, NULL, NULL, D3D12_RENDER_PASS_FLAG_RESUMING_PASS);
    check_close(E_INVALIDARG);
}
