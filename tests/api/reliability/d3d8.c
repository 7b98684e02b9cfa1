/* Direct3D 8 with little address space, a sampler limit, poisoned memory and a GPU that hangs. */
#include "api/d3d8/fixture.h"
#include "waiter.h"

#include <stdio.h>
#include <string.h>

static uint64_t free_addresses(void)
{
    MEMORY_BASIC_INFORMATION region;
    uint64_t sum = 0;

    for (const char *at = NULL; (uintptr_t)at < INT32_MAX && VirtualQuery(at, &region, sizeof(region));
         at += region.RegionSize)
        sum += region.State == MEM_FREE ? region.RegionSize : 0;
    return sum;
}

static D3DCOLOR colour_of(unsigned number)
{
    return BLACK | (number * 0x9e3779b1u) >> 8;
}

/* Every fourth texture takes 4 MiB; the others are smaller. */
static IDirect3DTexture8 *load_texture(struct fixture *f, unsigned number, uint64_t *loaded)
{
    unsigned side = number % 4 ? 64u << number % 4 : 1024;
    IDirect3DTexture8 *texture;
    D3DLOCKED_RECT locked;

    REQUIRE_OK(CALL(f->device, CreateTexture, side, side, 1, 0, D3DFMT_A8R8G8B8, D3DPOOL_MANAGED, &texture));
    REQUIRE_OK(CALL(texture, LockRect, 0, &locked, NULL, 0));
    for (unsigned x = 0; x < side; x++)
        ((D3DCOLOR *)locked.pBits)[x] = colour_of(number);
    for (unsigned y = 1; y < side; y++)
        memcpy((char *)locked.pBits + y * locked.Pitch, locked.pBits, side * sizeof(D3DCOLOR));
    CHECK_OK(CALL(texture, UnlockRect, 0));
    *loaded += side * side * sizeof(D3DCOLOR);
    return texture;
}

static void check_texture(struct fixture *f, IDirect3DTexture8 *texture, D3DCOLOR colour)
{
    CHECK_OK(CALL(f->device, SetTexture, 0, (void *)texture));
    draw_quad(f, 0, WHITE);
    CHECK_EQUAL(colour_at(f, SIDE - 1, SIDE - 1), colour);
}

/*
 * Draws with every texture. The budget is from docs/reliability.md. Lavapipe's own memory lies above the first 2 GiB.
 */
TEST(managed_textures_may_exceed_the_address_space, .environment = "VK_INSTANCE_LAYERS=", .x86 = true)
{
    enum { MAX_TEXTURES = 2400, BUDGET = 300 * MIB };
    static IDirect3DTexture8 *textures[MAX_TEXTURES];
    uint64_t wanted = sizeof(void *) > 4 ? 32 * MIB : is_full_run() ? 3072ull * MIB : 320 * MIB, loaded = 0;
    MEMORYSTATUSEX memory = {.dwLength = sizeof(memory)};
    unsigned count = 0;
    D3DLOCKED_RECT pinned, locked;

    if (sizeof(void *) == 4)
        REQUIRE(GlobalMemoryStatusEx(&memory) && memory.ullTotalVirtual <= 2048ull * MIB);

    struct fixture f = begin();
    IDirect3DTexture8 *open = load_texture(&f, 1, &loaded);
    check_texture(&f, open, colour_of(1));
    uint64_t at_first = free_addresses(), fewest = at_first;
    REQUIRE_OK(CALL(open, LockRect, 0, &pinned, NULL, 0));
    for (; loaded < wanted; count++) {
        REQUIRE(count < MAX_TEXTURES);
        textures[count] = load_texture(&f, count, &loaded);
        check_texture(&f, textures[count], colour_of(count));
        fewest = count % 16 ? fewest : MIN(fewest, free_addresses());
        CHECK(printf("#progress texture %u\n", count) && !fflush(stdout));
    }
    printf("Of %u MiB in %u textures, at most %u MiB of addresses were taken.\n", (unsigned)(loaded / MIB), count,
           (unsigned)((at_first - fewest) / MIB));
    CHECK(at_first - fewest <= BUDGET);

    /* A locked texture must stay mapped, and the oldest textures must have kept their contents. */
    CHECK_EQUAL(*(D3DCOLOR *)pinned.pBits, colour_of(1));
    for (unsigned i = 0; i < 8; i++) {
        REQUIRE_OK(CALL(textures[i], LockRect, 0, &locked, NULL, D3DLOCK_READONLY));
        CHECK_EQUAL(*(D3DCOLOR *)locked.pBits, colour_of(i));
        CHECK_OK(CALL(textures[i], UnlockRect, 0));
        check_texture(&f, textures[i], colour_of(i));
    }
    release(open);
    while (count)
        release(textures[--count]);
    end(&f);
}

