/* Descriptor heaps, views and samplers. */
#include "fixture.h"

DEVICE_TEST(a_copied_descriptor_keeps_its_offset_and_counter)
{
    ID3D12Resource *buffer = make_storage_buffer(64);
    D3D12_UNORDERED_ACCESS_VIEW_DESC view = {0, D3D12_UAV_DIMENSION_BUFFER, .Buffer = {.FirstElement = 5, 8, 4}};
    ID3D12DescriptorHeap *heap = make_heap(D3D12_DESCRIPTOR_HEAP_TYPE_CBV_SRV_UAV, 4, true);
    D3D12_CPU_DESCRIPTOR_HANDLE hidden = cpu_handle(make_heap(D3D12_DESCRIPTOR_HEAP_TYPE_CBV_SRV_UAV, 4, false), 1);

    ON_DEVICE(CreateUnorderedAccessView, buffer, buffer, &view, hidden);
    ON_DEVICE(CopyDescriptorsSimple, 1, cpu_handle(heap, 2), hidden, D3D12_DESCRIPTOR_HEAP_TYPE_CBV_SRV_UAV);
    RECORD(SetDescriptorHeaps, 1, &heap);
    use_compute(SIGNATURE(ROOT_TABLE(UAV, 0, 1)),
                "AppendStructuredBuffer<uint> b; [numthreads(3, 1, 1)] void main() { b.Append(7); }");
    RECORD(SetComputeRootDescriptorTable, 0, gpu_handle(heap, 2));
    RECORD(Dispatch, 1, 1, 1);
    CHECK(!memcmp(read_buffer(buffer, 0, 64), (uint32_t[]){3, 0, 0, 0, 0, 7, 7, 7, 0}, 9 * sizeof(uint32_t)));
}
