/*
 * Random Direct3D 11 programs, checked against a model on the CPU. All data is 32-bit integers, and every write mixes
 * in earlier results, so a lost or reordered step corrupts all that follows. TEST_FIRST_SEED and TEST_SEEDS select the
 * programs.
 */
#include "api/d3d11/fixture.h"
#include "layer/control.h"

#include <stdio.h>
#include <stdlib.h>

enum {
    STEPS = 300,
    EACH = 3,
    SIDE = 8,
    SUBRESOURCES = 4,
    SUBRESOURCE_WORDS = SIDE * SIDE,
    MAX_WORDS = 20000,
    GROUP = 16
};
enum kind { BUFFER, IMAGE, DYNAMIC, CONSTANTS, KIND_COUNT };

/*
 * A resource and its expected contents. An image has two layers of two mips, each taking SUBRESOURCE_WORDS of `words`.
 */
struct model {
    ID3D11Resource *resource;
    ID3D11ShaderResourceView *srvs[SUBRESOURCES];
    ID3D11UnorderedAccessView *uavs[SUBRESOURCES];
    ID3D11RenderTargetView *rtvs[SUBRESOURCES];
    uint32_t count, words[MAX_WORDS];
    uint32_t fresh_from; /* dynamic buffers: the first word not read since the last discard */
};

static struct model models[KIND_COUNT][EACH];
static struct model readbacks[4]; /* staging copies that are queued and not yet checked */
static ID3D11DeviceContext4 *deferred;
static void *vertex_shader, *pixel_shader, *compute_shader, *layout, *scissored;
static uint64_t state;

static uint32_t pick(uint32_t limit)
{
    state = state * 6364136223846793005u + 1442695040888963407u;
    return (state >> 32) * limit >> 32;
}

static struct model *any(enum kind kind)
{
    return &models[kind][pick(EACH)];
}

static struct model *any_other(enum kind kind, const struct model *taken)
{
    struct model *model = any(kind);

    return model == taken ? any_other(kind, taken) : model;
}

static void randomise(uint32_t *words, uint32_t count)
{
    while (count--)
        words[count] = pick(UINT32_MAX);
}

static uint32_t side_of(unsigned subresource)
{
    return SIDE >> subresource % 2;
}

static uint32_t *texel(struct model *image, unsigned subresource, uint32_t x, uint32_t y)
{
    return &image->words[subresource * SUBRESOURCE_WORDS + y * side_of(subresource) + x];
}

#define FOR_TEXELS(box) \
    for (uint32_t y = (box).top; y < (box).bottom; y++) \
        for (uint32_t x = (box).left; x < (box).right; x++)

static D3D11_BOX any_box(uint32_t side)
{
    uint32_t left = pick(side), top = pick(side);

    return pick(3) ? (D3D11_BOX){left, top, 0, left + 1 + pick(side - left), top + 1 + pick(side - top), 1}
                   : (D3D11_BOX){0, 0, 0, side, side, 1};
}

/* Creating and releasing */

static void drop(struct model *model)
{
    release(model->resource);
    for (unsigned i = 0; i < SUBRESOURCES; i++) {
        release(model->srvs[i]);
        release(model->uavs[i]);
        release(model->rtvs[i]);
    }
    memset(model, 0, sizeof(*model));
}

