/* The Direct3D 12 archives in tests/released, which earlier releases wrote, must still load in full. */
#include "harness/kept.h"

#include "base/containers/table.h"
#include "base/files/file.h"
#include "base/memory.h"
#include "base/text.h"

#include <directx/d3d12.h>
#include <string.h>

/* Offsets in an archive's header: see docs/d3d12.md. */
enum { CHECKSUM_AT = 16, KIND_AT = 24, VENDOR_AT = 28, SESSION_VERSION_AT = 56, HEADER_SIZE = 72 };

#define SESSION_FILE "triptych-01000000000000000000000000000000.cache"

static const D3D12_SHADER_CACHE_SESSION_DESC session_desc = {
    .Identifier.Data1 = 1,
    .Mode = D3D12_SHADER_CACHE_MODE_DISK,
    .Flags = D3D12_SHADER_CACHE_FLAG_USE_WORKING_DIR,
    .Version = 7,
};
static const char *const session_values[][2] = {{"first key", "one"}, {"k", "the second value"}};

static ID3D12Device9 *device;

struct sample {
    char *bytes;
    size_t size;
};

/* The bytes are never freed: a pipeline library may refer to them for as long as it lives. */
static struct sample read_sample(const char *name)
{
    char *path = text_format("tests/released/v1/d3d12/%s", name);
    struct sample sample;

    sample.bytes = file_read(test_source_path(path), MIB, &sample.size);
    memory_free(path);
    REQUIRE(sample.bytes);
    return sample;
}

static void create_device(void)
{
    REQUIRE_OK(D3D12CreateDevice(NULL, D3D_FEATURE_LEVEL_11_0, &IID_ID3D12Device9, (void **)&device));
    keep(device);
}

static ID3D12PipelineLibrary *create_library(struct sample sample)
{
    void *library;

    REQUIRE_OK(CALL(device, CreatePipelineLibrary, sample.bytes, sample.size, &IID_ID3D12PipelineLibrary, &library));
    return keep(library);
}

/*
 * Blobs and libraries name their GPU and driver build, and go stale with either. So that this test outlives a Mesa
 * update, it checks the sample's checksum and then puts today's GPU and driver into the header.
 */
static struct sample read_sample_for_this_driver(const char *name)
{
    struct sample sample = read_sample(name);
    char empty[HEADER_SIZE];

    REQUIRE(sample.size > HEADER_SIZE);
    uint64_t checksum = hash_bytes(sample.bytes + KIND_AT, sample.size - KIND_AT);
    REQUIRE(!memcmp(sample.bytes + CHECKSUM_AT, &checksum, sizeof(checksum)));

    REQUIRE_OK(CALL(create_library((struct sample){0}), Serialize, empty, sizeof(empty)));
    memcpy(sample.bytes + VENDOR_AT, empty + VENDOR_AT, SESSION_VERSION_AT - VENDOR_AT);
    checksum = hash_bytes(sample.bytes + KIND_AT, sample.size - KIND_AT);
    memcpy(sample.bytes + CHECKSUM_AT, &checksum, sizeof(checksum));
    return sample;
}

static D3D12_SHADER_BYTECODE read_shader(const char *name)
{
    struct sample sample = read_sample(name);

    return (D3D12_SHADER_BYTECODE){sample.bytes, sample.size};
}

static ID3D12RootSignature *create_root_signature(void)
{
    struct sample blob = read_sample("root-signature.bin");
    void *signature;

    REQUIRE_OK(CALL(device, CreateRootSignature, 0, blob.bytes, blob.size, &IID_ID3D12RootSignature, &signature));
    return keep(signature);
}

/* The samples hold fingerprints of these two descriptions, which therefore must not change. */

