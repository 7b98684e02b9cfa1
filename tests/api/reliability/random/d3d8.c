/* Random Direct3D 8 programs. A draw writes the complement of a shifted texture, which keeps every bit. */
#include "api/d3d8/fixture.h"
#include "api/reliability/random/model.h"

#include <string.h>

enum { EACH = 3, QUADS = 8 };
/* A SYSTEM texture is only copied from. */
enum kind { TARGET, PLAIN, MANAGED, DYNAMIC, SYSTEM, KIND_COUNT };
enum stream { STATIC_STREAM, MANAGED_STREAM, DYNAMIC_STREAM, STREAM_COUNT };

struct screen_vertex {
    float x, y, z, rhw, u, v;
};

#define SCREEN_FVF (D3DFVF_XYZRHW | D3DFVF_TEX1)
#define ON_DEVICE(...) REQUIRE_OK(CALL(fixture.device, __VA_ARGS__))

/* A texture and its expected contents. */
static struct model {
    IDirect3DTexture8 *texture;
    IDirect3DSurface8 *surface;
    uint32_t words[SUBRESOURCE_WORDS];
} models[KIND_COUNT][EACH];

static struct fixture fixture;
static IDirect3DSurface8 *back_buffer, *depth_buffer, *copy;
static IDirect3DVertexBuffer8 *streams[STREAM_COUNT];
static uint32_t depths[SUBRESOURCE_WORDS], next_quad;
static struct model *bound_target, *last_written; /* draws favour the latter, so that its barrier is needed */

static struct model *any_of(enum kind first, enum kind last)
{
    enum kind kind = first + pick(last - first + 1);

    return &models[kind][pick(EACH)];
}

static struct plane plane_in(struct model *model)
{
    return plane_of(model->words, 0);
}

/* Locks, copies and clears */

static void write_box(struct model *model, struct box box, DWORD flags)
{
    D3DLOCKED_RECT locked;

    REQUIRE_OK(CALL(model->texture, LockRect, 0, &locked, is_whole(box, IMAGE_SIDE) ? NULL : &RECT_OF(box), flags));
    FOR_TEXELS (box)
        *texel((struct plane){locked.pBits, locked.Pitch / 4}, x - box.left, y - box.top) =
            *texel(plane_in(model), x, y) = pick(UINT32_MAX);
    REQUIRE_OK(CALL(model->texture, UnlockRect, 0));
    last_written = model;
}

static void lock_texture(void)
{
    struct model *model = any_of(MANAGED, SYSTEM);

    write_box(model, any_box(IMAGE_SIDE), 0);
}

static void discard_texture(void)
{
    write_box(any_of(DYNAMIC, DYNAMIC), whole_box(IMAGE_SIDE), D3DLOCK_DISCARD);
}

static void update_from_system(struct model *to)
{
    struct model *from = any_of(SYSTEM, SYSTEM);

    memcpy(to->words, from->words, sizeof(to->words));
    REQUIRE_OK(CALL(from->texture, AddDirtyRect, NULL));
    ON_DEVICE(UpdateTexture, (void *)from->texture, (void *)to->texture);
    last_written = to;
}

static void update_texture(void)
{
    update_from_system(any_of(TARGET, PLAIN));
}

static void copy_rects(void)
{
    struct model *to = any_of(TARGET, pick(4) ? PLAIN : SYSTEM), *from = any_of(TARGET, pick(2) ? PLAIN : SYSTEM);

    if (to == from)
        return;

    last_written = to;
    struct texel_copy texels = model_any_copy(plane_in(to), plane_in(from));
    ON_DEVICE(CopyRects, from->surface, &RECT_OF(texels.box), 1, to->surface, &(POINT){texels.left, texels.top});
}

static void bind_target(struct model *model)
{
    bound_target = model;
    ON_DEVICE(SetRenderTarget, model->surface, depth_buffer);
}

static void change_target(void)
{
    bind_target(any_of(TARGET, TARGET));
}

static void clear_box(struct box box, DWORD flags)
{
    uint32_t colour = pick(UINT32_MAX), depth = DEPTH_LEVELS - pick(4);
    bool has_rect = !is_whole(box, IMAGE_SIDE);

    if (flags & D3DCLEAR_TARGET)
        model_fill(plane_in(bound_target), box, colour);
    if (flags & D3DCLEAR_ZBUFFER)
        model_fill(plane_of(depths, 0), box, depth);
    ON_DEVICE(Clear, has_rect, has_rect ? (D3DRECT *)&RECT_OF(box) : NULL, flags, colour, (float)depth / DEPTH_LEVELS,
              0);
}

