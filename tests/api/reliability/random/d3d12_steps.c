/* The steps of a random Direct3D 12 program. Every third seed keeps to the direct queue. */
#include "api/reliability/random/d3d12.h"

static bool has_one_queue;

/* The upload buffer and each queue's readback buffer are filled from the start, and never reused by a program. */
static struct staging {
    ID3D12Resource *resource;
    uint32_t *words, used;
} upload, readbacks[ENGINE_COUNT];
static uint32_t expected[ENGINE_COUNT][STAGING_SIZE / 4];

static struct staging create_staging(D3D12_HEAP_TYPE type)
{
    ID3D12Resource *resource = make_resource(type, buffer_desc(STAGING_SIZE, 0));

    return (struct staging){resource, words_of(resource), 0};
}

void create_staging_buffers(void)
{
    upload = create_staging(D3D12_HEAP_TYPE_UPLOAD);
    for (enum engine each = 0; each < ENGINE_COUNT; each++)
        readbacks[each] = create_staging(D3D12_HEAP_TYPE_READBACK);
}

static uint32_t take_bytes(struct staging *staging, uint32_t size)
{
    uint32_t offset = staging->used;

    staging->used += align_up(size, D3D12_TEXTURE_DATA_PLACEMENT_ALIGNMENT);
    REQUIRE(staging->used <= STAGING_SIZE);
    return offset;
}

static D3D12_TEXTURE_COPY_LOCATION footprint_at(const struct staging *staging, uint32_t offset, uint32_t side)
{
    return (D3D12_TEXTURE_COPY_LOCATION){staging->resource, D3D12_TEXTURE_COPY_TYPE_PLACED_FOOTPRINT,
                                         .PlacedFootprint = {offset, {DXGI_FORMAT_R32_UINT, side, side, 1, ROW_PITCH}}};
}

#define SUBRESOURCE_OF(model, index) (&(D3D12_TEXTURE_COPY_LOCATION){(model)->resource, .SubresourceIndex = (index)})

/*
 * Choosing. One step uses each resource in one way. It mostly reads what the step before wrote, and writes what that
 * read: a barrier for an older hazard is often made redundant by those in between, and then tests nothing.
 */

static struct choices {
    uint32_t read, written; /* masks of models */
    uint8_t parts[MODELS];
} taken, taken_before;

static void begin_step(void)
{

    taken_before = taken.read | taken.written ? taken : taken_before;
    taken.read = taken.written = 0;
}

static struct model *take_one(unsigned first, unsigned count, enum use use)
{
    bool writes = use >= AS_COPY_DESTINATION;
    uint32_t unused = bit_range(first, count) & ~(taken.read | taken.written);
    uint32_t preferred = unused & (writes ? taken_before.read : taken_before.written);
    uint32_t choices = preferred && pick(4) ? preferred : unused;
    unsigned index;

    do
        index = first + pick(count);
    while (!(choices >> index & 1));
    *(writes ? &taken.written : &taken.read) |= 1u << index;
    return &models[index];
}

static struct model *take_buffer(enum use use)
{
    struct model *model = take_one(0, BUFFERS, use);

    need(model, 0, use);
    return model;
}

static struct model *take_image(enum use use, unsigned *part)
{
    struct model *model = take_one(FIRST_IMAGE, IMAGES, use);
    uint8_t *last_part = &taken.parts[model - models];

    *part = *last_part = pick(4) ? *last_part : pick(SUBRESOURCES);
    need(model, *part, use);
    return model;
}

/* Copies and clears */

static void upload_words(struct model *to, uint32_t first, uint32_t count)
{
    uint32_t offset = take_bytes(&upload, count * 4);

    need(to, 0, AS_COPY_DESTINATION);
    place_barriers();
    memcpy(upload.words + offset / 4, to->words + first, count * 4);
    RECORD(CopyBufferRegion, to->resource, first * 4, upload.resource, offset, count * 4);
}

