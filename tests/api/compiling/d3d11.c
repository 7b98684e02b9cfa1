/* No draw waits for a compiler once its shaders have had time to precompile, and a second run uses the disk cache. */
#include "d3d11/fixture.h"
#include "harness/log.h"

#define POSITION "float4 p : SV_Position"
#define COVER "p = float4(float2(i & 1, i >> 1) * float2(4, -4) + float2(-1, 1), 0.5, 1);"
#define PATCH \
    "struct Point { " POSITION "; }; struct Factors { float edges[3] : SV_TessFactor, inside : SV_InsideTessFactor; " \
    "};"
#define HULL(partitioning) \
    PATCH "Factors constants() { Factors f = {2, 2, 2, 2}; return f; }" \
          "[domain(\"tri\")] [partitioning(\"" partitioning "\")] [outputtopology(\"triangle_cw\")]" \
          "[outputcontrolpoints(3)] [patchconstantfunc(\"constants\")]" \
          "Point main(InputPatch<Point, 3> points, uint i : SV_OutputControlPointID) { return points[i]; }"

static const char plain_vertex[] = "void main(uint i : SV_VertexID, out " POSITION ") { " COVER " }";
static const char fed_vertex[] =
    "void main(uint i : SV_VertexID, uint4 given : GIVEN, out " POSITION ", out float4 colour : COLOUR) { " COVER
    " colour = float4(asfloat(given.x), 1, 0, 1); }";

/* The objects that a program would create while it loads. */
static struct {
    void *plain_vertex, *fed_vertex, *hulls[2], *domain, *streamer;
    void *green_pixel, *passed_pixel, *flat_pixel, *two_sources;
    void *retyping_layout, *red_vertices, *stream, *wireframe, *dual_blend, *alpha_view, *multisampled_view;
} made;

static void create_shaders(void)
{
    static const D3D11_SO_DECLARATION_ENTRY entry = {0, "SV_Position", 0, 0, 4, 0};
    static const D3D11_INPUT_ELEMENT_DESC element = {.SemanticName = "GIVEN", .Format = DXGI_FORMAT_R8G8B8A8_UNORM};
    ID3DBlob *plain = keep(compile_hlsl(plain_vertex, "vs_5_0")), *fed = keep(compile_hlsl(fed_vertex, "vs_5_0"));

    made.plain_vertex = make_shader("vs_5_0", plain_vertex);
    made.fed_vertex = make_shader("vs_5_0", fed_vertex);
    made.hulls[0] = make_shader("hs_5_0", HULL("integer"));
    made.domain =
        make_shader("ds_5_0", PATCH "[domain(\"tri\")] Point main(Factors f, float3 at : SV_DomainLocation,"
                                    "    OutputPatch<Point, 3> v) {"
                                    "    Point o = {v[0].p * at.x + v[1].p * at.y + v[2].p * at.z}; return o; }");
    made.hulls[1] = make_shader("hs_5_0", HULL("fractional_odd"));
    made.green_pixel = make_shader("ps_5_0", "float4 main() : SV_Target { return float4(0, 1, 0, 1); }");
    made.passed_pixel = make_shader("ps_5_0", "float4 main(" POSITION ", float4 c : COLOUR) : SV_Target {"
                                              "    return c + float4(0, 0, 1, 1); }");
    made.flat_pixel =
        make_shader("ps_5_0", "float4 main(" POSITION ", nointerpolation float4 c : COLOUR) : SV_Target { return c; }");
    made.two_sources = make_shader("ps_5_0", "void main(out float4 a : SV_Target0, out float4 b : SV_Target1) {"
                                             "    a = 1; b = float4(1, 0, 0, 1); }");
    made.streamer = CREATE(CreateGeometryShaderWithStreamOutput, CALL(plain, GetBufferPointer),
                           CALL(plain, GetBufferSize), &entry, 1, NULL, 0, 0, NULL);
    made.retyping_layout =
        CREATE(CreateInputLayout, &element, 1, CALL(fed, GetBufferPointer), CALL(fed, GetBufferSize));
}

static void load(void)
{
    const D3D11_BLEND_DESC dual = {.RenderTarget[0] = {TRUE, D3D11_BLEND_SRC1_COLOR, D3D11_BLEND_ZERO,
                                                       D3D11_BLEND_OP_ADD, D3D11_BLEND_ONE, D3D11_BLEND_ZERO,
                                                       D3D11_BLEND_OP_ADD, 15}};

    open_device(D3D_FEATURE_LEVEL_11_0, 0);
    create_shaders();
    made.red_vertices = make_buffer(16, D3D11_BIND_VERTEX_BUFFER, 0, (const uint32_t[4]){RED, RED, RED});
    made.stream = make_buffer(256, D3D11_BIND_STREAM_OUTPUT, 0, NULL);
    made.wireframe = CREATE(CreateRasterizerState,
                            (&(D3D11_RASTERIZER_DESC){.FillMode = D3D11_FILL_WIREFRAME, .CullMode = D3D11_CULL_NONE}));
    made.dual_blend = CREATE(CreateBlendState, &dual);
    made.alpha_view = TARGET_VIEW(TEXTURE(.Format = DXGI_FORMAT_A8_UNORM, .BindFlags = D3D11_BIND_RENDER_TARGET));
    made.multisampled_view = TARGET_VIEW(TEXTURE(.SampleDesc.Count = 4, .BindFlags = D3D11_BIND_RENDER_TARGET));
}

