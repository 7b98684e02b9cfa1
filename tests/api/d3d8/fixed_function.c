/* Checks each fixed-function formula against a value computed on the CPU. */
#include "fixture.h"

#include <math.h>

enum { TEXEL = 0x80c06020, DIFFUSE = 0x4030a070, FACTOR = 0xc0102030 };

static float channel(D3DCOLOR colour, unsigned shift)
{
    return (float)(colour >> shift & 255) / 255;
}

static D3DCOLOR grey(float level)
{
    return BLACK | (unsigned)lroundf(CLAMP(level, 0, 1) * 255) * 0x010101;
}

static float mix(float from, float to, float share)
{
    return from + (to - from) * share;
}

/* Evaluates a texture stage operation with ARG1 = TEXEL, ARG2 = DIFFUSE and ARG0 = FACTOR. */
static float combine(D3DTEXTUREOP operation, unsigned shift)
{
    float first = channel(TEXEL, shift), second = channel(DIFFUSE, shift), extra = channel(FACTOR, shift);
    float alpha = channel(TEXEL, 24), dot = 0;

    for (unsigned i = 0; i < 24; i += 8)
        dot += 4 * (channel(TEXEL, i) - 0.5f) * (channel(DIFFUSE, i) - 0.5f);

    const float results[] = {
        [D3DTOP_SELECTARG1] = first,
        [D3DTOP_SELECTARG2] = second,
        [D3DTOP_MODULATE] = first * second,
        [D3DTOP_MODULATE2X] = 2 * first * second,
        [D3DTOP_MODULATE4X] = 4 * first * second,
        [D3DTOP_ADD] = first + second,
        [D3DTOP_ADDSIGNED] = first + second - 0.5f,
        [D3DTOP_ADDSIGNED2X] = 2 * (first + second) - 1,
        [D3DTOP_SUBTRACT] = first - second,
        [D3DTOP_ADDSMOOTH] = first + second - first * second,
        [D3DTOP_BLENDDIFFUSEALPHA] = mix(second, first, channel(DIFFUSE, 24)),
        [D3DTOP_BLENDTEXTUREALPHA] = mix(second, first, alpha),
        [D3DTOP_BLENDFACTORALPHA] = mix(second, first, channel(FACTOR, 24)),
        [D3DTOP_BLENDTEXTUREALPHAPM] = first + second * (1 - alpha),
        [D3DTOP_BLENDCURRENTALPHA] = mix(second, first, channel(DIFFUSE, 24)),
        [D3DTOP_PREMODULATE] = first,
        [D3DTOP_MODULATEALPHA_ADDCOLOR] = first + alpha * second,
        [D3DTOP_MODULATECOLOR_ADDALPHA] = first * second + alpha,
        [D3DTOP_MODULATEINVALPHA_ADDCOLOR] = first + (1 - alpha) * second,
        [D3DTOP_MODULATEINVCOLOR_ADDALPHA] = (1 - first) * second + alpha,
        [D3DTOP_BUMPENVMAP] = second,
        [D3DTOP_BUMPENVMAPLUMINANCE] = second,
        [D3DTOP_DOTPRODUCT3] = dot,
        [D3DTOP_MULTIPLYADD] = extra + first * second,
        [D3DTOP_LERP] = mix(second, first, extra),
    };
    return results[operation];
}

