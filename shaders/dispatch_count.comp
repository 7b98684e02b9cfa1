/* Emulates an indirect dispatch count: copies the arguments, and zeroes those past the count. */
#version 460
#extension GL_GOOGLE_include_directive : require
#include "parameters.h"

layout(local_size_x = GROUP_SIZE) in;
layout(push_constant, scalar) uniform Push { dispatch_count_parameters p; };

void main()
{
    uint index = gl_GlobalInvocationID.x;

    for (uint axis = 0; axis < 3 && index < p.max_count; axis++)
        Words(p.to).at[index * 3 + axis] = index < Words(p.count).at[0] ? Words(p.from).at[index * p.stride_words + axis] : 0;
}
