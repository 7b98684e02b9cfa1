/* The four draw methods, and the order in which dirty state is sent to the recorder before a draw. */
#include "d3d8/draw/draw.h"

#include "d3d8/resource/buffer.h"
#include "d3d8/state/access.h"
#include "d3d8/state/shader.h"
#include "gpu/queue.h"

enum { RING_SIZE = MIB };

bool ring_discard(struct device *device, struct upload_ring *ring, uint32_t room)
{
    if (ring->mapped)
        gpu_unmap(device->recorder, ring->buffer);
    ring->mapped = NULL;
    ring->used = ring->size = 0;
    if (!ring->buffer || ring->buffer->size < room) {
        const struct gpu_buffer_desc desc = {align_up(room, RING_SIZE), ring->uses, .memory = GPU_MEMORY_UPLOAD};

        draw_release(device, ring->buffer);
        ring->buffer = NULL;
        if (gpu_buffer_create(device->gpu, &desc, &ring->buffer) != VK_SUCCESS)
            return false;
    }
    ring->mapped = gpu_discard(device->recorder, ring->buffer);
    ring->size = ring->mapped ? ring->buffer->size : 0;
    return ring->mapped;
}

static bool create_fixed_function(struct device *device)
{
    /* Create the small ubershaders first, since the first draw most likely waits for them to compile. */
    for (int is_small = 1; is_small >= 0; is_small--) {
        for (int for_pixels = 0; for_pixels < 2; for_pixels++) {
            struct gpu_shader_desc desc = {0};

            if (shader_fixed_function(for_pixels ? SHADER_PIXEL : SHADER_VERTEX, is_small, &desc.program) !=
                    SHADER_OK ||
                gpu_shader_create(device->gpu, &desc, &device->draw.fixed[for_pixels][is_small]) != VK_SUCCESS)
                return false;
        }
    }
    return true;
}

bool draw_state_init(struct device *device)
{
    static const row defaults[] = {
        [DEFAULT_ZERO] = {0}, [DEFAULT_ORIGIN] = {0, 0, 0, 1}, [DEFAULT_WHITE] = {1, 1, 1, 1}};
    const struct gpu_buffer_desc desc = {sizeof(defaults), GPU_USE_VERTICES, GPU_MEMORY_DEVICE, defaults};
    struct draw_state *draw = &device->draw;

    draw->constants.uses = GPU_USE_CONSTANTS;
    draw->geometry.uses = GPU_USE_VERTICES | GPU_USE_INDICES;
    draw->needed = DIRTY_ALL;
    draw->vertex_key[0] = UINT32_MAX; /* matches no real key */
    if (!create_fixed_function(device) || gpu_buffer_create(device->gpu, &desc, &draw->defaults) != VK_SUCCESS)
        return false;
    gpu_bind_vertex_buffer(device->recorder, DEFAULTS_SLOT, draw->defaults, 0, 0);
    return true;
}

void draw_state_finish(struct device *device)
{
    struct draw_state *draw = &device->draw;

    gpu_record_reset(device->recorder);
    draw->bound = (struct bound_objects){0};
    samplers_free(device);
    for (unsigned i = 0; i < 4; i++)
        draw_release(device, draw->fixed[i / 2][i % 2]);
    draw_release(device, draw->constants.buffer);
    draw_release(device, draw->geometry.buffer);
    draw_release(device, draw->stream_output_shader);
    draw_release(device, draw->defaults);
}

static void bind_stream(struct device *device, unsigned slot, struct gpu_buffer *buffer, uint32_t stride)
{
    struct stream_binding *bound = &device->draw.bound.streams[slot];

    if (bound->buffer != buffer || bound->stride != stride) {
        *bound = (struct stream_binding){buffer, stride};
        gpu_bind_vertex_buffer(device->recorder, slot, buffer, 0, stride);
    }
}

static void bind_indices(struct device *device, struct gpu_buffer *buffer, uint32_t size)
{
    struct stream_binding *bound = &device->draw.bound.indices;

    if (bound->buffer != buffer || bound->stride != size) {
        *bound = (struct stream_binding){buffer, size};
        gpu_bind_index_buffer(device->recorder, buffer, 0, size);
    }
}