static void create_image(struct model *model, bool has_contents)
{
    const DXGI_FORMAT format = DXGI_FORMAT_R32_UINT;
    const UINT bind = D3D11_BIND_SHADER_RESOURCE | D3D11_BIND_UNORDERED_ACCESS | D3D11_BIND_RENDER_TARGET;
    D3D11_SUBRESOURCE_DATA data[SUBRESOURCES];

    for (unsigned i = 0; i < SUBRESOURCES; i++)
        data[i] = (D3D11_SUBRESOURCE_DATA){texel(model, i, 0, 0), side_of(i) * 4, 0};
    REQUIRE_OK(ON_DEVICE(CreateTexture2D, &(D3D11_TEXTURE2D_DESC){SIDE, SIDE, 2, 2, format, {1, 0}, .BindFlags = bind},
                         has_contents ? data : NULL, (void *)&model->resource));
    for (unsigned i = 0; i < SUBRESOURCES; i++) {
        D3D11_SHADER_RESOURCE_VIEW_DESC srv_desc = {format, D3D11_SRV_DIMENSION_TEXTURE2DARRAY,
                                                    .Texture2DArray = {i % 2, 1, i / 2, 1}};
        D3D11_UNORDERED_ACCESS_VIEW_DESC uav_desc = {format, D3D11_UAV_DIMENSION_TEXTURE2DARRAY,
                                                     .Texture2DArray = {i % 2, i / 2, 1}};
        D3D11_RENDER_TARGET_VIEW_DESC rtv_desc = {format, D3D11_RTV_DIMENSION_TEXTURE2DARRAY,
                                                  .Texture2DArray = {i % 2, i / 2, 1}};

        REQUIRE_OK(ON_DEVICE(CreateShaderResourceView, model->resource, &srv_desc, &model->srvs[i]));
        REQUIRE_OK(ON_DEVICE(CreateUnorderedAccessView, model->resource, &uav_desc, &model->uavs[i]));
        REQUIRE_OK(ON_DEVICE(CreateRenderTargetView, model->resource, &rtv_desc, &model->rtvs[i]));
    }
}

static void create_buffer(struct model *model, enum kind kind, bool has_contents)
{
    const UINT readable = D3D11_BIND_SHADER_RESOURCE | D3D11_BIND_VERTEX_BUFFER;
    bool is_dynamic = kind == DYNAMIC || (kind == CONSTANTS && model != models[CONSTANTS]);
    D3D11_BUFFER_DESC desc = {model->count * 4, is_dynamic ? D3D11_USAGE_DYNAMIC : D3D11_USAGE_DEFAULT,
                              kind == CONSTANTS ? D3D11_BIND_CONSTANT_BUFFER : readable,
                              .CPUAccessFlags = is_dynamic ? D3D11_CPU_ACCESS_WRITE : 0};
    D3D11_SHADER_RESOURCE_VIEW_DESC srv_desc = {DXGI_FORMAT_R32_UINT, D3D11_SRV_DIMENSION_BUFFER,
                                                .Buffer.NumElements = model->count};
    D3D11_UNORDERED_ACCESS_VIEW_DESC uav_desc = {srv_desc.Format, D3D11_UAV_DIMENSION_BUFFER,
                                                 .Buffer.NumElements = model->count};

    desc.BindFlags |= kind == BUFFER ? D3D11_BIND_UNORDERED_ACCESS : 0;
    REQUIRE_OK(ON_DEVICE(CreateBuffer, &desc, has_contents ? &(D3D11_SUBRESOURCE_DATA){model->words, 0, 0} : NULL,
                         (void *)&model->resource));
    if (kind != CONSTANTS)
        REQUIRE_OK(ON_DEVICE(CreateShaderResourceView, model->resource, &srv_desc, model->srvs));
    if (kind == BUFFER)
        REQUIRE_OK(ON_DEVICE(CreateUnorderedAccessView, model->resource, &uav_desc, model->uavs));
}

/* Recreates a resource. The old one may still be bound, recorded in a command list or in use by the GPU. */
static void replace(enum kind kind, struct model *model)
{
    bool has_contents = pick(3);

    drop(model);
    model->count = kind == IMAGE       ? SUBRESOURCES * SUBRESOURCE_WORDS
                   : kind == CONSTANTS ? 4
                                       : GROUP + pick(pick(6) ? 100 : MAX_WORDS - GROUP);
    model->fresh_from = model->count;
    randomise(model->words, has_contents ? model->count : 0);
    if (kind == IMAGE)
        create_image(model, has_contents);
    else
        create_buffer(model, kind, has_contents);
}

static void replace_any(void)
{
    enum kind kind = pick(KIND_COUNT);

    replace(kind, any(kind));
}

