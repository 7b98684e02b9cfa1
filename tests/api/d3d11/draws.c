/* Draws and dispatches through every stage, with the state that shapes them. */
#include "fixture.h"

#include "harness/log.h"

static const char plain_vertices[] = "float4 main(float4 position : POSITION) : SV_Position { return position; }";
static const float screen[3][4] = {{-1, 1, 0, 1}, {3, 1, 0, 1}, {-1, -3, 0, 1}};

static void use_layout(const char *profile, const char *source, const D3D11_INPUT_ELEMENT_DESC *elements, UINT count)
{
    ID3DBlob *code = keep(compile_hlsl(source, profile));

    use_shader(profile, source);
    ON_CONTEXT(IASetInputLayout,
               CREATE(CreateInputLayout, elements, count, CALL(code, GetBufferPointer), CALL(code, GetBufferSize)));
    ON_CONTEXT(IASetPrimitiveTopology, D3D_PRIMITIVE_TOPOLOGY_TRIANGLELIST);
}

static void use_positions(const char *profile, ID3D11Buffer *buffer)
{
    use_layout(profile, plain_vertices,
               &(D3D11_INPUT_ELEMENT_DESC){"POSITION", .Format = DXGI_FORMAT_R32G32B32A32_FLOAT}, 1);
    ON_CONTEXT(IASetVertexBuffers, 0, 1, &buffer, &(UINT){16}, &(UINT){0});
}

static void use_green(const char *profile)
{
    use_shader(profile, "float4 main() : SV_Target { return float4(0, 1, 0, 1); }");
}

TEST_ON(level_9_draws, 9_1, 0)
{
    use_positions("vs_4_0_level_9_1", make_buffer(sizeof(screen), BIND(VERTEX_BUFFER), 0, screen));
    use_green("ps_4_0_level_9_1");
    draw_fullscreen_triangle();
    CHECK_EQUAL(PIXEL(15, 15), GREEN);
}

DEVICE_TEST(indexed_and_instanced, .x86 = true)
{
    static const D3D11_INPUT_ELEMENT_DESC elements[] = {
        {"POSITION", 0, DXGI_FORMAT_R32G32_FLOAT, 0, 0, D3D11_INPUT_PER_VERTEX_DATA, 0},
        {"SHIFT", 0, DXGI_FORMAT_R32_FLOAT, 1, 0, D3D11_INPUT_PER_INSTANCE_DATA, 1},
        {"COLOR", 0, DXGI_FORMAT_R8G8B8A8_UNORM, 1, D3D11_APPEND_ALIGNED_ELEMENT, D3D11_INPUT_PER_INSTANCE_DATA, 1},
    };
    static const float left_half[] = {9, 9, -1, 1, 0, 1, -1, -1, 0, -1};
    static const uint16_t indices[] = {9, 0, 1, 2, 2, 1, 3};
    static const struct {
        float shift;
        uint32_t colour;
    } instances[] = {{0, WHITE}, {0, RED}, {1, BLUE}};
    ID3D11Buffer *buffers[] = {make_buffer(sizeof(left_half), BIND(VERTEX_BUFFER), 0, left_half),
                               make_buffer(sizeof(instances), BIND(VERTEX_BUFFER), 0, instances)};

    use_layout("vs_4_0",
               "void main(float2 at : POSITION, float shift : SHIFT, out float4 position : SV_Position,"
               "          inout float4 colour : COLOR) { position = float4(at.x + shift, at.y, 0, 1); }",
               elements, COUNT_OF(elements));
    use_shader("ps_4_0", "float4 main(float4 at : SV_Position, float4 colour : COLOR) : SV_Target { return colour; }");
    ON_CONTEXT(IASetVertexBuffers, 0, 2, buffers, (UINT[]){8, 8}, (UINT[]){0, 0});
    ON_CONTEXT(IASetIndexBuffer, make_buffer(sizeof(indices), BIND(INDEX_BUFFER), 0, indices), DXGI_FORMAT_R16_UINT, 0);
    ON_CONTEXT(DrawIndexedInstanced, 6, 2, 1, 1, 1);
    CHECK_EQUAL(PIXEL(2, 8), RED);
    CHECK_EQUAL(PIXEL(13, 8), BLUE);
}