static void upload_buffer(void)
{
    struct model *to = take_one(0, BUFFERS, AS_COPY_DESTINATION);
    uint32_t first = pick(6) ? 0 : pick(BUFFER_WORDS), count = 1 + pick(BUFFER_WORDS - first);

    randomise(to->words + first, count);
    upload_words(to, first, count);
}

static void upload_arguments_to(struct model *to)
{
    make_arguments(to->words, pick(UINT32_MAX));
    upload_words(to, 0, ARGUMENT_WORDS);
}

static void upload_arguments(void)
{
    upload_arguments_to(take_one(ARGUMENTS, 2, AS_COPY_DESTINATION));
}

static void upload_image(void)
{
    unsigned part;

    struct model *to = take_image(AS_COPY_DESTINATION, &part);
    struct plane plane = plane_of(to->words, part);
    struct box box = any_box(plane.side);
    D3D12_TEXTURE_COPY_LOCATION from = footprint_at(&upload, take_bytes(&upload, PLANE_BYTES), plane.side);
    struct plane rows = {upload.words + from.PlacedFootprint.Offset / 4, ROW_PITCH / 4};

    FOR_TEXELS (box)
        *texel(rows, x, y) = *texel(plane, x, y) = pick(UINT32_MAX);
    place_barriers();
    RECORD(CopyTextureRegion, SUBRESOURCE_OF(to, part), box.left, box.top, 0, &from,
           &(D3D12_BOX){box.left, box.top, 0, box.right, box.bottom, 1});
}

static void copy_words(void)
{
    struct model *to = take_buffer(AS_COPY_DESTINATION), *from = take_buffer(AS_COPY_SOURCE);
    uint32_t count = 1 + pick(BUFFER_WORDS), at = pick(6) ? 0 : pick(BUFFER_WORDS - count + 1);
    uint32_t first = pick(6) ? 0 : pick(BUFFER_WORDS - count + 1);

    memcpy(to->words + at, from->words + first, count * 4);
    place_barriers();
    RECORD(CopyBufferRegion, to->resource, at * 4, from->resource, first * 4, count * 4);
}

static void copy_texels(void)
{
    unsigned to_part, from_part;

    struct model *to = take_image(AS_COPY_DESTINATION, &to_part), *from = take_image(AS_COPY_SOURCE, &from_part);
    struct texel_copy copy = model_any_copy(plane_of(to->words, to_part), plane_of(from->words, from_part));

    place_barriers();
    RECORD(CopyTextureRegion, SUBRESOURCE_OF(to, to_part), copy.left, copy.top, 0, SUBRESOURCE_OF(from, from_part),
           &(D3D12_BOX){copy.box.left, copy.box.top, 0, copy.box.right, copy.box.bottom, 1});
}

static void copy_image(void)
{
    struct model *to = take_one(FIRST_IMAGE, IMAGES, AS_COPY_DESTINATION);
    struct model *from = take_one(FIRST_IMAGE, IMAGES, AS_COPY_SOURCE);

    memcpy(to->words, from->words, sizeof(to->words));
    need(to, ALL, AS_COPY_DESTINATION);
    need(from, ALL, AS_COPY_SOURCE);
    place_barriers();
    RECORD(CopyResource, to->resource, from->resource);
}

static void clear_uav(void)
{
    unsigned part = 0;

    struct model *model = pick(2) ? take_buffer(AS_CLEARED_UAV) : take_image(AS_CLEARED_UAV, &part);
    uint32_t value = pick(UINT32_MAX);
    struct box box = model->is_image ? any_box(side_of(part)) : (struct box){0, 0, BUFFER_WORDS, 1};

    model_fill(plane_of(model->words, part), box, value);
    place_barriers();
    RECORD(SetDescriptorHeaps, 1, &views);
    RECORD(ClearUnorderedAccessViewUint, gpu_handle(views, uav_of(model, part)),
           cpu_handle(hidden_views, uav_of(model, part)), model->resource, (UINT[4]){value}, model->is_image,
           model->is_image ? &RECT_OF(box) : NULL);
}

