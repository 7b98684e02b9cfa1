#version 460
#extension GL_GOOGLE_include_directive : require
#include "floor.glsl"

layout(constant_id = 0) const float SHADE = 1;

layout(location = 0) in vec3 position;
layout(location = 1) in vec4 colour;
layout(location = 2) in vec2 uv;
layout(location = 0) out vec4 tinted;
layout(location = 1) out vec2 coordinates;

void main()
{
    gl_Position = vec4((position.xy * constants.place.zw + constants.place.xy) * vec2(1, -1), position.z, 1);
    tinted = colour * constants.tint * vec4(vec3(SHADE), 1);
    coordinates = uv;
}