DEVICE_TEST(blending_with_a_factor_and_a_mask)
{
    D3D11_BLEND_DESC desc = {.RenderTarget = {{TRUE, D3D11_BLEND_BLEND_FACTOR, D3D11_BLEND_ONE, D3D11_BLEND_OP_ADD,
                                               D3D11_BLEND_ONE, D3D11_BLEND_ZERO, D3D11_BLEND_OP_ADD, 0xb}}};

    bind_fullscreen_triangle();
    paint(0x40004000);
    ON_CONTEXT(OMSetBlendState, CREATE(CreateBlendState, &desc), (float[]){0.5f, 0.25f, 1, 1}, ~0u);
    paint(WHITE);
    CHECK_COLOUR(PIXEL(1, 1), 0xff008080, 1);
}

DEVICE_TEST(depth_stencil_and_scissor)
{
    const D3D11_DEPTH_STENCILOP_DESC equal = {D3D11_STENCIL_OP_KEEP, D3D11_STENCIL_OP_KEEP, D3D11_STENCIL_OP_INCR,
                                              D3D11_COMPARISON_EQUAL};
    D3D11_DEPTH_STENCIL_DESC tests = {TRUE, D3D11_DEPTH_WRITE_MASK_ZERO, D3D11_COMPARISON_LESS, TRUE, 0xff, 0xff, equal,
                                      equal};
    D3D11_RASTERIZER_DESC scissored = {D3D11_FILL_SOLID, D3D11_CULL_NONE, .ScissorEnable = TRUE};
    ID3D11DepthStencilView *depth =
        CREATE_DSV(TEXTURE(.Format = DXGI_FORMAT_D24_UNORM_S8_UINT, .BindFlags = BIND(DEPTH_STENCIL)));
    ID3D11DepthStencilState *state = CREATE(CreateDepthStencilState, &tests);

    bind_fullscreen_triangle();
    ON_CONTEXT(OMSetRenderTargets, 1, &target_rtv, depth);
    ON_CONTEXT(ClearDepthStencilView, depth, D3D11_CLEAR_DEPTH | D3D11_CLEAR_STENCIL, 1, 7);
    ON_CONTEXT(OMSetDepthStencilState, state, 7);
    ON_CONTEXT(RSSetState, CREATE(CreateRasterizerState, &scissored));
    ON_CONTEXT(RSSetScissorRects, 1, &(RECT){-5, -5, 8, 99});
    paint(RED);
    ON_CONTEXT(RSSetState, NULL);
    paint(GREEN);
    ON_CONTEXT(ClearDepthStencilView, depth, D3D11_CLEAR_DEPTH, 0.25f, 0);
    ON_CONTEXT(OMSetDepthStencilState, state, 8);
    paint(BLUE);
    CHECK_EQUAL(PIXEL(7, 0), RED);
    CHECK_EQUAL(PIXEL(8, 0), GREEN);
}

/* Ones surround the bound range in each kind of storage: a default buffer, a ring page, and a large renamed buffer. */
DEVICE_TEST(indexed_constants_past_the_bound_range_are_zero)
{
    enum { SMALL = 1024, LARGE = 128 * 1024 };
    static uint32_t ones[LARGE / 4];

    for (size_t i = 0; i < COUNT_OF(ones); i++)
        ones[i] = 0x3f800000;
    ID3D11Buffer *buffers[] = {make_buffer(SMALL, D3D11_BIND_CONSTANT_BUFFER, 0, ones),
                               make_dynamic_buffer(SMALL, D3D11_BIND_CONSTANT_BUFFER),
                               make_dynamic_buffer(LARGE, D3D11_BIND_CONSTANT_BUFFER)};
    write_dynamic(buffers[1], ones, SMALL);
    write_dynamic(buffers[2], ones, LARGE);
    bind_fullscreen_triangle();
    use_shader("ps_5_0", "float4 rows[64]; float4 main(float4 p : SV_Position) : SV_Target"
                         "{ return rows[(uint)p.x * 15 + (uint)p.y * 0x7fffffff]; }");
    for (size_t i = 0; i < COUNT_OF(buffers); i++) {
        ON_CONTEXT(PSSetConstantBuffers1, 0, 1, &buffers[i], &(UINT){16}, &(UINT){16});
        draw_fullscreen_triangle();
        CHECK_COLOUR(PIXEL(1, 0), WHITE, 0);
        CHECK_COLOUR(PIXEL(2, 0), 0, 0);
        CHECK_COLOUR(PIXEL(0, 1), 0, 0);
    }
}

