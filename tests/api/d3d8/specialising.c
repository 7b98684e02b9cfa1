/* Fixed function draws with the ubershader until a specialised variant is ready. Both must give identical pixels. */
#include "fixture.h"

#include <stdio.h>
#include <stdlib.h>

enum { STATES = 24, TEXELS = 4, TRIANGLES = 4 };

#define PICTURES_VARIABLE "TEST_PICTURES"

static uint32_t random_below(uint32_t limit)
{
    static uint32_t state = 1;

    state = state * 747796405u + 2891336453u;
    return (uint32_t)((uint64_t)(state ^ state >> 15) * limit >> 32);
}

static float random_between(float low, float high)
{
    return low + (high - low) * (float)random_below(1024) / 1024;
}

static D3DCOLORVALUE random_colour(void)
{
    return (D3DCOLORVALUE){random_between(0, 1), random_between(0, 1), random_between(0, 1), random_between(0, 1)};
}

static void bind_random_texture(struct fixture *f, unsigned stage)
{
    IDirect3DTexture8 *texture;
    D3DLOCKED_RECT locked;

    REQUIRE_OK(CALL(f->device, CreateTexture, TEXELS, TEXELS, 1, 0, D3DFMT_A8R8G8B8, D3DPOOL_MANAGED, &texture));
    REQUIRE_OK(CALL(texture, LockRect, 0, &locked, NULL, 0));
    for (size_t i = 0; i < (size_t)TEXELS * TEXELS; i++)
        ((D3DCOLOR *)((char *)locked.pBits + i / TEXELS * locked.Pitch))[i % TEXELS] = random_below(UINT32_MAX);
    CHECK_OK(CALL(texture, UnlockRect, 0));
    CHECK_OK(CALL(f->device, SetTexture, stage, (IDirect3DBaseTexture8 *)texture));
    STAGE(f, stage, MAGFILTER, D3DTEXF_LINEAR);
    STAGE(f, stage, MINFILTER, D3DTEXF_LINEAR);
    release(texture);
}

static void set_random_stage(struct fixture *f, unsigned stage)
{
    static const D3DTEXTURESTAGESTATETYPE arguments[] = {D3DTSS_COLORARG0, D3DTSS_COLORARG1, D3DTSS_COLORARG2,
                                                         D3DTSS_ALPHAARG0, D3DTSS_ALPHAARG1, D3DTSS_ALPHAARG2};

    STAGE(f, stage, COLOROP, D3DTOP_SELECTARG1 + random_below(D3DTOP_LERP - 1));
    STAGE(f, stage, ALPHAOP, D3DTOP_SELECTARG1 + random_below(D3DTOP_PREMODULATE - 1));
    for (unsigned i = 0; i < COUNT_OF(arguments); i++) {
        DWORD source = random_below(D3DTA_SPECULAR + 1), modifiers = random_below(4) * D3DTA_COMPLEMENT;

        CALL(f->device, SetTextureStageState, stage, arguments[i], source | modifiers);
    }
    STAGE(f, stage, TEXCOORDINDEX, random_below(4) * D3DTSS_TCI_CAMERASPACENORMAL);
    STAGE(f, stage, TEXTURETRANSFORMFLAGS, random_below(2) * D3DTTFF_COUNT2);
    STAGE(f, stage, BUMPENVMAT00, bits_of(random_between(0, 0.2f)));
    STAGE(f, stage, BUMPENVLSCALE, bits_of(random_between(0, 2)));
}

static void set_random_lighting(struct fixture *f)
{
    RENDER(f, LIGHTING, random_below(2));
    RENDER(f, SPECULARENABLE, random_below(2));
    RENDER(f, LOCALVIEWER, random_below(2));
    RENDER(f, NORMALIZENORMALS, random_below(2));
    RENDER(f, DIFFUSEMATERIALSOURCE, random_below(3));
    RENDER(f, EMISSIVEMATERIALSOURCE, random_below(3));
    CALL(f->device, SetMaterial, &(D3DMATERIAL8){random_colour(), random_colour(), random_colour(), .Power = 4});
    for (unsigned i = 0; i < 3; i++) {
        const D3DLIGHT8 light = {D3DLIGHT_POINT + i,     random_colour(),        random_colour(),
                                 .Position = {0, 0, -1}, .Direction = {0, 0, 1}, .Range = 9,
                                 .Falloff = 1,           .Attenuation1 = 1,      .Phi = 2};

        CHECK_OK(CALL(f->device, SetLight, i, &light));
        CHECK_OK(CALL(f->device, LightEnable, i, random_below(2)));
    }
}

