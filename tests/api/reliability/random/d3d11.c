/* Random Direct3D 11 programs: their resources, command lists and read-backs. */
#include "api/reliability/random/d3d11.h"

struct model models[KIND_COUNT][EACH], *last_uploaded[KIND_COUNT];

static struct model readbacks[4]; /* staging copies that are queued and not yet checked */
static ID3D11DeviceContext4 *deferred;

struct model *any_with(enum kind kind, UINT bind)
{
    struct model *model = last_uploaded[kind] && pick(2) ? last_uploaded[kind] : &models[kind][pick(EACH)];

    return (model->bind & bind) == bind ? model : any_with(kind, bind);
}

struct model *any(enum kind kind)
{
    return any_with(kind, 0);
}

struct model *any_other(enum kind kind, const struct model *taken)
{
    struct model *model = any(kind);

    return model == taken ? any_other(kind, taken) : model;
}

struct model *any_to_read(const struct model *taken)
{
    return any_other(pick(2) ? BUFFER : DYNAMIC, taken);
}

void note_read(struct model *model, uint32_t end)
{
    model->fresh_from = MAX(model->fresh_from, end);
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
    D3D11_SUBRESOURCE_DATA data[SUBRESOURCES];

    for (unsigned i = 0; i < SUBRESOURCES; i++)
        data[i] = (D3D11_SUBRESOURCE_DATA){plane_of(model->words, i).words, side_of(i) * 4, 0};
    REQUIRE_OK(
        ON_DEVICE(CreateTexture2D,
                  &(D3D11_TEXTURE2D_DESC){IMAGE_SIDE, IMAGE_SIDE, 2, 2, format, {1, 0}, .BindFlags = model->bind},
                  has_contents ? data : NULL, (void *)&model->resource));
    for (unsigned i = 0; i < SUBRESOURCES; i++) {
        D3D11_SHADER_RESOURCE_VIEW_DESC srv_desc = {format, D3D11_SRV_DIMENSION_TEXTURE2DARRAY,
                                                    .Texture2DArray = {i % 2, 1, i / 2, 1}};
        D3D11_UNORDERED_ACCESS_VIEW_DESC uav_desc = {format, D3D11_UAV_DIMENSION_TEXTURE2DARRAY,
                                                     .Texture2DArray = {i % 2, i / 2, 1}};
        D3D11_RENDER_TARGET_VIEW_DESC rtv_desc = {format, D3D11_RTV_DIMENSION_TEXTURE2DARRAY,
                                                  .Texture2DArray = {i % 2, i / 2, 1}};

        REQUIRE_OK(ON_DEVICE(CreateShaderResourceView, model->resource, &srv_desc, &model->srvs[i]));
        if (model->bind & BIND(UNORDERED_ACCESS))
            REQUIRE_OK(ON_DEVICE(CreateUnorderedAccessView, model->resource, &uav_desc, &model->uavs[i]));
        if (model->bind & BIND(RENDER_TARGET))
            REQUIRE_OK(ON_DEVICE(CreateRenderTargetView, model->resource, &rtv_desc, &model->rtvs[i]));
    }
}

static void create_buffer(struct model *model, bool has_contents)
{
    D3D11_BUFFER_DESC desc = {model->count * 4, model->is_dynamic ? D3D11_USAGE_DYNAMIC : D3D11_USAGE_DEFAULT,
                              model->bind, .CPUAccessFlags = model->is_dynamic ? D3D11_CPU_ACCESS_WRITE : 0,
                              .MiscFlags = model->kind == ARGUMENTS ? MISC(DRAWINDIRECT_ARGS) : 0};
    D3D11_SHADER_RESOURCE_VIEW_DESC srv_desc = {DXGI_FORMAT_R32_UINT, D3D11_SRV_DIMENSION_BUFFER,
                                                .Buffer.NumElements = model->count};
    D3D11_UNORDERED_ACCESS_VIEW_DESC uav_desc = {srv_desc.Format, D3D11_UAV_DIMENSION_BUFFER,
                                                 .Buffer.NumElements = model->count};

    REQUIRE_OK(ON_DEVICE(CreateBuffer, &desc, has_contents ? &(D3D11_SUBRESOURCE_DATA){model->words, 0, 0} : NULL,
                         (void *)&model->resource));
    if (model->bind & BIND(SHADER_RESOURCE))
        REQUIRE_OK(ON_DEVICE(CreateShaderResourceView, model->resource, &srv_desc, model->srvs));
    if (model->bind & BIND(UNORDERED_ACCESS))
        REQUIRE_OK(ON_DEVICE(CreateUnorderedAccessView, model->resource, &uav_desc, model->uavs));
}