DEVICE_TEST(constant_buffer_ranges)
{
    const float constants[32][4] = {[0] = {1, 0, 0, 1}, [16] = {0, 0, 1, 1}};
    ID3D11Buffer *buffer = make_buffer(sizeof(constants), BIND(CONSTANT_BUFFER), 0, constants);

    bind_fullscreen_triangle();
    use_constant_colour();
    ON_CONTEXT(PSSetConstantBuffers1, 0, 1, &buffer, &(UINT){16}, &(UINT){16});
    draw_fullscreen_triangle();
    CHECK_EQUAL(PIXEL(0, 0), BLUE);
    ON_CONTEXT(PSSetConstantBuffers1, 0, 1, &buffer, &(UINT){32}, &(UINT){16});
    draw_fullscreen_triangle();
    CHECK_EQUAL(PIXEL(0, 0), 0);
}

DEVICE_TEST(the_lod_clamp_applies_to_bound_views)
{
    const uint32_t first[4] = {RED, RED, RED, RED}, second = GREEN;
    D3D11_TEXTURE2D_DESC desc = texture_desc((D3D11_TEXTURE2D_DESC){
        .Width = 2, .MipLevels = 2, .BindFlags = BIND(SHADER_RESOURCE), .MiscFlags = MISC(RESOURCE_CLAMP)});
    void *texture = CREATE(CreateTexture2D, &desc, (D3D11_SUBRESOURCE_DATA[]){{first, 8, 0}, {&second, 4, 0}});
    ID3D11ShaderResourceView *view = CREATE_SRV(texture);

    bind_fullscreen_triangle();
    use_shader("ps_4_0",
               "Texture2D image; SamplerState filter;"
               "float4 main(float4 at : SV_Position, float2 uv : UV) : SV_Target { return image.Sample(filter, uv); }");
    ON_CONTEXT(PSSetShaderResources, 0, 1, &view);
    draw_fullscreen_triangle();
    CHECK_EQUAL(PIXEL(0, 0), RED);
    ON_CONTEXT(SetResourceMinLOD, texture, 1);
    CHECK(ON_CONTEXT(GetResourceMinLOD, texture) == 1);
    draw_fullscreen_triangle();
    CHECK_EQUAL(PIXEL(0, 0), GREEN);
}

DEVICE_TEST(tessellation)
{
    bind_fullscreen_triangle();
    use_shader("hs_5_0",
               "struct Point { float4 at : SV_Position; };"
               "struct Factors { float edges[3] : SV_TessFactor; float inside : SV_InsideTessFactor; };"
               "Factors factors() { Factors all = {2, 2, 2, 2}; return all; }"
               "[domain(\"tri\")] [partitioning(\"integer\")] [outputtopology(\"triangle_cw\")]"
               "[outputcontrolpoints(3)] [patchconstantfunc(\"factors\")]"
               "Point main(InputPatch<Point, 3> patch, uint id : SV_OutputControlPointID) { return patch[id]; }");
    use_shader("ds_5_0", "struct Point { float4 at : SV_Position; };"
                         "struct Factors { float edges[3] : SV_TessFactor; float inside : SV_InsideTessFactor; };"
                         "[domain(\"tri\")] float4 main(Factors all, float3 at : SV_DomainLocation,"
                         "                              OutputPatch<Point, 3> patch) : SV_Position"
                         "{ return patch[0].at * at.x + patch[1].at * at.y + patch[2].at * at.z; }");
    ON_CONTEXT(IASetPrimitiveTopology, D3D_PRIMITIVE_TOPOLOGY_3_CONTROL_POINT_PATCHLIST);
    paint(GREEN);
    CHECK_EQUAL(PIXEL(12, 12), GREEN);
}

