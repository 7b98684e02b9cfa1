/* The minimum, maximum or average of a pixel's samples. The including shader defines IMAGE and TEXEL. */
#extension GL_EXT_nonuniform_qualifier : require
#extension GL_EXT_samplerless_texture_functions : require
#include "parameters.h"

layout(push_constant, scalar) uniform Push { resolve_parameters p; };
layout(set = 0, binding = 0) uniform IMAGE images[];

TEXEL resolved()
{
    ivec2 position = ivec2(gl_FragCoord.xy) + ivec2(p.shift[0], p.shift[1]);
    TEXEL result = texelFetch(images[p.image], position, 0);

    for (int i = 1; i < p.samples; i++) {
        TEXEL next = texelFetch(images[p.image], position, i);
        result = p.mode == RESOLVE_MIN ? min(result, next) : p.mode == RESOLVE_MAX ? max(result, next) : result + next;
    }
    if (p.mode == RESOLVE_AVERAGE)
        result /= TEXEL(p.samples);
    return p.reads_green != 0 ? result.gggg : result;
}
