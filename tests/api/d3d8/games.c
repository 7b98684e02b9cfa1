/* What games do, some of it against the rules, and get away with on Windows. */
#include "fixture.h"

#include <string.h>

static D3DCOLOR colour_of(struct fixture *f, IDirect3DTexture8 *texture)
{
    CHECK_OK(CALL(f->device, SetTexture, 0, (IDirect3DBaseTexture8 *)texture));
    draw_quad(f, 0.5f, WHITE);
    return colour_at(f, 8, 8);
}

static void check_formats(void)
{
    static const struct {
        D3DFORMAT format;
        uint32_t texel, size;
        D3DCOLOR expected;
    } rows[] = {
        {D3DFMT_R8G8B8, 0x204080, 3, 0xff204080}, {D3DFMT_X8R8G8B8, 0x204080, 4, 0xff204080},
        {D3DFMT_R5G6B5, 0xf81f, 2, 0xffff00ff},   {D3DFMT_A1R5G5B5, 0x83e0, 2, GREEN},
        {D3DFMT_A4R4G4B4, 0xf248, 2, 0xff224488}, {D3DFMT_L8, 0x40, 1, 0xff404040},
        {D3DFMT_A8L8, 0xff40, 2, 0xff404040},     {D3DFMT_V8U8, 0x007f, 2, 0xffff00ff},
        {D3DFMT_W11V11U10, 0x1ff, 4, RED},
    };
    struct fixture f = begin();

    for (unsigned i = 0; i < COUNT_OF(rows); i++) {
        IDirect3DTexture8 *texture = create_texture(&f, rows[i].format, &rows[i].texel, rows[i].size);

        test_context("format %u", rows[i].format);
        CHECK_COLOUR(colour_of(&f, texture), rows[i].expected, 1);
        release(texture);
    }
    end(&f);
}

TEST(old_formats_have_their_colours, .x86 = true)
{
    check_formats();
}

TEST(old_formats_have_their_colours_with_a_worker, .environment = "TRIPTYCH_WORKER_THREAD=on")
{
    check_formats();
}

TEST(a_palette_may_change_after_the_texture_is_filled)
{
    struct fixture f = begin();
    IDirect3DTexture8 *texture = create_texture(&f, D3DFMT_P8, &(uint8_t){7}, 1);
    PALETTEENTRY palette[256] = {[7] = {0xff, 0, 0, 0xff}};

    CHECK_OK(CALL(f.device, SetPaletteEntries, 3, palette));
    CHECK_OK(CALL(f.device, SetCurrentTexturePalette, 3));
    CHECK_COLOUR(colour_of(&f, texture), RED, 0);
    palette[7] = (PALETTEENTRY){0, 0xff, 0, 0xff};
    CHECK_OK(CALL(f.device, SetPaletteEntries, 3, palette));
    CHECK_COLOUR(colour_of(&f, texture), GREEN, 0);
    release(texture);
    end(&f);
}

TEST(z_bias_lifts_a_decal)
{
    struct fixture f = begin();

    CALL(f.device, SetRenderState, D3DRS_ZFUNC, D3DCMP_LESS);
    draw_quad(&f, 0.5f, RED);
    draw_quad(&f, 0.5f, BLUE);
    CHECK_COLOUR(colour_at(&f, 8, 8), RED, 0);
    CALL(f.device, SetRenderState, D3DRS_ZBIAS, 1);
    draw_quad(&f, 0.5f, GREEN);
    CHECK_COLOUR(colour_at(&f, 8, 8), GREEN, 0);
    end(&f);
}

TEST(the_picture_is_copied_into_a_managed_texture)
{
    struct fixture f = begin();
    IDirect3DTexture8 *texture = create_texture(&f, D3DFMT_X8R8G8B8, &(D3DCOLOR){RED}, 4);
    IDirect3DSurface8 *level, *target;

    CHECK_COLOUR(colour_of(&f, texture), RED, 0);
    clear(&f, GREEN);
    REQUIRE_OK(CALL(texture, GetSurfaceLevel, 0, &level));
    REQUIRE_OK(CALL(f.device, GetRenderTarget, &target));
    CHECK_OK(CALL(f.device, CopyRects, target, &(RECT){4, 4, 5, 5}, 1, level, &(POINT){0, 0}));
    clear(&f, BLACK);
    CHECK_COLOUR(colour_of(&f, texture), GREEN, 0);
    release(target);
    release(level);
    release(texture);
    end(&f);
}

TEST(the_caps_have_what_games_insist_on)
{
    struct fixture f = begin();
    D3DCAPS8 caps;

    REQUIRE_OK(CALL(f.device, GetDeviceCaps, &caps));
    CHECK(caps.RasterCaps & D3DPRASTERCAPS_ZBIAS);
    CHECK_EQUAL(caps.VertexShaderVersion, D3DVS_VERSION(1, 1));
    end(&f);
}