/* Recreates a resource. The old one may still be bound, recorded in a command list or in use by the GPU. */
static void replace(enum kind kind, struct model *model)
{
    static const struct {
        UINT always, sometimes;
        uint32_t count; /* zero for a random one */
    } kinds[] = {
        [BUFFER] = {BIND(SHADER_RESOURCE) | BIND(VERTEX_BUFFER), BIND(UNORDERED_ACCESS) | BIND(STREAM_OUTPUT), 0},
        [IMAGE] = {BIND(SHADER_RESOURCE), BIND(UNORDERED_ACCESS) | BIND(RENDER_TARGET), IMAGE_WORDS},
        [DYNAMIC] = {BIND(SHADER_RESOURCE) | BIND(VERTEX_BUFFER), 0, 0},
        [CONSTANTS] = {BIND(CONSTANT_BUFFER), 0, 4},
        [ARGUMENTS] = {BIND(INDEX_BUFFER), BIND(UNORDERED_ACCESS), ARGUMENT_WORDS},
    };
    bool has_contents = kind == ARGUMENTS || pick(3), is_first = model == models[kind];

    drop(model);
    last_uploaded[kind] = model;
    model->kind = kind;
    model->bind = kinds[kind].always | (kinds[kind].sometimes & (is_first ? ~0u : pick(UINT32_MAX)));
    model->is_dynamic = kind == DYNAMIC || (kind == CONSTANTS && !is_first && pick(2));
    model->count = kinds[kind].count ? kinds[kind].count : GROUP + pick(pick(6) ? 100 : MAX_WORDS - GROUP);
    model->fresh_from = model->count;
    if (kind == ARGUMENTS)
        make_arguments(model->words, pick(UINT32_MAX));
    else if (has_contents)
        randomise(model->words, model->count);
    (kind == IMAGE ? create_image : create_buffer)(model, has_contents);
}

static void replace_any(void)
{
    enum kind kind = pick(KIND_COUNT);

    replace(kind, any(kind));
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
            REQUIRE(!memcmp((char *)mapped.pData + y * mapped.RowPitch, texel(plane_of(copy->words, part), 0, y),
                            (is_image ? side_of(part) : copy->count) * 4));
        ON_CONTEXT(Unmap, copy->resource, part);
    }
    drop(copy);
}

static void queue_readback(struct model *model)
{
    const D3D11_TEXTURE2D_DESC image = {IMAGE_SIDE,
                                        IMAGE_SIDE,
                                        2,
                                        2,
                                        DXGI_FORMAT_R32_UINT,
                                        {1, 0},
                                        D3D11_USAGE_STAGING,
                                        .CPUAccessFlags = D3D11_CPU_ACCESS_READ};
    const D3D11_BUFFER_DESC buffer = {model->count * 4, image.Usage, .CPUAccessFlags = image.CPUAccessFlags};
    struct model *copy = &readbacks[pick(COUNT_OF(readbacks))];

    verify_copy(copy);
    REQUIRE_OK(model->kind == IMAGE ? ON_DEVICE(CreateTexture2D, &image, NULL, (void *)&copy->resource)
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
        draw,
        draw,
        draw,
        draw,
        draw,
        draw,
        draw,
        dispatch,
        dispatch,
        dispatch,
        map,
        map,
        copy_words,
        copy_words,
        copy_texels,
        copy_texels,
        update_buffer,
        update_buffer,
        flush,
        update_image,
        read_back,
        replace_any,
        clear_uav,
        clear_target,
        clear_target,
        clear_depth,
        change_context,
        stream_out,
        compute_arguments,
        predicated,
        predicated,
    };

    for (unsigned i = 0; i < KIND_COUNT * EACH; i++)
        replace(i / EACH, &models[i / EACH][i % EACH]);
    reset_pipelines();
    take_steps(seed, steps, COUNT_OF(steps));
    for (unsigned i = 0; i < KIND_COUNT * EACH; i++) {
        queue_readback(&models[i / EACH][i % EACH]);
        drop(&models[i / EACH][i % EACH]);
    }
    for (size_t i = 0; i < COUNT_OF(readbacks); i++)
        verify_copy(&readbacks[i]);
}

static void run_programs(void)
{
    create_pipelines();
    deferred = make_deferred_context();
    run_seeds(run_program);
}

DEVICE_TEST(programs_agree_with_the_model, .environment = "TEST_CHECKER=lag TRIPTYCH_WORKER_THREAD=on")
{
    run_programs();
}

DEVICE_TEST(programs_agree_with_the_model_on_the_fallbacks,
            .environment = "TEST_CHECKER=lag TRIPTYCH_WORKER_THREAD=off TEST_DRIVER=intel " WITH_LAYER)
{
    run_programs();
}

DEVICE_TEST(programs_agree_with_the_model_in_optimal_layouts,
            .environment = "TEST_CHECKER=lag TRIPTYCH_IMAGE_LAYOUTS=optimal")
{
    run_programs();
}
