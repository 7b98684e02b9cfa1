// What the shaders of this folder share. They are written as a game's would be, to be compiled and never run.
// A line "// pipeline: ENTRY..." names a vertex and a pixel shader, or a compute shader.

struct Light { float3 position; float range; float3 colour; float cone; float3 direction; uint kind; };

cbuffer Frame : register(b0)
{
    float4x4 view_projection, inverse_view_projection, previous_view_projection, cascades[4];
    float4 splits, screen, fog;
    float3 eye; float time;
    float3 sun; uint light_count;
    float3 sun_colour; float exposure;
};
cbuffer Object : register(b1) { float4x4 world, previous_world; float4 tint, material, uv_transform; };
cbuffer Bones : register(b2) { float4x3 bones[128]; };
cbuffer Tables : register(b3) { float4 kernel[64]; Light near_lights[32]; };

SamplerState smooth : register(s0);
SamplerState nearest : register(s1);
SamplerComparisonState shadowed : register(s2);

struct Surface { float4 position : SV_Position; float3 world : WORLD, normal : NORMAL; float4 tangent : TANGENT; float2 uv : UV; };
struct Screen { float4 position : SV_Position; float2 uv : UV; };

static const float PI = 3.14159265;

float luminance(float3 colour) { return dot(colour, float3(0.2126, 0.7152, 0.0722)); }

float3 world_at(float2 uv, float depth)
{
    float4 place = mul(float4(uv * float2(2, -2) + float2(-1, 1), depth, 1), inverse_view_projection);
    return place.xyz / place.w;
}

float3 reflected(float3 normal, float3 to_eye, float3 to_light, float3 albedo, float roughness, float metal)
{
    float3 halfway = normalize(to_eye + to_light);
    float nl = saturate(dot(normal, to_light)), nv = abs(dot(normal, to_eye)) + 1e-5, nh = saturate(dot(normal, halfway));
    float a2 = roughness * roughness * roughness * roughness, d = nh * nh * (a2 - 1) + 1;
    float visible = 0.5 / (nl * sqrt(nv * nv * (1 - a2) + a2) + nv * sqrt(nl * nl * (1 - a2) + a2));
    float3 f0 = lerp(0.04, albedo, metal), fresnel = f0 + (1 - f0) * pow(1 - saturate(dot(to_eye, halfway)), 5);
    return (albedo * (1 - metal) / PI + fresnel * (a2 / (PI * d * d) * visible)) * nl;
}

float3 lit_by(Light light, float3 place, float3 normal, float3 to_eye, float3 albedo, float roughness, float metal)
{
    float3 to_light = light.position - place;
    float square = dot(to_light, to_light), window = saturate(1 - square / (light.range * light.range));
    to_light *= rsqrt(square);
    if (light.kind == 1)
        window *= smoothstep(light.cone, 1, dot(-to_light, light.direction));
    return light.colour * (window * window / (square + 1)) * reflected(normal, to_eye, to_light, albedo, roughness, metal);
}

float2 pack_normal(float3 n)
{
    n /= abs(n.x) + abs(n.y) + abs(n.z);
    return (n.z >= 0 ? n.xy : (1 - abs(n.yx)) * (step(0, n.xy) * 2 - 1)) * 0.5 + 0.5;
}

float3 unpack_normal(float2 e)
{
    float3 n = float3(e * 2 - 1, 1 - abs(e.x * 2 - 1) - abs(e.y * 2 - 1));
    n.xy -= (step(0, n.xy) * 2 - 1) * saturate(-n.z);
    return normalize(n);
}

uint hash(uint x) { x = (x ^ 61 ^ x >> 16) * 9; x = (x ^ x >> 4) * 0x27d4eb2d; return x ^ x >> 15; }

Screen screen_vertex(uint id : SV_VertexID)
{
    Screen o;
    o.uv = float2(id & 1, id >> 1) * 2;
    o.position = float4(o.uv * float2(2, -2) + float2(-1, 1), 0, 1);
    return o;
}
