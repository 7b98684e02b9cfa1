/*
 * The steps of a random Direct3D 11 program that draw and dispatch. Outputs are unbound late, to exercise the runtime's
 * automatic hazard unbinding.
 */
#include "api/reliability/random/d3d11.h"

enum depth_use { NO_DEPTH, SAMPLES_DEPTH, TESTS_DEPTH, TESTS_AND_SAMPLES_DEPTH, WRITES_DEPTH, DEPTH_USE_COUNT };

uint32_t depths[SUBRESOURCE_WORDS];

static void *vertex_shader, *stream_shader, *pixel_shaders[2], *compute_shader, *argument_shader, *layout, *scissored;
static void *dsv, *read_only_dsv, *depth_srv, *depth_states[2];
static struct predicate {
    void *query;
    bool is_known, has_passed;
} predicates[2];
static bool is_predicated;

static void create_depth_buffer(void)
{
    void *texture = TEXTURE(IMAGE_SIDE, IMAGE_SIDE, .Format = DXGI_FORMAT_R32_TYPELESS,
                            .BindFlags = BIND(DEPTH_STENCIL) | BIND(SHADER_RESOURCE));
    D3D11_DEPTH_STENCIL_VIEW_DESC desc = {.Format = DXGI_FORMAT_D32_FLOAT, D3D11_DSV_DIMENSION_TEXTURE2D};

    dsv = CREATE(CreateDepthStencilView, texture, &desc);
    desc.Flags = D3D11_DSV_READ_ONLY_DEPTH;
    read_only_dsv = CREATE(CreateDepthStencilView, texture, &desc);
    depth_srv = CREATE(CreateShaderResourceView, texture,
                       &(D3D11_SHADER_RESOURCE_VIEW_DESC){DXGI_FORMAT_R32_FLOAT, D3D11_SRV_DIMENSION_TEXTURE2D,
                                                          .Texture2D.MipLevels = 1});
    for (unsigned writes = 0; writes < 2; writes++)
        depth_states[writes] = CREATE(CreateDepthStencilState,
                                      &(D3D11_DEPTH_STENCIL_DESC){TRUE, writes, .DepthFunc = D3D11_COMPARISON_LESS});
}

void create_pipelines(void)
{
    ID3DBlob *blob = keep(compile_hlsl(vertex_source, "vs_5_0"));
    const void *code = CALL(blob, GetBufferPointer);
    size_t size = CALL(blob, GetBufferSize);

    layout =
        CREATE(CreateInputLayout, &(D3D11_INPUT_ELEMENT_DESC){"WORD", .Format = DXGI_FORMAT_R32_UINT}, 1, code, size);
    vertex_shader = CREATE(CreateVertexShader, code, size, NULL);
    stream_shader =
        CREATE(CreateGeometryShaderWithStreamOutput, code, size, &(D3D11_SO_DECLARATION_ENTRY){0, "WORD", 0, 0, 1, 0},
               1, &(UINT){4}, 1, D3D11_SO_NO_RASTERIZED_STREAM, NULL);
    pixel_shaders[0] = make_shader("ps_5_0", pixel_source);
    pixel_shaders[1] = make_shader("ps_5_0", storing_pixel_source);
    compute_shader = make_shader("cs_5_0", compute_source);
    argument_shader = make_shader("cs_5_0", argument_source);
    scissored = CREATE(CreateRasterizerState,
                       &(D3D11_RASTERIZER_DESC){D3D11_FILL_SOLID, D3D11_CULL_NONE, .ScissorEnable = TRUE});
    create_depth_buffer();
    for (size_t i = 0; i < COUNT_OF(predicates); i++)
        predicates[i].query = CREATE(CreatePredicate, &(D3D11_QUERY_DESC){D3D11_QUERY_OCCLUSION_PREDICATE, 0});
}

void clear_depth(void)
{
    uint32_t depth = DEPTH_LEVELS - pick(4);

    model_fill((struct plane){depths, IMAGE_SIDE}, whole_box(IMAGE_SIDE), depth);
    if (!is_predicated && !pick(4))
        ON_CONTEXT(DiscardView, dsv);
    ON_CONTEXT(ClearDepthStencilView, dsv, D3D11_CLEAR_DEPTH, (float)depth / DEPTH_LEVELS, 0);
}