TEST(one_managed_texture_is_copied_into_another)
{
    struct fixture f = begin();
    IDirect3DTexture8 *from = create_texture(&f, D3DFMT_X8R8G8B8, &(D3DCOLOR){GREEN}, 4);
    IDirect3DTexture8 *to = create_texture(&f, D3DFMT_X8R8G8B8, &(D3DCOLOR){RED}, 4);
    IDirect3DSurface8 *source, *target;
    D3DLOCKED_RECT locked;

    CHECK_COLOUR(colour_of(&f, to), RED, 0);
    REQUIRE_OK(CALL(from, GetSurfaceLevel, 0, &source));
    REQUIRE_OK(CALL(to, GetSurfaceLevel, 0, &target));
    CHECK_OK(CALL(f.device, CopyRects, source, NULL, 0, target, NULL));
    CHECK_COLOUR(colour_of(&f, to), GREEN, 0);
    REQUIRE_OK(CALL(target, LockRect, &locked, NULL, D3DLOCK_READONLY));
    CHECK_COLOUR(*(D3DCOLOR *)locked.pBits, GREEN, 0);
    CHECK_OK(CALL(target, UnlockRect));
    release(source);
    release(target);
    release(from);
    release(to);
    end(&f);
}

static IDirect3DVertexBuffer8 *bind_buffer(struct fixture *f, unsigned vertices, DWORD usage, D3DPOOL pool)
{
    IDirect3DVertexBuffer8 *buffer;

    REQUIRE_OK(CALL(f->device, CreateVertexBuffer, vertices * sizeof(struct vertex), usage, VERTEX_FVF, pool, &buffer));
    CHECK_OK(CALL(f->device, SetStreamSource, 0, buffer, sizeof(struct vertex)));
    return buffer;
}

static struct vertex *lock(IDirect3DVertexBuffer8 *buffer, unsigned first, unsigned count, DWORD flags)
{
    BYTE *bytes;

    REQUIRE_OK(CALL(buffer, Lock, first * sizeof(struct vertex), count * sizeof(struct vertex), &bytes, flags));
    return (struct vertex *)bytes;
}

TEST(vertices_may_be_written_past_the_lock_and_after_it)
{
    static const DWORD usages[] = {0, D3DUSAGE_WRITEONLY, D3DUSAGE_WRITEONLY | D3DUSAGE_DYNAMIC};
    struct fixture f = begin();

    for (unsigned i = 0; i < COUNT_OF(usages); i++) {
        IDirect3DVertexBuffer8 *buffer = bind_buffer(&f, 4, usages[i], i ? D3DPOOL_DEFAULT : D3DPOOL_MANAGED);
        struct vertex *vertices = lock(buffer, 0, 1, 0);

        test_context("usage %#lx", usages[i]);
        CHECK_OK(CALL(buffer, Unlock));
        fill_strip(vertices, -1, 1, 0.5f, GREEN);
        clear(&f, BLACK);
        CHECK_OK(CALL(f.device, DrawPrimitive, D3DPT_TRIANGLESTRIP, 0, 2));
        CHECK_COLOUR(colour_at(&f, 60, 60), GREEN, 0);
        release(buffer);
    }
    end(&f);
}

static void check_locks(struct fixture *f, DWORD usage, D3DPOOL pool)
{
    static const DWORD flags[] = {D3DLOCK_DISCARD, 0, D3DLOCK_NOOVERWRITE, D3DLOCK_DISCARD | D3DLOCK_NOOVERWRITE};
    static const D3DCOLOR colours[] = {RED, GREEN, BLUE, WHITE};
    IDirect3DVertexBuffer8 *buffer = bind_buffer(f, 12, usage, pool);

    test_context("usage %#lx, pool %u", usage, pool);
    clear(f, BLACK);
    for (unsigned i = 0; i < 4; i++) {
        unsigned first = i < 2 ? 0 : 4 * (i - 1);

        fill_strip(lock(buffer, first, 4, flags[i]), (float)i / 2 - 1, (float)i / 2 - 0.5f, 0.5f, colours[i]);
        CHECK_OK(CALL(buffer, Unlock));
        CHECK_OK(CALL(f->device, DrawPrimitive, D3DPT_TRIANGLESTRIP, first, 2));
    }
    for (unsigned i = 0; i < 4; i++)
        CHECK_COLOUR(colour_at(f, 8 + 16 * i, 8), colours[i], 0);
    release(buffer);
}

