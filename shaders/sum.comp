/* Sums the slots of a query that spanned several render passes. */
#version 460
#extension GL_GOOGLE_include_directive : require
#include "parameters.h"

layout(local_size_x = GROUP_SIZE) in;
layout(push_constant, scalar) uniform Push { sum_parameters p; };

void main()
{
    Words results = Words(p.results), values = Words(p.values);
    uint index = gl_GlobalInvocationID.x, low = 0, high = 0, carry;

    if (index >= p.count)
        return;
    for (uint part = 0; part < p.parts; part++) {
        uint word = (part * p.count + index) * 2;
        low = uaddCarry(low, values.at[word], carry);
        high += values.at[word + 1] + carry;
    }
    results.at[index * 2] = p.is_binary != 0 ? uint((low | high) != 0) : low;
    results.at[index * 2 + 1] = p.is_binary != 0 ? 0 : high;
}
