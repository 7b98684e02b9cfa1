#version 460
#extension GL_GOOGLE_include_directive : require
#define IMAGE itexture2DMS
#define TEXEL ivec4
#include "resolve.glsl"

layout(location = 0) out ivec4 colour;

void main()
{
    colour = resolved();
}
