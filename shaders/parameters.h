/* The push constants of the shaders in this folder, written once for both C and GLSL. */
#ifndef SHADERS_PARAMETERS_H
#define SHADERS_PARAMETERS_H

#ifdef VULKAN
#extension GL_EXT_buffer_reference : require
#extension GL_EXT_buffer_reference_uvec2 : require
#extension GL_EXT_scalar_block_layout : require
#define ADDRESS uvec2
#define WORD uint
layout(buffer_reference, scalar, buffer_reference_align = 4) buffer Words
{
    uint at[];
};
#else
#include <stdint.h>
#define ADDRESS uint64_t
#define WORD uint32_t
#endif

#define GROUP_SIZE 64

struct fill_parameters {
    ADDRESS address;
    WORD first_byte, end_byte; /* counted from the address, which is aligned */
    WORD words[4];
    WORD period; /* in words */
};

struct depth_stencil_parameters {
    ADDRESS packed, depth, stencil; /* the rows of the last two are padded to four texels */
    WORD width, packed_row_words;
    WORD unpacks, has_stencil;
    WORD is_wide;  /* a packed texel is a float and then a word with the stencil */
    WORD is_float; /* the image stores its depth as floats */
};

/* Each of `count` 64-bit results is the sum of `parts` values that lie `count` apart. */
struct sum_parameters {
    ADDRESS results, values;
    WORD count, parts;
    WORD is_binary; /* any sum above zero becomes one */
};

struct dispatch_count_parameters {
    ADDRESS to, from, count;
    WORD stride_words, max_count;
};

struct copy_parameters {
    ADDRESS to, from;
    WORD count; /* in words */
};

#define RESOLVE_AVERAGE 0
#define RESOLVE_MIN 1
#define RESOLVE_MAX 2

struct resolve_parameters {
    WORD image, samples, mode;
    WORD shift[2];    /* the source position minus the destination position */
    WORD reads_green; /* a stencil SRV has its value in green */
};

struct present_parameters {
    ADDRESS gamma, overlay;    /* zero for none */
    float origin[2], scale[2]; /* from pixels of the window to texels of the image */
    WORD image, filter_index, samples;
    WORD encodes;   /* the image is linear and the window needs sRGB */
    WORD is_biased; /* DXGI_FORMAT_R10G10B10_XR_BIAS_A2_UNORM */
    WORD overlay_origin[2], overlay_size[2], overlay_scale;
};

struct copy_samples_parameters {
    WORD image;
    WORD shift[2]; /* the source position minus the destination position */
};

#endif
