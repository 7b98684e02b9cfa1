// Meshes, skinning, materials, physically based lighting and shadows.
#include "common.hlsli"

Texture2D albedo_map : register(t0);
Texture2D normal_map : register(t1);
Texture2D material_map : register(t2);
Texture2D<float> height_map : register(t3);
Texture2DArray<float> shadow_map : register(t4);
TextureCube environment : register(t5);
Texture2DArray layers : register(t6);
StructuredBuffer<Light> lights : register(t7);
ByteAddressBuffer clusters : register(t8);
struct Instance { float4x3 transform; float3 colour; float phase; };
StructuredBuffer<Instance> instances : register(t9);
Buffer<float4> morphs : register(t10);

struct Mesh { float3 position : POSITION, normal : NORMAL; float4 tangent : TANGENT; float2 uv : UV; };

Surface place_in_world(Mesh v, float4x3 transform)
{
    Surface o;
    o.world = mul(float4(v.position, 1), transform);
    o.position = mul(float4(o.world, 1), view_projection);
    o.normal = normalize(mul(v.normal, (float3x3)transform));
    o.tangent = float4(normalize(mul(v.tangent.xyz, (float3x3)transform)), v.tangent.w);
    o.uv = v.uv * uv_transform.xy + uv_transform.zw;
    return o;
}

float4x3 blend_bones(uint4 joints, float4 weights)
{
    return bones[joints.x] * weights.x + bones[joints.y] * weights.y + bones[joints.z] * weights.z + bones[joints.w] * weights.w;
}

Surface rigid_vertex(Mesh v) { return place_in_world(v, (float4x3)world); }
Surface skinned_vertex(Mesh v, uint4 joints : JOINTS, float4 weights : WEIGHTS) { return place_in_world(v, blend_bones(joints, weights)); }
Surface instanced_vertex(Mesh v, uint id : SV_InstanceID) { return place_in_world(v, instances[id].transform); }

Surface morphed_vertex(Mesh v, uint id : SV_VertexID)
{
    for (uint i = 0; i < light_count; i++) {
        v.position += morphs[(id * light_count + i) * 2].xyz * kernel[i].x;
        v.normal += morphs[(id * light_count + i) * 2 + 1].xyz * kernel[i].x;
    }
    return place_in_world(v, (float4x3)world);
}

Surface foliage_vertex(Mesh v, uint id : SV_InstanceID)
{
    float phase = time + instances[id].phase;
    v.position.xz += v.position.y * v.position.y * material.xy * float2(sin(phase) + 0.3 * sin(phase * 3.7), cos(phase * 1.3));
    return place_in_world(v, instances[id].transform);
}

Surface terrain_vertex(float2 cell : POSITION)
{
    Mesh v;
    v.uv = cell * material.xy + material.zw;
    float here = height_map.SampleLevel(smooth, v.uv, 0);
    float2 slope = float2(height_map.SampleLevel(smooth, v.uv, 0, int2(1, 0)), height_map.SampleLevel(smooth, v.uv, 0, int2(0, 1))) - here;
    v.position = float3(cell.x, here, cell.y);
    v.normal = float3(-slope.x, screen.z, -slope.y);
    v.tangent = float4(1, slope.x, 0, 1);
    return place_in_world(v, (float4x3)world);
}

Surface wave_vertex(Mesh v)
{
    [unroll] for (int i = 0; i < 4; i++) {
        float s, c;
        sincos(dot(kernel[i].xy, v.position.xz) + time * kernel[i].z, s, c);
        v.position += kernel[i].w * float3(kernel[i].x * c, s, kernel[i].y * c);
        v.normal.xz -= kernel[i].xy * kernel[i].w * c;
    }
    return place_in_world(v, (float4x3)world);
}

float3 mapped_normal(Surface s, float2 uv)
{
    float2 xy = normal_map.Sample(smooth, uv).xy * 2 - 1;
    return normalize(xy.x * s.tangent.xyz + xy.y * cross(s.normal, s.tangent.xyz) * s.tangent.w + sqrt(saturate(1 - dot(xy, xy))) * s.normal);
}

