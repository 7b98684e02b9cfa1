/* A frame is a list of resources and a list of passes, as in an engine's render graph. Each API has a back end that
 * plays it. Nothing is checked here: the frames run on drivers that execute nothing, for packets/ to count. */
#pragma once

#define WIDL_C_INLINE_WRAPPERS
#include <stdbool.h>
#include <stdint.h>
#include <windows.h>

#include <d3dcommon.h>
#include <dxgiformat.h>

#include "marker.h"

enum { MAX_RESOURCES = 40, MAX_PASSES = 40, MAX_QUERIES = 64, MAX_COLOURS = 4, MAX_INPUTS = 6, MAX_OUTPUTS = 2 };
enum { CONSTANT_BYTES = 256, VERTEX_STRIDE = 16, ARGUMENT_STRIDE = 16, MAX_UPDATE_BYTES = 1 << 20 };

/* The runner knows the large targets by their widths: 644, 1288 and 2056. */
enum { SCREEN_WIDTH = 1288, SCREEN_HEIGHT = 800 };
#define SCREEN SCREEN_WIDTH, SCREEN_HEIGHT
#define HALF_SCREEN 644, 416
#define SHADOW_MAP 2056, 2048

/* Resources are named by their index. These come first in every frame. */
enum { NONE, BACK_BUFFER, MESH, FIRST_RESOURCE };
#define BACK_BUFFER_FORMAT DXGI_FORMAT_B8G8R8A8_UNORM

enum use {
    COLOUR = 1 << 0,
    DEPTH = 1 << 1,
    STORAGE = 1 << 2,
    VERTICES = 1 << 3,
    ARGUMENTS = 1 << 4,
    DYNAMIC = 1 << 5,   /* written through maps */
    REPLACED = 1 << 6,  /* a buffer that UpdateSubresource replaces whole; in Direct3D 12, part of an upload heap */
    READ_BACK = 1 << 7, /* a buffer that the CPU can read */
    STREAMED = 1 << 8,  /* Direct3D 12: always in the common state, from which each queue promotes it */
    UNSAMPLED = 1 << 9, /* has no SRV */
    GENERATES_MIPS = 1 << 10,
};

struct resource {
    unsigned width, height; /* a buffer has its bytes for a width, and no height */
    enum use uses;
    DXGI_FORMAT format; /* of its SRV; a depth texture is made typeless */
    unsigned samples;
    /* With one of these, the next so many resources are its single mips or layers, which main.c fills in. */
    unsigned levels, layers;
    unsigned parent, level, layer;
};

/* A resource is written `times` times during a pass, each time in the next `size` bytes, or square of `size` pixels.
 * Without a size, it is all of it. */
struct update {
    unsigned resource, times, size;
};

struct region {
    unsigned x, y, width, height;
};

enum pass_kind { END, DRAW, DISPATCH, UPLOAD, COPY, RESOLVE, CLEAR_STORAGE, GENERATE_MIPS };
enum queue { GRAPHICS_QUEUE, COMPUTE_QUEUE, COPY_QUEUE, QUEUE_COUNT };
enum depth_use { WRITES_DEPTH, TESTS_DEPTH, READ_ONLY_DEPTH };
enum constants { NO_CONSTANTS, MAPPED_CONSTANTS, UPDATED_CONSTANTS };

/* Lists end at the first NONE. A copy, a resolve or a clear goes from inputs[0] to outputs[0]. */
struct pass {
    enum pass_kind kind;
    unsigned colours[MAX_COLOURS], depth;
    unsigned inputs[MAX_INPUTS], outputs[MAX_OUTPUTS];
    unsigned vertex_input;    /* a buffer that the vertex shader reads */
    unsigned vertices;        /* MESH by default */
    unsigned arguments;       /* makes the draws or the dispatch indirect */
    unsigned draws;           /* 1 by default; in an upload, the steps over which the updates are spread */
    unsigned queries;         /* occlusion queries, spread among the draws */
    struct update updates[4]; /* likewise */
    enum depth_use depth_use;
    bool clears, blends;
    /* Direct3D 12 */
    enum queue queue;
    bool waits_for[QUEUE_COUNT]; /* for all that was submitted there */
    bool ends_list, submits;
};

struct frame {
    const char *name;
    const char *apis; /* the names of its back ends */
    struct resource resources[MAX_RESOURCES];
    struct pass passes[MAX_PASSES];
    enum constants constants; /* new ones for each draw and dispatch */
    bool presents;
    bool has_timestamps;    /* after each pass, as for a profiler */
    bool has_narrow_states; /* Direct3D 12: an SRV's state names only the stages that read it */
};

extern struct frame deferred_frame, forward_frame, gpu_driven_frame, interface_frame, classic_frame, queues_frame,
    subresources_frame;

struct api {
    const char *name;
    void (*open)(HWND window);
    void (*run_pass)(const struct pass *pass);
    void (*end_frame)(void);
    void (*finish)(void); /* waits until all frames are submitted, unless end_frame does */
};

extern const struct api d3d8_api, d3d11_api, d3d12_api, d3d12_enhanced_api;

/* The frame that is being played. */
extern struct frame *frame;
extern uint8_t update_data[MAX_UPDATE_BYTES];

void check(HRESULT result, const char *call);
void *entry_point(const char *dll, const char *name);
/* Whether one of `times` things, which are spread over a pass, comes before this draw. */
bool is_due(const struct pass *pass, unsigned draw, unsigned times);
/* Where an update goes next. Each frame starts at the origin. */
struct region next_region(const struct update *update);
unsigned vertex_count(const struct pass *pass, unsigned draw);
/* A draw takes the vertices that were written last, if its pass updates them. */
unsigned first_vertex(const struct pass *pass, unsigned draw);
DXGI_FORMAT resource_format(const struct resource *resource);
DXGI_FORMAT depth_format(const struct resource *resource);

/* hlsl.c. The inputs are in t0 on, the vertex shader's in the register after theirs, and the outputs in u0 on. */
ID3DBlob *vertex_shader(const struct pass *pass);
ID3DBlob *pixel_shader(const struct pass *pass); /* NULL without a colour target */
ID3DBlob *compute_shader(const struct pass *pass);

#define CHECK(call) check(call, #call)
#define BYTECODE(blob) ID3D10Blob_GetBufferPointer(blob), ID3D10Blob_GetBufferSize(blob)

static inline unsigned list_length(const unsigned *list, unsigned capacity)
{
    unsigned length = 0;

    while (length < capacity && list[length])
        length++;
    return length;
}

#define LENGTH(list) list_length(list, ARRAYSIZE(list))

static inline bool is_buffer(unsigned resource)
{
    return !frame->resources[resource].height;
}

static inline unsigned part_count(const struct resource *resource)
{
    return resource->levels + resource->layers;
}

static inline bool has_stencil(const struct resource *resource)
{
    return depth_format(resource) != DXGI_FORMAT_D32_FLOAT;
}

/* The attachment that gives a pass its size and sample count. */
static inline const struct resource *main_target(const struct pass *pass)
{
    return &frame->resources[pass->colours[0] ? pass->colours[0] : pass->depth];
}

static inline unsigned group_count(unsigned threads)
{
    return threads < 8 ? 1 : threads / 8;
}

/* A dispatch covers its first output: a thread for each pixel, or for each 16 bytes. */
static inline struct region dispatch_size(const struct pass *pass)
{
    const struct resource *output = &frame->resources[pass->outputs[0]];

    return (struct region){.width = group_count(output->height ? output->width : output->width / 128),
                           .height = group_count(output->height)};
}