TEST(each_operation_of_a_stage_has_its_formula, .environment = "TRIPTYCH_OPTIMISE_PIPELINES=never")
{
    struct fixture f = begin();
    IDirect3DTexture8 *texture = create_texture(&f, D3DFMT_A8R8G8B8, &(D3DCOLOR){TEXEL}, 4);

    CHECK_OK(CALL(f.device, SetTexture, 0, (IDirect3DBaseTexture8 *)texture));
    RENDER(&f, TEXTUREFACTOR, FACTOR);
    STAGE(&f, 0, COLORARG0, D3DTA_TFACTOR);
    for (D3DTEXTUREOP operation = D3DTOP_SELECTARG1; operation <= D3DTOP_LERP; operation++) {
        D3DCOLOR expected = BLACK;

        for (unsigned shift = 0; shift < 24; shift += 8)
            expected |= (grey(combine(operation, shift)) & 255) << shift;
        STAGE(&f, 0, COLOROP, operation);
        draw_quad(&f, 0.5f, DIFFUSE);
        test_context("operation %u", operation);
        CHECK_COLOUR(colour_at(&f, 8, 8), expected, 1);
    }
    STAGE(&f, 0, COLOROP, D3DTOP_SELECTARG1);
    STAGE(&f, 0, COLORARG1, D3DTA_TFACTOR | D3DTA_COMPLEMENT | D3DTA_ALPHAREPLICATE);
    draw_quad(&f, 0.5f, DIFFUSE);
    CHECK_COLOUR(colour_at(&f, 8, 8), grey(1 - channel(FACTOR, 24)), 1);
    release(texture);
    end(&f);
}

/* Draws a point at (0, 0, 0.5) whose normal faces the viewer, and returns its colour. */
static D3DCOLOR colour_of_point(struct fixture *f)
{
    static const float point[] = {0, 0, 0.5f, 0, 0, -1};

    RENDER(f, POINTSIZE, bits_of(8));
    CHECK_OK(CALL(f->device, SetVertexShader, D3DFVF_XYZ | D3DFVF_NORMAL));
    CHECK_OK(CALL(f->device, DrawPrimitiveUP, D3DPT_POINTLIST, 1, point, sizeof(point)));
    return colour_at(f, SIDE / 2, SIDE / 2);
}

/* From (3, 0, -3.5), the point is 5 away, and the cosine to its normal and to the spot's axis is 0.8. */
TEST(each_kind_of_light_has_its_formula)
{
    const float inner = cosf(0.5f), outer = cosf(1), fading = 1 / (0.5f + 0.1f * 5 + 0.01f * 25);
    const float expected[] = {
        [D3DLIGHT_POINT] = 0.8f * fading,
        [D3DLIGHT_SPOT] = 0.8f * fading * powf((0.8f - outer) / (inner - outer), 2),
        [D3DLIGHT_DIRECTIONAL] = 1,
    };
    D3DLIGHT8 light = {.Diffuse = {1, 1, 1, 1},
                       .Position = {3, 0, -3.5f},
                       .Direction = {0, 0, 1},
                       .Range = 6,
                       .Falloff = 2,
                       .Attenuation0 = 0.5f,
                       .Attenuation1 = 0.1f,
                       .Attenuation2 = 0.01f,
                       .Theta = 1,
                       .Phi = 2};
    struct fixture f = begin();

    RENDER(&f, LIGHTING, TRUE);
    CHECK_OK(CALL(f.device, SetMaterial, &(D3DMATERIAL8){.Diffuse = {0.75f, 0.75f, 0.75f, 1}}));
    CHECK_OK(CALL(f.device, LightEnable, 5, TRUE));
    for (light.Type = D3DLIGHT_POINT; light.Type <= D3DLIGHT_DIRECTIONAL; light.Type++) {
        CHECK_OK(CALL(f.device, SetLight, 5, &light));
        test_context("kind %u", light.Type);
        CHECK_COLOUR(colour_of_point(&f), grey(0.75f * expected[light.Type]), 1);
    }
    light.Type = D3DLIGHT_POINT;
    light.Range = 4;
    CHECK_OK(CALL(f.device, SetLight, 5, &light));
    CHECK_COLOUR(colour_of_point(&f), BLACK, 0);
    end(&f);
}