static void unbind_shader(struct device *device, struct gpu_shader **bound, enum shader_stage stage, const void *object)
{
    if (*bound == object) {
        gpu_bind_shader(device->recorder, stage, *bound = NULL);
        device->dirty |= DIRTY_VERTEX_SHADER | DIRTY_PIXEL_KEY;
    }
}

void draw_release(struct device *device, void *object)
{
    struct bound_objects *bound = &device->draw.bound;

    if (!object)
        return;
    for (unsigned i = 0; i < STREAMS; i++) {
        if (bound->streams[i].buffer == object)
            bind_stream(device, i, NULL, 0);
    }
    if (bound->indices.buffer == object)
        bind_indices(device, NULL, sizeof(uint16_t));
    for (unsigned i = 0; i < LEGACY_SRV_SLOTS; i++) {
        if (bound->views[i] == object)
            gpu_bind_srv(device->recorder, SHADER_PIXEL, i, bound->views[i] = NULL);
    }
    if (bound->target == object || bound->depth == object) {
        bound->target = bound->depth = NULL;
        gpu_bind_render_targets(device->recorder, (struct gpu_view *[GPU_COLOUR_TARGETS]){0}, NULL);
        device->dirty |= DIRTY_TARGETS;
    }
    unbind_shader(device, &bound->vertex_shader, SHADER_VERTEX, object);
    unbind_shader(device, &bound->pixel_shader, SHADER_PIXEL, object);
    device->dirty |= DIRTY_STREAMS | DIRTY_INDICES;
    gpu_release_after(object, device->recorder->serial);
}

void draw_reclaim(struct device *device)
{
    gpu_queue_wait(gpu_device_queue(device->gpu), gpu_recorder_flush(device->recorder));
    gpu_collect(device->gpu);
}

/* Flushing dirty state */

static void update_streams(struct device *device)
{
    for_each_bit (slot, device->draw.vertex_shader->format.streams) {
        const struct resource_binding *stream = &device->state.streams[slot];

        bind_stream(device, slot, buffer_prepare((struct buffer *)stream->resource), stream->number);
    }
}

static void update_indices(struct device *device)
{
    struct buffer *buffer = (struct buffer *)device->state.indices.resource;

    bind_indices(device, buffer_prepare(buffer), buffer && buffer->layout == D3DFMT_INDEX32 ? 4 : 2);
}

static HRESULT set_primitive(struct device *device, D3DPRIMITIVETYPE primitive)
{
    static const VkPrimitiveTopology topologies[] = {
        [D3DPT_POINTLIST] = VK_PRIMITIVE_TOPOLOGY_POINT_LIST,
        [D3DPT_LINELIST] = VK_PRIMITIVE_TOPOLOGY_LINE_LIST,
        [D3DPT_LINESTRIP] = VK_PRIMITIVE_TOPOLOGY_LINE_STRIP,
        [D3DPT_TRIANGLELIST] = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST,
        [D3DPT_TRIANGLESTRIP] = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP,
        [D3DPT_TRIANGLEFAN] = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_FAN,
    };

    if (primitive < D3DPT_POINTLIST || primitive > D3DPT_TRIANGLEFAN)
        return reject(PRIMITIVE_INVALID);
    if (primitive == D3DPT_POINTLIST || device->draw.primitive == D3DPT_POINTLIST)
        device->dirty |= DIRTY_VERTEX_KEY | DIRTY_PIXEL_KEY;
    device->draw.primitive = primitive;
    gpu_bind_topology(device->recorder, topologies[primitive], 0, false);
    return D3D_OK;
}

/* Clears `bits` in the dirty mask, and returns those of them that were set. */
static inline uint64_t take_dirty(struct device *device, uint64_t bits)
{
    bits &= device->dirty;
    device->dirty &= ~bits;
    return bits;
}

/* Skips a draw that ran out of memory, and marks all state dirty so that the next draw retries. */
static NOINLINE HRESULT skip_draw(struct device *device)
{
    struct draw_state *draw = &device->draw;

    draw->out_of_memory = false;
    draw->vertex_key[0] = UINT32_MAX;
    draw->pixel_key_hash = 0;
    device->dirty |= DIRTY_ALL;
    return reject(DRAW_LACKS_MEMORY);
}

