/* The shaders carry a game's worth of lighting, weighted by zero, so that compiling one costs what it would in a game.
 */
#include "bench.h"

#include <d3dcompiler.h>
#include <stdio.h>
#include <string.h>

const unsigned first_textures[4] = {0, 1, 2, 3};

static const char source[] =
    "cbuffer Draw : register(b0) { float4 place; float4 tint; float4 lights[8]; };\n"
    "Texture2D t0 : register(t0); Texture2D t1 : register(t1); Texture2D t2 : register(t2); Texture2D t3 : "
    "register(t3);\n"
    "SamplerState s0 : register(s0);\n"
    "struct Point { float4 position : SV_Position; float4 colour : COLOR; float2 uv : TEXCOORD0; float3 world : "
    "TEXCOORD1; };\n"
    "Point vs(float3 position : POSITION, float4 colour : COLOR, float2 uv : TEXCOORD) {\n"
    "    Point p;\n"
    "    p.position = float4(position.xy * place.zw + place.xy, position.z, 1);\n"
    "    p.colour = colour * tint; p.uv = uv; p.world = position + SALT;\n"
    "    return p;\n"
    "}\n"
    "void ps(Point p, out float4 colour : SV_Target0 SECOND_OUTPUT) {\n"
    "    float4 a = t0.Sample(s0, p.uv), b = t1.Sample(s0, p.uv), c = t2.Sample(s0, p.uv), d = t3.Sample(s0, p.uv);\n"
    "    float3 normal = normalize(b.xyz * 2 - 1), view = normalize(p.world), lit = 0;\n"
    "    [unroll] for (int i = 0; i < 8; i++) {\n"
    "        float3 to = lights[i].xyz - p.world, l = normalize(to), h = normalize(l + view);\n"
    "        float shine = pow(saturate(dot(normal, h)) + 0.01, c.x * SALT + i);\n"
    "        lit += lights[i].w * (a.xyz * saturate(dot(normal, l)) + d.xyz * shine) / (1 + dot(to, to));\n"
    "    }\n"
    "    colour = p.colour * a * b * c * d * float4(SHADE, SHADE, SHADE, 1) + float4(lit, 0);\n"
    "    SECOND_VALUE\n"
    "}\n"
    "RWTexture2D<float4> filled : register(u0);\n"
    "[numthreads(16, 16, 1)] void cs(uint2 texel : SV_DispatchThreadID) { filled[texel] = tint; }\n";

unsigned shade(unsigned variant)
{
    return 255 - variant % MATERIALS * 4;
}

static struct bytecode compile(const char *entry, const char *profile, unsigned variant, bool dual_source)
{
    char salt[32], factor[32];
    /* The salt keeps an earlier run's cached shaders from matching. */
    snprintf(salt, sizeof(salt), "%f", 2 + scramble(variant) % 1000000 * 1e-6);
    snprintf(factor, sizeof(factor), "%f", shade(variant) / 255.0);
    const D3D_SHADER_MACRO macros[] = {
        {"SALT", salt},
        {"SHADE", factor},
        {"SECOND_OUTPUT", dual_source ? ", out float4 second : SV_Target1" : " "},
        {"SECOND_VALUE", dual_source ? "second = a;" : " "},
        {NULL, NULL},
    };
    pD3DCompile compiler = entry_point("d3dcompiler_47.dll", "D3DCompile");
    ID3DBlob *code, *errors = NULL;
    HRESULT result = compiler(source, sizeof(source) - 1, NULL, macros, NULL, entry, profile, 0, 0, &code, &errors);
    check(result, errors ? ID3D10Blob_GetBufferPointer(errors) : "D3DCompile");
    return (struct bytecode){ID3D10Blob_GetBufferPointer(code), ID3D10Blob_GetBufferSize(code)};
}

struct bytecode vertex_shader(unsigned variant)
{
    return compile("vs", "vs_5_0", variant, false);
}

struct bytecode pixel_shader(unsigned variant, bool dual_source)
{
    return compile("ps", "ps_5_0", variant, dual_source);
}

struct bytecode compute_shader(void)
{
    return compile("cs", "cs_5_0", 0, false);
}

void write_constants(void *destination, const struct draw *draw)
{
    struct constants *constants = destination;
    const float place[4] = {draw->x, draw->y, CELL_WIDTH, CELL_HEIGHT};

    memcpy(constants->place, place, sizeof(place));
    unpack(draw->tint, constants->tint);
    memset(constants->lights, 0, sizeof(constants->lights));
}

void write_sprite(struct vertex out[4], const struct draw *draw)
{
    for (unsigned v = 0; v < 4; v++)
        out[v] = (struct vertex){quad[v].x + draw->x / CELL_WIDTH,
                                 quad[v].y + draw->y / CELL_HEIGHT,
                                 0.5f,
                                 draw->tint,
                                 quad[v].u,
                                 quad[v].v};
}

uint32_t shaded(uint32_t tint, const unsigned texture[4], unsigned variant)
{
    for (int i = 0; i < 4; i++)
        tint = modulate(tint, texture_colour(texture[i]));
    return modulate(tint, shade(variant) * 0x010101);
}

uint32_t expect_tint(const struct draw *draws, unsigned index)
{
    return shaded(draws[index].tint, first_textures, 0);
}

uint32_t expect_textures(const struct draw *draws, unsigned index)
{
    return shaded(draws[index].tint, draws[index].texture, 0);
}

uint32_t expect_material(const struct draw *draws, unsigned index)
{
    return shaded(draws[index].tint, draws[index].texture, draws[index].material);
}

uint32_t expect_stream(const struct draw *draws, unsigned index)
{
    return shaded(draws[index].tint, draws[index - index % DRAWS_PER_TEXTURE].texture, 0);
}
