/* A device, a small render target and the helpers that keep a test of Direct3D 11 short. */
#pragma once

#include "harness/kept.h"

#include <directx/dxgiformat.h>

#include <d3d11_4.h>
#include <d3d11sdklayers.h>
#include <string.h>

enum { TARGET_SIZE = 16 };

/* Texels of R8G8B8A8_UNORM. */
#define BLACK 0xff000000u
#define RED 0xff0000ffu
#define GREEN 0xff00ff00u
#define BLUE 0xffff0000u
#define WHITE 0xffffffffu

#define BIND(name) D3D11_BIND_##name
#define MISC(name) D3D11_RESOURCE_MISC_##name

extern ID3D11Device5 *device;
extern ID3D11DeviceContext4 *immediate;
extern ID3D11DeviceContext4 *context; /* what the helpers bind and draw on; `immediate` unless a test changes it */
extern ID3D11Resource *target;        /* bound, with its viewport, and all zeros at first */
extern ID3D11RenderTargetView *target_rtv;

/* close_device() releases every object passed to keep(), and checks that the device has no other references. */
void open_device(D3D_FEATURE_LEVEL level, UINT flags);
void close_device(void);

#define TEST_ON(name, level, flags, ...) \
    static void run_##name(void); \
    TEST(name, __VA_ARGS__) \
    { \
        open_device(D3D_FEATURE_LEVEL_##level, flags); \
        run_##name(); \
        close_device(); \
    } \
    static void run_##name(void)

#define DEVICE_TEST(name, ...) TEST_ON(name, 11_1, 0, __VA_ARGS__)
#define DEBUG_TEST(name) TEST_ON(name, 11_1, D3D11_CREATE_DEVICE_DEBUG, .alone = false)

#define ON_DEVICE(...) CALL(device, __VA_ARGS__)
#define ON_CONTEXT(...) CALL(context, __VA_ARGS__)

/* Calls a Create method of the device that must succeed, and keeps the object. */
#define CREATE(method, ...) \
    ({ \
        void *created = NULL; \
        REQUIRE_OK(ON_DEVICE(method, ##__VA_ARGS__, (void *)&created)); \
        keep(created); \
    })

/* Calls a getter of the context and returns the object, released. RESULT marks the output argument. */
#define BOUND(...) \
    ({ \
        void *bound = NULL, *RESULT = &bound; \
        ON_CONTEXT(__VA_ARGS__); \
        release(bound); \
        bound; \
    })

/* These pass their objects to keep(). They return void *, so that a buffer or a texture can be used as a resource. */
void *make_buffer(UINT size, UINT bind, UINT misc, const void *contents);
void *make_dynamic_buffer(UINT size, UINT bind);
/* Fields that are zero get one mip, layer and sample, the target's size and R8G8B8A8_UNORM. Texels take 4 bytes. */
D3D11_TEXTURE2D_DESC texture_desc(D3D11_TEXTURE2D_DESC desc);
void *make_texture(D3D11_TEXTURE2D_DESC desc, const void *texels);
void *make_solid_texture(uint32_t colour, UINT bind);
void *make_shader(const char *profile, const char *source);
void *make_query(D3D11_QUERY type);
void *make_deferred_context(void);
#define TEXTURE(...) make_texture((D3D11_TEXTURE2D_DESC){__VA_ARGS__}, NULL)
#define CREATE_SRV(resource) ((ID3D11ShaderResourceView *)CREATE(CreateShaderResourceView, resource, NULL))
#define CREATE_RTV(resource) ((ID3D11RenderTargetView *)CREATE(CreateRenderTargetView, resource, NULL))
#define CREATE_DSV(resource) ((ID3D11DepthStencilView *)CREATE(CreateDepthStencilView, resource, NULL))
#define CREATE_UAV(resource) ((ID3D11UnorderedAccessView *)CREATE(CreateUnorderedAccessView, resource, NULL))

/* Compiles for the stage that the profile names, and binds. */
void use_shader(const char *profile, const char *source);
/* Binds the render target, its viewport, and a fullscreen triangle at depth 0.5 that outputs SV_Position and UV. */
void bind_fullscreen_triangle(void);
void draw_fullscreen_triangle(void);
void use_constant_colour(void); /* a pixel shader that writes the first constant of b0 */
void use_texture_colour(void);  /* a pixel shader that writes the first texel of t0 */
void paint(uint32_t colour);    /* draws the fullscreen triangle in this colour */
void unpack_colour(uint32_t colour, float channels[4]);
void write_dynamic(void *buffer, const void *data, size_t size);

/* Read back through the immediate context. Texels take 4 bytes. */
uint32_t texel_at(void *texture, UINT subresource, UINT x, UINT y);
uint32_t word_at(void *buffer, UINT index);
#define PIXEL(x, y) texel_at(target, 0, x, y)
void wait_for_data(void *query, void *data, UINT size);

/* Needs the debug layer. Returns whether the info queue has a message with this ID and text, and empties the queue. */
bool take_message(D3D11_MESSAGE_ID id, const char *part_of_text);
UINT64 message_count(void);
