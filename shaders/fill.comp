/* Repeats a texel over a range of bytes, which need not begin or end on a word. */
#version 460
#extension GL_GOOGLE_include_directive : require
#include "parameters.h"

layout(local_size_x = GROUP_SIZE) in;
layout(push_constant, scalar) uniform Push { fill_parameters p; };

void main()
{
    Words memory = Words(p.address);

    for (uint word = gl_GlobalInvocationID.x; word < (p.end_byte + 3) / 4; word += gl_NumWorkGroups.x * GROUP_SIZE) {
        uint value = p.words[word % p.period];
        uint mask = ~0u << (word == 0 ? p.first_byte * 8 : 0);
        if (p.end_byte - word * 4 < 4)
            mask &= (1u << (p.end_byte - word * 4) * 8) - 1;

        if (mask == ~0u) {
            memory.at[word] = value;
        } else {
            atomicAnd(memory.at[word], ~mask);
            atomicOr(memory.at[word], value & mask);
        }
    }
}