TEST(earlier_draws_keep_their_vertices_whatever_the_lock, .x86 = true)
{
    struct fixture f = begin();

    check_locks(&f, D3DUSAGE_DYNAMIC | D3DUSAGE_WRITEONLY, D3DPOOL_DEFAULT);
    check_locks(&f, D3DUSAGE_WRITEONLY, D3DPOOL_DEFAULT);
    check_locks(&f, 0, D3DPOOL_MANAGED);
    check_locks(&f, 0, D3DPOOL_SYSTEMMEM);
    end(&f);
}

TEST(what_is_bound_survives_one_release_too_many)
{
    struct fixture f = begin();
    IDirect3DTexture8 *texture = create_texture(&f, D3DFMT_X8R8G8B8, &(D3DCOLOR){GREEN}, 4);
    IDirect3DVertexBuffer8 *buffer = bind_buffer(&f, 4, 0, D3DPOOL_MANAGED);

    fill_strip(lock(buffer, 0, 4, 0), -1, 1, 0.5f, WHITE);
    CHECK_OK(CALL(buffer, Unlock));
    CHECK_OK(CALL(f.device, SetTexture, 0, (IDirect3DBaseTexture8 *)texture));
    for (unsigned i = 0; i < 2; i++) {
        CHECK_EQUAL(release(texture), 0);
        CHECK_EQUAL(release(buffer), 0);
    }
    CHECK_OK(CALL(f.device, DrawPrimitive, D3DPT_TRIANGLESTRIP, 0, 2));
    CHECK_COLOUR(colour_at(&f, 8, 8), GREEN, 0);
    end(&f);
}

/* The draws are merged into few Vulkan calls. Each pixel is drawn twice, which checks their order too. */
TEST(thousands_of_tiny_draws_all_land_in_order)
{
    static D3DCOLOR picture[SIDE][SIDE];
    struct fixture f = begin();
    unsigned wrong = 0;

    CHECK_OK(CALL(f.device, SetVertexShader, D3DFVF_XYZRHW | D3DFVF_DIFFUSE));
    for (unsigned i = 0; i < 2 * SIDE * SIDE; i++) {
        unsigned column = i / 2 % SIDE, row = i / 2 / SIDE;
        float x = (float)column, y = (float)row;
        const struct {
            float x, y, z, rhw;
            D3DCOLOR colour;
        } triangle[] = {
            {x - 0.25f, y - 0.25f, 0, 1, i}, {x + 0.75f, y - 0.25f, 0, 1, i}, {x - 0.25f, y + 0.75f, 0, 1, i}};

        CALL(f.device, DrawPrimitiveUP, D3DPT_TRIANGLELIST, 1, triangle, sizeof(*triangle));
    }
    read_picture(&f, picture);
    for (unsigned i = 0; i < SIDE * SIDE; i++)
        wrong += (picture[i / SIDE][i % SIDE] & ~BLACK) != 2 * i + 1;
    CHECK_EQUAL(wrong, 0);
    end(&f);
}

TEST(the_range_of_an_indexed_draw_may_be_wrong)
{
    static const uint16_t indices[] = {4, 5, 6, 7};
    struct fixture f = begin();
    IDirect3DVertexBuffer8 *buffer = bind_buffer(&f, 8, 0, D3DPOOL_MANAGED);
    IDirect3DIndexBuffer8 *index_buffer;
    BYTE *bytes;

    fill_strip(lock(buffer, 4, 4, 0), -1, 1, 0.5f, GREEN);
    CHECK_OK(CALL(buffer, Unlock));
    REQUIRE_OK(CALL(f.device, CreateIndexBuffer, sizeof(indices), 0, D3DFMT_INDEX16, D3DPOOL_MANAGED, &index_buffer));
    REQUIRE_OK(CALL(index_buffer, Lock, 0, 0, &bytes, 0));
    memcpy(bytes, indices, sizeof(indices));
    CHECK_OK(CALL(index_buffer, Unlock));
    CHECK_OK(CALL(f.device, SetIndices, index_buffer, 0));
    CHECK_OK(CALL(f.device, DrawIndexedPrimitive, D3DPT_TRIANGLESTRIP, 0, 1, 0, 2));
    CHECK_COLOUR(colour_at(&f, 60, 60), GREEN, 0);
    release(index_buffer);
    release(buffer);
    end(&f);
}

TEST(a_stride_may_leave_out_what_is_not_used)
{
    const struct {
        float x, y, z;
        D3DCOLOR colour;
    } strip[] = {{-1, 1, 0, GREEN}, {1, 1, 0, GREEN}, {-1, -1, 0, GREEN}, {1, -1, 0, GREEN}};
    struct fixture f = begin();

    CHECK_OK(CALL(f.device, DrawPrimitiveUP, D3DPT_TRIANGLESTRIP, 2, strip, sizeof(*strip)));
    CHECK_COLOUR(colour_at(&f, 60, 60), GREEN, 0);
    end(&f);
}

