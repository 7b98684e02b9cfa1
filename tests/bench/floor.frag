#version 460
#extension GL_GOOGLE_include_directive : require
#extension GL_EXT_nonuniform_qualifier : require
#include "floor.glsl"

layout(constant_id = 1) const float SALT = 0; /* makes each material's pixel shader distinct */

layout(binding = 0) uniform sampler2D all_textures[];
layout(location = 0) in vec4 tinted;
layout(location = 1) in vec2 coordinates;
layout(location = 0) out vec4 colour;

void main()
{
    colour = tinted;
    for (int i = 0; i < 4; i++)
        colour *= texture(all_textures[textures[i]], coordinates + SALT);
}
