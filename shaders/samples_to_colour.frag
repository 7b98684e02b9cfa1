#version 460
#extension GL_GOOGLE_include_directive : require
#include "copy_samples.glsl"

layout(location = 0) out float colour;

void main()
{
    colour = source_sample();
}
