/* What is bound after each call: hazards between inputs and outputs, refused calls, and context states. */
#include "fixture.h"

#include <d3d10_1.h>

static void *srv_in_slot_0(void)
{
    return BOUND(PSGetShaderResources, 0, 1, RESULT);
}

DEVICE_TEST(a_bound_render_target_cannot_be_an_srv)
{
    ID3D11ShaderResourceView *view = CREATE_SRV(target);

    ON_CONTEXT(PSSetShaderResources, 0, 1, &view);
    CHECK(!srv_in_slot_0());

    ON_CONTEXT(OMSetRenderTargets, 0, NULL, NULL);
    ON_CONTEXT(PSSetShaderResources, 0, 1, &view);
    ON_CONTEXT(CSSetShaderResources, 100, 1, &view);
    CHECK(srv_in_slot_0() == view);

    ON_CONTEXT(OMSetRenderTargets, 1, &target_rtv, NULL);
    CHECK(!srv_in_slot_0());
    CHECK(!BOUND(CSGetShaderResources, 100, 1, RESULT));
}

DEVICE_TEST(one_mip_can_be_drawn_from_another)
{
    void *texture = TEXTURE(.MipLevels = 2, .BindFlags = BIND(RENDER_TARGET) | BIND(SHADER_RESOURCE));
    D3D11_SHADER_RESOURCE_VIEW_DESC first_mip = {.ViewDimension = D3D11_SRV_DIMENSION_TEXTURE2D, .Texture2D = {0, 1}};
    D3D11_RENDER_TARGET_VIEW_DESC second_mip = {.ViewDimension = D3D11_RTV_DIMENSION_TEXTURE2D, .Texture2D = {1}};
    ID3D11ShaderResourceView *source = CREATE(CreateShaderResourceView, texture, &first_mip);
    ID3D11RenderTargetView *destination = CREATE(CreateRenderTargetView, texture, &second_mip);

    ON_CONTEXT(ClearRenderTargetView, CREATE_RTV(texture), (float[]){0, 1, 0, 1});
    bind_fullscreen_triangle();
    use_texture_colour();
    ON_CONTEXT(PSSetShaderResources, 0, 1, &source);
    ON_CONTEXT(OMSetRenderTargets, 1, &destination, NULL);
    draw_fullscreen_triangle();
    CHECK_EQUAL(texel_at(texture, 1, 2, 2), GREEN);
}

DEVICE_TEST(read_only_depth_can_be_read)
{
    void *depth = TEXTURE(.Format = DXGI_FORMAT_R32_TYPELESS, .BindFlags = BIND(DEPTH_STENCIL) | BIND(SHADER_RESOURCE));
    D3D11_SHADER_RESOURCE_VIEW_DESC as_float = {DXGI_FORMAT_R32_FLOAT, D3D11_SRV_DIMENSION_TEXTURE2D,
                                                .Texture2D = {0, 1}};
    D3D11_DEPTH_STENCIL_VIEW_DESC as_depth = {.Format = DXGI_FORMAT_D32_FLOAT, D3D11_DSV_DIMENSION_TEXTURE2D};
    ID3D11ShaderResourceView *view = CREATE(CreateShaderResourceView, depth, &as_float);
    ID3D11DepthStencilView *writable = CREATE(CreateDepthStencilView, depth, &as_depth);

    as_depth.Flags = D3D11_DSV_READ_ONLY_DEPTH;
    ON_CONTEXT(ClearDepthStencilView, writable, D3D11_CLEAR_DEPTH, 1, 0);
    bind_fullscreen_triangle();
    use_texture_colour();
    ON_CONTEXT(PSSetShaderResources, 0, 1, &view);
    ON_CONTEXT(OMSetRenderTargets, 1, &target_rtv, CREATE(CreateDepthStencilView, depth, &as_depth));
    draw_fullscreen_triangle();
    draw_fullscreen_triangle();
    CHECK_EQUAL(PIXEL(4, 4), RED);

    ON_CONTEXT(OMSetRenderTargets, 1, &target_rtv, writable);
    CHECK(!srv_in_slot_0());
}