static void clear_box(struct model *image, unsigned part, struct box box)
{
    uint32_t value = pick(1 << 20);
    bool has_rect = !is_whole(box, side_of(part));

    model_fill(plane_of(image->words, part), box, value);
    place_barriers();
    RECORD(ClearRenderTargetView, cpu_handle(rtvs, srv_of(image, part)), (float[4]){value}, has_rect,
           has_rect ? &RECT_OF(box) : NULL);
}

static void clear_target(void)
{
    unsigned part;

    struct model *image = take_image(AS_TARGET, &part);
    clear_box(image, part, any_box(side_of(part)));
}

static void clear_depth(void)
{
    uint32_t depth = DEPTH_LEVELS - pick(4);

    model_fill(plane_of(models[DEPTH].words, 0), whole_box(IMAGE_SIDE), depth);
    need(&models[DEPTH], 0, AS_WRITTEN_DEPTH);
    place_barriers();
    RECORD(ClearDepthStencilView, cpu_handle(dsvs, 0), D3D12_CLEAR_FLAG_DEPTH, (float)depth / DEPTH_LEVELS, 0, 0, NULL);
}

static void initialise(struct model *model)
{
    if (!model->is_image) {
        randomise(model->words, BUFFER_WORDS);
        upload_words(model, 0, BUFFER_WORDS);
        return;
    }
    need(model, ALL, AS_TARGET);
    for (unsigned part = 0; part < SUBRESOURCES; part++)
        clear_box(model, part, whole_box(side_of(part)));
}

static void swap_aliases(void)
{
    struct model *active[] = {&models[0], &models[FIRST_IMAGE]},
                 *spares[] = {&models[SPARE_BUFFER], &models[SPARE_IMAGE]};

    if (pick(2))
        return;
    alias(active, (struct model *[]){spares[1], spares[0]}, COUNT_OF(active));
    for (size_t i = 0; i < COUNT_OF(active); i++) {
        struct model before = *active[i];

        *active[i] = *spares[i];
        *spares[i] = before;
        initialise(active[i]);
    }
}

/* Draws and dispatches */

enum launch { LAUNCH_DIRECT, LAUNCH_INDIRECT, LAUNCH_PREDICATED };

/* Returns how the next draw or dispatch is launched, and whether it then does anything. */
static enum launch choose_launch(unsigned count_word, bool *runs)
{
    enum launch launch = pick(2) ? LAUNCH_DIRECT : pick(LAUNCH_PREDICATED + 1);

    *runs = !launch || models[ARGUMENTS].words[launch == LAUNCH_INDIRECT ? count_word : PREDICATE_WORD];
    if (launch)
        need(&models[ARGUMENTS], 0, launch == LAUNCH_INDIRECT ? AS_ARGUMENTS : AS_PREDICATE);
    return launch;
}

static void launch_work(enum launch launch, D3D12_INDIRECT_ARGUMENT_TYPE type)
{
    ID3D12Resource *arguments = models[ARGUMENTS].resource;
    bool is_dispatch = type == D3D12_INDIRECT_ARGUMENT_TYPE_DISPATCH;

    if (launch == LAUNCH_PREDICATED)
        RECORD(SetPredication, arguments, PREDICATE_WORD * 4, D3D12_PREDICATION_OP_EQUAL_ZERO);
    if (launch == LAUNCH_INDIRECT)
        RECORD(ExecuteIndirect, commands[type], 1, arguments, (is_dispatch ? DISPATCH_WORD : DRAW_WORD) * 4, NULL, 0);
    else if (is_dispatch)
        RECORD(Dispatch, 1, 1, 1);
    else if (type == D3D12_INDIRECT_ARGUMENT_TYPE_DRAW_INDEXED)
        RECORD(DrawIndexedInstanced, 3, 1, 0, 0, 0);
    else
        RECORD(DrawInstanced, 3, 1, 0, 0);
    if (launch == LAUNCH_PREDICATED)
        RECORD(SetPredication, NULL, 0, 0);
}