/* Copies, maps and clears */

static D3D11_BOX box_of_words(uint32_t first, uint32_t count)
{
    return (D3D11_BOX){first * 4, 0, 0, (first + count) * 4, 1, 1};
}

static void update_buffer(void)
{
    struct model *to = any(BUFFER);
    uint32_t first = pick(to->count), count = 1 + pick(to->count - first);
    D3D11_BOX box = box_of_words(first, count);

    randomise(to->words + first, count);
    ON_CONTEXT(UpdateSubresource, to->resource, 0, &box, to->words + first, 0, 0);
}

static void update_image(void)
{
    struct model *to = any(IMAGE);
    unsigned part = pick(SUBRESOURCES);
    D3D11_BOX box = any_box(side_of(part));

    FOR_TEXELS(box)
    *texel(to, part, x, y) = pick(UINT32_MAX);
    ON_CONTEXT(UpdateSubresource, to->resource, part, &box, texel(to, part, box.left, box.top), side_of(part) * 4, 0);
}

static struct model *any_to_read(const struct model *taken)
{
    return any_other(pick(2) ? BUFFER : DYNAMIC, taken);
}

static void note_read(struct model *model, uint32_t end)
{
    model->fresh_from = MAX(model->fresh_from, end);
}

/* Source and destination may be the same buffer, and may overlap. */
static void copy_words(void)
{
    struct model *to = pick(5) ? any(BUFFER) : models[CONSTANTS], *from = any_to_read(NULL);
    uint32_t count = 1 + pick(MIN(to->count, from->count)), at = pick(to->count - count + 1),
             first = pick(from->count - count + 1);
    D3D11_BOX box = box_of_words(first, count);

    memmove(to->words + at, from->words + first, count * 4);
    note_read(from, first + count);
    ON_CONTEXT(CopySubresourceRegion, to->resource, 0, at * 4, 0, 0, from->resource, 0, &box);
}

static void copy_texels(void)
{
    static struct model before;
    struct model *to = any(IMAGE), *from = any(IMAGE);
    unsigned to_part = pick(SUBRESOURCES), from_part = pick(SUBRESOURCES);
    D3D11_BOX box = any_box(MIN(side_of(to_part), side_of(from_part)));
    uint32_t left = pick(side_of(to_part) - (box.right - box.left) + 1),
             top = pick(side_of(to_part) - (box.bottom - box.top) + 1);

    if (to != from && !pick(4)) {
        memcpy(to->words, from->words, to->count * 4);
        ON_CONTEXT(CopyResource, to->resource, from->resource);
        return;
    }
    memcpy(before.words, from->words, from->count * 4);
    FOR_TEXELS(box)
    *texel(to, to_part, left + x - box.left, top + y - box.top) = *texel(&before, from_part, x, y);
    ON_CONTEXT(CopySubresourceRegion, to->resource, to_part, left, top, 0, from->resource, from_part, &box);
}

static void discard(struct model *model)
{
    randomise(model->words, model->count);
    write_dynamic(model->resource, model->words, model->count * 4);
    model->fresh_from = context == immediate ? 0 : model->count;
}

static void map(void)
{
    struct model *model = any(DYNAMIC);
    uint32_t first = model->fresh_from;
    D3D11_MAPPED_SUBRESOURCE mapped;

    if (first == model->count || context != immediate || pick(2)) {
        discard(model);
        return;
    }
    randomise(model->words + first, model->count - first);
    REQUIRE_OK(ON_CONTEXT(Map, model->resource, 0, D3D11_MAP_WRITE_NO_OVERWRITE, 0, &mapped));
    memcpy((uint32_t *)mapped.pData + first, model->words + first, (model->count - first) * 4);
    ON_CONTEXT(Unmap, model->resource, 0);
}

