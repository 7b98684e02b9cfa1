/* Reads the sample that is being shaded: for copies between multisampled depth and colour, which Vulkan lacks. */
#extension GL_EXT_nonuniform_qualifier : require
#extension GL_EXT_samplerless_texture_functions : require
#include "parameters.h"

layout(push_constant, scalar) uniform Push { copy_samples_parameters p; };
layout(set = 0, binding = 0) uniform texture2DMS images[];

float source_sample()
{
    return texelFetch(images[p.image], ivec2(gl_FragCoord.xy) + ivec2(p.shift[0], p.shift[1]), gl_SampleID).r;
}