static struct model *choose_constants(void)
{
    struct model *constants = any(CONSTANTS);

    if (!is_predicated && pick(2))
        (constants->is_dynamic ? discard : update_whole)(constants);
    return constants;
}

/* Draws */

/* What stays bound for a run of draws. */
struct bindings {
    struct model *to, *image, *buffer, *vertices, *added, *stored, *arguments;
    unsigned part, read;
    uint32_t first_vertex;
    enum depth_use depth_use;
};

static struct bindings last;

void reset_pipelines(void)
{
    last = (struct bindings){0};
    for (size_t i = 0; i < COUNT_OF(predicates); i++)
        predicates[i].is_known = false;
    clear_depth();
}

static void bind_vertices(const struct bindings *bound, D3D_PRIMITIVE_TOPOLOGY topology)
{
    ON_CONTEXT(IASetInputLayout, layout);
    ON_CONTEXT(IASetPrimitiveTopology, topology);
    ON_CONTEXT(IASetVertexBuffers, 0, 1, (void *)&bound->vertices->resource, &(UINT){4},
               &(UINT){bound->first_vertex * 4});
    ON_CONTEXT(VSSetShader, vertex_shader, NULL, 0);
    ON_CONTEXT(VSSetShaderResources, 3, 1, bound->added->srvs);
}

static void unbind_compute_outputs(void)
{
    ON_CONTEXT(CSSetUnorderedAccessViews, 0, 2, (ID3D11UnorderedAccessView *[2]){0}, NULL);
}

static void unbind_targets(void)
{
    ON_CONTEXT(OMSetRenderTargetsAndUnorderedAccessViews, 0, NULL, NULL, 1, 1, &(ID3D11UnorderedAccessView *){NULL},
               NULL);
}

static void bind_targets(const struct bindings *bound)
{
    void *depth = bound->depth_use == TESTS_AND_SAMPLES_DEPTH ? read_only_dsv
                  : bound->depth_use >= TESTS_DEPTH           ? dsv
                                                              : NULL;

    ON_CONTEXT(OMSetRenderTargetsAndUnorderedAccessViews, 1, &bound->to->rtvs[bound->part], depth, 1, 1,
               bound->stored ? bound->stored->uavs : &(ID3D11UnorderedAccessView *){NULL}, NULL);
}

static bool samples_depth(const struct bindings *bound)
{
    return bound->depth_use == SAMPLES_DEPTH || bound->depth_use == TESTS_AND_SAMPLES_DEPTH;
}

/* The targets are often those of the last draw, which may sample another subresource of its own render target. */
static struct bindings choose_bindings(void)
{
    struct bindings bound = last;

    if (!bound.to || !(bound.to->bind & BIND(RENDER_TARGET)) || pick(2)) {
        bound.to = any_with(IMAGE, BIND(RENDER_TARGET));
        bound.part = pick(SUBRESOURCES);
        bound.depth_use = pick(side_of(bound.part) == IMAGE_SIDE ? DEPTH_USE_COUNT : TESTS_DEPTH);
    }
    bound.stored = bound.depth_use < TESTS_DEPTH && !pick(5) ? any_with(BUFFER, BIND(UNORDERED_ACCESS)) : NULL;
    bound.image = any(IMAGE);
    bound.read = bound.image == bound.to ? (bound.part + 1 + pick(3)) % SUBRESOURCES : pick(SUBRESOURCES);
    bound.buffer = any_to_read(bound.stored);
    bound.added = any_to_read(bound.stored);
    bound.vertices = any_to_read(bound.stored);
    bound.first_vertex = pick(bound.vertices->count - 2);
    bound.arguments = any(ARGUMENTS);
    return bound;
}