static void clear_uav(void)
{
    struct model *model = any(pick(2) ? BUFFER : IMAGE);
    bool is_image = model->rtvs[0];
    uint32_t value = pick(UINT32_MAX), part = is_image ? pick(SUBRESOURCES) : 0;

    for (uint32_t i = 0; i < (is_image ? SUBRESOURCE_WORDS : model->count); i++)
        model->words[part * SUBRESOURCE_WORDS + i] = value;
    ON_CONTEXT(ClearUnorderedAccessViewUint, model->uavs[part], (UINT[4]){value});
}

static void clear_target(void)
{
    struct model *image = any(IMAGE);
    uint32_t value = pick(1 << 20), part = pick(SUBRESOURCES);
    D3D11_BOX box = any_box(side_of(part));

    FOR_TEXELS(box)
    *texel(image, part, x, y) = value;
    if (box.right - box.left == side_of(part) && box.bottom - box.top == side_of(part))
        ON_CONTEXT(ClearRenderTargetView, image->rtvs[part], (float[4]){value});
    else
        ON_CONTEXT(ClearView, (void *)image->rtvs[part], (float[4]){value},
                   &(D3D11_RECT){box.left, box.top, box.right, box.bottom}, 1);
}

/* Draws and dispatches. Outputs are unbound late, to exercise the runtime's automatic hazard unbinding. */

static struct model *choose_constants(void)
{
    struct model *constants = any(CONSTANTS);

    if (constants != models[CONSTANTS] && pick(2))
        discard(constants);
    return constants;
}

/* The draw may sample another subresource of its own render target. */
static void draw(void)
{
    struct model *to = any(IMAGE), *image = any(IMAGE), *buffer = any_to_read(NULL), *vertices = any_to_read(NULL);
    unsigned part = pick(SUBRESOURCES), read = image == to ? (part + 1 + pick(3)) % SUBRESOURCES : pick(SUBRESOURCES);
    uint32_t first = pick(vertices->count - 2);

    ON_CONTEXT(CSSetUnorderedAccessViews, 0, 2, (ID3D11UnorderedAccessView *[2]){0}, NULL);
    ON_CONTEXT(OMSetRenderTargets, 1, &to->rtvs[part], NULL);
    ON_CONTEXT(RSSetViewports, 1, &(D3D11_VIEWPORT){0, 0, SIDE, SIDE, 0, 1});
    ON_CONTEXT(RSSetState, scissored);
    ON_CONTEXT(IASetInputLayout, layout);
    ON_CONTEXT(IASetPrimitiveTopology, D3D_PRIMITIVE_TOPOLOGY_TRIANGLELIST);
    ON_CONTEXT(IASetVertexBuffers, 0, 1, (void *)&vertices->resource, &(UINT){4}, &(UINT){first * 4});
    ON_CONTEXT(VSSetShader, vertex_shader, NULL, 0);
    ON_CONTEXT(PSSetShader, pixel_shader, NULL, 0);
    ON_CONTEXT(PSSetShaderResources, 0, 2, (ID3D11ShaderResourceView *[]){image->srvs[read], buffer->srvs[0]});

    /* Bound resources are modified between draws, without being bound again. */
    for (unsigned left = 1 + pick(3); left--;) {
        struct model *constants = choose_constants();
        D3D11_BOX box = any_box(side_of(part));

        FOR_TEXELS(box)
        *texel(to, part, x, y) = *texel(image, read, x % 4, y % 4) * 3 + buffer->words[(x + y) % GROUP] * 5 +
                                 vertices->words[first] * 7 + constants->words[x % 4];
        note_read(buffer, GROUP);
        note_read(vertices, first + 3);
        ON_CONTEXT(PSSetConstantBuffers, 0, 1, (void *)&constants->resource);
        ON_CONTEXT(RSSetScissorRects, 1, &(D3D11_RECT){box.left, box.top, box.right, box.bottom});
        ON_CONTEXT(Draw, 3, 0);
        if (left && pick(2))
            (void (*[])(void)){map, copy_words, copy_texels, clear_uav}[pick(4)]();
    }
}