/* The order matters: each step may dirty the state of later steps. */
static HRESULT update_shaders(struct device *device)
{
    if (take_dirty(device, DIRTY_VERTEX_SHADER) && !update_vertex_shader(device)) {
        device->dirty |= DIRTY_VERTEX_SHADER;
        return device->draw.out_of_memory ? skip_draw(device) : reject(DRAW_INCOMPLETE);
    }
    if (take_dirty(device, DIRTY_CAMERA))
        update_camera(device);
    if (take_dirty(device, DIRTY_PIXEL_KEY) && !update_pixel_key(device)) {
        device->dirty |= DIRTY_PIXEL_KEY;
        return reject(DRAW_INCOMPLETE);
    }
    if (take_dirty(device, DIRTY_VERTEX_KEY))
        update_vertex_key(device);
    return D3D_OK;
}

HRESULT draw_prepare(struct device *device, D3DPRIMITIVETYPE primitive, uint64_t ignored)
{
    const uint64_t shaders = DIRTY_VERTEX_SHADER | DIRTY_CAMERA | DIRTY_PIXEL_KEY | DIRTY_VERTEX_KEY;
    HRESULT result;
    uint64_t bits;

    if (UNLIKELY(primitive != device->draw.primitive || !primitive) &&
        FAILED(result = set_primitive(device, primitive)))
        return result;
    if (!(device->dirty & device->draw.needed & ~ignored))
        return D3D_OK;

    if ((bits = take_dirty(device, DIRTY_TEXTURES)))
        update_textures(device, bits >> FIRST_TEXTURE_BIT);
    if ((bits = take_dirty(device, bit_range(FIRST_SAMPLER_BIT, LEGACY_STAGES))))
        update_samplers(device, bits >> FIRST_SAMPLER_BIT);
    if ((device->dirty & shaders) && FAILED(result = update_shaders(device)))
        return result;
    if ((bits = take_dirty(device, DIRTY_TARGETS | DIRTY_VIEWPORT | DIRTY_BLEND | DIRTY_DEPTH | DIRTY_RASTER)))
        update_output(device, bits);
    if (take_dirty(device, DIRTY_STREAMS & ~ignored))
        update_streams(device);
    if (take_dirty(device, DIRTY_INDICES & ~ignored))
        update_indices(device);
    if (UNLIKELY(device->draw.out_of_memory) ||
        ((device->dirty & device->draw.needed & DIRTY_CONSTANTS) && !update_constants(device)))
        return skip_draw(device);
    return D3D_OK;
}

/* Draws */

/* Games pass a count of -1 for an empty strip. Drawing that would hang the GPU until the system resets it. */
static inline HRESULT validate_and_prepare(struct device *device, D3DPRIMITIVETYPE primitive, UINT count,
                                           uint64_t ignored)
{
    return UNLIKELY(count > MAX_PRIMITIVES) ? reject(PRIMITIVE_COUNT) : draw_prepare(device, primitive, ignored);
}

/* `primitive` is valid, and `count` is not zero. */
static uint32_t vertex_count(D3DPRIMITIVETYPE primitive, UINT count)
{
    static const uint8_t each[] = {0, 1, 2, 1, 3, 1, 1}, extra[] = {0, 0, 0, 1, 0, 2, 2};

    return count * each[primitive] + extra[primitive];
}

static HRESULT STDMETHODCALLTYPE device_DrawPrimitive(IDirect3DDevice8 *iface, D3DPRIMITIVETYPE primitive, UINT first,
                                                      UINT count)
{
    ENTER_DEVICE(iface);
    HRESULT result = validate_and_prepare(device, primitive, count, DIRTY_INDICES);

    if (SUCCEEDED(result) && count)
        gpu_draw(device->recorder, vertex_count(primitive, count), 1, first, 0);
    return result;
}

/* Ignores the vertex range: games often get it wrong, and Vulkan does not need it. */
static HRESULT STDMETHODCALLTYPE device_DrawIndexedPrimitive(IDirect3DDevice8 *iface, D3DPRIMITIVETYPE primitive,
                                                             UINT lowest, UINT vertices, UINT first, UINT count)
{
    ENTER_DEVICE(iface);
    HRESULT result = validate_and_prepare(device, primitive, count, 0);

    if (SUCCEEDED(result) && count && device->state.indices.resource)
        gpu_draw_indexed(device->recorder, vertex_count(primitive, count), 1, first,
                         (int32_t)device->state.indices.number, 0);
    return result;
}