TEST(each_mode_of_fog_has_its_formula)
{
    const float expected[] = {
        [D3DFOG_EXP] = expf(-0.75f), [D3DFOG_EXP2] = expf(-0.75f * 0.75f), [D3DFOG_LINEAR] = 0.75f};
    struct fixture f = begin();

    RENDER(&f, FOGENABLE, TRUE);
    RENDER(&f, FOGDENSITY, bits_of(1.5f));
    RENDER(&f, FOGEND, bits_of(2));
    for (unsigned by_table = 0; by_table < 2; by_table++) {
        for (D3DFOGMODE mode = D3DFOG_EXP; mode <= D3DFOG_LINEAR; mode++) {
            CALL(f.device, SetRenderState, by_table ? D3DRS_FOGTABLEMODE : D3DRS_FOGVERTEXMODE, mode);
            test_context("mode %u, by table %u", mode, by_table);
            CHECK_COLOUR(colour_of_point(&f), grey(expected[mode]), 1);
        }
    }
    end(&f);
}

/* Fog is applied after the pixel shader, to an output that has been clamped to [0, 1]. */
TEST(a_shaders_colour_is_clamped_before_it_is_fogged)
{
    static const DWORD code[] = {0xffff0101, 0x00000001, 0x810f0000, 0x90e40000, 0x0000ffff}; /* mov_x2 r0, v0 */
    struct fixture f = begin();
    DWORD shader;

    REQUIRE_OK(CALL(f.device, CreatePixelShader, code, &shader));
    CHECK_OK(CALL(f.device, SetPixelShader, shader));
    RENDER(&f, FOGENABLE, TRUE);
    RENDER(&f, FOGTABLEMODE, D3DFOG_LINEAR);
    CHECK_COLOUR(colour_of_point(&f), grey(0.5f), 1);
    end(&f);
}

/*
 * Draws a quad and returns its first covered column. Each vertex has a weight of 0.25, and the matrix indices 7 and 2.
 */
static unsigned left_edge(struct fixture *f)
{
    static D3DCOLOR picture[SIDE][SIDE];
    const struct {
        float x, y, z, weight;
        BYTE indices[4];
    } strip[] = {
        {-1, 1, 0, 0.25f, {7, 2}}, {1, 1, 0, 0.25f, {7, 2}}, {-1, -1, 0, 0.25f, {7, 2}}, {1, -1, 0, 0.25f, {7, 2}}};
    unsigned x = 0;

    clear(f, BLACK);
    CHECK_OK(CALL(f->device, SetVertexShader, D3DFVF_XYZB2 | D3DFVF_LASTBETA_UBYTE4));
    CHECK_OK(CALL(f->device, DrawPrimitiveUP, D3DPT_TRIANGLESTRIP, 2, strip, sizeof(*strip)));
    read_picture(f, picture);
    while (x < SIDE && !(picture[8][x] & 255))
        x++;
    return x;
}

TEST(vertices_are_blended_and_clipped)
{
    const D3DMATRIX to_the_right = {.m = {{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}, {1, 0, 0, 1}}};
    struct fixture f = begin();

    CHECK_OK(CALL(f.device, SetTransform, D3DTS_WORLDMATRIX(1), &to_the_right));
    CHECK_OK(CALL(f.device, SetTransform, D3DTS_WORLDMATRIX(7), &to_the_right));
    CHECK_EQUAL(left_edge(&f), 0);
    RENDER(&f, VERTEXBLEND, D3DVBF_1WEIGHTS);
    CHECK_EQUAL(left_edge(&f), 3 * SIDE / 8);
    RENDER(&f, INDEXEDVERTEXBLENDENABLE, TRUE);
    CHECK_EQUAL(left_edge(&f), SIDE / 8);
    CHECK_OK(CALL(f.device, SetClipPlane, 3, (const float[]){1, 0, 0, -0.49f}));
    RENDER(&f, CLIPPLANEENABLE, D3DCLIPPLANE3);
    CHECK_EQUAL(left_edge(&f), 3 * SIDE / 4);
    end(&f);
}