static void dispatch(void)
{
    struct model *to = any(BUFFER), *to_image = any(IMAGE);
    struct model *image = any_other(IMAGE, to_image), *buffer = any_to_read(to);
    unsigned part = pick(SUBRESOURCES), read = pick(SUBRESOURCES);

    ON_CONTEXT(OMSetRenderTargets, 0, NULL, NULL);
    ON_CONTEXT(CSSetShader, compute_shader, NULL, 0);
    ON_CONTEXT(CSSetUnorderedAccessViews, 0, 2, (ID3D11UnorderedAccessView *[]){to->uavs[0], to_image->uavs[part]},
               NULL);
    ON_CONTEXT(CSSetShaderResources, 0, 2, (ID3D11ShaderResourceView *[]){image->srvs[read], buffer->srvs[0]});
    for (unsigned left = 1 + pick(2); left--;) {
        struct model *constants = choose_constants();

        for (uint32_t i = 0; i < GROUP; i++) {
            uint32_t mixed = *texel(image, read, i % 4, i / 4) * 3 + buffer->words[i] * 5 + constants->words[i % 4];
            to->words[i] = to->words[i] * 9 + mixed;
            *texel(to_image, part, i % 4, i / 4) += mixed;
        }
        note_read(buffer, GROUP);
        ON_CONTEXT(CSSetConstantBuffers, 0, 1, (void *)&constants->resource);
        ON_CONTEXT(Dispatch, 1, 1, 1);
    }
}

/* Lists and read-backs */

static void end_list(void)
{
    ID3D11CommandList *list;

    if (context == immediate)
        return;
    REQUIRE_OK(ON_CONTEXT(FinishCommandList, pick(2), &list));
    context = immediate;
    ON_CONTEXT(ExecuteCommandList, list, pick(2));
    release(list);
}

static void change_context(void)
{
    if (context == immediate)
        context = deferred;
    else
        end_list();
}

static void flush(void)
{
    CALL(immediate, Flush);
}

static void verify_copy(struct model *copy)
{
    D3D11_RESOURCE_DIMENSION dimension;
    D3D11_MAPPED_SUBRESOURCE mapped;

    if (!copy->resource)
        return;
    end_list();
    CALL(copy->resource, GetType, &dimension);

    bool is_image = dimension != D3D11_RESOURCE_DIMENSION_BUFFER;
    for (unsigned part = 0; part < (is_image ? SUBRESOURCES : 1); part++) {
        REQUIRE_OK(ON_CONTEXT(Map, copy->resource, part, D3D11_MAP_READ, 0, &mapped));
        for (uint32_t y = 0; y < (is_image ? side_of(part) : 1); y++)
            REQUIRE(!memcmp((char *)mapped.pData + y * mapped.RowPitch, texel(copy, part, 0, y),
                            (is_image ? side_of(part) : copy->count) * 4));
        ON_CONTEXT(Unmap, copy->resource, part);
    }
    drop(copy);
}

static void queue_readback(struct model *model)
{
    const D3D11_TEXTURE2D_DESC image = {
        SIDE, SIDE, 2, 2, DXGI_FORMAT_R32_UINT, {1, 0}, D3D11_USAGE_STAGING, .CPUAccessFlags = D3D11_CPU_ACCESS_READ};
    const D3D11_BUFFER_DESC buffer = {model->count * 4, image.Usage, .CPUAccessFlags = image.CPUAccessFlags};
    struct model *copy = &readbacks[pick(COUNT_OF(readbacks))];

    verify_copy(copy);
    REQUIRE_OK(model->rtvs[0] ? ON_DEVICE(CreateTexture2D, &image, NULL, (void *)&copy->resource)
                              : ON_DEVICE(CreateBuffer, &buffer, NULL, (void *)&copy->resource));
    copy->count = model->count;
    memcpy(copy->words, model->words, model->count * 4);
    note_read(model, model->count);
    ON_CONTEXT(CopyResource, copy->resource, model->resource);
}

static void read_back(void)
{
    queue_readback(any(pick(KIND_COUNT)));
}

