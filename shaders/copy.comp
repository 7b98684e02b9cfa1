/* Copies words. Unlike vkCmdCopyBuffer(), a dispatch obeys conditional rendering. */
#version 460
#extension GL_GOOGLE_include_directive : require
#include "parameters.h"

layout(local_size_x = GROUP_SIZE) in;
layout(push_constant, scalar) uniform Push { copy_parameters p; };

void main()
{
    for (uint word = gl_GlobalInvocationID.x; word < p.count; word += gl_NumWorkGroups.x * GROUP_SIZE)
        Words(p.to).at[word] = Words(p.from).at[word];
}