DEVICE_TEST(stream_output_feeds_draw_auto)
{
    ID3DBlob *code = keep(compile_hlsl(plain_vertices, "vs_4_0"));
    ID3D11Buffer *streamed = make_buffer(256, BIND(STREAM_OUTPUT) | BIND(VERTEX_BUFFER), 0, NULL);
    void *overflow = make_query(D3D11_QUERY_SO_OVERFLOW_PREDICATE), *statistics = make_query(D3D11_QUERY_SO_STATISTICS);
    D3D11_QUERY_DATA_SO_STATISTICS counted;
    BOOL overflowed;

    use_positions("vs_4_0", make_buffer(sizeof(screen), BIND(VERTEX_BUFFER), 0, screen));
    ON_CONTEXT(GSSetShader,
               CREATE(CreateGeometryShaderWithStreamOutput, CALL(code, GetBufferPointer), CALL(code, GetBufferSize),
                      &(D3D11_SO_DECLARATION_ENTRY){0, "SV_Position", 0, 0, 4, 0}, 1, NULL, 0,
                      D3D11_SO_NO_RASTERIZED_STREAM, NULL),
               NULL, 0);
    ON_CONTEXT(SOSetTargets, 1, &streamed, &(UINT){0});
    ON_CONTEXT(Begin, overflow);
    ON_CONTEXT(Begin, statistics);
    use_green("ps_4_0");
    draw_fullscreen_triangle();
    ON_CONTEXT(End, statistics);
    ON_CONTEXT(End, overflow);
    CHECK_EQUAL(PIXEL(8, 8), 0);
    wait_for_data(statistics, &counted, sizeof(counted));
    wait_for_data(overflow, &overflowed, sizeof(overflowed));
    CHECK(counted.NumPrimitivesWritten == 1 && counted.PrimitivesStorageNeeded == 1 && !overflowed);

    ON_CONTEXT(SOSetTargets, 0, NULL, NULL);
    ON_CONTEXT(GSSetShader, NULL, NULL, 0);
    use_positions("vs_4_0", streamed);
    ON_CONTEXT(DrawAuto);
    CHECK_EQUAL(PIXEL(8, 8), GREEN);
}

DEVICE_TEST(an_append_counter_drives_an_indirect_draw)
{
    D3D11_UNORDERED_ACCESS_VIEW_DESC desc = {.ViewDimension = D3D11_UAV_DIMENSION_BUFFER,
                                             .Buffer = {0, 8, D3D11_BUFFER_UAV_FLAG_APPEND}};
    void *list = make_buffer(32, BIND(UNORDERED_ACCESS), MISC(BUFFER_STRUCTURED), NULL);
    void *arguments = make_buffer(28, 0, MISC(DRAWINDIRECT_ARGS), (UINT[]){0, 1, 0, 0, 2, 1, 1});
    ID3D11UnorderedAccessView *view = CREATE(CreateUnorderedAccessView, list, &desc);

    use_shader("cs_5_0", "AppendStructuredBuffer<uint> list; [numthreads(1, 1, 1)] void main() { list.Append(42); }");
    ON_CONTEXT(CSSetUnorderedAccessViews, 0, 1, &view, &(UINT){1});
    ON_CONTEXT(DispatchIndirect, arguments, 16);
    ON_CONTEXT(DispatchIndirect, arguments, 20); /* past the end, so refused */
    ON_CONTEXT(CopyStructureCount, arguments, 0, view);
    bind_fullscreen_triangle();
    use_green("ps_4_0");
    ON_CONTEXT(DrawInstancedIndirect, arguments, 0);
    CHECK_EQUAL(word_at(arguments, 0), 3);
    CHECK(word_at(list, 0) == 0 && word_at(list, 2) == 42);
    CHECK_EQUAL(PIXEL(8, 8), GREEN);
}