static void begin(void *vertex, void *pixel)
{
    ON_CONTEXT(ClearState);
    ON_CONTEXT(ClearRenderTargetView, target_view, (const float[4]){0});
    ON_CONTEXT(OMSetRenderTargets, 1, &target_view, NULL);
    ON_CONTEXT(RSSetViewports, 1, &(D3D11_VIEWPORT){0, 0, SIZE_OF_TARGET, SIZE_OF_TARGET, 0, 1});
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
    begin(made.plain_vertex, made.green_pixel);
    expect("nothing unusual", GREEN);
    begin(made.plain_vertex, made.green_pixel);
    ON_CONTEXT(RSSetState, made.wireframe);
    expect("wireframe", 0);
    ON_CONTEXT(RSSetState, NULL);
    ON_CONTEXT(IASetPrimitiveTopology, D3D11_PRIMITIVE_TOPOLOGY_POINTLIST);
    expect("points", 0);
    begin(made.plain_vertex, made.two_sources);
    ON_CONTEXT(OMSetBlendState, made.dual_blend, NULL, ~0u);
    expect("dual-source blending", RED);
    begin(made.plain_vertex, made.green_pixel);
    ON_CONTEXT(OMSetRenderTargets, 1, (ID3D11RenderTargetView **)&made.alpha_view, NULL);
    expect("a target of alpha alone", 0);
    ON_CONTEXT(OMSetRenderTargets, 1, (ID3D11RenderTargetView **)&made.multisampled_view, NULL);
    expect("four samples", 0);
}

static void draw_with_unusual_stages(void)
{
    begin(made.fed_vertex, made.flat_pixel);
    expect("flat shading, and a missing vertex input", GREEN);
    ON_CONTEXT(IASetInputLayout, made.retyping_layout);
    ON_CONTEXT(IASetVertexBuffers, 0, 1, (ID3D11Buffer **)&made.red_vertices, &(UINT){4}, &(UINT){0});
    expect("an attribute of another type", RED | GREEN);
    begin(made.plain_vertex, made.passed_pixel);
    expect("mismatched stages", BLUE);
    for (unsigned i = 0; i < COUNT_OF(made.hulls); i++) {
        begin(made.plain_vertex, i ? made.passed_pixel : made.green_pixel);
        ON_CONTEXT(HSSetShader, made.hulls[i], NULL, 0);
        ON_CONTEXT(DSSetShader, made.domain, NULL, 0);
        ON_CONTEXT(IASetPrimitiveTopology, D3D11_PRIMITIVE_TOPOLOGY_3_CONTROL_POINT_PATCHLIST);
        expect(i ? "tessellation, with mismatched stages" : "tessellation", i ? BLUE : GREEN);
    }
    begin(made.plain_vertex, made.green_pixel);
    ON_CONTEXT(GSSetShader, made.streamer, NULL, 0);
    ON_CONTEXT(SOSetTargets, 1, (ID3D11Buffer **)&made.stream, &(UINT){0});
    expect("stream output without a geometry shader", GREEN);
}

static void play(unsigned frames)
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
    play(1);
    CHECK_EQUAL(logged_number(" blocking compiles"), 0);
}

TEST(no_draw_waits_without_maintenance5, .environment = LOGGED " TRIPTYCH_HIDE_EXTENSIONS=VK_KHR_maintenance5")
{
    executes = true;
    play(1);
    CHECK_EQUAL(logged_number(" blocking compiles"), 0);
}

TEST(no_draw_waits_on_a_radeon, .environment = LOGGED, .chip = "vangogh")
{
    play(1);
    CHECK_EQUAL(logged_number(" blocking compiles"), 0);
}

TEST(draws_that_wait_are_counted, .environment = LOGGED " TRIPTYCH_HIDE_EXTENSIONS=VK_EXT_shader_object")
{
    executes = true;
    play(1);
    CHECK(logged_number(" blocking compiles") >= 10);
}

#define CACHED LOGGED " TRIPTYCH_SHADER_CACHE=on TRIPTYCH_SHADER_CACHE_FOLDER="

TEST(a_second_run_draws_the_same_from_the_cache, .environment = CACHED "lavapipe")
{
    executes = true;
    play(1);
    CHECK(logged_number(" shaders that were not") > 10);
    play(1);
    CHECK_EQUAL(logged_number(" shaders that were not"), 0);
}

TEST(a_second_run_has_optimised_pipelines_before_it_draws, .environment = CACHED "radeon", .chip = "vangogh")
{
    play(0);
    CHECK_EQUAL(logged_number(" optimised pipelines"), 0);
    play(4);
    long optimised = logged_number(" optimised pipelines");
    CHECK(optimised >= 10);
    play(0);
    CHECK_EQUAL(logged_number(" optimised pipelines"), optimised);
    CHECK_EQUAL(logged_number(" shaders that were not"), 0);
    play(4);
    CHECK_EQUAL(logged_number(" optimised pipelines"), optimised);
}

TEST(the_cache_spares_the_waits_of_a_driver_without_shader_objects, .chip = "vangogh",
     .environment = CACHED "linked TRIPTYCH_HIDE_EXTENSIONS=VK_EXT_shader_object")
{
    play(1);
    CHECK(logged_number(" blocking compiles") >= 10);
    play(1);
    CHECK_EQUAL(logged_number(" blocking compiles"), 0);
}
