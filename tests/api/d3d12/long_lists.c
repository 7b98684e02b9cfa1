/* A command list that overflows one Vulkan command buffer continues in another, which the program must not notice. */
#include "fixture.h"

DEVICE_TEST(state_and_queries_outlast_a_very_long_list)
{
    enum { DRAWS = 24000 };
    const D3D12_QUERY_HEAP_DESC desc = {D3D12_QUERY_HEAP_TYPE_OCCLUSION, 1, 0};
    ID3D12QueryHeap *heap = CREATE(ID3D12QueryHeap, CreateQueryHeap, &desc);

    use_graphics(fullscreen_pipeline(SIGNATURE(ROOT_CONSTANTS(0, 4)),
                                     "float4 colour; float4 main() : SV_Target { return colour; }"));
    RECORD(RSSetScissorRects, 1, &(D3D12_RECT){0, 0, 1, 1});
    RECORD(SetGraphicsRoot32BitConstants, 0, 4, green, 0);
    RECORD(BeginQuery, heap, D3D12_QUERY_TYPE_OCCLUSION, 0);
    for (unsigned i = 0; i < DRAWS; i++)
        RECORD(DrawInstanced, 3, 1, 0, 0);
    RECORD(EndQuery, heap, D3D12_QUERY_TYPE_OCCLUSION, 0);
    RECORD(ResolveQueryData, heap, D3D12_QUERY_TYPE_OCCLUSION, 0, 1, readback, 0);
    CHECK_EQUAL(finish()[0], DRAWS);
    CHECK_COLOUR(PIXEL(0, 0), GREEN, 0);
    CHECK_COLOUR(PIXEL(1, 1), 0, 0);
}