/* Returns the number of pixels that passed. */
static uint32_t draw_once(const struct bindings *bound)
{
    const uint32_t *arguments = bound->arguments->words;
    struct model *constants = choose_constants();
    bool is_indexed = !pick(3), is_indirect = !pick(4);
    uint32_t first = bound->first_vertex + (is_indexed ? arguments[INDEX_WORD] : 0);
    struct draw draw = {
        .target = plane_of(bound->to->words, bound->part),
        .image = plane_of(bound->image->words, bound->read),
        .words = bound->buffer->words,
        .constants = constants->words,
        .vertex_word = bound->vertices->words[first] + bound->added->words[1],
        .sampled_depth = samples_depth(bound) ? depths : NULL,
        .tested_depth = bound->depth_use >= TESTS_DEPTH ? depths : NULL,
        .stored = bound->stored ? bound->stored->words : NULL,
        .writes_depth = bound->depth_use == WRITES_DEPTH,
    };

    draw.depth = pick(DEPTH_LEVELS);
    draw.box = any_box(draw.target.side);
    note_read(bound->buffer, GROUP);
    note_read(bound->added, GROUP);
    note_read(bound->vertices, bound->first_vertex + 3);

    float depth = (float)draw.depth / DEPTH_LEVELS;
    ON_CONTEXT(PSSetConstantBuffers, 0, 1, (void *)&constants->resource);
    ON_CONTEXT(RSSetViewports, 1, &(D3D11_VIEWPORT){0, 0, IMAGE_SIDE, IMAGE_SIDE, depth, depth});
    ON_CONTEXT(RSSetScissorRects, 1, &RECT_OF(draw.box));
    if (is_indirect && is_indexed)
        ON_CONTEXT(DrawIndexedInstancedIndirect, (void *)bound->arguments->resource, DRAW_WORD * 4);
    else if (is_indirect)
        ON_CONTEXT(DrawInstancedIndirect, (void *)bound->arguments->resource, DRAW_WORD * 4);
    else if (is_indexed)
        ON_CONTEXT(DrawIndexed, 3, 0, 0);
    else
        ON_CONTEXT(Draw, 3, 0);
    return is_indirect && !arguments[DRAW_WORD] ? 0 : model_draw(&draw);
}

static void rebind_targets(void)
{
    unbind_targets();
    bind_targets(&last);
}

void draw(void)
{
    /* Bound resources are modified between draws, without being bound again. */
    static void (*const between[])(void) = {map,          copy_words,   copy_texels, clear_uav,     update_buffer,
                                            update_image, clear_target, clear_depth, rebind_targets};
    struct predicate *counting = is_predicated || pick(4) ? NULL : &predicates[pick(COUNT_OF(predicates))];
    uint32_t passed = 0;

    last = choose_bindings();
    unbind_compute_outputs();
    bind_targets(&last);
    bind_vertices(&last, D3D_PRIMITIVE_TOPOLOGY_TRIANGLELIST);
    ON_CONTEXT(IASetIndexBuffer, (void *)last.arguments->resource, DXGI_FORMAT_R32_UINT, INDEX_WORD * 4);
    ON_CONTEXT(RSSetState, scissored);
    ON_CONTEXT(OMSetDepthStencilState, depth_states[last.depth_use == WRITES_DEPTH], 0);
    ON_CONTEXT(PSSetShader, pixel_shaders[last.stored != NULL], NULL, 0);
    ON_CONTEXT(PSSetShaderResources, 0, 3,
               (ID3D11ShaderResourceView *[]){last.image->srvs[last.read], last.buffer->srvs[0],
                                              samples_depth(&last) ? depth_srv : NULL});
    if (counting)
        ON_CONTEXT(Begin, counting->query);
    for (unsigned left = 1 + pick(3); left--;) {
        passed += draw_once(&last);
        if (left && !is_predicated && pick(2))
            between[pick(COUNT_OF(between))]();
    }
    if (counting) {
        ON_CONTEXT(End, counting->query);
        *counting = (struct predicate){counting->query, true, passed != 0};
    }
}

/* Two draws, of which the second appends to the first. */
void stream_out(void)
{
    struct model *to = any_with(BUFFER, BIND(STREAM_OUTPUT));
    struct bindings bound = {.vertices = any_to_read(to)};
    uint32_t at = pick(to->count - GROUP + 1);

    bound.added = any_to_read(to);
    note_read(bound.vertices, GROUP);
    note_read(bound.added, GROUP);
    unbind_compute_outputs();
    unbind_targets();
    bind_vertices(&bound, D3D_PRIMITIVE_TOPOLOGY_POINTLIST);
    ON_CONTEXT(GSSetShader, stream_shader, NULL, 0);
    ON_CONTEXT(PSSetShader, NULL, NULL, 0);
    ON_CONTEXT(SOSetTargets, 1, (void *)&to->resource, &(UINT){at * 4});
    for (unsigned i = 0; i < 2; i++) {
        uint32_t count = 1 + pick(GROUP / 2);

        for (uint32_t j = 0; j < count; j++)
            to->words[at++] = bound.vertices->words[j] + bound.added->words[1];
        ON_CONTEXT(Draw, count, 0);
    }
    ON_CONTEXT(SOSetTargets, 0, NULL, NULL);
    ON_CONTEXT(GSSetShader, NULL, NULL, 0);
}

