/* Shows a back buffer: resolved, scaled, passed through the gamma ramp, and under the overlay. */
#version 460
#extension GL_GOOGLE_include_directive : require
#extension GL_EXT_nonuniform_qualifier : require
#extension GL_EXT_samplerless_texture_functions : require
#include "parameters.h"

layout(push_constant, scalar) uniform Push { present_parameters p; };
layout(set = 0, binding = 0) uniform texture2D images[];
layout(set = 0, binding = 0) uniform texture2DMS multisampled_images[];
layout(set = 1, binding = 0) uniform sampler samplers[];
layout(location = 0) out vec4 colour;

const uint GAMMA_POINTS = 256;

float through_gamma(float value, uint channel)
{
    float position = clamp(value, 0, 1) * (GAMMA_POINTS - 1);
    uint below = min(uint(position), GAMMA_POINTS - 2);
    Words ramp = Words(p.gamma);

    return mix(uintBitsToFloat(ramp.at[below * 4 + channel]), uintBitsToFloat(ramp.at[below * 4 + 4 + channel]),
               position - below);
}

vec3 under_overlay(vec3 shown)
{
    const vec4 palette[] = {vec4(0), vec4(0, 0, 0, 0.7), vec4(1), vec4(0.25, 0.85, 0.4, 1), vec4(1, 0.3, 0.25, 1)};
    uvec2 at = (uvec2(gl_FragCoord.xy) - uvec2(p.overlay_origin[0], p.overlay_origin[1])) / p.overlay_scale;
    uint byte = at.y * p.overlay_size[0] + at.x;

    if (at.x >= p.overlay_size[0] || at.y >= p.overlay_size[1])
        return shown;
    vec4 entry = palette[Words(p.overlay).at[byte / 4] >> byte % 4 * 8 & 0xff];
    return mix(shown, entry.rgb, entry.a);
}

void main()
{
    vec2 texel = vec2(p.origin[0], p.origin[1]) + gl_FragCoord.xy * vec2(p.scale[0], p.scale[1]);
    vec3 shown = vec3(0);

    if (p.samples > 1) {
        for (int i = 0; i < p.samples; i++)
            shown += texelFetch(multisampled_images[p.image], ivec2(texel), i).rgb / p.samples;
    } else if (p.scale[0] == 1 && p.scale[1] == 1) {
        shown = texelFetch(images[p.image], ivec2(texel), 0).rgb;
    } else {
        vec2 size = textureSize(images[p.image], 0);
        shown = textureLod(sampler2D(images[p.image], samplers[p.filter_index]), texel / size, 0).rgb;
    }
    if (p.is_biased != 0)
        shown = (shown * 1023 - 384) / 510;
    if (p.encodes != 0)
        shown = mix(1.055 * pow(max(shown, 0), vec3(1 / 2.4)) - 0.055, shown * 12.92, lessThan(shown, vec3(0.0031308)));
    if (p.gamma != uvec2(0))
        shown = vec3(through_gamma(shown.r, 0), through_gamma(shown.g, 1), through_gamma(shown.b, 2));
    if (p.overlay != uvec2(0))
        shown = under_overlay(shown);
    colour = vec4(shown, 1);
}
