/* Root signatures: their serialised form, their rules, and what they bind. */
#include "fixture.h"

TEST(a_root_signature_reads_back_in_a_later_version_and_never_past_its_end)
{
    D3D12_DESCRIPTOR_RANGE ranges[] = {{D3D12_DESCRIPTOR_RANGE_TYPE_SRV, 2, 3, 4, 5},
                                       {D3D12_DESCRIPTOR_RANGE_TYPE_SRV, 1, 4, 4, 9}};
    D3D12_ROOT_PARAMETER table = {.DescriptorTable = {2, ranges}};
    D3D12_ROOT_SIGNATURE_DESC desc = {.NumParameters = 1, &table};
    const IID *id = &IID_ID3D12VersionedRootSignatureDeserializer;
    const D3D12_VERSIONED_ROOT_SIGNATURE_DESC *read;
    ID3D12VersionedRootSignatureDeserializer *reader;
    ID3DBlob *blob;

    CHECK_RESULT(D3D12SerializeRootSignature(&desc, D3D_ROOT_SIGNATURE_VERSION_1_0, &blob, NULL), E_INVALIDARG);
    table.DescriptorTable.NumDescriptorRanges = 1;
    REQUIRE_OK(D3D12SerializeRootSignature(&desc, D3D_ROOT_SIGNATURE_VERSION_1_0, &blob, NULL));
    for (SIZE_T size = 0; size < CALL(blob, GetBufferSize); size++)
        CHECK_RESULT(
            D3D12CreateVersionedRootSignatureDeserializer(CALL(blob, GetBufferPointer), size, id, (void **)&reader),
            E_INVALIDARG);
    REQUIRE_OK(D3D12CreateVersionedRootSignatureDeserializer(CALL(blob, GetBufferPointer), CALL(blob, GetBufferSize),
                                                             id, (void **)&reader));
    REQUIRE_OK(CALL(reader, GetRootSignatureDescAtVersion, D3D_ROOT_SIGNATURE_VERSION_1_1, &read));
    const D3D12_DESCRIPTOR_RANGE1 *range = read->Desc_1_1.pParameters->DescriptorTable.pDescriptorRanges;
    CHECK_EQUAL(range->RegisterSpace, 4);
    CHECK_EQUAL(range->Flags,
                D3D12_DESCRIPTOR_RANGE_FLAG_DESCRIPTORS_VOLATILE | D3D12_DESCRIPTOR_RANGE_FLAG_DATA_VOLATILE);
    CHECK_EQUAL(range->OffsetInDescriptorsFromTableStart, 5);
    CHECK_RESULT(CALL(reader, QueryInterface, &IID_IUnknown, &(void *){NULL}), E_NOINTERFACE);
    release(reader);
    release(blob);
}

static HRESULT try_signature(D3D12_ROOT_SIGNATURE_DESC desc)
{
    ID3DBlob *blob = NULL;
    HRESULT result = D3D12SerializeRootSignature(&desc, D3D_ROOT_SIGNATURE_VERSION_1_0, &blob, NULL);

    if (SUCCEEDED(result))
        result = TRY_CREATE(ID3D12RootSignature, CreateRootSignature, 0, CALL(blob, GetBufferPointer),
                            CALL(blob, GetBufferSize));
    release(blob);
    return result;
}

DEVICE_TEST(signatures_that_break_a_rule_are_refused)
{
    D3D12_ROOT_PARAMETER long_ones[] = {ROOT_CONSTANTS(0, 63), ROOT_VIEW(CBV, 1)},
                         twice[] = {ROOT_CONSTANTS(0, 1), ROOT_VIEW(CBV, 0)};
    D3D12_SHADER_BYTECODE plain = compile("cs_5_1", "[numthreads(1, 1, 1)] void main() {}");

    CHECK_RESULT(try_signature((D3D12_ROOT_SIGNATURE_DESC){.NumParameters = 2, long_ones}), E_INVALIDARG);
    CHECK_RESULT(try_signature((D3D12_ROOT_SIGNATURE_DESC){.NumParameters = 2, twice}), E_INVALIDARG);
    CHECK_RESULT(TRY_CREATE(ID3D12RootSignature, CreateRootSignature, 0, plain.pShaderBytecode, plain.BytecodeLength),
                 E_FAIL);
    CHECK_RESULT(
        TRY_CREATE(ID3D12PipelineState, CreateComputePipelineState, &(D3D12_COMPUTE_PIPELINE_STATE_DESC){.CS = plain}),
        E_INVALIDARG);
}

DEVICE_TEST(an_embedded_signature_binds_its_static_sampler_after_thousands_have_come_and_gone)
{
    D3D12_STATIC_SAMPLER_DESC sampler = {.AddressU = 1, .AddressV = 1, .AddressW = 1};
    ID3D12DescriptorHeap *heap = make_heap(D3D12_DESCRIPTOR_HEAP_TYPE_CBV_SRV_UAV, 1, true);
    ID3D12Resource *results = make_uav_buffer(4);
    D3D12_SHADER_BYTECODE code = compile(
        "cs_5_1", "Texture2D t; SamplerState s; RWByteAddressBuffer r; uint scale;"
                  "[RootSignature(\"DescriptorTable(SRV(t0)), UAV(u0), RootConstants(num32BitConstants = 1, b0),"
                  "    StaticSampler(s0, filter = FILTER_MIN_MAG_MIP_POINT, addressU = TEXTURE_ADDRESS_BORDER)\")]"
                  "[numthreads(1, 1, 1)] void main() { r.Store(0, uint(t.SampleLevel(s, 2, 0).x) * scale); }");

    for (int i = 0; i < 2500; i++) {
        sampler.MaxLOD = (float)i;
        REQUIRE_OK(try_signature((D3D12_ROOT_SIGNATURE_DESC){.NumStaticSamplers = 1, &sampler}));
    }
    ON_DEVICE(CreateShaderResourceView, target, NULL, cpu_handle(heap, 0));
    RECORD(SetDescriptorHeaps, 1, &heap);
    RECORD(SetPipelineState,
           CREATE(ID3D12PipelineState, CreateComputePipelineState, &(D3D12_COMPUTE_PIPELINE_STATE_DESC){.CS = code}));
    RECORD(SetComputeRootSignature,
           CREATE(ID3D12RootSignature, CreateRootSignature, 0, code.pShaderBytecode, code.BytecodeLength));
    RECORD(SetComputeRootDescriptorTable, 0, gpu_handle(heap, 0));
    RECORD(SetComputeRootUnorderedAccessView, 1, address_of(results));
    RECORD(SetComputeRoot32BitConstant, 2, 7, 0);
    RECORD(Dispatch, 1, 1, 1);
    CHECK_EQUAL(read_buffer(results, 0, 4)[0], 7);
}
