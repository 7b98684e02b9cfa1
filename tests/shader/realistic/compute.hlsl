// Culling, reductions, filters and simulation.
#include "common.hlsli"

struct Particle { float3 position; float age; float3 velocity; uint seed; };
struct Vertex { float3 position, normal; uint joints; float4 weights; };

Texture2D scene : register(t0);
Texture2D<float> depths : register(t1);
StructuredBuffer<Light> lights : register(t2);
StructuredBuffer<Vertex> vertices : register(t3);
StructuredBuffer<float4> spheres : register(t4);
RWTexture2D<float4> picture : register(u0);
RWByteAddressBuffer words : register(u1);
RWStructuredBuffer<Particle> particles : register(u2);
AppendStructuredBuffer<uint> survivors : register(u3);
RWTexture2D<float> smaller : register(u4);

groupshared uint counts[256];
groupshared float3 colours[80];
groupshared uint nearest_depth, farthest_depth, listed;

// pipeline: tiles_compute
[numthreads(16, 16, 1)]
void tiles_compute(uint2 at : SV_DispatchThreadID, uint2 tile : SV_GroupID, uint index : SV_GroupIndex)
{
    float depth = depths[at];
    if (!index) { nearest_depth = ~0u; farthest_depth = listed = 0; }
    GroupMemoryBarrierWithGroupSync();
    InterlockedMin(nearest_depth, asuint(depth));
    InterlockedMax(farthest_depth, asuint(depth));
    GroupMemoryBarrierWithGroupSync();
    float3 a = world_at(tile * 16 * screen.zw, asfloat(nearest_depth)), b = world_at((tile + 1) * 16 * screen.zw, asfloat(farthest_depth));
    for (uint i = index; i < light_count; i += 256) {
        if (distance(lights[i].position, (a + b) / 2) < lights[i].range + distance(a, b) / 2) {
            uint slot;
            InterlockedAdd(listed, 1, slot);
            counts[slot] = i;
        }
    }
    GroupMemoryBarrierWithGroupSync();
    float4 surface = scene[at];
    float3 place = world_at(at * screen.zw, depth), colour = 0;
    for (uint j = 0; j < listed; j++)
        colour += lit_by(lights[counts[j]], place, unpack_normal(surface.xy), normalize(eye - place), surface.z, surface.w, 0);
    picture[at] = float4(colour, 1);
}

// pipeline: histogram_compute
[numthreads(16, 16, 1)]
void histogram_compute(uint2 at : SV_DispatchThreadID, uint index : SV_GroupIndex)
{
    counts[index] = 0;
    GroupMemoryBarrierWithGroupSync();
    InterlockedAdd(counts[uint(saturate(log2(luminance(scene[at].rgb)) * material.x + material.y) * 255)], 1);
    GroupMemoryBarrierWithGroupSync();
    words.InterlockedAdd(index * 4, counts[index]);
}

// pipeline: scan_compute
[numthreads(256, 1, 1)]
void scan_compute(uint id : SV_DispatchThreadID, uint index : SV_GroupIndex)
{
    uint sum = counts[index] = words.Load(id * 4);
    [unroll] for (uint stride = 1; stride < 256; stride *= 2) {
        GroupMemoryBarrierWithGroupSync();
        if (index >= stride) sum += counts[index - stride];
        GroupMemoryBarrierWithGroupSync();
        counts[index] = sum;
    }
    words.Store(id * 4, sum);
}

// pipeline: sort_compute
[numthreads(256, 1, 1)]
void sort_compute(uint id : SV_DispatchThreadID, uint index : SV_GroupIndex)
{
    uint key = words.Load(id * 4);
    [loop] for (uint size = 2; size <= 256; size *= 2) {
        [loop] for (uint gap = size / 2; gap; gap /= 2) {
            counts[index] = key;
            GroupMemoryBarrierWithGroupSync();
            uint other = counts[index ^ gap];
            key = !(index & size) == !(index & gap) ? min(key, other) : max(key, other);
            GroupMemoryBarrierWithGroupSync();
        }
    }
    words.Store(id * 4, key);
}

// pipeline: blur_compute
[numthreads(64, 1, 1)]
void blur_compute(int2 at : SV_DispatchThreadID, uint index : SV_GroupIndex)
{
    colours[index] = scene[at - int2(8, 0)].rgb;
    if (index < 16) colours[index + 64] = scene[at + int2(56, 0)].rgb;
    GroupMemoryBarrierWithGroupSync();
    float3 sum = 0;
    [unroll] for (int i = 0; i <= 16; i++)
        sum += colours[index + i] * kernel[i].x;
    picture[at] = float4(sum, 1);
}

// pipeline: particles_compute
[numthreads(64, 1, 1)]
void particles_compute(uint id : SV_DispatchThreadID)
{
    Particle p = particles[id];
    p.seed = hash(p.seed);
    p.velocity += (sun + (uint3(p.seed, p.seed >> 10, p.seed >> 20) & 1023) / 512.0 - 1 - p.velocity * material.x) * time;
    p.position += p.velocity * time;
    p.age += time;
    if (p.position.y < 0) p.velocity.y = abs(p.velocity.y) * material.y;
    particles[id] = p;
    if (p.age < material.z) survivors.Append(id);
}

// pipeline: skinning_compute
[numthreads(64, 1, 1)]
void skinning_compute(uint id : SV_DispatchThreadID)
{
    Vertex v = vertices[id];
    float4x3 m = 0;
    [unroll] for (int i = 0; i < 4; i++)
        m += bones[v.joints >> 8 * i & 255] * v.weights[i];
    uint3 normal = f32tof16(normalize(mul(v.normal, (float3x3)m)));
    words.Store3(id * 20, asuint(mul(float4(v.position, 1), m)));
    words.Store2(id * 20 + 12, uint2(normal.x | normal.y << 16, normal.z));
}

// pipeline: culling_compute
[numthreads(64, 1, 1)]
void culling_compute(uint id : SV_DispatchThreadID)
{
    float4 sphere = spheres[id], at = mul(float4(sphere.xyz, 1), view_projection);
    [unroll] for (int i = 0; i < 6; i++)
        if (dot(kernel[i], float4(sphere.xyz, 1)) < -sphere.w) return;
    if (depths.SampleLevel(nearest, at.xy / at.w * 0.5 + 0.5, ceil(log2(sphere.w / at.w * screen.x))) > (at.z + sphere.w) / at.w) return;
    uint slot;
    words.InterlockedAdd(0, 1, slot);
    words.Store4(16 + slot * 16, uint4(36, 1, 0, id));
}

// pipeline: pyramid_compute
[numthreads(8, 8, 1)]
void pyramid_compute(uint2 at : SV_DispatchThreadID)
{
    float4 four = depths.Gather(nearest, (at * 2 + 1) * screen.zw);
    smaller[at] = min(min(four.x, four.y), min(four.z, four.w));
}