/* Dispatches */

void dispatch(void)
{
    struct model *to = any_with(BUFFER, BIND(UNORDERED_ACCESS)), *to_image = any_with(IMAGE, BIND(UNORDERED_ACCESS));
    struct model *image = any_other(IMAGE, to_image), *buffer = any_to_read(to);
    unsigned part = pick(SUBRESOURCES), read = pick(SUBRESOURCES);

    unbind_targets();
    ON_CONTEXT(CSSetShader, compute_shader, NULL, 0);
    ON_CONTEXT(CSSetUnorderedAccessViews, 0, 2, (ID3D11UnorderedAccessView *[]){to->uavs[0], to_image->uavs[part]},
               NULL);
    ON_CONTEXT(CSSetShaderResources, 0, 2, (ID3D11ShaderResourceView *[]){image->srvs[read], buffer->srvs[0]});
    for (unsigned left = 1 + pick(2); left--;) {
        struct model *constants = choose_constants(), *arguments = pick(4) ? NULL : any(ARGUMENTS);

        if (!arguments || arguments->words[DISPATCH_WORD])
            model_dispatch(&(struct dispatch){to->words, plane_of(to_image->words, part), plane_of(image->words, read),
                                              buffer->words, constants->words});
        note_read(buffer, GROUP);
        ON_CONTEXT(CSSetConstantBuffers, 0, 1, (void *)&constants->resource);
        if (arguments)
            ON_CONTEXT(DispatchIndirect, (void *)arguments->resource, DISPATCH_WORD * 4);
        else
            ON_CONTEXT(Dispatch, 1, 1, 1);
    }
}

void compute_arguments(void)
{
    struct model *to = any_with(ARGUMENTS, BIND(UNORDERED_ACCESS)), *from = any_to_read(NULL);

    make_arguments(to->words, from->words[0]);
    note_read(from, 1);
    unbind_targets();
    ON_CONTEXT(CSSetShader, argument_shader, NULL, 0);
    ON_CONTEXT(CSSetUnorderedAccessViews, 0, 2, (ID3D11UnorderedAccessView *[]){to->uavs[0], NULL}, NULL);
    ON_CONTEXT(CSSetShaderResources, 1, 1, from->srvs);
    ON_CONTEXT(Dispatch, 1, 1, 1);
}

/* Predication. A step that is skipped changes the model like any other, and the model is then put back. */

static void copy_contents(struct model to[KIND_COUNT][EACH], struct model from[KIND_COUNT][EACH])
{
    for (unsigned i = 0; i < KIND_COUNT * EACH; i++)
        memcpy(to[i / EACH][i % EACH].words, from[i / EACH][i % EACH].words, models[i / EACH][i % EACH].count * 4);
}

void predicated(void)
{
    static void (*const steps[])(void) = {draw,      draw,         draw,         dispatch,      copy_words, copy_texels,
                                          clear_uav, clear_target, update_image, update_buffer, clear_depth};
    static struct model saved[KIND_COUNT][EACH];
    const struct predicate *predicate = &predicates[pick(COUNT_OF(predicates))];
    uint32_t saved_depths[COUNT_OF(depths)];
    bool skipped_if = pick(2);

    if (!predicate->is_known)
        return;
    copy_contents(saved, models);
    memcpy(saved_depths, depths, sizeof(depths));
    is_predicated = true;
    ON_CONTEXT(SetPredication, predicate->query, skipped_if);
    for (unsigned left = 1 + pick(2); left--;)
        steps[pick(COUNT_OF(steps))]();
    ON_CONTEXT(SetPredication, NULL, FALSE);
    is_predicated = false;
    if (predicate->has_passed == skipped_if) {
        copy_contents(models, saved);
        memcpy(depths, saved_depths, sizeof(depths));
    }
}