static void clear_any(void)
{
    struct box box = any_box(IMAGE_SIDE);

    clear_box(box, 1 + pick(D3DCLEAR_TARGET | D3DCLEAR_ZBUFFER));
}

/* Draws */

static void draw_strip(const struct screen_vertex strip[4])
{
    enum stream stream = pick(STREAM_COUNT + 1);
    uint32_t quad = stream == DYNAMIC_STREAM ? next_quad++ % QUADS : pick(QUADS);
    DWORD flags = stream != DYNAMIC_STREAM ? 0 : quad ? D3DLOCK_NOOVERWRITE : D3DLOCK_DISCARD;
    const UINT size = 4 * sizeof(*strip);
    BYTE *data;

    if (stream == STREAM_COUNT) {
        ON_DEVICE(DrawPrimitiveUP, D3DPT_TRIANGLESTRIP, 2, strip, sizeof(*strip));
        return;
    }
    REQUIRE_OK(CALL(streams[stream], Lock, quad * size, size, &data, flags));
    memcpy(data, strip, size);
    REQUIRE_OK(CALL(streams[stream], Unlock));
    ON_DEVICE(SetStreamSource, 0, streams[stream], sizeof(*strip));
    ON_DEVICE(DrawPrimitive, D3DPT_TRIANGLESTRIP, quad * 4, 2);
}

static void draw(void)
{
    bool is_drawable = last_written < models[SYSTEM] && last_written != bound_target;
    struct model *from = is_drawable && pick(4) ? last_written : any_of(TARGET, pick(2) ? TARGET : DYNAMIC);
    struct box box = any_box(IMAGE_SIDE);
    uint32_t shift = pick(IMAGE_SIDE), depth = pick(DEPTH_LEVELS);
    bool tests_depth = !pick(3), writes_depth = pick(2);
    struct screen_vertex strip[4];

    if (from == bound_target)
        return;
    FOR_TEXELS (box) {
        if (tests_depth && depth >= depths[y * IMAGE_SIDE + x])
            continue;
        if (tests_depth && writes_depth)
            depths[y * IMAGE_SIDE + x] = depth;
        *texel(plane_in(bound_target), x, y) = ~*texel(plane_in(from), (x + shift) % IMAGE_SIDE, y);
    }
    for (unsigned i = 0; i < COUNT_OF(strip); i++) {
        float x = i & 1 ? box.right : box.left, y = i & 2 ? box.bottom : box.top;
        strip[i] = (struct screen_vertex){
            x - 0.5f, y - 0.5f, (float)depth / DEPTH_LEVELS, 1, (x + shift) / IMAGE_SIDE, y / IMAGE_SIDE};
    }
    RENDER(&fixture, ZENABLE, tests_depth);
    RENDER(&fixture, ZWRITEENABLE, writes_depth);
    ON_DEVICE(SetTexture, 0, (void *)from->texture);
    ON_DEVICE(BeginScene);
    draw_strip(strip);
    ON_DEVICE(EndScene);
    last_written = bound_target;
}

static void present(void)
{
    if (pick(3))
        return;
    ON_DEVICE(SetRenderTarget, back_buffer, NULL);
    ON_DEVICE(Clear, 0, NULL, D3DCLEAR_TARGET, BLUE, 1, 0);
    ON_DEVICE(Present, NULL, NULL, NULL, NULL);
    bind_target(bound_target);
}

/* Resources and read-backs */

static void verify(struct model *model)
{
    D3DLOCKED_RECT locked;

    ON_DEVICE(CopyRects, model->surface, NULL, 0, copy, NULL);
    REQUIRE_OK(CALL(copy, LockRect, &locked, NULL, D3DLOCK_READONLY));
    for (uint32_t y = 0; y < IMAGE_SIDE; y++)
        REQUIRE(!memcmp((char *)locked.pBits + y * locked.Pitch, texel(plane_in(model), 0, y), IMAGE_SIDE * 4));
    REQUIRE_OK(CALL(copy, UnlockRect));
}

static void read_back(void)
{
    if (pick(2))
        verify(any_of(TARGET, pick(2) ? TARGET : SYSTEM));
}

static void drop(struct model *model)
{
    release(model->surface);
    release(model->texture);
    *model = (struct model){0};
}

