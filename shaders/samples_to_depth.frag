#version 460
#extension GL_GOOGLE_include_directive : require
#include "copy_samples.glsl"

void main()
{
    gl_FragDepth = source_sample();
}
