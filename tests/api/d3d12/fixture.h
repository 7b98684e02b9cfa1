/* A device, a queue, an open list, a small render target, and the helpers that keep a test of Direct3D 12 short. */
#pragma once

#include "harness/kept.h"

#include <directx/d3d12.h>
#include <directx/d3d12sdklayers.h>
#include <string.h>

enum { SIDE = 64, PITCH = SIDE * 4 }; /* of the target, in texels and in bytes */

/* Texels of R8G8B8A8_UNORM. */
#define BLACK 0xff000000u
#define RED 0xff0000ffu
#define GREEN 0xff00ff00u
#define BLUE 0xffff0000u
#define WHITE 0xffffffffu

extern const float red[4], green[4], blue[4];

extern ID3D12Device10 *device;
extern ID3D12CommandQueue *queue;
extern ID3D12CommandAllocator *allocator;
extern ID3D12GraphicsCommandList7 *list;
extern ID3D12Resource *target;   /* R8G8B8A8_UNORM, all zeros at first */
extern ID3D12Resource *readback; /* as large as the target */
extern D3D12_CPU_DESCRIPTOR_HANDLE target_rtv;

/* close_device() releases every object passed to keep(), and checks that the device has no other references. */
void open_device(void);
void close_device(void);

#define DEVICE_TEST(name, ...) \
    static void run_##name(void); \
    TEST(name, __VA_ARGS__) \
    { \
        open_device(); \
        run_##name(); \
        close_device(); \
    } \
    static void run_##name(void)

#define ON_DEVICE(...) CALL(device, __VA_ARGS__)
#define RECORD(...) CALL(list, __VA_ARGS__)

