/* Random Direct3D 12 programs: their resources and pipelines. Even seeds use legacy barriers, and odd ones enhanced. */
#include "api/reliability/random/d3d12.h"

struct model models[MODELS];
ID3D12DescriptorHeap *views, *hidden_views, *rtvs, *dsvs;
ID3D12RootSignature *signature;
ID3D12PipelineState *draw_states[DRAWING_COUNT], *compute_state, *argument_state;
ID3D12CommandSignature *commands[D3D12_INDIRECT_ARGUMENT_TYPE_DISPATCH + 1];
ID3D12QueryHeap *queries;

static ID3D12Heap *heap;

static void create_views(const struct model *model)
{
    const DXGI_FORMAT format = DXGI_FORMAT_R32_UINT;

    for (unsigned i = 0; i < model->count; i++) {
        D3D12_SHADER_RESOURCE_VIEW_DESC srv = {format, D3D12_SRV_DIMENSION_BUFFER,
                                               D3D12_DEFAULT_SHADER_4_COMPONENT_MAPPING,
                                               .Buffer.NumElements = BUFFER_WORDS};
        D3D12_UNORDERED_ACCESS_VIEW_DESC uav = {format, D3D12_UAV_DIMENSION_BUFFER, .Buffer.NumElements = BUFFER_WORDS};
        const D3D12_RENDER_TARGET_VIEW_DESC rtv = {format, D3D12_RTV_DIMENSION_TEXTURE2DARRAY,
                                                   .Texture2DArray = {i % 2, i / 2, 1, 0}};

        if (model->is_image) {
            srv.ViewDimension = D3D12_SRV_DIMENSION_TEXTURE2DARRAY;
            srv.Texture2DArray = (D3D12_TEX2D_ARRAY_SRV){i % 2, 1, i / 2, 1, 0, 0};
            uav.ViewDimension = D3D12_UAV_DIMENSION_TEXTURE2DARRAY;
            uav.Texture2DArray = (D3D12_TEX2D_ARRAY_UAV){i % 2, i / 2, 1, 0};
            ON_DEVICE(CreateRenderTargetView, model->resource, &rtv, cpu_handle(rtvs, srv_of(model, i)));
        }
        ON_DEVICE(CreateShaderResourceView, model->resource, &srv, cpu_handle(views, srv_of(model, i)));
        ON_DEVICE(CreateUnorderedAccessView, model->resource, NULL, &uav, cpu_handle(views, uav_of(model, i)));
        ON_DEVICE(CreateUnorderedAccessView, model->resource, NULL, &uav, cpu_handle(hidden_views, uav_of(model, i)));
    }
}

static void create_depth_views(const struct model *model)
{
    const D3D12_SHADER_RESOURCE_VIEW_DESC srv = {DXGI_FORMAT_R32_FLOAT, D3D12_SRV_DIMENSION_TEXTURE2D,
                                                 D3D12_DEFAULT_SHADER_4_COMPONENT_MAPPING, .Texture2D.MipLevels = 1};

    ON_DEVICE(CreateShaderResourceView, model->resource, &srv, cpu_handle(views, srv_of(model, 0)));
    ON_DEVICE(CreateShaderResourceView, NULL, &srv, cpu_handle(views, NULL_DESCRIPTOR));
    for (UINT is_read_only = 0; is_read_only < 2; is_read_only++)
        ON_DEVICE(CreateDepthStencilView, model->resource,
                  &(D3D12_DEPTH_STENCIL_VIEW_DESC){DXGI_FORMAT_D32_FLOAT, D3D12_DSV_DIMENSION_TEXTURE2D,
                                                   .Flags = is_read_only},
                  cpu_handle(dsvs, is_read_only));
}

static void create_model(unsigned index)
{
    const D3D12_RESOURCE_FLAGS uav = D3D12_RESOURCE_FLAG_ALLOW_UNORDERED_ACCESS;
    bool is_colour = (index >= FIRST_IMAGE && index < ARGUMENTS) || index == SPARE_IMAGE;
    D3D12_RESOURCE_DESC desc = buffer_desc(BUFFER_WORDS * 4, uav);
    struct model *model = &models[index];

    *model = (struct model){.is_image = is_colour || index == DEPTH,
                            .count = is_colour ? SUBRESOURCES : 1,
                            .first_descriptor = index * DESCRIPTORS_PER_MODEL};
    if (is_colour)
        desc = TEXTURE_DESC(.Width = IMAGE_SIDE, IMAGE_SIDE, 2, 2, DXGI_FORMAT_R32_UINT,
                            .Flags = uav | D3D12_RESOURCE_FLAG_ALLOW_RENDER_TARGET);
    if (index == DEPTH)
        desc = TEXTURE_DESC(.Width = IMAGE_SIDE, IMAGE_SIDE, .Format = DXGI_FORMAT_R32_TYPELESS,
                            .Flags = D3D12_RESOURCE_FLAG_ALLOW_DEPTH_STENCIL);
    if (index == 0 || index == FIRST_IMAGE || index >= SPARE_BUFFER)
        REQUIRE_OK(ON_DEVICE(CreatePlacedResource, heap, index == 0 || index == SPARE_IMAGE ? 0 : MIB, &desc, 0, NULL,
                             &IID_ID3D12Resource, (void **)&model->resource));
    else
        REQUIRE_OK(ON_DEVICE(CreateCommittedResource, &(D3D12_HEAP_PROPERTIES){.Type = D3D12_HEAP_TYPE_DEFAULT}, 0,
                             &desc, 0, NULL, &IID_ID3D12Resource, (void **)&model->resource));
    (index == DEPTH ? create_depth_views : create_views)(model);
}