/* Copies user-pointer data to the ring at a multiple of its stride, so that one binding serves many draws. */
static uint32_t append(struct upload_ring *ring, const void *data, uint32_t count, uint32_t stride)
{
    uint32_t first = divide_up(ring->used, stride);

    memcpy(ring->mapped + first * stride, data, count * stride);
    ring->used = (first + count) * stride;
    return first;
}

/* As on Windows, a user-pointer draw unbinds vertex stream 0. */
static HRESULT prepare_user_pointer_draw(struct device *device, D3DPRIMITIVETYPE primitive, UINT count,
                                         const void *data, UINT stride)
{
    if (!data || !stride || stride > MAX_VERTEX_STRIDE)
        return reject(PRIMITIVE_INVALID);
    state_change(device, STATE_STREAM, 0, &(struct resource_binding){0});
    return validate_and_prepare(device, primitive, count, DIRTY_INDICES);
}

static bool reserve_geometry(struct device *device, uint64_t size, UINT stride)
{
    struct upload_ring *ring = &device->draw.geometry;

    size += stride + sizeof(uint32_t);
    if (UNLIKELY(size > ring->size - ring->used) && (size > INT32_MAX || !ring_discard(device, ring, size)))
        return false;
    bind_stream(device, 0, ring->buffer, stride);
    return true;
}

static HRESULT STDMETHODCALLTYPE device_DrawPrimitiveUP(IDirect3DDevice8 *iface, D3DPRIMITIVETYPE primitive, UINT count,
                                                        const void *data, UINT stride)
{
    ENTER_DEVICE(iface);
    HRESULT result = count ? prepare_user_pointer_draw(device, primitive, count, data, stride) : D3D_OK;

    if (FAILED(result) || !count)
        return result;

    uint32_t vertices = vertex_count(primitive, count);
    if (!reserve_geometry(device, (uint64_t)vertices * stride, stride))
        return E_OUTOFMEMORY;
    gpu_draw(device->recorder, vertices, 1, append(&device->draw.geometry, data, vertices, stride), 0);
    return D3D_OK;
}

static void find_range(const void *indices, uint32_t count, uint32_t size, uint32_t *lowest, uint32_t *highest)
{
    uint32_t low = UINT32_MAX, high = 0;

    for (uint32_t i = 0; i < count; i++) {
        uint32_t index = size == sizeof(uint16_t) ? ((const uint16_t *)indices)[i] : ((const uint32_t *)indices)[i];

        low = MIN(low, index);
        high = MAX(high, index);
    }
    *lowest = low;
    *highest = high;
}

static HRESULT STDMETHODCALLTYPE device_DrawIndexedPrimitiveUP(IDirect3DDevice8 *iface, D3DPRIMITIVETYPE primitive,
                                                               UINT claimed_lowest, UINT claimed_vertices, UINT count,
                                                               const void *indices, D3DFORMAT format, const void *data,
                                                               UINT stride)
{
    ENTER_DEVICE(iface);
    struct upload_ring *ring = &device->draw.geometry;
    uint32_t size = format == D3DFMT_INDEX32 ? 4 : 2, lowest, highest;

    if (!count)
        return D3D_OK;
    if (!indices || (format != D3DFMT_INDEX16 && format != D3DFMT_INDEX32))
        return reject(PRIMITIVE_INVALID);

    HRESULT result = prepare_user_pointer_draw(device, primitive, count, data, stride);
    if (FAILED(result))
        return result;
    state_change(device, STATE_INDICES, 0, &(struct resource_binding){0});

    uint32_t index_count = vertex_count(primitive, count);
    find_range(indices, index_count, size, &lowest, &highest);
    if (!reserve_geometry(device, (highest - lowest + 1ull) * stride + (uint64_t)index_count * size, stride))
        return E_OUTOFMEMORY;
    bind_indices(device, ring->buffer, size);

    uint32_t first_vertex = append(ring, (const char *)data + (size_t)lowest * stride, highest - lowest + 1, stride);
    gpu_draw_indexed(device->recorder, index_count, 1, append(ring, indices, index_count, size),
                     (int32_t)(first_vertex - lowest), 0);
    return D3D_OK;
}

void add_draw_methods(struct IDirect3DDevice8Vtbl *vtable)
{
    METHOD(DrawPrimitive);
    METHOD(DrawIndexedPrimitive);
    METHOD(DrawPrimitiveUP);
    METHOD(DrawIndexedPrimitiveUP);
}
