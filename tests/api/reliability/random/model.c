#include "api/reliability/random/model.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static uint64_t state;

uint32_t pick(uint32_t limit)
{
    state = state * 6364136223846793005u + 1442695040888963407u;
    return (state >> 32) * limit >> 32;
}

void randomise(uint32_t *words, uint32_t count)
{
    while (count--)
        words[count] = pick(UINT32_MAX);
}

void run_seeds(void (*run)(unsigned seed))
{
    const char *first_text = getenv("TEST_FIRST_SEED"), *count_text = getenv("TEST_SEEDS");
    unsigned first = first_text ? strtoul(first_text, NULL, 10) : 0;
    unsigned count = count_text ? strtoul(count_text, NULL, 10) : is_full_run() ? 200 : 6;

    for (unsigned seed = first; seed < first + count; seed++) {
        printf("#progress seed %u\n", seed);
        fflush(stdout);
        state = seed * 0x9e3779b97f4a7c15;
        run(seed);
    }
    printf("Of %u programs of %u steps, all agree with the model.\n", count, STEPS);
}

void take_steps(unsigned seed, void (*const *steps)(void), size_t count)
{
    for (unsigned i = 0; i < STEPS; i++) {
        test_context("seed %u, step %u", seed, i);
        steps[pick(count)]();
    }
}

/* Images */

uint32_t side_of(unsigned subresource)
{
    return IMAGE_SIDE >> subresource % 2;
}

struct box whole_box(uint32_t side)
{
    return (struct box){0, 0, side, side};
}

struct box any_box(uint32_t side)
{
    struct box box = whole_box(side);

    if (!pick(3))
        return box;
    box.left = pick(side);
    box.top = pick(side);
    box.right = box.left + 1 + pick(side - box.left);
    box.bottom = box.top + 1 + pick(side - box.top);
    return box;
}

bool is_whole(struct box box, uint32_t side)
{
    return box.right - box.left == side && box.bottom - box.top == side;
}

struct plane plane_of(uint32_t *image, unsigned subresource)
{
    return (struct plane){image + subresource * SUBRESOURCE_WORDS, side_of(subresource)};
}

uint32_t *texel(struct plane plane, uint32_t x, uint32_t y)
{
    return &plane.words[y * plane.side + x];
}

void model_fill(struct plane to, struct box box, uint32_t value)
{
    FOR_TEXELS (box)
        *texel(to, x, y) = value;
}

struct texel_copy model_any_copy(struct plane to, struct plane from)
{
    struct texel_copy copy = {.box = any_box(MIN(to.side, from.side))};
    uint32_t before[SUBRESOURCE_WORDS];

    copy.left = pick(to.side - (copy.box.right - copy.box.left) + 1);
    copy.top = pick(to.side - (copy.box.bottom - copy.box.top) + 1);
    memcpy(before, from.words, from.side * from.side * sizeof(*before));
    from.words = before;
    FOR_TEXELS (copy.box)
        *texel(to, copy.left + x - copy.box.left, copy.top + y - copy.box.top) = *texel(from, x, y);
    return copy;
}

/* Shaders, each with its model */

#define INPUTS "Texture2DArray<uint> image : register(t0); Buffer<uint> words : register(t1); uint4 constants;"
#define PIXEL_SHADER(store) \
    INPUTS "Texture2D<float> depth : register(t2); RWBuffer<uint> stored : register(u1);" \
           "uint main(uint word : WORD, float4 position : SV_Position) : SV_Target {" \
           "    uint2 at = position.xy;" \
           "    uint mixed = image[uint3(at % 4, 0)] * 3 + words[(at.x + at.y) % 16] * 5 + word * 7 +" \
           "        constants[at.x % 4] + uint(depth[at] * 16 + 0.5);" store "return mixed; }"

const char vertex_source[] =
    "Buffer<uint> added : register(t3);"
    "void main(uint i : SV_VertexID, inout uint word : WORD, out float4 position : SV_Position)"
    "{ word += added[1]; position = float4(i & 1 ? 3 : -1, i & 2 ? -3 : 1, 0, 1); }";
const char pixel_source[] = PIXEL_SHADER("");
const char storing_pixel_source[] = PIXEL_SHADER("if (all(at < 4)) stored[at.y * 4 + at.x] += mixed;");

uint32_t model_draw(const struct draw *draw)
{
    uint32_t passed = 0;

    FOR_TEXELS (draw->box) {
        uint32_t at = y * IMAGE_SIDE + x;
        uint32_t mixed = *texel(draw->image, x % 4, y % 4) * 3 + draw->words[(x + y) % GROUP] * 5 +
                         draw->vertex_word * 7 + draw->constants[x % 4] +
                         (draw->sampled_depth ? draw->sampled_depth[at] : 0);

        if (draw->tested_depth && draw->depth >= draw->tested_depth[at])
            continue;
        if (draw->tested_depth && draw->writes_depth)
            draw->tested_depth[at] = draw->depth;
        if (draw->stored && x < 4 && y < 4)
            draw->stored[y * 4 + x] += mixed;
        *texel(draw->target, x, y) = mixed;
        passed++;
    }
    return passed;
}

const char compute_source[] = INPUTS "RWBuffer<uint> to : register(u0); RWTexture2DArray<uint> to_image : register(u1);"
                                     "[numthreads(16, 1, 1)] void main(uint i : SV_DispatchThreadID) {"
                                     "    uint3 at = uint3(i % 4, i / 4, 0);"
                                     "    uint mixed = image[at] * 3 + words[i] * 5 + constants[i % 4];"
                                     "    to[i] = to[i] * 9 + mixed; to_image[at] += mixed; }";

void model_dispatch(const struct dispatch *dispatch)
{
    for (uint32_t i = 0; i < GROUP; i++) {
        uint32_t mixed =
            *texel(dispatch->image, i % 4, i / 4) * 3 + dispatch->words[i] * 5 + dispatch->constants[i % 4];

        dispatch->to[i] = dispatch->to[i] * 9 + mixed;
        *texel(dispatch->to_image, i % 4, i / 4) += mixed;
    }
}

const char argument_source[] =
    "Buffer<uint> words : register(t1); RWBuffer<uint> to : register(u0);"
    "[numthreads(1, 1, 1)] void main() {"
    "    uint bits = words[0], first = (bits >> 4) % 3;"
    "    uint all[16] = {bits & 3 ? 3 : 0, 1, 0, 0, 0, (bits & 12) != 0, 1, 1,"
    "                    first, (first + 1) % 3, (first + 2) % 3, 0, bits >> 8 & 1, 0, 0, 0};"
    "    [unroll] for (uint i = 0; i < 16; i++) to[i] = all[i]; }";

void make_arguments(uint32_t words[ARGUMENT_WORDS], uint32_t bits)
{
    memset(words, 0, ARGUMENT_WORDS * sizeof(*words));
    words[DRAW_WORD] = bits & 3 ? 3 : 0;
    words[DISPATCH_WORD] = (bits & 12) != 0;
    words[DRAW_WORD + 1] = words[DISPATCH_WORD + 1] = words[DISPATCH_WORD + 2] = 1;
    for (uint32_t i = 0; i < 3; i++)
        words[INDEX_WORD + i] = ((bits >> 4) + i) % 3;
    words[PREDICATE_WORD] = bits >> 8 & 1;
}