static void bind_table(enum root root, UINT descriptor)
{
    RECORD(SetGraphicsRootDescriptorTable, root, gpu_handle(views, descriptor));
}

/* Binds the targets and the pipeline, and fills in their part of `draw`. */
static void bind_outputs(struct draw *draw)
{
    unsigned part;
    struct model *to = take_image(AS_TARGET, &part), *depth = &models[DEPTH];
    enum drawing drawing = pick(2) ? PLAIN : pick(side_of(part) == IMAGE_SIDE ? DRAWING_COUNT : TESTING_DEPTH);
    struct model *stored = drawing == STORING ? take_buffer(AS_PIXEL_UAV) : NULL;
    bool samples_depth = drawing != WRITING_DEPTH && !pick(3), tests_depth = drawing >= TESTING_DEPTH;
    D3D12_CPU_DESCRIPTOR_HANDLE rtv = cpu_handle(rtvs, srv_of(to, part)),
                                dsv = cpu_handle(dsvs, drawing == TESTING_DEPTH);

    if (tests_depth)
        need(depth, 0,
             drawing == WRITING_DEPTH ? AS_WRITTEN_DEPTH
             : samples_depth          ? AS_TESTED_AND_SAMPLED_DEPTH
                                      : AS_TESTED_DEPTH);
    else if (samples_depth)
        need(depth, 0, AS_PIXEL_SRV);
    draw->target = plane_of(to->words, part);
    draw->stored = stored ? stored->words : NULL;
    draw->sampled_depth = samples_depth ? depth->words : NULL;
    draw->tested_depth = tests_depth ? depth->words : NULL;
    draw->writes_depth = drawing == WRITING_DEPTH;

    RECORD(SetPipelineState, draw_states[drawing]);
    RECORD(OMSetRenderTargets, 1, &rtv, FALSE, tests_depth ? &dsv : NULL);
    bind_table(ROOT_DEPTH, samples_depth ? srv_of(depth, 0) : NULL_DESCRIPTOR);
    if (stored)
        bind_table(ROOT_SECOND_UAV, uav_of(stored, 0));
}

static void bind_inputs(struct draw *draw, bool is_indexed)
{
    unsigned part;
    struct model *image = take_image(AS_PIXEL_SRV, &part), *words = take_buffer(AS_PIXEL_SRV);
    struct model *added = take_buffer(AS_VERTEX_SRV), *constants = take_buffer(AS_CONSTANTS);
    struct model *vertices = take_buffer(AS_VERTICES), *indices = &models[INDICES];

    if (is_indexed)
        need(indices, 0, AS_INDICES);
    draw->image = plane_of(image->words, part);
    draw->words = words->words;
    draw->constants = constants->words;
    draw->vertex_word = vertices->words[is_indexed ? indices->words[INDEX_WORD] : 0] + added->words[1];

    RECORD(IASetPrimitiveTopology, D3D_PRIMITIVE_TOPOLOGY_TRIANGLELIST);
    RECORD(IASetVertexBuffers, 0, 1, &(D3D12_VERTEX_BUFFER_VIEW){address_of(vertices->resource), 12, 4});
    RECORD(IASetIndexBuffer,
           &(D3D12_INDEX_BUFFER_VIEW){address_of(indices->resource) + INDEX_WORD * 4, 12, DXGI_FORMAT_R32_UINT});
    RECORD(SetGraphicsRootConstantBufferView, ROOT_CBV, address_of(constants->resource));
    bind_table(ROOT_IMAGE, srv_of(image, part));
    bind_table(ROOT_WORDS, srv_of(words, 0));
    bind_table(ROOT_ADDED, srv_of(added, 0));
}

