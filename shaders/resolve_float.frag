#version 460
#extension GL_GOOGLE_include_directive : require
#define IMAGE texture2DMS
#define TEXEL vec4
#include "resolve.glsl"

layout(location = 0) out vec4 colour;

void main()
{
    colour = resolved();
}