static D3D12_GRAPHICS_PIPELINE_STATE_DESC graphics_desc(void)
{
    static const D3D12_INPUT_ELEMENT_DESC element = {"POSITION", .Format = DXGI_FORMAT_R32G32B32A32_FLOAT};

    return (D3D12_GRAPHICS_PIPELINE_STATE_DESC){
        .pRootSignature = create_root_signature(),
        .VS = read_shader("vertex.dxbc"),
        .PS = read_shader("pixel.dxbc"),
        .BlendState.RenderTarget[0] = {TRUE, FALSE, D3D12_BLEND_SRC_ALPHA, D3D12_BLEND_INV_SRC_ALPHA,
                                       D3D12_BLEND_OP_ADD, D3D12_BLEND_ONE, D3D12_BLEND_ZERO, D3D12_BLEND_OP_ADD,
                                       D3D12_LOGIC_OP_NOOP, D3D12_COLOR_WRITE_ENABLE_ALL},
        .SampleMask = UINT32_MAX,
        .RasterizerState = {D3D12_FILL_MODE_SOLID, D3D12_CULL_MODE_BACK, .DepthBias = 2, .DepthClipEnable = TRUE},
        .DepthStencilState = {TRUE, D3D12_DEPTH_WRITE_MASK_ALL, .DepthFunc = D3D12_COMPARISON_FUNC_LESS},
        .InputLayout = {&element, 1},
        .PrimitiveTopologyType = D3D12_PRIMITIVE_TOPOLOGY_TYPE_TRIANGLE,
        .NumRenderTargets = 1,
        .RTVFormats = {DXGI_FORMAT_R8G8B8A8_UNORM},
        .DSVFormat = DXGI_FORMAT_D32_FLOAT,
        .SampleDesc.Count = 1,
    };
}

static D3D12_COMPUTE_PIPELINE_STATE_DESC compute_desc(void)
{
    return (D3D12_COMPUTE_PIPELINE_STATE_DESC){create_root_signature(), .CS = read_shader("compute.dxbc")};
}

TEST(a_version_1_pipeline_library_loads_every_pipeline)
{
    create_device();
    struct sample sample = read_sample_for_this_driver("library.bin");
    ID3D12PipelineLibrary *library = create_library(sample);
    D3D12_GRAPHICS_PIPELINE_STATE_DESC graphics = graphics_desc();
    D3D12_COMPUTE_PIPELINE_STATE_DESC compute = compute_desc();
    void *pipeline;

    CHECK_EQUAL(CALL(library, GetSerializedSize), sample.size);
    CHECK_OK(CALL(library, LoadGraphicsPipeline, L"graphics", &graphics, &IID_ID3D12PipelineState, &pipeline));
    release(pipeline);
    CHECK_OK(CALL(library, LoadComputePipeline, L"compute", &compute, &IID_ID3D12PipelineState, &pipeline));
    release(pipeline);
    release_kept();
}

TEST(a_version_1_cached_blob_matches_its_pipeline)
{
    create_device();
    struct sample sample = read_sample_for_this_driver("cached-blob.bin");
    D3D12_GRAPHICS_PIPELINE_STATE_DESC desc = graphics_desc();
    void *pipeline;

    desc.CachedPSO = (D3D12_CACHED_PIPELINE_STATE){sample.bytes, sample.size};
    CHECK_OK(CALL(device, CreateGraphicsPipelineState, &desc, &IID_ID3D12PipelineState, &pipeline));
    release(pipeline);
    release_kept();
}

TEST(a_version_1_shader_cache_session_has_every_value)
{
    struct sample sample = read_sample("session.cache");
    ID3D12ShaderCacheSession *session;

    create_device();
    REQUIRE(file_write(SESSION_FILE, sample.bytes, sample.size));
    REQUIRE_OK(CALL(device, CreateShaderCacheSession, &session_desc, &IID_ID3D12ShaderCacheSession, (void **)&session));
    for (size_t i = 0; i < COUNT_OF(session_values); i++) {
        char value[32] = {0};
        UINT size = sizeof(value) - 1;

        CHECK_OK(CALL(session, FindValue, session_values[i][0], strlen(session_values[i][0]), value, &size));
        CHECK_STRING(value, session_values[i][1]);
    }
    release(session);
    release_kept();
}