static void resolve_query(uint32_t passed)
{
    begin_step();
    struct model *to = take_buffer(AS_QUERY_RESULTS);

    to->words[0] = passed;
    to->words[1] = 0;
    place_barriers();
    RECORD(ResolveQueryData, queries, D3D12_QUERY_TYPE_OCCLUSION, 0, 1, to->resource, 0);
}

static void draw(void)
{
    bool is_indexed = !pick(3), is_counted = !pick(5), runs;
    struct draw draw = {.depth = pick(DEPTH_LEVELS)};
    float depth = (float)draw.depth / DEPTH_LEVELS;

    RECORD(SetDescriptorHeaps, 1, &views);
    RECORD(SetGraphicsRootSignature, signature);
    bind_outputs(&draw);
    bind_inputs(&draw, is_indexed);
    enum launch launch = choose_launch(DRAW_WORD, &runs);
    draw.box = any_box(draw.target.side);
    uint32_t passed = runs ? model_draw(&draw) : 0;

    place_barriers();
    RECORD(RSSetViewports, 1, &(D3D12_VIEWPORT){0, 0, IMAGE_SIDE, IMAGE_SIDE, depth, depth});
    RECORD(RSSetScissorRects, 1, &RECT_OF(draw.box));
    if (is_counted)
        RECORD(BeginQuery, queries, D3D12_QUERY_TYPE_OCCLUSION, 0);
    launch_work(launch, is_indexed ? D3D12_INDIRECT_ARGUMENT_TYPE_DRAW_INDEXED : D3D12_INDIRECT_ARGUMENT_TYPE_DRAW);
    if (is_counted) {
        RECORD(EndQuery, queries, D3D12_QUERY_TYPE_OCCLUSION, 0);
        resolve_query(passed);
    }
}

static void bind_compute(ID3D12PipelineState *state, const struct model *to, const struct model *words)
{
    place_barriers();
    RECORD(SetDescriptorHeaps, 1, &views);
    RECORD(SetComputeRootSignature, signature);
    RECORD(SetPipelineState, state);
    RECORD(SetComputeRootDescriptorTable, ROOT_FIRST_UAV, gpu_handle(views, uav_of(to, 0)));
    RECORD(SetComputeRootDescriptorTable, ROOT_WORDS, gpu_handle(views, srv_of(words, 0)));
}

static void dispatch(void)
{
    unsigned part, read;
    bool runs;

    struct model *to = take_buffer(AS_COMPUTE_UAV), *to_image = take_image(AS_COMPUTE_UAV, &part);
    struct model *words = take_buffer(AS_COMPUTE_SRV), *image = take_image(AS_COMPUTE_SRV, &read);
    struct model *constants = take_buffer(AS_CONSTANTS);
    enum launch launch = choose_launch(DISPATCH_WORD, &runs);

    if (runs)
        model_dispatch(&(struct dispatch){to->words, plane_of(to_image->words, part), plane_of(image->words, read),
                                          words->words, constants->words});
    bind_compute(compute_state, to, words);
    RECORD(SetComputeRootConstantBufferView, ROOT_CBV, address_of(constants->resource));
    RECORD(SetComputeRootDescriptorTable, ROOT_IMAGE, gpu_handle(views, srv_of(image, read)));
    RECORD(SetComputeRootDescriptorTable, ROOT_SECOND_UAV, gpu_handle(views, uav_of(to_image, part)));
    launch_work(launch, D3D12_INDIRECT_ARGUMENT_TYPE_DISPATCH);
}

static void compute_arguments(void)
{
    struct model *to = take_one(ARGUMENTS, 2, AS_COMPUTE_UAV), *from = take_buffer(AS_COMPUTE_SRV);

    make_arguments(to->words, from->words[0]);
    need(to, 0, AS_COMPUTE_UAV);
    bind_compute(argument_state, to, from);
    RECORD(Dispatch, 1, 1, 1);
}

