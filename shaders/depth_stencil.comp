/* Converts between Direct3D's interleaved depth and stencil and Vulkan's two aspects, four texels per invocation. */
#version 460
#extension GL_GOOGLE_include_directive : require
#include "parameters.h"

layout(local_size_x = GROUP_SIZE) in;
layout(push_constant, scalar) uniform Push { depth_stencil_parameters p; };

const uint LARGEST_24 = 0xffffff;

/*
 * x / (2^24 - 1) is nearly x * 2^-24 * (1 + 2^-24), which this computes exactly. A GPU's division is not precise
 * enough.
 */
uint float_from_24(uint depth)
{
    precise float scaled = ldexp(float(depth), -24);
    precise float value = depth == 0 ? 0 : uintBitsToFloat(floatBitsToUint(scaled) + 1);
    return floatBitsToUint(value);
}

uint float_to_24(uint bits)
{
    precise float depth = clamp(uintBitsToFloat(bits), 0, 1);
    precise float scaled = ldexp(depth, 24) - depth;
    return uint(roundEven(scaled));
}

void main()
{
    Words packed = Words(p.packed), depths = Words(p.depth), stencils = Words(p.stencil);
    uint first = gl_GlobalInvocationID.x * 4, row = gl_GlobalInvocationID.y;
    uint start = row * ((p.width + 3) & ~3u) + first;
    bool is_wide = p.is_wide != 0, has_stencil = p.has_stencil != 0, converts = p.is_float != 0 && !is_wide;

    if (first >= p.width)
        return;
    uint four_stencils = p.unpacks == 0 && has_stencil ? stencils.at[start / 4] : 0;
    for (uint i = 0; i < 4 && first + i < p.width; i++) {
        uint word = row * p.packed_row_words + (first + i) * (is_wide ? 2 : 1);
        if (p.unpacks != 0) {
            uint depth = is_wide ? packed.at[word] : packed.at[word] & LARGEST_24;
            depths.at[start + i] = converts ? float_from_24(depth) : depth;
            four_stencils |= (is_wide ? packed.at[word + 1] & 0xff : packed.at[word] >> 24) << i * 8;
        } else {
            uint depth = depths.at[start + i], stencil = four_stencils >> i * 8 & 0xff;
            if (is_wide) {
                packed.at[word] = depth;
                packed.at[word + 1] = stencil;
            } else {
                packed.at[word] = (converts ? float_to_24(depth) : depth & LARGEST_24) | stencil << 24;
            }
        }
    }
    if (p.unpacks != 0)
        stencils.at[start / 4] = four_stencils;
}
