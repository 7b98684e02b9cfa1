#version 460
#extension GL_GOOGLE_include_directive : require
#define IMAGE utexture2DMS
#define TEXEL uvec4
#include "resolve.glsl"

layout(location = 0) out uvec4 colour;

void main()
{
    colour = resolved();
}
