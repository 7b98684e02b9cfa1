/* Converts a colour to the bits of one texel, by Direct3D's rules. */
#include "gpu/format.h"

#include <math.h>
#include <string.h>

/* Encodes a float of 10, 11 or 16 bits, rounded towards zero. All have five exponent bits; only the last has a sign. */
static uint32_t pack_small_float(float value, unsigned width)
{
    const unsigned mantissa_bits = width == 16 ? 10 : width == 11 ? 6 : 5;
    const uint32_t infinity = 31u << mantissa_bits, sign = signbit(value) ? 0x8000 : 0;
    int exponent;

    if (isnan(value))
        return infinity | ((1u << mantissa_bits) - 1);
    if (sign && width != 16)
        return 0;
    if (isinf(value))
        return sign | infinity;

    float fraction = frexpf(fabsf(value), &exponent);
    if (value == 0 || exponent < -13)
        return sign | (uint32_t)ldexpf(fabsf(value), 14 + (int)mantissa_bits);
    uint32_t bits = ((exponent + 13) << mantissa_bits) + (uint32_t)ldexpf(fraction, (int)mantissa_bits + 1);
    return sign | MIN(bits, infinity - 1);
}

static double to_srgb(double linear)
{
    return linear <= 0.0031308 ? linear * 12.92 : 1.055 * pow(linear, 1 / 2.4) - 0.055;
}

static uint32_t convert(enum gpu_numeric_type number, unsigned width, float value)
{
    const double highest = (double)bit_range(0, width), highest_signed = (double)bit_range(0, width - 1);
    const double real = isnan(value) ? 0 : value;
    uint32_t bits;

    switch (number) {
    case GPU_UINT:
        return (uint32_t)CLAMP(real, 0, highest);
    case GPU_SINT:
        return (uint32_t)(int32_t)CLAMP(real, -highest_signed - 1, highest_signed);
    case GPU_SNORM:
        return (uint32_t)lround(CLAMP(real, -1, 1) * highest_signed);
    case GPU_SRGB:
        return (uint32_t)lround(to_srgb(CLAMP(real, 0, 1)) * highest);
    case GPU_FLOAT:
        memcpy(&bits, &value, sizeof(bits));
        return width == 32 ? bits : pack_small_float(value, width);
    default:
        return (uint32_t)lround(CLAMP(real, 0, 1) * highest);
    }
}

void gpu_format_pack(DXGI_FORMAT id, const VkClearColorValue *value, bool as_bits, uint8_t texel[16])
{
    const struct gpu_format *format = gpu_format(id);
    uint32_t words[4] = {0};
    unsigned position = 0;

    for (unsigned i = 0; i < 4; i++) {
        unsigned channel = format->flags & GPU_FORMAT_BGR && i < 3 ? 2 - i : i, width = format->bits[channel];
        enum gpu_numeric_type number = format->number == GPU_SRGB && channel == 3 ? GPU_UNORM : format->number;
        if (!width)
            continue;
        uint32_t bits = as_bits ? value->uint32[channel] : convert(number, width, value->float32[channel]);
        words[position / 32] |= (uint32_t)(bits & bit_range(0, width)) << position % 32;
        position += width;
    }
    memcpy(texel, words, sizeof(words));
}

VkClearColorValue gpu_format_unpack_integers(DXGI_FORMAT id, const uint8_t texel[16])
{
    const struct gpu_format *format = gpu_format(id);
    VkClearColorValue value = {0};
    uint32_t words[4];
    unsigned position = 0;

    memcpy(words, texel, sizeof(words));
    for (unsigned channel = 0; channel < 4 && format->bits[channel]; channel++) {
        unsigned unused = 32 - format->bits[channel];
        uint32_t at_top = words[position / 32] >> position % 32 << unused;
        value.uint32[channel] = format->number == GPU_SINT ? (uint32_t)((int32_t)at_top >> unused) : at_top >> unused;
        position += format->bits[channel];
    }
    return value;
}