static ID3D12PipelineState *create_compute_state(const char *source)
{
    return CREATE(ID3D12PipelineState, CreateComputePipelineState,
                  &(D3D12_COMPUTE_PIPELINE_STATE_DESC){signature, .CS = compile("cs_5_0", source)});
}

static void create_pipelines(void)
{
    signature = SIGNATURE(ROOT_VIEW(CBV, 0), ROOT_TABLE(SRV, 0, 1), ROOT_TABLE(SRV, 1, 1), ROOT_TABLE(SRV, 2, 1),
                          ROOT_TABLE(SRV, 3, 1), ROOT_TABLE(UAV, 0, 1), ROOT_TABLE(UAV, 1, 1));
    compute_state = create_compute_state(compute_source);
    argument_state = create_compute_state(argument_source);
    for (enum drawing drawing = 0; drawing < DRAWING_COUNT; drawing++) {
        D3D12_GRAPHICS_PIPELINE_STATE_DESC desc =
            fullscreen_pipeline(signature, drawing == STORING ? storing_pixel_source : pixel_source);
        const D3D12_INPUT_ELEMENT_DESC word = {"WORD", .Format = DXGI_FORMAT_R32_UINT};

        desc.VS = compile("vs_5_0", vertex_source);
        desc.InputLayout = (D3D12_INPUT_LAYOUT_DESC){&word, 1};
        desc.RTVFormats[0] = DXGI_FORMAT_R32_UINT;
        desc.DSVFormat = drawing >= TESTING_DEPTH ? DXGI_FORMAT_D32_FLOAT : DXGI_FORMAT_UNKNOWN;
        desc.DepthStencilState = (D3D12_DEPTH_STENCIL_DESC){drawing >= TESTING_DEPTH, drawing == WRITING_DEPTH,
                                                            .DepthFunc = D3D12_COMPARISON_FUNC_LESS};
        draw_states[drawing] = CREATE(ID3D12PipelineState, CreateGraphicsPipelineState, &desc);
    }
    for (D3D12_INDIRECT_ARGUMENT_TYPE type = 0; type < COUNT_OF(commands); type++)
        commands[type] =
            CREATE(ID3D12CommandSignature, CreateCommandSignature,
                   &(D3D12_COMMAND_SIGNATURE_DESC){32, 1, &(D3D12_INDIRECT_ARGUMENT_DESC){.Type = type}, 0}, NULL);
}

static void run_program(unsigned seed)
{
    is_enhanced = seed % 2;
    for (unsigned i = 0; i < MODELS; i++)
        create_model(i);
    reset_engines();
    run_steps(seed);
    for (unsigned i = 0; i < MODELS; i++)
        release(models[i].resource);
}

static void run_programs(void)
{
    heap = CREATE(ID3D12Heap, CreateHeap, &(D3D12_HEAP_DESC){2 * MIB, .Properties.Type = D3D12_HEAP_TYPE_DEFAULT});
    views = make_heap(D3D12_DESCRIPTOR_HEAP_TYPE_CBV_SRV_UAV, NULL_DESCRIPTOR + 1, true);
    hidden_views = make_heap(D3D12_DESCRIPTOR_HEAP_TYPE_CBV_SRV_UAV, NULL_DESCRIPTOR, false);
    rtvs = make_heap(D3D12_DESCRIPTOR_HEAP_TYPE_RTV, NULL_DESCRIPTOR, false);
    dsvs = make_heap(D3D12_DESCRIPTOR_HEAP_TYPE_DSV, 2, false);
    queries = CREATE(ID3D12QueryHeap, CreateQueryHeap, &(D3D12_QUERY_HEAP_DESC){.Count = 1});
    create_staging_buffers();
    create_pipelines();
    create_engines();
    run_seeds(run_program);
}

DEVICE_TEST(programs_agree_with_the_model, .environment = "TEST_CHECKER=lag")
{
    run_programs();
}

DEVICE_TEST(programs_agree_with_the_model_on_three_queues,
            .environment = "TEST_CHECKER=lag TEST_QUEUE_FAMILIES=3 TEST_QUEUE_SEED=1 TEST_DRIVER=intel " WITH_LAYER)
{
    run_programs();
}

DEVICE_TEST(programs_agree_with_the_model_in_optimal_layouts,
            .environment = "TEST_CHECKER=lag TRIPTYCH_IMAGE_LAYOUTS=optimal")
{
    run_programs();
}