DEVICE_TEST(an_output_unbinds_overlapping_outputs)
{
    void *texture = TEXTURE(.BindFlags = BIND(RENDER_TARGET) | BIND(UNORDERED_ACCESS));
    ID3D11UnorderedAccessView *uav = CREATE_UAV(texture);
    ID3D11RenderTargetView *colour = CREATE_RTV(texture);

    ON_CONTEXT(OMSetRenderTargets, 1, &colour, NULL);
    ON_CONTEXT(CSSetUnorderedAccessViews, 0, 1, &uav, NULL);
    CHECK(!BOUND(OMGetRenderTargets, 1, RESULT, NULL));
    ON_CONTEXT(CSSetUnorderedAccessViews, 3, 1, &uav, NULL);
    CHECK(!BOUND(CSGetUnorderedAccessViews, 0, 1, RESULT));
    ON_CONTEXT(OMSetRenderTargets, 1, &colour, NULL);
    CHECK(!BOUND(CSGetUnorderedAccessViews, 3, 1, RESULT));
}

DEVICE_TEST(a_stream_output_target_unbinds_vertex_and_index_buffers)
{
    ID3D11Buffer *buffer = make_buffer(64, BIND(STREAM_OUTPUT) | BIND(VERTEX_BUFFER) | BIND(INDEX_BUFFER), 0, NULL);

    ON_CONTEXT(IASetVertexBuffers, 5, 1, &buffer, &(UINT){16}, &(UINT){0});
    ON_CONTEXT(IASetIndexBuffer, buffer, DXGI_FORMAT_R16_UINT, 0);
    CHECK(BOUND(IAGetVertexBuffers, 5, 1, RESULT, NULL, NULL) == buffer);
    ON_CONTEXT(SOSetTargets, 1, &buffer, &(UINT){0});
    CHECK(!BOUND(IAGetVertexBuffers, 5, 1, RESULT, NULL, NULL));
    CHECK(!BOUND(IAGetIndexBuffer, RESULT, NULL, NULL));
    ON_CONTEXT(IASetIndexBuffer, buffer, DXGI_FORMAT_R16_UINT, 0);
    CHECK(!BOUND(IAGetIndexBuffer, RESULT, NULL, NULL));
}

DEVICE_TEST(rtvs_and_uavs_share_their_slots)
{
    ID3D11UnorderedAccessView *uav = CREATE_UAV(TEXTURE(.BindFlags = BIND(UNORDERED_ACCESS)));

    ON_CONTEXT(OMSetRenderTargetsAndUnorderedAccessViews, D3D11_KEEP_RENDER_TARGETS_AND_DEPTH_STENCIL, NULL, NULL, 1, 1,
               &uav, NULL);
    CHECK(BOUND(OMGetRenderTargets, 1, RESULT, NULL) == target_rtv);
    ON_CONTEXT(OMSetRenderTargetsAndUnorderedAccessViews, 0, NULL, NULL, 0, D3D11_KEEP_UNORDERED_ACCESS_VIEWS, NULL,
               NULL);
    CHECK(BOUND(OMGetRenderTargetsAndUnorderedAccessViews, 0, NULL, NULL, 1, 1, RESULT) == uav);
    ON_CONTEXT(OMSetRenderTargets, 1, &target_rtv, NULL);
    CHECK(!BOUND(OMGetRenderTargetsAndUnorderedAccessViews, 0, NULL, NULL, 1, 1, RESULT));
}

