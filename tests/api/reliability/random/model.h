/*
 * What the random programs share: the generator, and the model on the CPU that their results must equal. All data is
 * 32-bit integers, and most writes mix in earlier results, so a lost or reordered step corrupts all that follows.
 */
#pragma once

#include "harness/windows.h"
#include "layer/control.h"

enum {
    STEPS = 300,
    IMAGE_SIDE = 8,
    SUBRESOURCES = 4, /* an image has two layers of two mips */
    SUBRESOURCE_WORDS = IMAGE_SIDE * IMAGE_SIDE,
    IMAGE_WORDS = SUBRESOURCES * SUBRESOURCE_WORDS,
    GROUP = 16,        /* the threads of a dispatch, and the least size of a buffer */
    DEPTH_LEVELS = 16, /* depths are multiples of its inverse, and the model has the multiple */
};

uint32_t pick(uint32_t limit);
void randomise(uint32_t *words, uint32_t count);
/* Calls `run` for each seed that TEST_FIRST_SEED and TEST_SEEDS select. */
void run_seeds(void (*run)(unsigned seed));
/* Takes STEPS random steps. */
void take_steps(unsigned seed, void (*const *steps)(void), size_t count);

struct box {
    uint32_t left, top, right, bottom;
};

#define FOR_TEXELS(box) \
    for (uint32_t y = (box).top; y < (box).bottom; y++) \
        for (uint32_t x = (box).left; x < (box).right; x++)
#define RECT_OF(box) ((RECT){(box).left, (box).top, (box).right, (box).bottom})

uint32_t side_of(unsigned subresource);
struct box whole_box(uint32_t side);
struct box any_box(uint32_t side);
bool is_whole(struct box box, uint32_t side);

/* One subresource of an image's words. */
struct plane {
    uint32_t *words, side;
};

struct plane plane_of(uint32_t *image, unsigned subresource);
uint32_t *texel(struct plane plane, uint32_t x, uint32_t y);
void model_fill(struct plane to, struct box box, uint32_t value);

/* Picks where a box of `from` goes in `to`, and copies it in the model. The planes may be the same. */
struct texel_copy {
    struct box box;
    uint32_t left, top;
};

struct texel_copy model_any_copy(struct plane to, struct plane from);

/*
 * A buffer of arguments has those of a draw, indexed or not, and of a dispatch, three indices, and a predicate.
 * make_arguments() gives the same words as argument_source does for a first word of `bits`.
 */
enum { DRAW_WORD, DISPATCH_WORD = 5, INDEX_WORD = 8, PREDICATE_WORD = 12, ARGUMENT_WORDS = 16 };
void make_arguments(uint32_t words[ARGUMENT_WORDS], uint32_t bits);

/* The shaders of Direct3D 11 and 12. All write integers, so that the results are exact. */
extern const char vertex_source[], pixel_source[], storing_pixel_source[], compute_source[], argument_source[];

struct draw {
    struct plane target, image;
    const uint32_t *words, *constants;
    uint32_t vertex_word;          /* the first vertex's word, plus the second word of the vertex shader's buffer */
    const uint32_t *sampled_depth; /* optional, as are the next two */
    uint32_t *tested_depth, *stored;
    uint32_t depth;
    bool writes_depth;
    struct box box;
};

uint32_t model_draw(const struct draw *draw); /* returns the number of pixels that passed */

struct dispatch {
    uint32_t *to;
    struct plane to_image, image;
    const uint32_t *words, *constants;
};

void model_dispatch(const struct dispatch *dispatch);