/* Recreates a texture. The old one may still be bound, or in use by the GPU. */
static void replace(enum kind kind, struct model *model)
{
    DWORD usage = kind == TARGET ? D3DUSAGE_RENDERTARGET : kind == DYNAMIC ? D3DUSAGE_DYNAMIC : 0;
    D3DPOOL pool = kind == MANAGED ? D3DPOOL_MANAGED : kind == SYSTEM ? D3DPOOL_SYSTEMMEM : D3DPOOL_DEFAULT;

    drop(model);
    ON_DEVICE(CreateTexture, IMAGE_SIDE, IMAGE_SIDE, 1, usage, D3DFMT_A8R8G8B8, pool, &model->texture);
    REQUIRE_OK(CALL(model->texture, GetSurfaceLevel, 0, &model->surface));
    if (kind >= MANAGED)
        write_box(model, whole_box(IMAGE_SIDE), 0);
    else
        update_from_system(model);
    if (model == bound_target)
        bind_target(model);
}

static void replace_any(void)
{
    enum kind kind = pick(KIND_COUNT);

    replace(kind, any_of(kind, kind));
}

static void run_program(unsigned seed)
{
    static void (*const steps[])(void) = {
        draw,           draw,        draw,          draw,          draw,          draw,
        draw,           draw,        change_target, change_target, change_target, clear_any,
        clear_any,      copy_rects,  copy_rects,    lock_texture,  lock_texture,  discard_texture,
        update_texture, replace_any, read_back,     present,
    };

    bound_target = NULL;
    next_quad = 0;
    for (unsigned i = KIND_COUNT * EACH; i--;)
        replace(i / EACH, &models[i / EACH][i % EACH]);
    change_target();
    clear_box(whole_box(IMAGE_SIDE), D3DCLEAR_ZBUFFER);
    take_steps(seed, steps, COUNT_OF(steps));
    for (unsigned i = 0; i < KIND_COUNT * EACH; i++) {
        verify(&models[i / EACH][i % EACH]);
        drop(&models[i / EACH][i % EACH]);
    }
}

static void run_programs(void)
{
    fixture = begin();
    ON_DEVICE(GetRenderTarget, &back_buffer);
    ON_DEVICE(CreateDepthStencilSurface, IMAGE_SIDE, IMAGE_SIDE, D3DFMT_D24S8, D3DMULTISAMPLE_NONE, &depth_buffer);
    ON_DEVICE(CreateImageSurface, IMAGE_SIDE, IMAGE_SIDE, D3DFMT_A8R8G8B8, &copy);
    for (enum stream stream = 0; stream < STREAM_COUNT; stream++)
        ON_DEVICE(CreateVertexBuffer, QUADS * 4 * sizeof(struct screen_vertex),
                  D3DUSAGE_WRITEONLY | (stream == DYNAMIC_STREAM ? D3DUSAGE_DYNAMIC : 0), SCREEN_FVF,
                  stream == MANAGED_STREAM ? D3DPOOL_MANAGED : D3DPOOL_DEFAULT, &streams[stream]);
    ON_DEVICE(SetVertexShader, SCREEN_FVF);
    RENDER(&fixture, ZFUNC, D3DCMP_LESS);
    STAGE(&fixture, 0, COLOROP, D3DTOP_SELECTARG1);
    STAGE(&fixture, 0, COLORARG1, D3DTA_TEXTURE | D3DTA_COMPLEMENT);
    STAGE(&fixture, 0, ALPHAARG1, D3DTA_TEXTURE | D3DTA_COMPLEMENT);

    run_seeds(run_program);

    ON_DEVICE(SetRenderTarget, back_buffer, NULL);
    ON_DEVICE(SetTexture, 0, NULL);
    ON_DEVICE(SetStreamSource, 0, NULL, 0);
    for (enum stream stream = 0; stream < STREAM_COUNT; stream++)
        release(streams[stream]);
    release(back_buffer);
    release(depth_buffer);
    release(copy);
    end(&fixture);
}

TEST(programs_agree_with_the_model, .environment = "TEST_CHECKER=lag TRIPTYCH_WORKER_THREAD=on")
{
    run_programs();
}

TEST(programs_agree_with_the_model_on_the_fallbacks,
     .environment = "TEST_CHECKER=lag TRIPTYCH_WORKER_THREAD=off TEST_DRIVER=intel " WITH_LAYER)
{
    run_programs();
}

TEST(programs_agree_with_the_model_in_optimal_layouts, .environment = "TEST_CHECKER=lag TRIPTYCH_IMAGE_LAYOUTS=optimal")
{
    run_programs();
}