TEST(a_back_buffer_survives_one_release_too_many)
{
    struct fixture f = begin();
    IDirect3DSurface8 *buffer;

    REQUIRE_OK(CALL(f.device, GetBackBuffer, 0, D3DBACKBUFFER_TYPE_MONO, &buffer));
    CHECK_EQUAL(release(buffer), 0);
    CHECK_EQUAL(release(buffer), 0);
    draw_quad(&f, 0.5f, GREEN);
    CHECK_COLOUR(colour_at(&f, 8, 8), GREEN, 0);
    end(&f);
}

TEST(processed_vertices_are_in_screen_space)
{
    struct processed {
        float x, y, z, rhw;
        D3DCOLOR colour;
    } *out;
    struct fixture f = begin();
    IDirect3DVertexBuffer8 *source = bind_buffer(&f, 4, D3DUSAGE_SOFTWAREPROCESSING, D3DPOOL_SYSTEMMEM), *target;

    fill_strip(lock(source, 0, 4, 0), -0.5f, 1, 0.25f, GREEN);
    CHECK_OK(CALL(source, Unlock));
    REQUIRE_OK(CALL(f.device, CreateVertexBuffer, 4 * sizeof(*out), 0, D3DFVF_XYZRHW | D3DFVF_DIFFUSE,
                    D3DPOOL_SYSTEMMEM, &target));
    CHECK_OK(CALL(f.device, ProcessVertices, 0, 0, 4, target, 0));
    REQUIRE_OK(CALL(target, Lock, 0, 0, (BYTE **)&out, D3DLOCK_READONLY));
    CHECK_NEAR(out[0].x, SIDE / 4.0, 0.01);
    CHECK_NEAR(out[3].y, SIDE, 0.01);
    CHECK_NEAR(out[3].z, 0.25, 0.001);
    CHECK_NEAR(out[3].rhw, 1, 0.001);
    CHECK_COLOUR(out[1].colour, GREEN, 0);
    CHECK_OK(CALL(target, Unlock));
    release(target);
    release(source);
    end(&f);
}

TEST(frames_are_limited_on_request, .environment = "TRIPTYCH_FRAME_LIMIT=20")
{
    struct fixture f = begin();

    CHECK_OK(CALL(f.device, Present, NULL, NULL, NULL, NULL));
    ULONGLONG start = GetTickCount64();
    for (unsigned i = 0; i < 6; i++)
        CHECK_OK(CALL(f.device, Present, NULL, NULL, NULL, NULL));
    CHECK(GetTickCount64() - start >= 230);
    end(&f);
}

TEST(video_memory_is_capped_on_request, .environment = "TRIPTYCH_VIDEO_MEMORY=128")
{
    struct fixture f = begin();
    UINT available = CALL(f.device, GetAvailableTextureMem);

    CHECK(available > 64 * MIB && available <= 128 * MIB);
    end(&f);
}

TEST(borderless_keeps_the_mode_of_the_desktop, .environment = "TRIPTYCH_BORDERLESS=on")
{
    struct fixture f = prepare();
    int width = GetSystemMetrics(SM_CXSCREEN);
    RECT covered;

    f.parameters.Windowed = FALSE;
    f.parameters.BackBufferWidth = 640;
    f.parameters.BackBufferHeight = 480;
    REQUIRE_OK(create_device(&f, D3DCREATE_HARDWARE_VERTEXPROCESSING));
    CHECK(GetWindowRect(f.window, &covered) && covered.right == width && GetSystemMetrics(SM_CXSCREEN) == width);
    end(&f);
}

/*
 * RADV on drm-shim executes nothing, so this shows only that its compiler and the validation layer accept everything.
 */
static void draw_and_present(void)
{
    struct fixture f = begin();
    IDirect3DTexture8 *texture = create_texture(&f, D3DFMT_A8R8G8B8, &(D3DCOLOR){RED}, 4);

    CHECK_OK(CALL(f.device, SetTexture, 0, (IDirect3DBaseTexture8 *)texture));
    for (DWORD operation = D3DTOP_SELECTARG1; operation <= D3DTOP_LERP; operation++) {
        CALL(f.device, SetTextureStageState, 0, D3DTSS_COLOROP, operation);
        CALL(f.device, SetRenderState, D3DRS_LIGHTING, operation & 1);
        draw_quad(&f, 0.5f, WHITE);
    }
    CHECK_OK(CALL(f.device, Present, NULL, NULL, NULL, NULL));
    release(texture);
    end(&f);
}

TEST(the_steam_deck_accepts_fixed_function, .chip = "vangogh")
{
    draw_and_present();
}

TEST(the_oldest_radeon_accepts_fixed_function, .chip = "pitcairn")
{
    draw_and_present();
}