float sunlight(float3 place, float depth)
{
    uint cascade = dot(step(splits.xyz, depth), 1);
    float3 at = mul(float4(place, 1), cascades[cascade]).xyz;
    float sum = 0;
    [unroll] for (int y = -1; y <= 1; y++)
        [unroll] for (int x = -1; x <= 1; x++)
            sum += shadow_map.SampleCmpLevelZero(shadowed, float3(at.xy, cascade), at.z, int2(x, y));
    return sum / 9;
}

// pipeline: rigid_vertex physical_pixel
float4 physical_pixel(Surface s) : SV_Target
{
    float4 albedo = albedo_map.Sample(smooth, s.uv) * tint, m = material_map.Sample(smooth, s.uv) * material;
    float3 normal = mapped_normal(s, s.uv), to_eye = normalize(eye - s.world);
    float3 colour = sun_colour * sunlight(s.world, s.position.w) * reflected(normal, to_eye, sun, albedo.rgb, m.x, m.y);
    colour += environment.SampleLevel(smooth, reflect(-to_eye, normal), m.x * 7).rgb * lerp(0.04, albedo.rgb, m.y) * m.z;
    return float4(lerp(fog.rgb, colour, exp(-fog.w * s.position.w)), albedo.a);
}

// pipeline: skinned_vertex forward_pixel
float4 forward_pixel(Surface s) : SV_Target
{
    float4 albedo = albedo_map.Sample(smooth, s.uv);
    float3 normal = mapped_normal(s, s.uv), to_eye = normalize(eye - s.world), colour = 0;
    for (uint i = 0; i < light_count; i++)
        colour += lit_by(near_lights[i], s.world, normal, to_eye, albedo.rgb, material.x, material.y);
    return float4(colour, albedo.a);
}

// pipeline: instanced_vertex clustered_pixel
float4 clustered_pixel(Surface s) : SV_Target
{
    uint3 cell = uint3(s.position.xy / 64, log2(s.position.w) * 3);
    uint2 range = clusters.Load2(((cell.z * 17 + cell.y) * 30 + cell.x) * 8);
    float3 albedo = albedo_map.Sample(smooth, s.uv).rgb, normal = mapped_normal(s, s.uv), to_eye = normalize(eye - s.world), colour = 0;
    for (uint i = 0; i < range.y; i++)
        colour += lit_by(lights[clusters.Load(range.x + i * 4)], s.world, normal, to_eye, albedo, material.x, material.y);
    return float4(colour, 1);
}

// pipeline: morphed_vertex deferred_pixel
void deferred_pixel(Surface s, out float4 albedo : SV_Target0, out float4 normal : SV_Target1, out float4 rest : SV_Target2)
{
    albedo = albedo_map.Sample(smooth, s.uv) * tint;
    rest = material_map.Sample(smooth, s.uv) * material;
    normal = float4(pack_normal(mapped_normal(s, s.uv)), rest.w, 0);
}

// pipeline: foliage_vertex leaf_pixel
float4 leaf_pixel(Surface s, bool is_front : SV_IsFrontFace) : SV_Target
{
    float4 albedo = albedo_map.Sample(smooth, s.uv);
    clip(albedo.a - material.w);
    float facing = dot(normalize(is_front ? s.normal : -s.normal), sun);
    return float4(albedo.rgb * sun_colour * (saturate(facing) + 0.4 * saturate(-facing)) * sunlight(s.world, s.position.w), 1);
}

// pipeline: terrain_vertex terrain_pixel
float4 terrain_pixel(Surface s) : SV_Target
{
    float4 weights = material_map.Sample(smooth, s.uv);
    float3 sides = pow(abs(normalize(s.normal)), 4), colour = 0;
    [unroll] for (int i = 0; i < 4; i++)
        colour += weights[i] * layers.Sample(smooth, float3(s.world.xz * kernel[i].x, i)).rgb;
    colour = colour * sides.y + layers.Sample(smooth, float3(s.world.zy, 4)).rgb * sides.x + layers.Sample(smooth, float3(s.world.xy, 4)).rgb * sides.z;
    return float4(colour / dot(sides, 1) * saturate(dot(s.normal, sun)), 1);
}

