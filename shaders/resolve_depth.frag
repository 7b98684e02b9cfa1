#version 460
#extension GL_GOOGLE_include_directive : require
#define IMAGE texture2DMS
#define TEXEL vec4
#include "resolve.glsl"

void main()
{
    gl_FragDepth = resolved().r;
}
