/* No draw waits for a compiler once its shaders have had time to precompile, and a second run uses the disk cache. */
#include "d3d11/fixture.h"
#include "harness/log.h"

#define POSITION "float4 p : SV_Position"
#define FULLSCREEN_TRIANGLE "p = float4(float2(i & 1, i >> 1) * float2(4, -4) + float2(-1, 1), 0.5, 1);"
#define PATCH \
    "struct Point { " POSITION "; }; struct Factors { float edges[3] : SV_TessFactor, inside : SV_InsideTessFactor; " \
    "};"
#define HULL(partitioning) \
    PATCH "Factors constants() { Factors f = {2, 2, 2, 2}; return f; }" \
          "[domain(\"tri\")] [partitioning(\"" partitioning "\")] [outputtopology(\"triangle_cw\")]" \
          "[outputcontrolpoints(3)] [patchconstantfunc(\"constants\")]" \
          "Point main(InputPatch<Point, 3> points, uint i : SV_OutputControlPointID) { return points[i]; }"

static const char plain_vertex[] = "void main(uint i : SV_VertexID, out " POSITION ") { " FULLSCREEN_TRIANGLE " }";
static const char vertex_with_input[] =
    "void main(uint i : SV_VertexID, uint4 given : GIVEN, out " POSITION
    ", out float4 colour : COLOUR) { " FULLSCREEN_TRIANGLE " colour = float4(asfloat(given.x), 1, 0, 1); }";

/* The objects that a program would create while it loads. */
static struct {
    void *plain_vertex, *vertex_with_input, *hulls[2], *domain, *stream_output_shader;
    void *green_pixel, *pixel_with_input, *flat_pixel, *two_sources;
    void *mismatched_layout, *red_vertices, *stream, *wireframe, *dual_blend, *alpha_view, *multisampled_view;
} objects;

static void create_shaders(void)
{
    static const D3D11_SO_DECLARATION_ENTRY entry = {0, "SV_Position", 0, 0, 4, 0};
    static const D3D11_INPUT_ELEMENT_DESC element = {.SemanticName = "GIVEN", .Format = DXGI_FORMAT_R8G8B8A8_UNORM};
    ID3DBlob *plain = keep(compile_hlsl(plain_vertex, "vs_5_0")),
             *fed = keep(compile_hlsl(vertex_with_input, "vs_5_0"));

    objects.plain_vertex = make_shader("vs_5_0", plain_vertex);
    objects.vertex_with_input = make_shader("vs_5_0", vertex_with_input);
    objects.hulls[0] = make_shader("hs_5_0", HULL("integer"));
    objects.domain =
        make_shader("ds_5_0", PATCH "[domain(\"tri\")] Point main(Factors f, float3 at : SV_DomainLocation,"
                                    "    OutputPatch<Point, 3> v) {"
                                    "    Point o = {v[0].p * at.x + v[1].p * at.y + v[2].p * at.z}; return o; }");
    objects.hulls[1] = make_shader("hs_5_0", HULL("fractional_odd"));
    objects.green_pixel = make_shader("ps_5_0", "float4 main() : SV_Target { return float4(0, 1, 0, 1); }");
    objects.pixel_with_input = make_shader("ps_5_0", "float4 main(" POSITION ", float4 c : COLOUR) : SV_Target {"
                                                     "    return c + float4(0, 0, 1, 1); }");
    objects.flat_pixel =
        make_shader("ps_5_0", "float4 main(" POSITION ", nointerpolation float4 c : COLOUR) : SV_Target { return c; }");
    objects.two_sources = make_shader("ps_5_0", "void main(out float4 a : SV_Target0, out float4 b : SV_Target1) {"
                                                "    a = 1; b = float4(1, 0, 0, 1); }");
    objects.stream_output_shader = CREATE(CreateGeometryShaderWithStreamOutput, CALL(plain, GetBufferPointer),
                                          CALL(plain, GetBufferSize), &entry, 1, NULL, 0, 0, NULL);
    objects.mismatched_layout =
        CREATE(CreateInputLayout, &element, 1, CALL(fed, GetBufferPointer), CALL(fed, GetBufferSize));
}