/* Calls a Create method of the device that must succeed, and keeps the object. */
#define CREATE(type, method, ...) \
    ({ \
        void *created = NULL; \
        REQUIRE_OK(ON_DEVICE(method, __VA_ARGS__, &IID_##type, &created)); \
        (type *)keep(created); \
    })
/* The result of a Create method. The object, if there is one, is released. */
#define TRY_CREATE(type, method, ...) \
    ({ \
        void *tried = NULL; \
        HRESULT outcome = ON_DEVICE(method, __VA_ARGS__, &IID_##type, &tried); \
        release(tried); \
        outcome; \
    })
/* Returns CheckFeatureSupport's struct. The arguments after the name initialise its input members. */
#define FEATURE(name, ...) \
    ({ \
        D3D12_FEATURE_DATA_##name answer = {__VA_ARGS__}; \
        REQUIRE_OK(ON_DEVICE(CheckFeatureSupport, D3D12_FEATURE_##name, &answer, sizeof(answer))); \
        answer; \
    })

/* A subobject of a pipeline state stream. KIND() gives the value for its `kind`. */
#define SUBOBJECT(type) \
    struct { \
        _Alignas(void *) D3D12_PIPELINE_STATE_SUBOBJECT_TYPE kind; \
        type value; \
    }
#define KIND(name) D3D12_PIPELINE_STATE_SUBOBJECT_TYPE_##name

/* Checks the result of Close, and resets the command list without executing it. */
void check_close(HRESULT expected);

/* Resources. These pass their objects to keep(). */

D3D12_RESOURCE_DESC buffer_desc(UINT64 size, D3D12_RESOURCE_FLAGS flags);
/* Fields that are zero get two dimensions, one mip, layer and sample, the target's size and R8G8B8A8_UNORM. */
D3D12_RESOURCE_DESC texture_desc(D3D12_RESOURCE_DESC desc);
ID3D12Resource *make_resource(D3D12_HEAP_TYPE type, D3D12_RESOURCE_DESC desc);
ID3D12Resource *make_upload(const void *contents, size_t size);
ID3D12Resource *make_uav_buffer(UINT64 size); /* in the default heap, for unordered access */
uint32_t *words_of(ID3D12Resource *buffer);   /* maps it */
D3D12_GPU_VIRTUAL_ADDRESS address_of(ID3D12Resource *buffer);
#define TEXTURE_DESC(...) texture_desc((D3D12_RESOURCE_DESC){__VA_ARGS__})
#define TEXTURE(...) make_resource(D3D12_HEAP_TYPE_DEFAULT, TEXTURE_DESC(__VA_ARGS__))
/* Records a copy that sets every four bytes of a subresource. */
void fill_texture(ID3D12Resource *texture, UINT subresource, uint32_t word);

/* Descriptors. */

ID3D12DescriptorHeap *make_heap(D3D12_DESCRIPTOR_HEAP_TYPE type, UINT count, bool is_visible);
D3D12_CPU_DESCRIPTOR_HANDLE cpu_handle(ID3D12DescriptorHeap *heap, UINT index);
D3D12_GPU_DESCRIPTOR_HANDLE gpu_handle(ID3D12DescriptorHeap *heap, UINT index);
D3D12_CPU_DESCRIPTOR_HANDLE make_rtv(ID3D12Resource *texture);
D3D12_CPU_DESCRIPTOR_HANDLE make_dsv(ID3D12Resource *texture);

/* Pipelines. */

D3D12_SHADER_BYTECODE compile(const char *profile, const char *source);
ID3D12RootSignature *make_signature(D3D12_ROOT_SIGNATURE_DESC desc);
/* Creates a root signature from its parameters. It allows an input layout and stream output. */
#define SIGNATURE(...) \
    make_signature((D3D12_ROOT_SIGNATURE_DESC){.NumParameters = COUNT_OF(((D3D12_ROOT_PARAMETER[]){__VA_ARGS__})), \
                                               .pParameters = (D3D12_ROOT_PARAMETER[]){__VA_ARGS__}, \
                                               .Flags = D3D12_ROOT_SIGNATURE_FLAG_ALLOW_INPUT_ASSEMBLER_INPUT_LAYOUT | \
                                                        D3D12_ROOT_SIGNATURE_FLAG_ALLOW_STREAM_OUTPUT})
#define ROOT_CONSTANTS(slot, count) \
    { \
        D3D12_ROOT_PARAMETER_TYPE_32BIT_CONSTANTS, .Constants = { slot, 0, count } \
    }
#define ROOT_VIEW(kind, slot) {D3D12_ROOT_PARAMETER_TYPE_##kind, .Descriptor = {slot, 0}}
#define ROOT_TABLE(kind, slot, count) \
    { \
        .DescriptorTable = { 1, &(D3D12_DESCRIPTOR_RANGE){D3D12_DESCRIPTOR_RANGE_TYPE_##kind, count, slot, 0, 0} } \
    }

/* Draws a fullscreen triangle at depth 0.5 that outputs SV_Position and UV. `pixel_source` may be NULL. */
D3D12_GRAPHICS_PIPELINE_STATE_DESC fullscreen_pipeline(ID3D12RootSignature *signature, const char *pixel_source);
/*
 * These create the pipeline state and bind it with its root signature. use_graphics() also binds the render target, its
 * viewport and scissor, and the triangle list topology.
 */
ID3D12PipelineState *use_graphics(D3D12_GRAPHICS_PIPELINE_STATE_DESC desc);
ID3D12PipelineState *use_compute(ID3D12RootSignature *signature, const char *source);
void bind_target(void);

/* Running. */

void barrier(void); /* orders all that was recorded before all that follows */
void wait_for(ID3D12CommandQueue *which);
void execute(void); /* executes the closed list, and waits for it */
/* These close, execute and reset the list, which clears its state. They return the contents of `readback`. */
const uint32_t *finish(void);
const uint32_t *read_buffer(ID3D12Resource *buffer, UINT64 offset, UINT64 size);
const uint32_t *read_texture(ID3D12Resource *texture, UINT subresource); /* rows are 256 bytes apart */
#define PIXEL(x, y) (read_texture(target, 0)[(y) * SIDE + (x)])