static void check_new_texture(struct fixture *f, D3DPOOL pool)
{
    IDirect3DTexture8 *texture;
    D3DLOCKED_RECT locked;

    REQUIRE_OK(CALL(f->device, CreateTexture, 32, 32, 1, 0, D3DFMT_A8R8G8B8, pool, &texture));
    check_texture(f, texture, BLACK);
    if (pool != D3DPOOL_DEFAULT && CHECK_OK(CALL(texture, LockRect, 0, &locked, NULL, 0))) {
        memset(locked.pBits, 0xff, 32 * locked.Pitch);
        CHECK_OK(CALL(texture, UnlockRect, 0));
        check_texture(f, texture, WHITE);
    }
    CHECK_OK(CALL(f->device, SetTexture, 0, NULL));
    release(texture);
}

/* The layer poisons new memory, and each texture may reuse the previous one's memory. */
TEST(new_resources_read_as_zero, .environment = WITH_LAYER " TEST_DRIVER=nvidia", .x86 = true)
{
    struct fixture f = begin();
    IDirect3DTexture8 *neighbour = create_texture(&f, D3DFMT_A8R8G8B8, "abcd", 4);

    for (unsigned i = 0; i < 4; i++) {
        IDirect3DVertexBuffer8 *buffer;
        BYTE *bytes;

        check_new_texture(&f, i < 3 ? D3DPOOL_MANAGED : D3DPOOL_DEFAULT);
        REQUIRE_OK(CALL(f.device, CreateVertexBuffer, 64, i & 1 ? D3DUSAGE_DYNAMIC : 0, 0, D3DPOOL_DEFAULT, &buffer));
        REQUIRE_OK(CALL(buffer, Lock, 0, 0, &bytes, 0));
        CHECK(!memcmp(bytes, (char[64]){0}, 64));
        memset(bytes, 0xff, 64);
        release(buffer);
    }
    release(neighbour);
    end(&f);
}

TEST(more_samplers_than_the_driver_allows_may_come_in_turn, .environment = WATCHED " TEST_DRIVER=nvidia")
{
    struct fixture f = begin();
    IDirect3DTexture8 *texture = create_texture(&f, D3DFMT_A8R8G8B8, &(D3DCOLOR){GREEN}, 4);

    CHECK_OK(CALL(f.device, SetTexture, 0, (void *)texture));
    CHECK_OK(CALL(f.device, SetViewport, &(D3DVIEWPORT8){SIDE - 1, SIDE - 1, 1, 1, 0, 1}));
    for (unsigned i = 0; i < 4500; i++) {
        STAGE(&f, 0, MIPMAPLODBIAS, bits_of(i / 1000.0f));
        draw_quad(&f, 0, WHITE);
    }
    check_texture(&f, texture, GREEN);
    release(texture);
    end(&f);
}

static DWORD WINAPI wait_for_picture(void *argument)
{
    struct fixture *f = argument;
    IDirect3DSurface8 *target, *copy;

    CHECK_OK(CALL(f->device, GetRenderTarget, &target));
    CHECK_OK(CALL(f->device, CreateImageSurface, SIDE, SIDE, D3DFMT_X8R8G8B8, &copy));
    CHECK_RESULT(CALL(f->device, CopyRects, target, NULL, 0, copy, NULL), D3DERR_DEVICELOST);
    release(copy);
    return release(target);
}