static void load(void)
{
    const D3D11_BLEND_DESC dual = {.RenderTarget[0] = {TRUE, D3D11_BLEND_SRC1_COLOR, D3D11_BLEND_ZERO,
                                                       D3D11_BLEND_OP_ADD, D3D11_BLEND_ONE, D3D11_BLEND_ZERO,
                                                       D3D11_BLEND_OP_ADD, 15}};

    open_device(D3D_FEATURE_LEVEL_11_0, 0);
    create_shaders();
    objects.red_vertices = make_buffer(16, D3D11_BIND_VERTEX_BUFFER, 0, (const uint32_t[4]){RED, RED, RED});
    objects.stream = make_buffer(256, D3D11_BIND_STREAM_OUTPUT, 0, NULL);
    objects.wireframe =
        CREATE(CreateRasterizerState,
               (&(D3D11_RASTERIZER_DESC){.FillMode = D3D11_FILL_WIREFRAME, .CullMode = D3D11_CULL_NONE}));
    objects.dual_blend = CREATE(CreateBlendState, &dual);
    objects.alpha_view = CREATE_RTV(TEXTURE(.Format = DXGI_FORMAT_A8_UNORM, .BindFlags = D3D11_BIND_RENDER_TARGET));
    objects.multisampled_view = CREATE_RTV(TEXTURE(.SampleDesc.Count = 4, .BindFlags = D3D11_BIND_RENDER_TARGET));
}

static void begin(void *vertex, void *pixel)
{
    ON_CONTEXT(ClearState);
    ON_CONTEXT(ClearRenderTargetView, target_rtv, (const float[4]){0});
    ON_CONTEXT(OMSetRenderTargets, 1, &target_rtv, NULL);
    ON_CONTEXT(RSSetViewports, 1, &(D3D11_VIEWPORT){0, 0, TARGET_SIZE, TARGET_SIZE, 0, 1});
    ON_CONTEXT(IASetPrimitiveTopology, D3D11_PRIMITIVE_TOPOLOGY_TRIANGLELIST);
    ON_CONTEXT(VSSetShader, vertex, NULL, 0);
    ON_CONTEXT(PSSetShader, pixel, NULL, 0);
}

static bool executes;

static void expect(const char *what, uint32_t colour)
{
    test_context("%s", what);
    ON_CONTEXT(Draw, 3, 0);
    uint32_t pixel = PIXEL(5, 5);
    if (executes)
        CHECK_COLOUR(pixel, colour, 0);
}

static void draw_with_unusual_state(void)
{
    begin(objects.plain_vertex, objects.green_pixel);
    expect("nothing unusual", GREEN);
    begin(objects.plain_vertex, objects.green_pixel);
    ON_CONTEXT(RSSetState, objects.wireframe);
    expect("wireframe", 0);
    ON_CONTEXT(RSSetState, NULL);
    ON_CONTEXT(IASetPrimitiveTopology, D3D11_PRIMITIVE_TOPOLOGY_POINTLIST);
    expect("points", 0);
    begin(objects.plain_vertex, objects.two_sources);
    ON_CONTEXT(OMSetBlendState, objects.dual_blend, NULL, ~0u);
    expect("dual-source blending", RED);
    begin(objects.plain_vertex, objects.green_pixel);
    ON_CONTEXT(OMSetRenderTargets, 1, (ID3D11RenderTargetView **)&objects.alpha_view, NULL);
    expect("a target of alpha alone", 0);
    ON_CONTEXT(OMSetRenderTargets, 1, (ID3D11RenderTargetView **)&objects.multisampled_view, NULL);
    expect("four samples", 0);
}