DEVICE_TEST(a_refused_call_changes_nothing)
{
    ID3D11ShaderResourceView *views[2] = {CREATE_SRV(make_solid_texture(RED, BIND(SHADER_RESOURCE)))};
    ID3D11RenderTargetView *other = CREATE_RTV(TEXTURE(.BindFlags = BIND(RENDER_TARGET)));
    ID3D11RenderTargetView *multisampled = CREATE_RTV(TEXTURE(.SampleDesc.Count = 4, .BindFlags = BIND(RENDER_TARGET)));
    D3D11_VIEWPORT viewport = {0, 0, -1, 1, 0, 1};

    ON_CONTEXT(PSSetShaderResources, 127, 2, views);
    ON_CONTEXT(PSSetShaderResources, ~0u, 2, views);
    ON_CONTEXT(PSSetShaderResources, 0, 1, NULL);
    CHECK(!BOUND(PSGetShaderResources, 127, 1, RESULT));

    ON_CONTEXT(OMSetRenderTargets, 2, (ID3D11RenderTargetView *[]){other, other}, NULL);
    ON_CONTEXT(OMSetRenderTargets, 2, (ID3D11RenderTargetView *[]){other, multisampled}, NULL);
    CHECK(BOUND(OMGetRenderTargets, 1, RESULT, NULL) == target_rtv);

    ON_CONTEXT(RSSetViewports, 1, &viewport);
    ON_CONTEXT(RSGetViewports, &(UINT){1}, &viewport);
    CHECK(viewport.Width == TARGET_SIZE);
}

DEVICE_TEST(clear_state_reaches_the_gpu)
{
    ID3D11ShaderResourceView *view = CREATE_SRV(make_solid_texture(RED, BIND(SHADER_RESOURCE)));

    ON_CONTEXT(ClearRenderTargetView, target_rtv, (float[]){1, 1, 1, 1});
    ON_CONTEXT(PSSetShaderResources, 0, 1, &view);
    ON_CONTEXT(OMSetBlendState, NULL, NULL, 0);
    ON_CONTEXT(ClearState);
    CHECK(!srv_in_slot_0());
    bind_fullscreen_triangle();
    use_texture_colour();
    draw_fullscreen_triangle();
    CHECK_EQUAL(PIXEL(0, 0), 0);
}

static ID3DDeviceContextState *make_state(D3D_FEATURE_LEVEL level, REFIID emulated)
{
    return CREATE(CreateDeviceContextState, 0, &level, 1, D3D11_SDK_VERSION, emulated, NULL);
}

DEVICE_TEST(context_states_are_swapped_whole)
{
    ID3DDeviceContextState *first;

    bind_fullscreen_triangle();
    paint(RED);
    ON_CONTEXT(SwapDeviceContextState, make_state(D3D_FEATURE_LEVEL_10_0, &IID_ID3D11Device), &first);
    CHECK_EQUAL(ON_DEVICE(GetFeatureLevel), D3D_FEATURE_LEVEL_10_0);
    CHECK(!BOUND(PSGetShader, RESULT, NULL, NULL));
    bind_fullscreen_triangle();
    paint(GREEN);
    CHECK_EQUAL(PIXEL(0, 0), GREEN);

    ON_CONTEXT(SwapDeviceContextState, keep(first), NULL);
    CHECK_EQUAL(ON_DEVICE(GetFeatureLevel), D3D_FEATURE_LEVEL_11_1);
    draw_fullscreen_triangle();
    CHECK_EQUAL(PIXEL(0, 0), RED);
}

DEVICE_TEST(a_state_of_direct3d_10_locks_direct3d_11_out)
{
    D3D_PRIMITIVE_TOPOLOGY topology;

    CHECK(!has_interface(device, &IID_ID3D10Device1));
    ON_CONTEXT(SwapDeviceContextState, make_state(D3D_FEATURE_LEVEL_10_1, &IID_ID3D10Device1), NULL);

    ID3D10Device1 *device10 = kept_interface(device, &IID_ID3D10Device1);
    CALL(device10, IASetPrimitiveTopology, D3D_PRIMITIVE_TOPOLOGY_LINELIST);
    ON_CONTEXT(IASetPrimitiveTopology, D3D_PRIMITIVE_TOPOLOGY_POINTLIST);
    ON_CONTEXT(IAGetPrimitiveTopology, &topology);
    CHECK_EQUAL(topology, D3D_PRIMITIVE_TOPOLOGY_UNDEFINED);
    CALL(device10, IAGetPrimitiveTopology, &topology);
    CHECK_EQUAL(topology, D3D_PRIMITIVE_TOPOLOGY_LINELIST);
}