DEVICE_TEST(a_pixel_shader_writes_the_last_uav_slot)
{
    void *count = make_buffer(4, BIND(UNORDERED_ACCESS), MISC(BUFFER_STRUCTURED), NULL);
    ID3D11UnorderedAccessView *view = CREATE_UAV(count);

    bind_fullscreen_triangle();
    use_shader("ps_5_0",
               "RWStructuredBuffer<uint> count : register(u63); void main() { InterlockedAdd(count[0], 1); }");
    ON_CONTEXT(OMSetRenderTargetsAndUnorderedAccessViews, 0, NULL, NULL, 63, 1, &view, NULL);
    draw_fullscreen_triangle();
    CHECK_EQUAL(word_at(count, 0), TARGET_SIZE * TARGET_SIZE);
}

DEVICE_TEST(annotations_leave_the_picture_alone)
{
    ID3DUserDefinedAnnotation *annotation = kept_interface(context, &IID_ID3DUserDefinedAnnotation);

    bind_fullscreen_triangle();
    CALL(annotation, EndEvent);
    CALL(annotation, BeginEvent, L"outer");
    paint(RED);
    ON_CONTEXT(Flush);
    CALL(annotation, SetMarker, L"marker");
    paint(GREEN);
    CALL(annotation, EndEvent);
    CHECK_EQUAL(PIXEL(0, 0), GREEN);
}

DEVICE_TEST(a_buffer_is_a_render_target_of_one_row)
{
    void *buffer = make_buffer(32, BIND(RENDER_TARGET), 0, NULL);
    D3D11_RENDER_TARGET_VIEW_DESC desc = {DXGI_FORMAT_R8G8B8A8_UNORM, D3D11_RTV_DIMENSION_BUFFER, .Buffer = {{2}, {4}}};
    ID3D11RenderTargetView *view = CREATE(CreateRenderTargetView, buffer, &desc);

    bind_fullscreen_triangle();
    ON_CONTEXT(OMSetRenderTargets, 1, &view, NULL);
    paint(RED);
    ON_CONTEXT(ClearRenderTargetView, view, (float[]){0, 0, 1, 1});
    ON_CONTEXT(RSSetViewports, 1, &(D3D11_VIEWPORT){1, 0, 2, 1, 0, 1});
    paint(GREEN);
    draw_fullscreen_triangle();

    const uint32_t expected[] = {0, 0, BLUE, GREEN, GREEN, BLUE, 0};
    for (UINT i = 0; i < COUNT_OF(expected); i++)
        CHECK_EQUAL(word_at(buffer, i), expected[i]);
}

DEVICE_TEST(a_viewport_that_is_not_set_draws_nothing)
{
    bind_fullscreen_triangle();
    use_shader(
        "gs_4_0",
        "struct Corner { float4 at : SV_Position; uint viewport : SV_ViewportArrayIndex; };"
        "[maxvertexcount(3)] void main(triangle float4 at[3] : SV_Position, inout TriangleStream<Corner> corners)"
        "{ for (int i = 0; i < 3; i++) { Corner corner = {at[i], 1}; corners.Append(corner); } }");
    ON_CONTEXT(RSSetViewports, 2, (D3D11_VIEWPORT[]){{0, 0, 8, 16, 0, 1}, {8, 0, 8, 16, 0, 1}});
    paint(GREEN);
    ON_CONTEXT(RSSetViewports, 1, &(D3D11_VIEWPORT){0, 0, 8, 16, 0, 1});
    paint(RED);
    CHECK(PIXEL(4, 4) == 0 && PIXEL(12, 4) == GREEN);
}

