/* Class linkage: SetShader chooses the class behind a shader's interface. */
#include "fixture.h"

static const char source[] = "interface Paint { float4 colour(); };"
                             "class Green : Paint { float4 colour() { return float4(0, 1, 0, 1); } };"
                             "class Tint : Paint { float4 value; float4 colour() { return value; } };"
                             "cbuffer Tints : register(b0) { Tint tints[2]; };"
                             "Paint paint;"
                             "float4 main() : SV_Target { return paint.colour(); }";

static ID3D11ClassLinkage *linkage;
static ID3D11PixelShader *shader;

static void prepare(void)
{
    ID3DBlob *code = keep(compile_hlsl(source, "ps_5_0"));
    ID3D11Buffer *tints = make_buffer(32, D3D11_BIND_CONSTANT_BUFFER, 0, (float[]){1, 0, 0, 1, 0, 0, 1, 1});

    linkage = CREATE(CreateClassLinkage);
    shader = CREATE(CreatePixelShader, CALL(code, GetBufferPointer), CALL(code, GetBufferSize), linkage);
    CHECK_RESULT(ON_DEVICE(CreatePixelShader, CALL(code, GetBufferPointer), CALL(code, GetBufferSize), NULL, NULL),
                 E_INVALIDARG);
    bind_fullscreen_triangle();
    ON_CONTEXT(PSSetConstantBuffers, 0, 1, &tints);
}

static ID3D11ClassInstance *declared(const char *name, UINT index)
{
    ID3D11ClassInstance *instance;

    REQUIRE_OK(CALL(linkage, GetClassInstance, name, index, &instance));
    return keep(instance);
}

static ID3D11ClassInstance *created(const char *type, UINT offset)
{
    ID3D11ClassInstance *instance;

    REQUIRE_OK(CALL(linkage, CreateClassInstance, type, 0, offset, 0, 0, &instance));
    return keep(instance);
}

static uint32_t colour_of(ID3D11ClassInstance *instance)
{
    ON_CONTEXT(PSSetShader, shader, &instance, 1);
    draw_fullscreen_triangle();
    return PIXEL(0, 0);
}

DEVICE_TEST(instances_choose_the_code_and_the_data)
{
    prepare();
    CHECK_EQUAL(colour_of(created("Green", 0)), GREEN);
    CHECK_EQUAL(colour_of(declared("tints", 0)), RED);
    CHECK_EQUAL(colour_of(declared("tints", 1)), BLUE);
    CHECK_EQUAL(colour_of(created("Green", 0)), GREEN);
    CHECK_EQUAL(colour_of(created("Tint", 1)), BLUE);
    paint(WHITE);
    CHECK_EQUAL(PIXEL(0, 0), WHITE);
}

DEVICE_TEST(invalid_instances_change_nothing)
{
    ID3D11ClassInstance *seen[2];
    UINT count = COUNT_OF(seen);

    prepare();

    ID3D11ClassInstance *green = created("Green", 0);
    CHECK_EQUAL(colour_of(green), GREEN);
    ON_CONTEXT(PSSetShader, shader, NULL, 0);
    CHECK_EQUAL(colour_of(created("Missing", 0)), GREEN);
    ON_CONTEXT(PSGetShader, NULL, seen, &count);
    CHECK(count == 1 && seen[0] == green && !seen[1]);
    release(seen[0]);
}
