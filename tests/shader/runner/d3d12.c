/*
 * Runs a shader test on Direct3D 12. Every stage sees eight SRVs, UAVs, CBVs and samplers, through descriptor tables.
 */
#include "shader/runner/shader_test.h"

#include <directx/d3d12.h>

#include <string.h>

enum { SLOTS = 8, MAX_OBJECTS = 64, MAX_SUBRESOURCES = 32, COUNTER_OFFSET = 4096 };
enum heap { VIEWS, SAMPLERS, RTVS, DSVS, HEAP_COUNT };

static ID3D12Device *device;
static ID3D12CommandQueue *queue;

struct run {
    struct shader_test *test;
    ID3D12GraphicsCommandList *list;
    ID3D12DescriptorHeap *heaps[HEAP_COUNT];
    ID3D12Resource *resources[MAX_RESOURCES], *copies[MAX_RESOURCES];
    D3D12_GRAPHICS_PIPELINE_STATE_DESC pipeline;
    D3D12_SO_DECLARATION_ENTRY entries[4];
    UINT strides[4];
    D3D12_RECT area;
    void *objects[MAX_OBJECTS];
    unsigned object_count;
};

void close_d3d12(void)
{
    release(queue);
    release(device);
    queue = NULL;
    device = NULL;
}

/* Calls a method that creates an object, which is released at the end of the run. */
#define CREATE(run, type, method, ...) \
    (REQUIRE((run)->object_count < MAX_OBJECTS), \
     REQUIRE_OK(ID3D12Device_##method(device, __VA_ARGS__, &IID_##type, &(run)->objects[(run)->object_count])), \
     (type *)(run)->objects[(run)->object_count++])

static D3D12_CPU_DESCRIPTOR_HANDLE descriptor(struct run *run, enum heap heap, unsigned index)
{
    D3D12_CPU_DESCRIPTOR_HANDLE handle;

    run->heaps[heap]->lpVtbl->GetCPUDescriptorHandleForHeapStart(run->heaps[heap], &handle);
    handle.ptr +=
        (SIZE_T)index * ID3D12Device_GetDescriptorHandleIncrementSize(device, (D3D12_DESCRIPTOR_HEAP_TYPE)heap);
    return handle;
}

static ID3D12Resource *commit(struct run *run, D3D12_HEAP_TYPE type, const D3D12_RESOURCE_DESC *desc)
{
    return CREATE(run, ID3D12Resource, CreateCommittedResource, &(D3D12_HEAP_PROPERTIES){.Type = type}, 0, desc,
                  D3D12_RESOURCE_STATE_COMMON, NULL);
}

static D3D12_RESOURCE_DESC buffer_desc(UINT64 size)
{
    return (D3D12_RESOURCE_DESC){D3D12_RESOURCE_DIMENSION_BUFFER, 0, size, 1, 1, 1, 0, {1, 0},
                                 D3D12_TEXTURE_LAYOUT_ROW_MAJOR,  0};
}

/* Every buffer has room for a counter after its data, for a UAV or for stream output. */
static D3D12_RESOURCE_DESC describe(const struct resource *resource)
{
    D3D12_RESOURCE_DESC desc = {D3D12_RESOURCE_DIMENSION_TEXTURE2D,
                                0,
                                resource->width,
                                resource->height,
                                resource->depth,
                                resource->levels,
                                resource->kind == 'z' ? DXGI_FORMAT_D32_FLOAT : resource->format->dxgi,
                                {resource->samples, 0},
                                0,
                                0};

    if (resource->dimension <= SHADER_TYPED_BUFFER)
        desc = buffer_desc(COUNTER_OFFSET + sizeof(UINT64));
    else if (resource->dimension <= SHADER_1D_ARRAY || resource->dimension == SHADER_3D)
        desc.Dimension =
            resource->dimension == SHADER_3D ? D3D12_RESOURCE_DIMENSION_TEXTURE3D : D3D12_RESOURCE_DIMENSION_TEXTURE1D;
    if (resource->kind == 'u' || resource->kind == 'z')
        desc.Flags = resource->kind == 'u' ? D3D12_RESOURCE_FLAG_ALLOW_UNORDERED_ACCESS
                                           : D3D12_RESOURCE_FLAG_ALLOW_DEPTH_STENCIL;
    else if (resource->kind == 'r' || resource->samples > 1)
        desc.Flags = D3D12_RESOURCE_FLAG_ALLOW_RENDER_TARGET;
    return desc;
}

static D3D12_RESOURCE_STATES state_in_use(const struct resource *resource)
{
    static const D3D12_RESOURCE_STATES states[] = {['b'] = D3D12_RESOURCE_STATE_VERTEX_AND_CONSTANT_BUFFER,
                                                   ['t'] = D3D12_RESOURCE_STATE_ALL_SHADER_RESOURCE,
                                                   ['u'] = D3D12_RESOURCE_STATE_UNORDERED_ACCESS,
                                                   ['r'] = D3D12_RESOURCE_STATE_RENDER_TARGET,
                                                   ['z'] = D3D12_RESOURCE_STATE_DEPTH_WRITE,
                                                   ['o'] = D3D12_RESOURCE_STATE_STREAM_OUT};

    return states[(int)resource->kind];
}

static void transition(struct run *run, ID3D12Resource *object, D3D12_RESOURCE_STATES from, D3D12_RESOURCE_STATES to)
{
    const D3D12_RESOURCE_BARRIER barrier = {.Transition = {object, D3D12_RESOURCE_BARRIER_ALL_SUBRESOURCES, from, to}};

    if (from != to)
        ID3D12GraphicsCommandList_ResourceBarrier(run->list, 1, &barrier);
}

struct layout {
    unsigned count;
    D3D12_PLACED_SUBRESOURCE_FOOTPRINT parts[MAX_SUBRESOURCES];
    UINT64 row_sizes[MAX_SUBRESOURCES], size;
};

static struct layout lay_out(const struct resource *resource)
{
    D3D12_RESOURCE_DESC desc = describe(resource);
    struct layout layout = {.count = resource->levels * (resource->dimension == SHADER_3D ? 1 : resource->depth)};

    REQUIRE(layout.count <= MAX_SUBRESOURCES);
    ID3D12Device_GetCopyableFootprints(device, &desc, 0, layout.count, 0, layout.parts, NULL, layout.row_sizes,
                                       &layout.size);
    if (resource->dimension <= SHADER_TYPED_BUFFER)
        layout.row_sizes[0] = resource->words * 4;
    return layout;
}

static void move_rows(struct resource *resource, ID3D12Resource *buffer, bool uploads)
{
    struct layout layout = lay_out(resource);
    uint8_t *mapped, *data = (uint8_t *)resource->data;

    REQUIRE_OK(ID3D12Resource_Map(buffer, 0, NULL, (void **)&mapped));
    for (unsigned i = 0; i < layout.count; i++) {
        const D3D12_SUBRESOURCE_FOOTPRINT *part = &layout.parts[i].Footprint;

        for (size_t row = 0; row < (size_t)part->Height * part->Depth; row++, data += layout.row_sizes[i]) {
            uint8_t *place = mapped + layout.parts[i].Offset + row * part->RowPitch;

            memcpy(uploads ? place : data, uploads ? data : place, layout.row_sizes[i]);
        }
    }
    if (uploads && resource->has_counter)
        memcpy(mapped + COUNTER_OFFSET, &resource->counter, sizeof(UINT));
    ID3D12Resource_Unmap(buffer, 0, NULL);
}

/* Records a copy from a new upload buffer or to a new readback buffer, and returns that buffer. */
static ID3D12Resource *copy(struct run *run, const struct resource *resource, ID3D12Resource *object, bool uploads)
{
    struct layout layout = lay_out(resource);
    D3D12_RESOURCE_DESC desc = buffer_desc(layout.size);
    ID3D12Resource *buffer = commit(run, uploads ? D3D12_HEAP_TYPE_UPLOAD : D3D12_HEAP_TYPE_READBACK, &desc);

    if (resource->dimension <= SHADER_TYPED_BUFFER)
        ID3D12GraphicsCommandList_CopyResource(run->list, uploads ? object : buffer, uploads ? buffer : object);
    for (unsigned i = 0; resource->dimension > SHADER_TYPED_BUFFER && i < layout.count; i++) {
        const D3D12_TEXTURE_COPY_LOCATION ends[] = {
            {object, D3D12_TEXTURE_COPY_TYPE_SUBRESOURCE_INDEX, .SubresourceIndex = i},
            {buffer, D3D12_TEXTURE_COPY_TYPE_PLACED_FOOTPRINT, .PlacedFootprint = layout.parts[i]}};

        ID3D12GraphicsCommandList_CopyTextureRegion(run->list, &ends[!uploads], 0, 0, 0, &ends[uploads], NULL);
    }
    return buffer;
}

static ID3D12Resource *create_filled(struct run *run, struct resource *resource)
{
    D3D12_RESOURCE_DESC desc = describe(resource);
    ID3D12Resource *object = commit(run, D3D12_HEAP_TYPE_DEFAULT, &desc);
    D3D12_RESOURCE_STATES state =
        resource->samples > 1 ? D3D12_RESOURCE_STATE_RENDER_TARGET : D3D12_RESOURCE_STATE_COPY_DEST;

    transition(run, object, D3D12_RESOURCE_STATE_COMMON, state);
    if (resource->samples > 1) {
        ID3D12Device_CreateRenderTargetView(device, object, NULL, descriptor(run, RTVS, SLOTS));
        ID3D12GraphicsCommandList_ClearRenderTargetView(run->list, descriptor(run, RTVS, SLOTS),
                                                        (const float *)resource->data, 0, NULL);
    } else {
        move_rows(resource, copy(run, resource, object, true), true);
    }
    transition(run, object, state, state_in_use(resource));
    return object;
}

static void create_view(struct run *run, const struct resource *resource, ID3D12Resource *object)
{
    bool is_buffer = resource->dimension <= SHADER_TYPED_BUFFER,
         is_raw = buffer_format(resource) == DXGI_FORMAT_R32_TYPELESS;
    D3D12_SHADER_RESOURCE_VIEW_DESC view = {buffer_format(resource), D3D12_SRV_DIMENSION_BUFFER,
                                            D3D12_DEFAULT_SHADER_4_COMPONENT_MAPPING,
                                            .Buffer = {0, buffer_elements(resource), resource->stride, is_raw}};
    const D3D12_UNORDERED_ACCESS_VIEW_DESC uav = {
        view.Format, D3D12_UAV_DIMENSION_BUFFER,
        .Buffer = {0, buffer_elements(resource), resource->stride, resource->has_counter ? COUNTER_OFFSET : 0, is_raw}};

    if (resource->dimension >= SHADER_CUBE) {
        view.Format = resource->format->dxgi;
        view.ViewDimension =
            resource->dimension == SHADER_CUBE ? D3D12_SRV_DIMENSION_TEXTURECUBE : D3D12_SRV_DIMENSION_TEXTURECUBEARRAY;
        view.TextureCubeArray = (D3D12_TEXCUBE_ARRAY_SRV){0, resource->levels, 0, resource->depth / 6, 0};
    }
    if (resource->kind == 't')
        ID3D12Device_CreateShaderResourceView(device, object,
                                              is_buffer || resource->dimension >= SHADER_CUBE ? &view : NULL,
                                              descriptor(run, VIEWS, resource->slot));
    else
        ID3D12Device_CreateUnorderedAccessView(device, object, resource->has_counter ? object : NULL,
                                               is_buffer ? &uav : NULL, descriptor(run, VIEWS, SLOTS + resource->slot));
}

static void add_sampler(struct run *run, const struct resource *resource)
{
    const D3D12_SAMPLER_DESC desc = {
        .Filter = (resource->linear ? D3D12_FILTER_MIN_MAG_MIP_LINEAR : 0) |
                  (resource->compares ? D3D12_FILTER_COMPARISON_MIN_MAG_MIP_POINT : 0),
        .AddressU = D3D12_TEXTURE_ADDRESS_MODE_CLAMP,
        .AddressV = D3D12_TEXTURE_ADDRESS_MODE_CLAMP,
        .AddressW = D3D12_TEXTURE_ADDRESS_MODE_CLAMP,
        .ComparisonFunc = D3D12_COMPARISON_FUNC_LESS,
        .MaxLOD = D3D12_FLOAT32_MAX,
    };

    ID3D12Device_CreateSampler(device, &desc, descriptor(run, SAMPLERS, resource->slot));
}

static void add_stream_output(struct run *run, const struct resource *resource, D3D12_GPU_VIRTUAL_ADDRESS address)
{
    D3D12_STREAM_OUTPUT_DESC *output = &run->pipeline.StreamOutput;
    const D3D12_STREAM_OUTPUT_BUFFER_VIEW view = {address, resource->words * 4, address + COUNTER_OFFSET};
    UINT count = output->NumEntries + 1;

    run->entries[count - 1] = (D3D12_SO_DECLARATION_ENTRY){resource->stream,           resource->semantic, 0, 0,
                                                           resource->format->channels, resource->slot};
    run->strides[resource->slot] = 4 * resource->format->channels;
    *output = (D3D12_STREAM_OUTPUT_DESC){run->entries, count, run->strides, count,
                                         run->test->code[SHADER_PIXEL].data ? 0 : D3D12_SO_NO_RASTERIZED_STREAM};
    ID3D12GraphicsCommandList_SOSetTargets(run->list, resource->slot, 1, &view);
}

static void add_target(struct run *run, const struct resource *resource, ID3D12Resource *object)
{
    D3D12_GRAPHICS_PIPELINE_STATE_DESC *pipeline = &run->pipeline;

    run->area = (D3D12_RECT){0, 0, (LONG)resource->width, (LONG)resource->height};
    pipeline->SampleDesc.Count = resource->samples;
    if (resource->kind == 'r') {
        ID3D12Device_CreateRenderTargetView(device, object, NULL, descriptor(run, RTVS, resource->slot));
        pipeline->RTVFormats[pipeline->NumRenderTargets++] = resource->format->dxgi;
        return;
    }
    ID3D12Device_CreateDepthStencilView(device, object, NULL, descriptor(run, DSVS, 0));
    ID3D12GraphicsCommandList_ClearDepthStencilView(run->list, descriptor(run, DSVS, 0), D3D12_CLEAR_FLAG_DEPTH, 1, 0,
                                                    0, NULL);
    pipeline->DSVFormat = DXGI_FORMAT_D32_FLOAT;
    pipeline->DepthStencilState =
        (D3D12_DEPTH_STENCIL_DESC){TRUE, D3D12_DEPTH_WRITE_MASK_ALL, .DepthFunc = D3D12_COMPARISON_FUNC_LESS};
}

static ID3D12Resource *add_resource(struct run *run, struct resource *resource)
{
    ID3D12Resource *object = resource->kind == 's' ? NULL : create_filled(run, resource);

    if (resource->kind == 's')
        add_sampler(run, resource);
    else if (resource->kind == 'b')
        ID3D12Device_CreateConstantBufferView(
            device,
            (&(D3D12_CONSTANT_BUFFER_VIEW_DESC){ID3D12Resource_GetGPUVirtualAddress(object),
                                                align_up(resource->words * 4, 256)}),
            descriptor(run, VIEWS, 2 * SLOTS + resource->slot));
    else if (resource->kind == 'o')
        add_stream_output(run, resource, ID3D12Resource_GetGPUVirtualAddress(object));
    else
        (resource->kind == 'r' || resource->kind == 'z' ? add_target : create_view)(run, resource, object);
    return object;
}

static ID3D12RootSignature *create_root_signature(struct run *run)
{
    const D3D12_DESCRIPTOR_RANGE ranges[] = {{D3D12_DESCRIPTOR_RANGE_TYPE_SRV, SLOTS, 0, 0, 0},
                                             {D3D12_DESCRIPTOR_RANGE_TYPE_UAV, SLOTS, 0, 0, SLOTS},
                                             {D3D12_DESCRIPTOR_RANGE_TYPE_CBV, SLOTS, 0, 0, 2 * SLOTS},
                                             {D3D12_DESCRIPTOR_RANGE_TYPE_SAMPLER, SLOTS, 0, 0, 0}};
    const D3D12_ROOT_PARAMETER tables[] = {{.DescriptorTable = {3, ranges}}, {.DescriptorTable = {1, ranges + 3}}};
    const D3D12_ROOT_SIGNATURE_DESC desc = {2, tables,
                                            .Flags = D3D12_ROOT_SIGNATURE_FLAG_ALLOW_STREAM_OUTPUT |
                                                     D3D12_ROOT_SIGNATURE_FLAG_CBV_SRV_UAV_HEAP_DIRECTLY_INDEXED |
                                                     D3D12_ROOT_SIGNATURE_FLAG_SAMPLER_HEAP_DIRECTLY_INDEXED};
    ID3DBlob *blob;

    REQUIRE_OK(D3D12SerializeRootSignature(&desc, D3D_ROOT_SIGNATURE_VERSION_1, &blob, NULL));
    run->objects[run->object_count++] = blob;
    return CREATE(run, ID3D12RootSignature, CreateRootSignature, 0, ID3D10Blob_GetBufferPointer(blob),
                  ID3D10Blob_GetBufferSize(blob));
}

static D3D12_SHADER_BYTECODE bytecode(const struct run *run, enum shader_stage stage)
{
    return (D3D12_SHADER_BYTECODE){run->test->code[stage].data, run->test->code[stage].size};
}

static D3D12_GPU_DESCRIPTOR_HANDLE table(struct run *run, enum heap heap)
{
    D3D12_GPU_DESCRIPTOR_HANDLE handle;

    return *run->heaps[heap]->lpVtbl->GetGPUDescriptorHandleForHeapStart(run->heaps[heap], &handle);
}

static void dispatch(struct run *run, ID3D12RootSignature *signature)
{
    const D3D12_COMPUTE_PIPELINE_STATE_DESC desc = {signature, .CS = bytecode(run, SHADER_COMPUTE)};
    const unsigned *counts = run->test->counts;

    ID3D12GraphicsCommandList_SetPipelineState(run->list,
                                               CREATE(run, ID3D12PipelineState, CreateComputePipelineState, &desc));
    ID3D12GraphicsCommandList_SetComputeRootSignature(run->list, signature);
    for (enum heap heap = VIEWS; heap <= SAMPLERS; heap++)
        ID3D12GraphicsCommandList_SetComputeRootDescriptorTable(run->list, heap, table(run, heap));
    ID3D12GraphicsCommandList_Dispatch(run->list, counts[0], counts[1], counts[2]);
}

static void draw(struct run *run, ID3D12RootSignature *signature)
{
    D3D12_GRAPHICS_PIPELINE_STATE_DESC *desc = &run->pipeline;
    D3D12_CPU_DESCRIPTOR_HANDLE targets = descriptor(run, RTVS, 0), depth = descriptor(run, DSVS, 0);
    const unsigned *counts = run->test->counts, topology = topology_of(run->test);

    desc->pRootSignature = signature;
    desc->VS = bytecode(run, SHADER_VERTEX);
    desc->HS = bytecode(run, SHADER_HULL);
    desc->DS = bytecode(run, SHADER_DOMAIN);
    desc->GS = bytecode(run, SHADER_GEOMETRY);
    desc->PS = bytecode(run, SHADER_PIXEL);
    desc->PrimitiveTopologyType = desc->HS.BytecodeLength ? D3D12_PRIMITIVE_TOPOLOGY_TYPE_PATCH
                                                          : MIN(topology, D3D12_PRIMITIVE_TOPOLOGY_TYPE_TRIANGLE);
    ID3D12GraphicsCommandList_SetPipelineState(run->list,
                                               CREATE(run, ID3D12PipelineState, CreateGraphicsPipelineState, desc));
    ID3D12GraphicsCommandList_SetGraphicsRootSignature(run->list, signature);
    for (enum heap heap = VIEWS; heap <= SAMPLERS; heap++)
        ID3D12GraphicsCommandList_SetGraphicsRootDescriptorTable(run->list, heap, table(run, heap));
    ID3D12GraphicsCommandList_OMSetRenderTargets(run->list, desc->NumRenderTargets, &targets, TRUE,
                                                 desc->DSVFormat ? &depth : NULL);
    ID3D12GraphicsCommandList_RSSetViewports(
        run->list, 1, (&(D3D12_VIEWPORT){0, 0, (float)run->area.right, (float)run->area.bottom, 0, 1}));
    ID3D12GraphicsCommandList_RSSetScissorRects(run->list, 1, &run->area);
    ID3D12GraphicsCommandList_IASetPrimitiveTopology(run->list, topology);
    ID3D12GraphicsCommandList_DrawInstanced(run->list, counts[0], counts[1], counts[2], counts[2]);
}

static void begin(struct run *run)
{
    const D3D12_SHADER_RESOURCE_VIEW_DESC null_srv = {DXGI_FORMAT_R32_FLOAT, D3D12_SRV_DIMENSION_TEXTURE2D,
                                                      D3D12_DEFAULT_SHADER_4_COMPONENT_MAPPING,
                                                      .Texture2D.MipLevels = 1};

    if (!device) {
        REQUIRE_OK(D3D12CreateDevice(NULL, D3D_FEATURE_LEVEL_11_0, &IID_ID3D12Device, (void **)&device));
        REQUIRE_OK(ID3D12Device_CreateCommandQueue(device, &(D3D12_COMMAND_QUEUE_DESC){0}, &IID_ID3D12CommandQueue,
                                                   (void **)&queue));
    }

    ID3D12CommandAllocator *allocator =
        CREATE(run, ID3D12CommandAllocator, CreateCommandAllocator, D3D12_COMMAND_LIST_TYPE_DIRECT);

    run->list =
        CREATE(run, ID3D12GraphicsCommandList, CreateCommandList, 0, D3D12_COMMAND_LIST_TYPE_DIRECT, allocator, NULL);
    for (enum heap heap = 0; heap < HEAP_COUNT; heap++) {
        const D3D12_DESCRIPTOR_HEAP_DESC desc = {(D3D12_DESCRIPTOR_HEAP_TYPE)heap, 3 * SLOTS, heap <= SAMPLERS, 0};

        run->heaps[heap] = CREATE(run, ID3D12DescriptorHeap, CreateDescriptorHeap, &desc);
    }
    for (unsigned slot = 0; slot < SLOTS; slot++)
        ID3D12Device_CreateShaderResourceView(device, NULL, &null_srv, descriptor(run, VIEWS, slot));
    ID3D12GraphicsCommandList_SetDescriptorHeaps(run->list, 2, run->heaps);
}

static void execute(struct run *run)
{
    ID3D12Fence *fence = CREATE(run, ID3D12Fence, CreateFence, 0, 0);

    REQUIRE_OK(ID3D12GraphicsCommandList_Close(run->list));
    ID3D12CommandQueue_ExecuteCommandLists(queue, 1, (ID3D12CommandList **)&run->list);
    REQUIRE_OK(ID3D12CommandQueue_Signal(queue, fence, 1));
    REQUIRE_OK(ID3D12Fence_SetEventOnCompletion(fence, 1, NULL));
}

void run_on_d3d12(struct shader_test *test)
{
    struct run run = {
        .test = test,
        .area = {0, 0, 1, 1},
        .pipeline = {.BlendState.RenderTarget[0].RenderTargetWriteMask = D3D12_COLOR_WRITE_ENABLE_ALL,
                     .SampleMask = UINT32_MAX,
                     .RasterizerState = {D3D12_FILL_MODE_SOLID, D3D12_CULL_MODE_BACK, .DepthClipEnable = TRUE},
                     .SampleDesc.Count = 1},
    };

    begin(&run);
    for (unsigned i = 0; i < test->resource_count; i++)
        run.resources[i] = add_resource(&run, &test->resources[i]);
    (test->code[SHADER_COMPUTE].data ? dispatch : draw)(&run, create_root_signature(&run));
    for (unsigned i = 0; i < test->resource_count; i++) {
        if (!test->resources[i].expected.count)
            continue;
        transition(&run, run.resources[i], state_in_use(&test->resources[i]), D3D12_RESOURCE_STATE_COPY_SOURCE);
        run.copies[i] = copy(&run, &test->resources[i], run.resources[i], false);
    }
    execute(&run);
    for (unsigned i = 0; i < test->resource_count; i++) {
        if (run.copies[i])
            move_rows(&test->resources[i], run.copies[i], false);
    }
    while (run.object_count)
        release(run.objects[--run.object_count]);
}
