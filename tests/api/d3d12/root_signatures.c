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
    release(reader);
    release(blob);
}
