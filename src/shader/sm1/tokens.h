/* Shader model 1's opcodes and tokens, and the reader's state. */
#pragma once

#include "shader/sm1/sm1.h"

/* X(name, number, destinations, sources, stages); ps.1.4 gives TEXCOORD and TEX a source. */
/* clang-format off */
#define SM1_OPCODES(X) \
    X(NOP, 0, 0, 0, BOTH)            X(MOV, 1, 1, 1, BOTH)            X(ADD, 2, 1, 2, BOTH) \
    X(SUB, 3, 1, 2, BOTH)            X(MAD, 4, 1, 3, BOTH)            X(MUL, 5, 1, 2, BOTH) \
    X(RCP, 6, 1, 1, VERTEX)          X(RSQ, 7, 1, 1, VERTEX)          X(DP3, 8, 1, 2, BOTH) \
    X(DP4, 9, 1, 2, BOTH)            X(MIN, 10, 1, 2, VERTEX)         X(MAX, 11, 1, 2, VERTEX) \
    X(SLT, 12, 1, 2, VERTEX)         X(SGE, 13, 1, 2, VERTEX)         X(EXP, 14, 1, 1, VERTEX) \
    X(LOG, 15, 1, 1, VERTEX)         X(LIT, 16, 1, 1, VERTEX)         X(DST, 17, 1, 2, VERTEX) \
    X(LRP, 18, 1, 3, PIXEL)          X(FRC, 19, 1, 1, VERTEX)         X(M4X4, 20, 1, 2, VERTEX) \
    X(M4X3, 21, 1, 2, VERTEX)        X(M3X4, 22, 1, 2, VERTEX)        X(M3X3, 23, 1, 2, VERTEX) \
    X(M3X2, 24, 1, 2, VERTEX)        X(DCL, 31, 0, 2, VERTEX)         X(TEXCOORD, 64, 1, 0, PIXEL) \
    X(TEXKILL, 65, 1, 0, PIXEL)      X(TEX, 66, 1, 0, PIXEL)          X(TEXBEM, 67, 1, 1, PIXEL) \
    X(TEXBEML, 68, 1, 1, PIXEL)      X(TEXREG2AR, 69, 1, 1, PIXEL)    X(TEXREG2GB, 70, 1, 1, PIXEL) \
    X(TEXM3X2PAD, 71, 1, 1, PIXEL)   X(TEXM3X2TEX, 72, 1, 1, PIXEL)   X(TEXM3X3PAD, 73, 1, 1, PIXEL) \
    X(TEXM3X3TEX, 74, 1, 1, PIXEL)   X(TEXM3X3SPEC, 76, 1, 2, PIXEL)  X(TEXM3X3VSPEC, 77, 1, 1, PIXEL) \
    X(EXPP, 78, 1, 1, VERTEX)        X(LOGP, 79, 1, 1, VERTEX)        X(CND, 80, 1, 3, PIXEL) \
    X(DEF, 81, 1, 4, BOTH)           X(TEXREG2RGB, 82, 1, 1, PIXEL)   X(TEXDP3TEX, 83, 1, 1, PIXEL) \
    X(TEXM3X2DEPTH, 84, 1, 1, PIXEL) X(TEXDP3, 85, 1, 1, PIXEL)       X(TEXM3X3, 86, 1, 1, PIXEL) \
    X(TEXDEPTH, 87, 1, 0, PIXEL)     X(CMP, 88, 1, 3, PIXEL)          X(BEM, 89, 1, 2, PIXEL)
/* clang-format on */

enum sm1_opcode {
#define X(name, number, destinations, sources, stages) SM1_##name = (number),
    SM1_OPCODES(X)
#undef X
        SM1_PHASE = 0xfffd,
    SM1_COMMENT = 0xfffe,
    SM1_END = 0xffff,
};

enum sm1_file {
    FILE_TEMPORARY,
    FILE_INPUT,
    FILE_CONSTANT,
    FILE_ADDRESS, /* in a pixel shader, the t registers */
    FILE_RASTER,
    FILE_COLOUR,
    FILE_COORDINATES,
    FILE_TEXTURE = FILE_ADDRESS,
};

enum { SM1_TEMPORARIES = 12, SM1_TEXTURES = 6, SM1_1_4 = 0x104 };

struct sm1_instruction {
    enum sm1_opcode opcode;
    bool coissued;
    uint32_t destination, sources[4], source_count;
};

struct sm1_reader {
    struct legacy_builder legacy;
    bool is_pixel;
    uint32_t version;

    struct vector temporaries[SM1_TEMPORARIES], textures[SM1_TEXTURES];
    struct ir_value *address;
    const uint32_t *definitions[LEGACY_VERTEX_CONSTANTS];
    struct legacy_vertex vertex;
    struct vector raster[3];
    uint32_t written_raster;

    /* The dot products and the eye vector that the rows of a texm3x2 or texm3x3 sequence have accumulated. */
    struct vector products, eye;
    unsigned rows;
};

static inline unsigned sm1_number(uint32_t token)
{
    return token & 0x7ff;
}

static inline enum sm1_file sm1_file(uint32_t token)
{
    return token >> 28 & 7;
}

/* operands.c */
struct vector sm1_read_source(struct sm1_reader *reader, uint32_t token);
void sm1_write_result(struct sm1_reader *reader, uint32_t token, struct vector value);

/* instructions.c: returns false if the instruction has no result. */
bool sm1_execute(struct sm1_reader *reader, const struct sm1_instruction *instruction, struct vector *result);
