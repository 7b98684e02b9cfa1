#extension GL_EXT_buffer_reference : require

layout(buffer_reference, std430) readonly buffer Constants {
    vec4 place, tint;
};

layout(push_constant) uniform Root {
    Constants constants;
    uint textures[4];
};