static void run_program(unsigned seed)
{
    static void (*const steps[])(void) = {
        draw,      draw,        draw,       draw,         dispatch,     dispatch,       dispatch, map,
        map,       copy_words,  copy_words, copy_texels,  copy_texels,  update_buffer,  flush,    update_image,
        read_back, replace_any, clear_uav,  clear_target, clear_target, change_context,
    };

    state = seed * 0x9e3779b97f4a7c15;
    for (unsigned i = 0; i < KIND_COUNT * EACH; i++)
        replace(i / EACH, &models[i / EACH][i % EACH]);
    for (unsigned i = 0; i < STEPS; i++) {
        test_context("seed %u, step %u", seed, i);
        steps[pick(COUNT_OF(steps))]();
    }
    for (unsigned i = 0; i < KIND_COUNT * EACH; i++) {
        queue_readback(&models[i / EACH][i % EACH]);
        drop(&models[i / EACH][i % EACH]);
    }
    for (size_t i = 0; i < COUNT_OF(readbacks); i++)
        verify_copy(&readbacks[i]);
}

#define INPUTS "Texture2DArray<uint> image : register(t0); Buffer<uint> words : register(t1); uint4 constants;"

static void run_programs(void)
{
    static const char vertex_source[] =
        "void main(uint i : SV_VertexID, inout uint word : WORD, out float4 position : SV_Position)"
        "{ position = float4(i & 1 ? 3 : -1, i & 2 ? -3 : 1, 0, 1); }";
    const char *first_text = getenv("TEST_FIRST_SEED"), *count_text = getenv("TEST_SEEDS");
    unsigned first = first_text ? strtoul(first_text, NULL, 10) : 0;
    unsigned count = count_text ? strtoul(count_text, NULL, 10) : is_full_run() ? 200 : 5;
    ID3DBlob *code = keep(compile_hlsl(vertex_source, "vs_5_0"));

    layout = CREATE(CreateInputLayout, &(D3D11_INPUT_ELEMENT_DESC){"WORD", .Format = DXGI_FORMAT_R32_UINT}, 1,
                    CALL(code, GetBufferPointer), CALL(code, GetBufferSize));
    vertex_shader = make_shader("vs_5_0", vertex_source);
    pixel_shader =
        make_shader("ps_5_0", INPUTS "uint main(uint word : WORD, float4 position : SV_Position) : SV_Target {"
                                     "    uint2 at = position.xy;"
                                     "    return image[uint3(at % 4, 0)] * 3 + words[(at.x + at.y) % 16] * 5 +"
                                     "        word * 7 + constants[at.x % 4]; }");
    compute_shader = make_shader("cs_5_0", INPUTS "RWBuffer<uint> to; RWTexture2DArray<uint> to_image;"
                                                  "[numthreads(16, 1, 1)] void main(uint i : SV_DispatchThreadID) {"
                                                  "    uint3 at = uint3(i % 4, i / 4, 0);"
                                                  "    uint mixed = image[at] * 3 + words[i] * 5 + constants[i % 4];"
                                                  "    to[i] = to[i] * 9 + mixed; to_image[at] += mixed; }");
    scissored = CREATE(CreateRasterizerState,
                       &(D3D11_RASTERIZER_DESC){D3D11_FILL_SOLID, D3D11_CULL_NONE, .ScissorEnable = TRUE});
    deferred = make_deferred_context();
    for (unsigned seed = first; seed < first + count; seed++) {
        printf("#progress seed %u\n", seed);
        fflush(stdout);
        run_program(seed);
    }
    printf("Of %u programs of %u steps, all agree with the model.\n", count, STEPS);
}

DEVICE_TEST(programs_agree_with_the_model, .environment = "TRIPTYCH_WORKER_THREAD=on")
{
    run_programs();
}

DEVICE_TEST(programs_agree_with_the_model_on_the_fallbacks,
            .environment = "TRIPTYCH_WORKER_THREAD=off TEST_DRIVER=intel " WITH_LAYER)
{
    run_programs();
}
