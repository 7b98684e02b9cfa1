// Fullscreen post-processing passes.
#include "common.hlsli"

Texture2D scene : register(t0);
Texture2D normals : register(t1);
Texture2D history : register(t2);
Texture2D<float> depths : register(t3);
Texture3D grading : register(t4);
Texture2DMS<float4, 4> samples : register(t5);

// pipeline: screen_vertex tone_pixel
float4 tone_pixel(Screen s) : SV_Target
{
    float3 x = (scene.Sample(nearest, s.uv).rgb + history.Sample(smooth, s.uv).rgb * material.x) * exposure;
    x = pow(saturate(x * (2.51 * x + 0.03) / (x * (2.43 * x + 0.59) + 0.14)), 1 / 2.2);
    return float4(grading.Sample(smooth, x * (31.0 / 32) + 0.5 / 32).rgb + (hash(s.position.x + 4096 * s.position.y) & 255) / 65025.0, 1);
}

// pipeline: screen_vertex blur_pixel
float4 blur_pixel(Screen s) : SV_Target
{
    float4 sum = 0;
    [unroll] for (int i = 0; i < 9; i++)
        sum += scene.Sample(smooth, s.uv + kernel[i].xy) * kernel[i].z;
    return sum;
}

// pipeline: screen_vertex bloom_pixel
float4 bloom_pixel(Screen s) : SV_Target
{
    float4 sum = 0;
    [unroll] for (int i = 0; i < 4; i++) {
        float3 colour = scene.SampleLevel(smooth, s.uv + (float2(i & 1, i >> 1) * 2 - 1) * screen.zw, 0).rgb;
        sum += float4(max(colour - material.x, 0), 1) / (1 + luminance(colour));
    }
    return sum / sum.w;
}

// pipeline: screen_vertex occlusion_pixel
float4 occlusion_pixel(Screen s) : SV_Target
{
    float3 place = world_at(s.uv, depths.Sample(nearest, s.uv)), normal = unpack_normal(normals.Sample(nearest, s.uv).xy);
    float sum = 0;
    [loop] for (uint i = 0; i < 16; i++) {
        float2 uv = s.uv + kernel[i].xy * material.x;
        float3 way = world_at(uv, depths.SampleLevel(nearest, uv, 0)) - place;
        sum += max(dot(way, normal) - material.y, 0) / (dot(way, way) + 0.01);
    }
    return saturate(1 - sum * material.z);
}

// pipeline: screen_vertex temporal_pixel
float4 temporal_pixel(Screen s) : SV_Target
{
    int2 at = s.position.xy;
    float3 mean = 0, squares = 0;
    [unroll] for (int i = 0; i < 9; i++) {
        float3 colour = scene[at + int2(i % 3 - 1, i / 3 - 1)].rgb;
        mean += colour / 9;
        squares += colour * colour / 9;
    }
    float4 before = mul(float4(world_at(s.uv, depths[at]), 1), previous_view_projection);
    float3 spread = sqrt(abs(squares - mean * mean)), old = history.SampleLevel(smooth, before.xy / before.w * float2(0.5, -0.5) + 0.5, 0).rgb;
    return float4(lerp(clamp(old, mean - spread, mean + spread), scene[at].rgb, 0.1), 1);
}

// pipeline: screen_vertex edge_pixel
float4 edge_pixel(Screen s) : SV_Target
{
    float4 middle = scene.SampleLevel(smooth, s.uv, 0), corners = scene.GatherGreen(smooth, s.uv + screen.zw * 0.5);
    float low = min(min(corners.x, corners.y), min(corners.z, corners.w)), high = max(max(corners.x, corners.y), max(corners.z, corners.w));
    [branch] if (high - low < max(0.05, high * 0.125)) return middle;
    float2 way = normalize(float2(corners.x + corners.y - corners.z - corners.w, corners.x + corners.w - corners.y - corners.z)) * screen.zw;
    float4 inner = (scene.SampleLevel(smooth, s.uv - way * 0.5, 0) + scene.SampleLevel(smooth, s.uv + way * 0.5, 0)) / 2;
    float4 outer = inner / 2 + (scene.SampleLevel(smooth, s.uv - way * 2, 0) + scene.SampleLevel(smooth, s.uv + way * 2, 0)) / 4;
    return outer.g < low || outer.g > high ? inner : outer;
}

// pipeline: screen_vertex mirror_pixel
float4 mirror_pixel(Screen s) : SV_Target
{
    float3 place = world_at(s.uv, depths.Sample(nearest, s.uv));
    float3 ray = reflect(normalize(place - eye), unpack_normal(normals.Sample(nearest, s.uv).xy)) * material.x;
    [loop] for (uint i = 1; i < 48; i++) {
        float4 at = mul(float4(place + ray * i, 1), view_projection);
        float2 uv = at.xy / at.w * float2(0.5, -0.5) + 0.5;
        if (any(uv != saturate(uv))) break;
        if (depths.SampleLevel(nearest, uv, 0) > at.z / at.w) return scene.SampleLevel(smooth, uv, i / 12.0) * (1 - i / 48.0);
    }
    return 0;
}

// pipeline: screen_vertex sun_pixel
float4 sun_pixel(Screen s) : SV_Target
{
    uint2 at = s.position.xy;
    float4 m = history[at];
    float3 place = world_at(s.uv, depths[at]);
    return float4(sun_colour * m.z * reflected(unpack_normal(normals[at].xy), normalize(eye - place), sun, scene[at].rgb, m.x, m.y), 1);
}

// pipeline: screen_vertex resolve_pixel
float4 resolve_pixel(Screen s) : SV_Target
{
    float4 sum = 0;
    [unroll] for (int i = 0; i < 4; i++) {
        float3 colour = samples.Load(s.position.xy, i).rgb;
        sum += float4(colour, 1) / (1 + luminance(colour) * exposure);
    }
    return sum / sum.w;
}
