/* Reads and writes registers, with their modifiers. Shader model 1 has no branches, so registers are SSA values. */
#include "shader/sm1/tokens.h"

#include <string.h>

enum { RELATIVE = 1 << 13, SATURATE = 1 << 20 };

enum modifier {
    NO_MODIFIER,
    NEGATE,
    BIAS,
    BIAS_NEGATE,
    SIGN,
    SIGN_NEGATE,
    COMPLEMENT,
    TWICE,
    TWICE_NEGATE,
    BY_Z,
    BY_W
};

static unsigned checked_number(struct sm1_reader *reader, uint32_t token, unsigned count)
{
    arena_require(reader->legacy.builder.module->arena, sm1_number(token) < count,
                  "register %u of file %u does not exist here", sm1_number(token), sm1_file(token));
    return sm1_number(token);
}

static struct vector definition(struct sm1_reader *reader, unsigned number)
{
    float values[4];

    memcpy(values, reader->definitions[number], sizeof(values));
    return EACH(ir_float(&reader->legacy.builder, reader->is_pixel ? CLAMP(values[i], -1, 1) : values[i]));
}

static struct vector read_constant(struct sm1_reader *reader, uint32_t token)
{
    struct ir_builder *b = &reader->legacy.builder;

    if (reader->is_pixel || !(token & RELATIVE)) {
        unsigned number =
            checked_number(reader, token, reader->is_pixel ? LEGACY_PIXEL_CONSTANTS : LEGACY_VERTEX_CONSTANTS);

        return reader->definitions[number] ? definition(reader, number)
                                           : legacy_row_at(b, SLOT_REGISTERS, ir_uint(b, number));
    }

    struct ir_value *index = IR(b, IADD, reader->address, ir_uint(b, sm1_number(token)));
    struct vector value = legacy_row_at(b, SLOT_REGISTERS, index);
    for (unsigned number = 0; number < LEGACY_VERTEX_CONSTANTS; number++) {
        if (reader->definitions[number])
            value = vector_select(b, IR(b, IEQ, index, ir_uint(b, number)), definition(reader, number), value);
    }
    return value;
}

static struct vector read_register(struct sm1_reader *reader, uint32_t token)
{
    struct ir_builder *b = &reader->legacy.builder;

    switch (sm1_file(token)) {
    case FILE_TEMPORARY:
        return reader->temporaries[checked_number(reader, token, SM1_TEMPORARIES)];
    case FILE_INPUT:
        return reader->is_pixel ? legacy_colour(b, checked_number(reader, token, 2))
                                : legacy_input(b, checked_number(reader, token, LEGACY_INPUTS));
    case FILE_CONSTANT:
        return read_constant(reader, token);
    default:
        arena_require(b->module->arena, reader->is_pixel && sm1_file(token) == FILE_TEXTURE, "file %u cannot be read",
                      sm1_file(token));
        checked_number(reader, token, SM1_TEXTURES);
        return reader->version == SM1_1_4 ? legacy_coordinates(b, sm1_number(token))
                                          : reader->textures[sm1_number(token)];
    }
}

static struct ir_value *modify(struct ir_builder *b, enum modifier modifier, struct vector value, unsigned channel)
{
    /* The scale and the bias of each linear modifier. */
    static const float linear[][2] = {
        [BIAS] = {1, -0.5f},    [BIAS_NEGATE] = {-1, 0.5f}, [SIGN] = {2, -1},         [SIGN_NEGATE] = {-2, 1},
        [COMPLEMENT] = {-1, 1}, [TWICE] = {2, 0},           [TWICE_NEGATE] = {-2, 0},
    };
    struct ir_value *component = value.c[channel];

    if (modifier <= NEGATE)
        return modifier == NEGATE ? IR(b, FNEG, component) : component;
    if (modifier < BY_Z)
        return IR(b, FMAD, component, ir_float(b, linear[modifier][0]), ir_float(b, linear[modifier][1]));

    struct ir_value *divisor = value.c[modifier == BY_Z ? 2 : 3];
    return IR(b, SELECT, IR(b, FEQ, divisor, ir_float(b, 0)), ir_float(b, 1), IR(b, FDIV, component, divisor));
}

struct vector sm1_read_source(struct sm1_reader *reader, uint32_t token)
{
    struct ir_builder *b = &reader->legacy.builder;
    struct vector whole = read_register(reader, token), swizzled = EACH(whole.c[token >> (16 + 2 * i) & 3]);
    enum modifier modifier = token >> 24 & 15;

    arena_require(b->module->arena, modifier <= BY_W, "there is no source modifier %u", modifier);
    return EACH(modify(b, modifier, swizzled, i));
}

static struct vector *writable(struct sm1_reader *reader, uint32_t token)
{
    enum sm1_file file = sm1_file(token);

    if (file == FILE_TEMPORARY)
        return &reader->temporaries[checked_number(reader, token, SM1_TEMPORARIES)];
    if (reader->is_pixel)
        return &reader->textures[checked_number(reader, token, file == FILE_TEXTURE ? SM1_TEXTURES : 0)];
    if (file == FILE_COLOUR)
        return &reader->vertex.colours[checked_number(reader, token, 2)];
    if (file == FILE_COORDINATES)
        return &reader->vertex.coordinates[checked_number(reader, token, LEGACY_STAGES)];
    reader->written_raster |= 1u << checked_number(reader, token, file == FILE_RASTER ? COUNT_OF(reader->raster) : 0);
    return &reader->raster[sm1_number(token)];
}

void sm1_write_result(struct sm1_reader *reader, uint32_t token, struct vector value)
{
    struct ir_builder *b = &reader->legacy.builder;
    unsigned shift = token >> 24 & 15, mask = token >> 16 & 15;

    if (!reader->is_pixel && sm1_file(token) == FILE_ADDRESS) {
        reader->address = ir_convert(b, IR_FLOAT_TO_SINT, IR_I32, IR(b, FLOOR, value.c[0]));
        return;
    }
    if (shift)
        value = EACH(IR(b, FMUL, value.c[i], ir_float(b, (float)(1u << shift) / (shift < 8 ? 1.0f : 65536.0f))));
    if (token & SATURATE)
        value = EACH(IR(b, SATURATE, value.c[i]));

    struct vector *to = writable(reader, token);
    for_each_bit (channel, mask)
        to->c[channel] = value.c[channel];
    /* oFog and oPts are scalars, whichever channel the shader writes. */
    if (sm1_file(token) == FILE_RASTER && sm1_number(token) && mask)
        to->c[0] = value.c[__builtin_ctz(mask)];
}