// pipeline: wave_vertex water_pixel
float4 water_pixel(Surface s) : SV_Target
{
    float3 normal = normalize(mapped_normal(s, s.uv + time * 0.02) + mapped_normal(s, s.uv * 2.3 - time * 0.03)), to_eye = normalize(eye - s.world);
    float2 behind = s.position.xy * screen.zw + normal.xz * 0.02;
    float thickness = length(world_at(behind, height_map.Sample(nearest, behind)) - s.world);
    float3 below = albedo_map.Sample(smooth, behind).rgb * exp(-thickness * tint.rgb);
    return float4(lerp(below, environment.Sample(smooth, reflect(-to_eye, normal)).rgb, 0.02 + 0.98 * pow(1 - saturate(dot(normal, to_eye)), 5)), 1);
}

// pipeline: rigid_vertex parallax_pixel
float4 parallax_pixel(Surface s) : SV_Target
{
    float3 ray = mul(float3x3(s.tangent.xyz, cross(s.normal, s.tangent.xyz), s.normal), normalize(s.world - eye));
    float2 uv = s.uv, across = ddx(uv), down = ddy(uv), stride = ray.xy / -ray.z * material.z / 32;
    [loop] for (float level = 1; level > 0 && height_map.SampleGrad(smooth, uv, across, down) < level; level -= 1.0 / 32)
        uv += stride;
    return albedo_map.SampleGrad(smooth, uv, across, down) * saturate(dot(mapped_normal(s, uv), sun));
}

// pipeline: rigid_vertex soft_shadow_pixel
float4 soft_shadow_pixel(Surface s) : SV_Target
{
    float3 at = mul(float4(s.world, 1), cascades[0]).xyz;
    float2 blockers = 0;
    [unroll] for (int i = 0; i < 4; i++) {
        float4 depths = shadow_map.Gather(nearest, float3(at.xy + kernel[i].xy * material.x, 0)), nearer = step(depths, at.z);
        blockers += float2(dot(depths, nearer), dot(nearer, 1));
    }
    [branch] if (blockers.y == 0) return 1;
    float radius = (at.z * blockers.y / blockers.x - 1) * material.y, sum = 0;
    [unroll] for (int j = 0; j < 16; j++)
        sum += shadow_map.SampleCmpLevelZero(shadowed, float3(at.xy + kernel[j].zw * radius, 0), at.z);
    return sum / 16;
}

// pipeline: caster_vertex caster_pixel
Screen caster_vertex(float3 position : POSITION, float2 uv : UV, uint4 joints : JOINTS, float4 weights : WEIGHTS)
{
    Screen o = {mul(float4(mul(float4(position, 1), blend_bones(joints, weights)), 1), cascades[0]), uv};
    return o;
}
void caster_pixel(Screen s) { clip(albedo_map.Sample(smooth, s.uv).a - 0.5); }

// pipeline: moving_vertex velocity_pixel
struct Moving { float4 position : SV_Position, now : NOW, before : BEFORE; };
Moving moving_vertex(float4 position : POSITION)
{
    Moving o;
    o.position = o.now = mul(mul(position, world), view_projection);
    o.before = mul(mul(position, previous_world), previous_view_projection);
    return o;
}
float4 velocity_pixel(Moving m) : SV_Target { return float4(m.now.xy / m.now.w - m.before.xy / m.before.w, 0, 0); }

// pipeline: particle_vertex particle_pixel
struct Sprite { float4 position : SV_Position, colour : COLOUR; float2 uv : UV; };
Sprite particle_vertex(uint id : SV_VertexID)
{
    Instance particle = instances[id / 4];
    float2 corner = float2(id & 1, id >> 1 & 1);
    Sprite o = {mul(float4(particle.transform[3], 1), view_projection), particle.colour, saturate(particle.phase), corner};
    o.position.xy += mul(corner - 0.5, (float2x2)particle.transform);
    return o;
}
float4 particle_pixel(Sprite s) : SV_Target
{
    float gap = fog.w / height_map[uint2(s.position.xy)] - s.position.w;
    return albedo_map.Sample(smooth, s.uv) * s.colour * saturate(gap * material.x);
}