DEVICE_TEST(depth_bias_counts_in_the_formats_last_bit)
{
    D3D11_RASTERIZER_DESC biased = {D3D11_FILL_SOLID, D3D11_CULL_NONE, .DepthBias = 1000, .DepthClipEnable = TRUE};
    void *depth = TEXTURE(.Format = DXGI_FORMAT_D24_UNORM_S8_UINT, .BindFlags = BIND(DEPTH_STENCIL));
    ID3D11DepthStencilView *view = CREATE_DSV(depth);

    bind_fullscreen_triangle();
    ON_CONTEXT(ClearDepthStencilView, view, D3D11_CLEAR_DEPTH, 1, 0);
    ON_CONTEXT(OMSetRenderTargets, 0, NULL, view);
    ON_CONTEXT(RSSetState, CREATE(CreateRasterizerState, &biased));
    draw_fullscreen_triangle();
    CHECK_NEAR(texel_at(depth, 0, 4, 4), 0x800000 + 1000, 2);
}

/* The draws overflow one Vulkan command buffer. */
DEVICE_TEST(state_and_queries_outlast_a_very_long_render_pass)
{
    enum { DRAWS = 30000 };
    void *query = make_query(D3D11_QUERY_OCCLUSION);
    UINT64 samples = 0;

    bind_fullscreen_triangle();
    ON_CONTEXT(RSSetViewports, 1, &(D3D11_VIEWPORT){0, 0, 1, 1, 0, 1});
    use_constant_colour();
    paint(GREEN);
    ON_CONTEXT(Begin, query);
    for (unsigned i = 0; i < DRAWS; i++)
        draw_fullscreen_triangle();
    ON_CONTEXT(End, query);
    wait_for_data(query, &samples, sizeof(samples));
    CHECK_EQUAL(samples, DRAWS);
    CHECK_COLOUR(PIXEL(0, 0), GREEN, 0);
    CHECK_COLOUR(PIXEL(1, 1), 0, 0);
}

/*
 * The fixture's clear is deferred across a render pass on another texture. A texture's clear is deferred until it is
 * sampled.
 */
TEST(clears_become_load_ops_across_other_render_passes, .environment = LOGGED)
{
    open_device(D3D_FEATURE_LEVEL_11_1, 0);
    void *drawn = TEXTURE(.BindFlags = D3D11_BIND_RENDER_TARGET | D3D11_BIND_SHADER_RESOURCE);
    void *cleared = TEXTURE(.BindFlags = D3D11_BIND_RENDER_TARGET | D3D11_BIND_SHADER_RESOURCE);
    ID3D11RenderTargetView *elsewhere = CREATE_RTV(drawn);
    ID3D11ShaderResourceView *sources[] = {CREATE_SRV(drawn), CREATE_SRV(cleared)};

    bind_fullscreen_triangle();
    use_constant_colour();
    ON_CONTEXT(ClearRenderTargetView, target_rtv, (float[]){0, 0, 1, 1});
    ON_CONTEXT(ClearRenderTargetView, CREATE_RTV(cleared), (float[]){1, 0, 0, 1});
    ON_CONTEXT(OMSetRenderTargets, 1, &elsewhere, NULL);
    paint(GREEN);
    ON_CONTEXT(OMSetRenderTargets, 1, &target_rtv, NULL);
    use_texture_colour();
    for (unsigned i = 0; i < COUNT_OF(sources); i++) {
        ON_CONTEXT(RSSetViewports, 1, &(D3D11_VIEWPORT){(float)i, 0, 1, 1, 0, 1});
        ON_CONTEXT(PSSetShaderResources, 0, 1, &sources[i]);
        draw_fullscreen_triangle();
    }
    CHECK_COLOUR(PIXEL(0, 0), GREEN, 0);
    CHECK_COLOUR(PIXEL(1, 0), RED, 0);
    CHECK_COLOUR(PIXEL(2, 0), BLUE, 0);
    close_device();
    CHECK_EQUAL(logged_number(" render passes"), 4); /* `drawn`, `target`, the clear of `cleared`, `target` */
}