static void set_random_state(struct fixture *f, unsigned stages)
{
    for (unsigned stage = 0; stage < stages; stage++)
        set_random_stage(f, stage);
    STAGE(f, stages, COLOROP, D3DTOP_DISABLE);
    set_random_lighting(f);
    RENDER(f, TEXTUREFACTOR, random_below(UINT32_MAX));
    RENDER(f, SHADEMODE, D3DSHADE_FLAT + random_below(2));
    RENDER(f, ALPHATESTENABLE, !random_below(4));
    RENDER(f, ALPHAFUNC, random_below(2) ? D3DCMP_LESS : D3DCMP_GREATEREQUAL);
    RENDER(f, ALPHAREF, random_below(256));
    RENDER(f, FOGENABLE, random_below(2));
    RENDER(f, FOGVERTEXMODE, random_below(4));
    RENDER(f, FOGTABLEMODE, random_below(2) * random_below(4));
    RENDER(f, FOGCOLOR, random_below(UINT32_MAX));
}

static void draw_random_triangles(struct fixture *f)
{
    struct {
        float position[3], normal[3];
        D3DCOLOR colours[2];
        float coordinates[2];
    } vertices[3 * TRIANGLES];

    for (unsigned i = 0; i < COUNT_OF(vertices); i++) {
        for (unsigned axis = 0; axis < 3; axis++) {
            vertices[i].position[axis] = axis < 2 ? random_between(-1.5f, 1.5f) : random_between(0.1f, 0.9f);
            vertices[i].normal[axis] = random_between(-1, 0.5f);
            vertices[i].colours[axis % 2] = random_below(UINT32_MAX);
            vertices[i].coordinates[axis % 2] = random_between(0, 1);
        }
    }
    CHECK_OK(CALL(f->device, DrawPrimitiveUP, D3DPT_TRIANGLELIST, TRIANGLES, vertices, sizeof(*vertices)));
}

static void draw_pictures(D3DCOLOR pictures[STATES][SIDE][SIDE])
{
    struct fixture f = begin();

    CHECK_OK(CALL(f.device, SetVertexShader, VERTEX_FVF | D3DFVF_NORMAL | D3DFVF_SPECULAR));
    for (unsigned stage = 0; stage < 4; stage++)
        bind_random_texture(&f, stage);
    for (unsigned i = 0; i < STATES; i++) {
        set_random_state(&f, 1 + i % 4);
        clear(&f, BLACK);
        draw_random_triangles(&f);
        read_picture(&f, pictures[i]);
    }
    end(&f);
}

/* Settings are read once per process, so the ubershader's pictures come from a child that runs the test below. */
static void fetch_ubershader_pictures(D3DCOLOR pictures[STATES][SIDE][SIDE])
{
    char command[2 * MAX_PATH], program[MAX_PATH];

    REQUIRE(GetModuleFileNameA(NULL, program, sizeof(program)));
    snprintf(command, sizeof(command), "\"%s\" ubershader_and_specialised_variants_agree > NUL", program);
    REQUIRE(!_putenv("TRIPTYCH_OPTIMISE_PIPELINES=never") && !_putenv(PICTURES_VARIABLE "=ubershader.pixels"));
    REQUIRE(!system(command)); /* NOLINT(cert-env33-c) */

    FILE *file = fopen("ubershader.pixels", "rb");
    REQUIRE(file);
    CHECK_EQUAL(fread(pictures, sizeof(*pictures), STATES, file), STATES);
    fclose(file);
}

/*
 * On a CPU driver, each state's variant is compiled before its first draw, so this process never uses the ubershader.
 */
TEST(ubershader_and_specialised_variants_agree, .alone = true)
{
    static D3DCOLOR specialised[STATES][SIDE][SIDE], ubershader[STATES][SIDE][SIDE];
    const char *path = getenv(PICTURES_VARIABLE);
    unsigned lit = 0;

    draw_pictures(specialised);
    if (path) {
        FILE *file = fopen(path, "wb");
        REQUIRE(file);
        CHECK_EQUAL(fwrite(specialised, sizeof(specialised), 1, file), 1);
        fclose(file);
        return;
    }
    fetch_ubershader_pictures(ubershader);
    save_picture("d3d8-random-states", specialised, SIDE, STATES * SIDE, sizeof(**specialised));
    for (unsigned state = 0; state < STATES; state++) {
        const D3DCOLOR *first = specialised[state][0], *second = ubershader[state][0];
        unsigned differing = 0;

        for (unsigned i = 0; i < SIDE * SIDE; i++) {
            differing += first[i] != second[i];
            lit += first[i] != BLACK;
        }
        test_context("state %u", state);
        CHECK_EQUAL(differing, 0);
    }
    CHECK(lit > STATES * SIDE * SIDE / 8);
}