static void split_barrier(void)
{
    struct model *model = take_one(0, BUFFERS + IMAGES, AS_COMPUTE_SRV);
    unsigned part = taken.parts[model - models];

    begin_split_barrier(model, part, engine == DIRECT && pick(2) ? AS_PIXEL_SRV : AS_COMPUTE_SRV);
}

/* Read-backs */

static void queue_readback(struct model *model)
{
    struct staging *to = &readbacks[engine];

    need(model, ALL, AS_COPY_SOURCE);
    place_barriers();
    for (unsigned part = 0; part < model->count; part++) {
        uint32_t offset = take_bytes(to, PLANE_BYTES), side = side_of(part);
        struct plane rows = {&expected[engine][offset / 4], ROW_PITCH / 4};
        D3D12_TEXTURE_COPY_LOCATION footprint = footprint_at(to, offset, side);

        if (!model->is_image) {
            memcpy(rows.words, model->words, BUFFER_WORDS * 4);
            RECORD(CopyBufferRegion, to->resource, offset, model->resource, 0, BUFFER_WORDS * 4);
            continue;
        }
        FOR_TEXELS (whole_box(side))
            *texel(rows, x, y) = *texel(plane_of(model->words, part), x, y);
        RECORD(CopyTextureRegion, &footprint, 0, 0, 0, SUBRESOURCE_OF(model, part), NULL);
    }
}

static void read_back(void)
{
    queue_readback(take_one(0, BUFFERS + IMAGES, AS_COPY_SOURCE));
}

static void verify(void)
{
    wait_for_engines();
    for (enum engine each = 0; each < ENGINE_COUNT; each++)
        REQUIRE(!memcmp(readbacks[each].words, expected[each], readbacks[each].used));
}

static void sometimes_verify(void)
{
    if (!pick(4))
        verify();
}

/* The program */

static void change_engine(void)
{
    if (!has_one_queue)
        switch_engine(pick(2) ? DIRECT : pick(ENGINE_COUNT));
}

static void take_step(void)
{
    static const struct {
        void (*run)(void);
        enum engine last_engine; /* that can run it */
        unsigned weight;
    } steps[] = {
        {draw, DIRECT, 12},          {clear_target, DIRECT, 4},   {clear_depth, DIRECT, 1},
        {swap_aliases, DIRECT, 1},   {dispatch, COMPUTE, 8},      {compute_arguments, COMPUTE, 2},
        {clear_uav, COMPUTE, 3},     {split_barrier, COMPUTE, 3}, {upload_arguments, COPY, 1},
        {upload_buffer, COPY, 3},    {upload_image, COPY, 2},     {copy_words, COPY, 4},
        {copy_texels, COPY, 4},      {copy_image, COPY, 1},       {read_back, COPY, 2},
        {end_list, COPY, 3},         {execute_engine, COPY, 1},   {change_engine, COPY, 2},
        {sometimes_verify, COPY, 1},
    };
    unsigned index;

    do
        index = pick(COUNT_OF(steps));
    while (engine > steps[index].last_engine || pick(steps[0].weight) >= steps[index].weight);
    begin_step();
    steps[index].run();
}

void run_steps(unsigned seed)
{
    has_one_queue = seed % 3 == 0;
    taken = taken_before = (struct choices){0};
    upload.used = 0;
    for (enum engine each = 0; each < ENGINE_COUNT; each++) {
        memset(readbacks[each].words, 0, readbacks[each].used);
        memset(expected[each], 0, readbacks[each].used);
        readbacks[each].used = 0;
    }
    for (unsigned i = 0; i < DEPTH; i++)
        (i < ARGUMENTS ? initialise : upload_arguments_to)(&models[i]);
    clear_depth();

    take_steps(seed, (void (*[])(void)){take_step}, 1);
    for (unsigned i = 0; i < ARGUMENTS; i++)
        queue_readback(&models[i]);
    verify();
}
