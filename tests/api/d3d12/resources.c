/* Heaps, and the resources in them. */
#include "fixture.h"

DEVICE_TEST(placed_buffers_share_their_heap)
{
    ID3D12Heap *heap =
        CREATE(ID3D12Heap, CreateHeap, (&(D3D12_HEAP_DESC){.SizeInBytes = 131072, {.Type = D3D12_HEAP_TYPE_UPLOAD}}));
    D3D12_RESOURCE_DESC whole = buffer_desc(131072, 0), half = buffer_desc(65536, 0);
    void *none;

    words_of(CREATE(ID3D12Resource, CreatePlacedResource, heap, 0, &whole, 0, NULL))[16384] = 42;
    CHECK_EQUAL(words_of(CREATE(ID3D12Resource, CreatePlacedResource, heap, 65536, &half, 0, NULL))[0], 42);
    CHECK_RESULT(CALL(device, CreatePlacedResource, heap, 65536, &whole, 0, NULL, &IID_ID3D12Resource, &none),
                 E_INVALIDARG);
}