static void draw_with_unusual_stages(void)
{
    begin(objects.vertex_with_input, objects.flat_pixel);
    expect("flat shading, and a missing vertex input", GREEN);
    ON_CONTEXT(IASetInputLayout, objects.mismatched_layout);
    ON_CONTEXT(IASetVertexBuffers, 0, 1, (ID3D11Buffer **)&objects.red_vertices, &(UINT){4}, &(UINT){0});
    expect("an attribute of another type", RED | GREEN);
    begin(objects.plain_vertex, objects.pixel_with_input);
    expect("mismatched stages", BLUE);
    for (unsigned i = 0; i < COUNT_OF(objects.hulls); i++) {
        begin(objects.plain_vertex, i ? objects.pixel_with_input : objects.green_pixel);
        ON_CONTEXT(HSSetShader, objects.hulls[i], NULL, 0);
        ON_CONTEXT(DSSetShader, objects.domain, NULL, 0);
        ON_CONTEXT(IASetPrimitiveTopology, D3D11_PRIMITIVE_TOPOLOGY_3_CONTROL_POINT_PATCHLIST);
        expect(i ? "tessellation, with mismatched stages" : "tessellation", i ? BLUE : GREEN);
    }
    begin(objects.plain_vertex, objects.green_pixel);
    ON_CONTEXT(GSSetShader, objects.stream_output_shader, NULL, 0);
    ON_CONTEXT(SOSetTargets, 1, (ID3D11Buffer **)&objects.stream, &(UINT){0});
    expect("stream output without a geometry shader", GREEN);
}

static void run_frames(unsigned frames)
{
    load();
    wait_for_compilers();
    while (frames--) {
        draw_with_unusual_state();
        draw_with_unusual_stages();
    }
    wait_for_compilers();
    close_device();
    test_context("the log");
}

TEST(no_draw_waits_on_lavapipe, .environment = LOGGED)
{
    executes = true;
    run_frames(1);
    CHECK_EQUAL(logged_number(" blocking compiles"), 0);
}

TEST(no_draw_waits_without_maintenance5, .environment = LOGGED " TRIPTYCH_HIDE_EXTENSIONS=VK_KHR_maintenance5")
{
    executes = true;
    run_frames(1);
    CHECK_EQUAL(logged_number(" blocking compiles"), 0);
}

TEST(no_draw_waits_on_a_radeon, .environment = LOGGED, .chip = "vangogh")
{
    run_frames(1);
    CHECK_EQUAL(logged_number(" blocking compiles"), 0);
}

TEST(draws_that_wait_are_counted, .environment = LOGGED " TRIPTYCH_HIDE_EXTENSIONS=VK_EXT_shader_object")
{
    executes = true;
    run_frames(1);
    CHECK(logged_number(" blocking compiles") >= 10);
}

#define CACHED LOGGED " TRIPTYCH_SHADER_CACHE=on TRIPTYCH_SHADER_CACHE_FOLDER="

TEST(a_second_run_draws_the_same_from_the_cache, .environment = CACHED "lavapipe")
{
    executes = true;
    run_frames(1);
    CHECK(logged_number(" shaders that were not") > 10);
    run_frames(1);
    CHECK_EQUAL(logged_number(" shaders that were not"), 0);
}

TEST(a_second_run_has_optimised_pipelines_before_it_draws, .environment = CACHED "radeon", .chip = "vangogh")
{
    run_frames(0);
    CHECK_EQUAL(logged_number(" optimised pipelines"), 0);
    run_frames(4);
    long optimised = logged_number(" optimised pipelines");
    CHECK(optimised >= 10);
    run_frames(0);
    CHECK_EQUAL(logged_number(" optimised pipelines"), optimised);
    CHECK_EQUAL(logged_number(" shaders that were not"), 0);
    run_frames(4);
    CHECK_EQUAL(logged_number(" optimised pipelines"), optimised);
}

TEST(the_cache_spares_the_waits_of_a_driver_without_shader_objects, .chip = "vangogh",
     .environment = CACHED "linked TRIPTYCH_HIDE_EXTENSIONS=VK_EXT_shader_object")
{
    run_frames(1);
    CHECK(logged_number(" blocking compiles") >= 10);
    run_frames(1);
    CHECK_EQUAL(logged_number(" blocking compiles"), 0);
}
