/*
 * Programs that lack a barrier, which prove that the barrier checker sees each way in which a shader reaches memory.
 * Validation sees none of them, and lavapipe gives the right results regardless.
 */
#include "fixture.h"
#include "layer/control.h"

#define REPORTED(name, kind, ...) DEVICE_TEST(name, .expected_message = "UNORDERED-" kind, __VA_ARGS__)
#define WITH_SETS .environment = "TRIPTYCH_HIDE_EXTENSIONS=VK_EXT_descriptor_buffer,VK_EXT_shader_object"
#define BOTH_WAYS(name, kind) \
    REPORTED(name, kind) \
    { \
        name(); \
    } \
    REPORTED(name##_on_the_fallbacks, kind, WITH_SETS) \
    { \
        name(); \
    }

#define ONE_THREAD "[numthreads(1, 1, 1)] void main()"

/* This is a_uav_barrier_orders_dispatches without its barriers. */
REPORTED(dispatches_without_a_uav_barrier_are_reported, "READ-AFTER-WRITE")
{
    ID3D12Resource *buffer = make_uav_buffer(4);

    use_compute(SIGNATURE(ROOT_VIEW(UAV, 0)), "RWStructuredBuffer<uint> n;" ONE_THREAD "{ n[0] = n[0] * 3 + 1; }");
    RECORD(SetComputeRootUnorderedAccessView, 0, address_of(buffer));
    for (int i = 0; i < 3; i++)
        RECORD(Dispatch, 1, 1, 1);
    read_buffer(buffer, 0, 4);
}

static ID3D12DescriptorHeap *use_heap(void)
{
    ID3D12DescriptorHeap *heap = make_heap(D3D12_DESCRIPTOR_HEAP_TYPE_CBV_SRV_UAV, 8, true);

    RECORD(SetDescriptorHeaps, 1, &heap);
    return heap;
}

static void a_draw_that_samples_what_a_dispatch_writes_is_reported(void)
{
    ID3D12Resource *texture = TEXTURE(.Flags = D3D12_RESOURCE_FLAG_ALLOW_UNORDERED_ACCESS);
    ID3D12DescriptorHeap *heap = use_heap();

    use_compute(SIGNATURE(ROOT_TABLE(UAV, 0, 1)), "RWTexture2D<float4> t;" ONE_THREAD "{ t[uint2(0, 0)] = 1; }");
    RECORD(SetComputeRootDescriptorTable, 0, gpu_handle(heap, 3));
    RECORD(Dispatch, 1, 1, 1);
    use_graphics(
        fullscreen_pipeline(SIGNATURE(ROOT_TABLE(SRV, 0, 2)),
                            "Texture2D t : register(t1); float4 main() : SV_Target { return t[uint2(0, 0)]; }"));
    RECORD(SetGraphicsRootDescriptorTable, 0, gpu_handle(heap, 4));
    RECORD(DrawInstanced, 3, 1, 0, 0);
    /* Descriptors may be written after they are recorded. */
    ON_DEVICE(CreateUnorderedAccessView, texture, NULL, NULL, cpu_handle(heap, 3));
    ON_DEVICE(CreateShaderResourceView, texture, NULL, cpu_handle(heap, 5));
    finish();
}
BOTH_WAYS(a_draw_that_samples_what_a_dispatch_writes_is_reported, "READ-AFTER-WRITE")

/* Each of two dispatches has a view of its own half of a buffer. */
static void dispatch_on_halves(const char *source, DXGI_FORMAT format, UINT overlap, ID3D12Resource *counter)
{
    ID3D12Resource *buffer = make_uav_buffer(64);
    ID3D12DescriptorHeap *heap = use_heap();

    use_compute(SIGNATURE(ROOT_TABLE(UAV, 0, 1)), source);
    for (UINT i = 0; i < 2; i++) {
        D3D12_UNORDERED_ACCESS_VIEW_DESC desc = {format, D3D12_UAV_DIMENSION_BUFFER,
                                                 .Buffer = {i * (5 - overlap), 5, format ? 0 : 4}};

        ON_DEVICE(CreateUnorderedAccessView, buffer, counter, &desc, cpu_handle(heap, i));
        RECORD(SetComputeRootDescriptorTable, 0, gpu_handle(heap, i));
        RECORD(Dispatch, 1, 1, 1);
    }
    finish();
}

#define STRUCTURED "RWStructuredBuffer<uint> n;" ONE_THREAD

DEVICE_TEST(adjacent_views_need_no_barrier)
{
    dispatch_on_halves(STRUCTURED "{ n[0] = 1; }", DXGI_FORMAT_UNKNOWN, 0, NULL);
}

static void overlapping_structured_views_are_reported(void)
{
    dispatch_on_halves(STRUCTURED "{ n[0] = 1; }", DXGI_FORMAT_UNKNOWN, 1, NULL);
}
BOTH_WAYS(overlapping_structured_views_are_reported, "READ-AFTER-WRITE")

static void overlapping_typed_views_are_reported(void)
{
    dispatch_on_halves("RWBuffer<uint> n;" ONE_THREAD "{ n[0] = 1; }", DXGI_FORMAT_R32_UINT, 1, NULL);
}
BOTH_WAYS(overlapping_typed_views_are_reported, "READ-AFTER-WRITE")

REPORTED(a_shared_counter_is_reported, "READ-AFTER-WRITE")
{
    dispatch_on_halves(STRUCTURED "{ n[n.IncrementCounter()] = 1; }", DXGI_FORMAT_UNKNOWN, 0, make_uav_buffer(4));
}

REPORTED(a_write_to_constants_at_the_end_of_a_long_root_is_reported, "WRITE-AFTER-READ",
         .environment = "TEST_DRIVER=amd " WITH_LAYER)
{
    ID3D12Resource *buffers[] = {make_uav_buffer(256), make_uav_buffer(256), make_uav_buffer(256)};

    use_compute(SIGNATURE(ROOT_CONSTANTS(1, 60), ROOT_VIEW(CBV, 0), ROOT_VIEW(UAV, 0)),
                "cbuffer c : register(b0) { uint value; };" STRUCTURED "{ n[0] = value; }");
    for (UINT i = 0; i < 2; i++) {
        RECORD(SetComputeRootConstantBufferView, 1, address_of(buffers[1 + i]));
        RECORD(SetComputeRootUnorderedAccessView, 2, address_of(buffers[i]));
        RECORD(Dispatch, 1, 1, 1);
    }
    finish();
}