TEST(a_lost_device_ends_a_wait, .environment = WATCHED)
{
    watch();

    struct fixture f = begin();
    layer->hangs = true;
    lose_device_and_wait(&(HANDLE){start_waiter(wait_for_picture, &f)}, 1);
    CHECK_RESULT(CALL(f.device, TestCooperativeLevel), D3DERR_DEVICELOST);
    CHECK_RESULT(CALL(f.device, Present, NULL, NULL, NULL, NULL), D3DERR_DEVICELOST);
    end(&f);

    restore_driver();
    f = begin();
    draw_quad(&f, 0, GREEN);
    CHECK_EQUAL(colour_at(&f, 1, 1), GREEN);
    end(&f);
}

TEST(reset_brings_a_lost_device_back, .environment = WATCHED)
{
    /* add r0, v0, c0 */
    static const DWORD code[] = {0xffff0101, 2, 0x800f0000, 0x90e40000, 0xa0e40000, 0xffff};
    IDirect3DVertexBuffer8 *vertices;
    struct vertex *strip;
    DWORD shader, block;

    watch();

    struct fixture f = begin();
    IDirect3DTexture8 *texture = create_texture(&f, D3DFMT_A8R8G8B8, &(D3DCOLOR){GREEN}, 4);
    REQUIRE_OK(CALL(f.device, CreateVertexBuffer, 4 * sizeof(*strip), 0, 0, D3DPOOL_MANAGED, &vertices));
    REQUIRE_OK(CALL(vertices, Lock, 0, 0, (BYTE **)&strip, 0));
    fill_strip(strip, -1, 1, 0, RED);
    CHECK_OK(CALL(vertices, Unlock));
    REQUIRE_OK(CALL(f.device, CreatePixelShader, code, &shader));
    check_texture(&f, texture, GREEN);
    CHECK_OK(CALL(f.device, SetStreamSource, 0, vertices, sizeof(*strip)));
    CHECK_OK(CALL(f.device, DrawPrimitive, D3DPT_TRIANGLESTRIP, 0, 2));
    REQUIRE_OK(CALL(f.device, CreateStateBlock, D3DSBT_ALL, &block));

    layer->hangs = true;
    lose_device_and_wait(&(HANDLE){start_waiter(wait_for_picture, &f)}, 1);
    CHECK_RESULT(CALL(f.device, TestCooperativeLevel), D3DERR_DEVICELOST);
    CHECK_RESULT(CALL(f.device, TestCooperativeLevel), D3DERR_DEVICENOTRESET);
    restore_driver();
    REQUIRE_OK(CALL(f.device, Reset, &f.parameters));
    CHECK_OK(CALL(f.device, TestCooperativeLevel));

    /* Resources outside the default pool, shaders and state blocks all survive the reset. */
    CHECK_OK(CALL(f.device, ApplyStateBlock, block));
    CHECK_OK(CALL(f.device, SetPixelShader, shader));
    CHECK_OK(CALL(f.device, SetPixelShaderConstant, 0, (const float[]){0, 0, 1, 0}, 1));
    clear(&f, BLACK);
    CHECK_OK(CALL(f.device, DrawPrimitive, D3DPT_TRIANGLESTRIP, 0, 2));
    CHECK_EQUAL(colour_at(&f, 1, 1), RED | BLUE);
    CHECK_OK(CALL(f.device, SetPixelShader, 0));
    check_texture(&f, texture, GREEN);
    CHECK_OK(CALL(f.device, Present, NULL, NULL, NULL, NULL));
    release(vertices);
    release(texture);
    end(&f);
}

TEST(more_primitives_than_the_caps_allow_are_refused)
{
    struct fixture f = begin();
    struct vertex strip[4];
    D3DCAPS8 caps;

    fill_strip(strip, -1, 1, 0, RED);
    REQUIRE_OK(CALL(f.device, GetDeviceCaps, &caps));
    CHECK_RESULT(CALL(f.device, DrawPrimitiveUP, D3DPT_TRIANGLELIST, caps.MaxPrimitiveCount + 1, strip, sizeof(*strip)),
                 D3DERR_INVALIDCALL);
    CHECK_RESULT(CALL(f.device, DrawPrimitiveUP, D3DPT_TRIANGLELIST, 0x55555556, strip, sizeof(*strip)),
                 D3DERR_INVALIDCALL);
    CHECK_EQUAL(colour_at(&f, 1, 1), BLACK);
    end(&f);
}
